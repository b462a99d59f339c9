/* A run must not trust itself before it has seen what decides the answer. The link sends a mean frame in a
 * second. */
#include "../support/studies.h"
#include "study/contradictions.h"

#include <math.h>

#define LINK(attributes, contents)                                                                           \
    "<segment id='s' mac='link' rate='1000' " attributes ">" contents "</segment>"
#define TRAFFIC(attributes) "<traffic " attributes "/>"
#define MARKOV(load) TRAFFIC("load='" load "' size='exponential(1000)'")

static const LwRow *get(const LwPart *part, LwMetric metric)
{
    return studies_get(part, "all", metric, LW_METHOD_SIMULATION);
}

static void assert_right(const LwRow *row, double truth, double relative)
{
    studies_assert_holds(row, truth, relative);
    g_assert_cmpint(row->status, ==, LW_STATUS_OK);
}

static void assert_unbounded(const LwRow *row)
{
    g_assert_cmpint(row->status, ==, LW_STATUS_IMPRECISE);
    g_assert_true(isfinite(row->value) && isnan(row->low) && isnan(row->high));
}

static void assert_infinite(const LwRow *row)
{
    g_assert_cmpint(row->status, ==, LW_STATUS_UNSTABLE);
    g_assert_true(isnan(row->value) && isnan(row->high));
}

/* The estimate is far too low, but says so, and its interval reaches the truth. */
static void assert_warned(const LwRow *row, double truth)
{
    g_assert_cmpint(row->status, ==, LW_STATUS_IMPRECISE);
    g_assert_true(row->low < truth && truth < 1.01 * row->high && row->high < 4 * truth);
}

/* Half the sum of (n - 1)! / (n - 1 - k)! / D^k, for n sources of period D. */
static double get_periodic_wait(int sources, double period)
{
    double sum = 0, term = 1;
    for (int others = sources - 1; others > 0; others--)
        sum += term *= others / period;
    return sum / 2;
}

static void test_periodic(void)
{
    g_autoptr(LwPart) two = studies_run(LINK("stations='2'", TRAFFIC("interval='10 s'")), "sweep",
                                        "max-frames='1000000' deadline='0.5'");
    assert_right(get(two, LW_METRIC_DELAY), 0.05, 0.02);
    assert_right(get(two, LW_METRIC_MISS), 0.05, 0.03);
    assert_right(get(two, LW_METRIC_DELAY_P99), 0.9, 0.03);
    assert_right(get(two, LW_METRIC_QUEUE_MEAN), 0.105, 0.002);
    /* New phases can put two frames of one source close together, but that is not measured. */
    g_assert_cmpfloat(get(two, LW_METRIC_QUEUE_MAX)->value, ==, 1);

    g_autoptr(LwPart) busy = studies_run(LINK("stations='12'", TRAFFIC("interval='13 s'")), "sweep", "");
    assert_right(get(busy, LW_METRIC_DELAY), get_periodic_wait(12, 13), 0.02);
    g_autoptr(LwPart) nearly =
        studies_run(LINK("stations='4'", TRAFFIC("interval='uniform(7.9999 s, 8.0001 s)'")), "sweep", "");
    assert_right(get(nearly, LW_METRIC_DELAY), get_periodic_wait(4, 8), 0.02);
    /* These gaps vary widely, yet keep their phase within 10 s. The other source's frame is there at a
     * fifteenth of all times. */
    g_autoptr(LwPart) lattice =
        studies_run(LINK("stations='2'", TRAFFIC("interval='choice(10 s: 0.5, 20 s: 0.5)'")), "sweep",
                    "precision='0.03'");
    assert_right(get(lattice, LW_METRIC_DELAY), 0.5 / 15, 0.03);
}

/* The mean delay of many plain runs, each with one draw of the phases: a ring on which the token takes `hop`
 * to the next station and a station sends one frame a visit. */
static double simulate_periodic_ring(int stations, double period, double hop)
{
    enum { RUNS = 4000, FIRST = 100, PERIODS = 200, MOST_STATIONS = 8 };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double sum = 0;
    for (int run = 0; run < RUNS; run++) {
        double phases[MOST_STATIONS], now = 0;
        int sent[MOST_STATIONS] = {0};
        for (int i = 0; i < stations; i++)
            phases[i] = g_rand_double(random) * period;
        for (int at = 0, done = 0; done < stations; at = (at + 1) % stations) {
            double wait = now - phases[at] - sent[at] * period;
            if (wait >= 0) {
                sum += sent[at] >= FIRST && sent[at] < PERIODS ? wait : 0;
                done += ++sent[at] == PERIODS;
                now += 1;
            }
            now += hop;
        }
    }
    return sum / RUNS / (PERIODS - FIRST) / stations;
}

