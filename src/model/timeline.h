/* What happened on one segment during a short stretch of a simulation: the data of the protocol view. */
#pragma once

#include <glib.h>

typedef enum {
    LW_MARK_ARRIVAL,  /* a frame joins the station's queue at `start` */
    LW_MARK_FRAME,    /* the station sends a whole frame */
    LW_MARK_ABORTED,  /* it sends until a collision's jam ends, or until it learns that it was pre-empted */
    LW_MARK_TOKEN,    /* the free token leaves it at `start`, and reaches the next station at `end` */
    LW_MARK_RECOVERY, /* the segment is silent after a fault at the station */
    LW_MARK_LOSS,     /* it loses a frame at `start`: a full buffer, or too many attempts */
    LW_MARK_TURN,     /* its slot in a cycle, or an opportunity that it lets pass */
    LW_MARK_CONTROL,  /* it sends a signal of the protocol's own, which has a `name` */
    LW_N_MARK_KINDS,
} LwMarkKind;

typedef struct {
    LwMarkKind kind;
    guint station;     /* its index in the LwSegment, from 0 */
    int priority;      /* of the frame or token */
    double start, end; /* seconds, at the station */
    const char *name;  /* interned: of a control signal, or of a frame's traffic if that is ranked; or NULL */
    gboolean answer;   /* the control signal is sent to the station, by whoever received its frame */
} LwMark;
