/* Variance reduction by shadow queues. A mean frame takes a second, unless a test has protocols' own rates.
 */
#include "../analytic/fixture.h"
#include "../support/studies.h"
#include "sim/sim.h"

#include <math.h>

#define EXPONENTIAL "size='exponential(1000 bit)'"
#define OFF " variance-reduction='false'"
#define LIMITED_RING                                                                                         \
    "<segment id='s' mac='token-ring' rate='1000' stations='12' service='limited' switchover='0.01'>"        \
    "<traffic load='0.8' " EXPONENTIAL "/></segment>"
#define BATCHES 100
#define BATCH_FRAMES 10000

static const LwRow *get(const LwPart *part, const char *scope, LwMetric metric)
{
    return studies_get(part, scope, metric, LW_METHOD_SIMULATION);
}

static double get_width(const LwRow *row)
{
    return row->high - row->low;
}

/* Each control of each cell has the mean 0, to within a standard error that is a small part of its scale. */
static void assert_true_means(const char *contents, guint expected)
{
    g_autoptr(LwNetwork) network = fixture_build(contents);
    g_autofree double *needs = lw_analytic_list_needs(network);
    LwPlanOptions options = {NAN, .by_traffic = TRUE, .shadow_needs = needs};
    g_autoptr(LwPlan) plan = lw_plan_new(network, &options, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    guint n_cells = lw_plan_get_layout(plan)->n_all_cells, n_controls = 0;
    g_autofree LwSums *totals = g_new0(LwSums, n_cells), *squares = g_new0(LwSums, n_cells);
    LwSums *sums = lw_sim_get_tally(sim)->sums;
    for (int batch = 0; batch < BATCHES; batch++) {
        memset(sums, 0, n_cells * sizeof *sums);
        lw_sim_halt_after(sim, BATCH_FRAMES);
        g_assert_cmpint(lw_sim_run(sim, G_MAXINT64, INFINITY), ==, LW_HALT_FRAMES);
        for (guint cell = 0; cell < n_cells; cell++) {
            for (int i = 0; i < LW_N_SUMS; i++) {
                totals[cell].of[i] += sums[cell].of[i];
                squares[cell].of[i] += sums[cell].of[i] * sums[cell].of[i];
            }
        }
    }
    for (guint cell = 0; cell < n_cells; cell++) {
        for (int i = LW_FIRST_CONTROL; i < LW_N_SUMS; i++) {
            double total = totals[cell].of[i], error = sqrt(squares[cell].of[i] - total * total / BATCHES);
            g_assert_cmpfloat(fabs(total), <=, 4 * error);
            g_assert_cmpfloat(
                error, <=, 0.05 * totals[cell].of[i == LW_SUM_SHADOW_BUSY ? LW_SUM_FRAMES : LW_SUM_RESPONSE]);
            n_controls += error > 0;
        }
    }
    g_assert_cmpuint(n_controls, ==, expected);
}

static void test_true_means(void)
{
    /* Batches, padding, and tails whose squares have no mean. */
    assert_true_means(
        "<segment id='s' mac='link' min-frame='700 bit' overhead='100 bit' buffer='50'>"
        "<traffic load='0.2' batch='4' " EXPONENTIAL "/>"
        "<traffic load='0.1' priority='1' size='pareto(1000 bit, 1.8)'/>"
        "<traffic load='0.1' priority='2' size='choice(10 bit: 0.3, 3000 bit: 0.7)'/></segment>",
        6);
    /* Frames are split, change their class and meet periodic ones, which cast no shadow. */
    assert_true_means("<segment id='a' mac='token-ring' stations='1' service='limited' switchover='20 us'>"
                      "<traffic id='far' load='0.3' payload='uniform(10 B, 4000 B)' to='b'/></segment>"
                      "<segment id='b' mac='csma-cd' stations='1'><traffic interval='3 ms' priority='1'/>"
                      "<traffic load='0.2' size='lognormal(500 B, 200 B)'/></segment>"
                      "<bridge id='ab' a='a' b='b' priority='5'/>",
                      14);
    /* The data go faster than the bit rate. */
    assert_true_means("<segment id='s' mac='can' stations='1' data-rate='4 Mb/s'>"
                      "<traffic arrivals='3000 /s' fd='true' size='uniform(1 B, 64 B)'/></segment>",
                      2);
}

/* The formula of Nomura and Tsukamoto. */
static void test_fewer_frames(void)
{
    double delay = (2 * 0.8 + 0.12 * (1 + 0.8 / 12)) / (2 * (1 - 0.8 - 0.8 * 0.01));
    g_autoptr(LwPart) part = studies_run(LIMITED_RING, "sweep", "precision='0.01'");
    studies_assert_holds(get(part, "s", LW_METRIC_DELAY), delay, 0.005);
    studies_assert_holds(get(part, "all", LW_METRIC_RESPONSE), delay + 1, 0.005);
    studies_assert_holds(get(part, "s", LW_METRIC_QUEUE_MEAN), (delay + 1) * 0.8 / 12, 0.01);
    g_assert_cmpint(get(part, "s", LW_METRIC_DELAY)->status, ==, LW_STATUS_OK);
    /* A plain mean would need some 6 million. */
    g_assert_cmpfloat(get(part, "all", LW_METRIC_FRAMES)->value, <, 700000);
    assert_close(get(part, "all", LW_METRIC_QUEUE_MEAN)->value * 12 /
                     get(part, "all", LW_METRIC_RESPONSE)->value,
                 get(part, "all", LW_METRIC_THROUGHPUT)->value, 0.005);
}

static void test_only_means_change(void)
{
    g_autoptr(LwPart) on = studies_run(LIMITED_RING, "sweep", "frames='300000' deadline='10'");
    g_autoptr(LwPart) off = studies_run(LIMITED_RING, "sweep", "frames='300000' deadline='10'" OFF);
    g_assert_cmpfloat(3 * get_width(get(on, "s", LW_METRIC_DELAY)), <,
                      get_width(get(off, "s", LW_METRIC_DELAY)));
    const LwMetric others[] = {LW_METRIC_DELAY_VARIANCE, LW_METRIC_DELAY_P99, LW_METRIC_MISS,
                               LW_METRIC_THROUGHPUT, LW_METRIC_UTILISATION};
    for (guint i = 0; i < G_N_ELEMENTS(others); i++) {
        g_assert_cmpfloat(get(on, "s", others[i])->value, ==, get(off, "s", others[i])->value);
        g_assert_cmpfloat(get(on, "s", others[i])->low, ==, get(off, "s", others[i])->low);
    }
}

/* By Cobham's formula, the lower class waits 0.8 / (0.6 * 0.2). */
static void test_classes(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='link' rate='1000'><traffic id='low' load='0.4' " EXPONENTIAL "/>"
                    "<traffic load='0.4' priority='1' " EXPONENTIAL "/></segment>",
                    "sweep", "frames='500000'");
    studies_assert_holds(lw_part_find(part, "s", 0, LW_METRIC_DELAY, LW_METHOD_SIMULATION), 0.8 / 0.12,
                         0.012);
    studies_assert_holds(get(part, "low", LW_METRIC_DELAY), 0.8 / 0.12, 0.012);
}

