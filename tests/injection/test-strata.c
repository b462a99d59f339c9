/* Losses, several faults, faults that overlap, and splitting in the fault-free stratum. */
#include "model/scope.h"
#include "rows.h"

#include <math.h>

#define BREAKDOWN(attributes) "<fault kind='breakdown' " attributes "/>"
#define LINK(attributes, faults)                                                                             \
    "<segment id='s' mac='link' rate='1000' " attributes                                                     \
    "><traffic load='0.5' size='exponential(1000)'/>" faults "</segment>"
/* The queue of van Moorsel et al. The exact values come from its Markov chain. */
#define QUEUE                                                                                                \
    "<segment id='s' mac='link' rate='4'><traffic arrivals='1' size='exponential(3)'/>"                      \
    "<fault kind='breakdown' probability='1e-9' recovery='exponential(30)'/></segment>"
/* A frame seldom meets another, and takes about 0.1 s. */
#define LONE_FRAMES(fault)                                                                                   \
    "<segment id='s' mac='can' rate='1000' stations='1'><traffic interval='1000' payload='8 B' "             \
    "identifier='1'/><fault kind='bit-error' " fault "/></segment>"

static const LwRow *get_share(const LwPart *part, double x, const char *scope, LwMetric metric)
{
    for (guint i = 0; i < part->rows->len; i++) {
        const LwRow *row = &g_array_index(part->rows, LwRow, i);
        if (row->x == x && row->metric == metric && g_str_equal(row->scope, scope))
            return row;
    }
    g_error("no share of %s at %g", scope, x);
}

/* M/M/1/K at load 0.5 with exponential repairs. Each backlog has a working and a broken state, and the flows
 * across each cut of the Markov chain balance. */
static double solve_buffer(int places, double repair, double probability)
{
    double working = 1, broken = 0, total = 0;
    for (int backlog = 0; backlog < places; backlog++) {
        broken = (broken + probability * working) / (1 - probability + 2 / repair);
        total += working + broken;
        working = (working + broken) / 2;
    }
    double full = working + broken * repair / 2;
    return full / (total + full);
}

static void test_loss(void)
{
    g_autoptr(GPtrArray) parts =
        studies_run_all(LINK("buffer='10'", BREAKDOWN("probability='1e-4' recovery='exponential(20)'")),
                        "injection", "measure='loss' precision='0.05' points='6' direct='1e-3'");
    assert_right(get(parts->pdata[0], 1e-4, LW_METRIC_LOSS), solve_buffer(10, 20, 1e-4), 0.05);
    assert_right(get(parts->pdata[0], 1e-8, LW_METRIC_LOSS), solve_buffer(10, 20, 1e-8), 0.001);
    assert_right(get(parts->pdata[1], 1e-3, LW_METRIC_LOSS), solve_buffer(10, 20, 1e-3), 0.06);
}

static void test_shares(void)
{
    g_autoptr(LwPart) part = studies_run(
        LINK("buffer='16'", BREAKDOWN("probability='1e-7' recovery='exponential(100)'")
                                BREAKDOWN("probability='0' recovery='1e4'")
                                    BREAKDOWN("id='short' probability='1e-5' recovery='exponential(10)'")),
        "injection", "measure='loss' precision='0.04' from='1e-6' to='1e-4' points='3'");
    for (int power = 0; power <= 1; power++) {
        double x = power ? 1e-4 : 1e-5, level = solve_buffer(16, 1, 0);
        double rare = solve_buffer(16, 100, x / 100) - level, common = solve_buffer(16, 10, x) - level;
        double whole = level + rare + common;
        assert_right(get(part, x, LW_METRIC_LOSS), whole, 0.08);
        const LwRow *shares[] = {get_share(part, x, "s/fault1", LW_METRIC_SHARE),
                                 get_share(part, x, "short", LW_METRIC_SHARE),
                                 get_share(part, x, "all", LW_METRIC_SHARE_FAULT_FREE),
                                 get_share(part, x, "all", LW_METRIC_SHARE_OVERLAP)};
        assert_right(shares[0], rare / whole, 0.2);
        assert_right(shares[1], common / whole, 0.2);
        assert_right(shares[2], level / whole, 0.1);
        g_assert_cmpfloat_with_epsilon(
            shares[0]->value + shares[1]->value + shares[2]->value + shares[3]->value, 1, 1e-9);
    }
    g_assert_cmpfloat(get_share(part, 1e-5, "s/fault1", LW_METRIC_LOSS_AFFECTED)->value, >,
                      10 * get_share(part, 1e-5, "short", LW_METRIC_LOSS_AFFECTED)->value);
}

