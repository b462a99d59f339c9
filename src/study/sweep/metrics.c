#include "study/sweep/metrics.h"

#include "base/i18n.h"
#include "study/sweep/tail.h"

#include <math.h>

typedef struct {
    const LwPointReport *report;
    const LwRecord *record;
    const LwReportedScope *scope;
    LwFrames frames;
} ScopeRows;

/* What a metric needs of the queues if it is to have a value. */
typedef enum { NEEDS_NOTHING, NEEDS_STEADY_STATE, NEEDS_MEAN, NEEDS_VARIANCE } RowNeed;

#define DEFINE_RATIO(name, numerator, denominator)                                                           \
    static void name(const LwShare *share, const LwShare *total, double *above, double *below)               \
    {                                                                                                        \
        const double *of = share->sums.of;                                                                   \
        *above = (numerator);                                                                                \
        *below = (denominator);                                                                              \
    }

DEFINE_RATIO(ratio_miss, of[LW_SUM_MISSED], of[LW_SUM_FRAMES])
DEFINE_RATIO(ratio_loss, of[LW_SUM_LOST], of[LW_SUM_FRAMES] + of[LW_SUM_LOST])
DEFINE_RATIO(ratio_collisions, of[LW_SUM_COLLISIONS], of[LW_SUM_FRAMES])
DEFINE_RATIO(ratio_late_collisions, of[LW_SUM_LATE_COLLISIONS], of[LW_SUM_FRAMES])
DEFINE_RATIO(ratio_payload, of[LW_SUM_PAYLOAD], share->seconds)
DEFINE_RATIO(ratio_busy, of[LW_SUM_RESPONSE] - of[LW_SUM_WAIT] + of[LW_SUM_WASTED], share->seconds)

static void load(ScopeRows *source, const GArray *cells)
{
    lw_grounds_collect(source->report->grounds, cells, &source->frames);
}

static gboolean is_whole_network(const ScopeRows *source)
{
    return g_str_equal(source->scope->name, "all") && source->scope->priority == LW_ALL_CLASSES;
}

/* In a run that fell short, a row can still be as precise as was asked. The goal, for all frames, stands
 * for the whole point, though. */
static LwStatus judge(const ScopeRows *source, LwMetric metric, LwFinding finding)
{
    const LwPointReport *report = source->report;
    gboolean precise = (finding.high - finding.low) / 2 <= report->grounds->precision * finding.value &&
                       !(metric == report->goal && is_whole_network(source));
    return finding.supported && report->sound && (report->reached || precise) ? LW_STATUS_OK
                                                                              : LW_STATUS_IMPRECISE;
}

static gboolean rests_on_tail(LwMetric metric)
{
    return (metric >= LW_METRIC_DELAY_VARIANCE && metric <= LW_METRIC_MISS) ||
           (metric >= LW_METRIC_LOSS && metric <= LW_METRIC_LATE_COLLISIONS);
}

static void add_row(const ScopeRows *source, LwMetric metric, RowNeed need, LwFinding finding)
{
    LwCellState state = source->frames.state;
    gboolean lacks_moment = need >= NEEDS_MEAN && source->frames.moments <= need - NEEDS_MEAN;
    LwRow row = lw_row_make(source->report->x, source->scope->name, metric, LW_METHOD_SIMULATION);
    row.priority = (gint8)source->scope->priority;
    row.status = judge(source, metric, finding);
    if (lacks_moment || state == LW_CELL_GROWING || (state == LW_CELL_SATURATED && need != NEEDS_NOTHING))
        row.status = LW_STATUS_UNSTABLE;
    else if (state == LW_CELL_OVERFLOWED || source->scope->accidental)
        row.status = LW_STATUS_DOUBTFUL;
    if (need == NEEDS_NOTHING || (state == LW_CELL_STEADY && !lacks_moment)) {
        if (isnan(finding.value))
            return;
        /* Tails and rare events may lie far beyond the bounds that too small a sample suggests. */
        gboolean trusted = finding.supported && (source->report->sound || !source->report->over);
        gboolean bounded = isfinite(finding.low + finding.high) && (trusted || !rests_on_tail(metric));
        row.value = isfinite(finding.value) ? finding.value : NAN;
        row.low = bounded ? finding.low : NAN;
        row.high = bounded ? finding.high : NAN;
    }
    lw_part_add(source->report->part, &row);
}

