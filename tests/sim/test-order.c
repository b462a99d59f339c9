/* Events must come in the order of time, and ties as sim/engine.h says. */
#include "../analytic/fixture.h"
#include "sim/engine.h"

#include <math.h>

#define STEPS 4000

/* A gap that is often a tie, and sometimes far beyond any horizon. */
static LwTick draw_time(LwRandom *random, LwTick from)
{
    guint kind = lw_random_below(random, 16);
    LwTick gap = kind < 12 ? kind / 3 : (LwTick)(lw_random_bits(random) >> (2 + lw_random_below(random, 16)));
    return kind == 15 || gap >= LW_NEVER - from ? LW_NEVER : from + gap;
}

static void check_contest(LwSim *sim, guint count, LwRandom *random)
{
    LwContest contest = lw_sim_new_contest(sim, count);
    g_autofree LwTick *times = g_new(LwTick, count);
    for (guint i = 0; i < count; i++)
        times[i] = LW_NEVER;
    for (guint step = 0; step < STEPS; step++) {
        guint other = lw_random_below(random, count);
        if (step % 64 == 0 || contest.time == LW_NEVER) {
            lw_contest_set(&contest, other, times[other] = draw_time(random, 0));
        } else {
            LwTick time = draw_time(random, contest.time);
            if (other != contest.winner && step % 2) {
                lw_contest_bring_forward(&contest, other, time);
                times[other] = MIN(times[other], time);
            } else {
                lw_contest_set(&contest, other, times[other] = time);
            }
            times[contest.winner] = draw_time(random, contest.time);
            lw_contest_move_on(&contest, times[contest.winner]);
        }
        guint first = 0;
        for (guint i = 1; i < count; i++)
            first = times[i] < times[first] ? i : first;
        g_assert_cmpuint(contest.winner, ==, first);
        g_assert_cmpint(contest.time, ==, times[first]);
    }
}

static void test_contest(void)
{
    g_autoptr(LwNetwork) network =
        fixture_build("<segment id='s' mac='link'><traffic load='0.5'/></segment>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 1);
    LwRandom random = lw_random_new(1, 2);
    const guint counts[] = {1, 2, 3, 4, 5, 6, 9, 10, 33, 200};
    for (guint i = 0; i < G_N_ELEMENTS(counts); i++)
        check_contest(sim, counts[i], &random);
}

static void note(const LwObservation *observation, gpointer data)
{
    g_string_append_printf(data, "%u %d %a %a\n", observation->segment, observation->mark.kind,
                           observation->queued, observation->born);
}

static char *trace(const LwPlan *plan, gint64 slice)
{
    GString *text = g_string_new(NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 1);
    lw_sim_set_observer(sim, &(LwObserver){.observe = note, .data = text});
    lw_sim_halt_after(sim, STEPS);
    while (lw_sim_run(sim, slice, INFINITY) == LW_HALT_EFFORT)
        continue;
    g_assert_cmpint(lw_sim_count_frames(sim), ==, STEPS);
    return g_string_free(text, FALSE);
}

/* Slices of one event leave every choice to the contest. In longer ones a channel runs on by itself, and must
 * stop for another's event, and for a frame that it has just sent there. Here nearly all events are ties. */
static void test_running_on(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 4; i++) {
        g_string_append_printf(text,
                               "<segment id='s%d' mac='token-ring' rate='1 Mb/s' stations='2' switchover='0' "
                               "synchronised='true'>"
                               "<traffic interval='%d ms' offset='0' size='1000 bit' to='s%d'/></segment>"
                               "<bridge id='b%d' a='s%d' b='s%d'/>",
                               i, 8 + 2 * i, (i + 1 + i % 2 * 2) % 4, i, i, (i + 1) % 4);
    }
    g_autoptr(LwNetwork) network = fixture_build(text->str);
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN}, NULL);
    g_autofree char *single = trace(plan, 1), *running = trace(plan, 1000);
    g_assert_true(g_str_equal(single, running));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/order/contest", test_contest);
    g_test_add_func("/order/running-on", test_running_on);
    return g_test_run();
}
