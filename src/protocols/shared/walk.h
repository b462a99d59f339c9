/* The token's travel on a ring whose hops are random. Only token.h, token.c and FDDI's timers use it. */
#pragma once

#include "sim/engine.h"

typedef struct LwRing LwRing;
typedef struct LwWalk LwWalk;

/* NULL if no hop is random. */
LwWalk *lw_walk_new(LwRing *ring, LwChannel *channel);
/* Whether the next journey may be more than one hop. */
gboolean lw_walk_may_jump(const LwWalk *walk);
/* Sends the token from the ring's `at` and `left` on a journey of `hops`, which may be LW_ANY_HOPS. This and
 * the next three set the ring's `stop` and `laps`, and the channel's `act_at`. */
void lw_walk_set_out(LwWalk *walk, gint64 hops);
/* The token is to stop at `position` too, the first time that it comes there from `now` on. */
void lw_walk_divert(LwWalk *walk, guint position, LwTick now);
/* The token is to stop at the next station that it comes to. */
void lw_walk_stop(LwWalk *walk, LwTick now);
/* Draws anew all of the journey that lies after `now`. */
void lw_walk_redraw(LwWalk *walk, LwTick now);

/* Makes it remember the token's last lap, for the next three. */
void lw_walk_keep_trail(LwWalk *walk);
/* A new token has appeared, and is taken to have made a lap at its mean speed. */
void lw_walk_restart_trail(LwWalk *walk, LwTick now);
/* Call once when a journey has ended. Returns the time since the token last came to that station. */
LwTick lw_walk_end_rotation(LwWalk *walk, LwTick now);
/* A time that the hops of one lap never take. */
LwTick lw_walk_get_longest_lap(const LwWalk *walk);
