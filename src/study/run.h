/* Runs one study on GLib worker threads. All functions are for the thread that made the run. */
#pragma once

#include "model/project.h"

typedef struct LwRun LwRun;

typedef struct {
    guint jobs;         /* threads; 0 for one a processor */
    guint shard;        /* from 1; this run takes the units whose turn it is */
    guint n_shards;     /* 0 for the whole study */
    guint units_before; /* of the studies that were shared out before this one, so that turns go on */
    /* For a window: advance all units side by side, and keep their state so that the run can go on.
     * Otherwise they are finished in order and freed. */
    gboolean live;
    /* Keep the finished parts of the project's stored results, if those are not outdated. */
    gboolean resume;
} LwRunOptions;

typedef struct {
    gboolean running;
    guint n_units, n_finished;
    double fraction;     /* of the time that the whole takes */
    double seconds_left; /* NAN while unknown */
    guint64 count;       /* frames, batches or proxels, by the kind of study */
    guint most_tasks;    /* that a round of one unit has had: the threads that such a unit can use */
    double serial_share; /* of the workers' time that went between rounds, when a unit has one thread */
} LwProgress;

/* Called in the thread-default main context of lw_run_start()'s caller when there are new results, and once
 * more when the run has ended. At most one call is pending, and none comes after lw_run_free(). */
typedef void (*LwRunNotify)(LwRun *run, gpointer data);

/* The shard, from 1, whose turn a unit is. Units are counted from 0 through all studies that are run. */
guint lw_run_get_shard_of(guint unit, guint n_shards);

/* Checks the study and freezes what it uses. Later edits of the project do not reach the run. */
LwRun *lw_run_new(const LwProject *project, const char *study, const LwRunOptions *options, GError **error);
/* Stops the workers and waits for them, which takes a few milliseconds. */
void lw_run_free(LwRun *run);

/* Stops for good and returns at once. No notice follows, and all that is left to call is lw_run_free(), for
 * which any thread will then do. */
void lw_run_abandon(LwRun *run);

/* Starts, or goes on after lw_run_stop() or lw_run_retarget(). `notify` may be NULL. */
void lw_run_start(LwRun *run, LwRunNotify notify, gpointer data);
/* Returns at once. What was gathered is kept, with the status cancelled where a unit had not finished. */
void lw_run_stop(LwRun *run);
/* Blocks until the run has ended, and fails if a unit did; the other units still run to their ends. */
gboolean lw_run_wait(LwRun *run, GError **error);

/* For a live run that has ended: if the study is unchanged but for its stopping attributes, takes those over
 * and returns TRUE, so that lw_run_start() goes on from where the run was. */
gboolean lw_run_retarget(LwRun *run, const LwProject *project);

/* The latest snapshot; never NULL. */
LwResults *lw_run_dup_results(LwRun *run);
LwProgress lw_run_get_progress(LwRun *run);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwRun, lw_run_free)
