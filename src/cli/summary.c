#include "cli/summary.h"

#include "base/arithmetic.h"
#include "base/i18n.h"
#include "cli/table.h"
#include "draw/plot/estimate.h"
#include "model/answer.h"
#include "model/network.h"
#include "model/scope.h"
#include "model/study.h"

#include <math.h>

#define DIGITS 4
#define MOST_SEGMENTS 8 /* a larger network is shown end to end only */
#define MOST_TIMES 10   /* of a transient solution */
#define N_KEYS 3        /* the columns before the values: x, scope and class */

/* One line of a table. */
typedef struct {
    double x;
    const char *scope;
    int priority;
    const LwRow *rows[LW_MOST_SUMMARY_COLUMNS];
} Line;

typedef struct {
    const LwNode *study;
    const LwStudySummary *summary;
    const LwSummaryColumn *columns;
    guint n_columns;
    GHashTable *traffic;  /* from its scopes to its titles */
    gboolean of_traffic;  /* the table has that, and nothing else */
    gboolean frames_data; /* a segment's throughput says little of how full it is */
    guint n_segments;
    gboolean has_classes;
    GArray *lines;
} SeriesTable;

/* A lone segment stands for the whole network, and stations and ports are left to the CSV. */
static gboolean shows_scope(const SeriesTable *sheet, const char *scope)
{
    gboolean whole = g_str_equal(scope, "all");
    if (!lw_study_get_class(sheet->study)->separate_points ||
        (sheet->summary->of_whole && !sheet->of_traffic))
        return whole;
    if (sheet->of_traffic || g_hash_table_contains(sheet->traffic, scope))
        return sheet->of_traffic && g_hash_table_contains(sheet->traffic, scope);
    return whole ? sheet->n_segments != 1 : sheet->n_segments <= MOST_SEGMENTS && !strpbrk(scope, "/>");
}

static Line *find_line(SeriesTable *sheet, const LwRow *row)
{
    for (guint i = sheet->lines->len; i-- > 0;) {
        Line *line = &g_array_index(sheet->lines, Line, i);
        gboolean same_x = line->x == row->x || (isnan(line->x) && isnan(row->x));
        if (same_x && line->scope == row->scope && line->priority == row->priority)
            return line;
    }
    Line line = {.x = row->x, .scope = row->scope, .priority = row->priority};
    g_array_append_val(sheet->lines, line);
    sheet->has_classes |= row->priority != LW_ALL_CLASSES;
    return &g_array_index(sheet->lines, Line, sheet->lines->len - 1);
}

static gboolean is_value_of(const LwRowCursor *at, guint series)
{
    return at->part->series == series && at->row->role == LW_ROLE_VALUE;
}

/* A few evenly spaced times of a transient solution, the last among them, in rising order. Each method gives
 * its rows in that order, and the second may reach further. */
static GArray *choose_times(const LwResults *results, guint series, LwMetric metric)
{
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(double));
    for (LwRowCursor at = {0}; lw_results_next(results, &at);)
        if (is_value_of(&at, series) && at.row->metric == metric &&
            (all->len == 0 || at.row->x > g_array_index(all, double, all->len - 1)))
            g_array_append_val(all, at.row->x);

    GArray *chosen = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; all->len && i <= MOST_TIMES; i++)
        g_array_append_val(chosen, g_array_index(all, double, (all->len - 1) * i / MOST_TIMES));
    return chosen;
}

/* Most runs lose nothing, and a column of zeros would look like a finding. Along a curve the utilisation
 * mostly repeats the throughput. */
static gboolean is_dull(const SeriesTable *sheet, const LwRow *row)
{
    if (sheet->summary->of_whole && row->priority != LW_ALL_CLASSES)
        return TRUE;
    if (row->metric == LW_METRIC_UTILISATION)
        return !isnan(row->x) && !sheet->frames_data;
    return row->metric == LW_METRIC_LOSS && sheet->columns[0].metric != LW_METRIC_LOSS && !(row->value > 0);
}

static void gather(SeriesTable *sheet, const LwResults *results, guint series)
{
    g_autoptr(GArray) times =
        sheet->summary->thinned ? choose_times(results, series, sheet->columns[0].metric) : NULL;
    for (LwRowCursor at = {0}; lw_results_next(results, &at);) {
        if (!is_value_of(&at, series) || !shows_scope(sheet, at.row->scope) || lw_row_is_far_out(at.row) ||
            is_dull(sheet, at.row) ||
            (times && !g_array_binary_search(times, &at.row->x, lw_compare_doubles, NULL)))
            continue;
        for (guint i = 0; i < sheet->n_columns; i++)
            if (sheet->columns[i].metric == at.row->metric && lw_row_is_by(at.row, sheet->columns[i].method))
                find_line(sheet, at.row)->rows[i] = at.row;
    }
    if (sheet->summary->sorted)
        g_array_sort(sheet->lines, lw_compare_doubles); /* by x, which comes first */
}

