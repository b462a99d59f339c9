#include "stats/sampler.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

LwSampler lw_sampler_new(const LwDistribution *distribution, double factor)
{
    double a = distribution->a, b = distribution->b;
    LwSampler sampler = {distribution->kind, a * factor, b, distribution};
    switch (distribution->kind) {
    case LW_DISTRIBUTION_UNIFORM:
        sampler.b = (b - a) * factor;
        break;
    case LW_DISTRIBUTION_ERLANG:
        sampler.a /= b;
        break;
    case LW_DISTRIBUTION_LOGNORMAL:
        /* The median, and the standard deviation of the logarithm. */
        sampler.a /= hypot(1, b / a);
        sampler.b = sqrt(2 * log(hypot(1, b / a)));
        break;
    case LW_DISTRIBUTION_PARETO:
        sampler.a *= (b - 1) / b;
        break;
    case LW_DISTRIBUTION_CHOICE:
        sampler.a = factor;
        break;
    default:
        break;
    }
    return sampler;
}

/* `u` is uniform up to the sum of the weights: the probabilities, times the values if `by_length`. */
static double choose(const LwDistribution *distribution, double u, gboolean by_length)
{
    const LwChoice *choice = distribution->choices, *last = choice + distribution->n_choices - 1;
    while (choice < last && (u -= choice->probability * (by_length ? choice->value : 1)) >= 0)
        choice++;
    return choice->value;
}

double lw_sampler_draw_other(const LwSampler *sampler, LwRandom *random)
{
    switch (sampler->kind) {
    case LW_DISTRIBUTION_UNIFORM:
        return sampler->a + sampler->b * lw_random_uniform(random);
    case LW_DISTRIBUTION_ERLANG:
        return sampler->a * lw_random_gamma(random, sampler->b);
    case LW_DISTRIBUTION_WEIBULL:
        return sampler->a * pow(lw_random_exponential(random), 1 / sampler->b);
    case LW_DISTRIBUTION_LOGNORMAL:
        return sampler->a * exp(sampler->b * lw_random_normal(random));
    case LW_DISTRIBUTION_PARETO:
        return sampler->a * exp(lw_random_exponential(random) / sampler->b);
    case LW_DISTRIBUTION_CHOICE:
        return sampler->a * choose(sampler->distribution, lw_random_uniform(random), FALSE);
    default:
        g_assert_not_reached();
    }
}

double lw_sampler_draw_by_length(const LwSampler *sampler, LwRandom *random)
{
    double a = sampler->a, b = sampler->b;
    switch (sampler->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
        return a * lw_random_gamma(random, 2);
    case LW_DISTRIBUTION_UNIFORM:
        return sqrt(a * a + b * (2 * a + b) * lw_random_uniform(random));
    case LW_DISTRIBUTION_ERLANG:
        return a * lw_random_gamma(random, b + 1);
    case LW_DISTRIBUTION_WEIBULL:
        return a * pow(lw_random_gamma(random, 1 + 1 / b), 1 / b);
    case LW_DISTRIBUTION_LOGNORMAL:
        return a * exp(b * (b + lw_random_normal(random)));
    case LW_DISTRIBUTION_PARETO:
        return a * exp(lw_random_exponential(random) / (b - 1));
    case LW_DISTRIBUTION_CHOICE:
        return a * choose(sampler->distribution,
                          lw_distribution_moment(sampler->distribution, 1) * lw_random_uniform(random), TRUE);
    default:
        return a;
    }
}

/* With phases of mean 1. The number that are over by then is Poisson, given that it is less than all. */
static double draw_erlang_beyond(double phases, double least, LwRandom *random)
{
    double x = 0, sum = 0, term = 1;
    if (least <= phases) {
        while ((x = lw_random_gamma(random, phases)) < least)
            continue;
        return x;
    }
    int left = 1;
    for (int i = 1; i <= (int)phases && term > DBL_EPSILON * sum; i++) {
        sum += term;
        left = lw_random_uniform(random) * sum < term ? i : left;
        term *= (phases - i) / least;
    }
    return least + lw_random_gamma(random, left);
}

double lw_sampler_draw_beyond(const LwSampler *sampler, double least, LwRandom *random)
{
    double a = sampler->a, b = sampler->b, tail = 0;
    switch (sampler->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
        return least + a * lw_random_exponential(random);
    case LW_DISTRIBUTION_UNIFORM:
        return MAX(a, least) + MAX(a + b - MAX(a, least), 0) * lw_random_uniform(random);
    case LW_DISTRIBUTION_ERLANG:
        return a * draw_erlang_beyond(b, least / a, random);
    case LW_DISTRIBUTION_WEIBULL:
        return a * pow(pow(least / a, b) + lw_random_exponential(random), 1 / b);
    case LW_DISTRIBUTION_LOGNORMAL:
        tail = gsl_cdf_ugaussian_Q(log(least / a) / b);
        return a * exp(b * gsl_cdf_ugaussian_Qinv(tail * lw_random_uniform(random)));
    case LW_DISTRIBUTION_PARETO:
        return MAX(a, least) * exp(lw_random_exponential(random) / b);
    case LW_DISTRIBUTION_CHOICE:
        tail = lw_distribution_survival(sampler->distribution, nextafter(least / a, 0));
        return a * choose(sampler->distribution, 1 - tail * lw_random_uniform(random), FALSE);
    default:
        return a;
    }
}