/* A number that is counted or set, not estimated. */
static LwFinding state_fact(double value)
{
    return (LwFinding){value, NAN, NAN, TRUE};
}

static LwFinding scale(LwFinding finding, double factor)
{
    return (LwFinding){finding.value * factor, finding.low * factor, finding.high * factor,
                       finding.supported};
}

/* The frequency of what is not `possible` is exactly 0. */
static LwFinding rule_out(LwFinding frequency, gboolean possible)
{
    return !possible && frequency.value == 0 ? (LwFinding){.supported = TRUE} : frequency;
}

static void add_collisions(const ScopeRows *source, LwMetric metric, LwRatioFunc ratio, gboolean possible)
{
    const LwFrames *frames = &source->frames;
    add_row(source, metric, NEEDS_NOTHING,
            rule_out(lw_frames_get_frequency(frames, ratio, frames->unseen.share, FALSE), possible));
}

/* Returns whether the run supports it. */
static gboolean add_probability(const ScopeRows *source, LwMetric metric)
{
    LwFinding finding =
        lw_frames_get_probability(&source->frames, source->scope->frames, metric, source->report->deadline);
    add_row(source, metric, metric == LW_METRIC_MISS ? NEEDS_STEADY_STATE : NEEDS_NOTHING, finding);
    return finding.supported;
}

static void sum_histograms(const LwRecord *record, const LwReportedScope *scope, guint strand, guint shift,
                           double *counts)
{
    const LwLayout *layout = record->layout;
    const LwTally *tally = lw_sim_get_tally(record->strands[strand].sim);
    g_autofree guint8 *added = scope->grouped ? g_new0(guint8, layout->n_groups) : NULL;
    guint bins = lw_histogram_bins(shift);
    for (guint i = 0; i < scope->frames->len; i++) {
        guint cell = g_array_index(scope->frames, guint, i), group = layout->cells[cell].group;
        if (added && added[group])
            continue;
        if (added)
            added[group] = TRUE;
        const guint32 *histogram = added ? &tally->group_histograms[group * bins]
                                   : cell < layout->n_cells
                                       ? &tally->cell_histograms[(gsize)cell * bins]
                                       : &tally->traffic_histograms[(gsize)(cell - layout->n_cells) * bins];
        for (guint bin = 0; bin < bins; bin++)
            counts[bin] += histogram[bin];
    }
}

static void add_quantiles(const ScopeRows *source)
{
    static const double levels[] = {0.5, 0.95, 0.99};
    const LwLayout *layout = source->record->layout;
    gboolean own = g_array_index(source->scope->frames, guint, 0) >= layout->n_cells;
    guint shift = source->scope->grouped ? 0 : own ? layout->traffic_shift : layout->cell_shift;
    guint bins = lw_histogram_bins(shift);
    g_autofree double *counts = g_new0(double, (LW_N_REPLICATIONS + 1) * bins);
    double *pooled = counts + LW_N_REPLICATIONS * bins;
    for (guint replication = 0; replication < LW_N_REPLICATIONS; replication++) {
        for (guint strand = replication; strand < source->record->n_strands; strand += LW_N_REPLICATIONS)
            sum_histograms(source->record, source->scope, strand, shift, counts + replication * bins);
        for (guint bin = 0; bin < bins; bin++)
            pooled[bin] += counts[replication * bins + bin];
    }
    for (guint i = 0; i < G_N_ELEMENTS(levels); i++)
        add_row(source, LW_METRIC_DELAY_P50 + i, NEEDS_STEADY_STATE,
                lw_frames_get_delay_quantile(&source->frames, counts, shift, levels[i]));
    lw_point_report_add_tail(source->report, source->scope, &source->frames, counts, shift);
}

