#include "study/splitting/importance.h"

#include "study/splitting/obstacles.h"

#include <math.h>

/* The gauges of both events. */
enum {
    SLOWEST,  /* the longest single frame, as a share of what it takes to cause the event */
    ATTEMPTS, /* the most failed ones of any frame */
    N_COMMON_GAUGES,
};
/* That gauge reads 1 at as many as Ethernet makes. */
#define USUAL_ATTEMPTS 16.0

/* The gauges of misses. Each is a delay, as a share of the deadline. */
enum {
    BACKLOG = N_COMMON_GAUGES, /* of a new frame that waited for all the work on its route */
    THROUGH,     /* the same if the frames ahead of it also held it up on the segments that are yet to come */
    URGENT,      /* of one that waited on a single segment, and not for lower priorities */
    NETWORK,     /* for the work everywhere, each segment's weighted by how unusual it is */
    AGE,         /* of the oldest frame so far */
    FORESEEN,    /* of the worst-off frame on its last segment, if no more came */
    STRETCHED,   /* the same if later frames overtook it, and so doubled the rest of its wait */
    PASSED_OVER, /* the same if it missed its turn, and waited for twice the whole backlog */
    DISTANT,     /* the same as FORESEEN, of a frame that has yet to get there */
    STARVED,     /* of any frame, if the rest of its wait took four times as long */
};

/* The gauges of losses. Each is a number of frames, as a share of a buffer. */
enum {
    PEAK = N_COMMON_GAUGES, /* the most that it will hold if no more are born */
    NEAR,  /* those that it holds, with those that are likely to come before the slowest of them has left */
    BOUND, /* the same with all that are on their way to it */
    UPSTREAM, /* or with the work on the segments before it, by how unusual that is */
    FAR,      /* the same as NEAR, at the time when a new frame could reach it */
};

gboolean lw_gauge_has_limit(int gauge, LwRareEvent event)
{
    return gauge == SLOWEST || (gauge == ATTEMPTS && event == LW_RARE_MISS);
}

typedef struct {
    const LwRoute *route;
    int priority;
    double urgency; /* 1 / its deadline in ticks, or 0 */
} Traffic;

typedef struct {
    double size;   /* frames, or INFINITY */
    double rate;   /* of the frames that come to it, a tick */
    double rush;   /* that rate as it counts on the likeliest way to an overflow */
    double rarity; /* the logarithm of the factor by which one more frame is rarer */
    /* Of a bridge's port: */
    double delay;    /* the mean, in ticks */
    guint far_side;  /* the bridge's other segment */
    GArray *feeders; /* the segments that its frames have come through */
    /* For one reading: */
    double here, coming, gone; /* frames */
    double near, far, slowest; /* see list_frames() */
} Buffer;

typedef struct {
    double area, squares;              /* the integrals of its backlog and of the square of that */
    double decay;                      /* a backlog of one more tick is e to this times rarer */
    Buffer *buffers;                   /* by position */
    guint *positions;                  /* by station */
    double urgencies[LW_N_PRIORITIES]; /* the greatest of the frames that it sends */
    gboolean drops;                    /* its stations give up on frames */
    gboolean limited;                  /* it has a buffer that can overflow */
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
    segment->drops = lw_segment_may_drop(source);
    segment->buffers = g_new0(Buffer, source->n_stations);
    segment->positions = g_new(guint, source->n_stations);
    for (guint position = 0; position < source->n_stations; position++) {
        const LwStation *station = &source->stations[source->order[position]];
        Buffer *buffer = &segment->buffers[position];
        segment->positions[source->order[position]] = position;
        buffer->rate = demands[source->order[position]].frames * self->tick;
        buffer->size = station->buffer != LW_UNLIMITED && buffer->rate > 0 ? station->buffer : INFINITY;
        if (station->bridge) {
            buffer->delay = lw_distribution_moment(station->bridge->delay, 1) / self->tick;
            buffer->far_side = station->bridge->segment[station->bridge->segment[0] == index];
        }
        segment->limited |= isfinite(buffer->size);
    }
}

static int get_priority(const LwNetwork *network, const Traffic *traffic, guint n_hops)
{
    int priority = traffic->priority;
    for (const LwHop *hop = traffic->route->hops; hop < traffic->route->hops + n_hops; hop++)
        priority = lw_bridge_forward_priority(network->segments[hop->segment].stations[hop->station].bridge,
                                              priority);
    return priority;
}

