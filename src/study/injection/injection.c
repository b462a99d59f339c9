/* The injection run: choosing the periods, taking turns with splitting, and stopping. */
#include "study/injection/injection.h"

#include "stats/random.h"
#include "stats/stopping.h"
#include "study/collapse.h"
#include "study/contradictions.h"
#include "study/injection/class.h"
#include "study/injection/fading.h"
#include "study/injection/fault-free.h"
#include "study/injection/findings.h"
#include "study/injection/laws.h"
#include "study/injection/steering.h"

#include <math.h>

/* Of each stratum. */
#define FIRST_BATCHES 100
#define PILOT_BATCHES 500
#define FIRST_PERIOD 50
#define LONGEST_PERIOD 1e7
/* The share of the time that the affected periods take: at most at the start, and at most in the end. */
#define FIRST_WEIGHT 0.1
#define MOST_WEIGHT 0.9
/* A run that cannot come right is given up on after this many batches. */
#define HOPELESS_BATCHES 4000
/* Each batch pays for a settling, so that is not lengthened beyond this many frames. */
#define LONGEST_SETTLING 3e4

typedef enum { BETWEEN_ROUNDS, SAMPLING, SPLITTING } Activity;

typedef struct {
    LwWorkUnit unit;
    LwSetup setup;
    gboolean pilot;
    GArray *probabilities;
    LwPart *exact;
    gboolean unstable;
    LwProbe *probe;
    LwFaultFree fault_free;

    LwSampling *sampling;
    Activity activity;
    LwEstimator estimator;
    LwOutlook outlook; /* at the faults' own probability */
    GArray *checks;
    double spent_batches, spent_frames; /* with periods that were given up */
    gboolean precise;
} Injection;

static const LwBatchEvidence *get_evidence(const Injection *self)
{
    return lw_sampling_get_evidence(self->sampling);
}

static double count_batches(const Injection *self)
{
    return lw_evidence_count_batches(get_evidence(self));
}

static double count_pilot_batches(const Injection *self)
{
    return PILOT_BATCHES * (self->setup.n_faults + 1.0);
}

static void start_afresh(Injection *self, const gint64 *periods, double settling_time)
{
    self->spent_batches += self->sampling ? count_batches(self) : 0;
    self->spent_frames += self->sampling ? get_evidence(self)->frames : 0;
    lw_sampling_free(self->sampling);
    self->sampling =
        lw_sampling_new(&self->setup, lw_random_derive(self->unit.series, 0), periods, settling_time);
    g_array_set_size(self->checks, 0);
}

static void start(Injection *self)
{
    const LwSetup *setup = &self->setup;
    gint64 periods[LW_MOST_FAULTS];
    for (guint i = 0; i < setup->n_faults; i++) {
        double longest = FIRST_WEIGHT / setup->n_faults / setup->faults[i].fault->probability;
        periods[i] =
            setup->affected ? setup->affected : (gint64)CLAMP(round(longest), LW_FIFTHS, FIRST_PERIOD);
    }
    if (!self->pilot)
        self->probe = lw_probe_new_ahead(setup->network, setup->seed, lw_random_derive(setup->series, 0));
    lw_setup_try_clashes(&self->setup);
    start_afresh(self, periods, lw_plan_get_settling_time(setup->plan));
}

/* Doubles those periods that are too short and can grow. Returns whether there is one. */
static gboolean lengthen_periods(const Injection *self, gint64 *periods)
{
    const LwSetup *setup = &self->setup;
    double weight = 0;
    for (guint i = 0; i < setup->n_faults; i++) {
        periods[i] = get_evidence(self)->faults[i].period;
        weight += (double)periods[i] * setup->faults[i].fault->probability;
    }
    if (setup->affected || get_evidence(self)->overflowed || !self->outlook.exists)
        return FALSE;
    LwFaultSet unfaded = self->outlook.unfaded;
    if (count_batches(self) <= count_pilot_batches(self))
        unfaded |= lw_estimator_list_unfaded(&self->estimator, &self->outlook);
    gboolean any = FALSE;
    for (guint i = 0; i < setup->n_faults; i++) {
        double more = (double)periods[i] * setup->faults[i].fault->probability;
        if (unfaded >> i & 1 && weight + more < MOST_WEIGHT && 2 * (double)periods[i] <= LONGEST_PERIOD) {
            periods[i] *= 2;
            weight += more;
            any = TRUE;
        }
    }
    return any;
}

