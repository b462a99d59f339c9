#include "model/network.h"

#include "base/error.h"
#include "base/i18n.h"
#include "model/graph.h"
#include "model/medium.h"

#include <math.h>

typedef struct {
    LwNetwork *network;
    LwGraph *graph;
    LwRoute **routes;      /* from the segment being read, by destination */
    const LwNode *culprit; /* the element being read */
} Builder;

static guint count_children(const LwNode *node, LwKind kind)
{
    guint count = 0;
    LW_FOREACH_CHILD (child, node, kind)
        count++;
    return count;
}

static void route_free(gpointer data)
{
    LwRoute *route = data;
    g_free(route->hops);
    g_free((gpointer)route->path);
    g_free(route);
}

static const LwRoute *get_route(Builder *builder, guint from, guint to, GError **error)
{
    if (builder->routes[to] && builder->routes[to]->from == from)
        return builder->routes[to];
    g_autoptr(GArray) path = lw_graph_route(builder->graph, from, to, &builder->culprit, error);
    if (!path)
        return NULL;
    LwRoute *route = g_new(LwRoute, 1);
    *route = (LwRoute){from, to, path->len, g_new(LwHop, path->len), g_new(const LwSegment *, path->len + 1)};
    route->path[0] = &builder->network->segments[from];
    for (guint i = 0, at = from; i < path->len; i++) {
        const LwBridge *bridge = &builder->network->bridges[g_array_index(path, guint, i)];
        guint side = bridge->segment[0] == at;
        at = bridge->segment[side];
        route->hops[i] = (LwHop){at, bridge->port[side]};
        route->path[i + 1] = &builder->network->segments[at];
    }
    g_ptr_array_add(builder->network->routes, route);
    return builder->routes[to] = route;
}

static void follow_route(LwNetwork *network, const LwTraffic *traffic)
{
    const LwRoute *route = traffic->route;
    int priority = traffic->priority;
    double longest = network->segments[route->from].max_frame;
    network->segments[route->from].classes |= 1U << priority;
    for (guint i = 0; i < route->n_hops; i++) {
        LwSegment *segment = &network->segments[route->hops[i].segment];
        const LwBridge *bridge = segment->stations[route->hops[i].station].bridge;
        priority = lw_bridge_forward_priority(bridge, priority);
        longest = MIN(longest, segment->max_frame);
        segment->classes |= 1U << priority;
        LwForwarded forwarded = {traffic, route->hops[i].station, priority, longest};
        g_array_append_val(segment->forwarded, forwarded);
    }
}

/* `sharers` is the number of stations that a load is divided among. */
static gboolean read_rate(LwTraffic *traffic, const LwSegment *segment, guint sharers, GError **error)
{
    const LwNode *node = traffic->node;
    traffic->batch = lw_node_get_number(node, "batch");
    if (lw_node_is(node, "load", "saturated")) {
        traffic->arrivals = LW_ARRIVALS_SATURATED;
        traffic->rate = INFINITY;
        traffic->batch = 1;
    } else if (lw_node_get(node, "load")) {
        double bits = lw_traffic_get_mean_size(traffic, segment) * traffic->batch;
        if (!(bits > 0))
            return lw_refuse(error, _("Empty frames make no load. Give an arrival rate or an interval."));
        traffic->rate = lw_node_get_number(node, "load") * segment->rate / bits / MAX(sharers, 1);
    } else if (lw_node_get(node, "arrivals")) {
        traffic->rate = lw_node_get_number(node, "arrivals");
    } else if (lw_node_is(node, "interval", "none")) {
        traffic->rate = 0;
    } else if (lw_node_get(node, "interval")) {
        const LwDistribution *interval = lw_node_get_distribution(node, "interval");
        traffic->rate = 1 / lw_distribution_moment(interval, 1);
        if (interval->kind != LW_DISTRIBUTION_EXPONENTIAL) {
            traffic->arrivals = LW_ARRIVALS_RENEWAL;
            traffic->interval = interval;
        }
    } else {
        return lw_refuse(error,
                         _("The traffic has no amount. Give it a load, an arrival rate or an interval."));
    }
    return TRUE;
}

