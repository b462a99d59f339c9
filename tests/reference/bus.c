/* CSMA/CD, edge by edge: at every instant at which anything changes anywhere, every station looks at the
 * cable. */
#include "stations.h"

typedef struct {
    guint station;
    Time start, end;
} Signal;

typedef struct {
    const Frame *frame; /* from its first attempt until it is sent or lost */
    Signal *signal;     /* while it sends */
    gboolean jamming;
    guint collisions, choices;
    Time wake; /* it does not sense before this */
} Sender;

typedef struct {
    Stations stations;
    const LwSegment *segment;
    Sender *senders;
    GPtrArray *signals;
    Time now, slot, gap, silent_until;
    gint64 n_sent;
} Bus;

static Time get_distance(const Bus *bus, const Signal *signal, guint station)
{
    const LwStation *stations = bus->segment->stations;

    return to_time(fabs(stations[signal->station].distance - stations[station].distance) *
                   bus->segment->propagation);
}

static double choose(Bus *bus, guint station)
{
    return scenario_choose(bus->stations.scenario, station, bus->senders[station].choices++);
}

static void end_attempt(Bus *bus, guint station)
{
    Sender *sender = &bus->senders[station];
    Time start = g_steal_pointer(&sender->signal)->start;

    /* A station that is left with no frame senses as soon as one arrives. */
    gboolean done = !sender->jamming || sender->collisions + 1 == get_csma(bus->segment)->attempts;

    sender->wake = done && bus->stations.queues[station]->len == 1 ? bus->now : bus->now + bus->gap;
    if (!sender->jamming) {
        stations_deliver(&bus->stations, g_steal_pointer(&sender->frame), start);
        if (++bus->n_sent == bus->stations.scenario->fault_at)
            bus->silent_until = bus->now + to_time(bus->segment->faults[0].recovery->a);
        return;
    }
    stations_note_abort(&bus->stations, station, start, bus->now);
    if (++sender->collisions == get_csma(bus->segment)->attempts) {
        stations_drop(&bus->stations, g_steal_pointer(&sender->frame), bus->now);
        return;
    }
    Time slots =
        (Time)(choose(bus, station) * (1 << MIN(sender->collisions, get_csma(bus->segment)->backoff_limit)));

    sender->wake = MAX(sender->wake, bus->now + slots * bus->slot);
}

static void start_attempt(Bus *bus, guint station)
{
    Sender *sender = &bus->senders[station];

    if (!sender->frame) {
        sender->frame = stations_get_best(&bus->stations, station, bus->now, ANY_KIND);
        sender->collisions = 0;
    }
    sender->jamming = FALSE;
    sender->signal = g_new(Signal, 1);
    *sender->signal =
        (Signal){station, bus->now, bus->now + stations_get_duration(&bus->stations, sender->frame)};
    g_ptr_array_add(bus->signals, sender->signal);
}

/* When the signals that reached the station before now will have passed it. */
static Time get_quiet_time(const Bus *bus, guint station)
{
    Time quiet = -bus->gap;

    for (guint i = 0; i < bus->signals->len; i++) {
        const Signal *signal = bus->signals->pdata[i];
        Time distance = get_distance(bus, signal, station);

        if (signal->start + distance < bus->now)
            quiet = MAX(quiet, signal->end + distance);
    }
    return quiet;
}

static void sense(Bus *bus, guint station)
{
    Sender *sender = &bus->senders[station];
    double persistence = get_csma(bus->segment)->persistence;
    Time quiet = get_quiet_time(bus, station);

    if (bus->now < bus->silent_until) {
        sender->wake = bus->silent_until;
    } else if (quiet + bus->gap > bus->now) {
        if (persistence == 0)
            sender->wake = quiet > bus->now ? bus->now + (1 + (Time)(16 * choose(bus, station))) * bus->slot
                                            : quiet + bus->gap;
    } else if (persistence > 0 && persistence < 1 && choose(bus, station) >= persistence) {
        sender->wake = bus->now + bus->slot;
    } else {
        start_attempt(bus, station);
    }
}

static void listen_for_others(Bus *bus, guint station)
{
    Sender *sender = &bus->senders[station];

    for (guint i = 0; i < bus->signals->len && !sender->jamming; i++) {
        const Signal *other = bus->signals->pdata[i];

        if (other->station != station && other->start + get_distance(bus, other, station) == bus->now) {
            sender->jamming = TRUE;
            sender->signal->end = MAX(bus->now, sender->signal->start + (Time)bus->segment->overhead) +
                                  to_time(get_csma(bus->segment)->jam);
        }
    }
}

static void consider(const Bus *bus, Time time, Time *next)
{
    if (time > bus->now)
        *next = MIN(*next, time);
}

/* Also forgets the signals that have no edge left. */
static Time find_next_edge(Bus *bus)
{
    Time next = stations_get_next_arrival(&bus->stations);

    for (guint i = 0; i < bus->segment->n_stations; i++)
        consider(bus, bus->senders[i].wake, &next);
    for (guint i = bus->signals->len; i-- > 0;) {
        const Signal *signal = bus->signals->pdata[i];
        Time own_next = G_MAXINT64;

        for (guint j = 0; j < bus->segment->n_stations; j++) {
            Time distance = get_distance(bus, signal, j);

            consider(bus, signal->start + distance, &own_next);
            consider(bus, signal->end + distance, &own_next);
            consider(bus, signal->end + distance + bus->gap, &own_next);
        }
        if (own_next == G_MAXINT64)
            g_ptr_array_remove_index(bus->signals, i);
        next = MIN(next, own_next);
    }
    return next;
}

GArray *reference_run_bus(const Scenario *scenario)
{
    const LwSegment *segment = &scenario->network->segments[0];
    g_autofree Sender *senders = g_new0(Sender, segment->n_stations);
    g_autoptr(GPtrArray) signals = g_ptr_array_new_with_free_func(g_free);
    Bus bus = {.segment = segment,
               .senders = senders,
               .signals = signals,
               .slot = to_time(get_csma(segment)->slot),
               .gap = to_time(get_csma(segment)->gap)};

    for (stations_init(&bus.stations, scenario); bus.stations.n_left > 0; bus.now = find_next_edge(&bus)) {
        stations_admit(&bus.stations, bus.now);
        for (guint i = 0; i < segment->n_stations; i++)
            if (senders[i].signal && senders[i].signal->end == bus.now)
                end_attempt(&bus, i);
        for (guint i = 0; i < segment->n_stations; i++)
            if (!senders[i].signal && senders[i].wake <= bus.now && bus.stations.queues[i]->len > 0)
                sense(&bus, i);
        for (guint i = 0; i < segment->n_stations; i++)
            if (senders[i].signal)
                listen_for_others(&bus, i);
    }
    return stations_finish(&bus.stations);
}
