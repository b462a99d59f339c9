/* Slicing, saving, observing and short cuts must not change what a simulation does. */
#include "../analytic/fixture.h"
#include "sim/sim.h"
#include "sim/timeline.h"

#include <math.h>

#define FRAMES 20000
#define CLASSES                                                                                              \
    "<traffic load='0.2' size='exponential(800 bit)' to='%s'/><traffic load='0.1' priority='3' batch='2'/>"
#define TOKEN_LOSS "<fault kind='token-loss' probability='1e-4' recovery='exponential(1 ms)'/>"

static LwNetwork *build_campus(void)
{
    g_autofree char *text = g_strdup_printf(
        "<segment id='a' mac='ieee-802.5' release='early' stations='70'>" CLASSES TOKEN_LOSS "</segment>"
        "<segment id='b' mac='csma-cd' buffer='5'>" CLASSES "</segment>"
        "<segment id='c' mac='fddi' rate='20 Mb/s' ttrt='200 us'>" CLASSES TOKEN_LOSS "</segment>"
        "<segment id='d' mac='ring-bus' rate='20 Mb/s'>" CLASSES "</segment>"
        "<segment id='e' mac='link' rate='20 Mb/s'><traffic interval='uniform(0, 1 ms)' to='d'/></segment>"
        "<bridge id='ab' a='a' b='b' priority='keep'/><bridge id='bc' a='b' b='c' delay='exponential(50 "
        "us)'/>"
        "<bridge id='cd' a='c' b='d'/><bridge id='de' a='d' b='e'/>",
        "b", "c", "d", "e");
    return fixture_build(text);
}

/* Runs some frames in slices, and takes the sums, the waits' histograms and the time. */
static GBytes *run(LwSim *sim, const LwPlan *plan, gint64 slice)
{
    const LwLayout *layout = lw_plan_get_layout(plan);
    LwTally *tally = lw_sim_get_tally(sim);
    gsize sums = layout->n_cells * sizeof(LwSums),
          bins = layout->n_groups * LW_HISTOGRAM_BINS * sizeof(guint32);
    memset(tally->sums, 0, sums);
    memset(tally->group_histograms, 0, bins);
    lw_sim_halt_after(sim, FRAMES);
    LwHalt halt;
    while ((halt = lw_sim_run(sim, slice, INFINITY)) == LW_HALT_EFFORT)
        ;
    g_assert_cmpint(halt, ==, LW_HALT_FRAMES);
    double time = lw_sim_get_time(sim);
    GByteArray *bytes = g_byte_array_new();
    g_byte_array_append(bytes, (guint8 *)tally->sums, sums);
    g_byte_array_append(bytes, (guint8 *)tally->group_histograms, bins);
    return g_byte_array_free_to_bytes(g_byte_array_append(bytes, (guint8 *)&time, sizeof time));
}

static void count_mark(const LwObservation *observation, gpointer counts)
{
    ((double *)counts)[observation->mark.kind]++;
}

static void test_slices_and_observers(void)
{
    g_autoptr(LwNetwork) network = build_campus();
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = 1e-3}, NULL);
    g_autoptr(LwSim) whole = lw_sim_new(plan, 1, 0);
    g_autoptr(GBytes) expected = run(whole, plan, G_MAXINT32);
    for (guint segment = 0; segment < network->n_segments; segment++) {
        double counts[LW_N_MARK_KINDS] = {0};
        g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
        lw_sim_set_observer(sim, &(LwObserver){count_mark, .tokens = TRUE, .token_segment = segment,
                                               .tokens_from = 0.01, .data = counts});
        g_autoptr(GBytes) watched = run(sim, plan, 1 + 7 * segment);
        g_assert_true(g_bytes_equal(watched, expected));
        g_assert_true(counts[LW_MARK_RECOVERY] > 0 && counts[LW_MARK_ABORTED] > 0 &&
                      counts[LW_MARK_LOSS] > 0);
        g_assert_cmpint(counts[LW_MARK_TOKEN] > FRAMES, ==, segment != 1 && segment != 4);
    }
    g_autoptr(LwSim) other = lw_sim_new(plan, 1, 1);
    g_autoptr(GBytes) different = run(other, plan, G_MAXINT32);
    g_assert_false(g_bytes_equal(different, expected));
}