/* Starts afresh if the periods or the settling have proved too short. */
static void revise(Injection *self)
{
    gint64 periods[LW_MOST_FAULTS];
    double settling_time = get_evidence(self)->settling_time;
    gboolean unsettled = self->estimator.unsettled && !get_evidence(self)->overflowed &&
                         settling_time * self->setup.frame_rate < LONGEST_SETTLING;
    if (!lengthen_periods(self, periods) && !unsettled)
        return;
    LwPart *known = lw_part_new(self->unit.series);
    lw_findings_add_rows(known, &self->estimator, self->probabilities, LW_RUN_UNDER_WAY);
    lw_unit_keep_estimates(&self->unit, known);
    start_afresh(self, periods, settling_time * (unsettled ? 2 : 1));
}

static gboolean is_at_limit(const Injection *self)
{
    return count_batches(self) + get_evidence(self)->n_replications > self->setup.max_batches;
}

/* Whether the first batches must show that the periods or the settling are long enough. */
static gboolean is_on_trial(const Injection *self)
{
    return (!self->setup.affected || get_evidence(self)->settling_time > 0) &&
           count_batches(self) < count_pilot_batches(self) && !is_at_limit(self);
}

static void prepare(Injection *self)
{
    if (self->exact)
        return;
    self->exact = lw_part_new(self->unit.series);
    self->probabilities = lw_study_list_points(self->setup.variant->study, NULL);
    self->unstable =
        lw_setup_lacks_mean(&self->setup) || lw_setup_is_overloaded(&self->setup, self->setup.probability);
    self->fault_free = lw_fault_free_new(&self->setup);
    if (!self->pilot)
        lw_setup_add_exact(&self->setup, self->exact, (const double *)self->probabilities->data,
                           self->probabilities->len);
}

static void review(Injection *self)
{
    double effort = self->spent_frames + get_evidence(self)->frames + self->fault_free.frames;
    self->estimator = lw_estimator_new(&self->setup, get_evidence(self), self->fault_free.known, effort);
    self->outlook = lw_estimator_estimate(&self->estimator, self->setup.probability);
    LwCheck check = {count_batches(self), self->outlook.precision};
    g_array_append_val(self->checks, check);
    self->unit.count = (guint64)(self->spent_batches + check.length +
                                 self->fault_free.frames / MAX(self->estimator.frames, 1));
}

/* Whether no more work of any kind would make the result sound, or is wanted. */
static gboolean is_futile(const Injection *self)
{
    return !self->outlook.exists || get_evidence(self)->overflowed ||
           (!is_on_trial(self) &&
            (self->pilot || self->estimator.unsettled || lw_probe_has_doubts(self->probe))) ||
           (count_batches(self) >= HOPELESS_BATCHES && self->estimator.remembers);
}

static gboolean has_enough_batches(Injection *self)
{
    self->precise = !is_on_trial(self) && !self->outlook.lacks_inputs && !self->outlook.undecided &&
                    lw_checks_confirm(self->checks, self->setup.precision, is_at_limit(self));
    return self->precise || is_at_limit(self) ||
           (count_batches(self) >= HOPELESS_BATCHES &&
            lw_estimator_is_hopeless(&self->estimator, &self->outlook));
}

