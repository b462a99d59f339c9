#include "study/pool-entry.h"

/* A worker keeps a task this long. The last tasks of a round then take turns, so that they end together and
 * no thread waits long. */
#define TURN (2 * G_TIME_SPAN_MILLISECOND)
/* While more tasks than this wait for each one that is at work, a task goes on, as it is in the cache. */
#define WAITING_A_WORKER 3
/* After the first estimate, live reports come no faster than this, and take at most one part in REPORT_SHARE
 * of a unit's time. That goes for the wall time too, as all its other threads wait meanwhile. */
#define REPORT_INTERVAL (50 * G_TIME_SPAN_MILLISECOND)
#define REPORT_SHARE 20

static LwPart *copy_unfinished(const LwPart *part)
{
    LwPart *copy = lw_part_new(part->series);
    g_array_append_vals(copy->rows, part->rows->data, part->rows->len);
    lw_part_copy_notes(copy, part);
    return copy;
}

/* That a point is unstable is a finding, and stands however early the run ends. */
static LwPart *cancel_estimates(LwPart *part)
{
    for (guint i = 0; i < part->rows->len; i++) {
        LwRow *row = &g_array_index(part->rows, LwRow, i);
        if (!lw_method_is_formula(row->method) && row->status != LW_STATUS_UNSTABLE)
            row->status = LW_STATUS_CANCELLED;
    }
    return part;
}

static void replace_part(LwPoolEntry *entry, LwPart *part)
{
    g_clear_pointer(&entry->part, lw_part_unref);
    g_clear_pointer(&entry->cancelled, lw_part_unref);
    entry->part = part;
}

void lw_pool_entry_load(LwPoolEntry *entry, LwWorkUnit *unit)
{
    lw_pool_entry_clear(entry);
    entry->state = LW_ENTRY_WAITING;
    entry->unit = unit;
    entry->part = unit->class->report(unit, TRUE);
}

void lw_pool_entry_retarget(LwPoolEntry *entry, const LwNode *study)
{
    entry->unit->class->retarget(entry->unit, study);
    entry->state = LW_ENTRY_ACTIVE;
    entry->reported_at = entry->report_due = 0;
    replace_part(entry, copy_unfinished(entry->part));
}

void lw_pool_entry_drop_unit(LwPoolEntry *entry)
{
    g_clear_pointer(&entry->unit, lw_unit_free);
    entry->memory = 0;
}

void lw_pool_entry_clear(LwPoolEntry *entry)
{
    lw_unit_free(entry->unit);
    replace_part(entry, NULL);
    g_clear_error(&entry->error);
    g_queue_clear(&entry->tasks);
    *entry = (LwPoolEntry){0};
}

gboolean lw_pool_entry_has_step(const LwPoolEntry *entry)
{
    return entry->n_incomplete ? entry->tasks.length > 0 : !entry->planning;
}

static gboolean report_is_due(const LwPoolEntry *entry)
{
    return entry->n_plans > 0 && entry->busy >= entry->report_due &&
           (!entry->sketched || g_get_monotonic_time() >= entry->reported_at + entry->report_pause);
}

LwPoolStep lw_pool_entry_claim(LwPoolEntry *entry, gboolean live)
{
    if (entry->n_incomplete)
        return (LwPoolStep){.entry = entry, .task = GPOINTER_TO_INT(g_queue_pop_head(&entry->tasks))};

    entry->planning = TRUE;
    return (LwPoolStep){.entry = entry, .task = LW_STEP_PLAN, .wants_report = live && report_is_due(entry)};
}

/* The report is made here because only between rounds is no other thread inside the unit. */
static void plan(LwPoolStep *step, LwWorkUnit *unit)
{
    step->outcome = unit->class->plan(unit, &step->error);
    gboolean finished = step->outcome == 0;
    if (!finished && !(step->outcome > 0 && step->wants_report))
        return;

    gint64 start = g_get_monotonic_time();
    step->part = unit->class->report(unit, !finished);
    step->part->finished = finished;
    step->report_duration = g_get_monotonic_time() - start;
}

void lw_pool_step_perform(LwPoolStep *step)
{
    LwWorkUnit *unit = step->entry->unit;
    gint64 start = g_get_monotonic_time();
    if (step->task == LW_STEP_PLAN) {
        plan(step, unit);
    } else {
        do
            step->outcome = unit->class->work(unit, step->task);
        while (!step->outcome && g_get_monotonic_time() < start + TURN);
    }
    step->duration = g_get_monotonic_time() - start;
}

static void commit_failure(LwPoolEntry *entry, GError *error)
{
    entry->state = LW_ENTRY_FAILED;
    entry->error = error;
    entry->cancelled = cancel_estimates(copy_unfinished(entry->part));
    lw_part_add_note(entry->cancelled, "%s", error->message);
    lw_pool_entry_drop_unit(entry);
}

static void commit_plan(LwPoolEntry *entry, LwPoolStep *step)
{
    entry->planning = FALSE;
    entry->n_plans++;
    entry->serial += step->duration;
    entry->progress = CLAMP(entry->unit->progress, 0, 1);
    entry->count = entry->unit->count;
    entry->memory = entry->unit->memory;
    if (step->part) {
        replace_part(entry, g_steal_pointer(&step->part));
        entry->sketched = lw_part_has_estimates(entry->part);
        entry->reported_at = g_get_monotonic_time();
        entry->report_due = entry->busy + REPORT_SHARE * step->report_duration;
        entry->report_pause = MAX(REPORT_INTERVAL, REPORT_SHARE * step->report_duration);
    }

    if (step->outcome < 0) {
        commit_failure(entry, g_steal_pointer(&step->error));
    } else if (step->outcome == 0) {
        entry->state = LW_ENTRY_FINISHED;
    } else {
        entry->n_incomplete = step->outcome;
        entry->most_tasks = MAX(entry->most_tasks, entry->n_incomplete);
        for (int task = 0; task < step->outcome; task++)
            g_queue_push_tail(&entry->tasks, GINT_TO_POINTER(task));
    }
}

void lw_pool_step_commit(LwPoolStep *step)
{
    LwPoolEntry *entry = step->entry;
    entry->busy += step->duration;
    if (step->task == LW_STEP_PLAN)
        commit_plan(entry, step);
    else if (step->outcome)
        entry->n_incomplete--;
    else if (entry->tasks.length > WAITING_A_WORKER * (entry->n_incomplete - entry->tasks.length))
        g_queue_push_head(&entry->tasks, GINT_TO_POINTER(step->task));
    else
        g_queue_push_tail(&entry->tasks, GINT_TO_POINTER(step->task));
}

LwPart *lw_pool_entry_report_cancelled(const LwPoolEntry *entry)
{
    return cancel_estimates(entry->n_plans ? entry->unit->class->report(entry->unit, FALSE)
                                           : copy_unfinished(entry->part));
}
