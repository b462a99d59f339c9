#include "study/sweep/assessment.h"

#include "study/sweep/luck.h"
#include "study/sweep/metrics.h"

#include <math.h>

/* The chances of a false alarm, shared among the estimates that are tested. */
#define TRANSIENT_ALARM 1e-4
#define CORRELATION_ALARM 0.1
#define SURE_ALARM 1e-4
/* The backlogs and the delays of batches are usually correlated alike, to within much less than this. */
#define HIDDEN_CORRELATION 0.25
/* Near its capacity an Ethernet takes some fifty frames for each waiting one to forget its backlog. Batches
 * show such a memory only in a run that is ten times as long. */
#define FRAMES_A_WAITING_FRAME 500

/* Where stations take long turns, as Ethernet's do near its capacity, the delays of batches scatter so widely
 * that they hide a slow drift. The backlog of all stations together shows it. */
static void weigh_backlog(LwAssessment *assessment, const LwFrames *frames, double correlation, double tests)
{
    LwRatios backlogs = lw_sample_get_ratios(&frames->sample, lw_ratio_queue);
    LwEstimate estimate = lw_ratios_estimate(&backlogs);
    gboolean hidden = estimate.correlation > correlation + HIDDEN_CORRELATION;
    assessment->transient |= lw_ratios_have_transient(&backlogs, TRANSIENT_ALARM / tests);
    assessment->drifting |=
        hidden && lw_estimate_is_correlated(&estimate, backlogs.count, CORRELATION_ALARM / tests);
    assessment->surely_correlated |=
        hidden && lw_estimate_is_correlated(&estimate, backlogs.count, SURE_ALARM / tests);
}

/* The mild test is for the batches that the interval rests on. Other metrics rest on the plain ones. */
static void weigh_memory(LwAssessment *assessment, const LwFrames *frames, LwEstimate plain, double tests)
{
    guint count = frames->sample.n_batches;
    LwEstimate used = plain;
    LwRatioSample corrected;
    if (lw_frames_discount_luck(frames, &corrected)) {
        LwRatios ratios = lw_sample_get_ratios(&corrected, lw_ratio_delay);
        used = lw_ratios_estimate(&ratios);
        assessment->transient |= lw_ratios_have_transient(&ratios, TRANSIENT_ALARM / tests);
    }
    gboolean surely = lw_estimate_is_correlated(&plain, count, SURE_ALARM / tests) ||
                      lw_estimate_is_correlated(&used, count, SURE_ALARM / tests);
    assessment->correlated |= surely || lw_estimate_is_correlated(&used, count, CORRELATION_ALARM / tests);
    assessment->surely_correlated |= surely;
    weigh_backlog(assessment, frames, plain.correlation, tests);
}

static LwFinding weigh(LwAssessment *assessment, const LwFrames *frames, gboolean by_delay)
{
    const LwGrounds *grounds = frames->grounds;
    LwRatioFunc ratio = by_delay ? lw_ratio_delay : lw_ratio_carried;
    LwInterval interval = lw_sample_get_interval(&frames->sample, ratio, &grounds->quantiles);
    LwFinding finding =
        by_delay ? lw_frames_get_delay(frames) : lw_frames_get_pace(frames, ratio, frames->unseen.throughput);
    /* No run is long enough where what is unseen has no limit. */
    gboolean hopeless = isinf(finding.high);
    double precision = interval.high == interval.low ? 0
                       : hopeless                    ? (interval.high - interval.low) / 2 / interval.value
                                                     : (finding.high - finding.low) / 2 / finding.value;
    assessment->precision = isnan(precision) ? INFINITY : MAX(assessment->precision, precision);
    assessment->supported &= finding.supported || hopeless;
    if (!finding.supported && !assessment->unseen.place)
        assessment->unseen = frames->unseen;
    assessment->replications_disagree |= interval.replications_disagree;

    double tests = grounds->record->network->n_segments;
    LwRatios ratios = lw_sample_get_ratios(&frames->sample, ratio);
    assessment->transient |= lw_ratios_have_transient(&ratios, TRANSIENT_ALARM / tests);
    if (by_delay)
        weigh_memory(assessment, frames, interval.estimate, tests);
    return finding;
}

static gboolean has_mean_delay(const LwGrounds *grounds, guint cell)
{
    return grounds->watch->cells[cell] == LW_CELL_STEADY && grounds->moments[cell] > 0;
}

