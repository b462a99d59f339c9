/* Moments and distribution functions. The formulas are the textbook ones, with P(a, x) the regularised lower
 * incomplete gamma function and Phi the normal distribution function. */
#include "base/distribution.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static gsize size_of(const LwDistribution *distribution)
{
    return sizeof *distribution + distribution->n_choices * sizeof(LwChoice);
}

LwDistribution *lw_distribution_scale(const LwDistribution *distribution, double factor)
{
    LwDistribution *scaled = g_memdup2(distribution, size_of(distribution));
    if (factor == 0) {
        *scaled = (LwDistribution){.kind = LW_DISTRIBUTION_CONSTANT, .unit = distribution->unit};
        return scaled;
    }
    scaled->a *= factor;
    if (scaled->kind == LW_DISTRIBUTION_UNIFORM || scaled->kind == LW_DISTRIBUTION_LOGNORMAL)
        scaled->b *= factor;
    for (guint i = 0; i < scaled->n_choices; i++)
        scaled->choices[i].value *= factor;
    return scaled;
}

gboolean lw_distribution_equal(const LwDistribution *a, const LwDistribution *b)
{
    if (!a || !b)
        return a == b;
    if (a->kind != b->kind || a->unit != b->unit || a->a != b->a || a->b != b->b ||
        a->n_choices != b->n_choices)
        return FALSE;
    for (guint i = 0; i < a->n_choices; i++)
        if (a->choices[i].value != b->choices[i].value ||
            a->choices[i].probability != b->choices[i].probability)
            return FALSE;
    return TRUE;
}

/* The standard deviation of the logarithm of a lognormal variable. */
static double log_spread(const LwDistribution *d)
{
    return sqrt(log1p((d->b / d->a) * (d->b / d->a)));
}

/* How many of those the logarithm of x lies above its mean. */
static double log_score(const LwDistribution *d, double x)
{
    return log(x / d->a) / log_spread(d) + log_spread(d) / 2;
}

static double pareto_least(const LwDistribution *d)
{
    return d->a * (d->b - 1) / d->b;
}

/* E[X^order] of a uniform variable, as a sum that does not cancel on a narrow range. */
static double uniform_moment(double low, double high, int order)
{
    double sum = 0;
    for (int i = 0; i <= order; i++)
        sum += pow(low, i) * pow(high, order - i);
    return sum / (order + 1);
}

static double choice_moment(const LwDistribution *d, int order, double x)
{
    double sum = 0;
    for (guint i = 0; i < d->n_choices && d->choices[i].value <= x; i++)
        sum += d->choices[i].probability * pow(d->choices[i].value, order);
    return sum;
}

static double phases(const LwDistribution *d)
{
    return d->kind == LW_DISTRIBUTION_ERLANG ? d->b : 1;
}

double lw_distribution_moment(const LwDistribution *distribution, int order)
{
    const LwDistribution *d = distribution;
    double moment = pow(d->a, order);
    switch (d->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
    case LW_DISTRIBUTION_ERLANG:
        for (int i = 1; i < order; i++)
            moment *= 1 + i / phases(d);
        return moment;
    case LW_DISTRIBUTION_UNIFORM:
        return uniform_moment(d->a, d->b, order);
    case LW_DISTRIBUTION_WEIBULL:
        return moment * tgamma(1 + order / d->b);
    case LW_DISTRIBUTION_LOGNORMAL:
        return moment * pow(1 + (d->b / d->a) * (d->b / d->a), order * (order - 1) / 2.0);
    case LW_DISTRIBUTION_PARETO:
        if (order <= 1)
            return moment;
        return d->b > order ? d->b * pow(pareto_least(d), order) / (d->b - order) : INFINITY;
    case LW_DISTRIBUTION_CHOICE:
        return choice_moment(d, order, INFINITY);
    default:
        return moment;
    }
}

/* Beyond this, 1 - P(a, x) underflows for every shape allowed, and GSL's series are not needed. */
#define FAR_TAIL 1e5

static double gamma_below(double shape, double x)
{
    return x > FAR_TAIL ? 1 : gsl_cdf_gamma_P(x, shape, 1);
}

static double pareto_partial_moment(const LwDistribution *d, int order, double x)
{
    double least = pareto_least(d);
    if (x <= least)
        return 0;
    double span = log(x / least), excess = d->b - order;
    return d->b * pow(least, order) * (excess == 0 ? span : -expm1(-excess * span) / excess);
}

