/* Draws from a distribution. */
#pragma once

#include "base/distribution.h"
#include "stats/random.h"

/* Plain data, which borrows the distribution. */
typedef struct {
    LwDistributionKind kind;
    double a, b;
    const LwDistribution *distribution;
} LwSampler;

/* Draws `factor` times the variable. */
LwSampler lw_sampler_new(const LwDistribution *distribution, double factor);

/* Draws each value with a chance in proportion to its length: the gap that a random instant falls in. */
double lw_sampler_draw_by_length(const LwSampler *sampler, LwRandom *random);

/* Draws given that the value is at least `least`, however unlikely that is. */
double lw_sampler_draw_beyond(const LwSampler *sampler, double least, LwRandom *random);

double lw_sampler_draw_other(const LwSampler *sampler, LwRandom *random);

static inline double lw_sampler_draw(const LwSampler *sampler, LwRandom *random)
{
    if (sampler->kind == LW_DISTRIBUTION_CONSTANT)
        return sampler->a;
    if (sampler->kind == LW_DISTRIBUTION_EXPONENTIAL)
        return sampler->a * lw_random_exponential(random);
    LwRandom copy = *random;
    double x = lw_sampler_draw_other(sampler, &copy);
    *random = copy;
    return x;
}
