/* The sentence that answers a study, from made-up rows. */
#include "fixture.h"

#include "model/answer.h"

#define SERIES "<series label='A'/><series label='B'/><series label='C'/>"
#define ROW(part, i) (&g_array_index((part)->rows, LwRow, i))

static void assert_answer(const LwProject *project, const char *id, double at, const char *expected)
{
    g_autofree char *answer = lw_study_dup_answer(fixture_node(project, id),
                                                  lw_project_get_results(project, id, LW_RESULTS_LATEST), at);
    g_assert_cmpstr(answer, ==, expected);
}

static LwRow *add_delay(LwPart *part, double x, double value)
{
    LwRow *row = fixture_row(part, x, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION, value);
    row->status = isnan(value) ? LW_STATUS_UNSTABLE : LW_STATUS_OK;
    return row;
}

static void test_course(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwPart *part = fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0];
    assert_answer(project, "sweep", NAN, NULL);
    add_delay(part, 0.1, 1e-4);
    assert_answer(project, "sweep", NAN, "Offered load 0.1: the mean delay is 100 µs (±2%).");
    add_delay(part, 1.2, NAN);
    add_delay(part, 1.1, NAN);
    add_delay(part, 0.9, 3e-3)->status = LW_STATUS_IMPRECISE;
    assert_answer(project, "sweep", NAN,
                  "Offered load 0.1 to 0.9: the mean delay goes from 100 µs (±2%) to 3 ms (±2%, imprecise); "
                  "at 1.1 the network is unstable.");
    assert_answer(project, "sweep", 1.19, "Offered load 1.2: the mean delay has no value (unstable).");
    lw_node_set(fixture_node(project, "sweep"), "plot-at", "0.2");
    assert_answer(project, "sweep", NAN, "Offered load 0.1: the mean delay is 100 µs (±2%).");
    lw_node_set(fixture_node(project, "lab"), "stations", "3");
    assert_answer(project, "sweep", NAN, NULL);
}

static void test_comparison(void)
{
    g_autoptr(LwProject) project =
        fixture_project("<sweep id='s' network='net' vary='load' values='0.5; 0.9'>" SERIES "</sweep>");
    LwPart **parts = fixture_results(project, "s", LW_RESULTS_LATEST, "A;B;C")->parts;
    add_delay(parts[0], 0.5, 2.02e-3);
    add_delay(parts[1], 0.5, 2e-3);
    assert_answer(
        project, "s", NAN,
        "Offered load 0.5: the mean delay is 2 ms (±2%) with “B” and 2.02 ms (±2%) with “A”; this run "
        "cannot tell them apart; 1 series has no value.");
    add_delay(parts[2], 0.5, 5e-3);
    ROW(parts[0], 0)->status = LW_STATUS_DOUBTFUL;
    add_delay(parts[0], 0.9, 7e-3);
    add_delay(parts[1], 0.9, 9e-3);
    add_delay(parts[2], 0.9, NAN);
    assert_answer(
        project, "s", NAN,
        "Offered load 0.5: the mean delay ranges from 2 ms (±2%) with “B” to 5 ms (±2%) with “C”; 1 "
        "series between them is less certain.");
    assert_answer(project, "s", 0.9,
                  "Offered load 0.9: the mean delay is 7 ms (±2%) with “A” and 9 ms (±2%) with “B”; “C” is "
                  "unstable.");
}

static void test_curves(void)
{
    g_autoptr(LwProject) project =
        fixture_project("<sweep id='s' network='net' vary='load' values='0.5' plot='delay'/>");
    LwPart *part = fixture_results(project, "s", LW_RESULTS_LATEST, "")->parts[0];
    add_delay(part, 0.5, 2e-3);
    add_delay(part, 0.5, 3e-3)->priority = 0;
    assert_answer(project, "s", NAN, "Offered load 0.5: the mean delay is 2 ms (±2%).");
    add_delay(part, 0.5, 1e-3)->priority = 7;
    assert_answer(
        project, "s", NAN,
        "Offered load 0.5: the mean delay is 1 ms (±2%) for “Class 7” and 3 ms (±2%) for “Class 0”.");
    add_delay(part, 0.5, 5e-3)->scope = g_intern_string("a");
    add_delay(part, 0.5, 4e-3)->scope = g_intern_string("b");
    lw_node_set(fixture_node(project, "s"), "plot-scope", "a; b; none");
    assert_answer(project, "s", NAN,
                  "Offered load 0.5: the mean delay is 4 ms (±2%) for “b” and 5 ms (±2%) for “a”.");
}

