#include "study/injection/findings.h"

#include "study/injection/gains.h"
#include "study/injection/shares.h"

#include <math.h>

static void add(LwPart *part, LwRow row, LwMetric metric, double value, double low, double high)
{
    if (!isfinite(value))
        return;
    row.metric = metric;
    row.value = value;
    row.low = isfinite(low + high) ? low : NAN;
    row.high = isfinite(low + high) ? high : NAN;
    lw_part_add(part, &row);
}

gboolean lw_setup_accepts_interval(const LwSetup *setup, const LwRow *row)
{
    return row->high - row->low <= 2 * LW_SLACK * setup->precision * row->value;
}

/* `row` comes with its interval, and with the best status that it can have. */
static void add_part(LwPart *part, LwRow row, const LwSetup *setup, LwMeasurePart which, gboolean seen)
{
    if (row.status == LW_STATUS_OK && row.role == LW_ROLE_VALUE &&
        !(seen && lw_setup_accepts_interval(setup, &row)))
        row.status = LW_STATUS_IMPRECISE;
    add(part, row, lw_measure_get_metric(setup->measure, which), row.value, row.low, row.high);
}

static void add_moments(LwPart *part, LwRow row, const LwEstimator *estimator, const LwStratumView *stratum,
                        LwMeasurePart which, const LwMoments *moments)
{
    gboolean seen = lw_estimator_get_interval(estimator, stratum, moments, &row.low, &row.high);
    row.value = lw_moments_get_ratio(moments);
    add_part(part, row, estimator->setup, which, seen);
}

/* `row` has the status of the estimate at the faults' own probability, and `best` is what a stratum can have.
 */
static void add_fault(LwPart *part, LwRow row, const LwEstimator *estimator, guint index, LwStatus best)
{
    const LwFaultEvidence *fault = &estimator->evidence->faults[index];
    const LwStratumView *view = &estimator->faults[index];
    if (estimator->setup->n_faults > 1)
        row.scope = estimator->setup->faults[index].scope;
    LwRow own = row;
    own.status = row.status == LW_STATUS_DOUBTFUL ? LW_STATUS_DOUBTFUL : best;
    add_moments(part, own, estimator, view, LW_MEASURE_AFFECTED, view->moments);
    add_moments(part, own, estimator, view, LW_MEASURE_LAST_FIFTH,
                &fault->fifths[LW_BY_MEASURE][LW_FIFTHS - 1]);
    add(part, row, LW_METRIC_AFFECTED, (double)fault->period, NAN, NAN);
    row.role = LW_ROLE_TRACE;
    for (guint step = 0; step < fault->n_steps; step++) {
        row.along =
            (double)lw_evidence_get_step_end(fault, step) - (double)fault->period / (2 * fault->n_steps);
        add_moments(part, row, estimator, view, LW_MEASURE_ALL, &fault->steps[step]);
    }
}

static void add_fault_free(LwPart *part, LwRow row, const LwEstimator *estimator, LwStatus best)
{
    const LwKnown *known = &estimator->known;
    row.status = lw_estimator_is_unsound(estimator) ? LW_STATUS_DOUBTFUL : best;
    if (known->method == LW_METHOD_SPLITTING) {
        row.value = known->value;
        row.low = known->low;
        row.high = known->high;
        add_part(part, row, estimator->setup, LW_MEASURE_FAULT_FREE, TRUE);
        row.method = LW_METHOD_SPLITTING;
        add_part(part, row, estimator->setup, LW_MEASURE_FAULT_FREE, TRUE);
        return;
    }
    add_moments(part, row, estimator, &estimator->fault_free, LW_MEASURE_FAULT_FREE,
                estimator->fault_free.moments);
    add(part, lw_row_make(row.x, "all", LW_METRIC_MISS, LW_METHOD_EXACT),
        lw_measure_get_metric(estimator->setup->measure, LW_MEASURE_FAULT_FREE), known->value, NAN, NAN);
}

static void add_strata(LwPart *part, LwRow row, const LwEstimator *estimator, LwRunState state)
{
    LwStatus best = state == LW_RUN_UNDER_WAY ? LW_STATUS_IMPRECISE : LW_STATUS_OK;
    for (guint i = 0; i < estimator->setup->n_faults; i++)
        add_fault(part, row, estimator, i, best);
    add_fault_free(part, row, estimator, best);
    add(part, row, LW_METRIC_BATCHES, lw_evidence_count_batches(estimator->evidence), NAN, NAN);
    add(part, row, LW_METRIC_FRAMES, estimator->effort, NAN, NAN);
}

static void add_gains(LwPart *part, LwRow row, const LwEstimator *estimator, const LwOutlook *outlook)
{
    LwGains gains = lw_estimator_find_gains(estimator, outlook);
    add(part, row, LW_METRIC_ALLOCATION_USED, gains.used, NAN, NAN);
    add(part, row, LW_METRIC_ALLOCATION_DIRECT, outlook->weights.affected, NAN, NAN);
    /* Without a single miss there are no variances to compare. */
    if (!(outlook->value > 0))
        return;
    add(part, row, LW_METRIC_ALLOCATION_OPTIMAL, gains.best, NAN, NAN);
    add(part, row, LW_METRIC_ALLOCATION_VARIANCE, gains.by_variance, NAN, NAN);
    add(part, row, LW_METRIC_ALLOCATION_LOW, gains.lowest, NAN, NAN);
    add(part, row, LW_METRIC_ALLOCATION_HIGH, gains.highest, NAN, NAN);
    add(part, row, LW_METRIC_ALLOCATION_SPLITTING, gains.with_splitting, NAN, NAN);
    add(part, row, LW_METRIC_SPEEDUP, gains.speedup, NAN, NAN);
    add(part, row, LW_METRIC_SPEEDUP_BATCHES, gains.batch_speedup, NAN, NAN);
    add(part, row, LW_METRIC_SPEEDUP_OPTIMAL, gains.best_speedup, NAN, NAN);
}

void lw_findings_add_rows(LwPart *part, const LwEstimator *estimator, const GArray *probabilities,
                          LwRunState state)
{
    const LwSetup *setup = estimator->setup;
    LwStatus status = state == LW_RUN_PRECISE ? LW_STATUS_OK : LW_STATUS_IMPRECISE;
    for (guint i = 0; i < probabilities->len; i++) {
        LwOutlook outlook = lw_estimator_estimate(estimator, g_array_index(probabilities, double, i));
        if (!outlook.exists)
            return;
        LwRow row = lw_row_make(outlook.probability, "all", setup->measure, LW_METHOD_INJECTION);
        gboolean own = outlook.probability == setup->probability;
        gboolean doubtful =
            outlook.unfaded || outlook.crowded || outlook.cut_short || lw_estimator_is_unsound(estimator);
        gboolean precise = own ? state == LW_RUN_PRECISE
                               : state != LW_RUN_UNDER_WAY && !outlook.lacks_inputs && !outlook.undecided &&
                                     outlook.precision <= LW_SLACK * setup->precision;
        row.status = doubtful ? LW_STATUS_DOUBTFUL : precise ? LW_STATUS_OK : LW_STATUS_IMPRECISE;
        add(part, row, setup->measure, outlook.value, outlook.low, outlook.high);
        if (own)
            add_strata(part, row, estimator, state);
        lw_shares_add_rows(part, row, estimator, &outlook);
        row.status = doubtful ? LW_STATUS_DOUBTFUL : status;
        add_gains(part, row, estimator, &outlook);
    }
}
