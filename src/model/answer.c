#include "model/answer.h"

#include "base/arithmetic.h"
#include "base/i18n.h"
#include "model/study.h"

#include <math.h>

#define DIGITS 3
#define MOST_DIGITS 6
#define LEAST_SHARE 1e-5 /* a finer interval is lost in the digits shown */
#define WIDE 0.35        /* the ends of a wider interval say more than a percentage */
#define VAGUE 20         /* an upper end of so many times the value says nothing of it */
#define COMMON 0.1       /* from here on, a percentage reads better than "1 in" */
#define LONGEST_COUNT 1e12

char *lw_study_dup_answer(const LwNode *study, const LwResults *results, double at)
{
    const char *scope;
    if (!results || lw_study_explain_outdated(study, results))
        return NULL;
    if (isnan(at))
        lw_study_get_opening(study, &scope, &at);
    return lw_study_get_class(study)->summary->answer(study, results, at);
}

static int compare_places(gconstpointer first, gconstpointer second)
{
    const LwRow *a = *(const LwRow *const *)first, *b = *(const LwRow *const *)second;
    return (a->x > b->x) - (a->x < b->x);
}

GPtrArray *lw_answer_list_rows(const LwResults *results, guint series, const char *scope, LwMetric metric,
                               LwMethod method)
{
    return lw_answer_list_class_rows(results, series, scope, LW_ALL_CLASSES, metric, method);
}

GPtrArray *lw_answer_list_class_rows(const LwResults *results, guint series, const char *scope, int priority,
                                     LwMetric metric, LwMethod method)
{
    GPtrArray *rows = g_ptr_array_new();
    scope = g_intern_string(scope);
    for (guint i = 0; i < results->n_parts; i++) {
        const LwPart *part = results->parts[i];
        for (guint j = 0; part && part->series == series && j < part->rows->len; j++) {
            LwRow *row = &g_array_index(part->rows, LwRow, j);
            if (row->metric == metric && lw_row_is_by(row, method) && row->scope == scope &&
                row->role == LW_ROLE_VALUE && row->priority == priority)
                g_ptr_array_add(rows, row);
        }
    }
    g_ptr_array_sort(rows, compare_places);
    return rows;
}

const LwRow *lw_answer_find_nearest(const GPtrArray *rows, double x)
{
    const LwRow *nearest = NULL;
    for (guint i = 0; i < rows->len; i++) {
        const LwRow *row = rows->pdata[i];
        if (!nearest || !(fabs(row->x - x) >= fabs(nearest->x - x)))
            nearest = row;
    }
    return nearest;
}

/* The longer side of the interval, relative to the value; NAN without one. */
static double get_margin(const LwRow *row)
{
    return isfinite(row->low + row->high)
               ? fmax(row->high - row->value, row->value - row->low) / fabs(row->value)
               : NAN;
}

/* "9,300": with two digits, or three if the interval is finer than that rounding. */
static char *format_count(double count, double margin)
{
    if (count >= LONGEST_COUNT)
        return lw_quantity_format(count, LW_UNIT_NONE, 2);
    double rounded = lw_round_to_digits(count, 2, round);
    if (fabs(rounded / count - 1) > margin / 2)
        rounded = lw_round_to_digits(count, DIGITS, round);
    if (rounded < 1000)
        return lw_quantity_format(rounded, LW_UNIT_NONE, DIGITS);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%.0f", rounded);
    for (gssize at = (gssize)text->len - 3; at > 0; at -= 3)
        g_string_insert(text, at, C_("between thousands", ","));
    return g_string_free(text, FALSE);
}

static gboolean is_rarity(const LwRow *row, double value)
{
    return (row->metric == LW_METRIC_MISS || row->metric == LW_METRIC_LOSS) && value > 0 && value < COMMON;
}

/* So many that rounding adds little to the interval. */
static int count_digits(const LwRow *row)
{
    double margin = get_margin(row);
    return margin > 0 ? (int)CLAMP(ceil(-log10(margin)) + 1, DIGITS, MOST_DIGITS) : DIGITS;
}

static char *format_value(const LwRow *row, double value)
{
    if (!is_rarity(row, value))
        return lw_quantity_format_long(value, lw_metrics[row->metric].unit, count_digits(row));
    g_autofree char *count = format_count(1 / value, get_margin(row));
    /* Translators: a probability, as in "1 in 9,300". */
    return g_strdup_printf(_("1 in %s"), count);
}

