#include "../support/studies.h"
#include "model/problem.h"
#include "tests/base/refusal.h"

#define NETWORK(contents) "<network id='n'>" contents "</network>"
#define SEGMENT(attributes, contents) "<segment id='a' " attributes ">" contents "</segment>"
#define RING(contents) SEGMENT("mac='token-ring'", contents)
#define OTHER "<segment id='b' mac='link'/>"
#define BRIDGE "<bridge id='ab' a='a' b='b'/>"
#define TRAFFIC "<traffic id='t' load='0.3'/>"
#define SYNCHRONOUS "<traffic load='0.1' synchronous='true'/>"
#define SATURATED "<traffic load='saturated'/>"
#define SYNCHRONOUS_OF(size) "<traffic load='0.1' synchronous='true' " size "/>"
#define FAULT(p) "<fault kind='token-loss' probability='" p "' recovery='1 ms'/>"
#define SWEEP(attributes, contents) "<sweep id='s' network='n' " attributes ">" contents "</sweep>"
#define INJECTION(attributes) "<injection id='s' network='n' " attributes "/>"
#define SET(target, value) "<set target='" target "' value='" value "'/>"
#define MODEL(state) "<state-model id='m' initial='up'>" state "</state-model>"
#define PLAIN NETWORK(RING(TRAFFIC))

typedef struct {
    const char *xml;
    /* The one problem: E or W, the element and its attribute, as in "E segment.rate"; or NULL for none. */
    const char *place;
    const char *cause;
} Case;

