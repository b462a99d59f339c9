/* A long run shares each replication's batches among more simulations, so that more threads can work on it. A
 * new one starts empty and has a warm-up of its own, whose length the run so far can tell. Nothing here
 * depends on the precision sought, so that a run which is tightened goes the way of one that never stopped.
 */
#include "study/sweep/point-private.h"

#include <math.h>

/* A strand's part of a batch has at least so many frames, which makes a task last for milliseconds. */
#define LEAST_STRAND_BATCH 32768
/* Its warm-up lasts for half of that at least, and for the whole of its part of a batch at most. */
#define LEAST_STRAND_WARMUP (LEAST_STRAND_BATCH / 2)
/* It is this many times what the first strands discarded, as they may have kept a start too faint to see. */
#define DISCARD_MARGIN 2
/* A busy queue's empty start fades as exp(-t / 2) in relaxation times: here to a part in 20,000. */
#define WARMUP_RELAXATIONS 20
/* It also outlasts the longest single thing that happens, such as a wait or an epoch, so many times. */
#define WARMUP_SPELLS 5
/* Near its capacity an Ethernet forgets its backlog in some fifty frames for each one that waits. */
#define RELAXATION_IN_RESPONSES 50
/* With fewer batches to come, the warm-ups would cost more than the threads could save. */
#define LEAST_BATCHES_LEFT 8

static gboolean is_settled(const LwPointRun *point)
{
    const LwAssessment *assessment = &point->assessment;
    const LwWatch *watch = point->grounds->watch;
    for (guint i = 0; i < point->network->n_segments; i++)
        if (watch->segments[i].overloaded || watch->segments[i].alarms > 0)
            return FALSE;
    for (guint cell = 0; cell < point->record->layout->n_cells; cell++)
        if (watch->cells[cell] >= LW_CELL_OVERFLOWED)
            return FALSE;
    return !assessment->surely_correlated && !assessment->drifting && !assessment->replications_disagree &&
           !lw_point_run_needs_warmup(point);
}

/* The seconds that a segment needs to forget an empty start: by theory, and by what the record shows. */
static double get_warmup_time(const LwGrounds *grounds, guint index)
{
    const LwRecord *record = grounds->record;
    const LwSegmentWatch *segment = &grounds->watch->segments[index];
    const LwUnseen *unseen = &grounds->unseen[index];
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint cell = segment->first_cell; cell < segment->end_cell; cell++)
        g_array_append_val(cells, cell);
    LwRatioSample sample;
    lw_record_sample(record, cells, &sample);
    const LwSums *sums = &sample.total.sums;
    double seconds = sample.total.seconds, tick = record->layout->tick;

    /* A run of T seconds knows a backlog that relaxes in the time t to a relative error of sqrt(2 t / T). */
    LwRatios backlogs = lw_sample_get_ratios(&sample, lw_ratio_queue);
    LwEstimate backlog = lw_ratios_estimate(&backlogs);
    double relaxation = fmax(unseen->relaxation, pow(backlog.error / backlog.value, 2) * seconds / 2);
    if (lw_segment_get_hazards(&record->network->segments[index], TRUE, 0) & LW_COLLIDES)
        relaxation = fmax(relaxation, RELAXATION_IN_RESPONSES * sums->of[LW_SUM_RESPONSE] * tick /
                                          sums->of[LW_SUM_FRAMES]);
    /* Outages and gaps that are too rare to have been seen would take this share of the run. */
    double spell = fmax(sums->longest * tick, fmax(unseen->share, unseen->throughput) * seconds);
    return fmax(WARMUP_RELAXATIONS * relaxation, WARMUP_SPELLS * spell);
}

/* In frames, and perhaps INFINITY. */
static double choose_warmup(const LwPointRun *point)
{
    const LwGrounds *grounds = point->grounds;
    const LwRecord *record = point->record;
    double time = WARMUP_SPELLS * fmax(grounds->transit, grounds->epoch_time);
    for (guint i = 0; i < point->network->n_segments; i++)
        time = fmax(time, get_warmup_time(grounds, i));
    double rate = (double)point->measured / *lw_batch_seconds(record, record->replications[0].total);
    return fmax(time * rate, (double)MAX(DISCARD_MARGIN * point->discarded, LEAST_STRAND_WARMUP));
}

void lw_point_run_widen(LwPointRun *point)
{
    LwRecord *record = point->record;
    guint before = record->n_strands, count = before;
    /* A stated warm-up is the user's to choose, so none is added to it. */
    if (before == LW_MOST_TASKS || point->batch_size < 2 * LEAST_STRAND_BATCH ||
        !isnan(point->options.warmup) ||
        lw_point_run_count_left(point, 0) < LEAST_BATCHES_LEFT * point->batch_size || !is_settled(point))
        return;
    double warmup = choose_warmup(point);
    gsize memory = lw_sim_get_memory(record->strands[0].sim) +
                   point->most_round_batches * record->batch_length * sizeof(double);
    while (count < LW_MOST_TASKS && 2 * count * memory <= LW_MOST_TASK_MEMORY &&
           (double)point->batch_size * LW_N_REPLICATIONS >= 2 * count * fmax(warmup, LEAST_STRAND_BATCH))
        count *= 2;
    lw_record_add_strands(record, count, point->plan, point->seed, point->identity);
    for (guint i = before; i < count; i++) {
        point->tasks[i].warmup = (gint64)warmup;
        if (point->grounds->epoch_time > 0)
            lw_sim_set_epochs(record->strands[i].sim, point->grounds->settling_time,
                              point->grounds->epoch_time);
    }
}
