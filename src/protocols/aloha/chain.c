/* The Markov chain of slotted ALOHA with one buffer a station, after Kleinrock and Lam. Its state at the end
 * of a slot is the number of backlogged stations, and whether the slot was a success: the station that had it
 * was still full, and so is less likely to have a frame for the next.
 *
 * The backlog falls by one at most, so the flow down from each level equals all that passes it upward. That
 * gives the levels one after the other, without a subtraction, and so a good state that lasts 10^100 slots is
 * still weighed rightly against a bad one. */
#include "protocols/aloha/aloha.h"

#include <math.h>

/* The chances of what the next slot brings, for one state. */
typedef struct {
    double *fresh; /* by the number of first attempts */
    double down;   /* a retry succeeds */
    double pass;   /* a first attempt succeeds */
    double stay;   /* no first attempt, and no success */
    double up;     /* the backlog grows */
    double collisions;
} Step;

/* Returns the mean number. */
static double fill_fresh(const LwAlohaChain *chain, guint n_empty, gboolean after_success, double *fresh)
{
    double late = after_success ? chain->late_arrival : 0,
           odds = log(chain->arrival) - log1p(-chain->arrival);
    guint n = n_empty - after_success;
    double logarithm = n * log1p(-chain->arrival), before = 0;
    for (guint count = 0; count <= MAX(n_empty, 1); count++) {
        double chance = count <= n ? exp(logarithm) : 0;
        fresh[count] = chance * (1 - late) + before * late;
        before = chance;
        logarithm += count < n ? odds + log((double)(n - count) / (count + 1)) : 0;
    }
    return n * chain->arrival + late;
}

/* Afterwards `fresh` has the chances that the backlog grows by each number from 1 on. */
static void fill_step(const LwAlohaChain *chain, guint backlog, gboolean after_success, Step *step)
{
    guint n_empty = chain->n_stations - backlog;
    double p = chain->persistence, *fresh = step->fresh;
    double attempts = backlog * p + fill_fresh(chain, n_empty, after_success && n_empty > 0, fresh);
    double none = pow(1 - p, backlog), one = backlog > 0 ? backlog * p * pow(1 - p, backlog - 1) : 0;
    step->down = fresh[0] * one;
    step->pass = fresh[1] * none;
    step->stay = fresh[0] * (1 - one);
    step->collisions = MAX(attempts - step->down - step->pass, 0);
    fresh[1] *= 1 - none;
    step->up = 0;
    for (guint count = 1; count <= n_empty; count++)
        step->up += fresh[count];
}

LwAlohaMeans lw_aloha_chain_solve(const LwAlohaChain *chain)
{
    guint n = chain->n_stations;
    g_autofree double *room = g_new0(double, 3 * (n + 2));
    double *inflow = room; /* by level, from those below the present one */
    Step idle = {.fresh = room + n + 2}, busy = {.fresh = room + 2 * (n + 2)};
    /* The sums keep a scale of their own, as the flows may shrink by more than a double can hold. */
    double total = 0, log_scale = 0;
    LwAlohaMeans sums = {0};
    for (guint level = 0; level <= n; level++) {
        fill_step(chain, level, FALSE, &idle);
        fill_step(chain, level, TRUE, &busy);
        /* All that leaves upward comes back into this level's state after a success. */
        double passing = 0, turning = idle.up + idle.pass;
        for (guint above = level + 1; above <= n; above++)
            passing += inflow[above];
        double divisor = busy.down * (idle.down + turning) + busy.stay * idle.down;
        double after_idle = inflow[level] * (busy.down + busy.stay) + passing * busy.stay;
        double after_busy = passing * (idle.down + turning) + inflow[level] * turning;
        if (level == 0) {
            after_idle = busy.stay;
            after_busy = turning;
        }
        double size = after_idle + after_busy;
        if (!(size > 0))
            break;
        after_idle /= size;
        after_busy /= size;
        for (guint count = 1; level + count <= n; count++)
            inflow[level + count] = inflow[level + count] * divisor / size + after_idle * idle.fresh[count] +
                                    after_busy * busy.fresh[count];

        log_scale += log(size) - log(divisor);
        double old = exp(-MAX(log_scale, 0)), weight = exp(MIN(log_scale, 0));
        log_scale = MIN(log_scale, 0);
        total = total * old + weight;
        sums.successes = sums.successes * old + weight * after_busy;
        sums.collisions =
            sums.collisions * old + weight * (after_idle * idle.collisions + after_busy * busy.collisions);
        sums.backlog = sums.backlog * old + weight * level;
    }
    return (LwAlohaMeans){sums.successes / total, sums.collisions / total, sums.backlog / total};
}