static const Case networks[] = {
    {PLAIN, NULL, NULL},
    {NETWORK(SEGMENT("", "")), "E segment.mac", "missing. Choose from: token-ring"},
    {NETWORK(SEGMENT("mac='link' rate='0'", TRAFFIC)), "E segment.rate",
     "Segment “a”, rate: 0 b/s is too small"},
    {NETWORK(RING("") RING("")), "E segment.id", "same name"},
    {NETWORK(RING("<traffic id='a' load='0.1'/>")), "E traffic.id", "same name"},
    {PLAIN PLAIN, "E network.id", "same name"},
    {NETWORK("<segment id='all' mac='link'/>"), "E segment.id", "“all”"},
    {NETWORK(RING("<traffic load='0.1' to='B'/>") OTHER), "E traffic.to", "Did you mean “b”"},
    {NETWORK(RING("<traffic load='0.1' to='b'/>") OTHER), "E traffic.to", "no route"},
    {NETWORK(RING("<traffic load='0.1' to='ab'/>") OTHER BRIDGE), "E traffic.to", "No segment"},
    {NETWORK(RING("<traffic size='1 B'/>")), "E traffic.load", "one of load, arrivals and interval"},
    {NETWORK(RING("<traffic load='0.1' interval='1'/>")), "E traffic.interval", "Keep one"},
    {NETWORK(RING("<traffic load='x'/>")), "E traffic.load", "not a number"},
    {NETWORK(RING("<station index='11'/>")), "E station.index", "end at number 10"},
    {NETWORK(RING("<station index='1'/><station index='1'/>")), "E station.index", "twice"},
    {NETWORK(RING("<station index='1' position='2 km'/>")), "E station.position", "beyond the end"},
    {NETWORK(SEGMENT("mac='fddi' length='5 kg'", "<station index='1' position='2 km'/>")), "E segment.length",
     "kg"},
    {NETWORK(RING("<station index='1' silent='true'>" TRAFFIC "</station>")), "W station.silent", "silent"},
    {NETWORK(SEGMENT("mac='csma-cd' max-frame='32 B'", "")), "E segment.max-frame", "512 bit"},
    {NETWORK(SEGMENT("mac='csma-cd'", FAULT("1e-5"))), "E fault.kind", "Only a ring"},
    {NETWORK(SEGMENT("mac='token-ring' switchover='0'", FAULT("1e-5"))), "E fault.kind", "without latency"},
    {NETWORK(RING("<fault kind='breakdown' probability='0.1' recovery='1' return='11'/>")), "E fault.", "11"},
    {NETWORK(SEGMENT("mac='csma-cd' ttrt='1 ms'", "")), "W segment.ttrt", "no effect"},
    {NETWORK(SEGMENT("mac='token-ring' stations='0'", TRAFFIC)), "W traffic.", "no stations"},
    {NETWORK(RING("<traffic load='0.1' size='pareto(1000, 1)'/>")), "E traffic.size", "infinite mean"},
    {NETWORK(RING("<traffic load='0.1' size='pareto(1000, 2)'/>")), "W traffic.size", "variance is infinite"},
    {NETWORK(SEGMENT("mac='link' max-frame='1'", "<traffic load='0.1' size='1e6'/>")), "E segment.max-frame",
     "pieces"},
    {NETWORK(RING("") "<bridge id='x' a='a' b='a'/>"), "E bridge.b", "one segment"},
    {NETWORK(RING("") OTHER "<bridge id='x' a='a' b='b' a-position='2 km'/>"), "E bridge.a-position",
     "beyond"},
    {NETWORK(RING("") OTHER "<route from='a' to='b'/>"), "E route.via", "no bridge"},
    {NETWORK(RING("") OTHER BRIDGE "<route from='a' to='b'/><route from='a' to='b'/>"), "E route.to",
     "Another"},
    /* Padding to 512 bits and the preamble turn a load of 0.2 into 0.2 * 576 / 100. */
    {NETWORK(SEGMENT("mac='csma-cd'", "<traffic load='0.2' size='100'/>")), "W segment.", "115%"},
    {NETWORK(SEGMENT("mac='fddi'", "<traffic load='0.2' to='b'/>") OTHER BRIDGE), "W segment.",
     "“b”: It is overloaded"},
    {NETWORK(RING(SATURATED)), "W segment.service", "keeps the token"},
    {NETWORK(SEGMENT("mac='ring-bus' service='gated'", SATURATED)), "W segment.service", "keeps the token"},
    {NETWORK(SEGMENT("mac='token-ring' service='limited'", SATURATED)), NULL, NULL},
    {NETWORK(SEGMENT("mac='fddi'", SATURATED)), NULL, NULL},
    /* Ten pieces, each with as much overhead as it carries. */
    {NETWORK(SEGMENT("mac='link' max-frame='100' overhead='100'", "<traffic load='0.51'/>")), "W segment.",
     "102%"},
    {NETWORK(SEGMENT("mac='link' max-frame='100' overhead='100'", "<traffic load='0.49'/>")), NULL, NULL},
    /* 1064 bits last 106.4 µs, the round trip of 10.64 km. */
    {NETWORK(SEGMENT("mac='csma-cd' length='10.6 km'", TRAFFIC)), NULL, NULL},
    {NETWORK(SEGMENT("mac='csma-cd' length='10.7 km'", TRAFFIC)), "W segment.length", "10.6 km"},
    {NETWORK(SEGMENT("mac='fddi' ttrt='10 us'", TRAFFIC)), "E segment.ttrt", "15 µs"},
    {NETWORK(SEGMENT("mac='fddi'", SYNCHRONOUS)), "E segment.sync-allocation", "never be sent"},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='0.8 ms'", SYNCHRONOUS)), "E segment.sync-allocation",
     "8.015 ms"},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='0.79 ms'", SYNCHRONOUS)), NULL, NULL},
    {NETWORK(
         SEGMENT("mac='fddi' sync-allocation='0.79 ms'", SYNCHRONOUS "<traffic load='0.1' size='4000 B'/>")),
     "W segment.ttrt", "twice the target"},
    /* 1000 bits and 88 of overhead; a payload has 136 more. */
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='10.88 us'", SYNCHRONOUS)), NULL, NULL},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='10.87 us'", SYNCHRONOUS)), "E segment.sync-allocation",
     "10.88 µs"},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='12 us'", SYNCHRONOUS_OF("payload='1000'"))),
     "E segment.sync-allocation", "12.24 µs"},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='100 us'", SYNCHRONOUS_OF("size='exponential(1000)'"))),
     "E segment.sync-allocation", "360.88 µs"},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='100 us' max-frame='1 kB'",
                     SYNCHRONOUS_OF("size='exponential(1000)'"))),
     NULL, NULL},
    {NETWORK(SEGMENT("mac='fddi' sync-allocation='100 us' max-frame='none'",
                     SYNCHRONOUS_OF("size='exponential(1000)'"))),
     "E segment.sync-allocation", "any length"},
    {NETWORK(SEGMENT("mac='fddi' thresholds='15 us'", TRAFFIC)), "E segment.thresholds", "priority 0"},
    {NETWORK(SEGMENT("mac='fddi' thresholds='16 us; 1 us'", TRAFFIC)), NULL, NULL},
    {NETWORK(SEGMENT("mac='fddi' thresholds='1;1;1;1;1;1;1;1;1'", TRAFFIC)), "E segment.thresholds",
     "at most 8"},
    {NETWORK(SEGMENT("mac='fddi' max-frame='17 B'", "<traffic load='0.1' payload='80'/>")), "E traffic.",
     "no room"},
    /* The slot and the preamble last 4.16 µs, the round trip of 416 m. */
    {NETWORK(SEGMENT("mac='csma-cd' rate='1 Gb/s' length='400 m'", "<traffic load='0.1'/>")), NULL, NULL},
    {NETWORK(SEGMENT("mac='csma-cd' rate='1 Gb/s' length='400 m' carrier-extension='off'",
                     "<traffic load='0.1'/>")),
     "W segment.length", "106 m"},
};

