#include "stats/histogram.h"
#include "stats/sampler.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#define DRAWS 200000
#define FEW_DRAWS 20000

/* Drawn by length, a value is below x with the chance E[X; X <= x] / E[X]. */
static void check_draws_by_length(const LwDistribution *distribution)
{
    LwSampler sampler = lw_sampler_new(distribution, 3);
    LwRandom random = lw_random_new(1, 4);
    double x = lw_distribution_quantile(distribution, 0.7), share = 0;
    for (int i = 0; i < DRAWS; i++)
        share += (lw_sampler_draw_by_length(&sampler, &random) <= 3 * x) / (double)DRAWS;
    g_assert_cmpfloat_with_epsilon(
        share, lw_distribution_partial_moment(distribution, 1, x) / lw_distribution_moment(distribution, 1),
        0.004);
}

/* Beyond a value, the chance of passing a higher one is the ratio of their tails. */
static void check_draws_beyond(const LwDistribution *distribution, double tail)
{
    LwSampler sampler = lw_sampler_new(distribution, 3);
    LwRandom random = lw_random_new(1, 5);
    double least = lw_distribution_quantile(distribution, 1 - tail),
           x = lw_distribution_quantile(distribution, 1 - 0.3 * tail), share = 0;
    for (int i = 0; i < FEW_DRAWS; i++) {
        double drawn = lw_sampler_draw_beyond(&sampler, 3 * least, &random);
        g_assert_cmpfloat(drawn, >=, 3 * least * (1 - 1e-12));
        share += (drawn > 3 * x) / (double)FEW_DRAWS;
    }
    g_assert_cmpfloat_with_epsilon(share, 0.3, 0.012);
}

/* Pearson's test over 50 classes of equal probability, cut by the distribution's own quantile function. */
static void test_shape(gconstpointer text)
{
    enum { CLASSES = 50 };
    g_autofree LwDistribution *distribution = lw_distribution_parse(text, LW_UNIT_TIME, NULL);
    LwSampler sampler = lw_sampler_new(distribution, 3);
    LwRandom random = lw_random_new(1, 2);
    double edges[CLASSES], counts[CLASSES] = {0}, chi_square = 0, expected = (double)DRAWS / CLASSES;
    for (int i = 0; i < CLASSES; i++)
        edges[i] = 3 * lw_distribution_quantile(distribution, (i + 1.0) / CLASSES);
    for (int i = 0; i < DRAWS; i++) {
        double x = lw_sampler_draw(&sampler, &random);
        int class = 0;
        while (class < CLASSES - 1 && x > edges[class])
            class ++;
        counts[class]++;
    }
    for (int i = 0; i < CLASSES; i++)
        chi_square += pow(counts[i] - expected, 2) / expected;
    g_assert_cmpfloat(chi_square, <, 85.4); /* 49 degrees, one in a thousand */
    check_draws_by_length(distribution);
    for (int i = 0; i < 3; i++)
        check_draws_beyond(distribution, (const double[]){0.8, 0.3, 1e-9}[i]);
}

static void test_choice(void)
{
    g_autofree LwDistribution *choice =
        lw_distribution_parse("choice(1: 0.7, 2: 0.2, 10: 0.1)", LW_UNIT_TIME, NULL);
    LwSampler sampler = lw_sampler_new(choice, 1);
    LwRandom random = lw_random_new(1, 3);
    double counts[11] = {0};
    for (int i = 0; i < DRAWS; i++)
        counts[(int)lw_sampler_draw(&sampler, &random)] += 1.0 / DRAWS;
    g_assert_cmpfloat_with_epsilon(counts[1], 0.7, 0.004);
    g_assert_cmpfloat_with_epsilon(counts[10], 0.1, 0.003);
    g_assert_cmpfloat_with_epsilon(counts[1] + counts[2] + counts[10], 1, 1e-9);
    check_draws_by_length(choice);
}

/* The ziggurat's base layer and tail are where rare events come from. */
static void test_exponential_tail(void)
{
    enum { MANY = 20000000 };
    LwRandom random = lw_random_new(5, 0);
    double sum = 0, beyond[12] = {0};
    for (int i = 0; i < MANY; i++) {
        double x = lw_random_exponential(&random);
        sum += x;
        beyond[(int)MIN(x, 11)]++;
    }
    g_assert_cmpfloat_with_epsilon(sum / MANY, 1, 4 / sqrt(MANY));
    for (int x = 10; x >= 5; x--) {
        beyond[x] += beyond[x + 1];
        g_assert_cmpfloat_with_epsilon(beyond[x], MANY * exp(-x), 4 * sqrt(MANY * exp(-x)));
    }
}

/* Pearson's test over classes whose edges lie every quarter of a standard deviation, out to 3.5. For the huge
 * means the normal law is as good as exact. */
