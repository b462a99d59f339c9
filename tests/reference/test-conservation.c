/* On random internetworks of all protocols, no frame appears or vanishes, and Little's law holds at every
 * station. */
#include "../analytic/fixture.h"
#include "chance.h"
#include "sim/sim.h"

#include <math.h>

#define N_NETWORKS 5 /* that begin with each protocol */
#define MOST_SEGMENTS 4
#define MOST_STATIONS 12 /* with ports */
#define SECONDS 5.0
#define N_SAMPLES 20000

static void add_segment(GString *text, GRand *random, int index, int n_segments, const char *longest,
                        const LwProtocol *protocol)
{
    g_string_append_printf(text, "<segment id='s%d'", index);
    add_word(text, "mac", protocol->name);
    add_word(text, "service", PICK(random, "exhaustive", "gated", "limited", "timed"));
    add_word(text, "buffer", PICK(random, "unlimited", "2", "6"));
    add_word(text, "max-frame", longest);
    add_word(text, "attempts", PICK(random, "2", "16"));
    add_number(text, random, "rate", 2, 6, " Mb/s");
    add_number(text, random, "stations", 1, 6, "");
    g_string_append(text, " length='400 m' placement='random' ttrt='3 ms'>");
    for (int i = 0; i < 3; i++) {
        g_string_append_printf(text, "<traffic load='0.1' to='s%d'", draw(random, 0, n_segments - 1));
        add_word(text, "size", PICK(random, "1000", "uniform(500, 2500)", "choice(600: 0.8, 4000: 0.2)"));
        add_word(text, "batch", PICK(random, "1", "2.5"));
        add_number(text, random, "priority", 0, 7, "");
        g_string_append(text, "/>");
    }
    if (one_in(random, 3))
        g_string_append(text, "<fault kind='breakdown' probability='0.002' recovery='exponential(2 ms)'/>");
    g_string_append(text, "</segment>");
}

/* A tree and one more bridge, which makes a loop or a parallel pair. */
static LwNetwork *make_network(GRand *random, const LwProtocol *first)
{
    g_autoptr(GString) text = g_string_new(NULL);
    int n = draw(random, 2, MOST_SEGMENTS);
    const char *longest = PICK(random, "none", "3000");

    for (int i = 0; i < n; i++)
        add_segment(text, random, i, n, longest,
                    i == 0 ? first : lw_protocol_get(draw(random, 0, (int)lw_protocol_count() - 1)));
    for (int i = 1; i <= n; i++) {
        int end = MIN(i, n - 1);

        g_string_append_printf(text, "<bridge id='b%d' a='s%d' b='s%d'", i, draw(random, 0, end - 1), end);
        add_word(text, "buffer", PICK(random, "unlimited", "3"));
        add_word(text, "delay", PICK(random, "0", "uniform(0, 200 us)"));
        add_word(text, "priority", PICK(random, "0", "keep"));
        g_string_append(text, "/>");
    }
    g_test_message("%s", text->str);
    LwNetwork *network = fixture_build(text->str);

    g_assert_true(lw_network_scale_load(network, g_rand_double_range(random, 0.3, 0.6), NULL));
    return network;
}

typedef struct {
    double arrived, sent, lost; /* as the observer saw them; frames lost together count once */
    double tallied, tallied_lost, held, held_time; /* as the tally has them */
    double sampled;                                /* the sum of the queue's length over the samples */
    double squared;                                /* the same for the squares of its classes' lengths */
} Account;

typedef struct {
    const LwNetwork *network;
    Account accounts[MOST_SEGMENTS][MOST_STATIONS];
    double bits_forwarded, bits_at_ports, delivered;
} Books;

static void enter(const LwObservation *observation, gpointer data)
{
    Books *books = data;
    const LwMark *mark = &observation->mark;
    Account *account = &books->accounts[observation->segment][mark->station];

    account->arrived += mark->kind == LW_MARK_ARRIVAL;
    account->sent += mark->kind == LW_MARK_FRAME;
    account->lost += mark->kind == LW_MARK_LOSS;
    books->delivered += mark->kind == LW_MARK_FRAME && observation->last_hop;
    if (mark->kind == LW_MARK_FRAME && !observation->last_hop)
        books->bits_forwarded += observation->bits;
    if (mark->kind == LW_MARK_ARRIVAL &&
        books->network->segments[observation->segment].stations[mark->station].bridge)
        books->bits_at_ports += observation->bits;
}

