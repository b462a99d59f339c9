/* What a point's estimates rest on: the record, and what is known beside it. Private to sweep/. */
#pragma once

#include "study/sweep/offered-load.h"
#include "study/sweep/stability.h"
#include "study/unseen.h"

/* The mean and the variance of the delay of all frames on a segment, in seconds. */
typedef struct {
    double mean, variance;
} LwSpread;

typedef struct {
    const LwRecord *record;
    LwOfferedLoad *offered; /* by cell */
    LwWatch *watch;
    LwInputs *inputs;
    guint8 *moments;      /* by cell: how many of the first two moments of its delay can exist */
    gboolean *phased;     /* by segment: whether it carries periodic traffic, or feels a cycle's phase */
    double transit;       /* the seconds that the slowest route takes when no frame waits */
    double epoch_time;    /* the seconds for which one draw of the phases is measured, or 0 */
    double settling_time; /* and those before it */

    /* As of the last lw_grounds_update(): */
    double precision; /* that is sought */
    LwQuantiles quantiles;
    LwUnseen *unseen;  /* by segment and bridge */
    LwSpread *spreads; /* by segment */
} LwGrounds;

LwGrounds *lw_grounds_new(const LwRecord *record, double deadline);
void lw_grounds_free(LwGrounds *grounds);
/* Call when the record or the watch has changed. The record has a batch. */
void lw_grounds_update(LwGrounds *grounds, double confidence, double precision);

/* All that is known of the frames of some cells. */
typedef struct {
    const LwGrounds *grounds;
    LwRatioSample sample;
    LwCellState state; /* the worst */
    guint moments;     /* the fewest */
    LwUnseen unseen;
    LwSpread spread;    /* summed over the segments that they cross */
    double shadow_time; /* the longest of those segments; INFINITY without shadows */
} LwFrames;

/* `cells` is an array of guint. */
void lw_grounds_collect(const LwGrounds *grounds, const GArray *cells, LwFrames *frames);
/* The cells that count every frame of the network once, from end to end. */
GArray *lw_grounds_list_whole(const LwGrounds *grounds);
