/* From the strata to estimates at any fault probability. docs/injection.md has the formulas. */
#pragma once

#include "study/injection/evidence.h"

/* Standard errors from which a difference counts as real. */
#define LW_SIGNIFICANT 2.5
/* A stratum that has seen this many lumps trusts them half. */
#define LW_FEW_LUMPS 10

/* The fault-free measure, where a formula or splitting gives it. What is not known is NAN. */
typedef struct {
    LwMethod method;
    double value, low, high, variance;
    double frames_each; /* per opportunity, by formula */
    double scatter;     /* by splitting: the variance that direct simulation has for each frame */
    double frames;      /* the same: those that it has simulated after its pilot */
} LwKnown;

/* Something that the method leaves out: as much as is allowed for, and as much as is sure. */
typedef struct {
    double allowed, sure;
} LwBias;

typedef struct {
    const LwMoments *moments;
    double inflation;
    double lump; /* how much of the measure comes at once */
    LwUnseen unseen;
    /* Of a fault: */
    LwBias tail;    /* what it adds to the measure after its period has ended */
    double overrun; /* as much of that as was measured */
    double cut_off; /* what it would add if the longest recoveries were not cut short */
} LwStratumView;

/* What is the same for every probability. */
typedef struct {
    const LwSetup *setup;
    const LwBatchEvidence *evidence;
    LwKnown known;
    double effort;             /* the frames that the whole run has simulated */
    double level, level_error; /* of the fault-free measure */
    double frames;             /* of a fault-free batch */
    LwStratumView fault_free, faults[LW_MOST_FAULTS];
    double widening;      /* for the uncertainty of the variances */
    LwFaultSet remembers; /* the network's state outlasts their periods */
    gboolean unsettled;   /* it outlasts the settling of new phases */
} LwEstimator;

LwEstimator lw_estimator_new(const LwSetup *setup, const LwBatchEvidence *evidence, LwKnown known,
                             double effort);

/* What a stratum adds to the fault-free measure. */
typedef struct {
    double value, error;
    double lump; /* one more than was seen */
} LwAddend;

typedef struct {
    double probability;
    gboolean exists; /* the faults are rare enough for an estimate; if not, all else is unset */
    LwWeights weights;
    double frames; /* of a batch, on average over the strata */
    double value, low, high;
    LwAddend overlaps[LW_N_OVERLAPS];
    LwBias beyond;       /* what more than three faults together may change, either way */
    double single_width; /* the half-width without the overlaps */
    double precision;    /* the relative half-width that the stopping rule goes by */
    LwFaultSet unfaded;  /* the fade-out check fails, by enough to matter here */
    gboolean undecided;  /* it does not, but it is too noisy to pass */
    gboolean crowded;    /* more than three faults together matter here */
    gboolean cut_short;  /* so do recoveries that are too long to simulate */
    gboolean lacks_inputs;
    LwUnseen unseen; /* what the run has not seen of those */
    /* How much the strata need more batches: each weight times a standard deviation. */
    double fault_free_pull, pulls[LW_MOST_FAULTS];
} LwOutlook;

LwOutlook lw_estimator_estimate(const LwEstimator *self, double probability);

/* The variance of M - F T in a fault-free batch, with what its opportunities for other faults add. */
double lw_estimator_get_fault_free_variance(const LwEstimator *self, const LwOutlook *outlook);
/* The number of standard errors in a half-width. */
double lw_estimator_get_quantile(const LwEstimator *self);

/* Whether no run of the most batches would see enough of the inputs for that outlook. */
gboolean lw_estimator_is_hopeless(const LwEstimator *self, const LwOutlook *outlook);

/* The interval of the measure in some batches of a stratum, or a part of them. Returns whether they have seen
 * enough of the inputs. */
gboolean lw_estimator_get_interval(const LwEstimator *self, const LwStratumView *stratum,
                                   const LwMoments *moments, double *low, double *high);
