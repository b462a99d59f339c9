/* Wi-Fi against the times of the standard's frames, against ns-3, and against its formulas. */
#include "../analytic/fixture.h"
#include "../support/studies.h"
#include "model/problem.h"
#include "sim/sim.h"
#include "sim/timeline.h"

#include <math.h>

#define CELL "<segment id='s' mac='ieee-802.11' "
#define SATURATED "><traffic load='saturated' payload='1500 B'/></segment>"
#define MEGABITS 54

/* The sums over `frames` frames after a warm-up, in seconds and bits. */
static LwSums simulate(const char *segment, gint64 frames, double *seconds)
{
    g_autoptr(LwNetwork) network = fixture_build(segment);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    LwSums *sums = lw_sim_get_tally(sim)->sums;

    lw_sim_halt_after(sim, 5000);
    g_assert_cmpint(lw_sim_run(sim, G_MAXINT32, INFINITY), ==, LW_HALT_FRAMES);
    *sums = (LwSums){0};
    *seconds = -lw_sim_get_time(sim);
    lw_sim_halt_after(sim, frames);
    g_assert_cmpint(lw_sim_run(sim, G_MAXINT32, INFINITY), ==, LW_HALT_FRAMES);
    *seconds += lw_sim_get_time(sim);
    sums->of[LW_SUM_RESPONSE] *= lw_plan_get_layout(plan)->tick;
    return *sums;
}

static const LwRow *find_approximation(const LwPart *part)
{
    for (const LwRow *row = (const LwRow *)part->rows->data;
         row < (const LwRow *)part->rows->data + part->rows->len; row++)
        if (row->metric == LW_METRIC_GOODPUT && row->method == LW_METHOD_APPROXIMATION)
            return row;
    return NULL;
}

/* Each sum is the DATA, a SIFS and the ACK, after any RTS, SIFS, CTS and SIFS; and then the DIFS and the mean
 * backoff. */
static void test_lone_saturated(void)
{
    static const struct {
        const char *attributes;
        double megabits, exchange, pause;
    } cases[] = {
        {"", 54, 248 + 16 + 28, 34 + 67.5},
        {"rate='18 Mb/s'", 18, 704 + 16 + 32, 34 + 67.5},
        {"rate='9 Mb/s' cw-min='7'", 9, 1388 + 16 + 44, 34 + 31.5},
        {"rts-threshold='1536 B'", 54, 248 + 16 + 28, 34 + 67.5},
        {"rts-threshold='1535 B'", 54, 52 + 16 + 44 + 16 + 248 + 16 + 28, 34 + 67.5},
        {"rts-threshold='0' control-rate='36 Mb/s'", 54, 28 + 16 + 28 + 16 + 248 + 16 + 28, 34 + 67.5},
        {"phy='g'", 54, 254 + 10 + 34, 28 + 67.5},
        {"phy='b'", 11, 1310 + 10 + 248, 50 + 310},
        {"phy='b' rate='1 Mb/s' rts-threshold='0'", 1, 352 + 10 + 304 + 10 + 12480 + 10 + 304, 50 + 310},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(CELL "stations='1' %s" SATURATED, cases[i].attributes);
        g_autoptr(LwPart) part = fixture_solve("%s", text);
        double period = cases[i].exchange + cases[i].pause, seconds;
        LwSums sums = simulate(text, 50000, &seconds);

        assert_close(fixture_get(part, "s", LW_METRIC_GOODPUT), 12000 / period / cases[i].megabits, 1e-12);
        assert_close(fixture_get(part, "s", LW_METRIC_UTILISATION), cases[i].exchange / period, 1e-12);
        assert_close(1e6 * seconds / sums.of[LW_SUM_FRAMES], period, 0.002);
    }
}

/* The goodputs in Mb/s are those of ns-3 3.37 without EIFS, and of a separate program of the rules with it.
 */
static void test_saturated(void)
{
    static const struct {
        const char *attributes;
        double goodput, bianchi;
    } cases[] = {
        {"stations='2' eifs='false'", 30.81, NAN},
        {"stations='5' eifs='false'", 29.71, 29.827},
        {"stations='10' eifs='false'", 28.04, 28.068},
        {"stations='20' eifs='false'", 25.99, 25.974},
        {"stations='50' eifs='false'", 22.39, 22.438},
        {"stations='10' eifs='false' rts-threshold='0'", 23.88, NAN},
        {"stations='10'", 26.98, NAN},
        {"stations='50'", 21.12, NAN},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(CELL "%s" SATURATED, cases[i].attributes);
        g_autoptr(LwPart) part = fixture_solve("%s", text);
        const LwRow *approximation = find_approximation(part);
        double seconds;
        LwSums sums = simulate(text, 200000, &seconds);

        assert_close(sums.of[LW_SUM_PAYLOAD] / seconds / 1e6, cases[i].goodput, 0.01);
        assert_close(approximation->value * MEGABITS, cases[i].goodput, 0.02);
        g_assert_cmpint(approximation->status, ==, LW_STATUS_OK);
        if (!isnan(cases[i].bianchi))
            g_assert_cmpfloat_with_epsilon(approximation->value * MEGABITS, cases[i].bianchi, 0.0005);
    }
}

