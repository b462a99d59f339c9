/* A point's last round, which probes its network for a second state that the run has not seen. */
#include "study/sweep/point-private.h"

#include <math.h>

/* A segment that is overloaded by formula may have stayed in its good state all the same. */
static gboolean seems_calm(const LwRecord *record, const LwSegmentWatch *segment)
{
    for (guint i = 0; i < record->n_strands; i++) {
        guint held = 0;
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
            held += record->strands[i].held[cell];
        if (2 * held < segment->end_cell - segment->first_cell)
            return TRUE;
    }
    return FALSE;
}

/* The area under its queue length. */
static double sum_held(const LwRecord *record, guint cell)
{
    double ticks = 0;
    for (guint i = 0; i < LW_N_REPLICATIONS; i++) {
        const double *of = lw_batch_sums(record, record->replications[i].total)[cell].of;
        ticks += of[LW_SUM_RESPONSE] + of[LW_SUM_OTHER_TIME];
    }
    return ticks * record->layout->tick;
}

gboolean lw_point_run_start_probe(LwPointRun *point)
{
    const LwRecord *record = point->record;
    const LwWatch *watch = point->grounds->watch;
    double seconds = 0;
    for (guint i = 0; i < LW_N_REPLICATIONS; i++)
        seconds += *lw_batch_seconds(record, record->replications[i].total);
    if (point->probe || !(seconds > 0) || point->measured < LW_LEAST_SOUND_RUN)
        return FALSE;
    point->probe = lw_probe_new(point->network, point->seed, point->identity,
                                (double)point->measured * LW_N_REPLICATIONS, seconds);
    if (point->probe && point->options.sought != LW_METRIC_DELAY &&
        point->options.sought != point->options.goal)
        lw_probe_seek_rare(point->probe);
    for (guint i = 0; point->probe && i < point->network->n_segments; i++) {
        const LwSegmentWatch *segment = &watch->segments[i];
        gboolean grows = segment->overloaded && !seems_calm(record, segment);
        for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
            lw_probe_add_usual(
                point->probe, i, record->layout->cells[cell].station,
                grows && watch->cells[cell] != LW_CELL_STEADY ? INFINITY : sum_held(record, cell) / seconds);
    }
    return point->probe != NULL;
}
