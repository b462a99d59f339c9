/* Each metric against a closed form of queueing theory. The link sends a mean frame in a second. */
#include "../support/studies.h"
#include "study/unit.h"

#include <math.h>

/* No formula may have a part in the estimate. */
#define PLAIN "variance-reduction='false'"
#define LINK(attributes, traffic)                                                                            \
    "<segment id='s' mac='link' rate='1000' " attributes "><traffic " traffic "/></segment>"

static void assert_metric(const LwPart *part, const char *scope, LwMetric metric, double truth,
                          double relative)
{
    const LwRow *row = studies_get(part, scope, metric, LW_METHOD_SIMULATION);
    studies_assert_holds(row, truth, relative);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
}

static double get_value(const LwPart *part, const char *scope, LwMetric metric)
{
    return studies_get(part, scope, metric, LW_METHOD_SIMULATION)->value;
}

/* M/M/1 at load 0.6: P(wait > t) = 0.6 exp(-0.4 t). */
static void test_mm1(void)
{
    g_autoptr(LwPart) part = studies_run(LINK("stations='2'", "load='0.6' size='exponential(1000)'"), "sweep",
                                         "deadline='5' " PLAIN);
    assert_metric(part, "s", LW_METRIC_DELAY, 1.5, 0.02);
    assert_metric(part, "all", LW_METRIC_RESPONSE, 2.5, 0.02);
    assert_metric(part, "s", LW_METRIC_DELAY_VARIANCE, 0.6 * 1.4 / 0.16, 0.08);
    assert_metric(part, "s", LW_METRIC_DELAY_P50, log(0.6 / 0.5) / 0.4, 0.08);
    assert_metric(part, "s", LW_METRIC_DELAY_P95, log(0.6 / 0.05) / 0.4, 0.05);
    assert_metric(part, "s/2", LW_METRIC_DELAY_P99, log(0.6 / 0.01) / 0.4, 0.08);
    assert_metric(part, "s", LW_METRIC_MISS, 0.6 * exp(-2), 0.05);
    assert_metric(part, "s/1", LW_METRIC_THROUGHPUT, 0.3, 0.01);
    assert_metric(part, "s", LW_METRIC_QUEUE_MEAN, 0.75, 0.02);
    g_assert_cmpfloat_with_epsilon(get_value(part, "s", LW_METRIC_OFFERED), 0.6, 1e-12);
    g_assert_cmpfloat_with_epsilon(get_value(part, "s", LW_METRIC_FRAME_TIME), 1, 1e-12);
    g_assert_cmpfloat(studies_get(part, "s", LW_METRIC_LOSS, LW_METHOD_SIMULATION)->high, ==, 0);
}

/* M/M/1/4 at load 2 holds n frames with probability 2^n / 31. */
static void test_finite_buffer(void)
{
    g_autoptr(LwPart) part =
        studies_run(LINK("buffer='4'", "load='2' size='exponential(1000)'"), "sweep", PLAIN);
    assert_metric(part, "s", LW_METRIC_LOSS, 16.0 / 31, 0.01);
    assert_metric(part, "s", LW_METRIC_THROUGHPUT, 30.0 / 31, 0.01);
    assert_metric(part, "s", LW_METRIC_QUEUE_MEAN, 98.0 / 31, 0.01);
    g_assert_cmpfloat(get_value(part, "s/1", LW_METRIC_QUEUE_MAX), ==, 4);
}

static void test_sources(void)
{
    /* Geometric batches of mean 3: the response is 3 / (1 - load). */
    g_autoptr(LwPart) batches =
        studies_run(LINK("", "load='0.5' batch='3' size='exponential(1000)'"), "sweep", PLAIN);
    assert_metric(batches, "s", LW_METRIC_RESPONSE, 6, 0.02);
    /* D/M/1 waits s / (1 - s), where s = exp(-2 (1 - s)). */
    g_autoptr(LwPart) periodic =
        studies_run(LINK("", "interval='7 s' size='exponential(1000)'"), "sweep", "vary='load' values='0.5'");
    assert_metric(periodic, "s", LW_METRIC_DELAY, 0.203188 / (1 - 0.203188), 0.02);
}

/* Each frame becomes pieces of 1000, 1000 and 500 bits, which take 1.1, 1.1 and 0.9 s. The first piece waits
 * as in M/D/1, and the others 1.1 and 2.2 s more. */
static void test_splitting(void)
{
    g_autoptr(LwPart) part =
        studies_run(LINK("max-frame='1000' min-frame='800' overhead='100'", "arrivals='0.1' size='2500'"),
                    "sweep", PLAIN);
    assert_metric(part, "s", LW_METRIC_DELAY, 0.1 * 3.1 * 3.1 / (2 * 0.69) + 1.1, 0.02);
    assert_metric(part, "s", LW_METRIC_THROUGHPUT, 0.25, 0.01);
}

/* Behind an M/D/1 queue, a faster link never queues. */
static void test_bridge(void)
{
    g_autoptr(LwPart) part =
        studies_run(LINK("length='1 km' propagation='1e6 us/km'",
                         "load='0.5' to='t'") "<segment id='t' mac='link' rate='2000' stations='0'/><bridge "
                                              "id='b' a='s' b='t' delay='uniform(3, 3.4)'/>",
                    "sweep", PLAIN);
    assert_metric(part, "s>t", LW_METRIC_DELAY, 0.5 + 1 + 1 + 3.2, 0.005);
    assert_metric(part, "all", LW_METRIC_RESPONSE, 0.5 + 1 + 1 + 3.2 + 0.5, 0.005);
    assert_metric(part, "t", LW_METRIC_THROUGHPUT, 0.25, 0.01);
    g_assert_cmpfloat(get_value(part, "b>t", LW_METRIC_DELAY), ==, 0);
}

