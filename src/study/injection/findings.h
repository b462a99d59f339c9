/* The rows and notes of an injection run. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"

typedef enum {
    LW_RUN_UNDER_WAY,
    LW_RUN_CUT_SHORT, /* it has ended without the precision at the faults' own probability */
    LW_RUN_PRECISE,
} LwRunState;

/* `probabilities` is an array of doubles. */
void lw_findings_add_rows(LwPart *part, const LwEstimator *estimator, const GArray *probabilities,
                          LwRunState state);
/* For a run that has ended. `refusal` says why splitting's result is not used, or is NULL. */
void lw_findings_add_notes(LwPart *part, const LwEstimator *estimator, const GArray *probabilities,
                           LwRunState state, const char *refusal);
void lw_findings_add_unsettled(LwPart *part);

/* Whether the network, as it was simulated, breaks what the method assumes for every row. */
static inline gboolean lw_estimator_is_unsound(const LwEstimator *estimator)
{
    return estimator->remembers || estimator->unsettled || estimator->evidence->overflowed;
}

/* Whether an interval is narrow enough for a row that the run was not steered for. */
gboolean lw_setup_accepts_interval(const LwSetup *setup, const LwRow *row);

/* For a network without a steady state, or a measure without a mean. */
void lw_findings_add_unstable(LwPart *part, const LwSetup *setup, double probability, LwMethod method);
