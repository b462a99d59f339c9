/* What becomes of a frame on the segments of its route. Each cuts the pieces that it is handed, so the bits
 * on the wire are a piecewise linear function of the frame's size. Their moments are summed stretch by
 * stretch. */
#include "model/medium.h"

#include <math.h>

/* Sizes that lie more pieces than this above the least are summed as if the pieces' cost were spread evenly.
 */
#define EXACT_PIECES 512
/* A probability that no run could see. Sums go on to its square, as large sizes weigh more in them. */
#define NEGLIGIBLE 1e-13
/* Where frames have whole bytes: so many sizes are summed one by one, or those of so many pieces if that is
 * more; and so many frame times are kept. */
#define EXACT_STEPS 4096
#define STEPPED_PIECES 12
#define KNOWN_TIMES 128

typedef struct {
    double pieces, bits; /* on the wire */
} Cost;

/* A segment that has less room than all before it. The others cut nothing. */
typedef struct {
    double room;
    Cost full;   /* of a piece that fills the room, after the later cuts */
    double left; /* of the room, in the piece that a sum has come to */
} Cut;

typedef struct {
    Cut *cuts;
    guint n_cuts;
    double shortest; /* less data than this is padded */
    double added;    /* header and overhead */
    /* Only where the protocol times its frames itself: */
    const LwSegment *segment;
    const LwTraffic *traffic;
    double *known; /* the bit times of its shorter frames, by their bytes; 0 until they are asked for */
} Cutter;

gboolean lw_traffic_exceeds(const LwTraffic *traffic, double bits)
{
    return isfinite(bits) && lw_distribution_survival(traffic->size, bits) >= NEGLIGIBLE;
}

/* Takes all pieces but the last off `data`, through the cuts from `first` on, and returns their cost. */
static Cost cut_off(Cutter *cutter, guint first, double *data)
{
    Cost cost = {0};
    for (Cut *cut = cutter->cuts + first; cut < cutter->cuts + cutter->n_cuts; cut++) {
        double count = MAX(ceil(*data / cut->room) - 1, 0);
        *data -= count * cut->room;
        cost.pieces += count * cut->full.pieces;
        cost.bits += count * cut->full.bits;
        cut->left = cut->room - *data;
    }
    for (guint i = first; i < cutter->n_cuts; i++)
        cutter->cuts[i].left += *data;
    return cost;
}

static double ask_protocol(const Cutter *cutter, double data)
{
    const LwSegment *segment = cutter->segment;
    double bytes = ceil(data / 8), once = 0, *bits = bytes < KNOWN_TIMES ? &cutter->known[(int)bytes] : &once;
    if (*bits == 0)
        *bits = segment->protocol->get_frame_time(segment, cutter->traffic, bytes) * segment->rate;
    return *bits;
}

static Cost add_piece(const Cutter *cutter, Cost cost, double data)
{
    double bits = cutter->known ? ask_protocol(cutter, data) : MAX(data, cutter->shortest) + cutter->added;
    return (Cost){cost.pieces + 1, cost.bits + bits};
}

static Cost get_cost(Cutter *cutter, guint first, double data)
{
    Cost before = cut_off(cutter, first, &data);
    return add_piece(cutter, before, data);
}

static void add_cut(Cutter *cutter, const LwTraffic *traffic, const LwSegment *segment)
{
    double room = lw_traffic_get_room(traffic, segment);
    if (lw_traffic_exceeds(traffic, room) &&
        (cutter->n_cuts == 0 || room < cutter->cuts[cutter->n_cuts - 1].room))
        cutter->cuts[cutter->n_cuts++].room = room;
}

