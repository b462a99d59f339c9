/* Whether the effect of a fault has gone by the end of its period. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"

/* Sets the fault's `tail`, `overrun` and `cut_off`. */
void lw_estimator_weigh_tail(LwEstimator *self, guint fault);

/* The faults that fail the stricter test by which a pilot run accepts a period. */
LwFaultSet lw_estimator_list_unfaded(const LwEstimator *self, const LwOutlook *outlook);
