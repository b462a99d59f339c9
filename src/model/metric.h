/* The words of a result row: what was measured, how, and how far it can be trusted. */
#pragma once

#include "base/quantity.h"

typedef enum {
    LW_METRIC_DELAY,
    LW_METRIC_RESPONSE,
    LW_METRIC_RESPONSE_MAX,   /* the longest that a simulation saw, or a bound */
    LW_METRIC_DELAY_VARIANCE, /* in square seconds */
    LW_METRIC_DELAY_P50,
    LW_METRIC_DELAY_P95,
    LW_METRIC_DELAY_P99,
    LW_METRIC_MISS,
    LW_METRIC_OFFERED,
    LW_METRIC_THROUGHPUT,
    LW_METRIC_GOODPUT,
    LW_METRIC_UTILISATION,
    LW_METRIC_QUEUE_MEAN,
    LW_METRIC_QUEUE_MAX,
    LW_METRIC_LOSS,
    LW_METRIC_COLLISIONS,
    LW_METRIC_LATE_COLLISIONS,
    LW_METRIC_ROTATION,
    LW_METRIC_FRAMES,
    LW_METRIC_FRAME_TIME, /* mean size over rate: the divisor for delays shown in frame times */
    LW_METRIC_DELAY_TAIL, /* only ever a trace, against the delay */

    LW_METRIC_MISS_AFFECTED,
    LW_METRIC_MISS_FAULT_FREE,
    LW_METRIC_MISS_LAST_FIFTH,
    LW_METRIC_LOSS_AFFECTED,
    LW_METRIC_LOSS_FAULT_FREE,
    LW_METRIC_LOSS_LAST_FIFTH,
    LW_METRIC_DELAY_AFFECTED,
    LW_METRIC_DELAY_FAULT_FREE,
    LW_METRIC_DELAY_LAST_FIFTH,
    LW_METRIC_ALLOCATION_OPTIMAL,
    LW_METRIC_ALLOCATION_USED,
    LW_METRIC_ALLOCATION_DIRECT,   /* also the first proportional fraction */
    LW_METRIC_ALLOCATION_VARIANCE, /* the second proportional fraction */
    LW_METRIC_ALLOCATION_LOW,
    LW_METRIC_ALLOCATION_HIGH,
    LW_METRIC_SPEEDUP,
    LW_METRIC_SPEEDUP_OPTIMAL,
    LW_METRIC_SPEEDUP_BATCHES,
    LW_METRIC_ALLOCATION_SPLITTING,
    LW_METRIC_SHARE, /* of the fault that is its scope */
    LW_METRIC_SHARE_FAULT_FREE,
    LW_METRIC_SHARE_OVERLAP,
    LW_METRIC_AFFECTED,
    LW_METRIC_BATCHES,

    LW_METRIC_PROBABILITY,
    LW_METRIC_PERFORMABILITY,
    LW_METRIC_WORK,
    LW_METRIC_MEAN_PERFORMABILITY,
    LW_METRIC_RELIABILITY,
    LW_METRIC_STEADY_PERFORMABILITY,
    LW_METRIC_PROXELS,
    LW_METRIC_DROPPED,
    LW_N_METRICS,
} LwMetric;

/* Whether it is a fraction of the bit rate. */
static inline gboolean lw_metric_is_load(LwMetric metric)
{
    return metric == LW_METRIC_OFFERED || metric == LW_METRIC_THROUGHPUT || metric == LW_METRIC_GOODPUT;
}

/* Whether its values are whole numbers. */
static inline gboolean lw_metric_is_count(LwMetric metric)
{
    return metric == LW_METRIC_QUEUE_MAX || metric == LW_METRIC_FRAMES || metric == LW_METRIC_AFFECTED ||
           metric == LW_METRIC_BATCHES || metric == LW_METRIC_PROXELS;
}

typedef enum {
    LW_METHOD_SIMULATION,
    LW_METHOD_EXACT,
    LW_METHOD_APPROXIMATION,
    LW_METHOD_INJECTION,
    LW_METHOD_DIRECT,
    LW_METHOD_PROXEL,
    LW_METHOD_BOUND, /* a proven worst case */
    LW_METHOD_SPLITTING,
    LW_N_METHODS,
} LwMethod;

/* Whether its rows are worked out at once, and not estimated by a run. */
static inline gboolean lw_method_is_formula(LwMethod method)
{
    return method == LW_METHOD_EXACT || method == LW_METHOD_APPROXIMATION || method == LW_METHOD_BOUND;
}

typedef enum {
    LW_STATUS_OK,
    LW_STATUS_IMPRECISE,
    LW_STATUS_UNSTABLE,
    LW_STATUS_DOUBTFUL,
    LW_STATUS_CANCELLED,
    LW_N_STATUSES,
} LwStatus;

typedef struct {
    const char *name;  /* in files */
    const char *label; /* translate before showing */
    LwUnit unit;
} LwTerm;

/* Indexed by the enumerations above. */
extern const LwTerm lw_metrics[LW_N_METRICS];
extern const LwTerm lw_methods[LW_N_METHODS];
extern const LwTerm lw_statuses[LW_N_STATUSES];

/* The index of `name` among the terms, or -1. */
int lw_term_find(const LwTerm *terms, int n_terms, const char *name);
