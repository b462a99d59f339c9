/* Private to this folder: whether the time stamps of a message keep a period. */
#pragma once

#include <glib.h>

/* With fewer frames than this, random traffic too often looks periodic. */
#define LW_LEAST_PERIODIC_FRAMES 4

/* Finds a period and a jitter that the rising `times` (doubles) never exceed, if they are regular enough.
 * `duration` is that of the whole log. */
gboolean lw_rhythm_find(const GArray *times, double duration, double *period, double *jitter);

/* The least jitter with which this period allows frames as close together as these, rounded up. Frames that
 * are missing or further apart need none, as they cannot break a bound. */
double lw_rhythm_measure_jitter(const GArray *times, double period);
