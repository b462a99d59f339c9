/* Distributions of non-negative quantities. They are immutable; stats/sampler.h draws from them. */
#pragma once

#include "base/quantity.h"

typedef enum {
    LW_DISTRIBUTION_CONSTANT,    /* a */
    LW_DISTRIBUTION_EXPONENTIAL, /* mean a */
    LW_DISTRIBUTION_UNIFORM,     /* from a to b */
    LW_DISTRIBUTION_ERLANG,      /* mean a, b phases */
    LW_DISTRIBUTION_WEIBULL,     /* scale a, shape b */
    LW_DISTRIBUTION_LOGNORMAL,   /* mean a, standard deviation b > 0 */
    LW_DISTRIBUTION_PARETO,      /* mean a, shape b > 1; the least value is a (b - 1) / b */
    LW_DISTRIBUTION_CHOICE,
} LwDistributionKind;

typedef struct {
    double value;
    double probability;
} LwChoice;

/* One block of memory: free it with g_free(). */
typedef struct {
    LwDistributionKind kind;
    LwUnit unit;
    double a, b;
    guint n_choices;
    LwChoice choices[]; /* by rising value; the probabilities sum to 1 */
} LwDistribution;

LwDistribution *lw_distribution_parse(const char *text, LwUnit unit, GError **error);

/* Text that parses to the same distribution. */
char *lw_distribution_format(const LwDistribution *distribution);

/* The distribution of `factor` times the variable. */
LwDistribution *lw_distribution_scale(const LwDistribution *distribution, double factor);

gboolean lw_distribution_equal(const LwDistribution *a, const LwDistribution *b);

/* E[X^order] for order 1 to 3; INFINITY where it does not exist. */
double lw_distribution_moment(const LwDistribution *distribution, int order);

/* E[X^order; X <= x] for order 0 to 3 and finite x. */
double lw_distribution_partial_moment(const LwDistribution *distribution, int order, double x);
/* E[X^order; X > x], likewise. */
double lw_distribution_tail_moment(const LwDistribution *distribution, int order, double x);

/* P(X > x), accurate far into the tail. */
double lw_distribution_survival(const LwDistribution *distribution, double x);

/* The least x with P(X <= x) >= p. At 0 and 1 these are the ends of the support; the upper may be INFINITY.
 */
double lw_distribution_quantile(const LwDistribution *distribution, double p);
