/* PLCA against INET's figures, and its formulas against the simulator. */
#include "../analytic/fixture.h"
#include "../reference/chance.h"
#include "../support/studies.h"
#include "sim/sim.h"
#include "sim/timeline.h"

#include <math.h>

#define SEGMENT "<segment id='s' mac='plca' "
#define BIT 1e-7
#define N_CABLES 60

/* INET's cycle of five numbers lasts 18.001 us. Each begins with a beacon, and two numbers are unused. */
static void test_idle_cycle(void)
{
    g_autoptr(LwNetwork) network = fixture_build(SEGMENT "stations='3' node-count='5'/>");
    g_autoptr(GArray) marks = lw_sim_record_timeline(network, 0, 1, 179.9e-6, 180e-6, FALSE, NULL);
    g_assert_cmpuint(marks->len, ==, 10 * 4);
    for (guint i = 0; i < marks->len; i++) {
        const LwMark *mark = &g_array_index(marks, LwMark, i);
        guint lap = 10 + i / 4, turn = i % 4;
        g_assert_cmpint(mark->kind, ==, turn == 0 ? LW_MARK_CONTROL : LW_MARK_TURN);
        assert_close(mark->start, (180 * lap + (turn == 0 ? 0 : 32 * turn - 12)) * BIT, 1e-9);
    }
}

static void check_saturated(const char *segment, double frames, double tolerance)
{
    g_autoptr(LwPart) part = studies_run(segment, "sweep", "frames='40000'");
    double throughput = frames * 512 * BIT;
    assert_close(fixture_get(part, "all", LW_METRIC_THROUGHPUT), throughput, tolerance);
    assert_close(studies_get(part, "all", LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION)->value, throughput,
                 2e-4);
}

static void test_saturated(void)
{
    check_saturated(SEGMENT
                    "stations='1' node-count='2' burst='3'><traffic load='saturated' size='64 B'/></segment>",
                    14492, 1e-4);
    check_saturated(SEGMENT "><traffic load='saturated' size='64 B'/></segment>",
                    8 / ((20 + 8 * (584 + 96)) * BIT), 1e-9);
}

/* The values are from short runs of a separate program of the rules, so the last is rough. */
static void test_poisson(void)
{
    static const double shares[] = {0.1, 0.5, 0.8}, responses[] = {78e-6, 139e-6, 790e-6};
    static const double tolerances[] = {0.01, 0.01, 0.06};
    for (guint i = 0; i < G_N_ELEMENTS(shares); i++) {
        g_autofree char *text = g_strdup_printf(SEGMENT "><traffic arrivals='%.0f' size='64 B'/></segment>",
                                                shares[i] / (8 * 584 * BIT));
        g_autoptr(LwPart) part = studies_run(text, "sweep", "frames='1000000'");
        assert_close(studies_get(part, "all", LW_METRIC_RESPONSE, LW_METHOD_SIMULATION)->value, responses[i],
                     tolerances[i]);
    }
}

static GString *begin_cable(GRand *random)
{
    GString *text = g_string_new(SEGMENT);
    add_word(text, "stations", PICK(random, "1", "1", "2", "3", "6"));
    add_word(text, "node-count", PICK(random, "auto", "auto", "7", "14", "40"));
    add_word(text, "opportunity", PICK(random, "32 bit", "32 bit", "4 bit", "110 bit"));
    add_word(text, "burst", PICK(random, "0", "0", "1", "3"));
    add_word(text, "burst-timer", PICK(random, "128 bit", "96 bit", "40 bit", "600 bit"));
    add_word(text, "min-frame", PICK(random, "64 B", "64 B", "none"));
    g_string_append_c(text, '>');
    return text;
}

static const char *pick_size(GRand *random)
{
    return PICK(random, "100", "512", "512", "4000");
}

static void test_any_saturation(void)
{
    guint n_known = 0;
    for (guint32 seed = 1; seed <= N_CABLES; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) text = begin_cable(random);
        g_string_append_printf(text, "<traffic load='saturated' size='%s'/>", pick_size(random));
        g_string_append_printf(text,
                               "<station index='1'><traffic load='saturated' size='%s'/></station></segment>",
                               pick_size(random));
        g_autoptr(LwPart) part = studies_run(text->str, "sweep", "frames='20000'");
        double exact = fixture_get(part, "all", LW_METRIC_THROUGHPUT);
        if (isnan(exact))
            continue;
        n_known++;
        assert_close(studies_get(part, "all", LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION)->value, exact,
                     0.002);
    }
    g_assert_cmpuint(n_known, >, N_CABLES / 2);
}

