#include "study/splitting/importance.h"

#include <math.h>

/* The gauges of misses. Each is a delay, as a share of the deadline. */
enum {
    BACKLOG,   /* of a new frame that waited for all the work on its route */
    NETWORK,   /* the same for the work everywhere, each segment's weighted by how unusual it is */
    AGE,       /* of the oldest frame so far */
    FORESEEN,  /* of the worst-off frame if no more came */
    STRETCHED, /* the same if later frames overtook it, and lengthened what is left of its wait */
    STRETCHED_MORE,
};
static const double STRETCH = 2, MORE_STRETCH = 4;

/* The gauges of losses. Each is a number of frames, as a share of a buffer. */
enum {
    HELD,     /* now */
    LIKELY,   /* with those that are likely to come before the slowest of them has left */
    BOUND,    /* the same with those that are on their way there */
    UPSTREAM, /* or with the work that is on the segments before it */
};

typedef struct {
    const LwRoute *route;
    double urgency; /* 1 / its deadline in ticks, or 0 */
} Traffic;

typedef struct {
    double size;     /* frames, or INFINITY */
    double rate;     /* of the frames that come to it, a tick */
    double rush;     /* that rate as it counts on the likeliest way to an overflow */
    double rarity;   /* the logarithm of the factor by which one more frame is rarer */
    double horizon;  /* the ticks for which its bridge knows what will come */
    GArray *feeders; /* the segments that its frames have come through, if it is a port */
    /* For one reading: */
    double listed, gone, coming, lead;
} Buffer;

typedef struct {
    double area, squares; /* the integrals of its backlog and of the square of that */
    double decay;         /* a backlog of one more tick is e to this times rarer */
    Buffer *buffers;      /* by position */
    guint *positions;     /* by station */
    gboolean limited;     /* it has a buffer that can overflow */
} Segment;

struct LwImportance {
    const LwNetwork *network;
    LwRareEvent event;
    gboolean on_response;
    double tick;
    Segment *segments;
    GArray *traffic;
    double *urgencies;      /* by route: the greatest of its traffic */
    double highest_urgency; /* of all */
};

static Buffer *get_buffer(const LwImportance *self, LwHop hop)
{
    return &self->segments[hop.segment].buffers[self->segments[hop.segment].positions[hop.station]];
}

static void add_feeders(Buffer *buffer, const LwRoute *route, guint hop)
{
    if (!buffer->feeders)
        buffer->feeders = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint i = 0; i <= hop; i++) {
        guint feeder = i ? route->hops[i - 1].segment : route->from, known = 0;
        while (known < buffer->feeders->len && g_array_index(buffer->feeders, guint, known) != feeder)
            known++;
        if (known == buffer->feeders->len)
            g_array_append_val(buffer->feeders, feeder);
    }
}

static void add_segment(LwImportance *self, guint index)
{
    const LwSegment *source = &self->network->segments[index];
    Segment *segment = &self->segments[index];
    g_autofree LwDemand *demands = g_new0(LwDemand, source->n_stations);
    lw_network_get_demand(self->network, index, demands);
    segment->buffers = g_new0(Buffer, source->n_stations);
    segment->positions = g_new(guint, source->n_stations);
    for (guint position = 0; position < source->n_stations; position++) {
        const LwStation *station = &source->stations[source->order[position]];
        Buffer *buffer = &segment->buffers[position];
        segment->positions[source->order[position]] = position;
        buffer->rate = demands[source->order[position]].frames * self->tick;
        buffer->size = station->buffer != LW_UNLIMITED && buffer->rate > 0 ? station->buffer : INFINITY;
        buffer->horizon =
            station->bridge ? lw_distribution_quantile(station->bridge->delay, 0) / self->tick : 0;
        segment->limited |= isfinite(buffer->size);
    }
}

static void add_traffic(LwImportance *self, const LwTraffic *source, double otherwise)
{
    double deadline = lw_traffic_get_deadline(source, otherwise) / self->tick;
    Traffic traffic = {source->route,
                       lw_traffic_sends(source) && !isnan(deadline) ? 1 / MAX(deadline, 1) : 0};
    guint route = 0;
    g_array_append_val(self->traffic, traffic);
    if (!lw_traffic_sends(source))
        return;
    if (g_ptr_array_find(self->network->routes, source->route, &route))
        self->urgencies[route] = MAX(self->urgencies[route], traffic.urgency);
    self->highest_urgency = MAX(self->highest_urgency, traffic.urgency);
    for (guint hop = 0; hop < source->route->n_hops; hop++)
        add_feeders(get_buffer(self, source->route->hops[hop]), source->route, hop);
}