static const char *get_heading(const LwSummaryColumn *column)
{
    return _(column->heading ? column->heading : lw_metrics[column->metric].label);
}

/* A status that the line's first value does not have is given with the heading of the first that has it. */
static char *format_statuses(const SeriesTable *sheet, const Line *line)
{
    gboolean listed[LW_N_STATUSES] = {[LW_STATUS_OK] = TRUE}, first = TRUE;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < sheet->n_columns; i++) {
        const LwRow *row = line->rows[i];
        if (row && !listed[row->status]) {
            listed[row->status] = TRUE;
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", _(lw_statuses[row->status].label));
            if (!first)
                g_string_append_printf(text, " (%s)", get_heading(&sheet->columns[i]));
        }
        first &= !row;
    }
    return g_string_free(text, FALSE);
}

static void add_cells(GPtrArray *cells, const SeriesTable *sheet, const Line *line, LwUnit x_unit)
{
    g_ptr_array_add(cells, isnan(line->x) ? NULL : lw_quantity_format_long(line->x, x_unit, DIGITS));
    if (sheet->of_traffic)
        g_ptr_array_add(cells, g_strdup(g_hash_table_lookup(sheet->traffic, line->scope)));
    else
        g_ptr_array_add(cells,
                        sheet->n_segments > 1 && !sheet->summary->of_whole ? g_strdup(line->scope) : NULL);
    if (line->priority == LW_ALL_CLASSES)
        g_ptr_array_add(cells, sheet->has_classes ? g_strdup("all") : NULL);
    else
        g_ptr_array_add(cells, g_strdup_printf("%d", line->priority));
    for (guint i = 0; i < sheet->n_columns; i++)
        g_ptr_array_add(cells, line->rows[i] ? lw_row_format_estimate(line->rows[i]) : NULL);
    g_ptr_array_add(cells, format_statuses(sheet, line));
}

static void append_table(GString *text, const SeriesTable *sheet)
{
    LwUnit x_unit = LW_UNIT_NONE;
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(cells, lw_study_describe_x(sheet->study, &x_unit));
    g_ptr_array_add(cells, g_strdup(sheet->of_traffic ? _("Traffic") : _("Scope")));
    g_ptr_array_add(cells, g_strdup(_("Class")));
    for (guint i = 0; i < sheet->n_columns; i++)
        g_ptr_array_add(cells, g_strdup(get_heading(&sheet->columns[i])));
    g_ptr_array_add(cells, g_strdup(_("Status")));
    for (guint i = 0; i < sheet->lines->len; i++)
        add_cells(cells, sheet, &g_array_index(sheet->lines, Line, i), x_unit);
    if (sheet->lines->len)
        lw_table_append(text, cells, N_KEYS + sheet->n_columns + 1);
}

static const LwRow *find_work(const LwStudySummary *summary, const LwResults *results, guint series)
{
    for (LwRowCursor at = {0}; lw_results_next(results, &at);)
        if (is_value_of(&at, series) && at.row->metric == summary->work)
            return at.row;
    return NULL;
}

/* Figures that hold for the series as a whole: the first value of each, at the x where its work is counted.
 */
static void append_facts(GString *text, const LwNode *study, const LwResults *results, guint series)
{
    const LwStudySummary *summary = lw_study_get_class(study)->summary;
    const LwRow *work = find_work(summary, results, series);
    for (const LwMetric *fact = summary->facts; fact < summary->facts + summary->n_facts; fact++) {
        g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
        for (LwRowCursor at = {0}; lw_results_next(results, &at);) {
            const LwRow *row = at.row;
            if (!is_value_of(&at, series) || row->metric != *fact || (work && fabs(row->x - work->x) > 0) ||
                !g_hash_table_add(listed, (gpointer)row->scope))
                continue;
            g_autofree char *value = lw_row_format_estimate(row);
            g_autofree char *title = lw_scope_dup_title(lw_study_get_subject(study), row->scope);
            g_string_append_printf(text, "  %s", _(lw_metrics[row->metric].label));
            if (!g_str_equal(row->scope, "all"))
                g_string_append_printf(text, ", %s", title);
            g_string_append_printf(text, ": %s", value);
            if (row->status != LW_STATUS_OK)
                g_string_append_printf(text, " (%s)", _(lw_statuses[row->status].label));
            g_string_append_c(text, '\n');
        }
    }
}

static gboolean has_note(const LwPart *part, const char *note)
{
    return g_ptr_array_find_with_equal_func(part->notes, note, g_str_equal, NULL);
}

