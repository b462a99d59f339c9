/* A channel with two states is not ok from its good one, and one without stays ok. */
#include "../support/studies.h"
#include "study/unit.h"

/* A station gets a frame in 0.3% of the slots. */
#define CROWD "<segment id='s' mac='aloha' slotted='true' stations='100' attempts='unlimited' "
#define TRAFFIC "><traffic load='0.30045'/></segment>"
#define BISTABLE CROWD "buffer='1' persistence='0.06'" TRAFFIC

static const LwRow *get_throughput(const LwPart *part, LwMethod method)
{
    return studies_get(part, "s", LW_METRIC_THROUGHPUT, method);
}

/* Only the first has an exact value that could raise the alarm. */
static void test_stuck(void)
{
    static const char *const networks[] = {
        BISTABLE,
        "<segment id='s' mac='aloha' stations='200' buffer='2' attempts='1000' persistence='0.02'>"
        "<traffic load='0.08'/></segment>",
        "<segment id='s' mac='ieee-802.11' stations='200' cw-max='63' attempts='unlimited'>"
        "<traffic load='0.2'/></segment>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(networks); i++) {
        g_autoptr(LwPart) part = studies_run(networks[i], "sweep", "frames='40000'");
        const LwRow *row = get_throughput(part, LW_METHOD_SIMULATION);
        const LwRow *offered = studies_get(part, "s", LW_METRIC_OFFERED, LW_METHOD_SIMULATION);
        g_assert_cmpfloat(row->value, >, 0.9 * offered->value);
        g_assert_cmpint(row->status, ==, LW_STATUS_DOUBTFUL);
        g_assert_cmpint(offered->status, ==, LW_STATUS_OK);
        g_assert_true(studies_has_note(part, "“s” can collapse"));
    }
}

static void test_recovers(void)
{
    g_autoptr(LwPart) part = studies_run(CROWD "buffer='1' persistence='0.05'" TRAFFIC, "sweep", "");
    g_assert_cmpint(get_throughput(part, LW_METHOD_SIMULATION)->status, ==, LW_STATUS_OK);
    studies_assert_holds(get_throughput(part, LW_METHOD_SIMULATION),
                         get_throughput(part, LW_METHOD_EXACT)->value, 0.01);
}

/* Every flood drains, but the rare spells of congestion make a sixth of the mean delay. */
static void test_lingers(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='aloha' slotted='true' attempts='unlimited' buffer='1' "
                    "persistence='0.6'><traffic load='0.05'/></segment>",
                    "sweep", "frames='100000'");
    g_assert_cmpint(get_throughput(part, LW_METHOD_SIMULATION)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_true(studies_has_note(part, "congested state"));
}

/* A run that has collapsed by itself has measured the steady state. */
static void test_collapsed(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='aloha' slotted='true' attempts='unlimited' buffer='1' "
                    "persistence='0.5'><traffic load='0.5'/></segment>",
                    "sweep", "frames='200000'");
    g_assert_cmpint(get_throughput(part, LW_METHOD_SIMULATION)->status, ==, LW_STATUS_OK);
    studies_assert_holds(get_throughput(part, LW_METHOD_SIMULATION),
                         get_throughput(part, LW_METHOD_EXACT)->value, 0.05);
}

