/* What the ring protocols share in the simulator: the token's travel, the service disciplines and the release
 * rules.
 *
 * The token does not hop from station to station. It is sent straight to the first station that wants it, and
 * an arrival on the way diverts it. A protocol must do the right thing wherever the token stops, as it also
 * stops for faults and for observers. Random hops are left to walk.c. */
#pragma once

#include "protocols/shared/ring.h"
#include "protocols/shared/walk.h"
#include "sim/channel.h"

#define LW_NO_LEVEL LW_N_LEVELS
#define LW_ANY_HOPS G_MAXINT64

typedef enum {
    LW_TOKEN_MOVING,
    LW_TOKEN_LOST,    /* a new one appears at `stop` */
    LW_TOKEN_SENDING, /* its holder sends a frame */
    LW_TOKEN_WAITING, /* its holder waits to release it */
} LwTokenState;

/* The first member of each ring protocol's state. */
struct LwRing {
    LwTokenState state;
    guint at;     /* the position that holds the token, or that it left */
    LwTick left;  /* when it left */
    guint stop;   /* the position that it is heading for */
    guint wanted; /* an arrival of this level or above diverts it */
    gint64 laps;  /* whole ones before it gets there */
    LwTick latency;

    /* The visit. */
    LwTick seized, frame_start, frame_end;
    guint level; /* of the frame being sent */
    guint sent;
    guint32 gates_open; /* a bit for each level that has frames inside the gate */
    guint32 gates[LW_N_LEVELS];

    LwService service;
    LwRelease release;
    guint limit;
    LwTick holding_time, header;
    gboolean irregular;     /* travel needs lw_ring_limit_travel() */
    gboolean counts_passes; /* it has a fault that strikes at token passes */
    gboolean travels_free;  /* on such a ring: its journey is not that of a busy token */
    LwWalk *walk;           /* if any hop is random */

    /* The positions that hold the token back, and for how long. */
    guint64 *delayed;
    guint n_delayed;
    LwTick delay;
};

/* Makes a protocol state of `size` bytes. The token appears at the first station at time 0. */
void *lw_ring_start(LwChannel *channel, gsize size);
/* Shortens the journey just planned to `most_hops`, and further for faults, observers and random hops. */
void lw_ring_limit_travel(LwRing *ring, LwChannel *channel, gint64 most_hops, int priority);
LwTick lw_ring_sum_delays(const LwRing *ring, guint from, guint to);

void lw_ring_line_up(const LwChannel *channel, LwLine *line);
void lw_ring_redraw(LwChannel *channel, LwTick now);

/* The members of an LwMacClass that all rings share. */
#define LW_RING_MAC .arrive = lw_ring_arrive, .line_up = lw_ring_line_up, .redraw = lw_ring_redraw

/* From 1 to the number of stations. */
LW_INLINE guint lw_ring_count_hops(const LwChannel *channel, guint from, guint to)
{
    return to - from + (channel->plan.n_positions & -(guint)(to <= from));
}

/* Downstream; a whole lap from a position to itself. */
LW_INLINE LwTick lw_ring_distance(const LwRing *ring, const LwChannel *channel, guint from, guint to)
{
    LwTick distance =
        channel->plan.places[to] - channel->plan.places[from] + (ring->latency & -(LwTick)(to <= from));
    return G_UNLIKELY(ring->n_delayed) ? distance + lw_ring_sum_delays(ring, from, to) : distance;
}

/* The laps after which a token that first passes at `time` is no earlier than `now`. */
LW_INLINE gint64 lw_ring_count_laps(LwTick time, LwTick now, LwTick lap)
{
    return time < now ? (now - time - 1) / lap + 1 : 0;
}

LW_INLINE void lw_ring_arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    LwRing *ring = channel->state;
    if (level < ring->wanted)
        return;
    if (G_UNLIKELY(ring->walk)) {
        lw_walk_divert(ring->walk, position, now);
        return;
    }
    LwTick time = ring->left + lw_ring_distance(ring, channel, ring->at, position);
    LwTick lap = ring->latency + ring->n_delayed * ring->delay;
    gint64 laps = lw_ring_count_laps(time, now, lap);
    time += laps * lap;
    if (time < channel->act_at || (time == channel->act_at && position < ring->stop)) {
        channel->act_at = time;
        ring->stop = position;
        ring->laps = laps;
    }
}

/* Sends the token from its holder at `time` towards the first frame of `level` or above, for at most
 * `most_hops`. `priority` is that of a free token, or -1 for a busy one. */
LW_INLINE void lw_ring_travel(LwRing *ring, LwChannel *channel, LwTick time, guint level, gint64 most_hops,
                              int priority)
{
    int stop = channel->n_held && level < channel->plan.n_levels
                   ? lw_channel_find_waiting(channel, ring->at, level)
                   : -1;
    ring->state = LW_TOKEN_MOVING;
    ring->left = time;
    ring->wanted = level;
    ring->stop = (guint)stop;
    ring->laps = 0;
    channel->act_at = stop < 0 ? LW_NEVER : time + lw_ring_distance(ring, channel, ring->at, stop);
    if (G_UNLIKELY(ring->irregular | channel->sim->observed) || most_hops != LW_ANY_HOPS)
        lw_ring_limit_travel(ring, channel, most_hops, priority);
}

