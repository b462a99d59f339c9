/* A point with a goal goes through stages. A short, ordinary run surveys the network: whether it is steady,
 * and whether the event is rare. Then either splitting or a second direct run measures the event, and a
 * direct run also takes over if splitting declines or gains nothing. Each stage has random streams of its own
 * and starts from nothing, so the frames that chose the method have no part in the estimate. */
#include "study/sweep/goal.h"

#include "base/arithmetic.h"
#include "base/i18n.h"
#include "stats/random.h"
#include "study/splitting/splitting.h"
#include "study/sweep/point-private.h"

#include <math.h>

/* The survey seeks this precision of the mean delay, and not the study's, so that asking for a finer one
 * never changes the method. It takes at most one part in so many of the frames, and a few seconds. */
#define SURVEY_PRECISION 0.1
#define SURVEY_PART 4
#define LONGEST_SURVEY 10000000
/* An event is rare if it is less likely than this, and its relative variance in one frame is higher than
 * this. A direct run to 10% would then take four million frames, which is where splitting begins to pay. */
#define RARE 0.01
#define RARE_VARIANCE 1e4
/* A frame costs splitting several times what it costs a direct run. So it gives way to one unless, after so
 * many frames, it has saved this factor of them. */
#define TRIAL_FRAMES 4e6
#define LEAST_SPEED_UP 2
/* A direct run overrules a survey's doubt only if it is so many times as long. */
#define OVERRULING_LENGTH 10
/* A ratio of two estimated variances is good for no more. */
#define SPEED_UP_DIGITS 2
/* The least that a sweep can ask of a run. */
#define FEWEST_FRAMES 100
/* Roughly the survey's share of the work, for the progress. */
#define SURVEY_PROGRESS 0.05

typedef enum { STAGE_SURVEY, STAGE_SPLITTING, STAGE_DIRECT } Stage;

typedef struct {
    LwWorkUnit unit;
    LwNetwork *network;
    LwPointOptions options;
    double x;
    guint64 seed, identity;

    Stage stage;
    LwWorkUnit *run;       /* the survey or the direct run, while that is the stage */
    LwPart *survey;        /* its rows, once it is over */
    guint64 survey_frames; /* that it took */
    gboolean survey_cut;   /* by its limit */
    LwSplitting *splitting;
    LwSplittingResult result; /* its `reason` is the next member */
    char *reason;
    gboolean tried; /* it has had its trial */
} GoalRun;

static guint64 get_budget(const LwPointOptions *options)
{
    return options->frames ? options->frames : options->max_frames;
}

static guint64 get_survey_limit(const LwPointOptions *options)
{
    return CLAMP(get_budget(options) / SURVEY_PART, FEWEST_FRAMES, LONGEST_SURVEY);
}

/* By the stages before the direct run. */
static guint64 count_spent(const GoalRun *self)
{
    return self->survey_frames + (guint64)self->result.frames;
}

static guint64 count_left(const GoalRun *self)
{
    return get_budget(&self->options) - MIN(count_spent(self), get_budget(&self->options));
}

static LwPointOptions get_run_options(const GoalRun *self)
{
    LwPointOptions options = self->options;
    options.sought = options.goal;
    if (self->stage == STAGE_SURVEY) {
        options.goal = LW_METRIC_DELAY;
        options.precision = SURVEY_PRECISION;
        options.max_frames = get_survey_limit(&self->options);
        options.frames = 0;
    } else {
        options.max_frames = MAX(count_left(self), FEWEST_FRAMES);
        options.frames = options.frames ? options.max_frames : 0;
    }
    return options;
}

static void begin(GoalRun *self, Stage stage)
{
    self->stage = stage;
    g_clear_pointer(&self->run, lw_unit_free);
    g_clear_pointer(&self->splitting, lw_splitting_free);
    /* Replications take the first few numbers. */
    guint64 identity = lw_random_derive(self->identity, LW_N_REPLICATIONS + stage);
    LwPointOptions options = get_run_options(self);
    if (stage == STAGE_SPLITTING) {
        LwSplittingOptions splitting = {.event = options.goal == LW_METRIC_MISS ? LW_RARE_MISS : LW_RARE_LOSS,
                                        .deadline = options.deadline,
                                        .deadline_on_response = options.deadline_on_response,
                                        .seed = self->seed,
                                        .identity = identity};
        self->splitting = lw_splitting_new(self->network, &splitting);
    } else {
        self->run = lw_point_run_new(self->network, &options, self->x, self->seed, identity);
        self->run->series = self->unit.series;
    }
}

