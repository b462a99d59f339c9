/* The answer of a sweep: how one metric goes along the points, or how the series compare at one of them. */
#include "study/sweep/class.h"

#include "base/i18n.h"
#include "model/answer.h"
#include "model/message-set.h"
#include "model/scope.h"
#include "model/study.h"
#include "study/sweep/proof.h"
#include "study/sweep/tolerance.h"

#include <math.h>

#define MOST_BUSES 4 /* of all series together; more would not be a sentence */

static const char *const subjects[LW_N_METRICS] = {
    [LW_METRIC_DELAY] = N_("the mean delay"),
    [LW_METRIC_RESPONSE] = N_("the mean response time"),
    [LW_METRIC_MISS] = N_("the miss probability"),
    [LW_METRIC_LOSS] = N_("the loss probability"),
    [LW_METRIC_THROUGHPUT] = N_("the throughput"),
    [LW_METRIC_GOODPUT] = N_("the goodput"),
    [LW_METRIC_RESPONSE_MAX] = N_("the longest response seen"),
    [LW_METRIC_DELAY_VARIANCE] = N_("the variance of the delay"),
    [LW_METRIC_DELAY_P50] = N_("the median delay"),
    [LW_METRIC_DELAY_P95] = N_("the 95th percentile of the delay"),
    [LW_METRIC_DELAY_P99] = N_("the 99th percentile of the delay"),
    [LW_METRIC_UTILISATION] = N_("the utilisation"),
    [LW_METRIC_QUEUE_MEAN] = N_("the mean queue length"),
    [LW_METRIC_QUEUE_MAX] = N_("the longest queue seen"),
    [LW_METRIC_COLLISIONS] = N_("the number of collisions per frame"),
    [LW_METRIC_ROTATION] = N_("the token’s rotation time"),
};

static GPtrArray *list_rows(const LwResults *results, guint series, const char *scope, LwMetric metric)
{
    return lw_answer_list_rows(results, series, scope, metric, LW_METHOD_SIMULATION);
}

/* The scopes that the study opens with, as far as they have such rows; "all" if none has. */
static GPtrArray *list_scopes(const LwNode *study, const LwResults *results, LwMetric metric)
{
    const char *named = lw_node_get_text(study, "plot-scope");
    g_auto(GStrv) words = g_strsplit(named ? named : "", ";", -1);
    GPtrArray *scopes = g_ptr_array_new();
    for (char **word = words; *word; word++) {
        g_autoptr(GPtrArray) rows = list_rows(results, 0, g_strstrip(*word), metric);
        if (rows->len > 0)
            g_ptr_array_add(scopes, (gpointer)((const LwRow *)rows->pdata[0])->scope);
    }
    if (scopes->len == 0)
        g_ptr_array_add(scopes, (gpointer)g_intern_static_string("all"));
    return scopes;
}

/* The one scope that the study opens with, or else "all". */
static const char *choose_scope(const LwNode *study, const LwResults *results, LwMetric metric)
{
    g_autoptr(GPtrArray) scopes = list_scopes(study, results, metric);
    return scopes->len == 1 ? scopes->pdata[0] : "all";
}

static gboolean has_values(const LwNode *study, const LwResults *results, LwMetric metric)
{
    const char *scope = choose_scope(study, results, metric);
    for (guint i = 0; i < results->n_parts; i++) {
        const LwPart *part = results->parts[i];
        const LwRow *row =
            part ? lw_part_find(part, scope, LW_ALL_CLASSES, metric, LW_METHOD_SIMULATION) : NULL;
        if (row && isfinite(row->value))
            return TRUE;
    }
    return FALSE;
}

static gboolean varies_deadline(const LwNode *study)
{
    const char *varied = lw_study_get_varied(study);
    return varied && g_str_has_suffix(varied, ".deadline");
}

/* That of the plot that the study opens on; else its goal, or the first that has a value. */
static LwMetric choose_metric(const LwNode *study, const LwResults *results)
{
    const char *scope;
    double at;
    int opening = lw_term_find(lw_metrics, LW_N_METRICS, lw_study_get_opening(study, &scope, &at));
    LwMetric goal = lw_sweep_get_goal(study);
    if (goal != LW_METRIC_DELAY && (opening < 0 || !subjects[opening]))
        return goal;
    const int metrics[] = {opening, varies_deadline(study) ? LW_METRIC_MISS : -1, LW_METRIC_DELAY,
                           LW_METRIC_GOODPUT};
    for (guint i = 0; i < G_N_ELEMENTS(metrics); i++)
        if (metrics[i] >= 0 && subjects[metrics[i]] && has_values(study, results, metrics[i]))
            return metrics[i];
    return LW_METRIC_THROUGHPUT;
}

