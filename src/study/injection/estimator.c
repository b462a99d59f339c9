#include "study/injection/estimator.h"

#include "study/injection/fading.h"
#include "study/injection/laws.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* A shortfall of the estimate is material above the precision sought, and never below this. */
#define MATERIAL 0.05
/* The correlation of successive fault-free batches from which their period is too short for a result. */
#define MOST_MEMORY 0.8

/* NAN if nothing has been seen. */
static double get_observed_lump(const LwSetup *setup, const LwMoments *moments)
{
    return moments->m > 0 ? fmax(lw_moments_get_lump(moments), setup->counts) : NAN;
}

/* Lumps have a long tail, so a few of them look too small. Until many are `seen`, they are taken to be partly
 * like `larger` ones. */
static double blend_lumps(double lump, double seen, double larger)
{
    return lump + fmax(larger - lump, 0) / (1 + pow(seen / LW_FEW_LUMPS, 2));
}

/* Misses and losses may come like the `other` strata's; with none at all, one lump may be a whole batch.
 * Phases that clash do so throughout a batch, which makes another kind of lump. */
static double guess_lump(const LwSetup *setup, const LwMoments *own, double other)
{
    double frames = own->t / own->count, lump = get_observed_lump(setup, own);
    double larger = setup->counts ? fmax(lump, other) : lump;
    if (setup->clash.measure > 0)
        larger = fmax(larger, setup->clash.measure / setup->clash.frames * frames);
    if (isnan(lump))
        return !isnan(larger) ? larger : setup->counts ? MAX(frames, 1) : 0;
    return lump > 0 ? blend_lumps(lump, own->m / lump, larger) : 0;
}

/* The lump that the upper end allows for. Sums of delays are skewed even where no batch is without any, so
 * there it is at least one more batch like the worst. */
static double get_next_lump(const LwSetup *setup, const LwMoments *moments, double lump)
{
    return setup->counts ? lump : fmax(lump, moments->most - moments->m / moments->count);
}

static LwUnseen find_unseen(const LwSetup *setup, guint fault, double frames)
{
    return setup->regular ? (LwUnseen){0} : lw_setup_find_unseen(setup, setup->inputs, fault, frames);
}

static LwStratumView view_stratum(const LwSetup *setup, const LwStratum *stratum, guint fault,
                                  double other_lump)
{
    return (LwStratumView){&stratum->moments, lw_stratum_get_inflation(stratum),
                           guess_lump(setup, &stratum->moments, other_lump),
                           .unseen = find_unseen(setup, fault, stratum->moments.t)};
}

static void view_fault_free(LwEstimator *self)
{
    const LwSetup *setup = self->setup;
    const LwMoments *own = &self->evidence->fault_free.stratum.moments;
    double other = NAN;
    for (guint i = 0; i < setup->n_faults; i++)
        other = fmax(other, get_observed_lump(setup, &self->evidence->faults[i].stratum.moments));
    self->fault_free = view_stratum(setup, &self->evidence->fault_free.stratum, 0, other);
    self->frames = isnan(self->known.frames_each)
                       ? own->t / own->count
                       : self->known.frames_each * (double)self->evidence->faults[0].period;
    /* Where only the phases vary there is no other kind of lump, so one more than the trials had will do. */
    if (!(own->m > 0) && setup->regular && setup->clash.frames > 0)
        self->fault_free.lump = (setup->clash.measure + setup->counts) / setup->clash.frames * self->frames;
    self->level = isnan(self->known.value) ? lw_moments_get_ratio(own) : self->known.value;
    self->level_error = isnan(self->known.value)
                            ? hypot(lw_moments_get_error(own) * sqrt(self->fault_free.inflation),
                                    self->fault_free.lump / own->t)
                            : sqrt(self->known.variance);
}

