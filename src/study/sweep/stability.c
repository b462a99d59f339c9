#include "study/sweep/stability.h"

#include <math.h>

/* A backlog grows if its change over the record is this many standard errors. In a steady queue the changes
 * of the batches cancel, and even at exactly full load the figure stays near 2. */
#define SEGMENT_GROWTH 6
#define CELL_GROWTH 4
/* The least growth that counts, in frames a strand. */
#define LEAST_SEGMENT_GROWTH 500
#define LEAST_CELL_GROWTH 20
#define ALARMS_NEEDED 2
/* On an overloaded segment, a queue is steady only if its frames get through this many times sooner than the
 * backlog would. */
#define STEADY_MARGIN 30
/* The chance that a steady traffic there seems to have a rising delay. */
#define RISE_ALARM 1e-4

LwWatch *lw_watch_new(const LwRecord *record)
{
    LwWatch *watch = g_new(LwWatch, 1);
    const LwLayout *layout = record->layout;
    watch->segments = g_new0(LwSegmentWatch, record->network->n_segments);
    watch->cells = g_new0(LwCellState, layout->n_all_cells);
    g_autofree LwStability *known = lw_analytic_list_stability(record->network);
    for (guint i = 0, cell = 0; i < record->network->n_segments; i++) {
        watch->segments[i].known = known[i];
        watch->segments[i].first_cell = cell;
        while (cell < layout->n_cells && !layout->cells[cell].route && layout->cells[cell].segment == i)
            cell++;
        watch->segments[i].end_cell = cell;
    }
    lw_watch_update(watch, record, FALSE);
    return watch;
}

void lw_watch_free(LwWatch *watch)
{
    if (!watch)
        return;
    g_free(watch->segments);
    g_free(watch->cells);
    g_free(watch);
}

static gboolean is_unbounded(const LwRecord *record, guint index)
{
    const LwCell *cell = &record->layout->cells[index];
    return record->network->segments[cell->segment].stations[cell->station].buffer == LW_UNLIMITED;
}

static gboolean has_overflowed(const LwRecord *record, guint cell)
{
    for (guint i = 0; i < record->n_strands; i++)
        if (lw_sim_get_tally(record->strands[i].sim)->stock[cell].overflowed)
            return TRUE;
    return FALSE;
}

static void ratio_growth(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->growth;
    *below = 1;
}

static gboolean grows(const LwRecord *record, const LwRatioSample *sample, double errors, double least)
{
    LwRatios ratios = lw_sample_get_ratios(sample, ratio_growth);
    return sample->total.growth > least * record->n_strands &&
           sample->total.growth / sample->n_batches > errors * lw_ratios_get_plain_error(&ratios);
}

static gboolean segment_grows(const LwSegmentWatch *segment, const LwRecord *record)
{
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
        if (is_unbounded(record, cell))
            g_array_append_val(cells, cell);
    LwRatioSample sample;
    lw_record_sample(record, cells, &sample);
    /* One long recovery can fill one replication; overload fills them all. */
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        if (sample.replications[i].growth < sample.total.growth / (4 * LW_N_REPLICATIONS))
            return FALSE;
    return grows(record, &sample, SEGMENT_GROWTH, LEAST_SEGMENT_GROWTH);
}

/* In all strands together. */
static double count_held(const LwRecord *record, guint cell)
{
    double held = 0;
    for (guint i = 0; i < record->n_strands; i++)
        held += record->strands[i].held[cell];
    return held;
}

/* The seconds that the segment would take to send its backlog. */
static double get_backlog_time(const LwSegmentWatch *segment, const LwRecord *record)
{
    double held = 0, sent = 0, seconds = 0;
    for (const LwReplication *replication = record->replications;
         replication < record->replications + LW_N_REPLICATIONS; replication++) {
        seconds += *lw_batch_seconds(record, replication->total);
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
            sent += lw_batch_sums(record, replication->total)[cell].of[LW_SUM_FRAMES];
    }
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
        held += count_held(record, cell);
    return held / record->n_strands * seconds / sent;
}

static LwCellState judge_overloaded(const LwRecord *record, guint cell, double backlog_time)
{
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(guint));
    g_array_append_val(cells, cell);
    LwRatioSample sample;
    lw_record_sample(record, cells, &sample);
    double frames = sample.total.sums.of[LW_SUM_FRAMES], held = count_held(record, cell);
    double response = sample.total.sums.of[LW_SUM_RESPONSE] * record->layout->tick / frames;
    gboolean steady =
        frames > 0 ? response * STEADY_MARGIN < backlog_time && held * STEADY_MARGIN < frames : held == 0;
    return steady && !grows(record, &sample, CELL_GROWTH, LEAST_CELL_GROWTH) ? LW_CELL_STEADY
                                                                             : LW_CELL_GROWING;
}

static void update_segment(LwWatch *watch, LwSegmentWatch *segment, const LwRecord *record, gboolean full)
{
    gboolean may_grow = segment->known != LW_STABILITY_STABLE;
    if (full && may_grow && !segment->certain)
        segment->alarms = segment_grows(segment, record) ? segment->alarms + 1 : 0;
    segment->certain |= segment->known == LW_STABILITY_UNSTABLE;
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
        segment->certain |= may_grow && is_unbounded(record, cell) && has_overflowed(record, cell);
    segment->overloaded = segment->certain || segment->alarms >= ALARMS_NEEDED;

    segment->backlog_time = segment->overloaded ? get_backlog_time(segment, record) : 0;
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++) {
        gboolean suspect = segment->overloaded && is_unbounded(record, cell);
        if (has_overflowed(record, cell))
            watch->cells[cell] = suspect ? LW_CELL_GROWING : LW_CELL_OVERFLOWED;
        else if (record->layout->cells[cell].saturated)
            watch->cells[cell] = LW_CELL_SATURATED;
        else
            watch->cells[cell] =
                segment->overloaded ? judge_overloaded(record, cell, segment->backlog_time) : LW_CELL_STEADY;
    }
}

