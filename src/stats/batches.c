#include "stats/batches.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Differences below this fraction of the value are rounding. */
#define ROUNDING 1e-11
/* A start that is lower by less than this fraction does not matter, however regular the run. */
#define NEGLIGIBLE_START 1e-3
/* Above this the allowance for correlation would rest on too little. */
#define HIGHEST_CORRELATION 0.9

/* The ratio over the batches from `first` to before `end`, and the sums of powers of their residuals. */
typedef struct {
    double value, below;
    double squares, cubes, neighbours;
} Fit;

static Fit fit(const LwRatios *ratios, guint first, guint end)
{
    Fit result = {0};
    double above = 0, previous = 0;
    for (guint i = first; i < end; i++) {
        above += ratios->above[i];
        result.below += ratios->below[i];
    }
    result.value = result.below > 0 ? above / result.below : NAN;
    for (guint i = first; i < end; i++) {
        double residual = (ratios->above[i] - result.value * ratios->below[i]) / result.below;
        result.squares += residual * residual;
        result.cubes += residual * residual * residual;
        result.neighbours += residual * previous;
        previous = residual;
    }
    if (sqrt(result.squares) < ROUNDING * fabs(result.value))
        result.squares = 0;
    return result;
}

double lw_ratios_get_plain_error(const LwRatios *ratios)
{
    double count = ratios->count;
    return count < 2 ? NAN : sqrt(fit(ratios, 0, ratios->count).squares * count / (count - 1));
}

LwEstimate lw_ratios_estimate(const LwRatios *ratios)
{
    Fit all = fit(ratios, 0, ratios->count);
    double count = ratios->count;
    LwEstimate estimate = {all.value, count < 4 ? NAN : sqrt(all.squares * count / (count - 1)), 0, 0};
    if (!(estimate.error > 0))
        return estimate;
    /* The mean of a first-order autoregression has (1 + r) / (1 - r) times the variance of independent data.
     */
    estimate.correlation = all.neighbours / all.squares;
    double r = CLAMP(estimate.correlation, 0, HIGHEST_CORRELATION);
    estimate.error *= sqrt((1 + r) / (1 - r));
    estimate.skewness = all.cubes / (all.squares * sqrt(all.squares));
    return estimate;
}

gboolean lw_estimate_is_correlated(const LwEstimate *estimate, guint count, double alarm)
{
    /* Without correlation the sample's is about normal, with mean -1 / n and variance (n - 2) / (n^2 - 1). */
    double n = count;
    return estimate->correlation + 1 / n > gsl_cdf_ugaussian_Qinv(alarm) * sqrt((n - 2) / (n * n - 1));
}

gboolean lw_ratios_have_transient(const LwRatios *ratios, double alarm)
{
    guint cut = 0, count = ratios->count;
    double least = fit(ratios, 0, count).squares;
    for (guint first = 1; first <= count / 2; first++) {
        double squares = fit(ratios, first, count).squares;
        if (squares < least) {
            least = squares;
            cut = first;
        }
    }
    if (cut == 0 || count < 8)
        return FALSE;
    Fit head = fit(ratios, 0, cut), rest = fit(ratios, cut, count);
    double kept = count - cut, error = sqrt(rest.squares * kept / (kept - 1) * (1 + rest.below / head.below));
    return rest.value - head.value >
           gsl_cdf_tdist_Qinv(alarm, kept - 1) * error + NEGLIGIBLE_START * rest.value;
}

double lw_student_quantile(double confidence, double degrees)
{
    return degrees >= 1 ? gsl_cdf_tdist_Qinv((1 - confidence) / 2, degrees) : NAN;
}

/* Hall's cubic transformation takes the skew out of the t statistic; this is its inverse. */
static double unskew(double t, double skewness)
{
    double a = skewness / 6;
    return fabs(a) < 1e-6 ? t : (cbrt(1 + 6 * a * (t - a)) - 1) / (2 * a);
}

void lw_estimate_get_interval(const LwEstimate *estimate, double quantile, double *low, double *high)
{
    /* The skew is a rough figure, so it only ever lengthens a side, and is kept where the cubic is tame. */
    double skewness = MIN(fabs(estimate->skewness), 0.75 / quantile);
    double longer = MAX(-unskew(-quantile, skewness), quantile);
    *low = estimate->value - estimate->error * (estimate->skewness < 0 ? longer : quantile);
    *high = estimate->value + estimate->error * (estimate->skewness > 0 ? longer : quantile);
}

double lw_poisson_upper_bound(guint count, double confidence)
{
    return gsl_cdf_gamma_Qinv((1 - confidence) / 2, count + 1, 1);
}

static double gamma_quantile(double p, double mean, double deviation)
{
    if (!(mean > 0 && deviation > 0))
        return mean;
    double shape = pow(mean / deviation, 2);
    /* The lower quantile is then next to nothing, and GSL's search for it fails. */
    if (shape < 0.2 && p < 0.5)
        return 0;
    if (shape < 50)
        return gsl_cdf_gamma_Pinv(p, MAX(shape, 0.1), mean / MAX(shape, 0.1));
    /* Wilson and Hilferty: the cube root is nearly normal. */
    return mean * pow(1 - 1 / (9 * shape) + gsl_cdf_ugaussian_Pinv(p) / (3 * sqrt(shape)), 3);
}

void lw_lumpy_get_interval(double value, double error, double lump, double confidence, double *low,
                           double *high)
{
    *low = isnan(error) ? NAN : gamma_quantile((1 - confidence) / 2, value, error);
    *high = isnan(error) ? NAN : gamma_quantile((1 + confidence) / 2, value + lump, hypot(error, lump));
}

double lw_student_widening(double confidence, double degrees)
{
    return lw_student_quantile(confidence, degrees) / gsl_cdf_ugaussian_Qinv((1 - confidence) / 2);
}

void lw_ratios_join_pairs(LwRatios *ratios)
{
    ratios->count /= 2;
    for (guint i = 0; i < ratios->count; i++) {
        ratios->above[i] = ratios->above[2 * i] + ratios->above[2 * i + 1];
        ratios->below[i] = ratios->below[2 * i] + ratios->below[2 * i + 1];
    }
    for (guint i = ratios->count; i < LW_MOST_BATCHES; i++)
        ratios->above[i] = ratios->below[i] = 0;
}
