/* How near a network is to a miss or a loss. No one number tells that for every network, so there are several
 * gauges, each of which sees one way of getting there. A gauge reads 0 in an empty network, and about 1 at
 * the event. Private to splitting/. */
#pragma once

#include "sim/steps.h"
#include "study/splitting/splitting.h"

#define LW_N_GAUGES 12

/* Whether a gauge may come to a limit of its own, which then says nothing of the event. */
gboolean lw_gauge_has_limit(int gauge, LwRareEvent event);

typedef struct LwImportance LwImportance;

/* It borrows the network. `tick` is in seconds. */
LwImportance *lw_importance_new(const LwNetwork *network, const LwSplittingOptions *options, double tick);
void lw_importance_free(LwImportance *self);

/* Learns how each segment's backlog is distributed, from a plain run: `lines` were forecast, and then
 * `seconds` passed without an event. */
void lw_importance_watch(LwImportance *self, const LwLine *lines, double seconds);
/* Adds what another has watched. */
void lw_importance_pool(LwImportance *self, const LwImportance *more);
/* Sets it up for readings, by what the `watcher` has seen. */
void lw_importance_settle(LwImportance *self, const LwImportance *watcher);

void lw_importance_read(LwImportance *self, const LwLine *lines, double gauges[LW_N_GAUGES]);
