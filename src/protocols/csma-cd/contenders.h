/* A timer for each station that holds a frame. Nearly every event sets one of them anew, and a heap would do
 * that with branches that the processor cannot predict. So they play a knock-out tournament, which needs
 * none. Few stations contend as a rule, so it has only as many seats as have been needed of late. */
#pragma once

#include "sim/channel.h"

/* A power of two. More would slow down a light load, and with fewer their number would change too often. */
#define FEWEST_SEATS 4

/* The time, which is never negative, and below it a tag that names the timer. The lower tag wins a tie. */
typedef __uint128_t Timer;

typedef struct {
    Timer *tree;    /* entry i is the earlier of 2 i and 2 i + 1, and the last half are the seats */
    guint32 *seats; /* those from `count` to `n_seats` are free */
    gsize n_leaves, n_seats, count;
    gsize final;    /* the entry above the first `n_seats` seats; the next two members stand in for it */
    LwTick next;    /* the earliest time, or LW_NEVER */
    guint32 winner; /* and its tag */
} Contenders;

static inline void contenders_add_seats(Contenders *self, gsize n_seats)
{
    for (; self->n_seats < n_seats; self->n_seats++)
        self->seats[self->n_seats] = (guint32)(self->n_leaves + self->n_seats);
    self->final = self->n_leaves / n_seats;
}

static inline void contenders_start(Contenders *self, const LwChannel *channel)
{
    gsize n = (gsize)1 << g_bit_storage(MAX(channel->plan.n_positions, FEWEST_SEATS) - 1);
    self->tree = lw_sim_alloc(channel->sim, 2 * n * sizeof *self->tree);
    self->seats = lw_sim_alloc(channel->sim, n * sizeof *self->seats);
    self->n_leaves = n;
    self->next = LW_NEVER;
    for (gsize i = 0; i < 2 * n; i++)
        self->tree[i] = (Timer)LW_NEVER << 64;
    contenders_add_seats(self, FEWEST_SEATS);
}

LW_INLINE void contenders_set(Contenders *self, gsize seat, guint32 tag, LwTick time)
{
    Timer *tree = self->tree, best = (Timer)time << 64 | tag;
    gsize entry = seat, final = self->final;
    do {
        tree[entry] = best;
        best = MIN(best, tree[entry ^ 1]);
    } while ((entry /= 2) > final);
    self->next = (LwTick)(best >> 64);
    self->winner = (guint32)best;
}

LW_INLINE LwTick contenders_get(const Contenders *self, gsize seat)
{
    return (LwTick)(self->tree[seat] >> 64);
}

/* Returns a seat, whose timer must be set at once. */
LW_INLINE guint32 contenders_join(Contenders *self)
{
    if (G_UNLIKELY(self->count == self->n_seats)) {
        self->tree[self->final] = (Timer)self->next << 64 | self->winner;
        contenders_add_seats(self, 2 * self->n_seats);
    }
    return self->seats[self->count++];
}

LW_INLINE void contenders_leave(Contenders *self, guint32 seat)
{
    contenders_set(self, seat, 0, LW_NEVER);
    self->seats[--self->count] = seat;
    if (G_UNLIKELY(self->n_seats > FEWEST_SEATS && self->count == 0)) {
        self->n_seats = 0;
        contenders_add_seats(self, FEWEST_SEATS);
    }
}
