/* Periodic sources keep their phases, so one run of them shows one of many steady states. This file draws new
 * phases, and cuts a run into epochs that each measure one draw. */
#include "sim/engine.h"

#include <math.h>

/* Gaps with a coefficient of variation c lose their phase in about 1 / (20 c^2) periods: five at this one. */
#define LEAST_GAP_VARIATION 0.1
/* The bound on a busy period grows without limit near full load, where real ones stay far shorter. */
#define HIGHEST_LOAD 0.99
/* A shift of a cycle of slots disturbs its queues by less than a frame. Settling as if from this many keeps
 * the shifts too rare to add to the delay. */
#define SHIFT_BURST 8

gboolean lw_traffic_keeps_phase(const LwTraffic *traffic)
{
    if (traffic->arrivals != LW_ARRIVALS_RENEWAL || !lw_traffic_sends(traffic))
        return FALSE;
    double mean = lw_distribution_moment(traffic->interval, 1);
    /* Gaps from a list keep the phase within their common divisor, however much they vary. */
    return traffic->interval->kind == LW_DISTRIBUTION_CHOICE ||
           lw_distribution_moment(traffic->interval, 2) < (1 + pow(LEAST_GAP_VARIATION, 2)) * mean * mean;
}

/* Of the sources that `counts` is true of. */
static double count_rhythms(const LwSegment *segment, gboolean (*counts)(const LwTraffic *traffic))
{
    double own_phases = 0, clocks = 0;
    for (const LwStation *station = segment->stations; station < segment->stations + segment->n_own;
         station++) {
        gboolean has_clock = FALSE;
        for (guint i = 0; i < station->n_traffic; i++) {
            const LwTraffic *traffic = &station->traffic[i];
            if (!counts(traffic))
                continue;
            has_clock |= traffic->clocked;
            own_phases += !traffic->clocked;
        }
        clocks += has_clock;
    }
    return own_phases + (segment->synchronised ? MIN(clocks, 1) : clocks);
}

double lw_segment_count_rhythms(const LwSegment *segment)
{
    return count_rhythms(segment, lw_traffic_sends);
}

static gboolean is_on_clock(const LwTraffic *traffic)
{
    return traffic->clocked && lw_traffic_sends(traffic);
}

static gboolean is_bridged(const LwSegment *segment)
{
    gboolean bridged = segment->forwarded->len > 0;
    for (guint i = 0; i < segment->n_traffic; i++)
        bridged |= lw_traffic_sends(&segment->traffic[i]) && segment->traffic[i].route->n_hops > 0;
    return bridged;
}

gboolean lw_network_shifts_slots(const LwNetwork *network)
{
    guint slotted = 0, rhythms = 0;
    for (const LwSegment *segment = network->segments; segment < network->segments + network->n_segments;
         segment++) {
        gboolean rhythm = segment->idle_cycle > 0;
        for (guint i = 0; i < segment->n_traffic; i++)
            rhythm |= segment->traffic[i].arrivals == LW_ARRIVALS_SATURATED;
        if (is_bridged(segment)) {
            slotted += segment->owns_slots;
            rhythms += rhythm;
        }
    }
    return slotted > 0 && rhythms > 1;
}

gboolean lw_plan_phases_matter(const LwPlan *plan)
{
    const LwNetwork *network = plan->network;
    double rhythms = 0, synchronised = 0;
    gboolean other_rhythm = !lw_plan_has_short_cycle(plan);
    for (const LwSegment *segment = network->segments; segment < network->segments + network->n_segments;
         segment++) {
        other_rhythm |= segment->idle_cycle > 0;
        for (guint i = 0; i < segment->n_traffic; i++)
            other_rhythm |= segment->traffic[i].arrivals == LW_ARRIVALS_SATURATED;
        rhythms += count_rhythms(segment, lw_traffic_keeps_phase);
        synchronised += segment->synchronised ? count_rhythms(segment, is_on_clock) : 0;
    }
    rhythms -= MAX(synchronised - 1, 0);
    return rhythms > 1 || (rhythms == 1 && other_rhythm) || plan->shifts_slots;
}

/* Jitter lets a source's frames bunch up. */
static double get_burst(const LwSegment *segment, const LwTraffic *traffic)
{
    if (!lw_traffic_keeps_phase(traffic))
        return 0;
    return traffic->n_stations * traffic->batch * (1 + traffic->jitter * traffic->rate) *
           lw_traffic_get_wire_time(traffic, segment).time;
}

double lw_segment_get_periodic_burst(const LwSegment *segment)
{
    double burst = 0;
    for (guint i = 0; i < segment->n_traffic; i++)
        burst += get_burst(segment, &segment->traffic[i]);
    for (guint i = 0; i < segment->forwarded->len; i++)
        burst += get_burst(segment, g_array_index(segment->forwarded, LwForwarded, i).traffic);
    return burst;
}

/* The frames of one batch from a periodic source, after splitting. */
static double count_burst(const LwSegment *segment, const LwTraffic *traffic)
{
    if (!lw_traffic_keeps_phase(traffic))
        return 0;
    LwWireTime wire = lw_traffic_get_wire_time(traffic, segment);
    return get_burst(segment, traffic) / (traffic->n_stations * wire.time) * wire.pieces;
}

