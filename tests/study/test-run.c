/* Runs of real studies. */
#include "../support/studies.h"
#include "base/error.h"
#include "io/project-file.h"
#include "model/study.h"
#include "study/run.h"
#include "study/unit.h"

static const char project_text[] =
    "<lanwright version='1'>"
    "  <network id='net'>"
    "    <segment id='ring' mac='token-ring' stations='4'><traffic load='0.3' size='1000 bit'/></segment>"
    "  </network>"
    "  <network id='queue'>"
    "    <segment id='wire' mac='link' rate='1 Mb/s'>"
    "      <traffic load='0.5' size='exponential(1000 bit)'/>"
    "      <fault kind='breakdown' probability='1e-4' recovery='exponential(10 ms)'/>"
    "    </segment>"
    "  </network>"
    "  <network id='small'>"
    "    <segment id='port' mac='link' rate='1 Mb/s' buffer='8'>"
    "      <traffic load='0.2' size='exponential(1000 bit)'/>"
    "      <fault kind='breakdown' probability='1e-5' recovery='exponential(30 ms)'/>"
    "      <fault kind='breakdown' probability='1e-6' recovery='50 ms'/>"
    "    </segment>"
    "  </network>"
    "  <injection id='faults' network='small' measure='loss' affected='30' precision='0.5' points='2'"
    "             fault-free='simulated' to='1e-2'/>"
    "  <state-model id='server' initial='up'>"
    "    <clock id='wear' distribution='weibull(3, 2)'/><clock id='repair' distribution='uniform(1, 2)'/>"
    "    <state id='up' reward='1'/><state id='down' reward='0'/>"
    "    <transition from='up' to='down' clock='wear'/><transition from='down' to='up' clock='repair'/>"
    "  </state-model>"
    "  <sweep id='sweep' network='net' vary='load' values='0.2; 0.5' precision='0.1' "
    "variance-reduction='false'>"
    "    <series label='a'/><series label='b'><set target='ring.service' value='gated'/></series>"
    "  </sweep>"
    "  <injection id='injection' network='queue' measure='delay' affected='100' precision='0.5' points='2'"
    "             from='1e-6' to='1e-4' max-batches='400'/>"
    "  <performability id='performability' model='server' horizon='5' step='0.5' tolerance='0.01'/>"
    "</lanwright>";

static const char *const study_ids[] = {"sweep", "injection", "performability", "faults"};

static LwRun *make_run(const LwProject *project, const char *study, LwRunOptions options)
{
    g_autoptr(GError) error = NULL;
    LwRun *run = lw_run_new(project, study, &options, &error);
    g_assert_no_error(error);
    return run;
}

static LwResults *finish(LwRun *run)
{
    lw_run_start(run, NULL, NULL);
    g_assert_true(lw_run_wait(run, NULL));
    return lw_run_dup_results(run);
}

/* The file's text holds every row and note exactly. */
static GBytes *spell(const LwResults *results)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    lw_project_set_results(project, results->study, LW_RESULTS_LATEST, results);
    return lw_project_serialize(project, LW_SAVE_ALL);
}

static void assert_same_as_alone(const LwProject *project, const LwResults *results)
{
    g_autoptr(GPtrArray) units = lw_study_list_units(lw_node_find_child(project->root, results->study), NULL);
    g_autoptr(LwResults) alone = lw_results_copy(results);
    g_assert_cmpuint(units->len, ==, results->n_parts);
    for (guint i = 0; i < units->len; i++) {
        lw_part_unref(alone->parts[i]);
        alone->parts[i] = lw_unit_finish(units->pdata[i], NULL);
    }
    g_autoptr(GBytes) expected = spell(alone);
    g_autoptr(GBytes) found = spell(results);
    g_assert_true(g_bytes_equal(found, expected));
}

static void test_stop_and_go_on_many_threads(void)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    for (guint i = 0; i < 2 * G_N_ELEMENTS(study_ids); i++) {
        g_autoptr(LwRun) run = make_run(project, study_ids[i / 2], (LwRunOptions){.jobs = 4, .live = i % 2});
        for (int stop = 0; stop < 10; stop++) {
            lw_run_start(run, NULL, NULL);
            g_usleep(g_test_rand_int_range(0, 2000));
            lw_run_stop(run);
            lw_results_unref(lw_run_dup_results(run));
        }
        g_autoptr(LwResults) results = finish(run);
        assert_same_as_alone(project, results);
    }
}

static void fail_if_called(LwRun *run, gpointer data)
{
    g_assert_not_reached();
}

static void test_free_in_mid_run(void)
{
    for (guint i = 0; i < 18; i++) {
        LwProject *project = studies_parse_file(project_text);
        LwRun *run = make_run(project, study_ids[i % 3], (LwRunOptions){.jobs = 3, .live = i % 2});
        lw_run_start(run, fail_if_called, NULL);
        lw_project_free(project);
        g_usleep(i * 200);
        lw_run_free(run);
        g_assert_false(g_main_context_iteration(NULL, FALSE));
    }
}

