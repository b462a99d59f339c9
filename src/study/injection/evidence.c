#include "study/injection/evidence.h"

#include <math.h>

/* New phases have settled if the backlog is no more correlated than this with that under the old ones,
 * give or take so many standard errors. */
#define SETTLED_CORRELATION 0.05
#define SETTLED_MARGIN 2.5
/* Less fault-free time than this share is rounding. */
#define NO_TIME 1e-9

void lw_evidence_add_fault_free(LwBatchEvidence *evidence, LwFrameYield yield, const double *counts)
{
    LwFaultFreeEvidence *self = &evidence->fault_free;
    lw_moments_add(&self->stratum.moments, yield.measure, yield.frames);
    lw_moments_add(&self->delay, yield.delay, yield.frames);
    for (guint i = 0; i < evidence->n_faults; i++) {
        self->opportunities[i] += counts[i];
        self->with_m[i] += counts[i] * yield.measure;
        self->with_t[i] += counts[i] * yield.frames;
        for (guint j = 0; j < evidence->n_faults; j++)
            self->products[i][j] += counts[i] * counts[j];
    }
}

static void add_each(double *sums, const double *more, guint count)
{
    for (guint i = 0; i < count; i++)
        sums[i] += more[i];
}

static void take_fault(LwFaultEvidence *sum, LwFaultEvidence *more, guint n_faults)
{
    lw_moments_merge(&sum->stratum.moments, &more->stratum.moments);
    lw_moments_merge(&sum->plain, &more->plain);
    lw_moments_merge(&sum->overruns, &more->overruns);
    for (guint view = 0; view < LW_N_VIEWS; view++)
        for (guint i = 0; i < LW_FIFTHS; i++)
            lw_moments_merge(&sum->fifths[view][i], &more->fifths[view][i]);
    for (guint i = 0; i < LW_FADE_STEPS; i++)
        lw_moments_merge(&sum->steps[i], &more->steps[i]);
    sum->weights += more->weights;
    add_each(sum->opportunities, more->opportunities, n_faults);
    *more = (LwFaultEvidence){0};
}

static void take_fault_free(LwFaultFreeEvidence *sum, LwFaultFreeEvidence *more, guint n_faults)
{
    lw_moments_merge(&sum->stratum.moments, &more->stratum.moments);
    lw_moments_merge(&sum->delay, &more->delay);
    lw_pairs_merge(&sum->delays, &more->delays);
    add_each(sum->opportunities, more->opportunities, n_faults);
    add_each(sum->with_m, more->with_m, n_faults);
    add_each(sum->with_t, more->with_t, n_faults);
    for (guint i = 0; i < n_faults; i++)
        add_each(sum->products[i], more->products[i], n_faults);
    *more = (LwFaultFreeEvidence){0};
}

void lw_evidence_take(LwBatchEvidence *evidence, LwBatchEvidence *more)
{
    take_fault_free(&evidence->fault_free, &more->fault_free, evidence->n_faults);
    for (guint i = 0; i < evidence->n_faults; i++)
        take_fault(&evidence->faults[i], &more->faults[i], evidence->n_faults);
    for (guint i = 0; i < LW_N_OVERLAPS; i++) {
        lw_moments_merge(&evidence->overlaps[i].moments, &more->overlaps[i].moments);
        evidence->overlaps[i].sizes += more->overlaps[i].sizes;
        evidence->overlaps[i].frames += more->overlaps[i].frames;
        more->overlaps[i] = (LwOverlapEvidence){0};
    }
}

double lw_evidence_count_affected(const LwBatchEvidence *evidence)
{
    double count = 0;
    for (guint i = 0; i < evidence->n_faults; i++)
        count += evidence->faults[i].stratum.moments.count;
    return count;
}

double lw_evidence_count_batches(const LwBatchEvidence *evidence)
{
    return lw_evidence_count_affected(evidence) + evidence->fault_free.stratum.moments.count;
}

