/* The plots of a sweep. */
#include "study/sweep/class.h"

#include "base/i18n.h"
#include "model/message-set.h"
#include "model/study.h"

/* Splitting measures nothing so rare, and an axis that followed an exact curve further would flatten the
 * rest. */
#define LEAST_SHOWN 1e-16

static const LwPlotName own_names[] = {
    {"run-length", N_("Run length"), .of_one_point = TRUE},
    {"delay-tail", N_("Delay tail"), .of_one_point = TRUE},
    {"messages", N_("Messages"), .of_one_point = FALSE},
    {0},
};

/* What any of the series has to show. */
typedef struct {
    gboolean deadline, goodput, delays;
} Contents;

static gboolean varies(const LwNode *sweep, const char *suffix)
{
    const char *varied = lw_study_get_varied(sweep);
    return varied && g_str_has_suffix(varied, suffix);
}

static void survey_series(const LwNode *sweep, const LwNode *network, Contents *contents)
{
    contents->deadline |= lw_node_get_text(sweep, "deadline") || varies(sweep, ".deadline");
    contents->goodput |= varies(sweep, ".payload");
    g_autoptr(GPtrArray) traffic = network ? lw_node_list_below(network, LW_KIND_TRAFFIC) : g_ptr_array_new();
    contents->delays |= traffic->len == 0;
    for (guint i = 0; i < traffic->len; i++) {
        contents->deadline |= lw_node_get(traffic->pdata[i], "deadline") != NULL;
        /* Where a frame's size is only its data, the goodput repeats the throughput. */
        contents->goodput |= lw_node_get(traffic->pdata[i], "payload") &&
                             !lw_node_has_trait(traffic->pdata[i], LW_FRAMES_DATA);
        /* Saturated stations have no delay to show. */
        contents->delays |= !lw_node_is(traffic->pdata[i], "load", "saturated");
    }
}

/* A variant is a copy of the whole network, so it is made only where a change could matter here. */
static gboolean changes_contents(const LwNode *sweep)
{
    static const char *const suffixes[] = {".deadline", ".payload",  ".load",
                                           ".arrivals", ".interval", ".vary"};
    g_autoptr(GPtrArray) sets = lw_node_list_below(sweep, LW_KIND_SET);
    for (guint i = 0; i < sets->len; i++) {
        const char *target = lw_node_get_word(sets->pdata[i], "target");
        for (guint j = 0; target && j < G_N_ELEMENTS(suffixes); j++)
            if (g_str_has_suffix(target, suffixes[j]))
                return TRUE;
    }
    return FALSE;
}

static Contents survey(const LwNode *sweep)
{
    Contents contents = {0};
    gboolean changed = changes_contents(sweep);
    for (guint i = 0; i < (changed ? lw_study_count_series(sweep) : 1); i++) {
        g_autoptr(LwVariant) variant = changed ? lw_variant_new(sweep, i, NULL, NULL) : NULL;
        survey_series(variant ? variant->study : sweep,
                      variant ? variant->subject : lw_study_get_subject(sweep), &contents);
    }
    return contents;
}

static gboolean shows_messages(const LwNode *study)
{
    return !lw_study_get_varied(study) && lw_network_find_ranked(lw_study_get_subject(study));
}

static const char *get_opening(const LwNode *study)
{
    return shows_messages(study) && lw_sweep_get_goal(study) == LW_METRIC_DELAY ? "messages" : NULL;
}

static void add_goal(LwMetric goal, GStrvBuilder *names)
{
    g_strv_builder_add_many(names, lw_metrics[goal].name, lw_metrics[LW_METRIC_SPEEDUP].name, NULL);
}

static void list(const LwNode *study, GStrvBuilder *names)
{
    Contents contents = survey(study);
    LwMetric goal = lw_sweep_get_goal(study);
    if (goal != LW_METRIC_DELAY)
        add_goal(goal, names);
    if (shows_messages(study))
        g_strv_builder_add(names, "messages");
    g_strv_builder_add(names, contents.delays ? "delay" : "throughput");
    if (contents.goodput)
        g_strv_builder_add(names, "goodput");
    g_strv_builder_add(names, contents.delays ? "throughput" : "delay");
    if (contents.deadline && goal != LW_METRIC_MISS)
        g_strv_builder_add(names, "miss");
    if (contents.delays)
        g_strv_builder_add(names, "delay-tail");
    g_strv_builder_add(names, "run-length");
}