static gboolean outlasts_backlog(const LwFrames *frames)
{
    const LwShare *total = &frames->sample.total;
    double area, seconds;
    lw_ratio_queue(total, total, &area, &seconds);
    return total->sums.of[LW_SUM_FRAMES] / frames->grounds->record->n_strands * seconds >=
           FRAMES_A_WAITING_FRAME * area * frames->grounds->record->layout->tick;
}

static void weigh_segment(LwAssessment *assessment, const LwGrounds *grounds, guint index)
{
    const LwRecord *record = grounds->record;
    const LwSegmentWatch *segment = &grounds->watch->segments[index];
    g_autoptr(GArray) own = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GArray) ports = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++) {
        gboolean port = record->layout->cells[cell].station >= record->network->segments[index].n_own;
        if (!(grounds->offered[cell].frames > 0))
            continue;
        g_array_append_val(all, cell);
        if (has_mean_delay(grounds, cell))
            g_array_append_val(port ? ports : own, cell);
    }
    LwFrames frames;
    lw_grounds_collect(grounds, own->len > 0 ? own : ports, &frames);
    /* Ports behind a source that sends nothing get nothing, and there is no use in waiting for it. */
    if (own->len > 0 || frames.sample.total.sums.of[LW_SUM_FRAMES] > 0)
        weigh(assessment, &frames, TRUE);
    if (lw_segment_get_hazards(&record->network->segments[index], TRUE, 0) & LW_COLLIDES)
        assessment->drifting |= !outlasts_backlog(&frames);
    if (own->len + ports->len < all->len) {
        lw_grounds_collect(grounds, all, &frames);
        weigh(assessment, &frames, FALSE);
    }
}

LwAssessment lw_grounds_assess(const LwGrounds *grounds)
{
    LwAssessment assessment = {.supported = TRUE, .delay.value = NAN};
    for (guint i = 0; i < grounds->record->network->n_segments; i++)
        weigh_segment(&assessment, grounds, i);

    g_autoptr(GArray) cells = lw_grounds_list_whole(grounds);
    gboolean has_mean = TRUE;
    for (guint i = 0; i < cells->len; i++)
        has_mean &= has_mean_delay(grounds, g_array_index(cells, guint, i));
    if (has_mean && cells->len > 0) {
        LwFrames frames;
        lw_grounds_collect(grounds, cells, &frames);
        assessment.delay = weigh(&assessment, &frames, TRUE);
    }
    return assessment;
}

void lw_grounds_assess_goal(const LwGrounds *grounds, LwMetric goal, double deadline,
                            LwAssessment *assessment)
{
    g_autoptr(GArray) cells = lw_grounds_list_whole(grounds);
    LwFrames frames;
    lw_grounds_collect(grounds, cells, &frames);
    if (frames.state > (goal == LW_METRIC_LOSS ? LW_CELL_SATURATED : LW_CELL_STEADY))
        return;
    LwFinding finding = lw_frames_get_probability(&frames, cells, goal, deadline);
    double precision = (finding.high - finding.low) / 2 / finding.value;
    assessment->precision = finding.supported && finding.high == 0 ? 0
                            : isnan(precision)                     ? INFINITY
                                                                   : precision;
    assessment->supported = finding.supported;
    assessment->none_seen = !finding.supported && finding.value == 0;
    assessment->unseen = finding.supported || finding.value == 0 ? (LwUnseen){0} : frames.unseen;
}

LwTrafficAssessment lw_grounds_assess_traffic(const LwGrounds *grounds)
{
    const LwLayout *layout = grounds->record->layout;
    LwTrafficAssessment assessment = {0};
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = layout->n_cells; cell < layout->n_all_cells; cell++) {
        if (!lw_traffic_keeps_phase(layout->cells[cell].traffic) || !has_mean_delay(grounds, cell))
            continue;
        LwFrames frames;
        LwAssessment own = {.supported = TRUE};
        g_array_append_val(g_array_set_size(cells, 0), cell);
        lw_grounds_collect(grounds, cells, &frames);
        weigh(&own, &frames, TRUE);
        assessment.precision = MAX(assessment.precision, own.precision);
        assessment.n_short += !own.supported || own.precision > grounds->precision;
    }
    return assessment;
}
