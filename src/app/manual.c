#include "app/manual.h"

#include "app/common.h"
#include "app/locations.h"
#include "app/markdown.h"

/* The order of reading. Any other page comes after these. */
static const char *const order[] = {
    "tutorial.md",      "window.md",       "drawing.md",    "dialogs.md",
    "figures.md",       "models.md",       "statistics.md", "variance-reduction.md",
    "exact-results.md", "rare-events.md",  "injection.md",  "performability.md",
    "can.md",           "can-rules.md",    "wifi.md",       "plca-and-tdma.md",
    "aloha.md",         "command-line.md", "clusters.md",   "file-format.md",
    "installing.md",    "limits.md",       "validation.md", "performance.md",
    "glossary.md",      "bibliography.md",
};

static struct {
    GtkWindow *window; /* NULL while it is closed, when the rest is stale */
    GtkListBox *contents;
    GtkScrolledWindow *scroller;
    AdwClamp *clamp;
} manual;

static char *dup_text(const char *name)
{
    g_autofree char *path = g_build_filename(lw_get_manual_folder(), name, NULL);
    char *text = NULL;
    g_autoptr(GError) error = NULL;
    return g_file_get_contents(path, &text, NULL, &error) ? text : g_strdup(error->message);
}

/* A heading has no place until its page has been laid out. */
static gboolean scroll_to(GtkWidget *heading, GdkFrameClock *clock, gpointer data)
{
    double y = 0;
    if (!gtk_widget_get_height(heading))
        return G_SOURCE_CONTINUE;
    gtk_widget_translate_coordinates(heading, GTK_WIDGET(manual.clamp), 0, 0, NULL, &y);
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(manual.scroller), y);
    return G_SOURCE_REMOVE;
}

static void go_to(gpointer data)
{
    g_autofree char *target = data;
    if (!manual.window)
        return;
    g_auto(GStrv) parts = g_strsplit(target, "#", 2);
    GtkListBoxRow *row;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(manual.contents, i)); i++)
        if (g_str_equal(gtk_widget_get_name(GTK_WIDGET(row)), parts[0]))
            gtk_list_box_select_row(manual.contents, row);
    for (GtkWidget *block = gtk_widget_get_first_child(adw_clamp_get_child(manual.clamp)); block && parts[1];
         block = gtk_widget_get_next_sibling(block))
        if (g_str_equal(gtk_widget_get_name(block), parts[1]))
            gtk_widget_add_tick_callback(block, scroll_to, NULL, NULL);
}

static gboolean follow_link(gpointer data, const char *target)
{
    if (g_uri_peek_scheme(target))
        return FALSE;
    /* Turning the page destroys the label, which is still handling the click. */
    g_idle_add_once(go_to, g_strdup(target));
    return TRUE;
}

static void on_page_selected(GtkListBox *list, GtkWidget *row)
{
    if (!row)
        return;
    g_autofree char *text = dup_text(gtk_widget_get_name(row));
    adw_clamp_set_child(manual.clamp, lw_markdown_new(text, lw_get_manual_folder(), follow_link, NULL));
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(manual.scroller), 0);
}

static gsize rank(const char *name)
{
    gsize i = 0;
    while (i < G_N_ELEMENTS(order) && !g_str_equal(order[i], name))
        i++;
    return i;
}

static int compare_pages(GtkListBoxRow *a, GtkListBoxRow *b, gpointer data)
{
    const char *first = gtk_widget_get_name(GTK_WIDGET(a)), *second = gtk_widget_get_name(GTK_WIDGET(b));
    return rank(first) == rank(second) ? strcmp(first, second) : (int)rank(first) - (int)rank(second);
}

static void add_page(const char *name)
{
    g_autofree char *text = dup_text(name);
    g_autofree char *title = g_utf8_make_valid(text, (gssize)strcspn(text, "\n"));
    const char *words = title + strspn(title, "# ");
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", words, "xalign", 0.0, "wrap", TRUE, NULL);
    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "name", name, "child", label, NULL);
    lw_set_accessible_name(row, words);
    gtk_list_box_append(manual.contents, row);
}

static void list_pages(void)
{
    gtk_list_box_set_sort_func(manual.contents, compare_pages, NULL, NULL);
    g_autoptr(GDir) folder = g_dir_open(lw_get_manual_folder(), 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));)
        if (g_str_has_suffix(name, ".md"))
            add_page(name);
    g_signal_connect(manual.contents, "row-selected", G_CALLBACK(on_page_selected), NULL);
    gtk_list_box_select_row(manual.contents, gtk_list_box_get_row_at_index(manual.contents, 0));
}

void lw_manual_present(void)
{
    if (!manual.window) {
        g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(LW_RESOURCE_PATH "/manual.ui");
        g_set_weak_pointer(&manual.window, GTK_WINDOW(gtk_builder_get_object(builder, "window")));
        manual.contents = GTK_LIST_BOX(gtk_builder_get_object(builder, "contents"));
        manual.scroller = GTK_SCROLLED_WINDOW(gtk_builder_get_object(builder, "scroller"));
        manual.clamp = ADW_CLAMP(gtk_builder_get_object(builder, "clamp"));
        list_pages();
    }
    gtk_window_present(manual.window);
}
