/* The access rules of 802.11's distributed coordination function.
 *
 * All stations hear the same, so they count the same idle slots. The cell keeps one count of them, and a
 * backoff is the count at which it ends: no slot is an event, and a busy medium changes no station. Only a
 * few are `apart` until the medium is next taken, because their slots begin at other times: those that have
 * collided, and those whose frame found the counter at 0. */
#include "protocols/ieee-802-11/dcf.h"

#include "base/i18n.h"
#include "protocols/shared/agenda.h"

typedef struct {
    gint64 due;        /* the cell's count at which its backoff ends, or ended */
    LwTick ready;      /* if it is apart: when its first slot begins */
    LwTick start, end; /* of its last attempt; one that succeeds ends with its ACK */
    guint32 window;
    guint32 attempts; /* failed ones, with the present frame */
    guint32 level;    /* of that frame */
    guint8 has_frame, apart;
    guint8 eager; /* its frame goes without a backoff, unless the medium turns busy first */
} Station;

typedef struct {
    Station *stations;
    LwAgenda agenda; /* of the stations that have a frame and are not apart; its times are counts of slots */
    guint32 *apart, *senders;
    guint n_apart, n_senders;
    gint64 count;       /* of the idle slots before the last busy time */
    LwTick busy_until;  /* LW_NEVER while there are senders */
    LwTick ready;       /* when the first slot after that begins */
    LwTick first_apart; /* the earliest start of a station that is apart */

    LwTick slot, sifs, difs, timeout, after_collision, sensing, rts, cts, ack, handshake;
    guint attempts, cw_min, cw_max;
    /* Frames mostly have the size of the one before. */
    struct {
        double bits;
        LwTick duration;
        gboolean needs_rts;
    } last;
} Cell;

static void start(LwChannel *channel)
{
    LwSim *sim = channel->sim;
    const LwDcfParameters *dcf = channel->plan.segment->parameters;
    guint n = channel->plan.n_positions;
    Cell *cell = channel->state = lw_sim_alloc(sim, sizeof *cell);
    *cell = (Cell){
        .stations = lw_sim_alloc(sim, n * sizeof *cell->stations),
        .apart = lw_sim_alloc(sim, n * sizeof *cell->apart),
        .senders = lw_sim_alloc(sim, n * sizeof *cell->senders),
        .busy_until = -1,
        .first_apart = LW_NEVER,
        .slot = MAX(lw_plan_ticks(sim->plan, dcf->slot), 1),
        .sifs = lw_plan_ticks(sim->plan, dcf->sifs),
        .difs = lw_plan_ticks(sim->plan, dcf->difs),
        .timeout = lw_plan_ticks(sim->plan, dcf->timeout),
        .after_collision = lw_plan_ticks(sim->plan, dcf->after_collision),
        .sensing = lw_plan_ticks(sim->plan, LW_DCF_SENSING_TIME),
        .rts = lw_plan_ticks(sim->plan, dcf->rts),
        .cts = lw_plan_ticks(sim->plan, dcf->cts),
        .ack = lw_plan_ticks(sim->plan, dcf->ack),
        .handshake = lw_plan_ticks(sim->plan, lw_dcf_get_handshake(dcf)),
        .attempts = dcf->attempts,
        .cw_min = dcf->cw_min,
        .cw_max = dcf->cw_max,
        .last.bits = -1,
    };
    lw_agenda_start(&cell->agenda, channel);
    for (guint i = 0; i < n; i++)
        cell->stations[i] = (Station){.end = -1, .window = dcf->cw_min};
}

LW_INLINE void back_off(const Cell *cell, LwChannel *channel, guint position)
{
    Station *station = &cell->stations[position];
    station->due = cell->count + (gint64)(lw_channel_choose(channel, position) * (station->window + 1));
}

/* When a backoff ends if the medium stays idle. */
LW_INLINE LwTick get_start(const Cell *cell, LwTick ready, gint64 due)
{
    return ready + (due - cell->count) * cell->slot;
}

LW_INLINE gint64 count_slots(const Cell *cell, LwTick ready, LwTick now)
{
    return now > ready ? (now - ready) / cell->slot : 0;
}

LW_INLINE void set_apart(Cell *cell, guint position, LwTick ready)
{
    Station *station = &cell->stations[position];
    if (!station->apart)
        cell->apart[cell->n_apart++] = position;
    station->apart = TRUE;
    station->ready = ready;
}

