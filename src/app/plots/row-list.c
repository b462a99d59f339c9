#include "app/plots/row-list.h"

#include "base/i18n.h"
#include "draw/plot/estimate.h"
#include "draw/plot/ruler.h"
#include "draw/plot/study-plot.h"
#include "io/csv.h"
#include "model/scope.h"
#include "model/study.h"

#include <math.h>

#define DIGITS 5
/* A measure is a metric found by a method. */
#define N_MEASURES (LW_N_METRICS * LW_N_METHODS)
#define MEASURE(metric, method) ((int)(metric)*LW_N_METHODS + (int)(method))

typedef struct {
    const LwRow *row; /* of a point, its first */
    guint series;
    guint first_value; /* of a point, in `values` */
} Line;

struct _LwRowList {
    GObject parent;
    LwResults *results;
    LwRowQuery query;
    char *x_label;
    LwUnit x_unit;
    GArray *lines, *columns;
    GPtrArray *values;      /* for each point, an LwRow or NULL for each measure in use */
    int places[N_MEASURES]; /* of the measures among a point's values; -1 for those not in use */
    GPtrArray *items;       /* by position, made when first asked for: a view expects the same one again */
};

static const struct {
    const char *name, *label;
} headings[LW_N_TABLE_COLUMNS] = {
    {"series", N_("Series")}, {"x", NULL},
    {"scope", N_("Scope")},   {"class", N_("Class")},
    {"metric", N_("Metric")}, {"method", N_("Method")},
    {"value", N_("Value")},   {"low", N_("Low")},
    {"high", N_("High")},     {"status", N_("Status")},
};

static GType get_item_type(GListModel *model)
{
    return G_TYPE_OBJECT;
}

static guint get_n_items(GListModel *model)
{
    return LW_ROW_LIST(model)->lines->len;
}

static gpointer get_item(GListModel *model, guint position)
{
    LwRowList *self = LW_ROW_LIST(model);
    if (position >= self->lines->len)
        return NULL;
    if (position >= self->items->len)
        g_ptr_array_set_size(self->items, (int)position + 1);
    if (!self->items->pdata[position])
        self->items->pdata[position] = g_object_new(G_TYPE_OBJECT, NULL);
    return g_object_ref(self->items->pdata[position]);
}

static void init_list_model(GListModelInterface *interface)
{
    interface->get_item_type = get_item_type;
    interface->get_n_items = get_n_items;
    interface->get_item = get_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(LwRowList, lw_row_list, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, init_list_model))

/* The row that a cell shows, or NULL. */
static const LwRow *get_row(const LwRowList *self, const Line *line, int column)
{
    if (column < LW_N_TABLE_COLUMNS)
        return line->row;
    int place = self->places[column - LW_N_TABLE_COLUMNS];
    return place < 0 ? NULL : self->values->pdata[line->first_value + place];
}

static double get_number(const LwRow *row, int column)
{
    if (!row || column >= LW_N_TABLE_COLUMNS)
        return row ? row->value : NAN;
    const double numbers[LW_N_TABLE_COLUMNS] = {
        [LW_TABLE_X] = row->x,           [LW_TABLE_CLASS] = row->priority, [LW_TABLE_METHOD] = row->method,
        [LW_TABLE_VALUE] = row->value,   [LW_TABLE_LOW] = row->low,        [LW_TABLE_HIGH] = row->high,
        [LW_TABLE_STATUS] = row->status, [LW_TABLE_METRIC] = row->metric,
    };
    return numbers[column];
}

static const char *get_series(const LwRowList *self, const Line *line)
{
    return lw_results_get_series_title(self->results, line->series);
}

/* Runs of digits compare as numbers, so that lab/2 comes before lab/10. */
static int compare_naturally(const char *a, const char *b)
{
    for (; a != b && *a; a++, b++) {
        int longer = (int)strspn(a, "0123456789") - (int)strspn(b, "0123456789");
        if (longer && g_ascii_isdigit(*a) && g_ascii_isdigit(*b))
            return longer;
        if (*a != *b)
            break;
    }
    return (guchar)*a - (guchar)*b;
}

/* Empty cells come last, whatever the `sign`. */
static int compare_numbers(double x, double y, int sign)
{
    return isnan(x) || isnan(y) ? !!isnan(x) - !!isnan(y) : sign * ((x > y) - (x < y));
}