/* The throughput of an overloaded segment is otherwise taken at its word. */
static void test_proven(void)
{
    g_autoptr(LwPart) part =
        studies_run(CROWD "persistence='0.05'><traffic load='0.1'/></segment>", "sweep", "frames='40000'");
    g_assert_cmpint(studies_get(part, "s", LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_UNSTABLE);
    g_assert_cmpint(get_throughput(part, LW_METHOD_SIMULATION)->status, ==, LW_STATUS_DOUBTFUL);
    g_assert_cmpfloat_with_epsilon(get_throughput(part, LW_METHOD_EXACT)->value, 0.03116, 1e-5);
}

/* Only ports send there, and the two collide for ever once both hold a frame. */
static void test_ports(void)
{
    g_autoptr(LwPart) part = studies_run(
        "<segment id='s' mac='aloha' stations='0' persistence='1' attempts='unlimited'/>"
        "<segment id='a' mac='link'><traffic arrivals='1e-4' to='s'/></segment><bridge id='x' a='a' b='s'/>"
        "<segment id='b' mac='link'><traffic arrivals='1e-4' to='s'/></segment><bridge id='y' a='b' b='s'/>",
        "sweep", "frames='20000'");
    g_assert_true(studies_has_note(part, "“s” can collapse"));
}

static void test_no_alarm(void)
{
    static const char *const segments[] = {
        "mac='csma-cd' stations='50'><traffic load='0.4' size='64 B'/>",
        "mac='csma-cd' buffer='5'><traffic load='2'/>",
        "mac='csma-cd'><traffic load='0.1'/><station index='1'><traffic load='saturated'/></station>",
        "mac='csma-cd' synchronised='true'><traffic interval='5 ms'/>",
        "mac='ieee-802.11' stations='20'><traffic load='0.4'/>",
        "mac='aloha'><traffic load='0.1'/>",
        "mac='aloha' stations='1000' attempts='1'><traffic load='2'/>",
    };
    for (guint i = 0; i < G_N_ELEMENTS(segments); i++) {
        g_autofree char *text = g_strconcat("<segment id='s' ", segments[i], "</segment>", NULL);
        g_autoptr(LwPart) part = studies_run(text, "sweep", "frames='100000'");
        g_assert_false(studies_has_note(part, "began with frames waiting"));
    }
}

static void test_other_studies(void)
{
    g_autoptr(LwProject) project = studies_parse(
        "<network id='n'>" CROWD "buffer='1' persistence='0.06'><traffic load='0.3'/>"
        "<fault kind='breakdown' probability='1e-4' recovery='1 ms'/></segment></network>"
        "<network id='plain'>" BISTABLE "</network>"
        "<injection id='injection' network='n' from='1e-4' to='1e-4' points='1' deadline='50 ms' "
        "max-batches='200'/>"
        "<sweep id='goal' network='plain' goal='miss' deadline='200 ms' max-frames='400000'/>"
        "<state-model id='m' initial='up'><state id='up' network='plain' "
        "reward='throughput'/></state-model>"
        "<performability id='reward' model='m' horizon='1 s' max-frames='100000' precision='0.1'/>");
    static const char *const studies[] = {"injection", "goal", "reward"};
    static const LwMetric metrics[] = {LW_METRIC_MISS, LW_METRIC_MISS, LW_METRIC_PERFORMABILITY};
    for (guint i = 0; i < G_N_ELEMENTS(studies); i++) {
        g_autoptr(LwPart) part = studies_run_checked(project, studies[i], NULL);
        guint n_rows = 0;
        for (const LwRow *row = (LwRow *)part->rows->data; row < (LwRow *)part->rows->data + part->rows->len;
             row++) {
            if (row->metric == metrics[i] && row->role == LW_ROLE_VALUE) {
                g_assert_cmpint(row->status, ==, LW_STATUS_DOUBTFUL);
                n_rows++;
            }
        }
        g_assert_cmpuint(n_rows, >, 0);
        g_assert_true(studies_has_note(part, "can collapse"));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    g_test_add_func("/collapse/stuck", test_stuck);
    g_test_add_func("/collapse/recovers", test_recovers);
    g_test_add_func("/collapse/lingers", test_lingers);
    g_test_add_func("/collapse/collapsed", test_collapsed);
    g_test_add_func("/collapse/proven", test_proven);
    g_test_add_func("/collapse/ports", test_ports);
    g_test_add_func("/collapse/no-alarm", test_no_alarm);
    g_test_add_func("/collapse/other-studies", test_other_studies);
    return g_test_run();
}
