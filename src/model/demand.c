/* What the traffic of a network asks of each segment. */
#include "model/network.h"

#include "base/error.h"
#include "base/i18n.h"

#include <math.h>

static LwDemand get_demand(const LwSegment *segment, const LwTraffic *traffic)
{
    LwWireTime wire = lw_traffic_get_wire_time(traffic, segment);
    double rate = traffic->rate * traffic->batch, data = lw_distribution_moment(traffic->size, 1);
    return (LwDemand){
        .frames = rate * wire.pieces,
        .offered = rate * (data + wire.pieces * lw_traffic_get_header(traffic, segment)) / segment->rate,
        .payload = traffic->by_payload ? rate * data / segment->rate : 0,
        .busy = rate * wire.time,
    };
}

static void add_demand(LwDemand *sum, LwDemand demand, guint times)
{
    sum->frames += times * demand.frames;
    sum->offered += times * demand.offered;
    sum->payload += times * demand.payload;
    sum->busy += times * demand.busy;
}

LwDemand lw_network_get_demand(const LwNetwork *network, guint index, LwDemand *stations)
{
    const LwSegment *segment = &network->segments[index];
    LwDemand total = {0};
    g_autofree LwDemand *each = g_new0(LwDemand, segment->n_traffic + 1);
    for (guint i = 0; i < segment->n_traffic; i++) {
        if (segment->traffic[i].n_stations == 0)
            continue;
        each[i] = get_demand(segment, &segment->traffic[i]);
        add_demand(&total, each[i], segment->traffic[i].n_stations);
    }
    for (guint i = 0; stations && i < segment->n_stations; i++) {
        stations[i] = (LwDemand){0};
        for (guint j = 0; j < segment->stations[i].n_traffic; j++)
            add_demand(&stations[i], each[segment->stations[i].traffic - segment->traffic + j], 1);
    }
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        LwDemand demand = get_demand(segment, forwarded->traffic);
        add_demand(&total, demand, forwarded->traffic->n_stations);
        if (stations)
            add_demand(&stations[forwarded->port], demand, forwarded->traffic->n_stations);
    }
    return total;
}

gboolean lw_traffic_is_spaced(const LwTraffic *traffic, double seconds)
{
    if (traffic->arrivals != LW_ARRIVALS_RENEWAL || traffic->batch > 1 ||
        lw_distribution_quantile(traffic->size, 1) > lw_traffic_get_room(traffic, traffic->route->path[0]))
        return FALSE;
    double least = lw_distribution_quantile(traffic->interval, 0) /
                   (lw_distribution_moment(traffic->interval, 1) * traffic->rate);
    return least - traffic->jitter >= seconds * (1 - LW_ROUNDING);
}

guint lw_station_count_spaced_sources(const LwStation *station, double each)
{
    guint count = 0;
    for (guint i = 0; i < station->n_traffic; i++)
        count += lw_traffic_sends(&station->traffic[i]);
    for (guint i = 0; i < station->n_traffic; i++)
        if (lw_traffic_sends(&station->traffic[i]) &&
            !lw_traffic_is_spaced(&station->traffic[i], count * each))
            return 0;
    return count;
}

/* The most that a segment is offered by the sources that are not saturated. */
static double get_highest_load(const LwNetwork *network)
{
    g_autofree double *bits = g_new0(double, network->n_segments + 1);
    for (guint i = 0; i < network->n_segments; i++) {
        for (guint j = 0; j < network->segments[i].n_traffic; j++) {
            const LwTraffic *traffic = &network->segments[i].traffic[j];
            if (traffic->arrivals == LW_ARRIVALS_SATURATED)
                continue;
            double frames = traffic->n_stations * traffic->rate * traffic->batch;
            for (guint hop = 0; hop <= traffic->route->n_hops; hop++) {
                const LwSegment *on = traffic->route->path[hop];
                bits[on - network->segments] += frames * lw_traffic_get_mean_size(traffic, on);
            }
        }
    }
    double highest = 0;
    for (guint i = 0; i < network->n_segments; i++)
        highest = MAX(highest, bits[i] / network->segments[i].rate);
    return highest;
}

gboolean lw_network_scale_load(LwNetwork *network, double load, GError **error)
{
    double highest = get_highest_load(network);
    if (!(highest > 0))
        return lw_refuse(error,
                         _("The load cannot be varied, as the network has no traffic, or only saturated "
                           "traffic. Add traffic with a load above 0."));
    for (guint i = 0; i < network->n_segments; i++) {
        for (guint j = 0; j < network->segments[i].n_traffic; j++) {
            LwTraffic *traffic = &network->segments[i].traffic[j];
            if (traffic->arrivals != LW_ARRIVALS_SATURATED)
                traffic->rate *= load / highest;
            if (load > 0)
                traffic->offset *= highest / load;
        }
    }
    return TRUE;
}

const LwTraffic *lw_network_get_only_traffic(const LwNetwork *network)
{
    const LwTraffic *only = NULL;
    for (guint i = 0; i < network->n_segments; i++) {
        for (guint j = 0; j < network->segments[i].n_traffic; j++) {
            if (!lw_traffic_sends(&network->segments[i].traffic[j]))
                continue;
            if (only)
                return NULL;
            only = &network->segments[i].traffic[j];
        }
    }
    return only;
}

double lw_traffic_get_deadline(const LwTraffic *traffic, double otherwise)
{
    return isnan(traffic->deadline) ? otherwise : traffic->deadline;
}

double lw_network_get_first_deadline(const LwNetwork *network, double otherwise)
{
    double first = NAN;
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < network->segments[i].n_traffic; j++)
            if (lw_traffic_sends(&network->segments[i].traffic[j]))
                first = fmin(first, lw_traffic_get_deadline(&network->segments[i].traffic[j], otherwise));
    return first;
}

static gboolean may_lose(const LwNetwork *network, guint index)
{
    const LwSegment *segment = &network->segments[index];
    g_autofree LwDemand *demands = g_new0(LwDemand, segment->n_stations + 1);
    lw_network_get_demand(network, index, demands);
    guint n_senders = 0;
    for (guint i = 0; i < segment->n_stations; i++) {
        n_senders += demands[i].frames > 0;
        if (demands[i].frames > 0 && segment->stations[i].buffer != LW_UNLIMITED)
            return TRUE;
    }
    for (int priority = 0; priority < LW_N_PRIORITIES; priority++)
        if (segment->classes >> priority & 1 &&
            lw_segment_get_hazards(segment, n_senders > 1, priority) & LW_MAY_DROP)
            return TRUE;
    return FALSE;
}

gboolean lw_network_may_lose(const LwNetwork *network)
{
    for (guint i = 0; i < network->n_segments; i++)
        if (may_lose(network, i))
            return TRUE;
    return FALSE;
}
