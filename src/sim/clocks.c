#include "sim/clocks.h"

#include "base/arithmetic.h"

#include <math.h>

/* Times are exact to this share of the longest period, which leaves room for the errors of scaling them. */
#define FINEST_SHARE 1e-14
/* A clock whose traffic repeats within this many frames shows all that it can in a short run. */
#define SHORT_CYCLE 1000

/* Of the period as it runs to the period as it was written. It is the same for all traffic. */
static double get_stretch(const LwTraffic *traffic)
{
    return 1 / (traffic->rate * traffic->interval->a);
}

void lw_plan_set_beat(LwPlan *plan)
{
    LwFlow *end = plan->flows + plan->n_flows;
    double longest = 0, stretch = 1;
    for (const LwFlow *flow = plan->flows; flow < end; flow++) {
        if (flow->clocked) {
            longest = MAX(longest, flow->traffic->interval->a);
            stretch = get_stretch(flow->traffic);
        }
    }
    if (longest == 0)
        return;
    /* A power of ten, of which the written times are whole numbers, and no finer than a tick. */
    double unit = pow(10, ceil(log10(MAX(longest * FINEST_SHARE, plan->layout.tick / stretch)) - 1e-9));
    gint64 divisor = 0;
    for (LwFlow *flow = plan->flows; flow < end; flow++) {
        if (!flow->clocked)
            continue;
        double period = flow->traffic->interval->a;
        flow->period = MAX(llround(period / unit), 1);
        flow->offset = llround(fmod(flow->traffic->offset / stretch, period) / unit) % flow->period;
        divisor = (gint64)lw_common_divisor(lw_common_divisor((double)flow->period, (double)flow->offset),
                                            (double)divisor);
    }
    g_assert(divisor > 0);
    for (LwFlow *flow = plan->flows; flow < end; flow++) {
        flow->period /= divisor;
        flow->offset /= divisor;
    }
    double ticks = MIN((double)divisor * unit * stretch / plan->layout.tick, (double)LW_LONGEST);
    ticks = MAX(fabs(ticks - round(ticks)) < LW_ROUNDING * ticks ? round(ticks) : ticks, 1);
    plan->beat_ticks = (LwTick)ticks;
    plan->beat_fraction = ticks - floor(ticks);
    /* No span may be longer than LW_LONGEST. */
    for (LwFlow *flow = plan->flows; flow < end; flow++)
        flow->period = MIN(flow->period, (gint64)((double)LW_LONGEST / ticks));
}

gboolean lw_plan_has_short_cycle(const LwPlan *plan)
{
    double beats = 1, frames = 0; /* a cycle, and a beat */
    for (const LwFlow *flow = plan->flows; flow < plan->flows + plan->n_flows; flow++) {
        if (!flow->clocked)
            continue;
        gint64 more = flow->period / (gint64)lw_common_divisor((double)flow->period, beats);
        beats *= (double)more;
        frames += flow->traffic->n_stations / (double)flow->period;
        if (beats * frames > SHORT_CYCLE)
            return FALSE;
    }
    return TRUE;
}

LwStationClock lw_clock_draw(const LwPlan *plan, const LwFlow *flows, guint count, LwTick now, double spread,
                             LwRandom *random)
{
    double beat = (double)plan->beat_ticks + plan->beat_fraction;
    LwStationClock clock = {now, lw_random_bits(random)};
    if (isfinite(spread)) {
        const LwFlow *flow;
        do
            flow = &flows[lw_random_below(random, count)];
        while (!flow->clocked);
        clock.reading += (guint64)lw_clock_count_beats(clock, flow);
        beat *= (double)flow->period;
    }
    clock.origin += lw_round_ticks(fmod(beat * lw_random_uniform(random), spread));
    return clock;
}

gint64 lw_clock_count_beats(LwStationClock clock, const LwFlow *flow)
{
    return (flow->offset + flow->period - (gint64)(clock.reading % (guint64)flow->period)) % flow->period;
}
