/* The fault-free stratum by other means than batches: a formula, or splitting. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"
#include "study/splitting/splitting.h"

/* Adds the exact values that there are at those probabilities. */
void lw_setup_add_exact(const LwSetup *setup, LwPart *part, const double *probabilities, guint count);

typedef struct {
    LwKnown known;
    LwSplitting *splitting; /* once it has been started */
    double frames;          /* that this has simulated */
    const char *refusal;    /* translated sentences on why its result is not used, or NULL */
} LwFaultFree;

/* It has the formula's value, if the study allows one and there is one. */
LwFaultFree lw_fault_free_new(const LwSetup *setup);
void lw_fault_free_clear(LwFaultFree *self);

/* Starts splitting if the batches see too little for the estimate at the faults' `own` probability, or at the
 * `lowest`. Gathers its last round, and returns the number of tasks of the next, which may be 0. */
guint lw_fault_free_plan(LwFaultFree *self, const LwEstimator *estimator, const LwOutlook *own,
                         const LwOutlook *lowest);