/* A note of only some points would seem to deny the values of the others, so it says which they are. */
static char *name_points(const LwNode *study, const LwResults *results, guint series, const char *note)
{
    g_autoptr(GString) points = g_string_new(NULL);
    LwUnit unit = LW_UNIT_NONE;
    g_autofree char *name =
        lw_study_get_class(study)->separate_points ? lw_study_describe_x(study, &unit) : NULL;
    gboolean everywhere = TRUE;
    for (guint i = 0; name && i < results->n_parts; i++) {
        const LwPart *part = results->parts[i];
        if (!part || part->series != series || part->rows->len == 0)
            continue;
        everywhere &= has_note(part, note);
        g_autofree char *x = lw_quantity_format_long(g_array_index(part->rows, LwRow, 0).x, unit, DIGITS);
        if (has_note(part, note))
            g_string_append_printf(points, "%s%s", points->len ? "; " : "", x);
    }
    return everywhere || !points->len ? g_strdup("") : g_strdup_printf(" (%s %s)", name, points->str);
}

static void append_notes(GString *text, const LwNode *study, const LwResults *results, const char *prefix)
{
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < results->n_parts; i++) {
        const LwPart *part = results->parts[i];
        for (guint j = 0; part && j < part->notes->len; j++) {
            const char *label = lw_results_get_series_title(results, part->series),
                       *note = part->notes->pdata[j];
            char *line = g_strconcat(prefix, label, *label ? ": " : "", note, NULL);
            if (!g_hash_table_add(listed, line))
                continue;
            g_autofree char *points = name_points(study, results, part->series, note);
            g_string_append_printf(text, "%s%s\n", line, points);
        }
    }
}

/* The caller frees its `traffic`. */
static SeriesTable make_sheet(const LwNode *study)
{
    const LwStudyClass *class = lw_study_get_class(study);
    const LwStudySummary *summary = lw_study_get_summary(study);
    SeriesTable sheet = {study, summary, summary->columns, summary->n_columns,
                         .traffic = g_hash_table_new(NULL, NULL)};
    const LwNode *network = class->separate_points ? lw_study_get_subject(study) : NULL;
    if (!network)
        return sheet;
    LW_FOREACH_CHILD (segment, network, LW_KIND_SEGMENT) {
        sheet.n_segments++;
        sheet.frames_data |= lw_node_has_trait(segment, LW_FRAMES_DATA);
    }
    g_autoptr(GPtrArray) traffic = lw_node_list_below(network, LW_KIND_TRAFFIC);
    for (guint i = 0; i < traffic->len; i++)
        if (lw_traffic_read_scope(traffic->pdata[i]))
            g_hash_table_insert(sheet.traffic, (gpointer)lw_traffic_read_scope(traffic->pdata[i]),
                                (gpointer)lw_node_get_title(traffic->pdata[i]));
    return sheet;
}

/* Only a study of one point has room for it. */
static void append_traffic(GString *text, SeriesTable sheet, const LwResults *results, guint series)
{
    if (sheet.lines->len == 0 || !isnan(g_array_index(sheet.lines, Line, 0).x))
        return;
    g_array_set_size(sheet.lines, 0);
    sheet.columns = sheet.summary->traffic_columns;
    sheet.n_columns = sheet.summary->n_traffic_columns;
    sheet.of_traffic = TRUE;
    sheet.has_classes = FALSE;
    gather(&sheet, results, series);
    if (sheet.lines->len > 0)
        append_table(g_string_append_c(text, '\n'), &sheet);
}

static void append_heading(GString *text, const LwNode *study)
{
    g_string_append_printf(text, "%s: %s", _(lw_element_get(study->kind)->label), lw_node_get_title(study));
    g_autoptr(LwVariant) variant = lw_variant_new(study, 0, NULL, NULL);
    if (variant && lw_study_get_class(study)->summary->names_confidence)
        g_string_append_printf(g_string_append(text, " "), _("(%g%% confidence)"),
                               100 * lw_node_get_number(variant->study, "confidence"));
    g_string_append_c(text, '\n');
}

char *lw_summary_format(const LwNode *study, const LwResults *results)
{
    GString *text = g_string_new(NULL);
    append_heading(text, study);
    for (guint series = 0; series < results->series->len; series++) {
        g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(Line));
        SeriesTable sheet = make_sheet(study);
        sheet.lines = lines;
        gather(&sheet, results, series);

        const char *label = lw_results_get_series_title(results, series);
        if (*label && lines->len)
            g_string_append_printf(text, "\n %s\n", label);
        append_table(text, &sheet);
        append_facts(text, study, results, series);
        if (sheet.summary->traffic_columns)
            append_traffic(text, sheet, results, series);
        g_hash_table_unref(sheet.traffic);
    }
    append_notes(text, study, results, "  * ");
    g_autofree char *answer = lw_study_dup_answer(study, results, NAN);
    if (answer)
        g_string_append_printf(text, "%s\n", answer);
    return g_string_free(text, FALSE);
}

char *lw_summary_format_notes(const LwNode *study, const LwResults *results)
{
    GString *text = g_string_new(NULL);
    g_autofree char *prefix = g_strconcat(results->study, ": ", NULL);
    append_notes(text, study, results, prefix);
    return g_string_free(text, FALSE);
}
