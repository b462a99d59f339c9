#include "study/injection/fault-free.h"

#include "analytic/analytic.h"
#include "base/i18n.h"
#include "stats/random.h"

#include <math.h>

/* Splitting does not repay its pilot for a commoner event than this. */
#define RARE 1e-4
/* The part of the half-width sought that the fault-free level may take: half of the variance. */
#define LEVEL_WIDTH 0.7
/* However little the level matters, it is sought to within this, so that the allocations mean something. */
#define LOOSEST_PRECISION 0.5
/* A level below this part of that half-width only gets a bound. */
#define FLOOR_WIDTH 0.01
/* Splitting gets this many frames, some seconds of work, where the run can do without it. */
#define SPARE_FRAMES 3e7
/* Batches contradict splitting if they saw a miss or loss where it expects no more than this many. */
#define IMPLAUSIBLE 1e-3

static const LwKnown unknown = {LW_METHOD_INJECTION, NAN, NAN, NAN, NAN, NAN, NAN, NAN};

static LwPart *apply_formulas(const LwSetup *setup, double probability)
{
    g_autoptr(LwNetwork) network = lw_setup_build_network(setup, probability);
    LwPart *part = lw_part_new(0);
    LwAnalyticOptions options = {probability, setup->deadline, setup->on_response,
                                 .fault_free = probability == 0, .losses = setup->measure == LW_METRIC_LOSS};
    lw_analytic_add_rows(network, &options, part);
    return part;
}

static const LwRow *find_exact(const LwPart *formulas, const LwSetup *setup)
{
    LwMetric metric = !setup->counts && setup->on_response ? LW_METRIC_RESPONSE : setup->measure;
    return lw_part_find(formulas, "all", LW_ALL_CLASSES, metric, LW_METHOD_EXACT);
}

void lw_setup_add_exact(const LwSetup *setup, LwPart *part, const double *probabilities, guint count)
{
    for (guint i = 0; i < count; i++) {
        g_autoptr(LwPart) formulas = apply_formulas(setup, probabilities[i]);
        const LwRow *exact = find_exact(formulas, setup);
        if (!exact)
            return;
        LwRow row = *exact;
        row.metric = setup->measure;
        lw_part_add(part, &row);
    }
}

/* For a lone fault on a lone segment. Otherwise the batches count them. */
static double count_frames_each(const LwSetup *setup, const LwPart *formulas)
{
    const LwSegment *segment = setup->network->segments;
    if (setup->n_faults > 1 || setup->measure == LW_METRIC_LOSS)
        return NAN;
    if (setup->faults[0].fault->kind != LW_FAULT_TOKEN_LOSS)
        return 1;
    const LwRow *rotation =
        lw_part_find(formulas, segment->id, LW_ALL_CLASSES, LW_METRIC_ROTATION, LW_METHOD_EXACT);
    return rotation
               ? lw_network_get_demand(setup->network, 0, NULL).frames * rotation->value / segment->n_stations
               : NAN;
}

LwFaultFree lw_fault_free_new(const LwSetup *setup)
{
    LwFaultFree self = {.known = unknown};
    if (setup->network->n_segments > 1 || !lw_node_is(setup->variant->study, "fault-free", "auto"))
        return self;
    g_autoptr(LwPart) formulas = apply_formulas(setup, 0);
    const LwRow *exact = find_exact(formulas, setup);
    if (exact && isfinite(exact->value))
        self.known = (LwKnown){LW_METHOD_EXACT,
                               exact->value,
                               exact->value,
                               exact->value,
                               0,
                               count_frames_each(setup, formulas),
                               NAN,
                               NAN};
    return self;
}

void lw_fault_free_clear(LwFaultFree *self)
{
    g_clear_pointer(&self->splitting, lw_splitting_free);
}

/* The half-width that the level may have. */
static double get_width(const LwSetup *setup, const LwOutlook *own, const LwOutlook *lowest)
{
    return LEVEL_WIDTH * setup->precision * fmin(own->value, LW_SLACK * lowest->value);
}

/* How far the batches' interval of the level reaches above it. */
static double get_plain_width(const LwEstimator *estimator)
{
    const LwStratumView *view = &estimator->fault_free;
    double low, high;
    lw_estimator_get_interval(estimator, view, view->moments, &low, &high);
    return high - lw_moments_get_ratio(view->moments);
}

static gboolean needs_splitting(const LwEstimator *estimator, double width)
{
    const LwSetup *setup = estimator->setup;
    const LwStratumView *view = &estimator->fault_free;
    return setup->counts && !setup->regular && isnan(estimator->known.value) &&
           !lw_node_is(setup->variant->study, "fault-free", "plain") && estimator->level < RARE &&
           view->moments->m < LW_FEW_LUMPS * view->lump && get_plain_width(estimator) > width;
}

/* The frames of the most batches, unless the run can reach its precision without more splitting. */
static double get_allowance(const LwEstimator *estimator, const LwOutlook *own)
{
    const LwSetup *setup = estimator->setup;
    const LwKnown *known = &estimator->known;
    double width =
        known->method == LW_METHOD_SPLITTING
            ? known->high - known->value
            : get_plain_width(estimator) * estimator->fault_free.moments->count / setup->max_batches;
    double frames = setup->max_batches * estimator->frames;
    return width < LEVEL_WIDTH * setup->precision * own->value ? MIN(frames, SPARE_FRAMES) : frames;
}

static LwSplitting *start_splitting(const LwSetup *setup, double width)
{
    /* The other units of the series derive theirs from small numbers. */
    LwSplittingOptions options = {setup->measure == LW_METRIC_LOSS ? LW_RARE_LOSS : LW_RARE_MISS,
                                  setup->deadline,
                                  setup->on_response,
                                  setup->seed,
                                  lw_random_derive(setup->series, G_MAXUINT64),
                                  FLOOR_WIDTH * width};
    return lw_splitting_new(setup->fault_free, &options);
}

static void take_result(LwFaultFree *self, const LwMoments *batches)
{
    LwSplittingResult result = lw_splitting_get_result(self->splitting);
    self->frames = result.frames;
    self->known = unknown;
    self->refusal = NULL;
    if (result.verdict != LW_SPLITTING_TRUSTED)
        self->refusal = result.reason;
    else if (batches->m > 0 && result.high * batches->t < IMPLAUSIBLE)
        self->refusal = _("The batches have seen what it finds too rare to be seen.");
    else
        self->known = (LwKnown){LW_METHOD_SPLITTING,
                                result.value,
                                result.low,
                                result.high,
                                result.variance,
                                NAN,
                                result.bound ? result.high : result.cluster * result.value,
                                result.frames - result.pilot_frames};
}

guint lw_fault_free_plan(LwFaultFree *self, const LwEstimator *estimator, const LwOutlook *own,
                         const LwOutlook *lowest)
{
    const LwSetup *setup = estimator->setup;
    double width = get_width(setup, own, lowest);
    if (!self->splitting && needs_splitting(estimator, width))
        self->splitting = start_splitting(setup, width);
    if (!self->splitting)
        return 0;
    double level = lw_splitting_get_result(self->splitting).value;
    LwSplittingTarget target = {setup->confidence,
                                fmin(fmax(width / level, LEVEL_WIDTH * setup->precision), LOOSEST_PRECISION),
                                get_allowance(estimator, own)};
    guint n_tasks = lw_splitting_plan(self->splitting, &target);
    take_result(self, estimator->fault_free.moments);
    return n_tasks;
}