static void read_timing(LwTraffic *traffic, const LwSegment *segment)
{
    const LwNode *node = traffic->node;
    gboolean periodic = traffic->interval && traffic->interval->kind == LW_DISTRIBUTION_CONSTANT;
    gboolean has_offset = periodic && lw_node_get(node, "offset");
    traffic->clocked = has_offset || (periodic && segment->synchronised);
    traffic->offset = has_offset ? lw_node_get_number(node, "offset") : 0;
    traffic->jitter = traffic->arrivals == LW_ARRIVALS_SATURATED ? 0 : lw_node_get_number(node, "jitter");
    traffic->deadline = lw_node_get_number(node, "deadline");
}

static gboolean check_room(const LwTraffic *traffic, GError **error)
{
    for (guint i = 0; i <= traffic->route->n_hops; i++)
        if (lw_traffic_get_room(traffic, traffic->route->path[i]) < 1)
            return lw_refuse(
                error,
                _("The header of “%s” fills its longest frame, and leaves no room for a payload. "
                  "Raise max-frame, or shorten the header."),
                traffic->route->path[i]->id);
    return TRUE;
}

/* Appends the <traffic> children of a segment or a station to the segment's. */
static gboolean read_traffic(Builder *builder, guint index, const LwNode *owner, guint sharers,
                             GError **error)
{
    LwSegment *segment = &builder->network->segments[index];
    LW_FOREACH_CHILD (node, owner, LW_KIND_TRAFFIC) {
        builder->culprit = node;
        LwTraffic *traffic = &segment->traffic[segment->n_traffic++];
        traffic->node = node;
        traffic->scope = lw_traffic_read_scope(node);
        lw_traffic_read_size(traffic);
        traffic->priority = (int)lw_node_get_number(node, "priority");
        const char *destination = lw_node_get_word(node, "to");
        int to = destination ? lw_graph_find(builder->graph, destination) : (int)index;
        if (to < 0)
            return lw_refuse(error, _("There is no segment named “%s”."), destination);
        traffic->route = get_route(builder, index, to, error);
        if (!traffic->route || !check_room(traffic, error) || !read_rate(traffic, segment, sharers, error))
            return FALSE;
        read_timing(traffic, segment);
    }
    return TRUE;
}

static gboolean read_station(Builder *builder, guint index, const LwNode *node, GError **error)
{
    LwSegment *segment = &builder->network->segments[index];
    double number = lw_node_get_number(node, "index");
    builder->culprit = node;
    if (!(number <= segment->n_own))
        return lw_refuse(error, _("The station needs a number from 1 to %u, as many as “%s” has."),
                         segment->n_own, segment->id);
    LwStation *station = &segment->stations[(guint)number - 1];
    if (station->node)
        return lw_refuse(error, _("Station %.0f of “%s” is described twice. Join the two."), number,
                         segment->id);
    station->node = node;
    station->distance = lw_node_get_number(node, "position");
    if (lw_node_get(node, "buffer"))
        station->buffer = lw_node_read_limit(node, "buffer");
    if (lw_node_get_boolean(node, "silent")) {
        station->n_traffic = 0;
    } else if (count_children(node, LW_KIND_TRAFFIC) > 0) {
        station->traffic = &segment->traffic[segment->n_traffic];
        station->n_traffic = count_children(node, LW_KIND_TRAFFIC);
        return read_traffic(builder, index, node, 1, error);
    }
    return TRUE;
}

static gboolean read_fault(LwFault *fault, const LwSegment *segment, GError **error)
{
    const LwNode *node = fault->node;
    if (!lw_node_get(node, "kind") || !lw_node_get(node, "probability") || !lw_node_get(node, "recovery"))
        return lw_refuse(error, _("A fault needs a kind, a probability and a recovery time."));
    gboolean has_token = lw_segment_has_trait(segment, LW_HAS_TOKEN);
    fault->kind = lw_node_get_keyword(node, "kind");
    fault->probability = lw_node_get_number(node, "probability");
    fault->recovery = lw_node_get_distribution(node, "recovery");
    if (fault->kind == LW_FAULT_TOKEN_LOSS && !has_token)
        return lw_refuse(error, _("“%s” has no token to lose. Make the fault a breakdown."), segment->id);
    if (fault->kind == LW_FAULT_BIT_ERROR && !lw_segment_has_trait(segment, LW_CORRUPTS))
        return lw_refuse(error, _("The protocol of “%s” has no bit errors. Make the fault a breakdown."),
                         segment->id);
    int strategy = has_token ? lw_node_get_keyword(node, "return") : LW_RETURN_NEXT;
    fault->returns = strategy < 0 ? LW_RETURN_STATION : (LwReturn)strategy;
    if (fault->returns == LW_RETURN_STATION) {
        fault->station = (guint)lw_node_get_number(node, "return") - 1;
        if (fault->station >= segment->n_stations)
            return lw_refuse(error, _("The token cannot return to station %u, as “%s” has only %u."),
                             fault->station + 1, segment->id, segment->n_stations);
    }
    return TRUE;
}