static int compare_lines(gconstpointer first, gconstpointer second, gpointer data)
{
    const Line *a = first, *b = second;
    const LwRowList *self = data;
    int sign = self->query.descending ? -1 : 1, column = self->query.sort_column;
    if (column == LW_TABLE_SERIES)
        return sign * compare_naturally(get_series(self, a), get_series(self, b));
    if (column == LW_TABLE_SCOPE)
        return sign * compare_naturally(a->row->scope, b->row->scope);
    return compare_numbers(get_number(get_row(self, a, column), column),
                           get_number(get_row(self, b, column), column), sign);
}

static int compare_points(gconstpointer first, gconstpointer second)
{
    const Line *a = first, *b = second;
    return a->series != b->series ? (int)a->series - (int)b->series
                                  : compare_numbers(a->row->x, b->row->x, 1);
}

static guint hash_point(gconstpointer data)
{
    const Line *line = data;
    guint x = isnan(line->row->x) ? 0 : g_double_hash(&(double){line->row->x + 0.0});
    return g_direct_hash(line->row->scope) + 31 * (x + 31 * (line->series + 31 * (guint)line->row->priority));
}

static gboolean is_same_point(gconstpointer first, gconstpointer second)
{
    const Line *a = first, *b = second;
    return compare_points(a, b) == 0 && a->row->scope == b->row->scope &&
           a->row->priority == b->row->priority;
}

static void list_values(LwRowList *self, const LwNode *subject)
{
    const LwRowQuery *query = &self->query;
    int kind = LW_N_SCOPE_KINDS - 1;
    while (kind > LW_SCOPE_ALL && g_strcmp0(query->scope, lw_scope_words[kind].name) != 0)
        kind--;
    const char *scope = NULL;
    gboolean wanted = FALSE;
    for (LwRowCursor at = {0}; self->results && lw_results_next(self->results, &at);) {
        const LwRow *row = at.row;
        if (row->scope != scope) {
            scope = row->scope;
            wanted = !query->scope || scope == query->scope ||
                     (kind > LW_SCOPE_ALL && (int)lw_scope_get_kind(subject, scope) == kind);
        }
        if (wanted && row->role == LW_ROLE_VALUE && (query->metric < 0 || row->metric == query->metric) &&
            (query->priority == LW_EACH_CLASS || row->priority == query->priority))
            g_array_append_val(self->lines, ((Line){row, at.part->series, 0}));
    }
}

static int count_fixed_columns(const LwRowList *self)
{
    return self->query.by_point ? LW_TABLE_METRIC : LW_N_TABLE_COLUMNS;
}

static void add_column(LwRowList *self, int column)
{
    g_array_append_val(self->columns, column);
}

static void add_key_columns(LwRowList *self)
{
    gboolean scopes = FALSE, classes = FALSE;
    for (guint i = 0; i < self->lines->len; i++) {
        const LwRow *row = g_array_index(self->lines, Line, i).row;
        scopes = scopes || !g_str_equal(row->scope, "all");
        classes |= row->priority >= 0;
    }
    const gboolean shown[] = {[LW_TABLE_SERIES] = self->results && self->results->series->len > 1,
                              [LW_TABLE_X] = *self->x_label != '\0',
                              [LW_TABLE_SCOPE] = scopes,
                              [LW_TABLE_CLASS] = classes};
    for (int column = 0; column < count_fixed_columns(self); column++)
        if (column >= LW_TABLE_METRIC || shown[column])
            add_column(self, column);
}

/* Those that the command line prints come first. Returns their number. */
static int add_measure_columns(LwRowList *self, const LwStudySummary *summary)
{
    gboolean present[N_MEASURES] = {0};
    for (guint i = 0; i < self->lines->len; i++) {
        const LwRow *row = g_array_index(self->lines, Line, i).row;
        present[MEASURE(row->metric, lw_row_get_family(row))] = TRUE;
    }
    int count = 0, n_first = (int)summary->n_columns;
    for (int i = 0; i < n_first + N_MEASURES; i++) {
        int measure =
            i < n_first ? MEASURE(summary->columns[i].metric, summary->columns[i].method) : i - n_first;
        if (present[measure] && self->places[measure] < 0) {
            self->places[measure] = count++;
            add_column(self, LW_N_TABLE_COLUMNS + measure);
        }
    }
    return count;
}

