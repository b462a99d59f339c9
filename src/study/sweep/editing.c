/* A sweep in the window: its dialog, and the range that it starts with. */
#include "study/sweep/class.h"

#include "analytic/analytic.h"
#include "model/problem.h"
#include "model/schema/rows.h"
#include "model/study.h"

#include <math.h>

static const LwDialogGroup groups[] = {
    {.attributes = NAMES("vary", "from", "to", "points", "spacing", "values")},
    {.attributes = NAMES("goal", "tolerated", "deadline", "deadline-on")},
    {.page = "accuracy", .page_title = N_("Accuracy")},
};

static void start(const LwNode *study, GStrvBuilder *values)
{
    g_strv_builder_add_many(values, "vary", "load", NULL);
}

/* A plain number below this is a rare event, whose order of magnitude matters. */
#define RARE 0.01
/* A segment that is offered more is near overload, where a run is long and says little. */
#define HIGH_LOAD 0.9
#define USUAL_POINTS 9
/* A range that has shrunk further would show nothing. */
#define MOST_HALVINGS 6

static gboolean is_rare(const LwAttribute *attribute, double value)
{
    return attribute->unit == LW_UNIT_NONE && value > 0 && value < RARE;
}

/* A first range to look at: from half to twice the present value, or a usual one where that is no number. */
static void choose_range(const LwAttribute *attribute, double value, double *from, double *to)
{
    static const double usual[] = {
        [LW_UNIT_NONE] = 0.4,         [LW_UNIT_TIME] = 1e-3,         [LW_UNIT_SIZE] = 1000,
        [LW_UNIT_BIT_RATE] = 1e7,     [LW_UNIT_LENGTH] = 500,        [LW_UNIT_FREQUENCY] = 100,
        [LW_UNIT_PROPAGATION] = 5e-9, [LW_UNIT_TIME_OR_SIZE] = 1e-6, [LW_UNIT_SIZE_OR_TIME] = 100};
    gboolean whole = attribute->type == LW_TYPE_INTEGER;
    if (!(value > 0))
        value = whole ? 4 : usual[attribute->unit];
    *from = whole ? ceil(value / 2) : value / 2;
    *to = whole ? *from + 8 * ceil(value * 1.5 / 8) : value * 2;
    if (is_rare(attribute, value)) {
        *from = value / 100;
        *to = value * 100;
    } else if (whole && attribute->max > 0 && attribute->max - attribute->min < USUAL_POINTS) {
        *from = attribute->min;
    } else if (attribute == lw_attribute_find(LW_KIND_TRAFFIC, "load")) {
        *to = fmin(*to, fmax(value, HIGH_LOAD));
    }
    if (attribute->min != 0 || attribute->max != 0) {
        *from = fmax(*from, attribute->min);
        *to = fmin(*to,
                   attribute->flags & LW_ATTRIBUTE_BELOW_MAX ? (value + attribute->max) / 2 : attribute->max);
    }
}

/* Whether the formulas prove that the network cannot carry this load, to which it is scaled. */
static gboolean is_overloaded_at(LwNetwork *network, double load)
{
    lw_network_scale_load(network, load, NULL);
    g_autofree LwStability *stability = lw_analytic_list_stability(network);
    for (guint i = 0; i < network->n_segments; i++)
        if (stability[i] == LW_STABILITY_UNSTABLE)
            return TRUE;
    return FALSE;
}

/* The load at which the first segment is full. It is 1 unless a protocol times its own frames, or half of the
 * range would be overloaded. */
static double get_full_load(const LwNode *sweep)
{
    const LwNode *subject = lw_study_get_subject(sweep);
    g_autoptr(LwNetwork) network = subject ? lw_network_new(subject, 0, NULL, NULL) : NULL;
    if (!network || !lw_network_scale_load(network, 1, NULL))
        return 1;
    double busy = 0;
    gboolean own_times = FALSE;
    for (guint i = 0; i < network->n_segments; i++) {
        busy = fmax(busy, lw_network_get_demand(network, i, NULL).busy);
        own_times |= network->segments[i].protocol->get_frame_time != NULL;
    }
    /* In whole twentieths where it can be, so that the points are round numbers. */
    double full = own_times && isfinite(busy) ? 1 / busy : 1;
    double twentieths = floor(20 * full);
    if (twentieths == 0)
        return full;
    if (is_overloaded_at(network, twentieths / 40.0)) {
        twentieths = fmin(ceil(twentieths / 2), 20);
        while (twentieths > 1 && is_overloaded_at(network, twentieths / 20.0))
            twentieths--;
    }
    return twentieths / 20.0;
}

/* Moves an end of the range towards `safe` until the rest of the network allows it. */
static double draw_in(const LwNode *node, const LwAttribute *attribute, LwUnit unit, double end, double safe)
{
    for (guint tries = 0; tries < MOST_HALVINGS && end != safe; tries++) {
        g_autofree char *text = lw_quantity_format(end, unit, 6);
        if (lw_node_tolerates(node, attribute, text))
            return end;
        double half = (end - safe) / 2;
        end = safe + (attribute->type == LW_TYPE_INTEGER ? trunc(half) : half);
    }
    return safe;
}

static void reset_range(const LwNode *sweep, GStrvBuilder *values)
{
    const char *target = lw_node_is(sweep, "vary", "load") ? NULL : lw_node_get_word(sweep, "vary");
    LwNode *node = NULL;
    const LwAttribute *attribute = NULL;
    gboolean found = target && lw_study_find_target(sweep, target, &node, &attribute, NULL);
    double full = found ? 1 : get_full_load(sweep), from = 0.1 * full, to = 0.9 * full;
    LwUnit unit = LW_UNIT_NONE;
    if (found) {
        const LwValue *value = lw_node_get(node, attribute->name);
        choose_range(attribute, value ? value->number : NAN, &from, &to);
        unit = value && value->number > 0 ? value->unit : attribute->unit;
        double safe = value && value->number > 0 ? value->number : attribute->min;
        to = draw_in(node, attribute, unit, to, safe);
        from = draw_in(node, attribute, unit, from < to ? from : to / 4, safe);
    }
    g_autofree char *from_text = lw_quantity_format(from, unit, 6);
    g_autofree char *to_text = lw_quantity_format(to, unit, 6);
    g_strv_builder_add_many(values, "values", "", "from", from_text, "to", to_text, NULL);
    gboolean rare = found && is_rare(attribute, lw_node_get_number(node, attribute->name));
    g_strv_builder_add_many(values, "spacing", rare ? "log" : "", NULL);
    if (found && attribute->type == LW_TYPE_INTEGER) {
        g_autofree char *points = lw_quantity_format(fmin(to - from + 1, USUAL_POINTS), LW_UNIT_NONE, 0);
        g_strv_builder_add_many(values, "points", points, NULL);
    }
}

static void follow(const LwNode *study, const char *changed, GStrvBuilder *values)
{
    gboolean emptied = g_str_equal(changed, "values") && !lw_node_get_text(study, "values");
    if (g_str_equal(changed, "vary") || (emptied && !lw_node_get_text(study, "from")))
        reset_range(study, values);
}

const LwStudyEditing lw_sweep_editing = {
    .menu_label = N_("_Sweep"),
    .examples = N_("Examples of Delay and Throughput"),
    .stem = "delay",
    .groups = groups,
    .n_groups = G_N_ELEMENTS(groups),
    .start = start,
    .follow = follow,
};