static void check_counts(double mean, gboolean poisson)
{
    enum { EDGES = 29 };
    LwRandom random = lw_random_new(1, 6);
    double edges[EDGES], counts[EDGES + 1] = {0}, chi_square = 0, before = 0, odd = 0;
    for (int i = 0; i < EDGES; i++)
        edges[i] = MAX(floor(mean + (i - 14) * sqrt(mean) / 4), 0);
    for (int i = 0; i < DRAWS; i++) {
        double x = poisson ? (double)lw_random_poisson(&random, mean) : lw_random_gamma(&random, mean);
        int class = 0;
        while (class < EDGES && x > edges[class])
            class ++;
        counts[class]++;
        odd += (double)((gint64)x & 1) / DRAWS;
    }
    for (int i = 0; i <= EDGES; i++) {
        double below = i == EDGES   ? 1
                       : mean > 1e9 ? gsl_cdf_gaussian_P(edges[i] - mean, sqrt(mean))
                       : poisson    ? gsl_cdf_poisson_P((guint)edges[i], mean)
                                    : gsl_cdf_gamma_P(edges[i], mean, 1);
        double expected = DRAWS * (below - before);
        chi_square += expected > 0 ? pow(counts[i] - expected, 2) / expected : counts[i] * DRAWS;
        before = below;
    }
    g_assert_cmpfloat(chi_square, <, 66.2); /* 29 degrees at most, one in ten thousand */
    g_assert_true(!poisson || mean < 5 || fabs(odd - 0.5) < 0.005);
}

static void test_counts(void)
{
    static const double means[] = {1.5, 9.9, 10, 47.3, 9000.5, 1e12, 1e15};
    for (guint i = 0; i < G_N_ELEMENTS(means); i++) {
        check_counts(means[i], TRUE);
        check_counts(means[i], FALSE);
    }
}

static void test_trials(void)
{
    LwRandom random = lw_random_new(1, 4);
    double sum = 0, ones = 0;
    for (int i = 0; i < DRAWS; i++) {
        gint64 trials = lw_random_trials(&random, 0.25);
        sum += (double)trials;
        ones += trials == 1;
    }
    g_assert_cmpfloat_with_epsilon(sum / DRAWS, 4, 0.03);
    g_assert_cmpfloat_with_epsilon(ones / DRAWS, 0.25, 0.004);
    g_assert_cmpint(lw_random_trials(&random, 1), ==, 1);
    g_assert_cmpint(lw_random_trials(&random, 0), >, G_MAXINT64 / 4);
}

/* Neighbouring seeds and identities are what studies use. */
static void test_streams_differ(void)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    double products = 0, previous = 0;
    for (guint64 seed = 0; seed < 100; seed++) {
        for (guint64 identity = 0; identity < 100; identity++) {
            LwRandom random = lw_random_new(seed, identity);
            guint64 bits = lw_random_bits(&random);
            g_assert_true(g_hash_table_add(seen, g_memdup2(&bits, sizeof bits)));
            double centred = (double)bits * 0x1p-64 - 0.5;
            products += 12 * centred * previous;
            previous = centred;
        }
    }
    g_assert_cmpfloat(fabs(products), <, 4 * 100);
}

static void test_histogram(void)
{
    for (guint shift = 0; shift <= 4; shift += 4) {
        double counts[LW_HISTOGRAM_BINS] = {0};
        g_assert_true(isnan(lw_histogram_quantile(counts, shift, 0.5)));
        for (int i = 0; i < 100000; i++)
            counts[lw_histogram_bin(-1e7 * log((i + 0.5) / 100000)) >> shift]++;
        double truth = 1e7 * log(100), low = lw_histogram_quantile(counts, shift, 0.99), high = low;
        g_assert_cmpfloat_with_epsilon(low / truth, 1, shift ? 0.03 : 3e-4);
        lw_histogram_widen(shift, &low, &high);
        g_assert_true(low <= truth && truth <= high && high / low <= (shift ? 1.25 : 1.016));
    }
    g_assert_cmpuint(lw_histogram_bin(0), ==, 0);
    g_assert_cmpuint(lw_histogram_bin(1e300), ==, LW_HISTOGRAM_BINS - 1);
}

int main(int argc, char **argv)
{
    static const char *const shapes[] = {"exponential(2)",  "uniform(1, 5)",    "erlang(2, 1)",
                                         "erlang(2, 7)",    "weibull(15, 1.5)", "weibull(1, 0.5)",
                                         "lognormal(2, 3)", "pareto(2, 1.5)"};
    g_test_init(&argc, &argv, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(shapes); i++) {
        g_autofree char *path = g_strdup_printf("/random/shape/%u", i);
        g_test_add_data_func(path, shapes[i], test_shape);
    }
    g_test_add_func("/random/choice", test_choice);
    g_test_add_func("/random/exponential-tail", test_exponential_tail);
    g_test_add_func("/random/counts", test_counts);
    g_test_add_func("/random/trials", test_trials);
    g_test_add_func("/random/streams-differ", test_streams_differ);
    g_test_add_func("/random/histogram", test_histogram);
    return g_test_run();
}
