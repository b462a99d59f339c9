#include "study/splitting/splitting.h"

#include "base/i18n.h"
#include "stats/batches.h"
#include "stats/random.h"
#include "stats/stopping.h"
#include "study/splitting/obstacles.h"
#include "study/splitting/pilot.h"
#include "study/unit.h"
#include "study/unseen.h"

#include <math.h>

/* A round adds a batch to each replication. That is one main trial, or in a long run several, which share its
 * batches. All main trials are independent, and each is a task. */
#define N_REPLICATIONS 4
#define MOST_ROUNDS (LW_MOST_BATCHES / N_REPLICATIONS)
#define LEAST_BATCHES (LW_MOST_BATCHES / 2)
/* The steps of the main trial in a first batch: many of its returns to an empty network at a load of 0.9. */
#define FIRST_BATCH 1000

/* Less than one frame in a year at 10 million frames a second. */
#define DEFAULT_FLOOR 1e-15

/* A main trial settles for so many of the slowest segment's relaxation times, and for enough frames to show
 * how the backlogs are distributed. */
#define WARM_UP_RELAXATIONS 10
#define WARM_UP_FRAMES 3000
/* Those that join later are many, and the run's error is smaller by then, so they take so many times as long.
 */
#define LATE_WARM_UP 2

/* An estimate is trusted once it rests on as much as this many equal roots. A bound needs fewer. */
#define ENOUGH_ROOTS 30
#define ENOUGH_ROOTS_FOR_BOUND 8
/* And once the main trials have had so many of the rarest draw. */
#define ENOUGH_OF_A_KIND 50
/* A run that is too short for a draw of this share is too short in any case, and is told so. */
#define RARE_DRAW 0.01
/* So many roots tell their own variance to about a tenth. */
#define MANY_ROOTS 300
/* The chance of a false alarm that neighbouring batches are correlated. */
#define CORRELATION_ALARM 0.001

typedef enum { WARMING_UP, PILOTING, MEASURING, WIDENING, DECLINED } Stage;

struct LwSplitting {
    const LwNetwork *network;
    LwSplittingOptions options;
    LwSplittingTarget target;
    LwRarestDraw rarest;
    Stage stage;
    gboolean under_way; /* a round has been planned, and not yet gathered */
    LwPlan *plan;
    double warm_up; /* frames */
    LwLevels levels;
    LwPilot *pilot;
    guint n_trials;
    LwTrials *trials[LW_MOST_TASKS]; /* the ith belongs to replication i % N_REPLICATIONS */
    LwTrialSums batches[N_REPLICATIONS][MOST_ROUNDS];
    guint n_rounds;      /* the batches of each replication */
    double batch_steps;  /* of each main trial */
    double roots;        /* as many equal ones as would give the same precision */
    double main_share;   /* of the frames since the pilot */
    gboolean correlated; /* neighbouring batches are alike */
    gboolean cut_off;    /* a batch outgrew the limit on frames */
    GArray *checks;
    char *reason;
    LwSplittingResult result;
};

static void set_verdict(LwSplitting *self, LwSplittingVerdict verdict, char *reason)
{
    g_free(self->reason);
    self->result.reason = self->reason = reason;
    self->result.verdict = verdict;
}

static void decline(LwSplitting *self, char *reason)
{
    LwSplittingResult *result = &self->result;
    self->stage = DECLINED;
    set_verdict(self, LW_SPLITTING_DECLINED, reason);
    result->value = result->low = result->high = result->variance = result->degrees = NAN;
    result->direct_frames = result->cluster = NAN;
    result->precise = result->bound = FALSE;
    result->progress = 1;
}

LwSplitting *lw_splitting_new(const LwNetwork *network, const LwSplittingOptions *options)
{
    LwSplitting *self = g_new0(LwSplitting, 1);
    char *obstacle = lw_network_find_obstacle(network, options);
    self->network = network;
    self->options = *options;
    self->options.floor = options->floor > 0 ? options->floor : DEFAULT_FLOOR;
    self->rarest = lw_network_find_rarest_draw(network);
    self->checks = g_array_new(FALSE, FALSE, sizeof(LwCheck));
    self->result = (LwSplittingResult){.value = NAN,
                                       .low = NAN,
                                       .high = NAN,
                                       .variance = NAN,
                                       .degrees = NAN,
                                       .direct_frames = NAN,
                                       .cluster = NAN};
    if (obstacle)
        decline(self, obstacle);
    return self;
}

void lw_splitting_free(LwSplitting *self)
{
    if (!self)
        return;
    for (guint i = 0; i < self->n_trials; i++)
        lw_trials_free(self->trials[i]);
    g_free(self->pilot);
    lw_plan_free(self->plan);
    g_array_unref(self->checks);
    g_free(self->reason);
    g_free(self);
}

