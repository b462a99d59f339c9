/* The work unit that simulates one network until its estimates are precise enough. */
#pragma once

#include "study/unit.h"

typedef struct {
    LwMetric goal; /* the mean delay on every segment, or the miss or loss probability of all frames */
    double confidence;
    double precision; /* the relative half-width of the goal */
    guint64 max_frames;
    guint64 frames;  /* a fixed total instead, or 0 */
    double warmup;   /* the fraction to discard, or NAN to find it */
    double deadline; /* seconds, or NAN for none */
    gboolean deadline_on_response;
    gboolean reduces_variance; /* by shadow queues */
    gboolean by_traffic;       /* traffic with an id gets rows of its own */
    gboolean awaits_traffic;   /* the precision is sought for each such traffic too, if it is periodic */
    /* If the run is only a stage of a point that seeks a probability (goal.h): that goal. Else the delay. */
    LwMetric sought;
} LwPointOptions;

LwPointOptions lw_point_read_options(const LwNode *sweep);

/* Takes the network, unless it is only a stage. Rows get `x`, and the random streams come from `seed` and
 * `identity`. */
LwWorkUnit *lw_point_run_new(LwNetwork *network, const LwPointOptions *options, double x, guint64 seed,
                             guint64 identity);
/* Takes the confidence, the precision and the most frames. */
void lw_point_run_retarget(LwWorkUnit *unit, const LwPointOptions *options);
