/* The access rules of CSMA/CD: defer, send, jam and back off. */
#include "protocols/csma-cd/contenders.h"
#include "protocols/csma-cd/csma-cd.h"
#include "protocols/shared/carrier.h"

/* A non-persistent station that finds a carrier waits from 1 to this many slots. */
#define NON_PERSISTENT_SLOTS 16
/* Looking through this many signals is about as much work as an event. */
#define SIGNALS_AN_EVENT 16
/* A timer's tag is its station's position, plus this unless it ends a signal. So of those that are due at one
 * instant the ends come first, and the others find the breakdown that may follow an end. */
#define SENSES (1U << 31)

typedef enum {
    IDLE,
    TIMED,  /* it will sense the medium when its timer is due */
    PARKED, /* the same, but it defers to a signal whose end may change, and its timer with it */
    SENDING,
} State;

typedef struct {
    State state;
    guint32 attempts;    /* failed ones, with the present frame */
    guint32 level;       /* of that frame */
    guint32 parked;      /* the first station that defers to this one's signal */
    guint32 next_parked; /* the next that defers to the same signal as this one */
    guint32 seat;        /* among the contenders, unless it is idle */
    LwTick start;
    LwTick collision; /* when it will hear another signal, or LW_NEVER */
} Station;

typedef struct {
    Station *stations;
    Contenders contenders;
    const LwTick *places;
    LwCarrier carrier;
    LwTick slot_time, jam, preamble;
    LwTick most_slots;   /* that fit into LW_LONGEST */
    LwTick silent_until; /* the end of a recovery */
    double persistence;
    guint attempts, backoff_limit;
} Bus;

static void start(LwChannel *channel)
{
    const LwSegment *segment = channel->plan.segment;
    const LwCsmaParameters *csma = segment->parameters;
    const LwPlan *plan = channel->sim->plan;
    Bus *bus = channel->state = lw_sim_alloc(channel->sim, sizeof *bus);
    bus->stations = lw_sim_alloc(channel->sim, channel->plan.n_positions * sizeof *bus->stations);
    contenders_start(&bus->contenders, channel);
    bus->places = channel->plan.places;
    lw_carrier_start(&bus->carrier, channel, lw_plan_ticks(plan, csma->gap));
    bus->slot_time = MAX(lw_plan_ticks(plan, csma->slot), 1);
    bus->most_slots = LW_LONGEST / bus->slot_time;
    bus->jam = lw_plan_ticks(plan, csma->jam);
    bus->preamble = lw_round_ticks(segment->overhead * channel->plan.ticks_per_bit);
    bus->persistence = csma->persistence;
    bus->attempts = csma->attempts;
    bus->backoff_limit = csma->backoff_limit;
}

LW_INLINE void schedule(Bus *bus, guint position, State state, LwTick time)
{
    bus->stations[position].state = state;
    contenders_set(&bus->contenders, bus->stations[position].seat,
                   state == SENDING ? position : SENSES + position, time);
}

static LwTick after_slots(const Bus *bus, LwTick now, LwTick count)
{
    return now + (G_LIKELY(count <= bus->most_slots) ? count * bus->slot_time : LW_LONGEST);
}

/* A sender that hears another signal finishes its preamble and jams. A signal lasts at least a tick. */
LW_INLINE LwTick get_jam_end(const Bus *bus, LwTick start, LwTick collision)
{
    LwTick end = MAX(collision, start + bus->preamble) + bus->jam;
    return MAX(end, start + 1);
}

LW_INLINE void disturb(void *state, LwSignal *signal, LwTick heard)
{
    Bus *bus = state;
    Station *sender = &bus->stations[signal->sender];
    if (heard >= sender->collision)
        return;
    sender->collision = heard;
    LwTick end = signal->end = get_jam_end(bus, signal->start, heard);
    schedule(bus, signal->sender, SENDING, end);
    for (guint32 other = sender->parked; other != LW_NOBODY; other = bus->stations[other].next_parked)
        schedule(bus, other, PARKED, end + ABS(bus->places[other] - signal->place) + bus->carrier.gap);
}

