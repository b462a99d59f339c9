#include "study/injection/walker.h"

#include "base/error.h"
#include "base/i18n.h"

#include <math.h>

/* A stretch is given up on after this many slices, and one more for each opportunity in it unless queues
 * overflow. */
#define SPARE_SLICES 100
/* In events, as the budget is. */
#define FRAME_COST 4
#define TURN_COST 16

LwWalker lw_walker_new(const LwSetup *setup, guint64 identity, double probability)
{
    LwWalker walker = {
        .setup = setup, .sim = lw_sim_new(setup->plan, setup->seed, identity), .turn_at = INFINITY};
    lw_setup_set_probability(setup, walker.sim, probability);
    return walker;
}

void lw_walker_start_epochs(LwWalker *walker, double settling_time, double window)
{
    walker->settling_time = settling_time;
    walker->window = window;
    if (settling_time > 0)
        walker->turn_at = lw_sim_get_time(walker->sim);
}

void lw_walker_inject(LwWalker *walker, guint fault, gint64 count, LwRecoveryDraw recovery)
{
    lw_sim_inject_fault(walker->sim, walker->setup->faults[fault].id, count);
    lw_sim_set_recovery(walker->sim, walker->setup->faults[fault].id, recovery.time, recovery.place);
}

void lw_walker_begin(LwWalker *walker, guint fault, gint64 opportunities)
{
    lw_sim_pause_after(walker->sim, walker->setup->faults[fault].id, opportunities);
    walker->fault = fault;
    walker->stretch = opportunities;
    walker->yield = (LwFrameYield){0};
    walker->slices = 0;
}

static void turn_epoch(LwWalker *walker)
{
    /* Square roots keep one long queue from deciding the correlation. */
    double backlog = sqrt(lw_sim_count_held(walker->sim));
    walker->settling = !walker->settling;
    if (walker->settling) {
        walker->backlog = backlog;
        lw_sim_redraw_phases(walker->sim, walker->turn_at, INFINITY);
    } else {
        lw_pairs_add(&walker->backlogs, walker->backlog, backlog);
    }
    walker->turn_at += walker->settling ? walker->settling_time : walker->window;
}

gboolean lw_walker_advance(LwWalker *walker, gint64 *budget, LwFrameYield *yield)
{
    LwHalt halt = lw_sim_run(walker->sim, LW_WALKER_SLICE, walker->keeps_phases ? INFINITY : walker->turn_at);
    LwFrameYield part = lw_setup_take_yield(walker->setup, walker->sim);
    if (!walker->settling)
        lw_frame_yield_add(&walker->yield, part);
    walker->frames += part.frames;
    *budget -= FRAME_COST * (1 + (gint64)part.frames);
    if (halt == LW_HALT_OPPORTUNITIES) {
        *yield = walker->yield;
        *budget -= MIN(walker->stretch / 4, 1000);
        walker->stretch = 0;
        return TRUE;
    }
    if (halt == LW_HALT_TIME)
        turn_epoch(walker);
    *budget = halt == LW_HALT_TIME ? *budget - TURN_COST : 0;
    if (*budget <= 0) {
        gint64 most = SPARE_SLICES + (lw_walker_has_overflowed(walker) ? 0 : walker->stretch);
        walker->stuck = halt == LW_HALT_END || ++walker->slices > most;
    }
    return FALSE;
}

void lw_walker_count_opportunities(const LwWalker *walker, double *counts)
{
    for (guint i = 0; i < walker->setup->n_faults; i++)
        counts[i] = (double)lw_sim_count_opportunities(walker->sim, walker->setup->faults[i].id);
}

gboolean lw_walker_has_overflowed(const LwWalker *walker)
{
    const LwStock *stock = lw_sim_get_tally(walker->sim)->stock;
    return stock[0].overflowed || stock[1].overflowed;
}

gboolean lw_walker_check(const LwWalker *walker, GError **error)
{
    if (walker->stuck)
        g_set_error(error, LW_ERROR, LW_ERROR_RUN,
                    _("An affected period on “%s” does not come to an end. Check that the network is not "
                      "overloaded, and that the recovery time is not absurdly long."),
                    walker->setup->network->segments[walker->setup->faults[walker->fault].id.segment].id);
    return !walker->stuck;
}
