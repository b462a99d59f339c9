/* A direct simulation at one fault probability. With one fault, it keeps its affected and unaffected
 * observations apart. Its length is counted in batches of one period, to compare with injection. */
#include "study/injection/injection.h"

#include "base/i18n.h"
#include "stats/random.h"
#include "stats/stopping.h"
#include "study/collapse.h"
#include "study/contradictions.h"
#include "study/injection/fault-free.h"
#include "study/injection/findings.h"
#include "study/injection/laws.h"
#include "study/injection/walker.h"

#include <math.h>

#define ROUND_GROUPS 8
#define LEAST_GROUPS 24
/* With fewer faults than this their part of the variance is not known; with `FEW`, not even roughly. */
#define LEAST_FAULTS 100
#define FEW_FAULTS 10
/* New phases settle for this many times as long as without faults, so that they hardly disturb a fault's
 * backlog either. A window is that many times as long again. */
#define EPOCH_STRETCH 4
/* The scatter between phases is far from normal, so it takes this many draws of them to know it. */
#define LEAST_EPOCHS 400
/* The chance that independent groups seem too much alike for more replications to be added. */
#define SURE_ALARM 0.01
#define N_PARTS (LW_MEASURE_FAULT_FREE + 1)

typedef struct {
    LwWalker walker;
    gint64 warmup_left, group_left, affected_left; /* opportunities */
    double n_faults[LW_MOST_FAULTS]; /* for the first as counted, for the others as their opportunities let
                                        expect */
    double start[LW_MOST_FAULTS];    /* their opportunities before the stretch under way */
    guint n_done;
    LwFrameYield groups[ROUND_GROUPS][N_PARTS];
} Replication;

typedef struct {
    LwWorkUnit unit;
    LwSetup setup;
    double probability;
    guint64 identity;
    LwWorkUnit *pilot;              /* while the period and the settling time are being chosen */
    gint64 periods[LW_MOST_FAULTS]; /* a batch has the first */
    double settling_time;
    gboolean unstable, unsettled, precise;
    LwNetwork *network; /* with that probability */
    LwInputs *inputs;
    LwProbe *probe;

    guint n_replications;
    Replication replications[LW_MOST_TASKS];
    gint64 group_size; /* the periods of each replication */
    guint round_groups;
    double n_faults;    /* of the rarest */
    double unseen_time; /* the share that the affected periods take of those faults that have been few */
    double n_epochs, n_frames;
    LwRatios parts[N_PARTS];
    GArray *checks;
} Direct;

/* Runs up to the next place where something changes: just before a fault, or at the end of a period or group.
 */
static void begin_stretch(const Direct *self, Replication *replication)
{
    gint64 distance = lw_sim_get_fault_distance(replication->walker.sim, self->setup.faults[0].id);
    if (replication->group_left == 0)
        replication->group_left = self->group_size * self->periods[0];
    if (distance == 1) {
        replication->affected_left = self->periods[0];
        replication->n_faults[0] += replication->warmup_left == 0 && !replication->walker.settling;
    }
    gint64 length = MIN(replication->warmup_left ? replication->warmup_left : replication->group_left,
                        MAX(distance - 1, 1));
    lw_walker_count_opportunities(&replication->walker, replication->start);
    lw_walker_begin(
        &replication->walker, 0,
        MIN(length, replication->affected_left ? replication->affected_left : 64 * self->periods[0]));
}

static void take_stretch(const Direct *self, Replication *replication, gint64 length, LwFrameYield yield)
{
    gboolean affected = replication->affected_left > 0;
    replication->affected_left -= affected ? length : 0;
    if (replication->warmup_left > 0) {
        replication->warmup_left -= length;
        return;
    }
    double counts[LW_MOST_FAULTS];
    lw_walker_count_opportunities(&replication->walker, counts);
    for (guint i = 1; i < self->setup.n_faults && !replication->walker.settling; i++)
        replication->n_faults[i] +=
            (counts[i] - replication->start[i]) * self->probability * self->setup.faults[i].ratio;
    lw_frame_yield_add(&replication->groups[replication->n_done][LW_MEASURE_ALL], yield);
    lw_frame_yield_add(
        &replication->groups[replication->n_done][affected ? LW_MEASURE_AFFECTED : LW_MEASURE_FAULT_FREE],
        yield);
    replication->group_left -= length;
    replication->n_done += replication->group_left == 0;
}

