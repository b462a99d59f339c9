#include "study/sweep/grounds.h"

#include <math.h>

/* A run is too short for a segment whose mean delay has a larger relative standard error than this. Below it,
 * intervals of a busy queue hold the truth about as often as they should. The error that the batches show is
 * itself uncertain by a quarter, and a variance needs four times the run. */
#define SHORT_RUN_ERROR 0.08
#define SHORT_RUN_SHOWN_ERROR 0.1
#define SHORT_RUN_VARIANCE_ERROR 0.04
/* Beyond this standard error a mean is known only to its order of magnitude. */
#define LARGEST_ERROR 1.0
/* A route with fewer frames than this may by chance have none. */
#define FEW_FRAMES 10

static guint count_route_moments(const LwNetwork *network, const LwCell *cell)
{
    const LwSegment *first = &network->segments[cell->segment];
    guint count = 2;
    for (guint i = 0; i < first->n_own; i++)
        for (guint j = 0; j < first->stations[i].n_traffic && count > 0; j++)
            if (lw_cell_takes(cell, &first->stations[i].traffic[j]))
                count = MIN(count, lw_station_count_delay_moments(first, i, cell->priority));
    int priority = cell->priority;
    for (const LwHop *hop = cell->route->hops; hop < cell->route->hops + cell->route->n_hops; hop++) {
        const LwSegment *segment = &network->segments[hop->segment];
        const LwBridge *bridge = segment->stations[hop->station].bridge;
        priority = lw_bridge_forward_priority(bridge, priority);
        count = MIN(count, lw_bridge_count_delay_moments(bridge));
        count = MIN(count, lw_station_count_delay_moments(segment, hop->station, priority));
    }
    return count;
}

static guint8 *list_moments(const LwRecord *record, const LwInputs *inputs)
{
    const LwNetwork *network = record->network;
    guint8 *moments = g_malloc(record->layout->n_all_cells + 1);
    memset(moments, 2, record->layout->n_all_cells);
    if (!lw_inputs_lack_moments(inputs))
        return moments;
    for (guint i = 0; i < record->layout->n_all_cells; i++) {
        const LwCell *cell = &record->layout->cells[i];
        moments[i] = cell->route ? count_route_moments(network, cell)
                                 : lw_station_count_delay_moments(&network->segments[cell->segment],
                                                                  cell->station, cell->priority);
    }
    return moments;
}

/* The seconds that a frame of an end-to-end cell takes to its last segment if it never waits. */
static double get_transit(const LwGrounds *grounds, guint index)
{
    const LwSegment *segments = grounds->record->network->segments;
    const LwRoute *route = grounds->record->layout->cells[index].route;
    double time = 0;
    for (guint i = 0; route && i < route->n_hops; i++) {
        const LwSegment *before = &segments[i ? route->hops[i - 1].segment : route->from];
        const LwBridge *bridge = segments[route->hops[i].segment].stations[route->hops[i].station].bridge;
        time += grounds->offered[index].mean_bits / before->rate + before->length * before->propagation +
                lw_distribution_moment(bridge->delay, 1);
    }
    return time;
}

LwGrounds *lw_grounds_new(const LwRecord *record, double deadline)
{
    const LwNetwork *network = record->network;
    LwGrounds *grounds = g_new0(LwGrounds, 1);
    grounds->record = record;
    grounds->offered = lw_layout_list_offered_loads(record->layout, network, deadline);
    grounds->watch = lw_watch_new(record);
    grounds->inputs = lw_inputs_new(network);
    grounds->moments = list_moments(record, grounds->inputs);
    grounds->spreads = g_new0(LwSpread, network->n_segments);
    grounds->phased = g_new0(gboolean, network->n_segments);
    gboolean shifts = lw_network_shifts_slots(network);
    for (guint i = 0; i < network->n_segments; i++)
        grounds->phased[i] = shifts || lw_segment_get_periodic_burst(&network->segments[i]) > 0;
    for (guint i = 0; i < record->layout->n_cells; i++)
        if (grounds->offered[i].frames > 0)
            grounds->transit = fmax(grounds->transit, get_transit(grounds, i));
    return grounds;
}