static void list_overview(const LwNode *study, GStrvBuilder *names)
{
    if (lw_sweep_get_goal(study) != LW_METRIC_DELAY) {
        add_goal(lw_sweep_get_goal(study), names);
        return;
    }
    Contents contents = survey(study);
    gboolean misses = contents.delays && contents.deadline;
    if (contents.delays)
        g_strv_builder_add(names, "delay");
    g_strv_builder_add(names, "throughput");
    if (misses || contents.goodput)
        g_strv_builder_add(names, misses ? "miss" : "goodput");
}

static gboolean yields(LwMetric metric)
{
    return metric <= LW_METRIC_FRAME_TIME || metric == LW_METRIC_SPEEDUP;
}

static gboolean varies_count(const LwNode *sweep)
{
    const char *varied = lw_study_get_varied(sweep);
    LwNode *node;
    const LwAttribute *attribute;
    return varied && lw_study_find_target(sweep, varied, &node, &attribute, NULL) &&
           attribute->type == LW_TYPE_INTEGER;
}

static void describe_goal(const LwNode *study, LwMetric metric, LwRecipe *recipe)
{
    LwMetric goal = lw_sweep_get_goal(study);
    if (goal == LW_METRIC_DELAY || (metric != goal && metric != LW_METRIC_SPEEDUP))
        return;
    recipe->y_scale = LW_SCALE_LOG;
    recipe->of_whole = TRUE;
    recipe->floor = LEAST_SHOWN;
    if (metric == goal && lw_node_get(study, "tolerated"))
        recipe->limit = lw_node_get_number(study, "tolerated");
}

static void describe(const LwNode *study, const char *name, LwRecipe *recipe)
{
    if (g_str_equal(name, "messages")) {
        recipe->of_messages = TRUE;
        recipe->x_label = _("Messages, by falling priority");
        recipe->y_label = _("Response time");
        recipe->y_unit = LW_UNIT_TIME;
        recipe->y_scale = LW_SCALE_LOG;
        return;
    }
    if (g_str_equal(name, "run-length")) {
        lw_recipe_begin(recipe, LW_METRIC_DELAY, LW_USE_TRACE, NULL);
        lw_recipe_add(recipe, LW_METRIC_DELAY, LW_USE_LEVEL, recipe->ingredients[0].label);
        recipe->x_label = _("Frames simulated");
        recipe->x_scale = LW_SCALE_LOG;
    } else if (g_str_equal(name, "delay-tail")) {
        lw_recipe_begin(recipe, LW_METRIC_DELAY_TAIL, LW_USE_TRACE, NULL);
        recipe->x_label = _("Delay before sending");
        recipe->x_unit = LW_UNIT_TIME;
        recipe->continuous = TRUE;
        recipe->y_scale = LW_SCALE_LOG;
    } else {
        LwMetric metric = lw_term_find(lw_metrics, LW_N_METRICS, name);
        lw_recipe_begin(recipe, metric, LW_USE_VALUES, NULL);
        recipe->x_scale = lw_node_is(study, "spacing", "log") ? LW_SCALE_LOG : LW_SCALE_LINEAR;
        recipe->y_scale = lw_metric_is_load(metric) ? LW_SCALE_LINEAR : LW_SCALE_AUTO;
        recipe->has_throughput = lw_node_get_text(study, "vary") != NULL;
        recipe->x_whole = varies_count(study);
        describe_goal(study, metric, recipe);
    }
    recipe->has_frame_times = recipe->y_unit == LW_UNIT_TIME || recipe->x_unit == LW_UNIT_TIME;
}

const LwStudyPlots lw_sweep_plots = {.names = own_names,
                                     .list = list,
                                     .list_overview = list_overview,
                                     .yields = yields,
                                     .describe = describe,
                                     .get_opening = get_opening};
