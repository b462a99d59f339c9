#include "app/canvas/point-picker.h"

#include "app/common.h"
#include "base/arithmetic.h"
#include "base/i18n.h"
#include "model/recipe.h"
#include "model/series-title.h"
#include "model/study.h"

#include <math.h>

/* A state model has hundreds of times. The list offers so many, and the plot all the others. */
#define TIMES_LISTED 10
/* How far, relatively, the x of stored results may be from its point's, by having been written as text. */
#define STORED_ROUNDING 1e-6

typedef enum { CHOICE_NONE, CHOICE_AS_WRITTEN, CHOICE_POINT } Choice;

struct _LwPointPicker {
    GtkBox parent;
    GtkDropDown *drop_down;
    GtkWidget *note;
    GtkStringList *labels;
    GArray *points; /* of LwStudyPoint: what each label stands for */
    const LwNode *study;
    guint64 revision; /* of the document, when the points were listed */
    LwResults *results;
    Choice choice;
    LwStudyPoint chosen;
    gboolean updating;
};

G_DEFINE_FINAL_TYPE(LwPointPicker, lw_point_picker, GTK_TYPE_BOX)

static guint chosen_signal;

static gboolean has_times(const LwNode *study)
{
    return lw_kind_get_subject_kind(study->kind) == LW_KIND_STATE_MODEL;
}

static gboolean has_changes(const LwNode *owner)
{
    return owner && lw_node_first_child(owner, LW_KIND_BIT(LW_KIND_SET));
}

static gboolean differs_from_written(LwStudyPoint point)
{
    return point.study && ((!has_times(point.study) && !isnan(point.x)) || has_changes(point.study) ||
                           has_changes(lw_study_get_series(point.study, point.series)));
}

/* Touches only the entries that differ, so that an open list stays usable during a run. */
static void set_entry(LwPointPicker *self, LwStudyPoint point, const char *label)
{
    guint position = self->points->len;
    const char *old = gtk_string_list_get_string(self->labels, position);
    if (g_strcmp0(old, label) != 0)
        gtk_string_list_splice(self->labels, position, old ? 1 : 0, (const char *const[]){label, NULL});
    g_array_append_val(self->points, point);
}

/* A few of the times at which the series has probabilities, with the last and the one nearest to the choice.
 */
static GArray *list_times(LwPointPicker *self, guint series)
{
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(double));
    for (LwRowCursor at = {0}; self->results && lw_results_next(self->results, &at);)
        if (at.part->series == series && at.row->metric == LW_METRIC_PROBABILITY && isfinite(at.row->x) &&
            isfinite(at.row->value))
            g_array_append_val(all, at.row->x);
    g_array_sort(all, lw_compare_doubles);
    const double *x = (const double *)all->data;
    guint nearest = 0;
    for (guint i = 0; i < all->len && self->choice == CHOICE_POINT && self->chosen.series == series; i++)
        nearest = fabs(x[i] - self->chosen.x) < fabs(x[nearest] - self->chosen.x) ? i : nearest;
    GArray *times = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0, step = 0; i < all->len; i++) {
        double reached = TIMES_LISTED * x[i] / x[all->len - 1] + STORED_ROUNDING;
        if ((reached >= step || i == nearest) &&
            (times->len == 0 || x[i] > g_array_index(times, double, times->len - 1)))
            g_array_append_val(times, x[i]);
        step = reached >= step ? (guint)reached + 1 : step;
    }
    return times;
}

/* NULL or empty if the series is shown as a whole. */
static GArray *list_values(LwPointPicker *self, guint series)
{
    if (has_times(self->study))
        return list_times(self, series);
    g_autoptr(LwVariant) variant = lw_study_get_class(self->study)->separate_points
                                       ? lw_variant_new(self->study, series, NULL, NULL)
                                       : NULL;
    return variant ? lw_study_list_points(variant->study, NULL) : NULL;
}