/* Here the simulation carries several times what the model says: the long EIFS of g leaves the medium to
 * those that have collided, and in a crowd so does a backoff of 0. */
static void test_doubtful_approximation(void)
{
    static const char *const cases[] = {"phy='g' stations='100' rts-threshold='0' cw-max='63'",
                                        "stations='1000' eifs='false'"};
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(CELL "%s" SATURATED, cases[i]);
        g_autoptr(LwPart) part = fixture_solve("%s", text);
        double seconds;
        LwSums sums = simulate(text, 20000, &seconds);

        g_assert_cmpfloat(sums.of[LW_SUM_PAYLOAD] / seconds, >, 2 * find_approximation(part)->value * 54e6);
        g_assert_cmpint(find_approximation(part)->status, ==, LW_STATUS_DOUBTFUL);
    }
}

/* Ten stations offer 5, 15 and 24 Mb/s. The responses are those of a separate program of the rules. */
static void test_poisson(void)
{
    static const double offered[] = {5e6, 15e6, 24e6}, responses[] = {286e-6, 438e-6, 1068e-6};
    static const gint64 frames[] = {100000, 200000, 2000000};
    for (guint i = 0; i < G_N_ELEMENTS(offered); i++) {
        g_autofree char *text = g_strdup_printf(
            CELL "eifs='false'><traffic arrivals='%g' payload='1500 B'/></segment>", offered[i] / 12000 / 10);
        double seconds;
        LwSums sums = simulate(text, frames[i], &seconds);

        assert_close(sums.of[LW_SUM_RESPONSE] / sums.of[LW_SUM_FRAMES], responses[i], 0.03);
    }
}

static void test_lone_queue(void)
{
    /* By Pollaczek and Khinchine: the service has a mean of 393.5 µs, and a variance of 81 · 255 / 12. */
    g_autoptr(LwPart) plain =
        fixture_solve(CELL "stations='1'><traffic arrivals='2000' payload='1500 B'/></segment>");
    double wait = 0.002 * (393.5 * 393.5 + 1721.25) / (2 * (1 - 0.787));
    assert_close(fixture_get(plain, "all", LW_METRIC_DELAY), wait * 1e-6, 1e-9);
    assert_close(fixture_get(plain, "all", LW_METRIC_RESPONSE), (wait + 248) * 1e-6, 1e-9);

    /* Two classes, batches, and sizes on both sides of the threshold. */
    g_autoptr(LwPart) part = studies_run(
        CELL "stations='1' rts-threshold='700 B'><traffic load='0.1' payload='uniform(20 B, 1500 B)'/>"
             "<traffic id='urgent' load='0.03' size='choice(100 B: 0.7, 701 B: 0.3)' batch='2' "
             "priority='4'/></segment>",
        "sweep", "frames='600000'");
    static const struct {
        const char *scope;
        LwMetric metric;
    } rows[] = {{"all", LW_METRIC_DELAY},     {"all", LW_METRIC_RESPONSE}, {"urgent", LW_METRIC_DELAY},
                {"s", LW_METRIC_UTILISATION}, {"s", LW_METRIC_GOODPUT},    {"s/1", LW_METRIC_QUEUE_MEAN}};
    for (guint i = 0; i < G_N_ELEMENTS(rows); i++)
        studies_assert_holds(studies_get(part, rows[i].scope, rows[i].metric, LW_METHOD_SIMULATION),
                             studies_get(part, rows[i].scope, rows[i].metric, LW_METHOD_EXACT)->value, 0.03);
}

/* The mean time of frames that are split, against a sum over their sizes in bytes. */
static void test_split_frames(void)
{
    g_autoptr(LwNetwork) network =
        fixture_build(CELL "><traffic load='0.1' payload='exponential(2000 B)'/></segment>");
    double mean = 0;
    for (int bytes = 1; bytes < 80000; bytes++) {
        int full = (bytes - 1) / 2296, rest = bytes - 2296 * full;
        double time = full * (368 + 44) + 20 + 4 * ceil((22 + 8.0 * (rest + 36)) / 216) + 44;
        mean += time * (exp(-(bytes - 1) / 2000.0) - exp(-bytes / 2000.0));
    }
    assert_close(lw_traffic_get_wire_time(network->segments->traffic, network->segments).time, mean * 1e-6,
                 1e-7);
}

