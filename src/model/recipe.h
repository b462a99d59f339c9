/* What the name of a plot stands for: which rows it shows, and on what axes. The kind of study says so, and
 * draw/plot/ draws it. A name is that of a metric ("delay", "work", ...) or one of the kind's own. */
#pragma once

#include "model/node.h"
#include "model/results.h"

#define LW_MOST_INGREDIENTS 6

/* The name of a study's main plots side by side. It has no recipe of its own. */
#define LW_OVERVIEW "overview"

/* In the order of the keywords of <figure>. */
typedef enum { LW_SCALE_AUTO, LW_SCALE_LINEAR, LW_SCALE_LOG } LwAxisScale;

typedef struct {
    const char *name;
    const char *title; /* translate before showing */
    /* It shows a trace of one point, such as how its estimate came about. */
    gboolean of_one_point;
} LwPlotName;

typedef enum {
    LW_USE_VALUES,
    LW_USE_TRACE,  /* rows of LW_ROLE_TRACE, against `along` */
    LW_USE_LEVEL,  /* one value, across the plot */
    LW_USE_REGION, /* from this metric up to the next in LwMetric */
} LwIngredientUse;

typedef struct {
    LwMetric metric;
    LwIngredientUse use;
    const char *label; /* translated */
} LwIngredient;

typedef struct {
    const char *name;              /* interned */
    const char *y_label, *x_label; /* translated; a NULL `x_label` is the study's own */
    LwUnit y_unit, x_unit;         /* the second goes with `x_label` */
    LwAxisScale x_scale, y_scale;
    gboolean x_whole, y_whole; /* the axis counts something */
    gboolean of_one_point;     /* as its LwPlotName says */
    gboolean continuous;       /* its points only sample a curve, and get no markers */
    gboolean of_messages;      /* it has no ingredients, and shows a message-set.h */
    gboolean of_faults;        /* it shows each fault, beside rows of the whole that their labels name */
    gboolean of_whole;         /* unless a scope or a class is named, it shows all frames together */
    double limit;              /* a level that its values should stay below, or 0 */
    double floor;              /* a formula's values below it may leave the frame; or 0 */
    gboolean has_frame_times;  /* its times can be shown in frame times */
    gboolean has_throughput;   /* it can be shown against the throughput */
    guint count;
    LwIngredient ingredients[LW_MOST_INGREDIENTS];
} LwRecipe;

/* The names of a study's main plots, the first being its default. They do not depend on results. */
GStrv lw_study_list_plots(const LwNode *study);
/* Those of its overview. */
GStrv lw_study_list_overview(const LwNode *study);
/* FALSE for NULL. */
gboolean lw_plot_is_overview(const char *name);
/* What a study opens on: the plot that it names, else its kind's choice. `scope` is NULL, and `at` NAN,
 * unless it names them too. The texts are borrowed. */
const char *lw_study_get_opening(const LwNode *study, const char **scope, double *at);
/* Refuses a name that no study of this kind can plot, and lists those that it can. Needs no results. */
gboolean lw_study_check_plot(const LwNode *study, const char *name, GError **error);
/* The translated title of a plot, or NULL if there is no plot of that name. */
const char *lw_plot_get_title(const char *name);
/* FALSE for NULL. */
gboolean lw_plot_is_of_one_point(const char *name);

/* A NULL `name`, or the overview, is the study's first plot. Fails as lw_study_check_plot() does. */
gboolean lw_recipe_find(const LwNode *study, const char *name, LwRecipe *recipe, GError **error);

/* For the kinds of study. The first ingredient, by lw_recipe_begin(), gives the vertical axis its label and
 * unit, and a NULL `label` is that of its metric. */
void lw_recipe_begin(LwRecipe *recipe, LwMetric metric, LwIngredientUse use, const char *label);
void lw_recipe_add(LwRecipe *recipe, LwMetric metric, LwIngredientUse use, const char *label);