/* The highest load that is proven stable, or the lowest that is proven unstable. */
static double find_limit(LwNetwork *network, LwStability verdict)
{
    double low = 0, high = 1;
    while (high - low > 1e-5) {
        double load = (low + high) / 2;
        lw_network_scale_load(network, load, NULL);
        g_autofree LwStability *stability = lw_analytic_list_stability(network);
        *((*stability == verdict) == (verdict == LW_STABILITY_STABLE) ? &low : &high) = load;
    }
    return low;
}

static guint count_backlog(LwNetwork *network, double load)
{
    lw_network_scale_load(network, load, NULL);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    lw_sim_halt_after(sim, 50000);
    lw_sim_run(sim, G_MAXINT32, INFINITY);
    return lw_sim_count_held(sim);
}

static void test_stability(void)
{
    g_autoptr(LwNetwork) plain = fixture_build(SEGMENT "><traffic load='0.1' size='64 B'/></segment>");
    assert_close(find_limit(plain, LW_STABILITY_STABLE), 8 * 512 / (20.0 + 8 * 680), 1e-4);
    assert_close(find_limit(plain, LW_STABILITY_UNSTABLE), 512.0 / 680, 1e-4);
    for (guint32 seed = 1; seed <= N_CABLES; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) text = begin_cable(random);
        g_string_append_printf(text, "<traffic arrivals='100' size='%s'/>", pick_size(random));
        g_string_append_printf(text,
                               "<station index='1'><traffic arrivals='%s' size='512'/></station></segment>",
                               PICK(random, "100", "1000"));
        g_autoptr(LwNetwork) network = fixture_build(text->str);
        g_assert_cmpuint(count_backlog(network, 0.96 * find_limit(network, LW_STABILITY_STABLE)), <, 200);
        g_assert_cmpuint(count_backlog(network, 1.04 * find_limit(network, LW_STABILITY_UNSTABLE)), >, 700);
    }
}

/* One station sends periodically, and the others as hard as they can, or in fits. */
static void test_bounds(void)
{
    double tightest = 0;
    for (guint32 seed = 1; seed <= N_CABLES; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) text = begin_cable(random);
        const char *size = pick_size(random);
        g_string_append_printf(
            text,
            "<traffic load='%s' size='%s'/><station index='1'>"
            "<traffic id='own' interval='uniform(12 ms, 18 ms)' size='%s'/></station></segment>",
            PICK(random, "saturated", "0.3"), size, size);
        g_autoptr(LwPart) part = studies_run(text->str, "sweep", "frames='50000'");
        double ratio = studies_get(part, "own", LW_METRIC_RESPONSE_MAX, LW_METHOD_SIMULATION)->value /
                       studies_get(part, "own", LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND)->value;
        tightest = MAX(tightest, ratio);
    }
    g_assert_cmpfloat(tightest, <=, 1);
    g_assert_cmpfloat(tightest, >, 0.95);
}

/* A cycle of 16 numbers lasts 532 bits, and this period brings a frame that was held to the same place in it.
 * One that comes over 400 bits early must commit, which moves the next on by 96 bits, until it too is held.
 * So the places from 400 to 436 end at 60 to 96, and those from 436 on at 0 to 96. One draw of the place
 * would give a mean of 422 bits. */
static void test_phases(void)
{
    g_autoptr(LwPart) part = studies_run(
        SEGMENT "stations='1' node-count='16'><traffic interval='1119.2 us' size='64 B'/></segment>", "sweep",
        "precision='0.04'");
    const LwRow *row = studies_get(part, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    studies_assert_holds(row, (400 * 200 + 36 * 78 + 96 * 48) / 532.0 * BIT, 0.05);
}

static void test_checks(void)
{
    static const struct {
        const char *attributes, *words;
        LwSeverity severity;
    } cases[] = {
        {"node-count='7'", "Raise it to 8", LW_SEVERITY_ERROR},
        {"stations='256'", "only 255", LW_SEVERITY_WARNING},
        {"length='400 m'", "opportunity to 40 bit", LW_SEVERITY_WARNING},
        {"burst='1' burst-timer='95 bit'", "no burst", LW_SEVERITY_WARNING},
        {"node-count='8' length='320 m' burst='1' burst-timer='9.6 us'", NULL, 0},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strdup_printf(SEGMENT "%s><traffic load='0.1'/></segment>", cases[i].attributes);
        studies_assert_problem(text, cases[i].words, cases[i].severity);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plca/idle-cycle", test_idle_cycle);
    g_test_add_func("/plca/saturated", test_saturated);
    g_test_add_func("/plca/poisson", test_poisson);
    g_test_add_func("/plca/any-saturation", test_any_saturation);
    g_test_add_func("/plca/stability", test_stability);
    g_test_add_func("/plca/bounds", test_bounds);
    g_test_add_func("/plca/phases", test_phases);
    g_test_add_func("/plca/checks", test_checks);
    return g_test_run();
}
