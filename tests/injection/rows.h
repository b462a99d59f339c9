/* The estimates of an injection study, by their probability. */
#pragma once

#include "../support/studies.h"

static inline const LwRow *find(const LwPart *part, double x, LwMetric metric)
{
    for (guint i = 0; i < part->rows->len; i++) {
        const LwRow *row = &g_array_index(part->rows, LwRow, i);
        if (row->role == LW_ROLE_VALUE && row->x == x && row->metric == metric &&
            row->method != LW_METHOD_EXACT)
            return row;
    }
    return NULL;
}

static inline const LwRow *get(const LwPart *part, double x, LwMetric metric)
{
    const LwRow *row = find(part, x, metric);
    if (!row)
        g_error("no %s at %g", lw_metrics[metric].name, x);
    return row;
}

static inline void assert_right(const LwRow *row, double truth, double relative)
{
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
    studies_assert_holds(row, truth, relative);
}
