/* The plain token ring: a polling system. Priorities act only within a station. */
#include "base/i18n.h"
#include "protocols/shared/token.h"

static void start(LwChannel *channel)
{
    lw_ring_start(channel, sizeof(LwRing));
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    LwRing *ring = channel->state;
    if (ring->state != LW_TOKEN_SENDING) {
        lw_ring_reach(ring, channel);
        lw_ring_begin_visit(ring, channel, now);
    } else if (!lw_ring_end_frame(ring, channel, now)) {
        return;
    }
    if (!lw_ring_send_next(ring, channel, G_MAXUINT32, now))
        lw_ring_pass(ring, channel, lw_ring_get_release(ring, now), 0, LW_ANY_HOPS);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, lw_ring_arrive, act);
}

static void describe(LwSurvey *survey)
{
    lw_ring_describe(survey, TRUE);
}

const LwProtocol lw_token_ring = {
    .name = "token-ring",
    .label = N_("Token ring"),
    LW_PLAIN_RING,
    .traits = LW_RING_TRAITS,
    .mac = &(const LwMacClass){start, .run = run, LW_RING_MAC},
    .formulas = &(const LwFormulas){.describe = describe, .get_need = lw_ring_get_need},
};
