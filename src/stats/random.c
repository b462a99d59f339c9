#include "stats/random.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* Where the tail starts, for 256 layers. */
#define TAIL 7.69711747013104972

LwZigguratLayer lw_ziggurat[LW_ZIGGURAT_LAYERS];
static double layer_floor[LW_ZIGGURAT_LAYERS + 1]; /* the density at each layer's lower edge */

static void build_ziggurat(void)
{
    /* Layer 0 stands for the rectangle under the tail's start together with the tail. */
    double area = (TAIL + 1) * exp(-TAIL), edge = TAIL + 1;
    for (int i = 0; i < LW_ZIGGURAT_LAYERS; i++) {
        layer_floor[i] = i == 0 ? 0 : exp(-edge);
        double inner = i == LW_ZIGGURAT_LAYERS - 1 ? 0 : -log(layer_floor[i] + area / edge);
        lw_ziggurat[i] = (LwZigguratLayer){edge * 0x1p-53, (gint64)(inner / edge * 0x1p53)};
        edge = inner;
    }
    layer_floor[LW_ZIGGURAT_LAYERS] = 1;
}

/* The finaliser of SplitMix64: a bijection that scatters nearby inputs. */
static guint64 scramble(guint64 x)
{
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

guint64 lw_random_derive(guint64 identity, guint64 part)
{
    return scramble(scramble(identity) + part);
}

LwRandom lw_random_new(guint64 seed, guint64 identity)
{
    static gsize built;
    if (g_once_init_enter(&built)) {
        build_ziggurat();
        g_once_init_leave(&built, 1);
    }
    LwRandom random;
    for (guint i = 0; i < G_N_ELEMENTS(random.state); i++)
        random.state[i] = lw_random_derive(lw_random_derive(seed, i), identity);
    return random;
}

double lw_random_exponential_edge(LwRandom *random, guint layer, double x)
{
    if (layer == 0)
        return TAIL - log(lw_random_uniform(random));
    double y = layer_floor[layer] + lw_random_uniform(random) * (layer_floor[layer + 1] - layer_floor[layer]);
    return y < exp(-x) ? x : lw_random_exponential(random);
}

/* By rejection from the exponential, which needs no function of the maths library. */
double lw_random_normal(LwRandom *random)
{
    for (;;) {
        double x = lw_random_exponential(random);
        if (2 * lw_random_exponential(random) > (x - 1) * (x - 1))
            return copysign(x, (double)(gint64)lw_random_bits(random));
    }
}

/* Marsaglia and Tsang's rejection from a cubed normal. Their test is written as what is left of log(1 + y)
 * after three terms of its series, which keeps its digits for any shape. The fourth term bounds it, and
 * nearly always decides. */
double lw_random_gamma(LwRandom *random, double shape)
{
    double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (;;) {
        double y = c * lw_random_normal(random), root = 1 + y;
        if (root <= 0)
            continue;
        double room = lw_random_exponential(random), square = y * y;
        if (room * (1 - fabs(y)) > 0.75 * d * square * square ||
            room > 3 * d * (y - log1p(y) - square / 2 + square * y / 3))
            return d * root * root * root;
    }
}

/* The Poisson probability of k is e to this power, over sqrt(2 pi max(k, 1)). With Stirling's series no large
 * terms have to cancel. */
static double get_poisson_exponent(double k, double mean)
{
    /* From here on, the series is good to 1e-15. */
    if (k < 50)
        return k * log(mean) - mean - gsl_sf_lnfact((guint)k) + log(2 * G_PI * MAX(k, 1)) / 2;
    double excess = k - mean, r = 1 / k;
    return excess - k * log1p(excess / mean) - r * (1.0 / 12 - r * r * (1.0 / 360 - r * r / 1260));
}

/* Hörmann's transformed rejection, PTRS, whose constants hold from a mean of 10. GSL's sampler counts in 32
 * bits, and takes longer as the mean grows. */
gint64 lw_random_poisson(LwRandom *random, double mean)
{
    if (mean < 10) {
        gint64 count = 0;
        while ((mean -= lw_random_exponential(random)) > 0)
            count++;
        return count;
    }
    double b = 0.931 + 2.53 * sqrt(mean), a = -0.059 + 0.02483 * b;
    /* The whole part stays out of the sum, which would round the fraction away. */
    double whole = (double)(gint64)mean, centre = mean - whole + 0.43;
    for (;;) {
        double u = lw_random_uniform(random) - 0.5, v = lw_random_uniform(random), edge = 0.5 - fabs(u);
        double k = whole + floor((2 * a / edge + b) * u + centre);
        if (edge >= 0.07 && (0.9277 - v) * (b - 2) >= 3.6224)
            return (gint64)k;
        if (k < 0 || (edge < 0.013 && v > edge))
            continue;
        double height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
        if (height * sqrt(2 * G_PI * MAX(k, 1)) <= exp(get_poisson_exponent(k, mean)))
            return (gint64)k;
    }
}

gint64 lw_random_trials(LwRandom *random, double p)
{
    if (p >= 1)
        return 1;
    double failures = p > 0 ? lw_random_exponential(random) / -log1p(-p) : INFINITY;
    return failures < 0x1p62 ? (gint64)failures + 1 : (gint64)1 << 62;
}
