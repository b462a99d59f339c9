/* The results of one study. A study is cut into work units, and each unit yields one part. Parts and results
 * are reference-counted, and never change once they have been handed on, so any thread may read them. */
#pragma once

#include "model/metric.h"

#define LW_ALL_CLASSES (-1)

typedef enum {
    LW_ROLE_VALUE, /* a row of the table and the CSV; the other roles are only plotted */
    LW_ROLE_CURVE, /* an exact or approximate value between the points, for a smooth line */
    /* The estimate at `x` against `along`: in a sweep the frames simulated or a delay, in an injection study
     * the opportunities since the fault. */
    LW_ROLE_TRACE,
} LwRole;

/* A number that is absent is NAN. */
typedef struct {
    double x;
    double along;
    double value, low, high;
    const char *scope; /* from g_intern_string(), so scopes compare as pointers */
    gint8 priority;    /* the class, or LW_ALL_CLASSES */
    guint8 metric;     /* LwMetric */
    guint8 method;     /* LwMethod */
    guint8 status;     /* LwStatus */
    guint8 role;       /* LwRole */
} LwRow;

/* A value row for all classes with status ok, and no numbers but `x`. */
LwRow lw_row_make(double x, const char *scope, LwMetric metric, LwMethod method);

/* Splitting takes over from simulation where an event is rare, so the two make one curve and one column.
 * Each counts its own frames, though. */
static inline LwMethod lw_row_get_family(const LwRow *row)
{
    return row->method == LW_METHOD_SPLITTING && row->metric != LW_METRIC_FRAMES ? LW_METHOD_SIMULATION
                                                                                 : row->method;
}

static inline gboolean lw_row_is_by(const LwRow *row, LwMethod method)
{
    return row->method == method || lw_row_get_family(row) == method;
}

/* An approximation where it does not hold. Plots and summaries leave it out unless it is asked for. */
static inline gboolean lw_row_is_far_out(const LwRow *row)
{
    return row->method == LW_METHOD_APPROXIMATION && row->status == LW_STATUS_DOUBTFUL;
}

typedef struct {
    guint series;       /* index in the results' series */
    gboolean finished;  /* FALSE while its unit runs, or if that was stopped */
    GArray *rows;       /* of LwRow */
    GPtrArray *notes;   /* translated sentences for the user */
    GPtrArray *remarks; /* those of the notes that are no warnings, borrowed */
} LwPart;

LwPart *lw_part_new(guint series);
LwPart *lw_part_ref(const LwPart *part);
void lw_part_unref(LwPart *part);
void lw_part_add(LwPart *part, const LwRow *row);
/* A note warns of something. A remark is a note that only informs, such as of a check that passed. */
void lw_part_add_note(LwPart *part, const char *format, ...) G_GNUC_PRINTF(2, 3);
void lw_part_add_remark(LwPart *part, const char *format, ...) G_GNUC_PRINTF(2, 3);
gboolean lw_part_note_warns(const LwPart *part, guint index);
void lw_part_copy_notes(LwPart *part, const LwPart *from);
/* The first value row that matches, as lw_row_is_by() has it; or NULL. */
const LwRow *lw_part_find(const LwPart *part, const char *scope, int priority, LwMetric metric,
                          LwMethod method);
/* Whether it has any row that is not from a formula. */
gboolean lw_part_has_estimates(const LwPart *part);
/* The status of a part as a whole: the best among its estimates for all classes, or -1 if it has none. Sets
 * `flawed` if others are worse. Metrics for which `ignored`, if given, is true do not count. */
int lw_part_judge(const LwPart *part, gboolean (*ignored)(LwMetric metric), gboolean *flawed);

typedef struct {
    char *study;       /* its id */
    char *fingerprint; /* lw_study_dup_fingerprint() when it ran; the results are outdated if that differs */
    char *basis;       /* the same without the stopping attributes; NULL if that is not known */
    GPtrArray *series; /* their labels; one empty label for a study without series */
    GStrv titles;      /* or NULL: see lw_results_get_series_title() */
    guint n_parts;
    LwPart **parts; /* by work unit; NULL for a unit that another shard has */
} LwResults;

LwResults *lw_results_new(const char *study, const char *fingerprint, guint n_parts);
/* New results that share the parts, and may be changed until they are handed on. */
LwResults *lw_results_copy(const LwResults *results);
LwResults *lw_results_ref(const LwResults *results);
void lw_results_unref(LwResults *results);
/* What to show for a series: its label, or for one without what it changes (series-title.h). */
const char *lw_results_get_series_title(const LwResults *results, guint series);
/* Whether every part is there and finished. */
gboolean lw_results_are_complete(const LwResults *results);
/* Whether every part is finished or has a first estimate, so that there is a whole curve, however rough. */
gboolean lw_results_are_sketched(const LwResults *results);

/* for (LwRowCursor at = {0}; lw_results_next(results, &at);) visits the rows of every role in order. */
typedef struct {
    const LwPart *part;
    const LwRow *row;
    guint next_part, next_row;
} LwRowCursor;

gboolean lw_results_next(const LwResults *results, LwRowCursor *cursor);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwPart, lw_part_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwResults, lw_results_unref)
