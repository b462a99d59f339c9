/* The sources that wake at times of their own. Each has a timer, which holds the nominal time of its next
 * frame. Its alarm goes off when that frame is queued, so that jitter cannot change the order of its frames.
 */
#include "sim/channel.h"
#include "sim/sources.h"

#include <math.h>

static LwTick draw_release(LwChannel *channel, const LwFlow *flow, const LwSourceTimer *timer)
{
    return timer->nominal + (flow->jitter > 0
                                 ? lw_round_ticks((double)flow->jitter * lw_random_uniform(&channel->random))
                                 : 0);
}

/* The timer starts as far back as jitter reaches, so that the frames which are still to be queued at `now`
 * are there. */
static void set_timer(LwChannel *channel, guint index, LwStationClock clock, LwTick now, double spread)
{
    LwSourceTimer *timer = &channel->timers[index];
    const LwFlow *flow = &channel->sim->flows[timer->source.flow];
    gboolean first = now == 0 && flow->clocked && channel->plan.segment->synchronised;
    flow->source->draw_phase(channel, timer, clock, first ? 0 : flow->reach, spread);
    LwTick release, from = now + (channel->sim->epochs.settling ? flow->rest : 0);
    while ((release = draw_release(channel, flow, timer)) < from)
        flow->source->advance(channel, timer);
    channel->alarms.times[index] = release;
}

void lw_channel_set_timers(LwChannel *channel, LwStationClock shared, LwTick now, double spread, gboolean all)
{
    const LwPlan *plan = channel->sim->plan;
    const LwSegment *segment = channel->plan.segment;
    LwStationClock clock = shared;
    guint owner = G_MAXUINT; /* the position whose clock that is */
    for (guint i = 0; i < channel->n_timers; i++) {
        LwSource source = channel->timers[i].source;
        const LwFlow *flow = &plan->flows[source.flow];
        if (flow->clocked && !segment->synchronised && source.position != owner) {
            owner = source.position;
            guint station = segment->order[owner];
            clock =
                lw_clock_draw(plan, &plan->flows[lw_channel_plan_get_source(&channel->plan, station, 0).flow],
                              segment->stations[station].n_traffic, now, spread, &channel->random);
        }
        if (all || flow->keeps_phase)
            set_timer(channel, i, flow->clocked ? clock : (LwStationClock){.origin = now}, now, spread);
    }
    lw_contest_restart(&channel->alarms);
    lw_channel_update_inbox(channel);
}

LwDueFrame lw_channel_take_alarm(LwChannel *channel)
{
    guint index = channel->alarms.winner;
    LwSourceTimer *timer = &channel->timers[index];
    const LwFlow *flow = &channel->sim->flows[timer->source.flow];
    LwTick nominal = timer->nominal;
    flow->source->advance(channel, timer);
    LwTick release = draw_release(channel, flow, timer);
    lw_contest_move_on(&channel->alarms, MAX(release, channel->now));
    lw_channel_update_inbox(channel);
    return (LwDueFrame){timer->source, nominal};
}
