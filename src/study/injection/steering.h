/* Where the work of an injection run's next round goes. Private to injection/. */
#pragma once

#include "study/injection/estimator.h"
#include "study/injection/sampling.h"

/* Orders about `size` batches, so that the whole run comes as near as it can to the best allocation for the
 * outlook; or for NULL to the same number in each stratum. */
void lw_order_batches(LwRoundOrder *order, const LwBatchEvidence *evidence, const LwOutlook *outlook,
                      double size);

/* Orders overlaps while they are too uncertain at the faults' `own` probability, or at the `highest` that has
 * an estimate. Returns whether it has. */
gboolean lw_order_overlaps(LwRoundOrder *order, const LwEstimator *estimator, const LwOutlook *own,
                           const LwOutlook *highest);
