/* What a simulation measures. Frames are tallied in cells: one for each class at each station and port, and,
 * where frames cross bridges or are split, one for each class on each route. A station's cell counts pieces,
 * and a route's whole frames. After those come the cells of the traffic that has results of its own, which
 * count whole frames too. Times are in ticks. */
#pragma once

#include "model/network.h"
#include "stats/histogram.h"
#include "stats/pairs.h"

typedef enum {
    LW_SUM_FRAMES, /* delivered; the next six are sums over those */
    LW_SUM_WAIT,
    LW_SUM_WAIT_SQUARED, /* of its difference from the `origin` */
    LW_SUM_RESPONSE,
    LW_SUM_BITS,
    LW_SUM_PAYLOAD, /* the bits without the headers, of the traffic that is given by its payload */
    LW_SUM_MISSED,
    LW_SUM_LOST,
    /* The area under the queue length, less LW_SUM_RESPONSE: the time that lost frames were held, and the
     * change in the age of those that are still there. */
    LW_SUM_OTHER_TIME,
    LW_SUM_WASTED, /* see lw_channel_waste() */
    LW_SUM_COLLISIONS,
    LW_SUM_LATE_COLLISIONS,
    /* Over the frames that were born: the errors of their shadows, whose true means are 0. See shadow.h. */
    LW_SUM_SHADOW_WAIT,
    LW_SUM_SHADOW_BUSY,
    LW_SUM_OWN_SHADOW_WAIT,
    LW_N_SUMS,
} LwSum;

#define LW_FIRST_CONTROL LW_SUM_SHADOW_WAIT

typedef struct {
    double of[LW_N_SUMS];
    double origin;  /* one of the waits, so that a large constant part does not drown their variance */
    double longest; /* of the responses */
} LwSums;

/* The sum of the squares of the waits' differences from `centre`. */
static inline double lw_sums_get_squares(const LwSums *sums, double centre)
{
    double shift = sums->origin - centre, frames = sums->of[LW_SUM_FRAMES];
    double excess = sums->of[LW_SUM_WAIT] - frames * sums->origin;
    return sums->of[LW_SUM_WAIT_SQUARED] + shift * (2 * excess + frames * shift);
}

static inline void lw_sums_add(LwSums *sum, const LwSums *more)
{
    sum->origin = sum->of[LW_SUM_FRAMES] > 0 ? sum->origin : more->origin;
    double squares = sum->of[LW_SUM_WAIT_SQUARED] + lw_sums_get_squares(more, sum->origin);
    for (int i = 0; i < LW_N_SUMS; i++)
        sum->of[i] += more->of[i];
    sum->of[LW_SUM_WAIT_SQUARED] = squares;
    sum->longest = MAX(sum->longest, more->longest);
}

typedef struct {
    const LwRoute *route;     /* of an end-to-end cell; NULL for a station's or a port's */
    const LwTraffic *traffic; /* of a traffic's own cell, whose `station` is the first that has it */
    guint segment, station;
    int priority;
    guint group;
    gboolean saturated; /* a station with a saturated source */
} LwCell;

/* Whether an end-to-end cell has the frames of that traffic. */
static inline gboolean lw_cell_takes(const LwCell *cell, const LwTraffic *traffic)
{
    return cell->traffic ? traffic == cell->traffic
                         : traffic->route == cell->route && traffic->priority == cell->priority;
}

/* Cells share a finer histogram in groups: a class of a segment's own stations, or a class end to end. */
#define LW_GROUP_OF_PORTS 0

typedef struct {
    double tick;       /* seconds */
    guint n_cells;     /* of stations and routes */
    guint n_all_cells; /* with those of traffic */
    LwCell
        *cells; /* stations by segment, index and class; then routes by their ends and class; then traffic */
    guint n_groups;
    guint cell_shift;         /* how much coarser the cells' histograms are: see lw_histogram_bins() */
    guint traffic_shift;      /* the same for those of traffic */
    gboolean has_route_cells; /* frames are bridged or split, so that they are also tallied end to end */
    /* By segment: the seconds that must be measured before its shadow is used. NULL without shadows. */
    double *shadow_times;
} LwLayout;

static inline gsize lw_layout_count_traffic_bins(const LwLayout *layout)
{
    return (gsize)(layout->n_all_cells - layout->n_cells) * lw_histogram_bins(layout->traffic_shift);
}

typedef struct {
    guint held;         /* frames of the class at the station, now */
    guint peak;         /* the most there have been */
    guint station_peak; /* the same for all its classes together */
    gboolean overflowed;
} LwStock;

/* The frames that were delivered in the second half of the settling times, and the sum of their waits. */
typedef struct {
    double frames, wait;
} LwPreview;

typedef struct {
    LwSums *sums;             /* by cell */
    LwStock *stock;           /* by cell; a traffic's says only whether it overflowed */
    guint32 *cell_histograms; /* of waits */
    guint32 *group_histograms;
    guint32 *traffic_histograms;
    double *token_passes; /* by segment */
    double seconds;       /* that were measured, up to the last lw_sim_take_stock() */
    /* With epochs; by cell, and then by segment: the backlog when the phases were drawn, paired with that
     * when the measuring began. */
    LwPairs *backlogs;
    LwPreview *previews; /* with epochs; by segment */
} LwTally;
