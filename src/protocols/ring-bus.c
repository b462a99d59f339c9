/* Ring/Bus. With several classes, a busy token goes round ahead of every frame, and a station with a more
 * urgent frame takes it over. With one class it is a plain token ring. */
#include "base/i18n.h"
#include "protocols/shared/token.h"

typedef struct {
    LwRing ring;
    gboolean prioritised;
    gboolean busy; /* the moving token is that of the sender's frame */
    guint sender;
} Ring;

static void start(LwChannel *channel)
{
    Ring *self = lw_ring_start(channel, sizeof *self);
    int n_classes = __builtin_popcount(channel->plan.segment->classes);
    self->prioritised = n_classes > 1;
    self->ring.delayed = lw_sim_alloc(channel->sim, channel->n_words * sizeof *self->ring.delayed);
    self->ring.delay = lw_round_ticks((7 + n_classes) * channel->plan.ticks_per_bit);
}

static void set_delayed(LwRing *ring, guint position, gboolean delayed)
{
    guint64 *word = &ring->delayed[position / 64], bit = (guint64)1 << position % 64;
    ring->n_delayed += delayed - !!(*word & bit);
    *word = delayed ? *word | bit : *word & ~bit;
}

static void carry_on(Ring *self, LwChannel *channel, LwTick now)
{
    LwRing *ring = &self->ring;
    self->busy = TRUE;
    lw_ring_travel(ring, channel, now, ring->level + 1, lw_ring_count_hops(channel, ring->at, self->sender),
                   -1);
}

LW_INLINE void serve(Ring *self, LwChannel *channel, LwTick now)
{
    LwRing *ring = &self->ring;
    if (!lw_ring_send_next(ring, channel, G_MAXUINT32, now)) {
        lw_ring_pass(ring, channel, lw_ring_get_release(ring, now), 0, LW_ANY_HOPS);
    } else if (self->prioritised) {
        self->sender = ring->at;
        carry_on(self, channel, now);
    }
}

static void take_over(Ring *self, LwChannel *channel, LwTick now)
{
    LwRing *ring = &self->ring;
    LwTick learns = now + lw_ring_distance(ring, channel, ring->at, self->sender);
    lw_channel_abort(channel, self->sender, ring->level, ring->frame_start, MIN(learns, ring->frame_end),
                     FALSE);
    set_delayed(ring, self->sender, TRUE);
    channel->sim->tally.token_passes[channel->index] += lw_ring_count_hops(channel, self->sender, ring->at);
    lw_ring_begin_visit(ring, channel, now);
    serve(self, channel, now);
}

static void reach_busy(Ring *self, LwChannel *channel, LwTick now)
{
    LwRing *ring = &self->ring;
    ring->at = ring->stop;
    ring->wanted = LW_NO_LEVEL;
    self->busy = FALSE;
    if (ring->at == self->sender) {
        ring->state = LW_TOKEN_SENDING;
        channel->act_at = MAX(ring->frame_end, now);
    } else if (lw_levels_best(channel->hosts[ring->at].levels) > (int)ring->level) {
        take_over(self, channel, now);
    } else {
        carry_on(self, channel, now);
    }
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Ring *self = channel->state;
    LwRing *ring = &self->ring;
    if (self->busy) {
        reach_busy(self, channel, now);
        return;
    }
    if (ring->state != LW_TOKEN_SENDING) {
        lw_ring_reach(ring, channel);
        lw_ring_begin_visit(ring, channel, now);
    } else {
        if (ring->n_delayed)
            set_delayed(ring, ring->at, FALSE);
        if (!lw_ring_end_frame(ring, channel, now))
            return;
    }
    serve(self, channel, now);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, lw_ring_arrive, act);
}

static LwTraits rule_out(const LwSegment *segment, gboolean shared, int priority)
{
    gboolean outranked = segment->classes >> priority > 1;
    return shared && outranked ? 0 : LW_PRE_EMPTS;
}

static void describe(LwSurvey *survey)
{
    lw_ring_describe(survey, __builtin_popcount(survey->segment->classes) <= 1);
}

const LwProtocol lw_ring_bus = {
    .name = "ring-bus",
    .label = N_("Ring/Bus"),
    LW_PLAIN_RING,
    .traits = LW_RING_TRAITS | LW_PRE_EMPTS,
    .standard = LW_STANDARD("station-latency", "0", "ring-latency", "1 bit"),
    .rule_out = rule_out,
    .mac = &(const LwMacClass){start, .run = run, LW_RING_MAC},
    .formulas = &(const LwFormulas){.describe = describe, .get_need = lw_ring_get_need},
};
