#include "study/unit.h"

#include <math.h>

/* With fewer frames for each task, about a tenth of a second, a run is over before more threads would tell.
 */
#define LEAST_TASK_FRAMES 1.5e6
/* The warm-ups of new tasks take at most one part in so many of the run so far. */
#define WARMUP_PART 24

void lw_unit_free(LwWorkUnit *unit)
{
    if (!unit)
        return;
    g_clear_pointer(&unit->earlier, lw_part_unref);
    unit->class->free(unit);
}

void lw_unit_keep_estimates(LwWorkUnit *unit, LwPart *known)
{
    g_clear_pointer(&unit->earlier, lw_part_unref);
    unit->earlier = known;
}

void lw_unit_add_kept_estimates(const LwWorkUnit *unit, LwPart *part)
{
    if (unit->earlier)
        g_array_append_vals(part->rows, unit->earlier->rows->data, unit->earlier->rows->len);
}

gboolean lw_tasks_may_double(guint n_tasks, double frames, double warmup, gsize memory)
{
    return n_tasks < LW_MOST_TASKS && frames >= n_tasks * fmax(LEAST_TASK_FRAMES, WARMUP_PART * warmup) &&
           2 * n_tasks * memory <= LW_MOST_TASK_MEMORY;
}

GPtrArray *lw_study_list_units(const LwNode *study, GError **error)
{
    g_autoptr(GPtrArray) units = g_ptr_array_new_with_free_func((GDestroyNotify)lw_unit_free);
    guint n_series = lw_study_count_series(study);
    for (guint series = 0; series < n_series; series++)
        if (!lw_study_get_class(study)->add_units(study, series, units, error))
            return NULL;
    return g_steal_pointer(&units);
}

LwPart *lw_unit_finish(LwWorkUnit *unit, GError **error)
{
    int n_tasks;
    while ((n_tasks = unit->class->plan(unit, error)) > 0)
        for (int task = 0; task < n_tasks; task++)
            while (!unit->class->work(unit, task))
                continue;
    if (n_tasks < 0)
        return NULL;

    LwPart *part = unit->class->report(unit, FALSE);
    part->finished = TRUE;
    return part;
}
