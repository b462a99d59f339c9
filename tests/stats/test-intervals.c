#include "stats/controls.h"
#include "stats/random.h"
#include "stats/stopping.h"

#include <math.h>

#define TRIALS 4000

/* Batch means around 10 that follow a first-order autoregression. */
static LwRatios make_batches(LwRandom *random, double correlation)
{
    LwRatios ratios = {.count = 32};
    double noise = lw_random_normal(random);
    for (guint i = 0; i < ratios.count; i++) {
        noise = correlation * noise + sqrt(1 - correlation * correlation) * lw_random_normal(random);
        ratios.above[i] = 10 + noise;
        ratios.below[i] = 1;
    }
    return ratios;
}

static void test_by_hand(void)
{
    /* The ratio is 24 / 8, and the residuals are -1, 1, -2 and 2. */
    LwRatios ratios = {4, {2, 10, 4, 8}, {1, 3, 2, 2}};
    LwEstimate estimate = lw_ratios_estimate(&ratios);
    g_assert_cmpfloat(estimate.value, ==, 3);
    g_assert_cmpfloat_with_epsilon(estimate.error, sqrt(10.0 * 4 / 3) / 8, 1e-12);
    g_assert_cmpfloat_with_epsilon(estimate.correlation, -0.7, 1e-12);
    g_assert_cmpfloat_with_epsilon(lw_student_quantile(0.95, 3), 3.182, 1e-3);
    g_assert_cmpfloat_with_epsilon(lw_poisson_upper_bound(0, 0.95), -log(0.025), 1e-6);
    lw_ratios_join_pairs(&ratios);
    g_assert_true(ratios.count == 2 && ratios.above[1] == 12 && ratios.below[0] == 4 && ratios.above[2] == 0);
}

/* Without the allowance, a correlation of 0.4 would give a coverage of 0.79. */
static void test_coverage(void)
{
    static const struct {
        double correlation, least, most, alarms_least, alarms_most;
    } cases[] = {{0, 0.945, 0.975, 0.07, 0.13}, {0.4, 0.9, 0.96, 0.7, 1}};
    LwRandom random = lw_random_new(1, 0);
    double quantile = lw_student_quantile(0.95, 31);
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        double held = 0, alarms = 0, low, high;
        for (int trial = 0; trial < TRIALS; trial++) {
            LwRatios ratios = make_batches(&random, cases[i].correlation);
            LwEstimate estimate = lw_ratios_estimate(&ratios);
            lw_estimate_get_interval(&estimate, quantile, &low, &high);
            held += (low <= 10 && 10 <= high) / (double)TRIALS;
            alarms += lw_estimate_is_correlated(&estimate, ratios.count, 0.1) / (double)TRIALS;
        }
        g_assert_true(held >= cases[i].least && held <= cases[i].most);
        g_assert_true(alarms >= cases[i].alarms_least && alarms <= cases[i].alarms_most);
    }
}

static void test_transient(void)
{
    LwRandom random = lw_random_new(2, 0);
    guint false_alarms = 0, found = 0, from_above = 0;
    for (int trial = 0; trial < 1000; trial++) {
        LwRatios steady = make_batches(&random, 0), rising = steady, falling = steady;
        for (guint i = 0; i < steady.count; i++) {
            rising.above[i] -= 9 * pow(0.7, i);
            falling.above[i] += 9 * pow(0.7, i);
        }
        false_alarms += lw_ratios_have_transient(&steady, 1e-4);
        found += lw_ratios_have_transient(&rising, 1e-4);
        from_above += lw_ratios_have_transient(&falling, 1e-4);
    }
    g_assert_cmpuint(false_alarms, <=, 5);
    g_assert_cmpuint(found, >=, 990);
    g_assert_cmpuint(from_above, ==, 0);
}

/* For a plain count, the gamma interval is Garwood's exact one. */
static void test_lumpy(void)
{
    double low, high;
    lw_lumpy_get_interval(0, 0, 1, 0.95, &low, &high);
    g_assert_true(low == 0 && fabs(high - 3.689) < 1e-3);
    lw_lumpy_get_interval(5, sqrt(5), 1, 0.95, &low, &high);
    g_assert_true(fabs(low - 1.623) < 1e-3 && fabs(high - 11.668) < 1e-3);
    lw_lumpy_get_interval(100, 10, 1, 0.95, &low, &high);
    g_assert_true(fabs(low - 81.36) < 0.02 && fabs(high - 121.63) < 0.02);
}

static void test_confirmation(void)
{
    static const LwCheck history[] = {{100, 0.09}, {125, 0.11}, {150, 0.09}, {175, 0.08}, {200, 0.08}};
    g_autoptr(GArray) checks = g_array_new(FALSE, FALSE, sizeof(LwCheck));
    for (guint i = 0; i < G_N_ELEMENTS(history); i++) {
        g_array_append_val(checks, history[i]);
        g_assert_cmpint(lw_checks_confirm(checks, 0.1, FALSE), ==, i == 4);
        g_assert_cmpint(lw_checks_confirm(checks, 0.1, TRUE), ==, i != 1);
    }
}

/* The numerators are 5 times the denominators plus twice the first control, but for the last batch. The
 * second control is missing, and the third repeats the first. */
static void test_controls_by_hand(void)
{
    LwRatios ratios = {4, {7, 3, 7, 7}, {1, 1, 1, 1}};
    LwControls controls[] = {{{1, 0, 3}}, {{-1, 0, -3}}, {{1, 0, 3}}, {{-1, 0, -3}}}, without[4];
    LwControls all = lw_ratios_fit_controls(&ratios, controls, without);
    g_assert_cmpfloat_with_epsilon(all.of[0], 1, 1e-12);
    g_assert_cmpfloat_with_epsilon(without[3].of[0], 2, 1e-12);
    g_assert_cmpfloat(all.of[1], ==, 0);
    g_assert_cmpfloat(all.of[2], ==, 0);
}

/* The batches are the squares of a skewed control. One fit to all of them would be 10% too low. */
static void test_controls_are_unbiased(void)
{
    LwRandom random = lw_random_new(1, 0);
    double sum = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        LwRatios ratios = {.count = 16};
        LwControls controls[16] = {0}, without[16];
        for (guint i = 0; i < ratios.count; i++) {
            double x = lw_random_exponential(&random);
            ratios.above[i] = x * x;
            ratios.below[i] = 1;
            controls[i].of[0] = x - 1;
        }
        lw_ratios_fit_controls(&ratios, controls, without);
        for (guint i = 0; i < ratios.count; i++)
            sum += ratios.above[i] - lw_controls_weigh(without[i], controls[i]);
    }
    g_assert_cmpfloat_with_epsilon(sum / (16 * TRIALS), 2, 0.04);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/intervals/by-hand", test_by_hand);
    g_test_add_func("/intervals/coverage", test_coverage);
    g_test_add_func("/intervals/transient", test_transient);
    g_test_add_func("/intervals/lumpy", test_lumpy);
    g_test_add_func("/intervals/confirmation", test_confirmation);
    g_test_add_func("/intervals/controls-by-hand", test_controls_by_hand);
    g_test_add_func("/intervals/controls-are-unbiased", test_controls_are_unbiased);
    return g_test_run();
}
