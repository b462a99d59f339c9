/* A <network> resolved into numbers: defaults filled in, stations placed, routes found. The simulator, the
 * formulas and the canvas all read this. Times are in seconds, sizes in bits and lengths in metres. */
#pragma once

#include "model/node.h"

#define LW_N_PRIORITIES 8
#define LW_UNLIMITED G_MAXUINT

/* The relative error that arithmetic may leave in times or loads that are meant to be equal. */
#define LW_ROUNDING 1e-12

/* In the order of the keywords of the attributes. */
typedef enum { LW_FAULT_TOKEN_LOSS, LW_FAULT_BREAKDOWN, LW_FAULT_BIT_ERROR, LW_N_FAULT_KINDS } LwFaultKind;
typedef enum { LW_RETURN_RANDOM, LW_RETURN_NEXT, LW_RETURN_STATION } LwReturn;

typedef enum { LW_ARRIVALS_POISSON, LW_ARRIVALS_RENEWAL, LW_ARRIVALS_SATURATED } LwArrivals;

/* One step of a route: the frame joins the queue of this bridge port. */
typedef struct {
    guint segment;
    guint station;
} LwHop;

typedef struct {
    guint from, to; /* segments */
    guint n_hops;   /* 0 if the frames stay on their segment */
    LwHop *hops;
    const LwSegment **path; /* the n_hops + 1 segments that it passes */
} LwRoute;

/* One <traffic>, as each station that has it offers it. */
struct LwTraffic {
    const LwNode *node;
    const char *scope; /* its name in results, interned; NULL if it has no results of its own */
    LwArrivals arrivals;
    double rate;                    /* batches a second; INFINITY if saturated; may be 0 */
    const LwDistribution *interval; /* renewal: the shape of the gaps, whose mean is 1 / rate */
    double batch;                   /* mean frames a batch */
    /* It is periodic, and runs on its station's clock: it has an offset, or its segment is synchronised.
     * Other periodic traffic has a phase of its own. */
    gboolean clocked;
    double offset;   /* of the first frame on that clock; it is scaled with the period */
    double jitter;   /* the longest from a frame's nominal time until it is queued; frames keep their order */
    double deadline; /* NAN if it has none of its own */
    const LwDistribution *size;
    gboolean by_payload; /* `size` is the data alone, and each segment adds its header to each piece */
    int priority;
    gboolean synchronous; /* its protocol reserves time for it, and it is queued apart from the rest */
    guint n_stations;     /* how many offer it */
    const LwRoute *route;
    guint32 identifier, format; /* only the protocol of its own segment knows what these mean */
};

/* A study's deadline holds where traffic has none of its own. */
double lw_traffic_get_deadline(const LwTraffic *traffic, double otherwise);

static inline gboolean lw_traffic_sends(const LwTraffic *traffic)
{
    return traffic->n_stations > 0 && traffic->rate > 0;
}

typedef struct {
    const LwNode *node;
    guint segment[2]; /* a and b */
    guint port[2];    /* its station on each */
    const LwDistribution *delay;
    int priority; /* of forwarded frames, or -1 to keep theirs */
} LwBridge;

/* The priority that a frame has beyond the bridge. */
static inline int lw_bridge_forward_priority(const LwBridge *bridge, int priority)
{
    return bridge->priority < 0 ? priority : bridge->priority;
}

typedef struct {
    const LwNode *node; /* its <station> or <bridge>, or NULL */
    double distance;    /* from the start of the medium: its `position` in the file */
    guint buffer;       /* frames it can hold, the one being sent included; or LW_UNLIMITED */
    /* With a token: the hop that leaves it takes a draw from `switchover`, or else `hop`. */
    const LwDistribution *switchover;
    double hop; /* the mean in both cases */
    guint n_traffic;
    const LwTraffic *traffic;
    const LwBridge *bridge; /* NULL unless it is a port */
} LwStation;

typedef struct {
    const LwNode *node;
    LwFaultKind kind;
    double probability;
    const LwDistribution *recovery;
    LwReturn returns;
    guint station; /* for LW_RETURN_STATION; from 0 */
} LwFault;

/* Traffic that reaches a segment over a bridge. */
typedef struct {
    const LwTraffic *traffic;
    guint port;     /* the station that sends it on */
    int priority;   /* that it has there */
    double longest; /* the shortest `max_frame` on its way so far, this segment's included */
} LwForwarded;

struct LwSegment {
    const LwNode *node;
    const char *id;
    const LwProtocol *protocol;
    double rate, length, propagation;
    double overhead, header;
    double min_frame, max_frame; /* 0 and INFINITY for no limit */
    gboolean synchronised;       /* its stations share one clock */

    guint n_own;         /* its own stations, which come first */
    guint n_stations;    /* with the bridge ports */
    LwStation *stations; /* by index */
    guint *order;        /* the station at each position along the medium */
    guint n_traffic;
    LwTraffic *traffic;
    GArray *forwarded; /* of LwForwarded */
    guint n_faults;
    LwFault *faults;
    guint classes; /* a bit for each priority sent here, forwarded frames included */

    /* These are the protocol's to fill in. */
    void *parameters;
    double data_rate;    /* of a part of each frame, if the protocol has a second bit rate; or 0 */
    double idle_cycle;   /* the mean time in which a token or a schedule goes round if nobody sends; or 0 */
    gboolean owns_slots; /* each station can send one frame in each `idle_cycle`, whatever the others do */
    gboolean sends_blindly; /* each station sends each frame once, whatever the others do */
    guint settling_frames;  /* how many frames of each source it takes that cycle to forget old phases */
    char *monopoly; /* if a saturated station keeps the medium for ever: what that means, and the remedy */
};

