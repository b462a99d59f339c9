/* Simulates the batches of an injection study, in independent replications. Private to injection/.
 *
 * A replication has a fault-free run for each stratum. One is cut into the fault-free batches. Each of the
 * others is saved every so often, at a random station; its fault is injected, the period measured, and the
 * state restored. Overlaps are such excursions too. So are the fault-free batches where sources keep their
 * phases, each from an epoch with new phases. */
#pragma once

#include "study/injection/evidence.h"

/* Of one replication in a round. */
#define LW_REPLICATION_BATCHES 250

/* What a round asks of each replication. */
typedef struct {
    guint fault_free, faults[LW_MOST_FAULTS], overlaps[LW_N_OVERLAPS];
} LwRoundOrder;

typedef struct LwSampling LwSampling;

/* Borrows the setup, which has its plan. `periods` has one for each fault. */
LwSampling *lw_sampling_new(const LwSetup *setup, guint64 identity, const gint64 *periods,
                            double settling_time);
void lw_sampling_free(LwSampling *sampling);
const LwBatchEvidence *lw_sampling_get_evidence(const LwSampling *sampling);
gsize lw_sampling_get_memory(const LwSampling *sampling);
/* Doubles the replications if the run is long enough for that. The new ones warm up as the first did. */
void lw_sampling_widen(LwSampling *sampling);

void lw_sampling_begin_round(LwSampling *sampling, const LwRoundOrder *order);
gboolean lw_sampling_work(LwSampling *sampling, guint index);
/* Adds what the replications found to the evidence. */
gboolean lw_sampling_end_round(LwSampling *sampling, GError **error);
