#include "sim/engine.h"

LwContest lw_sim_new_contest(LwSim *sim, guint n_entrants)
{
    LwContest contest = {.n_leaves = n_entrants > 2 ? 1U << g_bit_storage(n_entrants - 2) : 1};
    /* There is an index for each leaf, and one for the winner. */
    guint n_indices = contest.n_leaves + 1;
    contest.index_bits = g_bit_storage(contest.n_leaves);
    contest.horizon = LW_NEVER >> contest.index_bits;
    contest.entries = lw_sim_alloc(sim, 2 * contest.n_leaves * sizeof *contest.entries);
    contest.times = lw_sim_alloc(sim, n_indices * sizeof *contest.times);
    contest.leaves = lw_sim_alloc(sim, n_indices * sizeof *contest.leaves);
    for (guint index = 0; index < n_indices; index++)
        contest.times[index] = LW_NEVER;
    lw_contest_restart(&contest);
    return contest;
}

void lw_contest_restart(LwContest *contest)
{
    const LwTick *times = contest->times;
    LwEntrant *entries = contest->entries;
    guint winner = 0, leaf = contest->n_leaves;
    for (guint index = 1; index <= contest->n_leaves; index++)
        winner = times[index] < times[winner] ? index : winner;
    contest->winner = winner;
    contest->time = times[winner];
    /* That leaves room for earlier times too, as new phases may bring them. */
    contest->base = CLAMP(contest->time - contest->horizon / 2, 0, LW_NEVER - contest->horizon);
    for (guint index = 0; index <= contest->n_leaves; index++) {
        if (index != winner) {
            contest->leaves[index] = leaf;
            entries[leaf++] = lw_contest_enter(contest, index, times[index]);
        }
    }
    for (gsize entry = contest->n_leaves - 1; entry > 0; entry--)
        entries[entry] = MIN(entries[2 * entry], entries[2 * entry + 1]);
}

void lw_contest_set(LwContest *contest, guint index, LwTick time)
{
    contest->times[index] = time;
    if (time < contest->base) {
        lw_contest_restart(contest);
        return;
    }
    if (index != contest->winner)
        lw_contest_replay(contest->entries, contest->leaves[index], lw_contest_enter(contest, index, time));
    lw_contest_move_on(contest, contest->times[contest->winner]);
}