static void free_at_end(LwRun *run, gpointer data)
{
    LwResults **results = data;
    gboolean ended = !lw_run_get_progress(run).running;
    g_autoptr(LwResults) latest = lw_run_dup_results(run);
    if (ended) {
        *results = g_steal_pointer(&latest);
        lw_run_free(run);
    }
}

static const LwRow *find_delay(const LwPart *part, LwMethod method)
{
    return lw_part_find(part, "all", LW_ALL_CLASSES, LW_METRIC_DELAY, method);
}

static void test_exact_curve_first_and_notice_of_the_end(void)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    LwRun *run = make_run(project, "sweep", (LwRunOptions){.live = TRUE});
    g_autoptr(LwResults) first = lw_run_dup_results(run);
    g_assert_cmpstr(first->series->pdata[1], ==, "b");
    for (guint i = 0; i < first->n_parts; i++)
        g_assert_cmpfloat(find_delay(first->parts[i], LW_METHOD_EXACT)->value, >, 0);

    g_autoptr(LwResults) last = NULL;
    lw_run_start(run, free_at_end, &last);
    while (!last)
        g_main_context_iteration(NULL, TRUE);
    g_assert_true(lw_results_are_complete(last));
}

static void test_resume(void)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    g_autoptr(LwRun) shard = make_run(project, "sweep", (LwRunOptions){.shard = 2, .n_shards = 4});
    g_autoptr(LwResults) quarter = finish(shard);
    g_assert_null(quarter->parts[0]);
    lw_project_set_results(project, "sweep", LW_RESULTS_LATEST, quarter);

    g_autoptr(LwRun) rest = make_run(project, "sweep", (LwRunOptions){.resume = TRUE});
    g_autoptr(LwResults) whole = finish(rest);
    g_assert_true(whole->parts[1] == quarter->parts[1]);
    assert_same_as_alone(project, whole);

    lw_node_set(project->root, "seed", "2");
    g_autoptr(LwRun) outdated = make_run(project, "sweep", (LwRunOptions){.resume = TRUE});
    g_assert_cmpuint(lw_run_get_progress(outdated).n_finished, ==, 0);
}

static void test_retarget(void)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    g_autoptr(LwRun) run = make_run(project, "sweep", (LwRunOptions){.live = TRUE});
    g_autoptr(LwResults) rough = finish(run);
    guint64 frames = lw_run_get_progress(run).count;

    LwNode *study = lw_node_find_child(project->root, "sweep");
    lw_node_set(study, "precision", "0.01");
    g_assert_cmpstr(lw_study_explain_outdated(study, rough), ==,
                    "Computed with another precision or stopping rule");
    g_assert_true(lw_run_retarget(run, project));
    g_assert_cmpuint(lw_run_get_progress(run).count, ==, frames);
    g_autoptr(LwResults) fine = finish(run);
    g_autofree char *fingerprint = lw_study_dup_fingerprint(study, 0);
    g_assert_cmpstr(fine->fingerprint, ==, fingerprint);
    g_assert_cmpuint(lw_run_get_progress(run).count, >, frames);
    for (guint i = 0; i < fine->n_parts; i++) {
        const LwRow *row = find_delay(fine->parts[i], LW_METHOD_SIMULATION);
        g_assert_cmpfloat(row->high - row->low, <=, 2 * 0.01 * row->value);
    }

    lw_node_set(lw_node_find(project->root, "ring"), "stations", "5");
    g_assert_nonnull(strstr(lw_study_explain_outdated(study, fine), "the project has changed"));
    g_assert_false(lw_run_retarget(run, project));
}

static void test_refusals(void)
{
    g_autoptr(LwProject) project = studies_parse_file(project_text);
    lw_node_set(lw_node_find(project->root, "ring"), "rate", "fast");
    for (const char *const *id = (const char *const[]){"sweep", "net", "nothing", NULL}; *id; id++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(lw_run_new(project, *id, &(LwRunOptions){0}, &error));
        g_assert_error(error, LW_ERROR, LW_ERROR_INPUT);
    }
}

/* Nine series of nine points on nine shards: each shard gets every point once. */
static void test_shards_mix_the_points(void)
{
    guint points[9] = {0};
    for (guint unit = 0; unit < 81; unit++)
        points[lw_run_get_shard_of(unit, 9) - 1] |= 1U << (unit % 9);
    for (guint shard = 0; shard < 9; shard++)
        g_assert_cmphex(points[shard], ==, 0x1ff);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/run/stop-and-go-on-many-threads", test_stop_and_go_on_many_threads);
    g_test_add_func("/run/free-in-mid-run", test_free_in_mid_run);
    g_test_add_func("/run/exact-curve-first-and-notice-of-the-end",
                    test_exact_curve_first_and_notice_of_the_end);
    g_test_add_func("/run/resume", test_resume);
    g_test_add_func("/run/retarget", test_retarget);
    g_test_add_func("/run/refusals", test_refusals);
    g_test_add_func("/run/shards-mix-the-points", test_shards_mix_the_points);
    return g_test_run();
}
