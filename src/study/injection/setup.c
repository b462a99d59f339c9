#include "study/injection/setup.h"

#include "analytic/analytic.h"
#include "base/arithmetic.h"
#include "base/error.h"
#include "base/i18n.h"
#include "model/scope.h"
#include "study/injection/class.h"

#include <math.h>

#define SHORTEST_PERIOD 5
#define BACKLOG_LIMIT (1U << 18)
/* In the frames that arrive meanwhile: well within the limit, whatever was held before. */
#define LONGEST_RECOVERY (BACKLOG_LIMIT / 2.0)

static int compare_faults(gconstpointer first, gconstpointer second, gpointer unused)
{
    const LwInjectedFault *a = first, *b = second;
    return lw_compare_doubles(&b->ratio, &a->ratio);
}

static gboolean list_faults(LwSetup *setup, GError **error)
{
    for (guint i = 0; i < setup->network->n_segments; i++) {
        const LwSegment *segment = &setup->network->segments[i];
        for (guint j = 0; j < segment->n_faults; j++) {
            const LwFault *fault = &segment->faults[j];
            if (fault->probability == 0)
                continue;
            if (setup->n_faults == LW_MOST_FAULTS)
                return lw_refuse(error,
                                 _("An injection study takes at most %d faults. Remove some, or simulate "
                                   "them together in a sweep."),
                                 LW_MOST_FAULTS);
            if (!(lw_network_get_demand(setup->network, i, NULL).frames > 0))
                return lw_refuse(error,
                                 _("No frame passes “%s”, so its fault has no effect. Give it some traffic."),
                                 segment->id);
            setup->faults[setup->n_faults++] = (LwInjectedFault){
                {i, j}, fault, lw_fault_get_scope(fault->node), .ratio = fault->probability};
            setup->probability = MAX(setup->probability, fault->probability);
        }
    }
    /* It keeps the order of equal ones. */
    g_qsort_with_data(setup->faults, (int)setup->n_faults, sizeof *setup->faults, compare_faults, NULL);
    for (guint i = 0; i < setup->n_faults; i++)
        setup->faults[i].ratio /= setup->probability;
    return setup->n_faults > 0 ||
           lw_refuse(error, _("The network has no fault to inject. Add one to a segment."));
}

static gboolean check_traffic(LwSetup *setup, GError **error)
{
    for (guint i = 0; i < setup->network->n_segments; i++) {
        const LwSegment *segment = &setup->network->segments[i];
        for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
             traffic++)
            setup->frame_rate +=
                traffic->n_stations ? traffic->n_stations * traffic->rate * traffic->batch : 0;
    }
    if (isinf(setup->frame_rate))
        return lw_refuse(error, _("Saturated traffic has no delay to measure. Give it a load instead."));
    return TRUE;
}

static void read_stopping(LwSetup *setup, const LwNode *study)
{
    setup->confidence = lw_node_get_number(study, "confidence");
    setup->precision = lw_node_get_number(study, "precision");
    setup->max_batches = lw_node_get_number(study, "max-batches");
}

gboolean lw_setup_init(LwSetup *setup, const LwNode *study, guint series, GError **error)
{
    *setup = (LwSetup){.series = series, .variant = lw_variant_new(study, series, NULL, error)};
    if (!setup->variant || !(setup->network = lw_variant_build_network(setup->variant, error)) ||
        !check_traffic(setup, error) || !list_faults(setup, error))
        return FALSE;
    study = setup->variant->study;
    setup->seed = lw_variant_get_seed(setup->variant);
    setup->measure = lw_injection_get_measure(study);
    setup->counts = setup->measure != LW_METRIC_DELAY;
    gboolean misses = setup->measure == LW_METRIC_MISS;
    setup->on_response = lw_node_is(study, "deadline-on", "response");
    setup->deadline = misses ? lw_node_get_number(study, "deadline") : NAN;
    setup->first_deadline = misses ? lw_network_get_first_deadline(setup->network, setup->deadline) : NAN;
    setup->affected =
        lw_node_is(study, "affected", "auto") ? 0 : (gint64)lw_node_get_number(study, "affected");
    read_stopping(setup, study);
    if (misses && isnan(setup->first_deadline))
        return lw_refuse(error, _("The miss probability needs a deadline."));
    if ((double)MAX(setup->affected, SHORTEST_PERIOD) * lw_network_sum_fault_probabilities(setup->network) >=
        1)
        return lw_refuse(error, _("The fault is not rare: one is due within every affected period. Lower its "
                                  "probability, or simulate it in a sweep."));
    return TRUE;
}

