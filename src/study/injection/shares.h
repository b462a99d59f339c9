/* How much of an estimate is owed to each fault. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"

/* Adds the shares of the faults, of the fault-free level and of the overlaps, which sum to 1. `row` is that
 * of the estimate, and theirs have at best its status. */
void lw_shares_add_rows(LwPart *part, LwRow row, const LwEstimator *estimator, const LwOutlook *outlook);
