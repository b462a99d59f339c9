/* What the files of the space-time diagram share. */
#pragma once

#include "draw/diagram/space-time.h"
#include "draw/diagram/text.h"

/* A station's line across the diagram. */
typedef struct {
    char *name;
    double depth;      /* from 0 at the top to 1 at the bottom */
    double next_depth; /* rings: that of the next station, which for the last is 1 */
} LwLane;

/* So many names of control signals get a shade of their own. */
#define LW_MOST_SIGNALS 3

struct LwSpaceTime {
    LwTraits traits;
    double crossing; /* the seconds that a signal takes from top to bottom */
    double at_cut;   /* rings: the seconds from the bottom to the top again */
    guint n_lanes;
    LwLane *lanes; /* by station */
    guint *order;  /* the stations from top to bottom */
    GArray *marks;
    guint kinds;     /* a bit for each LwMarkKind that was recorded */
    gboolean ranked; /* the marks have several priorities */
    gboolean owns_slots;
    const char *signals[LW_MOST_SIGNALS]; /* the names of the control signals, in alphabetical order */
    LwStretch recorded, view;
    PangoContext *context;
};

/* Whether any of the mark, or of the signal that it sends, is in view. */
gboolean lw_space_time_shows(const LwSpaceTime *self, const LwMark *mark);
