/* The access rules of PLCA. Between visits the cycle runs idle, so the opportunity that each waiting station
 * will take can be worked out, and only the earliest is an event.
 *
 * Nor is it an event when a MAC hands a frame over, or gets it back. A frame is `fresh` until the end of the
 * first signal that puts it back; what became of it before follows from the times. */
#include "protocols/plca/plca.h"

#include "base/i18n.h"
#include "sim/channel.h"

typedef struct {
    LwTick since; /* when its MAC turned to its present frame */
    LwTick ready; /* once that has been put back: when it may commit */
    guint32 level;
    gboolean fresh, listed;
} Station;

typedef enum {
    CYCLING,
    SENDING, /* with the commit before the frame */
    HOLDING, /* the wire, for the next frame of a burst */
} State;

typedef struct {
    Station *stations;
    guint32 *list; /* the stations with a fresh frame, and perhaps some that have since sent it */
    guint n_listed;
    LwTick beacon, opportunity, cycle, gap, hold, backoff, burst_timer;
    guint burst;

    State state;
    LwTick due;   /* of the next step */
    LwTick quiet; /* from when on no data has been heard for a gap */
    LwTick resumed,
        origin;   /* when the cycle went on, and when its beacon would have begun had it been idle */
    guint sender; /* or the station that is due to be */
    gboolean commits;
    guint level, n_sent;
    LwTick taken, start;    /* when the sender's commit began, and its frame */
    LwTick shown, watch_at; /* how far an observer has been told of the idle cycle, and when to go on */
} Bus;

static void start(LwChannel *channel)
{
    const LwPlcaParameters *plca = channel->plan.segment->parameters;
    double bit = channel->plan.ticks_per_bit;
    Bus *bus = channel->state = lw_sim_alloc(channel->sim, sizeof *bus);
    bus->stations = lw_sim_alloc(channel->sim, channel->plan.n_positions * sizeof *bus->stations);
    bus->list = lw_sim_alloc(channel->sim, channel->plan.n_positions * sizeof *bus->list);
    bus->beacon = lw_round_ticks(LW_PLCA_BEACON * bit);
    bus->opportunity = CLAMP(lw_round_ticks(plca->opportunity * bit), 1, LW_LONGEST / plca->node_count);
    bus->cycle = bus->beacon + plca->node_count * bus->opportunity;
    bus->gap = lw_round_ticks(LW_PLCA_GAP * bit);
    bus->hold = lw_round_ticks(LW_PLCA_HOLD * bit);
    bus->backoff = lw_round_ticks(LW_PLCA_BACKOFF * bit);
    bus->burst_timer = lw_round_ticks(plca->burst_timer * bit);
    bus->burst = plca->burst;
    bus->due = LW_NEVER;
    channel->act_at = 0;
}

/* The start of the station's first opportunity from `time` on, if nobody sends. */
LW_INLINE LwTick find_opportunity(const Bus *bus, guint position, LwTick time)
{
    LwTick first = bus->origin + bus->beacon + position * bus->opportunity;
    LwTick late = MAX(time, bus->resumed) - first;
    if (late <= bus->cycle)
        return first + (late > 0 ? bus->cycle : 0);
    return first + (late + bus->cycle - 1) / bus->cycle * bus->cycle;
}

/* When a fresh frame is handed over, unless data is heard first. */
LW_INLINE LwTick get_handover(const Bus *bus, const Station *station)
{
    return MAX(station->since, bus->quiet);
}

/* Makes the station the next sender if it comes before the one that is. */
LW_INLINE void book(Bus *bus, guint position)
{
    const Station *station = &bus->stations[position];
    LwTick handover = get_handover(bus, station);
    LwTick time = find_opportunity(bus, position, station->fresh ? handover : station->ready);
    gboolean expires = station->fresh && time >= handover + bus->hold;
    if (G_UNLIKELY(expires))
        time = find_opportunity(bus, position, handover + bus->hold + bus->backoff);
    if (time < bus->due) {
        bus->due = time;
        bus->sender = position;
        bus->commits = expires || !station->fresh;
    }
}

/* The cycle goes on at `now` with the number after `last`, or with the beacon if that is -1. */
LW_INLINE void resume(Bus *bus, LwChannel *channel, int last, LwTick now)
{
    bus->state = CYCLING;
    bus->resumed = now;
    bus->origin = last < 0 ? now : now - bus->beacon - (last + 1) * bus->opportunity;
    bus->due = LW_NEVER;
    if (channel->n_held == 0)
        return;
    guint first = lw_channel_find_waiting(channel, last < 0 ? channel->plan.n_positions - 1 : (guint)last, 0);
    guint position = first;
    do {
        book(bus, position);
        position = lw_channel_find_waiting(channel, position, 0);
    } while (position != first && find_opportunity(bus, position, now) < bus->due);
}

/* The station's MAC turns to a new frame. */
LW_INLINE void refresh(Bus *bus, const LwChannel *channel, guint position, LwTick now)
{
    Station *station = &bus->stations[position];
    if (!station->listed)
        bus->list[bus->n_listed++] = position;
    *station =
        (Station){now, 0, lw_levels_best(channel->hosts[position].levels), .fresh = TRUE, .listed = TRUE};
}