static void join_points(LwRowList *self, int n_measures)
{
    g_autoptr(GArray) singles = self->lines;
    g_autoptr(GHashTable) points = g_hash_table_new(hash_point, is_same_point);
    self->lines = g_array_new(FALSE, FALSE, sizeof(Line));
    for (guint i = 0; i < singles->len; i++) {
        Line *single = &g_array_index(singles, Line, i), *point = g_hash_table_lookup(points, single);
        if (!point) {
            point = single;
            point->first_value = self->values->len;
            g_ptr_array_set_size(self->values, (int)self->values->len + n_measures);
            g_hash_table_add(points, point);
            g_array_append_val(self->lines, *point);
        }
        int place = self->places[MEASURE(single->row->metric, lw_row_get_family(single->row))];
        self->values->pdata[point->first_value + place] = (gpointer)single->row;
    }
    g_array_sort(self->lines, compare_points);
}

void lw_row_list_set(LwRowList *self, const LwNode *study, const LwResults *results, const LwRowQuery *query)
{
    guint before = self->lines->len;
    g_autoptr(LwResults) previous = self->results;
    self->results = results ? lw_results_ref(results) : NULL;
    self->query = *query;
    self->query.scope = g_intern_string(query->scope);
    g_free(self->x_label);
    self->x_label = lw_study_describe_x(study, &self->x_unit);
    g_array_set_size(self->lines, 0);
    g_array_set_size(self->columns, 0);
    g_ptr_array_set_size(self->values, 0);
    for (int i = 0; i < N_MEASURES; i++)
        self->places[i] = -1;

    list_values(self, lw_study_get_subject(study));
    add_key_columns(self);
    if (query->by_point)
        join_points(self, add_measure_columns(self, lw_study_get_summary(study)));
    lw_row_list_sort(self, query->sort_column, query->descending);
    guint after = self->lines->len, kept = MIN(before, after);
    if (before != after)
        g_list_model_items_changed(G_LIST_MODEL(self), kept, before - kept, after - kept);
}

void lw_row_list_sort(LwRowList *self, int column, gboolean descending)
{
    self->query.sort_column = column;
    self->query.descending = descending;
    if (column >= 0)
        g_array_sort_with_data(self->lines, compare_lines, self);
}

const GArray *lw_row_list_get_columns(LwRowList *self)
{
    return self->columns;
}

char *lw_row_list_dup_heading(LwRowList *self, int column)
{
    if (column < LW_N_TABLE_COLUMNS)
        return g_strdup(column == LW_TABLE_X ? self->x_label : _(headings[column].label));
    int metric = (column - LW_N_TABLE_COLUMNS) / LW_N_METHODS,
        method = (column - LW_N_TABLE_COLUMNS) % LW_N_METHODS;
    gboolean telling = method == LW_METHOD_APPROXIMATION;
    for (int other = 0; other < LW_N_METHODS; other++)
        telling |= other != method && self->places[MEASURE(metric, other)] >= 0;
    return telling ? g_strdup_printf("%s (%s)", _(lw_metrics[metric].label), _(lw_methods[method].label))
                   : g_strdup(_(lw_metrics[metric].label));
}

static gboolean is_count(double number, LwUnit unit)
{
    return unit == LW_UNIT_NONE && number == round(number) && fabs(number) < 1e15;
}

static char *format_number(double number, LwUnit unit)
{
    return isnan(number)            ? g_strdup("")
           : is_count(number, unit) ? g_strdup_printf("%.0f", number)
                                    : lw_quantity_format_long(number, unit, DIGITS);
}

/* A cell of a point has no neighbours to give its interval and its status. */
static char *format_measure(const LwRow *row)
{
    if (!row)
        return g_strdup("");
    LwUnit unit = lw_metrics[row->metric].unit;
    g_autofree char *estimate = is_count(row->value, unit) && !(row->low < row->high)
                                    ? format_number(row->value, unit)
                                    : lw_row_format_estimate(row);
    return row->status == LW_STATUS_OK
               ? g_steal_pointer(&estimate)
               : g_strdup_printf("%s (%s)", estimate, _(lw_statuses[row->status].label));
}