typedef struct {
    LwNode *node; /* a private copy of the <network>: every `node` above points into it, with its line */
    guint n_segments;
    LwSegment *segments;
    guint n_bridges;
    LwBridge *bridges;
    GPtrArray *routes; /* of LwRoute: one for each pair of segments with traffic */
} LwNetwork;

/* `seed` places the stations of segments with random placement. Mistaken values count as unset. It fails
 * for what cannot be resolved, such as a missing route; `culprit`, if given, is then the element of the
 * original tree that is at fault. */
LwNetwork *lw_network_new(const LwNode *node, guint64 seed, const LwNode **culprit, GError **error);
void lw_network_free(LwNetwork *network);

/* Scales every source until the busiest segment is offered `load`. Fails if there is nothing to scale. */
gboolean lw_network_scale_load(LwNetwork *network, double load, GError **error);

/* The traffic that sends all of its frames, or NULL if none or several do. */
const LwTraffic *lw_network_get_only_traffic(const LwNetwork *network);
/* The shortest deadline of its frames, if those without one of their own have `otherwise`; NAN for none. */
double lw_network_get_first_deadline(const LwNetwork *network, double otherwise);
/* Whether a frame can find a buffer full, or be dropped by a protocol. */
gboolean lw_network_may_lose(const LwNetwork *network);

/* What a station is asked to send if nothing is lost before it; INFINITY from a saturated source. */
typedef struct {
    double frames;  /* a second, after splitting */
    double offered; /* the fraction of `rate` that they take, with their headers */
    double payload; /* the same for the payload alone, of the traffic that is given by it */
    double busy;    /* the fraction of time that they take on the wire, padding and overhead included */
} LwDemand;

/* Sums over the stations of a segment, ports included. `stations`, if given, gets each one's share. */
LwDemand lw_network_get_demand(const LwNetwork *network, guint index, LwDemand *stations);

/* Whether its frames are queued singly and whole on its own segment, and at least so many seconds apart. */
gboolean lw_traffic_is_spaced(const LwTraffic *traffic, double seconds);
/* The number of a station's sources, if all are spaced by that many times `each`; else 0. If the station can
 * send a frame in each such time, it then never holds two frames of one source. */
guint lw_station_count_spaced_sources(const LwStation *station, double each);

/* What a frame turns into on a segment, after all the splitting on its way there. */
typedef struct {
    double pieces;       /* the mean number of frames after splitting */
    double time;         /* the mean of their total time on the wire */
    double time_squared; /* the mean square of that total; may be INFINITY */
    gboolean whole;      /* no frame is ever split */
} LwWireTime;

/* These take a segment of the traffic's route. Any other counts as if it came after the last. */
LwWireTime lw_traffic_get_wire_time(const LwTraffic *traffic, const LwSegment *segment);
/* The mean bits of a frame's pieces together, with their headers. */
double lw_traffic_get_mean_size(const LwTraffic *traffic, const LwSegment *segment);
/* The same for a <traffic> on its own segment. */
double lw_traffic_read_mean_size(const LwNode *node);

/* The bits that a segment adds to each piece of the traffic's frames, and the most that a piece has besides.
 */
static inline double lw_traffic_get_header(const LwTraffic *traffic, const LwSegment *segment)
{
    return traffic->by_payload ? segment->header : 0;
}

static inline double lw_traffic_get_room(const LwTraffic *traffic, const LwSegment *segment)
{
    if (segment->protocol->get_room)
        return segment->protocol->get_room(segment, traffic);
    return segment->max_frame - lw_traffic_get_header(traffic, segment);
}

/* Whether its frames are ever longer than that, leaving out what no run could see. */
gboolean lw_traffic_exceeds(const LwTraffic *traffic, double bits);

/* The time on the wire of a frame of `bits`, with its padding and overhead. */
static inline double lw_segment_get_frame_time(const LwSegment *segment, double bits)
{
    return (MAX(bits, segment->min_frame) + segment->overhead) / segment->rate;
}

/* The bits of the longest frame or piece that it sends, forwarded or not, with its header. It is 0 if there
 * is none, and INFINITY if sizes have no limit. */
double lw_segment_get_longest_frame(const LwSegment *segment);

/* A count, or LW_UNLIMITED for the keyword. */
guint lw_node_read_limit(const LwNode *node, const char *name);
/* In seconds, of an attribute that may be given in bit times. */
double lw_segment_read_duration(const LwSegment *segment, const char *name);

static inline gboolean lw_segment_has_trait(const LwSegment *segment, LwTraits trait)
{
    return (segment->protocol->traits & trait) != 0;
}

/* Its protocol's traits, less the hazards that it rules out: see LwProtocol. */
LwTraits lw_segment_get_hazards(const LwSegment *segment, gboolean shared, int priority);

/* The token's passes in `seconds` in which nobody sends; 0 if there is no token, or it takes no time. */
double lw_segment_count_idle_passes(const LwSegment *segment, double seconds);

/* The name of a <traffic> in results: its id, interned. NULL if it has none, or if that is "all", which means
 * the whole. */
const char *lw_traffic_read_scope(const LwNode *node);
/* The name of a station in results, interned: "lab/3", or "b1>lab" for a port. */
const char *lw_segment_get_scope(const LwSegment *segment, guint station);

/* The segments of the route that frames take between two segments of a <network>, ends included, as an array
 * of its LwNodes; NULL if there is none. */
GPtrArray *lw_network_find_route(const LwNode *network, const char *from, const char *to, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwNetwork, lw_network_free)
