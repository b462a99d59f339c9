#include "rows.h"

#include <math.h>

#define QUEUE                                                                                                \
    "<segment id='s' mac='link' rate='4'><traffic arrivals='1' size='exponential(3)'/><fault "               \
    "kind='breakdown' probability='1e-4' recovery='exponential(30)'/></segment>"
#define RESPONSE "deadline='20.72' deadline-on='response' from='1e-7' to='1e-2' points='6' "

/* The exact values come from the queue's Markov chain. */
static void test_queue(void)
{
    g_autoptr(LwPart) part =
        studies_run(QUEUE, "injection", RESPONSE "affected='500' precision='0.05' fault-free='simulated'");
    studies_assert_holds(get(part, 1e-4, LW_METRIC_MISS), 8.4485e-3, 0.05);
    studies_assert_holds(get(part, 1e-5, LW_METRIC_MISS), 1.7417e-3, 0.15);
    studies_assert_holds(get(part, 1e-7, LW_METRIC_MISS), 1.0085e-3, 0.25);
    g_assert_cmpint(get(part, 1e-4, LW_METRIC_MISS)->status, ==, LW_STATUS_OK);
    g_assert_cmpint(get(part, 1e-7, LW_METRIC_MISS)->status, ==, LW_STATUS_IMPRECISE);
    g_assert_cmpint(get(part, 1e-3, LW_METRIC_MISS)->status, ==, LW_STATUS_OK);
    studies_assert_holds(get(part, 1e-3, LW_METRIC_MISS), 7.9675e-2, 0.1);
    g_assert_cmpint(get(part, 1e-4, LW_METRIC_MISS_AFFECTED)->status, ==, LW_STATUS_OK);
    g_assert_cmpint(get(part, 1e-4, LW_METRIC_MISS_FAULT_FREE)->status, ==, LW_STATUS_IMPRECISE);
    g_assert_null(find(part, 1e-2, LW_METRIC_MISS));
    double best = get(part, 1e-4, LW_METRIC_ALLOCATION_OPTIMAL)->value;
    g_assert_cmpfloat_with_epsilon(best, 0.56, 0.06);
    g_assert_cmpfloat_with_epsilon(get(part, 1e-4, LW_METRIC_ALLOCATION_USED)->value, best, 0.03);
    g_assert_cmpfloat_with_epsilon(get(part, 1e-4, LW_METRIC_SPEEDUP_OPTIMAL)->value, 9.2, 1.3);

    /* The variance goes as best^2 / a + (1 - best)^2 / (1 - a), which is direct simulation's at both ends. */
    for (LwMetric end = LW_METRIC_ALLOCATION_LOW; end <= LW_METRIC_ALLOCATION_HIGH; end++) {
        double a = get(part, 1e-4, end)->value;
        g_assert_cmpfloat_with_epsilon(best * best / a + pow(1 - best, 2) / (1 - a),
                                       get(part, 1e-4, LW_METRIC_SPEEDUP_OPTIMAL)->value, 1e-6);
    }
}

static void test_exact_stratum_and_automatic_period(void)
{
    g_autoptr(LwPart) part = studies_run(QUEUE, "injection", RESPONSE "precision='0.05'");
    studies_assert_holds(get(part, 1e-4, LW_METRIC_MISS), 8.4485e-3, 0.05);
    studies_assert_holds(get(part, 1e-6, LW_METRIC_MISS), 1.0751e-3, 0.005);
    g_assert_cmpfloat(get(part, 1e-4, LW_METRIC_AFFECTED)->value, >=, 400);
    g_assert_cmpint(get(part, 1e-4, LW_METRIC_MISS)->status, ==, LW_STATUS_OK);
    g_assert_true(studies_has_note(part, "check passed"));
}

