/* What the batches of an injection study have shown. Private to injection/.
 *
 * The M and T of an affected batch are both multiplied by the weight of its recovery time. */
#pragma once

#include "study/injection/setup.h"
#include "study/injection/stratum.h"

#define LW_FADE_STEPS 20
#define LW_FIFTHS 5

/* Both are followed as a fault fades: delays show what rare misses would hide. */
enum { LW_BY_MEASURE, LW_BY_DELAY, LW_N_VIEWS };
/* The overlaps of two faults, and of three. */
enum { LW_PAIRS, LW_TRIPLES, LW_N_OVERLAPS };

/* The affected batches of one fault. */
typedef struct {
    gint64 period; /* n, in its own opportunities */
    guint n_steps;
    LwStratum stratum;
    LwMoments plain; /* as if the recovery times had been drawn by their law */
    LwMoments fifths[LW_N_VIEWS][LW_FIFTHS];
    LwMoments steps[LW_FADE_STEPS];
    /* For each batch: what followed its period until the fault's backlog was gone. Mostly nothing. */
    LwMoments overruns;
    double weights, opportunities[LW_MOST_FAULTS]; /* sums; the latter weighted, and by fault */
} LwFaultEvidence;

/* The fault-free batches, each of which lasts the first fault's period. */
typedef struct {
    LwStratum stratum;
    LwMoments delay;
    LwPairs delays; /* the means of successive batches: how much the network remembers */
    /* By fault: the sums of its opportunities, and of their products with M, T and the others'. */
    double opportunities[LW_MOST_FAULTS], with_m[LW_MOST_FAULTS], with_t[LW_MOST_FAULTS];
    double products[LW_MOST_FAULTS][LW_MOST_FAULTS];
} LwFaultFreeEvidence;

/* What faults that overlap add to M and T beyond their parts: see overlap.h. */
typedef struct {
    LwMoments moments;
    double sizes;  /* the sum of |M| */
    double frames; /* that were simulated for it */
} LwOverlapEvidence;

typedef struct {
    guint n_faults, n_replications;
    double settling_time; /* of new phases, in seconds; 0 if no source keeps its phase */
    LwFaultFreeEvidence fault_free;
    LwOverlapEvidence overlaps[LW_N_OVERLAPS];
    LwPairs backlogs; /* before and after the settling of new phases */
    double frames;    /* all that were simulated */
    gboolean overflowed;
    LwFaultEvidence faults[LW_MOST_FAULTS];
} LwBatchEvidence;

/* `counts` has the opportunities of each fault in the batch. */
void lw_evidence_add_fault_free(LwBatchEvidence *evidence, LwFrameYield yield, const double *counts);
/* Moves the sums of `more` to `evidence`, but for the strata's groups. */
void lw_evidence_take(LwBatchEvidence *evidence, LwBatchEvidence *more);

double lw_evidence_count_affected(const LwBatchEvidence *evidence);
double lw_evidence_count_batches(const LwBatchEvidence *evidence);
/* Whether the backlog under the old phases still shows when those that are new have had their time. */
gboolean lw_evidence_is_unsettled(const LwBatchEvidence *evidence);
/* The opportunities after the fault at which a step of the fade-out ends. */
gint64 lw_evidence_get_step_end(const LwFaultEvidence *fault, guint step);

/* The mean opportunities of a fault in a fault-free batch. */
double lw_evidence_get_rate(const LwBatchEvidence *evidence, guint fault);
/* Those of the fault `second` in the affected period of `first`. */
double lw_evidence_get_reach(const LwBatchEvidence *evidence, guint first, guint second);
/* The length of a fault's affected period in fault-free batches, by the first fault's opportunities. */
double lw_evidence_get_length(const LwBatchEvidence *evidence, guint fault);
/* The variance in a fault-free batch of m M + t T + the sum of `factors` times the faults' opportunities. */
double lw_evidence_get_variance(const LwBatchEvidence *evidence, double m, double t, const double *factors);

/* How many batches of each stratum there really are to each period of the first fault. */
typedef struct {
    double fault_free, faults[LW_MOST_FAULTS];
    double affected; /* the share of the time that the faults have together: n p for one */
} LwWeights;

/* Returns FALSE if the faults are so likely that no fault-free time is left. */
gboolean lw_evidence_weigh(const LwBatchEvidence *evidence, const LwSetup *setup, double probability,
                           LwWeights *weights);
