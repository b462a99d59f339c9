#include "scenario.h"

#include "../analytic/fixture.h"
#include "sim/sim.h"

Scenario *scenario_new(const char *segment)
{
    Scenario *scenario = g_new0(Scenario, 1);

    scenario->network = fixture_build(segment);
    scenario->frames = g_array_new(FALSE, FALSE, sizeof(Frame));
    scenario->rate = scenario->network->segments[0].rate;
    g_assert_true(scenario->rate == 1e6 || scenario->network->segments[0].protocol->shape == LW_SHAPE_CELL);
    return scenario;
}

void scenario_free(Scenario *scenario)
{
    lw_network_free(scenario->network);
    g_array_unref(scenario->frames);
    g_free(scenario);
}

/* With seed 0 the choices are plain, for tracing by hand: 0.25 at the first station and 0.75 at the others.
 */
double scenario_choose(const Scenario *scenario, guint station, guint index)
{
    if (scenario->seed == 0)
        return station == 0 ? 0.25 : 0.75;
    guint64 mixed = ((guint64)scenario->seed << 32) + ((guint64)station << 24) + index;

    for (int round = 0; round < 3; round++)
        mixed = (mixed ^ mixed >> 31) * 0x9e3779b97f4a7c15U;
    double number = ldexp((double)(mixed >> 32), -32);
    const LwNode *segment = scenario->network->segments[0].node;

    if (!lw_node_is(segment, "mac", "aloha") || lw_node_get_boolean(segment, "slotted"))
        return number;
    /* The nearest that makes a wait of whole microseconds. */
    double step = log1p(-lw_node_get_number(segment, "persistence")) / lw_node_get_number(segment, "slot");

    return -expm1(step * round(log1p(-number) / step));
}

/* How many times faster than the reference the real simulator runs it. */
static double get_speed(const Scenario *scenario)
{
    return scenario->rate / scenario->network->segments[0].rate;
}

static int compare_events(gconstpointer one, gconstpointer other)
{
    const Event *a = one, *b = other;

    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->station != b->station ? (int)a->station - (int)b->station : (int)a->kind - (int)b->kind;
}

/* The observer is told once of all the pieces that are lost together, so equal losses share a line. */
static char *describe(GArray *events, double n_lost)
{
    GString *text = g_string_new(NULL);

    g_array_sort(events, compare_events);
    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);
        const char *verb = event->kind == LW_MARK_FRAME  ? "sends"
                           : event->kind == LW_MARK_LOSS ? "loses"
                                                         : "aborts";

        if (event->kind == LW_MARK_LOSS && i > 0 && compare_events(event - 1, event) == 0)
            continue;
        g_string_append_printf(text, "%u %s %" G_GINT64_FORMAT, event->station + 1, verb, event->start);
        if (event->end > 0)
            g_string_append_printf(text, "-%" G_GINT64_FORMAT, event->end);
        if (event->kind == LW_MARK_FRAME)
            g_string_append_printf(text, " (%" G_GINT64_FORMAT ")", event->arrival);
        g_string_append_c(text, '\n');
    }
    if (n_lost > 0)
        g_string_append_printf(text, "%.0f lost\n", n_lost);
    return g_string_free(text, FALSE);
}

char *scenario_run_reference(const Scenario *scenario)
{
    const LwNode *segment = scenario->network->segments[0].node;
    g_autoptr(GArray) events = lw_node_is(segment, "mac", "link")          ? reference_run_link(scenario)
                               : lw_node_is(segment, "mac", "ieee-802.11") ? reference_run_cell(scenario)
                               : lw_node_is(segment, "mac", "csma-cd")     ? reference_run_bus(scenario)
                               : lw_node_is(segment, "mac", "aloha")       ? reference_run_aloha(scenario)
                               : lw_node_is(segment, "mac", "tdma")        ? reference_run_tdma(scenario)
                               : lw_node_is(segment, "mac", "plca")        ? reference_run_plca(scenario)
                                                                           : reference_run_ring(scenario);
    guint n_lost = 0;

    for (guint i = 0; i < events->len; i++)
        n_lost += g_array_index(events, Event, i).kind == LW_MARK_LOSS;
    return describe(events, n_lost);
}

typedef struct {
    const Scenario *scenario;
    GArray *events;
    guint *choices; /* by station */
} Recorder;

