#include "study/injection/recovery.h"

#include <math.h>

/* This share of the draws follows the law itself, which bounds the weights if the guessed effect is wrong. */
#define PLAIN_SHARE 0.5
/* A recovery that is shorter than the deadline causes misses only with the help of a queue. */
#define EFFECT_WITHIN_DEADLINE 0.01

/* An exponential tail is too long for a plain sample of the squares that make the delay, but not of misses.
 */
static gboolean may_hide_effect(const LwDistribution *law, double deadline)
{
    switch (law->kind) {
    case LW_DISTRIBUTION_CHOICE:
    case LW_DISTRIBUTION_LOGNORMAL:
    case LW_DISTRIBUTION_PARETO:
        return TRUE;
    case LW_DISTRIBUTION_WEIBULL:
        return law->b < 1 || isnan(deadline);
    default:
        return law->kind == LW_DISTRIBUTION_EXPONENTIAL && isnan(deadline);
    }
}

/* Up to a factor. The frames that an outage holds up are in proportion to its length, and so is their wait.
 */
static double guess_effect(double time, double deadline)
{
    if (isnan(deadline))
        return time * time;
    return time > 0 ? MAX(time - deadline, 0) + EFFECT_WITHIN_DEADLINE * time * time / (time + deadline) : 0;
}

static double get_probability(int stratum)
{
    return ldexp(1, stratum + 1 < LW_RECOVERY_STRATA ? -stratum - 1 : -stratum);
}

/* `place` runs from 0 at the stratum's shortest time to 1 at its longest. */
static double get_time(const LwRecoveries *self, int stratum, double place)
{
    double survival = ldexp(1, -stratum) - place * get_probability(stratum);
    return MIN(lw_distribution_quantile(self->plain.distribution, 1 - survival), self->longest);
}

/* E[X^order - x^order; X > x] */
static double get_moment_beyond(const LwDistribution *law, int order, double x)
{
    double survival = lw_distribution_survival(law, x);
    return survival > 0 ? MAX(lw_distribution_tail_moment(law, order, x) - survival * pow(x, order), 0) : 0;
}

LwRecoveries lw_recoveries_new(const LwDistribution *law, double deadline, double longest)
{
    LwRecoveries self = {.plain = lw_sampler_new(law, 1), .longest = longest};
    if (!may_hide_effect(law, deadline))
        return self;
    /* If there is a mean delay all the same, full buffers limit the frames that are held up. */
    if (isnan(deadline) && isinf(lw_distribution_moment(law, 2)))
        deadline = 0;
    double total = 0, kept = 0;
    for (int i = 0; i < LW_RECOVERY_STRATA; i++) {
        total += self.chances[i] = get_probability(i) * guess_effect(get_time(&self, i, 1), deadline);
        kept += get_probability(i) * guess_effect(get_time(&self, i, 0.5), deadline);
    }
    self.tilted = kept > 0;
    if (!self.tilted)
        return self;
    for (int i = 0; i < LW_RECOVERY_STRATA; i++)
        self.chances[i] = PLAIN_SHARE * get_probability(i) + (1 - PLAIN_SHARE) * self.chances[i] / total;
    self.cut_off = get_moment_beyond(law, isnan(deadline) ? 2 : 1, longest) / kept;
    return self;
}

LwRecoveryDraw lw_recoveries_draw(const LwRecoveries *recoveries, LwRandom *random)
{
    double place = lw_random_uniform(random);
    if (!recoveries->tilted)
        return (LwRecoveryDraw){lw_sampler_draw(&recoveries->plain, random), place, 1};
    int stratum = 0;
    double u = lw_random_uniform(random);
    while (stratum + 1 < LW_RECOVERY_STRATA && (u -= recoveries->chances[stratum]) >= 0)
        stratum++;
    return (LwRecoveryDraw){get_time(recoveries, stratum, lw_random_uniform(random)), place,
                            get_probability(stratum) / recoveries->chances[stratum]};
}