static const LwRow *find_at(const GPtrArray *rows, double x)
{
    const LwRow *row = lw_answer_find_nearest(rows, x);
    return row && (row->x == x || isnan(row->x)) ? row : NULL;
}

/* The point nearest to `at`; for NAN the highest of those where most series have a value, and are ok. */
static double choose_point(GPtrArray *const *columns, guint count, double at)
{
    double chosen = NAN, best = -INFINITY;
    for (guint i = 0; i < count; i++) {
        for (guint j = 0; j < columns[i]->len; j++) {
            double x = ((const LwRow *)columns[i]->pdata[j])->x, merit = isnan(at) ? 0 : -fabs(x - at);
            for (guint k = 0; isnan(at) && k < count && (i == 0 || !find_at(columns[0], x)); k++) {
                const LwRow *row = find_at(columns[k], x);
                merit += row && isfinite(row->value) ? count + 1 + (row->status == LW_STATUS_OK) : 0;
            }
            if (merit > best || (merit == best && x > chosen)) {
                best = merit;
                chosen = x;
            }
        }
    }
    return chosen;
}

static char *dup_subject(const LwNode *study, LwMetric metric, const char *scope)
{
    if (g_str_equal(scope, "all"))
        return g_strdup(_(subjects[metric]));
    g_autofree char *title = lw_scope_dup_title(lw_study_get_subject(study), scope);
    /* Translators: as in "the mean delay of “Lab”". */
    return g_strdup_printf(_("%s of “%s”"), _(subjects[metric]), title);
}

/* Compares the curves of the plot that a study of one series opens on: its scopes, or the classes of its one
 * scope. NULL if there are not several with a value at one point. */
static char *compare_curves(const LwNode *study, const LwResults *results, LwMetric metric, double at)
{
    g_autoptr(GPtrArray) scopes = list_scopes(study, results, metric);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func(g_free);
    const LwNode *network = lw_study_get_subject(study);
    gboolean by_class = scopes->len == 1;
    for (guint i = 0; i < (by_class ? LW_N_PRIORITIES : scopes->len); i++) {
        const char *scope = scopes->pdata[by_class ? 0 : i];
        g_autoptr(GPtrArray) rows = lw_answer_list_class_rows(
            results, 0, scope, by_class ? (int)i : LW_ALL_CLASSES, metric, LW_METHOD_SIMULATION);
        if (rows->len == 0)
            continue;
        g_ptr_array_add(columns, g_steal_pointer(&rows));
        g_ptr_array_add(titles,
                        by_class ? lw_class_dup_title(network, (int)i) : lw_scope_dup_title(network, scope));
    }
    double x = choose_point((GPtrArray *const *)columns->pdata, columns->len, at);
    g_autofree const LwRow **rows = g_new(const LwRow *, columns->len);
    for (guint i = 0; i < columns->len; i++)
        rows[i] = find_at(columns->pdata[i], x);
    g_autofree char *subject = dup_subject(study, metric, by_class ? scopes->pdata[0] : "all");
    g_autofree char *clauses =
        lw_answer_compare_within((const char *const *)titles->pdata, rows, columns->len, subject);
    return lw_answer_finish(study, x, x, clauses);
}

static char *compare_series(const LwNode *study, const LwResults *results, LwMetric metric, double at)
{
    const char *scope = choose_scope(study, results, metric);
    g_autofree char *subject = dup_subject(study, metric, scope);
    guint count = results->series->len;
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < count; i++)
        g_ptr_array_add(columns, list_rows(results, i, scope, metric));
    double x = choose_point((GPtrArray *const *)columns->pdata, count, at);
    g_autofree const LwRow **rows = g_new(const LwRow *, count);
    for (guint i = 0; i < count; i++)
        rows[i] = find_at(columns->pdata[i], x);
    g_autofree char *clauses = lw_answer_compare(results, rows, subject);
    return lw_answer_finish(study, x, x, clauses);
}