static void record(const LwObservation *observation, gpointer data)
{
    Recorder *recorder = data;
    const LwMark *mark = &observation->mark;
    gboolean on_bus = lw_segment_has_trait(recorder->scenario->network->segments, LW_COLLIDES);
    double speed = get_speed(recorder->scenario);
    Event event = {.kind = mark->kind, .station = mark->station, .start = to_time(mark->start * speed)};

    if (mark->kind != LW_MARK_FRAME && mark->kind != LW_MARK_ABORTED && mark->kind != LW_MARK_LOSS)
        return;
    if (mark->kind == LW_MARK_FRAME)
        event.arrival = to_time(observation->queued * speed);
    if (mark->kind == LW_MARK_FRAME || (mark->kind == LW_MARK_ABORTED && on_bus))
        event.end = to_time(mark->end * speed);
    g_array_append_val(recorder->events, event);
}

static double choose(guint segment, guint station, gpointer data)
{
    Recorder *recorder = data;

    return scenario_choose(recorder->scenario, station, recorder->choices[station]++);
}

static void scale_times(LwNode *node, double factor)
{
    const LwElement *element = lw_element_get(node->kind);

    for (guint i = 0; i < element->n_attributes; i++) {
        const LwValue *value = lw_node_get(node, element->attributes[i].name);

        if (!value || (value->unit != LW_UNIT_TIME && value->unit != LW_UNIT_PROPAGATION))
            continue;
        g_autoptr(GString) text = g_string_new(NULL);

        for (guint j = 0; j < MAX(value->n_items, 1); j++) {
            g_autofree char *number = lw_quantity_format(
                (value->n_items ? value->numbers[j] : value->number) * factor, value->unit, 0);

            g_string_append_printf(text, "%s%s", j ? "; " : "", number);
        }
        lw_node_set(node, element->attributes[i].name, text->str);
    }
    for (guint i = 0; i < node->children->len; i++)
        scale_times(node->children->pdata[i], factor);
}

/* Nothing changes but the length of a bit, so every tie must go the same way. */
static LwNetwork *build_at_rate(const Scenario *scenario)
{
    g_autoptr(LwNode) node = lw_node_copy(scenario->network->node);
    g_autofree char *rate = lw_quantity_format(scenario->rate, LW_UNIT_BIT_RATE, 0);

    /* Scaling would make a random time constant. */
    if (get_speed(scenario) != 1)
        scale_times(node, 1 / get_speed(scenario));
    lw_node_set(node->children->pdata[0], "rate", rate);
    return lw_network_new(node, 1, NULL, NULL);
}

GArray *scenario_list_product(const Scenario *scenario, double until, double *n_lost)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(LwNetwork) network = build_at_rate(scenario);
    g_autoptr(LwPlan) plan = lw_plan_new(
        network, &(LwPlanOptions){.deadline = NAN, .scripted = TRUE, .backlog_limit = 1 << 24}, &error);

    g_assert_no_error(error);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    GArray *events = g_array_new(FALSE, FALSE, sizeof(Event));
    g_autofree guint *choices = g_new0(guint, scenario->network->segments[0].n_stations);
    Recorder recorder = {scenario, events, choices};

    lw_sim_set_observer(sim, &(LwObserver){.observe = record, .choose = choose, .data = &recorder});
    if (scenario->fault_at > 0)
        lw_sim_inject_fault(sim, (LwFaultId){0, 0}, scenario->fault_at);
    for (guint i = 0; i < scenario->frames->len; i++) {
        const Frame *frame = &g_array_index(scenario->frames, Frame, i);

        lw_sim_submit(sim, 0, frame->station, frame->traffic,
                      (double)frame->arrival / (1e6 * get_speed(scenario)), (double)frame->bits);
    }
    g_assert_cmpint(lw_sim_run(sim, 10000000, until), !=, LW_HALT_EFFORT);
    const LwLayout *layout = lw_plan_get_layout(plan);

    for (guint i = 0; n_lost && i < layout->n_cells && !layout->cells[i].route; i++)
        *n_lost += lw_sim_get_tally(sim)->sums[i].of[LW_SUM_LOST];
    return events;
}

char *scenario_run_product(const Scenario *scenario)
{
    double n_lost = 0;
    g_autoptr(GArray) events = scenario_list_product(scenario, INFINITY, &n_lost);

    return describe(events, n_lost);
}