static gboolean direct_work(LwWorkUnit *unit, guint index)
{
    Direct *self = (Direct *)unit;
    if (self->pilot)
        return self->pilot->class->work(self->pilot, index);
    if (lw_probe_is_pending(self->probe))
        return lw_probe_work(self->probe);
    Replication *replication = &self->replications[index];
    for (gint64 budget = LW_WALKER_SLICE; budget > 0;) {
        if (replication->n_done == self->round_groups || replication->walker.stuck)
            return TRUE;
        if (replication->walker.stretch == 0)
            begin_stretch(self, replication);
        gint64 length = replication->walker.stretch;
        LwFrameYield yield;
        if (lw_walker_advance(&replication->walker, &budget, &yield))
            take_stretch(self, replication, length, yield);
    }
    return FALSE;
}

static LwUnseen find_unseen(const Direct *self, LwMeasurePart which, double frames)
{
    return lw_setup_find_unseen(
        &self->setup, which == LW_MEASURE_FAULT_FREE ? self->setup.inputs : self->inputs, 0, frames);
}

static double count_frames(const LwRatios *ratios)
{
    double frames = 0;
    for (guint i = 0; i < ratios->count; i++)
        frames += ratios->below[i];
    return frames;
}

/* With the interval that the sample's own scatter gives. */
static LwRow estimate_from_sample(const Direct *self, LwMeasurePart which)
{
    const LwSetup *setup = &self->setup;
    const LwRatios *ratios = &self->parts[which];
    LwEstimate mean = lw_ratios_estimate(ratios);
    LwRow row =
        lw_row_make(self->probability, "all", lw_measure_get_metric(setup->measure, which), LW_METHOD_DIRECT);
    double error = mean.error * lw_student_widening(setup->confidence, ratios->count - 1.0);
    /* Where nothing was missed, a whole period might have been. */
    double periods = which == LW_MEASURE_AFFECTED ? self->n_faults : (double)self->unit.count;
    double lump = mean.value > 0 ? mean.error * mean.error / mean.value : setup->counts / periods;
    if (setup->clash.measure > 0)
        lump = fmax(lump, setup->clash.measure / setup->clash.frames / self->n_epochs);
    row.value = mean.value;
    lw_lumpy_get_interval(mean.value, error, lump, setup->confidence, &row.low, &row.high);
    if (setup->counts && which == LW_MEASURE_ALL)
        row.high += self->unseen_time;
    return row;
}

/* Its status says only whether the run has seen enough of the inputs for it. */
static LwRow estimate(const Direct *self, LwMeasurePart which)
{
    LwRow row = estimate_from_sample(self, which);
    /* All that is unseen may fall on the frames of this part. */
    LwUnseen all = find_unseen(self, which, self->n_frames), unseen = {0};
    lw_unseen_add(&unseen, &all, self->n_frames / count_frames(&self->parts[which]));
    if (!lw_setup_allow_for_unseen(&self->setup, &unseen, row.value, &row.low, &row.high) ||
        (which != LW_MEASURE_FAULT_FREE && self->n_faults < LEAST_FAULTS))
        row.status = LW_STATUS_IMPRECISE;
    if (!isfinite(row.high))
        row.low = row.high = NAN;
    return row;
}

static void count_faults(Direct *self)
{
    self->n_faults = INFINITY;
    self->unseen_time = 0;
    for (guint i = 0; i < self->setup.n_faults; i++) {
        double count = 0;
        for (guint j = 0; j < self->n_replications; j++)
            count += self->replications[j].n_faults[i];
        self->n_faults = MIN(self->n_faults, count);
        if (count < FEW_FAULTS)
            self->unseen_time += (double)self->periods[i] * self->probability * self->setup.faults[i].ratio;
    }
}

