#include "../support/studies.h"
#include "mock-unit.h"

#include "base/error.h"
#include "study/notifier.h"
#include "study/pool.h"

#include <math.h>

#define N_UNITS 6
#define ENDLESS G_MAXINT

static LwPool *make_pool(guint jobs, gboolean live, MockRecipe recipe)
{
    LwPool *pool = lw_pool_new(N_UNITS, &(LwPoolOptions){.jobs = jobs, .live = live, .memory = 1000});
    for (recipe.seed = 0; recipe.seed < N_UNITS; recipe.seed++)
        lw_pool_set_unit(pool, recipe.seed, mock_unit_new(&recipe));
    return pool;
}

static LwResults *snapshot(LwPool *pool)
{
    LwResults *results = lw_results_new("mock", "", N_UNITS);
    lw_pool_dup_parts(pool, results->parts);
    return results;
}

static const LwRow *find(const LwPart *part, LwMetric metric, LwMethod method)
{
    return lw_part_find(part, "all", LW_ALL_CLASSES, metric, method);
}

static void run_to_end(LwPool *pool)
{
    lw_pool_start(pool);
    g_assert_true(lw_pool_wait(pool, NULL));
}

static void assert_same_as_alone(LwPool *pool, MockRecipe recipe)
{
    g_autoptr(LwResults) results = snapshot(pool);
    g_assert_true(lw_results_are_complete(results));
    recipe.tally = &(MockTally){0};
    recipe.pause = 0;
    for (recipe.seed = 0; recipe.seed < N_UNITS; recipe.seed++) {
        g_autoptr(LwWorkUnit) unit = mock_unit_new(&recipe);
        g_autoptr(LwPart) alone = lw_unit_finish(unit, NULL);
        const LwRow *row = find(results->parts[recipe.seed], LW_METRIC_RESPONSE, LW_METHOD_SIMULATION);
        g_assert_cmpfloat(row->value, ==, find(alone, LW_METRIC_RESPONSE, LW_METHOD_SIMULATION)->value);
        g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    }
}

static void await_estimates(LwPool *pool)
{
    gint64 deadline = g_get_monotonic_time() + 60 * G_TIME_SPAN_SECOND;
    for (guint i = 0; i < N_UNITS; g_usleep(1000)) {
        g_autoptr(LwResults) results = snapshot(pool);
        i += find(results->parts[i], LW_METRIC_DELAY, LW_METHOD_SIMULATION) != NULL;
        g_assert_cmpint(g_get_monotonic_time(), <, deadline);
    }
}

static void test_any_thread_count(void)
{
    for (guint jobs = 1; jobs <= 16; jobs *= 2) {
        for (gboolean live = FALSE; live <= TRUE; live++) {
            MockRecipe recipe = {.rounds = 20, .tasks = 5, .slices = 3, .tally = &(MockTally){0}};
            g_autoptr(LwPool) pool = make_pool(jobs, live, recipe);
            run_to_end(pool);
            assert_same_as_alone(pool, recipe);

            LwProgress progress = lw_pool_get_progress(pool);
            g_assert_false(progress.running);
            g_assert_cmpuint(progress.n_finished, ==, N_UNITS);
            g_assert_cmpuint(progress.count, ==, N_UNITS * 20);
            g_assert_cmpfloat(progress.fraction, ==, 1);
        }
    }
}

static void test_one_unit_fills_the_threads(void)
{
    MockTally tally = {0};
    g_autoptr(LwPool) pool = lw_pool_new(1, &(LwPoolOptions){.jobs = 32, .memory = 1000});
    MockRecipe recipe = {.rounds = 3, .tasks = 32, .slices = 2, .meets = 32, .tally = &tally};
    lw_pool_set_unit(pool, 0, mock_unit_new(&recipe));
    run_to_end(pool);
    g_assert_cmpint(tally.most_at_work, ==, 32);
    g_assert_cmpuint(lw_pool_get_progress(pool).most_tasks, ==, 32);
}

