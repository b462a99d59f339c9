/* What the worker pool knows of one work unit. A worker claims a step of it under the pool's lock, performs
 * the step without the lock, and commits it under the lock again. Times are in microseconds. */
#pragma once

#include "study/unit.h"

typedef enum {
    LW_ENTRY_ABSENT,  /* another shard has the unit */
    LW_ENTRY_WAITING, /* for room in the pool */
    LW_ENTRY_ACTIVE,
    LW_ENTRY_FINISHED,
    LW_ENTRY_FAILED,
} LwPoolEntryState;

typedef struct {
    LwPoolEntryState state;
    LwWorkUnit *unit;  /* NULL once it is of no more use */
    LwPart *part;      /* its latest report */
    LwPart *cancelled; /* shown in place of `part` after a stop or a failure */
    GError *error;

    gboolean sketched; /* it has reported an estimate */
    gboolean planning;
    guint n_plans;
    guint most_tasks;   /* of any round */
    guint n_incomplete; /* tasks of this round */
    GQueue tasks;       /* those of them that no worker has */

    gint64 busy;   /* the time that workers have spent on it */
    gint64 serial; /* the part of that between rounds */
    gint64 reported_at;
    gint64 report_due;   /* the value of `busy` at which the last report has been paid for */
    gint64 report_pause; /* the wall time from the last report to the next */

    /* The unit's own fields as of its last plan, for reading while it runs. */
    double progress;
    guint64 count;
    gsize memory;
} LwPoolEntry;

#define LW_STEP_PLAN (-1)

typedef struct {
    LwPoolEntry *entry;
    int task; /* or LW_STEP_PLAN */
    gboolean wants_report;

    int outcome; /* of plan() or work() */
    LwPart *part;
    GError *error;
    gint64 duration, report_duration;
} LwPoolStep;

/* Takes the unit in place of any earlier one, to run it from its start. */
void lw_pool_entry_load(LwPoolEntry *entry, LwWorkUnit *unit);
/* Lets a unit that has begun go on towards the stopping attributes of `study`. */
void lw_pool_entry_retarget(LwPoolEntry *entry, const LwNode *study);
void lw_pool_entry_drop_unit(LwPoolEntry *entry);
void lw_pool_entry_clear(LwPoolEntry *entry);

gboolean lw_pool_entry_has_step(const LwPoolEntry *entry);
LwPoolStep lw_pool_entry_claim(LwPoolEntry *entry, gboolean live);
void lw_pool_step_perform(LwPoolStep *step);
void lw_pool_step_commit(LwPoolStep *step);

/* All that an unfinished unit has gathered, with its estimates marked as cancelled. No step may be out. */
LwPart *lw_pool_entry_report_cancelled(const LwPoolEntry *entry);
