/* Control variates for a ratio of sums. A control is a further sum of each batch, whose true mean is 0. What
 * it explains of the numerator is luck, and can be taken out. */
#pragma once

#include "stats/batches.h"

#define LW_MOST_CONTROLS 3

typedef struct {
    double of[LW_MOST_CONTROLS];
} LwControls;

/* The coefficients of the least-squares fit of the numerators to the denominators and the `controls`, which
 * are by batch. `without` gets them for each batch as if that were missing. Correcting a batch by those
 * leaves the estimate unbiased, and lets the scatter show the error of the fit too (Nelson, 1990). A control
 * that adds nothing to those before it gets 0. */
LwControls lw_ratios_fit_controls(const LwRatios *ratios, const LwControls *controls, LwControls *without);

static inline double lw_controls_weigh(LwControls coefficients, LwControls controls)
{
    double sum = 0;
    for (int i = 0; i < LW_MOST_CONTROLS; i++)
        sum += coefficients.of[i] * controls.of[i];
    return sum;
}