static double count_warm_up(const LwNetwork *network)
{
    g_autoptr(LwInputs) inputs = lw_inputs_new(network);
    g_autofree LwUnseen *unseen = lw_inputs_list_unseen(inputs, 1, NULL);
    double relaxation = 0, rate = 0;
    for (guint i = 0; i < network->n_segments; i++) {
        relaxation = MAX(relaxation, isfinite(unseen[i].relaxation) ? unseen[i].relaxation : 0);
        rate += lw_network_get_demand(network, i, NULL).frames;
    }
    return MAX(WARM_UP_RELAXATIONS * relaxation * rate, WARM_UP_FRAMES);
}

static void add_trials(LwSplitting *self, guint count)
{
    for (guint i = self->n_trials; i < count; i++)
        self->trials[i] = lw_trials_new(self->plan, self->network, &self->options,
                                        lw_random_derive(self->options.identity, i), &self->levels);
    self->n_trials = count;
}

static void start(LwSplitting *self)
{
    g_autoptr(GError) error = NULL;
    const LwSplittingOptions *options = &self->options;
    LwPlanOptions plan = {options->event == LW_RARE_MISS ? options->deadline : NAN,
                          options->deadline_on_response, .lumped = TRUE, .stepwise = TRUE};
    if (!(self->plan = lw_plan_new(self->network, &plan, &error))) {
        decline(self, g_strdup(error->message));
        return;
    }
    self->warm_up = count_warm_up(self->network);
    add_trials(self, N_REPLICATIONS);
}

static void gather_warm_up(LwSplitting *self)
{
    LwTrials *first = self->trials[0];
    gboolean warm = TRUE;
    for (guint i = 0; i < N_REPLICATIONS; i++)
        warm &= self->trials[i]->yield.all_frames >= self->warm_up;
    self->result.frames = 0;
    for (guint i = 0; i < N_REPLICATIONS; i++) {
        LwTrials *trials = self->trials[i];
        self->result.frames += trials->yield.all_frames;
        if (warm)
            trials->yield = (LwTrialSums){0};
        if (warm && i > 0)
            lw_importance_pool(first->importance, trials->importance);
    }
    for (guint i = 0; i < N_REPLICATIONS && warm; i++)
        lw_importance_settle(self->trials[i]->importance, first->importance);
    self->result.pilot_frames = self->result.frames;
    if (warm) {
        self->pilot = lw_pilot_new(first, &self->levels, self->options.floor);
        self->stage = PILOTING;
    }
}

static void gather_pilot(LwSplitting *self)
{
    LwPilot *pilot = self->pilot;
    lw_pilot_gather(pilot);
    self->result.pilot_frames = self->result.frames += pilot->last.all_frames;
    if (pilot->state == LW_PILOT_SEARCHING)
        return;
    if (pilot->state == LW_PILOT_STUCK) {
        decline(self, g_strdup(_("Splitting found no way to the event. It may be impossible, or have a cause "
                                 "that does not show in the queues.")));
    } else {
        self->result.bound = pilot->state == LW_PILOT_AT_FLOOR;
        for (guint i = 0; i < N_REPLICATIONS; i++)
            self->trials[i]->bounding = self->result.bound;
        self->batch_steps = FIRST_BATCH;
        self->stage = MEASURING;
    }
    g_clear_pointer(&self->pilot, g_free);
}

/* Returns FALSE if a task ran out of frames before the end of its batch. */
static gboolean gather_batches(LwSplitting *self)
{
    gboolean complete = TRUE;
    self->result.frames = self->result.pilot_frames;
    for (guint i = 0; i < self->n_trials; i++) {
        complete &= self->trials[i]->n_splits == 0 && self->trials[i]->yield.steps >= self->batch_steps;
        self->result.frames += self->trials[i]->yield.all_frames;
    }
    for (guint i = 0; i < N_REPLICATIONS; i++)
        for (guint round = 0; round < self->n_rounds; round++)
            self->result.frames += self->batches[i][round].all_frames;
    if (!complete)
        return FALSE;
    for (guint i = 0; i < self->n_trials; i++) {
        lw_trial_sums_add(&self->batches[i % N_REPLICATIONS][self->n_rounds], &self->trials[i]->yield);
        self->trials[i]->yield = (LwTrialSums){0};
    }
    self->n_rounds++;
    return TRUE;
}