LwEstimator lw_estimator_new(const LwSetup *setup, const LwBatchEvidence *evidence, LwKnown known,
                             double effort)
{
    LwEstimator self = {.setup = setup, .evidence = evidence, .known = known, .effort = effort};
    view_fault_free(&self);
    self.remembers = lw_pairs_get_correlation(&evidence->fault_free.delays) > MOST_MEMORY;
    guint groups = evidence->fault_free.stratum.groups.count;
    for (guint i = 0; i < setup->n_faults; i++) {
        const LwFaultEvidence *fault = &evidence->faults[i];
        self.faults[i] =
            view_stratum(setup, &fault->stratum, i, get_observed_lump(setup, self.fault_free.moments));
        lw_estimator_weigh_tail(&self, i);
        groups = MIN(groups, fault->stratum.groups.count);
        /* A run that is short beside its memory understates the correlation, so the laws are asked too. */
        double seconds =
            self.frames * (double)fault->period / lw_evidence_get_rate(evidence, i) / setup->frame_rate;
        self.remembers |= (LwFaultSet)(self.faults[i].unseen.relaxation > seconds) << i;
    }
    self.widening = lw_student_widening(setup->confidence, groups - 1.0);
    self.unsettled = lw_evidence_is_unsettled(evidence);
    return self;
}

double lw_estimator_get_quantile(const LwEstimator *self)
{
    return self->widening * gsl_cdf_ugaussian_Qinv((1 - self->setup->confidence) / 2);
}

/* It is for the sums of the overlaps, which lw_overlap_draw() has scaled to one affected batch. */
static double get_overlap_weight(const LwEstimator *self, const LwOutlook *outlook, guint kind)
{
    double batches = 0;
    for (guint i = 0; i < self->setup->n_faults; i++)
        batches += outlook->weights.faults[i];
    return batches * pow(outlook->probability, kind + 1) /
           MAX(self->evidence->overlaps[kind].moments.count, 1);
}

static void find_value(LwOutlook *outlook, const LwEstimator *self)
{
    double frames = outlook->weights.fault_free * self->frames,
           measure = frames > 0 ? frames * self->level : 0;
    for (guint i = 0; i < self->setup->n_faults; i++) {
        const LwMoments *moments = self->faults[i].moments;
        measure += outlook->weights.faults[i] * moments->m / moments->count;
        frames += outlook->weights.faults[i] * moments->t / moments->count;
    }
    for (guint kind = 0; kind < LW_N_OVERLAPS; kind++) {
        measure += get_overlap_weight(self, outlook, kind) * self->evidence->overlaps[kind].moments.m;
        frames += get_overlap_weight(self, outlook, kind) * self->evidence->overlaps[kind].moments.t;
    }
    /* The overlaps have either sign, so their noise can take it out of its range. */
    outlook->value = frames > 0 ? CLAMP(measure / frames, 0, self->setup->counts ? 1 : INFINITY) : NAN;
    outlook->frames = frames;
}

/* Before any is seen, an overlap may make a whole batch late or lost. For the delay it may add as much as the
 * worst batch has, with the recoveries end to end. */
static double guess_overlap_lump(const LwEstimator *self, const LwOutlook *outlook, guint kind)
{
    const LwSetup *setup = self->setup;
    double sum = 0;
    for (guint i = 0; i < setup->n_faults; i++) {
        const LwMoments *moments = self->faults[i].moments;
        double frames = moments->t / moments->count, followers = 0;
        for (guint j = 0; j < setup->n_faults; j++)
            followers +=
                outlook->probability * setup->faults[j].ratio * lw_evidence_get_reach(self->evidence, i, j);
        double lump =
            setup->counts ? MAX(frames, 1) : pow(kind + 2, 2) * fmax(moments->most - self->level * frames, 0);
        sum += outlook->weights.faults[i] * pow(followers, kind + 1) * lump;
    }
    return sum / MAX(self->evidence->overlaps[kind].moments.count, 1);
}

static LwAddend weigh_overlaps(const LwEstimator *self, const LwOutlook *outlook, guint kind)
{
    const LwOverlapEvidence *evidence = &self->evidence->overlaps[kind];
    const LwMoments *moments = &evidence->moments;
    double weight = get_overlap_weight(self, outlook, kind), lump = guess_overlap_lump(self, outlook, kind);
    if (evidence->sizes > 0)
        lump =
            blend_lumps(weight * moments->mm / evidence->sizes, pow(evidence->sizes, 2) / moments->mm, lump);
    double squares =
        moments->count > 1 ? lw_moments_get_variance(moments, outlook->value) * moments->count : 0;
    /* The lump that has not been seen may have either sign. */
    return (LwAddend){weight * (moments->m - self->level * moments->t) / outlook->frames,
                      hypot(weight * sqrt(squares), lump) / outlook->frames, lump / outlook->frames};
}