/* The worst of the cells on a segment that have this class and are of this station; or, for G_MAXUINT, of any
 * station that sends frames of the end-to-end cell `whole`. */
static LwCellState find_worst(const LwWatch *watch, const LwRecord *record, guint index, guint station,
                              int priority, const LwCell *whole)
{
    const LwSegmentWatch *segment = &watch->segments[index];
    LwCellState worst = LW_CELL_STEADY;
    for (guint i = segment->first_cell; i < segment->end_cell; i++) {
        const LwCell *cell = &record->layout->cells[i];
        if (watch->cells[i] <= worst || cell->priority != priority)
            continue;
        const LwStation *sender = &record->network->segments[index].stations[cell->station];
        gboolean passes = cell->station == station;
        for (guint j = 0; whole && station == G_MAXUINT && j < sender->n_traffic; j++)
            passes |= lw_cell_takes(whole, &sender->traffic[j]);
        worst = passes ? watch->cells[i] : worst;
    }
    return worst;
}

static LwCellState judge_route(const LwWatch *watch, const LwRecord *record, const LwCell *cell)
{
    const LwRoute *route = cell->route;
    int priority = cell->priority;
    LwCellState worst = find_worst(watch, record, route->from, G_MAXUINT, priority, cell);
    for (const LwHop *hop = route->hops; hop < route->hops + route->n_hops; hop++) {
        const LwBridge *bridge = record->network->segments[hop->segment].stations[hop->station].bridge;
        priority = lw_bridge_forward_priority(bridge, priority);
        LwCellState port = find_worst(watch, record, hop->segment, hop->station, priority, NULL);
        worst = MAX(worst, port);
    }
    return worst;
}

/* A traffic may be tallied with one that fills its queue, and still get through, if the protocol lets it
 * pass. */
static LwCellState judge_traffic(const LwWatch *watch, const LwRecord *record, guint index)
{
    const LwCell *cell = &record->layout->cells[index];
    LwCellState state = judge_route(watch, record, cell);
    if (state == LW_CELL_STEADY || cell->traffic->arrivals == LW_ARRIVALS_SATURATED)
        return state;
    double backlog_time = 0;
    gboolean monopolised = FALSE;
    for (guint i = 0; i <= cell->route->n_hops; i++) {
        const LwSegmentWatch *segment = &watch->segments[cell->route->path[i] - record->network->segments];
        backlog_time = fmax(backlog_time, segment->backlog_time);
        monopolised |= cell->route->path[i]->monopoly != NULL;
    }
    if (state == LW_CELL_SATURATED)
        return backlog_time == 0 && !monopolised ? LW_CELL_STEADY : state;
    if (state != LW_CELL_GROWING || has_overflowed(record, index))
        return state;
    g_autoptr(GArray) cells = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(guint)), index);
    LwRatioSample sample;
    lw_record_sample(record, cells, &sample);
    LwRatios delays = lw_sample_get_ratios(&sample, lw_ratio_delay);
    const double *of = sample.total.sums.of;
    gboolean prompt =
        of[LW_SUM_RESPONSE] * record->layout->tick * STEADY_MARGIN < backlog_time * of[LW_SUM_FRAMES];
    return prompt && !lw_ratios_have_transient(&delays, RISE_ALARM) ? LW_CELL_STEADY : state;
}

gboolean lw_watch_update(LwWatch *watch, const LwRecord *record, gboolean full)
{
    gboolean all_steady = TRUE, found = FALSE;
    for (guint i = 0; i < record->network->n_segments; i++) {
        gboolean before = watch->segments[i].overloaded;
        update_segment(watch, &watch->segments[i], record, full);
        found |= watch->segments[i].overloaded && !before;
    }
    for (guint i = 0; i < record->layout->n_cells; i++) {
        const LwCell *cell = &record->layout->cells[i];
        if (cell->route)
            watch->cells[i] = all_steady ? LW_CELL_STEADY : judge_route(watch, record, cell);
        else
            all_steady &= watch->cells[i] == LW_CELL_STEADY;
    }
    for (guint i = record->layout->n_cells; i < record->layout->n_all_cells; i++)
        watch->cells[i] = all_steady ? LW_CELL_STEADY : judge_traffic(watch, record, i);
    return found;
}

gboolean lw_watch_is_suspicious(const LwWatch *watch, const LwRecord *record)
{
    for (guint i = 0; i < record->network->n_segments; i++)
        if (watch->segments[i].alarms > 0 && !watch->segments[i].overloaded)
            return TRUE;
    return FALSE;
}

gboolean lw_watch_is_provisional(const LwWatch *watch, const LwRecord *record)
{
    for (guint i = 0; i < record->network->n_segments; i++)
        if (watch->segments[i].overloaded && !watch->segments[i].certain)
            return TRUE;
    return FALSE;
}
