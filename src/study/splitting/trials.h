/* RESTART on one simulation. The main trial is a plain run. A trial that rises to a level
 * is split in two, and the new one ends when it falls below that level; so a trial at level n has the weight
 * 2^-n. The trials are run depth first, so that one state is kept for each level at most. Private to
 * splitting/. */
#pragma once

#include "study/splitting/levels.h"

/* Sums over the trials. A root is one stay of the main trial above level 0, with all that was split from it.
 */
typedef struct {
    double hits;           /* the weights of the frames that were late or lost */
    double pairs;          /* those of the ordered pairs of such frames that one trial had in one root */
    double hit_events;     /* those of the events in the steps that had such frames */
    double hit_steps;      /* the number of those steps */
    double roots, squares; /* the roots with hits, and the squares of their hits */
    double frames, steps, events; /* of the main trial */
    double all_frames, all_steps;
} LwTrialSums;

void lw_trial_sums_add(LwTrialSums *sum, const LwTrialSums *more);

typedef struct {
    LwSimState *state;
    guint level, target; /* that the trial had risen to; and that it was rising to */
    double earlier;
} LwSplit;

typedef struct {
    LwSim *sim;
    LwImportance *importance;
    LwRareEvent event;
    const LwLevels *levels;
    LwReadings *readings; /* if set, each step is entered in it */
    gboolean bounding;    /* every frame that leaves at the top level counts as a hit */
    LwTrialSums yield;    /* the caller reads and clears it */
    gboolean ended;       /* see LwSimStep */

    guint n_items; /* the stations and routes, which a step may have to look at */
    guint level;
    double earlier;   /* the hits of the present trial in this root */
    double root_hits; /* weighted, of all its trials */
    guint n_splits;   /* 0 in the main trial */
    LwSplit splits[LW_MOST_LEVELS];
} LwTrials;

/* They borrow the plan, which must be stepwise, the network and the levels. */
LwTrials *lw_trials_new(const LwPlan *plan, const LwNetwork *network, const LwSplittingOptions *options,
                        guint64 identity, const LwLevels *levels);
void lw_trials_free(LwTrials *trials);
gsize lw_trials_get_memory(const LwTrials *trials);

/* Each of these two works for a few milliseconds, and returns TRUE when it is done or has `ended`. */

/* Runs the main trial alone until the yield has so many frames, and lets the importance watch. */
gboolean lw_trials_warm_up(LwTrials *trials, double frames);
/* Goes on until the main trial has its turn, and the yield has so many `steps` or `all_steps`. */
gboolean lw_trials_advance(LwTrials *trials, double steps, double all_steps);

/* Drops all but the main trial, and takes that to level 0, so that the levels may change. */
void lw_trials_reset(LwTrials *trials);