static void list_series(LwPointPicker *self, guint series, const char *title, const char *name, LwUnit unit)
{
    g_autoptr(GArray) values = list_values(self, series);
    LwStudyPoint point = {self->study, series, NAN};
    if ((!values || values->len == 0) && differs_from_written(point))
        set_entry(self, point, *title ? title : lw_node_get_title(self->study));
    for (guint i = 0; values && i < values->len; i++) {
        point.x = g_array_index(values, double, i);
        g_autofree char *value = isnan(point.x) ? NULL : lw_quantity_format_long(point.x, unit, 4);
        g_autofree char *place = value ? g_strdup_printf(_("%s: %s"), name, value) : g_strdup(_("Simulated"));
        g_autofree char *label = g_strjoin(" · ", place, *title ? title : NULL, NULL);
        set_entry(self, point, label);
    }
}

static void list_points(LwPointPicker *self)
{
    g_array_set_size(self->points, 0);
    set_entry(self, (LwStudyPoint){.x = NAN}, _("As written"));
    if (self->study && (self->results || self->choice == CHOICE_POINT)) {
        LwUnit unit = LW_UNIT_NONE;
        g_autofree char *name = lw_study_describe_x(self->study, &unit);
        g_auto(GStrv) titles = lw_study_list_series_titles(self->study);
        for (guint series = 0; series < lw_study_count_series(self->study); series++)
            list_series(self, series, titles[series], name, unit);
    }
    guint n_old = g_list_model_get_n_items(G_LIST_MODEL(self->labels));
    if (n_old > self->points->len)
        gtk_string_list_splice(self->labels, self->points->len, n_old - self->points->len, NULL);
}

/* Among equals, and so where no x is chosen, the last. */
static guint find_choice(LwPointPicker *self)
{
    LwStudyPoint wanted = self->choice == CHOICE_POINT ? self->chosen : (LwStudyPoint){.x = NAN};
    const char *scope;
    if (self->choice == CHOICE_NONE && self->study)
        lw_study_get_opening(self->study, &scope, &wanted.x);
    guint position = 0;
    double least = INFINITY;
    for (guint i = 1; i < self->points->len && self->choice != CHOICE_AS_WRITTEN; i++) {
        LwStudyPoint point = g_array_index(self->points, LwStudyPoint, i);
        double distance = fmax(fabs(point.x - wanted.x), 0);
        if (point.series == wanted.series && distance <= least) {
            least = distance;
            position = i;
        }
    }
    return position;
}

static void show_choice(LwPointPicker *self)
{
    gtk_widget_set_visible(self->note, differs_from_written(lw_point_picker_get_point(self)));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->drop_down), lw_point_picker_get_label(self));
}

static void update(LwPointPicker *self, gboolean relist)
{
    self->updating = TRUE;
    if (relist)
        list_points(self);
    gtk_drop_down_set_selected(self->drop_down, find_choice(self));
    self->updating = FALSE;
    gtk_widget_set_visible(GTK_WIDGET(self), self->points->len > 1);
    show_choice(self);
}

void lw_point_picker_set_study(LwPointPicker *self, const LwNode *study, guint64 revision,
                               const LwResults *results)
{
    gboolean relist = study != self->study || revision != self->revision || !results != !self->results ||
                      (results != self->results && study && has_times(study));
    LwResults *kept = results ? lw_results_ref(results) : NULL;
    g_clear_pointer(&self->results, lw_results_unref);
    self->results = kept;
    if (study != self->study)
        self->choice = CHOICE_NONE;
    self->study = study;
    self->revision = revision;
    update(self, relist);
}

void lw_point_picker_choose(LwPointPicker *self, guint series, double x)
{
    self->choice = CHOICE_POINT;
    self->chosen = (LwStudyPoint){self->study, series, x};
    update(self, TRUE);
}

LwStudyPoint lw_point_picker_get_point(LwPointPicker *self)
{
    guint position = gtk_drop_down_get_selected(self->drop_down);
    return position < self->points->len ? g_array_index(self->points, LwStudyPoint, position)
                                        : (LwStudyPoint){.x = NAN};
}

const char *lw_point_picker_get_label(LwPointPicker *self)
{
    guint position = gtk_drop_down_get_selected(self->drop_down);
    return position > 0 ? gtk_string_list_get_string(self->labels, position) : NULL;
}

