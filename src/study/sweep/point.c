/* A point's rounds, and the rule that ends them. docs/statistics.md describes both. */
#include "study/sweep/point-private.h"

#include "stats/stopping.h"
#include "study/sweep/class.h"

#include <math.h>

/* Short, so that a first curve appears at once. Batches double as the run goes on. */
#define FIRST_BATCH 128
/* The events of one call to work(): a millisecond or two. */
#define SLICE 40000
/* A batch that takes more events a frame than this is cut short, so that a stalled network still reports. */
#define MOST_EVENTS_A_FRAME 400
/* A run is given up once it should have measured so many frames, and has that many times fewer. An overload
 * is given up on sooner, as its events are mostly arrivals that are shed. */
#define STALLED_RUN 10000
#define STALLED_SHORTFALL 1000
#define OVERLOADED_SHORTFALL 4
/* Within this share of the precision, the interval could double its variance and still be narrow enough. */
#define SAFE_SHARE_OF_PRECISION 0.7
/* With more cells a round has one batch a strand, as four would not fit into the processor's cache. */
#define MOST_ROUND_CELLS 2500
/* A run that seeks a precision looks at it twice as often once a batch has so many frames, in all and for
 * each cell. A look then costs next to nothing, and fewer frames are spent after the precision has been
 * reached. */
#define LONG_BATCH 4096
#define LONG_BATCH_A_CELL 64
/* A point waits for single traffic until it has measured one part in so many of the frames that it may. */
#define TRAFFIC_PART 5
/* If one part in so many of a run has not seen the event that is its goal, the whole would see too few. */
#define HOPELESS_PART 20
/* It waits for a growing backlog to level off for one part in so many of them, and at least so many frames in
 * a row. A slight overload would take them all to overflow. */
#define LEVELLING_PART 10
#define LEAST_LEVELLING 1000000
/* The frames that a strand may hold in a network known to be stable: 20 MB. */
#define ROOMY_BACKLOG (1U << 19)

gint64 lw_point_run_get_quota(const LwPointRun *point, guint replication)
{
    guint64 total = point->options.frames ? point->options.frames : point->options.max_frames;
    return (gint64)(total / LW_N_REPLICATIONS + (replication < total % LW_N_REPLICATIONS));
}

gint64 lw_point_run_count_left(const LwPointRun *point, guint replication)
{
    gint64 left = lw_point_run_get_quota(point, replication);
    for (guint i = replication; i < point->record->n_strands; i += LW_N_REPLICATIONS)
        left -= lw_sim_count_frames(point->record->strands[i].sim) + point->tasks[i].warmup;
    return left;
}

/* A strand's part of each batch of the round. */
static gint64 get_strand_size(const LwPointRun *point)
{
    return (point->round_size - 1) / lw_point_run_get_width(point) + 1;
}

static gboolean is_known_stable(const LwNetwork *network)
{
    g_autofree LwStability *known = lw_analytic_list_stability(network);
    for (guint i = 0; i < network->n_segments; i++)
        if (known[i] != LW_STABILITY_STABLE)
            return FALSE;
    return TRUE;
}

static gboolean begin(LwPointRun *point, GError **error)
{
    const LwPointOptions *options = &point->options;
    gboolean stable = is_known_stable(point->network);
    g_autofree double *needs = options->reduces_variance ? lw_analytic_list_needs(point->network) : NULL;
    LwPlanOptions plan = {options->deadline,
                          options->deadline_on_response,
                          .by_traffic = options->by_traffic,
                          .steady = stable,
                          .backlog_limit = stable ? ROOMY_BACKLOG : 0,
                          .shadow_needs = needs};
    point->plan = lw_plan_new(point->network, &plan, error);
    if (!point->plan)
        return FALSE;
    LwRecord *record = point->record =
        lw_record_new(point->network, point->plan, point->seed, point->identity);
    point->grounds = lw_grounds_new(record, point->options.deadline);
    point->most_round_batches = record->layout->n_cells > MOST_ROUND_CELLS ? 1 : LW_MOST_ROUND_BATCHES;
    lw_point_run_plan_warmup(point);
    point->batch_size =
        CLAMP((lw_point_run_get_quota(point, LW_N_REPLICATIONS - 1) - point->warmup_due) / LW_LEAST_BATCHES,
              1, MAX(FIRST_BATCH, record->layout->n_cells));
    return TRUE;
}

