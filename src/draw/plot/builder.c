#include "draw/plot/builder.h"

#include "base/error.h"
#include "base/i18n.h"
#include "draw/plot/messages.h"
#include "draw/plot/ruler.h"
#include "draw/plot/tracks.h"
#include "model/scope.h"
#include "model/study.h"

#include <math.h>

/* One call of lw_plot_builder_add(). */
typedef struct {
    const LwNode *study, *element;
    const char *label;
    const LwResults *results;
    LwResultsKind which;
    LwRecipe recipe;
    LwAxis varied; /* the study's own x */
} PlottedRun;

static void clear_origin(gpointer origin)
{
    for (int i = 0; i < LW_N_FACETS; i++)
        g_free(((LwCurveOrigin *)origin)->facets[i]);
}

LwPlotBuilder *lw_plot_builder_new(gboolean several)
{
    LwPlotBuilder *builder = g_new0(LwPlotBuilder, 1);
    builder->several = several;
    builder->plots = g_ptr_array_new_with_free_func((GDestroyNotify)lw_plot_free);
    builder->origins = g_array_new(FALSE, FALSE, sizeof(LwCurveOrigin));
    g_array_set_clear_func(builder->origins, clear_origin);
    return builder;
}

void lw_plot_builder_free(LwPlotBuilder *builder)
{
    g_clear_pointer(&builder->plots, g_ptr_array_unref);
    g_array_unref(builder->origins);
    g_free(builder);
}

void lw_plot_builder_begin(LwPlotBuilder *builder)
{
    builder->plot = lw_plot_new();
    builder->has_axes = FALSE;
    g_ptr_array_add(builder->plots, builder->plot);
}

/* Axes that curves share keep a label only if it is right for all of them. */
static void merge_label(LwAxis *axis, const char *label, const char *general)
{
    if (!g_str_equal(axis->label, label)) {
        g_free(axis->label);
        axis->label = g_strdup(general);
    }
}

static gboolean set_axes(LwPlotBuilder *builder, const PlottedRun *source, const LwPlotChoice *choice,
                         GError **error)
{
    const LwRecipe *recipe = &source->recipe;
    LwPlot *plot = builder->plot;
    gboolean throughput = choice->against_throughput && recipe->has_throughput;
    gboolean x_frames = choice->frame_times && recipe->has_frame_times && recipe->x_unit == LW_UNIT_TIME;
    gboolean frame_times = choice->frame_times && recipe->has_frame_times && !x_frames;
    const char *x_label = throughput        ? _("Throughput")
                          : recipe->x_label ? recipe->x_label
                                            : source->varied.label;
    LwUnit x_unit = throughput || x_frames ? LW_UNIT_NONE
                    : recipe->x_label      ? recipe->x_unit
                                           : source->varied.unit;
    if (!builder->has_axes) {
        plot->x = (LwAxis){g_strdup(x_label),
                           x_unit,
                           x_frames ? g_strdup(_("frame times")) : NULL,
                           throughput ? LW_SCALE_LINEAR : recipe->x_scale,
                           NAN,
                           NAN,
                           .whole = recipe->x_whole && !throughput};
        plot->y = (LwAxis){g_strdup(recipe->y_label),
                           frame_times ? LW_UNIT_NONE : recipe->y_unit,
                           frame_times ? g_strdup(_("frame times")) : NULL,
                           recipe->y_scale,
                           NAN,
                           NAN,
                           .whole = recipe->y_whole};
        plot->name = recipe->name;
        builder->has_axes = TRUE;
        builder->single_points = !*x_label;
        return TRUE;
    }
    if (plot->x.unit != x_unit || builder->single_points != !*x_label)
        return lw_refuse(
            error,
            _("This curve runs along another quantity than those before it. Put it in a figure of its own."));
    if (frame_times != (plot->y.symbol != NULL) || (!frame_times && plot->y.unit != recipe->y_unit))
        return lw_refuse(error,
                         _("“%s” has another unit than the curves before it. Put it in a figure of its own."),
                         recipe->y_label);
    plot->x.whole &= recipe->x_whole;
    plot->y.whole &= recipe->y_whole;
    merge_label(&plot->x, x_label, _("Varied value"));
    merge_label(&plot->y, recipe->y_label, recipe->y_unit == LW_UNIT_TIME ? _("Time") : _("Value"));
    return TRUE;
}