/* The load is 0.65, but the hops take all except a hundredth of the rest, so old phases linger. */
static void test_periodic_ring(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='token-ring' rate='1000' stations='5' service='limited' "
                    "switchover='0.5317 s'><traffic interval='7.7 s'/></segment>",
                    "sweep", "precision='0.01'");
    const LwRow *delay = get(part, LW_METRIC_DELAY);
    g_assert_cmpint(delay->status, ==, LW_STATUS_OK);
    double truth = simulate_periodic_ring(5, 7.7, 0.5317);
    g_assert_cmpfloat_with_epsilon(delay->value, truth, 0.02 * truth);
}

/* The timers remember the old phases for longer than any backlog shows. A settling time 16 times the first
 * guess and one 64 times as long both give this delay; the first guess gives 0.7% more. */
static void test_periodic_timers(void)
{
    g_autoptr(GPtrArray) parts =
        studies_run_all("<segment id='s' mac='fddi' stations='8' length='50 km' ttrt='1 ms'>"
                        "<traffic interval='1.1 ms' size='1200 B'/></segment>",
                        "sweep", "vary='s.stations' values='8; 8; 8; 8; 8; 8'");
    double sum = 0;
    for (guint i = 0; i < parts->len; i++)
        sum += get(parts->pdata[i], LW_METRIC_DELAY)->value;
    g_assert_cmpfloat_with_epsilon(sum / parts->len, 502.2e-6, 2.2e-6);
}

static void test_rare_meetings(void)
{
    g_autoptr(LwPart) sparse =
        studies_run(LINK("stations='2'", TRAFFIC("interval='1e8 s'")), "sweep", "frames='100000'");
    assert_warned(get(sparse, LW_METRIC_DELAY), get_periodic_wait(2, 1e8));
    g_assert_true(studies_has_note(sparse, "meet so seldom"));
}

static void test_rare_events(void)
{
    /* 0.9 exp(-0.1 t) is 1e-4 at this deadline. */
    g_autoptr(LwPart) miss =
        studies_run(LINK("", MARKOV("0.9")), "sweep", "deadline='91.05' precision='0.1'");
    assert_right(get(miss, LW_METRIC_DELAY), 9, 0.1);
    assert_unbounded(get(miss, LW_METRIC_MISS));
    g_assert_cmpfloat_with_epsilon(studies_get(miss, "all", LW_METRIC_MISS, LW_METHOD_EXACT)->value, 1e-4,
                                   1e-8);
    g_assert_true(studies_has_note(miss, "missed deadlines"));

    /* M/M/1/166 loses 1.003e-5 of its frames. */
    g_autoptr(LwPart) loss = studies_run(LINK("buffer='166'", MARKOV("0.95")), "sweep", "precision='0.1'");
    assert_unbounded(get(loss, LW_METRIC_LOSS));
    g_assert_true(studies_has_note(loss, "full buffers"));
    /* The same probability is within reach where the losses come in smaller clusters. */
    g_autoptr(LwPart) seen = studies_run(LINK("buffer='10'", MARKOV("0.5")), "sweep", "");
    assert_right(get(seen, LW_METRIC_LOSS), 0.5 * pow(0.5, 10) / (1 - pow(0.5, 11)), 0.4);
}

