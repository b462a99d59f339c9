#include "study/splitting/pilot.h"

#include <math.h>

/* The steps of a run: at first, and for each level that is known. Each run then finds about six more. */
#define FIRST_EFFORT 10000
#define EFFORT_A_LEVEL 1500
/* A run that finds fewer levels than this is followed by one that is twice as long, up to a second or so. */
#define LEAST_GAIN 2
#define MOST_EFFORT 1e6
/* Levels that are too close breed copies without end, so a run is cut off at this many times its effort. */
#define OVERRUN 4
/* The roots with hits that place the top level well enough. */
#define ENOUGH_ROOTS 6
/* And the steps with hits, by which a gauge that only shows a late frame has had the readings for its level.
 */
#define ENOUGH_HIT_STEPS 60
/* The levels beyond the floor's own, so that a bound comes out below it. */
#define FLOOR_MARGIN 2
/* The pilot looks this many levels further, so that the gauges would have to be a thousand times off for a
 * bound to be wrong. */
#define SEARCH_MARGIN 10

LwPilot *lw_pilot_new(LwTrials *trials, LwLevels *levels, double floor)
{
    LwPilot *pilot = g_new0(LwPilot, 1);
    pilot->trials = trials;
    pilot->levels = levels;
    pilot->floor = CLAMP(ceil(-log2(floor)) + FLOOR_MARGIN, 1, LW_MOST_LEVELS - SEARCH_MARGIN);
    pilot->effort = FIRST_EFFORT;
    trials->readings = &pilot->readings;
    return pilot;
}

gboolean lw_pilot_work(LwPilot *pilot)
{
    return lw_trials_advance(pilot->trials, INFINITY, pilot->effort) ||
           pilot->trials->yield.all_steps >= OVERRUN * pilot->effort;
}

static void judge(LwPilot *pilot, double top, const double *depths)
{
    double height = 0, deepest = 0, shallowest = INFINITY;
    for (int gauge = 0; gauge < LW_N_GAUGES; gauge++) {
        height += MIN(depths[gauge], top);
        deepest = MAX(deepest, depths[gauge]);
        /* Some gauges do not apply to the network, and never move. */
        if (depths[gauge] > lw_share_get_level(1) && !lw_gauge_has_limit(gauge, pilot->trials->event))
            shallowest = MIN(shallowest, depths[gauge]);
    }
    gboolean gaining = height >= pilot->height + LEAST_GAIN;
    /* Trials would be ended at any gauge whose levels stop short, so all must reach the top if they can. */
    gboolean complete = shallowest >= top - LEAST_GAIN || !gaining;
    gboolean enough = pilot->seen.roots >= ENOUGH_ROOTS && pilot->seen.hit_steps >= ENOUGH_HIT_STEPS;
    if (pilot->last.hits > 0 && enough && complete)
        pilot->state = top > pilot->floor + FLOOR_MARGIN ? LW_PILOT_AT_FLOOR : LW_PILOT_FOUND;
    else if (pilot->seen.hits == 0 && isfinite(shallowest) && shallowest >= top)
        pilot->state = LW_PILOT_AT_FLOOR;
    else if (!gaining && pilot->effort >= MOST_EFFORT)
        pilot->state = LW_PILOT_STUCK;
    pilot->height = height;
    pilot->effort = MAX(MIN(pilot->effort * (gaining ? 1 : 2), MOST_EFFORT),
                        FIRST_EFFORT + EFFORT_A_LEVEL * MIN(deepest, top));
}

void lw_pilot_gather(LwPilot *pilot)
{
    double top = pilot->floor + SEARCH_MARGIN, depths[LW_N_GAUGES];
    lw_trials_reset(pilot->trials);
    pilot->last = pilot->trials->yield;
    pilot->trials->yield = (LwTrialSums){0};
    if (pilot->last.hits > 0 || pilot->seen.hits > 0)
        lw_trial_sums_add(&pilot->seen, &pilot->last);
    if (pilot->last.hits > 0)
        top = CLAMP(round(lw_share_get_level(pilot->last.hit_events / pilot->last.events)), 0, top);
    lw_tails_add(&pilot->tails, &pilot->readings);
    lw_tails_set_levels(&pilot->tails, (guint)top, pilot->levels, depths);
    judge(pilot, top, depths);
    if (pilot->state == LW_PILOT_AT_FLOOR)
        lw_tails_set_levels(&pilot->tails, (guint)pilot->floor, pilot->levels, depths);
    if (pilot->state != LW_PILOT_SEARCHING)
        pilot->trials->readings = NULL;
}