static gboolean gather(Direct *self, GError **error)
{
    count_faults(self);
    self->n_epochs = 0;
    for (Replication *replication = self->replications;
         replication < self->replications + self->n_replications; replication++) {
        if (!lw_walker_check(&replication->walker, error))
            return FALSE;
        for (guint which = 0; which < N_PARTS; which++) {
            LwRatios *ratios = &self->parts[which];
            for (guint i = 0; i < self->round_groups; i++) {
                ratios->above[ratios->count + i] += replication->groups[i][which].measure;
                ratios->below[ratios->count + i] += replication->groups[i][which].frames;
            }
        }
        memset(replication->groups, 0, sizeof replication->groups);
        replication->n_done = 0;
        self->n_epochs += replication->walker.backlogs.count;
        self->unstable |= lw_walker_has_overflowed(&replication->walker);
    }
    for (guint which = 0; which < N_PARTS; which++)
        self->parts[which].count += self->round_groups;
    self->unit.count += (guint64)self->group_size * self->round_groups * self->n_replications;
    self->round_groups = 0;
    self->n_frames = count_frames(&self->parts[LW_MEASURE_ALL]);
    LwRow row = estimate_from_sample(self, LW_MEASURE_ALL);
    LwCheck check = {(double)self->unit.count,
                     row.high == row.low ? 0 : (row.high - row.low) / (2 * row.value)};
    g_array_append_val(self->checks, check);
    return TRUE;
}

static gboolean is_steady(const Direct *self, LwMeasurePart which)
{
    const LwRatios *ratios = &self->parts[which];
    return ratios->count >= LEAST_GROUPS && (self->settling_time == 0 || self->n_epochs >= LEAST_EPOCHS) &&
           !lw_ratios_have_transient(ratios, 1e-3);
}

static gboolean is_sound(const Direct *self)
{
    const LwRatios *all = &self->parts[LW_MEASURE_ALL];
    LwEstimate mean = lw_ratios_estimate(all);
    return is_steady(self, LW_MEASURE_ALL) && !lw_estimate_is_correlated(&mean, all->count, 0.1) &&
           estimate(self, LW_MEASURE_ALL).status == LW_STATUS_OK;
}

/* Whether the run lacks only rare inputs, and one of the most batches would lack them too. */
static gboolean is_hopeless(const Direct *self)
{
    if (!is_steady(self, LW_MEASURE_ALL) || self->n_faults < LEAST_FAULTS ||
        !lw_checks_confirm(self->checks, self->setup.precision, FALSE))
        return FALSE;
    LwRow row = estimate(self, LW_MEASURE_ALL);
    double frames = self->n_frames * self->setup.max_batches / (double)self->unit.count;
    LwUnseen unseen = find_unseen(self, LW_MEASURE_ALL, frames);
    return row.status != LW_STATUS_OK && !lw_setup_may_do_without(&self->setup, &unseen, row.high);
}

/* Until there are `count`. `warmup` is in periods. */
static void add_replications(Direct *self, guint count, gint64 warmup)
{
    for (guint i = self->n_replications; i < count; i++) {
        Replication *replication = &self->replications[i];
        replication->walker =
            lw_walker_new(&self->setup, lw_random_derive(self->identity, i), self->probability);
        lw_walker_start_epochs(&replication->walker, self->settling_time,
                               EPOCH_STRETCH * self->settling_time);
        replication->warmup_left = warmup * self->periods[0];
    }
    self->n_replications = count;
}

static void begin(Direct *self)
{
    self->network = lw_setup_build_network(&self->setup, self->probability);
    self->inputs = lw_inputs_new(self->network);
    self->unstable =
        lw_setup_lacks_mean(&self->setup) || lw_setup_is_overloaded(&self->setup, self->probability);
    self->probe = lw_probe_new_ahead(self->network, self->setup.seed, self->identity);
    self->group_size = 1;
    lw_setup_try_clashes(&self->setup);
    add_replications(self, LW_INJECTION_REPLICATIONS, LW_WARMUP_PERIODS);
}