static void add_traffic(LwImportance *self, const LwTraffic *source, double otherwise)
{
    double deadline = lw_traffic_get_deadline(source, otherwise) / self->tick;
    Traffic traffic = {source->route, source->priority,
                       lw_traffic_sends(source) && !isnan(deadline) ? 1 / MAX(deadline, 1) : 0};
    guint route = 0;
    g_array_append_val(self->traffic, traffic);
    if (!lw_traffic_sends(source))
        return;
    if (g_ptr_array_find(self->network->routes, source->route, &route))
        self->urgencies[route] = MAX(self->urgencies[route], traffic.urgency);
    self->highest_urgency = MAX(self->highest_urgency, traffic.urgency);
    for (guint hop = 0; hop <= source->route->n_hops; hop++) {
        Segment *segment = &self->segments[hop ? source->route->hops[hop - 1].segment : source->route->from];
        double *urgency = &segment->urgencies[get_priority(self->network, &traffic, hop)];
        *urgency = MAX(*urgency, traffic.urgency);
    }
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
        double before = MAX(lines[i].backlog, 0), after = MAX(before - seconds / self->tick, 0);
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

static void read_frames(const LwImportance *self, const LwLine *line, double *gauges)
{
    const Traffic *all = (const Traffic *)self->traffic->data;
    double passed_over = gauges[PASSED_OVER];
    double age = gauges[AGE], foreseen = gauges[FORESEEN], stretched = gauges[STRETCHED],
           starved = gauges[STARVED];
    for (guint i = 0; i < line->length; i++) {
        const LwPlace *place = &line->places[i];
        const Traffic *traffic = &all[place->traffic];
        if (place->hop < traffic->route->n_hops)
            continue;
        double past = -place->born * traffic->urgency, left = self->on_response ? place->end : place->start;
        if (i < line->n_here && (line->firm || left < 0)) {
            /* Its fate is sealed, so it matters only if it is late. */
            if (past + left * traffic->urgency > 1)
                age = MAX(age, 1);
            continue;
        }
        left = (left + (i + 1 < line->n_here ? line->unplaced : 0)) * traffic->urgency;
        age = MAX(age, past);
        starved = MAX(starved, past + 4 * left);
        if (i < line->n_here) {
            foreseen = MAX(foreseen, past + left);
            stretched = MAX(stretched, past + 2 * left);
            passed_over = MAX(passed_over, past + 2 * line->backlog * traffic->urgency);
        } else {
            gauges[DISTANT] = MAX(gauges[DISTANT], past + left);
        }
    }
    gauges[AGE] = age;
    gauges[FORESEEN] = foreseen;
    gauges[STRETCHED] = stretched;
    gauges[PASSED_OVER] = passed_over;
    gauges[STARVED] = starved;
}

static void read_priorities(const LwImportance *self, const Segment *segment, const LwLine *line,
                            double *gauges)
{
    double work[LW_N_PRIORITIES] = {0}, ahead = 0;
    for (const LwPlace *place = line->places; place < line->places + line->length; place++) {
        const Traffic *traffic = &g_array_index(self->traffic, Traffic, place->traffic);
        if (place->start <= 0)
            ahead += place->end;
        else
            work[get_priority(self->network, traffic, place->hop)] += place->end - place->start;
        gauges[SLOWEST] = MAX(gauges[SLOWEST], (place->end - MAX(place->start, 0)) * self->highest_urgency);
    }
    for (int priority = LW_N_PRIORITIES - 1; priority >= 0; priority--) {
        ahead += work[priority];
        gauges[URGENT] = MAX(gauges[URGENT], ahead * segment->urgencies[priority]);
    }
}

static void read_route(const LwImportance *self, const LwLine *lines, const LwRoute *route, double urgency,
                       double *gauges)
{
    double backlog = lines[route->from].backlog, through = backlog;
    for (const LwHop *hop = route->hops; hop < route->hops + route->n_hops; hop++) {
        double delay = get_buffer(self, *hop)->delay;
        backlog += delay + lines[hop->segment].backlog;
        through = MAX(through + delay, lines[hop->segment].end);
    }
    gauges[BACKLOG] = MAX(gauges[BACKLOG], backlog * urgency);
    if (route->n_hops > 0)
        gauges[THROUGH] = MAX(gauges[THROUGH], through * urgency);
}

static void read_delays(const LwImportance *self, const LwLine *lines, double *gauges)
{
    const LwNetwork *network = self->network;
    double rarity = 0, least_decay = INFINITY;
    for (guint i = 0; i < network->routes->len; i++)
        read_route(self, lines, network->routes->pdata[i], self->urgencies[i], gauges);
    for (guint i = 0; i < network->n_segments; i++) {
        double decay = self->segments[i].decay;
        read_frames(self, &lines[i], gauges);
        if (network->segments[i].classes & (network->segments[i].classes - 1))
            read_priorities(self, &self->segments[i], &lines[i], gauges);
        rarity += decay * lines[i].backlog;
        least_decay = decay > 0 ? MIN(least_decay, decay) : least_decay;
    }
    if (network->n_bridges > 0)
        gauges[NETWORK] = rarity / least_decay * self->highest_urgency;
}

/* The time from which new frames can reach a port. */
static double get_horizon(const LwLine *lines, const Buffer *port)
{
    return lines[port->far_side].backlog + port->delay;
}

/* While a frame is held, its buffer keeps all that are behind it and gets more. `near` and `far` are for the
 * frame that makes most of that: what comes until it leaves, less the frames before it. */
static void list_frames(const Segment *segment, const LwLine *lines, const LwLine *line, double *gauges)
{
    const LwPlace *leaving = line->places;
    for (guint i = 0; i < line->length; i++) {
        const LwPlace *place = &line->places[i];
        Buffer *buffer = &segment->buffers[place->position];
        if (buffer->feeders && place->end > get_horizon(lines, buffer)) {
            double rush = buffer->rush * (place->end - get_horizon(lines, buffer)),
                   before = buffer->here + buffer->coming;
            buffer->far = MAX(buffer->far, rush - before);
        }
        buffer->slowest = MAX(buffer->slowest, place->end - place->start);
        if (i < line->n_here) {
            double end = place->end + (!line->firm && i + 1 < line->n_here ? line->unplaced : 0);
            double near = buffer->rush * end - buffer->here++;
            buffer->near = MAX(buffer->near, near);
            continue;
        }
        for (; leaving < place && leaving->end <= place->joins; leaving++)
            segment->buffers[leaving->position].gone++;
        buffer->coming++;
        gauges[PEAK] = MAX(gauges[PEAK], (buffer->here + buffer->coming - buffer->gone) / buffer->size);
    }
}

static void read_buffer(const LwImportance *self, const LwLine *lines, const LwLine *line,
                        const Buffer *buffer, double *gauges)
{
    double near = MAX(buffer->here + buffer->near, buffer->rush * line->backlog), upstream = 0;
    gauges[PEAK] = MAX(gauges[PEAK], buffer->here / buffer->size);
    gauges[NEAR] = MAX(gauges[NEAR], near / buffer->size);
    if (!buffer->feeders)
        return;
    for (guint i = 0; i < buffer->feeders->len; i++) {
        guint feeder = g_array_index(buffer->feeders, guint, i);
        upstream += self->segments[feeder].decay * lines[feeder].backlog;
    }
    gauges[BOUND] = MAX(gauges[BOUND], (near + buffer->coming) / buffer->size);
    gauges[UPSTREAM] = MAX(gauges[UPSTREAM], (near + upstream / buffer->rarity) / buffer->size);
    gauges[FAR] = MAX(gauges[FAR], (buffer->here + buffer->coming + buffer->far) / buffer->size);
    gauges[SLOWEST] = MAX(gauges[SLOWEST], buffer->rush * buffer->slowest / buffer->size);
}

static void read_buffers(const LwImportance *self, const LwLine *lines, double *gauges)
{
    for (guint i = 0; i < self->network->n_segments; i++) {
        const Segment *segment = &self->segments[i];
        Buffer *end = segment->buffers + self->network->segments[i].n_stations;
        if (!segment->limited)
            continue;
        for (Buffer *buffer = segment->buffers; buffer < end; buffer++) {
            buffer->here = buffer->coming = buffer->gone = 0;
            buffer->slowest = 0;
            buffer->near = buffer->far = -INFINITY;
        }
        list_frames(segment, lines, &lines[i], gauges);
        for (const Buffer *buffer = segment->buffers; buffer < end; buffer++)
            if (isfinite(buffer->size))
                read_buffer(self, lines, &lines[i], buffer, gauges);
    }
}

void lw_importance_read(LwImportance *self, const LwLine *lines, double gauges[LW_N_GAUGES])
{
    memset(gauges, 0, LW_N_GAUGES * sizeof *gauges);
    for (guint i = 0; i < self->network->n_segments; i++)
        if (lines[i].attempts > 0 && (self->event == LW_RARE_MISS || self->segments[i].drops))
            gauges[ATTEMPTS] = MAX(gauges[ATTEMPTS], lines[i].attempts / USUAL_ATTEMPTS);
    if (self->event == LW_RARE_MISS)
        read_delays(self, lines, gauges);
    else
        read_buffers(self, lines, gauges);
}
