/* Chooses each shadow's service times, and works out its true means. Any service times would be valid; the
 * closer they are to the segment's, the more of its scatter they explain. */
#include "sim/engine.h"
#include "sim/sources.h"

#include <math.h>

/* So large a share of the arrivals have their work cut short. The true means then owe nothing to draws that
 * a run has not seen, however heavy the tails are. */
#define CLIPPED_SHARE 1e-4
/* A shadow is used once it has had so many arrivals that some of those were among them, */
#define LEAST_ARRIVALS (5 / CLIPPED_SHARE)
/* and its own mean wait has this relative error by the theory of heavy traffic. */
#define LARGEST_ERROR 0.08
/* Halvings of the search for that limit: a range of 2^64 shrinks to a few percent. */
#define SEARCH_OCTAVES 64
#define SEARCH_STEPS 10

/* A flow as one shadow gets it. */
typedef struct {
    const LwTraffic *traffic;
    double rate; /* arrivals a tick, at all its stations */
    LwShadowVisit *visit;
} Feed;

/* The size whose service would be `ticks` if there were no limits. */
static double get_size(const LwShadowVisit *visit, double ticks)
{
    return (ticks - visit->constant) / visit->per_bit;
}

/* E[S^order] for order 1 or 2. */
static double get_moment(const Feed *feed, int order)
{
    const LwShadowVisit *visit = feed->visit;
    const LwDistribution *law = feed->traffic->size;
    if (visit->least >= visit->most)
        return pow(visit->most, order);
    double low = MAX(get_size(visit, visit->least), 0), high = get_size(visit, visit->most), between[3];
    for (int power = 0; power < (int)G_N_ELEMENTS(between); power++)
        between[power] = lw_distribution_partial_moment(law, power, high) -
                         lw_distribution_partial_moment(law, power, low);
    double a = visit->per_bit, b = visit->constant;
    return pow(visit->least, order) * lw_distribution_partial_moment(law, 0, low) +
           (order == 1 ? a * between[1] + b * between[0]
                       : a * a * between[2] + 2 * a * b * between[1] + b * b * between[0]) +
           pow(visit->most, order) * lw_distribution_survival(law, high);
}

/* Fits the service to the frames' mean time on the wire plus `pause` ticks, and returns that mean. */
static double fit_service(const Feed *feed, const LwChannelPlan *channel, double tick, double pause)
{
    const LwTraffic *traffic = feed->traffic;
    const LwSegment *segment = channel->segment;
    LwWireTime wire = lw_traffic_get_wire_time(traffic, segment);
    double mean = wire.time / tick + wire.pieces * pause;
    double least = MAX(segment->min_frame - lw_traffic_get_header(traffic, segment), 0);
    double bits = least * lw_distribution_partial_moment(traffic->size, 0, least) +
                  lw_distribution_tail_moment(traffic->size, 1, least);
    LwShadowVisit *visit = feed->visit;
    visit->per_bit = MIN(channel->ticks_per_bit, mean / bits);
    visit->constant = MAX(mean - visit->per_bit * bits, 0);
    visit->least = visit->per_bit * least + visit->constant;
    return mean;
}

static double count_beyond(const GArray *feeds, double ticks)
{
    double rate = 0;
    for (const Feed *feed = (Feed *)feeds->data; feed < (Feed *)feeds->data + feeds->len; feed++) {
        const LwTraffic *traffic = feed->traffic;
        double each = ticks / traffic->batch;
        rate += feed->rate * (each < feed->visit->least
                                  ? 1
                                  : lw_distribution_survival(traffic->size, get_size(feed->visit, each)));
    }
    return rate;
}

/* The ticks of work that only CLIPPED_SHARE of the arrivals exceed. */
static double find_limit(const GArray *feeds, double rate)
{
    double low = 1, high = exp2(SEARCH_OCTAVES);
    for (int step = 0; step < SEARCH_STEPS; step++) {
        double middle = sqrt(low * high);
        *(count_beyond(feeds, middle) > CLIPPED_SHARE * rate ? &low : &high) = middle;
    }
    return high;
}

static void add_feed(const LwPlan *plan, GArray *feeds, const LwTraffic *traffic, guint visit)
{
    const LwChannelPlan *home = &plan->channels[traffic->route->from];
    LwFlow *flow = &plan->flows[home->first_flow + (traffic - home->segment->traffic)];
    if (!flow->visits)
        return;
    Feed feed = {traffic, traffic->n_stations * traffic->rate * plan->layout.tick, &flow->visits[visit]};
    g_array_append_val(feeds, feed);
}

/* Of the segment's own stations alone, or with those that its ports send. */
static GArray *list_feeds(const LwPlan *plan, guint index, gboolean own)
{
    const LwChannelPlan *channel = &plan->channels[index];
    const LwSegment *segment = channel->segment;
    GArray *feeds = g_array_new(FALSE, FALSE, sizeof(Feed));
    for (guint i = 0; i < segment->n_traffic; i++)
        add_feed(plan, feeds, &segment->traffic[i], own ? LW_VISIT_OWN : LW_VISIT_HOME);
    for (guint i = 0; i < segment->forwarded->len && !own; i++) {
        const LwTraffic *traffic = g_array_index(segment->forwarded, LwForwarded, i).traffic;
        guint hop = 0;
        while (traffic->route->hops[hop].segment != index)
            hop++;
        add_feed(plan, feeds, traffic, LW_VISIT_FIRST_PORT + hop);
    }
    return feeds;
}

