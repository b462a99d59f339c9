#include "study/splitting/obstacles.h"

#include "analytic/analytic.h"
#include "base/i18n.h"
#include "sim/steps.h"

#include <math.h>

/* A bridge's random delay is no cause of misses if it takes more than this share of the shortest deadline
 * with less than this chance. */
#define HARMLESS_SHARE 0.25
#define HARMLESS_CHANCE 1e-18

/* Whether its tail falls more slowly than any exponential. */
static gboolean is_heavy(const LwDistribution *law)
{
    return law && (law->kind == LW_DISTRIBUTION_PARETO || law->kind == LW_DISTRIBUTION_LOGNORMAL ||
                   (law->kind == LW_DISTRIBUTION_WEIBULL && law->b < 1));
}

static char *judge_traffic(const LwTraffic *traffic, const char *id)
{
    if (traffic->arrivals == LW_ARRIVALS_SATURATED)
        return g_strdup_printf(_("Splitting does not apply to the saturated traffic on “%s”."), id);
    if (lw_traffic_keeps_phase(traffic) || traffic->jitter > 0)
        return g_strdup_printf(
            _("Splitting cannot see the phases and the jitter of the sources on “%s”, which may be what "
              "causes the event."),
            id);
    if (is_heavy(traffic->size))
        return g_strdup_printf(
            _("The frame sizes on “%s” have a heavy tail, so the event comes from one huge frame. Splitting "
              "cannot be trusted with that."),
            id);
    if (traffic->interval && isinf(lw_distribution_moment(traffic->interval, 2)))
        return g_strdup_printf(
            _("The gaps between the frames on “%s” have a heavy tail, which splitting cannot be trusted "
              "with."),
            id);
    return NULL;
}

gboolean lw_segment_may_drop(const LwSegment *segment)
{
    return (lw_segment_get_hazards(segment, segment->n_stations > 1, LW_ALL_CLASSES) & LW_MAY_DROP) != 0;
}

static char *judge_segment(const LwSegment *segment, LwRareEvent event)
{
    const char *id = segment->id;
    char *reason = NULL;
    for (guint i = 0; i < segment->n_traffic && !reason; i++)
        reason = lw_traffic_sends(&segment->traffic[i]) ? judge_traffic(&segment->traffic[i], id) : NULL;
    if (reason || !segment->classes)
        return reason;
    for (guint i = 0; i < segment->n_faults; i++)
        if (segment->faults[i].probability > 0)
            return g_strdup_printf(
                _("Splitting cannot see the fault on “%s” coming. Use an injection study, which is made for "
                  "faults."),
                id);
    for (guint i = 0; i < segment->n_stations; i++)
        if (is_heavy(segment->stations[i].switchover))
            return g_strdup_printf(
                _("The switchover times on “%s” have a heavy tail, which splitting cannot be trusted with."),
                id);
    if (!lw_segment_can_be_forecast(segment))
        return g_strdup_printf(_("Splitting cannot follow the order in which “%s” sends its frames."), id);
    if (event == LW_RARE_LOSS && lw_segment_may_drop(segment) && !lw_segment_shows_attempts(segment))
        return g_strdup_printf(_("Stations on “%s” give up on frames, and splitting cannot see that coming."),
                               id);
    return NULL;
}

static char *judge_bridges(const LwNetwork *network, double deadline)
{
    for (const LwBridge *bridge = network->bridges; bridge < network->bridges + network->n_bridges;
         bridge++) {
        double harmless = lw_distribution_quantile(bridge->delay, 0) + HARMLESS_SHARE * deadline;
        if (is_heavy(bridge->delay) || lw_distribution_survival(bridge->delay, harmless) > HARMLESS_CHANCE)
            return g_strdup_printf(_("One long delay in the bridge “%s” may cause the event, and splitting "
                                     "cannot see that coming."),
                                   lw_node_get_title(bridge->node));
    }
    return NULL;
}

char *lw_network_find_obstacle(const LwNetwork *network, const LwSplittingOptions *options)
{
    gboolean misses = options->event == LW_RARE_MISS;
    double deadline = misses ? lw_network_get_first_deadline(network, options->deadline) : G_MAXFLOAT;
    g_autofree LwStability *stability = lw_analytic_list_stability(network);
    if (isnan(deadline))
        return g_strdup(_("The miss probability needs a deadline."));
    for (guint i = 0; i < network->n_segments; i++) {
        char *reason = judge_segment(&network->segments[i], options->event);
        if (reason)
            return reason;
        if (stability[i] == LW_STABILITY_UNSTABLE)
            return g_strdup_printf(_("“%s” has no steady state, so splitting has nothing to estimate."),
                                   network->segments[i].id);
    }
    if (!lw_network_find_rarest_draw(network).place)
        return g_strdup(_("No frames are sent, so splitting has nothing to estimate."));
    if (!misses && !lw_network_may_lose(network))
        return g_strdup(_("No frame can be lost, so splitting has nothing to estimate."));
    return judge_bridges(network, deadline);
}

/* Of the largest value of a list. A rare smaller one does no more harm than those above it. */
static double get_rarest_chance(const LwDistribution *law)
{
    if (!law || law->kind != LW_DISTRIBUTION_CHOICE)
        return 1;
    const LwChoice *choice = &law->choices[law->n_choices - 1];
    while (choice > law->choices && !(choice->probability > 0))
        choice--;
    return choice->probability;
}

static void keep_rarer(LwRarestDraw *rarest, double share, const LwNode *place)
{
    if (share < rarest->share)
        *rarest = (LwRarestDraw){share, place};
}

LwRarestDraw lw_network_find_rarest_draw(const LwNetwork *network)
{
    const LwSegment *end = network->segments + network->n_segments;
    LwRarestDraw rarest = {INFINITY, NULL};
    double total = 0;
    for (const LwSegment *segment = network->segments; segment < end; segment++) {
        for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
             traffic++) {
            if (!lw_traffic_sends(traffic))
                continue;
            double rate = traffic->n_stations * traffic->rate;
            total += rate * traffic->batch;
            keep_rarer(&rarest, rate * get_rarest_chance(traffic->size), segment->node);
        }
    }
    if (!rarest.place)
        return rarest;
    rarest.share /= total;
    /* Each of these is drawn about as often as a frame is sent. */
    for (const LwSegment *segment = network->segments; segment < end; segment++)
        for (guint i = 0; i < segment->n_stations && segment->classes; i++)
            keep_rarer(&rarest, get_rarest_chance(segment->stations[i].switchover), segment->node);
    for (guint i = 0; i < network->n_bridges; i++)
        keep_rarer(&rarest, get_rarest_chance(network->bridges[i].delay), network->bridges[i].node);
    return rarest;
}