void lw_setup_clear(LwSetup *setup)
{
    g_clear_pointer(&setup->inputs, lw_inputs_free);
    lw_network_free(setup->fault_free);
    lw_plan_free(setup->plan);
    lw_network_free(setup->network);
    lw_variant_free(setup->variant);
}

void lw_setup_retarget(LwSetup *setup, const LwNode *study, GArray *checks)
{
    if (setup->confidence != lw_node_get_number(study, "confidence"))
        g_array_set_size(checks, 0);
    read_stopping(setup, study);
}

/* No buffer fills in a much shorter outage. It is 0 if frames are only dropped. */
static double find_filling_time(const LwSetup *setup)
{
    guint least = LW_UNLIMITED;
    for (guint i = 0; i < setup->network->n_segments; i++)
        for (guint j = 0; j < setup->network->segments[i].n_stations; j++)
            least = MIN(least, setup->network->segments[i].stations[j].buffer);
    return least == LW_UNLIMITED ? 0 : least / setup->frame_rate;
}

gboolean lw_setup_plan(LwSetup *setup, GError **error)
{
    LwPlanOptions options = {setup->deadline, setup->on_response, .lumped = TRUE,
                             .backlog_limit = BACKLOG_LIMIT};
    if (setup->plan)
        return TRUE;
    if (!(setup->plan = lw_plan_new(setup->network, &options, error)))
        return FALSE;
    double patience = setup->measure == LW_METRIC_LOSS ? find_filling_time(setup) : setup->first_deadline;
    for (LwInjectedFault *each = setup->faults; each < setup->faults + setup->n_faults; each++)
        each->recoveries =
            lw_recoveries_new(each->fault->recovery, patience, LONGEST_RECOVERY / setup->frame_rate);
    setup->fault_free = lw_setup_build_network(setup, 0);
    setup->inputs = lw_inputs_new(setup->fault_free);
    return TRUE;
}

LwNetwork *lw_setup_build_network(const LwSetup *setup, double probability)
{
    LwNetwork *network = lw_network_new(setup->variant->subject, setup->seed, NULL, NULL);
    for (const LwInjectedFault *each = setup->faults; each < setup->faults + setup->n_faults; each++)
        network->segments[each->id.segment].faults[each->id.index].probability = probability * each->ratio;
    return network;
}

gboolean lw_setup_is_overloaded(const LwSetup *setup, double probability)
{
    g_autoptr(LwNetwork) network = lw_setup_build_network(setup, probability);
    g_autofree LwStability *known = lw_analytic_list_stability(network);
    for (guint i = 0; i < network->n_segments; i++)
        if (known[i] == LW_STABILITY_UNSTABLE)
            return TRUE;
    return FALSE;
}

LwMetric lw_measure_get_metric(LwMetric measure, LwMeasurePart part)
{
    static const LwMetric metrics[][4] = {
        {LW_METRIC_DELAY, LW_METRIC_DELAY_AFFECTED, LW_METRIC_DELAY_FAULT_FREE, LW_METRIC_DELAY_LAST_FIFTH},
        {LW_METRIC_MISS, LW_METRIC_MISS_AFFECTED, LW_METRIC_MISS_FAULT_FREE, LW_METRIC_MISS_LAST_FIFTH},
        {LW_METRIC_LOSS, LW_METRIC_LOSS_AFFECTED, LW_METRIC_LOSS_FAULT_FREE, LW_METRIC_LOSS_LAST_FIFTH},
    };
    return metrics[measure == LW_METRIC_DELAY ? 0 : measure == LW_METRIC_MISS ? 1 : 2][part];
}

void lw_setup_set_probability(const LwSetup *setup, LwSim *sim, double probability)
{
    for (guint i = 0; i < setup->n_faults; i++)
        lw_sim_set_fault_probability(sim, setup->faults[i].id, probability * setup->faults[i].ratio);
}

LwFrameYield lw_setup_take_yield(const LwSetup *setup, LwSim *sim)
{
    LwSums *sums = lw_sim_get_tally(sim)->sums;
    double ticks = sums->of[setup->on_response ? LW_SUM_RESPONSE : LW_SUM_WAIT];
    LwFrameYield yield = {.delay = ticks * lw_plan_get_layout(setup->plan)->tick,
                          .frames = sums->of[LW_SUM_FRAMES]};
    yield.measure = setup->counts ? sums->of[LW_SUM_MISSED] : yield.delay;
    if (setup->measure == LW_METRIC_LOSS) {
        yield.measure = sums->of[LW_SUM_LOST];
        yield.frames += yield.measure;
    }
    *sums = (LwSums){0};
    return yield;
}
