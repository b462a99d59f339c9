/* The exact mean delays of a segment. */
#pragma once

#include "analytic/queue.h"

typedef struct {
    const LwSurvey *survey;
    gboolean by_station; /* otherwise only the mean over the stations is right */
    gboolean by_class;   /* otherwise only the mean over the classes is right */
    LwQueueSums shared;  /* if all stations share one queue */
    double *residuals;   /* by station; for limited service, the delay itself */
} LwDelays;

/* Whether one of the delay formulas describes the segment, at a load that it can carry. */
gboolean lw_delays_apply(const LwSurvey *survey);

/* NULL if none does, or if the ring needs more than `steps`: see lw_polling_solve(). A segment that is not
 * known to be stable has delays only if its protocol gives them station by station. */
LwDelays *lw_delays_new(const LwSurvey *survey, double *steps);
void lw_delays_free(LwDelays *delays);

/* Fills in the mean delay of each of a station's sources; INFINITY where it does not exist, and NAN where
 * it is not known. */
void lw_delays_get(const LwDelays *delays, guint station, double *by_source);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwDelays, lw_delays_free)
