/* The one layout of a dialog's rows: a title and its help, a control, and below them a message. */
#pragma once

#include "app/dialogs/chooser.h"

#define LW_TYPE_FORM_ROW (lw_form_row_get_type())
G_DECLARE_FINAL_TYPE(LwFormRow, lw_form_row, LW, FORM_ROW, AdwPreferencesRow)

typedef enum { LW_MESSAGE_NOTE, LW_MESSAGE_WARNING, LW_MESSAGE_ERROR } LwMessageKind;

/* `attribute` is what it edits, which gives the title and the help; or NULL. `input` takes the focus. A wide
 * row has it under the title. */
LwFormRow *lw_form_row_new(const LwAttribute *attribute, GtkWidget *input, gboolean wide);
/* Plain texts; `help` may be NULL. The title is also the input's accessible name. */
void lw_form_row_set_title(LwFormRow *self, const char *title, const char *help);
/* Joins a button to the input, or puts it apart at the end of the row. */
void lw_form_row_add_button(LwFormRow *self, GtkWidget *button, gboolean joined);
/* NULL `text` takes it away. */
void lw_form_row_set_message(LwFormRow *self, LwMessageKind kind, const char *text);

/* For an attribute that is advanced with some protocols only, and so has a row in both places: this one shows
 * only while it is the right one. */
void lw_form_row_set_twin(LwFormRow *self, gboolean advanced);

GtkWidget *lw_form_row_get_input(LwFormRow *self);
GtkWidget *lw_form_row_get_title_label(LwFormRow *self);
const LwAttribute *lw_form_row_get_attribute(LwFormRow *self);
/* Whether this is the row in which the problem shows. */
gboolean lw_form_row_covers(LwFormRow *self, const LwNode *node, const char *attribute);

/* Shows the row if its attribute applies or is set, and its gravest problem. Returns whether it has one. */
gboolean lw_form_row_update(LwFormRow *self, LwSelection *selection);

/* The element and attribute that give a text its meaning: for a <set>, those of its target. */
typedef struct {
    LwNode *node;
    const LwAttribute *attribute;
} LwMeaning;

LwMeaning lw_find_meaning(LwNode *node, const LwAttribute *attribute);

/* An empty GtkDropDown over a GtkStringList, which shortens what does not fit. */
GtkWidget *lw_drop_down_new(void);
/* Gives it the labels of the options, and selects the one that is ticked. */
void lw_drop_down_show(GtkWidget *widget, const GPtrArray *options);

/* The kinds of row. */
GtkWidget *lw_text_row_new(LwSelection *selection, const LwAttribute *attribute);
GtkWidget *lw_target_row_new(LwSelection *selection, const LwAttribute *attribute);
/* A button that adds a <set> to the selected study, series or state. */
GtkWidget *lw_set_chooser_new(void);
/* A drop-down list, which shows the option that is ticked. `list` and `chosen` get `attribute` as their data.
 */
GtkWidget *lw_choice_row_new(LwSelection *selection, const LwAttribute *attribute, LwOptionsFunc list,
                             LwChosenFunc chosen);
/* Whichever of them fits the attribute. */
GtkWidget *lw_field_row_new(LwSelection *selection, const char *name);