static void test_batch_holds_few_units(void)
{
    MockTally tally = {0};
    MockRecipe recipe = {.rounds = 4, .tasks = 1, .slices = 2, .pause = 300, .meets = 2, .tally = &tally};
    g_autoptr(LwPool) pool = make_pool(2, FALSE, recipe);
    run_to_end(pool);
    g_assert_cmpint(tally.most_under_way, ==, 2);
    g_assert_cmpint(tally.n_freed, ==, N_UNITS);
}

static void test_live_keeps_to_its_memory(void)
{
    MockTally tally = {0};
    MockRecipe recipe = {.rounds = 5, .tasks = 2, .slices = 2, .memory = 400, .tally = &tally};
    g_autoptr(LwPool) pool = make_pool(1, TRUE, recipe);
    run_to_end(pool);
    g_assert_cmpint(tally.most_under_way, ==, 3);
    assert_same_as_alone(pool, recipe);
}

static void test_live_shows_every_unit_then_stops(void)
{
    MockRecipe recipe = {.rounds = ENDLESS, .tasks = 2, .slices = 2, .pause = 500, .tally = &(MockTally){0}};
    g_autoptr(LwPool) pool = make_pool(2, TRUE, recipe);
    g_autoptr(LwResults) before = snapshot(pool);
    g_assert_nonnull(find(before->parts[N_UNITS - 1], LW_METRIC_DELAY, LW_METHOD_EXACT));
    g_assert_true(isnan(lw_pool_get_progress(pool).seconds_left));

    lw_pool_start(pool);
    await_estimates(pool);
    g_autoptr(LwResults) during = snapshot(pool);
    g_assert_null(find(during->parts[0], LW_METRIC_RESPONSE, LW_METHOD_SIMULATION));
    g_assert_cmpfloat(lw_pool_get_progress(pool).seconds_left, >, 1000);

    lw_pool_stop(pool);
    g_assert_true(lw_pool_wait(pool, NULL));
    g_autoptr(LwResults) after = snapshot(pool);
    for (guint i = 0; i < N_UNITS; i++) {
        const LwPart *part = after->parts[i];
        g_assert_false(part->finished);
        g_assert_cmpint(find(part, LW_METRIC_QUEUE_MEAN, LW_METHOD_SIMULATION)->status, ==,
                        LW_STATUS_UNSTABLE);
        g_assert_cmpint(find(part, LW_METRIC_DELAY, LW_METHOD_EXACT)->status, ==, LW_STATUS_OK);
        g_assert_cmpint(find(part, LW_METRIC_RESPONSE, LW_METHOD_SIMULATION)->status, ==,
                        LW_STATUS_CANCELLED);
    }
    g_assert_cmpint(find(during->parts[0], LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_IMPRECISE);
}

/* Five of six units are done, but hardly any of the work. */
static void test_fraction_is_of_the_time(void)
{
    MockRecipe recipe = {.rounds = 1, .tasks = 1, .slices = 1, .pause = 100, .tally = &(MockTally){0}};
    g_autoptr(LwPool) pool = make_pool(1, TRUE, recipe);
    recipe.rounds = ENDLESS;
    lw_pool_set_unit(pool, N_UNITS - 1, mock_unit_new(&recipe));
    lw_pool_start(pool);
    await_estimates(pool);
    while (lw_pool_get_progress(pool).n_finished < N_UNITS - 1)
        g_usleep(1000);
    LwProgress progress = lw_pool_get_progress(pool);
    g_assert_cmpfloat(progress.seconds_left, >, 3600);
    g_assert_cmpfloat(progress.fraction, <, 0.01);
}

static void test_stop_and_go(void)
{
    for (gboolean live = FALSE; live <= TRUE; live++) {
        MockRecipe recipe = {.rounds = 3, .tasks = 3, .slices = 8, .pause = 600, .tally = &(MockTally){0}};
        g_autoptr(LwPool) pool = make_pool(3, live, recipe);
        while (lw_pool_get_progress(pool).n_finished < N_UNITS) {
            lw_pool_start(pool);
            g_usleep(g_test_rand_int_range(0, 3000));
            lw_pool_stop(pool);
        }
        g_assert_true(lw_pool_wait(pool, NULL));
        assert_same_as_alone(pool, recipe);
    }
}

static void test_free_in_mid_run(void)
{
    for (guint i = 0; i < 40; i++) {
        MockTally tally = {0};
        MockRecipe recipe = {
            .rounds = ENDLESS, .tasks = 3, .slices = i % 4 ? 2 : ENDLESS, .pause = 100, .tally = &tally};
        LwPool *pool = make_pool(4, i % 2, recipe);
        lw_pool_start(pool);
        g_usleep(i * 100);
        if (i % 3 == 0)
            lw_pool_stop(pool);
        lw_pool_free(pool);
        g_assert_cmpint(tally.n_freed, ==, N_UNITS);
    }
}

static void test_failure_spares_the_others(void)
{
    MockRecipe recipe = {.rounds = 4, .tasks = 2, .slices = 1, .tally = &(MockTally){0}};
    g_autoptr(LwPool) pool = make_pool(3, TRUE, recipe);
    recipe.seed = 2;
    recipe.fails_at = 3;
    lw_pool_set_unit(pool, 2, mock_unit_new(&recipe));

    g_autoptr(GError) error = NULL;
    lw_pool_start(pool);
    g_assert_false(lw_pool_wait(pool, &error));
    g_assert_error(error, LW_ERROR, LW_ERROR_RUN);
    g_assert_cmpuint(lw_pool_get_progress(pool).n_finished, ==, N_UNITS - 1);

    g_autoptr(LwResults) results = snapshot(pool);
    const LwPart *failed = results->parts[2];
    g_assert_false(failed->finished);
    g_assert_cmpstr(failed->notes->pdata[0], ==, "mock 2 failed");
    g_assert_cmpint(find(failed, LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==, LW_STATUS_CANCELLED);
}

static void test_retarget(void)
{
    MockRecipe recipe = {.rounds = 3, .tasks = 2, .slices = 2, .tally = &(MockTally){0}};
    g_autoptr(LwPool) pool = make_pool(2, TRUE, recipe);
    g_autoptr(LwNode) study = lw_node_new(studies_kind("injection"));
    lw_node_set(study, "points", "7");
    g_assert_false(lw_pool_retarget(pool, 0, study));

    run_to_end(pool);
    for (guint i = 0; i < N_UNITS; i++)
        g_assert_true(lw_pool_retarget(pool, i, study));
    g_assert_cmpuint(lw_pool_get_progress(pool).n_finished, ==, 0);
    run_to_end(pool);
    recipe.rounds = 7;
    assert_same_as_alone(pool, recipe);
}

static void count_call(gpointer data)
{
    ++*(int *)data;
}

static void test_notifications_coalesce(void)
{
    int n_calls = 0;
    LwNotifier *notifier = lw_notifier_new();
    lw_notifier_connect(notifier, count_call, &n_calls);
    for (int i = 0; i < 100; i++)
        lw_notifier_poke(notifier);
    while (!n_calls)
        g_main_context_iteration(NULL, TRUE);
    g_usleep(60 * G_TIME_SPAN_MILLISECOND);
    g_assert_false(g_main_context_iteration(NULL, FALSE));

    lw_notifier_poke(notifier);
    lw_notifier_free(notifier);
    g_assert_false(g_main_context_iteration(NULL, FALSE));
    g_assert_cmpint(n_calls, ==, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pool/any-thread-count", test_any_thread_count);
    g_test_add_func("/pool/one-unit-fills-the-threads", test_one_unit_fills_the_threads);
    g_test_add_func("/pool/batch-holds-few-units", test_batch_holds_few_units);
    g_test_add_func("/pool/live-keeps-to-its-memory", test_live_keeps_to_its_memory);
    g_test_add_func("/pool/live-shows-every-unit-then-stops", test_live_shows_every_unit_then_stops);
    g_test_add_func("/pool/fraction-is-of-the-time", test_fraction_is_of_the_time);
    g_test_add_func("/pool/stop-and-go", test_stop_and_go);
    g_test_add_func("/pool/free-in-mid-run", test_free_in_mid_run);
    g_test_add_func("/pool/failure-spares-the-others", test_failure_spares_the_others);
    g_test_add_func("/pool/retarget", test_retarget);
    g_test_add_func("/pool/notifications-coalesce", test_notifications_coalesce);
    return g_test_run();
}