static void join_batches(LwSplitting *self)
{
    self->n_rounds /= 2;
    for (guint replication = 0; replication < N_REPLICATIONS; replication++) {
        LwTrialSums *batches = self->batches[replication];
        for (guint i = 0; i < self->n_rounds; i++) {
            batches[i] = batches[2 * i];
            lw_trial_sums_add(&batches[i], &batches[2 * i + 1]);
        }
        memset(batches + self->n_rounds, 0, self->n_rounds * sizeof *batches);
    }
    /* The batches to come are twice as long too: with more main trials, or with more steps of each. */
    if (!self->correlated &&
        lw_tasks_may_double(self->n_trials, self->result.frames, LATE_WARM_UP * self->warm_up,
                            lw_trials_get_memory(self->trials[0]))) {
        add_trials(self, 2 * self->n_trials);
        self->stage = WIDENING;
    } else {
        self->batch_steps *= 2;
    }
}

/* The new main trials have warmed up, and take over the gauges that the levels were made for. */
static void gather_widening(LwSplitting *self)
{
    for (guint i = self->n_trials / 2; i < self->n_trials; i++) {
        LwTrials *trials = self->trials[i];
        self->result.frames += trials->yield.all_frames;
        self->result.pilot_frames += trials->yield.all_frames;
        trials->yield = (LwTrialSums){0};
        trials->bounding = self->result.bound;
        lw_importance_settle(trials->importance, self->trials[0]->importance);
    }
    self->stage = MEASURING;
}

static char *tell_of_few_roots(void)
{
    return g_strdup(_("A few of splitting’s trials carry most of its estimate, so that its interval cannot "
                      "be trusted. More frames may help."));
}

static char *tell_of_rare_draw(const LwSplitting *self)
{
    return g_strdup_printf(
        _("Some traffic or some listed value of “%s” is too rare for splitting to see what it does."),
        lw_node_get_title(self->rarest.place));
}

/* What speaks against the interval so far, or NULL. */
static char *find_doubt(const LwSplitting *self, const LwTrialSums *total, guint n_batches)
{
    if (self->roots < (self->result.bound ? ENOUGH_ROOTS_FOR_BOUND : ENOUGH_ROOTS))
        return tell_of_few_roots();
    if (total->frames * self->rarest.share < ENOUGH_OF_A_KIND)
        return tell_of_rare_draw(self);
    if (n_batches < LEAST_BATCHES || self->correlated)
        return g_strdup(_("Splitting has not run for long enough to trust its interval."));
    return NULL;
}

static void assess(LwSplitting *self)
{
    LwSplittingResult *result = &self->result;
    LwRatios ratios = {0};
    LwTrialSums total = {0};
    for (guint i = 0; i < N_REPLICATIONS; i++) {
        for (const LwTrialSums *batch = self->batches[i]; batch < self->batches[i] + self->n_rounds;
             batch++) {
            ratios.above[ratios.count] = batch->hits;
            ratios.below[ratios.count++] = batch->frames;
            lw_trial_sums_add(&total, batch);
        }
    }
    LwEstimate estimate = lw_ratios_estimate(&ratios);
    /* Batches in which each main trial runs for as long as a warm-up are independent. */
    if (total.frames >= self->n_rounds * self->n_trials * self->warm_up)
        estimate.error = lw_ratios_get_plain_error(&ratios);
    self->roots = total.hits > 0 ? total.hits * total.hits / total.squares : 0;
    self->main_share = total.frames / total.all_frames;
    self->correlated = lw_estimate_is_correlated(&estimate, ratios.count, CORRELATION_ALARM);
    char *doubt = find_doubt(self, &total, ratios.count);
    set_verdict(self, doubt ? LW_SPLITTING_DOUBTFUL : LW_SPLITTING_TRUSTED, doubt);
    if (!(total.hits > 0 && estimate.error > 0))
        return;
    result->degrees = ratios.count - 1;
    lw_estimate_get_interval(&estimate, lw_student_quantile(self->target.confidence, result->degrees),
                             &result->low, &result->high);
    result->low = result->bound ? 0 : MAX(result->low, 0);
    result->high = MIN(result->high, 1);
    result->value = result->bound ? 0 : estimate.value;
    result->variance = result->bound ? 0 : estimate.error * estimate.error;
    /* Direct simulation's hits come in clusters, which raise its variance by this factor. */
    result->cluster = result->bound ? NAN : total.pairs / total.hits;
    result->direct_frames = result->cluster * estimate.value / result->variance;
}

static LwCheck get_check(const LwSplitting *self)
{
    const LwSplittingResult *result = &self->result;
    double width = result->bound ? 0 : (result->high - result->low) / 2 / result->value;
    return (LwCheck){self->n_rounds * self->batch_steps * self->n_trials / N_REPLICATIONS,
                     result->verdict == LW_SPLITTING_TRUSTED ? width : INFINITY};
}

