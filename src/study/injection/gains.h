/* How an injection run compares with direct simulation, and with other allocations. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"

/* An allocation is the share of the batches that are affected. One that does not apply is NAN. */
typedef struct {
    /* As in the papers: for plain samples of an affected and a fault-free stratum, by their batches. */
    double best, by_variance, best_speedup;
    double batch_speedup; /* the same, but of the run as it was */

    double used;            /* splitting's frames count as fault-free batches */
    double with_splitting;  /* the best of those */
    double lowest, highest; /* between which injection pays, with splitting if that is used */
    double speedup;         /* by all frames that were simulated */
} LwGains;

LwGains lw_estimator_find_gains(const LwEstimator *self, const LwOutlook *outlook);
