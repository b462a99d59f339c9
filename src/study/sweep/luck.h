/* Takes out of the waits what their shadow queues explain: see sim/shadow.h. Private to sweep/. */
#pragma once

#include "study/sweep/grounds.h"

/* Gives the sample with its sums of waits and responses corrected, and returns TRUE, where that can be
 * trusted and plainly pays. Its other sums are as they were. */
gboolean lw_frames_discount_luck(const LwFrames *frames, LwRatioSample *corrected);
