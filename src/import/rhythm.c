#include "import/rhythm.h"

#include "base/arithmetic.h"

#include <math.h>
#include <stdlib.h>

/* Jitter is measured between frames that are up to twice this many apart. That outlasts any busy period of a
 * usable bus, while the drift between the sender's clock and the logger's stays out of it. */
#define WINDOW 100
/* In periods. A host that is busy stamps a frame together with the next, which takes one; frames out of turn
 * take one each, and soon add up to more. */
#define MOST_JITTER 2.0
/* A short log may have this share of the period as jitter for each of its gaps. Poisson traffic then passes
 * once or twice in 100 times with three gaps, and ever more rarely with more. */
#define JITTER_PER_GAP 0.05
/* The share of the gaps that must be about one period long. The rest are late or lost frames, and pauses. */
#define LEAST_REGULAR 0.8
/* Where no frame is lost, this share will do: a logger with a coarse clock makes many gaps 0 or two periods.
 */
#define LEAST_REGULAR_IF_WHOLE 0.5
/* A message that has frames in a smaller share of the log's periods comes in bursts, however even those are.
 */
#define LEAST_PRESENT 0.25
/* A gap of more periods is a pause, after which the phase may be another. */
#define LONGEST_DROPOUT 3
/* Crystals and time stamps are this far out. A period that is rounded down by so much is on the safe side. */
#define CLOCK_TOLERANCE 1e-3
/* Logs have microseconds; less than half of one is the error of arithmetic. */
#define RESOLUTION 1e-6

/* The greatest (j - i) T - (t[j] - t[i]) for i < j. */
static double measure_jitter(const GArray *times, double period)
{
    const double *time = (const double *)(gconstpointer)times->data;
    double jitter = 0, latest = -INFINITY, latest_before = -INFINITY;
    for (guint i = 0; i < times->len; i++) {
        if (i % WINDOW == 0) {
            latest_before = latest;
            latest = -INFINITY;
        }
        double lateness = time[i] - time[0] - i * period;
        latest = fmax(latest, lateness);
        jitter = fmax(jitter, fmax(latest, latest_before) - lateness);
    }
    return jitter;
}

double lw_rhythm_measure_jitter(const GArray *times, double period)
{
    double ticks = round(measure_jitter(times, period) / RESOLUTION);
    return ticks > 0 ? lw_round_to_digits(ticks, 2, ceil) / (1 / RESOLUTION) : 0;
}

/* The time that the gaps take, over the periods that they span if one is about `guess`. 0 if too few of them
 * span just one. */
static double count_periods(const double *gaps, guint n_gaps, double guess)
{
    double time = 0, periods = 0;
    guint regular = 0;
    for (guint i = 0; i < n_gaps; i++) {
        double spanned = round(gaps[i] / guess);
        regular += spanned == 1;
        if (spanned <= LONGEST_DROPOUT) {
            time += gaps[i];
            periods += spanned;
        }
    }
    return regular >= LEAST_REGULAR * n_gaps ? time / periods : 0;
}

/* The same if every gap is meant to be one period. */
static double average_gaps(const double *gaps, guint n_gaps)
{
    double mean = 0;
    for (guint i = 0; i < n_gaps; i++)
        mean += gaps[i] / n_gaps;
    guint regular = 0;
    for (guint i = 0; i < n_gaps; i++)
        regular += round(gaps[i] / mean) == 1;
    return regular >= LEAST_REGULAR_IF_WHOLE * n_gaps ? mean : 0;
}

/* The value with the fewest digits from `low` to `high`, which are on either side of `value`. */
static double choose_round(double value, double low, double high)
{
    for (int digits = 1; digits < 7; digits++) {
        double rounded = lw_round_to_digits(value, digits, round);
        if (rounded >= low && rounded <= high)
            return rounded;
    }
    return lw_round_to_digits(value, 7, floor);
}

gboolean lw_rhythm_find(const GArray *times, double duration, double *period, double *jitter)
{
    if (times->len < LW_LEAST_PERIODIC_FRAMES)
        return FALSE;
    guint n_gaps = times->len - 1;
    g_autofree double *gaps = g_new(double, n_gaps);
    for (guint i = 0; i < n_gaps; i++)
        gaps[i] = g_array_index(times, double, i + 1) - g_array_index(times, double, i);
    qsort(gaps, n_gaps, sizeof *gaps, lw_compare_doubles);
    double median = gaps[n_gaps / 2];
    if (median < RESOLUTION)
        return FALSE;
    double mean = count_periods(gaps, n_gaps, median);
    mean = mean > 0 ? mean : average_gaps(gaps, n_gaps);
    if (mean == 0 || times->len * mean < LEAST_PRESENT * duration)
        return FALSE;

    /* The noise at the two ends leaves the mean this uncertain. Rounding up by it at most doubles the jitter.
     */
    double doubt = (measure_jitter(times, mean) + RESOLUTION / 2) / n_gaps;
    double rounded = choose_round(mean, mean - fmax(doubt, mean * CLOCK_TOLERANCE), mean + doubt);
    double needed = lw_rhythm_measure_jitter(times, rounded);
    if (needed > rounded * fmin(MOST_JITTER, JITTER_PER_GAP * n_gaps))
        return FALSE;
    *period = rounded;
    *jitter = needed;
    return TRUE;
}