LwImportance *lw_importance_new(const LwNetwork *network, const LwSplittingOptions *options, double tick)
{
    LwImportance *self = g_new(LwImportance, 1);
    *self = (LwImportance){.network = network,
                           .event = options->event,
                           .on_response = options->deadline_on_response,
                           .tick = tick,
                           .segments = g_new0(Segment, network->n_segments),
                           .traffic = g_array_new(FALSE, FALSE, sizeof(Traffic)),
                           .urgencies = g_new0(double, network->routes->len)};
    for (guint i = 0; i < network->n_segments; i++)
        add_segment(self, i);
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < network->segments[i].n_traffic; j++)
            add_traffic(self, &network->segments[i].traffic[j], options->deadline);
    return self;
}

void lw_importance_free(LwImportance *self)
{
    if (!self)
        return;
    for (guint i = 0; i < self->network->n_segments; i++) {
        for (guint position = 0; position < self->network->segments[i].n_stations; position++)
            g_clear_pointer(&self->segments[i].buffers[position].feeders, g_array_unref);
        g_free(self->segments[i].buffers);
        g_free(self->segments[i].positions);
    }
    g_free(self->segments);
    g_array_unref(self->traffic);
    g_free(self->urgencies);
    g_free(self);
}

void lw_importance_watch(LwImportance *self, const LwLine *lines, double seconds)
{
    for (guint i = 0; i < self->network->n_segments; i++) {
        double before = MAX(lines[i].end, 0), after = MAX(before - seconds / self->tick, 0);
        self->segments[i].area += (before * before - after * after) / 2;
        self->segments[i].squares += (before * before * before - after * after * after) / 3;
    }
}

void lw_importance_pool(LwImportance *self, const LwImportance *more)
{
    for (guint i = 0; i < self->network->n_segments; i++) {
        self->segments[i].area += more->segments[i].area;
        self->segments[i].squares += more->segments[i].squares;
    }
}

/* A backlog with an exponential tail, as in the M/M/1 queue, decays at twice its mean over its mean square.
 * Where frames come at a rate r and the backlog decays at d, a queue's lengths decay by the factor 1 + d / r.
 */
void lw_importance_settle(LwImportance *self, const LwImportance *watcher)
{
    for (guint i = 0; i < self->network->n_segments; i++) {
        Segment *segment = &self->segments[i];
        const Segment *seen = &watcher->segments[i];
        segment->decay = seen->squares > 0 ? 2 * seen->area / seen->squares : 0;
        for (guint position = 0; position < self->network->segments[i].n_stations; position++) {
            Buffer *buffer = &segment->buffers[position];
            buffer->rarity =
                segment->decay > 0 && buffer->rate > 0 ? log1p(segment->decay / buffer->rate) : 1;
            buffer->rush = segment->decay / buffer->rarity;
        }
    }
}

static double get_wire_time(const LwImportance *self, guint segment, double bits)
{
    return lw_segment_get_frame_time(&self->network->segments[segment], bits) / self->tick;
}

/* When a frame would be sent on the last segment of its route, if the backlogs before it stayed as they are.
 */
static double follow(const LwImportance *self, const LwLine *lines, const LwPlace *place,
                     const LwRoute *route)
{
    double time = place->end, own = 0;
    for (guint i = place->hop; i < route->n_hops; i++) {
        LwHop hop = route->hops[i];
        own = get_wire_time(self, hop.segment, place->bits);
        time += get_buffer(self, hop)->horizon + lines[hop.segment].end + own;
    }
    return self->on_response ? time : time - own;
}

static void read_frames(const LwImportance *self, const LwLine *lines, const LwLine *line, double *gauges)
{
    const Traffic *all = (const Traffic *)self->traffic->data;
    double age = gauges[AGE], foreseen = gauges[FORESEEN], stretched = gauges[STRETCHED],
           more = gauges[STRETCHED_MORE];
    for (const LwPlace *place = line->places; place < line->places + line->length; place++) {
        const Traffic *traffic = &all[place->traffic];
        gboolean last = place->hop == traffic->route->n_hops;
        double left = !last               ? follow(self, lines, place, traffic->route)
                      : self->on_response ? place->end
                                          : place->start;
        double past = -place->born * traffic->urgency;
        if (last && (line->firm || left <= 0)) {
            /* Its fate is sealed, so it matters only if it is late. */
            double delay = past + left * traffic->urgency;
            if (delay > 1) {
                age = MAX(age, 1);
                if (!line->firm)
                    foreseen = MAX(foreseen, 1), stretched = MAX(stretched, 1), more = MAX(more, 1);
            }
            continue;
        }
        left = (left + (line->firm || place + 1 == line->places + line->length ? 0 : line->unplaced)) *
               traffic->urgency;
        age = MAX(age, past);
        foreseen = MAX(foreseen, past + left);
        stretched = MAX(stretched, past + STRETCH * left);
        more = MAX(more, past + MORE_STRETCH * left);
    }
    gauges[AGE] = age;
    gauges[FORESEEN] = foreseen;
    gauges[STRETCHED] = stretched;
    gauges[STRETCHED_MORE] = more;
}