/* Constant frames wait as long on a row of links as on the slowest alone. */
static void test_end_to_end(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='a' mac='link' rate='1250'><traffic arrivals='0.85' to='b'/></segment>"
                    "<segment id='b' mac='link' rate='1000'/><bridge id='ab' a='a' b='b'/>",
                    "sweep", "frames='500000'");
    studies_assert_holds(get(part, "a>b", LW_METRIC_DELAY), 0.85 / 0.3 + 0.8, 0.01);
}

/* Most of these runs never fill the buffer, and then cannot tell the queue from its shadow, which waits 9. */
static void test_unseen_difference(void)
{
    const int places = 90;
    double delay = 9 - places * pow(0.9, places) / (1 - pow(0.9, places));
    g_autoptr(GPtrArray) parts = studies_run_all(
        "<segment id='s' mac='link' rate='1000' buffer='90'><traffic load='0.9' " EXPONENTIAL "/></segment>",
        "sweep", "frames='200000' vary='study.deadline' from='1' to='6' points='6'");
    g_assert_cmpuint(parts->len, ==, 6);
    for (guint i = 0; i < parts->len; i++) {
        const LwRow *row = get(parts->pdata[i], "s", LW_METRIC_DELAY);
        studies_assert_holds(row, delay, 0.04);
        g_assert_cmpfloat(row->low, <, delay);
    }
}

/* The run is short, the arrivals are not Poisson, or the shadow would be overloaded. */
static void test_declined(void)
{
    const char *const cases[][2] = {
        {LIMITED_RING, "frames='40000'"},
        {"<segment id='s' mac='link' rate='1000'><traffic interval='erlang(2 s, 2)'/></segment>",
         "frames='100000'"},
        {"<segment id='s' mac='link' rate='1000' buffer='5'><traffic load='1'/></segment>",
         "frames='100000'"},
        {"<segment id='s' mac='link' rate='1000' buffer='5'><traffic load='0.99'/></segment>",
         "frames='100000'"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *plain = g_strconcat(cases[i][1], OFF, NULL);
        g_autoptr(LwPart) on = studies_run(cases[i][0], "sweep", cases[i][1]);
        g_autoptr(LwPart) off = studies_run(cases[i][0], "sweep", plain);
        g_assert_cmpfloat(get(on, "s", LW_METRIC_DELAY)->low, ==, get(off, "s", LW_METRIC_DELAY)->low);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/shadows/true-means", test_true_means);
    g_test_add_func("/shadows/fewer-frames", test_fewer_frames);
    g_test_add_func("/shadows/only-means-change", test_only_means_change);
    g_test_add_func("/shadows/classes", test_classes);
    g_test_add_func("/shadows/end-to-end", test_end_to_end);
    g_test_add_func("/shadows/unseen-difference", test_unseen_difference);
    g_test_add_func("/shadows/declined", test_declined);
    return g_test_run();
}