void lw_grounds_free(LwGrounds *grounds)
{
    if (!grounds)
        return;
    g_free(grounds->offered);
    lw_watch_free(grounds->watch);
    lw_inputs_free(grounds->inputs);
    g_free(grounds->moments);
    g_free(grounds->phased);
    g_free(grounds->unseen);
    g_free(grounds->spreads);
    g_free(grounds);
}

/* A run that is not far longer than a segment's memory misses its longest backlogs, and then looks calmer and
 * surer than it is. So the error that theory expects counts as well as the one that the batches show. */
static void weigh_backlogs(LwGrounds *grounds, guint index, double seconds)
{
    const LwRecord *record = grounds->record;
    const LwSegmentWatch *segment = &grounds->watch->segments[index];
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
        if (grounds->watch->cells[cell] == LW_CELL_STEADY && grounds->moments[cell] > 0)
            g_array_append_val(cells, cell);
    LwRatioSample sample;
    lw_record_sample(record, cells, &sample);
    LwRatios ratios = lw_sample_get_ratios(&sample, lw_ratio_delay);
    LwEstimate delay = lw_ratios_estimate(&ratios);
    double tick = record->layout->tick, frames = sample.total.sums.of[LW_SUM_FRAMES];
    LwSpread *spread = &grounds->spreads[index];
    *spread = (LwSpread){0};
    if (frames > 0)
        *spread = (LwSpread){delay.value * tick,
                             lw_sums_get_squares(&sample.total.sums, delay.value) / frames * tick * tick};

    LwUnseen *unseen = &grounds->unseen[index];
    double memory = MAX(unseen->relaxation, grounds->phased[index] ? grounds->epoch_time : 0);
    double expected = sqrt(2 * memory / seconds), error = fmax(expected, delay.error / delay.value);
    unseen->squares += expected > SHORT_RUN_VARIANCE_ERROR ? spread->variance : 0;
    if (!(expected > SHORT_RUN_ERROR || error > SHORT_RUN_SHOWN_ERROR) || !unseen->place)
        return;
    double growth = expm1(2 * MIN(error, LARGEST_ERROR)), shortfall = growth * spread->mean;
    /* An input that is unseen explains a large error better. */
    if (unseen->delay < SHORT_RUN_ERROR * spread->mean) {
        unseen->cause = LW_INPUT_BACKLOG;
        unseen->place = record->network->segments[index].node;
    }
    unseen->share = unseen->loss = 1;
    unseen->spared = 0;
    unseen->delay += shortfall;
    unseen->squares += growth * (2 + growth) * spread->variance;
    /* What a strand has gathered in its queues, it has not carried. */
    unseen->throughput += record->n_strands * (spread->mean + shortfall) / seconds;
    unseen->lone = FALSE;
}

static double get_overload(const LwGrounds *grounds, guint index)
{
    const LwRecord *record = grounds->record;
    const LwSegmentWatch *segment = &grounds->watch->segments[index];
    double lost = 0, delivered = 0;
    for (guint i = 0; i < LW_N_REPLICATIONS; i++) {
        const LwSums *sums = lw_batch_sums(record, record->replications[i].total);
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++) {
            lost += sums[cell].of[LW_SUM_LOST];
            delivered += sums[cell].of[LW_SUM_FRAMES];
        }
    }
    return segment->overloaded ? LW_PLAIN_OVERLOAD : lost / MAX(lost + delivered, 1);
}

