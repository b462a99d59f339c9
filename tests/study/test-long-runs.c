/* Long runs, whose rounds grow to more tasks. */
#include "../support/studies.h"
#include "io/project-file.h"
#include "study/run.h"
#include "study/unit.h"

#include <math.h>

/* A frame of 1000 bits takes a second. */
#define LINK(attributes, contents)                                                                           \
    "<segment id='a' mac='link' rate='1000 b/s' " attributes ">" contents "</segment>"
#define POISSON(load) "<traffic load='" load "' size='exponential(1000 bit)'/>"

typedef struct {
    LwProject *project;
    LwResults *results;
    LwProgress progress;
} Outcome;

static void clear_outcome(Outcome *outcome)
{
    lw_results_unref(outcome->results);
    lw_project_free(outcome->project);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outcome, clear_outcome)

/* It runs the last unit of the study. With more than one thread the run is stopped again and again. */
static Outcome run_study(const char *network, const char *kind, const char *attributes, guint jobs)
{
    g_autofree char *text = g_strdup_printf("<network id='n'>%s</network><%s id='study' network='n' %s/>",
                                            network, kind, attributes);
    LwProject *project = studies_parse(text);
    g_autoptr(GError) error = NULL;
    guint n_units = strstr(attributes, "direct=") ? 2 : 1;
    LwRunOptions options = {.jobs = jobs, .shard = n_units, .n_shards = n_units};
    g_autoptr(LwRun) run = lw_run_new(project, "study", &options, &error);
    g_assert_no_error(error);
    for (LwProgress progress = {.n_units = 1}; progress.n_finished < progress.n_units;) {
        lw_run_start(run, NULL, NULL);
        if (jobs > 1) {
            g_usleep(20000);
            lw_run_stop(run);
        }
        g_assert_true(lw_run_wait(run, NULL));
        progress = lw_run_get_progress(run);
    }
    return (Outcome){project, lw_run_dup_results(run), lw_run_get_progress(run)};
}

/* The file's text holds every row and note exactly. */
static GBytes *spell(const Outcome *outcome)
{
    lw_project_set_results(outcome->project, "study", LW_RESULTS_LATEST, outcome->results);
    return lw_project_serialize(outcome->project, LW_SAVE_ALL);
}

/* It must come to so many tasks, and to the same bytes with `jobs` threads as on one. */
static Outcome run_wide(const char *network, const char *kind, const char *attributes, guint jobs,
                        guint tasks)
{
    Outcome alone = run_study(network, kind, attributes, 1);
    g_auto(Outcome) shared = run_study(network, kind, attributes, jobs);
    g_assert_cmpuint(alone.progress.most_tasks, ==, tasks);
    g_autoptr(GBytes) expected = spell(&alone);
    g_autoptr(GBytes) found = spell(&shared);
    g_assert_true(g_bytes_equal(found, expected));
    return alone;
}

static const LwRow *get_row(const Outcome *outcome, LwMetric metric, LwMethod method)
{
    return studies_get(outcome->results->parts[0], "all", metric, method);
}

static void assert_right(const Outcome *outcome, LwMetric metric, LwMethod method, double truth,
                         double relative)
{
    g_assert_cmpint(get_row(outcome, metric, method)->status, ==, LW_STATUS_OK);
    studies_assert_holds(get_row(outcome, metric, method), truth, relative);
}

/* The M/M/1 queue waits for more than t with the chance 0.9 exp(-t / 10). */
static void test_point(void)
{
    g_auto(Outcome) outcome = run_wide(LINK("", POISSON("0.9")), "sweep", "frames='26000003'", 32, 32);
    assert_right(&outcome, LW_METRIC_DELAY, LW_METHOD_SIMULATION, 9, 0.015);
    assert_right(&outcome, LW_METRIC_DELAY_P95, LW_METHOD_SIMULATION, 10 * log(0.9 / 0.05), 0.04);
    assert_right(&outcome, LW_METRIC_QUEUE_MEAN, LW_METHOD_SIMULATION, 9, 0.015);
    assert_right(&outcome, LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION, 0.9, 0.002);
    g_assert_cmpuint(outcome.progress.count, ==, 26000003);
    g_assert_cmpfloat(get_row(&outcome, LW_METRIC_FRAMES, LW_METHOD_SIMULATION)->value, ==,
                      26000003 - 4 * 2048 - 28 * 16384);
}

