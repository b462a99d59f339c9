/* IEEE 802.5: a token with a priority, reservations, and stations that stack the priority they raised.
 *
 * Reservations need no events. Only the holder's frames leave, so when a header or a token arrives it can be
 * worked out which frames were already waiting as it passed each station. */
#include "base/i18n.h"
#include "protocols/shared/token.h"

typedef struct {
    guint position;
    guint priority; /* the one to go back to */
} Stacked;

typedef struct {
    LwRing ring;
    guint priority, reservation; /* of the token */
    /* The stations' stacks as one: the top entry is always that of the token's present priority. */
    Stacked stack[LW_N_PRIORITIES];
    guint depth;
    /* For early release: the starts of this visit's frames, from the last whose header has come back. */
    LwVector *starts;
    gsize first_start;
} Ring;

static void start(LwChannel *channel)
{
    Ring *self = lw_ring_start(channel, sizeof *self);
    self->starts = lw_sim_new_vector(channel->sim, sizeof(LwTick));
}

static gboolean was_waiting(const LwChannel *channel, guint position, guint level, LwTick time)
{
    return lw_channel_queue(channel, position, level)->length > 0 &&
           lw_channel_head(channel, position, level)->queued <= time;
}

/* The reservation, starting from `least`, that something which left `from` at `time` has collected by the
 * time it reaches `to`. */
static guint collect(const LwRing *ring, const LwChannel *channel, guint from, LwTick time, guint to,
                     guint least)
{
    guint limit = lw_ring_count_hops(channel, from, to);
    for (guint level = channel->plan.n_levels - 1; level > least; level--) {
        guint passed = 0;
        for (int position = (int)from; (position = lw_channel_find_waiting(channel, position, level)) >= 0;) {
            guint hops = lw_ring_count_hops(channel, from, position);
            if (hops <= passed || hops >= limit)
                break;
            if (was_waiting(channel, position, level, time + lw_ring_distance(ring, channel, from, position)))
                return level;
            passed = hops;
        }
    }
    return least;
}

static guint with_own(const LwChannel *channel, guint position, guint reservation)
{
    int best = lw_levels_best(channel->hosts[position].levels);
    return (guint)MAX(best, (int)reservation);
}

static gboolean is_stacker(const Ring *self)
{
    return self->depth > 0 && self->stack[self->depth - 1].position == self->ring.at;
}

LW_INLINE void pass(Ring *self, LwChannel *channel, LwTick now)
{
    gint64 to_stacker =
        self->depth ? lw_ring_count_hops(channel, self->ring.at, self->stack[self->depth - 1].position)
                    : LW_ANY_HOPS;
    lw_ring_pass(&self->ring, channel, now, self->priority, to_stacker);
}

/* Forgets the frames before the last whose header is back. Says whether any is back. */
static gboolean skip_to_returned(Ring *self, LwTick now)
{
    LwTick *starts = self->starts->data, latest = now - self->ring.latency - self->ring.header;
    while (self->first_start + 1 < self->starts->length && starts[self->first_start + 1] <= latest)
        self->first_start++;
    if (2 * self->first_start > self->starts->length) {
        self->starts->length -= self->first_start;
        memmove(starts, starts + self->first_start, self->starts->length * sizeof *starts);
        self->first_start = 0;
    }
    return starts[self->first_start] <= latest;
}

static guint read_header(Ring *self, const LwChannel *channel, LwTick now)
{
    const LwRing *ring = &self->ring;
    LwTick sent = ring->frame_start;
    if (ring->release == LW_RELEASE_EARLY) {
        if (!skip_to_returned(self, now))
            return 0;
        sent = ((const LwTick *)self->starts->data)[self->first_start];
    }
    return collect(ring, channel, ring->at, sent, ring->at, 0);
}

LW_INLINE void release(Ring *self, LwChannel *channel, LwTick now)
{
    self->reservation =
        channel->plan.n_levels > 1 ? with_own(channel, self->ring.at, read_header(self, channel, now)) : 0;
    if (self->reservation > self->priority) {
        if (!is_stacker(self))
            self->stack[self->depth++] = (Stacked){self->ring.at, self->priority};
        self->priority = self->reservation;
        self->reservation = 0;
    }
    pass(self, channel, now);
}

/* The token has stopped at a station that cannot use it. */
static void repeat_or_lower(Ring *self, LwChannel *channel, guint from, LwTick now)
{
    const LwRing *ring = &self->ring;
    /* With random hops it has passed no frame. */
    if (self->depth > 0 && !ring->walk)
        self->reservation = collect(ring, channel, from, ring->left, ring->at, self->reservation);
    if (self->depth > 0)
        self->reservation = with_own(channel, ring->at, self->reservation);
    if (is_stacker(self) && self->reservation > self->stack[self->depth - 1].priority) {
        self->priority = self->reservation;
        self->reservation = 0;
    } else if (is_stacker(self)) {
        self->priority = self->stack[--self->depth].priority;
    }
    pass(self, channel, now);
}

LW_INLINE gboolean send_next(Ring *self, LwChannel *channel, LwTick now)
{
    if (!lw_ring_send_next(&self->ring, channel, G_MAXUINT32 << self->priority, now))
        return FALSE;
    if (self->ring.release == LW_RELEASE_EARLY) {
        *(LwTick *)lw_vector_add(self->starts) = now;
        skip_to_returned(self, now);
    }
    return TRUE;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Ring *self = channel->state;
    LwRing *ring = &self->ring;
    if (ring->state == LW_TOKEN_SENDING) {
        if (!lw_ring_end_frame(ring, channel, now) || send_next(self, channel, now))
            return;
        ring->state = LW_TOKEN_WAITING;
        channel->act_at = lw_ring_get_release(ring, now);
        if (channel->act_at == now)
            release(self, channel, now);
    } else if (ring->state == LW_TOKEN_WAITING) {
        release(self, channel, now);
    } else {
        guint from = ring->at;
        if (ring->state == LW_TOKEN_LOST)
            self->priority = self->reservation = self->depth = 0;
        lw_ring_reach(ring, channel);
        lw_ring_begin_visit(ring, channel, now);
        self->starts->length = self->first_start = 0;
        if (!send_next(self, channel, now))
            repeat_or_lower(self, channel, from, now);
    }
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, lw_ring_arrive, act);
}

static void describe(LwSurvey *survey)
{
    /* Even a single class above 0 raises and lowers the token's priority. */
    lw_ring_describe(survey, survey->classes <= 1);
}

const LwProtocol lw_ieee_802_5 = {
    .name = "ieee-802.5",
    .label = N_("IEEE 802.5"),
    LW_PLAIN_RING,
    .traits = LW_RING_TRAITS,
    /* The header is two addresses of 6 B, a check sum of 4 B, and the frame's control and status. */
    .standard = LW_STANDARD("overhead", "24 bit", "max-frame", "4550 B", "service", "timed", "release",
                            "after-header", "ring-latency", "24 bit", "header", "18 B"),
    .mac = &(const LwMacClass){.start = start, .run = run, LW_RING_MAC},
    .formulas = &(const LwFormulas){.describe = describe, .get_need = lw_ring_get_need},
};
