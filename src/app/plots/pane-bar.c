/* The tabs and pickers above the plots. */
#include "app/plots/pane-private.h"

#include "app/plots/folding-bar.h"
#include "app/plots/picker.h"
#include "base/i18n.h"
#include "model/study.h"

static const char **find_choice(LwResultsPane *self, const GtkWidget *picker)
{
    LwViewing *viewing = lw_results_pane_get_viewing(self);
    gboolean table = lw_results_pane_shows(self, LW_TABLE_TAB);
    if (picker == self->scope)
        return table ? &viewing->table_scopes[viewing->by_point] : &viewing->scope;
    if (picker == self->priority)
        return table ? &viewing->table_priority : &viewing->priority;
    return picker == self->series ? &viewing->series : &viewing->table_metric;
}

static void on_picked(gpointer data, const char *key, GtkWidget *picker)
{
    LwResultsPane *self = data;
    if (!self->subject)
        return;
    LwViewing *viewing = lw_results_pane_get_viewing(self);
    const char *picked = *key ? g_intern_string(key) : NULL;
    if (picker == self->point) {
        lw_results_pane_choose_point(self, viewing->point_series, picked ? g_ascii_strtod(key, NULL) : NAN);
    } else if (picker == self->series && lw_plot_is_of_one_point(viewing->tab)) {
        lw_results_pane_choose_point(self, picked, viewing->point);
    } else {
        *find_choice(self, picker) = picked;
        lw_results_pane_refresh(self);
    }
}

void lw_results_pane_connect_bar(LwResultsPane *self)
{
    lw_bar_make_folding(self->bar);
    lw_picker_connect(self->metric, on_picked, self);
    lw_picker_connect(self->series, on_picked, self);
    lw_picker_connect(self->point, on_picked, self);
    lw_picker_connect(self->scope, on_picked, self);
    lw_picker_connect(self->priority, on_picked, self);
    g_signal_connect_swapped(self->warning_line, "clicked", G_CALLBACK(gtk_menu_button_popup),
                             self->notes_button);
}

/* Whether the key, which it takes over, differs from the one remembered. */
static gboolean take_if_new(char **remembered, char *key)
{
    gboolean is_new = g_strcmp0(*remembered, key) != 0;
    g_free(*remembered);
    *remembered = key;
    return is_new;
}

static char *join_keys(const LwPicks *options, const LwPicks *more)
{
    GString *joined = g_string_new(NULL);
    for (guint i = 0; i < options->keys->len; i++)
        g_string_append_printf(joined, "%s ", (char *)options->keys->pdata[i]);
    for (guint i = 0; more && i < more->keys->len; i++)
        g_string_append_printf(joined, "+%s ", (char *)more->keys->pdata[i]);
    return g_string_free(joined, FALSE);
}

static void add_plot(LwPicks *tabs, const char *name)
{
    if (name && !g_ptr_array_find_with_equal_func(tabs->keys, name, g_str_equal, NULL))
        lw_picks_add(tabs, name, lw_plot_get_title(name) ? lw_plot_get_title(name) : name);
}

static LwPicks *list_tabs(LwResultsPane *self)
{
    LwPicks *tabs = lw_picks_new(NULL);
    if (self->subject && self->subject->kind == LW_KIND_FIGURE) {
        lw_picks_add(tabs, LW_PAGE_TAB, _("On the Page"));
        lw_picks_add(tabs, LW_SCREEN_TAB, _("On Screen"));
    }
    if (!lw_node_is_study(self->subject))
        return tabs;
    LwViewing *viewing = lw_results_pane_get_viewing(self);
    g_auto(GStrv) names = lw_study_list_plots(self->subject);
    add_plot(tabs, LW_OVERVIEW);
    for (char **name = names; *name; name++)
        add_plot(tabs, *name);
    if (!g_ptr_array_find_with_equal_func(tabs->keys, viewing->tab, g_str_equal, NULL) &&
        !lw_results_pane_shows(self, LW_TABLE_TAB))
        viewing->extra = viewing->tab;
    add_plot(tabs, viewing->extra);
    return tabs;
}

static void update_tabs(LwResultsPane *self, const LwPicks *tabs)
{
    if (!take_if_new(&self->tab_names, join_keys(tabs, NULL)))
        return;
    for (GtkWidget *tab; (tab = gtk_widget_get_first_child(self->tabs));)
        gtk_box_remove(GTK_BOX(self->tabs), tab);
    for (guint i = 0; i < tabs->keys->len; i++) {
        GtkWidget *tab = gtk_toggle_button_new_with_label(tabs->labels->pdata[i]);
        gtk_widget_add_css_class(tab, "flat");
        gtk_actionable_set_action_target(GTK_ACTIONABLE(tab), "s", tabs->keys->pdata[i]);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(tab), "results.tab");
        gtk_box_append(GTK_BOX(self->tabs), tab);
    }
}

static GMenu *make_menu(LwResultsPane *self, const LwPicks *options, gboolean of_metrics)
{
    GMenu *menu = g_menu_new();
    for (guint i = 0; i < options->keys->len; i++) {
        g_autoptr(GMenuItem) item = g_menu_item_new(options->labels->pdata[i], NULL);
        g_menu_item_set_action_and_target(item, "results.tab", "s", options->keys->pdata[i]);
        if (!of_metrics || lw_study_check_plot(self->subject, options->keys->pdata[i], NULL))
            g_menu_append_item(menu, item);
    }
    return menu;
}

