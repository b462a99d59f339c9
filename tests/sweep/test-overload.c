#include "../support/studies.h"

#include <math.h>

static const LwRow *get(const LwPart *part, const char *scope, LwMetric metric)
{
    return studies_get(part, scope, metric, LW_METHOD_SIMULATION);
}

static void assert_unstable(const LwPart *part, const char *scope, double throughput, double tolerance)
{
    const LwRow *delay = get(part, scope, LW_METRIC_DELAY), *carried = get(part, scope, LW_METRIC_THROUGHPUT);
    g_assert_true(delay->status == LW_STATUS_UNSTABLE && isnan(delay->value) && isnan(delay->high));
    g_assert_cmpint(carried->status, ==, LW_STATUS_UNSTABLE);
    g_assert_cmpfloat_with_epsilon(carried->value, throughput, tolerance);
    g_assert_cmpfloat(get(part, "all", LW_METRIC_FRAMES)->value, <, 3e6);
    g_assert_true(studies_has_note(part, "overloaded"));
}

static void assert_steady(const LwRow *row)
{
    g_assert_nonnull(row);
    g_assert_true(row->status == LW_STATUS_OK && row->value > 0);
}

/* A frame of 250 us and a hop of 50 us make a capacity of 5/6. */
static void test_limited_ring(void)
{
    g_autoptr(GPtrArray) parts = studies_run_all(
        "<segment id='s' mac='token-ring' service='limited' switchover='50 us'><traffic load='1'/></segment>",
        "sweep", "vary='load' values='0.8; 0.85; 50' precision='0.1'");
    assert_steady(get(parts->pdata[0], "s", LW_METRIC_DELAY));
    assert_unstable(parts->pdata[1], "s", 5.0 / 6, 0.003);
    assert_unstable(parts->pdata[1], "s/7", 5.0 / 60, 0.0005);
    assert_unstable(parts->pdata[2], "s", 5.0 / 6, 1e-4);
}

/* No formula tells this one: frames and gaps would fit on the wire, but collisions take the rest. */
static void test_ethernet(void)
{
    const char *bus = "<segment id='s' mac='csma-cd' length='2500 m'><traffic id='t' load='%s'/></segment>";
    g_autoptr(GString) past = g_string_new(bus);
    g_autoptr(GString) full = g_string_new(bus);
    g_string_replace(past, "%s", "0.855", 1);
    g_string_replace(full, "%s", "saturated", 1);
    g_autoptr(LwPart) overloaded = studies_run(past->str, "sweep", "max-frames='2e6'");
    g_autoptr(LwPart) saturated = studies_run(full->str, "sweep", "");
    assert_steady(get(saturated, "s", LW_METRIC_THROUGHPUT));
    g_assert_true(isnan(get(saturated, "s", LW_METRIC_DELAY)->value));
    assert_unstable(overloaded, "s", get(saturated, "s", LW_METRIC_THROUGHPUT)->value, 0.015);
    g_assert_true(studies_has_note(overloaded, "seems overloaded"));
}

/* Here the queues grow for some 100,000 frames, until the stations' turns are so long that few frames
 * collide. The mean delay is that of a run of 300 million frames. */
static void test_slow_filling(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='csma-cd' length='25 m' stations='8' overhead='72 bit'>"
                    "<traffic load='0.7' size='64 B'/></segment>",
                    "sweep", "precision='0.1'");
    assert_steady(get(part, "all", LW_METRIC_DELAY));
    studies_assert_holds(get(part, "all", LW_METRIC_DELAY), 0.2746, 0.1);
}

/* The start of such a cell overstates its goodput, and this run is too short to leave it out. */
static void test_crowded_start(void)
{
    const char *cell = "<segment id='s' mac='ieee-802.11' stations='1000'><traffic load='saturated' "
                       "payload='1500 B'/></segment>";
    g_autoptr(LwPart) part = studies_run(cell, "sweep", "frames='12000'");
    g_assert_cmpint(get(part, "all", LW_METRIC_GOODPUT)->status, ==, LW_STATUS_IMPRECISE);
}

/* The port gets whatever the ring's own stations leave, less the hops of a rotation for each of its frames.
 */
static void test_one_port(void)
{
    g_autoptr(LwPart) part = studies_run(
        "<segment id='fast' mac='fddi'><traffic load='0.04' to='slow'/><traffic load='0.01'/></segment>"
        "<segment id='slow' mac='token-ring' service='limited' stations='9'><traffic load='0.2'/></segment>"
        "<bridge id='b' a='fast' b='slow'/>",
        "sweep", "");
    assert_unstable(part, "b>slow", 0.8 * 250 / 257.5, 0.003);
    g_assert_cmpint(get(part, "fast>slow", LW_METRIC_DELAY)->status, ==, LW_STATUS_UNSTABLE);
    g_assert_cmpint(get(part, "all", LW_METRIC_DELAY)->status, ==, LW_STATUS_UNSTABLE);
    static const char *const steady[] = {"fast", "slow", "slow/4", "slow>slow", "fast>fast"};
    for (guint i = 0; i < G_N_ELEMENTS(steady); i++)
        assert_steady(get(part, steady[i], LW_METRIC_DELAY));
}

/* The high class always finds a frame in service: it waits half a frame over 1 - 0.3. */
static void test_one_class(void)
{
    g_autoptr(LwPart) part = studies_run("<segment id='s' mac='link' rate='1000'><traffic "
                                         "load='0.9'/><traffic load='0.3' priority='1'/></segment>",
                                         "sweep", "");
    assert_unstable(part, "s", 1, 1e-3);
    const LwRow *high = lw_part_find(part, "s", 1, LW_METRIC_DELAY, LW_METHOD_SIMULATION);
    assert_steady(high);
    studies_assert_holds(high, 0.5 / 0.7, 0.02);
    g_assert_cmpint(lw_part_find(part, "s", 0, LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_UNSTABLE);
}

/* With no backoff, two stations collide for ever. */
static void test_stalled(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='csma-cd' stations='2' backoff-limit='0' attempts='1000000' "
                    "length='0'><traffic load='saturated'/></segment>",
                    "sweep", "");
    g_assert_cmpfloat(get(part, "s", LW_METRIC_THROUGHPUT)->value, ==, 0);

    /* A million frames arrive for each that is sent. */
    g_autoptr(LwPart) swamped = studies_run("<segment id='s' mac='link'><traffic arrivals='1e10'/></segment>",
                                            "sweep", "frames='1e6'");
    g_assert_cmpint(get(swamped, "s", LW_METRIC_DELAY)->status, ==, LW_STATUS_UNSTABLE);
    g_assert_cmpfloat(get(swamped, "s", LW_METRIC_FRAMES)->value, <, 1000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/overload/limited-ring", test_limited_ring);
    g_test_add_func("/overload/ethernet", test_ethernet);
    g_test_add_func("/overload/slow-filling", test_slow_filling);
    g_test_add_func("/overload/crowded-start", test_crowded_start);
    g_test_add_func("/overload/one-port", test_one_port);
    g_test_add_func("/overload/one-class", test_one_class);
    g_test_add_func("/overload/stalled", test_stalled);
    return g_test_run();
}
