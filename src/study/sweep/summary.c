/* The results of a sweep in words. */
#include "study/sweep/class.h"

#include "base/i18n.h"

static const LwSummaryColumn columns[] = {
    {LW_METRIC_DELAY, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_DELAY, LW_METHOD_EXACT, N_("Exact")},
    {LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, N_("Approximation")},
    {LW_METRIC_UTILISATION, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_GOODPUT, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_MISS, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_LOSS, LW_METHOD_SIMULATION, NULL},
};

static const LwSummaryColumn traffic_columns[] = {
    {LW_METRIC_DELAY, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_RESPONSE, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_RESPONSE_MAX, LW_METHOD_SIMULATION, N_("Longest seen")},
    {LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND, N_("Bound")},
    {LW_METRIC_MISS, LW_METHOD_SIMULATION, NULL},
    {LW_METRIC_LOSS, LW_METHOD_SIMULATION, NULL},
};

#define GOAL_COLUMNS(goal)                                                                                   \
    {                                                                                                        \
        {goal, LW_METHOD_SIMULATION, NULL}, {goal, LW_METHOD_EXACT, N_("Exact")},                            \
            {LW_METRIC_SPEEDUP, LW_METHOD_SIMULATION, NULL}, {LW_METRIC_DELAY, LW_METHOD_SIMULATION, NULL},  \
        {                                                                                                    \
            LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION, NULL                                                 \
        }                                                                                                    \
    }

static const LwSummaryColumn miss_columns[] = GOAL_COLUMNS(LW_METRIC_MISS);
static const LwSummaryColumn loss_columns[] = GOAL_COLUMNS(LW_METRIC_LOSS);

static char *describe_work(const char *count)
{
    /* Translators: %s is a large number, such as "41 M". */
    return g_strdup_printf(_("%s frames"), count);
}

static char *describe_parts(const LwNode *study, guint good, guint total)
{
    if (lw_node_get_text(study, "frames"))
        return g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE, "%u of %u point complete", "%u of %u points complete", total), good,
            total);
    return g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u of %u point within %.3g%%", "%u of %u points within %.3g%%", total),
        good, total, 100 * lw_node_get_number(study, "precision"));
}

static const LwRow *find_total(const LwPart *part, LwMetric metric)
{
    return lw_part_find(part, "all", LW_ALL_CLASSES, metric, LW_METHOD_SIMULATION);
}

/* A point is judged by its mean delay, if it has one. Saturated sources are meant to have no delays, not even
 * a median, so there it is judged by its throughput, which is unstable only if some queue grows. */
static int judge(const LwPart *part, gboolean *flawed)
{
    const LwRow *delay = find_total(part, LW_METRIC_DELAY), *median = find_total(part, LW_METRIC_DELAY_P50);
    const LwRow *throughput = find_total(part, LW_METRIC_THROUGHPUT);
    if (median && median->status == LW_STATUS_UNSTABLE && throughput)
        return throughput->status;
    return delay ? delay->status : lw_part_judge(part, NULL, flawed);
}

static int judge_by(const LwPart *part, LwMetric goal, gboolean *flawed)
{
    const LwRow *row = find_total(part, goal);
    return row ? row->status : judge(part, flawed);
}

static int judge_by_miss(const LwPart *part, gboolean *flawed)
{
    return judge_by(part, LW_METRIC_MISS, flawed);
}

static int judge_by_loss(const LwPart *part, gboolean *flawed)
{
    return judge_by(part, LW_METRIC_LOSS, flawed);
}

#define SUMMARY(its_columns, its_judge, whole)                                                               \
    {                                                                                                        \
        .columns = (its_columns), .n_columns = G_N_ELEMENTS(its_columns),                                    \
        .traffic_columns = traffic_columns, .n_traffic_columns = G_N_ELEMENTS(traffic_columns),              \
        .names_confidence = TRUE, .work = LW_METRIC_FRAMES, .work_rate = 3e6,                                \
        .describe_work = describe_work, .describe_parts = describe_parts, .judge = (its_judge),              \
        .answer = lw_sweep_answer, .specialise = specialise, .of_whole = (whole)                             \
    }

static const LwStudySummary *specialise(const LwNode *study)
{
    static const LwStudySummary of_misses = SUMMARY(miss_columns, judge_by_miss, TRUE);
    static const LwStudySummary of_losses = SUMMARY(loss_columns, judge_by_loss, TRUE);
    LwMetric goal = lw_sweep_get_goal(study);
    return goal == LW_METRIC_MISS ? &of_misses : goal == LW_METRIC_LOSS ? &of_losses : &lw_sweep_summary;
}

const LwStudySummary lw_sweep_summary = SUMMARY(columns, judge, FALSE);
