#include "study/sweep/record.h"

#include "stats/random.h"

#include <math.h>

/* The ratio of variances that 4 replications and 16 batches exceed by chance once in a thousand times, and
 * about once in a million. */
#define LIKELY_DISAGREEMENT 9.3
#define SURE_DISAGREEMENT 30
/* The stages of a point with a goal derive their streams from the numbers after the replications'. */
#define LATER_STREAMS 1000

void lw_record_add_strands(LwRecord *record, guint count, const LwPlan *plan, guint64 seed, guint64 identity)
{
    for (guint i = record->n_strands; i < count; i++) {
        guint64 own = lw_random_derive(identity, i < LW_N_REPLICATIONS ? i : LATER_STREAMS + i);
        record->strands[i] =
            (LwStrand){lw_sim_new(plan, seed, own), g_new0(guint32, record->layout->n_cells)};
    }
    record->n_strands = count;
}

LwRecord *lw_record_new(const LwNetwork *network, const LwPlan *plan, guint64 seed, guint64 identity)
{
    LwRecord *record = g_new0(LwRecord, 1);
    record->network = network;
    record->layout = lw_plan_get_layout(plan);
    record->batch_length = record->layout->n_all_cells * (sizeof(LwSums) / sizeof(double)) +
                           record->layout->n_cells +
                           network->n_segments * (sizeof(LwPreview) / sizeof(double) + 1) + 1;
    lw_record_add_strands(record, LW_N_REPLICATIONS, plan, seed, identity);
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        record->replications[i].total = g_new0(double, record->batch_length);
    for (guint i = 0; i < LW_RECORD_BATCHES; i++)
        record->batches[i] = g_new(double, record->batch_length);
    return record;
}

void lw_record_free(LwRecord *record)
{
    if (!record)
        return;
    for (guint i = 0; i < record->n_strands; i++) {
        lw_sim_free(record->strands[i].sim);
        g_free(record->strands[i].held);
    }
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        g_free(record->replications[i].total);
    for (guint i = 0; i < LW_RECORD_BATCHES; i++)
        g_free(record->batches[i]);
    g_free(record);
}

gsize lw_record_get_memory(const LwRecord *record)
{
    gsize size = (LW_RECORD_BATCHES + LW_N_REPLICATIONS) * record->batch_length * sizeof(double);
    for (guint i = 0; i < record->n_strands; i++)
        size += lw_sim_get_memory(record->strands[i].sim);
    return size;
}

static void move(void *to, void *from, gsize size)
{
    memcpy(to, from, size);
    memset(from, 0, size);
}

void lw_record_close_batch(LwRecord *record, guint index, LwBatch batch)
{
    LwStrand *strand = &record->strands[index];
    LwTally *tally = lw_sim_get_tally(strand->sim);
    lw_sim_take_stock(strand->sim);
    move(lw_batch_sums(record, batch), tally->sums, record->layout->n_all_cells * sizeof(LwSums));
    move(lw_batch_passes(record, batch), tally->token_passes, record->network->n_segments * sizeof(double));
    if (tally->previews)
        move(lw_batch_previews(record, batch), tally->previews,
             record->network->n_segments * sizeof(LwPreview));
    for (guint cell = 0; cell < record->layout->n_cells; cell++) {
        lw_batch_growth(record, batch)[cell] = (double)tally->stock[cell].held - strand->held[cell];
        strand->held[cell] = tally->stock[cell].held;
    }
    move(lw_batch_seconds(record, batch), &tally->seconds, sizeof(double));
}

static void add(const LwRecord *record, LwBatch sum, LwBatch batch)
{
    for (guint cell = 0; cell < record->layout->n_all_cells; cell++)
        lw_sums_add(&lw_batch_sums(record, sum)[cell], &lw_batch_sums(record, batch)[cell]);
    for (gsize i = lw_batch_growth(record, sum) - sum; i < record->batch_length; i++)
        sum[i] += batch[i];
}

void lw_record_add(LwRecord *record, const LwBatch *batches, gboolean to_last)
{
    if (!to_last || record->n_batches == 0) {
        g_assert(record->n_batches < LW_RECORD_BATCHES);
        memset(record->batches[record->n_batches++], 0, record->batch_length * sizeof(double));
    }
    for (guint i = 0; i < record->n_strands; i++) {
        add(record, record->batches[record->n_batches - 1], batches[i]);
        add(record, record->replications[i % LW_N_REPLICATIONS].total, batches[i]);
    }
}

void lw_record_join_pairs(LwRecord *record)
{
    g_assert(record->n_batches % 2 == 0);
    record->n_batches /= 2;
    for (guint i = 0; i < record->n_batches; i++) {
        LwBatch joined = record->batches[2 * i];
        add(record, joined, record->batches[2 * i + 1]);
        record->batches[2 * i] = record->batches[i];
        record->batches[i] = joined;
    }
}

