/* RESTART against exact probabilities, and what it declines. */
#include "../support/studies.h"
#include "study/splitting/splitting.h"

#include <math.h>

/* Such frames take 1 ms on average on such a link. */
#define EXPONENTIAL "size='exponential(1000 bit)'"
#define LINK(attributes, contents)                                                                           \
    "<segment id='s' mac='link' rate='1 Mb/s' " attributes ">" contents "</segment>"
#define LOAD(load) "<traffic load='" #load "' " EXPONENTIAL "/>"

static const LwSplittingOptions loss = {.event = LW_RARE_LOSS, .deadline = NAN, .seed = 1};
static const LwSplittingTarget rough = {.confidence = 0.95, .precision = 0.4, .max_frames = 4e6};

static LwSplittingOptions miss(double deadline)
{
    return (LwSplittingOptions){.event = LW_RARE_MISS, .deadline = deadline, .seed = 1};
}

static LwNetwork *make_network(const char *contents)
{
    g_autofree char *text = g_strdup_printf("<network id='n'>%s</network>", contents);
    g_autoptr(LwProject) project = studies_parse(text);
    LwNetwork *network = lw_network_new(lw_node_find_child(project->root, "n"), 1, NULL, NULL);
    g_assert_nonnull(network);
    return network;
}

static LwSplittingResult finish(LwSplitting *splitting, LwSplittingTarget target)
{
    guint n_tasks;
    while ((n_tasks = lw_splitting_plan(splitting, &target)) > 0)
        for (guint task = 0; task < n_tasks; task++)
            while (!lw_splitting_work(splitting, task))
                continue;
    return lw_splitting_get_result(splitting);
}

/* Its reason is interned. */
static LwSplittingResult run(const char *contents, LwSplittingOptions options)
{
    g_autoptr(LwNetwork) network = make_network(contents);
    g_autoptr(LwSplitting) splitting = lw_splitting_new(network, &options);
    LwSplittingResult result = finish(splitting, rough);
    result.reason = g_intern_string(result.reason);
    return result;
}

/* A blind gauge or a shared draw shows as a value that is far out, or as more than `most_frames`. */
static LwSplittingResult assert_finds(const char *contents, LwSplittingOptions options, double truth,
                                      double most_frames)
{
    LwSplittingResult result = run(contents, options);
    g_test_message("%g for %g, with %g frames", result.value, truth, result.frames);
    g_assert_cmpstr(result.reason, ==, NULL);
    g_assert_true(result.precise);
    g_assert_cmpfloat_with_epsilon(result.value, truth, 3 * sqrt(result.variance));
    g_assert_cmpfloat(result.frames, <, most_frames);
    return result;
}

static double get_mm1k_loss(double load, int places)
{
    return (1 - load) * pow(load, places) / (1 - pow(load, places + 1));
}

static void test_loss(void)
{
    double truth = get_mm1k_loss(0.5, 39);
    LwSplittingResult result = assert_finds(LINK("buffer='39'", LOAD(0.5)), loss, truth, 1.5e6);
    /* A loss is followed by load / (1 - load) more on average, and by as many before it. */
    g_assert_cmpfloat_with_epsilon(result.cluster, 3, 0.5);
    g_assert_cmpfloat(result.direct_frames, >, 1e6 * result.frames);
}

/* At a low load one long frame causes the miss. */
static void test_long_frame(void)
{
    LwSplittingOptions options = miss(0.025);
    assert_finds(LINK("stations='16'", LOAD(0.2)), options, 0.2 * exp(-0.8 * 25), 4e5);
    options.deadline_on_response = TRUE;
    assert_finds(LINK("", LOAD(0.2)), options, exp(-0.8 * 25), 4e5);
}

/* A geometric batch of exponential frames is one exponential frame, and each frame of it ends like its last.
 */
static void test_batches(void)
{
    LwSplittingOptions options = miss(0.06);
    options.deadline_on_response = TRUE;
    assert_finds(LINK("", "<traffic load='0.2' batch='3' " EXPONENTIAL "/>"), options, exp(-0.8 * 60 / 3),
                 1.5e6);
}

/* In the G/M/1 queue, a frame waits with the chance that is its own image under the gaps' transform. */
static void test_renewal_source(void)
{
    double waits = 0.5;
    for (int i = 0; i < 100; i++)
        waits = pow(1 + (1 - waits) * 3 / 2, -2);
    assert_finds(LINK("", "<traffic interval='erlang(3 ms, 2)' " EXPONENTIAL "/>"), miss(0.02),
                 waits * exp(-(1 - waits) * 20), 4e5);
}

/* A fifth of the load of 0.5 has a deadline, and waits for the frame on the wire and its own class. */
static void test_deadline_of_top_class(void)
{
    assert_finds(LINK("", "<traffic load='0.1' priority='7' deadline='18 ms' " EXPONENTIAL "/>" LOAD(0.4)),
                 miss(NAN), 0.2 * 0.5 * exp(-0.9 * 18), 1.5e6);
}

/* A token that brings one turn after each exponential time is an exponential server, whatever the frames. Two
 * of them make a tandem of rates 1, 2 and 3, whose second queue has Poisson arrivals by Burke's theorem. */
#define SERVER(id, time, traffic)                                                                            \
    "<segment id='" id                                                                                       \
    "' mac='token-ring' rate='1000 Gb/s' stations='1' service='limited' switchover='exponential(" time       \
    ")'><station index='1' switchover='0'>" traffic "</station></segment>"

