/* The access rules of ALOHA: send without listening, and retry after a random wait. A wait is drawn whole, so
 * idle slots are no events. */
#include "protocols/aloha/aloha.h"
#include "protocols/shared/agenda.h"

#include <math.h>

#define NOBODY G_MAXUINT32

typedef struct {
    gboolean active;     /* it is in one of the agendas */
    gboolean backlogged; /* from its first retry until it holds no frame */
    guint32 attempts;    /* failed ones, with the present frame */
    guint32 level;       /* of that frame */
    LwTick start;
} Station;

typedef struct {
    Station *stations;
    LwAgenda starts, ends; /* apart, because at one instant all ends come first */
    LwTick slot;
    gboolean slotted;
    double slots_a_log; /* turns the logarithm of a uniform number into a wait */
    guint attempts;
    LwTick busy_until;   /* the end of the last frame that has started */
    guint32 intact;      /* the one sender whose frame nothing has overlapped, or NOBODY */
    LwTick silent_until; /* the end of a recovery */
} Medium;

static void start(LwChannel *channel)
{
    const LwAlohaParameters *aloha = channel->plan.segment->parameters;
    Medium *medium = channel->state = lw_sim_alloc(channel->sim, sizeof *medium);
    medium->stations = lw_sim_alloc(channel->sim, channel->plan.n_positions * sizeof *medium->stations);
    lw_agenda_start(&medium->starts, channel);
    lw_agenda_start(&medium->ends, channel);
    medium->slot = MAX(lw_plan_ticks(channel->sim->plan, aloha->slot), 1);
    /* Rounding must not push a frame into the next slot. */
    if (aloha->fits)
        medium->slot = MAX(medium->slot, lw_channel_duration(channel, aloha->longest));
    medium->slotted = aloha->slotted;
    medium->slots_a_log = aloha->persistence < 1 ? 1 / log1p(-aloha->persistence) : 0;
    medium->attempts = aloha->attempts;
    medium->intact = NOBODY;
}

/* Plans a station's next attempt, from `time` on. An exponential wait ends within each slot time with the
 * same chance, and its whole part is geometric. */
LW_INLINE void plan_attempt(Medium *medium, LwChannel *channel, guint position, LwTick time)
{
    if (medium->slotted)
        time += (medium->slot - time % medium->slot) % medium->slot;
    if (medium->stations[position].backlogged) {
        double slots = log(1 - lw_channel_choose(channel, position)) * medium->slots_a_log;
        if (medium->slotted && slots * (double)medium->slot < (double)LW_LONGEST)
            time += (LwTick)slots * medium->slot;
        else
            time += lw_round_ticks(slots * (double)medium->slot);
    }
    lw_agenda_add(&medium->starts, position, time);
}

LW_INLINE void transmit(Medium *medium, LwChannel *channel, guint position, LwTick now)
{
    Station *station = &medium->stations[position];
    if (G_UNLIKELY(now < medium->silent_until)) {
        plan_attempt(medium, channel, position, medium->silent_until);
        return;
    }
    if (station->attempts == 0)
        station->level = lw_levels_best(channel->hosts[position].levels);
    LwTick duration = lw_channel_head(channel, position, station->level)->duration,
           end = now + MAX(duration, 1);
    station->start = now;
    medium->intact = medium->busy_until > now ? NOBODY : position;
    medium->busy_until = MAX(medium->busy_until, end);
    lw_agenda_add(&medium->ends, position, end);
}

LW_INLINE void finish(Medium *medium, LwChannel *channel, guint position, LwTick now)
{
    Station *station = &medium->stations[position];
    if (medium->intact == position) {
        LwRecovery recovery;
        station->attempts = 0;
        lw_channel_deliver(channel, position, station->level, station->start);
        if (lw_channel_fails(channel, LW_FAULT_BREAKDOWN, position, now, &recovery))
            medium->silent_until = recovery.end;
    } else {
        lw_channel_abort(channel, position, station->level, station->start, now, FALSE);
        if (++station->attempts < medium->attempts) {
            station->backlogged = TRUE;
        } else {
            station->attempts = 0;
            lw_channel_drop(channel, position, station->level);
        }
    }
    if (channel->hosts[position].held > 0)
        plan_attempt(medium, channel, position, now);
    else
        station->active = station->backlogged = FALSE;
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Medium *medium = channel->state;
    if (medium->stations[position].active)
        return;
    medium->stations[position].active = TRUE;
    plan_attempt(medium, channel, position, now);
    channel->act_at = MIN(channel->act_at, lw_agenda_get_next(&medium->starts));
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Medium *medium = channel->state;
    if (lw_agenda_get_next(&medium->ends) == now)
        finish(medium, channel, lw_agenda_take(&medium->ends), now);
    else
        transmit(medium, channel, lw_agenda_take(&medium->starts), now);
    channel->act_at = MIN(lw_agenda_get_next(&medium->ends), lw_agenda_get_next(&medium->starts));
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

static LwBackoff get_backoff(const LwChannel *channel, guint position)
{
    const Medium *medium = channel->state;
    return (LwBackoff){medium->stations[position].attempts, lw_agenda_find(&medium->starts, position)};
}

const LwMacClass lw_aloha_class = {.start = start, .arrive = arrive, .run = run, .get_backoff = get_backoff};