/* Adds the sizes X in (low, high], which cost `offset` + X `slope`. */
static void add_stretch(LwWireTime *wire, const LwDistribution *size, double low, double high, Cost offset,
                        Cost slope)
{
    double moments[3];
    for (int order = 0; order < 3; order++) {
        double upper = isfinite(high) ? lw_distribution_partial_moment(size, order, high)
                       : order        ? lw_distribution_moment(size, order)
                                      : 1;
        moments[order] = upper - (low > 0 ? lw_distribution_partial_moment(size, order, low) : 0);
    }
    wire->pieces += offset.pieces * moments[0] + slope.pieces * moments[1];
    wire->time += offset.bits * moments[0] + slope.bits * moments[1];
    wire->time_squared += offset.bits * offset.bits * moments[0];
    if (slope.bits > 0)
        wire->time_squared += slope.bits * (2 * offset.bits * moments[1] + slope.bits * moments[2]);
}

static void add_size(LwWireTime *wire, Cutter *cutter, LwChoice size)
{
    Cost cost = get_cost(cutter, 0, size.value);
    wire->pieces += size.probability * cost.pieces;
    wire->time += size.probability * cost.bits;
    wire->time_squared += size.probability * cost.bits * cost.bits;
}

/* The data in the next piece of an endless frame. Where one cut ends a piece, the later ones start afresh. */
static double take_piece(Cutter *cutter)
{
    double data = INFINITY;
    for (guint i = 0; i < cutter->n_cuts; i++)
        data = MIN(data, cutter->cuts[i].left);
    gboolean afresh = FALSE;
    for (Cut *cut = cutter->cuts; cut < cutter->cuts + cutter->n_cuts; cut++) {
        afresh |= cut->left == data;
        cut->left = afresh ? cut->room : cut->left - data;
    }
    return data;
}

/* The sizes above `low`, which itself costs `before`. The last piece is half full on average, yet it has a
 * whole header. */
static void add_tail(LwWireTime *wire, const Cutter *cutter, const LwDistribution *size, double low,
                     Cost before)
{
    const Cut *first = cutter->cuts;
    Cost slope = {first->full.pieces / first->room, first->full.bits / first->room};
    Cost offset = {before.pieces + 0.5 - low * slope.pieces,
                   before.bits + cutter->added / 2 - low * slope.bits};
    add_stretch(wire, size, low, INFINITY, offset, slope);
}

static void add_continuous(LwWireTime *wire, Cutter *cutter, const LwDistribution *size)
{
    double least = lw_distribution_quantile(size, 0), rest = least;
    Cost before = cut_off(cutter, 0, &rest);
    double low = least - rest;
    for (int i = 0; i < EXACT_PIECES; i++) {
        double data = take_piece(cutter), padded = low + MIN(cutter->shortest, data), high = low + data;
        if (cutter->shortest > 0)
            add_stretch(wire, size, low, padded, add_piece(cutter, before, 0), (Cost){0});
        add_stretch(wire, size, padded, high, (Cost){before.pieces + 1, before.bits + cutter->added - low},
                    (Cost){.bits = 1});
        if (!isfinite(high) || lw_distribution_survival(size, high) < NEGLIGIBLE * NEGLIGIBLE)
            return;
        before = add_piece(cutter, before, data);
        low = high;
    }
    add_tail(wire, cutter, size, low, before);
}

/* Frames of whole bytes cost the same over a byte's worth of sizes, unless a cut falls within a byte. */
static void add_stepped(LwWireTime *wire, Cutter *cutter, const LwDistribution *size)
{
    double step = 8, above = 1;
    for (guint i = 0; i < cutter->n_cuts; i++)
        step = fmod(cutter->cuts[i].room, 8) == 0 ? step : 1;
    double high = step * floor(lw_distribution_quantile(size, 0) / step);
    for (guint i = 1; above >= NEGLIGIBLE; i++) {
        high += step;
        double beyond = lw_distribution_survival(size, high);
        add_size(wire, cutter, (LwChoice){high, above - beyond});
        above = beyond;
        if (i >= EXACT_STEPS && cutter->n_cuts > 0 &&
            i * step >= STEPPED_PIECES * lw_traffic_get_room(cutter->traffic, cutter->segment)) {
            cutter->added = ask_protocol(cutter, 0);
            const Cut *first = cutter->cuts;
            double count = high / first->room;
            add_tail(wire, cutter, size, high, (Cost){count * first->full.pieces, count * first->full.bits});
            return;
        }
    }
}