/* The sender's signal has put back the frames that were handed over up to `last`. */
LW_INLINE void put_back(Bus *bus, LwTick last)
{
    guint n_left = 0;
    for (guint i = 0; i < bus->n_listed; i++) {
        Station *station = &bus->stations[bus->list[i]];
        LwTick handover = get_handover(bus, station);
        if (station->fresh && handover <= last) {
            station->ready = CLAMP(bus->taken, handover, handover + bus->hold) + bus->backoff;
            station->fresh = FALSE;
        }
        station->listed = station->fresh;
        bus->list[n_left] = bus->list[i];
        n_left += station->listed;
    }
    bus->n_listed = n_left;
}

/* The next frame of a burst starts when it is handed over, if the timer has not run out by then. */
LW_INLINE void extend_burst(Bus *bus)
{
    const Station *station = &bus->stations[bus->sender];
    bus->due = MIN(bus->taken + bus->burst_timer, station->fresh ? get_handover(bus, station) : LW_NEVER);
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Bus *bus = channel->state;
    Station *station = &bus->stations[position];
    gboolean sending = bus->state == SENDING;
    if (sending && position == bus->sender)
        return;
    if (channel->hosts[position].held > 1) {
        /* The MAC takes the best frame that is there when it hands one over. */
        if (station->fresh && (get_handover(bus, station) >= now || (sending && station->since > bus->start)))
            station->level = MAX(station->level, level);
        return;
    }
    refresh(bus, channel, position, now);
    if (bus->state == CYCLING)
        book(bus, position);
    else if (bus->state == HOLDING)
        extend_burst(bus);
    channel->act_at = MIN(bus->due, bus->watch_at);
}

/* Tells an observer of the beacons and unused opportunities that begin before `until`. */
static void show_cycle(Bus *bus, const LwChannel *channel, LwTick until)
{
    LwTick from = MAX(MAX(bus->shown, bus->resumed), lw_channel_get_idle_watch(channel) - bus->cycle);
    bus->shown = until;
    if (from >= until)
        return;
    for (LwTick lap = from - (from - bus->origin) % bus->cycle; lap < until; lap += bus->cycle) {
        if (lap >= from)
            lw_channel_observe_control(channel, 0, lap, lap + bus->beacon, _("Beacon"));
        for (guint position = 0; position < channel->plan.n_positions; position++) {
            LwTick time = lap + bus->beacon + position * bus->opportunity;
            if (time >= from && time < until)
                lw_channel_observe(channel, LW_MARK_TURN, position, 0, time, time + bus->opportunity, NULL);
        }
    }
}

static void show_commit(const Bus *bus, const LwChannel *channel, LwTick end)
{
    if (end > bus->taken)
        lw_channel_observe_control(channel, bus->sender, bus->taken, end, _("Commit"));
}

LW_INLINE void send(Bus *bus, LwChannel *channel, LwTick start)
{
    bus->state = SENDING;
    bus->level = bus->stations[bus->sender].level;
    bus->start = start;
    bus->due = start + lw_channel_head(channel, bus->sender, bus->level)->duration;
    if (G_UNLIKELY(channel->sim->observed))
        show_commit(bus, channel, start);
}

LW_INLINE void begin_visit(Bus *bus, LwChannel *channel, LwTick now)
{
    if (G_UNLIKELY(bus->watch_at != LW_NEVER))
        show_cycle(bus, channel, now);
    bus->taken = now;
    bus->n_sent = 0;
    send(bus, channel, bus->commits ? now + bus->gap : now);
}

LW_INLINE void finish_frame(Bus *bus, LwChannel *channel, LwTick now)
{
    guint sender = bus->sender;
    LwRecovery recovery;
    bus->stations[sender].fresh = FALSE;
    put_back(bus, bus->start);
    lw_channel_deliver(channel, sender, bus->level, bus->start);
    if (channel->hosts[sender].held > 0)
        refresh(bus, channel, sender, now);
    bus->quiet = now + bus->gap;
    if (lw_channel_fails(channel, LW_FAULT_BREAKDOWN, sender, now, &recovery)) {
        bus->quiet = recovery.end + bus->gap;
        resume(bus, channel, -1, recovery.end);
    } else if (bus->n_sent++ < bus->burst) {
        bus->state = HOLDING;
        bus->taken = now;
        extend_burst(bus);
    } else {
        resume(bus, channel, (int)sender, now);
    }
}

LW_INLINE void end_holding(Bus *bus, LwChannel *channel, LwTick now)
{
    const Station *station = &bus->stations[bus->sender];
    if (station->fresh && get_handover(bus, station) <= now) {
        send(bus, channel, now);
        return;
    }
    if (G_UNLIKELY(channel->sim->observed))
        show_commit(bus, channel, now);
    put_back(bus, now - 1);
    resume(bus, channel, (int)bus->sender, now);
}

/* An idle cycle costs an event only while it is watched. */
static void watch(Bus *bus, const LwChannel *channel, LwTick now)
{
    LwTick from = lw_channel_get_idle_watch(channel);
    if (bus->state == CYCLING)
        show_cycle(bus, channel, now);
    bus->watch_at = MAX(from, now + bus->cycle);
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Bus *bus = channel->state;
    if (G_UNLIKELY(now == bus->watch_at))
        watch(bus, channel, now);
    else if (bus->state == CYCLING)
        begin_visit(bus, channel, now);
    else if (bus->state == SENDING)
        finish_frame(bus, channel, now);
    else
        end_holding(bus, channel, now);
    channel->act_at = MIN(bus->due, bus->watch_at);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

const LwMacClass lw_plca_class = {.start = start, .arrive = arrive, .run = run};
