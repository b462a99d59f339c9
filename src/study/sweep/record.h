/* What the replications of a point have measured since the warm-up. A replication is one simulation, or in a
 * long run several, and all are independent. Batch i of the record is the sum of batch i of every simulation.
 * Private to sweep/. */
#pragma once

#include "sim/sim.h"
#include "stats/batches.h"
#include "study/unit.h"

#define LW_N_REPLICATIONS 4
/* When the record is full its batches are joined in pairs. */
#define LW_RECORD_BATCHES 32
/* The fewest batches that an interval rests on. The record has so many after joining its pairs. */
#define LW_LEAST_BATCHES (LW_RECORD_BATCHES / 2)

/* A batch is an array of doubles: the cells' sums, and then numbers that simply add up. */
typedef double *LwBatch;

typedef struct {
    LwBatch total; /* of its batches in the record */
} LwReplication;

/* One simulation. Strand i belongs to replication i % LW_N_REPLICATIONS. */
typedef struct {
    LwSim *sim;
    guint32 *held; /* by cell, when its last batch ended */
} LwStrand;

typedef struct {
    const LwNetwork *network;
    const LwLayout *layout;
    gsize batch_length;
    LwReplication replications[LW_N_REPLICATIONS];
    guint n_strands; /* each replication has as many */
    LwStrand strands[LW_MOST_TASKS];
    double start; /* the seconds of warm-up in the strand that had had the fewest when the record began */
    guint n_batches;
    LwBatch batches[LW_RECORD_BATCHES];
} LwRecord;

static inline LwSums *lw_batch_sums(const LwRecord *record, LwBatch batch)
{
    return (LwSums *)batch;
}

/* By cell, without those of traffic: the change in the frames held. */
static inline double *lw_batch_growth(const LwRecord *record, LwBatch batch)
{
    return batch + record->layout->n_all_cells * (sizeof(LwSums) / sizeof(double));
}

/* By segment. */
static inline double *lw_batch_passes(const LwRecord *record, LwBatch batch)
{
    return lw_batch_growth(record, batch) + record->layout->n_cells;
}

/* By segment. */
static inline LwPreview *lw_batch_previews(const LwRecord *record, LwBatch batch)
{
    return (LwPreview *)(lw_batch_passes(record, batch) + record->network->n_segments);
}

static inline double *lw_batch_seconds(const LwRecord *record, LwBatch batch)
{
    return batch + record->batch_length - 1;
}

LwRecord *lw_record_new(const LwNetwork *network, const LwPlan *plan, guint64 seed, guint64 identity);
/* Adds empty simulations until there are `count`. The other arguments are those of lw_record_new(). */
void lw_record_add_strands(LwRecord *record, guint count, const LwPlan *plan, guint64 seed, guint64 identity);
void lw_record_free(LwRecord *record);
gsize lw_record_get_memory(const LwRecord *record);

/* Moves what a strand has tallied into `batch`. It touches only that strand. */
void lw_record_close_batch(LwRecord *record, guint index, LwBatch batch);
/* Forgets the rest of what a strand has tallied up to the batch that it has just closed. */
void lw_record_clear_strand(LwRecord *record, guint index);
/* Adds one batch of each strand: as a new batch, for which there must be room, or to the last one. */
void lw_record_add(LwRecord *record, const LwBatch *batches, gboolean to_last);
void lw_record_join_pairs(LwRecord *record);
/* Forgets everything measured: all before now was warm-up. */
void lw_record_restart(LwRecord *record);

/* The sums of some cells in one batch, or in one replication. */
typedef struct {
    LwSums sums;
    double growth, seconds;
    double passes; /* of a token; lw_record_sample() leaves it 0 */
} LwShare;

typedef struct {
    guint n_batches;
    LwShare batches[LW_RECORD_BATCHES];
    LwShare replications[LW_N_REPLICATIONS];
    LwShare total;
} LwRatioSample;

/* `cells` is an array of guint. */
void lw_record_sample(const LwRecord *record, const GArray *cells, LwRatioSample *sample);

/* Gives a share's part of the numerator and denominator of an estimate. */
typedef void (*LwRatioFunc)(const LwShare *share, const LwShare *total, double *above, double *below);

LwRatios lw_sample_get_ratios(const LwRatioSample *sample, LwRatioFunc ratio);

typedef struct {
    double confidence;
    double of_batches, of_replications; /* Student's quantiles */
} LwQuantiles;

LwQuantiles lw_record_get_quantiles(const LwRecord *record, double confidence);

typedef struct {
    double value, low, high;
    gboolean replications_disagree;
    LwEstimate estimate;
} LwInterval;

/* From the batches; or from the replications, if those differ by far more than the batches explain. */
LwInterval lw_sample_get_interval(const LwRatioSample *sample, LwRatioFunc ratio,
                                  const LwQuantiles *quantiles);

/* In ticks, and in bits a second. */
void lw_ratio_delay(const LwShare *share, const LwShare *total, double *above, double *below);
void lw_ratio_queue(const LwShare *share, const LwShare *total, double *above, double *below);
void lw_ratio_carried(const LwShare *share, const LwShare *total, double *above, double *below);
