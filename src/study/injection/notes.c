/* What an injection run has to say beside its rows. */
#include "base/i18n.h"
#include "model/scope.h"
#include "study/injection/findings.h"
#include "study/injection/laws.h"

#include <math.h>

static const LwMoments *get_last_fifth(const LwEstimator *estimator, guint fault)
{
    return &estimator->evidence->faults[fault].fifths[LW_BY_MEASURE][LW_FIFTHS - 1];
}

/* Sets `warns` unless the check has passed. */
static char *describe_fade_out(const LwEstimator *estimator, const LwOutlook *outlook, guint fault,
                               gboolean *warns)
{
    LwUnit unit = lw_metrics[estimator->setup->measure].unit;
    g_autofree char *last =
        lw_quantity_format(lw_moments_get_ratio(get_last_fifth(estimator, fault)), unit, 3);
    g_autofree char *level = lw_quantity_format(estimator->level, unit, 3);
    g_autofree char *period = g_strdup_printf("%" G_GINT64_FORMAT, estimator->evidence->faults[fault].period);
    const LwBias *tail = &estimator->faults[fault].tail;
    *warns = TRUE;
    if (!isfinite(outlook->value + estimator->level) || !(get_last_fifth(estimator, fault)->t > 0))
        return g_strdup(_("The fade-out check failed: no frame was delivered at the end of the "
                          "affected periods. Raise “affected”."));
    if (estimator->remembers >> fault & 1)
        return g_strdup_printf(
            _("The fade-out check failed: the network is so near saturation that its queues "
              "outlast the affected period of %s, and so would a fault’s effect. "
              "Raise “affected”, lower the load, or simulate directly."),
            period);
    if (outlook->unfaded >> fault & 1)
        return g_strdup_printf(_("The fade-out check failed: the last fifth of the affected period gives %s "
                                 "against %s without a fault, so the estimate may be too low. "
                                 "Raise “affected” above %s."),
                               last, level, period);
    if (outlook->undecided && tail->allowed > tail->sure)
        return g_strdup_printf(
            _("The fade-out check is undecided: too few batches show what is left of the effect "
              "after the affected period of %s. Raise “affected” or “max-batches”."),
            period);
    *warns = FALSE;
    if (tail->sure > 0)
        return g_strdup_printf(
            _("The fade-out check passed: the last fifth of the affected period of %s gives %s "
              "against %s without a fault. "
              "What is left of the effect is small, and the interval allows for it."),
            period, last, level);
    return g_strdup_printf(
        _("The fade-out check passed: the last fifth of the affected period of %s gives %s, "
          "which agrees with %s without a fault."),
        period, last, level);
}

static void add_fade_out_notes(LwPart *part, const LwEstimator *estimator, const LwOutlook *outlook)
{
    const LwSetup *setup = estimator->setup;
    gboolean all_pass = TRUE, warns;
    for (guint i = 0; i < setup->n_faults; i++) {
        g_autofree char *text = describe_fade_out(estimator, outlook, i, &warns);
        g_autofree char *title = lw_scope_dup_title(setup->variant->subject, setup->faults[i].scope);
        all_pass &= !warns;
        if (setup->n_faults == 1)
            (warns ? lw_part_add_note : lw_part_add_remark)(part, "%s", text);
        else if (warns)
            lw_part_add_note(part, "%s: %s", title, text);
    }
    if (setup->n_faults > 1 && all_pass)
        lw_part_add_remark(part, _("The fade-out check passed for every fault."));
}

static void add_crowding_note(LwPart *part, const LwEstimator *estimator, const GArray *probabilities)
{
    for (guint i = 0; i < probabilities->len; i++) {
        double probability = g_array_index(probabilities, double, i);
        if (!lw_estimator_estimate(estimator, probability).crowded)
            continue;
        g_autofree char *first = lw_quantity_format(probability, LW_UNIT_NONE, 3);
        lw_part_add_note(part,
                         _("From a probability of %s on, more than three faults at a time matter. The method "
                           "leaves those out: use “direct” there."),
                         first);
        return;
    }
}