static void test_scope_of_series(void)
{
    g_autoptr(LwProject) project = fixture_project(
        "<sweep id='s' network='net' plot-scope='a'><series label='A'/><series label='B'/></sweep>");
    LwPart **parts = fixture_results(project, "s", LW_RESULTS_LATEST, "A;B")->parts;
    for (int i = 0; i < 2; i++) {
        add_delay(parts[i], NAN, 9e-3);
        add_delay(parts[i], NAN, (i + 1) * 1e-3)->scope = g_intern_string("a");
    }
    assert_answer(project, "s", NAN, "The mean delay of “a” is 1 ms (±2%) with “A” and 2 ms (±2%) with “B”.");
}

static void test_opening_plot(void)
{
    g_autoptr(LwProject) project =
        fixture_project("<sweep id='s' network='net' plot='delay-p99' plot-scope='a'/>");
    LwPart *part = fixture_results(project, "s", LW_RESULTS_LATEST, "")->parts[0];
    add_delay(part, NAN, 9e-3);
    LwRow *row = fixture_row(part, NAN, "a", LW_METRIC_DELAY_P99, LW_METHOD_SIMULATION, 2e-3);
    assert_answer(project, "s", NAN, "The 99th percentile of the delay of “a” is 2 ms (±2%).");
    row->high = 2e11;
    row->status = LW_STATUS_IMPRECISE;
    assert_answer(project, "s", NAN,
                  "The 99th percentile of the delay of “a” is 2 ms (could be far more, imprecise).");
}

static void test_injection(void)
{
    g_autoptr(LwProject) project = fixture_project("<injection id='i' network='net' deadline='1 ms'/>");
    LwPart *part = fixture_results(project, "i", LW_RESULTS_LATEST, "")->parts[0];
    fixture_row(part, 0.001, "all", LW_METRIC_MISS, LW_METHOD_INJECTION, 1 / 9310.0)->high = 1.0355 / 9310;
    fixture_row(part, 0.001, "all", LW_METRIC_BATCHES, LW_METHOD_INJECTION, 500);
    fixture_row(part, 0.001, "all", LW_METRIC_SPEEDUP, LW_METHOD_INJECTION, 6.2);
    fixture_row(part, 0.01, "all", LW_METRIC_MISS, LW_METHOD_INJECTION, 0.25);
    fixture_row(part, 0.01, "all", LW_METRIC_SPEEDUP, LW_METHOD_INJECTION, 0.4);
    assert_answer(project, "i", NAN,
                  "Fault probability 0.001: 1 frame in 9,300 misses 1 ms (±4%); about 6 times faster than "
                  "direct simulation.");
    assert_answer(
        project, "i", 0.01,
        "Fault probability 0.01: 25% of the frames miss 1 ms (±2%); about 2.5 times slower than direct "
        "simulation.");
    fixture_row(part, 0.01, "token", LW_METRIC_SHARE, LW_METHOD_INJECTION, 0.2);
    fixture_row(part, 0.01, "restart", LW_METRIC_SHARE, LW_METHOD_INJECTION, 0.7);
    fixture_row(part, 0.01, "all", LW_METRIC_SHARE_OVERLAP, LW_METHOD_INJECTION, 0.1);
    assert_answer(project, "i", 0.01,
                  "Fault probability 0.01: 25% of the frames miss 1 ms (±2%); “restart” causes about 70% of "
                  "that; about 2.5 times slower than direct simulation.");
    LwRow *row = ROW(part, 0);
    row->status = LW_STATUS_DOUBTFUL;
    assert_answer(project, "i", NAN,
                  "Fault probability 0.001: 1 frame in 9,300 misses 1 ms (±4%, doubtful).");
    row->status = LW_STATUS_IMPRECISE;
    row->value = row->low = 0;
    row->high = 1e-5;
    assert_answer(project, "i", NAN,
                  "Fault probability 0.001: no frame was seen to miss 1 ms (0 to 1 in 100,000, imprecise).");
}

