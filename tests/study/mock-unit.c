#include "mock-unit.h"

#include "base/error.h"

typedef struct {
    LwWorkUnit base;
    MockRecipe recipe;
    int n_inside; /* atomic: threads in work(), or -1 for one in plan() or report() */
    gboolean begun, in_round;
    guint n_plans, n_gathered;
    guint32 total;
    struct {
        guint slices;
        guint32 sum;
    } tasks[LW_MOST_TASKS];
} Mock;

static void count_up(int *count, int *most)
{
    int now = g_atomic_int_add(count, 1) + 1;
    for (int seen = g_atomic_int_get(most); seen < now; seen = g_atomic_int_get(most))
        g_atomic_int_compare_and_exchange(most, seen, now);
}

static void enter_alone(Mock *mock)
{
    g_assert_true(g_atomic_int_compare_and_exchange(&mock->n_inside, 0, -1));
}

static void gather(Mock *mock)
{
    for (guint i = 0; i < mock->recipe.tasks; i++) {
        g_assert_cmpuint(mock->tasks[i].slices, ==, mock->recipe.slices);
        mock->total = mock->total * 31 + mock->tasks[i].sum;
        mock->tasks[i].slices = 0;
    }
    mock->n_gathered++;
}

static int plan(LwWorkUnit *unit, GError **error)
{
    Mock *mock = (Mock *)unit;
    MockTally *tally = mock->recipe.tally;
    enter_alone(mock);
    if (!mock->begun)
        count_up(&tally->n_under_way, &tally->most_under_way);
    mock->begun = TRUE;
    if (mock->in_round)
        gather(mock);
    mock->in_round = mock->n_gathered < mock->recipe.rounds;
    unit->progress = (double)mock->n_gathered / mock->recipe.rounds;
    unit->count = mock->n_gathered;
    unit->memory = mock->recipe.memory;
    g_atomic_int_set(&mock->n_inside, 0);

    if (++mock->n_plans != mock->recipe.fails_at)
        return mock->in_round ? (int)mock->recipe.tasks : 0;
    g_set_error(error, LW_ERROR, LW_ERROR_RUN, "mock %u failed", mock->recipe.seed);
    return -1;
}

static void meet_others(const MockRecipe *recipe)
{
    gint64 deadline = g_get_monotonic_time() + 60 * G_TIME_SPAN_SECOND;
    while (g_atomic_int_get(&recipe->tally->most_at_work) < recipe->meets) {
        g_assert_cmpint(g_get_monotonic_time(), <, deadline);
        g_usleep(200);
    }
}

static gboolean work(LwWorkUnit *unit, guint task)
{
    Mock *mock = (Mock *)unit;
    MockTally *tally = mock->recipe.tally;
    g_assert_cmpint(g_atomic_int_add(&mock->n_inside, 1), >=, 0);
    g_assert_cmpuint(mock->tasks[task].slices, <, mock->recipe.slices);
    count_up(&tally->n_at_work, &tally->most_at_work);
    meet_others(&mock->recipe);
    if (mock->recipe.pause)
        g_usleep(mock->recipe.pause);

    mock->tasks[task].sum = mock->tasks[task].sum * 1664525 + mock->recipe.seed + task + 1;
    gboolean complete = ++mock->tasks[task].slices == mock->recipe.slices;
    g_atomic_int_add(&tally->n_at_work, -1);
    g_atomic_int_add(&mock->n_inside, -1);
    return complete;
}

static LwPart *report(LwWorkUnit *unit, gboolean brief)
{
    Mock *mock = (Mock *)unit;
    enter_alone(mock);
    LwPart *part = lw_part_new(unit->series);
    LwRow row = lw_row_make(mock->recipe.seed, "all", LW_METRIC_DELAY, LW_METHOD_EXACT);
    lw_part_add(part, &row);
    if (mock->n_gathered) {
        row.method = LW_METHOD_SIMULATION;
        row.value = mock->total;
        row.status = mock->in_round ? LW_STATUS_IMPRECISE : LW_STATUS_OK;
        lw_part_add(part, &row);
        row.metric = LW_METRIC_RESPONSE;
        if (!brief)
            lw_part_add(part, &row);
        row.metric = LW_METRIC_QUEUE_MEAN;
        row.status = LW_STATUS_UNSTABLE;
        lw_part_add(part, &row);
    }
    g_atomic_int_set(&mock->n_inside, 0);
    return part;
}

static void retarget(LwWorkUnit *unit, const LwNode *study)
{
    ((Mock *)unit)->recipe.rounds = lw_node_get_number(study, "points");
}

static void mock_free(LwWorkUnit *unit)
{
    Mock *mock = (Mock *)unit;
    enter_alone(mock);
    g_atomic_int_add(&mock->recipe.tally->n_under_way, -mock->begun);
    g_atomic_int_inc(&mock->recipe.tally->n_freed);
    g_free(mock);
}

LwWorkUnit *mock_unit_new(const MockRecipe *recipe)
{
    static const LwWorkUnitClass class = {plan, work, report, retarget, mock_free};
    g_assert_cmpuint(recipe->tasks, <=, LW_MOST_TASKS);
    Mock *mock = g_new0(Mock, 1);
    mock->base.class = &class;
    mock->recipe = *recipe;
    return &mock->base;
}
