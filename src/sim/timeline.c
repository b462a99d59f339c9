#include "sim/timeline.h"

#include "sim/sim.h"

#include <math.h>

/* More marks than a view can show, and at most five million events, so that the window need not wait. */
#define MOST_MARKS 200000
#define SLICE 10000
#define MOST_SLICES 500

typedef struct {
    GArray *marks;
    guint segment;
    double start, end;
} Recorder;

static void record(const LwObservation *observation, gpointer data)
{
    Recorder *recorder = data;
    const LwMark *mark = &observation->mark;
    if (observation->segment == recorder->segment && mark->end >= recorder->start &&
        mark->start <= recorder->end && recorder->marks->len < MOST_MARKS)
        g_array_append_vals(recorder->marks, mark, 1);
}

static int compare_starts(gconstpointer a, gconstpointer b)
{
    double x = ((const LwMark *)a)->start, y = ((const LwMark *)b)->start;
    return (x > y) - (x < y);
}

GArray *lw_sim_record_timeline(const LwNetwork *network, guint segment, guint64 seed, double start,
                               double duration, gboolean with_fault, GError **error)
{
    g_autoptr(LwPlan) plan =
        lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE, .idle_tokens = TRUE}, error);
    if (!plan)
        return NULL;
    g_autoptr(LwSim) sim = lw_sim_new(plan, seed, 0);
    Recorder recorder = {g_array_new(FALSE, FALSE, sizeof(LwMark)), segment, start, start + duration};
    lw_sim_set_observer(sim, &(LwObserver){.observe = record,
                                           .tokens = TRUE,
                                           .token_segment = segment,
                                           .tokens_from = start,
                                           .data = &recorder});
    if (with_fault && network->segments[segment].n_faults > 0)
        lw_sim_pause_after(sim, (LwFaultId){segment, 0}, 1);

    /* A mark is told when it ends, so the run goes on past the stretch for the frames then under way. */
    const LwSegment *watched = &network->segments[segment];
    double frame = 0;
    for (guint i = 0; i < watched->n_traffic; i++)
        frame = MAX(frame, MAX(lw_distribution_quantile(watched->traffic[i].size, 0.999) + watched->header,
                               watched->min_frame) /
                               watched->rate);
    double until = recorder.end + MAX(duration, 2 * frame);
    for (gint64 effort = (gint64)MOST_SLICES * SLICE; effort > 0 && recorder.marks->len < MOST_MARKS;) {
        LwHalt halt = lw_sim_run(sim, SLICE, until);
        effort -= halt == LW_HALT_OPPORTUNITIES ? 2 : SLICE;
        if (halt == LW_HALT_TIME || halt == LW_HALT_END)
            break;
        if (halt == LW_HALT_OPPORTUNITIES && lw_sim_get_time(sim) >= start + duration / 8)
            lw_sim_inject_fault(sim, (LwFaultId){segment, 0}, 1);
        else if (halt == LW_HALT_OPPORTUNITIES)
            lw_sim_pause_after(sim, (LwFaultId){segment, 0}, 1);
    }
    g_array_sort(recorder.marks, compare_starts);
    return recorder.marks;
}