static void test_rare_fault(void)
{
    g_autoptr(LwPart) part = studies_run(
        LINK("",
             MARKOV("0.5") "<fault kind='breakdown' probability='1e-7' recovery='exponential(10000 s)'/>"),
        "sweep", "deadline='10' max-frames='500000'");
    assert_warned(get(part, LW_METRIC_DELAY), 11.012);
    /* The run sees thousands of misses, but the faults would add a third to them. */
    assert_unbounded(get(part, LW_METRIC_MISS));
    g_assert_true(studies_has_note(part, "too few faults") && studies_has_note(part, "injection"));

    /* The frames that pile up during an outage then swamp the slower segment. */
    g_autoptr(LwPart) beyond = studies_run(
        "<segment id='a' mac='link' rate='1e5'><traffic arrivals='0.5' to='s'/><fault kind='breakdown' "
        "probability='1e-7' recovery='10000 s'/></segment>" LINK("stations='0'",
                                                                 "") "<bridge id='b' a='a' b='s'/>",
        "sweep", "frames='200000'");
    g_assert_cmpint(studies_get(beyond, "b>s", LW_METRIC_DELAY, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_IMPRECISE);
}

static void test_heavy_tails(void)
{
    g_autoptr(LwPart) heavy = studies_run(LINK("", TRAFFIC("load='0.5' size='pareto(1000, 2.2)'")), "sweep",
                                          "precision='0.1' max-frames='1000000'");
    assert_warned(get(heavy, LW_METRIC_DELAY), 1.6364);
    assert_infinite(get(heavy, LW_METRIC_DELAY_VARIANCE));
    g_assert_true(studies_has_note(heavy, "longest frames"));

    g_autoptr(LwPart) skewed = studies_run(LINK("", TRAFFIC("load='0.5' size='lognormal(1000, 5000)'")),
                                           "sweep", "frames='1000000'");
    assert_warned(get(skewed, LW_METRIC_DELAY), 13);

    g_autoptr(LwPart) mild =
        studies_run(LINK("", TRAFFIC("load='0.5' size='pareto(1000, 3.5)'")), "sweep", "precision='0.05'");
    assert_right(get(mild, LW_METRIC_DELAY), 0.5 * 2.5 * 2.5 / (3.5 * 1.5), 0.05);

    g_autoptr(LwPart) silences =
        studies_run(LINK("", TRAFFIC("interval='pareto(2 s, 1.1)' size='100'")), "sweep", "frames='100000'");
    g_assert_cmpint(get(silences, LW_METRIC_THROUGHPUT)->status, ==, LW_STATUS_IMPRECISE);
    g_assert_cmpfloat(get(silences, LW_METRIC_THROUGHPUT)->low, <, 0.05);
}

static void test_missing_moments(void)
{
#define ENDLESS TRAFFIC("load='0.5' size='pareto(1000, 1.5)'")
    g_autoptr(LwPart) part = studies_run(LINK("", ENDLESS), "sweep", "frames='200000'");
    static const LwMetric missing[] = {LW_METRIC_DELAY, LW_METRIC_RESPONSE, LW_METRIC_DELAY_VARIANCE,
                                       LW_METRIC_QUEUE_MEAN};
    for (guint i = 0; i < G_N_ELEMENTS(missing); i++)
        assert_infinite(get(part, missing[i]));
    g_assert_true(isfinite(get(part, LW_METRIC_DELAY_P95)->value));

    /* With room for one more frame only, a long frame holds up one, so that the mean exists. */
    g_autoptr(LwPart) small = studies_run(LINK("buffer='2'", ENDLESS), "sweep", "frames='200000'");
    g_assert_true(isfinite(get(small, LW_METRIC_DELAY)->high));
    assert_infinite(get(small, LW_METRIC_DELAY_VARIANCE));

    g_autoptr(LwPart) bridged = studies_run(
        LINK("",
             TRAFFIC("load='0.5' to='t'")) "<segment id='t' mac='link' stations='0'/><bridge id='b' a='s' "
                                           "b='t' delay='pareto(1 s, 1.9)'/>",
        "sweep", "frames='200000'");
    assert_infinite(get(bridged, LW_METRIC_DELAY_VARIANCE));
    g_assert_cmpint(studies_get(bridged, "s", LW_METRIC_DELAY_VARIANCE, LW_METHOD_SIMULATION)->status, ==,
                    LW_STATUS_OK);
}

static void test_short_run(void)
{
    g_autoptr(LwPart) part = studies_run(LINK("", MARKOV("0.98")), "sweep", "frames='200000' deadline='100'");
    assert_warned(get(part, LW_METRIC_DELAY), 49);
    assert_unbounded(get(part, LW_METRIC_DELAY_P99));
    assert_unbounded(get(part, LW_METRIC_DELAY_VARIANCE));
    assert_unbounded(get(part, LW_METRIC_MISS));
    assert_right(get(part, LW_METRIC_THROUGHPUT), 0.98, 0.02);

    /* A loose precision may end a short run, but its interval then allows for what it has missed. */
    g_autoptr(LwPart) loose = studies_run(LINK("", MARKOV("0.98")), "sweep", "precision='0.9'");
    assert_right(get(loose, LW_METRIC_DELAY), 49, 0.9);
    assert_unbounded(get(loose, LW_METRIC_DELAY_P95));
}

/* At a load of 1 a queue with 2000 places would wander for ever; but the hops overload this one by a sixth.
 */
static void test_full_load(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='s' mac='token-ring' rate='1000' stations='100' buffer='20' "
                    "service='limited' switchover='0.2 s'><traffic load='1'/></segment>",
                    "sweep", "max-frames='2000000'");
    assert_right(get(part, LW_METRIC_LOSS), 1.0 / 6, 0.02);
    g_assert_cmpint(get(part, LW_METRIC_DELAY)->status, ==, LW_STATUS_OK);
}

