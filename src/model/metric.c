#include "model/metric.h"

#include "base/i18n.h"

const LwTerm lw_metrics[LW_N_METRICS] = {
    [LW_METRIC_DELAY] = {"delay", N_("Mean delay"), LW_UNIT_TIME},
    [LW_METRIC_RESPONSE] = {"response", N_("Mean response time"), LW_UNIT_TIME},
    [LW_METRIC_RESPONSE_MAX] = {"response-max", N_("Longest response time"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_VARIANCE] = {"delay-variance", N_("Variance of delay (s²)"), LW_UNIT_NONE},
    [LW_METRIC_DELAY_P50] = {"delay-p50", N_("Median delay"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_P95] = {"delay-p95", N_("95th percentile of delay"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_P99] = {"delay-p99", N_("99th percentile of delay"), LW_UNIT_TIME},
    [LW_METRIC_MISS] = {"miss", N_("Miss probability"), LW_UNIT_NONE},
    [LW_METRIC_OFFERED] = {"offered", N_("Local offered load"), LW_UNIT_NONE},
    [LW_METRIC_THROUGHPUT] = {"throughput", N_("Throughput"), LW_UNIT_NONE},
    [LW_METRIC_GOODPUT] = {"goodput", N_("Goodput"), LW_UNIT_NONE},
    [LW_METRIC_UTILISATION] = {"utilisation", N_("Utilisation"), LW_UNIT_NONE},
    [LW_METRIC_QUEUE_MEAN] = {"queue-mean", N_("Mean frames held"), LW_UNIT_NONE},
    [LW_METRIC_QUEUE_MAX] = {"queue-max", N_("Most frames held"), LW_UNIT_NONE},
    [LW_METRIC_LOSS] = {"loss", N_("Loss probability"), LW_UNIT_NONE},
    [LW_METRIC_COLLISIONS] = {"collisions", N_("Collisions per frame"), LW_UNIT_NONE},
    [LW_METRIC_LATE_COLLISIONS] = {"late-collisions", N_("Late collisions per frame"), LW_UNIT_NONE},
    [LW_METRIC_ROTATION] = {"rotation", N_("Token rotation time"), LW_UNIT_TIME},
    [LW_METRIC_FRAMES] = {"frames", N_("Frames"), LW_UNIT_NONE},
    [LW_METRIC_FRAME_TIME] = {"frame-time", N_("Frame time"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_TAIL] = {"delay-tail", N_("Probability of a longer delay"), LW_UNIT_NONE},
    [LW_METRIC_MISS_AFFECTED] = {"miss-affected", N_("Miss probability, affected"), LW_UNIT_NONE},
    [LW_METRIC_MISS_FAULT_FREE] = {"miss-fault-free", N_("Miss probability, fault-free"), LW_UNIT_NONE},
    [LW_METRIC_MISS_LAST_FIFTH] = {"miss-last-fifth", N_("Miss probability, last fifth"), LW_UNIT_NONE},
    [LW_METRIC_LOSS_AFFECTED] = {"loss-affected", N_("Loss probability, affected"), LW_UNIT_NONE},
    [LW_METRIC_LOSS_FAULT_FREE] = {"loss-fault-free", N_("Loss probability, fault-free"), LW_UNIT_NONE},
    [LW_METRIC_LOSS_LAST_FIFTH] = {"loss-last-fifth", N_("Loss probability, last fifth"), LW_UNIT_NONE},
    [LW_METRIC_DELAY_AFFECTED] = {"delay-affected", N_("Mean delay, affected"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_FAULT_FREE] = {"delay-fault-free", N_("Mean delay, fault-free"), LW_UNIT_TIME},
    [LW_METRIC_DELAY_LAST_FIFTH] = {"delay-last-fifth", N_("Mean delay, last fifth"), LW_UNIT_TIME},
    [LW_METRIC_ALLOCATION_OPTIMAL] = {"allocation-optimal", N_("Optimal allocation"), LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_USED] = {"allocation-used", N_("Allocation used"), LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_DIRECT] = {"allocation-direct", N_("Allocation of direct simulation"),
                                     LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_VARIANCE] = {"allocation-variance", N_("Allocation in proportion to variance"),
                                       LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_LOW] = {"allocation-low", N_("Lowest allocation that pays"), LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_HIGH] = {"allocation-high", N_("Highest allocation that pays"), LW_UNIT_NONE},
    [LW_METRIC_SPEEDUP] = {"speedup", N_("Speed-up"), LW_UNIT_NONE},
    [LW_METRIC_SPEEDUP_OPTIMAL] = {"speedup-optimal", N_("Best speed-up"), LW_UNIT_NONE},
    [LW_METRIC_SPEEDUP_BATCHES] = {"speedup-batches", N_("Speed-up in batches"), LW_UNIT_NONE},
    [LW_METRIC_ALLOCATION_SPLITTING] = {"allocation-splitting", N_("Optimal allocation with splitting"),
                                        LW_UNIT_NONE},
    [LW_METRIC_SHARE] = {"share", N_("Share of the result"), LW_UNIT_NONE},
    [LW_METRIC_SHARE_FAULT_FREE] = {"share-fault-free", N_("Share without a fault"), LW_UNIT_NONE},
    [LW_METRIC_SHARE_OVERLAP] = {"share-overlap", N_("Share of overlapping faults"), LW_UNIT_NONE},
    [LW_METRIC_AFFECTED] = {"affected", N_("Affected period"), LW_UNIT_NONE},
    [LW_METRIC_BATCHES] = {"batches", N_("Batches"), LW_UNIT_NONE},
    [LW_METRIC_PROBABILITY] = {"probability", N_("Probability"), LW_UNIT_NONE},
    [LW_METRIC_PERFORMABILITY] = {"performability", N_("Performability"), LW_UNIT_NONE},
    [LW_METRIC_WORK] = {"work", N_("Accumulated work"), LW_UNIT_NONE},
    [LW_METRIC_MEAN_PERFORMABILITY] = {"mean-performability", N_("Mean performability"), LW_UNIT_NONE},
    [LW_METRIC_RELIABILITY] = {"reliability", N_("Reliability"), LW_UNIT_NONE},
    [LW_METRIC_STEADY_PERFORMABILITY] = {"steady-performability", N_("Steady performability"), LW_UNIT_NONE},
    [LW_METRIC_PROXELS] = {"proxels", N_("Proxels"), LW_UNIT_NONE},
    [LW_METRIC_DROPPED] = {"dropped", N_("Dropped probability"), LW_UNIT_NONE},
};

const LwTerm lw_methods[LW_N_METHODS] = {
    [LW_METHOD_SIMULATION] = {"simulation", N_("simulation"), LW_UNIT_NONE},
    [LW_METHOD_EXACT] = {"exact", N_("exact"), LW_UNIT_NONE},
    [LW_METHOD_APPROXIMATION] = {"approximation", N_("approximation"), LW_UNIT_NONE},
    [LW_METHOD_INJECTION] = {"injection", N_("injection"), LW_UNIT_NONE},
    [LW_METHOD_DIRECT] = {"direct", N_("direct"), LW_UNIT_NONE},
    [LW_METHOD_PROXEL] = {"proxel", N_("proxel"), LW_UNIT_NONE},
    [LW_METHOD_BOUND] = {"bound", N_("bound"), LW_UNIT_NONE},
    [LW_METHOD_SPLITTING] = {"splitting", N_("splitting"), LW_UNIT_NONE},
};

const LwTerm lw_statuses[LW_N_STATUSES] = {
    [LW_STATUS_OK] = {"ok", N_("ok"), LW_UNIT_NONE},
    [LW_STATUS_IMPRECISE] = {"imprecise", N_("imprecise"), LW_UNIT_NONE},
    [LW_STATUS_UNSTABLE] = {"unstable", N_("unstable"), LW_UNIT_NONE},
    [LW_STATUS_DOUBTFUL] = {"doubtful", N_("doubtful"), LW_UNIT_NONE},
    [LW_STATUS_CANCELLED] = {"cancelled", N_("cancelled"), LW_UNIT_NONE},
};

int lw_term_find(const LwTerm *terms, int n_terms, const char *name)
{
    for (int i = 0; i < n_terms; i++)
        if (g_str_equal(terms[i].name, name))
            return i;
    return -1;
}