/* Idle turns are events only while they are watched. */
static void test_watched_turns(gconstpointer mac)
{
    g_autofree char *text = g_strdup_printf(
        "<segment id='s' mac='%s' burst='1' slot='1500 bit'>" CLASSES "</segment>", (const char *)mac, "s");
    g_autoptr(LwNetwork) network = fixture_build(text);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) whole = lw_sim_new(plan, 1, 0), sim = lw_sim_new(plan, 1, 0);
    double counts[LW_N_MARK_KINDS] = {0};
    lw_sim_set_observer(sim, &(LwObserver){count_mark, .tokens = TRUE, .tokens_from = 0.01, .data = counts});
    g_autoptr(GBytes) expected = run(whole, plan, G_MAXINT32), watched = run(sim, plan, 7);
    g_assert_true(g_bytes_equal(watched, expected));
    g_assert_cmpfloat(counts[LW_MARK_TURN], >, FRAMES);

    g_assert_true(lw_network_scale_load(network, 1e-5, NULL));
    g_autoptr(LwPlan) sparse = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) idle = lw_sim_new(sparse, 1, 0);
    lw_sim_halt_after(idle, FRAMES);
    g_assert_cmpint(lw_sim_run(idle, (gint64)5 * FRAMES, INFINITY), ==, LW_HALT_FRAMES);
}

static void check_restore(const LwNetwork *network)
{
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 2, 0);
    lw_sim_run(sim, 1234, INFINITY);
    g_autoptr(LwSimState) state = lw_sim_save(sim, NULL);
    g_autoptr(GBytes) first = run(sim, plan, 1000);
    lw_sim_restore(sim, state, TRUE);
    g_autoptr(GBytes) again = run(sim, plan, 1000);
    lw_sim_restore(sim, state, FALSE);
    g_autoptr(GBytes) branch = run(sim, plan, 1000);
    g_assert_true(g_bytes_equal(first, again));
    g_assert_false(g_bytes_equal(first, branch));
}

static void test_restore(void)
{
    g_autoptr(LwNetwork) campus = build_campus();
    check_restore(campus);
    for (guint i = 0; i < lw_protocol_count(); i++) {
        g_autofree char *text = g_strdup_printf(
            "<segment id='s' mac='%s' stations='6' switchover='exponential(5 us)'>" CLASSES
            "<traffic interval='9 ms'/>"
            "<fault kind='breakdown' probability='0.01' recovery='exponential(1 ms)'/></segment>",
            lw_protocol_get(i)->name, "s");
        g_test_message("%s", text);
        g_autoptr(LwNetwork) network = fixture_build(text);
        check_restore(network);
    }
}

static void test_short_cut(void)
{
    g_autoptr(LwNetwork) network = fixture_build("<segment id='s' mac='link' min-frame='100' overhead='8'>"
                                                 "<traffic load='0.95' size='exponential(1000)'/></segment>");
    GBytes *tallies[2];
    LwStock stock[2];
    for (int steady = 0; steady < 2; steady++) {
        g_autoptr(LwPlan) plan =
            lw_plan_new(network, &(LwPlanOptions){.deadline = 1e-3, .steady = steady}, NULL);
        g_autoptr(LwSim) sim = lw_sim_new(plan, 3, 0);
        tallies[steady] = run(sim, plan, 777);
        lw_sim_take_stock(sim);
        stock[steady] = lw_sim_get_tally(sim)->stock[0];
    }
    g_assert_true(g_bytes_equal(tallies[0], tallies[1]));
    g_assert_true(stock[0].peak == stock[1].peak && stock[0].station_peak == stock[1].station_peak &&
                  stock[0].peak > 1);
    g_bytes_unref(tallies[0]);
    g_bytes_unref(tallies[1]);
}

/* At load 0.0001 there are millions of hops a frame; the events must not grow with them. */
static void test_idle_token_is_free(gconstpointer switchover)
{
    for (guint mac = 0; mac < lw_protocol_count(); mac++) {
        if (!(lw_protocol_get(mac)->traits & LW_HAS_TOKEN))
            continue;
        g_autofree char *text = g_strdup_printf(
            "<segment id='s' mac='%s' stations='200' switchover='%s'><traffic load='0.0001'/></segment>",
            lw_protocol_get(mac)->name, (const char *)switchover);
        g_autoptr(LwNetwork) network = fixture_build(text);
        g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
        g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
        lw_sim_halt_after(sim, 1000);
        g_assert_cmpint(lw_sim_run(sim, 4100, INFINITY), ==, LW_HALT_FRAMES);
    }
}

