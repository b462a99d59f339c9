#include "study/sweep/luck.h"

#include "stats/controls.h"

#include <math.h>

/* A plain mean with a larger relative standard error has seen too few long backlogs for a straight line to
 * say what others would do. */
#define LARGEST_PLAIN_ERROR 0.1
/* The same goes for a run whose shadow is more standard errors from its true mean than this. */
#define LARGEST_DEVIATION 5
/* The least ratio of the variances that is worth having. Chance alone next to never gives so much. */
#define LEAST_GAIN 1.5

G_STATIC_ASSERT(LW_N_SUMS - LW_FIRST_CONTROL == LW_MOST_CONTROLS);

static LwControls get_controls(const LwShare *share)
{
    LwControls controls;
    memcpy(controls.of, &share->sums.of[LW_FIRST_CONTROL], sizeof controls.of);
    return controls;
}

static void ratio_shadow(const LwShare *share, const LwShare *total, double *above, double *below)
{
    *above = share->sums.of[LW_SUM_SHADOW_WAIT];
    *below = share->sums.of[LW_SUM_FRAMES];
}

static LwEstimate estimate(const LwRatioSample *sample, LwRatioFunc ratio)
{
    LwRatios ratios = lw_sample_get_ratios(sample, ratio);
    return lw_ratios_estimate(&ratios);
}

static void correct(LwShare *share, LwControls coefficients)
{
    double luck = lw_controls_weigh(coefficients, get_controls(share));
    share->sums.of[LW_SUM_WAIT] -= luck;
    share->sums.of[LW_SUM_RESPONSE] -= luck;
}

gboolean lw_frames_discount_luck(const LwFrames *frames, LwRatioSample *corrected)
{
    const LwRatioSample *sample = &frames->sample;
    if (sample->n_batches < LW_LEAST_BATCHES || sample->total.seconds < frames->shadow_time)
        return FALSE;
    LwRatios delays = lw_sample_get_ratios(sample, lw_ratio_delay);
    LwEstimate plain = lw_ratios_estimate(&delays), shadow = estimate(sample, ratio_shadow);
    if (!(plain.error < LARGEST_PLAIN_ERROR * plain.value) ||
        !(fabs(shadow.value) < LARGEST_DEVIATION * shadow.error))
        return FALSE;

    LwControls controls[LW_RECORD_BATCHES], without[LW_RECORD_BATCHES];
    for (guint i = 0; i < sample->n_batches; i++)
        controls[i] = get_controls(&sample->batches[i]);
    LwControls coefficients = lw_ratios_fit_controls(&delays, controls, without);
    *corrected = *sample;
    for (guint i = 0; i < sample->n_batches; i++)
        correct(&corrected->batches[i], without[i]);
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        correct(&corrected->replications[i], coefficients);
    correct(&corrected->total, coefficients);
    return LEAST_GAIN * pow(estimate(corrected, lw_ratio_delay).error, 2) < pow(plain.error, 2);
}
