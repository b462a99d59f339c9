/* A protocol is its descriptor and nothing else, and every descriptor keeps the promises of its traits. */
#include "../analytic/fixture.h"
#include "../support/studies.h"
#include "analytic/analytic.h"
#include "model/schema/rows.h"
#include "sim/sim.h"

#include <math.h>

extern const LwProtocol lw_csma_cd, lw_link;

/* CSMA/CD under another name, the same without its formulas, and a link with attributes and a frame time of
 * its own. */
static LwProtocol twin, bare, slow;

static const LwProtocolRow slow_rows[] = {
    {LW_KIND_SEGMENT, {"stretch", "Stretch", QUANTITY(NONE, 1, 10), .fallback = "1"}},
    {LW_KIND_SEGMENT, {.name = "attempts"}},
    {0},
};

static double stretch(const LwSegment *segment, const LwTraffic *traffic, double bytes)
{
    return 8 * bytes / segment->rate * lw_node_get_number(segment->node, "stretch");
}

static void register_variants(void)
{
    static const char *const standard[] = {"attempts", "7", NULL};
    twin = bare = lw_csma_cd;
    twin.name = "twin";
    bare.name = "bare";
    bare.formulas = NULL;
    slow = lw_link;
    slow.name = "slow";
    slow.standard = standard;
    slow.rows = slow_rows;
    slow.get_frame_time = stretch;
    lw_protocol_register(&twin);
    lw_protocol_register(&bare);
    lw_protocol_register(&slow);
}

static char *write_segment(const char *mac, const char *rest)
{
    return g_strdup_printf("<segment id='s' mac='%s' %s</segment>", mac, rest);
}

static LwNetwork *build(const char *mac, const char *rest)
{
    g_autofree char *text = write_segment(mac, rest);
    return fixture_build(text);
}

static LwPart *run(const char *mac, const char *rest)
{
    g_autofree char *text = write_segment(mac, rest);
    return studies_run(text, "sweep", "frames='20000' deadline='1 ms'");
}

static char *list_rows(const LwPart *part)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < part->rows->len; i++) {
        const LwRow *row = &g_array_index(part->rows, LwRow, i);
        g_string_append_printf(text, "%s %d %d %d: %d %a %a %a\n", row->scope, row->priority, row->metric,
                               row->method, row->status, row->value, row->low, row->high);
    }
    return g_string_free(text, FALSE);
}

/* It is offered more than it can carry, but drops enough to be stable. */
#define SHEDDING "stations='100' attempts='1'><traffic load='1.2'/>"

static void test_twin(void)
{
    static const char *const cases[] = {
        SHEDDING,
        "><traffic load='0.3'/>",
        "><traffic load='saturated'/>",
        "stations='1'><traffic load='0.5'/>",
        "stations='2'><traffic load='2'/>",
        "length='20 km' persistence='0.5'><traffic interval='5 ms'/>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(LwPart) original = run("csma-cd", cases[i]), copy = run("twin", cases[i]);
        g_autofree char *expected = list_rows(original), *found = list_rows(copy);
        g_assert_cmpstr(found, ==, expected);
        if (i == 0)
            g_assert_true(isfinite(studies_get(copy, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION)->value));
    }
}

static void test_absent_is_unknown(void)
{
    static const char *const cases[] = {SHEDDING, "stations='1'><traffic load='0.5'/>",
                                        "stations='1'><traffic load='2'/>", "><traffic load='0.3'/>"};
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(LwNetwork) network = build("bare", cases[i]);
        g_autofree LwStability *stability = lw_analytic_list_stability(network);
        g_autoptr(LwPart) part = lw_part_new(0);
        lw_analytic_add_rows(network, &(LwAnalyticOptions){.deadline = 1e-3}, part);
        g_assert_cmpint(stability[0], ==, LW_STABILITY_UNKNOWN);
        g_assert_cmpuint(part->rows->len, ==, 0);
    }
}

static void test_own_attributes(void)
{
    g_autoptr(LwNetwork) own = build("slow", "stretch='3'><traffic load='0.2'/>");
    g_autoptr(LwNetwork) other = build("link", "stretch='3'><traffic load='0.2'/>");
    static const char *const names[] = {"stretch", "attempts"};
    for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
        const LwAttribute *attribute = lw_attribute_find(LW_KIND_SEGMENT, names[i]);
        g_assert_true(lw_node_applies(own->segments->node, attribute));
        g_assert_false(lw_node_applies(other->segments->node, attribute));
    }
    g_assert_cmpfloat(lw_node_get_number(own->segments->node, "attempts"), ==, 7);
    g_assert_cmpfloat_with_epsilon(lw_network_get_demand(own, 0, NULL).busy, 0.6, 1e-12);
}

/* A hazard that a descriptor leaves out is reported as exactly 0, so it must not show under pressure. */
static void test_hazards(gconstpointer data)
{
    const LwProtocol *protocol = data;
    g_autoptr(LwNetwork) network =
        build(protocol->name, "stations='30' length='10 km'><traffic load='0.8' size='600'/><traffic "
                              "load='0.4' size='600' priority='5'/>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    lw_sim_halt_after(sim, 20000);
    g_assert_cmpint(lw_sim_run(sim, G_MAXINT32, INFINITY), ==, LW_HALT_FRAMES);
    const double *sums = lw_sim_get_tally(sim)->sums[0].of;
    LwTraits hazards = lw_segment_get_hazards(network->segments, TRUE, 0);
    g_assert_true(sums[LW_SUM_LOST] == 0 || (hazards & LW_MAY_DROP));
    g_assert_true(sums[LW_SUM_COLLISIONS] == 0 || (hazards & (LW_COLLIDES | LW_PRE_EMPTS)));
    g_assert_true(sums[LW_SUM_LATE_COLLISIONS] == 0 || (hazards & LW_COLLIDES_LATE));
    g_assert_cmpint(lw_sim_get_tally(sim)->token_passes[0] > 0, ==, (protocol->traits & LW_HAS_TOKEN) != 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (guint i = 0; i < lw_protocol_count(); i++) {
        g_autofree char *path = g_strconcat("/protocols/hazards/", lw_protocol_get(i)->name, NULL);
        g_test_add_data_func(path, lw_protocol_get(i), test_hazards);
    }
    register_variants();
    g_test_add_func("/protocols/twin", test_twin);
    g_test_add_func("/protocols/absent-is-unknown", test_absent_is_unknown);
    g_test_add_func("/protocols/own-attributes", test_own_attributes);
    return g_test_run();
}
