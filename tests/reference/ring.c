/* The four ring protocols, hop by hop. */
#include "stations.h"

#define NOBODY G_MAXUINT

typedef struct {
    Stations stations;
    const LwSegment *segment;
    Time now;
    guint at; /* the station that has the token */
    guint *next;
    gint64 opportunities;
    GRand *random;

    int priority, reservation; /* of an IEEE 802.5 token */
    guint raiser[LW_N_PRIORITIES];
    int stacked[LW_N_PRIORITIES];

    Time token_bits; /* Ring/Bus with classes; else 0 */
    gboolean *delayed;

    Time *timer_start; /* FDDI */
} Ring;

typedef struct {
    Time seized;
    GArray *starts; /* of its frames */
    Time last_end;
    Time synchronous_left;
    Time holding_timer; /* the rotation that the token came after, plus the asynchronous frames since */
} Visit;

static Time get_hop(const Ring *ring, guint station)
{
    return to_time(ring->segment->stations[station].hop) + (ring->delayed[station] ? ring->token_bits : 0);
}

/* Only the token's own hops are random. */
static void move_token(Ring *ring)
{
    const LwStation *station = &ring->segment->stations[ring->at];
    const LwDistribution *law = station->switchover;
    double hop = law ? 0 : station->hop;

    if (law && law->kind == LW_DISTRIBUTION_ERLANG)
        for (int i = 0; i < (int)law->b; i++)
            hop -= law->a / law->b * log1p(-g_rand_double(ring->random));
    else if (law)
        hop = lw_distribution_quantile(law, g_rand_double(ring->random));
    ring->now += get_hop(ring, ring->at) - to_time(station->hop) + to_time(hop);
    ring->at = ring->next[ring->at];
}

static void issue_token(Ring *ring, guint station)
{
    Time last_pass = ring->now - to_time(ring->segment->idle_cycle);

    ring->at = station;
    ring->priority = ring->reservation = 0;
    for (int i = 0; i < LW_N_PRIORITIES; i++)
        ring->raiser[i] = NOBODY;
    for (guint i = 0; i < ring->segment->n_stations; i++, station = ring->next[station]) {
        ring->timer_start[station] = last_pass;
        last_pass += get_hop(ring, station);
    }
}

/* Counts an opportunity for a fault of this kind, and recovers from the fault if it strikes. */
static gboolean fails(Ring *ring, LwFaultKind kind)
{
    const LwFault *fault = ring->segment->faults;

    if (ring->segment->n_faults == 0 || fault->kind != kind ||
        ++ring->opportunities != ring->stations.scenario->fault_at)
        return FALSE;
    if (kind == LW_FAULT_TOKEN_LOSS)
        ring->now += to_time(ring->segment->stations[ring->at].hop);
    ring->now += to_time(fault->recovery->a);
    issue_token(ring, fault->returns == LW_RETURN_NEXT ? ring->next[ring->at] : fault->station);
    return TRUE;
}

static void read_timer(Ring *ring, Visit *visit)
{
    Time target = to_time(lw_node_get_number(ring->segment->node, "ttrt")),
         *start = &ring->timer_start[ring->at];

    visit->synchronous_left = to_time(lw_node_get_number(ring->segment->node, "sync-allocation"));
    visit->holding_timer = ring->now - *start;
    if (ring->now - *start < target)
        *start = ring->now;
    while (ring->now - *start >= target)
        *start += target;
}

static gboolean is_in_time(const Ring *ring, const Visit *visit, guint priority)
{
    const LwValue *thresholds = lw_node_get(ring->segment->node, "thresholds");

    return visit->holding_timer < to_time(lw_node_get_number(ring->segment->node, "ttrt")) &&
           (!thresholds || priority >= thresholds->n_items ||
            visit->holding_timer < to_time(thresholds->numbers[priority]));
}

static const Frame *pick_asynchronous(const Ring *ring, const Visit *visit, Time gate)
{
    const GPtrArray *queue = ring->stations.queues[ring->at];

    for (int priority = LW_N_PRIORITIES - 1; priority >= 0; priority--) {
        if (lw_node_is(ring->segment->node, "mac", "fddi") && !is_in_time(ring, visit, priority))
            continue;
        for (guint i = 0; i < queue->len; i++) {
            const Frame *frame = queue->pdata[i];
            const LwTraffic *traffic = stations_get_traffic(&ring->stations, frame);

            if (frame->arrival <= gate && !traffic->synchronous && traffic->priority == priority)
                return frame;
        }
    }
    return NULL;
}

static const Frame *pick_frame(const Ring *ring, const Visit *visit)
{
    const Stations *stations = &ring->stations;
    const LwSegment *segment = ring->segment;
    Time gate = lw_node_is(segment->node, "service", "gated") ? visit->seized : ring->now;
    const Frame *frame = stations_get_best(stations, ring->at, gate, SYNCHRONOUS);

    if (!frame || stations_get_duration(stations, frame) > visit->synchronous_left)
        frame = pick_asynchronous(ring, visit, gate);
    if (!frame || stations_get_traffic(stations, frame)->priority < ring->priority)
        return NULL;
    if (lw_node_is(segment->node, "service", "limited") &&
        visit->starts->len == lw_node_get_number(segment->node, "limit"))
        return NULL;
    if (lw_node_is(segment->node, "service", "timed") && visit->starts->len > 0 &&
        ring->now + stations_get_duration(stations, frame) >
            visit->seized + to_time(lw_node_get_number(segment->node, "holding-time")))
        return NULL;
    return frame;
}

