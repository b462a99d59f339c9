/* What the input laws say about an injection study, whatever its sample shows. Private to injection/. */
#pragma once

#include "study/injection/setup.h"

/* Whether a tail is so heavy that the measure surely has no mean. */
gboolean lw_setup_lacks_mean(const LwSetup *setup);

/* What a run of so many frames has probably not seen of the `inputs`, on average over all frames. The
 * relaxation time is that of the fault's segment. */
LwUnseen lw_setup_find_unseen(const LwSetup *setup, const LwInputs *inputs, guint fault, double frames);
/* By how much that would raise the measure. */
double lw_setup_get_allowance(const LwSetup *setup, const LwUnseen *unseen);
/* Widens the interval of `value` by it, and returns whether that is little. */
gboolean lw_setup_allow_for_unseen(const LwSetup *setup, const LwUnseen *unseen, double value, double *low,
                                   double *high);
/* Whether it would be little even beside the narrow interval of a very long run. */
gboolean lw_setup_may_do_without(const LwSetup *setup, const LwUnseen *unseen, double value);

/* Finds what the worst phases of the periodic sources can do, by a short simulation. */
void lw_setup_try_clashes(LwSetup *setup);