/* Returns the seconds after which the shadow can be used; 0 if the segment gets none. */
static double add_shadow(const LwPlan *plan, const LwChannelPlan *channel, const GArray *feeds)
{
    guint index = (guint)(channel - plan->channels);
    LwDemand demand = lw_network_get_demand(plan->network, index, NULL);
    double need = fmax(plan->options.shadow_needs[index], demand.busy), tick = plan->layout.tick;
    if (feeds->len == 0 || !(need > 0 && need < 1 - LW_ROUNDING))
        return 0;
    Feed *first = (Feed *)feeds->data, *end = first + feeds->len;
    double rate = 0, share = 0, pause = (need - demand.busy) / demand.frames / tick;
    for (Feed *feed = first; feed < end; feed++) {
        rate += feed->rate;
        share += feed->rate * feed->traffic->batch * fit_service(feed, channel, tick, pause);
    }
    /* The traffic that it does not get slows it down as an even stream would. */
    double stretch = 1 / (1 - (need - share)), limit = find_limit(feeds, rate), load = 0, squares = 0;
    for (Feed *feed = first; feed < end; feed++) {
        LwShadowVisit *visit = feed->visit;
        double batch = feed->traffic->batch;
        visit->per_bit *= stretch;
        visit->constant *= stretch;
        visit->least *= stretch;
        visit->most = stretch * limit / batch;
        /* A frame also waits for those before it in its batch, whose size is geometric. */
        double mean = get_moment(feed, 1);
        visit->wait = (batch - 1) * mean;
        load += feed->rate * batch * mean;
        squares += feed->rate * batch * (get_moment(feed, 2) + 2 * mean * visit->wait);
    }
    /* By Pollaczek and Khinchine. Poisson arrivals all see the same queue, whatever their flow. */
    for (Feed *feed = first; feed < end; feed++) {
        feed->visit->wait += squares / (2 * (1 - load));
        feed->visit->busy = 1 - (1 - load) / feed->traffic->batch;
    }
    double memory = squares / pow(1 - load, 2);
    return load < 1 ? MAX(LEAST_ARRIVALS / rate, 2 * memory / pow(LARGEST_ERROR, 2)) * tick : INFINITY;
}

static LwShadowVisit *list_visits(const LwPlan *plan, const LwFlow *flow)
{
    LwShadowVisit *visits = g_new0(LwShadowVisit, LW_VISIT_FIRST_PORT + flow->n_hops);
    for (guint i = 0; i < flow->n_hops; i++) {
        const LwCrossing *crossing = &flow->crossings[i];
        const LwChannelPlan *next = &plan->channels[crossing->channel];
        visits[LW_VISIT_FIRST_PORT + i] =
            (LwShadowVisit){.segment = crossing->channel,
                            .cell = next->cells[crossing->port * next->n_levels + crossing->level]};
    }
    return visits;
}

void lw_plan_add_shadows(LwPlan *plan)
{
    for (LwFlow *flow = plan->flows; flow < plan->flows + plan->n_flows; flow++)
        if (flow->source->merged)
            flow->visits = list_visits(plan, flow);
    double *times = plan->layout.shadow_times = g_new(double, plan->network->n_segments);
    for (guint i = 0; i < plan->network->n_segments; i++) {
        g_autoptr(GArray) all = list_feeds(plan, i, FALSE);
        g_autoptr(GArray) own = list_feeds(plan, i, TRUE);
        times[i] = add_shadow(plan, &plan->channels[i], all);
        if (own->len < all->len)
            times[i] = fmax(times[i], add_shadow(plan, &plan->channels[i], own));
    }
}

void lw_channel_cast_long_shadow(LwChannel *channel, const LwFlow *flow, LwSums *sums, LwShadowError error,
                                 double bits)
{
    LwSim *sim = channel->sim;
    double own = lw_shadow_join(&channel->own_shadow, &flow->visits[LW_VISIT_OWN], channel->now, bits).wait;
    sums->of[LW_SUM_OWN_SHADOW_WAIT] += own;
    for (guint hop = 0; hop < flow->n_hops; hop++) {
        const LwShadowVisit *visit = &flow->visits[LW_VISIT_FIRST_PORT + hop];
        LwShadowError there =
            lw_shadow_join(&sim->channels[visit->segment].shadow, visit, channel->now, bits);
        lw_sums_add_error(&sim->tally.sums[visit->cell], there);
        error.wait += there.wait;
        error.busy += there.busy;
    }
    const guint32 cells[] = {flow->cell, flow->own_cell};
    for (guint i = 0; i < G_N_ELEMENTS(cells); i++) {
        if (cells[i] != LW_NO_CELL) {
            lw_sums_add_error(&sim->tally.sums[cells[i]], error);
            sim->tally.sums[cells[i]].of[LW_SUM_OWN_SHADOW_WAIT] += own;
        }
    }
}