/* What the bound calls unstable must be so even though frames are dropped. */
static void test_stability(void)
{
    static const struct {
        const char *rest;
        LwStability stability;
    } cases[] = {
        {"stations='1'><traffic arrivals='2540'", LW_STABILITY_STABLE},
        {"stations='1'><traffic arrivals='2542'", LW_STABILITY_UNSTABLE},
        {"><traffic load='0.5'", LW_STABILITY_UNKNOWN},
        {"><traffic load='1.2'", LW_STABILITY_UNSTABLE},
        {"stations='500'><traffic load='1.2'", LW_STABILITY_UNKNOWN},
        {"attempts='1'><traffic load='1.2'", LW_STABILITY_UNKNOWN},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf(CELL "%s payload='1500 B'/></segment>", cases[i].rest);
        g_autoptr(LwNetwork) network = fixture_build(text);
        g_autofree LwStability *stability = lw_analytic_list_stability(network);
        g_assert_cmpint(stability[0], ==, cases[i].stability);
    }
}

/* The first frame finds the medium quiet, and goes at once. */
static void test_marks(void)
{
    g_autoptr(LwNetwork) network = fixture_build(CELL "stations='1' rts-threshold='0'" SATURATED);
    g_autoptr(GArray) marks = lw_sim_record_timeline(network, 0, 1, 0, 430e-6, FALSE, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < marks->len; i++) {
        const LwMark *mark = &g_array_index(marks, LwMark, i);
        if (mark->kind != LW_MARK_ARRIVAL)
            g_string_append_printf(text, "%s %s %.0f-%.0f; ", mark->answer ? "gets" : "sends",
                                   mark->name ? mark->name : "DATA", mark->start * 1e6, mark->end * 1e6);
    }
    g_assert_cmpstr(text->str, ==, "sends RTS 0-52; gets CTS 68-112; sends DATA 128-376; gets ACK 392-420; ");
}

static void test_checks(void)
{
    static const struct {
        const char *attributes, *culprit;
        LwSeverity severity;
    } cases[] = {
        {.attributes = ""},
        {.attributes = "phy='b'"},
        {.attributes = "phy='b' rate='5.5 Mb/s' cw-max='31'"},
        {"phy='b' rate='54 Mb/s'", "rate", LW_SEVERITY_WARNING},
        {"phy='g' control-rate='1 Mb/s'", "control-rate", LW_SEVERITY_WARNING},
        {"phy='b' cw-max='15'", "cw-max", LW_SEVERITY_ERROR},
        {"cw-min='2047'", "cw-min", LW_SEVERITY_ERROR},
        {"cw-min='0'", "cw-min", LW_SEVERITY_WARNING},
        {"max-frame='none'", "max-frame", LW_SEVERITY_WARNING},
        {"max-frame='4095 B'", NULL, 0},
        {"length='100 m'", "length", LW_SEVERITY_WARNING},
        {"overhead='64'", "overhead", LW_SEVERITY_WARNING},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strdup_printf("<network id='n'>" CELL "%s" SATURATED "</network>", cases[i].attributes);
        g_autoptr(LwProject) project = studies_parse(text);
        g_autoptr(GPtrArray) problems = lw_project_check(project);
        g_test_message("%s", cases[i].attributes);
        g_assert_cmpuint(problems->len, ==, cases[i].culprit != NULL);
        if (problems->len > 0) {
            const LwProblem *problem = problems->pdata[0];
            g_assert_cmpstr(problem->attribute, ==, cases[i].culprit);
            g_assert_cmpint(problem->severity, ==, cases[i].severity);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wifi/lone-saturated", test_lone_saturated);
    g_test_add_func("/wifi/saturated", test_saturated);
    g_test_add_func("/wifi/doubtful-approximation", test_doubtful_approximation);
    g_test_add_func("/wifi/poisson", test_poisson);
    g_test_add_func("/wifi/lone-queue", test_lone_queue);
    g_test_add_func("/wifi/split-frames", test_split_frames);
    g_test_add_func("/wifi/stability", test_stability);
    g_test_add_func("/wifi/marks", test_marks);
    g_test_add_func("/wifi/checks", test_checks);
    return g_test_run();
}
