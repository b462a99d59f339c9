/* A simulation that is taken in small steps and copied, for splitting. Its plan must be `stepwise`.
 *
 * Copies must not share what has been drawn but has had no effect yet, such as the time of the next arrival,
 * and one step must not hold a very rare draw. So an unusually large size is revealed over several steps, and
 * a batch comes frame by frame. */
#pragma once

#include "sim/sim.h"

/* What one step came to. */
typedef struct {
    guint born, left; /* frames that entered and left the network */
    guint events;     /* that it was allowed */
    guint hits[2];    /* those that left late, and those that were lost */
    gboolean ended;   /* nothing more will happen, the clock has run out, or a queue has outgrown its limit */
} LwSimStep;

/* Takes one event, or a few while so many frames are held that one changes little. It uses up the tally. */
LwSimStep lw_sim_step(LwSim *sim);
/* After lw_sim_restore(): draws anew what is pending, given that it has not happened until now. */
void lw_sim_redraw_pending(LwSim *sim);

/* A frame's passage over a segment. Times are in ticks from now. */
typedef struct {
    double born;
    double joins; /* its queue; 0 if it is there */
    double start, end;
    double bits;
    guint32 traffic; /* counted through all segments in their order */
    guint16 position, hop;
} LwPlace;

/* How a segment would send its frames if no more were born. It is a guess, unless it is `firm`. */
typedef struct {
    LwPlace *places; /* in the order in which they would end */
    guint length, capacity;
    guint n_here;   /* the first places are of frames that it holds, and the rest are on their way to it */
    double backlog; /* the end of the former */
    double end;     /* and of them all */
    double pace;    /* what each frame of a station's long queue takes beyond its time on the wire */
    guint attempts; /* the most that have failed with any one frame */
    gboolean firm;  /* no frame can overtake another */
    /* The least time of a frame whose size is being revealed. It is the last one here, but may go first
     * unless the line is firm. */
    double unplaced;
} LwLine;

/* By segment. They are valid until the next call. */
const LwLine *lw_sim_forecast(LwSim *sim);
/* Whether it can follow the frames of that segment's protocol; and whether it knows of their attempts. */
gboolean lw_segment_can_be_forecast(const LwSegment *segment);
gboolean lw_segment_shows_attempts(const LwSegment *segment);
