#include "study/sweep/tolerance.h"

#include "base/i18n.h"
#include "model/answer.h"
#include "model/study.h"
#include "study/sweep/class.h"

#include <math.h>

#define MOST_SERIES 4 /* more would not be a sentence */

static gboolean is_met(const LwRow *row, double tolerated)
{
    return row->status == LW_STATUS_OK && row->high <= tolerated;
}

/* The first stretch of points that all meet it, from `*first` to before `*end`. FALSE if others do too. */
static gboolean find_stretch(const GPtrArray *rows, double tolerated, guint *first, guint *end)
{
    guint n_met = 0;
    *first = *end = 0;
    for (guint i = 0; i < rows->len; i++) {
        if (is_met(rows->pdata[i], tolerated)) {
            *first = n_met++ ? *first : i;
            *end = i + 1;
        }
    }
    return *end - *first == n_met;
}

static const LwRow *find_least(const GPtrArray *rows)
{
    const LwRow *least = rows->pdata[0];
    for (guint i = 1; i < rows->len; i++) {
        const LwRow *row = rows->pdata[i];
        least = row->value < least->value || isnan(least->value) ? row : least;
    }
    return least;
}

/* NULL if the points that meet it are scattered, which the plot shows better. */
static char *describe_series(const LwNode *study, const GPtrArray *rows, const char *subject,
                             double tolerated)
{
    guint first, end;
    if (rows->len == 0 || !find_stretch(rows, tolerated, &first, &end))
        return NULL;
    g_autofree char *limit = lw_quantity_format(tolerated, LW_UNIT_NONE, 3), *clauses = NULL;
    if (end == 0) {
        const LwRow *least = find_least(rows);
        g_autofree char *estimate = lw_answer_dup_estimate(least);
        lw_answer_add_clause(&clauses, _("%s is %s, which does not show it to be below %s"), subject,
                             estimate, limit);
        return isfinite(least->value) ? lw_answer_finish(study, least->x, least->x, clauses) : NULL;
    }
    const LwRow *lowest = rows->pdata[first], *highest = rows->pdata[end - 1];
    /* Translators: as in "the loss probability is below 1e-9". */
    lw_answer_add_clause(&clauses, _("%s is below %s"), subject, limit);
    const LwRow *edge = lowest->value > highest->value ? lowest : highest;
    g_autofree char *x = lw_answer_format_x(study, edge->x), *estimate = lw_answer_dup_estimate(edge);
    if (lowest == highest)
        lw_answer_add_clause(&clauses, _("it is %s"), estimate);
    else
        /* Translators: a value on the horizontal axis, and the result there. */
        lw_answer_add_clause(&clauses, _("at %s it is %s"), x, estimate);
    return lw_answer_finish(study, lowest->x, highest->x, clauses);
}

char *lw_sweep_describe_tolerance(const LwNode *study, const LwResults *results, const char *subject)
{
    LwMetric goal = lw_sweep_get_goal(study);
    double tolerated = lw_node_get_number(study, "tolerated");
    if (goal == LW_METRIC_DELAY || isnan(tolerated) || results->series->len > MOST_SERIES ||
        !lw_results_are_complete(results))
        return NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint series = 0; series < results->series->len; series++) {
        g_autoptr(GPtrArray) rows = lw_answer_list_rows(results, series, "all", goal, LW_METHOD_SIMULATION);
        g_autofree char *whose =
            results->series->len == 1 ? g_strdup(subject) :
                                      /* Translators: as in "the loss probability with “FDDI”". */
                g_strdup_printf(_("%s with “%s”"), subject, lw_results_get_series_title(results, series));
        g_autofree char *sentence = describe_series(study, rows, whose, tolerated);
        if (!sentence)
            return NULL;
        g_string_append_printf(text, "%s%s", text->len ? " " : "", sentence);
    }
    return g_string_free(g_steal_pointer(&text), FALSE);
}
