/* Fills stations with frames, and follows a simulation event by event, to see whether a channel recovers. */
#include "sim/channel.h"

#include <math.h>

/* The flow of the first traffic that a station or port sends, with the level that it has there; or NULL. */
static const LwFlow *find_flow(const LwChannel *channel, guint station, guint *level)
{
    const LwSegment *segment = channel->plan.segment;
    const LwPlan *plan = channel->sim->plan;
    for (guint i = 0; i < segment->stations[station].n_traffic; i++) {
        const LwFlow *flow = &plan->flows[lw_channel_plan_get_source(&channel->plan, station, i).flow];
        *level = flow->level;
        if (lw_traffic_sends(flow->traffic))
            return flow;
    }
    for (guint i = 0; segment->stations[station].bridge && i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        const LwChannelPlan *home = &plan->channels[forwarded->traffic->route->from];
        *level = (guint)forwarded->priority;
        if (forwarded->port == station && lw_traffic_sends(forwarded->traffic))
            return &plan->flows[home->first_flow + (forwarded->traffic - home->segment->traffic)];
    }
    return NULL;
}

void lw_sim_flood(LwSim *sim, guint segment, guint station, guint depth)
{
    LwChannel *channel = &sim->channels[segment];
    guint position = channel->plan.positions[station], level = 0;
    const LwFlow *flow = find_flow(channel, station, &level);
    if (!flow)
        return;
    const LwHost *host = &channel->hosts[position];
    double room = lw_traffic_get_room(flow->traffic, channel->plan.segment);
    channel->now = sim->state.now;
    for (guint i = host->held; i < MIN(depth, host->buffer); i++) {
        double bits = lw_sampler_draw(&flow->size, &channel->random);
        lw_channel_admit(channel, position, level,
                         (LwFrame){.born = channel->now,
                                   .bits = MIN(bits, room),
                                   .flow = (guint32)(flow - sim->flows),
                                   .hop = flow->n_hops});
    }
    lw_sim_reschedule(sim, channel);
}

int lw_sim_take_event(LwSim *sim)
{
    guint segment = sim->state.contest.winner;
    return lw_sim_run(sim, 1, INFINITY) == LW_HALT_END ? -1 : (int)segment;
}

guint lw_sim_count_on_segment(const LwSim *sim, guint segment)
{
    return sim->channels[segment].n_held;
}

guint lw_sim_count_at_station(const LwSim *sim, guint segment, guint station)
{
    const LwChannel *channel = &sim->channels[segment];
    return channel->hosts[channel->plan.positions[station]].held;
}