/* Pollaczek and Khinchine, with the repair as part of the work: 0.75 + 30 p on average. */
static void test_mean_delay(void)
{
    double mean = 0.75 + 30e-4, square = 2 * 0.75 * 0.75 + 1e-4 * (2 * 0.75 * 30 + 1800);
    g_autoptr(LwPart) part = studies_run(
        QUEUE, "injection", "measure='delay' affected='1000' precision='0.02' fault-free='simulated'");
    studies_assert_holds(get(part, 1e-4, LW_METRIC_DELAY), square / (2 * (1 - mean)), 0.025);
    studies_assert_holds(get(part, 1e-4, LW_METRIC_DELAY_FAULT_FREE), 2.25, 0.025);
}

static void test_short_period(void)
{
    g_autoptr(LwPart) part = studies_run(QUEUE, "injection", RESPONSE "affected='100'");
    g_assert_cmpint(get(part, 1e-4, LW_METRIC_MISS)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(studies_has_note(part, "Raise “affected”"));
}

static void test_never_missed(void)
{
    g_autoptr(LwPart) part = studies_run(
        QUEUE, "injection", "deadline='1e4' affected='500' max-batches='2000' fault-free='plain'");
    const LwRow *miss = get(part, 1e-4, LW_METRIC_MISS);
    g_assert_true(miss->value == 0 && miss->low == 0 && miss->high > 0 && miss->high < 0.01);
    g_assert_cmpint(miss->status, ==, LW_STATUS_IMPRECISE);
    g_assert_cmpfloat(get(part, 1e-4, LW_METRIC_BATCHES)->value, ==, 2000);
    g_assert_true(studies_has_note(part, "upper bound"));
}

/* Values of a separate, long simulation of the same model, good to 2%; 0 for the cell near saturation. The
 * one for the longest frames at the lowest load is from a direct run, as second faults add a sixth there. */
static void test_fddi_table(void)
{
    static const double cells[][3] = {
        {1.56e-4, 1.55e-2, 0}, {3.15e-5, 4.90e-4, 8.66e-2}, {1.69e-5, 2.81e-4, 1.69e-2}};
    for (int size = 1; size <= 3; size++) {
        for (int load = 1; load <= 3; load++) {
            g_autofree char *ring = g_strdup_printf(
                "<segment id='s' mac='token-ring' rate='100 Mb/s' stations='20' service='limited' "
                "switchover='4.22 us'><traffic load='%d%%' size='%d'/>"
                "<fault kind='token-loss' probability='5e-5' recovery='uniform(%d us, %d us)'/></segment>",
                25 * load, 1280 * size, 128 * size, 384 * size);
            g_autofree char *study = g_strdup_printf(
                "deadline='%d us' affected='1000' max-batches='10000' to='5e-5' fault-free='plain'",
                512 * size);
            g_autoptr(LwPart) part = studies_run(ring, "injection", study);
            const LwRow *miss = get(part, 5e-5, LW_METRIC_MISS);
            double truth = cells[size - 1][load - 1];
            g_assert_cmpint(miss->status == LW_STATUS_DOUBTFUL, ==, truth == 0);
            if (truth > 0)
                studies_assert_holds(miss, truth, load == 1 ? 2 : 0.12);
            if (load == 1)
                g_assert_cmpfloat_with_epsilon(miss->value / truth, 1, 0.3);
        }
    }
}

static void test_bridged_against_direct(void)
{
    g_autoptr(GPtrArray) parts = studies_run_all(
        "<segment id='r' mac='ieee-802.5' length='20 km'><traffic load='0.2'/><traffic load='0.2' to='e' "
        "priority='2'/>"
        "<fault kind='token-loss' probability='1e-5' recovery='uniform(2 ms, 6 ms)'/></segment>"
        "<segment id='e' mac='csma-cd'><traffic load='0.05' to='r'/></segment><bridge id='b' a='r' b='e'/>",
        "injection", "deadline='5 ms' precision='0.08' direct='1e-5' to='1e-5' fault-free='plain'");
    const LwRow *injected = get(parts->pdata[0], 1e-5, LW_METRIC_MISS),
                *direct = get(parts->pdata[1], 1e-5, LW_METRIC_MISS);
    g_assert_true(injected->status == LW_STATUS_OK && direct->status == LW_STATUS_OK &&
                  direct->method == LW_METHOD_DIRECT);
    g_assert_true(injected->low < direct->high && direct->low < injected->high);
    /* The faults make up most of it, and direct simulation sees the same in its affected observations. */
    g_assert_cmpfloat(get(parts->pdata[0], 1e-5, LW_METRIC_MISS_FAULT_FREE)->value, <, injected->value / 2);
    g_assert_cmpfloat_with_epsilon(get(parts->pdata[1], 1e-5, LW_METRIC_MISS_AFFECTED)->value /
                                       get(parts->pdata[0], 1e-5, LW_METRIC_MISS_AFFECTED)->value,
                                   1, 0.15);
}

static char *make_link(int stations, const char *traffic, const char *probability, const char *recovery)
{
    return g_strdup_printf("<segment id='s' mac='link' rate='1000' stations='%d'><traffic %s/>"
                           "<fault kind='breakdown' probability='%s' recovery='%s'/></segment>",
                           stations, traffic, probability, recovery);
}

#define EVERY_TEN_SECONDS "interval='10' size='1000'"

/* The nD/D/1 queue: Roberts and Virtamo's formula gives 0.173125. */
static void test_periodic(void)
{
    g_autofree char *link = make_link(4, EVERY_TEN_SECONDS, "1e-6", "exponential(5)");
    const char *const studies[] = {"deadline='0.5' precision='0.04' affected='100'",
                                   "deadline='0.5' precision='0.04'"};
    for (guint i = 0; i < G_N_ELEMENTS(studies); i++) {
        g_autoptr(LwPart) part = studies_run(link, "injection", studies[i]);
        assert_right(get(part, 1e-6, LW_METRIC_MISS), 0.173125, 0.04);
        assert_right(get(part, 1e-6, LW_METRIC_MISS_FAULT_FREE), 0.173125, 0.05);
        g_assert_cmpfloat(get(part, 1e-6, LW_METRIC_AFFECTED)->value, <=, 200);
    }
}

/* Gaps that vary by a thousandth wait as long as fixed ones: (3/10 + 6/100 + 6/1000) / 2. */
static void test_nearly_periodic_and_direct(void)
{
    g_autofree char *link = make_link(4, "interval='uniform(9.99, 10.01)' size='1000'", "1e-3", "0.001");
    g_autoptr(GPtrArray) parts =
        studies_run_all(link, "injection", "measure='delay' affected='20' precision='0.04' direct='1e-3'");
    for (guint i = 0; i < 2; i++) {
        assert_right(get(parts->pdata[i], 1e-3, LW_METRIC_DELAY), 0.183, 0.04);
        studies_assert_holds(get(parts->pdata[i], 1e-3, LW_METRIC_DELAY_AFFECTED), 0.183, 0.2);
    }
}

/* Two sources clash in one draw of phases in 500, and then wait for half a frame in every second frame. */
static void test_rare_clash(void)
{
    g_autofree char *link = make_link(2, "interval='1000' size='1000'", "1e-6", "0.001");
    g_autoptr(LwPart) part = studies_run(link, "injection", "measure='delay' affected='6' max-batches='200'");
    const LwRow *delay = get(part, 1e-6, LW_METRIC_DELAY);
    g_assert_cmpint(delay->status, ==, LW_STATUS_IMPRECISE);
    g_assert_true(delay->low <= 5e-4 && 5e-4 <= delay->high);
}

/* The kth frame after a repair of R waits R - 9 k, so a fault causes the sum of exp(-(4 + 9 k) / 20) misses.
 */
static void test_periodic_without_clashes(void)
{
    g_autofree char *link = make_link(1, EVERY_TEN_SECONDS, "1e-6", "exponential(20)");
    g_autoptr(LwPart) part = studies_run(link, "injection", "deadline='4' precision='0.05'");
    assert_right(get(part, 1e-6, LW_METRIC_MISS), 1e-6 * exp(-0.2) / expm1(0.45), 0.05);
    g_assert_cmpfloat(get(part, 1e-6, LW_METRIC_BATCHES)->value, <, 1e5);
}

#define HALF_LOAD "load='0.5' size='exponential(1000)'"
#define A_FEW_LONG "choice(20: 0.99, 2000: 0.01)"

/* Pollaczek and Khinchine, from the first two moments of the recovery. */
static double get_wait(double probability, double mean, double square)
{
    return (2 + probability * (2 * mean + square)) / (2 - 2 * probability * mean);
}

static void test_long_recoveries(void)
{
    static const struct {
        const char *recovery;
        double mean, square;
    } laws[] = {{A_FEW_LONG, 39.8, 40396}, {"lognormal(50, 150)", 50, 25000}, {"pareto(50, 2.5)", 50, 4500}};
    for (guint i = 0; i < G_N_ELEMENTS(laws); i++) {
        g_autofree char *link = make_link(1, HALF_LOAD, "1e-5", laws[i].recovery);
        g_autoptr(LwPart) part =
            studies_run(link, "injection", "measure='delay' to='1e-5' points='4' max-batches='400'");
        assert_right(get(part, 1e-5, LW_METRIC_DELAY), get_wait(1e-5, laws[i].mean, laws[i].square), 0.04);
        assert_right(get(part, 1e-8, LW_METRIC_DELAY), get_wait(1e-8, laws[i].mean, laws[i].square), 5e-5);
    }
}

/* Nearly all of the effect comes after the period, and shows no decay within it. */
static void test_long_recoveries_in_a_short_period(void)
{
    g_autofree char *link = make_link(1, HALF_LOAD, "1e-5", A_FEW_LONG);
    g_autoptr(LwPart) part = studies_run(link, "injection", "measure='delay' points='6' affected='50'");
    g_assert_cmpint(get(part, 1e-5, LW_METRIC_DELAY)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(studies_has_note(part, "Raise “affected”"));
    assert_right(get(part, 1e-7, LW_METRIC_DELAY), get_wait(1e-7, 39.8, 40396), 0.002);
}

/* One repair in 100 adds 200^2 / 2 to the delays of its batch. So a plain sample of batches has a standard
 * deviation of a tenth of that, whichever way they were in fact drawn. */
static void test_allocation_is_that_of_plain_samples(void)
{
    g_autofree char *link = make_link(1, "load='0.5' size='1000'", "1e-5", "choice(0.001: 0.99, 200: 0.01)");
    g_autoptr(LwPart) part = studies_run(
        link, "injection", "measure='delay' affected='500' fault-free='simulated' precision='0.01'");
    double best = get(part, 1e-5, LW_METRIC_ALLOCATION_OPTIMAL)->value;
    /* A separate run of Lindley's recursion gives the variance of a fault-free batch. */
    double affected = 0.005 * 2000, fault_free = 0.995 * sqrt(500 * 3.3);
    g_assert_cmpfloat_with_epsilon(best, affected / (affected + fault_free), 0.03);
}

static void test_recoveries_too_long_to_simulate(void)
{
    g_autofree char *link = make_link(1, HALF_LOAD, "1e-5", "choice(20: 0.999999999999999, 1e10: 1e-15)");
    g_autoptr(LwPart) part = studies_run(link, "injection", "measure='delay' affected='200'");
    const LwRow *delay = get(part, 1e-5, LW_METRIC_DELAY);
    g_assert_cmpint(delay->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_cmpfloat_with_epsilon(delay->high, get_wait(1e-5, 20, 100400), 0.3);
    g_assert_true(studies_has_note(part, "cut short"));
}

static void test_no_mean(void)
{
    const char *const inputs[][2] = {{HALF_LOAD, "pareto(20, 2)"},
                                     {"load='0.5' size='pareto(1000, 1.8)'", "20"}};
    for (guint i = 0; i < G_N_ELEMENTS(inputs); i++) {
        g_autofree char *link = make_link(1, inputs[i][0], "1e-4", inputs[i][1]);
        g_autoptr(GPtrArray) parts = studies_run_all(link, "injection", "measure='delay' direct='1e-4'");
        for (guint j = 0; j < parts->len; j++) {
            const LwRow *delay = get(parts->pdata[j], 1e-4, LW_METRIC_DELAY);
            g_assert_true(delay->status == LW_STATUS_UNSTABLE && isnan(delay->value));
            g_assert_true(studies_has_note(parts->pdata[j], "no mean"));
        }
    }
}

/* One frame in 10^8 makes half of the delay of 1 s, and no run of this length meets it. */
static void test_unseen_sizes(void)
{
    g_autofree char *link =
        make_link(1, "load='0.5' size='choice(1000: 0.99999999, 1e7: 1e-8)'", "1e-3", "0.1");
    g_autoptr(GPtrArray) parts = studies_run_all(
        link, "injection", "measure='delay' affected='50' fault-free='simulated' direct='1e-3'");
    for (guint i = 0; i < parts->len; i++) {
        const LwRow *delay = get(parts->pdata[i], 1e-3, LW_METRIC_DELAY);
        g_assert_true(delay->status == LW_STATUS_IMPRECISE && delay->value < 0.6 && delay->high > 0.95);
        g_assert_true(studies_has_note(parts->pdata[i], "longest frames"));
    }
}

/* 400 faults give a narrow interval, but seldom one of the recoveries that make a third of the delay. */
static void test_direct_without_the_long_recoveries(void)
{
    g_autofree char *link = make_link(1, HALF_LOAD, "1e-3", "choice(1: 0.99999, 10000: 1e-5)");
    g_autoptr(GPtrArray) parts =
        studies_run_all(link, "injection", "measure='delay' affected='50' max-batches='8000' direct='1e-3'");
    const LwRow *delay = get(parts->pdata[1], 1e-3, LW_METRIC_DELAY);
    g_assert_cmpint(delay->status, ==, LW_STATUS_IMPRECISE);
    g_assert_cmpfloat_with_epsilon(delay->high, get_wait(1e-3, 1.1, 1001), 0.1);
    g_assert_true(studies_has_note(parts->pdata[1], "longest recoveries"));
}

static void test_near_saturation(void)
{
    g_autofree char *link = make_link(1, "load='0.98' size='exponential(1000)'", "1e-5", "exponential(50)");
    g_autoptr(LwPart) part =
        studies_run(link, "injection", "measure='delay' affected='3000' max-batches='200'");
    g_assert_cmpint(get(part, 1e-5, LW_METRIC_DELAY)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(studies_has_note(part, "near saturation"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/injection/queue", test_queue);
    g_test_add_func("/injection/exact-stratum-and-automatic-period", test_exact_stratum_and_automatic_period);
    g_test_add_func("/injection/mean-delay", test_mean_delay);
    g_test_add_func("/injection/short-period", test_short_period);
    g_test_add_func("/injection/never-missed", test_never_missed);
    g_test_add_func("/injection/fddi-table", test_fddi_table);
    g_test_add_func("/injection/bridged-against-direct", test_bridged_against_direct);
    g_test_add_func("/injection/periodic", test_periodic);
    g_test_add_func("/injection/nearly-periodic-and-direct", test_nearly_periodic_and_direct);
    g_test_add_func("/injection/rare-clash", test_rare_clash);
    g_test_add_func("/injection/periodic-without-clashes", test_periodic_without_clashes);
    g_test_add_func("/injection/long-recoveries", test_long_recoveries);
    g_test_add_func("/injection/long-recoveries-in-a-short-period", test_long_recoveries_in_a_short_period);
    g_test_add_func("/injection/allocation-is-that-of-plain-samples",
                    test_allocation_is_that_of_plain_samples);
    g_test_add_func("/injection/recoveries-too-long-to-simulate", test_recoveries_too_long_to_simulate);
    g_test_add_func("/injection/no-mean", test_no_mean);
    g_test_add_func("/injection/unseen-sizes", test_unseen_sizes);
    g_test_add_func("/injection/direct-without-the-long-recoveries", test_direct_without_the_long_recoveries);
    g_test_add_func("/injection/near-saturation", test_near_saturation);
    return g_test_run();
}
