#include "study/sweep/estimates.h"

#include "study/sweep/luck.h"

#include <math.h>

/* The largest relative standard errors at which the intervals still hold. The first is that of 16 equal
 * lumps. Squares are far more skewed than what they are squares of. */
#define LARGEST_ERROR 0.25
#define LARGEST_VARIANCE_ERROR 0.12
/* A few frames of a segment need to be so many that their mean would have this relative error if they waited
 * like the others. Fewer may have missed the rare long waits altogether. */
#define LARGEST_SAMPLING_ERROR 0.1
/* Long backlogs are far from equal lumps, and their squares still less so. With these many more, the true
 * values of queues with long busy periods lie above their intervals about as often as they should. */
#define MEAN_LUMPS 3
#define VARIANCE_LUMPS 4
/* Where shadows correct a mean, they may treat backlogs that the run has not seen otherwise than the network
 * does, in either direction. Both ends allow for so many, as an error of its own. */
#define CORRECTED_LUMPS 2
/* An event seen in fewer batches than this may be one cluster. */
#define FEW_BATCHES 10
/* The independent stretches that must lie beyond a quantile. */
#define LEAST_BEYOND_QUANTILE 8
/* A constant time may be off by a tick, which is at most this part of a frame. */
#define LARGEST_ROUNDING 1e-4

static void ratio_response(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->sums.of[LW_SUM_RESPONSE];
    *below = share->sums.of[LW_SUM_FRAMES];
}

static void ratio_variance(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = lw_sums_get_squares(&share->sums, total->sums.of[LW_SUM_WAIT] / total->sums.of[LW_SUM_FRAMES]);
    *below = share->sums.of[LW_SUM_FRAMES];
}

static double get_tick(const LwFrames *frames)
{
    return frames->grounds->record->layout->tick;
}

static double count_frames(const LwFrames *frames)
{
    return frames->sample.total.sums.of[LW_SUM_FRAMES];
}

static LwInterval measure_sample(const LwFrames *frames, const LwRatioSample *sample, LwRatioFunc ratio,
                                 double scale)
{
    LwInterval interval = lw_sample_get_interval(sample, ratio, &frames->grounds->quantiles);
    interval.value *= scale;
    interval.low *= scale;
    interval.high *= scale;
    interval.estimate.error *= scale;
    return interval;
}

static LwInterval measure(const LwFrames *frames, LwRatioFunc ratio, double scale)
{
    return measure_sample(frames, &frames->sample, ratio, scale);
}

/* Widens an interval by what is unseen `below` and `above` it, and says whether it still means something. */
static LwFinding allow(const LwFrames *frames, LwInterval interval, double below, double above,
                       double largest_error)
{
    double value = interval.value, half_width = (interval.high - interval.low) / 2;
    double precision = frames->grounds->precision;
    gboolean small = lw_allowance_is_small(MAX(below, above), value, half_width, precision) ||
                     (frames->unseen.lone && interval.high == 0 && isfinite(above));
    /* Four replications that disagree may be four of many steady states. */
    gboolean agreed =
        !interval.replications_disagree || lw_allowance_is_small(half_width, value, 0, precision);
    return (LwFinding){value, interval.low - below < 0 ? 0 : interval.low - below, interval.high + above,
                       small && agreed && interval.estimate.error <= largest_error * value};
}

/* A sum of lumps that has come out low has also come out too sure of itself. So its upper end allows for some
 * more lumps of the size that its scatter suggests, for each standard error. */
static double get_lump(const LwFrames *frames, const LwInterval *interval)
{
    return interval->value > 0
               ? frames->grounds->quantiles.of_batches * pow(interval->estimate.error, 2) / interval->value
               : 0;
}