/* The project says which traffic a class has, unless the points change that. */
static char *dup_class_title(const PlottedRun *source, const LwTrack *track)
{
    const char *varied = lw_study_get_varied(source->study);
    gboolean known = !(varied && g_str_has_suffix(varied, ".priority"));
    const LwNode *network = lw_study_get_subject(source->study);
    g_autoptr(GPtrArray) sets = lw_node_list_below(source->study, LW_KIND_SET);
    gboolean changed = FALSE;
    for (guint i = 0; i < sets->len; i++) {
        const char *target = lw_node_get_word(sets->pdata[i], "target");
        changed |= target && (g_str_has_suffix(target, ".priority") || g_str_has_suffix(target, ".label") ||
                              g_str_has_suffix(target, ".network"));
    }
    g_autoptr(LwVariant) variant = changed && track->series < lw_study_count_series(source->study)
                                       ? lw_variant_new(source->study, track->series, NULL, NULL)
                                       : NULL;
    if (changed)
        network = variant ? variant->subject : NULL;
    return lw_class_dup_title(known ? network : NULL, track->priority);
}

static LwCurveOrigin describe_track(const PlottedRun *source, const LwTrack *track)
{
    const LwIngredient *ingredient = &source->recipe.ingredients[track->ingredient];
    LwCurveOrigin origin = {.element = source->element,
                            .label = source->label,
                            .study_class = lw_study_get_class(source->study),
                            .of_one_point = source->recipe.of_one_point,
                            .continuous = source->recipe.continuous,
                            .method = track->method,
                            .region = ingredient->use == LW_USE_REGION,
                            .traced = ingredient->use == LW_USE_TRACE};
    char **facets = origin.facets;
    facets[LW_FACET_STUDY] = g_strdup(lw_node_get_title(source->study));
    facets[LW_FACET_SERIES] = g_strdup(lw_results_get_series_title(source->results, track->series));
    facets[LW_FACET_SCOPE] = source->recipe.of_faults && g_str_equal(track->scope, "all")
                                 ? g_strdup("")
                                 : lw_scope_dup_title(lw_study_get_subject(source->study), track->scope);
    facets[LW_FACET_CLASS] = track->priority >= 0 ? dup_class_title(source, track) : g_strdup("");
    facets[LW_FACET_METRIC] = g_strdup(ingredient->label);
    facets[LW_FACET_RUN] =
        g_strdup(source->element && source->which == LW_RESULTS_REFERENCE ? _("reference run") : "");
    if (!isnan(track->at)) {
        g_autofree char *value = lw_axis_format(&source->varied, track->at);
        facets[LW_FACET_POINT] = g_strdup_printf("%s %s", source->varied.label, value);
    }
    return origin;
}

/* Whether the tracks have no x, so that the axis is free for categories. */
static gboolean lack_x(const LwRecipe *recipe, const GPtrArray *tracks)
{
    for (guint i = 0; i < tracks->len; i++) {
        const LwTrack *track = tracks->pdata[i];
        for (guint j = 0; j < track->points->len; j++)
            if (!isnan(g_array_index(track->points, LwPlotPoint, j).x))
                return FALSE;
    }
    return tracks->len > 0 && !recipe->x_label;
}

static LwFacet choose_category(const GPtrArray *tracks, const LwResults *results)
{
    for (guint i = 1; i < tracks->len; i++)
        if (((LwTrack *)tracks->pdata[i])->scope != ((LwTrack *)tracks->pdata[0])->scope)
            return LW_FACET_SCOPE;
    return *(char *)results->series->pdata[((LwTrack *)tracks->pdata[0])->series] ? LW_FACET_SERIES
                                                                                  : LW_FACET_SCOPE;
}