/* A frame meets the other source's in a tenth of all phases, and then waits for half a second on average. A
 * strand that kept its first phases would spoil that. */
static void test_periodic(void)
{
    g_auto(Outcome) outcome = run_study(LINK("stations='2'", "<traffic interval='10 s' size='1000 bit'/>"),
                                        "sweep", "frames='6500000'", 3);
    g_assert_cmpuint(outcome.progress.most_tasks, ==, 8);
    assert_right(&outcome, LW_METRIC_DELAY, LW_METHOD_SIMULATION, 0.05, 0.01);
}

/* One is nearly over, one has a stated warm-up, one forgets slowly, one is overloaded, and one has gaps that
 * can outlast a new strand's warm-up. */
static void test_narrow_points(void)
{
    static const char *const cases[][2] = {
        {LINK("", POISSON("0.5")), "frames='6000000'"},
        {LINK("", POISSON("0.5")), "frames='7000000' warmup='0'"},
        {LINK("", POISSON("0.985")), "frames='7000000'"},
        {LINK("", POISSON("1.01")), "frames='7000000'"},
        {LINK("", "<traffic interval='pareto(5 s, 1.3)' size='1000 bit'/>"), "frames='7000000'"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Outcome) outcome = run_study(cases[i][0], "sweep", cases[i][1], 1);
        g_assert_cmpuint(outcome.progress.most_tasks, ==, 4);
    }
}

#define BREAKING                                                                                             \
    LINK("", POISSON("0.5") "<fault kind='breakdown' probability='1e-4' recovery='exponential(10 s)'/>")
#define INJECTION                                                                                            \
    "measure='delay' affected='400' precision='1e-4' from='1e-4' to='1e-4' points='1' "                      \
    "fault-free='simulated' "

/* The formula of Pollaczek and Khinchine, for a service that has a recovery added with that probability. */
static double get_breaking_delay(double probability)
{
    return 0.5 * (2 + probability * (2 * 10 + 200)) / (2 * (1 - 0.5 * (1 + probability * 10)));
}

static void test_injection(void)
{
    g_auto(Outcome) outcome = g_test_thorough()
                                  ? run_wide(BREAKING, "injection", INJECTION "max-batches='100000'", 3, 32)
                                  : run_study(BREAKING, "injection", INJECTION "max-batches='24000'", 3);
    g_assert_cmpuint(outcome.progress.most_tasks, >=, 8);
    studies_assert_holds(get_row(&outcome, LW_METRIC_DELAY, LW_METHOD_INJECTION), get_breaking_delay(1e-4),
                         0.01);
}

static void test_direct(void)
{
    g_auto(Outcome) outcome =
        run_study(BREAKING, "injection", INJECTION "max-batches='32000' direct='1e-3'", 3);
    const LwPart *part = outcome.results->parts[1];
    g_assert_cmpuint(outcome.progress.most_tasks, ==, 8);
    studies_assert_holds(studies_get(part, "all", LW_METRIC_DELAY, LW_METHOD_DIRECT),
                         get_breaking_delay(1e-3), 0.01);
}

/* The M/M/1/K queue. */
static void test_splitting(void)
{
    const char *network = LINK("buffer='29'", POISSON("0.5"));
    g_auto(Outcome) outcome = g_test_thorough()
                                  ? run_wide(network, "sweep", "goal='loss' frames='5e7'", 32, 32)
                                  : run_study(network, "sweep", "goal='loss' frames='9e6'", 3);
    g_assert_cmpuint(outcome.progress.most_tasks, >=, 8);
    assert_right(&outcome, LW_METRIC_LOSS, LW_METHOD_SPLITTING, pow(0.5, 30) / (1 - pow(0.5, 30)), 0.08);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/long-runs/point", test_point);
    g_test_add_func("/long-runs/periodic", test_periodic);
    g_test_add_func("/long-runs/narrow-points", test_narrow_points);
    g_test_add_func("/long-runs/injection", test_injection);
    g_test_add_func("/long-runs/direct", test_direct);
    g_test_add_func("/long-runs/splitting", test_splitting);
    return g_test_run();
}
