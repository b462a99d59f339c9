/* The two kinds of unit of an injection study. Private to injection/. */
#pragma once

#include "study/injection/evidence.h"

/* With `pilot` it ends as soon as it has chosen the affected periods and a settling time. */
LwWorkUnit *lw_injection_unit_new(const LwNode *study, guint series, gboolean pilot, GError **error);
const LwBatchEvidence *lw_injection_unit_get_evidence(const LwWorkUnit *unit);

/* The `index`th direct simulation of the series. */
LwWorkUnit *lw_direct_unit_new(const LwNode *study, guint series, guint index, double probability,
                               GError **error);
