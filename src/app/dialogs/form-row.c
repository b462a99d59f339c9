#include "app/dialogs/form-row.h"

#include "app/common.h"
#include "base/i18n.h"
#include "edit/values.h"

/* Enough for "100 Mb/s" between its buttons; it leaves the title a third of the narrowest dock. */
#define CONTROL_WIDTH 150

struct _LwFormRow {
    AdwPreferencesRow parent_instance;
    const LwAttribute *attribute;
    GtkWidget *title, *help, *line, *tail, *control, *input, *message;
    gboolean twin, advanced;
};

G_DEFINE_FINAL_TYPE(LwFormRow, lw_form_row, ADW_TYPE_PREFERENCES_ROW)

/* Tab goes from control to control, and never rests on a row. */
static gboolean lw_form_row_focus(GtkWidget *widget, GtkDirectionType direction)
{
    return gtk_widget_child_focus(gtk_widget_get_first_child(widget), direction);
}

static gboolean lw_form_row_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(LW_FORM_ROW(widget)->input);
}

static void lw_form_row_class_init(LwFormRowClass *class)
{
    GTK_WIDGET_CLASS(class)->focus = lw_form_row_focus;
    GTK_WIDGET_CLASS(class)->grab_focus = lw_form_row_grab_focus;
}

static GtkWidget *append_label(GtkWidget *box, const char *style)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(GTK_BOX(box), label);
    return label;
}

static void lw_form_row_init(LwFormRow *self)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 2,
                                  "valign", GTK_ALIGN_CENTER, NULL);
    self->line = g_object_new(GTK_TYPE_BOX, "spacing", 4, NULL);
    gtk_box_append(GTK_BOX(box), self->line);
    self->title = append_label(self->line, "title");
    gtk_widget_set_hexpand(self->title, TRUE);
    self->tail = g_object_new(GTK_TYPE_BOX, "valign", GTK_ALIGN_CENTER, "hexpand", FALSE, NULL);
    gtk_widget_add_css_class(self->tail, "lw-tail");
    gtk_box_append(GTK_BOX(self->line), self->tail);
    self->control = g_object_new(GTK_TYPE_BOX, "hexpand", TRUE, NULL);
    gtk_widget_add_css_class(self->control, "linked");
    gtk_box_append(GTK_BOX(self->tail), self->control);
    self->help = append_label(box, "subtitle");
    self->message = append_label(box, "caption");
    gtk_widget_hide(self->message);
    g_object_set(self, "child", box, "activatable", FALSE, "use-markup", FALSE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self), "lw-form-row");
}

LwFormRow *lw_form_row_new(const LwAttribute *attribute, GtkWidget *input, gboolean wide)
{
    LwFormRow *self = g_object_new(LW_TYPE_FORM_ROW, NULL);
    self->attribute = attribute;
    self->input = input;
    gtk_box_append(GTK_BOX(self->control), input);
    if (wide)
        gtk_orientable_set_orientation(GTK_ORIENTABLE(self->line), GTK_ORIENTATION_VERTICAL);
    if (!GTK_IS_SWITCH(input) && !GTK_IS_BUTTON(input)) {
        gtk_widget_set_hexpand(input, TRUE);
        gtk_widget_set_size_request(self->control, CONTROL_WIDTH, -1);
    }
    if (attribute)
        lw_form_row_set_title(self, _(attribute->label), attribute->help ? _(attribute->help) : NULL);
    return self;
}

void lw_form_row_set_title(LwFormRow *self, const char *title, const char *help)
{
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(self), title);
    gtk_label_set_text(GTK_LABEL(self->title), title);
    gtk_label_set_text(GTK_LABEL(self->help), help);
    gtk_widget_set_visible(self->help, help != NULL);
    if (!GTK_IS_BUTTON(self->input))
        lw_set_accessible_name(self->input, title);
    if (GTK_IS_DROP_DOWN(self->input))
        lw_set_accessible_name(gtk_widget_get_first_child(self->input), title);
}

void lw_form_row_add_button(LwFormRow *self, GtkWidget *button, gboolean joined)
{
    gtk_box_append(GTK_BOX(joined ? self->control : self->tail), button);
    if (!joined)
        gtk_widget_add_css_class(self->tail, "lw-buttoned");
}