gboolean lw_evidence_is_unsettled(const LwBatchEvidence *evidence)
{
    return lw_pairs_get_correlation(&evidence->backlogs) >
           SETTLED_CORRELATION + SETTLED_MARGIN / sqrt(evidence->backlogs.count);
}

gint64 lw_evidence_get_step_end(const LwFaultEvidence *fault, guint step)
{
    return fault->period * (step + 1) / fault->n_steps;
}

double lw_evidence_get_rate(const LwBatchEvidence *evidence, guint fault)
{
    /* None may have come in any batch yet, on a segment that is nearly idle. */
    return MAX(evidence->fault_free.opportunities[fault], 1) / evidence->fault_free.stratum.moments.count;
}

double lw_evidence_get_reach(const LwBatchEvidence *evidence, guint first, guint second)
{
    const LwFaultEvidence *fault = &evidence->faults[first];
    return first == second ? (double)fault->period : fault->opportunities[second] / fault->weights;
}

double lw_evidence_get_length(const LwBatchEvidence *evidence, guint fault)
{
    return MAX(lw_evidence_get_reach(evidence, fault, 0), 1) / (double)evidence->faults[0].period;
}

double lw_evidence_get_variance(const LwBatchEvidence *evidence, double m, double t, const double *factors)
{
    const LwFaultFreeEvidence *self = &evidence->fault_free;
    const LwMoments *own = &self->stratum.moments;
    double sum = m * own->m + t * own->t, squares = m * m * own->mm + 2 * m * t * own->mt + t * t * own->tt;
    /* The first fault's opportunities are the same in every batch. */
    for (guint i = 1; i < evidence->n_faults; i++) {
        sum += factors[i] * self->opportunities[i];
        squares += 2 * factors[i] * (m * self->with_m[i] + t * self->with_t[i]);
        for (guint j = 1; j < evidence->n_faults; j++)
            squares += factors[i] * factors[j] * self->products[i][j];
    }
    return MAX(squares - sum * sum / own->count, 0) / (own->count - 1);
}

/* Gauss's elimination of `size` equations, whose right sides follow their coefficients and become the
 * solution. Those off the diagonal are not positive, so the solution is positive just if all pivots are. */
static gboolean solve(double equations[][LW_MOST_FAULTS + 1], guint size)
{
    for (guint i = 0; i < size; i++) {
        double pivot = equations[i][i];
        if (!(pivot > NO_TIME))
            return FALSE;
        for (guint column = 0; column <= size; column++)
            equations[i][column] /= pivot;
        for (guint row = 0; row < size; row++) {
            double factor = row == i ? 0 : equations[row][i];
            for (guint column = 0; column <= size; column++)
                equations[row][column] -= factor * equations[i][column];
        }
    }
    return TRUE;
}

/* Each fault comes as often as its probability times its opportunities, in all strata together. */
gboolean lw_evidence_weigh(const LwBatchEvidence *evidence, const LwSetup *setup, double probability,
                           LwWeights *weights)
{
    guint size = evidence->n_faults;
    double equations[LW_MOST_FAULTS][LW_MOST_FAULTS + 1], time = 1;
    for (guint i = 0; i < size; i++) {
        double own = probability * setup->faults[i].ratio;
        for (guint j = 0; j < size; j++)
            equations[i][j] = (i == j) - own * lw_evidence_get_reach(evidence, j, i);
        equations[i][size] = own * lw_evidence_get_rate(evidence, i);
    }
    if (!solve(equations, size))
        return FALSE;
    for (guint i = 0; i < size; i++)
        time += equations[i][size] * lw_evidence_get_length(evidence, i);
    *weights = (LwWeights){.fault_free = 1 / time};
    for (guint i = 0; i < size; i++) {
        weights->faults[i] = equations[i][size] / time;
        weights->affected += weights->faults[i] * lw_evidence_get_length(evidence, i);
    }
    return TRUE;
}