/* Half the load of the second link takes longer to reach it than a run of the usual length lasts. */
static void test_slow_bridge(void)
{
    g_autoptr(LwPart) part =
        studies_run("<segment id='a' mac='link' rate='1e6'><traffic arrivals='0.1' to='s'/></segment>" LINK(
                        "", TRAFFIC("arrivals='0.4'")) "<bridge id='b' a='a' b='s' delay='3e5 s'/>",
                    "sweep", "frames='1500000'");
    assert_right(studies_get(part, "s", LW_METRIC_DELAY, LW_METHOD_SIMULATION), 0.5, 0.02);
}

static void test_starved_station(void)
{
    g_autoptr(LwPart) part = studies_run(
        LINK("stations='2' buffer='50'", "<station index='1'><traffic load='1.5' priority='4'/></station>"
                                         "<station index='2'><traffic load='0.1'/></station>"),
        "sweep", "");
    assert_right(studies_get(part, "s/2", LW_METRIC_QUEUE_MEAN, LW_METHOD_SIMULATION), 50, 0.001);
    const LwRow *throughput = studies_get(part, "s/2", LW_METRIC_THROUGHPUT, LW_METHOD_SIMULATION);
    g_assert_true(throughput->status == LW_STATUS_OK && throughput->value == 0 && throughput->high > 0);
}

/* The first link's response is exponential with a mean of 1 / 0.9 us, and the second adds little. */
static void test_constant_offset(void)
{
    static const char *const delays[] = {"50 ms", "50 s"};
    for (guint i = 0; i < G_N_ELEMENTS(delays); i++) {
        g_autofree char *network = g_strdup_printf(
            "<segment id='a' mac='link' rate='1 Gb/s'><traffic arrivals='%s' size='exponential(1000)' "
            "to='b'/>"
            "</segment><segment id='b' mac='link' rate='1000 Gb/s'/><bridge id='x' a='a' b='b' delay='%s'/>",
            i ? "100" : "1e5", delays[i]);
        g_autoptr(LwPart) part = studies_run(network, "sweep", "frames='400000'");
        studies_assert_holds(get(part, LW_METRIC_DELAY_VARIANCE), pow(1e-6 / (i ? 0.9999 : 0.9), 2), 0.03);
    }
}

static LwStatus judge_beside(double exact_value, double low, double high)
{
    g_autoptr(LwPart) part = lw_part_new(0);
    LwRow estimate = lw_row_make(1, "all", LW_METRIC_DELAY, LW_METHOD_SIMULATION), exact = estimate;
    estimate.value = (low + high) / 2;
    estimate.low = low;
    estimate.high = high;
    exact.method = LW_METHOD_EXACT;
    exact.value = exact_value;
    exact.status = isnan(exact_value) ? LW_STATUS_UNSTABLE : LW_STATUS_OK;
    lw_part_add(part, &estimate);
    lw_part_add(part, &exact);
    lw_part_mark_contradictions(part, 0.95);
    LwStatus status = get(part, LW_METRIC_DELAY)->status;
    g_assert_cmpint(studies_has_note(part, "exact value"), ==, status == LW_STATUS_DOUBTFUL);
    return status;
}

static void test_contradictions(void)
{
    g_assert_cmpint(judge_beside(1, 1.05, 1.15), ==, LW_STATUS_OK);
    g_assert_cmpint(judge_beside(1, 1.15, 1.25), ==, LW_STATUS_DOUBTFUL);
    g_assert_cmpint(judge_beside(1, 0, 0), ==, LW_STATUS_DOUBTFUL);
    g_assert_cmpint(judge_beside(NAN, 1, 2), ==, LW_STATUS_DOUBTFUL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/evidence/periodic", test_periodic);
    g_test_add_func("/evidence/periodic-ring", test_periodic_ring);
    g_test_add_func("/evidence/periodic-timers", test_periodic_timers);
    g_test_add_func("/evidence/rare-meetings", test_rare_meetings);
    g_test_add_func("/evidence/rare-events", test_rare_events);
    g_test_add_func("/evidence/rare-fault", test_rare_fault);
    g_test_add_func("/evidence/heavy-tails", test_heavy_tails);
    g_test_add_func("/evidence/missing-moments", test_missing_moments);
    g_test_add_func("/evidence/short-run", test_short_run);
    g_test_add_func("/evidence/full-load", test_full_load);
    g_test_add_func("/evidence/slow-bridge", test_slow_bridge);
    g_test_add_func("/evidence/starved-station", test_starved_station);
    g_test_add_func("/evidence/constant-offset", test_constant_offset);
    g_test_add_func("/evidence/contradictions", test_contradictions);
    return g_test_run();
}
