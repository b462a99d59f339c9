/* ALOHA's formulas against numbers worked out by hand and a plainly solved chain, and its simulator against
 * the formulas. */
#include "../analytic/fixture.h"
#include "../support/studies.h"
#include "analytic/analytic.h"
#include "model/problem.h"
#include "protocols/aloha/aloha.h"

#include <math.h>

static char *write_segment(const char *rest)
{
    return g_strdup_printf("<segment id='s' mac='aloha' %s</segment>", rest);
}

/* NAN if there is no such row. */
static double work_out(const char *rest, LwMetric metric, LwMethod method)
{
    g_autofree char *text = write_segment(rest);
    g_autoptr(LwNetwork) network = fixture_build(text);
    g_autoptr(LwPart) part = lw_part_new(0);
    lw_analytic_add_rows(network, &(LwAnalyticOptions){.deadline = NAN}, part);
    const LwRow *row = lw_part_find(part, "all", LW_ALL_CLASSES, metric, method);
    return row ? row->value : NAN;
}

static void test_textbook(void)
{
    static const char *const pure = "stations='10000' attempts='1'><traffic load='0.5'/>";
    static const char *const slotted = "stations='10000' attempts='1' slotted='true'><traffic load='1'/>";
    g_assert_cmpfloat_with_epsilon(work_out(pure, LW_METRIC_THROUGHPUT, LW_METHOD_APPROXIMATION), 0.5 / G_E,
                                   1e-12);
    g_assert_cmpfloat_with_epsilon(work_out(pure, LW_METRIC_THROUGHPUT, LW_METHOD_EXACT), 0.5 / G_E, 3e-5);
    g_assert_cmpfloat_with_epsilon(work_out(slotted, LW_METRIC_THROUGHPUT, LW_METHOD_APPROXIMATION), 1 / G_E,
                                   1e-12);
    g_assert_cmpfloat_with_epsilon(work_out(slotted, LW_METRIC_THROUGHPUT, LW_METHOD_EXACT), 1 / G_E, 3e-5);
    g_assert_cmpfloat_with_epsilon(
        work_out("slotted='true'><traffic load='saturated'/>", LW_METRIC_THROUGHPUT, LW_METHOD_EXACT),
        0.387420489, 1e-12);
}