static void forget(GoalRun *self)
{
    g_clear_pointer(&self->run, lw_unit_free);
    g_clear_pointer(&self->splitting, lw_splitting_free);
    g_clear_pointer(&self->survey, lw_part_unref);
    g_clear_pointer(&self->reason, g_free);
    self->stage = STAGE_SURVEY;
    self->survey_frames = 0;
    self->tried = FALSE;
    self->result = (LwSplittingResult){.value = NAN};
}

static const LwRow *find_goal(const GoalRun *self, const LwPart *part)
{
    return lw_part_find(part, "all", LW_ALL_CLASSES, self->options.goal, LW_METHOD_SIMULATION);
}

/* Splitting takes a steady state for granted, so the survey must have found one. */
static gboolean calls_for_splitting(const GoalRun *self, const LwPointRun *survey)
{
    const LwRow *row = find_goal(self, self->survey);
    if (!row || row->status == LW_STATUS_UNSTABLE || row->status == LW_STATUS_DOUBTFUL ||
        !(row->value < RARE) || !lw_point_run_is_sound(survey))
        return FALSE;
    LwAssessment goal = {0};
    lw_grounds_assess_goal(survey->grounds, self->options.goal, self->options.deadline, &goal);
    double error = goal.precision / survey->grounds->quantiles.of_batches;
    return !goal.supported || error * error * (double)survey->measured * LW_N_REPLICATIONS > RARE_VARIANCE;
}

static void end_survey(GoalRun *self, LwWorkUnit *run)
{
    self->survey = run->class->report(run, FALSE);
    self->survey_frames = run->count;
    self->survey_cut = !((const LwPointRun *)run)->precise;
    begin(self, calls_for_splitting(self, (const LwPointRun *)run) ? STAGE_SPLITTING : STAGE_DIRECT);
}

static gboolean is_in_doubt(const LwSplittingResult *result)
{
    return result->verdict == LW_SPLITTING_DOUBTFUL || result->verdict == LW_SPLITTING_DECLINED;
}

static int plan_splitting(GoalRun *self)
{
    const LwPointOptions *options = &self->options;
    LwSplittingTarget target = {options->confidence, options->frames ? 0 : options->precision,
                                (double)get_budget(options) - (double)self->survey_frames};
    guint n_tasks = lw_splitting_plan(self->splitting, &target);
    self->result = lw_splitting_get_result(self->splitting);
    g_free(self->reason);
    self->result.reason = self->reason = g_strdup(self->result.reason);
    gboolean on_trial = n_tasks > 0 && !self->tried && self->result.frames >= TRIAL_FRAMES;
    gboolean slow = on_trial && self->result.direct_frames < LEAST_SPEED_UP * self->result.frames;
    self->tried |= on_trial;
    if ((slow || is_in_doubt(&self->result)) && count_left(self) >= self->survey_frames)
        begin(self, STAGE_DIRECT);
    return (int)n_tasks;
}

static void take_stock(GoalRun *self, gboolean over)
{
    double progress = self->run ? self->run->progress : self->result.progress;
    progress = self->stage == STAGE_SURVEY ? SURVEY_PROGRESS * progress
                                           : SURVEY_PROGRESS + (1 - SURVEY_PROGRESS) * progress;
    self->unit.progress = over ? 1 : fmin(progress, 0.99);
    self->unit.count = count_spent(self) + (self->run ? self->run->count : 0);
    self->unit.memory = self->run ? self->run->memory : lw_splitting_get_memory(self->splitting);
}

