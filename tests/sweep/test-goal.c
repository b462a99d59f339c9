/* Sweeps that seek a miss or a loss probability. */
#include "../support/studies.h"
#include "io/project-file.h"
#include "model/problem.h"
#include "study/run.h"
#include "study/unit.h"

#include <math.h>

#define LINK(attributes, traffic) "<segment id='s' mac='link' " attributes ">" traffic "</segment>"
/* Its frames take 100 us on average. */
#define HALF_LOAD "<traffic id='t' load='0.5' size='exponential(1000 bit)'/>"
#define SIMULATION LW_METHOD_SIMULATION

static double get_loss(double load, int places)
{
    return (1 - load) * pow(load, places) / (1 - pow(load, places + 1));
}

static LwProject *make(const char *network, const char *attributes)
{
    g_autofree char *text =
        g_strdup_printf("<network id='n'>%s</network><sweep id='w' network='n' %s/>", network, attributes);
    return studies_parse(text);
}

static LwNode *get_study(const LwProject *project)
{
    return lw_node_find_child(project->root, "w");
}

static void assert_found(const LwRow *row, LwMethod method, double truth, double precision)
{
    g_assert_cmpint(row->method, ==, method);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    g_assert_cmpfloat((row->high - row->low) / 2, <=, precision * row->value);
    studies_assert_holds(row, truth, 1.5 * precision);
}

static void test_method_follows_rarity(void)
{
    g_autoptr(GPtrArray) parts = studies_run_all(
        LINK("", HALF_LOAD), "sweep", "goal='loss' vary='s.buffer' values='6; 29' precision='0.2'");
    const LwPart *common = parts->pdata[0], *rare = parts->pdata[1];
    assert_found(studies_get(common, "all", LW_METRIC_LOSS, SIMULATION), SIMULATION, get_loss(0.5, 6), 0.2);
    g_assert_cmpfloat(studies_get(common, "all", LW_METRIC_SPEEDUP, SIMULATION)->value, ==, 1);
    for (const char *const *scope = (const char *const[]){"all", "s", "s/1", "t", NULL}; *scope; scope++)
        assert_found(studies_get(rare, *scope, LW_METRIC_LOSS, SIMULATION), LW_METHOD_SPLITTING,
                     get_loss(0.5, 29), 0.2);
    g_assert_cmpfloat(studies_get(rare, "all", LW_METRIC_SPEEDUP, LW_METHOD_SPLITTING)->value, >, 1000);
    assert_found(studies_get(rare, "all", LW_METRIC_DELAY, SIMULATION), SIMULATION, 1e-4, 0.1);
    g_assert_cmpuint(rare->notes->len, ==, 0);
}

static void test_exact_loss(void)
{
    static const double loads[] = {0.2, 1, 1.5};
    g_autoptr(GPtrArray) parts = studies_run_all(LINK("buffer='5'", HALF_LOAD), "sweep",
                                                 "goal='loss' vary='load' values='0.2; 1; 1.5' frames='100'");
    for (guint i = 0; i < G_N_ELEMENTS(loads); i++) {
        double truth = loads[i] == 1 ? 1.0 / 6 : get_loss(loads[i], 5);
        g_assert_cmpfloat_with_epsilon(
            studies_get(parts->pdata[i], "all", LW_METRIC_LOSS, LW_METHOD_EXACT)->value, truth, 1e-9 * truth);
    }
    static const char *const others[] = {
        LINK("buffer='5' stations='2'", HALF_LOAD),
        LINK("buffer='5'", "<traffic load='0.5' size='erlang(1000 bit, 2)'/>"),
        LINK("buffer='5'", HALF_LOAD "<traffic load='0.1' size='exponential(100 bit)'/>"),
        LINK("buffer='5'", "<traffic load='0.5' size='exponential(1000 bit)' batch='2'/>"),
    };
    for (guint i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(LwPart) part = studies_run(others[i], "sweep", "goal='loss' frames='100'");
        g_assert_null(lw_part_find(part, "all", LW_ALL_CLASSES, LW_METRIC_LOSS, LW_METHOD_EXACT));
    }
}

