/* The results of an injection study in words. */
#include "study/injection/class.h"

#include "base/arithmetic.h"
#include "base/i18n.h"
#include "model/answer.h"
#include "model/scope.h"
#include "model/study.h"

#include <math.h>

/* A speed-up has no interval, so one nearer to 1 than this factor counts as none. */
#define CLEAR_SPEEDUP 1.5

static const LwSummaryColumn columns[] = {
    {LW_METRIC_MISS, LW_METHOD_INJECTION, NULL},       {LW_METRIC_MISS, LW_METHOD_DIRECT, N_("Direct")},
    {LW_METRIC_MISS, LW_METHOD_EXACT, N_("Exact")},    {LW_METRIC_DELAY, LW_METHOD_INJECTION, NULL},
    {LW_METRIC_DELAY, LW_METHOD_DIRECT, N_("Direct")}, {LW_METRIC_DELAY, LW_METHOD_EXACT, N_("Exact")},
    {LW_METRIC_LOSS, LW_METHOD_INJECTION, NULL},       {LW_METRIC_LOSS, LW_METHOD_DIRECT, N_("Direct")},
    {LW_METRIC_LOSS, LW_METHOD_EXACT, N_("Exact")},    {LW_METRIC_SPEEDUP, LW_METHOD_INJECTION, NULL},
};

static const LwMetric facts[] = {LW_METRIC_SHARE,    LW_METRIC_SHARE_FAULT_FREE, LW_METRIC_SHARE_OVERLAP,
                                 LW_METRIC_AFFECTED, LW_METRIC_BATCHES,          LW_METRIC_FRAMES};

static char *describe_work(const char *count)
{
    /* Translators: %s is a large number, such as "41 M". */
    return g_strdup_printf(_("%s batches"), count);
}

/* A run is not steered for these, so they are often imprecise beside a sound result. */
static gboolean is_of_stratum(LwMetric metric)
{
    return (metric >= LW_METRIC_MISS_AFFECTED && metric <= LW_METRIC_DELAY_LAST_FIFTH) ||
           (metric >= LW_METRIC_SHARE && metric <= LW_METRIC_SHARE_OVERLAP);
}

/* The count of batches has the status of the estimate that the run was steered for. */
static int judge(const LwPart *part, gboolean *flawed)
{
    int status = lw_part_judge(part, is_of_stratum, flawed);
    const LwRow *batches = lw_part_find(part, "all", LW_ALL_CLASSES, LW_METRIC_BATCHES, LW_METHOD_INJECTION);
    return batches && batches->status == LW_STATUS_IMPRECISE ? LW_STATUS_IMPRECISE : status;
}

static const LwRow *find_row(const LwResults *results, guint series, LwMetric metric, double at)
{
    g_autoptr(GPtrArray) rows = lw_answer_list_rows(results, series, "all", metric, LW_METHOD_INJECTION);
    return lw_answer_find_nearest(rows, at);
}

/* For NAN it is at the fault's own probability, where the batches are counted. */
static const LwRow *find_estimate(const LwResults *results, guint series, LwMetric metric, double at)
{
    const LwRow *batches = isnan(at) ? find_row(results, series, LW_METRIC_BATCHES, NAN) : NULL;
    return find_row(results, series, metric, batches ? batches->x : at);
}

static void add_speedup(char **clauses, const LwResults *results, const LwRow *estimate)
{
    const LwRow *row = find_row(results, 0, LW_METRIC_SPEEDUP, estimate->x);
    if (!row || row->x != estimate->x || row->status != LW_STATUS_OK || estimate->status != LW_STATUS_OK)
        return;
    double factor = fmax(row->value, 1 / row->value);
    g_autofree char *times =
        g_strdup_printf(factor < 5 ? "%.1f" : "%.0f", lw_round_to_digits(factor, 2, round));
    if (factor < CLEAR_SPEEDUP)
        lw_answer_add_clause(clauses, "%s", _("about as fast as direct simulation"));
    else
        lw_answer_add_clause(clauses,
                             row->value > 1 ? _("about %s times faster than direct simulation")
                                            : _("about %s times slower than direct simulation"),
                             times);
}

