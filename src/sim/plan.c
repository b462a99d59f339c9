#include "sim/plan.h"

#include "base/bounds.h"
#include "base/error.h"
#include "base/i18n.h"
#include "sim/shadow.h"
#include "sim/sources.h"

#include <math.h>

/* Far more frames than a steady network holds, in a few megabytes. */
#define DEFAULT_BACKLOG_LIMIT (1U << 16)

static void place_stations(const LwPlan *plan, LwChannelPlan *channel)
{
    const LwSegment *segment = channel->segment;
    gboolean ring = lw_segment_has_trait(segment, LW_HAS_TOKEN);
    double delay = 0;
    channel->positions = g_new(guint, channel->n_positions);
    channel->places = g_new(LwTick, channel->n_positions + 1);
    for (guint position = 0; position < channel->n_positions; position++) {
        const LwStation *station = &segment->stations[segment->order[position]];
        channel->positions[segment->order[position]] = position;
        channel->places[position] =
            lw_plan_ticks(plan, ring ? delay : station->distance * segment->propagation);
        delay += station->hop;
    }
    LwTick end = lw_plan_ticks(plan, ring ? delay : segment->length * segment->propagation);
    /* The hop that closes a ring takes at least a tick, so that time moves on as the token goes round. */
    channel->places[channel->n_positions] =
        channel->n_positions ? MAX(end, channel->places[channel->n_positions - 1] + ring) : end;
}

/* Vose's construction: each light column is topped up from a heavy one. */
static void balance_aliases(LwAlias *aliases, double *weights, guint n)
{
    g_autofree guint *stack = g_new(guint, n); /* light columns from the bottom, heavy ones from the top */
    guint n_light = 0, first_heavy = n;
    for (guint i = 0; i < n; i++)
        stack[weights[i] < 1 ? n_light++ : --first_heavy] = i;
    while (n_light > 0 && first_heavy < n) {
        guint light = stack[--n_light], heavy = stack[first_heavy];
        aliases[light].threshold = (guint64)(MAX(weights[light], 0) * 0x1p64);
        aliases[light].sources[1] = aliases[heavy].sources[0];
        weights[heavy] -= 1 - weights[light];
        if (weights[heavy] < 1) {
            first_heavy++;
            stack[n_light++] = heavy;
        }
    }
}

static void merge_sources(const LwPlan *plan, LwChannelPlan *channel)
{
    const LwSegment *segment = channel->segment;
    GArray *aliases = g_array_new(FALSE, FALSE, sizeof(LwAlias));
    g_autoptr(GArray) rates = g_array_new(FALSE, FALSE, sizeof(double));
    double total = 0;
    for (guint i = 0; i < segment->n_own; i++) {
        for (guint j = 0; j < segment->stations[i].n_traffic; j++) {
            LwSource source = lw_channel_plan_get_source(channel, i, j);
            const LwFlow *flow = &plan->flows[source.flow];
            channel->n_timers += flow->source->advance != NULL;
            if (!flow->source->merged)
                continue;
            LwAlias alias = {G_MAXUINT64, {source, source}};
            g_array_append_val(aliases, alias);
            g_array_append_vals(rates, &flow->traffic->rate, 1);
            total += flow->traffic->rate;
        }
    }
    for (guint i = 0; i < rates->len; i++)
        g_array_index(rates, double, i) *= rates->len / total;
    channel->n_aliases = aliases->len;
    channel->aliases = (LwAlias *)g_array_free(aliases, FALSE);
    channel->mean_gap = 1 / (total * plan->layout.tick);
    balance_aliases(channel->aliases, (double *)rates->data, rates->len);
}

static void plan_channel(LwPlan *plan, LwChannelPlan *channel, const LwSegment *segment)
{
    channel->segment = segment;
    channel->n_positions = segment->n_stations;
    channel->n_levels = g_bit_storage(segment->classes | 1);
    channel->ticks_per_bit = 1 / (segment->rate * plan->layout.tick);
    channel->first_flow = plan->n_flows;
    for (guint i = 0; i < segment->n_traffic; i++) {
        const LwTraffic *traffic = &segment->traffic[i];
        LwFlow *flow = &plan->flows[plan->n_flows++];
        flow->traffic = traffic;
        flow->own_cell = LW_NO_CELL;
        flow->size = lw_sampler_new(traffic->size, 1);
        flow->level = traffic->priority + (traffic->synchronous ? LW_SYNCHRONOUS : 0);
        flow->n_hops = traffic->route->n_hops;
        flow->batched = traffic->batch > 1;
        flow->by_payload = traffic->by_payload;
        flow->longest_plain =
            flow->batched || lw_traffic_get_header(traffic, segment) > 0 ? -1 : segment->max_frame;
        flow->keeps_phase = lw_traffic_keeps_phase(traffic);
        channel->n_levels = MAX(channel->n_levels, flow->level + 1);
        flow->source = lw_source_class_choose(traffic, &plan->options);
        flow->clocked = traffic->clocked && flow->source->advance;
        flow->jitter = lw_plan_ticks(plan, traffic->jitter);
        flow->reach = MIN(flow->jitter, lw_plan_ticks(plan, LW_MAX_JITTER_INTERVALS / traffic->rate));
        flow->deadline = isnan(traffic->deadline) ? plan->deadline : lw_plan_ticks(plan, traffic->deadline);
        if (flow->source->plan)
            flow->source->plan(flow, plan->layout.tick);
    }
    for (guint i = 0; i < segment->n_own; i++) {
        LwTick rest = lw_plan_ticks(plan, lw_station_get_rest(segment, &segment->stations[i]));
        for (guint j = 0; j < segment->stations[i].n_traffic && rest > 0; j++)
            plan->flows[channel->first_flow + (segment->stations[i].traffic - segment->traffic) + j].rest =
                rest;
    }
    place_stations(plan, channel);
    merge_sources(plan, channel);
}

