/* Runs a scenario through either simulator. */
#pragma once

#include "reference.h"

/* `segment` is the text of a <segment> at 1 Mb/s, or of a cell. There are no frames yet. */
Scenario *scenario_new(const char *segment);
void scenario_free(Scenario *scenario);

/* The events in order of time, as text. Each is a line such as "2 sends 10-110 (5)", "2 aborts 10-42" or
 * "2 loses 42": stations count from 1, and a frame's time of arrival is in brackets. If frames were lost, a
 * last line counts them. */
char *scenario_run_reference(const Scenario *scenario);
char *scenario_run_product(const Scenario *scenario);
/* The real simulator's Events up to `until` seconds, in no particular order. `n_lost` may be NULL. */
GArray *scenario_list_product(const Scenario *scenario, double until, double *n_lost);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scenario, scenario_free)