/* Names what has the largest share, where several faults compete for it. */
static void add_cause(char **clauses, const LwNode *study, const LwResults *results, const LwRow *estimate)
{
    const LwRow *largest = NULL;
    guint n_faults = 0;
    for (LwRowCursor at = {0}; lw_results_next(results, &at);) {
        if (at.row->metric < LW_METRIC_SHARE || at.row->metric > LW_METRIC_SHARE_OVERLAP ||
            at.row->x != estimate->x)
            continue;
        n_faults += at.row->metric == LW_METRIC_SHARE;
        largest = !largest || at.row->value > largest->value ? at.row : largest;
    }
    if (n_faults < 2 || largest->status != LW_STATUS_OK)
        return;
    g_autofree char *title = lw_scope_dup_title(lw_study_get_subject(study), largest->scope);
    double percent = 100 * MIN(largest->value, 1);
    if (largest->metric == LW_METRIC_SHARE)
        lw_answer_add_clause(clauses, _("“%s” causes about %.0f%% of that"), title, percent);
    else
        lw_answer_add_clause(clauses,
                             largest->metric == LW_METRIC_SHARE_OVERLAP
                                 ? _("overlapping faults cause about %.0f%% of that")
                                 : _("about %.0f%% of that comes without any fault"),
                             percent);
}

static char *describe_estimate(const LwNode *study, const LwResults *results, const LwRow *row,
                               const char *subject)
{
    char *clauses = NULL;
    g_autofree char *estimate = lw_answer_dup_estimate(row);
    if (!isfinite(row->value))
        lw_answer_add_clause(&clauses, _("%s has no value (%s)"), subject, _(lw_statuses[row->status].label));
    else if (row->metric == LW_METRIC_MISS)
        clauses = lw_answer_describe_misses(row, lw_node_get_number(study, "deadline"));
    else
        lw_answer_add_clause(&clauses, _("%s is %s"), subject, estimate);
    add_cause(&clauses, study, results, row);
    add_speedup(&clauses, results, row);
    return clauses;
}

static char *answer(const LwNode *study, const LwResults *results, double at)
{
    g_autoptr(LwVariant) variant = lw_variant_new(study, 0, NULL, NULL);
    if (!variant || results->series->len == 0)
        return NULL;
    LwMetric metric = lw_injection_get_measure(variant->study);
    const char *subject = metric == LW_METRIC_MISS   ? _("the miss probability")
                          : metric == LW_METRIC_LOSS ? _("the loss probability")
                          : lw_node_is(variant->study, "deadline-on", "response")
                              ? _("the mean response time")
                              : _("the mean delay");
    g_autofree const LwRow **rows = g_new(const LwRow *, results->series->len);
    double first = NAN, last = NAN;
    for (guint i = 0; i < results->series->len; i++) {
        rows[i] = find_estimate(results, i, metric, at);
        first = fmin(first, rows[i] ? rows[i]->x : NAN);
        last = fmax(last, rows[i] ? rows[i]->x : NAN);
    }
    g_autofree char *clauses = NULL;
    if (results->series->len > 1)
        clauses = lw_answer_compare(results, rows, subject);
    else if (rows[0])
        clauses = describe_estimate(variant->study, results, rows[0], subject);
    return lw_answer_finish(study, first, last, clauses);
}

const LwStudySummary lw_injection_summary = {
    .columns = columns,
    .n_columns = G_N_ELEMENTS(columns),
    .facts = facts,
    .n_facts = G_N_ELEMENTS(facts),
    .names_confidence = TRUE,
    .sorted = TRUE,
    .work = LW_METRIC_BATCHES,
    .work_rate = 2e3,
    .describe_work = describe_work,
    .judge = judge,
    .answer = answer,
};