static void test_scopes(void)
{
    g_autoptr(LwProject) project = studies_parse("<network id='n'>" LINK(
        "label='Uplink'", BREAKDOWN("probability='1e-7' recovery='1'")
                              BREAKDOWN("label='Restart' probability='1e-7' recovery='1'")
                                  BREAKDOWN("id='short' probability='1e-7' recovery='1'")) "</network>");
    const LwNode *network = lw_node_find_child(project->root, "n");
    const char *const titles[][2] = {{"s/fault1", "Breakdown 1 (Uplink)"},
                                     {"s/fault2", "Restart"},
                                     {"short", "short"},
                                     {"s/fault9", "s/fault9"}};
    for (guint i = 0; i < G_N_ELEMENTS(titles); i++) {
        g_autofree char *title = lw_scope_dup_title(network, titles[i][0]);
        g_assert_cmpstr(title, ==, titles[i][1]);
        g_assert_cmpint(lw_scope_get_kind(network, titles[i][0]), ==, LW_SCOPE_FAULT);
    }
}

/* Pollaczek and Khinchine give a wait of 5.36 / 1.84 s, and its tangent at p = 0 gives 2.76 s. */
static void test_second_faults(void)
{
    g_autoptr(LwPart) part = studies_run(LINK("", BREAKDOWN("probability='4e-3' recovery='exponential(20)'")),
                                         "injection", "measure='delay' precision='0.03' points='1'");
    assert_right(get(part, 4e-3, LW_METRIC_DELAY), 5.36 / 1.84, 0.03);
    studies_assert_holds(get(part, 4e-3, LW_METRIC_SHARE_OVERLAP), 1 - 2.76 / (5.36 / 1.84), 0.8);
}

/* A frame is late just if its first attempt is hit. Faults taken one by one give p / (1 - p). */
static void test_overlaps_that_lower(void)
{
    g_autoptr(LwPart) part = studies_run(LONE_FRAMES("probability='0.05' recovery='0'"), "injection",
                                         "deadline='0.01' precision='0.01' points='1'");
    assert_right(get(part, 0.05, LW_METRIC_MISS), 0.05, 0.01);
    g_assert_cmpfloat_with_epsilon(get(part, 0.05, LW_METRIC_SHARE_OVERLAP)->value, -0.05, 0.01);
}

/* It takes three errors in a row to make a frame late, and then nothing is known of a fourth. */
static void test_third_faults(void)
{
    g_autoptr(LwPart) part = studies_run(LONE_FRAMES("probability='0.1' recovery='10'"), "injection",
                                         "deadline='25' affected='6' points='1' max-batches='20000'");
    const LwRow *miss = get(part, 0.1, LW_METRIC_MISS);
    g_assert_cmpint(miss->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(miss->low < 1e-3 && 1e-3 < miss->high);
    g_assert_true(studies_has_note(part, "more than three faults"));
}

/* Two thirds of these misses need both faults. The value is that of a direct run, good to 4%. */
static void test_overlaps_across_a_bridge(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='r' mac='fddi' rate='10 Mb/s' stations='8' length='10 km'><traffic "
                    "load='0.2' size='2000' to='l'/>"
                    "<fault kind='token-loss' probability='2e-4' recovery='2 ms'/></segment>"
                    "<segment id='l' mac='link' rate='10 Mb/s'><traffic load='0.2' size='2000'/>" BREAKDOWN(
                        "probability='2e-3' recovery='2 ms'") "</segment><bridge id='b' a='r' b='l'/>",
                    "injection", "deadline='3.5 ms' precision='0.2' from='2e-3' to='2e-3' points='1'");
    assert_right(get(part, 2e-3, LW_METRIC_MISS), 1.9e-4, 0.2);
    g_assert_cmpfloat(get(part, 2e-3, LW_METRIC_SHARE_OVERLAP)->value, >, 0.5);
}