void lw_grounds_update(LwGrounds *grounds, double confidence, double precision)
{
    const LwRecord *record = grounds->record;
    guint n_segments = record->network->n_segments;
    g_autofree double *passes = g_new0(double, n_segments);
    double seconds = 0;
    for (const LwReplication *replication = record->replications;
         replication < record->replications + LW_N_REPLICATIONS; replication++) {
        seconds += *lw_batch_seconds(record, replication->total);
        for (guint i = 0; i < n_segments; i++)
            passes[i] += lw_batch_passes(record, replication->total)[i];
    }
    grounds->precision = precision;
    grounds->quantiles = lw_record_get_quantiles(record, confidence);
    for (guint i = 0; i < n_segments; i++)
        lw_inputs_set_overload(grounds->inputs, i, get_overload(grounds, i));
    g_free(grounds->unseen);
    grounds->unseen = lw_inputs_list_unseen(grounds->inputs, seconds, passes);
    for (guint i = 0; i < n_segments; i++)
        weigh_backlogs(grounds, i, seconds);
}

static void add_spread(LwSpread *sum, LwSpread more, double weight)
{
    sum->mean += weight * more.mean;
    sum->variance += weight * more.variance;
}

/* Frames a second; those of a saturated source are as many as its segment could carry. */
static double get_weight(const LwGrounds *grounds, guint cell)
{
    const LwSegment *segment =
        &grounds->record->network->segments[grounds->record->layout->cells[cell].segment];
    const LwOfferedLoad *offered = &grounds->offered[cell];
    return isinf(offered->frames) ? segment->rate / offered->mean_bits : offered->frames;
}

static double get_shadow_time(const LwLayout *layout, const LwCell *cell)
{
    if (!layout->shadow_times)
        return INFINITY;
    double time = layout->shadow_times[cell->segment];
    for (guint i = 0; cell->route && i < cell->route->n_hops; i++)
        time = MAX(time, layout->shadow_times[cell->route->hops[i].segment]);
    return time;
}

void lw_grounds_collect(const LwGrounds *grounds, const GArray *cells, LwFrames *frames)
{
    const LwRecord *record = grounds->record;
    frames->grounds = grounds;
    frames->state = LW_CELL_STEADY;
    frames->moments = 2;
    frames->unseen = (LwUnseen){0};
    frames->spread = (LwSpread){0};
    frames->shadow_time = 0;
    lw_record_sample(record, cells, &frames->sample);
    double total = 0, count = frames->sample.total.sums.of[LW_SUM_FRAMES];
    LwUnseen rare = {0}; /* the slowest of the routes that only a few of the frames take */
    for (guint i = 0; i < cells->len; i++)
        total += get_weight(grounds, g_array_index(cells, guint, i));
    for (guint i = 0; i < cells->len; i++) {
        guint index = g_array_index(cells, guint, i);
        const LwCell *cell = &record->layout->cells[index];
        double weight = total > 0 ? get_weight(grounds, index) / total : 0;
        frames->state = MAX(frames->state, grounds->watch->cells[index]);
        if (!(weight > 0))
            continue;
        frames->shadow_time = fmax(frames->shadow_time, get_shadow_time(record->layout, cell));
        frames->moments = MIN(frames->moments, grounds->moments[index]);
        LwUnseen unseen = cell->route ? lw_unseen_on_route(grounds->unseen, record->network, cell->route)
                                      : grounds->unseen[cell->segment];
        lw_unseen_add(&frames->unseen, &unseen, weight);
        add_spread(&frames->spread, grounds->spreads[cell->segment], weight);
        for (guint j = 0; cell->route && j < cell->route->n_hops; j++)
            add_spread(&frames->spread, grounds->spreads[cell->route->hops[j].segment], weight);
        double transit = weight * count < FEW_FRAMES ? get_transit(grounds, index) : 0;
        if (cell->route && weight * transit > rare.delay)
            rare = (LwUnseen){.share = weight,
                              .delay = weight * transit,
                              .squares = weight * transit * transit,
                              .cause = LW_INPUT_BACKLOG,
                              .place = record->network->segments[cell->route->to].node};
    }
    lw_unseen_add(&frames->unseen, &rare, 1);
}

GArray *lw_grounds_list_whole(const LwGrounds *grounds)
{
    const LwLayout *layout = grounds->record->layout;
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = 0; cell < layout->n_cells; cell++)
        if (grounds->offered[cell].frames > 0 && (layout->cells[cell].route || !layout->has_route_cells))
            g_array_append_val(cells, cell);
    return cells;
}
