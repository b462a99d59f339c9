#include "study/injection/gains.h"

#include <math.h>

/* The variance of M - F T in a batch. No stratum has none: this counts one more miss or loss than was seen.
 */
static double get_variance(const LwEstimator *self, const LwStratumView *view, const LwMoments *moments,
                           double value)
{
    double miss = self->setup->counts ? MIN(view->lump, 1) : 0;
    return lw_moments_get_variance(moments, value) + miss / moments->count;
}

/* That of a plain fault-free batch. Those of the run may have seen nothing of a level that is known. */
static double get_plain_variance(const LwEstimator *self, double value)
{
    const LwMoments *moments = self->fault_free.moments;
    if (isnan(self->known.value) || !self->setup->counts)
        return get_variance(self, &self->fault_free, moments, value);
    if (isnan(self->known.scatter))
        return fmax(lw_moments_get_variance(moments, value), self->level * (1 - self->level) * self->frames);
    const double none[LW_MOST_FAULTS] = {0};
    return self->known.scatter * self->frames +
           lw_evidence_get_variance(self->evidence, 0, self->level - value, none);
}

/* The roots of x / a + y / (1 - a) = direct. */
static void find_break_even(LwGains *gains, double x, double y, double direct)
{
    double b = direct + x - y, root = sqrt(MAX(b * b - 4 * direct * x, 0));
    gains->lowest = 2 * x / (b + root);
    gains->highest = MIN((b + root) / (2 * direct), 1);
}

/* Sums over the faults' strata. A batch counts by its length. */
typedef struct {
    double spread, variance; /* weighted, of plain samples */
    double mean, squares;    /* weighted, of M - F T; the second is of the squares of the means */
    double achieved;         /* what they add to the estimate's variance as they were drawn */
    double batches;
} Affected;

static Affected sum_affected(const LwEstimator *self, const LwOutlook *outlook)
{
    Affected sum = {0};
    for (guint i = 0; i < self->setup->n_faults; i++) {
        const LwStratumView *view = &self->faults[i];
        const LwMoments *plain = &self->evidence->faults[i].plain;
        double weight = outlook->weights.faults[i], length = lw_evidence_get_length(self->evidence, i);
        double variance = get_variance(self, view, plain, outlook->value);
        double mean = lw_moments_get_excess(plain, outlook->value);
        sum.spread += weight * sqrt(variance * length);
        sum.variance += weight * variance;
        sum.mean += weight * mean;
        sum.squares += weight * mean * mean;
        sum.achieved +=
            weight * weight * get_variance(self, view, view->moments, outlook->value) / plain->count;
        sum.batches += length * plain->count;
    }
    return sum;
}

LwGains lw_estimator_find_gains(const LwEstimator *self, const LwOutlook *outlook)
{
    Affected affected = sum_affected(self, outlook);
    double weight = outlook->weights.fault_free, count = self->fault_free.moments->count;
    double variance = get_plain_variance(self, outlook->value),
           mean = (self->level - outlook->value) * self->frames;
    double x = affected.spread, y = weight * sqrt(variance);
    double between = affected.squares + weight * mean * mean - pow(affected.mean + weight * mean, 2);
    double direct = affected.variance + weight * variance + MAX(between, 0);
    LwGains gains = {.best = x / (x + y),
                     .by_variance = affected.variance / (affected.variance + weight * variance),
                     .best_speedup = direct / ((x + y) * (x + y)),
                     .used = affected.batches /
                             (affected.batches + count + fmax(self->known.frames, 0) / self->frames)};

    double each = isnan(self->known.value) ? variance : lw_estimator_get_fault_free_variance(self, outlook);
    double achieved = affected.achieved + weight * weight * each / count;
    gains.batch_speedup = isnan(self->known.frames) ? direct / achieved / (affected.batches + count) : NAN;
    double split = pow(weight * self->frames, 2) * fmax(self->known.variance, 0);
    double split_each = split * self->known.frames / self->frames;
    gains.with_splitting = x / (x + sqrt(split_each));
    find_break_even(&gains, x * x, isnan(split_each) ? y * y : split_each, direct);
    achieved += split;
    for (guint kind = 0; kind < LW_N_OVERLAPS; kind++)
        achieved += pow(outlook->overlaps[kind].error * outlook->frames, 2);
    gains.speedup = direct / achieved * outlook->frames / self->effort;
    return gains;
}
