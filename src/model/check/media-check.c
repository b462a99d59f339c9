/* Whether each segment of a resolved network can carry what it is given. */
#include "model/check/media-check.h"

#include "base/bounds.h"
#include "base/i18n.h"
#include "model/check/checker.h"

#include <math.h>

/* A frame is split in one step, so its pieces must fit in memory. */
#define MOST_PIECES 1e5
/* The exact demand is worked out only if the quick bound on it reaches 1, less a margin for rounding. */
#define NEARLY_FULL 0.999

static void add_frames(LwFrameSizes *frames, const LwNetwork *network, const LwTraffic *traffic)
{
    double shortest = lw_distribution_quantile(traffic->size, 0);
    double longest = lw_distribution_quantile(traffic->size, 1);
    double mean = lw_distribution_moment(traffic->size, 1);
    double rate = traffic->n_stations * traffic->rate * traffic->batch, pieces = 1;
    int priority = traffic->priority;
    for (guint i = 0; i <= traffic->route->n_hops; i++) {
        const LwSegment *segment = traffic->route->path[i];
        LwFrameSizes *here = &frames[segment - network->segments];
        double header = lw_traffic_get_header(traffic, segment), room = lw_traffic_get_room(traffic, segment);
        /* The last piece of a split frame may be as short as it likes. */
        if (longest > room) {
            shortest = 0;
            longest = room;
            pieces += mean / room;
        }
        double bits = mean + pieces * (header + segment->min_frame + segment->overhead);
        here->most_busy +=
            rate * (segment->protocol->get_frame_time ? lw_traffic_get_wire_time(traffic, segment).time
                                                      : bits / segment->rate);
        here->shortest = MIN(here->shortest, shortest + header);
        here->most_pieces = MAX(here->most_pieces, mean / room);
        if (i > 0)
            priority = lw_bridge_forward_priority(
                segment->stations[traffic->route->hops[i - 1].station].bridge, priority);
        if (i > 0 || !traffic->synchronous) {
            here->asynchronous |= 1U << priority;
            here->longest_asynchronous = MAX(here->longest_asynchronous, longest + header);
        }
    }
}

static LwFrameSizes *survey_frames(const LwNetwork *network)
{
    LwFrameSizes *frames = g_new(LwFrameSizes, network->n_segments);
    for (guint i = 0; i < network->n_segments; i++)
        frames[i] = (LwFrameSizes){.shortest = INFINITY};
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < network->segments[i].n_traffic; j++)
            if (network->segments[i].traffic[j].n_stations > 0)
                add_frames(frames, network, &network->segments[i].traffic[j]);
    return frames;
}

/* Not for a segment with a saturated source, which overloads it on purpose. */
static void check_load(const LwNetwork *network, guint index, GPtrArray *problems)
{
    double busy = lw_network_get_demand(network, index, NULL).busy;
    if (busy >= 1 - LW_ROUNDING)
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, network->segments[index].node, NULL,
                              _("It is overloaded: its frames need %.0f%% of its time. Lower the traffic or "
                                "raise the bit rate, or queues grow until frames are lost."),
                              100 * busy);
}

/* Where no station waits for another, each has a limit of its own. A periodic source may well fill
 * every slot of its station. */
static void check_stations(const LwNetwork *network, guint index, GPtrArray *problems)
{
    const LwSegment *segment = &network->segments[index];
    g_autofree LwDemand *demands = g_new(LwDemand, segment->n_stations + 1);
    double load = 0;
    lw_network_get_demand(network, index, demands);
    for (guint i = 0; i < segment->n_stations; i++)
        if (isfinite(demands[i].frames))
            load = fmax(load, fmax(demands[i].frames * segment->idle_cycle,
                                   segment->owns_slots ? 0 : demands[i].busy));
    if (load > (segment->owns_slots ? 1 + LW_ROUNDING : 1 - LW_ROUNDING))
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, segment->node, NULL,
            segment->owns_slots
                ? _("A station or port needs %.0f%% of the slots that it has. Lower its traffic or "
                    "shorten the cycle, or its queue grows until frames are lost.")
                : _("A station or port needs %.0f%% of its time to send its frames. Lower its traffic, or "
                    "its queue grows until frames are lost."),
            ceil(100 * load * (1 - LW_ROUNDING)));
}

static void check_jitter(const LwTraffic *traffic, GPtrArray *problems)
{
    if (traffic->jitter * traffic->rate > LW_MAX_JITTER_INTERVALS * (1 + LW_ROUNDING))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, traffic->node, "jitter",
                              _("It is longer than %d intervals of its traffic. Shorten it."),
                              LW_MAX_JITTER_INTERVALS);
}

void lw_media_check(const LwNetwork *network, gboolean warn_of_overload, GPtrArray *problems)
{
    g_autofree LwFrameSizes *frames = survey_frames(network);
    for (guint i = 0; i < network->n_segments; i++) {
        const LwSegment *segment = &network->segments[i];
        if (frames[i].most_pieces > MOST_PIECES)
            lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "max-frame",
                                  _("Frames would be split into more than %.0f pieces. Raise it, or make the "
                                    "frames smaller."),
                                  MOST_PIECES);
        else if (warn_of_overload && (segment->owns_slots || segment->sends_blindly))
            check_stations(network, i, problems);
        else if (warn_of_overload && frames[i].most_busy > NEARLY_FULL && isfinite(frames[i].most_busy))
            check_load(network, i, problems);
        for (guint j = 0; j < segment->n_traffic; j++)
            check_jitter(&segment->traffic[j], problems);
        if (segment->protocol->check)
            segment->protocol->check(segment, &frames[i], problems);
    }
}
