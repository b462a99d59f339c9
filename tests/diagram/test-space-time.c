#include "fixture.h"

#include "draw/diagram/space-time.h"
#include "sim/sim.h"
#include "sim/timeline.h"

#include <string.h>

#define MICRO 1e-6
#define WHITE 0xffffff

static const LwSheet sheet = {600, 360, 12};

static LwNetwork *resolve(const char *segment)
{
    g_autofree char *text = g_strconcat("<network id='n'>", segment, "</network>", NULL);
    g_autoptr(LwProject) project = studies_parse(text);
    return lw_network_new(project->root->children->pdata[0], 1, NULL, NULL);
}

/* Shows the first 40 µs. */
static LwSpaceTime *show_marks(const char *segment, const LwMark *marks, guint n_marks)
{
    g_autoptr(LwNetwork) network = resolve(segment);
    g_autoptr(GArray) array = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(LwMark)), marks, n_marks);
    LwSpaceTime *diagram = lw_space_time_new(network, 0, array, (LwStretch){0, 100 * MICRO}, NULL);
    lw_space_time_set_view(diagram, (LwStretch){0, 40 * MICRO});
    return diagram;
}

static LwPoint point_at(const LwSpaceTime *diagram, double microseconds, double depth)
{
    LwBox frame = lw_space_time_get_frame(diagram, sheet);
    return (LwPoint){frame.left + microseconds / 40 * (frame.right - frame.left),
                     frame.top + depth * (frame.bottom - frame.top)};
}

static cairo_t *paint(const LwSpaceTime *diagram)
{
    cairo_t *cr = fixture_image_new((int)sheet.width, (int)sheet.height);
    lw_space_time_paint(diagram, cr, sheet, lw_inks_get(FALSE));
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    return cr;
}

/* The bus takes 10 µs from end to end. Signals that leave its ends at 0 and 4 µs meet at 7 µs, 70% down. */
static void test_collision_on_a_bus(void)
{
    const LwMark marks[] = {{LW_MARK_ABORTED, 0, 0, 0, 17 * MICRO, .name = NULL},
                            {LW_MARK_ABORTED, 1, 0, 4 * MICRO, 13 * MICRO, .name = NULL}};
    g_autoptr(LwSpaceTime) diagram =
        show_marks("<segment id='s' mac='csma-cd' length='2 km' stations='2'/>", marks, 2);
    g_autoptr(cairo_t) cr = paint(diagram);
    guint32 alone = fixture_pixel(cr, point_at(diagram, 5, 0.2)),
            both = fixture_pixel(cr, point_at(diagram, 7.6, 0.7));
    g_assert_true(alone != WHITE && both != WHITE && alone != both);
    g_assert_cmphex(fixture_pixel(cr, point_at(diagram, 6.4, 0.7)), ==, WHITE);
    g_assert_cmphex(fixture_pixel(cr, point_at(diagram, 7.6, 0.55)), ==, alone);
    g_assert_cmphex(fixture_pixel(cr, point_at(diagram, 25.5, 0.9)), ==, alone);
    g_assert_cmphex(fixture_pixel(cr, point_at(diagram, 26.5, 0.9)), ==, WHITE);
    g_autofree char *text = lw_space_time_describe_point(diagram, sheet, point_at(diagram, 6, 0.95));
    g_assert_cmpstr(text, ==, "Station 2 starts to send at 4 µs, and gives up after 9 µs.");
}

/* A signal fills the medium in a shade of its own, while a turn stays on its station's lane. */
static void test_signals_and_turns(void)
{
    const LwMark marks[] = {
        {LW_MARK_CONTROL, 0, 0, 0, 8 * MICRO, .name = g_intern_string("Beacon")},
        {LW_MARK_TURN, 0, 0, 8 * MICRO, 20 * MICRO, .name = NULL},
        {LW_MARK_CONTROL, 1, 0, 20 * MICRO, 30 * MICRO, .name = g_intern_string("Commit")}};
    g_autoptr(LwSpaceTime) diagram = show_marks("<segment id='s' mac='plca' stations='2'/>", marks, 3);
    g_autoptr(cairo_t) cr = paint(diagram);
    guint32 beacon = fixture_pixel(cr, point_at(diagram, 4, 0.5)),
            commit = fixture_pixel(cr, point_at(diagram, 25, 0.5));
    g_assert_true(beacon != WHITE && commit != WHITE && beacon != commit);
    g_assert_cmphex(fixture_pixel(cr, point_at(diagram, 14, 0.5)), ==, WHITE);
    g_autofree char *turn = lw_space_time_describe_point(diagram, sheet, point_at(diagram, 14, 0.25));
    g_assert_cmpstr(turn, ==, "Station 1 lets its opportunity pass at 8 µs, for 12 µs.");
    g_autofree char *signal = lw_space_time_describe_point(diagram, sheet, point_at(diagram, 25, 0.25));
    g_assert_cmpstr(signal, ==, "Station 2 sends “Commit” at 20 µs, for 10 µs.");
}

static void keep_frame(const LwObservation *observation, gpointer marks)
{
    if (observation->mark.kind == LW_MARK_FRAME)
        g_array_append_vals(marks, &observation->mark, 1);
}

