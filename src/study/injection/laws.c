#include "study/injection/laws.h"

#include "stats/random.h"

#include <math.h>

/* Enough to try many orders of arrival, unless the events run out first: those take some hundredths of a
 * second. */
#define CLASH_TRIALS 400
#define CLASH_EVENTS 2000000
#define CLASH_SLICE 1000

gboolean lw_setup_lacks_mean(const LwSetup *setup)
{
    const LwNetwork *network = setup->network;
    gboolean lacks = FALSE;
    for (const LwSegment *segment = network->segments; segment < network->segments + network->n_segments;
         segment++) {
        for (guint i = 0; i < segment->n_stations; i++) {
            const LwStation *station = &segment->stations[i];
            for (guint j = 0; j < station->n_traffic; j++)
                lacks |= station->traffic[j].rate > 0 &&
                         lw_station_count_delay_moments(segment, i, station->traffic[j].priority) == 0;
        }
        for (guint i = 0; i < segment->forwarded->len; i++) {
            const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
            lacks |= forwarded->traffic->rate > 0 &&
                     lw_station_count_delay_moments(segment, forwarded->port, forwarded->priority) == 0;
        }
    }
    return lacks && !setup->counts;
}

LwUnseen lw_setup_find_unseen(const LwSetup *setup, const LwInputs *inputs, guint fault, double frames)
{
    const LwNetwork *network = setup->network;
    g_autofree LwUnseen *list = lw_inputs_list_unseen(inputs, frames / setup->frame_rate, NULL);
    LwUnseen sum = {.relaxation = list[setup->faults[fault].id.segment].relaxation};
    for (guint i = 0; i < network->n_segments; i++) {
        for (guint j = 0; j < network->segments[i].n_traffic; j++) {
            const LwTraffic *traffic = &network->segments[i].traffic[j];
            LwUnseen on_route = lw_unseen_on_route(list, network, traffic->route);
            lw_unseen_add(&sum, &on_route,
                          traffic->n_stations * traffic->rate * traffic->batch / setup->frame_rate);
        }
    }
    return sum;
}

double lw_setup_get_allowance(const LwSetup *setup, const LwUnseen *unseen)
{
    if (setup->measure == LW_METRIC_LOSS)
        return unseen->loss;
    if (!setup->counts || !(unseen->delay > 0))
        return unseen->delay;
    /* The waits of the frames that are held up are spread evenly, up to twice their mean. */
    double longest = 2 * unseen->delay / unseen->share;
    return unseen->share * MAX(1 - setup->first_deadline / longest, 0);
}

gboolean lw_setup_allow_for_unseen(const LwSetup *setup, const LwUnseen *unseen, double value, double *low,
                                   double *high)
{
    double above = lw_setup_get_allowance(setup, unseen), below = MIN(unseen->relief, 1) * value;
    gboolean small = lw_allowance_is_small(above + below, value, (*high - *low) / 2, setup->precision);
    *low = fmax(*low - below, 0);
    *high = setup->counts ? MIN(*high + above, 1) : *high + above;
    return small;
}

gboolean lw_setup_may_do_without(const LwSetup *setup, const LwUnseen *unseen, double value)
{
    double allowance = lw_setup_get_allowance(setup, unseen) + unseen->relief * value;
    return isfinite(allowance) && lw_allowance_is_small(allowance, value, 0, setup->precision);
}

static gboolean is_constant(const LwDistribution *law)
{
    return !law || law->kind == LW_DISTRIBUTION_CONSTANT;
}

/* Whether nothing but the phases is left to chance. */
static gboolean is_regular(const LwNetwork *network)
{
    gboolean regular = TRUE;
    for (guint i = 0; i < network->n_bridges; i++)
        regular &= is_constant(network->bridges[i].delay);
    for (const LwSegment *segment = network->segments; segment < network->segments + network->n_segments;
         segment++) {
        regular &= !lw_segment_has_trait(segment, LW_DRAWS_LOTS);
        for (guint i = 0; i < segment->n_stations; i++)
            regular &= is_constant(segment->stations[i].switchover);
        for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
             traffic++)
            regular &= !lw_traffic_sends(traffic) ||
                       (lw_traffic_keeps_phase(traffic) && traffic->batch == 1 && traffic->jitter == 0 &&
                        is_constant(traffic->size) && traffic->interval->kind != LW_DISTRIBUTION_CHOICE);
    }
    return regular;
}

void lw_setup_try_clashes(LwSetup *setup)
{
    /* No unit has this identity: theirs are derived from their series. */
    const guint64 identity = G_MAXUINT64;
    LwRandom random = lw_random_new(setup->seed, identity);
    double settling_time = lw_plan_get_settling_time(setup->plan);
    gint64 events = CLASH_EVENTS;
    setup->regular = is_regular(setup->network);
    for (guint i = 0; i < CLASH_TRIALS && events > 0 && settling_time > 0; i++) {
        g_autoptr(LwSim) sim = lw_sim_new(setup->plan, setup->seed, lw_random_derive(identity, i));
        lw_setup_set_probability(setup, sim, 0);
        /* A late start finds the token anywhere. Most spreads are short, but some let a forwarded burst meet
         * the next segment's own. */
        double start = settling_time * lw_random_uniform(&random);
        double spread = settling_time * pow(lw_random_uniform(&random), 4);
        lw_sim_redraw_phases(sim, start, spread);
        for (LwHalt halt = LW_HALT_EFFORT; halt == LW_HALT_EFFORT && events > 0; events -= CLASH_SLICE)
            halt = lw_sim_run(sim, CLASH_SLICE, start + spread + settling_time);
        lw_frame_yield_add(&setup->clash, lw_setup_take_yield(setup, sim));
    }
}