const LwPart *lw_point_picker_get_part(LwPointPicker *self)
{
    LwStudyPoint point = lw_point_picker_get_point(self);
    if (!point.study || !self->results)
        return NULL;
    gboolean timed = has_times(point.study);
    if (!timed && !lw_study_get_class(point.study)->separate_points)
        return NULL;
    /* A state model's series may have a second part, which only checks the first. */
    for (LwRowCursor at = {0}; lw_results_next(self->results, &at);) {
        gboolean there = timed ? at.row->metric == LW_METRIC_PROBABILITY && at.row->x == point.x
                               : at.row->role == LW_ROLE_VALUE && at.row->method == LW_METHOD_SIMULATION &&
                                     !(fabs(at.row->x - point.x) > STORED_ROUNDING * fabs(point.x));
        if (there && at.part->series == point.series)
            return at.part;
    }
    return NULL;
}

static void on_selected(LwPointPicker *self)
{
    if (self->updating)
        return;
    self->chosen = lw_point_picker_get_point(self);
    self->choice = self->chosen.study ? CHOICE_POINT : CHOICE_AS_WRITTEN;
    show_choice(self);
    g_signal_emit(self, chosen_signal, 0);
}

/* The button has one line, which keeps both ends of a long label. The list has the whole of it. */
static void set_up_label(GtkSignalListItemFactory *factory, GtkListItem *item, gpointer whole)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "max-width-chars", whole ? 90 : 44, NULL);
    if (whole)
        g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    else
        gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_MIDDLE);
    gtk_list_item_set_child(item, label);
}

static void bind_label(GtkSignalListItemFactory *factory, GtkListItem *item, gpointer whole)
{
    GtkLabel *label = GTK_LABEL(gtk_list_item_get_child(item));
    const char *text = gtk_string_object_get_string(gtk_list_item_get_item(item));
    gtk_label_set_text(label, text);
    /* The list is as narrow as its labels allow. */
    if (whole)
        gtk_label_set_width_chars(label, (int)MIN(g_utf8_strlen(text, -1), 60));
}

static GtkListItemFactory *label_factory_new(gboolean whole)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_label), GINT_TO_POINTER(whole));
    g_signal_connect(factory, "bind", G_CALLBACK(bind_label), GINT_TO_POINTER(whole));
    return factory;
}

static void lw_point_picker_init(LwPointPicker *self)
{
    g_autoptr(GtkListItemFactory) short_labels = label_factory_new(FALSE);
    g_autoptr(GtkListItemFactory) long_labels = label_factory_new(TRUE);
    self->points = g_array_new(FALSE, FALSE, sizeof(LwStudyPoint));
    self->labels = gtk_string_list_new(NULL);
    self->drop_down = GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(self->labels), NULL));
    gtk_drop_down_set_factory(self->drop_down, short_labels);
    gtk_drop_down_set_list_factory(self->drop_down, long_labels);
    g_signal_connect_object(self->drop_down, "notify::selected", G_CALLBACK(on_selected), self,
                            G_CONNECT_SWAPPED);
    lw_set_accessible_name(GTK_WIDGET(self->drop_down), _("Results Shown"));

    /* Translators: keep to two short lines. It stands beside the name of the point that is drawn. */
    self->note = gtk_label_new(_("This point is drawn.\nEdits change the original."));
    gtk_widget_set_tooltip_text(self->note,
                                _("The drawing has the values that the study uses at this point. Edits "
                                  "go to the model as written, which “As written” in the list shows."));
    gtk_widget_add_css_class(self->note, "point-note");
    gtk_box_set_spacing(GTK_BOX(self), 6);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->drop_down));
    gtk_box_append(GTK_BOX(self), self->note);
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
}

static void lw_point_picker_finalize(GObject *object)
{
    LwPointPicker *self = LW_POINT_PICKER(object);
    g_clear_pointer(&self->results, lw_results_unref);
    g_array_unref(self->points);
    G_OBJECT_CLASS(lw_point_picker_parent_class)->finalize(object);
}

static void lw_point_picker_class_init(LwPointPickerClass *class)
{
    G_OBJECT_CLASS(class)->finalize = lw_point_picker_finalize;
    chosen_signal = g_signal_new("chosen", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}