static void test_fixed_length(void)
{
    g_autoptr(LwPart) cut = studies_run(LINK("", "load='0.5'"), "sweep", "frames='100000' warmup='0.25'");
    g_autoptr(LwPart) whole = studies_run(LINK("", "load='0.5'"), "sweep", "frames='100003' warmup='0'");
    g_autoptr(LwPart) tiny = studies_run(LINK("", "load='0.5'"), "sweep", "frames='100'");
    g_assert_cmpfloat(get_value(cut, "s", LW_METRIC_FRAMES), ==, 75000);
    g_assert_cmpfloat(get_value(whole, "s", LW_METRIC_FRAMES), ==, 100003);
    assert_metric(whole, "s", LW_METRIC_DELAY, 0.5, 0.05);
    g_assert_cmpint(studies_get(tiny, "s", LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_IMPRECISE);
}

/* The buffer takes 30,000 frames to fill. The median and the loss, too, must be free of that stretch. */
static void test_warm_up(void)
{
    static const char *const warmups[] = {"warmup='auto'", "warmup='0.5'"};
    for (guint i = 0; i < G_N_ELEMENTS(warmups); i++) {
        g_autoptr(LwPart) part = studies_run(LINK("buffer='6000'", "load='1.2'"), "sweep", warmups[i]);
        g_assert_cmpfloat_with_epsilon(get_value(part, "s", LW_METRIC_DELAY), 5997, 2);
        assert_metric(part, "s", LW_METRIC_LOSS, 1.0 / 6, 0.03);
        g_assert_cmpfloat(get_value(part, "s", LW_METRIC_DELAY_VARIANCE), <, 12);
    }
}

/* The warm-up is extended several times here, and Stop may come at any moment. */
static void test_estimate_outlasts_warm_up(void)
{
    g_autoptr(LwProject) project = studies_parse(
        "<network id='n'>" LINK("buffer='6000'", "load='1.2'") "</network><sweep id='w' network='n'/>");
    g_autoptr(GPtrArray) units = lw_study_list_units(lw_node_find_child(project->root, "w"), NULL);
    LwWorkUnit *unit = units->pdata[0];
    double frames = 0, falls = 0;
    for (int round = 0, n_tasks; (n_tasks = unit->class->plan(unit, NULL)) > 0; round++) {
        g_autoptr(LwPart) part = unit->class->report(unit, TRUE);
        double now = round >= 2 ? get_value(part, "s", LW_METRIC_FRAMES) : 0;
        falls += now < frames;
        frames = now;
        for (int task = 0; task < n_tasks; task++)
            while (!unit->class->work(unit, task))
                ;
    }
    g_assert_cmpfloat(falls, >, 0);
}

static void test_shortfalls(void)
{
    g_autoptr(LwPart) part =
        studies_run(LINK("", "load='0.9'"), "sweep", "precision='0.001' max-frames='200000' deadline='1000'");
    const LwRow *miss = studies_get(part, "s", LW_METRIC_MISS, LW_METHOD_SIMULATION);
    g_assert_cmpint(miss->status, ==, LW_STATUS_IMPRECISE);
    g_assert_true(miss->value == 0 && isnan(miss->high));
    g_assert_cmpfloat(get_value(part, "s", LW_METRIC_FRAMES), <=, 200000);
    g_assert_true(studies_has_note(part, "max-frames"));
}

static void test_degenerate(void)
{
    g_autoptr(LwPart) instant = studies_run("<segment id='s' mac='token-ring' rate='1000' length='0' "
                                            "station-latency='0'><traffic load='0.5'/></segment>",
                                            "sweep", "");
    assert_metric(instant, "s", LW_METRIC_DELAY, 0.5, 0.02);
    g_assert_cmpfloat(get_value(instant, "s", LW_METRIC_ROTATION), ==, 0);
    g_autoptr(LwPart) silent = studies_run(LINK("", "load='0'"), "sweep", "");
    g_assert_cmpfloat(get_value(silent, "s", LW_METRIC_FRAMES), ==, 0);
    g_assert_true(studies_has_note(silent, "No frame"));
    g_autoptr(LwPart) sparse =
        studies_run("<segment id='s' mac='token-ring'><traffic load='1e-7'/></segment>", "sweep", "");
    assert_metric(sparse, "s", LW_METRIC_DELAY, 3.75e-6, 0.02);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sweep/mm1", test_mm1);
    g_test_add_func("/sweep/finite-buffer", test_finite_buffer);
    g_test_add_func("/sweep/sources", test_sources);
    g_test_add_func("/sweep/splitting", test_splitting);
    g_test_add_func("/sweep/bridge", test_bridge);
    g_test_add_func("/sweep/fixed-length", test_fixed_length);
    g_test_add_func("/sweep/warm-up", test_warm_up);
    g_test_add_func("/sweep/estimate-outlasts-warm-up", test_estimate_outlasts_warm_up);
    g_test_add_func("/sweep/shortfalls", test_shortfalls);
    g_test_add_func("/sweep/degenerate", test_degenerate);
    return g_test_run();
}