void lw_form_row_set_message(LwFormRow *self, LwMessageKind kind, const char *text)
{
    static const char *const styles[] = {
        [LW_MESSAGE_NOTE] = "dim-label", [LW_MESSAGE_WARNING] = "warning", [LW_MESSAGE_ERROR] = "error"};
    gtk_label_set_text(GTK_LABEL(self->message), text);
    gtk_widget_set_visible(self->message, text != NULL);
    gtk_widget_set_css_classes(self->message, (const char *[]){"caption", styles[kind], NULL});
    gtk_widget_remove_css_class(self->input, "warning");
    gtk_widget_remove_css_class(self->input, "error");
    if (text && kind != LW_MESSAGE_NOTE)
        gtk_widget_add_css_class(self->input, styles[kind]);

    GtkAccessible *input = GTK_ACCESSIBLE(self->input);
    gboolean invalid = text && kind == LW_MESSAGE_ERROR;
    gtk_accessible_update_state(input, GTK_ACCESSIBLE_STATE_INVALID,
                                invalid ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE, -1);
    gtk_accessible_update_property(input, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   text ? text : gtk_label_get_text(GTK_LABEL(self->help)), -1);
}

void lw_form_row_set_twin(LwFormRow *self, gboolean advanced)
{
    self->twin = TRUE;
    self->advanced = advanced;
    lw_form_row_update(self, lw_selection_of(self));
}

GtkWidget *lw_form_row_get_input(LwFormRow *self)
{
    return self->input;
}

GtkWidget *lw_form_row_get_title_label(LwFormRow *self)
{
    return self->title;
}

const LwAttribute *lw_form_row_get_attribute(LwFormRow *self)
{
    return self->attribute;
}

gboolean lw_form_row_covers(LwFormRow *self, const LwNode *node, const char *attribute)
{
    if (!self->attribute || !lw_selection_has(lw_selection_of(self), node))
        return FALSE;
    /* A <set> is one row. */
    return node->kind == LW_KIND_SET || g_strcmp0(attribute, self->attribute->name) == 0;
}

static gboolean show_problem(LwFormRow *self, LwSelection *selection)
{
    const GPtrArray *problems = lw_document_get_problems(lw_selection_get_document(selection));
    const LwProblem *gravest = NULL;
    for (guint i = 0; i < problems->len; i++) {
        const LwProblem *problem = problems->pdata[i];
        if ((!gravest || problem->severity > gravest->severity) &&
            lw_form_row_covers(self, problem->node, problem->attribute))
            gravest = problem;
    }
    lw_form_row_set_message(
        self, gravest && gravest->severity == LW_SEVERITY_ERROR ? LW_MESSAGE_ERROR : LW_MESSAGE_WARNING,
        gravest ? gravest->message : NULL);
    return gravest != NULL;
}

/* A traffic's three ways to say how much replace each other, so only the one in use has a row. */
static gboolean is_wanted(const LwNode *node, const LwAttribute *attribute)
{
    if (node->kind == LW_KIND_TRAFFIC && lw_traffic_is_intensity(attribute->name))
        return g_str_equal(lw_traffic_get_intensity(node), attribute->name);
    /* It would only repeat the size. */
    if (node->kind == LW_KIND_TRAFFIC && g_str_equal(attribute->name, "payload") &&
        lw_node_has_trait(node, LW_FRAMES_DATA))
        return FALSE;
    return lw_node_applies(node, attribute);
}

/* What an attribute means, or what a size includes, can depend on the protocol. */
static void explain(LwFormRow *self, const LwNode *node)
{
    if (self->attribute->protocols) {
        const char *help = lw_node_explain(node, self->attribute)->help;
        gtk_label_set_text(GTK_LABEL(self->help), help ? _(help) : "");
        gtk_widget_set_visible(self->help, help != NULL);
    }
    if (node->kind != LW_KIND_TRAFFIC ||
        !(g_str_equal(self->attribute->name, "size") || g_str_equal(self->attribute->name, "payload")))
        return;
    gtk_label_set_text(GTK_LABEL(self->help),
                       lw_node_has_trait(node, LW_FRAMES_DATA)
                           ? _("The data alone; the protocol adds the rest of the frame")
                           : _(self->attribute->help));
}

gboolean lw_form_row_update(LwFormRow *self, LwSelection *selection)
{
    if (!self->attribute)
        return FALSE;
    const GPtrArray *nodes = lw_selection_get_nodes(selection);
    const char *mistake = NULL;
    gboolean wanted = FALSE;
    for (guint i = 0; i < nodes->len; i++) {
        const LwNode *node = nodes->pdata[i];
        const LwValue *value = node->values[self->attribute - lw_element_get(node->kind)->attributes];
        if (i == 0)
            explain(self, node);
        wanted = wanted || value || is_wanted(node, self->attribute);
        if (value && value->mistake)
            mistake = value->mistake;
    }
    if (self->twin && wanted)
        wanted = self->advanced ==
                 ((lw_node_explain(nodes->pdata[0], self->attribute)->flags & LW_ATTRIBUTE_ADVANCED) != 0);
    gtk_widget_set_visible(GTK_WIDGET(self),
                           wanted && !(self->attribute->type == LW_TYPE_ID && nodes->len > 1));
    if (!mistake)
        return show_problem(self, selection);
    lw_form_row_set_message(self, LW_MESSAGE_ERROR, mistake);
    return TRUE;
}
