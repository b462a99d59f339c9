#include "model/medium.h"

#include "base/arithmetic.h"

#include <math.h>
#include <stdlib.h>

static double number_or(const LwNode *node, const char *name, double otherwise)
{
    double number = lw_node_get_number(node, name);
    return isnan(number) ? otherwise : number;
}

double lw_segment_read_duration(const LwSegment *segment, const char *name)
{
    const LwValue *value = lw_node_get(segment->node, name);
    return value->unit == LW_UNIT_SIZE ? value->number / segment->rate : value->number;
}

guint lw_node_read_limit(const LwNode *node, const char *name)
{
    return (guint)number_or(node, name, LW_UNLIMITED);
}

void lw_traffic_read_size(LwTraffic *traffic)
{
    traffic->by_payload = lw_node_get(traffic->node, "payload") != NULL;
    traffic->size = lw_node_get_distribution(traffic->node, traffic->by_payload ? "payload" : "size");
    const LwProtocol *protocol = lw_node_get_protocol(traffic->node);
    traffic->by_payload |= (protocol->traits & LW_FRAMES_DATA) != 0;
    if (protocol->read_traffic)
        protocol->read_traffic(traffic);
}

void lw_segment_read_medium(LwSegment *segment)
{
    const LwNode *node = segment->node;
    segment->id = lw_node_get_id(node) ? lw_node_get_id(node) : "";
    segment->protocol = lw_node_get_protocol(node);
    segment->rate = lw_node_get_number(node, "rate");
    segment->length = lw_node_get_number(node, "length");
    segment->propagation = lw_node_get_number(node, "propagation");
    segment->overhead = lw_node_get_number(node, "overhead");
    segment->header = lw_node_get_number(node, "header");
    segment->min_frame = number_or(node, "min-frame", 0);
    segment->max_frame = number_or(node, "max-frame", INFINITY);
    segment->synchronised = lw_node_get_boolean(node, "synchronised");
    segment->n_own = (guint)lw_node_get_number(node, "stations");
    segment->parameters = g_malloc0(segment->protocol->parameters_size);
    if (segment->protocol->read)
        segment->protocol->read(segment);
}

static int compare_places(gconstpointer a, gconstpointer b, gpointer data)
{
    const LwStation *stations = data;
    return lw_compare_doubles(&stations[*(const guint *)a].distance, &stations[*(const guint *)b].distance);
}

/* Fractions of the length, in rising order. */
static double *spread(const LwSegment *segment, guint64 seed, guint index)
{
    guint n = segment->n_stations;
    double *places = g_new(double, n);
    if (lw_node_is(segment->node, "placement", "random")) {
        const guint32 words[] = {(guint32)seed, (guint32)(seed >> 32), index};
        g_autoptr(GRand) generator = g_rand_new_with_seed_array(words, G_N_ELEMENTS(words));
        for (guint i = 0; i < n; i++)
            places[i] = g_rand_double(generator);
        qsort(places, n, sizeof *places, lw_compare_doubles);
        return places;
    }
    /* The way of a token has no ends. */
    guint gaps = lw_segment_has_trait(segment, LW_HAS_TOKEN) ? n : MAX(n - 1, 1);
    for (guint i = 0; i < n; i++)
        places[i] = (double)i / gaps;
    return places;
}

void lw_segment_place_stations(LwSegment *segment, guint64 seed, guint index)
{
    if (segment->n_stations == 0)
        return;
    g_autofree double *places = spread(segment, seed, index);
    segment->order = g_new(guint, segment->n_stations);
    for (guint i = 0; i < segment->n_stations; i++) {
        segment->order[i] = i;
        if (isnan(segment->stations[i].distance))
            segment->stations[i].distance = places[i] * segment->length;
    }
    /* The sort is stable, so stations at one place follow their numbers. */
    g_qsort_with_data(segment->order, (int)segment->n_stations, sizeof(guint), compare_places,
                      segment->stations);
}
