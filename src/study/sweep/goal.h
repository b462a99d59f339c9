/* The work unit of a point that seeks a miss or a loss probability, by whichever method suits it. */
#pragma once

#include "study/sweep/point.h"

/* As lw_point_run_new(), for a goal other than the delay. */
LwWorkUnit *lw_goal_run_new(LwNetwork *network, const LwPointOptions *options, double x, guint64 seed,
                            guint64 identity);