static gboolean read_contents(Builder *builder, guint index, GError **error)
{
    LwSegment *segment = &builder->network->segments[index];
    guint shared = count_children(segment->node, LW_KIND_TRAFFIC), total = shared;
    LW_FOREACH_CHILD (station, segment->node, LW_KIND_STATION)
        total += count_children(station, LW_KIND_TRAFFIC);
    segment->traffic = g_new0(LwTraffic, total);
    if (!read_traffic(builder, index, segment->node, segment->n_own, error))
        return FALSE;
    guint buffer = lw_node_read_limit(segment->node, "buffer");
    for (guint i = 0; i < segment->n_own; i++)
        segment->stations[i] =
            (LwStation){.distance = NAN, .buffer = buffer, .n_traffic = shared, .traffic = segment->traffic};
    LW_FOREACH_CHILD (station, segment->node, LW_KIND_STATION)
        if (!read_station(builder, index, station, error))
            return FALSE;
    guint sharers = 0;
    for (guint i = 0; i < segment->n_own; i++)
        sharers += segment->stations[i].n_traffic > 0 && segment->stations[i].traffic == segment->traffic;
    for (guint i = 0; i < segment->n_traffic; i++) {
        segment->traffic[i].n_stations = i < shared ? sharers : 1;
        if (segment->traffic[i].n_stations > 0)
            follow_route(builder->network, &segment->traffic[i]);
    }

    segment->faults = g_new0(LwFault, count_children(segment->node, LW_KIND_FAULT));
    LW_FOREACH_CHILD (node, segment->node, LW_KIND_FAULT) {
        LwFault *fault = &segment->faults[segment->n_faults++];
        builder->culprit = fault->node = node;
        if (!read_fault(fault, segment, error))
            return FALSE;
    }
    return TRUE;
}

static void read_bridge(LwNetwork *network, LwBridge *bridge, const LwEdge *edge)
{
    static const char *const positions[] = {"a-position", "b-position"};
    const LwNode *node = bridge->node = edge->node;
    bridge->delay = lw_node_get_distribution(node, "delay");
    bridge->priority = lw_node_is(node, "priority", "keep") ? -1 : (int)lw_node_get_number(node, "priority");
    for (int side = 0; side < 2; side++) {
        LwSegment *segment = &network->segments[edge->ends[side]];
        bridge->segment[side] = edge->ends[side];
        bridge->port[side] = segment->n_stations++;
        segment->stations[bridge->port[side]] =
            (LwStation){.node = node,
                        .distance = lw_node_get_number(node, positions[side]),
                        .buffer = lw_node_read_limit(node, "buffer"),
                        .bridge = bridge};
    }
}

static gboolean check_empty_frames(Builder *builder, const LwTraffic *traffic, GError **error)
{
    builder->culprit = traffic->node;
    if (lw_distribution_moment(traffic->size, 1) > 0)
        return TRUE;
    for (guint i = 0; i <= traffic->route->n_hops; i++)
        if (!(lw_traffic_get_wire_time(traffic, traffic->route->path[i]).time > 0))
            return lw_refuse(error,
                             _("Empty frames would take no time on “%s”. Give them a size, or give the "
                               "segment an overhead."),
                             traffic->route->path[i]->id);
    return TRUE;
}

