/* Where hops are random, the simulator jumps over them and the reference takes each. So they can agree only
 * in distribution: a pattern of frames is offered over and over, and each of its frames must wait alike in
 * both. With "-m slow" there are forty times as many rounds. */
#include "../analytic/fixture.h"
#include "chance.h"
#include "scenario.h"
#include "sim/sim.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#define N_ROUNDS (g_test_slow() ? 60000 : 1500)
#define N_FRAMES 6
#define PERIOD 6000
#define STANDARD_ERRORS 4.5
/* Kolmogorov's statistic exceeds this once in 100,000 times. */
#define MOST_DISTANCE 2.47

#define ONE_CLASS "<traffic load='0.1'/>"
#define CLASSES "<traffic load='0.1'/><traffic load='0.1' priority='2'/><traffic load='0.1' priority='5'/>"
#define UNEQUAL                                                                                              \
    "<station index='2' switchover='exponential(150 us)'/><station index='3' switchover='erlang(90 us, "     \
    "3)'/>"                                                                                                  \
    "<station index='5' switchover='exponential(30 us)'/>"

static const char *const rings[] = {
    "mac='token-ring' switchover='exponential(80 us)' service='limited'>" ONE_CLASS,
    "mac='token-ring' switchover='erlang(80 us, 3)' service='gated'>" ONE_CLASS,
    "mac='token-ring' switchover='40 us' release='after-frame'>" ONE_CLASS UNEQUAL,
    "mac='ieee-802.5' switchover='exponential(60 us)'>" CLASSES,
    "mac='ring-bus' switchover='erlang(40 us, 2)'>" CLASSES,
    /* A frame must wait for a short rotation. In the last two, a token may be late. */
    "mac='fddi' switchover='exponential(80 us)' ttrt='1 s' thresholds='410 us; 1 s; 500 us'>" CLASSES,
    "mac='fddi' switchover='erlang(80 us, 2)' ttrt='1 s' thresholds='410 us; 1 s; 500 us'>" CLASSES,
    "mac='fddi' switchover='40 us' ttrt='1 s' thresholds='360 us; 1 s; 450 us'>" CLASSES UNEQUAL,
    "mac='fddi' switchover='exponential(80 us)' ttrt='500 us'>" ONE_CLASS,
    "mac='fddi' switchover='uniform(0, 160 us)' ttrt='500 us'>" ONE_CLASS,
};

/* Most of the frames come while the token is on its way to an earlier one. */
static void add_rounds(Scenario *scenario, GRand *random, Time *offsets)
{
    Frame frames[N_FRAMES];

    for (int i = 0; i < N_FRAMES; i++) {
        offsets[i] = i ? offsets[i - 1] + draw(random, 1, 250) : 0;
        frames[i] = (Frame){offsets[i], draw(random, 0, 4), i % scenario->network->segments->n_traffic,
                            draw(random, 20, 90)};
    }
    for (int round = 0; round < N_ROUNDS; round++) {
        for (int i = 0; i < N_FRAMES; i++)
            frames[i].arrival += PERIOD;
        g_array_append_vals(scenario->frames, frames, N_FRAMES);
    }
}

/* Sorted. */
static double *list_waits(const GArray *events, Time offset)
{
    double *waits = g_new(double, N_ROUNDS);
    int count = 0;

    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);

        if (event->kind == LW_MARK_FRAME && event->arrival % PERIOD == offset)
            waits[count++] = (double)(event->start - event->arrival);
    }
    g_assert_cmpint(count, ==, N_ROUNDS);
    gsl_sort(waits, 1, N_ROUNDS);
    return waits;
}

/* The reference's clock has whole microseconds, so a shift by one is not counted. */
static double get_lead(const double *one, const double *other)
{
    int lead = 0;

    for (int i = 0, j = 0; i < N_ROUNDS; i++) {
        while (j < N_ROUNDS && other[j] <= one[i] + 1)
            j++;
        lead = MAX(lead, i + 1 - j);
    }
    return lead / sqrt(2.0 * N_ROUNDS);
}

