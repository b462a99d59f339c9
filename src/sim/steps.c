#include "sim/steps.h"

#include "sim/channel.h"
#include "sim/sources.h"

#include <math.h>

/* A size passes each mark with this chance, given that it has passed the one before. */
#define MARK_CHANCE 0.25
/* The last is passed once in 10^21 draws, which is rarer than any event that is sought. */
#define N_MARKS 35
/* A step has one more event for so many held frames, which keeps the cost of forecasts in proportion. On
 * rings the token takes most events, so steps can be longer unless single frames decide whether a buffer
 * fills. */
#define FRAMES_AN_EVENT 4
#define FRAMES_A_RING_EVENT 1
/* It also takes this many more that follow at the same instant, such as a frame's way over a bridge. */
#define MOST_AT_ONCE 4
/* With so many frames held, a size just past the first mark changes too little to be worth a step. */
#define LONG_BACKLOG 16

/* The value that is exceeded with that chance, which quantiles cannot express far out in the tail. */
static double find_mark(const LwDistribution *law, double chance, double low)
{
    double high = MAX(2 * low, lw_distribution_moment(law, 1));
    while (lw_distribution_survival(law, high) > chance && high < G_MAXFLOAT)
        high *= 2;
    /* The marks need not be exact: a millionth will do. */
    for (int i = 0; i < 20; i++) {
        double middle = (low + high) / 2;
        *(lw_distribution_survival(law, middle) > chance ? &low : &high) = middle;
    }
    return high;
}

static double *list_marks(const LwDistribution *law)
{
    double *marks = g_new0(double, N_MARKS + 2);
    for (int i = 1; i <= N_MARKS; i++)
        marks[i] = find_mark(law, pow(MARK_CHANCE, i), marks[i - 1]);
    marks[N_MARKS + 1] = INFINITY;
    return marks;
}

void lw_plan_prepare_steps(LwPlan *plan)
{
    for (LwFlow *flow = plan->flows; flow < plan->flows + plan->n_flows; flow++) {
        if (isfinite(lw_distribution_quantile(flow->traffic->size, 1)))
            continue;
        flow->marks = list_marks(flow->traffic->size);
        flow->longest_plain = MIN(flow->longest_plain, flow->marks[1]);
    }
    gboolean long_steps = !lw_network_may_lose(plan->network);
    for (guint i = 0; i < plan->network->n_segments; i++)
        long_steps &= (plan->network->segments[i].protocol->traits & LW_HAS_TOKEN) != 0;
    plan->frames_an_event = long_steps ? FRAMES_A_RING_EVENT : FRAMES_AN_EVENT;
    /* A token's long hop may pass without any event. */
    plan->longest_step = LW_NEVER;
    for (guint i = 0; i < plan->network->n_segments; i++) {
        const LwSegment *segment = &plan->network->segments[i];
        for (const LwStation *station = segment->stations; station < segment->stations + segment->n_stations;
             station++)
            if (station->switchover && isinf(lw_distribution_quantile(station->switchover, 1)))
                plan->longest_step =
                    MIN(plan->longest_step,
                        1 + lw_plan_ticks(plan, find_mark(station->switchover, MARK_CHANCE, 0)));
    }
}

/* The arrival's size has been drawn, and is `bits` unless that is past its next mark. */
static void reveal(LwChannel *channel, LwArrival arrival, double bits)
{
    LwSim *sim = channel->sim;
    const LwFlow *flow = &sim->flows[arrival.flow];
    guint mark = arrival.mark == 0 && sim->state.n_held >= LONG_BACKLOG ? 2 : arrival.mark + 1;
    if (flow->marks && bits > flow->marks[mark]) {
        arrival.mark = mark;
    } else {
        lw_channel_admit(channel, arrival.position, flow->level,
                         (LwFrame){.born = arrival.born, .bits = bits, .flow = arrival.flow});
        arrival.mark = 0;
        arrival.pending = flow->batched && lw_random_uniform(&channel->random) * flow->traffic->batch > 1;
    }
    sim->state.arrival = arrival;
    if (arrival.pending)
        lw_sim_halt(sim, LW_HALT_EFFORT);
}

