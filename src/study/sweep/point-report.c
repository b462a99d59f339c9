/* A point's rows, and the notes that say why some of them fall short. */
#include "study/sweep/point-private.h"

#include "base/i18n.h"
#include "study/sweep/metrics.h"

#include <math.h>

static gboolean is_over(const LwPointRun *point)
{
    return point->unit.progress >= 1;
}

static gboolean is_silent(const LwPointRun *point)
{
    return point->tasks[0].ended && point->unit.count == 0;
}

gboolean lw_point_run_is_sound(const LwPointRun *point)
{
    if (point->precise || is_silent(point))
        return TRUE;
    return is_over(point) && !point->ended && point->measured >= LW_LEAST_SOUND_RUN &&
           *lw_batch_seconds(point->record, point->record->replications[0].total) > 0 &&
           !point->assessment.surely_correlated && (point->options.frames || !point->assessment.drifting) &&
           !lw_point_run_needs_warmup(point) && !lw_watch_is_suspicious(point->grounds->watch, point->record);
}

static void add_segment_notes(const LwPointRun *point, guint index, LwPart *part)
{
    const LwWatch *watch = point->grounds->watch;
    const char *title = lw_node_get_title(point->network->segments[index].node);
    gboolean overflowed = FALSE, saturated = FALSE, steady = FALSE;
    for (guint cell = watch->segments[index].first_cell; cell < watch->segments[index].end_cell; cell++) {
        overflowed |= watch->cells[cell] == LW_CELL_OVERFLOWED;
        saturated |= watch->cells[cell] == LW_CELL_SATURATED;
        steady |= watch->cells[cell] == LW_CELL_STEADY;
    }
    if (saturated)
        lw_part_add_remark(
            part, _("“%s” has a saturated source, whose frames have a throughput but no delay."), title);
    if (point->network->segments[index].monopoly)
        g_ptr_array_add(part->notes, g_strdup(point->network->segments[index].monopoly));
    if (watch->segments[index].overloaded && !watch->segments[index].certain)
        lw_part_add_note(part,
                         _("“%s” seems overloaded: queues on it have grown throughout the run, so no mean "
                           "delay is given for them. More frames would show whether they level off."),
                         title);
    else if (watch->segments[index].overloaded && steady)
        lw_part_add_note(part,
                         _("“%s” is overloaded: some of its queues grow without bound. A mean delay is given "
                           "only for the classes and stations that still get through."),
                         title);
    else if (watch->segments[index].overloaded)
        lw_part_add_note(part,
                         _("“%s” is overloaded: queues on it grow without bound, so they have a "
                           "throughput but no mean delay."),
                         title);
    else if (overflowed)
        lw_part_add_note(part,
                         _("Queues on “%s” grew longer than can be simulated, so their delay is not "
                           "given. Make the buffers smaller or the load lower."),
                         title);
}

static void explain_shortfall(const LwPointRun *point, LwPart *part)
{
    const LwAssessment *assessment = &point->assessment;
    if (point->unit.count == 0) {
        lw_part_add_note(part,
                         _("No frame was delivered. Check that the network has traffic that it can send."));
        return;
    }
    lw_unseen_add_note(&assessment->unseen, part);
    if (point->precise && point->traffic.n_short > 0)
        lw_part_add_remark(
            part,
            g_dngettext(GETTEXT_PACKAGE,
                        "The mean delay of %u periodic source is known less precisely than was asked, as "
                        "its interval shows. Raise “max-frames” to narrow it.",
                        "The mean delays of %u periodic sources are known less precisely than was asked, "
                        "as their intervals show. Raise “max-frames” to narrow them.",
                        point->traffic.n_short),
            point->traffic.n_short);
    if (point->precise || (point->options.frames && lw_point_run_is_sound(point) && assessment->supported))
        return;
    if (assessment->unseen.place && assessment->unseen.cause == LW_INPUT_RECOVERY)
        lw_part_add_remark(part,
                           _("An injection study finds the effect of a rare fault far sooner than a sweep."));
    if (point->ended)
        lw_part_add_note(
            part,
            _("The simulation could go no further: its clock ran out, or frames stopped getting through."));
    else if (assessment->replications_disagree)
        lw_part_add_note(
            part, _("Independent runs of this network disagree, so it may have several steady states."));
    else if (point->options.goal != point->options.sought)
        lw_part_add_remark(part, _("The mean delay is known only roughly here, as it is not the goal."));
    else if (assessment->none_seen)
        lw_part_add_note(part,
                         _("Direct simulation did not see the event once, so its probability is unknown."));
    else if (point->options.frames)
        lw_part_add_note(part,
                         _("The run is too short for its intervals to be trusted. Give it more frames."));
    else
        lw_part_add_note(part, _("The precision was not reached within the most frames per point. Raise "
                                 "“max-frames”, or ask for less."));
}

LwPart *lw_point_run_report(LwWorkUnit *unit, gboolean brief)
{
    const LwPointRun *point = (LwPointRun *)unit;
    LwPart *part = lw_part_new(unit->series);
    if (!point->record || point->record->n_batches == 0) {
        lw_unit_add_kept_estimates(unit, part);
        return part;
    }
    LwPointReport report = {point->grounds,
                            point->x,
                            .goal = point->options.goal,
                            .sought = point->options.sought,
                            .deadline = point->options.deadline,
                            .over = is_over(point),
                            .sound = lw_point_run_is_sound(point),
                            .reached = point->precise || point->options.frames || is_silent(point),
                            .part = part};
    lw_point_report_add_all(&report, brief);
    if (!isnan(point->assessment.delay.value))
        g_array_append_vals(part->rows, point->trace->data, point->trace->len);
    for (guint i = 0; i < point->network->n_segments; i++)
        add_segment_notes(point, i, part);
    lw_probe_mark(point->probe, part);
    if (is_over(point) && !lw_probe_has_doubts(point->probe))
        explain_shortfall(point, part);
    return part;
}
