/* Carrier sense and collisions on a medium whose signals spread both ways. A signal is its sender's place,
 * start and end, and what a station senses follows from those. So the edges of signals are not events, and
 * the work grows with the contenders, not the stations. */
#pragma once

#include "sim/channel.h"

#define LW_NOBODY G_MAXUINT32
/* Signals that no longer matter do no harm. They stay until the list has doubled, and grown by this many. */
#define LW_SPARE_SIGNALS 16

typedef struct {
    LwTick place, start, end; /* the end may change until it has come */
    guint32 sender;
    /* All earlier signals had passed its sender, gap included. Nothing overtakes, so the same holds for every
     * station that it reaches. */
    gboolean leads;
} LwSignal;

typedef struct {
    LwVector *signals; /* in the order of their starts */
    gsize first_open;  /* those before it have ended */
    gsize most;        /* the length at which the list is weeded */
    LwTick gap;        /* the quiet that must follow a signal */
    LwTick memory;     /* how long after its end a signal can matter */
} LwCarrier;

static inline void lw_carrier_start(LwCarrier *carrier, const LwChannel *channel, LwTick gap)
{
    *carrier = (LwCarrier){lw_sim_new_vector(channel->sim, sizeof(LwSignal)), 0, LW_SPARE_SIGNALS, gap,
                           channel->plan.places[channel->plan.n_positions] + gap};
}

static inline void lw_carrier_forget(LwCarrier *carrier, LwTick now)
{
    LwSignal *signals = carrier->signals->data;
    LwTick oldest = now - carrier->memory;
    gsize length = carrier->signals->length, kept = 0;
    for (gsize i = 0; i < length; i++) {
        signals[kept] = signals[i];
        kept += signals[i].end >= oldest;
    }
    carrier->signals->length = kept;
    carrier->first_open = 0;
    carrier->most = 2 * kept + LW_SPARE_SIGNALS;
}

typedef struct {
    guint32 sender; /* of the latest signal that it hears and that has not ended, or LW_NOBODY */
    LwTick passed;  /* when that one will have passed, or else all that have reached it */
    LwTick heard;   /* when the next will reach it, if there is no `sender` */
    gsize n_seen;   /* the signals that it took to find out */
} LwSensed;

/* A signal that reaches the station at this very instant is not yet sensed. */
LW_INLINE LwSensed lw_carrier_sense(const LwCarrier *carrier, LwTick place, LwTick now)
{
    LwSensed sensed = {LW_NOBODY, -LW_LONGEST, LW_NEVER, 0};
    const LwSignal *signals = carrier->signals->data;
    for (gsize i = carrier->signals->length; i-- > 0;) {
        LwTick distance = ABS(place - signals[i].place), front = signals[i].start + distance;
        sensed.n_seen++;
        if (front >= now) {
            sensed.heard = MIN(sensed.heard, front);
        } else if (signals[i].end > now) {
            sensed.sender = signals[i].sender;
            sensed.passed = signals[i].end + distance;
            break;
        } else {
            sensed.passed = MAX(sensed.passed, signals[i].end + distance);
            if (signals[i].leads)
                break;
        }
    }
    return sensed;
}

/* Tells the sender of a signal that another will reach it before its end. It may change that end. */
typedef void (*LwDisturbFunc)(void *state, LwSignal *signal, LwTick heard);

/* Puts a signal on the medium. */
LW_INLINE void lw_carrier_begin(LwCarrier *carrier, LwSignal signal, LwDisturbFunc disturb, void *state)
{
    if (G_UNLIKELY(carrier->signals->length == carrier->most))
        lw_carrier_forget(carrier, signal.start);
    LwSignal *others = carrier->signals->data;
    if (signal.leads)
        carrier->first_open = carrier->signals->length;
    for (gsize i = carrier->first_open; i < carrier->signals->length; i++) {
        LwTick heard = signal.start + ABS(signal.place - others[i].place);
        if (heard < others[i].end)
            disturb(state, &others[i], heard);
    }
    *(LwSignal *)lw_vector_add(carrier->signals) = signal;
}