/* Takes the name over. */
static double place_category(LwAxis *axis, char *name)
{
    if (!axis->categories)
        axis->categories = g_ptr_array_new_with_free_func(g_free);
    guint place = axis->categories->len;
    if (g_ptr_array_find_with_equal_func(axis->categories, name, g_str_equal, &place))
        g_free(name);
    else
        g_ptr_array_add(axis->categories, name);
    return place;
}

/* Whether its panel has other series too. */
static gboolean has_rivals(const PlottedRun *source, const GPtrArray *tracks)
{
    if (source->label && !source->element)
        return TRUE;
    if (source->element)
        LW_FOREACH_CHILD (other, source->element->parent, LW_KIND_CURVE)
            if (g_strcmp0(lw_node_get_text(other, "series"), lw_node_get_text(source->element, "series")) !=
                0)
                return TRUE;
    return tracks->len > 1 &&
           ((LwTrack *)tracks->pdata[0])->series != ((LwTrack *)tracks->pdata[tracks->len - 1])->series;
}

static gboolean has_ingredients(const GPtrArray *tracks)
{
    for (guint i = 0; i < tracks->len; i++)
        if (((LwTrack *)tracks->pdata[i])->ingredient > 0)
            return TRUE;
    return FALSE;
}

static GPtrArray *list_scopes(const GPtrArray *tracks)
{
    GPtrArray *scopes = g_ptr_array_new();
    for (guint i = 0; i < tracks->len; i++)
        if (!g_ptr_array_find(scopes, ((LwTrack *)tracks->pdata[i])->scope, NULL))
            g_ptr_array_add(scopes, (gpointer)((LwTrack *)tracks->pdata[i])->scope);
    return scopes;
}

static void add_tracks(LwPlotBuilder *builder, const PlottedRun *source, const GPtrArray *tracks)
{
    LwPlot *plot = builder->plot;
    gboolean faint = source->which == LW_RESULTS_REFERENCE && !source->element;
    gboolean categories = lack_x(&source->recipe, tracks);
    if (plot->curves->len > 0 && categories != (plot->x.categories != NULL))
        return; /* such as a reference run from before the study varied anything */
    LwFacet category = categories ? choose_category(tracks, source->results) : LW_N_FACETS;
    if (categories)
        *plot->x.label = '\0';
    gboolean by_role = !source->recipe.of_one_point &&
                       (source->label ? source->recipe.count > 1 : has_ingredients(tracks)) &&
                       has_rivals(source, tracks);
    /* In a shared legend, a name for each state of each series would crowd out all else. */
    g_autoptr(GPtrArray) scopes =
        builder->several && !lw_study_get_class(source->study)->separate_points && has_rivals(source, tracks)
            ? list_scopes(tracks)
            : g_ptr_array_new();
    for (guint i = 0; i < tracks->len; i++) {
        const LwTrack *track = tracks->pdata[i];
        gboolean level = source->recipe.ingredients[track->ingredient].use == LW_USE_LEVEL;
        if (faint && (lw_method_is_formula(track->method) || track->ingredient > 0))
            continue;
        if (by_role && track->ingredient > 1)
            continue; /* the rest would be a tangle */
        LwCurveOrigin origin = describe_track(source, track);
        if (by_role) {
            origin.role = source->recipe.ingredients[track->ingredient].label;
            origin.secondary = track->ingredient > 0;
            g_free(origin.facets[LW_FACET_METRIC]);
            origin.facets[LW_FACET_METRIC] = g_strdup(source->recipe.y_label);
        }
        if (scopes->len > 1 && scopes->len <= LW_N_DASHES - LW_DASH_SOLID) {
            g_ptr_array_find(scopes, track->scope, &origin.role_index);
            origin.role = g_intern_string(origin.facets[LW_FACET_SCOPE]);
            g_clear_pointer(&origin.facets[LW_FACET_SCOPE], g_free);
        }
        origin.plot = plot;
        LwCurve *curve = origin.curve = lw_plot_add_curve(plot, "");
        g_array_append_vals(curve->points, track->points->data, level ? 1 : track->points->len);
        curve->rows.series = g_intern_string(source->results->series->pdata[track->series]);
        curve->element = source->element;
        curve->rows.scope = track->scope;
        curve->rows.priority = track->priority;
        curve->rows.method = track->method;
        curve->level = level;
        curve->faint = faint;
        curve->stands_in = track->stands_in;
        curve->guide = track->method == LW_METHOD_APPROXIMATION;
        if (categories) {
            g_array_set_size(curve->points, 1);
            LW_CURVE_POINT(curve, 0)->x = place_category(&plot->x, g_steal_pointer(&origin.facets[category]));
        }
        g_array_append_val(builder->origins, origin);
    }
}