static int goal_plan(LwWorkUnit *unit, GError **error)
{
    GoalRun *self = (GoalRun *)unit;
    if (!self->run && !self->splitting)
        begin(self, STAGE_SURVEY);
    int n_tasks;
    Stage stage;
    do {
        LwWorkUnit *run = self->run;
        stage = self->stage;
        n_tasks = run ? run->class->plan(run, error) : plan_splitting(self);
        if (run && stage == STAGE_SURVEY && n_tasks == 0)
            end_survey(self, run);
    } while (stage != self->stage);
    take_stock(self, n_tasks == 0);
    return n_tasks;
}

static gboolean goal_work(LwWorkUnit *unit, guint task)
{
    GoalRun *self = (GoalRun *)unit;
    return self->run ? self->run->class->work(self->run, task) : lw_splitting_work(self->splitting, task);
}

static LwRow make_splitting_row(const GoalRun *self)
{
    const LwSplittingResult *result = &self->result;
    gboolean over = self->unit.progress >= 1, trusted = result->verdict == LW_SPLITTING_TRUSTED;
    LwRow row = lw_row_make(self->x, "all", self->options.goal, LW_METHOD_SPLITTING);
    row.value = result->value;
    if (trusted || (!over && !is_in_doubt(result))) {
        row.low = result->low;
        row.high = result->high;
    }
    row.status = is_in_doubt(result)                                              ? LW_STATUS_DOUBTFUL
                 : over && (result->precise || (trusted && self->options.frames)) ? LW_STATUS_OK
                                                                                  : LW_STATUS_IMPRECISE;
    return row;
}

/* Whether the scope is only another name for all frames. */
static gboolean is_whole(const GoalRun *self, const LwRow *row)
{
    const LwSegment *segment = &self->network->segments[0];
    const LwTraffic *only = lw_network_get_only_traffic(self->network);
    if (row->priority != LW_ALL_CLASSES)
        return FALSE;
    if (g_str_equal(row->scope, "all") || (only && row->scope == only->scope))
        return TRUE;
    /* A segment counts the pieces of frames that are split. */
    for (guint i = 0; i < segment->n_traffic; i++)
        if (!lw_traffic_get_wire_time(&segment->traffic[i], segment).whole)
            return FALSE;
    return self->network->n_segments == 1 &&
           (g_str_equal(row->scope, segment->id) ||
            (segment->n_own == 1 && row->scope == lw_segment_get_scope(segment, 0)));
}

/* The goal's other rows stay as the run saw them. They get no interval, as it was their being few that chose
 * the method. */
static void put_splitting_rows(const GoalRun *self, LwPart *part)
{
    LwRow found = make_splitting_row(self);
    for (guint i = 0; i < part->rows->len; i++) {
        LwRow *row = &g_array_index(part->rows, LwRow, i);
        if (row->metric != found.metric)
            continue;
        if (is_whole(self, row)) {
            found.scope = row->scope;
            *row = found;
        } else if (row->high > 0) {
            row->low = row->high = NAN;
            row->status = MAX(row->status, LW_STATUS_IMPRECISE);
        }
    }
    LwRow frames = lw_row_make(self->x, "all", LW_METRIC_FRAMES, LW_METHOD_SPLITTING);
    frames.value = self->result.frames;
    frames.status = found.status;
    lw_part_add(part, &frames);
}

/* The survey and the pilot count as part of the cost. */
static void add_speed_up(const GoalRun *self, LwPart *part)
{
    const LwRow *goal = find_goal(self, part);
    if (!goal || !(goal->high > 0))
        return;
    LwRow row = lw_row_make(self->x, "all", LW_METRIC_SPEEDUP, goal->method);
    row.value =
        goal->method == LW_METHOD_SPLITTING ? self->result.direct_frames / (double)self->unit.count : 1;
    row.status = goal->status;
    if (!(row.value > 0 && isfinite(row.value)))
        return;
    row.value = lw_round_to_digits(row.value, SPEED_UP_DIGITS, round);
    lw_part_add(part, &row);
}

