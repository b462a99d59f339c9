#include "study/splitting/pilot.h"

#include <math.h>

/* The steps of a run: at first, and for each level that is known. Each run then finds about six more. */
#define FIRST_EFFORT 10000
#define EFFORT_A_LEVEL 1500
/* A run that finds fewer levels than this is followed by one that is twice as long, up to a second or so. */
#define LEAST_GAIN 2
#define MOST_EFFORT 4e6
/* Levels that are too close breed copies without end, so a run is cut off at this many times its effort. */
#define OVERRUN 4
/* The roots with hits that place the top level well enough. */
#define ENOUGH_ROOTS 6
/* The levels beyond the floor's own, so that a bound comes out below it. */
#define FLOOR_MARGIN 2

LwPilot *lw_pilot_new(LwTrials *trials, LwLevels *levels, double floor)
{
    LwPilot *pilot = g_new0(LwPilot, 1);
    pilot->trials = trials;
    pilot->levels = levels;
    pilot->floor = CLAMP(ceil(-log2(floor)) + FLOOR_MARGIN, 1, LW_MOST_LEVELS);
    pilot->effort = FIRST_EFFORT;
    trials->readings = &pilot->readings;
    return pilot;
}

gboolean lw_pilot_work(LwPilot *pilot)
{
    return lw_trials_advance(pilot->trials, INFINITY, pilot->effort) ||
           pilot->trials->yield.all_steps >= OVERRUN * pilot->effort;
}

void lw_pilot_gather(LwPilot *pilot)
{
    lw_trials_reset(pilot->trials);
    pilot->last = pilot->trials->yield;
    pilot->trials->yield = (LwYield){0};
    if (pilot->last.hits > 0 || pilot->seen.hits > 0)
        lw_yield_add(&pilot->seen, &pilot->last);
    lw_tails_add(&pilot->tails, &pilot->readings);

    double top = pilot->floor, depths[LW_N_GAUGES], height = 0, deepest = 0, shallowest = INFINITY;
    if (pilot->last.hits > 0)
        top = lw_share_get_level(pilot->last.hit_steps / MAX(pilot->last.steps, 1));
    top = CLAMP(round(top), 0, LW_MOST_LEVELS);
    lw_tails_set_levels(&pilot->tails, (guint)top, pilot->levels, depths);
    for (int gauge = 0; gauge < LW_N_GAUGES; gauge++) {
        height += MIN(depths[gauge], top);
        deepest = MAX(deepest, depths[gauge]);
        /* Some gauges do not apply to the network, and never move. */
        shallowest = depths[gauge] > lw_share_get_level(1) ? MIN(shallowest, depths[gauge]) : shallowest;
    }
    gboolean gaining = height >= pilot->height + LEAST_GAIN;
    pilot->height = height;
    if (pilot->last.hits > 0 && pilot->seen.roots >= ENOUGH_ROOTS)
        pilot->state = LW_PILOT_FOUND;
    else if (pilot->seen.hits == 0 && isfinite(shallowest) && shallowest >= top)
        pilot->state = LW_PILOT_AT_FLOOR;
    else if (!gaining && pilot->effort >= MOST_EFFORT)
        pilot->state = LW_PILOT_STUCK;
    pilot->effort = MAX(MIN(pilot->effort * (gaining ? 1 : 2), MOST_EFFORT),
                        FIRST_EFFORT + EFFORT_A_LEVEL * MIN(deepest, top));
    if (pilot->state != LW_PILOT_SEARCHING)
        pilot->trials->readings = NULL;
}