/* `heard` is when the first signal that is already on its way will reach the station. */
LW_INLINE void transmit(Bus *bus, LwChannel *channel, guint position, LwTick now, LwTick heard)
{
    Station *station = &bus->stations[position];
    if (channel->plan.n_levels > 1 && station->attempts == 0)
        station->level = lw_levels_best(channel->hosts[position].levels);
    LwTick end = now + MAX(lw_channel_head(channel, position, station->level)->duration, 1);
    station->start = now;
    station->parked = LW_NOBODY;
    station->collision = LW_NEVER;
    if (heard < end) {
        station->collision = heard;
        end = get_jam_end(bus, now, heard);
    }
    LwSignal signal = {bus->places[position], now, end, position, .leads = heard == LW_NEVER};
    lw_carrier_begin(&bus->carrier, signal, disturb, bus);
    schedule(bus, position, SENDING, end);
}

LW_INLINE void sense(Bus *bus, LwChannel *channel, guint position, LwTick now)
{
    LwSensed sensed = lw_carrier_sense(&bus->carrier, bus->places[position], now);
    if (G_UNLIKELY(sensed.n_seen >= SIGNALS_AN_EVENT))
        channel->sim->effort -= (gint64)(sensed.n_seen / SIGNALS_AN_EVENT);
    if (G_UNLIKELY(now < bus->silent_until)) {
        schedule(bus, position, TIMED, bus->silent_until);
    } else if (G_UNLIKELY(bus->persistence == 0) && sensed.passed > now) {
        schedule(
            bus, position, TIMED,
            after_slots(bus, now, 1 + (LwTick)(lw_channel_choose(channel, position) * NON_PERSISTENT_SLOTS)));
    } else if (sensed.sender != LW_NOBODY) {
        schedule(bus, position, PARKED, sensed.passed + bus->carrier.gap);
        bus->stations[position].next_parked = bus->stations[sensed.sender].parked;
        bus->stations[sensed.sender].parked = position;
    } else if (sensed.passed + bus->carrier.gap > now) {
        schedule(bus, position, TIMED, sensed.passed + bus->carrier.gap);
    } else if (G_UNLIKELY(bus->persistence > 0 && bus->persistence < 1) &&
               lw_channel_choose(channel, position) >= bus->persistence) {
        schedule(bus, position, TIMED, now + bus->slot_time);
    } else {
        transmit(bus, channel, position, now, sensed.heard);
    }
}

LW_INLINE void finish(Bus *bus, LwChannel *channel, guint position, LwTick now)
{
    Station *station = &bus->stations[position];
    LwRecovery recovery;
    if (station->collision == LW_NEVER) {
        lw_channel_deliver(channel, position, station->level, station->start);
        if (lw_channel_fails(channel, LW_FAULT_BREAKDOWN, position, now, &recovery))
            bus->silent_until = MAX(bus->silent_until, recovery.end);
    } else {
        lw_channel_abort(channel, position, station->level, station->start, now,
                         station->collision - station->start > bus->slot_time);
        if (++station->attempts < bus->attempts) {
            LwTick slots = (LwTick)(lw_channel_choose(channel, position) *
                                    (1U << MIN(station->attempts, bus->backoff_limit)));
            /* Its own signal keeps it quiet for the gap in any case. */
            LwTick time = after_slots(bus, now, slots);
            schedule(bus, position, TIMED, MAX(time, now + bus->carrier.gap));
            return;
        }
        lw_channel_drop(channel, position, station->level);
    }
    station->attempts = 0;
    if (channel->hosts[position].held > 0) {
        schedule(bus, position, TIMED, now + bus->carrier.gap);
    } else {
        station->state = IDLE;
        contenders_leave(&bus->contenders, station->seat);
    }
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Bus *bus = channel->state;
    if (bus->stations[position].state != IDLE)
        return;
    bus->stations[position].seat = contenders_join(&bus->contenders);
    /* With several classes, the choice of frame waits for all that arrive at this instant. */
    if (channel->plan.n_levels > 1)
        schedule(bus, position, TIMED, now);
    else
        sense(bus, channel, position, now);
    channel->act_at = bus->contenders.next;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Bus *bus = channel->state;
    guint32 tag = bus->contenders.winner;
    if (tag < SENSES)
        finish(bus, channel, tag, now);
    else
        sense(bus, channel, tag - SENSES, now);
    channel->act_at = bus->contenders.next;
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

static LwBackoff get_backoff(const LwChannel *channel, guint position)
{
    const Bus *bus = channel->state;
    const Station *station = &bus->stations[position];
    return (LwBackoff){station->attempts,
                       station->state == TIMED ? contenders_get(&bus->contenders, station->seat) : 0};
}

const LwMacClass lw_csma_cd_class = {
    .start = start, .arrive = arrive, .run = run, .get_backoff = get_backoff};