/* Returns the tasks of splitting's next round. It waits until the batches have had a fair chance. */
static guint plan_splitting(Injection *self)
{
    if (is_futile(self) || is_on_trial(self) ||
        (count_batches(self) < count_pilot_batches(self) && !has_enough_batches(self)))
        return 0;
    LwOutlook lowest = lw_estimator_estimate(&self->estimator, g_array_index(self->probabilities, double, 0));
    guint n_tasks = lw_fault_free_plan(&self->fault_free, &self->estimator, &self->outlook, &lowest);
    if (self->fault_free.splitting)
        review(self);
    return n_tasks;
}

static gboolean order_overlaps(const Injection *self, LwRoundOrder *order)
{
    LwOutlook highest = {0};
    for (guint i = self->probabilities->len; !highest.exists && i-- > 0;)
        highest = lw_estimator_estimate(&self->estimator, g_array_index(self->probabilities, double, i));
    return !is_on_trial(self) && !self->estimator.remembers &&
           lw_order_overlaps(order, &self->estimator, &self->outlook, &highest);
}

/* Whether the periods have proved long enough for new replications to warm up in, and those will have work.
 */
static gboolean may_widen(const Injection *self)
{
    return !is_on_trial(self) && !self->outlook.unfaded && !self->outlook.lacks_inputs &&
           self->setup.max_batches >= LW_LEAST_ROOM * count_batches(self);
}

/* Returns FALSE if the run is over. */
static gboolean order_round(Injection *self, LwRoundOrder *order)
{
    double batches = count_batches(self);
    double size =
        batches == 0 ? FIRST_BATCHES * (self->setup.n_faults + 1.0) : MAX(batches / 4, FIRST_BATCHES);
    gboolean enough = batches > 0 && has_enough_batches(self);
    if (batches > 0 && is_futile(self))
        return FALSE;
    gboolean even = batches == 0 || (!self->setup.affected && batches < count_pilot_batches(self));
    if (!enough && batches > 0 && may_widen(self))
        lw_sampling_widen(self->sampling);
    size = MIN(MIN(size, LW_REPLICATION_BATCHES * get_evidence(self)->n_replications),
               self->setup.max_batches - batches);
    if (!enough)
        lw_order_batches(order, get_evidence(self), even ? NULL : &self->outlook, size);
    return (batches > 0 && order_overlaps(self, order)) || !enough;
}

static void report_progress(Injection *self)
{
    double batches = count_batches(self), least = count_pilot_batches(self);
    double needed =
        batches == 0 ? INFINITY
                     : lw_check_forecast((LwCheck){batches, self->outlook.precision}, self->setup.precision);
    double progress = batches / CLAMP(needed, least, MAX(self->setup.max_batches, least));
    LwSplitting *splitting = self->fault_free.splitting;
    if (self->activity == SPLITTING)
        progress = fmin(progress, lw_splitting_get_result(splitting).progress);
    self->unit.progress = MIN(progress, 0.99);
    self->unit.memory =
        lw_sampling_get_memory(self->sampling) + (splitting ? lw_splitting_get_memory(splitting) : 0);
}

static int injection_plan(LwWorkUnit *unit, GError **error)
{
    Injection *self = (Injection *)unit;
    prepare(self);
    if (!lw_setup_plan(&self->setup, error))
        return -1;
    if (!self->sampling)
        start(self);
    if (lw_probe_is_pending(self->probe))
        return 1;
    if (self->activity == SAMPLING) {
        self->activity = BETWEEN_ROUNDS;
        if (!lw_sampling_end_round(self->sampling, error))
            return -1;
        review(self);
        revise(self);
    }
    guint n_tasks = count_batches(self) > 0 ? plan_splitting(self) : 0;
    LwRoundOrder order = {0};
    self->activity = n_tasks > 0                                    ? SPLITTING
                     : !self->unstable && order_round(self, &order) ? SAMPLING
                                                                    : BETWEEN_ROUNDS;
    if (self->activity == BETWEEN_ROUNDS) {
        unit->progress = 1;
        return 0;
    }
    report_progress(self);
    if (self->activity == SPLITTING)
        return (int)n_tasks;
    lw_sampling_begin_round(self->sampling, &order);
    return (int)get_evidence(self)->n_replications;
}

