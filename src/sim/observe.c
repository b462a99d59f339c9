#include "model/ranking.h"
#include "sim/engine.h"

void lw_sim_set_observer(LwSim *sim, const LwObserver *observer)
{
    sim->observer = *observer;
    sim->observed = observer->observe != NULL;
}

static const char *name_frame(const LwChannel *channel, const LwFrame *frame)
{
    const LwRanking *ranking = channel->plan.segment->protocol->ranking;
    const LwTraffic *traffic = channel->sim->flows[frame->flow].traffic;
    if (!ranking)
        return NULL;
    return g_intern_string(traffic->scope ? lw_node_get_title(traffic->node)
                                          : lw_node_get_text(traffic->node, ranking->attribute));
}

void lw_channel_observe(const LwChannel *channel, LwMarkKind kind, guint position, guint level, LwTick start,
                        LwTick end, const LwFrame *frame)
{
    const LwSim *sim = channel->sim;
    double tick = sim->plan->layout.tick;
    LwObservation observation = {
        .mark = {kind, channel->plan.segment->order[position], (int)(level % LW_N_PRIORITIES),
                 (double)start * tick, (double)end * tick, .name = frame ? name_frame(channel, frame) : NULL},
        .segment = channel->index,
    };
    if (frame) {
        observation.queued = (double)frame->queued * tick;
        observation.born = (double)lw_sim_get_birth(sim, frame) * tick;
        observation.bits = frame->bits;
        observation.last_hop = frame->hop == sim->flows[frame->flow].n_hops;
    }
    sim->observer.observe(&observation, sim->observer.data);
}

static void observe_signal(const LwChannel *channel, guint position, LwTick start, LwTick end,
                           const char *name, gboolean answer)
{
    const LwSim *sim = channel->sim;
    double tick = sim->plan->layout.tick;
    LwMark mark = {LW_MARK_CONTROL,
                   channel->plan.segment->order[position],
                   .start = (double)start * tick,
                   (double)end * tick,
                   g_intern_string(name),
                   answer};
    sim->observer.observe(&(LwObservation){mark, .segment = channel->index}, sim->observer.data);
}

void lw_channel_observe_control(const LwChannel *channel, guint position, LwTick start, LwTick end,
                                const char *name)
{
    observe_signal(channel, position, start, end, name, FALSE);
}

void lw_channel_observe_answer(const LwChannel *channel, guint position, LwTick start, LwTick end,
                               const char *name)
{
    observe_signal(channel, position, start, end, name, TRUE);
}

LwTick lw_channel_get_idle_watch(const LwChannel *channel)
{
    const LwSim *sim = channel->sim;
    gboolean watched = sim->observed && sim->observer.tokens && sim->observer.token_segment == channel->index;
    return watched ? lw_plan_ticks(sim->plan, sim->observer.tokens_from) : LW_NEVER;
}
