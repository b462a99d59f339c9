#include "model/results.h"

#include <math.h>

LwRow lw_row_make(double x, const char *scope, LwMetric metric, LwMethod method)
{
    return (LwRow){.x = x,
                   .along = NAN,
                   .value = NAN,
                   .low = NAN,
                   .high = NAN,
                   .scope = g_intern_string(scope),
                   .priority = LW_ALL_CLASSES,
                   .metric = metric,
                   .method = method};
}

LwPart *lw_part_new(guint series)
{
    LwPart *part = g_atomic_rc_box_new0(LwPart);
    part->series = series;
    part->rows = g_array_new(FALSE, FALSE, sizeof(LwRow));
    part->notes = g_ptr_array_new_with_free_func(g_free);
    part->remarks = g_ptr_array_new();
    return part;
}

LwPart *lw_part_ref(const LwPart *part)
{
    return g_atomic_rc_box_acquire((LwPart *)part);
}

static void part_clear(gpointer data)
{
    LwPart *part = data;
    g_array_unref(part->rows);
    g_ptr_array_unref(part->notes);
    g_ptr_array_unref(part->remarks);
}

void lw_part_unref(LwPart *part)
{
    g_atomic_rc_box_release_full(part, part_clear);
}

void lw_part_add(LwPart *part, const LwRow *row)
{
    g_array_append_vals(part->rows, row, 1);
}

void lw_part_add_note(LwPart *part, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(part->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void lw_part_add_remark(LwPart *part, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(part->notes, text);
    g_ptr_array_add(part->remarks, text);
}

gboolean lw_part_note_warns(const LwPart *part, guint index)
{
    return !g_ptr_array_find(part->remarks, part->notes->pdata[index], NULL);
}

void lw_part_copy_notes(LwPart *part, const LwPart *from)
{
    for (guint i = 0; i < from->notes->len; i++)
        (lw_part_note_warns(from, i) ? lw_part_add_note
                                     : lw_part_add_remark)(part, "%s", (const char *)from->notes->pdata[i]);
}

const LwRow *lw_part_find(const LwPart *part, const char *scope, int priority, LwMetric metric,
                          LwMethod method)
{
    scope = g_intern_string(scope);
    for (guint i = 0; i < part->rows->len; i++) {
        const LwRow *row = &g_array_index(part->rows, LwRow, i);
        if (row->role == LW_ROLE_VALUE && row->scope == scope && row->priority == priority &&
            row->metric == metric && lw_row_is_by(row, method))
            return row;
    }
    return NULL;
}

int lw_part_judge(const LwPart *part, gboolean (*ignored)(LwMetric metric), gboolean *flawed)
{
    int best = LW_N_STATUSES, worst = -1;
    for (guint i = 0; i < part->rows->len; i++) {
        const LwRow *row = &g_array_index(part->rows, LwRow, i);
        gboolean estimated = !lw_method_is_formula(row->method);
        if (estimated && row->role == LW_ROLE_VALUE && row->priority == LW_ALL_CLASSES &&
            !(ignored && ignored(row->metric))) {
            best = MIN(best, row->status);
            worst = MAX(worst, row->status);
        }
    }
    *flawed |= worst > best;
    return MIN(best, worst);
}

LwResults *lw_results_new(const char *study, const char *fingerprint, guint n_parts)
{
    LwResults *results = g_atomic_rc_box_new0(LwResults);
    results->study = g_strdup(study);
    results->fingerprint = g_strdup(fingerprint);
    results->series = g_ptr_array_new_with_free_func(g_free);
    results->n_parts = n_parts;
    results->parts = g_new0(LwPart *, n_parts);
    return results;
}

LwResults *lw_results_copy(const LwResults *results)
{
    LwResults *copy = lw_results_new(results->study, results->fingerprint, results->n_parts);
    copy->basis = g_strdup(results->basis);
    for (guint i = 0; i < results->series->len; i++)
        g_ptr_array_add(copy->series, g_strdup(results->series->pdata[i]));
    copy->titles = g_strdupv(results->titles);
    for (guint i = 0; i < results->n_parts; i++)
        copy->parts[i] = results->parts[i] ? lw_part_ref(results->parts[i]) : NULL;
    return copy;
}

LwResults *lw_results_ref(const LwResults *results)
{
    return g_atomic_rc_box_acquire((LwResults *)results);
}

static void results_clear(gpointer data)
{
    LwResults *results = data;
    for (guint i = 0; i < results->n_parts; i++)
        g_clear_pointer(&results->parts[i], lw_part_unref);
    g_free(results->parts);
    g_ptr_array_unref(results->series);
    g_strfreev(results->titles);
    g_free(results->fingerprint);
    g_free(results->basis);
    g_free(results->study);
}

void lw_results_unref(LwResults *results)
{
    g_atomic_rc_box_release_full(results, results_clear);
}

const char *lw_results_get_series_title(const LwResults *results, guint series)
{
    return results->titles ? results->titles[series] : results->series->pdata[series];
}

gboolean lw_results_are_complete(const LwResults *results)
{
    for (guint i = 0; i < results->n_parts; i++)
        if (!results->parts[i] || !results->parts[i]->finished)
            return FALSE;
    return TRUE;
}

gboolean lw_part_has_estimates(const LwPart *part)
{
    for (guint i = 0; i < part->rows->len; i++)
        if (!lw_method_is_formula(g_array_index(part->rows, LwRow, i).method))
            return TRUE;
    return FALSE;
}

gboolean lw_results_are_sketched(const LwResults *results)
{
    for (guint i = 0; i < results->n_parts; i++)
        if (!results->parts[i] || (!results->parts[i]->finished && !lw_part_has_estimates(results->parts[i])))
            return FALSE;
    return TRUE;
}

gboolean lw_results_next(const LwResults *results, LwRowCursor *cursor)
{
    while (!cursor->part || cursor->next_row == cursor->part->rows->len) {
        if (cursor->next_part == results->n_parts)
            return FALSE;
        cursor->part = results->parts[cursor->next_part++];
        cursor->next_row = 0;
    }
    cursor->row = &g_array_index(cursor->part->rows, LwRow, cursor->next_row++);
    return TRUE;
}