/* The station has a frame, and waits for the end of its backoff. */
LW_INLINE void contend(Cell *cell, guint position)
{
    const Station *station = &cell->stations[position];
    if (station->apart)
        cell->first_apart = MIN(cell->first_apart, get_start(cell, station->ready, station->due));
    else
        lw_agenda_add(&cell->agenda, position, station->due);
}

/* The next event is when the first signal is sensed, as it is then known who sends. */
LW_INLINE void await_signal(const Cell *cell, LwChannel *channel)
{
    gint64 due = lw_agenda_get_next(&cell->agenda);
    LwTick first = MIN(cell->first_apart, due == LW_NEVER ? LW_NEVER : get_start(cell, cell->ready, due));
    channel->act_at = first == LW_NEVER ? LW_NEVER : first + cell->sensing;
}

/* A frame's `duration` is that of its DATA, and its `after` says whether RTS and CTS come first. */
LW_INLINE void time_frame(Cell *cell, const LwChannel *channel, LwFrame *frame)
{
    const LwSegment *segment = channel->plan.segment;
    double bits = frame->bits + (channel->sim->flows[frame->flow].by_payload ? segment->header : 0);
    if (bits != cell->last.bits) {
        const LwDcfParameters *dcf = segment->parameters;
        double bytes = lw_dcf_count_bytes(segment, bits);
        LwTick duration =
            lw_plan_ticks(channel->sim->plan, lw_dcf_get_air_time(dcf->phy, bytes, segment->rate));
        cell->last.bits = bits;
        cell->last.duration = MAX(duration, 1);
        cell->last.needs_rts = lw_dcf_needs_rts(dcf, bytes);
    }
    frame->duration = cell->last.duration;
    frame->after = cell->last.needs_rts;
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Cell *cell = channel->state;
    Station *station = &cell->stations[position];
    time_frame(cell, channel, lw_sim_frame(channel->sim, lw_channel_queue(channel, position, level)->tail));
    if (station->has_frame)
        return;
    station->has_frame = TRUE;
    LwTick ready = station->apart ? station->ready : cell->ready;
    if (now <= cell->busy_until) {
        /* During its own exchange, the backoff that follows that one serves. */
        if (station->due <= cell->count && now > station->end)
            back_off(cell, channel, position);
    } else if (station->due <= cell->count || get_start(cell, ready, station->due) < now) {
        station->due = cell->count;
        station->eager = TRUE;
        set_apart(cell, position, MAX(ready, now));
    }
    contend(cell, position);
    if (cell->n_senders == 0)
        await_signal(cell, channel);
}

/* A first attempt is for the most urgent frame that the station had at its start. */
LW_INLINE void transmit(Cell *cell, const LwChannel *channel, guint position, LwTick start)
{
    Station *station = &cell->stations[position];
    if (station->attempts == 0) {
        guint32 levels = channel->hosts[position].levels;
        do {
            station->level = lw_levels_best(levels);
            levels ^= 1U << station->level;
        } while (levels && lw_channel_head(channel, position, station->level)->queued > start);
    }
    const LwFrame *frame = lw_channel_head(channel, position, station->level);
    station->start = start;
    station->end = start + (frame->after ? cell->rts : frame->duration);
    cell->senders[cell->n_senders++] = position;
}

/* Those that are apart send too, or else rejoin the others with what is left of their backoffs. */
LW_INLINE void freeze_apart(Cell *cell, LwChannel *channel, gint64 counted, LwTick now)
{
    for (guint i = 0; i < cell->n_apart; i++) {
        guint position = cell->apart[i];
        Station *station = &cell->stations[position];
        gint64 left = station->due - (cell->count - counted);
        LwTick start = station->ready + left * cell->slot;
        gboolean eager = station->eager;
        station->apart = station->eager = FALSE;
        if (station->has_frame && start <= now) {
            transmit(cell, channel, position, start);
            continue;
        }
        left -= count_slots(cell, station->ready, now);
        station->due = cell->count + MAX(left, 0);
        if (eager)
            back_off(cell, channel, position);
        if (station->has_frame)
            contend(cell, position);
    }
    cell->n_apart = 0;
    cell->first_apart = LW_NEVER;
}