static void test_ring(gconstpointer ring)
{
    g_autofree char *text =
        g_strconcat("<segment id='s' rate='1 Mb/s' stations='5' overhead='0' ", ring, "</segment>", NULL);
    g_autoptr(Scenario) scenario = scenario_new(text);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Time offsets[N_FRAMES];

    add_rounds(scenario, random, offsets);
    g_autoptr(GArray) expected = reference_run_ring(scenario);
    g_autoptr(GArray) found = scenario_list_product(scenario, (N_ROUNDS + 10) * 1e-6 * PERIOD, NULL);

    for (int i = 0; i < N_FRAMES; i++) {
        g_autofree double *a = list_waits(expected, offsets[i]), *b = list_waits(found, offsets[i]);
        double variance = gsl_stats_variance(a, 1, N_ROUNDS) + gsl_stats_variance(b, 1, N_ROUNDS);

        g_assert_cmpfloat_with_epsilon(gsl_stats_mean(b, 1, N_ROUNDS), gsl_stats_mean(a, 1, N_ROUNDS),
                                       STANDARD_ERRORS * sqrt(variance / N_ROUNDS));
        g_assert_cmpfloat(MAX(get_lead(a, b), get_lead(b, a)), <, MOST_DISTANCE);
    }
}

static void count_recoveries(const LwObservation *observation, gpointer count)
{
    *(double *)count += observation->mark.kind == LW_MARK_RECOVERY;
}

/* A frame that finds the ring empty waits for the rest of a lap, which is (R^2 + V) / 2R on average if a lap
 * has the mean R and the variance V. The token makes three hops in each R, and is lost at its share of them.
 */
static void check_sparse_ring(const char *hops, double variance, double load, double loss)
{
    enum { FRAMES = 20000 };
    g_autofree char *text = g_strdup_printf(
        "<segment id='s' mac='token-ring' rate='1 Mb/s' stations='3' %s<traffic load='%g' size='1000'/>"
        "<fault kind='token-loss' probability='%g' recovery='0'/></segment>",
        hops, load, loss);
    g_autoptr(LwNetwork) network = fixture_build(text);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    const LwTally *tally = lw_sim_get_tally(sim);
    double tick = lw_plan_get_layout(plan)->tick, lap = 30e-6, losses = 0;

    lw_sim_set_observer(sim, &(LwObserver){count_recoveries, .data = &losses});
    lw_sim_halt_after(sim, FRAMES);
    g_assert_cmpint(lw_sim_run(sim, (gint64)6 * FRAMES, INFINITY), ==, LW_HALT_FRAMES);
    double wait = tally->sums->of[LW_SUM_WAIT] / FRAMES, passes = tally->token_passes[0];
    double error = sqrt(lw_sums_get_squares(tally->sums, wait)) / FRAMES * tick;
    double laps = (lw_sim_get_time(sim) - FRAMES * 1e-3) / lap;

    g_assert_cmpfloat_with_epsilon(wait * tick, (lap * lap + variance) / (2 * lap), STANDARD_ERRORS * error);
    g_assert_cmpfloat_with_epsilon((passes + losses) / 3, laps,
                                   STANDARD_ERRORS * sqrt(laps * variance) / lap);
    g_assert_cmpfloat(fabs(losses - loss * passes), <=, STANDARD_ERRORS * sqrt(loss * passes));
}

static void test_sparse_rings(void)
{
    static const char unequal[] = "switchover='4 us'><station index='1' switchover='exponential(20 us)'/>"
                                  "<station index='2' switchover='erlang(6 us, 2)'/>";

    for (int lossy = 0; lossy < 2; lossy++) {
        check_sparse_ring("switchover='exponential(10 us)'>", 300e-12, 1e-6, lossy * 1e-9);
        check_sparse_ring("switchover='erlang(10 us, 4)'>", 75e-12, 1e-5, lossy * 1e-8);
        check_sparse_ring(unequal, 418e-12, 1e-6, lossy * 1e-9);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    for (guint i = 0; i < G_N_ELEMENTS(rings); i++) {
        g_autofree char *path = g_strdup_printf("/random-hops/reference/%u", i);

        g_test_add_data_func(path, rings[i], test_ring);
    }
    g_test_add_func("/random-hops/sparse", test_sparse_rings);
    return g_test_run();
}