char *lw_row_list_dup_cell(LwRowList *self, guint position, int column)
{
    if (position >= self->lines->len)
        return g_strdup("");
    const Line *line = &g_array_index(self->lines, Line, position);
    const LwRow *row = get_row(self, line, column);
    if (column >= LW_N_TABLE_COLUMNS)
        return format_measure(row);
    switch (column) {
    case LW_TABLE_SERIES:
        return g_strdup(get_series(self, line));
    case LW_TABLE_X:
        return format_number(row->x, self->x_unit);
    case LW_TABLE_SCOPE:
        return g_strdup(row->scope);
    case LW_TABLE_CLASS:
        return format_number(row->priority >= 0 ? (double)row->priority : NAN, LW_UNIT_NONE);
    case LW_TABLE_METRIC:
        return g_strdup(_(lw_metrics[row->metric].label));
    case LW_TABLE_METHOD:
        return g_strdup(_(lw_methods[row->method].label));
    case LW_TABLE_STATUS:
        return g_strdup(_(lw_statuses[row->status].label));
    default:
        return format_number(get_number(row, column), lw_metrics[row->metric].unit);
    }
}

void lw_row_list_append_headings(LwRowList *self, GString *text)
{
    for (int column = 0; column < count_fixed_columns(self); column++)
        g_string_append_printf(text, "%s\t", headings[column].name);
    for (guint i = 0; i < self->columns->len; i++) {
        int measure = g_array_index(self->columns, int, i) - LW_N_TABLE_COLUMNS;
        for (int part = LW_TABLE_VALUE; measure >= 0 && part < LW_N_TABLE_COLUMNS; part++)
            g_string_append_printf(text, "%s %s %s\t", lw_metrics[measure / LW_N_METHODS].name,
                                   lw_methods[measure % LW_N_METHODS].name, headings[part].name);
    }
    text->str[text->len - 1] = '\n';
}

static void append_cell(GString *text, const char *series, const LwRow *row, int column)
{
    if (row) {
        const char *words[LW_N_TABLE_COLUMNS] = {
            [LW_TABLE_SERIES] = series,
            [LW_TABLE_SCOPE] = row->scope,
            [LW_TABLE_CLASS] = row->priority < 0 ? "" : NULL,
            [LW_TABLE_METRIC] = lw_metrics[row->metric].name,
            [LW_TABLE_METHOD] = lw_methods[row->method].name,
            [LW_TABLE_STATUS] = lw_statuses[row->status].name,
        };
        char buffer[G_ASCII_DTOSTR_BUF_SIZE];
        if (words[column])
            lw_csv_append_text(text, words[column], '\t');
        else if (!isnan(get_number(row, column)))
            g_string_append(text, lw_number_format(buffer, get_number(row, column)));
    }
    g_string_append_c(text, '\t');
}

void lw_row_list_append_line(LwRowList *self, guint position, GString *text)
{
    const Line *line = &g_array_index(self->lines, Line, position);
    for (int column = 0; column < count_fixed_columns(self); column++)
        append_cell(text, get_series(self, line), line->row, column);
    for (guint i = 0; i < self->columns->len; i++) {
        int column = g_array_index(self->columns, int, i);
        for (int part = LW_TABLE_VALUE; column >= LW_N_TABLE_COLUMNS && part < LW_N_TABLE_COLUMNS; part++)
            append_cell(text, NULL, get_row(self, line, column), part);
    }
    text->str[text->len - 1] = '\n';
}

static void drop_item(gpointer item)
{
    if (item)
        g_object_unref(item);
}

static void lw_row_list_finalize(GObject *object)
{
    LwRowList *self = LW_ROW_LIST(object);
    g_clear_pointer(&self->results, lw_results_unref);
    g_free(self->x_label);
    g_array_unref(self->lines);
    g_array_unref(self->columns);
    g_ptr_array_unref(self->values);
    g_ptr_array_unref(self->items);
    G_OBJECT_CLASS(lw_row_list_parent_class)->finalize(object);
}

static void lw_row_list_class_init(LwRowListClass *class)
{
    G_OBJECT_CLASS(class)->finalize = lw_row_list_finalize;
}

static void lw_row_list_init(LwRowList *self)
{
    self->lines = g_array_new(FALSE, FALSE, sizeof(Line));
    self->columns = g_array_new(FALSE, FALSE, sizeof(int));
    self->values = g_ptr_array_new();
    self->items = g_ptr_array_new_with_free_func(drop_item);
}
