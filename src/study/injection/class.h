/* An injection study: the effect of rare faults, against their probability. */
#pragma once

#include "model/study-class.h"

extern const LwStudyClass lw_injection_class;

/* The <fault> of its network whose probability is on the x axis: the likeliest, and the first of equal ones;
 * or NULL. Sets `count`, if given, to the number of those that can strike. */
const LwNode *lw_injection_find_fault(const LwNode *study, guint *count);
/* LW_METRIC_MISS, LW_METRIC_LOSS or LW_METRIC_DELAY. */
LwMetric lw_injection_get_measure(const LwNode *study);
double lw_network_sum_fault_probabilities(const LwNetwork *network);

/* The members of the class that have files of their own. */
extern const LwStudyPlots lw_injection_plots;
extern const LwStudySummary lw_injection_summary;
extern const LwStudyEditing lw_injection_editing;
gboolean lw_injection_add_units(const LwNode *study, guint series, GPtrArray *units, GError **error);