static const Case studies[] = {
    {PLAIN SWEEP("vary='load' from='0' to='1.5'", ""), NULL, NULL},
    {SWEEP("", ""), "E sweep.network", "No network"},
    {NETWORK(RING("")) SWEEP("", ""), "E sweep.network", "no traffic"},
    {NETWORK(SEGMENT("mac='link'", SATURATED)) SWEEP("vary='load' values='0.5'", ""), "E sweep.vary",
     "saturated"},
    {NETWORK(RING("<traffic id='t' load='0.3' payload='80'/>")) SWEEP("vary='t.size' values='100'", ""), NULL,
     NULL},
    {PLAIN SWEEP("vary='load'", ""), "E sweep.", "no points"},
    {PLAIN SWEEP("vary='a.rat' values='1'", ""), "E sweep.", "a.rate"},
    {PLAIN SWEEP("vary='a.rate' values='1 Mb/s; 2 km'", ""), "E sweep.", "does not fit"},
    {PLAIN SWEEP("vary='a.ttrt' values='1 ms'", ""), "W sweep.vary", "no effect"},
    {NETWORK(RING(TRAFFIC "<station index='5' position='900'/>"))
         SWEEP("vary='a.length' values='2000; 500; 1000'", ""),
     "E sweep.vary", "at 500 m: Station 5"},
    {PLAIN SWEEP("", SET("a.rate", "fast") "<series/><series/>"), "E set.", "not a number"},
    {PLAIN SWEEP("", "<series label='Far'>" SET("t.to", "z") "</series>"), "E series.",
     "series “Far”: Traffic"},
    {PLAIN SWEEP("", "<series>" SET("t.load", "1.1") "</series>"), "W series.", "overloaded"},
    {PLAIN SWEEP("", SET("a.limit", "2")), "W set.target", "no effect"},
    {PLAIN SWEEP("", "<series label='A'/><series label='A'/>"), "W series.label", "same label"},
    {NETWORK(SEGMENT("mac='token-ring' limit='3'", TRAFFIC))
         SWEEP("", "<series/><series>" SET("a.service", "limited") "</series>"),
     NULL, NULL},
    {NETWORK(RING("<traffic load='2'/>")) SWEEP("", "<series/><series/>"), "W segment.", "overloaded"},
    {NETWORK(RING(TRAFFIC FAULT("1e-3"))) INJECTION("deadline='1' affected='999'"), NULL, NULL},
    {NETWORK(RING(TRAFFIC FAULT("1e-3"))) INJECTION("deadline='1' affected='1000'"), "E injection.affected",
     "n p"},
    {NETWORK(RING(TRAFFIC FAULT("1e-3"))) INJECTION(""), "E injection.deadline", "needs a deadline"},
    {NETWORK(RING(TRAFFIC FAULT("1e-3"))) INJECTION("measure='delay'"), NULL, NULL},
    {NETWORK(RING(TRAFFIC FAULT("0"))) INJECTION("deadline='1'"), "E injection.network", "probability of 0"},
    {NETWORK(RING(TRAFFIC FAULT("1e-3") FAULT("1e-3"))) INJECTION("deadline='1'"), NULL, NULL},
    {NETWORK(RING(TRAFFIC FAULT("1e-3") FAULT("1e-3"))) INJECTION("deadline='1' affected='600'"),
     "E injection.affected", "1.2"},
    {NETWORK(RING(TRAFFIC FAULT("1e-3"))) INJECTION("measure='loss'"), "E injection.measure", "buffer"},
    {PLAIN INJECTION("deadline='1'"), "E injection.network", "no fault"},
    {MODEL("<state id='up' reward='x'/>") "<performability id='s' model='m' horizon='1'/>", "E state.reward",
     "x"},
    {MODEL("<state id='up'>" SET("a.rate", "1") "</state>") "<performability id='s' model='m' horizon='1'/>",
     "E state.network", "no network"},
    {PLAIN MODEL("<state id='up' network='n'>" SET(
         "a.rat", "1") "</state>") "<performability id='s' model='m' horizon='1'/>",
     "E set.", "a.rate"},
    {NETWORK(SEGMENT("", ""))
         MODEL("<state id='up' network='n'/>") "<performability id='s' model='m' horizon='1'/>",
     "E segment.mac", "missing"},
};