/* Each further fault is taken to change the estimate by the factor that the third has over the second. Their
 * sum is at most twice that factor while it is below a half; and if it is not surely above 1, noise made it.
 */
static LwBias weigh_crowds(const LwAddend *pairs, const LwAddend *triples)
{
    double third = fabs(triples->value), sure = third - LW_SIGNIFICANT * triples->error;
    double least = sure > 0 ? sure / (fabs(pairs->value) + LW_SIGNIFICANT * pairs->error) : 0;
    return (LwBias){third * fmax(fmin(2 * third / fabs(pairs->value), 1), least),
                    fmax(sure, 0) * fmax(fmin(2 * least, 1), least)};
}

double lw_estimator_get_fault_free_variance(const LwEstimator *self, const LwOutlook *outlook)
{
    if (!isnan(self->known.frames_each))
        return 0;
    double factors[LW_MOST_FAULTS];
    for (guint i = 0; i < self->setup->n_faults; i++)
        factors[i] = outlook->probability * self->setup->faults[i].ratio *
                     lw_moments_get_excess(self->faults[i].moments, outlook->value);
    return isnan(self->known.value)
               ? lw_evidence_get_variance(self->evidence, 1, -outlook->value, factors)
               : lw_evidence_get_variance(self->evidence, 0, self->level - outlook->value, factors);
}

/* Of the weighted mean of M - F T over the strata. */
typedef struct {
    double variance, lump;
} Scatter;

/* Adds a stratum whose batches have the variance `each`, and returns its pull. That counts one more lump and
 * what is unseen, as the interval does, so that steering lowers the bound of a stratum without misses. */
static double add_stratum(Scatter *sum, LwOutlook *outlook, const LwSetup *setup, const LwStratumView *view,
                          double weight, double each)
{
    const LwMoments *moments = view->moments;
    double larger = view->lump - get_observed_lump(setup, moments);
    each += larger > 0 ? larger * moments->m / moments->count : 0;
    sum->variance += weight * weight * each * view->inflation / moments->count;
    sum->lump = MAX(sum->lump, weight * get_next_lump(setup, moments, view->lump) / moments->count);
    lw_unseen_add(&outlook->unseen, &view->unseen, weight * moments->t / moments->count / outlook->frames);
    double hidden = view->lump + lw_setup_get_allowance(setup, &view->unseen) * moments->t;
    return weight * sqrt(each + hidden * hidden / moments->count);
}

static Scatter add_strata(LwOutlook *outlook, const LwEstimator *self)
{
    Scatter sum = {0};
    for (guint i = 0; i < self->setup->n_faults; i++)
        outlook->pulls[i] =
            add_stratum(&sum, outlook, self->setup, &self->faults[i], outlook->weights.faults[i],
                        lw_moments_get_variance(self->faults[i].moments, outlook->value));
    double weight = outlook->weights.fault_free, each = lw_estimator_get_fault_free_variance(self, outlook);
    if (isnan(self->known.value)) {
        outlook->fault_free_pull = add_stratum(&sum, outlook, self->setup, &self->fault_free, weight, each);
    } else {
        /* The batches still tell how many frames and opportunities there are. */
        outlook->fault_free_pull = weight * sqrt(each);
        sum.variance += weight * weight * each * self->fault_free.inflation / self->fault_free.moments->count;
    }
    return sum;
}

static void find_interval(LwOutlook *outlook, const LwEstimator *self)
{
    Scatter scatter = add_strata(outlook, self);
    double error = sqrt(scatter.variance) / outlook->frames, lump = scatter.lump / outlook->frames;
    double share = outlook->weights.fault_free * self->frames / outlook->frames;
    double below = share * fmax(self->known.value - self->known.low, 0);
    double above = share * fmax(self->known.high - self->known.value, 0);
    outlook->single_width = hypot(lw_estimator_get_quantile(self) * error + lump, above);
    for (guint kind = 0; kind < LW_N_OVERLAPS; kind++) {
        outlook->overlaps[kind] = weigh_overlaps(self, outlook, kind);
        error = hypot(error, outlook->overlaps[kind].error);
        lump = MAX(lump, outlook->overlaps[kind].lump);
    }
    double value = outlook->value;
    lw_lumpy_get_interval(value, self->widening * error, lump, self->setup->confidence, &outlook->low,
                          &outlook->high);
    /* Splitting is independent of the batches, so each side's distances add as errors do. */
    outlook->low = MAX(value - hypot(value - outlook->low, below), 0);
    outlook->high = value + hypot(outlook->high - value, above);
    outlook->lacks_inputs =
        !lw_setup_allow_for_unseen(self->setup, &outlook->unseen, value, &outlook->low, &outlook->high);
}