static void test_tandem(void)
{
    assert_finds(SERVER("a", "3 ms", "<traffic interval='exponential(6 ms)' to='b'/>")
                     SERVER("b", "2 ms", "") "<bridge id='x' a='a' b='b' buffer='19'/>",
                 loss, get_mm1k_loss(1.0 / 3, 19), 1e6);
}

/* The truths are from direct runs of 80 and 60 million frames, and good to 13% and 4%. */
static void test_contention(void)
{
    assert_finds(
        "<segment id='s' mac='ieee-802.11' stations='8'><traffic load='0.1' size='1000 B'/></segment>",
        miss(0.003), 5.9e-6, 6e5);
    assert_finds("<segment id='s' mac='csma-cd' stations='10' length='2500 m' attempts='8'><traffic "
                 "load='0.3' size='1000 bit'/></segment>",
                 loss, 4.46e-5, 4e5);
}

static void test_bound_below_floor(void)
{
    LwSplittingOptions options = loss;
    options.floor = 1e-7;
    LwSplittingResult result = run(LINK("buffer='100'", LOAD(0.2)), options);
    g_assert_true(result.bound && result.precise && result.value == 0);
    g_assert_cmpfloat(result.high, >, 1e-9);
    g_assert_cmpfloat(result.high, <, 1e-6);
    /* What is only a little rarer is still measured. */
    assert_finds(LINK("buffer='10'", LOAD(0.2)), options, get_mm1k_loss(0.2, 10), 4e5);
}

static void test_refusals(void)
{
    static const char *const cases[][2] = {
        {LINK("", "<traffic load='0.5' size='pareto(1000 bit, 4)'/>"), "heavy tail"},
        {LINK("", "<traffic interval='pareto(2 ms, 1.5)'/>"), "heavy tail"},
        {LINK("", LOAD(0.5) "<fault kind='breakdown' probability='1e-9' recovery='1 s'/>"), "injection"},
        {LINK("stations='4'", "<traffic interval='10 ms'/>"), "phases"},
        {LINK("", "<traffic load='saturated'/>"), "saturated"},
        {LINK("", LOAD(1.2)), "no steady state"},
        {LINK("", "<traffic load='0.5' size='choice(1000 bit: 0.999999999, 1 Mbit: 1e-9)'/>"), "too rare"},
        {LINK("", LOAD(0.5) "<traffic load='1e-8' deadline='1 ms'/>"), "too rare"},
        {"<segment id='s' mac='token-ring' switchover='choice(1 us: 0.999999999, 1 s: 1e-9)'>" LOAD(
             0.5) "</segment>",
         "too rare"},
        {"<segment id='s' mac='can'><traffic load='0.3'/></segment>", "order"},
        {LINK("", "<traffic load='0.1' to='b'/>") "<segment id='b' mac='link'/><bridge id='x' a='s' b='b' "
                                                  "delay='exponential(2 ms)'/>",
         "long delay"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        LwSplittingResult result = run(cases[i][0], miss(0.04));
        g_test_message("%s", result.reason);
        g_assert_cmpint(result.verdict, >=, LW_SPLITTING_DOUBTFUL);
        g_assert_nonnull(strstr(result.reason, cases[i][1]));
        g_assert_true(isnan(result.value) && result.frames == 0);
    }
}

/* No frame waits for more than one other. */
static void test_impossible_event(void)
{
    LwSplittingResult result = run(LINK("buffer='2'", "<traffic load='0.5' size='1000 bit'/>"), miss(0.002));
    g_assert_cmpint(result.verdict, ==, LW_SPLITTING_DECLINED);
    g_assert_nonnull(strstr(result.reason, "impossible"));
}

/* Neither the order of the tasks nor a halt on the way changes a bit. */
static void test_order_and_halts(void)
{
    g_autoptr(LwNetwork) network = make_network(LINK("buffer='12'", LOAD(0.3)));
    g_autoptr(LwSplitting) plain = lw_splitting_new(network, &loss);
    g_autoptr(LwSplitting) halted = lw_splitting_new(network, &loss);
    LwSplittingResult early = finish(halted, (LwSplittingTarget){0.95, rough.precision, 30000});
    g_assert_cmpint(early.verdict, ==, LW_SPLITTING_DOUBTFUL);
    g_assert_false(early.precise);
    for (guint n_tasks; (n_tasks = lw_splitting_plan(halted, &rough)) > 0;)
        for (guint left = (1U << n_tasks) - 1, task = 0; left; task = (task ? task : n_tasks) - 1)
            if (left >> task & 1 && lw_splitting_work(halted, task))
                left &= ~(1U << task);
    LwSplittingResult one = finish(plain, rough), other = lw_splitting_get_result(halted);
    g_assert_true(one.precise);
    g_assert_true(one.value == other.value && one.high == other.high && one.frames == other.frames);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/splitting/loss", test_loss);
    g_test_add_func("/splitting/long-frame", test_long_frame);
    g_test_add_func("/splitting/batches", test_batches);
    g_test_add_func("/splitting/renewal-source", test_renewal_source);
    g_test_add_func("/splitting/deadline-of-top-class", test_deadline_of_top_class);
    g_test_add_func("/splitting/tandem", test_tandem);
    g_test_add_func("/splitting/contention", test_contention);
    g_test_add_func("/splitting/bound-below-floor", test_bound_below_floor);
    g_test_add_func("/splitting/refusals", test_refusals);
    g_test_add_func("/splitting/impossible-event", test_impossible_event);
    g_test_add_func("/splitting/order-and-halts", test_order_and_halts);
    return g_test_run();
}
