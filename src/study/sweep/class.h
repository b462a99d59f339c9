/* A sweep: simulations and formulas of a network, as one value varies. */
#pragma once

#include "model/study-class.h"

extern const LwStudyClass lw_sweep_class;

/* What its points make precise: the mean delay, or the probability of a miss or of a loss. */
LwMetric lw_sweep_get_goal(const LwNode *study);

/* The members of the class that have files of their own. */
extern const LwStudyPlots lw_sweep_plots;
extern const LwStudySummary lw_sweep_summary;
extern const LwStudyEditing lw_sweep_editing;
gboolean lw_sweep_add_units(const LwNode *study, guint series, GPtrArray *units, GError **error);

char *lw_sweep_answer(const LwNode *study, const LwResults *results, double at);
