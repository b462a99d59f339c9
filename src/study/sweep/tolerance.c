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

/* The first few points from one end, in steps of 1 or -1, that all meet it. */
static guint count_met(const GPtrArray *rows, int step, double tolerated)
{
    guint count = 0;
    while (count < rows->len && is_met(rows->pdata[step > 0 ? count : rows->len - 1 - count], tolerated))
        count++;
    return count;
}

static char *name_point(const LwNode *study, const LwRow *row)
{
    LwUnit unit;
    g_autofree char *name = lw_study_describe_x(study, &unit), *x = lw_answer_format_x(study, row->x);
    return g_strdup_printf("%s %s", name, x);
}

/* NULL if the points that meet it lie at neither end. */
static char *describe_series(const LwNode *study, const GPtrArray *rows, const char *subject,
                             double tolerated)
{
    g_autofree char *limit = lw_quantity_format(tolerated, LW_UNIT_NONE, 3);
    guint lowest = count_met(rows, 1, tolerated), highest = count_met(rows, -1, tolerated);
    if (lowest == rows->len)
        /* Translators: as in "the loss probability is below 1e-9". */
        return g_strdup_printf(rows->len > 1 ? _("%s is below %s at every point") : _("%s is below %s"),
                               subject, limit);
    if (lowest + highest == 0) {
        for (guint i = 0; i < rows->len; i++)
            if (is_met(rows->pdata[i], tolerated))
                return NULL;
        return g_strdup_printf(_("%s is not shown to be below %s"), subject, limit);
    }
    const LwRow *last = rows->pdata[highest > lowest ? rows->len - highest : lowest - 1];
    g_autofree char *point = name_point(study, last), *estimate = lw_answer_dup_estimate(last);
    /* Translators: as in "the loss probability is below 1e-9 from Buffer 40 on, where it is 1 in ...". */
    return g_strdup_printf(highest > lowest ? _("%s is below %s from %s on, where it is %s")
                                            : _("%s is below %s up to %s, where it is %s"),
                           subject, limit, point, estimate);
}

char *lw_sweep_describe_tolerance(const LwNode *study, const LwResults *results, const char *subject)
{
    LwMetric goal = lw_sweep_get_goal(study);
    double tolerated = lw_node_get_number(study, "tolerated");
    if (goal == LW_METRIC_DELAY || isnan(tolerated) || results->series->len > MOST_SERIES ||
        !lw_results_are_complete(results))
        return NULL;
    g_autofree char *clauses = NULL;
    for (guint series = 0; series < results->series->len; series++) {
        g_autoptr(GPtrArray) rows = lw_answer_list_rows(results, series, "all", goal, LW_METHOD_SIMULATION);
        g_autofree char *text = rows->len > 0 ? describe_series(study, rows, subject, tolerated) : NULL;
        if (text && results->series->len > 1)
            lw_answer_add_clause(&clauses, _("“%s”: %s"), lw_results_get_series_title(results, series), text);
        else if (text)
            lw_answer_add_clause(&clauses, "%s", text);
    }
    return lw_answer_finish(study, NAN, NAN, clauses);
}