static gboolean point_work(LwWorkUnit *unit, guint strand)
{
    LwPointRun *point = (LwPointRun *)unit;
    if (point->probe)
        return lw_probe_work(point->probe);
    LwStrandTask *task = &point->tasks[strand];
    LwSim *sim = point->record->strands[strand].sim;
    if (task->effort <= 0) {
        gint64 size = task->warmup > 0 ? task->warmup : get_strand_size(point);
        task->batch_start = lw_sim_count_frames(sim);
        lw_sim_halt_after(sim, MIN(size, task->end - task->batch_start));
        task->effort = size * MOST_EVENTS_A_FRAME;
    }
    LwHalt halt = lw_sim_run(sim, MIN(SLICE, task->effort), INFINITY);
    task->effort = halt == LW_HALT_EFFORT ? task->effort - SLICE : 0;
    task->ended |= halt == LW_HALT_END;
    if (task->effort > 0)
        return FALSE;
    lw_record_close_batch(point->record, strand, task->batches[task->n_done]);
    if (task->warmup > 0)
        lw_record_clear_strand(point->record, strand);
    else
        task->n_done++;
    task->warmup = 0;
    return task->n_done == point->round_batches;
}

static void gather(LwPointRun *point)
{
    gboolean warming = point->discarded < point->warmup_due;
    for (guint i = 0; i < point->round_batches; i++) {
        LwBatch batches[LW_MOST_TASKS];
        for (guint strand = 0; strand < point->record->n_strands; strand++)
            batches[strand] = point->tasks[strand].batches[i];
        /* The stub at the end of a run goes with the batch before it. */
        gboolean stub = lw_point_run_count_left(point, 0) <= 0 && i + 1 == point->round_batches &&
                        2 * (point->tasks[0].end - point->tasks[0].batch_start) < get_strand_size(point);
        lw_record_add(point->record, batches, stub);
        point->measured += point->round_size;
        point->age += get_strand_size(point);
    }
    point->unit.count = 0;
    for (guint strand = 0; strand < point->record->n_strands; strand++) {
        point->unit.count += (guint64)lw_sim_count_frames(point->record->strands[strand].sim);
        point->ended |= point->tasks[strand].ended;
        point->tasks[strand].n_done = 0;
    }
    point->round_batches = 0;
    if (warming && !point->ended && lw_point_run_count_left(point, 0) > 0)
        lw_point_run_restart(point);
}

static void add_to_trace(LwPointRun *point)
{
    const LwFinding *delay = &point->assessment.delay;
    LwRow row = lw_row_make(point->x, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION);
    row.role = LW_ROLE_TRACE;
    row.along = (double)point->unit.count;
    row.value = delay->value;
    row.low = delay->low;
    row.high = delay->high;
    if (isfinite(row.value + row.low + row.high))
        g_array_append_val(point->trace, row);
}

static gboolean awaits_levelling(const LwPointRun *point)
{
    return lw_watch_is_provisional(point->grounds->watch, point->record) &&
           (point->discarded + point->measured < lw_point_run_get_quota(point, 0) / LEVELLING_PART ||
            point->age < LEAST_LEVELLING);
}

static gboolean is_precise(const LwPointRun *point)
{
    const LwAssessment *assessment = &point->assessment;
    /* A false alarm would last for several doublings, so a good margin of precision outweighs a mild one. */
    gboolean correlated = assessment->precision > SAFE_SHARE_OF_PRECISION * point->options.precision
                              ? assessment->correlated
                              : assessment->surely_correlated;
    if (point->options.frames || point->measured < MIN(LW_LEAST_RUN, lw_point_run_get_quota(point, 0) / 2) ||
        correlated || assessment->drifting || !assessment->supported || lw_point_run_needs_warmup(point) ||
        lw_watch_is_suspicious(point->grounds->watch, point->record))
        return FALSE;
    gboolean last = lw_point_run_count_left(point, 0) <= 0;
    return (last || !awaits_levelling(point)) &&
           lw_checks_confirm(point->checks, point->options.precision, last);
}

/* Whether a point that has its precision goes on for the sake of single traffic. */
static gboolean awaits_traffic(LwPointRun *point)
{
    point->traffic =
        point->options.awaits_traffic ? lw_grounds_assess_traffic(point->grounds) : (LwTrafficAssessment){0};
    return point->traffic.n_short > 0 && lw_point_run_count_left(point, 0) > 0 &&
           point->measured < lw_point_run_get_quota(point, 0) / TRAFFIC_PART;
}