/* The menu of further metrics, and the one that stands in for all tabs. */
static void update_menus(LwResultsPane *self, const LwPicks *tabs, const LwResults *results)
{
    guint shown = 0;
    gboolean found =
        self->subject && g_ptr_array_find_with_equal_func(tabs->keys, lw_results_pane_get_viewing(self)->tab,
                                                          g_str_equal, &shown);
    gtk_label_set_text(GTK_LABEL(gtk_menu_button_get_child(GTK_MENU_BUTTON(self->tab_menu))),
                       found ? tabs->labels->pdata[shown] : "");
    g_autoptr(LwPicks) metrics = lw_picks_new(NULL);
    lw_picks_add_metrics(metrics, results);
    if (!take_if_new(&self->menu_names, join_keys(tabs, metrics)))
        return;
    g_autoptr(GMenu) all = make_menu(self, tabs, FALSE), more = make_menu(self, metrics, TRUE);
    if (metrics->keys->len)
        g_menu_append_submenu(all, _("Plot Another Metric"), G_MENU_MODEL(more));
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->tab_menu), G_MENU_MODEL(all));
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->more),
                                   metrics->keys->len ? G_MENU_MODEL(more) : NULL);
}

/* A picker with nothing to choose from is hidden. */
static void fill_picker(GtkWidget *picker, LwPicks *options, const char *key, guint least)
{
    gtk_widget_set_visible(picker, (key && *key) || options->keys->len >= least);
    lw_picker_set(picker, options, key);
}

static void update_scopes(LwResultsPane *self, const LwResults *results, gboolean traced)
{
    gboolean table = lw_results_pane_shows(self, LW_TABLE_TAB);
    gboolean offered = table || (lw_study_get_class(self->subject)->separate_points && !traced);
    const char *key = traced ? NULL : *find_choice(self, self->scope);
    if (!take_if_new(&self->scope_key,
                     g_strdup_printf("%p %p %d %d %u %" G_GUINT64_FORMAT, (void *)self->subject,
                                     (const void *)key, table, offered, lw_results_hash_scopes(results),
                                     lw_document_get_revision(self->document))))
        return;
    LwPicks *scopes = lw_picks_new(table ? _("Any scope") : _("Whole network"));
    if (offered)
        lw_picks_add_scopes(scopes, self->subject, results);
    fill_picker(self->scope, scopes, table && scopes->keys->len < 3 ? NULL : key, 3);
}

/* A plot of one point shows the nearest to the chosen x. */
static const char *find_nearest(const LwPicks *points, double x)
{
    const char *nearest = NULL;
    double least = INFINITY;
    for (guint i = 1; i < points->keys->len; i++) {
        double distance = fabs(g_ascii_strtod(points->keys->pdata[i], NULL) - x);
        if (distance < least) {
            least = distance;
            nearest = points->keys->pdata[i];
        }
    }
    return nearest;
}

/* Whether the plot in view shows all frames together unless a class is picked. */
static gboolean shows_total(LwResultsPane *self)
{
    LwRecipe recipe;
    return lw_recipe_find(self->subject, lw_results_pane_get_viewing(self)->tab, &recipe, NULL) &&
           recipe.of_whole;
}

static void update_pickers(LwResultsPane *self, const LwResults *results)
{
    const LwViewing *viewing = lw_results_pane_get_viewing(self);
    gboolean table = lw_results_pane_shows(self, LW_TABLE_TAB);
    gboolean traced = lw_plot_is_of_one_point(viewing->tab);
    update_scopes(self, results, traced);

    gboolean total = !table && shows_total(self);
    LwPicks *classes = lw_picks_new(table ? _("Any class") : total ? NULL : _("Each class"));
    lw_picks_add_classes(classes, self->subject, traced ? NULL : results);
    const char *class = traced ? NULL : *find_choice(self, self->priority);
    gtk_widget_set_visible(self->priority, class || classes->keys->len >= (total ? 3 : 4));
    lw_picker_set(self->priority, classes, total && !class ? "all" : class);

    LwPicks *series = lw_picks_new(_("Each series"));
    for (guint i = 0; results && !table && i < results->series->len; i++)
        lw_picks_add(series, results->series->pdata[i], lw_results_get_series_title(results, i));
    fill_picker(self->series, series, table ? NULL : lw_results_pane_get_choice(self).series, 3);

    LwPicks *points = lw_picks_new(_("Highest stable point"));
    lw_picks_add_points(points, self->subject, traced ? results : NULL);
    fill_picker(self->point, points, find_nearest(points, viewing->point), 3);

    LwPicks *metrics = lw_picks_new(_("Any metric"));
    lw_picks_add_metrics(metrics, table ? results : NULL);
    fill_picker(self->metric, metrics, table ? viewing->table_metric : NULL, 2);
}

void lw_results_pane_update_bar(LwResultsPane *self)
{
    gboolean study = lw_node_is_study(self->subject), table = lw_results_pane_shows(self, LW_TABLE_TAB);
    gtk_widget_set_visible(self->more, study);
    gtk_widget_set_visible(self->table_tab, study);
    gtk_widget_set_visible(self->pickers, study);
    gtk_widget_set_visible(self->back, study && !lw_results_pane_shows(self, LW_OVERVIEW));
    gtk_widget_set_visible(self->by_point, table);
    gtk_widget_set_visible(self->reference, study && !table);
    gtk_widget_set_visible(self->make_figure, study && !table);
    gtk_widget_set_visible(self->edit_figure, self->subject && !study);

    const LwResults *results = study ? lw_results_pane_get_results(self, self->subject) : NULL;
    g_autoptr(LwPicks) tabs = list_tabs(self);
    update_tabs(self, tabs);
    if (study)
        lw_picks_add(tabs, LW_TABLE_TAB, _("Table"));
    update_menus(self, tabs, results);
    if (study)
        update_pickers(self, results);
}
