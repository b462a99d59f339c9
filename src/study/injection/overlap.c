#include "study/injection/overlap.h"

#include "stats/random.h"

#include <math.h>

/* This share of the draws takes each fault as often as the others, since a rare one may do the most harm. */
#define EVEN_SHARE 0.5
/* The last strike is followed for a period, and on until the backlog is gone, for at most so many. */
#define MOST_PERIODS 5

/* Draws a fault that really comes in proportion to `rates`, and multiplies `weight` by its rate over its
 * chance. */
static guint draw_fault(const double *rates, guint count, LwRandom *random, double *weight)
{
    double total = 0, u = lw_random_uniform(random);
    for (guint i = 0; i < count; i++)
        total += rates[i];
    for (guint i = 0;; i++) {
        double chance = EVEN_SHARE / count + (1 - EVEN_SHARE) * rates[i] / total;
        if ((u -= chance) < 0 || i + 1 >= count) {
            *weight *= rates[i] / chance;
            return i;
        }
    }
}

static guint draw_first(LwOverlap *self, const LwSetup *setup, const LwBatchEvidence *evidence,
                        LwRandom *random)
{
    double rates[LW_MOST_FAULTS] = {0}, total = 0;
    for (guint i = 0; i < setup->n_faults; i++)
        total += rates[i] = setup->faults[i].ratio * lw_evidence_get_rate(evidence, i);
    self->weight = 1 / total;
    return draw_fault(rates, setup->n_faults, random, &self->weight);
}

static void draw_next(LwOverlap *self, LwStrike *strike, const LwSetup *setup,
                      const LwBatchEvidence *evidence, LwRandom *random)
{
    double reaches[LW_MOST_FAULTS] = {0}, rates[LW_MOST_FAULTS] = {0};
    for (guint i = 0; i < setup->n_faults; i++) {
        reaches[i] = MAX(round(lw_evidence_get_reach(evidence, self->longest, i)), 1);
        rates[i] = setup->faults[i].ratio * reaches[i];
    }
    strike->fault = draw_fault(rates, setup->n_faults, random, &self->weight);
    /* Close faults interact most, so short gaps are drawn more often than they occur. */
    double root = lw_random_uniform(random);
    self->weight *= 2 * root;
    strike->gap = 1 + (gint64)(reaches[strike->fault] * root * root);
}

LwOverlap lw_overlap_draw(guint kind, const LwSetup *setup, const LwBatchEvidence *evidence, LwRandom *random)
{
    LwOverlap self = {.n_strikes = kind + 2};
    self.strikes[0].fault = self.longest = draw_first(&self, setup, evidence, random);
    self.strikes[0].gap = 1;
    for (guint i = 0; i < self.n_strikes; i++) {
        LwStrike *strike = &self.strikes[i];
        if (i > 0)
            draw_next(&self, strike, setup, evidence, random);
        if (lw_evidence_get_length(evidence, strike->fault) > lw_evidence_get_length(evidence, self.longest))
            self.longest = strike->fault;
        const LwRecoveries *recoveries = &setup->faults[strike->fault].recoveries;
        strike->recovery = lw_recoveries_draw(recoveries, random);
        /* Together they must not hold up more frames than can be simulated. */
        strike->recovery.time = MIN(strike->recovery.time, recoveries->longest / self.n_strikes);
        self.weight *= strike->recovery.weight;
    }
    self.period = evidence->faults[self.longest].period;
    self.subset = (1U << self.n_strikes) - 1;
    return self;
}

static guint count_spared(const LwOverlap *self)
{
    return self->n_strikes - (guint)__builtin_popcount(self->subset);
}

/* The run with all strikes goes first, and in steps, as it decides how long all are. */
static gint64 get_step(const LwOverlap *self)
{
    return count_spared(self) > 0 ? self->followed : (self->period + LW_FIFTHS - 1) / LW_FIFTHS;
}

void lw_overlap_begin_stretch(const LwOverlap *self, LwWalker *walker)
{
    if (self->next == self->n_strikes) {
        lw_walker_begin(walker, self->longest, get_step(self));
        return;
    }
    const LwStrike *strike = &self->strikes[self->next];
    if (self->subset >> self->next & 1)
        lw_walker_inject(walker, strike->fault, strike->gap, strike->recovery);
    lw_walker_begin(walker, strike->fault, strike->gap);
}

static gboolean has_followed(LwOverlap *self, const LwWalker *walker, double usual_backlog)
{
    if (count_spared(self) > 0)
        return TRUE;
    self->followed += get_step(self);
    self->drained |= lw_sim_count_held(walker->sim) <= usual_backlog;
    return self->followed >=
           self->period * (self->drained || lw_walker_has_overflowed(walker) ? 1 : MOST_PERIODS);
}

gboolean lw_overlap_take_stretch(LwOverlap *self, LwWalker *walker, const LwSimState *saved,
                                 LwFrameYield yield, double usual_backlog, LwBatchEvidence *found)
{
    lw_frame_yield_add(&self->sum, lw_frame_yield_scale(yield, count_spared(self) % 2 ? -1 : 1));
    self->frames += yield.frames;
    if (self->next < self->n_strikes) {
        self->next++;
        return FALSE;
    }
    if (!has_followed(self, walker, usual_backlog))
        return FALSE;
    if (self->subset > 0) {
        self->subset--;
        self->next = 0;
        lw_sim_restore(walker->sim, saved, TRUE);
        return FALSE;
    }
    LwOverlapEvidence *evidence = &found->overlaps[self->n_strikes - 2];
    LwFrameYield result = lw_frame_yield_scale(self->sum, self->weight);
    lw_moments_add(&evidence->moments, result.measure, result.frames);
    evidence->sizes += fabs(result.measure);
    evidence->frames += self->frames;
    self->n_strikes = 0;
    return TRUE;
}