/* Whether batch after batch is cut short with hardly a frame in it. */
static gboolean is_stalled(const LwPointRun *point)
{
    double frames = (double)(point->unit.count - point->count_before) / LW_N_REPLICATIONS;
    double shortfall = STALLED_SHORTFALL;
    for (guint cell = 0; cell < point->record->layout->n_cells; cell++)
        shortfall =
            point->grounds->watch->cells[cell] >= LW_CELL_OVERFLOWED ? OVERLOADED_SHORTFALL : shortfall;
    return point->measured >= STALLED_RUN && frames * shortfall < (double)point->measured;
}

static gboolean is_hopeless(const LwPointRun *point)
{
    return point->assessment.none_seen && !point->options.frames &&
           point->measured >= MAX(LW_LEAST_RUN, lw_point_run_get_quota(point, 0) / HOPELESS_PART);
}

static void judge(LwPointRun *point)
{
    lw_grounds_update(point->grounds, point->options.confidence, point->options.precision);
    point->assessment = lw_grounds_assess(point->grounds);
    if (point->options.goal != LW_METRIC_DELAY)
        lw_grounds_assess_goal(point->grounds, point->options.goal, point->options.deadline,
                               &point->assessment);
}

static void review(LwPointRun *point)
{
    LwRecord *record = point->record;
    gboolean full = record->n_batches == LW_RECORD_BATCHES;
    if (record->n_batches == 0)
        return;
    /* While its queues fill, an overloaded segment does not yet carry what it will. */
    point->filling |= lw_watch_update(point->grounds->watch, record, full);
    judge(point);
    point->unsettled = lw_grounds_test_settling(point->grounds);
    point->ended |= is_stalled(point);
    if (record->n_batches >= LW_LEAST_BATCHES) {
        LwCheck check = {(double)point->measured, point->assessment.precision};
        g_array_append_val(point->checks, check);
        add_to_trace(point);
    }
}

/* Makes room for the next round, and starts afresh if the record still shows the empty start. */
static void prepare(LwPointRun *point)
{
    gboolean full = point->record->n_batches == LW_RECORD_BATCHES;
    if (full) {
        lw_record_join_pairs(point->record);
        point->batch_size *= 2;
        point->grounds->quantiles = lw_record_get_quantiles(point->record, point->options.confidence);
    }
    lw_point_run_extend_warmup(point, full);
    if (point->record->n_batches == 0)
        point->batch_size =
            CLAMP((lw_point_run_count_left(point, 0) - MAX(point->warmup_due - point->discarded, 0)) /
                      LW_LEAST_BATCHES,
                  1, point->batch_size);
    else if (full)
        lw_point_run_widen(point);
}

/* Shares out what is left of each replication's quota, and returns the number of tasks. */
static int set_tasks(LwPointRun *point)
{
    const LwRecord *record = point->record;
    gint64 width = lw_point_run_get_width(point);
    for (guint strand = 0; strand < record->n_strands; strand++) {
        LwStrandTask *task = &point->tasks[strand];
        gint64 left = MAX(lw_point_run_count_left(point, strand % LW_N_REPLICATIONS), 0);
        task->end = lw_sim_count_frames(record->strands[strand].sim) + task->warmup + left / width +
                    (strand / LW_N_REPLICATIONS < left % width);
        for (guint i = 0; i < point->round_batches; i++)
            if (!task->batches[i])
                task->batches[i] = g_new0(double, record->batch_length);
    }
    return (int)record->n_strands;
}

static void estimate_progress(LwPointRun *point)
{
    double done = (double)(point->discarded + point->measured),
           needed = (double)lw_point_run_get_quota(point, 0);
    if (!point->options.frames) {
        double length = lw_check_forecast((LwCheck){(double)point->measured, point->assessment.precision},
                                          point->options.precision);
        if (point->traffic.n_short > 0) {
            LwCheck check = {(double)point->measured, point->traffic.precision};
            length =
                MAX(length, fmin(lw_check_forecast(check, point->options.precision), needed / TRAFFIC_PART));
        }
        needed = MIN(needed, (double)point->discarded + MAX(length, LW_LEAST_RUN));
    }
    point->unit.progress = MIN(done / needed, 0.99);
    point->unit.memory = lw_record_get_memory(point->record);
}

