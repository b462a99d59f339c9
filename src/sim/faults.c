/* Faults. No number is drawn for each opportunity: the distance to the next fault is geometric, and protocols
 * only count down to the next check. */
#include "sim/engine.h"

#include <math.h>

/* More opportunities than any run has. */
#define FAR ((gint64)1 << 62)

static void plan_check(LwChannel *channel, LwFaultKind kind, gint64 span)
{
    channel->until_check[kind] = channel->check_span[kind] = span;
}

void lw_channel_start_faults(LwChannel *channel)
{
    const LwSegment *segment = channel->plan.segment;
    channel->faults = lw_sim_alloc(channel->sim, segment->n_faults * sizeof *channel->faults);
    for (LwFaultKind kind = 0; kind < LW_N_FAULT_KINDS; kind++) {
        channel->until_pause[kind] = FAR;
        plan_check(channel, kind, FAR);
    }
    for (guint i = 0; i < segment->n_faults; i++) {
        double probability = segment->faults[i].probability;
        channel->faults[i] =
            (LwFaultState){lw_random_trials(&channel->random, probability), probability, NAN, NAN};
        plan_check(channel, segment->faults[i].kind, 1);
    }
}

/* Faults that strike together recover one after the other. */
static void strike(LwChannel *channel, guint index, guint position, LwRecovery *recovery)
{
    const LwFault *fault = &channel->plan.segment->faults[index];
    double given = channel->faults[index].recovery;
    channel->faults[index].recovery = NAN;
    LwSampler time = lw_sampler_new(fault->recovery, 1 / channel->sim->plan->layout.tick);
    LwTick end =
        recovery->end + lw_round_ticks(isnan(given) ? lw_sampler_draw(&time, &channel->random) : given);
    recovery->end = MIN(end, LW_LAST_TICK);
    if (fault->returns == LW_RETURN_RANDOM && !isnan(given))
        recovery->position = (guint)(channel->faults[index].place * channel->plan.n_positions);
    else if (fault->returns == LW_RETURN_RANDOM)
        recovery->position = (guint)lw_random_below(&channel->random, channel->plan.n_positions);
    else
        recovery->position = fault->returns == LW_RETURN_NEXT ? (position + 1) % channel->plan.n_positions
                                                              : channel->plan.positions[fault->station];
}

gboolean lw_channel_check_faults(LwChannel *channel, LwFaultKind kind, guint position, LwTick now,
                                 LwRecovery *recovery)
{
    const LwSegment *segment = channel->plan.segment;
    gint64 passed = channel->check_span[kind], span = FAR;
    gboolean struck = FALSE;
    recovery->end = now;
    for (guint i = 0; i < segment->n_faults; i++) {
        LwFaultState *state = &channel->faults[i];
        if (segment->faults[i].kind != kind)
            continue;
        if ((state->distance -= passed) == 0) {
            struck = TRUE;
            strike(channel, i, position, recovery);
            state->distance = lw_random_trials(&channel->random, state->probability);
        }
        span = MIN(span, state->distance);
    }
    channel->opportunities[kind] += passed;
    if ((channel->until_pause[kind] -= passed) == 0) {
        /* The caller may now change the distances, so the very next opportunity is checked. */
        lw_sim_halt(channel->sim, LW_HALT_OPPORTUNITIES);
        channel->until_pause[kind] = FAR;
        span = 1;
    }
    plan_check(channel, kind, MIN(span, channel->until_pause[kind]));
    if (struck && channel->sim->observed)
        lw_channel_observe(channel, LW_MARK_RECOVERY, position, 0, now, recovery->end, NULL);
    return struck;
}

static LwFaultKind get_kind(const LwSim *sim, LwFaultId fault)
{
    const LwSegment *segment = sim->channels[fault.segment].plan.segment;
    g_assert(fault.index < segment->n_faults);
    return segment->faults[fault.index].kind;
}

static LwFaultState *get_state(const LwSim *sim, LwFaultId fault)
{
    return &sim->channels[fault.segment].faults[fault.index];
}

static gint64 count_since_check(const LwSim *sim, LwFaultId fault)
{
    const LwChannel *channel = &sim->channels[fault.segment];
    return channel->check_span[get_kind(sim, fault)] - channel->until_check[get_kind(sim, fault)];
}

/* Has the fault's next opportunity checked. Returns those since the last check, from which distances count.
 */
static gint64 check_next(LwSim *sim, LwFaultId fault)
{
    LwChannel *channel = &sim->channels[fault.segment];
    LwFaultKind kind = get_kind(sim, fault);
    gint64 uncounted = 0;
    if (kind == LW_FAULT_TOKEN_LOSS && channel->stop_token && channel->until_check[kind] > 1) {
        uncounted = channel->stop_token(channel, sim->state.now);
        lw_sim_reschedule(sim, channel);
    }
    gint64 passed = count_since_check(sim, fault) + uncounted;
    channel->check_span[kind] = passed + 1;
    channel->until_check[kind] = uncounted + 1;
    return passed;
}

void lw_sim_set_fault_probability(LwSim *sim, LwFaultId fault, double probability)
{
    gint64 trials = lw_random_trials(&sim->channels[fault.segment].random, probability);
    *get_state(sim, fault) = (LwFaultState){check_next(sim, fault) + trials, probability, NAN, NAN};
}

void lw_sim_inject_fault(LwSim *sim, LwFaultId fault, gint64 count)
{
    g_assert(count > 0);
    get_state(sim, fault)->distance = check_next(sim, fault) + count;
}

void lw_sim_set_recovery(LwSim *sim, LwFaultId fault, double seconds, double place)
{
    get_state(sim, fault)->recovery = seconds / sim->plan->layout.tick;
    get_state(sim, fault)->place = place;
}

void lw_sim_pause_after(LwSim *sim, LwFaultId fault, gint64 count)
{
    g_assert(count > 0);
    sim->channels[fault.segment].until_pause[get_kind(sim, fault)] = check_next(sim, fault) + count;
}

gint64 lw_sim_get_fault_distance(const LwSim *sim, LwFaultId fault)
{
    return get_state(sim, fault)->distance - count_since_check(sim, fault);
}

gint64 lw_sim_count_opportunities(const LwSim *sim, LwFaultId fault)
{
    return sim->channels[fault.segment].opportunities[get_kind(sim, fault)] + count_since_check(sim, fault);
}