/* " (±4%)", " (imprecise)", both or nothing. */
static char *format_doubt(const LwRow *row)
{
    double margin = get_margin(row);
    g_autoptr(GString) text = g_string_new(NULL);
    /* Even a far upper end tells how rare something is at most. */
    if (row->value > 0 && row->high > VAGUE * row->value && !is_rarity(row, row->high)) {
        g_string_assign(text, _("could be far more"));
    } else if (margin > WIDE) {
        g_autofree char *low = format_value(row, row->low), *high = format_value(row, row->high);
        /* Translators: the ends of a confidence interval or of a range. */
        g_string_printf(text, _("%s to %s"), low, high);
    } else if (margin > 0) {
        /* It is rounded up, so that it never looks finer than it is. */
        double percent = 100 * fmax(margin, LEAST_SHARE), step = fmin(pow(10, floor(log10(percent))), 1);
        g_string_printf(text, _("±%g%%"), ceil(percent / step - 1e-9) * step);
    }
    static const char *const words[LW_N_STATUSES] = {[LW_STATUS_CANCELLED] = N_("stopped early")};
    if (row->status != LW_STATUS_OK)
        g_string_append_printf(text, "%s%s", text->len ? ", " : "",
                               _(words[row->status] ? words[row->status] : lw_statuses[row->status].label));
    return text->len ? g_strdup_printf(" (%s)", text->str) : g_strdup("");
}

static gboolean is_upper_bound(const LwRow *row)
{
    return row->value == 0 && row->status == LW_STATUS_OK && is_rarity(row, row->high);
}

/* Its count is rounded down, so that it stays a bound. */
static char *format_bound(const LwRow *row)
{
    g_autofree char *count = format_count(lw_round_to_digits(1 / row->high, 2, floor), NAN);
    return g_strdup_printf(_("less than 1 in %s"), count);
}

char *lw_answer_dup_estimate(const LwRow *row)
{
    if (is_upper_bound(row))
        return format_bound(row);
    g_autofree char *value = format_value(row, row->value), *doubt = format_doubt(row);
    return g_strconcat(value, doubt, NULL);
}

char *lw_answer_describe_misses(const LwRow *row, double deadline)
{
    g_autofree char *limit =
        isnan(deadline) ? g_strdup(_("the deadline")) : lw_quantity_format_long(deadline, LW_UNIT_TIME, 4);
    g_autofree char *doubt = format_doubt(row);
    if (is_upper_bound(row)) {
        g_autofree char *bound = format_bound(row);
        /* Translators: as in "the share of the frames that miss 1 ms is less than 1 in 1e15". */
        return g_strdup_printf(_("the share of the frames that miss %s is %s"), limit, bound);
    }
    if (row->value == 0)
        /* Translators: the first %s is a time or "the deadline"; the second, such as " (±4%)", may be empty.
         */
        return g_strdup_printf(_("no frame was seen to miss %s%s"), limit, doubt);
    if (!is_rarity(row, row->value))
        return g_strdup_printf(_("%.3g%% of the frames miss %s%s"), 100 * row->value, limit, doubt);
    g_autofree char *count = format_count(1 / row->value, get_margin(row));
    return g_strdup_printf(_("1 frame in %s misses %s%s"), count, limit, doubt);
}

void lw_answer_add_clause(char **clauses, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *clause = g_strdup_vprintf(format, arguments), *before = *clauses;
    va_end(arguments);
    *clauses = before ? g_strconcat(before, "; ", clause, NULL) : g_steal_pointer(&clause);
}

/* What the rows of all series come to. The first three are indices of series, or -1. */
typedef struct {
    int least, most, unstable;
    guint n_valued, n_unstable, n_flawed;
} Ranking;

static Ranking rank(const LwRow *const *rows, guint count)
{
    Ranking ranking = {-1, -1, .unstable = -1};
    for (int i = 0; i < (int)count; i++) {
        if (rows[i] && isfinite(rows[i]->value)) {
            ranking.n_valued++;
            ranking.n_flawed += rows[i]->status != LW_STATUS_OK;
            if (ranking.least < 0 || rows[i]->value < rows[ranking.least]->value)
                ranking.least = i;
            if (ranking.most < 0 || rows[i]->value >= rows[ranking.most]->value)
                ranking.most = i;
        } else if (rows[i] && rows[i]->status == LW_STATUS_UNSTABLE) {
            ranking.n_unstable++;
            ranking.unstable = i;
        }
    }
    return ranking;
}

