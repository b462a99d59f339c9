#include "app/status.h"

#include "base/i18n.h"
#include "model/study.h"

#include <math.h>

/* Of the parts that hold estimates. */
typedef struct {
    guint total;
    guint with[LW_N_STATUSES];
    gboolean flawed; /* some values are worse than the status of their part */
} StatusCount;

static int judge(const LwNode *study, const LwPart *part, gboolean *flawed)
{
    if (!part)
        return LW_STATUS_CANCELLED;
    const LwStudySummary *summary = lw_study_get_summary(study);
    gboolean mixed = FALSE;
    int status = summary->judge ? summary->judge(part, &mixed) : lw_part_judge(part, NULL, &mixed);
    *flawed |= mixed && part->finished;
    /* That a point is unstable is a finding, which the plot marks however early the run ends. */
    return part->finished || status == LW_STATUS_UNSTABLE ? status : LW_STATUS_CANCELLED;
}

static StatusCount count_parts(const LwNode *study, const LwResults *results)
{
    StatusCount tally = {0};
    for (guint i = 0; i < results->n_parts; i++) {
        int status = judge(study, results->parts[i], &tally.flawed);
        if (status >= 0) {
            tally.total++;
            tally.with[status]++;
        }
    }
    return tally;
}

gboolean lw_status_has_doubts(const LwNode *study, const LwResults *results)
{
    StatusCount tally = count_parts(study, results);
    return tally.flawed || tally.with[LW_STATUS_IMPRECISE] || tally.with[LW_STATUS_DOUBTFUL];
}

gboolean lw_status_has_mistakes(LwDocument *document, const LwNode *node)
{
    if (!node || (!node->children->len && !lw_node_is_study(node)))
        return FALSE;
    const GPtrArray *problems = lw_document_get_problems(document);
    for (guint i = 0; i < problems->len; i++) {
        const LwProblem *problem = problems->pdata[i];
        if (problem->severity == LW_SEVERITY_ERROR && lw_node_get_ancestor(problem->node, node->kind) == node)
            return TRUE;
    }
    return FALSE;
}

static char *format_count(guint64 count)
{
    if (count < 10000)
        return g_strdup_printf("%u", (guint)count);
    /* From 999.5 on, a number would be rounded to 1000, so it takes the next prefix. */
    double size = count < 999500 ? 1e3 : count < 999500000 ? 1e6 : 1e9;
    const char *prefix = size == 1e3 ? "k" : size == 1e6 ? "M" : "G";
    return g_strdup_printf(count < 10 * size ? "%.1f %s" : "%.0f %s", count / size, prefix);
}

static void add_work(GPtrArray *clauses, const LwNode *study, guint64 count)
{
    if (!count)
        return;
    g_autofree char *number = format_count(count);
    g_ptr_array_add(clauses, lw_study_get_class(study)->summary->describe_work(number));
}

static char *describe_runs(guint good, guint total)
{
    return g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u of %u run complete", "%u of %u runs complete", total), good, total);
}

static void add_parts(GPtrArray *clauses, const LwNode *study, StatusCount tally)
{
    const LwStudySummary *summary = lw_study_get_class(study)->summary;
    if (!summary->describe_parts && tally.total <= 1) {
        for (int status = LW_STATUS_IMPRECISE; status < LW_STATUS_CANCELLED; status++)
            if (tally.with[status])
                g_ptr_array_add(clauses, g_strdup(_(lw_statuses[status].label)));
        return;
    }
    guint good = tally.with[LW_STATUS_OK];
    g_ptr_array_add(clauses, summary->describe_parts ? summary->describe_parts(study, good, tally.total)
                                                     : describe_runs(good, tally.total));
    /* Translators: each of these three counts the points or runs of a study. */
    if (tally.with[LW_STATUS_IMPRECISE])
        g_ptr_array_add(clauses, g_strdup_printf(_("%u imprecise"), tally.with[LW_STATUS_IMPRECISE]));
    if (tally.with[LW_STATUS_UNSTABLE])
        g_ptr_array_add(clauses, g_strdup_printf(_("%u unstable"), tally.with[LW_STATUS_UNSTABLE]));
    if (tally.with[LW_STATUS_DOUBTFUL])
        g_ptr_array_add(clauses, g_strdup_printf(_("%u doubtful"), tally.with[LW_STATUS_DOUBTFUL]));
}

/* Rounded ever more coarsely, as the estimate is rough and a figure that flickers is hard to read. */
char *lw_status_describe_time(double seconds)
{
    if (seconds < 55)
        return g_strdup_printf("%.0f s", seconds < 15 ? fmax(1, ceil(seconds)) : 5 * ceil(seconds / 5));
    return seconds < 5400 ? g_strdup_printf("%.0f min", seconds / 60)
                          : g_strdup_printf("%.0f h", seconds / 3600);
}

static char *dup_details(LwRuns *runs, const LwNode *study)
{
    g_autoptr(GPtrArray) clauses = g_ptr_array_new_null_terminated(4, g_free, TRUE);
    LwProgress progress = lw_runs_get_progress(runs, study);
    add_work(clauses, study, progress.count);
    /* The precision that is named must be the one that the run is seeking. */
    if (lw_runs_is_current(runs, study)) {
        StatusCount tally = count_parts(study, lw_runs_get_results(runs, study));
        add_parts(clauses, study, tally);
        if (tally.flawed)
            g_ptr_array_add(clauses, g_strdup(_("some values imprecise or doubtful")));
    }
    if (progress.running && isfinite(progress.seconds_left)) {
        g_autofree char *time = lw_status_describe_time(progress.seconds_left);
        /* Translators: %s is a time, such as "5 min". */
        g_ptr_array_add(clauses, g_strdup_printf(_("about %s left"), time));
    }
    return clauses->len ? g_strjoinv(", ", (GStrv)clauses->pdata) : NULL;
}

static char *describe_with_details(LwRuns *runs, const LwNode *study, const char *state)
{
    g_autofree char *details = dup_details(runs, study);
    /* Translators: "Running", "Stopped" or "Finished", and then the details. */
    return details ? g_strdup_printf(C_("status", "%s: %s"), state, details) : g_strdup(state);
}

char *lw_status_describe(LwRuns *runs, const LwNode *study)
{
    switch (lw_runs_get_state(runs, study)) {
    case LW_STUDY_NOT_RUN:
        return g_strdup(_("Press Run to start the study."));
    case LW_STUDY_QUEUED:
        return g_strdup(_("Waiting for the other studies to finish."));
    case LW_STUDY_RUNNING:
        return describe_with_details(runs, study,
                                     lw_runs_is_current(runs, study) ? _("Running")
                                                                     : _("Running without the latest edits"));
    case LW_STUDY_STOPPED:
        return describe_with_details(runs, study, _("Stopped"));
    case LW_STUDY_RETARGETED:
        return g_strdup(
            _("The precision or a limit has changed. Press Continue to go on from these results."));
    case LW_STUDY_OUTDATED:
        return g_strdup(
            lw_study_has_methods_of(study, lw_runs_get_results(runs, study))
                ? _("The results are outdated. Press Run to bring them up to date.")
                : _("The results are outdated, as this version of Lanwright has other methods. Press Run."));
    case LW_STUDY_FINISHED:
        return describe_with_details(runs, study, _("Finished"));
    }
    g_assert_not_reached();
}