/* The first signal has just been sensed. */
LW_INLINE void take_medium(Cell *cell, LwChannel *channel, LwTick now)
{
    gint64 counted = count_slots(cell, cell->ready, now);
    while (now >= cell->ready && lw_agenda_get_next(&cell->agenda) <= cell->count + counted) {
        LwTick start = get_start(cell, cell->ready, lw_agenda_get_next(&cell->agenda));
        transmit(cell, channel, lw_agenda_take(&cell->agenda), start);
    }
    cell->count += counted;
    freeze_apart(cell, channel, counted, now);
    cell->busy_until = LW_NEVER;

    Station *first = &cell->stations[cell->senders[0]];
    const LwFrame *frame = lw_channel_head(channel, cell->senders[0], first->level);
    if (cell->n_senders == 1 && frame->after)
        first->end = first->start + cell->handshake + frame->duration;
    channel->act_at = now;
    for (guint i = 0; i < cell->n_senders; i++)
        channel->act_at = MAX(channel->act_at, cell->stations[cell->senders[i]].end);
}

/* After a success or a loss. The backoff is counted down even if no frame is left. */
LW_INLINE void start_afresh(Cell *cell, LwChannel *channel, guint position)
{
    Station *station = &cell->stations[position];
    station->attempts = 0;
    station->window = cell->cw_min;
    station->has_frame = channel->hosts[position].held > 0;
    back_off(cell, channel, position);
    if (station->has_frame)
        contend(cell, position);
}

static void observe_exchange(const Cell *cell, const LwChannel *channel, guint position, LwTick data_start)
{
    const Station *station = &cell->stations[position];
    if (data_start > station->start) {
        LwTick cts_end = data_start - cell->sifs;
        lw_channel_observe_control(channel, position, station->start, station->start + cell->rts, _("RTS"));
        lw_channel_observe_answer(channel, position, cts_end - cell->cts, cts_end, _("CTS"));
    }
    lw_channel_observe_answer(channel, position, station->end - cell->ack, station->end, _("ACK"));
}

/* The DATA of a lone sender has ended. Nothing can disturb its ACK, which therefore needs no event. */
LW_INLINE void succeed(Cell *cell, LwChannel *channel)
{
    guint position = cell->senders[0];
    Station *station = &cell->stations[position];
    LwTick duration = lw_channel_head(channel, position, station->level)->duration;
    LwTick data_start = station->end - duration;
    station->end += cell->sifs + cell->ack;
    if (G_UNLIKELY(channel->sim->observed))
        observe_exchange(cell, channel, position, data_start);
    lw_channel_waste(channel, position, station->level, station->end - station->start - duration);
    lw_channel_deliver(channel, position, station->level, data_start);
    start_afresh(cell, channel, position);
    LwRecovery recovery;
    gboolean broken = lw_channel_fails(channel, LW_FAULT_BREAKDOWN, position, station->end, &recovery);
    cell->busy_until = broken ? recovery.end : station->end;
    cell->ready = cell->busy_until + cell->difs;
}

/* The last signal of a collision has ended. A sender's timeout is over before the next busy time is, as it is
 * shorter than a DIFS and any frame. */
LW_INLINE void collide(Cell *cell, LwChannel *channel, LwTick now)
{
    channel->sim->effort -= cell->n_senders;
    for (guint i = 0; i < cell->n_senders; i++) {
        guint position = cell->senders[i];
        Station *station = &cell->stations[position];
        lw_channel_abort(channel, position, station->level, station->start, station->end, FALSE);
        set_apart(cell, position, MAX(station->end + cell->timeout, now) + cell->difs);
        station->end = now;
        if (++station->attempts < cell->attempts) {
            station->window = lw_dcf_widen(station->window, cell->cw_max);
            back_off(cell, channel, position);
            contend(cell, position);
        } else {
            lw_channel_drop(channel, position, station->level);
            start_afresh(cell, channel, position);
        }
    }
    cell->busy_until = now;
    cell->ready = now + cell->after_collision;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Cell *cell = channel->state;
    if (cell->n_senders == 0) {
        take_medium(cell, channel, now);
        return;
    }
    if (cell->n_senders == 1)
        succeed(cell, channel);
    else
        collide(cell, channel, now);
    cell->n_senders = 0;
    await_signal(cell, channel);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

static LwBackoff get_backoff(const LwChannel *channel, guint position)
{
    const Cell *cell = channel->state;
    const Station *station = &cell->stations[position];
    LwTick from = cell->busy_until == LW_NEVER ? channel->now : cell->ready;
    return (LwBackoff){station->attempts, from + MAX(station->due - cell->count, 0) * cell->slot};
}

const LwMacClass lw_dcf_class = {.start = start, .arrive = arrive, .run = run, .get_backoff = get_backoff};
