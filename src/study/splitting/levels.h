/* The levels of splitting. A reading of a gauge is one level higher than another if it is reached half as
 * often, and a state has the highest level of any of its gauges. So every level costs about as much as the
 * next, whichever gauge is the right one. Private to splitting/. */
#pragma once

#include "study/splitting/importance.h"

/* 2^-72 is far below any probability that is sought. */
#define LW_MOST_LEVELS 72

/* Readings from 2^-15 to 2^5 fall into 256 bins an octave; near 1 a bin is then a fraction of a level. */
#define LW_BIN_BITS 8
#define LW_LOWEST_OCTAVE (-15)
#define LW_N_BINS (20 << LW_BIN_BITS)

static inline guint lw_reading_get_bin(double reading)
{
    gint64 bits;
    memcpy(&bits, &reading, sizeof bits);
    gint64 bin =
        (bits >> (DBL_MANT_DIG - 1 - LW_BIN_BITS)) - ((DBL_MAX_EXP - 1 + LW_LOWEST_OCTAVE) << LW_BIN_BITS);
    return (guint)CLAMP(bin, 0, LW_N_BINS - 1);
}

typedef struct {
    guint8 of[LW_N_GAUGES][LW_N_BINS];
    guint top;
} LwLevels;

/* Readings, and the weights of the trials that made them, times the events that each stands for. */
typedef struct {
    struct {
        double count, weight;
    } of[LW_N_GAUGES][LW_N_BINS];
} LwReadings;

/* What all the readings so far show: for each bin, the readings that reached it, and how many of those
 * stopped there. A run's weights say how its own readings divide, and its counts say how much it is to be
 * believed. */
typedef struct {
    struct {
        double reached, stopped;
    } of[LW_N_GAUGES][LW_N_BINS];
} LwTails;

/* Adds the readings of one run, and clears them. */
void lw_tails_add(LwTails *tails, LwReadings *readings);

/* Sets the levels, up to `top`. `depths` gets the level that each gauge is known to, whatever the top. */
void lw_tails_set_levels(const LwTails *tails, guint top, LwLevels *levels, double depths[LW_N_GAUGES]);

/* The level of what is seen in that share of all events. */
double lw_share_get_level(double share);