static const Case figures[] = {
    {"<figure id='f'><curve study='s'/></figure>", "E curve.study", "No study"},
    {PLAIN SWEEP("", "<series label='Gated'/>") "<figure id='f'><curve study='s' series='gatd'/></figure>",
     "W curve.series", "Did you mean “Gated”"},
    {"<figure id='f'><overlay x-values='1;2' y-values='1'/></figure>", "E overlay.y-values", "1 here and 2"},
    {"<figure id='f'><overlay x-values='1' y-values='1' low-values='0'/></figure>", "E overlay.high-values",
     "0 here"},
    {"<figure id='f'><overlay x-values='1' y-values='1' y-unit='kg'/></figure>", "E overlay.y-unit", "kg"},
    {"<figure id='f' x-min='low'/>", "E figure.x-min", "not a number"},
    {"<figure id='f' y-min='2 ms' y-max='900 us'/>", "E figure.y-max", "above"},
    {"<figure id='f' y-min='0' y-scale='log'/>", "E figure.y-min", "logarithmic"},
};

static void assert_problems(const Case *c, const LwProject *project, GPtrArray *found)
{
    g_autoptr(GPtrArray) problems = found;
    g_autoptr(GString) told = g_string_new(NULL);
    for (guint i = 0; i < problems->len; i++) {
        const LwProblem *problem = problems->pdata[i];
        g_assert_true(lw_node_get_ancestor(problem->node, LW_KIND_PROJECT) == project->root);
        g_string_append_printf(told, "%c %s.%s: %s\n", problem->severity == LW_SEVERITY_ERROR ? 'E' : 'W',
                               lw_element_get(problem->node->kind)->name,
                               problem->attribute ? problem->attribute : "", problem->message);
    }
    g_autofree char *start = g_strconcat(c->place ? c->place : "", ":", NULL);
    if (problems->len != (c->place != NULL) ||
        (c->place && (!g_str_has_prefix(told->str, start) || !strstr(told->str, c->cause))))
        g_error("%s gave: %s", c->xml, told->str);
}

static void run_cases(const Case *cases, guint n_cases, gboolean by_study)
{
    for (const Case *c = cases; c < cases + n_cases; c++) {
        g_autoptr(LwProject) project = studies_parse(c->xml);
        assert_problems(c, project, lw_project_check(project));
        if (by_study)
            assert_problems(c, project, lw_study_check(lw_node_find_child(project->root, "s")));
    }
}

static void test_networks(void)
{
    run_cases(networks, G_N_ELEMENTS(networks), FALSE);
}

static void test_studies(void)
{
    run_cases(studies, G_N_ELEMENTS(studies), TRUE);
}

static void test_figures(void)
{
    run_cases(figures, G_N_ELEMENTS(figures), FALSE);
}

static void test_order_and_reach(void)
{
    g_autoptr(LwProject) project =
        studies_parse("\n<sweep id='x' network='none'/>\n<network id='k'><segment id='a' mac='link'>\n"
                      "<traffic/>\n<fault/></segment></network>\n" PLAIN SWEEP("", ""));
    g_autoptr(GPtrArray) problems = lw_project_check(project);
    static const int lines[] = {2, 4, 5, 5, 5};
    g_assert_cmpuint(problems->len, ==, G_N_ELEMENTS(lines));
    for (guint i = 0; i < problems->len; i++)
        g_assert_cmpint(((LwProblem *)problems->pdata[i])->node->line, ==, lines[i]);

    g_autoptr(GPtrArray) own = lw_study_check(lw_node_find_child(project->root, "s"));
    g_assert_cmpuint(own->len, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/check/networks", test_networks);
    g_test_add_func("/check/studies", test_studies);
    g_test_add_func("/check/figures", test_figures);
    g_test_add_func("/check/order-and-reach", test_order_and_reach);
    return g_test_run();
}
