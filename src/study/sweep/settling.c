#include "study/sweep/settling.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Old phases that leave less correlation than this bias a delay by under a part in a hundred. A longer
 * settling time aims well below it. */
#define LEAST_MEMORY 0.05
#define AIMED_MEMORY 0.01
/* The chances of a false alarm, shared among the queues that are tested. A run that stops by itself pays for
 * one only with time, so it can afford to notice a small drift. */
#define MEMORY_ALARM 1e-4
#define DRIFT_ALARM 2e-3
/* A smaller drift in the delay, as a part of the precision, is gone before the measuring has well begun. */
#define NEGLIGIBLE_DRIFT 0.1
/* Below this share of the epochs, backlogs are rare enough to be counted as events. */
#define SELDOM_HELD 0.2

/* Where a queue is mostly empty, its correlation is far from normal: it rests on the few epochs in which both
 * backlogs were there, whose number is a Poisson count. Other queues give 0. */
static double get_chance_of_coincidence(const LwPairs *pairs)
{
    double before = pairs->x * pairs->x / pairs->xx, after = pairs->y * pairs->y / pairs->yy;
    double both = pairs->xy * (pairs->x / pairs->xx) * (pairs->y / pairs->yy);
    return MIN(before, after) < SELDOM_HELD * pairs->count
               ? gsl_cdf_gamma_P(before * after / pairs->count, both, 1)
               : 0;
}

/* A backlog that is correlated with the one before the new phases has not forgotten the old ones. That
 * catches a memory far longer than an epoch, which shows as no drift within one. */
static double test_memory(const LwRecord *record, guint index)
{
    LwPairs pairs = {0};
    for (guint i = 0; i < record->n_strands; i++)
        lw_pairs_merge(&pairs, &lw_sim_get_tally(record->strands[i].sim)->backlogs[index]);
    double correlation = lw_pairs_get_correlation(&pairs);
    if (!(correlation > LEAST_MEMORY))
        return 0;
    double tests = record->layout->n_cells + record->network->n_segments;
    if (gsl_cdf_ugaussian_Q(correlation * sqrt(pairs.count)) > MEMORY_ALARM / tests ||
        get_chance_of_coincidence(&pairs) > MEMORY_ALARM / tests)
        return 0;
    /* The correlation is taken to fall exponentially with the settling time. */
    return log(AIMED_MEMORY) / log(MIN(correlation, 1 - AIMED_MEMORY));
}

/* Whether a segment's delay late in the settling differs from the measured one. Both have the same phases, so
 * their difference is known better than either. */
static gboolean drifts(const LwGrounds *grounds, guint index)
{
    const LwRecord *record = grounds->record;
    const LwSegmentWatch *segment = &grounds->watch->segments[index];
    LwRatios early = {.count = record->n_batches}, late = early, difference = early;
    for (guint i = 0; i < record->n_batches; i++) {
        early.above[i] = lw_batch_previews(record, record->batches[i])[index].wait;
        early.below[i] = lw_batch_previews(record, record->batches[i])[index].frames;
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++) {
            late.above[i] += lw_batch_sums(record, record->batches[i])[cell].of[LW_SUM_WAIT];
            late.below[i] += lw_batch_sums(record, record->batches[i])[cell].of[LW_SUM_FRAMES];
        }
    }
    double delay = lw_ratios_estimate(&late).value;
    /* The measured time is so many times as long. */
    double longer = 2 * grounds->epoch_time / grounds->settling_time;
    for (guint i = 0; i < record->n_batches; i++) {
        difference.above[i] =
            longer * (early.above[i] - delay * early.below[i]) - (late.above[i] - delay * late.below[i]);
        difference.below[i] = late.below[i];
    }
    double drift = fabs(lw_ratios_estimate(&difference).value);
    double quantile =
        lw_student_quantile(1 - DRIFT_ALARM / record->network->n_segments, record->n_batches - 1.0);
    return drift > quantile * lw_ratios_get_plain_error(&difference) &&
           drift > NEGLIGIBLE_DRIFT * grounds->precision * delay;
}

double lw_grounds_test_settling(const LwGrounds *grounds)
{
    const LwRecord *record = grounds->record;
    double factor = 0;
    for (guint i = 0; i < record->network->n_segments && grounds->epoch_time > 0; i++) {
        const LwSegmentWatch *segment = &grounds->watch->segments[i];
        if (!grounds->phased[i])
            continue;
        if (!segment->overloaded)
            factor = fmax(factor,
                          fmax(test_memory(record, record->layout->n_cells + i), drifts(grounds, i) ? 2 : 0));
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
            if (grounds->watch->cells[cell] == LW_CELL_STEADY)
                factor = fmax(factor, test_memory(record, cell));
    }
    return factor;
}