double lw_distribution_partial_moment(const LwDistribution *distribution, int order, double x)
{
    const LwDistribution *d = distribution;
    if (x < 0)
        return 0;
    switch (d->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
    case LW_DISTRIBUTION_ERLANG:
        return lw_distribution_moment(d, order) * gamma_below(phases(d) + order, x * phases(d) / d->a);
    case LW_DISTRIBUTION_UNIFORM:
        x = CLAMP(x, d->a, d->b);
        return uniform_moment(d->a, x, order) * (x - d->a) / (d->b - d->a);
    case LW_DISTRIBUTION_WEIBULL:
        return lw_distribution_moment(d, order) * gamma_below(1 + order / d->b, pow(x / d->a, d->b));
    case LW_DISTRIBUTION_LOGNORMAL:
        if (x == 0)
            return 0;
        return lw_distribution_moment(d, order) *
               gsl_cdf_ugaussian_P(log_score(d, x) - order * log_spread(d));
    case LW_DISTRIBUTION_PARETO:
        return pareto_partial_moment(d, order, x);
    case LW_DISTRIBUTION_CHOICE:
        return choice_moment(d, order, x);
    default:
        return d->a <= x ? pow(d->a, order) : 0;
    }
}

double lw_distribution_tail_moment(const LwDistribution *distribution, int order, double x)
{
    if (order == 0)
        return lw_distribution_survival(distribution, x);
    return MAX(lw_distribution_moment(distribution, order) -
                   lw_distribution_partial_moment(distribution, order, x),
               0);
}

static double choice_survival(const LwDistribution *d, double x)
{
    if (x < d->choices[0].value)
        return 1;
    double sum = 0;
    for (guint i = d->n_choices; i > 0 && d->choices[i - 1].value > x; i--)
        sum += d->choices[i - 1].probability;
    return sum;
}

double lw_distribution_survival(const LwDistribution *distribution, double x)
{
    const LwDistribution *d = distribution;
    if (x < 0)
        return 1;
    switch (d->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
        return exp(-x / d->a);
    case LW_DISTRIBUTION_UNIFORM:
        return (d->b - CLAMP(x, d->a, d->b)) / (d->b - d->a);
    case LW_DISTRIBUTION_ERLANG:
        return x * d->b / d->a > FAR_TAIL ? 0 : gsl_cdf_gamma_Q(x * d->b / d->a, d->b, 1);
    case LW_DISTRIBUTION_WEIBULL:
        return exp(-pow(x / d->a, d->b));
    case LW_DISTRIBUTION_LOGNORMAL:
        return x == 0 ? 1 : gsl_cdf_ugaussian_Q(log_score(d, x));
    case LW_DISTRIBUTION_PARETO:
        return x <= pareto_least(d) ? 1 : pow(pareto_least(d) / x, d->b);
    case LW_DISTRIBUTION_CHOICE:
        return choice_survival(d, x);
    default:
        return x < d->a;
    }
}

/* By bisection: GSL's inverse fails to converge for many phases or far in a tail. */
static double erlang_quantile(const LwDistribution *d, double p)
{
    if (p <= 0 || p >= 1)
        return p <= 0 ? 0 : INFINITY;
    double low = 0, high = 64 * d->a;
    for (double middle = high / 2; low < middle && middle < high; middle = low + (high - low) / 2) {
        gboolean reached = p < 0.5 ? lw_distribution_partial_moment(d, 0, middle) >= p
                                   : lw_distribution_survival(d, middle) <= 1 - p;
        *(reached ? &high : &low) = middle;
    }
    return high;
}

static double choice_quantile(const LwDistribution *d, double p)
{
    guint i = 0;
    /* The margin lets 0.7 + 0.1 reach 0.8. */
    for (double sum = d->choices[0].probability; i + 1 < d->n_choices && (p >= 1 || sum < p * (1 - 1e-15));)
        sum += d->choices[++i].probability;
    return d->choices[i].value;
}

double lw_distribution_quantile(const LwDistribution *distribution, double p)
{
    const LwDistribution *d = distribution;
    p = CLAMP(p, 0, 1);
    switch (d->kind) {
    case LW_DISTRIBUTION_EXPONENTIAL:
        return d->a * fabs(log1p(-p));
    case LW_DISTRIBUTION_UNIFORM:
        return p == 1 ? d->b : d->a + p * (d->b - d->a);
    case LW_DISTRIBUTION_ERLANG:
        return erlang_quantile(d, p);
    case LW_DISTRIBUTION_WEIBULL:
        return d->a * pow(fabs(log1p(-p)), 1 / d->b);
    case LW_DISTRIBUTION_LOGNORMAL:
        return d->a * exp(log_spread(d) * (gsl_cdf_ugaussian_Pinv(p) - log_spread(d) / 2));
    case LW_DISTRIBUTION_PARETO:
        return pareto_least(d) * exp(-log1p(-p) / d->b);
    case LW_DISTRIBUTION_CHOICE:
        return choice_quantile(d, p);
    default:
        return d->a;
    }
}
