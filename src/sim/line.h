/* What a protocol's `line_up` is built from. */
#pragma once

#include "sim/channel.h"
#include "sim/steps.h"

/* Puts a frame at the end of the line, where there is room for all that the channel holds. */
LW_INLINE LwPlace *lw_line_add(LwLine *line, const LwSim *sim, const LwFrame *frame, guint position)
{
    LwPlace *place = &line->places[line->length++];
    LwTick born = G_UNLIKELY(frame->is_piece) ? lw_sim_get_birth(sim, frame) : frame->born;
    double start = line->end;
    line->end += (double)frame->duration;
    *place = (LwPlace){(double)(born - sim->state.now),
                       0,
                       start,
                       line->end,
                       frame->bits,
                       frame->flow,
                       (guint16)position,
                       frame->hop};
    return place;
}

/* Stations that take turns in the order of their positions. */
typedef struct {
    guint first;       /* the position whose turn begins at the line's present end */
    guint first_limit; /* the frames of that turn */
    guint limit;       /* and of any other */
    double holding;    /* the ticks after which a turn ends */
    double linger;     /* the ticks that a turn takes beyond its frames */
} LwTurns;

/* Adds all the frames that the channel holds. */
void lw_line_add_turns(LwLine *whole, const LwChannel *channel, LwTurns turns);
