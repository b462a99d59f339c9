/* A kind of study: all that the rest of the program knows of it. Each is defined in its own folder of study/,
 * and study/list.c hands their list to the model. Labels are translated before they are shown, and a member
 * may be NULL only where it says so. */
#pragma once

#include "model/network.h"
#include "model/recipe.h"

typedef struct LwVariant LwVariant;
typedef struct LwVariantCheck LwVariantCheck;

/* What the plots of a kind show. Every metric that it yields is a plot too, under the metric's name. */
typedef struct {
    const LwPlotName *names; /* of those that are not named after a metric; ends with a NULL name */
    /* Adds the names of the main plots, the first being the default. They do not depend on results. */
    void (*list)(const LwNode *study, GStrvBuilder *names);
    /* Likewise those that stand side by side in the overview: two or three, over the same x. */
    void (*list_overview)(const LwNode *study, GStrvBuilder *names);
    gboolean (*yields)(LwMetric metric);
    /* Fills an empty recipe for one of `names`, or for a metric that the kind yields. */
    void (*describe)(const LwNode *study, const char *name, LwRecipe *recipe);
    /* Changes the labels that depend on how the results were found; or NULL. */
    void (*adapt)(LwRecipe *recipe, const LwResults *results);
    /* What to call the simulated rows if they only check those of another method; or NULL. */
    const char *cross_check;
    /* The plot that tells more of this study than the overview, or NULL; may be NULL itself. */
    const char *(*get_opening)(const LwNode *study);
} LwStudyPlots;

#define LW_MOST_SUMMARY_COLUMNS 10

typedef struct {
    LwMetric metric;
    LwMethod method;
    const char *heading; /* NULL for the metric's label */
} LwSummaryColumn;

/* How the results of a kind are put into words: by the command line as a table, by the window in a line. */
typedef struct LwStudySummary {
    const LwSummaryColumn *columns; /* those without values are left out */
    guint n_columns;
    const LwSummaryColumn *traffic_columns; /* of a second table, with a line for each traffic; or NULL */
    guint n_traffic_columns;
    const LwMetric *facts; /* figures of a whole series, which follow its table */
    guint n_facts;
    gboolean names_confidence; /* every interval has the study's `confidence` */
    gboolean sorted;           /* the lines go by rising x, not in the order of the work units */
    gboolean of_whole;         /* the table leaves out segments and classes */
    gboolean thinned;          /* there are too many x, so it shows a few of those of the first column */

    /* The rows that count a part's work, and about how much of it one processor does in a second. They only
     * tell whether stored results were long in the making. */
    LwMetric work;
    double work_rate;

    /* Puts the count of the work units, such as "41 M", into a translated phrase. */
    char *(*describe_work)(const char *count);
    /* Says how many parts are ok; or NULL to count them as runs. */
    char *(*describe_parts)(const LwNode *study, guint good, guint total);
    /* The status of a finished part, as lw_part_judge() gives it; or NULL for just that. */
    int (*judge)(const LwPart *part, gboolean *flawed);
    /* The answer in a translated sentence, or NULL while there is none. See model/answer.h. */
    char *(*answer)(const LwNode *study, const LwResults *results, double at);
    /* The summary for one study, which may have other columns and another judge; or NULL for this one. */
    const struct LwStudySummary *(*specialise)(const LwNode *study);
} LwStudySummary;

/* A group of rows in the dialog of a study. */
typedef struct {
    const char *page, *page_title;   /* of the page that it begins; NULL to stay on the one before */
    const char *title, *description; /* or NULL */
    const char *const *attributes;   /* NULL for all that no other group has */
} LwDialogGroup;

/* How the window offers, makes and edits a study of a kind. */
typedef struct {
    const char *menu_label;      /* with its mnemonic */
    const char *examples;        /* the heading of its examples on the welcome page */
    const char *stem;            /* of the id of a new one */
    gboolean needs_fault;        /* a new one prefers a network with a fault, and else gives it one */
    const LwDialogGroup *groups; /* after the name and the subject, and before the series */
    guint n_groups;

    /* These add a name and a text to `values` for each attribute to set; an empty text unsets. The first is
     * for a new study that has only its subject. The second, or NULL, is for what must follow an edit. */
    void (*start)(const LwNode *study, GStrvBuilder *values);
    void (*follow)(const LwNode *study, const char *changed, GStrvBuilder *values);
} LwStudyEditing;

typedef struct {
    LwElement element;
    /* Of the methods. Raise it when a correction may change results that a release has stored. */
    int revision;
    const char *subject;   /* the attribute that names its network or state model */
    const char *precision; /* the stopping attribute that is halved for a better result */
    /* Each x is a simulation of its own, with rows for the segments and stations and a status to itself.
     * Otherwise a work unit gives a whole curve, for the subject as a whole. */
    gboolean separate_points;

    /* The translated name and the unit of the x axis. */
    char *(*describe_x)(const LwNode *study, LwUnit *unit);
    /* The x of each point of a variant's study, or the two ends if x is continuous. */
    GArray *(*list_points)(const LwNode *study, GError **error);
    const char *varied;       /* the attribute that names what its points change; or NULL */
    const char *own_variable; /* an attribute of its own that it offers for that; or NULL */
    /* The network of a variant at the point `x`; or NULL if its points do not change the network's drawing.
     */
    LwNetwork *(*build_network)(LwVariant *variant, double x, GError **error);

    /* Checks its attributes against each other, as written and after each series' changes; or NULL. */
    void (*check)(const LwNode *study, GPtrArray *problems);
    /* Checks one series whose attributes are sound, with model/check/variant-check.h; or NULL. */
    void (*check_variant)(LwVariantCheck *check);
    /* Whether the load as written never runs, so that an overload there needs no warning; or NULL. */
    gboolean (*sets_load)(const LwNode *study);

    /* Appends the LwWorkUnits (study/unit.h) of one series of a checked study, cheaply. */
    gboolean (*add_units)(const LwNode *study, guint series, GPtrArray *units, GError **error);

    const LwStudyPlots *plots;
    const LwStudySummary *summary;
    const LwStudyEditing *editing;
} LwStudyClass;

/* Gives the class, which must last, the next kind from LW_KIND_FIRST_STUDY on. Call it before a node is made.
 */
LwKind lw_study_class_register(const LwStudyClass *class);

/* NULL if the kind is no kind of study. */
const LwStudyClass *lw_kind_get_study_class(LwKind kind);

/* Declares `kind` and runs over the kinds of study. */
#define LW_FOREACH_STUDY_KIND(kind)                                                                          \
    for (LwKind kind = LW_KIND_FIRST_STUDY; lw_kind_get_study_class(kind); kind++)

/* NULL if the node is NULL or no study. */
const LwStudyClass *lw_study_get_class(const LwNode *node);

static inline gboolean lw_node_is_study(const LwNode *node)
{
    return lw_study_get_class(node) != NULL;
}

static inline const LwStudySummary *lw_study_get_summary(const LwNode *study)
{
    const LwStudySummary *summary = lw_study_get_class(study)->summary;
    return summary->specialise ? summary->specialise(study) : summary;
}

/* What a kind of study is about: LW_KIND_NETWORK or LW_KIND_STATE_MODEL. */
LwKind lw_kind_get_subject_kind(LwKind kind);