void lw_channel_offer_in_steps(LwChannel *channel, LwSource source, LwTick born, double bits)
{
    reveal(channel, (LwArrival){TRUE, channel->index, source.position, source.flow, 0, born}, bits);
}

static void go_on_revealing(LwSim *sim)
{
    LwArrival arrival = sim->state.arrival;
    LwChannel *channel = &sim->channels[arrival.channel];
    const LwFlow *flow = &sim->flows[arrival.flow];
    reveal(channel, arrival,
           arrival.mark ? lw_sampler_draw_beyond(&flow->size, flow->marks[arrival.mark], &channel->random)
                        : lw_sampler_draw(&flow->size, &channel->random));
    lw_sim_reschedule(sim, channel);
}

/* Returns FALSE if the simulation has ended. */
static gboolean take_events(LwSim *sim, guint count)
{
    LwTick longest = sim->state.n_held > 0 ? sim->plan->longest_step : LW_NEVER;
    if (sim->state.contest.time - sim->state.now > longest) {
        sim->state.now += longest;
        return TRUE;
    }
    if (lw_sim_run(sim, count, INFINITY) == LW_HALT_END)
        return FALSE;
    for (int i = 0;
         i < MOST_AT_ONCE && !sim->state.arrival.pending && sim->state.contest.time == sim->state.now; i++)
        lw_sim_run(sim, 1, INFINITY);
    return TRUE;
}

LwSimStep lw_sim_step(LwSim *sim)
{
    gint64 out = lw_sim_count_frames(sim), held = sim->state.n_held;
    double *sums = sim->tally.sums[0].of;
    LwSimStep step = {.events = 1 + sim->state.n_held / sim->plan->frames_an_event};
    sums[LW_SUM_MISSED] = sums[LW_SUM_LOST] = 0;
    if (sim->state.arrival.pending)
        go_on_revealing(sim);
    else
        step.ended = !take_events(sim, step.events);
    step.left = (guint)(lw_sim_count_frames(sim) - out);
    step.born = (guint)MAX(step.left + (gint64)sim->state.n_held - held, 0);
    step.hits[0] = (guint)sums[LW_SUM_MISSED];
    step.hits[1] = (guint)sums[LW_SUM_LOST];
    step.ended |= sim->state.n_held >= sim->backlog_limit;
    return step;
}

static void redraw_timers(LwChannel *channel, LwTick now)
{
    for (guint i = 0; i < channel->n_timers; i++) {
        LwSourceTimer *timer = &channel->timers[i];
        const LwFlow *flow = &channel->sim->flows[timer->source.flow];
        if (!timer->previous || flow->jitter > 0 || timer->nominal <= now)
            continue;
        timer->nominal = lw_channel_redraw_end(channel, &flow->interval, timer->previous, now);
        lw_contest_set(&channel->alarms, i, timer->nominal);
    }
    lw_channel_update_inbox(channel);
}

LwTick lw_channel_redraw_end(LwChannel *channel, const LwSampler *span, LwTick start, LwTick now)
{
    /* Half a tick more is what rounds to a later tick. */
    return start +
           lw_round_ticks(lw_sampler_draw_beyond(span, (double)(now - start) + 0.5, &channel->random));
}

void lw_sim_redraw_pending(LwSim *sim)
{
    LwTick now = sim->state.now;
    for (LwChannel *channel = sim->channels; channel < sim->channels + sim->n_channels; channel++) {
        if (channel->plan.n_aliases > 0)
            channel->poisson_at =
                now + lw_round_ticks(channel->plan.mean_gap * lw_random_exponential(&channel->random));
        redraw_timers(channel, now);
        if (channel->state && channel->mac->redraw)
            channel->mac->redraw(channel, now);
        lw_sim_reschedule(sim, channel);
    }
}