static void test_fault_frequency(void)
{
    double counts[LW_N_MARK_KINDS] = {0};
    g_autoptr(LwNetwork) network =
        fixture_build("<segment id='s' mac='token-ring'><traffic load='0.1'/><fault kind='token-loss' "
                      "probability='1e-4' recovery='10 us'/>"
                      "<fault kind='breakdown' probability='0.05' recovery='10 us'/></segment>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    lw_sim_set_observer(sim, &(LwObserver){count_mark, .data = counts});
    g_bytes_unref(run(sim, plan, G_MAXINT32));
    double expected = 1e-4 * lw_sim_get_tally(sim)->token_passes[0] + 0.05 * FRAMES;
    g_assert_cmpfloat(expected, >, 5000);
    g_assert_cmpfloat_with_epsilon(counts[LW_MARK_RECOVERY], expected, 3.5 * sqrt(expected));
}

static void test_timeline(void)
{
    g_autoptr(LwNetwork) network =
        fixture_build("<segment id='s' mac='token-ring' stations='4'><traffic load='0.5'/><fault "
                      "kind='token-loss' probability='1e-12' recovery='1 ms'/></segment>");
    g_autoptr(GArray) marks = lw_sim_record_timeline(network, 0, 1, 0.1, 0.01, TRUE, NULL);
    double counts[LW_N_MARK_KINDS] = {0}, covered = 0;
    for (guint i = 0; i < marks->len; i++) {
        const LwMark *mark = &g_array_index(marks, LwMark, i);
        counts[mark->kind]++;
        covered += MIN(mark->end, 0.11) - MAX(mark->start, 0.1);
    }
    /* The ring is always sending, passing the token or recovering, but for the hop on which the token is
     * lost. */
    g_assert_cmpfloat_with_epsilon(covered, 0.01 - 1.5e-6, 1e-9);
    g_assert_true(counts[LW_MARK_RECOVERY] == 1 && counts[LW_MARK_FRAME] > 5);
}

/* The view must show the same hops, wherever it starts. */
static void test_timeline_of_random_hops(void)
{
    g_autoptr(LwNetwork) network = fixture_build(
        "<segment id='s' mac='token-ring' switchover='exponential(20 us)'><traffic load='0.1'/></segment>");
    g_autoptr(GArray) whole = lw_sim_record_timeline(network, 0, 1, 0, 0.02, FALSE, NULL);
    g_autoptr(GArray) half = lw_sim_record_timeline(network, 0, 1, 0.01, 0.01, FALSE, NULL);
    g_assert_cmpuint(half->len, >, 300);
    for (guint i = 1; i <= 300; i++)
        g_assert_cmpfloat(g_array_index(whole, LwMark, whole->len - i).end, ==,
                          g_array_index(half, LwMark, half->len - i).end);
}

static double pause_after(LwSim *sim, LwFaultId fault, gint64 count)
{
    lw_sim_pause_after(sim, fault, count);
    g_assert_cmpint(lw_sim_run(sim, G_MAXINT32, INFINITY), ==, LW_HALT_OPPORTUNITIES);
    return lw_sim_get_time(sim);
}

/* A token that is under way at another fault's pause must be found where one is that stops everywhere. */
static void test_pauses_of_several_faults(void)
{
    const char *const rings[] = {"token-ring", "ieee-802.5", "fddi", "ring-bus"};
    const LwFaultId loss = {0, 1}, breakdown = {1, 0};
    for (guint i = 0; i < G_N_ELEMENTS(rings); i++) {
        g_autofree char *text = g_strdup_printf(
            "<segment id='a' mac='%s' rate='10 Mb/s' length='5 km'>" CLASSES
            "<fault kind='breakdown' probability='0.01' recovery='100 us'/>" TOKEN_LOSS "</segment>"
            "<segment id='b' mac='link' rate='10 Mb/s'><traffic load='0.02'/>"
            "<fault kind='breakdown' probability='0' recovery='0'/></segment><bridge id='ab' a='a' b='b'/>",
            rings[i], "b");
        g_autoptr(LwNetwork) network = fixture_build(text);
        g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
        g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0), stepwise = lw_sim_new(plan, 1, 0);
        for (int trial = 0; trial < 200; trial++) {
            double start = pause_after(sim, breakdown, 3), end = pause_after(sim, loss, 1 + trial % 30);
            while (pause_after(stepwise, loss, 1) < start)
                continue;
            if (trial % 30 > 0)
                pause_after(stepwise, loss, trial % 30);
            g_assert_cmpfloat(lw_sim_get_time(stepwise), ==, end);
            g_assert_cmpint(lw_sim_count_opportunities(stepwise, loss), ==,
                            lw_sim_count_opportunities(sim, loss));
        }
    }
}