static gboolean injection_work(LwWorkUnit *unit, guint task)
{
    Injection *self = (Injection *)unit;
    if (lw_probe_is_pending(self->probe))
        return lw_probe_work(self->probe);
    return self->activity == SPLITTING ? lw_splitting_work(self->fault_free.splitting, task)
                                       : lw_sampling_work(self->sampling, task);
}

static LwPart *injection_report(LwWorkUnit *unit, gboolean brief)
{
    Injection *self = (Injection *)unit;
    LwPart *part = lw_part_new(unit->series);
    prepare(self);
    if (self->unstable) {
        lw_findings_add_unstable(part, &self->setup, self->setup.probability, LW_METHOD_INJECTION);
    } else if (self->sampling && count_batches(self) > 0) {
        LwRunState state = unit->progress < 1 ? LW_RUN_UNDER_WAY
                           : self->precise    ? LW_RUN_PRECISE
                                              : LW_RUN_CUT_SHORT;
        lw_findings_add_rows(part, &self->estimator, self->probabilities, state);
        if (state != LW_RUN_UNDER_WAY && !lw_probe_has_doubts(self->probe))
            lw_findings_add_notes(part, &self->estimator, self->probabilities, state,
                                  self->fault_free.refusal);
    } else {
        lw_unit_add_kept_estimates(unit, part);
    }
    g_array_append_vals(part->rows, self->exact->rows->data, self->exact->rows->len);
    lw_part_mark_contradictions(part, self->setup.confidence);
    lw_probe_mark(self->probe, part);
    return part;
}

static void injection_retarget(LwWorkUnit *unit, const LwNode *study)
{
    Injection *self = (Injection *)unit;
    lw_setup_retarget(&self->setup, study, self->checks);
    if (self->sampling && count_batches(self) > 0)
        review(self);
    self->precise = FALSE;
    unit->progress = MIN(unit->progress, 0.99);
}

static void injection_free(LwWorkUnit *unit)
{
    Injection *self = (Injection *)unit;
    lw_sampling_free(self->sampling);
    lw_probe_free(self->probe);
    lw_fault_free_clear(&self->fault_free);
    g_clear_pointer(&self->exact, lw_part_unref);
    g_clear_pointer(&self->probabilities, g_array_unref);
    g_array_unref(self->checks);
    lw_setup_clear(&self->setup);
    g_free(self);
}

LwWorkUnit *lw_injection_unit_new(const LwNode *study, guint series, gboolean pilot, GError **error)
{
    static const LwWorkUnitClass class = {injection_plan, injection_work, injection_report,
                                          injection_retarget, injection_free};
    Injection *self = g_new0(Injection, 1);
    self->unit = (LwWorkUnit){.class = &class, .series = series};
    self->pilot = pilot;
    self->checks = g_array_new(FALSE, FALSE, sizeof(LwCheck));
    if (lw_setup_init(&self->setup, study, series, error))
        return &self->unit;
    injection_free(&self->unit);
    return NULL;
}

const LwBatchEvidence *lw_injection_unit_get_evidence(const LwWorkUnit *unit)
{
    return get_evidence((const Injection *)unit);
}

gboolean lw_injection_add_units(const LwNode *study, guint series, GPtrArray *units, GError **error)
{
    LwWorkUnit *unit = lw_injection_unit_new(study, series, FALSE, error);
    if (!unit)
        return FALSE;
    g_ptr_array_add(units, unit);
    const LwValue *direct = lw_node_get(((Injection *)unit)->setup.variant->study, "direct");
    for (guint i = 0; direct && i < direct->n_items; i++) {
        if (!(unit = lw_direct_unit_new(study, series, i, direct->numbers[i], error)))
            return FALSE;
        g_ptr_array_add(units, unit);
    }
    return TRUE;
}
