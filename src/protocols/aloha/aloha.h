/* What the files of ALOHA share. */
#pragma once

#include "model/network.h"

typedef struct {
    gboolean slotted;
    double slot;    /* seconds; without slots, just the time that `persistence` refers to */
    double longest; /* the bits of the longest frame; may be INFINITY */
    gboolean fits;  /* no frame is longer than the slot */
    guint attempts; /* or LW_UNLIMITED */
    double persistence;
} LwAlohaParameters;

/* The chance that an attempt succeeds, and the seconds from one attempt of a station to its next, if `n`
 * stations are all backlogged. It is exact if all frames take `time`, or fit into their slots. */
typedef struct {
    double success, period;
} LwAlohaContention;

LwAlohaContention lw_aloha_get_contention(const LwAlohaParameters *aloha, guint n, double time);

/* Slotted ALOHA whose stations hold one frame each, and retry without limit. */
typedef struct {
    guint n_stations;
    double persistence;
    double arrival;      /* the chance that an empty station gets a frame during a slot */
    double late_arrival; /* the same for what is left of the slot in which it has sent one */
} LwAlohaChain;

/* Means for each slot in the steady state: the frames that get through, the attempts that collide, and the
 * stations that are backlogged at its end. */
typedef struct {
    double successes, collisions, backlog;
} LwAlohaMeans;

LwAlohaMeans lw_aloha_chain_solve(const LwAlohaChain *chain);

extern const LwMacClass lw_aloha_class;
extern const LwFormulas lw_aloha_formulas;
