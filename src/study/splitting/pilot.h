/* The pilot finds the levels. It makes short runs, each of which splits at the levels known so far and so
 * sees a few more, until it comes to the event. Private to splitting/. */
#pragma once

#include "study/splitting/trials.h"

typedef enum {
    LW_PILOT_SEARCHING,
    LW_PILOT_FOUND,
    LW_PILOT_AT_FLOOR, /* the event lies beyond the top level */
    LW_PILOT_STUCK,    /* it gets no nearer */
} LwPilotState;

typedef struct {
    LwPilotState state;
    LwTrials *trials; /* borrowed */
    LwLevels *levels;
    LwReadings readings;
    LwTails tails;
    double floor;     /* the highest level */
    double effort;    /* the steps of the next run */
    double height;    /* the sum of the gauges' known levels */
    LwTrialSums seen; /* of the runs since the first hit */
    LwTrialSums last;
} LwPilot;

/* It sets the `levels`, which the trials use. Free it with g_free(). */
LwPilot *lw_pilot_new(LwTrials *trials, LwLevels *levels, double floor);
/* Works on a run for a few milliseconds, and returns TRUE when that is over. */
gboolean lw_pilot_work(LwPilot *pilot);
/* Takes in that run. */
void lw_pilot_gather(LwPilot *pilot);