typedef struct {
    gboolean misses, overflow, drops, collisions, late_collisions;
} Hazards;

static void add_station_hazards(Hazards *hazards, const LwGrounds *grounds, guint index, guint first,
                                guint end, int priority)
{
    const LwSegment *segment = &grounds->record->network->segments[index];
    const LwSegmentWatch *watch = &grounds->watch->segments[index];
    const LwCell *cells = grounds->record->layout->cells;
    gboolean shared = cells[watch->first_cell].station != cells[watch->end_cell - 1].station;
    LwTraits traits = lw_segment_get_hazards(segment, shared, priority);
    hazards->drops |= (traits & LW_MAY_DROP) != 0;
    hazards->late_collisions |= (traits & LW_COLLIDES_LATE) != 0;
    hazards->collisions |= (traits & (LW_COLLIDES | LW_PRE_EMPTS | LW_CORRUPTS)) != 0;
    for (guint i = first; i < end && !hazards->overflow; i++)
        hazards->overflow = segment->stations[i].buffer != LW_UNLIMITED;
}

/* What can happen to these frames at all: the rate of anything else is exactly 0. */
static Hazards get_hazards(const LwGrounds *grounds, const GArray *cells)
{
    Hazards hazards = {0};
    for (guint i = 0; i < cells->len; i++) {
        const LwCell *cell = &grounds->record->layout->cells[g_array_index(cells, guint, i)];
        hazards.misses |= grounds->offered[g_array_index(cells, guint, i)].may_miss;
        gboolean several = cell->traffic ? cell->traffic->n_stations > 1 : cell->route != NULL;
        guint end = several ? grounds->record->network->segments[cell->segment].n_own : cell->station + 1;
        add_station_hazards(&hazards, grounds, cell->segment, cell->station, end, cell->priority);
        for (guint j = 0; cell->route && j < cell->route->n_hops; j++) {
            LwHop hop = cell->route->hops[j];
            add_station_hazards(&hazards, grounds, hop.segment, hop.station, hop.station + 1, 0);
        }
    }
    return hazards;
}

/* The shortest that any of these frames has, or NAN. */
static double get_deadline(const LwGrounds *grounds, const GArray *cells, double deadline)
{
    for (guint i = 0; i < cells->len; i++) {
        const LwOfferedLoad *offered = &grounds->offered[g_array_index(cells, guint, i)];
        deadline = offered->has_deadline ? fmin(deadline, offered->deadline) : deadline;
    }
    return deadline;
}

LwFinding lw_frames_get_probability(const LwFrames *frames, const GArray *cells, LwMetric metric,
                                    double deadline)
{
    Hazards hazards = get_hazards(frames->grounds, cells);
    const LwUnseen *unseen = &frames->unseen;
    if (metric == LW_METRIC_LOSS)
        return rule_out(
            lw_frames_get_frequency(frames, ratio_loss, hazards.drops ? unseen->share : unseen->loss, TRUE),
            hazards.overflow || hazards.drops);
    double patience = get_deadline(frames->grounds, cells, deadline) - lw_frames_get_response(frames).value;
    return rule_out(
        lw_frames_get_frequency(frames, ratio_miss, lw_unseen_get_share_beyond(unseen, patience), TRUE),
        hazards.misses);
}