static gboolean has_limit(const LwPlot *plot, double limit)
{
    for (guint i = 0; i < plot->curves->len; i++) {
        const LwCurve *curve = plot->curves->pdata[i];
        if (curve->level && !curve->rows.scope && LW_CURVE_POINT(curve, 0)->y == limit)
            return TRUE;
    }
    return FALSE;
}

/* It has no origin, and so keeps its own name and style. */
static void add_limit(LwPlot *plot, double limit)
{
    LwCurve *curve = lw_plot_add_curve(plot, _("tolerated"));
    lw_curve_add_point(curve, (LwPlotPoint){0, limit, NAN, NAN, LW_STATUS_OK, FALSE});
    curve->level = TRUE;
    curve->color = LW_COLOR_INK;
    curve->dash = LW_DASH_DASHED;
}

/* So that the axis need not grow as the points come in. */
static void plan_x(LwPlot *plot, const LwNode *study)
{
    g_autoptr(LwVariant) variant = lw_variant_new(study, 0, NULL, NULL);
    if (!variant)
        return;
    g_autoptr(GArray) points = lw_study_list_points(variant->study, NULL);
    for (guint i = 0; points && i < points->len; i++) {
        plot->first_planned = fmin(plot->first_planned, g_array_index(points, double, i));
        plot->last_planned = fmax(plot->last_planned, g_array_index(points, double, i));
    }
}

gboolean lw_plot_builder_add(LwPlotBuilder *builder, const LwProject *project, const LwNode *study,
                             LwResultsKind which, const LwPlotChoice *choice, const LwNode *element,
                             GError **error)
{
    const char *id = lw_node_get_id(study);
    PlottedRun source = {study, element, g_intern_string(choice->label),
                         id ? lw_project_get_results(project, id, which) : NULL, .which = which};
    g_autofree char *varied = lw_study_describe_x(study, &source.varied.unit);
    source.varied.label = varied;
    if (!lw_recipe_find(study, choice->name, &source.recipe, error))
        return FALSE;
    if (source.recipe.of_messages && which != LW_RESULTS_LATEST)
        return TRUE; /* the bounds and the order of that run's bus are not known */
    if (builder->has_axes && (source.recipe.of_messages || builder->plot->x.full_names))
        return lw_refuse(error, _("The plot of messages needs a panel of its own."));
    if (!set_axes(builder, &source, choice, error))
        return FALSE;
    if (source.recipe.of_messages)
        return lw_plot_add_messages(builder->plot, study, source.results, choice, error);
    if (!source.results)
        return TRUE;
    const LwStudyPlots *plots = lw_study_get_class(study)->plots;
    if (plots->adapt)
        plots->adapt(&source.recipe, source.results);
    g_autoptr(GPtrArray) tracks = lw_tracks_gather(study, source.results, &source.recipe, choice);
    add_tracks(builder, &source, tracks);
    if (which != LW_RESULTS_LATEST) {
        /* A reference run is meant to be of a project that has changed. */
        builder->plot->outdated_reference |= !lw_study_has_methods_of(study, source.results);
        return TRUE;
    }
    if (source.recipe.limit > 0 && tracks->len > 0 && !has_limit(builder->plot, source.recipe.limit))
        add_limit(builder->plot, source.recipe.limit);
    const char *outdated = lw_study_explain_outdated(study, source.results);
    if (outdated)
        builder->plot->outdated = outdated;
    else if (!lw_results_are_complete(source.results) && !source.recipe.x_label &&
             !choice->against_throughput)
        plan_x(builder->plot, study);
    return TRUE;
}