/* The solver has stopped early, so only Monte Carlo reaches the horizon. */
static void test_performability(void)
{
    g_autoptr(LwProject) project =
        fixture_project("<state-model id='m'><state id='up' reward='1'/></state-model>"
                        "<performability id='p' model='m' horizon='10 d'/>");
    LwPart *part = fixture_results(project, "p", LW_RESULTS_LATEST, "")->parts[0];
    fixture_row(part, 86400, "all", LW_METRIC_WORK, LW_METHOD_PROXEL, 70);
    fixture_row(part, 86400, "all", LW_METRIC_PERFORMABILITY, LW_METHOD_PROXEL, 0.9);
    assert_answer(project, "p", NAN,
                  "Time 24 h: the performability is 0.9 (±2%), and the work done so far 70 (±2%).");
    fixture_row(part, 864000, "all", LW_METRIC_WORK, LW_METHOD_SIMULATION, 600)->status = LW_STATUS_CANCELLED;
    fixture_row(part, 864000, "all", LW_METRIC_PERFORMABILITY, LW_METHOD_SIMULATION, 0.8);
    assert_answer(project, "p", NAN,
                  "Time 10 days: the performability is 0.8 (±2%), and the work done so far 600 (±2%, stopped "
                  "early).");
    lw_node_set(fixture_node(project, "p"), "work-label", "Parts made");
    assert_answer(project, "p", 86400, "Time 24 h: “Parts made” is 70 (±2%).");
}

static void test_tolerated_loss(void)
{
    g_autoptr(LwProject) project = fixture_project("<sweep id='s' network='net' vary='lab.buffer' "
                                                   "values='10; 20; 30; 40' goal='loss' tolerated='1e-9'/>");
    LwPart *part = fixture_results(project, "s", LW_RESULTS_LATEST, "")->parts[0];
    part->finished = TRUE;
    add_delay(part, 10, 1e-3);
    fixture_row(part, 10, "all", LW_METRIC_LOSS, LW_METHOD_SIMULATION, 1e-3);
    /* Its value is below the limit, but its interval is not. */
    fixture_row(part, 20, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING, 0.99e-9);
    fixture_row(part, 30, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING, 1e-10);
    fixture_row(part, 40, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING, 1e-12);
    assert_answer(project, "s", NAN,
                  "Buffer of Laboratory 30 to 40: the loss probability is below 1e-9; at 30 it is 1 in "
                  "10,000,000,000 (±2%).");
    assert_answer(project, "s", 10, "Buffer of Laboratory 10: the loss probability is 1 in 1,000 (±2%).");
    g_array_set_size(part->rows, 4);
    ROW(part, 3)->status = LW_STATUS_DOUBTFUL;
    assert_answer(project, "s", NAN,
                  "Buffer of Laboratory 30: the loss probability is 1 in 10,000,000,000 (±2%, doubtful), "
                  "which does not show it to be below 1e-9.");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/answer/course", test_course);
    g_test_add_func("/answer/comparison", test_comparison);
    g_test_add_func("/answer/curves", test_curves);
    g_test_add_func("/answer/scope-of-series", test_scope_of_series);
    g_test_add_func("/answer/opening-plot", test_opening_plot);
    g_test_add_func("/answer/tolerated-loss", test_tolerated_loss);
    g_test_add_func("/answer/injection", test_injection);
    g_test_add_func("/answer/performability", test_performability);
    return g_test_run();
}