/* NAN unless all frames have the same one. */
static double get_deadline(const LwNode *study)
{
    g_autoptr(LwVariant) variant = varies_deadline(study) ? NULL : lw_variant_new(study, 0, NULL, NULL);
    if (!variant)
        return NAN;
    g_autoptr(GPtrArray) traffic = lw_node_list_below(variant->subject, LW_KIND_TRAFFIC);
    for (guint i = 0; i < traffic->len; i++)
        if (lw_node_get_text(traffic->pdata[i], "deadline"))
            return NAN;
    return lw_node_get_number(variant->study, "deadline");
}

static void add_misses(char **clauses, const LwNode *study, const LwResults *results, const char *scope,
                       double x, gboolean named)
{
    g_autoptr(GPtrArray) rows = list_rows(results, 0, scope, LW_METRIC_MISS);
    const LwRow *row = find_at(rows, x);
    if (!row || !isfinite(row->value))
        return;
    g_autofree char *misses = lw_answer_describe_misses(row, get_deadline(study));
    g_autofree char *point = lw_answer_format_x(study, x);
    if (named)
        /* Translators: a value on the horizontal axis, and a clause such as "1 frame in 50 misses 1 ms". */
        lw_answer_add_clause(clauses, _("at %s, %s"), point, misses);
    else
        lw_answer_add_clause(clauses, "%s", misses);
}

static char *describe_point(const LwNode *study, const LwResults *results, const LwRow *row)
{
    g_autofree char *clauses = NULL, *estimate = lw_answer_dup_estimate(row);
    g_autofree char *subject = dup_subject(study, row->metric, row->scope);
    gboolean told_by_misses = row->metric == LW_METRIC_MISS && g_str_equal(row->scope, "all");
    if (!isfinite(row->value))
        lw_answer_add_clause(&clauses, _("%s has no value (%s)"), subject, _(lw_statuses[row->status].label));
    else if (!told_by_misses)
        /* Translators: as in "the mean delay is 2 ms (±2%)". */
        lw_answer_add_clause(&clauses, _("%s is %s"), subject, estimate);
    if (told_by_misses || row->metric != LW_METRIC_MISS)
        add_misses(&clauses, study, results, row->scope, row->x, FALSE);
    return lw_answer_finish(study, row->x, row->x, clauses);
}

static char *describe_course(const LwNode *study, const LwResults *results, const GPtrArray *rows)
{
    const LwRow *first = NULL, *last = NULL, *peak = NULL, *unstable = NULL;
    for (guint i = 0; i < rows->len; i++) {
        const LwRow *row = rows->pdata[i];
        if (isfinite(row->value)) {
            first = first ? first : row;
            peak = peak && peak->value >= row->value ? peak : row;
            last = row;
        } else if (row->status == LW_STATUS_UNSTABLE && (!unstable || !first)) {
            unstable = row; /* the one next to the stable points */
        }
    }
    if (!first || (first == last && !unstable))
        return describe_point(study, results, first ? first : rows->pdata[0]);

    g_autofree char *subject = dup_subject(study, first->metric, first->scope);
    g_autofree char *clauses = NULL, *from = lw_answer_dup_estimate(first),
                    *to = lw_answer_dup_estimate(last);
    if (first == last)
        lw_answer_add_clause(&clauses, _("%s is %s"), subject, from);
    else
        lw_answer_add_clause(&clauses, _("%s goes from %s to %s"), subject, from, to);
    if (peak->low > first->high && peak->low > last->high) {
        g_autofree char *top = lw_answer_dup_estimate(peak), *point = lw_answer_format_x(study, peak->x);
        /* Translators: a result, and the value on the horizontal axis where it is highest. */
        lw_answer_add_clause(&clauses, _("it reaches %s at %s"), top, point);
    }
    if (first->metric != LW_METRIC_MISS)
        add_misses(&clauses, study, results, last->scope, last->x, first != last);
    if (unstable) {
        g_autofree char *point = lw_answer_format_x(study, unstable->x);
        lw_answer_add_clause(&clauses, _("at %s the network is unstable"), point);
    }
    return lw_answer_finish(study, first->x, last->x, clauses);
}

