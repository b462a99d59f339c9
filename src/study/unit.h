/* A work unit: one point of a sweep, one injection or direct run, one solution of a state model.
 *
 * A unit advances in rounds. A round has tasks that may run on different threads at once and touch only their
 * own state; between rounds one thread alone calls plan(), which gathers what they found and decides how to
 * go on. A unit draws its random streams from the seed and its own identity, and never looks at a clock, so
 * its result does not depend on threads, timing, stopping and going on, or sharding. */
#pragma once

#include "model/results.h"
#include "model/study.h"

/* The tasks that the rounds of a long run grow to: the threads of a workstation. */
#define LW_MOST_TASKS 32
/* They grow only while the simulations of all tasks fit into so many bytes. */
#define LW_MOST_TASK_MEMORY ((gsize)256 << 20)

typedef struct LwWorkUnit LwWorkUnit;

typedef struct {
    /* Returns the number of tasks of the next round: 0 when the unit is finished, -1 on failure. The first
     * call builds whatever takes much time or memory. */
    int (*plan)(LwWorkUnit *unit, GError **error);
    /* Works on a task for a few milliseconds, and returns TRUE once it is complete. */
    gboolean (*work)(LwWorkUnit *unit, guint task);
    /* What is known from the rounds gathered so far. It is never called during plan() or work(), but may be
     * called before the first plan() and in the middle of a round that was stopped. Estimates that fall short
     * of the precision are imprecise. The caller sets `finished`. A `brief` part is for live display, and may
     * leave out rows that are many and costly. */
    LwPart *(*report)(LwWorkUnit *unit, gboolean brief);
    /* Takes new values of the stopping attributes from a variant's study, after which plan() may be called
     * again even if it had returned 0. NULL if the unit cannot go on. */
    void (*retarget)(LwWorkUnit *unit, const LwNode *study);
    void (*free)(LwWorkUnit *unit);
} LwWorkUnitClass;

/* Each kind of unit embeds this as its first member. */
struct LwWorkUnit {
    const LwWorkUnitClass *class;
    guint series;
    /* plan() keeps these up to date. */
    double progress; /* the fraction of its work that it believes done */
    guint64 count;   /* frames, batches or proxels so far */
    gsize memory;    /* the bytes that it holds while it is under way, roughly */
    LwPart *earlier; /* see lw_unit_keep_estimates() */
};

/* Does nothing for NULL. */
void lw_unit_free(LwWorkUnit *unit);

/* A unit that throws its measurements away to start afresh hands over what it knew until then. Its reports
 * add those rows until it has new ones, so that a live curve does not vanish and a stop still has a result.
 */
void lw_unit_keep_estimates(LwWorkUnit *unit, LwPart *known);
void lw_unit_add_kept_estimates(const LwWorkUnit *unit, LwPart *part);

/* Whether a run that has simulated so many `frames` is long enough for twice its `n_tasks`, if each new one
 * first spends `warmup` frames, and each holds so much `memory`. */
gboolean lw_tasks_may_double(guint n_tasks, double frames, double warmup, gsize memory);

/* The units of every series of a checked study, in the order of the results' parts. The array frees them. */
GPtrArray *lw_study_list_units(const LwNode *study, GError **error);

/* Runs a unit that is between rounds to its end on the calling thread, and returns its full report. */
LwPart *lw_unit_finish(LwWorkUnit *unit, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwWorkUnit, lw_unit_free)
