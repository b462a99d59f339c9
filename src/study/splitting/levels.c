#include "study/splitting/levels.h"

#include <math.h>

/* A bin that fewer readings have reached is left to a later run. */
#define FEW_READINGS 20
/* The main trial is split at one step in 2^(this + 1). It then does several times the work of any other
 * level, and sees more of what the gauges miss. */
#define UNSPLIT_LEVELS 1

double lw_share_get_level(double share)
{
    return -log2(share) - UNSPLIT_LEVELS;
}

void lw_tails_add(LwTails *tails, LwReadings *readings)
{
    for (int gauge = 0; gauge < LW_N_GAUGES; gauge++) {
        double count = 0, weight = 0;
        for (int bin = LW_N_BINS - 1; bin >= 0; bin--) {
            count += readings->of[gauge][bin].count;
            weight += readings->of[gauge][bin].weight;
            tails->of[gauge][bin].reached += count;
            tails->of[gauge][bin].stopped +=
                count > 0 ? count * (readings->of[gauge][bin].weight / weight) : 0;
        }
    }
    memset(readings, 0, sizeof *readings);
}

void lw_tails_set_levels(const LwTails *tails, guint top, LwLevels *levels, double depths[LW_N_GAUGES])
{
    levels->top = top;
    for (int gauge = 0; gauge < LW_N_GAUGES; gauge++) {
        double share = 1, level = lw_share_get_level(share);
        for (int bin = 0; bin < LW_N_BINS; bin++) {
            levels->of[gauge][bin] = (guint8)CLAMP(level, 0, top);
            double stopped = tails->of[gauge][bin].stopped, reached = tails->of[gauge][bin].reached;
            if (stopped > 0 && stopped < reached && bin + 1 < LW_N_BINS &&
                tails->of[gauge][bin + 1].reached >= FEW_READINGS) {
                share *= 1 - stopped / reached;
                level = lw_share_get_level(share);
            }
        }
        depths[gauge] = level;
    }
}
