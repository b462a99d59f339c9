/* A kind of source: when a flow's frames arise at a station. The kinds are in sources.c. */
#pragma once

#include "sim/engine.h"

struct LwSourceTimer {
    LwSource source;
    LwTick nominal;  /* of its next frame */
    LwTick previous; /* where the random gap to that began, or 0 */
    /* On a clock, that is so many beats after the origin. */
    LwTick origin;
    gint64 beats;
};

/* Each function may be NULL. */
struct LwSourceClass {
    /* It is part of its channel's one Poisson stream, which the event loop draws without a call. */
    gboolean merged;
    /* Fills in what the flow needs. `tick` is in seconds. */
    void (*plan)(LwFlow *flow, double tick);
    /* At time 0, for each station that has the flow. */
    void (*start)(LwChannel *channel, LwSource source);
    /* With these two it gets a timer at each station. The first sets that to the first frame from `back`
     * ticks before the clock's origin, or earlier: see lw_sim_redraw_phases(). The second moves it to the
     * next. */
    void (*draw_phase)(LwChannel *channel, LwSourceTimer *timer, LwStationClock clock, LwTick back,
                       double spread);
    void (*advance)(LwChannel *channel, LwSourceTimer *timer);
};

const LwSourceClass *lw_source_class_choose(const LwTraffic *traffic, const LwPlanOptions *options);

void lw_channel_start_sources(LwChannel *channel);