/* An overloaded or saturated queue never drains, but it passes a burst on. */
static double get_time_to_drain(double burst, double load)
{
    return 2 * burst / (1 - (load < 1 ? MIN(load, HIGHEST_LOAD) : 0.5));
}

/* Where stations have their own slots, each needs a whole cycle for a frame. */
static double get_slot_drain_time(const LwNetwork *network, guint index, gboolean shifted)
{
    const LwSegment *segment = &network->segments[index];
    g_autofree LwDemand *demands = g_new(LwDemand, segment->n_stations + 1);
    g_autofree double *bursts = g_new0(double, segment->n_stations + 1);
    double longest = 0, cycle = segment->idle_cycle;
    lw_network_get_demand(network, index, demands);
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        bursts[forwarded->port] += forwarded->traffic->n_stations * count_burst(segment, forwarded->traffic);
    }
    for (guint i = 0; i < segment->n_stations; i++) {
        for (guint j = 0; j < segment->stations[i].n_traffic; j++)
            bursts[i] += count_burst(segment, &segment->stations[i].traffic[j]);
        gboolean spaced = lw_station_count_spaced_sources(&segment->stations[i], cycle) > 0;
        double load = spaced ? 0 : demands[i].frames * cycle * (1 - LW_ROUNDING);
        longest = MAX(longest, get_time_to_drain((bursts[i] + (shifted ? SHIFT_BURST : 0)) * cycle, load));
    }
    return longest;
}

static double count_sources(const LwSegment *segment)
{
    double count = 0;
    for (guint i = 0; i < segment->n_traffic; i++)
        count += lw_traffic_sends(&segment->traffic[i]) ? segment->traffic[i].n_stations : 0;
    for (guint i = 0; i < segment->forwarded->len; i++)
        count += g_array_index(segment->forwarded, LwForwarded, i).traffic->n_stations;
    return count;
}

/* The seconds in which a segment works off a frame of each periodic source under the old phases, and another
 * under the new ones. */
static double get_drain_time(const LwNetwork *network, guint index)
{
    const LwSegment *segment = &network->segments[index];
    LwDemand demand = lw_network_get_demand(network, index, NULL);
    double time = segment->owns_slots
                      ? get_slot_drain_time(network, index, FALSE)
                      : get_time_to_drain(lw_segment_get_periodic_burst(segment), demand.busy);
    if (segment->settling_frames > 0 && lw_segment_get_periodic_burst(segment) > 0)
        time += segment->settling_frames * count_sources(segment) / demand.frames;
    return time + segment->idle_cycle + segment->length * segment->propagation;
}

double lw_station_get_rest(const LwSegment *segment, const LwStation *station)
{
    double frames = 0, burst = 0;
    if (!segment->owns_slots)
        return 0;
    for (const LwFault *fault = segment->faults; fault < segment->faults + segment->n_faults; fault++)
        if (fault->probability > 0)
            return 0;
    guint n_spaced = lw_station_count_spaced_sources(station, segment->idle_cycle);
    if (n_spaced > 0)
        return (n_spaced + 1) * segment->idle_cycle;
    for (const LwTraffic *traffic = station->traffic; traffic < station->traffic + station->n_traffic;
         traffic++) {
        if (!lw_traffic_sends(traffic))
            continue;
        if (!lw_traffic_keeps_phase(traffic) || traffic->interval->kind != LW_DISTRIBUTION_CONSTANT ||
            traffic->batch > 1 || traffic->jitter > 0)
            return 0;
        double pieces = count_burst(segment, traffic);
        if (pieces > 1 + LW_ROUNDING && traffic->size->kind != LW_DISTRIBUTION_CONSTANT)
            return 0;
        burst += pieces;
        frames += pieces * traffic->rate;
    }
    return fabs(frames * segment->idle_cycle - 1) <= LW_ROUNDING ? (burst + 1) * segment->idle_cycle : 0;
}

double lw_plan_get_settling_time(const LwPlan *plan)
{
    const LwNetwork *network = plan->network;
    g_autofree double *drain_times = g_new(double, network->n_segments + 1);
    double longest = 0, sources = 0, frame_rate = 0;
    gboolean has_token = FALSE;
    for (guint i = 0; i < network->n_segments; i++) {
        const LwSegment *segment = &network->segments[i];
        has_token |= lw_segment_has_trait(segment, LW_HAS_TOKEN);
        drain_times[i] = get_drain_time(network, i);
        for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
             traffic++) {
            double most = 1 / lw_traffic_get_wire_time(traffic, segment).time;
            frame_rate += traffic->n_stations ? MIN(traffic->n_stations * traffic->rate, most) : 0;
        }
    }
    for (const LwFlow *flow = plan->flows; flow < plan->flows + plan->n_flows; flow++) {
        if (!flow->keeps_phase)
            continue;
        const LwRoute *route = flow->traffic->route;
        double time = drain_times[route->from] + flow->traffic->jitter;
        for (const LwHop *hop = route->hops; hop < route->hops + route->n_hops; hop++) {
            const LwBridge *bridge = network->segments[hop->segment].stations[hop->station].bridge;
            time += drain_times[hop->segment] + 2 * lw_distribution_moment(bridge->delay, 1);
        }
        longest = MAX(longest, time);
        sources += flow->traffic->n_stations;
    }
    for (guint i = 0; i < network->n_segments && plan->shifts_slots; i++)
        if (network->segments[i].owns_slots)
            longest = MAX(longest, get_slot_drain_time(network, i, TRUE));
    if (sources == 0 && !plan->shifts_slots)
        return 0;
    /* An idle token's passes are counted when it stops, so the pause before the first frame that is measured
     * must have begun under the new phases too. */
    double pause = has_token ? sources / frame_rate : 0;
    /* New phases cost about as much as a frame for each source and each cell. */
    return MAX(longest + pause, MAX(sources, plan->layout.n_cells) / frame_rate);
}