static void add_fault_free_note(LwPart *part, const LwEstimator *estimator, LwRunState state,
                                const char *refusal)
{
    if (estimator->known.method == LW_METHOD_EXACT)
        lw_part_add_remark(
            part, _("The fault-free value is exact here, so nearly all batches are affected ones. The "
                    "speed-up achieved can exceed the best one, which is for simulating both strata."));
    else if (estimator->known.method == LW_METHOD_SPLITTING)
        lw_part_add_remark(
            part, _("The fault-free value is too rare for plain batches, and comes from splitting."));
    else if (refusal)
        (state == LW_RUN_PRECISE ? lw_part_add_remark : lw_part_add_note)(
            part, _("The fault-free value comes from plain batches, because splitting could not give it. %s"),
            refusal);
}

static void add_cut_short_note(LwPart *part, const LwEstimator *estimator)
{
    g_autofree char *longest =
        lw_quantity_format(estimator->setup->faults[0].recoveries.longest, LW_UNIT_TIME, 3);
    lw_part_add_note(part,
                     _("Recoveries longer than %s matter here, but hold up more frames than can be "
                       "simulated. They were cut short, so the estimate is too low."),
                     longest);
}

void lw_findings_add_unsettled(LwPart *part)
{
    lw_part_add_note(part, _("The queues are too slow to settle after the periodic sources get new phases. "
                             "Lower the load."));
}

void lw_findings_add_notes(LwPart *part, const LwEstimator *estimator, const GArray *probabilities,
                           LwRunState state, const char *refusal)
{
    const LwSetup *setup = estimator->setup;
    LwOutlook outlook = lw_estimator_estimate(estimator, setup->probability);
    if (!outlook.exists) {
        lw_part_add_note(part, _("The faults are not rare: one is due within every affected period. Lower "
                                 "their probabilities, or simulate them in a sweep."));
        return;
    }
    add_fade_out_notes(part, estimator, &outlook);
    if (!isfinite(outlook.value))
        return;
    if (estimator->evidence->overflowed)
        lw_part_add_note(
            part, _("Queues grew longer than can be simulated. Lower the load, or shorten the recovery."));
    if (estimator->unsettled)
        lw_findings_add_unsettled(part);
    if (outlook.cut_short)
        add_cut_short_note(part, estimator);
    add_crowding_note(part, estimator, probabilities);
    add_fault_free_note(part, estimator, state, refusal);
    if (outlook.value == 0 && setup->measure == LW_METRIC_MISS)
        lw_part_add_note(part, _("No frame missed the deadline, so the result is an upper bound. Raise "
                                 "“max-batches” to lower it."));
    else if (outlook.value == 0 && setup->measure == LW_METRIC_LOSS)
        lw_part_add_note(
            part, _("No frame was lost, so the result is an upper bound. Raise “max-batches” to lower it."));
    else if (outlook.lacks_inputs)
        lw_unseen_add_note(&outlook.unseen, part);
    else if (state != LW_RUN_PRECISE && !lw_estimator_is_unsound(estimator))
        lw_part_add_note(part, _("The precision was not reached within the most batches. Raise "
                                 "“max-batches”, or ask for less."));
}

void lw_findings_add_unstable(LwPart *part, const LwSetup *setup, double probability, LwMethod method)
{
    LwRow row = lw_row_make(probability, "all", setup->measure, method);
    row.status = LW_STATUS_UNSTABLE;
    lw_part_add(part, &row);
    if (lw_setup_lacks_mean(setup))
        lw_part_add_note(part,
                         _("The delay has no mean, because a size, recovery or latency has no variance. "
                           "Give its Pareto law a shape above 2, or measure misses."));
    else
        lw_part_add_note(
            part, _("The network is overloaded, so it has no steady state to measure. Lower the load."));
}
