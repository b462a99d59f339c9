/* Which queues of a point have a steady state. Private to sweep/. */
#pragma once

#include "analytic/analytic.h"
#include "study/sweep/record.h"

/* In rising order of what they do to a scope that includes such a cell. */
typedef enum {
    LW_CELL_STEADY,
    LW_CELL_SATURATED,  /* its source always has a frame: a throughput, but no delay */
    LW_CELL_OVERFLOWED, /* it has a steady state, but one with more frames than can be held */
    LW_CELL_GROWING,
} LwCellState;

typedef struct {
    LwStability known; /* by formula */
    guint alarms;      /* how often in a row its backlog has been found to grow */
    gboolean overloaded;
    gboolean certain;    /* of that: a formula says so, or its backlog has overflowed */
    double backlog_time; /* the seconds that it would take to send its backlog, if it is overloaded; else 0 */
    guint first_cell, end_cell;
} LwSegmentWatch;

typedef struct {
    LwSegmentWatch *segments;
    LwCellState *cells;
} LwWatch;

LwWatch *lw_watch_new(const LwRecord *record);
void lw_watch_free(LwWatch *watch);

/* Looks at the record again. Growth is tested only if it is `full`, as each test must see new data. Returns
 * TRUE if it has found another segment overloaded. */
gboolean lw_watch_update(LwWatch *watch, const LwRecord *record, gboolean full);

/* Whether some backlog seems to grow, but that is not yet confirmed. */
gboolean lw_watch_is_suspicious(const LwWatch *watch, const LwRecord *record);
/* Whether a segment counts as overloaded only because its backlog grows. That may yet end, as a protocol can
 * carry more when its queues are long. */
gboolean lw_watch_is_provisional(const LwWatch *watch, const LwRecord *record);