void lw_sim_redraw_phases(LwSim *sim, double time, double spread)
{
    LwTick now = MAX(sim->state.now, (LwTick)MIN(time / sim->plan->layout.tick, (double)LW_LAST_TICK));
    const LwPlan *plan = sim->plan;
    spread /= plan->layout.tick;
    LwStationClock shared = {0};
    if (plan->beat_ticks > 0)
        shared = lw_clock_draw(plan, plan->flows, plan->n_flows, now, spread, &sim->channels[0].random);
    for (LwChannel *channel = sim->channels; channel < sim->channels + sim->n_channels; channel++) {
        lw_channel_set_timers(channel, shared, now, spread, FALSE);
        if (plan->shifts_slots && channel->mac->shift && channel->plan.segment->classes)
            channel->mac->shift(channel, sim->state.now);
        lw_sim_reschedule(sim, channel);
    }
}

/* Square roots keep one long outage from deciding the correlation. */
static void note_backlog(LwSim *sim, guint index, double held)
{
    if (sim->epochs.settling)
        lw_pairs_add(&sim->measured.backlogs[index], sim->epochs.backlogs[index], sqrt(held));
    else
        sim->epochs.backlogs[index] = sqrt(held);
}

/* Epochs of a fixed length could keep step with a cycle of slots, and so measure some slots more often than
 * others. */
static LwTick draw_shift(LwSim *sim)
{
    LwTick shift = 0;
    for (LwChannel *channel = sim->channels; channel < sim->channels + sim->n_channels; channel++) {
        double cycle = channel->plan.segment->idle_cycle;
        if (cycle > 0 && !lw_segment_has_trait(channel->plan.segment, LW_HAS_TOKEN))
            shift += lw_plan_ticks(sim->plan, cycle * lw_random_uniform(&channel->random));
    }
    return MIN(shift, LW_LONGEST);
}

void lw_sim_turn_epoch(LwSim *sim)
{
    const LwLayout *layout = &sim->plan->layout;
    lw_sim_flush_log(sim);
    sim->state.now = sim->epochs.turn_at;
    sim->epochs.previewing = sim->epochs.settling && !sim->epochs.previewing;
    if (sim->epochs.previewing) {
        sim->epochs.turn_at += sim->epochs.half;
        return;
    }
    lw_sim_take_stock(sim);
    for (guint i = 0; i < layout->n_cells; i++)
        note_backlog(sim, i, sim->measured.stock[i].held);
    for (guint i = 0; i < sim->n_channels; i++)
        note_backlog(sim, layout->n_cells + i, sim->channels[i].n_held);

    sim->epochs.settling = !sim->epochs.settling;
    sim->epochs.turn_at += sim->epochs.settling ? sim->epochs.half + draw_shift(sim) : sim->epochs.window;
    sim->tally.sums = sim->epochs.settling ? sim->epochs.unmeasured_sums : sim->measured.sums;
    sim->tally.token_passes =
        sim->epochs.settling ? sim->epochs.unmeasured_passes : sim->measured.token_passes;
    if (sim->epochs.settling)
        lw_sim_redraw_phases(sim, 0, INFINITY);
}

void lw_sim_set_epochs(LwSim *sim, double settling_time, double window)
{
    guint n_cells = sim->plan->layout.n_cells;
    if (!sim->epochs.backlogs) {
        sim->epochs.backlogs = lw_alloc_lines((n_cells + sim->n_channels) * sizeof(double));
        sim->epochs.unmeasured_sums = lw_alloc_lines(sim->plan->layout.n_all_cells * sizeof(LwSums));
        sim->epochs.unmeasured_passes = lw_alloc_lines(sim->n_channels * sizeof(double));
        sim->measured.backlogs = lw_alloc_lines((n_cells + sim->n_channels) * sizeof(LwPairs));
        sim->measured.previews = lw_alloc_lines(sim->n_channels * sizeof(LwPreview));
    }
    sim->epochs.window = MAX(lw_plan_ticks(sim->plan, window), 1);
    sim->epochs.half = MAX(lw_plan_ticks(sim->plan, settling_time / 2), 1);
    sim->epochs.turn_at = sim->state.now + (sim->epochs.settling ? 2 * sim->epochs.half : 0);
}
