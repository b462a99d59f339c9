/* The state of a point, which point.c advances in rounds, warm-up.c starts afresh, strands.c widens and
 * point-report.c reports. Counts of frames are for one replication. */
#pragma once

#include "study/collapse.h"
#include "study/sweep/assessment.h"
#include "study/sweep/point.h"
#include "study/sweep/settling.h"

/* A sequential run measures at least this many frames: a shorter one can be calm by chance. */
#define LW_LEAST_RUN 100000
/* Below this many frames, the tests of warm-up and independence have too little to go on. */
#define LW_LEAST_SOUND_RUN 1000
/* Longer rounds would show progress less often, and overshoot the precision by more. */
#define LW_MOST_ROUND_BATCHES 4

/* A strand's part of a round. Its counts of frames are the strand's own. */
typedef struct {
    LwBatch batches[LW_MOST_ROUND_BATCHES];
    guint n_done;
    gint64 warmup;      /* that a new strand has yet to discard */
    gint64 batch_start; /* its frames when its latest batch began */
    gint64 end;         /* and when it has used up its part of the quota */
    gint64 effort;      /* left for the batch under way; 0 between batches */
    gboolean ended;
} LwStrandTask;

typedef struct {
    LwWorkUnit unit;
    LwNetwork *network;
    LwPointOptions options;
    double x;
    guint64 seed, identity;

    LwPlan *plan;
    LwRecord *record;
    LwGrounds *grounds;
    LwStrandTask tasks[LW_MOST_TASKS];
    guint most_round_batches;
    guint round_batches; /* of the round under way; 0 if there is none */
    gint64 round_size;   /* of each of them */

    gint64 batch_size, warmup_due, discarded, measured;
    gint64 age;           /* the frames that each of the first strands has been asked for */
    gint64 least_warmup;  /* without which the record shows the start, however even it looks */
    guint64 count_before; /* the frames of all replications before the record began */
    LwAssessment assessment;
    LwTrafficAssessment traffic; /* as of the last time that the rest was precise */
    double unsettled;            /* see lw_grounds_test_settling() */
    GArray *checks;              /* since the warm-up */
    GArray *trace;               /* of LwRow */
    gboolean filling;            /* a segment has been found overloaded since the record began */
    gboolean precise, ended;
    LwProbe *probe; /* from the last round on, where frames collide */
} LwPointRun;

gint64 lw_point_run_get_quota(const LwPointRun *point, guint replication);
gint64 lw_point_run_count_left(const LwPointRun *point, guint replication);

/* The strands of each replication. */
static inline guint lw_point_run_get_width(const LwPointRun *point)
{
    g_assert(point->record->n_strands >= LW_N_REPLICATIONS);
    return point->record->n_strands / LW_N_REPLICATIONS;
}

/* strands.c: gives a long run more strands, where that is harmless. Call it when the batches have doubled. */
void lw_point_run_widen(LwPointRun *point);

/* warm-up.c */
void lw_point_run_plan_warmup(LwPointRun *point);
/* Forgets everything measured: all before now was warm-up. */
void lw_point_run_restart(LwPointRun *point);
/* Whether the record still shows the empty start, or the phases before those that it measures. */
gboolean lw_point_run_needs_warmup(const LwPointRun *point);
/* Starts afresh if that is needed and there are frames left for it. `full` says that the record has just
 * filled. */
void lw_point_run_extend_warmup(LwPointRun *point, gboolean full);

/* guard.c: returns whether a point that would end now has a round of probing to do first. */
gboolean lw_point_run_start_probe(LwPointRun *point);

/* point-report.c */
/* Whether it is over, past its warm-up, and its batches are about independent. */
gboolean lw_point_run_is_sound(const LwPointRun *point);
LwPart *lw_point_run_report(LwWorkUnit *unit, gboolean brief);