/* Returns the number of buses. */
static guint add_buses(char **clauses, const LwNode *study, const LwResults *results, guint series)
{
    g_autoptr(LwVariant) variant = lw_variant_new(study, series, NULL, NULL);
    if (!variant)
        return 0;
    g_autoptr(GPtrArray) buses = lw_network_list_ranked(variant->subject);
    for (guint i = 0; i < buses->len; i++) {
        g_autoptr(LwMessageSet) set = lw_message_set_new(buses->pdata[i], NULL);
        if (!set)
            continue;
        lw_message_set_take_results(set, results, series, FALSE);
        char *text = lw_message_set_describe(set);
        const char *names[] = {variant->subject->children->len > 1 ? lw_node_get_title(set->node) : NULL,
                               results->series->len > 1 ? lw_results_get_series_title(results, series)
                                                        : NULL};
        for (guint j = 0; j < G_N_ELEMENTS(names); j++) {
            g_autofree char *inner = text;
            text = names[j] ? g_strdup_printf(_("“%s”: %s"), names[j], inner) : g_steal_pointer(&inner);
        }
        lw_answer_add_clause(clauses, "%s", text);
        g_free(text);
    }
    return buses->len;
}

/* NULL unless the study is of a few buses of messages, just as they are, and opens on no one metric. */
static char *describe_buses(const LwNode *study, const LwResults *results)
{
    const char *scope;
    double at;
    const char *plot = lw_study_get_opening(study, &scope, &at);
    if (lw_study_get_varied(study) || !lw_network_find_ranked(lw_study_get_subject(study)) ||
        lw_term_find(lw_metrics, LW_N_METRICS, plot) >= 0 || lw_sweep_get_goal(study) != LW_METRIC_DELAY)
        return NULL;
    g_autofree char *clauses = NULL;
    for (guint series = 0, count = 0; series < results->series->len; series++) {
        count += add_buses(&clauses, study, results, series);
        if (count > MOST_BUSES)
            return NULL;
    }
    if (clauses && results->series->len == 1 && lw_node_get(study, "deadline"))
        add_misses(&clauses, study, results, "all", NAN, FALSE);
    return lw_answer_finish(study, NAN, NAN, clauses);
}

static char *describe_estimates(const LwNode *study, const LwResults *results, LwMetric metric, double at)
{
    if (results->series->len > 1)
        return compare_series(study, results, metric, at);
    /* Of a rare event, only the probability for all frames together is known. */
    gboolean sought = metric != LW_METRIC_DELAY && metric == lw_sweep_get_goal(study);
    char *curves =
        lw_node_get_text(study, "plot") && !sought ? compare_curves(study, results, metric, at) : NULL;
    if (curves)
        return curves;
    g_autoptr(GPtrArray) rows = list_rows(results, 0, choose_scope(study, results, metric), metric);
    if (rows->len == 0)
        return NULL;
    return isnan(at) ? describe_course(study, results, rows)
                     : describe_point(study, results, lw_answer_find_nearest(rows, at));
}

/* What was seen, and what is proven. Along the points, the proof is enough if every series has bounds. */
static char *describe_worst_case(const LwNode *study, const LwResults *results, double at)
{
    const char *scope = choose_scope(study, results, LW_METRIC_RESPONSE_MAX);
    g_autoptr(GPtrArray) rows = list_rows(results, 0, scope, LW_METRIC_RESPONSE_MAX);
    const LwRow *row = isnan(at) ? NULL : lw_answer_find_nearest(rows, at);
    double span[2];
    gboolean whole = FALSE;
    g_autofree char *clauses =
        lw_sweep_describe_proofs(study, results, scope, row ? row->x : NAN, span, &whole);
    gboolean along = span[0] < span[1];
    g_autofree char *seen =
        clauses && along && whole ? NULL : describe_estimates(study, results, LW_METRIC_RESPONSE_MAX, at);
    g_autofree char *proof = lw_answer_finish(study, seen && !along ? NAN : span[0], span[1], clauses);
    return proof && seen ? g_strconcat(seen, " ", proof, NULL) : g_strdup(proof ? proof : seen);
}

char *lw_sweep_answer(const LwNode *study, const LwResults *results, double at)
{
    char *buses = describe_buses(study, results);
    if (buses)
        return buses;
    LwMetric metric = choose_metric(study, results);
    if (metric == LW_METRIC_RESPONSE_MAX)
        return describe_worst_case(study, results, at);
    char *verdict = isnan(at) && metric == lw_sweep_get_goal(study)
                        ? lw_sweep_describe_tolerance(study, results, _(subjects[metric]))
                        : NULL;
    return verdict ? verdict : describe_estimates(study, results, metric, at);
}