static void gather(LwSplitting *self)
{
    self->under_way = FALSE;
    for (guint i = 0; i < self->n_trials; i++) {
        if (self->trials[i]->ended) {
            decline(self,
                    g_strdup(
                        _("A queue grew without limit or the clock ran out, so splitting could not go on.")));
            return;
        }
    }
    if (self->stage == WARMING_UP) {
        gather_warm_up(self);
    } else if (self->stage == PILOTING) {
        gather_pilot(self);
    } else if (self->stage == WIDENING) {
        gather_widening(self);
    } else if (!gather_batches(self)) {
        self->cut_off = TRUE;
    } else {
        assess(self);
        LwCheck check = get_check(self);
        g_array_append_val(self->checks, check);
        if (self->n_rounds == MOST_ROUNDS)
            join_batches(self);
    }
}

/* Whether the frames that are left cannot bring enough of the rarest draw. Most go to the copies. */
static gboolean misses_rare_draw(const LwSplitting *self)
{
    double share = self->rarest.share * (self->n_rounds > 0 ? self->main_share : 1);
    return self->rarest.share < RARE_DRAW && self->target.max_frames * share < ENOUGH_OF_A_KIND;
}

/* The roots give a second measure of the precision. From many of them it is too steady to be low by chance,
 * so the run need not go on to confirm the batches' one. */
static gboolean roots_confirm(const LwSplitting *self)
{
    return self->roots >= MANY_ROOTS &&
           lw_student_quantile(self->target.confidence, self->roots) / sqrt(self->roots) <=
               self->target.precision;
}

/* Says whether to go on. A doubt is only reported once no more frames are to come. */
static gboolean conclude(LwSplitting *self)
{
    LwSplittingResult *result = &self->result;
    double needed = INFINITY;
    if (self->n_rounds > 0)
        assess(self);
    else
        set_verdict(self, LW_SPLITTING_DOUBTFUL,
                    g_strdup(_("Splitting ran out of frames before it had an estimate.")));
    gboolean hopeless = result->verdict != LW_SPLITTING_TRUSTED && misses_rare_draw(self);
    gboolean spent = hopeless || self->cut_off || result->frames >= self->target.max_frames;
    if (hopeless)
        set_verdict(self, LW_SPLITTING_DOUBTFUL, tell_of_rare_draw(self));
    else if (self->cut_off && self->n_rounds > 0)
        set_verdict(self, LW_SPLITTING_DOUBTFUL, tell_of_few_roots());
    else if (!spent && result->verdict == LW_SPLITTING_DOUBTFUL)
        set_verdict(self, LW_SPLITTING_EARLY, NULL);
    result->precise = result->verdict == LW_SPLITTING_TRUSTED &&
                      lw_checks_confirm(self->checks, self->target.precision, spent || roots_confirm(self));
    if (result->value > 0) {
        LwCheck check = {result->frames - result->pilot_frames,
                         (result->high - result->low) / 2 / result->value};
        needed = result->pilot_frames + lw_check_forecast(check, self->target.precision);
    }
    result->progress = result->precise ? 1 : MIN(result->frames / MIN(needed, self->target.max_frames), 1);
    return !result->precise && !spent;
}

guint lw_splitting_plan(LwSplitting *self, const LwSplittingTarget *target)
{
    if (target->confidence != self->target.confidence)
        g_array_set_size(self->checks, 0);
    self->cut_off &= target->max_frames <= self->target.max_frames;
    self->target = *target;
    if (self->under_way)
        gather(self);
    else if (self->stage == WARMING_UP && !self->plan)
        start(self);
    if (self->stage == DECLINED || !conclude(self))
        return 0;
    self->under_way = TRUE;
    return self->stage == PILOTING ? 1 : self->n_trials;
}

gboolean lw_splitting_work(LwSplitting *self, guint task)
{
    LwTrials *trials = self->trials[task];
    if (self->stage == PILOTING)
        return lw_pilot_work(self->pilot);
    if (self->stage == WIDENING)
        return task < self->n_trials / 2 || lw_trials_warm_up(trials, LATE_WARM_UP * self->warm_up);
    gboolean done = self->stage == WARMING_UP ? lw_trials_warm_up(trials, self->warm_up)
                                              : lw_trials_advance(trials, self->batch_steps, INFINITY);
    return done || trials->yield.all_frames >= self->target.max_frames / N_REPLICATIONS;
}

LwSplittingResult lw_splitting_get_result(const LwSplitting *self)
{
    return self->result;
}

gsize lw_splitting_get_memory(const LwSplitting *self)
{
    gsize size = sizeof *self + (self->pilot ? sizeof *self->pilot : 0);
    for (guint i = 0; i < self->n_trials; i++)
        size += lw_trials_get_memory(self->trials[i]);
    return size;
}