/* A token that is stopped in the middle of a jump has made the passes that its time allows, and its next one
 * is an exponential time away. */
static void test_pauses_with_random_hops(void)
{
    enum { TRIALS = 4000 };
    const LwFaultId loss = {0, 0}, breakdown = {1, 0};
    g_autoptr(LwNetwork) network = fixture_build(
        "<segment id='a' mac='token-ring' switchover='exponential(10 us)'><traffic load='1e-6'/>"
        "<fault kind='token-loss' probability='0' recovery='0'/></segment>"
        "<segment id='b' mac='link'><traffic load='0.02'/>"
        "<fault kind='breakdown' probability='0' recovery='0'/></segment><bridge id='ab' a='a' b='b'/>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    double waited = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double start = pause_after(sim, breakdown, 1);
        waited += pause_after(sim, loss, 1) - start;
    }
    double hops = lw_sim_get_time(sim) / 10e-6;
    g_assert_cmpfloat_with_epsilon(waited / TRIALS, 10e-6, 4 * 10e-6 / sqrt(TRIALS));
    g_assert_cmpfloat_with_epsilon((double)lw_sim_count_opportunities(sim, loss), hops, 4 * sqrt(hops));
    g_assert_cmpfloat(lw_sim_get_tally(sim)->token_passes[0] + 1, ==, lw_sim_count_opportunities(sim, loss));
}

/* With many cells the histograms lag behind within a slice, but never after it. */
static void test_histograms_of_many_cells(void)
{
    g_autoptr(LwNetwork) network = fixture_build(
        "<segment id='s' mac='token-ring' stations='600'><traffic load='0.5' size='1000 bit'/></segment>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 1);
    lw_sim_halt_after(sim, 4 * FRAMES + 1);
    g_assert_cmpint(lw_sim_run(sim, G_MAXINT32, INFINITY), ==, LW_HALT_FRAMES);
    const LwLayout *layout = lw_plan_get_layout(plan);
    const LwTally *tally = lw_sim_get_tally(sim);
    guint n_bins = lw_histogram_bins(layout->cell_shift), in_group = 0;
    for (guint cell = 0; cell < layout->n_cells; cell++) {
        guint count = 0;
        for (guint bin = 0; bin < n_bins; bin++)
            count += tally->cell_histograms[cell * n_bins + bin];
        g_assert_cmpfloat(count, ==, tally->sums[cell].of[LW_SUM_FRAMES]);
    }
    for (guint bin = 0; bin < LW_HISTOGRAM_BINS; bin++)
        in_group += tally->group_histograms[layout->cells[0].group * LW_HISTOGRAM_BINS + bin];
    g_assert_cmpuint(in_group, ==, 4 * FRAMES + 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sim/slices-and-observers", test_slices_and_observers);
    g_test_add_data_func("/sim/watched-turns/plca", "plca", test_watched_turns);
    g_test_add_data_func("/sim/watched-turns/tdma", "tdma", test_watched_turns);
    g_test_add_func("/sim/histograms-of-many-cells", test_histograms_of_many_cells);
    g_test_add_func("/sim/restore", test_restore);
    g_test_add_func("/sim/short-cut", test_short_cut);
    g_test_add_data_func("/sim/idle-token-is-free/constant", "none", test_idle_token_is_free);
    g_test_add_data_func("/sim/idle-token-is-free/erlang", "erlang(1 us, 2)", test_idle_token_is_free);
    g_test_add_func("/sim/fault-frequency", test_fault_frequency);
    g_test_add_func("/sim/timeline", test_timeline);
    g_test_add_func("/sim/pauses-of-several-faults", test_pauses_of_several_faults);
    g_test_add_func("/sim/pauses-with-random-hops", test_pauses_with_random_hops);
    g_test_add_func("/sim/timeline-of-random-hops", test_timeline_of_random_hops);
    return g_test_run();
}
