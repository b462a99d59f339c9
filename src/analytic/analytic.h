/* Exact and approximate results for a network, each given only where its assumptions hold. */
#pragma once

#include "model/network.h"
#include "model/results.h"

typedef struct {
    double x;        /* for the rows */
    double deadline; /* seconds, or NAN for none */
    gboolean deadline_on_response;
    gboolean stations;   /* also give the rows of single stations */
    gboolean fault_free; /* take every fault's probability as 0 */
    gboolean losses;     /* also give the loss probability */
} LwAnalyticOptions;

/* Appends rows with the method exact or approximation to `part`. Rows for a class are given only where more
 * than one class is sent. A delay that does not exist has no value and the status unstable, and an
 * approximation is doubtful where it is likely to be far out. */
void lw_analytic_add_rows(const LwNetwork *network, const LwAnalyticOptions *options, LwPart *part);

typedef enum { LW_STABILITY_UNKNOWN, LW_STABILITY_STABLE, LW_STABILITY_UNSTABLE } LwStability;

/* For each segment, whether all its queues have a steady state, by a condition that is proven for it.
 * Stations with a finite buffer and saturated sources never queue without bound themselves. Free it with
 * g_free(). */
LwStability *lw_analytic_list_stability(const LwNetwork *network);

/* For each segment, the least share of its time that its protocol needs to carry its traffic, or NAN if that
 * is not known. Free it with g_free(). */
double *lw_analytic_list_needs(const LwNetwork *network);