static void test_splitting(void)
{
    g_autoptr(LwPart) part = studies_run(QUEUE, "injection",
                                         "deadline='62.17' deadline-on='response' fault-free='simulated' "
                                         "affected='800' precision='0.15' from='1e-9' to='1e-9' points='1'");
    assert_right(get(part, 1e-9, LW_METRIC_MISS), 1.965e-8, 0.15);
    studies_assert_holds(studies_get(part, "all", LW_METRIC_MISS_FAULT_FREE, LW_METHOD_SPLITTING), 1e-9, 0.6);
    /* Direct simulation needs some hundreds of the faults, one in 10^9 frames. */
    double direct = get(part, 1e-9, LW_METRIC_SPEEDUP)->value * get(part, 1e-9, LW_METRIC_FRAMES)->value;
    g_assert_true(direct > 1e12 && direct < 1e13);
}

#define RING(traffic)                                                                                        \
    "<segment id='s' mac='fddi' stations='20'><traffic size='2560' " traffic                                 \
    "/><fault kind='token-loss' probability='1e-6' recovery='uniform(4 ms, 12 ms)'/></segment>"

/* Without a fault a wait of 10 ms is out of all reach, so the estimate falls with p, and its bound too. */
static void test_bound_by_splitting(void)
{
    g_autoptr(LwPart) part =
        studies_run(RING("load='0.5'"), "injection", "deadline='10 ms' from='1e-10' points='8'");
    assert_right(get(part, 1e-10, LW_METRIC_MISS), 6.6e-8, 0.15);
    g_assert_cmpfloat(get(part, 1e-6, LW_METRIC_MISS_FAULT_FREE)->high, <, 1e-9);
    /* A direct run gives this, to 2%. The affected periods take a fifth of the token passes. */
    assert_right(get(part, 1e-3, LW_METRIC_MISS), 0.0977, 0.15);
}

static void test_splitting_declines(void)
{
    g_autoptr(LwPart) part = studies_run(RING("interval='2 ms' jitter='1 ms'"), "injection",
                                         "deadline='10 ms' max-batches='1000' points='2'");
    g_assert_true(studies_has_note(part, "comes from plain batches"));
    g_assert_cmpint(get(part, 1e-8, LW_METRIC_MISS)->status, ==, LW_STATUS_IMPRECISE);
    g_assert_null(find(part, 1e-6, LW_METRIC_ALLOCATION_SPLITTING));
}

/* From an empty start this channel runs calmly for very long, but its backlog would never drain again. */
static void test_bistable_channel(void)
{
    g_autoptr(GPtrArray) parts = studies_run_all(
        "<segment id='s' mac='aloha' stations='200' buffer='2' attempts='1000' persistence='0.02'>"
        "<traffic load='0.08'/>" BREAKDOWN("probability='1e-4' recovery='1 us'") "</segment>",
        "injection", "measure='delay' affected='50' max-batches='400' points='1' direct='1e-4'");
    for (guint i = 0; i < parts->len; i++)
        g_assert_cmpint(get(parts->pdata[i], 1e-4, LW_METRIC_DELAY)->status, ==, LW_STATUS_DOUBTFUL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/injection/loss", test_loss);
    g_test_add_func("/injection/shares", test_shares);
    g_test_add_func("/injection/scopes", test_scopes);
    g_test_add_func("/injection/second-faults", test_second_faults);
    g_test_add_func("/injection/overlaps-that-lower", test_overlaps_that_lower);
    g_test_add_func("/injection/third-faults", test_third_faults);
    g_test_add_func("/injection/overlaps-across-a-bridge", test_overlaps_across_a_bridge);
    g_test_add_func("/injection/splitting", test_splitting);
    g_test_add_func("/injection/bound-by-splitting", test_bound_by_splitting);
    g_test_add_func("/injection/splitting-declines", test_splitting_declines);
    g_test_add_func("/injection/bistable-channel", test_bistable_channel);
    return g_test_run();
}
