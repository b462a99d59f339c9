/* Draws the recovery times of injected faults. Private to injection/.
 *
 * A fault's effect grows with its recovery time, so a few long recoveries may hold most of it. Where the law
 * allows that, long ones are drawn more often than it says, and weigh less: importance sampling. */
#pragma once

#include "stats/sampler.h"

/* Stratum k holds the recoveries that a share between 2^-(k + 1) and 2^-k of all exceeds. The last holds the
 * rest, as a double resolves little beyond it. */
#define LW_RECOVERY_STRATA 44

typedef struct {
    LwSampler plain;
    gboolean tilted;
    double chances[LW_RECOVERY_STRATA]; /* of being drawn */
    double longest;                     /* the seconds to which longer recoveries are cut */
    double cut_off; /* the effect that this leaves out, as a multiple of the effect that it keeps */
} LwRecoveries;

/* Borrows the law. `deadline` is the length from which an outage alone makes frames late or lost, or NAN if
 * the measure is the mean delay. */
LwRecoveries lw_recoveries_new(const LwDistribution *law, double deadline, double longest);

typedef struct {
    double time;   /* seconds */
    double place;  /* see lw_sim_set_recovery() */
    double weight; /* 1 on average, and at most 2 */
} LwRecoveryDraw;

LwRecoveryDraw lw_recoveries_draw(const LwRecoveries *recoveries, LwRandom *random);
