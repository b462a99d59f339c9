#include "app/dialogs/form.h"

#include "base/i18n.h"

void lw_form_clear(LwForm *form)
{
    g_clear_slist(&form->placed, NULL);
}

void lw_form_add_page(LwForm *form, const char *name, const char *title)
{
    form->page = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
    gtk_widget_add_css_class(form->page, "lw-form-page");
    GtkWidget *viewport = g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", form->page,
                                       "vscroll-policy", GTK_SCROLL_NATURAL, NULL);
    gtk_stack_add_titled(form->stack, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", viewport, NULL), name,
                         title);
}

AdwPreferencesGroup *lw_form_add_group(LwForm *form, const char *title, const char *description)
{
    form->group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", title ? title : "", "description",
                               description, NULL);
    gtk_box_append(GTK_BOX(form->page), form->group);
    return ADW_PREFERENCES_GROUP(form->group);
}

GtkWidget *lw_form_add_row(LwForm *form, GtkWidget *row)
{
    if (ADW_IS_EXPANDER_ROW(form->group))
        adw_expander_row_add_row(ADW_EXPANDER_ROW(form->group), row);
    else
        adw_preferences_group_add(ADW_PREFERENCES_GROUP(form->group), row);
    return row;
}

void lw_form_reserve(LwForm *form, const char *const *names)
{
    LwKind kind = lw_selection_get_kind(form->selection);
    for (; *names; names++)
        form->placed = g_slist_prepend(form->placed, (gpointer)lw_attribute_find(kind, *names));
}

void lw_form_add_fields(LwForm *form, const char *const *names)
{
    for (const char *const *name = names; *name; name++)
        lw_form_add_row(form, lw_field_row_new(form->selection, *name));
    lw_form_reserve(form, names);
}

static gboolean shows_a_row(GtkWidget *widget)
{
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        if (LW_IS_FORM_ROW(child) ? gtk_widget_get_visible(child) : shows_a_row(child))
            return TRUE;
    return FALSE;
}

/* Its rows began to watch earlier, so they are up to date by now. */
static void refresh_container(GtkWidget *container, LwSelection *selection)
{
    gtk_widget_set_visible(container, shows_a_row(container));
}

/* Hides the current group while none of its rows shows. */
static void hide_when_empty(LwForm *form)
{
    lw_selection_watch(form->selection, form->group, refresh_container);
}

static gboolean is_advanced(const LwAttribute *attribute)
{
    return (attribute->flags & LW_ATTRIBUTE_ADVANCED) != 0;
}

/* Whether the protocols that share it disagree on that. */
static gboolean is_sometimes_advanced(LwKind kind, const LwAttribute *attribute)
{
    for (guint i = 0; attribute->protocols && i < lw_protocol_count(); i++)
        for (const LwProtocolRow *row = lw_protocol_get(i)->rows; row && row->attribute.name; row++)
            if (row->kind == kind && row->attribute.help &&
                g_str_equal(row->attribute.name, attribute->name) &&
                is_advanced(&row->attribute) != is_advanced(attribute))
                return TRUE;
    return FALSE;
}

/* Returns whether one of the rows that show has a value. */
static gboolean add_remaining(LwForm *form, gboolean advanced)
{
    LwKind kind = lw_selection_get_kind(form->selection);
    const LwElement *element = lw_element_get(kind);
    gboolean any_set = FALSE;
    for (guint i = 0; i < element->n_attributes; i++) {
        const LwAttribute *attribute = &element->attributes[i];
        gboolean twin = is_sometimes_advanced(kind, attribute);
        if (g_slist_find(form->placed, attribute) || (attribute->flags & LW_ATTRIBUTE_LAYOUT) ||
            (!twin && advanced != is_advanced(attribute)))
            continue;
        GtkWidget *row = lw_form_add_row(form, lw_field_row_new(form->selection, attribute->name));
        if (twin)
            lw_form_row_set_twin(LW_FORM_ROW(row), advanced);
        if (!twin || advanced)
            lw_form_reserve(form, LW_NAMES(attribute->name));
        const char *text = NULL;
        any_set |= gtk_widget_get_visible(row) &&
                   (!lw_selection_agrees(form->selection, attribute->name, &text) || text);
    }
    return any_set;
}

void lw_form_add_rest(LwForm *form)
{
    GtkWidget *group = form->group;
    add_remaining(form, FALSE);
    if (ADW_IS_EXPANDER_ROW(group)) {
        add_remaining(form, TRUE);
        return;
    }
    form->group = lw_form_add_row(form, g_object_new(ADW_TYPE_EXPANDER_ROW, "title", _("Advanced"), NULL));
    /* What differs from the default is never out of sight at first. */
    adw_expander_row_set_expanded(ADW_EXPANDER_ROW(form->group), add_remaining(form, TRUE));
    hide_when_empty(form);
    form->group = group;
}
