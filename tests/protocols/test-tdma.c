/* TDMA's formulas against values worked out by hand, and its sweeps against both. */
#include "../analytic/fixture.h"
#include "../support/studies.h"

#include <math.h>

/* A frame of 1000 bit takes 1 ms. */
#define SEGMENT "<segment id='s' mac='tdma' rate='1 Mb/s' length='0' "

static const LwRow *get_simulated(const LwPart *part, const char *scope, LwMetric metric)
{
    const LwRow *row = studies_get(part, scope, metric, LW_METHOD_SIMULATION);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    return row;
}

/* M stations at the load ρ wait M / 2(1 - ρ) slots. */
static void test_textbook(void)
{
    g_autoptr(LwPart) part = studies_run(SEGMENT "stations='8'><traffic load='0.6'/></segment>", "sweep", "");
    assert_close(fixture_get(part, "all", LW_METRIC_DELAY), 0.010, 1e-9);
    assert_close(fixture_get(part, "all", LW_METRIC_RESPONSE), 0.011, 1e-9);
    studies_assert_holds(get_simulated(part, "all", LW_METRIC_DELAY), 0.010, 0.02);
}

/* With the guard times and the port's slot, the cycle is 5 x 2 ms. The slot fits the port's frames. */
static const char unequal[] =
    SEGMENT "stations='4' guard='0.5 ms'>"
            "<station index='1'><traffic arrivals='50' size='uniform(100, 500)'/></station>"
            "<station index='2'><traffic id='high' arrivals='20' priority='3'/>"
            "<traffic id='low' arrivals='40' size='200'/></station>"
            "<station index='3'><traffic arrivals='10' batch='2'/></station>"
            "<station index='4'><traffic load='saturated'/></station></segment>"
            "<segment id='far' mac='link'><traffic arrivals='30' size='1500' to='s'/></segment>"
            "<bridge id='b' a='far' b='s'/>";

static void test_unequal(void)
{
    static const struct {
        const char *scope;
        double delay;
    } cases[] = {
        {"s/1", 0.005 / 0.5}, {"high", 0.005 / 0.8}, {"low", 0.005 / 0.8 / 0.4}, {"s/3", 0.015 / 0.8}};
    g_autoptr(LwPart) part = studies_run(unequal, "sweep", "frames='600000'");
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_close(fixture_get(part, cases[i].scope, LW_METRIC_DELAY), cases[i].delay, 1e-9);
        studies_assert_holds(get_simulated(part, cases[i].scope, LW_METRIC_DELAY), cases[i].delay, 0.05);
    }
    static const char *const unknown[] = {"s/4", "b>s", "s", "all"};
    for (guint i = 0; i < G_N_ELEMENTS(unknown); i++)
        g_assert_null(lw_part_find(part, unknown[i], LW_ALL_CLASSES, LW_METRIC_DELAY, LW_METHOD_EXACT));
}

static void test_nothing_claimed(void)
{
    static const char *const cases[] = {
        "buffer='5'><traffic load='0.5'/>",
        "slot='600 bit'><traffic load='0.2'/>",
        "><traffic load='0.5' jitter='1 ms'/>",
        "><traffic interval='30 ms'/><traffic interval='30 ms'/>",
        "><traffic interval='30 ms' jitter='21 ms'/>",
        "><traffic interval='uniform(5 ms, 50 ms)'/>",
        "><traffic load='0.5'/><fault kind='breakdown' probability='0.001' recovery='1 ms'/>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(LwPart) part = fixture_solve(SEGMENT "%s</segment>", cases[i]);
        g_assert_null(lw_part_find(part, "s", LW_ALL_CLASSES, LW_METRIC_DELAY, LW_METHOD_EXACT));
    }
}

static LwStability get_stability(const char *station)
{
    g_autofree char *text =
        g_strdup_printf(SEGMENT "><traffic arrivals='1'/><station index='3' %s</station></segment>", station);
    g_autoptr(LwNetwork) network = fixture_build(text);
    g_autofree LwStability *list = lw_analytic_list_stability(network);
    return list[0];
}