/* Takes a Ring/Bus busy token round. If a station takes it over, the token stays there. */
static gboolean survives_trip(Ring *ring, const Frame *frame)
{
    int priority = stations_get_traffic(&ring->stations, frame)->priority;
    Time start = ring->now;

    do {
        move_token(ring);
        stations_admit(&ring->stations, ring->now);
    } while (ring->at != frame->station &&
             stations_get_best_priority(&ring->stations, ring->at, ring->now) <= priority);
    ring->delayed[frame->station] = ring->at != frame->station;
    if (ring->at != frame->station)
        stations_note_abort(&ring->stations, frame->station, start, 0);
    return ring->at == frame->station;
}

/* FALSE if the station has lost the token. */
static gboolean send_frame(Ring *ring, Visit *visit, const Frame *frame)
{
    Time start = ring->now, duration = stations_get_duration(&ring->stations, frame);

    if (ring->token_bits > 0 && !survives_trip(ring, frame))
        return FALSE;
    g_array_append_val(visit->starts, start);
    visit->last_end = start + duration;
    if (stations_get_traffic(&ring->stations, frame)->synchronous)
        visit->synchronous_left -= duration;
    else
        visit->holding_timer += duration;
    ring->now = MAX(ring->now, visit->last_end);
    stations_admit(&ring->stations, ring->now);
    stations_deliver(&ring->stations, frame, start);
    return !fails(ring, LW_FAULT_BREAKDOWN);
}

static void wait_for_release(Ring *ring, const Visit *visit)
{
    Time latency = to_time(ring->segment->idle_cycle);
    Time last_start = g_array_index(visit->starts, Time, visit->starts->len - 1);

    if (lw_node_is(ring->segment->node, "release", "after-header"))
        ring->now = MAX(ring->now, last_start + (Time)ring->segment->overhead + latency);
    if (lw_node_is(ring->segment->node, "release", "after-frame"))
        ring->now = MAX(ring->now, visit->last_end + latency);
    stations_admit(&ring->stations, ring->now);
}

/* The reservation in the last header of the visit that is back. No other station has sent since that header
 * left, so their queues still show what they held as it passed. */
static int read_reservation(const Ring *ring, const Visit *visit)
{
    Time trip = (Time)ring->segment->overhead + to_time(ring->segment->idle_cycle);
    int reservation = 0;

    for (guint i = 0; i < visit->starts->len; i++) {
        Time time = g_array_index(visit->starts, Time, i);

        if (time + trip > ring->now)
            break;
        reservation = 0;
        for (guint from = ring->at; ring->next[from] != ring->at; from = ring->next[from]) {
            time += get_hop(ring, from);
            reservation =
                MAX(reservation, stations_get_best_priority(&ring->stations, ring->next[from], time));
        }
    }
    return reservation;
}

static void raise_token(Ring *ring, int priority)
{
    gboolean again = ring->raiser[ring->priority] == ring->at;

    ring->stacked[priority] = again ? ring->stacked[ring->priority] : ring->priority;
    if (again)
        ring->raiser[ring->priority] = NOBODY;
    ring->raiser[priority] = ring->at;
    ring->priority = priority;
    ring->reservation = 0;
}

static void set_token_priority(Ring *ring, const Visit *visit)
{
    int own = stations_get_best_priority(&ring->stations, ring->at, ring->now);
    int seen = visit->starts->len > 0 ? read_reservation(ring, visit) : ring->reservation;

    ring->reservation = MAX(own, seen);
    if (visit->starts->len > 0) {
        if (ring->reservation > ring->priority)
            raise_token(ring, ring->reservation);
    } else if (ring->raiser[ring->priority] == ring->at) {
        int stacked = ring->stacked[ring->priority];

        ring->raiser[ring->priority] = NOBODY;
        ring->priority = stacked;
        if (ring->reservation > stacked)
            raise_token(ring, ring->reservation);
    }
}

/* From the token's arrival at one station to its arrival at the next, wherever that is. */
static void take_turn(Ring *ring, GArray *starts)
{
    Visit visit = {.seized = ring->now, .starts = g_array_set_size(starts, 0)};

    stations_admit(&ring->stations, ring->now);
    if (lw_node_is(ring->segment->node, "mac", "fddi"))
        read_timer(ring, &visit);
    for (const Frame *frame; (frame = pick_frame(ring, &visit));)
        if (!send_frame(ring, &visit, frame))
            return;
    if (starts->len > 0)
        wait_for_release(ring, &visit);
    if (lw_node_is(ring->segment->node, "mac", "ieee-802.5"))
        set_token_priority(ring, &visit);
    if (fails(ring, LW_FAULT_TOKEN_LOSS))
        return;
    move_token(ring);
}

GArray *reference_run_ring(const Scenario *scenario)
{
    const LwSegment *segment = &scenario->network->segments[0];
    guint n = segment->n_stations, n_classes = 0;
    g_autofree guint *next = g_new0(guint, n);
    g_autofree gboolean *delayed = g_new0(gboolean, n);
    g_autofree Time *timer_start = g_new0(Time, n);
    g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(Time));
    g_autoptr(GRand) random = g_rand_new_with_seed(scenario->seed);
    Ring ring = {
        .segment = segment, .random = random, .next = next, .delayed = delayed, .timer_start = timer_start};

    for (guint i = 0; i < n; i++)
        next[segment->order[i]] = segment->order[(i + 1) % n];
    for (int i = 0; i < LW_N_PRIORITIES; i++)
        n_classes += segment->classes >> i & 1;
    if (lw_node_is(segment->node, "mac", "ring-bus") && n_classes > 1)
        ring.token_bits = 7 + n_classes;
    stations_init(&ring.stations, scenario);
    issue_token(&ring, segment->order[0]);
    while (ring.stations.n_left > 0)
        take_turn(&ring, starts);
    return stations_finish(&ring.stations);
}