static void add_frame_rows(const ScopeRows *source)
{
    const LwPointReport *report = source->report;
    const LwFrames *frames = &source->frames;
    Hazards hazards = get_hazards(report->grounds, source->scope->frames);
    add_row(source, LW_METRIC_DELAY, NEEDS_MEAN, lw_frames_get_delay(frames));
    add_row(source, LW_METRIC_RESPONSE, NEEDS_MEAN, lw_frames_get_response(frames));
    const LwSums *total = &frames->sample.total.sums;
    add_row(source, LW_METRIC_RESPONSE_MAX, NEEDS_STEADY_STATE,
            state_fact(total->of[LW_SUM_FRAMES] > 0 ? total->longest * source->record->layout->tick : NAN));
    add_row(source, LW_METRIC_DELAY_VARIANCE, NEEDS_VARIANCE, lw_frames_get_delay_variance(frames));
    add_quantiles(source);
    double deadline = get_deadline(report->grounds, source->scope->frames, report->deadline);
    gboolean few_misses = !isnan(deadline) && !add_probability(source, LW_METRIC_MISS);
    gboolean few_losses = !add_probability(source, LW_METRIC_LOSS);
    add_collisions(source, LW_METRIC_COLLISIONS, ratio_collisions, hazards.collisions);
    if (hazards.late_collisions)
        add_collisions(source, LW_METRIC_LATE_COLLISIONS, ratio_late_collisions, TRUE);
    add_row(source, LW_METRIC_FRAMES, NEEDS_NOTHING, state_fact(total->of[LW_SUM_FRAMES]));

    if (!is_whole_network(source) || frames->state != LW_CELL_STEADY)
        return;
    if (frames->moments == 0)
        lw_part_add_note(report->part, _("A Pareto law in this network has so heavy a tail that the mean "
                                         "delay is infinite. The percentiles of the delay still exist."));
    else if (frames->moments == 1)
        lw_part_add_note(report->part, _("A Pareto law in this network has so heavy a tail that the variance "
                                         "of the delay is infinite."));
    if (report->sound && few_misses && report->sought != LW_METRIC_MISS)
        lw_part_add_note(report->part,
                         _("The run has seen too few separate spells of missed deadlines to bound their "
                           "probability. A sweep whose “goal” is “miss” measures it, however rare it is."));
    if (report->sound && few_losses && hazards.overflow && report->sought != LW_METRIC_LOSS)
        lw_part_add_note(report->part,
                         _("The run has seen too few separate spells of full buffers to bound the loss "
                           "probability. A sweep whose “goal” is “loss” measures it, however rare it is."));
}

/* The frames of one station or route are fewer than the segment's, and so miss more of their laws' tails. */
static double get_unseen_throughput(const ScopeRows *source)
{
    double most = source->frames.unseen.throughput;
    double frames = source->frames.sample.total.sums.of[LW_SUM_FRAMES];
    for (guint i = 0; i < source->scope->carried->len && !source->scope->grouped; i++) {
        const LwCell *cell = &source->record->layout->cells[g_array_index(source->scope->carried, guint, i)];
        const LwSegment *segment = &source->record->network->segments[cell->segment];
        if (cell->traffic)
            return fmax(most, lw_traffic_get_unseen_throughput(cell->traffic, frames));
        const LwStation *station = &segment->stations[cell->station];
        const LwTraffic *traffic = cell->route ? segment->traffic : station->traffic;
        for (guint j = 0; j < (cell->route ? segment->n_traffic : station->n_traffic); j++)
            if (traffic[j].priority == cell->priority && (!cell->route || traffic[j].route == cell->route))
                most = fmax(most, lw_traffic_get_unseen_throughput(&traffic[j], frames));
    }
    return most;
}

static void add_load_rows(const ScopeRows *source)
{
    const LwReportedScope *scope = source->scope;
    const LwRecord *record = source->record;
    LwOfferedLoad offered = {0};
    double frames = 0, time = 0;
    for (guint i = 0; i < scope->carried->len; i++) {
        guint cell = g_array_index(scope->carried, guint, i);
        const LwOfferedLoad *part = &source->report->grounds->offered[cell];
        double weight = isinf(part->frames) ? 1e30 : part->frames;
        lw_offered_load_add(&offered, *part);
        frames += weight;
        time +=
            weight * part->mean_bits / record->network->segments[record->layout->cells[cell].segment].rate;
    }
    add_row(source, LW_METRIC_OFFERED, NEEDS_NOTHING, state_fact(offered.bits / scope->rate));
    double unseen = get_unseen_throughput(source);
    double most = MIN(offered.bits, scope->rate);
    LwFinding carried = lw_frames_get_throughput(&source->frames, lw_ratio_carried, unseen, most);
    add_row(source, LW_METRIC_THROUGHPUT, NEEDS_NOTHING, scale(carried, 1 / scope->rate));
    if (offered.by_payload) {
        LwFinding payload = lw_frames_get_throughput(&source->frames, ratio_payload, unseen, most);
        add_row(source, LW_METRIC_GOODPUT, NEEDS_NOTHING, scale(payload, 1 / scope->rate));
    }
    if (scope->grouped || scope->of_traffic)
        add_row(source, LW_METRIC_FRAME_TIME, NEEDS_NOTHING, state_fact(time / frames));
}

