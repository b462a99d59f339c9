#include "protocols/shared/token.h"

#include "sim/line.h"

#include <math.h>

static gint64 stop_token(LwChannel *channel, LwTick now)
{
    LwRing *ring = channel->state;
    if (ring->state != LW_TOKEN_MOVING || !ring->travels_free)
        return 0;
    if (ring->walk)
        lw_walk_stop(ring->walk, now);
    /* As if every station wanted it. */
    for (guint position = 0; position < channel->plan.n_positions && !ring->walk; position++)
        lw_ring_arrive(channel, position, LW_NO_LEVEL, now);
    return ring->laps * channel->plan.n_positions + lw_ring_count_hops(channel, ring->at, ring->stop) - 1;
}

void *lw_ring_start(LwChannel *channel, gsize size)
{
    const LwSegment *segment = channel->plan.segment;
    const LwRingParameters *parameters = segment->parameters;
    LwRing *ring = channel->state = lw_sim_alloc(channel->sim, size);
    ring->state = LW_TOKEN_LOST;
    ring->wanted = LW_NO_LEVEL;
    ring->latency = channel->plan.places[channel->plan.n_positions];
    ring->service = parameters->visits.service;
    ring->release = parameters->release;
    ring->limit = parameters->visits.limit;
    ring->holding_time = lw_plan_ticks(channel->sim->plan, parameters->visits.holding_time);
    ring->header = lw_round_ticks(segment->overhead * channel->plan.ticks_per_bit);
    for (guint i = 0; i < segment->n_faults; i++)
        ring->counts_passes |= segment->faults[i].kind == LW_FAULT_TOKEN_LOSS;
    ring->walk = lw_walk_new(ring, channel);
    ring->irregular = ring->counts_passes || ring->walk;
    channel->stop_token = stop_token;
    channel->act_at = 0;
    return ring;
}

static guint count_delayed_below(const LwRing *ring, guint position)
{
    guint count = __builtin_popcountll(ring->delayed[position / 64] & (((guint64)1 << position % 64) - 1));
    for (guint word = 0; word < position / 64; word++)
        count += __builtin_popcountll(ring->delayed[word]);
    return count;
}

LwTick lw_ring_sum_delays(const LwRing *ring, guint from, guint to)
{
    guint count =
        count_delayed_below(ring, to) - count_delayed_below(ring, from) + (to > from ? 0 : ring->n_delayed);
    return count * ring->delay;
}

/* The hops that the token can make before the observer wants to see each one. */
static gint64 count_unobserved_hops(const LwRing *ring, const LwChannel *channel)
{
    LwTick from = lw_channel_get_idle_watch(channel);
    if (from == LW_NEVER)
        return LW_ANY_HOPS;
    LwTick lap = ring->latency + ring->n_delayed * ring->delay;
    gint64 laps = (from - ring->left) / lap;
    return CLAMP(laps, 0, G_MAXINT32) * channel->plan.n_positions;
}

static void stop_after(LwRing *ring, LwChannel *channel, gint64 hops)
{
    guint n = channel->plan.n_positions;
    gint64 laps = 0;
    g_assert(n > 0 && ring->latency > 0);
    if (hops > n) {
        /* A station that waits is less than a lap away. */
        if (channel->act_at != LW_NEVER)
            return;
        laps = (hops - 1) / n;
        hops -= laps * n;
        laps = MIN(laps, LW_LONGEST / ring->latency);
    } else if (channel->act_at != LW_NEVER && lw_ring_count_hops(channel, ring->at, ring->stop) <= hops) {
        return;
    }
    ring->stop = ring->at + (guint)hops - (ring->at + hops < n ? 0 : n);
    ring->laps = laps;
    channel->act_at =
        ring->left + laps * ring->latency + lw_ring_distance(ring, channel, ring->at, ring->stop);
}

/* A free token stops at every frame, even one that may not use it, as nobody could tell afterwards which
 * frames were there when it passed. */
static void walk(LwRing *ring, LwChannel *channel, gint64 most_hops)
{
    if (ring->travels_free && ring->wanted > 0) {
        ring->wanted = 0;
        ring->stop = (guint)lw_channel_find_waiting(channel, ring->at, 0);
    }
    if (ring->stop < channel->plan.n_positions)
        most_hops = MIN(most_hops, lw_ring_count_hops(channel, ring->at, ring->stop));
    lw_walk_set_out(ring->walk, lw_walk_may_jump(ring->walk) ? most_hops : 1);
}

void lw_ring_limit_travel(LwRing *ring, LwChannel *channel, gint64 most_hops, int priority)
{
    gint64 unobserved =
        priority >= 0 && channel->sim->observed ? count_unobserved_hops(ring, channel) : LW_ANY_HOPS;
    most_hops = MIN(most_hops, MAX(unobserved, 1));
    ring->travels_free = priority >= 0;
    if (ring->counts_passes && ring->travels_free)
        most_hops = MIN(most_hops, channel->until_check[LW_FAULT_TOKEN_LOSS]);
    if (ring->walk)
        walk(ring, channel, most_hops);
    else if (most_hops != LW_ANY_HOPS)
        stop_after(ring, channel, most_hops);
    if (unobserved == 0)
        lw_channel_observe(channel, LW_MARK_TOKEN, ring->at, priority, ring->left, channel->act_at, NULL);
}

/* It leaves out priorities between stations, and timers that depend on the rotation. */
void lw_ring_line_up(const LwChannel *channel, LwLine *line)
{
    const LwRing *ring = channel->state;
    LwTick now = channel->sim->state.now;
    LwTurns turns = {
        .first = ring->state == LW_TOKEN_SENDING || ring->state == LW_TOKEN_WAITING ? ring->at : ring->stop,
        .limit = ring->service == LW_SERVICE_LIMITED ? ring->limit : G_MAXUINT,
        .holding = ring->service == LW_SERVICE_TIMED ? (double)ring->holding_time : INFINITY,
        .linger = ring->release == LW_RELEASE_AFTER_FRAME ? (double)ring->latency : 0,
    };
    turns.first_limit = ring->state == LW_TOKEN_WAITING ? 0 : turns.limit;
    if (channel->n_held == 0) {
        line->end = 0;
    } else if (ring->state == LW_TOKEN_SENDING) {
        line->end = (double)(ring->frame_start - now);
        if (ring->service == LW_SERVICE_LIMITED)
            turns.first_limit -= ring->sent;
        if (ring->service == LW_SERVICE_GATED)
            turns.first_limit = ring->gates[ring->level];
    } else if (ring->state == LW_TOKEN_MOVING && ring->walk) {
        /* The end of a random hop is not to be known beforehand. */
        const LwTick *end = &channel->plan.places[ring->stop > 0 ? ring->stop : channel->plan.n_positions];
        line->end = (double)(end[0] - end[-1]);
    } else {
        line->end = (double)(channel->act_at - now);
    }
    lw_line_add_turns(line, channel, turns);
}

void lw_ring_redraw(LwChannel *channel, LwTick now)
{
    const LwRing *ring = channel->state;
    if (ring->state == LW_TOKEN_MOVING && ring->walk && channel->act_at > now)
        lw_walk_redraw(ring->walk, now);
}
