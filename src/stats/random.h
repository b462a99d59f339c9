/* Random streams: the xoshiro256++ generator of Blackman and Vigna, and the variates built on it. */
#pragma once

#include <glib.h>

typedef struct {
    guint64 state[4];
} LwRandom;

/* The stream of one seed and identity. Streams of different pairs are independent for all practical purposes.
 */
LwRandom lw_random_new(guint64 seed, guint64 identity);

/* The identity of a numbered part of something that has an identity. */
guint64 lw_random_derive(guint64 identity, guint64 part);

static inline guint64 lw_random_bits(LwRandom *random)
{
    guint64 *s = random->state;
    guint64 sum = s[0] + s[3];
    guint64 result = (sum << 23 | sum >> 41) + s[0];
    guint64 shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return result;
}

/* Strictly between 0 and 1. */
static inline double lw_random_uniform(LwRandom *random)
{
    return ((double)(gint64)(lw_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* From 0 to n - 1; the bias is below n / 2^64. */
static inline guint64 lw_random_below(LwRandom *random, guint64 n)
{
    return (guint64)((__uint128_t)lw_random_bits(random) * n >> 64);
}

/* Marsaglia and Tsang's ziggurat covers the exponential density with layers of equal area. */
#define LW_ZIGGURAT_LAYERS 256

typedef struct {
    double width;  /* of the layer, times 2^-53 */
    gint64 inside; /* 53-bit draws below this lie wholly under the curve */
} LwZigguratLayer;

/* Filled in by the first lw_random_new(), and constant after it. */
extern LwZigguratLayer lw_ziggurat[LW_ZIGGURAT_LAYERS];

double lw_random_exponential_edge(LwRandom *random, guint layer, double x);

/* With mean 1. */
static inline double lw_random_exponential(LwRandom *random)
{
    guint64 bits = lw_random_bits(random);
    guint layer = bits % LW_ZIGGURAT_LAYERS;
    gint64 draw = (gint64)(bits >> 11);
    double x = (double)draw * lw_ziggurat[layer].width;
    if (G_LIKELY(draw < lw_ziggurat[layer].inside))
        return x;
    /* Through a copy, so that a caller's local stream can stay in registers. */
    LwRandom copy = *random;
    x = lw_random_exponential_edge(&copy, layer, x);
    *random = copy;
    return x;
}

double lw_random_normal(LwRandom *random);

/* With scale 1 and a shape of at least 1. */
double lw_random_gamma(LwRandom *random, double shape);

/* For a mean from 0 to 2^52. */
gint64 lw_random_poisson(LwRandom *random, double mean);

/* The number of trials up to and including the first success, at most 2^62; that too if p is 0. */
gint64 lw_random_trials(LwRandom *random, double p);