/* What the periods and the recoveries leave out raises the value, so it goes on the upper end. The value
 * takes the part that was measured, but the lower end does not rely on that. */
static void allow_for_bias(LwOutlook *outlook, const LwEstimator *self)
{
    guint n_faults = self->setup->n_faults;
    double sought = self->setup->precision, material = MAX(sought, MATERIAL) * outlook->value, cut_off = 0;
    LwBias tail = {0};
    double overrun = 0;
    LwFaultSet lasting = 0;
    for (guint i = 0; i < n_faults; i++) {
        double scale = outlook->weights.faults[i] / outlook->frames;
        tail.allowed += scale * self->faults[i].tail.allowed;
        tail.sure += scale * self->faults[i].tail.sure;
        overrun += scale * self->faults[i].overrun;
        cut_off += scale * self->faults[i].cut_off;
        lasting |= (LwFaultSet)(scale * self->faults[i].tail.sure > material / n_faults) << i;
    }
    outlook->beyond = weigh_crowds(&outlook->overlaps[LW_PAIRS], &outlook->overlaps[LW_TRIPLES]);
    outlook->unfaded = self->remembers | (tail.sure > material ? lasting : 0);
    outlook->undecided = !outlook->unfaded && tail.allowed - tail.sure > material;
    outlook->crowded = outlook->beyond.sure > material;
    outlook->cut_short = cut_off > material;
    double bias = tail.allowed + cut_off + outlook->beyond.allowed,
           sure = tail.sure + cut_off + outlook->beyond.sure;
    /* More batches cannot lower a large bias, but they must show whether it is material. */
    double open = bias <= sought * outlook->value ? bias : sure > material ? 0 : bias - sure;
    double width = outlook->high - outlook->low + open;
    outlook->precision = width == 0 ? 0 : width / (2 * outlook->value);
    outlook->low = MAX(outlook->low - outlook->beyond.allowed, 0);
    outlook->high = self->setup->counts ? MIN(1, outlook->high + bias) : outlook->high + bias;
    outlook->value += fmin(overrun, outlook->high - outlook->value);
}

LwOutlook lw_estimator_estimate(const LwEstimator *self, double probability)
{
    LwOutlook outlook = {.probability = probability, .precision = INFINITY};
    outlook.exists = lw_evidence_weigh(self->evidence, self->setup, probability, &outlook.weights);
    if (outlook.exists) {
        find_value(&outlook, self);
        find_interval(&outlook, self);
        allow_for_bias(&outlook, self);
    }
    return outlook;
}

gboolean lw_estimator_is_hopeless(const LwEstimator *self, const LwOutlook *outlook)
{
    const LwSetup *setup = self->setup;
    if (!outlook->lacks_inputs)
        return FALSE;
    double known =
        isnan(self->known.value) ? 0 : outlook->weights.fault_free * self->frames / outlook->frames;
    LwUnseen each = find_unseen(setup, 0, setup->max_batches * outlook->frames), sum = {0};
    lw_unseen_add(&sum, &each, 1 - known);
    return !lw_setup_may_do_without(setup, &sum, outlook->high);
}

gboolean lw_estimator_get_interval(const LwEstimator *self, const LwStratumView *stratum,
                                   const LwMoments *moments, double *low, double *high)
{
    double value = lw_moments_get_ratio(moments);
    double error = self->widening * lw_moments_get_error(moments) * sqrt(stratum->inflation);
    double lump = moments->m > 0 ? get_observed_lump(self->setup, moments) : stratum->lump;
    lump = get_next_lump(self->setup, moments, lump);
    lw_lumpy_get_interval(value, error, lump / moments->t, self->setup->confidence, low, high);
    return lw_setup_allow_for_unseen(self->setup, &stratum->unseen, value, low, high);
}
