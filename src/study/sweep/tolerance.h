/* Where a sweep's goal is no likelier than the study tolerates. Private to sweep/. */
#pragma once

#include "model/node.h"
#include "model/results.h"

/* A translated sentence for each series about `subject`, such as "the loss probability". NULL if the study
 * names no tolerated probability, or has too many series to read, and until every point is finished. */
char *lw_sweep_describe_tolerance(const LwNode *study, const LwResults *results, const char *subject);