static guint count_round_batches(const LwPointRun *point)
{
    const LwRecord *record = point->record;
    gboolean watchful = !point->options.frames && record->n_strands == LW_N_REPLICATIONS &&
                        point->batch_size >= MAX(LONG_BATCH, LONG_BATCH_A_CELL * record->layout->n_all_cells);
    guint most = MIN(point->most_round_batches, LW_MOST_ROUND_BATCHES / (watchful ? 2 : 1));
    gint64 left = (lw_point_run_count_left(point, 0) - 1) / point->batch_size + 1;
    return (guint)MIN(MIN(most, LW_RECORD_BATCHES - record->n_batches), left);
}

static int point_plan(LwWorkUnit *unit, GError **error)
{
    LwPointRun *point = (LwPointRun *)unit;
    if (!point->record && !begin(point, error))
        return -1;
    if (point->round_batches > 0) {
        gather(point);
        review(point);
    }
    point->precise = is_precise(point) && !awaits_traffic(point);
    if (point->precise || point->ended || is_hopeless(point) || lw_point_run_count_left(point, 0) <= 0) {
        if (lw_point_run_start_probe(point)) {
            point->precise = FALSE;
            return 1;
        }
        unit->progress = 1;
        return 0;
    }
    estimate_progress(point);
    prepare(point);
    gboolean warming = point->discarded < point->warmup_due;
    point->round_size = warming ? point->warmup_due - point->discarded : point->batch_size;
    point->round_batches = warming ? 1 : count_round_batches(point);
    return set_tasks(point);
}

void lw_point_run_retarget(LwWorkUnit *unit, const LwPointOptions *options)
{
    LwPointRun *point = (LwPointRun *)unit;
    if (point->record && options->confidence != point->options.confidence) {
        g_array_set_size(point->checks, 0);
        g_array_set_size(point->trace, 0);
    }
    point->options.confidence = options->confidence;
    point->options.precision = options->precision;
    point->options.max_frames = options->max_frames;
    if (point->record && point->record->n_batches > 0)
        judge(point);
    point->precise = FALSE;
    g_clear_pointer(&point->probe, lw_probe_free);
    unit->progress = MIN(unit->progress, 0.99);
}

static void point_retarget(LwWorkUnit *unit, const LwNode *study)
{
    LwPointOptions options = lw_point_read_options(study);
    lw_point_run_retarget(unit, &options);
}

static void point_free(LwWorkUnit *unit)
{
    LwPointRun *point = (LwPointRun *)unit;
    for (guint strand = 0; strand < LW_MOST_TASKS; strand++)
        for (guint i = 0; i < point->most_round_batches; i++)
            g_free(point->tasks[strand].batches[i]);
    g_array_unref(point->checks);
    g_array_unref(point->trace);
    lw_probe_free(point->probe);
    lw_grounds_free(point->grounds);
    lw_record_free(point->record);
    lw_plan_free(point->plan);
    if (point->options.sought == LW_METRIC_DELAY)
        lw_network_free(point->network);
    g_free(point);
}

LwPointOptions lw_point_read_options(const LwNode *sweep)
{
    return (LwPointOptions){
        .goal = lw_sweep_get_goal(sweep),
        .confidence = lw_node_get_number(sweep, "confidence"),
        .precision = lw_node_get_number(sweep, "precision"),
        .max_frames = (guint64)lw_node_get_number(sweep, "max-frames"),
        .frames = lw_node_get(sweep, "frames") ? (guint64)lw_node_get_number(sweep, "frames") : 0,
        .warmup = lw_node_get_number(sweep, "warmup"),
        .deadline = lw_node_get_number(sweep, "deadline"),
        .deadline_on_response = lw_node_is(sweep, "deadline-on", "response"),
        .reduces_variance = lw_node_get_boolean(sweep, "variance-reduction"),
        .by_traffic = TRUE,
        .awaits_traffic = !lw_node_get(sweep, "vary") && lw_sweep_get_goal(sweep) == LW_METRIC_DELAY,
    };
}

LwWorkUnit *lw_point_run_new(LwNetwork *network, const LwPointOptions *options, double x, guint64 seed,
                             guint64 identity)
{
    static const LwWorkUnitClass class = {point_plan, point_work, lw_point_run_report, point_retarget,
                                          point_free};
    LwPointRun *point = g_new(LwPointRun, 1);
    *point = (LwPointRun){.unit.class = &class,
                          .network = network,
                          .options = *options,
                          .x = x,
                          .seed = seed,
                          .identity = identity,
                          .assessment.precision = INFINITY,
                          .checks = g_array_new(FALSE, FALSE, sizeof(LwCheck)),
                          .trace = g_array_new(FALSE, FALSE, sizeof(LwRow))};
    return &point->unit;
}