static void test_frames_are_named(void)
{
    g_autoptr(LwNetwork) network =
        resolve("<segment id='s' mac='can' stations='1'><traffic id='brake' label='Brake' "
                "interval='1 ms'/><traffic identifier='0x1A0' interval='1 ms'/></segment>");
    g_autoptr(LwPlan) plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .scripted = TRUE}, NULL);
    g_autoptr(LwSim) sim = lw_sim_new(plan, 1, 0);
    g_autoptr(GArray) marks = g_array_new(FALSE, FALSE, sizeof(LwMark));
    lw_sim_set_observer(sim, &(LwObserver){.observe = keep_frame, .data = marks});
    lw_sim_submit(sim, 0, 0, 0, 0, 64);
    lw_sim_submit(sim, 0, 0, 1, 0, 64);
    lw_sim_run(sim, G_MAXINT32, INFINITY);
    g_assert_cmpstr(g_array_index(marks, LwMark, 1).name, ==, "Brake");
    g_autoptr(LwSpaceTime) diagram =
        show_marks("<segment id='s' mac='can' stations='1'/>", (LwMark *)marks->data, 1);
    g_autofree char *words = lw_space_time_describe_point(diagram, sheet, point_at(diagram, 20, 0.5));
    g_assert_true(g_str_has_prefix(words, "Station 1 sends “0x1A0” at 0"));
}

/* Four hops of 2.5 µs, and 6 µs more in the monitor after the last. Station 3 is halfway round. */
static void test_frame_goes_round_a_ring(void)
{
    const LwMark frame = {LW_MARK_FRAME, 2, 0, 5 * MICRO, 15 * MICRO, .name = NULL};
    g_autoptr(LwSpaceTime) diagram = show_marks("<segment id='s' mac='token-ring' length='2 km' stations='4' "
                                                "station-latency='0' ring-latency='6 us'/>",
                                                &frame, 1);
    g_autoptr(cairo_t) cr = paint(diagram);
    const double arrivals[][2] = {{0.9, 9}, {0.1, 17}, {0.4, 20}}; /* depth, µs */
    for (guint i = 0; i < G_N_ELEMENTS(arrivals); i++) {
        double depth = arrivals[i][0], time = arrivals[i][1];
        g_assert_cmphex(fixture_pixel(cr, point_at(diagram, time - 0.5, depth)), ==, WHITE);
        g_assert_cmphex(fixture_pixel(cr, point_at(diagram, time + 0.5, depth)), !=, WHITE);
        g_assert_cmphex(fixture_pixel(cr, point_at(diagram, time + 10.5, depth)), ==, WHITE);
        g_autofree char *before =
            lw_space_time_describe_point(diagram, sheet, point_at(diagram, time - 0.5, depth));
        g_autofree char *during =
            lw_space_time_describe_point(diagram, sheet, point_at(diagram, time + 0.5, depth));
        g_assert_null(before);
        g_assert_cmpstr(during, ==, "Station 3 sends a frame of priority 0 at 5 µs, for 10 µs.");
    }
}

static void test_view_stays_in_the_recording(void)
{
    g_autoptr(LwSpaceTime) diagram = show_marks("<segment id='s' mac='link'/>", NULL, 0);
    lw_space_time_set_view(diagram, (LwStretch){INFINITY, 10 * MICRO});
    g_assert_cmpfloat_with_epsilon(lw_space_time_get_view(diagram).start, 90 * MICRO, 1e-15);
    lw_space_time_set_view(diagram, (LwStretch){-1, 1});
    g_assert_cmpfloat(lw_space_time_get_view(diagram).start, ==, 0);
    g_assert_cmpfloat(lw_space_time_get_view(diagram).duration, ==, 100 * MICRO);
    lw_space_time_set_view(diagram, (LwStretch){0, 0});
    g_assert_cmpfloat(lw_space_time_get_view(diagram).duration, >, 0);
}

#define FAULT "<fault kind='token-loss' probability='1e-9' recovery='uniform(5 ms, 15 ms)'/>"

/* The first view of the real simulation shows what there is to learn about each kind of segment. */
static void test_first_view(void)
{
    static const char *const cases[][3] = {
        {"mac='token-ring'", "<traffic load='0.3'/>", "frames"},
        {"mac='token-ring'", "<traffic load='0.3'/>" FAULT, "1 fault"},
        {"mac='ieee-802.5'", "<traffic load='0.2'/><traffic load='0.2' priority='4'/>", "frames"},
        {"mac='ring-bus'", "<traffic load='0.3'/><traffic load='0.4' priority='1'/>", "aborted"},
        {"mac='fddi' stations='1000'", "<traffic load='0.5'/>", "frames"},
        {"mac='csma-cd'", "<traffic load='0.5'/>", "aborted"},
        {"mac='csma-cd'", "<traffic load='saturated'/>", "frame"},
        {"mac='link'", "<traffic load='0.5'/>", "frames"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *segment =
            g_strdup_printf("<segment id='s' %s>%s</segment>", cases[i][0], cases[i][1]);
        g_autoptr(LwNetwork) network = resolve(segment);
        LwStretch stretch = lw_space_time_suggest_stretch(network, 0, TRUE);
        g_autoptr(GArray) marks =
            lw_sim_record_timeline(network, 0, 1, stretch.start, stretch.duration, TRUE, NULL);
        g_autoptr(LwSpaceTime) diagram = lw_space_time_new(network, 0, marks, stretch, NULL);
        g_autofree char *text = lw_space_time_describe_view(diagram);
        g_test_message("%s: %s", segment, text);
        g_assert_nonnull(strstr(text, cases[i][2]));
        g_assert_false(g_str_has_prefix(text, "0 "));
        g_autoptr(cairo_t) cr = paint(diagram);
    }
}

void add_space_time_tests(void)
{
    g_test_add_func("/space-time/collision-on-a-bus", test_collision_on_a_bus);
    g_test_add_func("/space-time/frame-goes-round-a-ring", test_frame_goes_round_a_ring);
    g_test_add_func("/space-time/signals-and-turns", test_signals_and_turns);
    g_test_add_func("/space-time/named-frames", test_frames_are_named);
    g_test_add_func("/space-time/view-stays-in-the-recording", test_view_stays_in_the_recording);
    g_test_add_func("/space-time/first-view", test_first_view);
}
