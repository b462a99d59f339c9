/* ALOHA, one microsecond after the other. Each sender notes whether it ever had company. */
#include "stations.h"

typedef struct {
    const Frame *frame; /* that it has begun to try */
    Time due;           /* of its next attempt, or -1 */
    Time start, end;    /* of the attempt under way; `end` is -1 if there is none */
    gboolean hit, backlogged;
    guint failures, n_choices;
} Sender;

typedef struct {
    Stations stations;
    Sender *senders;
    Time now, slot, silent_until;
    gboolean slotted;
    gint64 n_sent;
} Air;

/* The chance of having retried grows with time, until it passes the station's number. Without slots it does
 * so at a whole microsecond: see scenario_choose(). */
static void plan(Air *air, guint station, Time from)
{
    Sender *sender = &air->senders[station];
    double stays = 1 - lw_node_get_number(air->stations.segment->node, "persistence");

    for (sender->due = from; air->slotted && sender->due % air->slot != 0;)
        sender->due++;
    if (!sender->backlogged)
        return;
    double number = scenario_choose(air->stations.scenario, station, sender->n_choices++);

    for (int slots = 1; air->slotted && 1 - pow(stays, slots) <= number; slots++)
        sender->due += air->slot;
    for (double time = 0.5; !air->slotted && 1 - pow(stays, time / (double)air->slot) <= number; time++)
        sender->due++;
}

static void end_attempt(Air *air, guint station)
{
    Sender *sender = &air->senders[station];
    const LwSegment *segment = air->stations.segment;

    sender->end = -1;
    if (!sender->hit) {
        stations_deliver(&air->stations, sender->frame, sender->start);
        if (++air->n_sent == air->stations.scenario->fault_at)
            air->silent_until = air->now + to_time(segment->faults[0].recovery->a);
    } else {
        stations_note_abort(&air->stations, station, sender->start, air->now);
        if (++sender->failures != lw_node_get_number(segment->node, "attempts")) {
            sender->backlogged = TRUE;
            return;
        }
        stations_drop(&air->stations, sender->frame, air->now);
    }
    sender->frame = NULL;
    sender->failures = 0;
    sender->backlogged &= air->stations.queues[station]->len > 0;
}

static void start_attempt(Air *air, guint station)
{
    Sender *sender = &air->senders[station];

    if (sender->due < 0 && sender->end < 0 && air->stations.queues[station]->len > 0)
        plan(air, station, air->now);
    if (sender->due != air->now)
        return;
    if (air->now < air->silent_until) {
        plan(air, station, air->silent_until);
        return;
    }
    if (!sender->frame)
        sender->frame = stations_get_best(&air->stations, station, air->now, ANY_KIND);
    sender->due = -1;
    sender->hit = FALSE;
    sender->start = air->now;
    sender->end = air->now + stations_get_duration(&air->stations, sender->frame);
}

GArray *reference_run_aloha(const Scenario *scenario)
{
    const LwSegment *segment = &scenario->network->segments[0];
    guint n = segment->n_stations;
    g_autofree Sender *senders = g_new(Sender, n);
    Air air = {.senders = senders,
               .slot = (Time)lw_node_get_number(segment->node, "slot"),
               .slotted = lw_node_get_boolean(segment->node, "slotted")};

    for (guint i = 0; i < n; i++)
        senders[i] = (Sender){.due = -1, .end = -1};
    for (stations_init(&air.stations, scenario); air.stations.n_left > 0; air.now++) {
        guint n_sending = 0;

        stations_admit(&air.stations, air.now);
        for (guint i = 0; i < n; i++)
            if (senders[i].end == air.now)
                end_attempt(&air, i);
        for (guint i = 0; i < n; i++) {
            start_attempt(&air, i);
            n_sending += senders[i].end >= 0;
        }
        for (guint i = 0; i < n; i++)
            senders[i].hit |= n_sending > 1;
    }
    return stations_finish(&air.stations);
}