/* One frame in a billion is followed by a breakdown, and those make nearly all the misses. */
static void test_declined_row_says_why(void)
{
    g_autoptr(LwPart) part = studies_run(
        LINK("", HALF_LOAD "<fault kind='breakdown' probability='1e-9' recovery='exponential(10 ms)'/>"),
        "sweep", "goal='miss' deadline='5 ms' max-frames='4000000'");
    const LwRow *row = studies_get(part, "all", LW_METRIC_MISS, LW_METHOD_SPLITTING);
    g_assert_cmpint(row->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(isnan(row->low) && isnan(row->high));
    g_assert_true(studies_has_note(part, "injection"));
}

static void test_direct_run_takes_over(void)
{
    g_autoptr(LwPart) part = studies_run(
        LINK("", HALF_LOAD "<fault kind='breakdown' probability='0.001' recovery='exponential(100 us)'/>"),
        "sweep", "goal='miss' deadline='1.7 ms' precision='0.3'");
    assert_found(studies_get(part, "all", LW_METRIC_MISS, SIMULATION), SIMULATION,
                 studies_get(part, "all", LW_METRIC_MISS, LW_METHOD_EXACT)->value, 0.3);
    g_assert_true(studies_has_note(part, "simulated directly"));
}

/* The truth is 1e-22. */
static void test_upper_bound(void)
{
    g_autoptr(LwPart) part = studies_run(LINK("buffer='72'", HALF_LOAD), "sweep", "goal='loss'");
    const LwRow *row = studies_get(part, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    g_assert_true(row->value == 0 && row->high > get_loss(0.5, 72) && row->high < 1e-13);
    g_assert_true(studies_has_note(part, "upper bound"));
}

static void test_overload_is_not_split(void)
{
    g_autoptr(LwPart) part =
        studies_run(LINK("", "<traffic load='1.05'/>"), "sweep", "goal='miss' deadline='1 h'");
    const LwRow *row = studies_get(part, "all", LW_METRIC_MISS, SIMULATION);
    g_assert_cmpint(row->method, ==, SIMULATION);
    g_assert_cmpint(row->status, ==, LW_STATUS_UNSTABLE);
}

/* Its misses come from a congested state, which the survey's probe finds and the direct run's does not. */
static void test_second_state_stays_doubtful(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='aloha' slotted='true' stations='100' persistence='0.06' "
                    "attempts='unlimited' buffer='1'><traffic load='0.2'/></segment>",
                    "sweep", "goal='miss' deadline='1 s' max-frames='2000000'");
    g_assert_cmpint(studies_get(part, "all", LW_METRIC_MISS, SIMULATION)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(studies_has_note(part, "congested"));
}

static void test_limits_on_frames(void)
{
    static const char *const limits[] = {"goal='loss' max-frames='1200000' precision='0.01'",
                                         "goal='loss' frames='1200000'"};
    for (guint fixed = 0; fixed < 2; fixed++) {
        g_autoptr(LwProject) project = make(LINK("buffer='18'", HALF_LOAD), limits[fixed]);
        g_autoptr(GPtrArray) units = lw_study_list_units(get_study(project), NULL);
        g_autoptr(LwPart) part = lw_unit_finish(units->pdata[0], NULL);
        g_assert_cmpfloat_with_epsilon((double)((LwWorkUnit *)units->pdata[0])->count, 1.2e6, 2e5);
        const LwRow *row = studies_get(part, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING);
        studies_assert_holds(row, get_loss(0.5, 18), 0.3);
        g_assert_cmpint(row->status, ==, fixed ? LW_STATUS_OK : LW_STATUS_IMPRECISE);
        g_assert_cmpint(studies_has_note(part, "max-frames"), ==, !fixed);
    }
}

static GBytes *finish(LwProject *project, LwRun *run)
{
    lw_run_start(run, NULL, NULL);
    g_assert_true(lw_run_wait(run, NULL));
    g_autoptr(LwResults) results = lw_run_dup_results(run);
    lw_project_set_results(project, "w", LW_RESULTS_LATEST, results);
    return lw_project_serialize(project, LW_SAVE_ALL);
}

static void test_threads_stops_and_tightening(void)
{
    g_autoptr(LwProject) project =
        make(LINK("", HALF_LOAD), "goal='loss' vary='s.buffer' values='8; 16' precision='0.4'");
    g_autoptr(LwRun) run = lw_run_new(project, "w", &(LwRunOptions){.jobs = 5, .live = TRUE}, NULL);
    while (lw_run_get_progress(run).n_finished < 2) {
        lw_run_start(run, NULL, NULL);
        g_usleep(g_test_rand_int_range(0, 10000));
        lw_run_stop(run);
        lw_results_unref(lw_run_dup_results(run));
    }
    g_bytes_unref(finish(project, run));
    lw_node_set(get_study(project), "precision", "0.15");
    g_assert_true(lw_run_retarget(run, project));
    g_autoptr(GBytes) tightened = finish(project, run);
    g_autoptr(LwRun) alone = lw_run_new(project, "w", &(LwRunOptions){.jobs = 1}, NULL);
    g_autoptr(GBytes) fresh = finish(project, alone);
    g_assert_true(g_bytes_equal(tightened, fresh));
}

/* Stop waits for one call of work(), so each must be a small part of the whole. */
static void test_slices_and_memory_stay_small(void)
{
    g_autoptr(LwProject) project = make(LINK("buffer='40'", HALF_LOAD), "goal='loss' frames='1500000'");
    g_autoptr(GPtrArray) units = lw_study_list_units(get_study(project), NULL);
    LwWorkUnit *unit = units->pdata[0];
    guint64 before = 0;
    for (int n_tasks, calls = 0; (n_tasks = unit->class->plan(unit, NULL)) > 0; before = unit->count) {
        g_assert_cmpuint(unit->count - before, <=, 100000U * calls);
        g_assert_cmpuint(unit->memory, <, 16U << 20);
        calls = n_tasks;
        for (int task = 0; task < n_tasks; task++)
            while (!unit->class->work(unit, task))
                calls++;
    }
}

static void assert_problem(const char *network, const char *attributes, const char *words)
{
    g_autoptr(LwProject) project = make(network, attributes);
    g_autoptr(GPtrArray) problems = lw_study_check(get_study(project));
    const LwProblem *problem = lw_problems_get_error(problems);
    g_assert_true(words ? problem && strstr(problem->message, words) : !problem);
}

static void test_checks(void)
{
    assert_problem(LINK("", HALF_LOAD), "goal='miss'", "needs a deadline");
    assert_problem(LINK("", HALF_LOAD), "goal='miss' vary='w.deadline' values='1 ms'", NULL);
    assert_problem(LINK("", "<traffic load='0.5' deadline='1 ms'/>"), "goal='miss'", NULL);
    assert_problem(LINK("", HALF_LOAD), "goal='loss' vary='load' values='0.5'", "No frame can be lost");
    assert_problem(LINK("", HALF_LOAD), "goal='loss' vary='s.buffer' values='5'", NULL);
    assert_problem("<segment id='s' mac='csma-cd'>" HALF_LOAD "</segment>", "goal='loss'", NULL);
}

static void test_plain_sweep_points_to_goal(void)
{
    g_autoptr(LwPart) part = studies_run(LINK("buffer='40'", HALF_LOAD), "sweep", "deadline='5 ms'");
    g_assert_true(studies_has_note(part, "“goal” is “miss”"));
    g_assert_true(studies_has_note(part, "“goal” is “loss”"));
}

static void test_default_precision(void)
{
    g_autoptr(LwProject) project = make(LINK("", HALF_LOAD), "");
    g_assert_cmpfloat(lw_node_get_number(get_study(project), "precision"), ==, 0.02);
    lw_node_set(get_study(project), "goal", "miss");
    g_assert_cmpfloat(lw_node_get_number(get_study(project), "precision"), ==, 0.1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/goal/method-follows-rarity", test_method_follows_rarity);
    g_test_add_func("/goal/exact-loss", test_exact_loss);
    g_test_add_func("/goal/declined-row-says-why", test_declined_row_says_why);
    g_test_add_func("/goal/direct-run-takes-over", test_direct_run_takes_over);
    g_test_add_func("/goal/upper-bound", test_upper_bound);
    g_test_add_func("/goal/overload-is-not-split", test_overload_is_not_split);
    g_test_add_func("/goal/second-state-stays-doubtful", test_second_state_stays_doubtful);
    g_test_add_func("/goal/limits-on-frames", test_limits_on_frames);
    g_test_add_func("/goal/threads-stops-and-tightening", test_threads_stops_and_tightening);
    g_test_add_func("/goal/slices-and-memory-stay-small", test_slices_and_memory_stay_small);
    g_test_add_func("/goal/checks", test_checks);
    g_test_add_func("/goal/plain-sweep-points-to-goal", test_plain_sweep_points_to_goal);
    g_test_add_func("/goal/default-precision", test_default_precision);
    return g_test_run();
}
