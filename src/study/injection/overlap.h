/* What faults that strike close together do beyond what they do apart. Private to injection/.
 *
 * An overlap is two or three faults, each within the affected period of one before it. The same stretch of
 * time, with the same arrivals and recoveries, is run once for each subset of them. The results are added up
 * with alternating signs, as in both - first - second + neither, which leaves only what takes them all. */
#pragma once

#include "study/injection/evidence.h"
#include "study/injection/walker.h"

#define LW_MOST_STRIKES (LW_N_OVERLAPS + 1)

typedef struct {
    guint fault;
    gint64 gap; /* its opportunities since the strike before, counting its own */
    LwRecoveryDraw recovery;
} LwStrike;

typedef struct {
    guint n_strikes; /* 0 if there is no overlap */
    LwStrike strikes[LW_MOST_STRIKES];
    /* Times the likeliest fault's probability for each strike but the first, it makes the result one for
     * each affected batch. */
    double weight;
    guint longest; /* the fault with the longest period, by whose opportunities the last strike is followed */
    gint64 period; /* of that */
    gint64 followed; /* so far, in the run with all strikes */

    guint subset; /* a bit for each strike of the run under way */
    guint next;   /* the strike that it is heading for */
    gboolean drained;
    LwFrameYield sum;
    double frames; /* simulated */
} LwOverlap;

/* `kind` is LW_PAIRS or LW_TRIPLES. The evidence must have batches of every stratum. */
LwOverlap lw_overlap_draw(guint kind, const LwSetup *setup, const LwBatchEvidence *evidence,
                          LwRandom *random);

/* The walker starts from `saved`, just before an opportunity of the first strike's fault. */
void lw_overlap_begin_stretch(const LwOverlap *self, LwWalker *walker);
/* Returns TRUE, and adds the result to `found`, if that was the last. `usual_backlog` is that without faults.
 */
gboolean lw_overlap_take_stretch(LwOverlap *self, LwWalker *walker, const LwSimState *saved,
                                 LwFrameYield yield, double usual_backlog, LwBatchEvidence *found);