static void plan_crossings(const LwPlan *plan, LwFlow *flow)
{
    const LwRoute *route = flow->traffic->route;
    guint from = route->from, level = flow->level % LW_N_PRIORITIES;
    flow->crossings = g_new(LwCrossing, flow->n_hops);
    for (guint i = 0; i < flow->n_hops; i++) {
        LwHop hop = route->hops[i];
        const LwChannelPlan *here = &plan->channels[from], *next = &plan->channels[hop.segment];
        const LwBridge *bridge = next->segment->stations[hop.station].bridge;
        gboolean instant = bridge->delay->kind == LW_DISTRIBUTION_CONSTANT && !(bridge->delay->a > 0);
        gboolean has_header = flow->by_payload && next->segment->header > 0;
        level = (guint)lw_bridge_forward_priority(bridge, (int)level);
        flow->crossings[i] = (LwCrossing){
            .entry = here->positions[bridge->port[bridge->segment[0] != from]],
            .channel = hop.segment,
            .port = next->positions[hop.station],
            .level = level,
            .one_way = lw_segment_has_trait(here->segment, LW_HAS_TOKEN),
            .placed = lw_segment_has_trait(here->segment, LW_HAS_PLACES),
            .delay = instant ? NULL : bridge->delay,
            .longest_plain = has_header ? -1 : lw_traffic_get_room(flow->traffic, next->segment),
        };
        from = hop.segment;
    }
}

static gboolean check_faults(const LwSegment *segment, GError **error)
{
    for (guint i = 0; i < segment->n_faults; i++)
        if (segment->faults[i].kind == LW_FAULT_TOKEN_LOSS && segment->n_stations > 0 &&
            !(segment->idle_cycle > 0))
            return lw_refuse(error,
                             _("The token of “%s” passes infinitely often, as the ring has no latency, so it "
                               "cannot have a probability of loss. Give the ring a length or a latency."),
                             segment->id);
    return TRUE;
}

LwPlan *lw_plan_new(const LwNetwork *network, const LwPlanOptions *options, GError **error)
{
    guint n_flows = 0;
    for (guint i = 0; i < network->n_segments; i++) {
        if (!check_faults(&network->segments[i], error))
            return NULL;
        n_flows += network->segments[i].n_traffic;
    }
    LwPlan *plan = g_new0(LwPlan, 1);
    plan->network = network;
    plan->options = *options;
    if (!options->backlog_limit)
        plan->options.backlog_limit = DEFAULT_BACKLOG_LIMIT;
    plan->layout.tick = lw_network_choose_tick(network);
    plan->deadline = isnan(options->deadline) ? LW_NEVER : lw_plan_ticks(plan, options->deadline);
    plan->flows = g_new0(LwFlow, n_flows);
    plan->channels = g_new0(LwChannelPlan, network->n_segments);
    for (guint i = 0; i < network->n_segments; i++)
        plan_channel(plan, &plan->channels[i], &network->segments[i]);
    plan->shifts_slots = lw_network_shifts_slots(network);
    lw_plan_set_beat(plan);
    lw_plan_lay_out(plan);
    for (LwFlow *flow = plan->flows; flow < plan->flows + n_flows; flow++) {
        flow->detailed = flow->by_payload || flow->jitter > 0 || flow->deadline != plan->deadline ||
                         flow->own_cell != LW_NO_CELL;
        flow->ends_plainly = flow->cell == LW_NO_CELL && flow->own_cell == LW_NO_CELL;
        flow->plain = flow->ends_plainly && !flow->detailed && flow->n_hops == 0 &&
                      flow->traffic->arrivals != LW_ARRIVALS_SATURATED;
        plan_crossings(plan, flow);
    }
    if (options->shadow_needs)
        lw_plan_add_shadows(plan);
    if (options->stepwise)
        lw_plan_prepare_steps(plan);
    return plan;
}

void lw_plan_free(LwPlan *plan)
{
    if (!plan)
        return;
    for (guint i = 0; i < plan->network->n_segments; i++) {
        g_free(plan->channels[i].positions);
        g_free(plan->channels[i].cells);
        g_free(plan->channels[i].places);
        g_free(plan->channels[i].aliases);
    }
    for (guint i = 0; i < plan->n_flows; i++) {
        g_free(plan->flows[i].crossings);
        g_free(plan->flows[i].marks);
        g_free(plan->flows[i].visits);
    }
    g_free(plan->channels);
    g_free(plan->flows);
    g_free(plan->layout.cells);
    g_free(plan->layout.shadow_times);
    g_free(plan);
}

const LwLayout *lw_plan_get_layout(const LwPlan *plan)
{
    return &plan->layout;
}
