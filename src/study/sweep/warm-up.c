/* What a point discards: the start from an empty network, and the settling after each draw of the phases. */
#include "study/sweep/point-private.h"

#include <math.h>

/* Enough for a queue at a load of 0.9 to forget its start ten times over. In a large network each cell should
 * see a few frames too. */
#define FIRST_WARMUP 2048
#define FIRST_WARMUP_A_CELL 8
/* The first warm-up takes at most one part in so many of a short run. */
#define FIRST_WARMUP_PART 10
/* Saturated stations all begin with their shortest backoffs, and are out of step after so many frames each.
 */
#define CONTENDER_WARMUP 2
/* A stated fraction is kept for a run this many times as long as the present one, so that restarts are few.
 */
#define FRACTION_HEADROOM 4
/* A longer settling time leaves each strand's part of the record at least so many epochs. */
#define LEAST_EPOCHS 8
/* In settling times. A longer one would save little of the fifth of the run that still goes unmeasured. */
#define LONGEST_WINDOW 4

/* A source gains nothing from being measured for longer than its period under one draw of the phases, and
 * loses by being measured for less. The slow ones decide when a point has the precision for all its traffic.
 */
static double choose_window(const LwPointRun *point, double settling_time)
{
    const LwLayout *layout = point->record->layout;
    double periods = 0, count = 0;
    for (guint i = layout->n_cells; i < layout->n_all_cells && point->options.awaits_traffic; i++) {
        if (lw_traffic_keeps_phase(layout->cells[i].traffic)) {
            periods += 1 / layout->cells[i].traffic->rate;
            count++;
        }
    }
    return CLAMP(periods / MAX(count, 1), settling_time, LONGEST_WINDOW * settling_time);
}

static void set_epochs(LwPointRun *point, double settling_time)
{
    point->grounds->settling_time = settling_time;
    point->grounds->epoch_time = choose_window(point, settling_time);
    for (guint i = 0; i < point->record->n_strands; i++)
        lw_sim_set_epochs(point->record->strands[i].sim, settling_time, point->grounds->epoch_time);
}

static gint64 count_contenders(const LwRecord *record)
{
    gint64 count = 0;
    for (const LwCell *cell = record->layout->cells; cell < record->layout->cells + record->layout->n_cells;
         cell++)
        count += !cell->route && cell->saturated &&
                 (lw_segment_get_hazards(&record->network->segments[cell->segment], TRUE, 0) & LW_COLLIDES);
    return count;
}

void lw_point_run_plan_warmup(LwPointRun *point)
{
    const LwPointOptions *options = &point->options;
    gint64 quota = lw_point_run_get_quota(point, LW_N_REPLICATIONS - 1),
           n_cells = point->record->layout->n_cells;
    point->least_warmup = CONTENDER_WARMUP * count_contenders(point->record);
    if (isnan(options->warmup))
        point->warmup_due =
            MAX(MIN(MAX(FIRST_WARMUP, FIRST_WARMUP_A_CELL * n_cells), quota / FIRST_WARMUP_PART),
                MIN(point->least_warmup, quota / 2));
    else
        point->warmup_due =
            (gint64)(options->warmup * (double)(options->frames ? quota : MIN(quota, 2 * LW_LEAST_RUN)));
    if (lw_plan_phases_matter(point->plan))
        set_epochs(point, lw_plan_get_settling_time(point->plan));
}

void lw_point_run_restart(LwPointRun *point)
{
    lw_record_restart(point->record);
    g_array_set_size(point->checks, 0);
    point->discarded += point->measured;
    point->measured = 0;
    point->count_before = point->unit.count;
    point->filling = FALSE;
    point->unsettled = 0;
    point->assessment = (LwAssessment){.precision = INFINITY};
}

static void start_afresh(LwPointRun *point)
{
    lw_unit_keep_estimates(&point->unit, lw_point_run_report(&point->unit, TRUE));
    lw_point_run_restart(point);
}

/* Whether the frames that are left would make a better record than the present one. */
static gboolean can_restart(const LwPointRun *point, gint64 warmup)
{
    return lw_point_run_count_left(point, 0) - warmup >= point->discarded + point->measured;
}

/* A stated fraction of a run of unknown length: when the record outgrows it, all so far becomes warm-up. */
static void keep_fraction(LwPointRun *point)
{
    double fraction = point->options.warmup;
    gint64 next = point->measured + point->most_round_batches * point->batch_size;
    if (point->options.frames || !(fraction > 0) ||
        (double)point->discarded >= fraction * (double)(point->discarded + next))
        return;
    gint64 due = (gint64)(fraction / (1 - fraction) * FRACTION_HEADROOM * (double)point->measured);
    if (!can_restart(point, MAX(due - point->discarded - point->measured, 0)))
        return;
    start_afresh(point);
    point->warmup_due = due;
}

gboolean lw_point_run_needs_warmup(const LwPointRun *point)
{
    gboolean empty_start = point->assessment.transient || point->record->start < point->grounds->transit ||
                           point->discarded < point->least_warmup ||
                           (point->filling && can_restart(point, 0));
    return point->unsettled > 0 || (isnan(point->options.warmup) && empty_start);
}

static void settle_longer(LwPointRun *point)
{
    double time = point->grounds->settling_time;
    double most = *lw_batch_seconds(point->record, point->record->replications[0].total) /
                  lw_point_run_get_width(point) / LEAST_EPOCHS;
    set_epochs(point, MAX(2 * time, MIN(point->unsettled * time, most)));
}

void lw_point_run_extend_warmup(LwPointRun *point, gboolean full)
{
    if (full && lw_point_run_needs_warmup(point) && can_restart(point, 0)) {
        if (point->unsettled > 0)
            settle_longer(point);
        start_afresh(point);
    } else if (point->record->n_batches > 0) {
        keep_fraction(point);
    }
}
