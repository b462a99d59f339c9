/* Plain, slow simulators of one segment, written from docs/models.md and sharing no code with the real ones.
 * They take every hop of a token and every edge of a signal. Times are whole microseconds and the rate is 1
 * Mb/s, so a bit takes one unit of time, nothing is rounded, and ties are common. A cell keeps its
 * own rate, as its times are whole microseconds anyway. */
#pragma once

#include "model/network.h"
#include "model/timeline.h"
#include "protocols/csma-cd/csma-cd.h"

#include <math.h>

typedef gint64 Time;

static inline Time to_time(double seconds)
{
    return llround(seconds * 1e6);
}

static inline const LwCsmaParameters *get_csma(const LwSegment *segment)
{
    return segment->parameters;
}

typedef struct {
    Time arrival;
    guint station;
    guint traffic; /* which of the station's sources gives it its class */
    Time bits;     /* the payload, if that source is given by one */
} Frame;

typedef struct {
    LwNetwork *network; /* of one segment */
    GArray *frames;     /* of Frame, by time */
    gint64 fault_at;    /* the opportunity at which the segment's fault strikes, or 0 */
    guint32 seed;       /* of the stations' random choices */
    double rate;        /* at which the real simulator runs it, with all times scaled to match */
} Scenario;

/* An attempt to send a frame, or its loss. */
typedef struct {
    LwMarkKind kind; /* LW_MARK_FRAME, LW_MARK_ABORTED or LW_MARK_LOSS */
    guint station;
    Time start;
    Time end;     /* 0 for a loss, and for a pre-empted frame */
    Time arrival; /* of a frame that was sent; else 0 */
} Event;

/* Each returns the Events of the scenario, in no particular order. */
GArray *reference_run_ring(const Scenario *scenario);
GArray *reference_run_cell(const Scenario *scenario);
GArray *reference_run_bus(const Scenario *scenario);
GArray *reference_run_aloha(const Scenario *scenario);
GArray *reference_run_link(const Scenario *scenario);
GArray *reference_run_plca(const Scenario *scenario);
GArray *reference_run_tdma(const Scenario *scenario);

/* A station's `index`th uniform number in [0, 1), which both simulators are given. */
double scenario_choose(const Scenario *scenario, guint station, guint index);