/* Counts an opportunity for a fault. If one strikes, the token is gone until the recovery ends. */
LW_INLINE gboolean lw_ring_fails(LwRing *ring, LwChannel *channel, LwFaultKind kind, LwTick time)
{
    LwRecovery recovery;
    if (!lw_channel_fails(channel, kind, ring->at, time, &recovery))
        return FALSE;
    ring->state = LW_TOKEN_LOST;
    ring->wanted = LW_NO_LEVEL;
    ring->stop = recovery.position;
    channel->act_at = recovery.end;
    return TRUE;
}

/* Passes on the free token, which stops only for frames of its priority or above. */
LW_INLINE void lw_ring_pass(LwRing *ring, LwChannel *channel, LwTick time, guint priority, gint64 most_hops)
{
    /* A lost token is missed when it is due at the next station. */
    const LwTick *here = &channel->plan.places[ring->at];
    if (!ring->counts_passes || !lw_ring_fails(ring, channel, LW_FAULT_TOKEN_LOSS, time + here[1] - here[0]))
        lw_ring_travel(ring, channel, time, priority, most_hops, (int)priority);
}

/* The free token, or a new one, has reached its stop. Returns the hops that it made. */
LW_INLINE double lw_ring_reach(LwRing *ring, LwChannel *channel)
{
    double hops = 0;
    if (G_LIKELY(ring->state == LW_TOKEN_MOVING)) {
        guint part = lw_ring_count_hops(channel, ring->at, ring->stop);
        hops = part;
        if (ring->laps)
            hops += (double)ring->laps * channel->plan.n_positions;
        channel->sim->tally.token_passes[channel->index] += hops;
        if (ring->counts_passes)
            channel->until_check[LW_FAULT_TOKEN_LOSS] -= ring->laps * channel->plan.n_positions + part - 1;
    }
    ring->at = ring->stop;
    ring->wanted = LW_NO_LEVEL;
    return hops;
}

LW_INLINE void lw_ring_begin_visit(LwRing *ring, const LwChannel *channel, LwTick now)
{
    ring->seized = now;
    ring->sent = 0;
    if (ring->service == LW_SERVICE_GATED) {
        ring->gates_open = channel->hosts[ring->at].levels;
        for (guint level = 0; level < channel->plan.n_levels; level++)
            ring->gates[level] = lw_channel_queue(channel, ring->at, level)->length;
    }
}

/* The holder's queues, among the `allowed` levels, that have a frame for this visit. */
LW_INLINE guint32 lw_ring_get_ready(const LwRing *ring, const LwChannel *channel, guint32 allowed)
{
    guint32 levels = channel->hosts[ring->at].levels & allowed;
    return ring->service == LW_SERVICE_GATED ? levels & ring->gates_open : levels;
}

/* Which of the holder's queues, among the `allowed` levels, its service lets it send from next; or -1. */
LW_INLINE int lw_ring_choose(const LwRing *ring, const LwChannel *channel, guint32 allowed, LwTick now)
{
    guint32 levels = lw_ring_get_ready(ring, channel, allowed);
    if (!levels || (ring->service == LW_SERVICE_LIMITED && ring->sent >= ring->limit))
        return -1;
    /* Most rings have one class, and a guess at that saves waiting for the count. */
    int level = G_LIKELY(levels == 1) ? 0 : lw_levels_best(levels);
    gboolean overruns =
        ring->service == LW_SERVICE_TIMED && ring->sent > 0 &&
        now + lw_channel_head(channel, ring->at, level)->duration - ring->seized > ring->holding_time;
    return overruns ? -1 : level;
}

LW_INLINE void lw_ring_send(LwRing *ring, LwChannel *channel, guint level, LwTick now)
{
    ring->state = LW_TOKEN_SENDING;
    ring->level = level;
    ring->frame_start = now;
    channel->act_at = ring->frame_end = now + lw_channel_head(channel, ring->at, level)->duration;
}

/* The frame has been sent. Returns FALSE if a breakdown follows it. */
LW_INLINE gboolean lw_ring_end_frame(LwRing *ring, LwChannel *channel, LwTick now)
{
    ring->sent++;
    if (ring->service == LW_SERVICE_GATED) {
        /* A saturated source stands for an endless backlog, all of which is inside the gate. */
        if (lw_channel_head(channel, ring->at, ring->level)->refills)
            ring->gates[ring->level] = G_MAXUINT32;
        else if (--ring->gates[ring->level] == 0)
            ring->gates_open &= ~(1U << ring->level);
    }
    lw_channel_deliver(channel, ring->at, ring->level, ring->frame_start);
    return !lw_ring_fails(ring, channel, LW_FAULT_BREAKDOWN, now);
}

/* When the token may leave, the visit having ended `now`. */
LW_INLINE LwTick lw_ring_get_release(const LwRing *ring, LwTick now)
{
    if (ring->release == LW_RELEASE_EARLY || ring->sent == 0)
        return now;
    LwTick sent =
        ring->release == LW_RELEASE_AFTER_FRAME ? ring->frame_end : ring->frame_start + ring->header;
    return MAX(now, sent + ring->latency);
}

/* Sends the holder's next frame if it may, and says whether it did. */
LW_INLINE gboolean lw_ring_send_next(LwRing *ring, LwChannel *channel, guint32 allowed, LwTick now)
{
    int level = lw_ring_choose(ring, channel, allowed, now);
    if (level >= 0)
        lw_ring_send(ring, channel, level, now);
    return level >= 0;
}