static void sample_queues(LwSim *sim, const LwLayout *layout, Books *books)
{
    for (int sample = 1; sample <= N_SAMPLES; sample++) {
        /* Even steps could keep in step with a cycle of slots. */
        lw_sim_run(sim, G_MAXINT32, SECONDS * (sample - fmod(sample * G_SQRT2, 1)) / N_SAMPLES);
        lw_sim_take_stock(sim);
        for (guint i = 0; i < layout->n_cells && !layout->cells[i].route; i++) {
            Account *account = &books->accounts[layout->cells[i].segment][layout->cells[i].station];
            double held = lw_sim_get_tally(sim)->stock[i].held;

            account->sampled += held;
            account->squared += held * held;
        }
    }
}

/* Returns the frames that the tally counts as delivered end to end. */
static double read_tally(const LwTally *tally, const LwLayout *layout, Books *books)
{
    double on_routes = 0, at_stations = 0;

    for (guint i = 0; i < layout->n_cells; i++) {
        const double *sums = tally->sums[i].of;

        if (layout->cells[i].route) {
            on_routes += sums[LW_SUM_FRAMES];
            continue;
        }
        Account *account = &books->accounts[layout->cells[i].segment][layout->cells[i].station];

        at_stations += sums[LW_SUM_FRAMES];
        account->tallied += sums[LW_SUM_FRAMES];
        account->tallied_lost += sums[LW_SUM_LOST];
        account->held += tally->stock[i].held;
        account->held_time += (sums[LW_SUM_RESPONSE] + sums[LW_SUM_OTHER_TIME]) * layout->tick;
    }
    return layout->has_route_cells ? on_routes : at_stations;
}

static void check_network(guint32 seed, const LwProtocol *protocol)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(LwNetwork) network = make_network(random, protocol);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, seed, 0);
    Books books = {.network = network};
    double lost = 0;
    gboolean splits = FALSE, ports_split = FALSE;

    lw_sim_set_observer(sim, &(LwObserver){.observe = enter, .data = &books});
    sample_queues(sim, lw_plan_get_layout(plan), &books);
    double delivered = read_tally(lw_sim_get_tally(sim), lw_plan_get_layout(plan), &books);

    for (guint i = 0; i < network->n_segments; i++) {
        splits |= isfinite(network->segments[i].max_frame);
        ports_split |= network->segments[i].max_frame != network->segments[0].max_frame;
        for (guint j = 0; j < network->segments[i].n_stations; j++) {
            const Account *account = &books.accounts[i][j];
            double queue = account->sampled / N_SAMPLES;
            /* Samples miss or hit the short bursts of a fast segment by chance. */
            double noise = 3 * sqrt(account->squared) / N_SAMPLES;

            g_assert_cmpfloat(account->arrived, ==, account->sent + account->lost + account->held);
            g_assert_cmpfloat(account->tallied, ==, account->sent);
            g_assert_cmpfloat(account->tallied_lost, >=, account->lost);
            g_assert_cmpfloat_with_epsilon(account->held_time / SECONDS, queue, 0.005 + 0.02 * queue + noise);
            lost += account->tallied_lost;
        }
    }
    g_assert_cmpfloat(books.delivered, >, 1000);
    if (!splits) {
        g_assert_cmpfloat(delivered, ==, books.delivered);
        g_assert_cmpfloat(lw_sim_count_frames(sim), ==, books.delivered + lost);
    }
    /* A few frames may still be inside the bridges. Of the pieces that a port loses together, one is seen. */
    g_assert_cmpfloat(books.bits_forwarded - books.bits_at_ports, >, -1e-3);
    if (!ports_split)
        g_assert_cmpfloat(books.bits_forwarded - books.bits_at_ports, <=, 3 * 4000);
}

static void test_conservation(void)
{
    for (guint32 seed = 1; seed <= lw_protocol_count() * N_NETWORKS * (g_test_slow() ? 20U : 1U); seed++)
        check_network(seed, lw_protocol_get(seed % lw_protocol_count()));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/conservation/frames-and-little", test_conservation);
    return g_test_run();
}