static void read_delays(const LwImportance *self, const LwLine *lines, double *gauges)
{
    const LwNetwork *network = self->network;
    double rarity = 0, least_decay = INFINITY;
    for (guint i = 0; i < network->routes->len; i++) {
        const LwRoute *route = network->routes->pdata[i];
        double backlog = lines[route->from].end;
        for (guint hop = 0; hop < route->n_hops; hop++)
            backlog += lines[route->hops[hop].segment].end;
        gauges[BACKLOG] = MAX(gauges[BACKLOG], backlog * self->urgencies[i]);
    }
    for (guint i = 0; i < network->n_segments; i++) {
        double decay = self->segments[i].decay;
        read_frames(self, lines, &lines[i], gauges);
        rarity += decay * lines[i].end;
        least_decay = decay > 0 ? MIN(least_decay, decay) : least_decay;
    }
    if (network->n_segments > 1)
        gauges[NETWORK] = rarity / least_decay * self->highest_urgency;
}

/* Counts a frame towards the buffers that it has yet to come to. A long one will hold them up. */
static void announce(const LwImportance *self, const LwPlace *place)
{
    const LwRoute *route = g_array_index(self->traffic, Traffic, place->traffic).route;
    for (guint i = place->hop; i < route->n_hops; i++) {
        Buffer *buffer = get_buffer(self, route->hops[i]);
        double rush = buffer->rush * get_wire_time(self, route->hops[i].segment, place->bits);
        buffer->coming += MAX(rush, 1);
    }
}

/* While a frame is held, the buffer keeps all behind it and gets more. `lead` is for the frame that makes
 * most of that, less the length of the queue. */
static void list_frames(const LwImportance *self, const Segment *segment, const LwLine *line, double *gauges)
{
    const LwPlace *leaving = line->places;
    for (const LwPlace *place = line->places; place < line->places + line->length; place++) {
        Buffer *buffer = &segment->buffers[place->position];
        double end =
            place->end + (line->firm || place + 1 == line->places + line->length ? 0 : line->unplaced);
        if (end > buffer->horizon) {
            double lead = buffer->rush * (end - buffer->horizon) - buffer->listed;
            buffer->lead = MAX(buffer->lead, lead);
        }
        buffer->listed++;
        if (place->joins > 0) {
            for (; leaving < place && leaving->end <= place->joins; leaving++)
                segment->buffers[leaving->position].gone++;
            gauges[HELD] = MAX(gauges[HELD], (buffer->listed - buffer->gone) / buffer->size);
        } else if (buffer->listed > gauges[HELD] * buffer->size) {
            gauges[HELD] = buffer->listed / buffer->size;
        }
    }
}

static void read_buffer(const LwImportance *self, const LwLine *lines, double backlog, const Buffer *buffer,
                        double *gauges)
{
    double likely = MAX(buffer->listed + buffer->lead, buffer->rush * (backlog - buffer->horizon)),
           upstream = 0;
    gauges[LIKELY] = MAX(gauges[LIKELY], likely / buffer->size);
    if (!buffer->feeders)
        return;
    for (guint i = 0; i < buffer->feeders->len; i++) {
        guint feeder = g_array_index(buffer->feeders, guint, i);
        upstream += self->segments[feeder].decay * lines[feeder].end;
    }
    likely = MAX(likely, 0);
    gauges[BOUND] = MAX(gauges[BOUND], (likely + buffer->coming) / buffer->size);
    gauges[UPSTREAM] = MAX(gauges[UPSTREAM], (likely + upstream / buffer->rarity) / buffer->size);
}

static void read_buffers(const LwImportance *self, const LwLine *lines, double *gauges)
{
    const LwNetwork *network = self->network;
    for (guint i = 0; i < network->n_segments && network->n_bridges > 0; i++)
        for (guint j = 0; j < lines[i].length; j++)
            announce(self, &lines[i].places[j]);
    for (guint i = 0; i < network->n_segments; i++) {
        const Segment *segment = &self->segments[i];
        if (!segment->limited)
            continue;
        list_frames(self, segment, &lines[i], gauges);
        for (Buffer *buffer = segment->buffers; buffer < segment->buffers + network->segments[i].n_stations;
             buffer++) {
            if (isfinite(buffer->size))
                read_buffer(self, lines, lines[i].end, buffer, gauges);
            buffer->listed = buffer->gone = buffer->coming = 0;
            buffer->lead = -INFINITY;
        }
    }
}

void lw_importance_read(LwImportance *self, const LwLine *lines, double gauges[LW_N_GAUGES])
{
    memset(gauges, 0, LW_N_GAUGES * sizeof *gauges);
    if (self->event == LW_RARE_MISS)
        read_delays(self, lines, gauges);
    else
        read_buffers(self, lines, gauges);
}
