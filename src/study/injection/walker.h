/* A simulation that is driven by the faults' opportunities, in stretches. Private to injection/.
 *
 * Where sources keep their phases, its time is cut into epochs. Each draws new phases, settles unmeasured,
 * and then has a window in which frames count. Epochs go by the clock and stretches by opportunities, so that
 * phases under which the token passes more often get their due share of the faults, and no more of the
 * frames.
 */
#pragma once

#include "study/injection/setup.h"

/* The budget of one call to a unit's work(). */
#define LW_WALKER_SLICE 60000

typedef struct {
    const LwSetup *setup;
    LwSim *sim;
    guint fault;        /* whose opportunities it goes by */
    gint64 stretch;     /* the opportunities of the stretch under way, or 0 */
    LwFrameYield yield; /* of that so far */
    guint slices;       /* that it has taken */
    double frames;      /* that it has simulated in all, measured or not */
    gboolean stuck;     /* the opportunities have stopped coming */

    gboolean keeps_phases;        /* the caller has halted the epochs, and will restore the simulation */
    double settling_time, window; /* seconds */
    double turn_at;               /* when the settling or the window ends; INFINITY without epochs */
    gboolean settling;
    double backlog;   /* when the phases were drawn */
    LwPairs backlogs; /* that, with the backlog when the window opened */
} LwWalker;

/* The faults have that probability in it. */
LwWalker lw_walker_new(const LwSetup *setup, guint64 identity, double probability);
/* Does nothing for a `settling_time` of 0. */
void lw_walker_start_epochs(LwWalker *walker, double settling_time, double window);
/* Has the fault strike at its `count`th opportunity from now. */
void lw_walker_inject(LwWalker *walker, guint fault, gint64 count, LwRecoveryDraw recovery);
void lw_walker_begin(LwWalker *walker, guint fault, gint64 opportunities);
/* Goes on with the stretch, and takes the cost from `budget`. Returns TRUE, with its yield, when it is over.
 */
gboolean lw_walker_advance(LwWalker *walker, gint64 *budget, LwFrameYield *yield);
/* Those of each fault, from the start. */
void lw_walker_count_opportunities(const LwWalker *walker, double *counts);
gboolean lw_walker_has_overflowed(const LwWalker *walker);
/* Fails, with the reason, if it is stuck. */
gboolean lw_walker_check(const LwWalker *walker, GError **error);
