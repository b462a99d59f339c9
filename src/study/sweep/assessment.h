/* How good a point's estimates are so far. Private to sweep/. */
#pragma once

#include "study/sweep/estimates.h"

/* It rests on the mean delay on each segment and over all, and on the throughput where there is no mean
 * delay.
 */
typedef struct {
    double precision;    /* the largest relative half-width; INFINITY while one is missing */
    gboolean supported;  /* the run supports all of them that it ever can */
    LwUnseen unseen;     /* what stands in the way of the first that it does not support; or nothing */
    gboolean transient;  /* one starts lower than it goes on */
    gboolean correlated; /* neighbouring batches may be alike */
    gboolean surely_correlated;
    gboolean drifting; /* their backlogs may be alike, although their delays do not show it */
    gboolean replications_disagree;
    LwFinding delay;    /* of all frames; its value is NAN if it has none */
    gboolean none_seen; /* the goal is an event that may happen, but has not */
} LwAssessment;

LwAssessment lw_grounds_assess(const LwGrounds *grounds);

/* Lets the precision and the support be those of the miss or loss probability of all frames, if there is one.
 * The tests of warm-up and independence stay with the delays, which show far more. */
void lw_grounds_assess_goal(const LwGrounds *grounds, LwMetric goal, double deadline,
                            LwAssessment *assessment);

/* The same for the periodic traffic that has cells of its own, and a mean delay. */
typedef struct {
    double precision; /* the largest relative half-width */
    guint n_short;    /* of the precision sought */
} LwTrafficAssessment;

LwTrafficAssessment lw_grounds_assess_traffic(const LwGrounds *grounds);
