/* A timer for each station, for protocols whose stations act on their own: the earliest comes first. */
#pragma once

#include "sim/channel.h"

typedef struct {
    LwTick time;
    guint32 position;
} LwTimer;

typedef struct {
    LwTimer *heap;    /* from index 1, between sentinels */
    guint32 *indices; /* by position: where its timer is in the heap */
    guint length;
} LwAgenda;

static inline void lw_agenda_start(LwAgenda *agenda, const LwChannel *channel)
{
    guint n = channel->plan.n_positions;
    agenda->heap = lw_sim_alloc(channel->sim, (n + 2) * sizeof *agenda->heap);
    agenda->indices = lw_sim_alloc(channel->sim, n * sizeof *agenda->indices);
    agenda->heap[0].time = -1;
    for (guint i = 1; i < n + 2; i++)
        agenda->heap[i].time = LW_NEVER;
}

LW_INLINE void lw_agenda_put(LwAgenda *agenda, guint index, LwTimer timer)
{
    agenda->heap[index] = timer;
    agenda->indices[timer.position] = index;
}

LW_INLINE void lw_agenda_sift_up(LwAgenda *agenda, guint index, LwTimer timer)
{
    for (; agenda->heap[index / 2].time > timer.time; index /= 2)
        lw_agenda_put(agenda, index, agenda->heap[index / 2]);
    lw_agenda_put(agenda, index, timer);
}

LW_INLINE void lw_agenda_sift_down(LwAgenda *agenda, guint index, LwTimer timer)
{
    for (guint child; (child = 2 * index) <= agenda->length; index = child) {
        child += agenda->heap[child + 1].time < agenda->heap[child].time;
        if (agenda->heap[child].time >= timer.time)
            break;
        lw_agenda_put(agenda, index, agenda->heap[child]);
    }
    lw_agenda_put(agenda, index, timer);
}

/* The station's timer must not be running. */
LW_INLINE void lw_agenda_add(LwAgenda *agenda, guint position, LwTick time)
{
    lw_agenda_sift_up(agenda, ++agenda->length, (LwTimer){time, position});
}

/* LW_NEVER if no timer is running. */
LW_INLINE LwTick lw_agenda_get_next(const LwAgenda *agenda)
{
    return agenda->heap[1].time;
}

/* The time of the station's timer, or 0 if that is not running. */
LW_INLINE LwTick lw_agenda_find(const LwAgenda *agenda, guint position)
{
    guint index = agenda->indices[position];
    return index > 0 && index <= agenda->length && agenda->heap[index].position == position
               ? agenda->heap[index].time
               : 0;
}

/* Stops the earliest timer, and returns its position. */
LW_INLINE guint lw_agenda_take(LwAgenda *agenda)
{
    guint position = agenda->heap[1].position;
    LwTimer last = agenda->heap[agenda->length];
    agenda->heap[agenda->length--].time = LW_NEVER;
    if (agenda->length > 0)
        lw_agenda_sift_down(agenda, 1, last);
    return position;
}
