/* Shadow queues, which are the control variates of a sweep. Beside a segment runs an M/G/1 queue that gets
 * every Poisson frame that will cross the segment, at the moment of its birth. Its true means are known, so
 * its waits show how lucky a run has been. It draws no random number, and the network does not feel it.
 *
 * Where ports send too, a second shadow gets only the frames of the segment's own stations. */
#pragma once

#include "sim/plan.h"

typedef struct {
    double work; /* the ticks that it needs to get empty, */
    LwTick at;   /* as of this time */
} LwShadow;

/* What the frames of one flow do in one shadow. Times are in ticks. It is all zeros if there is no shadow. */
struct LwShadowVisit {
    double per_bit, constant, least, most; /* the service is linear in the size, within limits */
    double wait, busy;                     /* the true mean wait, and the true chance of having to wait */
    guint32 segment, cell;                 /* of the port, beyond the flow's own segment */
};

/* The order of a flow's visits. One for each further hop follows. */
enum { LW_VISIT_HOME, LW_VISIT_OWN, LW_VISIT_FIRST_PORT };

/* A frame's wait, and whether it had any, each less its true mean. */
typedef struct {
    double wait, busy;
} LwShadowError;

/* Lindley's recursion. */
static inline LwShadowError lw_shadow_join(LwShadow *shadow, const LwShadowVisit *visit, LwTick now,
                                           double bits)
{
    double left = shadow->work - (double)(now - shadow->at), wait = left > 0 ? left : 0;
    double service = visit->per_bit * bits + visit->constant;
    service = service > visit->least ? service : visit->least;
    *shadow = (LwShadow){wait + (service < visit->most ? service : visit->most), now};
    return (LwShadowError){wait - visit->wait, (left > 0) - visit->busy};
}

static inline void lw_sums_add_error(LwSums *sums, LwShadowError error)
{
    sums->of[LW_SUM_SHADOW_WAIT] += error.wait;
    sums->of[LW_SUM_SHADOW_BUSY] += error.busy;
}

/* Gives the flows their visits, and the layout its `shadow_times`. The plan is laid out, with its crossings.
 */
void lw_plan_add_shadows(LwPlan *plan);
