#include "study/sweep/offered-load.h"

#include "analytic/turns.h"
#include "model/ranking.h"

#include <math.h>

void lw_offered_load_add(LwOfferedLoad *sum, LwOfferedLoad load)
{
    sum->frames += load.frames;
    sum->bits += load.bits;
    sum->by_payload |= load.by_payload;
    if (load.has_deadline && (!sum->has_deadline || load.deadline < sum->deadline))
        sum->deadline = load.deadline;
    sum->has_deadline |= load.has_deadline;
    sum->may_miss |= load.may_miss;
    if (isinf(load.frames))
        sum->mean_bits = load.mean_bits;
    else if (isfinite(sum->frames) && sum->frames > 0)
        sum->mean_bits = sum->bits / sum->frames;
}

static LwOfferedLoad get_offered_load(GHashTable *late, const LwTraffic *traffic, const LwSegment *segment,
                                      guint n_stations)
{
    double frames = n_stations * traffic->rate * traffic->batch,
           size = lw_traffic_get_mean_size(traffic, segment);
    return (LwOfferedLoad){frames,
                           frames * size,
                           size,
                           traffic->by_payload,
                           frames > 0 && !isnan(traffic->deadline),
                           traffic->deadline,
                           g_hash_table_contains(late, traffic)};
}

/* Cells are keyed by the address of their station or route, offset by their class. */
static LwOfferedLoad *find(GHashTable *loads, const void *owner, int priority)
{
    G_STATIC_ASSERT(sizeof(LwRoute) >= LW_N_PRIORITIES && sizeof(LwStation) >= LW_N_PRIORITIES);
    return g_hash_table_lookup(loads, (const char *)owner + priority);
}

static void add_segment(GHashTable *loads, GHashTable *late, const LwSegment *segment,
                        gboolean has_route_cells)
{
    for (const LwStation *station = segment->stations; station < segment->stations + segment->n_own;
         station++)
        for (guint i = 0; i < station->n_traffic; i++)
            lw_offered_load_add(find(loads, station, station->traffic[i].priority),
                                get_offered_load(late, &station->traffic[i], segment, 1));
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        lw_offered_load_add(
            find(loads, &segment->stations[forwarded->port], forwarded->priority),
            get_offered_load(late, forwarded->traffic, segment, forwarded->traffic->n_stations));
    }
    for (guint i = 0; has_route_cells && i < segment->n_traffic; i++) {
        const LwTraffic *traffic = &segment->traffic[i];
        if (traffic->n_stations > 0)
            lw_offered_load_add(find(loads, traffic->route, traffic->priority),
                                get_offered_load(late, traffic, segment, traffic->n_stations));
    }
}

static void excuse(const LwTraffic *traffic, double bound, double deadline, GHashTable *late)
{
    if (bound <= lw_traffic_get_deadline(traffic, deadline) * (1 + LW_ROUNDING))
        g_hash_table_remove(late, traffic);
}

/* Adds the segment's own traffic that may miss a deadline. */
static void find_late(const LwNetwork *network, guint index, double deadline, GHashTable *late)
{
    const LwSegment *segment = &network->segments[index];
    guint before = g_hash_table_size(late);
    for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
         traffic++)
        if (lw_traffic_sends(traffic) && !(isnan(traffic->deadline) && isnan(deadline)))
            g_hash_table_add(late, (gpointer)traffic);
    if (g_hash_table_size(late) == before)
        return;
    g_autoptr(GArray) ranks = lw_segment_list_ranks(segment, TRUE);
    for (guint i = 0; ranks && i < ranks->len; i++) {
        const LwRanked *ranked = &g_array_index(ranks, LwRanked, i);
        excuse(ranked->traffic, ranked->bound, deadline, late);
    }
    g_autoptr(LwSurvey) survey = lw_survey_new(network, index, FALSE);
    g_autofree double *bounds = lw_turns_list_bounds(survey);
    for (guint i = 0; i < segment->n_traffic; i++)
        if (segment->traffic[i].route->n_hops == 0)
            excuse(&segment->traffic[i], bounds[i], deadline, late);
}

LwOfferedLoad *lw_layout_list_offered_loads(const LwLayout *layout, const LwNetwork *network, double deadline)
{
    g_autoptr(GHashTable) late = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < network->n_segments; i++)
        find_late(network, i, deadline, late);
    LwOfferedLoad *list = g_new0(LwOfferedLoad, layout->n_all_cells + 1);
    g_autoptr(GHashTable) loads = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < layout->n_cells; i++) {
        const LwCell *cell = &layout->cells[i];
        const void *owner = cell->route ? (const void *)cell->route
                                        : &network->segments[cell->segment].stations[cell->station];
        g_hash_table_insert(loads, (char *)owner + cell->priority, &list[i]);
    }
    for (guint i = 0; i < network->n_segments; i++)
        add_segment(loads, late, &network->segments[i], layout->has_route_cells);
    for (guint i = layout->n_cells; i < layout->n_all_cells; i++) {
        const LwTraffic *traffic = layout->cells[i].traffic;
        list[i] = get_offered_load(late, traffic, traffic->route->path[0], traffic->n_stations);
    }
    return list;
}
