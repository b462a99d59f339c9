#include "sim/sources.h"

#include "sim/channel.h"

#include <math.h>

/* Poisson sources need nothing of their own: see lw_channel_take_arrival(). */
static const LwSourceClass poisson = {.merged = TRUE};

/* A renewal source draws each gap from its traffic's law, which is scaled to its rate. A Poisson source with
 * jitter is one too. */
static void plan_renewal(LwFlow *flow, double tick)
{
    static const LwDistribution exponential = {.kind = LW_DISTRIBUTION_EXPONENTIAL, .a = 1};
    const LwTraffic *traffic = flow->traffic;
    const LwDistribution *law = traffic->interval ? traffic->interval : &exponential;
    flow->interval = lw_sampler_new(law, 1 / (traffic->rate * lw_distribution_moment(law, 1) * tick));
}

/* Other sources soon forget their start, and the rest of a heavy-tailed gap could outlast the run. */
static void draw_first_gap(LwChannel *channel, LwSourceTimer *timer, LwStationClock clock, LwTick back,
                           double spread)
{
    const LwFlow *flow = &channel->sim->flows[timer->source.flow];
    double gap = flow->keeps_phase ? lw_sampler_draw_by_length(&flow->interval, &channel->random)
                                   : lw_sampler_draw(&flow->interval, &channel->random);
    gap *= lw_random_uniform(&channel->random);
    timer->nominal =
        clock.origin + (isinf(spread) ? lw_round_ticks(gap) - back : lw_round_ticks(fmod(gap, spread)));
}

static void add_gap(LwChannel *channel, LwSourceTimer *timer)
{
    const LwFlow *flow = &channel->sim->flows[timer->source.flow];
    timer->previous = timer->nominal;
    timer->nominal += lw_round_ticks(lw_sampler_draw(&flow->interval, &channel->random));
}

static const LwSourceClass renewal = {.plan = plan_renewal, .draw_phase = draw_first_gap, .advance = add_gap};

/* A clocked source takes its phase from a clock that it may share. */
static void add_period(LwChannel *channel, LwSourceTimer *timer)
{
    timer->beats += channel->sim->flows[timer->source.flow].period;
    timer->nominal = timer->origin + lw_plan_beats_to_ticks(channel->sim->plan, timer->beats);
}

static void read_clock(LwChannel *channel, LwSourceTimer *timer, LwStationClock clock, LwTick back,
                       double spread)
{
    const LwFlow *flow = &channel->sim->flows[timer->source.flow];
    double period = (double)lw_plan_beats_to_ticks(channel->sim->plan, flow->period);
    timer->origin = clock.origin;
    timer->beats =
        lw_clock_count_beats(clock, flow) - (1 + (gint64)ceil((double)back / period)) * flow->period;
    add_period(channel, timer);
}

static const LwSourceClass clocked = {.draw_phase = read_clock, .advance = add_period};

/* A saturated source has one frame at a time, and makes the next when that leaves. */
static LwFrame make_saturating_frame(LwChannel *channel, guint32 flow)
{
    double bits = lw_sampler_draw(&channel->sim->flows[flow].size, &channel->random);
    return (LwFrame){.born = channel->now, .bits = bits, .flow = flow, .refills = TRUE};
}

void lw_channel_refill(LwChannel *channel, LwSource source)
{
    lw_channel_admit(channel, source.position, channel->sim->flows[source.flow].level,
                     make_saturating_frame(channel, source.flow));
}

static void start_saturated(LwChannel *channel, LwSource source)
{
    lw_channel_post_frame(channel, source.position, channel->sim->flows[source.flow].level, 0,
                          make_saturating_frame(channel, source.flow));
}

static const LwSourceClass saturated = {.start = start_saturated};

/* A scripted source sends only what it is given. */
static const LwSourceClass scripted = {0};

void lw_sim_submit(LwSim *sim, guint segment, guint station, guint traffic, double time, double bits)
{
    LwChannel *channel = &sim->channels[segment];
    g_assert(traffic < channel->plan.segment->stations[station].n_traffic);
    LwSource source = lw_channel_plan_get_source(&channel->plan, station, traffic);
    LwTick tick = MAX(lw_plan_ticks(sim->plan, time), sim->state.now);
    lw_channel_post_frame(channel, source.position, sim->flows[source.flow].level, tick,
                          (LwFrame){.born = tick, .bits = bits, .flow = source.flow});
    lw_sim_reschedule(sim, channel);
}

const LwSourceClass *lw_source_class_choose(const LwTraffic *traffic, const LwPlanOptions *options)
{
    if (traffic->arrivals == LW_ARRIVALS_SATURATED)
        return &saturated;
    if (!(traffic->rate > 0) || traffic->n_stations == 0 || options->scripted)
        return &scripted;
    if (traffic->clocked)
        return &clocked;
    return traffic->arrivals == LW_ARRIVALS_POISSON && traffic->jitter == 0 ? &poisson : &renewal;
}

void lw_channel_start_sources(LwChannel *channel)
{
    const LwChannelPlan *plan = &channel->plan;
    channel->poisson_at = plan->n_aliases > 0
                              ? lw_round_ticks(plan->mean_gap * lw_random_exponential(&channel->random))
                              : LW_NEVER;
    channel->timers = lw_sim_alloc(channel->sim, plan->n_timers * sizeof *channel->timers);
    for (guint i = 0; i < plan->segment->n_own; i++) {
        for (guint j = 0; j < plan->segment->stations[i].n_traffic; j++) {
            LwSource source = lw_channel_plan_get_source(plan, i, j);
            const LwSourceClass *kind = channel->sim->flows[source.flow].source;
            if (kind->start)
                kind->start(channel, source);
            if (kind->advance)
                channel->timers[channel->n_timers++].source = source;
        }
    }
    lw_channel_set_timers(channel, (LwStationClock){0}, 0, INFINITY, TRUE);
}