static void explain(const GoalRun *self, LwPart *part)
{
    const LwRow *goal = find_goal(self, part);
    gboolean ok = goal && goal->status == LW_STATUS_OK;
    if (is_in_doubt(&self->result) && ok)
        lw_part_add_remark(part, _("%s The event was simulated directly instead."), self->reason);
    else if (is_in_doubt(&self->result))
        lw_part_add_note(part, "%s", self->reason);
    else if (self->stage == STAGE_DIRECT && self->tried)
        lw_part_add_remark(part, _("The event was simulated directly, as splitting was no faster here."));
    else if (self->result.bound && ok)
        lw_part_add_remark(part, _("The event is too rare to measure, so only an upper bound is given."));
    else if (self->stage == STAGE_SPLITTING && self->unit.progress >= 1 && !ok)
        lw_part_add_note(part,
                         self->options.frames
                             ? _("The run is too short for its intervals to be trusted. Give it more frames.")
                             : _("The precision was not reached within the most frames per point. Raise "
                                 "“max-frames”, or ask for less."));
}

/* A doubt, such as of a second steady state, is not lifted by a run that may merely have missed its cause. */
static gboolean survey_stands(const GoalRun *self)
{
    const LwRow *row = self->survey ? find_goal(self, self->survey) : NULL;
    return row && row->status == LW_STATUS_DOUBTFUL &&
           self->run->count < OVERRULING_LENGTH * self->survey_frames;
}

static LwPart *dup_run_rows(const GoalRun *self, gboolean brief)
{
    LwPart *part = self->run && !survey_stands(self) ? self->run->class->report(self->run, brief)
                                                     : lw_part_new(self->unit.series);
    if (self->survey && part->rows->len == 0) {
        g_array_append_vals(part->rows, self->survey->rows->data, self->survey->rows->len);
        lw_part_copy_notes(part, self->survey);
    }
    return part;
}

static LwPart *goal_report(LwWorkUnit *unit, gboolean brief)
{
    const GoalRun *self = (GoalRun *)unit;
    LwPart *part = dup_run_rows(self, brief);
    const LwRow *direct = find_goal(self, part);
    /* What a direct run has seen after splitting gave up counts for more than a doubtful estimate. */
    gboolean unseen = direct && direct->value == 0 && direct->status == LW_STATUS_IMPRECISE;
    if (is_in_doubt(&self->result)
            ? unseen || self->stage == STAGE_SPLITTING
            : self->stage == STAGE_SPLITTING && (self->result.high > 0 || unit->progress >= 1))
        put_splitting_rows(self, part);
    if (self->stage != STAGE_SURVEY)
        add_speed_up(self, part);
    explain(self, part);
    return part;
}

/* It starts again if the survey, of which only the rows are kept, would have come out otherwise. */
static void goal_retarget(LwWorkUnit *unit, const LwNode *study)
{
    GoalRun *self = (GoalRun *)unit;
    LwPointOptions options = lw_point_read_options(study);
    gboolean other_limit = get_survey_limit(&options) != get_survey_limit(&self->options);
    if (options.confidence != self->options.confidence ||
        (other_limit && (!self->survey || self->survey_cut)))
        forget(self);
    self->options.confidence = options.confidence;
    self->options.precision = options.precision;
    self->options.max_frames = options.max_frames;
    options = get_run_options(self);
    if (self->run)
        lw_point_run_retarget(self->run, &options);
    unit->progress = MIN(unit->progress, 0.99);
}

static void goal_free(LwWorkUnit *unit)
{
    GoalRun *self = (GoalRun *)unit;
    forget(self);
    lw_network_free(self->network);
    g_free(self);
}

LwWorkUnit *lw_goal_run_new(LwNetwork *network, const LwPointOptions *options, double x, guint64 seed,
                            guint64 identity)
{
    static const LwWorkUnitClass class = {goal_plan, goal_work, goal_report, goal_retarget, goal_free};
    GoalRun *self = g_new(GoalRun, 1);
    *self = (GoalRun){.unit.class = &class,
                      .network = network,
                      .options = *options,
                      .x = x,
                      .seed = seed,
                      .identity = identity,
                      .result.value = NAN};
    return &self->unit;
}