static void test_no_claims(void)
{
    static const char *const cases[] = {
        "attempts='1' buffer='2'><traffic load='0.5'/>",
        "attempts='1'><traffic load='0.5' batch='2'/>",
        "attempts='1'><traffic interval='20 ms'/>",
        "attempts='1'><traffic load='0.5' size='uniform(100, 900)'/>",
        "attempts='1' slotted='true' slot='500 bit'><traffic load='0.5'/>",
        "attempts='1'><traffic load='0.5'/><fault kind='breakdown' probability='0.1' recovery='1 s'/>",
        "attempts='1' stations='2'><traffic load='2.5'/>",
        "slotted='true' buffer='1'><traffic load='0.2'/>",
        "slotted='true' buffer='2' attempts='unlimited'><traffic load='0.2'/>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_true(isnan(work_out(cases[i], LW_METRIC_THROUGHPUT, LW_METHOD_EXACT)));
}

static void test_simulation(void)
{
    static const char *const cases[] = {
        "stations='3' attempts='1'><traffic load='0.9'/>",
        "stations='4' attempts='1' slotted='true'><traffic load='0.6'/><station index='1'><traffic "
        "load='0.6'/></station>",
        "stations='5' attempts='1' slotted='true' header='100'><traffic load='0.5' payload='uniform(0, "
        "900)'/>",
        "stations='1' slotted='true' rate='1.234567 Mb/s'><traffic load='0.6'/>",
        "stations='1'><traffic load='0.6' size='exponential(1000)'/>",
        "stations='5' slotted='true' persistence='0.3' attempts='2'><traffic load='saturated'/>",
        "stations='4' persistence='0.1' slot='0.5 ms'><traffic load='saturated'/>",
        "stations='6' slotted='true' buffer='1' attempts='unlimited' persistence='0.3'><traffic load='0.6'/>",
        "stations='3' slotted='true' buffer='1' attempts='unlimited' persistence='0.4' slot='3 ms'><traffic "
        "load='0.4'/>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = write_segment(cases[i]);
        g_autoptr(LwPart) part = studies_run(text, "sweep", "frames='300000'");
        guint n_compared = 0;
        for (guint j = 0; j < part->rows->len; j++) {
            const LwRow *exact = &g_array_index(part->rows, LwRow, j);
            if (exact->method != LW_METHOD_EXACT || !g_str_equal(exact->scope, "all"))
                continue;
            const LwRow *row = studies_get(part, "all", exact->metric, LW_METHOD_SIMULATION);
            g_assert_cmpint(row->status, ==, LW_STATUS_OK);
            studies_assert_holds(row, exact->value, 0.04);
            n_compared++;
        }
        g_assert_cmpuint(n_compared, >=, 3);
    }
}

enum { EMPTY, FRESH, BACKLOGGED, N_KINDS };
#define N_STATIONS 3
#define N_STATES 27
#define N_OUTCOMES (1 << 2 * N_STATIONS)

/* Each station has a state of its own at the start of a slot, and `outcome` says which of them send and which
 * get a frame during it. Returns its probability. */
static double take_slot(const LwAlohaChain *chain, int from, int outcome, int *to)
{
    int n_sending = __builtin_popcount(outcome >> N_STATIONS);
    double chance = 1;
    *to = 0;
    for (int i = 0, place = 1; i < N_STATIONS; i++, place *= N_KINDS) {
        int kind = from / place % N_KINDS;
        gboolean sends = outcome >> (N_STATIONS + i) & 1, gets = outcome >> i & 1,
                 done = sends && n_sending == 1;
        double sending = kind == BACKLOGGED ? chain->persistence : kind == FRESH;
        double getting = kind == EMPTY ? chain->arrival : done ? chain->late_arrival : 0;
        chance *= (sends ? sending : 1 - sending) * (gets ? getting : 1 - getting);
        *to += place * (gets ? FRESH : kind == EMPTY || done ? EMPTY : BACKLOGGED);
    }
    return chance;
}

static void test_chain(void)
{
    const LwAlohaChain chain = {N_STATIONS, 0.7, 0.2, 0.05};
    double shares[N_STATES] = {1};
    LwAlohaMeans means = {0};
    for (int slot = 0; slot < 1000; slot++) {
        double next[N_STATES] = {0};
        means = (LwAlohaMeans){0};
        for (int i = 0; i < N_STATES * N_OUTCOMES; i++) {
            int to, from = i / N_OUTCOMES, outcome = i % N_OUTCOMES;
            int n_sending = __builtin_popcount(outcome >> N_STATIONS);
            double share = shares[from] * take_slot(&chain, from, outcome, &to);
            next[to] += share;
            means.successes += share * (n_sending == 1);
            means.collisions += n_sending > 1 ? share * n_sending : 0;
            for (; to > 0; to /= N_KINDS)
                means.backlog += share * (to % N_KINDS == BACKLOGGED);
        }
        memcpy(shares, next, sizeof shares);
    }
    LwAlohaMeans solved = lw_aloha_chain_solve(&chain);
    g_assert_cmpfloat_with_epsilon(solved.successes, means.successes, 1e-10);
    g_assert_cmpfloat_with_epsilon(solved.collisions, means.collisions, 1e-10);
    g_assert_cmpfloat_with_epsilon(solved.backlog, means.backlog, 1e-10);
}

/* In the textbook's chain a station can get its next frame while it sends. With a thousand stations the way
 * to the bad state is less likely than the smallest double. */
static void test_bistable_chain(void)
{
    g_assert_cmpfloat_with_epsilon(lw_aloha_chain_solve(&(LwAlohaChain){100, 0.06, 0.003, 0.003}).successes,
                                   0.018, 5e-4);
    g_assert_cmpfloat_with_epsilon(lw_aloha_chain_solve(&(LwAlohaChain){100, 0.05, 0.003, 0.003}).successes,
                                   0.289, 5e-4);
    g_assert_cmpfloat(lw_aloha_chain_solve(&(LwAlohaChain){1000, 0.06, 1e-8, 0}).backlog, >, 999);
    g_assert_cmpfloat(lw_aloha_chain_solve(&(LwAlohaChain){5, 1, 0.01, 0}).successes, ==, 0);
}

static LwStability judge(const char *rest)
{
    g_autofree char *text = write_segment(rest);
    g_autoptr(LwNetwork) network = fixture_build(text);
    g_autofree LwStability *stability = lw_analytic_list_stability(network);
    return stability[0];
}

/* Ten backlogged stations with a persistence of 0.3 carry 3 * 0.7^9 = 0.121. With 16 attempts, 0.250 leave.
 */
static void test_stability(void)
{
#define CROWD "slotted='true' persistence='0.3' "
    g_assert_cmpint(judge(CROWD "attempts='unlimited'><traffic load='0.122'/>"), ==, LW_STABILITY_UNSTABLE);
    g_assert_cmpint(judge(CROWD "attempts='unlimited'><traffic load='0.12'/>"), ==, LW_STABILITY_UNKNOWN);
    g_assert_cmpint(judge(CROWD "><traffic load='0.252'/>"), ==, LW_STABILITY_UNSTABLE);
    g_assert_cmpint(judge(CROWD "><traffic load='0.249'/>"), ==, LW_STABILITY_UNKNOWN);
    g_assert_cmpint(judge(CROWD "><traffic load='0.1'/>"), ==, LW_STABILITY_STABLE);
    g_assert_cmpint(judge("attempts='1'><traffic load='9.9'/>"), ==, LW_STABILITY_STABLE);
    g_assert_cmpint(judge("attempts='1'><traffic load='10.1'/>"), ==, LW_STABILITY_UNSTABLE);
}

/* A frame every ten slots waits half a slot on average, but one run of fixed phases would show any wait. */
static void test_phase(void)
{
    g_autofree char *text = write_segment("stations='1' slotted='true'><traffic interval='10 ms'/>");
    g_autoptr(LwPart) part = studies_run(text, "sweep", "frames='100000'");
    studies_assert_holds(studies_get(part, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION), 0.5e-3, 0.02);
}

static void test_checks(void)
{
    static const char *const cases[][2] = {
        {"><traffic load='0.1'/>", NULL},
        {"><traffic load='0.1' size='exponential(1000)'/>", NULL},
        {"stations='100' attempts='1'><traffic load='0.5'/>", NULL},
        {"stations='100' attempts='1'><traffic load='3'/>", NULL},
        {"stations='2' attempts='1'><traffic load='3'/>", "needs 150% of its time"},
        {"stations='2' attempts='1' slotted='true' slot='2000 bit'><traffic load='1.5'/>", "needs 150%"},
        {"stations='100' slotted='true'><traffic load='0.3'/>", "collapse. Lower it to about 0.01."},
        {"stations='100'><traffic load='0.1'/>", "collapse. Lower it to about 0.005."},
        {"persistence='1'><traffic load='0.1'/>", "collide again"},
        {"persistence='non'><traffic load='0.1'/>", "does not listen"},
        {"slotted='true'><traffic load='0.1' size='exponential(1000)'/>", "no limit"},
        {"slotted='true' slot='999 bit'><traffic load='0.1'/>", "longer than a slot"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *segment = write_segment(cases[i][0]);
        g_autofree char *text = g_strconcat("<network id='n'>", segment, "</network>", NULL);
        g_autoptr(LwProject) project = studies_parse(text);
        g_autoptr(GPtrArray) problems = lw_project_check(project);
        g_assert_cmpuint(problems->len, ==, cases[i][1] != NULL);
        if (cases[i][1])
            g_assert_nonnull(strstr(((const LwProblem *)problems->pdata[0])->message, cases[i][1]));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/aloha/textbook", test_textbook);
    g_test_add_func("/aloha/no-claims", test_no_claims);
    g_test_add_func("/aloha/simulation", test_simulation);
    g_test_add_func("/aloha/chain", test_chain);
    g_test_add_func("/aloha/bistable-chain", test_bistable_chain);
    g_test_add_func("/aloha/stability", test_stability);
    g_test_add_func("/aloha/phase", test_phase);
    g_test_add_func("/aloha/checks", test_checks);
    return g_test_run();
}
