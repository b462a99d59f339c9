/* End-to-end tallies against a plain reassembly of the pieces that an observer sees. The frames are split
 * several times, lost in part, and reordered by the bridges. */
#include "../analytic/fixture.h"
#include "chance.h"
#include "sim/sim.h"

#include <math.h>

#define N_NETWORKS 24
#define DEADLINE 0.004

/* Poisson frames that come singly are told apart by the bits of their time of birth. */
typedef struct {
    double offered, delivered; /* bits */
    double headers;            /* on the first segment */
    double start, end;         /* of the latest piece to arrive */
    gboolean lost;
} Assembly;

typedef struct {
    const LwSegment *first;
    GHashTable *frames;
} Books;

static void assemble(const LwObservation *observation, gpointer data)
{
    Books *books = data;
    const LwMark *mark = &observation->mark;
    if (mark->kind == LW_MARK_CONTROL || mark->kind == LW_MARK_TURN)
        return;
    Assembly *frame = g_hash_table_lookup(books->frames, &observation->born);
    if (!frame) {
        frame = g_new0(Assembly, 1);
        g_hash_table_insert(books->frames, g_memdup2(&observation->born, sizeof(double)), frame);
    }
    frame->lost |= mark->kind == LW_MARK_LOSS;
    if (mark->kind == LW_MARK_ARRIVAL && observation->segment == 0) {
        frame->offered += observation->bits;
        frame->headers += books->first->traffic->by_payload ? books->first->header : 0;
    }
    if (mark->kind == LW_MARK_FRAME && observation->last_hop) {
        frame->delivered += observation->bits;
        frame->start = mark->start - observation->born;
        frame->end = mark->end - observation->born;
    }
}

/* A chain of one to four segments. Only the first has traffic, which goes to the last. */
static LwNetwork *make_network(GRand *random, int n)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (int i = 0; i < n; i++) {
        g_string_append_printf(text, "<segment id='s%d' rate='4 Mb/s' stations='3' attempts='2' buffer='6'",
                               i);
        add_word(text, "mac", lw_protocol_get(draw(random, 0, (int)lw_protocol_count() - 1))->name);
        add_number(text, random, "max-frame", 700, 3000, "");
        g_string_append_c(text, '>');
        if (i == 0)
            g_string_append_printf(
                text, "<traffic load='0.4' %s='%s' to='s%d'/>", PICK(random, "size", "payload"),
                PICK(random, "3500", "exponential(2500)", "choice(300: 0.5, 6000: 0.5)"), n - 1);
        g_string_append(text, "</segment>");
        if (i > 0)
            g_string_append_printf(
                text, "<bridge id='b%d' a='s%d' b='s%d' buffer='8' delay='exponential(1 ms)'/>", i, i - 1, i);
    }
    g_test_message("%s", text->str);
    return fixture_build(text->str);
}

static void add_up(const Books *books, double tick, double *sums)
{
    GHashTableIter iter;
    Assembly *frame;

    g_hash_table_iter_init(&iter, books->frames);
    while (g_hash_table_iter_next(&iter, NULL, (gpointer *)&frame)) {
        sums[LW_SUM_LOST] += frame->lost;
        if (frame->lost || frame->delivered < frame->offered * (1 - 1e-12))
            continue;
        sums[LW_SUM_FRAMES] += 1;
        sums[LW_SUM_WAIT] += frame->start / tick;
        sums[LW_SUM_RESPONSE] += frame->end / tick;
        sums[LW_SUM_MISSED] += frame->end > DEADLINE;
        sums[LW_SUM_BITS] += frame->offered + frame->headers;
        sums[LW_SUM_PAYLOAD] += books->first->traffic->by_payload ? frame->offered : 0;
    }
}