/* Of a ratio whose numerator holds the waits. */
static LwInterval measure_mean(const LwFrames *frames, LwRatioFunc ratio)
{
    LwInterval plain = measure(frames, ratio, get_tick(frames));
    double lump = get_lump(frames, &plain);
    LwRatioSample sample;
    if (!lw_frames_discount_luck(frames, &sample)) {
        plain.high += MEAN_LUMPS * lump;
        return plain;
    }
    LwInterval corrected = measure_sample(frames, &sample, ratio, get_tick(frames));
    corrected.high += MEAN_LUMPS * get_lump(frames, &corrected);
    corrected.low = corrected.value - hypot(corrected.value - corrected.low, CORRECTED_LUMPS * lump);
    corrected.high = corrected.value + hypot(corrected.high - corrected.value, CORRECTED_LUMPS * lump);
    return corrected;
}

static gboolean are_many(const LwFrames *frames)
{
    double own = frames->sample.total.sums.of[LW_SUM_WAIT] / count_frames(frames) * get_tick(frames);
    return count_frames(frames) >= 1 / pow(LARGEST_SAMPLING_ERROR, 2) &&
           sqrt(frames->spread.variance / count_frames(frames)) <=
               LARGEST_SAMPLING_ERROR * MAX(own, frames->spread.mean);
}

static LwFinding get_mean_time(const LwFrames *frames, LwRatioFunc ratio)
{
    LwInterval interval = measure_mean(frames, ratio);
    LwFinding finding =
        allow(frames, interval, frames->unseen.relief * interval.value, frames->unseen.delay, LARGEST_ERROR);
    double rounding = MIN(get_tick(frames), LARGEST_ROUNDING * interval.value);
    finding.low = finding.low < rounding ? 0 : finding.low - rounding;
    finding.high += rounding;
    finding.supported &= are_many(frames);
    return finding;
}

LwFinding lw_frames_get_delay(const LwFrames *frames)
{
    return get_mean_time(frames, lw_ratio_delay);
}

LwFinding lw_frames_get_response(const LwFrames *frames)
{
    return get_mean_time(frames, ratio_response);
}

LwFinding lw_frames_get_queue_length(const LwFrames *frames)
{
    const LwUnseen *unseen = &frames->unseen;
    LwInterval interval = measure_mean(frames, lw_ratio_queue);
    /* By Little's law. */
    double rate = count_frames(frames) / frames->sample.total.seconds;
    double waiting = rate > 0 ? rate * unseen->delay : 0, drift = unseen->throughput * interval.value;
    LwFinding finding =
        allow(frames, interval, drift + unseen->relief * interval.value, drift + waiting, LARGEST_ERROR);
    /* A starved queue is full and sends nothing; an empty one may be waiting for its first frame. */
    finding.supported &= count_frames(frames) > 0 ? are_many(frames) : interval.value > 0;
    return finding;
}

LwFinding lw_frames_get_delay_variance(const LwFrames *frames)
{
    const LwUnseen *unseen = &frames->unseen;
    LwInterval interval = measure(frames, ratio_variance, pow(get_tick(frames), 2));
    /* Less than a square tick is rounding. */
    if (interval.value < pow(get_tick(frames), 2))
        interval = (LwInterval){0};
    interval.high += VARIANCE_LUMPS * get_lump(frames, &interval);
    double above = unseen->squares + (interval.value > 0 ? 2 * sqrt(interval.value) * unseen->delay : 0);
    LwFinding finding =
        allow(frames, interval, 2 * unseen->relief * interval.value, above, LARGEST_VARIANCE_ERROR);
    finding.supported &= are_many(frames);
    return finding;
}

double lw_frames_count_independent(const LwFrames *frames)
{
    double error = measure(frames, lw_ratio_delay, 1).estimate.error;
    double variance = measure(frames, ratio_variance, 1).value;
    return error > 0 ? MIN(variance / (error * error), count_frames(frames)) : count_frames(frames);
}

/* The standard error of the share of the waits in the bins before `end`, from the scatter of the
 * replications. */
static double get_share_error(const double *counts, guint bins, guint end)
{
    LwRatios ratios = {.count = LW_N_REPLICATIONS};
    for (guint replication = 0; replication < LW_N_REPLICATIONS; replication++) {
        const double *own = counts + replication * bins;
        double sum = 0;
        guint bin = 0;
        while (bin < MIN(end, bins))
            sum += own[bin++];
        ratios.above[replication] = sum;
        while (bin < bins)
            sum += own[bin++];
        ratios.below[replication] = sum;
    }
    return lw_ratios_get_plain_error(&ratios);
}