/* Twice the periods go into a group: from more replications where that is harmless, or else from each. */
static void double_groups(Direct *self)
{
    const LwRatios *all = &self->parts[LW_MEASURE_ALL];
    LwEstimate mean = lw_ratios_estimate(all);
    double done = (double)self->unit.count;
    /* Neighbouring groups are not alike, so the network forgets its start within one. */
    gint64 warmup = MAX(LW_WARMUP_PERIODS, self->group_size);
    if (is_steady(self, LW_MEASURE_ALL) && !self->unsettled &&
        !lw_estimate_is_correlated(&mean, all->count, SURE_ALARM) &&
        self->setup.max_batches >= LW_LEAST_ROOM * done &&
        lw_tasks_may_double(self->n_replications, self->n_frames, (double)warmup * self->n_frames / done,
                            lw_sim_get_memory(self->replications[0].walker.sim)))
        add_replications(self, 2 * self->n_replications, warmup);
    else
        self->group_size *= 2;
    for (guint which = 0; which < N_PARTS; which++)
        lw_ratios_join_pairs(&self->parts[which]);
}

static int plan_round(Direct *self)
{
    if (self->parts[LW_MEASURE_ALL].count == LW_MOST_BATCHES)
        double_groups(self);
    double done = (double)self->unit.count;
    double room = floor((self->setup.max_batches - done) / (double)(self->group_size * self->n_replications));
    self->precise = is_sound(self) && lw_checks_confirm(self->checks, self->setup.precision, room < 1);
    if (self->precise || self->unstable || room < 1 || is_hopeless(self)) {
        self->unit.progress = 1;
        return 0;
    }
    self->round_groups =
        (guint)MIN(room, MIN(ROUND_GROUPS, LW_MOST_BATCHES - self->parts[LW_MEASURE_ALL].count));
    double rarest = self->probability * self->setup.faults[self->setup.n_faults - 1].ratio;
    double needed = LEAST_FAULTS / ((double)self->periods[0] * rarest);
    if (self->checks->len > 0)
        needed = fmax(needed, lw_check_forecast(g_array_index(self->checks, LwCheck, self->checks->len - 1),
                                                self->setup.precision));
    self->unit.progress = MIN(done / MIN(needed, self->setup.max_batches), 0.99);
    self->unit.memory = self->n_replications * lw_sim_get_memory(self->replications[0].walker.sim);
    return (int)self->n_replications;
}

static int direct_plan(LwWorkUnit *unit, GError **error)
{
    Direct *self = (Direct *)unit;
    if (!lw_setup_plan(&self->setup, error))
        return -1;
    if (self->group_size == 0) {
        gboolean chosen = self->setup.affected > 0 && lw_plan_get_settling_time(self->setup.plan) == 0;
        int n_tasks = chosen ? 0 : self->pilot->class->plan(self->pilot, error);
        if (n_tasks != 0)
            return n_tasks;
        const LwBatchEvidence *evidence = chosen ? NULL : lw_injection_unit_get_evidence(self->pilot);
        for (guint i = 0; i < self->setup.n_faults; i++)
            self->periods[i] = evidence ? evidence->faults[i].period : self->setup.affected;
        if (evidence) {
            self->settling_time = EPOCH_STRETCH * evidence->settling_time;
            self->unsettled = lw_evidence_is_unsettled(evidence);
        }
        g_clear_pointer(&self->pilot, lw_unit_free);
        begin(self);
    }
    if (lw_probe_is_pending(self->probe))
        return 1;
    if (self->round_groups > 0 && !gather(self, error))
        return -1;
    return plan_round(self);
}