/* One station has 100 slots a second, however idle the others are. */
static void test_stability(void)
{
    g_assert_cmpint(get_stability("><traffic arrivals='99'/>"), ==, LW_STABILITY_STABLE);
    g_assert_cmpint(get_stability("><traffic arrivals='100' size='10'/>"), ==, LW_STABILITY_UNSTABLE);
    g_assert_cmpint(get_stability("><traffic interval='10 ms'/>"), ==, LW_STABILITY_UNKNOWN);
    g_assert_cmpint(get_stability("buffer='3'><traffic arrivals='200'/>"), ==, LW_STABILITY_STABLE);
    g_assert_cmpint(get_stability("><traffic load='saturated'/>"), ==, LW_STABILITY_STABLE);

    g_autoptr(LwPart) part = studies_run(
        SEGMENT "><traffic arrivals='20'/><station index='3'><traffic arrivals='120'/></station></segment>",
        "sweep", "frames='200000'");
    g_assert_cmpint(studies_get(part, "s/3", LW_METRIC_DELAY, LW_METHOD_EXACT)->status, ==,
                    LW_STATUS_UNSTABLE);
    g_assert_cmpint(studies_get(part, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_UNSTABLE);
    assert_close(fixture_get(part, "s/1", LW_METRIC_DELAY), 0.005 / 0.8, 1e-9);
}

static void test_saturated(void)
{
    g_autoptr(LwPart) part =
        studies_run(SEGMENT "stations='4' guard='250 bit'><traffic load='saturated'/><station index='2' "
                            "silent='true'/></segment>",
                    "sweep", "frames='20000'");
    assert_close(fixture_get(part, "all", LW_METRIC_THROUGHPUT), 0.6, 1e-9);
    assert_close(get_simulated(part, "all", LW_METRIC_THROUGHPUT)->value, 0.6, 1e-3);
}

/* A period of whole cycles keeps its place in the cycle, so only the average over phases is half a cycle. At
 * one cycle no slot is spare to work off what a change of phase leaves. */
static void test_phases(void)
{
    for (int cycles = 1; cycles <= 5; cycles += 4) {
        g_autofree char *text = g_strdup_printf(
            SEGMENT "stations='4' synchronised='true'><traffic interval='%d ms'/></segment>", 4 * cycles);
        g_autoptr(LwPart) part = studies_run(text, "sweep", "precision='0.03'");
        assert_close(fixture_get(part, "all", LW_METRIC_DELAY), 0.002, 1e-9);
        studies_assert_holds(get_simulated(part, "all", LW_METRIC_DELAY), 0.002, 0.04);
        for (int station = 1; station <= 4; station++) {
            g_autofree char *scope = g_strdup_printf("s/%d", station);
            assert_close(get_simulated(part, scope, LW_METRIC_THROUGHPUT)->value, 0.25 / cycles, 0.05);
        }
    }
}

/* Frames leave one cycle at fixed times, so their wait for the port's slot in an equal cycle is fixed too,
 * until it is averaged over the phase between the two. */
static void test_two_cycles(void)
{
    g_autoptr(LwPart) part =
        studies_run(SEGMENT "stations='1'/><segment id='far' mac='tdma' rate='1 Mb/s' stations='1'>"
                            "<traffic arrivals='250' to='s'/></segment><bridge id='b' a='far' b='s'/>",
                    "sweep", "precision='0.02'");
    studies_assert_holds(get_simulated(part, "b>s", LW_METRIC_DELAY), 0.001, 0.1);
    studies_assert_holds(get_simulated(part, "far", LW_METRIC_DELAY), 0.002, 0.03);
}

/* With two sources a frame may need the second slot after its arrival: two cycles of 4 ms, and its own time.
 */
static void test_bound(void)
{
    g_autoptr(LwPart) part = studies_run(
        SEGMENT "stations='4'><traffic load='0.2'/><station index='1'><traffic id='a' interval='8 ms' "
                "deadline='9 ms'/>"
                "<traffic id='b' interval='30 ms' jitter='2 ms' deadline='10.99 ms'/></station></segment>",
        "sweep", "frames='100000' deadline-on='response'");
    assert_close(studies_get(part, "a", LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND)->value, 0.009, 1e-9);
    assert_close(studies_get(part, "b", LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND)->value, 0.011, 1e-9);
    assert_close(get_simulated(part, "a", LW_METRIC_RESPONSE_MAX)->value, 0.009, 0.03);
    g_assert_cmpfloat(get_simulated(part, "a", LW_METRIC_MISS)->high, ==, 0);
    g_assert_false(studies_get(part, "b", LW_METRIC_MISS, LW_METHOD_SIMULATION)->high == 0);
    g_assert_null(lw_part_find(part, "s", LW_ALL_CLASSES, LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND));
}

static void test_checks(void)
{
    static const struct {
        const char *segment, *words;
        LwSeverity severity;
    } cases[] = {
        {"><traffic load='0.1' size='exponential(1000)'/>", "no slot fits", LW_SEVERITY_ERROR},
        {"slot='50 bit' overhead='40' header='16'><traffic load='0.1'/>", "at least 57 bit",
         LW_SEVERITY_ERROR},
        {"slot='0.6 ms'><traffic load='0.1'/>", "above 600 bit", LW_SEVERITY_WARNING},
        {"slot='5 ms'><traffic load='0.3'/>", "needs 150%", LW_SEVERITY_WARNING},
        {"slot='0.6 ms' max-frame='600'><traffic load='0.1'/>", NULL, 0},
        {"><traffic interval='10 ms'/>", NULL, 0},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(SEGMENT "%s</segment>", cases[i].segment);
        studies_assert_problem(text, cases[i].words, cases[i].severity);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tdma/textbook", test_textbook);
    g_test_add_func("/tdma/unequal", test_unequal);
    g_test_add_func("/tdma/nothing-claimed", test_nothing_claimed);
    g_test_add_func("/tdma/stability", test_stability);
    g_test_add_func("/tdma/saturated", test_saturated);
    g_test_add_func("/tdma/phases", test_phases);
    g_test_add_func("/tdma/two-cycles", test_two_cycles);
    g_test_add_func("/tdma/bound", test_bound);
    g_test_add_func("/tdma/checks", test_checks);
    return g_test_run();
}