static gboolean build(Builder *builder, guint64 seed, GError **error)
{
    LwNetwork *network = builder->network;
    const LwGraph *graph = builder->graph;
    for (guint i = 0; i < network->n_segments; i++) {
        LwSegment *segment = &network->segments[i];
        segment->node = graph->segments->pdata[i];
        lw_segment_read_medium(segment);
        segment->forwarded = g_array_new(FALSE, FALSE, sizeof(LwForwarded));
        segment->n_stations = segment->n_own;
        segment->stations = g_new0(LwStation, segment->n_own + ((GArray *)graph->incident->pdata[i])->len);
    }
    LW_FOREACH_CHILD (node, network->node, LW_KIND_BRIDGE) {
        guint index = network->n_bridges++;
        builder->culprit = node;
        if (index == graph->edges->len || g_array_index(graph->edges, LwEdge, index).node != node)
            return lw_refuse(error, _("A bridge must join two different segments of its network."));
        read_bridge(network, &network->bridges[index], &g_array_index(graph->edges, LwEdge, index));
    }
    for (guint i = 0; i < network->n_segments; i++) {
        LwSegment *segment = &network->segments[i];
        if (!read_contents(builder, i, error))
            return FALSE;
        lw_segment_place_stations(segment, seed, i);
    }
    for (guint i = 0; i < network->n_segments; i++)
        if (network->segments[i].protocol->resolve)
            network->segments[i].protocol->resolve(&network->segments[i]);
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < network->segments[i].n_traffic; j++)
            if (!check_empty_frames(builder, &network->segments[i].traffic[j], error))
                return FALSE;
    return TRUE;
}

LwNetwork *lw_network_new(const LwNode *node, guint64 seed, const LwNode **culprit, GError **error)
{
    g_autoptr(LwNetwork) network = g_new0(LwNetwork, 1);
    network->node = lw_node_copy(node);
    g_autoptr(LwGraph) graph = lw_graph_new(network->node);
    g_autofree LwRoute **routes = g_new0(LwRoute *, graph->segments->len);
    network->n_segments = graph->segments->len;
    network->segments = g_new0(LwSegment, network->n_segments);
    network->bridges = g_new0(LwBridge, graph->edges->len);
    network->routes = g_ptr_array_new_with_free_func(route_free);
    Builder builder = {network, graph, routes, network->node};
    if (build(&builder, seed, error))
        return g_steal_pointer(&network);
    if (culprit)
        *culprit = lw_node_find_twin(builder.culprit, network->node, node);
    return NULL;
}

void lw_network_free(LwNetwork *network)
{
    if (!network)
        return;
    for (guint i = 0; i < network->n_segments; i++) {
        g_free(network->segments[i].stations);
        g_free(network->segments[i].order);
        g_free(network->segments[i].traffic);
        g_free(network->segments[i].faults);
        g_free(network->segments[i].parameters);
        g_free(network->segments[i].monopoly);
        g_array_unref(network->segments[i].forwarded);
    }
    g_free(network->segments);
    g_free(network->bridges);
    g_ptr_array_unref(network->routes);
    lw_node_free(network->node);
    g_free(network);
}

const char *lw_traffic_read_scope(const LwNode *node)
{
    return g_strcmp0(lw_node_get_id(node), "all") != 0 ? g_intern_string(lw_node_get_id(node)) : NULL;
}

const char *lw_segment_get_scope(const LwSegment *segment, guint station)
{
    const LwBridge *bridge = segment->stations[station].bridge;
    g_autofree char *scope =
        bridge ? g_strconcat(lw_node_get_id(bridge->node) ? lw_node_get_id(bridge->node) : "", ">",
                             segment->id, NULL)
               : g_strdup_printf("%s/%u", segment->id, station + 1);
    return g_intern_string(scope);
}

LwTraits lw_segment_get_hazards(const LwSegment *segment, gboolean shared, int priority)
{
    const LwProtocol *protocol = segment->protocol;
    return protocol->traits & ~(protocol->rule_out ? protocol->rule_out(segment, shared, priority) : 0);
}

double lw_segment_count_idle_passes(const LwSegment *segment, double seconds)
{
    gboolean moves = lw_segment_has_trait(segment, LW_HAS_TOKEN) && segment->idle_cycle > 0;
    return moves ? seconds * segment->n_stations / segment->idle_cycle : 0;
}