static LwStatus judge(const Direct *self, LwMeasurePart which, const LwRow *row)
{
    if (self->unsettled)
        return LW_STATUS_DOUBTFUL;
    gboolean precise = which == LW_MEASURE_ALL ? self->precise
                                               : self->unit.progress >= 1 && is_steady(self, which) &&
                                                     lw_setup_accepts_interval(&self->setup, row);
    return precise ? row->status : LW_STATUS_IMPRECISE;
}

/* The exact row belongs to the injection run's part, so it is here only for the comparison. */
static void mark_contradictions(const Direct *self, LwPart *part)
{
    guint n_own = part->rows->len;
    lw_setup_add_exact(&self->setup, part, &self->probability, 1);
    lw_part_mark_contradictions(part, self->setup.confidence);
    g_array_set_size(part->rows, n_own);
}

static void add_notes(const Direct *self, LwPart *part)
{
    if (self->unsettled)
        lw_findings_add_unsettled(part);
    if (self->precise)
        return;
    if (!is_hopeless(self))
        lw_part_add_note(part,
                         _("The direct simulation at %g stopped at the most batches, short of the precision. "
                           "Faults seen: %.0f."),
                         self->probability, self->n_faults);
    LwUnseen unseen = find_unseen(self, LW_MEASURE_ALL, self->n_frames);
    if (!lw_setup_may_do_without(&self->setup, &unseen, estimate(self, LW_MEASURE_ALL).value))
        lw_unseen_add_note(&unseen, part);
}

static LwPart *direct_report(LwWorkUnit *unit, gboolean brief)
{
    const Direct *self = (Direct *)unit;
    LwPart *part = lw_part_new(unit->series);
    if (self->unstable)
        lw_findings_add_unstable(part, &self->setup, self->probability, LW_METHOD_DIRECT);
    if (self->unstable || unit->count == 0)
        return part;
    for (guint which = 0; which < (self->setup.n_faults == 1 ? N_PARTS : 1); which++) {
        LwRow row = estimate(self, which);
        row.status = judge(self, which, &row);
        if (isfinite(row.value))
            lw_part_add(part, &row);
    }
    LwRow batches = lw_row_make(self->probability, "all", LW_METRIC_BATCHES, LW_METHOD_DIRECT);
    batches.value = (double)unit->count;
    batches.status = self->precise ? LW_STATUS_OK : LW_STATUS_IMPRECISE;
    lw_part_add(part, &batches);
    if (unit->progress >= 1) {
        add_notes(self, part);
        mark_contradictions(self, part);
    }
    lw_probe_mark(self->probe, part);
    return part;
}

static void direct_retarget(LwWorkUnit *unit, const LwNode *study)
{
    Direct *self = (Direct *)unit;
    lw_setup_retarget(&self->setup, study, self->checks);
    self->precise = FALSE;
    unit->progress = MIN(unit->progress, 0.99);
}

static void direct_free(LwWorkUnit *unit)
{
    Direct *self = (Direct *)unit;
    for (guint i = 0; i < self->n_replications; i++)
        lw_sim_free(self->replications[i].walker.sim);
    lw_unit_free(self->pilot);
    lw_probe_free(self->probe);
    g_clear_pointer(&self->inputs, lw_inputs_free);
    lw_network_free(self->network);
    g_array_unref(self->checks);
    lw_setup_clear(&self->setup);
    g_free(self);
}

LwWorkUnit *lw_direct_unit_new(const LwNode *study, guint series, guint index, double probability,
                               GError **error)
{
    static const LwWorkUnitClass class = {direct_plan, direct_work, direct_report, direct_retarget,
                                          direct_free};
    Direct *self = g_new0(Direct, 1);
    self->unit = (LwWorkUnit){.class = &class, .series = series};
    self->probability = probability;
    self->identity = lw_random_derive(series, index + 1);
    self->checks = g_array_new(FALSE, FALSE, sizeof(LwCheck));
    if (lw_setup_init(&self->setup, study, series, error) &&
        (self->pilot = lw_injection_unit_new(study, series, TRUE, error)))
        return &self->unit;
    direct_free(&self->unit);
    return NULL;
}