/* By Woodruff's method: the interval for the share of the waits below the quantile is turned back into waits.
 * That holds for waits that take only a few values, too. */
LwFinding lw_frames_get_delay_quantile(const LwFrames *frames, const double *counts, guint shift,
                                       double level)
{
    guint bins = lw_histogram_bins(shift);
    const double *pooled = counts + LW_N_REPLICATIONS * bins;
    double value = lw_histogram_quantile(pooled, shift, level), tick = get_tick(frames);
    if (isnan(value))
        return (LwFinding){NAN, NAN, NAN, FALSE};
    guint bin = lw_histogram_bin(value) >> shift;
    double error = fmax(get_share_error(counts, bins, bin), get_share_error(counts, bins, bin + 1));
    double margin = frames->grounds->quantiles.of_replications *
                    fmax(error, sqrt(level * (1 - level) / count_frames(frames)) / 2);
    double highest = level + margin + frames->unseen.share, beyond = 1 - level;
    double low =
        lw_histogram_quantile(pooled, shift, MAX(level - margin - frames->unseen.relief * beyond, 0));
    double high = lw_histogram_quantile(pooled, shift, MIN(highest, 1));
    gboolean supported = highest < 1 && frames->unseen.share < beyond / 2 &&
                         beyond * lw_frames_count_independent(frames) >= LEAST_BEYOND_QUANTILE &&
                         lw_histogram_bin(high) >> shift < bins - 1;
    lw_histogram_widen(shift, &low, &high);
    return (LwFinding){value * tick, low * tick, high * tick, supported};
}

/* The largest share of frames that can be exceptions, if so many batches had any. They may come in clusters
 * as long as a replication's batch. */
static double bound_exceptions(const LwFrames *frames, guint batches)
{
    return lw_poisson_upper_bound(batches, frames->grounds->quantiles.confidence) /
           (LW_N_REPLICATIONS * frames->sample.n_batches);
}

LwFinding lw_frames_get_frequency(const LwFrames *frames, LwRatioFunc ratio, double unseen,
                                  gboolean probability)
{
    LwInterval interval = measure(frames, ratio, 1);
    LwRatios ratios = lw_sample_get_ratios(&frames->sample, ratio);
    guint with = 0, without = 0; /* the batches in which it happened, and in which it failed to */
    for (guint i = 0; i < ratios.count; i++) {
        with += ratios.above[i] > 0;
        without += ratios.above[i] < ratios.below[i];
    }
    interval.high += get_lump(frames, &interval);
    if (probability && interval.value > 0.5 && without < FEW_BATCHES)
        interval.low = fmin(interval.low, 1 - bound_exceptions(frames, without));
    LwFinding finding =
        allow(frames, interval, frames->unseen.relief * interval.value, unseen, LARGEST_ERROR);
    finding.high = probability && finding.high > 1 ? 1 : finding.high;
    finding.supported &= with >= FEW_BATCHES;
    return finding;
}

LwFinding lw_frames_get_pace(const LwFrames *frames, LwRatioFunc ratio, double unseen)
{
    LwInterval interval = measure(frames, ratio, 1);
    return allow(frames, interval, unseen * interval.value, unseen * interval.value, LARGEST_ERROR);
}

LwFinding lw_frames_get_throughput(const LwFrames *frames, LwRatioFunc ratio, double unseen, double most)
{
    LwFinding finding = lw_frames_get_pace(frames, ratio, unseen);
    if (finding.value != 0 || most == 0)
        return finding;
    /* A source that has not sent yet may only be slow, unless its frames are plainly being turned away. */
    if (frames->state == LW_CELL_STEADY &&
        frames->sample.total.sums.of[LW_SUM_LOST] < LW_N_REPLICATIONS * FEW_BATCHES)
        return (LwFinding){0, 0, most, FALSE};
    return (LwFinding){0, 0, most * bound_exceptions(frames, 0), TRUE};
}