static void test_reassembly(void)
{
    static const LwSum compared[] = {LW_SUM_FRAMES, LW_SUM_LOST, LW_SUM_WAIT,   LW_SUM_RESPONSE,
                                     LW_SUM_MISSED, LW_SUM_BITS, LW_SUM_PAYLOAD};

    for (guint32 seed = 1; seed <= N_NETWORKS * (g_test_slow() ? 20U : 1U); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(LwNetwork) network = make_network(random, 1 + (int)seed % 4);
        LwPlanOptions options = {.deadline = DEADLINE, .deadline_on_response = TRUE, .lumped = seed % 3 == 0};
        g_autoptr(LwPlan) plan = lw_plan_new(network, &options, NULL);
        g_autoptr(LwSim) sim = lw_sim_new(plan, seed, 0);
        g_autoptr(GHashTable) frames = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_free);
        const LwLayout *layout = lw_plan_get_layout(plan);
        Books books = {network->segments, frames};
        double expected[LW_N_SUMS] = {0};

        lw_sim_set_observer(sim, &(LwObserver){.observe = assemble, .data = &books});
        lw_sim_run(sim, G_MAXINT32, 3);
        add_up(&books, layout->tick, expected);
        const double *found = lw_sim_get_tally(sim)->sums[options.lumped ? 0 : layout->n_cells - 1].of;

        for (guint i = 0; i < G_N_ELEMENTS(compared); i++)
            g_assert_cmpfloat(fabs(found[compared[i]] - expected[compared[i]]), <=,
                              1e-9 * expected[compared[i]]);
        g_assert_cmpfloat(lw_sim_count_frames(sim), ==, expected[LW_SUM_FRAMES] + expected[LW_SUM_LOST]);
        g_assert_cmpfloat(lw_sim_count_frames(sim), >, 500);
    }
}

#define OVERLOADED                                                                                           \
    "<segment id='a' mac='link' max-frame='3000'><traffic load='0.9' size='9000' to='b'/></segment>"         \
    "<segment id='b' mac='link' rate='3 Mb/s' max-frame='1000'/>"                                            \
    "<bridge id='x' a='a' b='b' delay='uniform(0, 1 ms)'/>"

/* An endless queue would deliver every frame in the end, so shedding must not break frames up. */
static void test_shedding(void)
{
    g_autoptr(LwNetwork) network = fixture_build(OVERLOADED);
    g_autoptr(LwPlan) plan =
        lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE, .backlog_limit = 256}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);

    lw_sim_run(sim, G_MAXINT32, 30);
    g_assert_cmpfloat_with_epsilon(lw_sim_get_tally(sim)->sums[0].of[LW_SUM_BITS] / 30, 3e6, 1e4);
    gsize memory = lw_sim_get_memory(sim);

    lw_sim_run(sim, G_MAXINT32, 120);
    g_assert_cmpuint(lw_sim_get_memory(sim), <, 2 * memory);
}

static void test_endless_frames(void)
{
    g_autoptr(LwNetwork) network = fixture_build(
        "<segment id='a' mac='link' max-frame='100'><traffic load='saturated' size='1e6'/></segment>");
    g_autoptr(LwPlan) plan =
        lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .backlog_limit = 256}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);

    lw_sim_halt_after(sim, 10);
    g_assert_cmpint(lw_sim_run(sim, 1000000, INFINITY), ==, LW_HALT_FRAMES);
    g_assert_true(lw_sim_get_tally(sim)->stock[0].overflowed);
}

static void test_saving(void)
{
    g_autoptr(LwNetwork) network = fixture_build(OVERLOADED);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    LwSums *sums = lw_sim_get_tally(sim)->sums, runs[2];

    lw_sim_run(sim, G_MAXINT32, 0.1);
    g_autoptr(LwSimState) state = lw_sim_save(sim, NULL);

    for (guint i = 0; i < G_N_ELEMENTS(runs); i++) {
        *sums = (LwSums){0};
        lw_sim_run(sim, G_MAXINT32, 1);
        runs[i] = *sums;
        lw_sim_restore(sim, state, TRUE);
    }
    g_assert_cmpfloat(runs[0].of[LW_SUM_FRAMES], >, 250);
    g_assert_cmpmem(&runs[0], sizeof *runs, &runs[1], sizeof *runs);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wholes/reassembly", test_reassembly);
    g_test_add_func("/wholes/shedding", test_shedding);
    g_test_add_func("/wholes/endless-frames", test_endless_frames);
    g_test_add_func("/wholes/saving", test_saving);
    return g_test_run();
}
