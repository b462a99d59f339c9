#include "study/injection/fading.h"

#include <math.h>

/* The effect that is left in the last fifth is taken to go on fading at no slower a rate than this a fifth.
 */
#define SLOWEST_FADE 0.8
/* The correlation of successive fault-free batches from which a pilot finds a period too short. */
#define PILOT_MEMORY 0.35
/* A pilot accepts a period if no more than this share of the effect is in its last two fifths. */
#define PILOT_SHARE 0.05
/* It accepts any overrun that moves the estimate by less than this part of the precision sought. */
#define PILOT_OVERRUN 0.1

typedef struct {
    double mean, error;
} Excess;

/* What some batches have above the fault-free level. */
static Excess get_excess(const LwMoments *moments, double level, double level_error)
{
    double own = lw_moments_get_variance(moments, level) / moments->count;
    return (Excess){lw_moments_get_excess(moments, level),
                    sqrt(own + pow(level_error * moments->t / moments->count, 2))};
}

/* Goes on with the decay of the last fifths. */
static LwBias extrapolate_tail(const LwEstimator *self, guint fault)
{
    const LwMoments *fifths = self->evidence->faults[fault].fifths[LW_BY_MEASURE];
    Excess last = get_excess(&fifths[LW_FIFTHS - 1], self->level, self->level_error);
    double middle = lw_moments_get_excess(&fifths[LW_FIFTHS - 3], self->level);
    double margin = LW_SIGNIFICANT * last.error * sqrt(self->faults[fault].inflation);
    if (!(last.mean > margin))
        return (LwBias){0};
    double rate = middle > last.mean ? MIN(sqrt(last.mean / middle), SLOWEST_FADE) : SLOWEST_FADE;
    return (LwBias){last.mean * rate / (1 - rate), (last.mean - margin) * rate / (1 - rate)};
}

/* The overruns measure the tail however slowly it fades, and their noise counts against them. The fifths show
 * an effect that the backlog does not, as where a busy segment hides a quiet one's. */
void lw_estimator_weigh_tail(LwEstimator *self, guint fault)
{
    LwStratumView *view = &self->faults[fault];
    const LwMoments *overruns = &self->evidence->faults[fault].overruns;
    Excess overrun = get_excess(overruns, self->level, self->level_error);
    double quantile = lw_student_quantile(self->setup->confidence, overruns->count - 1);
    LwBias guess = extrapolate_tail(self, fault);
    view->tail = (LwBias){fmax(guess.allowed, overrun.mean + quantile * overrun.error),
                          fmax(guess.sure, overrun.mean - LW_SIGNIFICANT * overrun.error)};
    view->overrun = fmax(overrun.mean, 0);
    double within = lw_moments_get_excess(view->moments, self->level);
    view->cut_off = self->setup->faults[fault].recoveries.cut_off * fmax(within + overrun.mean, 0);
}

static gboolean have_faded(const LwMoments *fifths, double level, double level_error)
{
    double total = 0, late = 0, margin = 0;
    for (guint i = 0; i < LW_FIFTHS; i++) {
        Excess excess = get_excess(&fifths[i], level, level_error);
        total += excess.mean;
        late += i >= LW_FIFTHS - 2 ? excess.mean : 0;
        margin += i >= LW_FIFTHS - 2 ? LW_SIGNIFICANT * excess.error : 0;
    }
    return !(late > MAX(margin, PILOT_SHARE * total));
}

static gboolean overruns_matter(const LwEstimator *self, const LwOutlook *outlook, guint fault)
{
    const LwStratumView *view = &self->faults[fault];
    return view->tail.sure > PILOT_SHARE * lw_moments_get_excess(view->moments, self->level) &&
           outlook->weights.faults[fault] * view->tail.sure / outlook->frames >
               PILOT_OVERRUN * self->setup->precision * outlook->value;
}

static gboolean has_faded(const LwEstimator *self, const LwOutlook *outlook, guint fault)
{
    const LwFaultEvidence *own = &self->evidence->faults[fault];
    const LwMoments *delay = &self->evidence->fault_free.delay;
    /* A period that is over before a few frames have passed cannot show anything. */
    return delay->t * (double)own->period / lw_evidence_get_rate(self->evidence, fault) >=
               LW_FIFTHS * delay->count &&
           !overruns_matter(self, outlook, fault) &&
           have_faded(own->fifths[LW_BY_MEASURE], self->level, self->level_error) &&
           have_faded(own->fifths[LW_BY_DELAY], lw_moments_get_ratio(delay), lw_moments_get_error(delay));
}

LwFaultSet lw_estimator_list_unfaded(const LwEstimator *self, const LwOutlook *outlook)
{
    /* The fault-free batches have the first fault's period. */
    LwFaultSet unfaded = !(lw_pairs_get_correlation(&self->evidence->fault_free.delays) < PILOT_MEMORY);
    for (guint i = 0; i < self->setup->n_faults; i++)
        unfaded |= (LwFaultSet)!has_faded(self, outlook, i) << i;
    return unfaded;
}