static void add_queue_rows(const ScopeRows *source)
{
    const LwReportedScope *scope = source->scope;
    const LwRecord *record = source->record;
    guint peak = 0;
    for (guint strand = 0; strand < record->n_strands; strand++) {
        for (guint i = 0; i < scope->queues->len; i++) {
            const LwStock *stock =
                &lw_sim_get_tally(record->strands[strand].sim)->stock[g_array_index(scope->queues, guint, i)];
            peak = MAX(peak, scope->priority == LW_ALL_CLASSES ? stock->station_peak : stock->peak);
        }
    }
    add_row(source, LW_METRIC_QUEUE_MEAN, NEEDS_MEAN,
            scale(lw_frames_get_queue_length(&source->frames), 1.0 / scope->n_stations));
    add_row(source, LW_METRIC_QUEUE_MAX, NEEDS_STEADY_STATE, state_fact(peak));
}

void lw_point_report_add_scope(const LwPointReport *report, const LwReportedScope *scope)
{
    ScopeRows source = {.report = report, .record = report->grounds->record, .scope = scope};
    load(&source, scope->frames);
    if (scope->frames->len > 0)
        add_frame_rows(&source);
    if (scope->carried != scope->frames)
        load(&source, scope->carried);
    if (scope->carried->len > 0)
        add_load_rows(&source);
    if (!scope->queues || scope->queues->len == 0)
        return;
    if (scope->queues != scope->carried)
        load(&source, scope->queues);
    add_queue_rows(&source);
}

void lw_point_report_add_utilisation(const LwPointReport *report, const char *name, const GArray *cells)
{
    const LwRecord *record = report->grounds->record;
    ScopeRows source = {report, record, .scope = &(LwReportedScope){name, .priority = LW_ALL_CLASSES}};
    load(&source, cells);
    double tick = record->layout->tick, most = 0;
    for (guint i = 0; i < cells->len; i++)
        most = report->grounds->offered[g_array_index(cells, guint, i)].frames > 0 ? 1 / tick : most;
    LwFinding busy = scale(
        lw_frames_get_throughput(&source.frames, ratio_busy, source.frames.unseen.throughput, most), tick);
    /* A frame counts whole in the batch in which it ends, so a full medium may seem a little more than that.
     */
    busy = (LwFinding){MIN(1, busy.value), MIN(1, busy.low), MIN(1, busy.high), busy.supported};
    add_row(&source, LW_METRIC_UTILISATION, NEEDS_NOTHING, busy);
}

static void ratio_rotation(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->seconds;
    *below = share->passes;
}

void lw_point_report_add_rotation(const LwPointReport *report, guint index, const GArray *cells)
{
    const LwRecord *record = report->grounds->record;
    const LwSegment *segment = &record->network->segments[index];
    LwReportedScope scope = {segment->id, LW_ALL_CLASSES, .accidental = segment->monopoly != NULL};
    ScopeRows source = {report, record, .scope = &scope};
    load(&source, cells);
    LwFrames *frames = &source.frames;
    for (guint i = 0; i < record->n_batches; i++)
        frames->sample.batches[i].passes = lw_batch_passes(record, record->batches[i])[index];
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        frames->sample.replications[i].passes = lw_batch_passes(record, record->replications[i].total)[index];
    /* The token stands still while frames are held up. */
    LwFinding hop = lw_frames_get_pace(frames, ratio_rotation, frames->unseen.share + frames->unseen.relief);
    add_row(&source, LW_METRIC_ROTATION, NEEDS_NOTHING,
            scale(hop, segment->idle_cycle > 0 ? segment->n_stations : 0));
}