void lw_record_clear_strand(LwRecord *record, guint index)
{
    const LwLayout *layout = record->layout;
    LwTally *tally = lw_sim_get_tally(record->strands[index].sim);
    for (gsize i = 0; i < (gsize)layout->n_cells * lw_histogram_bins(layout->cell_shift); i++)
        tally->cell_histograms[i] = 0;
    memset(tally->group_histograms, 0, layout->n_groups * LW_HISTOGRAM_BINS * sizeof(guint32));
    for (gsize i = 0; i < lw_layout_count_traffic_bins(layout); i++)
        tally->traffic_histograms[i] = 0;
    if (tally->backlogs)
        memset(tally->backlogs, 0, (layout->n_cells + record->network->n_segments) * sizeof(LwPairs));
    for (guint cell = 0; cell < layout->n_cells; cell++)
        tally->stock[cell].peak = tally->stock[cell].station_peak = 0;
}

void lw_record_restart(LwRecord *record)
{
    record->n_batches = 0;
    record->start = INFINITY;
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        memset(record->replications[i].total, 0, record->batch_length * sizeof(double));
    for (guint i = 0; i < record->n_strands; i++) {
        lw_record_clear_strand(record, i);
        record->start = MIN(record->start, lw_sim_get_time(record->strands[i].sim));
    }
}

static LwShare get_share(const LwRecord *record, LwBatch batch, const GArray *cells)
{
    LwShare share = {.seconds = *lw_batch_seconds(record, batch)};
    for (guint i = 0; i < cells->len; i++) {
        guint cell = g_array_index(cells, guint, i);
        lw_sums_add(&share.sums, &lw_batch_sums(record, batch)[cell]);
        share.growth += cell < record->layout->n_cells ? lw_batch_growth(record, batch)[cell] : 0;
    }
    return share;
}

void lw_record_sample(const LwRecord *record, const GArray *cells, LwRatioSample *sample)
{
    sample->n_batches = record->n_batches;
    sample->total = (LwShare){0};
    for (guint i = 0; i < record->n_batches; i++)
        sample->batches[i] = get_share(record, record->batches[i], cells);
    for (guint i = 0; i < LW_N_REPLICATIONS; i++) {
        sample->replications[i] = get_share(record, record->replications[i].total, cells);
        lw_sums_add(&sample->total.sums, &sample->replications[i].sums);
        sample->total.growth += sample->replications[i].growth;
        sample->total.seconds += sample->replications[i].seconds;
    }
}

static void fill_ratios(LwRatios *ratios, const LwShare *shares, guint count, const LwShare *total,
                        LwRatioFunc ratio)
{
    ratios->count = count;
    for (guint i = 0; i < count; i++)
        ratio(&shares[i], total, &ratios->above[i], &ratios->below[i]);
}

LwRatios lw_sample_get_ratios(const LwRatioSample *sample, LwRatioFunc ratio)
{
    LwRatios ratios;
    fill_ratios(&ratios, sample->batches, sample->n_batches, &sample->total, ratio);
    return ratios;
}

LwQuantiles lw_record_get_quantiles(const LwRecord *record, double confidence)
{
    return (LwQuantiles){confidence, lw_student_quantile(confidence, record->n_batches - 1.0),
                         lw_student_quantile(confidence, LW_N_REPLICATIONS - 1)};
}

LwInterval lw_sample_get_interval(const LwRatioSample *sample, LwRatioFunc ratio,
                                  const LwQuantiles *quantiles)
{
    LwRatios ratios = lw_sample_get_ratios(sample, ratio);
    LwInterval interval = {.estimate = lw_ratios_estimate(&ratios)};
    interval.value = interval.estimate.value;
    lw_estimate_get_interval(&interval.estimate, quantiles->of_batches, &interval.low, &interval.high);

    fill_ratios(&ratios, sample->replications, LW_N_REPLICATIONS, &sample->total, ratio);
    double error = lw_ratios_get_plain_error(&ratios);
    interval.replications_disagree = error > sqrt(SURE_DISAGREEMENT) * interval.estimate.error;
    if (error > sqrt(LIKELY_DISAGREEMENT) * interval.estimate.error) {
        interval.estimate.error = error;
        interval.low = interval.value - quantiles->of_replications * error;
        interval.high = interval.value + quantiles->of_replications * error;
    }
    interval.low = interval.low < 0 ? 0 : interval.low;
    return interval;
}

void lw_ratio_delay(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->sums.of[LW_SUM_WAIT];
    *below = share->sums.of[LW_SUM_FRAMES];
}

/* The area under the queue length is the sum of the times that frames were held. */
void lw_ratio_queue(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->sums.of[LW_SUM_RESPONSE] + share->sums.of[LW_SUM_OTHER_TIME];
    *below = share->seconds;
}

void lw_ratio_carried(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->sums.of[LW_SUM_BITS];
    *below = share->seconds;
}