LwWireTime lw_traffic_get_wire_time(const LwTraffic *traffic, const LwSegment *segment)
{
    const LwRoute *route = traffic->route;
    const LwDistribution *size = traffic->size;
    double header = lw_traffic_get_header(traffic, segment);
    g_autofree Cut *cuts = g_new(Cut, route->n_hops + 2);
    g_autofree double *known = segment->protocol->get_frame_time ? g_new0(double, KNOWN_TIMES) : NULL;
    Cutter cutter = {cuts,
                     0,
                     MAX(segment->min_frame - header, 0),
                     header + segment->overhead,
                     .segment = segment,
                     .traffic = traffic,
                     .known = known};
    for (guint i = 0; i <= route->n_hops && route->path[i] != segment; i++)
        add_cut(&cutter, traffic, route->path[i]);
    add_cut(&cutter, traffic, segment);
    for (guint i = cutter.n_cuts; i-- > 0;)
        cuts[i].full = get_cost(&cutter, i + 1, cuts[i].room);

    LwWireTime wire = {.whole = cutter.n_cuts == 0};
    if (size->kind == LW_DISTRIBUTION_CONSTANT) {
        add_size(&wire, &cutter, (LwChoice){size->a, 1});
    } else if (size->kind == LW_DISTRIBUTION_CHOICE) {
        for (guint i = 0; i < size->n_choices; i++)
            add_size(&wire, &cutter, size->choices[i]);
    } else if (known) {
        add_stepped(&wire, &cutter, size);
    } else {
        add_continuous(&wire, &cutter, size);
    }
    wire.time /= segment->rate;
    wire.time_squared /= segment->rate * segment->rate;
    return wire;
}

double lw_traffic_get_mean_size(const LwTraffic *traffic, const LwSegment *segment)
{
    double header = lw_traffic_get_header(traffic, segment);
    return lw_distribution_moment(traffic->size, 1) +
           (header > 0 ? header * lw_traffic_get_wire_time(traffic, segment).pieces : 0);
}

static double get_longest_piece(const LwTraffic *traffic, const LwSegment *segment)
{
    const LwRoute *route = traffic->route;
    double data = MIN(lw_distribution_quantile(traffic->size, 1), lw_traffic_get_room(traffic, segment));
    for (guint i = 0; route->path[i] != segment; i++)
        data = MIN(data, lw_traffic_get_room(traffic, route->path[i]));
    return traffic->n_stations > 0 ? data + lw_traffic_get_header(traffic, segment) : 0;
}

double lw_segment_get_longest_frame(const LwSegment *segment)
{
    double longest = 0;
    for (guint i = 0; i < segment->n_traffic; i++)
        longest = fmax(longest, get_longest_piece(&segment->traffic[i], segment));
    for (guint i = 0; i < segment->forwarded->len; i++)
        longest = fmax(longest,
                       get_longest_piece(g_array_index(segment->forwarded, LwForwarded, i).traffic, segment));
    return longest;
}

double lw_traffic_read_mean_size(const LwNode *node)
{
    LwSegment segment = {.node = lw_node_get_ancestor(node, LW_KIND_SEGMENT)};
    const LwSegment *path = &segment;
    LwTraffic traffic = {.node = node, .route = &(LwRoute){.path = &path}};
    lw_segment_read_medium(&segment);
    g_clear_pointer(&segment.parameters, g_free);
    lw_traffic_read_size(&traffic);
    return lw_traffic_get_room(&traffic, &segment) < 1 ? lw_distribution_moment(traffic.size, 1)
                                                       : lw_traffic_get_mean_size(&traffic, &segment);
}
