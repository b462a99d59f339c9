/* Finds the earliest of a fixed number of times. The lower index wins a tie.
 *
 * The winner stands outside a knock-out tournament of the rest. When its time moves on, one comparison with
 * their best gives the next winner, and the processor replays the tournament while it goes on with that. */
#pragma once

#include "sim/plan.h"

/* The ticks since the contest's `base`, and below them the index: one comparison orders both, without a
 * branch. Times that are too late for that count as the `horizon`, until one of them wins. */
typedef guint64 LwEntrant;

typedef struct {
    LwTick time; /* the winner's */
    guint winner;
    guint index_bits;
    LwTick base, horizon;
    /* Entry 1 is the second best, entry i is the better of 2 i and 2 i + 1, and the last half are leaves. */
    LwEntrant *entries;
    LwTick *times;   /* by index */
    guint32 *leaves; /* by index: the entry of each but the winner */
    guint n_leaves;
} LwContest;

/* All times are LW_NEVER at first. It must be kept in the simulation's state. */
LwContest lw_sim_new_contest(LwSim *sim, guint n_entrants);
/* Plays it all anew from the `times`, with a base that suits the earliest. */
void lw_contest_restart(LwContest *contest);
/* Gives any entrant any time. */
void lw_contest_set(LwContest *contest, guint index, LwTick time);

static inline LwEntrant lw_contest_enter(const LwContest *contest, guint index, LwTick time)
{
    return (LwEntrant)MIN(time - contest->base, contest->horizon) << contest->index_bits | index;
}

static inline guint lw_contest_get_index(const LwContest *contest, LwEntrant entrant)
{
    return (guint)entrant & ((1U << contest->index_bits) - 1);
}

/* No later than its true time. */
static inline LwTick lw_contest_get_time(const LwContest *contest, LwEntrant entrant)
{
    return contest->base + (LwTick)(entrant >> contest->index_bits);
}

static inline void lw_contest_replay(LwEntrant *entries, gsize leaf, LwEntrant best)
{
    for (gsize entry = leaf; entry > 1; entry /= 2) {
        entries[entry] = best;
        best = MIN(best, entries[entry ^ 1]);
    }
    entries[1] = best;
}

/* Gives the winner a time that is no earlier than its last. */
static inline void lw_contest_move_on(LwContest *contest, LwTick time)
{
    guint index = contest->winner;
    LwEntrant entrant = lw_contest_enter(contest, index, time), second = contest->entries[1];
    contest->times[index] = time;
    if (second < entrant) {
        guint winner = lw_contest_get_index(contest, second), leaf = contest->leaves[winner];
        time = lw_contest_get_time(contest, second);
        contest->winner = winner;
        contest->leaves[index] = leaf;
        lw_contest_replay(contest->entries, leaf, entrant);
    }
    contest->time = time;
    if (G_UNLIKELY(time - contest->base >= contest->horizon))
        lw_contest_restart(contest);
}

/* Makes another's time no later than `time`, which is not before the winner's. It counts from the next
 * lw_contest_move_on(). */
static inline void lw_contest_bring_forward(LwContest *contest, guint index, LwTick time)
{
    LwEntrant *entries = contest->entries, entrant = lw_contest_enter(contest, index, time);
    contest->times[index] = MIN(contest->times[index], time);
    for (gsize entry = contest->leaves[index]; entry > 0; entry /= 2)
        entries[entry] = MIN(entrant, entries[entry]);
}