static char *describe_extremes(const LwResults *results, const LwRow *const *rows, Ranking ranking,
                               const char *subject)
{
    const LwRow *least = rows[ranking.least], *most = rows[ranking.most];
    const char *first = lw_results_get_series_title(results, ranking.least),
               *second = lw_results_get_series_title(results, ranking.most);
    g_autofree char *low = lw_answer_dup_estimate(least), *high = lw_answer_dup_estimate(most);
    char *clauses = NULL;
    if (ranking.n_valued == 1) {
        /* Translators: as in "the mean delay is 2 ms (±2%) with “FDDI”". */
        lw_answer_add_clause(&clauses, _("%s is %s with “%s”"), subject, low, first);
        return clauses;
    }
    lw_answer_add_clause(&clauses,
                         ranking.n_valued == 2 ? _("%s is %s with “%s” and %s with “%s”")
                                               : _("%s ranges from %s with “%s” to %s with “%s”"),
                         subject, low, first, high, second);
    if (least->high >= most->low && least->low < most->high)
        lw_answer_add_clause(&clauses, "%s", _("this run cannot tell them apart"));
    guint others = ranking.n_flawed - (least->status != LW_STATUS_OK) - (most->status != LW_STATUS_OK);
    if (others > 0)
        lw_answer_add_clause(&clauses,
                             g_dngettext(GETTEXT_PACKAGE, "%u series between them is less certain",
                                         "%u series between them are less certain", others),
                             others);
    return clauses;
}

char *lw_answer_compare(const LwResults *results, const LwRow *const *rows, const char *subject)
{
    Ranking ranking = rank(rows, results->series->len);
    char *clauses = ranking.n_valued > 0 ? describe_extremes(results, rows, ranking, subject) : NULL;
    if (ranking.n_unstable == 1)
        lw_answer_add_clause(&clauses, _("“%s” is unstable"),
                             lw_results_get_series_title(results, ranking.unstable));
    else if (ranking.n_unstable > 1)
        lw_answer_add_clause(&clauses,
                             g_dngettext(GETTEXT_PACKAGE, "%u series is unstable", "%u series are unstable",
                                         ranking.n_unstable),
                             ranking.n_unstable);
    guint lacking = results->series->len - ranking.n_valued - ranking.n_unstable;
    if (clauses && lacking > 0)
        lw_answer_add_clause(
            &clauses,
            g_dngettext(GETTEXT_PACKAGE, "%u series has no value", "%u series have no value", lacking),
            lacking);
    return clauses;
}

char *lw_answer_compare_within(const char *const *titles, const LwRow *const *rows, guint count,
                               const char *subject)
{
    Ranking ranking = rank(rows, count);
    if (ranking.n_valued < count || count < 2)
        return NULL;
    const LwRow *least = rows[ranking.least], *most = rows[ranking.most];
    g_autofree char *low = lw_answer_dup_estimate(least), *high = lw_answer_dup_estimate(most);
    char *clauses = NULL;
    lw_answer_add_clause(&clauses,
                         count == 2 ? _("%s is %s for “%s” and %s for “%s”")
                                    : _("%s ranges from %s for “%s” to %s for “%s”"),
                         subject, low, titles[ranking.least], high, titles[ranking.most]);
    if (least->high >= most->low && least->low < most->high)
        lw_answer_add_clause(&clauses, "%s", _("this run cannot tell them apart"));
    if (ranking.n_flawed > (guint)(least->status != LW_STATUS_OK) + (most->status != LW_STATUS_OK))
        lw_answer_add_clause(&clauses, "%s", _("some values between them are less certain"));
    return clauses;
}

char *lw_answer_format_x(const LwNode *study, double x)
{
    LwUnit unit = LW_UNIT_NONE;
    g_free(lw_study_describe_x(study, &unit));
    return lw_quantity_format_long(x, unit, 4);
}

char *lw_answer_finish(const LwNode *study, double first, double last, const char *clauses)
{
    if (!clauses)
        return NULL;
    if (isnan(first)) {
        g_autofree char *capital = g_utf8_strup(clauses, g_utf8_next_char(clauses) - clauses);
        return g_strconcat(capital, g_utf8_next_char(clauses), ".", NULL);
    }
    LwUnit unit = LW_UNIT_NONE;
    g_autofree char *name = lw_study_describe_x(study, &unit);
    g_autofree char *from = lw_quantity_format_long(first, unit, 4),
                    *to = lw_quantity_format_long(last, unit, 4);
    g_autofree char *range = first == last ? g_strdup(from) : g_strdup_printf(_("%s to %s"), from, to);
    return g_strdup_printf("%s %s: %s.", name, range, clauses);
}
