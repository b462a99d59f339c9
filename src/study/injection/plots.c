/* The plots of an injection study. */
#include "study/injection/class.h"

#include "base/i18n.h"
#include "study/injection/setup.h"

static const LwPlotName own_names[] = {
    {.name = "allocation", .title = N_("Allocation")},
    {.name = "fade-out", .title = N_("Fade-out")},
    {0},
};

static gboolean has_several_faults(const LwNode *study)
{
    guint count;
    lw_injection_find_fault(study, &count);
    return count > 1;
}

static void list_overview(const LwNode *study, GStrvBuilder *names)
{
    g_strv_builder_add_many(names, lw_metrics[lw_injection_get_measure(study)].name,
                            has_several_faults(study) ? "share" : "allocation", "speedup", NULL);
}

static void list(const LwNode *study, GStrvBuilder *names)
{
    list_overview(study, names);
    g_strv_builder_add_many(names, "fade-out", has_several_faults(study) ? "allocation" : "share", NULL);
}

static gboolean yields(LwMetric metric)
{
    return metric == LW_METRIC_MISS || metric == LW_METRIC_LOSS || metric == LW_METRIC_DELAY ||
           metric == LW_METRIC_FRAMES || (metric >= LW_METRIC_MISS_AFFECTED && metric <= LW_METRIC_BATCHES);
}

static void describe_allocation(LwRecipe *recipe)
{
    recipe->y_label = _("Allocation fraction");
    recipe->y_scale = LW_SCALE_LINEAR;
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_OPTIMAL, LW_USE_VALUES, _("Optimal"));
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_USED, LW_USE_VALUES, _("Used"));
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_DIRECT, LW_USE_VALUES, _("Direct (by weight)"));
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_VARIANCE, LW_USE_VALUES, _("By variance"));
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_SPLITTING, LW_USE_VALUES, _("Optimal with splitting"));
    lw_recipe_add(recipe, LW_METRIC_ALLOCATION_LOW, LW_USE_REGION, _("Injection pays"));
}

/* The faults' own opportunities, if those are all of one kind. */
static const char *name_opportunities(const LwNode *study)
{
    const LwNode *network = lw_study_get_subject(study);
    g_autoptr(GPtrArray) faults = network ? lw_node_list_below(network, LW_KIND_FAULT) : g_ptr_array_new();
    guint n_of_tokens = 0;
    for (guint i = 0; i < faults->len; i++)
        n_of_tokens += lw_node_is(faults->pdata[i], "kind", "token-loss");
    return n_of_tokens == 0             ? _("Frames since the fault")
           : n_of_tokens == faults->len ? _("Token passes since the fault")
                                        : _("Token passes or frames since the fault");
}

static void describe_fade_out(LwRecipe *recipe, const LwNode *study)
{
    LwMetric measure = lw_injection_get_measure(study);
    recipe->of_faults = has_several_faults(study);
    lw_recipe_begin(recipe, measure, LW_USE_TRACE, recipe->of_faults ? "" : _("After a fault"));
    lw_recipe_add(recipe, lw_measure_get_metric(measure, LW_MEASURE_FAULT_FREE), LW_USE_LEVEL,
                  _("Fault-free"));
    recipe->x_label = name_opportunities(study);
    /* The periods of several faults may differ by decades. */
    recipe->x_scale = recipe->of_faults ? LW_SCALE_LOG : LW_SCALE_LINEAR;
    recipe->x_whole = !recipe->of_faults;
}

static void describe_shares(LwRecipe *recipe)
{
    lw_recipe_begin(recipe, LW_METRIC_SHARE, LW_USE_VALUES, "");
    lw_recipe_add(recipe, LW_METRIC_SHARE_FAULT_FREE, LW_USE_VALUES, _("Fault-free"));
    lw_recipe_add(recipe, LW_METRIC_SHARE_OVERLAP, LW_USE_VALUES, _("Overlapping faults"));
    recipe->of_faults = TRUE;
    recipe->y_scale = LW_SCALE_LINEAR;
}

static void describe(const LwNode *study, const char *name, LwRecipe *recipe)
{
    int metric = lw_term_find(lw_metrics, LW_N_METRICS, name);
    recipe->x_scale = LW_SCALE_LOG;
    if (g_str_equal(name, "allocation")) {
        describe_allocation(recipe);
    } else if (g_str_equal(name, "fade-out")) {
        describe_fade_out(recipe, study);
    } else if (metric == LW_METRIC_SHARE) {
        describe_shares(recipe);
    } else if (metric == LW_METRIC_SPEEDUP) {
        lw_recipe_begin(recipe, metric, LW_USE_VALUES, _("Achieved"));
        lw_recipe_add(recipe, LW_METRIC_SPEEDUP_OPTIMAL, LW_USE_VALUES, _("Best possible"));
        lw_recipe_add(recipe, LW_METRIC_SPEEDUP_BATCHES, LW_USE_VALUES, _("Achieved, by batches"));
        recipe->y_scale = LW_SCALE_LOG;
    } else {
        lw_recipe_begin(recipe, metric, LW_USE_VALUES, NULL);
        recipe->y_scale = metric == LW_METRIC_MISS || metric == LW_METRIC_LOSS ? LW_SCALE_LOG : LW_SCALE_AUTO;
    }
    /* The rows are called "delay" whichever time they measure. */
    if (recipe->ingredients[0].metric == LW_METRIC_DELAY && lw_node_is(study, "deadline-on", "response"))
        recipe->y_label = _(lw_metrics[LW_METRIC_RESPONSE].label);
}

/* How the fault-free stratum was found: LW_METHOD_INJECTION stands for plain batches. */
static LwMethod find_fault_free_method(const LwResults *results)
{
    for (LwRowCursor at = {0}; lw_results_next(results, &at);)
        if ((at.row->metric == LW_METRIC_MISS_FAULT_FREE || at.row->metric == LW_METRIC_LOSS_FAULT_FREE ||
             at.row->metric == LW_METRIC_DELAY_FAULT_FREE) &&
            (at.row->method == LW_METHOD_EXACT || at.row->method == LW_METHOD_SPLITTING))
            return at.row->method;
    return LW_METHOD_INJECTION;
}

/* A formula, or splitting, beats the best allocation between two plain strata. */
static void adapt(LwRecipe *recipe, const LwResults *results)
{
    LwIngredient *ingredients = recipe->ingredients;
    if (ingredients[0].metric == LW_METRIC_SPEEDUP) {
        LwMethod method = find_fault_free_method(results);
        if (method != LW_METHOD_INJECTION)
            ingredients[1].label = method == LW_METHOD_EXACT ? _("Best with both strata simulated")
                                                             : _("Best without splitting");
    } else if (g_str_equal(recipe->name, "allocation") &&
               find_fault_free_method(results) == LW_METHOD_SPLITTING) {
        ingredients[0].label = _("Optimal without splitting");
    }
}

const LwStudyPlots lw_injection_plots = {
    .names = own_names,
    .list = list,
    .list_overview = list_overview,
    .yields = yields,
    .describe = describe,
    .adapt = adapt,
};
