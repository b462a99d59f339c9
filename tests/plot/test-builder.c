/* From result rows, and from <figure>s, to curves. */
#include "fixture.h"

#include "base/error.h"
#include "base/startup.h"
#include "draw/plot/visible.h"

#include <math.h>

#define SIMULATION LW_METHOD_SIMULATION

static LwPlot *build(const LwProject *project, const char *study, LwPlotChoice choice, const char *curves)
{
    g_autoptr(GError) error = NULL;
    LwPlot *plot = lw_plot_new_for_study(project, fixture_node(project, study), &choice, &error);
    g_assert_no_error(error);
    g_autofree char *description = fixture_describe(plot);
    g_assert_cmpstr(description, ==, curves);
    lw_scene_free(fixture_scene(plot));
    return plot;
}

static void expect(const LwProject *project, const char *study, LwPlotChoice choice, const char *curves)
{
    lw_plot_free(build(project, study, choice, curves));
}

/* Delays of x milliseconds, frames of 250 µs, and a throughput of x / 2; the rows come with falling x. */
static void add_sweep(LwPart *part, gboolean exact)
{
    for (int step = 3; step > 0; step--) {
        double x = step / 4.0;
        for (const char *const *scope =
                 (const char *[]){"lab/1", "b1>hall", "lab>hall", "lab", "hall", "all", NULL};
             *scope; scope++) {
            fixture_row(part, x, *scope, LW_METRIC_DELAY, SIMULATION, x / 1e3);
            fixture_row(part, x, *scope, LW_METRIC_THROUGHPUT, SIMULATION, x / 2);
        }
        fixture_row(part, x, "all", LW_METRIC_FRAME_TIME, SIMULATION, 250e-6);
        fixture_row(part, x, "all", LW_METRIC_OFFERED, SIMULATION, x);
        if (exact)
            fixture_row(part, x, "all", LW_METRIC_DELAY, LW_METHOD_EXACT, x / 1e3);
    }
    if (exact)
        fixture_row(part, 0.6, "all", LW_METRIC_DELAY, LW_METHOD_EXACT, 0.6e-3)->role = LW_ROLE_CURVE;
}

static void test_far_out_approximation(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwPart *part = fixture_results(project, "sweep", LW_RESULTS_LATEST, "A")->parts[0];
    fixture_row(part, 0.25, "all", LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, 1e-3);
    fixture_row(part, 0.5, "all", LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, 2e-3)->status =
        LW_STATUS_DOUBTFUL;
    LwPlotChoice choice = LW_PLOT_CHOICE(NULL);
    g_autoptr(LwPlot) usual = lw_plot_new_for_study(project, fixture_node(project, "sweep"), &choice, NULL);
    g_assert_cmpuint(fixture_curve(usual, 0)->points->len, ==, 1);
    choice.method = LW_METHOD_APPROXIMATION;
    g_autoptr(LwPlot) asked = lw_plot_new_for_study(project, fixture_node(project, "sweep"), &choice, NULL);
    g_assert_cmpuint(fixture_curve(asked, 0)->points->len, ==, 2);
}

static void test_sweep_defaults(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    expect(project, "sweep", LW_PLOT_CHOICE(NULL), "");
    LwResults *results = fixture_results(project, "sweep", LW_RESULTS_LATEST, "A;B");
    add_sweep(results->parts[0], TRUE);
    add_sweep(results->parts[1], FALSE);
    g_autoptr(LwPlot) plot =
        build(project, "sweep", LW_PLOT_CHOICE(NULL), "A/simulation|A/exact|B/simulation");
    const LwCurve *a = fixture_curve(plot, 0), *exact = fixture_curve(plot, 1), *b = fixture_curve(plot, 2);
    g_assert_true(a->color == exact->color && a->color != b->color && a->marker != b->marker);
    g_assert_true(exact->dash == LW_DASH_SOLID && a->dash != LW_DASH_SOLID && b->dash != LW_DASH_SOLID);
    g_assert_cmpfloat(LW_CURVE_POINT(a, 0)->x, ==, 0.25);
    g_assert_true(LW_CURVE_POINT(exact, 2)->between && LW_CURVE_POINT(a, 2)->between);
    g_assert_cmpfloat_with_epsilon(LW_CURVE_POINT(a, 2)->high, 1.02 * 0.6e-3, 1e-12);
    g_assert_false(plot->outdated);

    LwPlotChoice choice = LW_PLOT_CHOICE("throughput");
    choice.series = "B";
    expect(project, "sweep", choice, "Laboratory/simulation|hall/simulation");
    choice.scope = "stations; ports;pairs";
    expect(project, "sweep", choice,
           "Laboratory → hall/simulation|b1 → hall/simulation|Laboratory/1/simulation");
}

static void test_axis_waits_for_the_points(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwPart *part = fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0];
    fixture_row(part, 0.2, "all", LW_METRIC_DELAY, SIMULATION, 1);
    part->finished = FALSE;
    g_autoptr(LwPlot) plot = build(project, "sweep", LW_PLOT_CHOICE(NULL), "/simulation");
    LwAxisRange x = lw_range_fit_x(plot, NULL);
    g_assert_true(x.min < 0.1 && x.max > 0.9 && x.max < 1);
}

static void test_classes(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwResults *results = fixture_results(project, "sweep", LW_RESULTS_LATEST, "A;B");
    add_sweep(results->parts[0], FALSE);
    add_sweep(results->parts[1], FALSE);
    fixture_row(results->parts[0], 0.5, "all", LW_METRIC_DELAY, SIMULATION, 1e-3)->priority = 5;
    fixture_row(results->parts[0], 0.5, "all", LW_METRIC_DELAY, SIMULATION, 2e-3)->priority = 0;
    LwPlotChoice choice = LW_PLOT_CHOICE("delay");
    expect(project, "sweep", choice, "A, Class 0/simulation|A, Class 5/simulation|B/simulation");
    choice.priority = LW_ALL_CLASSES;
    expect(project, "sweep", choice, "A/simulation|B/simulation");
    choice.priority = 5;
    expect(project, "sweep", choice, "/simulation");
}

static void test_other_axes(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    add_sweep(fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0], TRUE);
    LwPlotChoice choice = LW_PLOT_CHOICE("delay");
    choice.frame_times = choice.against_throughput = TRUE;
    g_autoptr(LwPlot) plot = build(project, "sweep", choice, "/simulation|/exact");
    const LwPlotPoint *simulated = LW_CURVE_POINT(fixture_curve(plot, 0), 1),
                      *between = LW_CURVE_POINT(fixture_curve(plot, 1), 2);
    g_assert_cmpfloat_with_epsilon(simulated->x, 0.25, 1e-12);
    g_assert_cmpfloat_with_epsilon(simulated->y, 2, 1e-12);
    g_assert_cmpfloat_with_epsilon(simulated->high, 2.04, 1e-12);
    g_assert_cmpfloat_with_epsilon(between->x, 0.6, 1e-12);
    g_assert_cmpfloat_with_epsilon(between->y, 2.4, 1e-12);
    g_assert_cmpstr(plot->y.symbol, ==, "frame times");
}

static void test_reference_and_outdated(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    add_sweep(fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0], TRUE);
    add_sweep(fixture_results(project, "sweep", LW_RESULTS_REFERENCE, "")->parts[0], TRUE);
    lw_node_set(fixture_node(project, "lab"), "stations", "11");
    g_autoptr(LwPlot) plot =
        build(project, "sweep", LW_PLOT_CHOICE(NULL), "/simulation|/exact|/reference run");
    g_assert_true(fixture_curve(plot, 2)->faint);
    g_autoptr(LwScene) scene = fixture_scene(plot);
    g_assert_true(fixture_has_text(scene, "reference run"));
    g_assert_true(fixture_has_text(scene, "Outdated: the project has changed since this run"));
}

/* The first release's fingerprints had no revision. */
static void test_other_methods(void)
{
    static const char *const headings[LW_N_RESULTS_KINDS] = {
        "Outdated: computed by another version of Lanwright",
        "Outdated reference: computed by another version of Lanwright"};
    for (LwResultsKind old = 0; old < LW_N_RESULTS_KINDS; old++) {
        g_autoptr(LwProject) project = fixture_project("");
        for (LwResultsKind which = 0; which < LW_N_RESULTS_KINDS; which++)
            add_sweep(fixture_results(project, "sweep", which, "")->parts[0], TRUE);
        char *fingerprint = lw_project_get_results(project, "sweep", old)->fingerprint;
        g_strchug(memset(fingerprint, ' ', strcspn(fingerprint, "-") + 1));
        g_autoptr(LwPlot) plot =
            build(project, "sweep", LW_PLOT_CHOICE(NULL), "/simulation|/exact|/reference run");
        g_autoptr(LwScene) scene = fixture_scene(plot);
        g_assert_true(fixture_has_text(scene, headings[old]));
    }
}

static void test_approximation_is_labelled(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwPart *part = fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0];
    fixture_row(part, 0.1, "all", LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, 1);
    fixture_row(part, 0.2, "all", LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, 2);
    g_autoptr(LwPlot) plot = build(project, "sweep", LW_PLOT_CHOICE(NULL), "/approximation");
    g_autoptr(LwScene) scene = fixture_scene(plot);
    g_assert_true(fixture_has_text(scene, "approximation"));
    g_assert_cmpfloat(scene->y.range.max, >, 2);
}

static void test_single_point(void)
{
    g_autoptr(LwProject) project = fixture_project("<sweep id='one' network='net'/>");
    LwPart *part = fixture_results(project, "one", LW_RESULTS_LATEST, "")->parts[0];
    for (const char *const *scope = (const char *[]){"lab", "hall", "lab/1", "all", NULL}; *scope; scope++)
        fixture_row(part, NAN, *scope, LW_METRIC_DELAY, SIMULATION, 1e-3);
    g_autoptr(LwPlot) plot =
        build(project, "one", LW_PLOT_CHOICE(NULL), "/simulation|/simulation|/simulation");
    g_autoptr(LwScene) scene = fixture_scene(plot);
    g_assert_true(fixture_has_text(scene, "All frames") && fixture_has_text(scene, "Laboratory"));
    g_assert_cmpint(fixture_curve(plot, 0)->interval, ==, LW_INTERVAL_BARS);
}

static void test_run_length(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    LwPart *part = fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0];
    add_sweep(part, TRUE);
    for (int i = 0; i < 6; i++) {
        LwRow *trace = fixture_row(part, 0.25 * (1 + i % 3), "all", LW_METRIC_DELAY, SIMULATION, 1e-3);
        trace->role = LW_ROLE_TRACE;
        trace->along = 1000 * (1 + i);
    }
    LwPlotChoice choice = LW_PLOT_CHOICE("run-length");
    g_autoptr(LwPlot) highest = build(project, "sweep", choice, "/simulation|/exact");
    g_assert_cmpstr(highest->x.label, ==, "Frames simulated (Offered load 0.75)");
    choice.at = 0.45;
    g_autoptr(LwPlot) chosen = build(project, "sweep", choice, "/simulation|/exact");
    g_assert_cmpfloat(LW_CURVE_POINT(fixture_curve(chosen, 0), 1)->x, ==, 5000);
    g_assert_true(fixture_curve(chosen, 1)->level &&
                  LW_CURVE_POINT(fixture_curve(chosen, 1), 0)->y == 0.5e-3);
}

static void test_injection(void)
{
    g_autoptr(LwProject) project = fixture_project("<injection id='rare' network='net' deadline='1'/>");
    LwPart *part = fixture_results(project, "rare", LW_RESULTS_LATEST, "")->parts[0];
    for (int power = -8; power < -3; power++) {
        double p = pow(10, power);
        for (LwMetric metric = LW_METRIC_ALLOCATION_OPTIMAL; metric <= LW_METRIC_SPEEDUP_OPTIMAL; metric++)
            fixture_row(part, p, "all", metric, LW_METHOD_INJECTION,
                        metric == LW_METRIC_ALLOCATION_HIGH ? 0.9 : 0.2);
        fixture_row(part, p, "all", LW_METRIC_MISS, LW_METHOD_INJECTION, 100 * p);
        LwRow *trace = fixture_row(part, 1e-4, "all", LW_METRIC_MISS, LW_METHOD_INJECTION, -0.1 * power);
        trace->role = LW_ROLE_TRACE;
        trace->along = 10 + power;
    }
    fixture_row(part, 1e-4, "all", LW_METRIC_MISS, LW_METHOD_DIRECT, 0.01);
    fixture_row(part, 1e-4, "all", LW_METRIC_MISS_FAULT_FREE, LW_METHOD_INJECTION, 0.3);

    g_autoptr(LwPlot) miss = build(project, "rare", LW_PLOT_CHOICE(NULL), "/injection|/direct simulation");
    g_assert_true(miss->x.scale == LW_SCALE_LOG && fixture_curve(miss, 1)->interval == LW_INTERVAL_BARS);
    g_autoptr(LwPlot) allocation = build(project, "rare", LW_PLOT_CHOICE("allocation"),
                                         "Optimal/injection|Used/injection|Direct (by weight)/injection|By "
                                         "variance/injection|Injection pays/injection");
    const LwPlotPoint *region = LW_CURVE_POINT(fixture_curve(allocation, 4), 2);
    g_assert_true(region->low == 0.2 && region->high == 0.9);
    expect(project, "rare", LW_PLOT_CHOICE("speedup"), "Achieved/injection|Best possible/injection");
    g_autoptr(LwPlot) fade =
        build(project, "rare", LW_PLOT_CHOICE("fade-out"), "After a fault/injection|Fault-free/");
    g_assert_true(LW_CURVE_POINT(fixture_curve(fade, 0), 0)->x == 2 && fixture_curve(fade, 1)->level);
    fixture_row(part, 1e-4, "all", LW_METRIC_MISS_FAULT_FREE, LW_METHOD_EXACT, 0.3);
    expect(project, "rare", LW_PLOT_CHOICE("speedup"),
           "Achieved/injection|Best with both strata simulated/injection");
}

static void test_several_injection_series(void)
{
    g_autoptr(LwProject) project = fixture_project("<injection id='rare' network='net' deadline='1'/>");
    LwResults *results = fixture_results(project, "rare", LW_RESULTS_LATEST, "A;B");
    for (int series = 0; series < 2; series++)
        for (LwMetric metric = LW_METRIC_ALLOCATION_OPTIMAL; metric <= LW_METRIC_ALLOCATION_HIGH; metric++)
            fixture_row(results->parts[series], 1e-4, "all", metric, LW_METHOD_INJECTION, 0.5);
    expect(project, "rare", LW_PLOT_CHOICE("allocation"), "A/Optimal|A/Used|B/Optimal|B/Used");
}

static void test_saturated_sweep(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    lw_node_set(fixture_node(project, "lab")->children->pdata[0], "load", "saturated");
    g_auto(GStrv) names = lw_study_list_plots(fixture_node(project, "sweep"));
    g_assert_cmpstr(names[0], ==, "throughput");
}

static void test_varied_deadline(void)
{
    g_autoptr(LwProject) project = fixture_project("");
    lw_node_set(fixture_node(project, "sweep"), "vary", "sweep.Deadline ");
    g_auto(GStrv) names = lw_study_list_plots(fixture_node(project, "sweep"));
    g_assert_true(g_strv_contains((const char *const *)names, "miss"));
}

static void test_figure(void)
{
    g_autoptr(LwProject) project = fixture_project(
        "<figure id='f' size='two-columns' height='50' y-max='2 ms' y-label='W (ms)' legend='right'>"
        "<curve study='sweep' label='Ours' color='#102030' marker='star'/>"
        "<overlay label='Theirs' x-values='25; 50' x-unit='%' y-values='1; 2' low-values='0.5; 1' "
        "high-values='2; 3' y-unit='ms'/></figure>");
    add_sweep(fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0], TRUE);
    g_autoptr(LwPlot) plot = fixture_figure(project, fixture_node(project, "f"), NULL, NULL);
    g_autofree char *description = fixture_describe(plot);
    g_assert_cmpstr(description, ==, "Ours/simulation|Ours/exact|Theirs/");
    g_assert_true(fixture_curve(plot, 0)->marker == LW_MARKER_STAR &&
                  fixture_curve(plot, 1)->marker == LW_MARKER_NONE);
    g_assert_cmphex(fixture_curve(plot, 1)->rgb, ==, 0x102030);
    const LwPlotPoint *point = LW_CURVE_POINT(fixture_curve(plot, 2), 1);
    g_assert_true(point->x == 0.5 && point->y == 2e-3 && point->high == 3e-3);
    g_assert_cmpfloat_with_epsilon(plot->page.width / plot->page.height, 180.0 / 50, 1e-9);
    g_autoptr(LwScene) scene = fixture_scene(plot);
    g_assert_cmpfloat(scene->y.range.max, ==, 2e-3);
    g_assert_true(fixture_has_text(scene, "W (ms)") && scene->legend.left > scene->frame.right);
}

static void test_figure_mistakes(void)
{
    static const struct {
        const char *attributes, *children, *words;
        LwKind culprit;
    } cases[] = {
        {"", "<curve study='gone'/>", "no study", LW_KIND_CURVE},
        {"", "<curve study='sweep' plot='dealy'/>", "Did you mean “delay”", LW_KIND_CURVE},
        {"", "<curve study='sweep' plot='work'/>", "no plot “work”", LW_KIND_CURVE},
        {"", "<curve study='sweep' series='Z'/>", "no series “Z”", LW_KIND_CURVE},
        {"", "<curve study='sweep' scope='attic'/>", "nothing for this curve", LW_KIND_CURVE},
        {"", "<curve study='sweep' run='reference'/>", "no reference run", LW_KIND_CURVE},
        {"", "<curve study='sweep' plot='throughput'/>", "another unit", LW_KIND_CURVE},
        {"", "<curve study='sweep' color='#12'/>", "no colour", LW_KIND_CURVE},
        {"y-max='3 km'", "", "Upper end", LW_KIND_FIGURE},
        {"y-scale='log' y-min='0'", "", "cannot reach zero", LW_KIND_FIGURE},
        {"x-min='2' x-max='1'", "", "lesser value first", LW_KIND_FIGURE},
        {"", "<overlay x-values='1; 2' y-values='1'/>", "differ in length", LW_KIND_OVERLAY},
        {"", "<overlay x-values='1' y-values='1' y-unit='km'/>", "not a unit", LW_KIND_OVERLAY},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *xml = g_strdup_printf("<figure id='f' %s><curve study='sweep'/>%s</figure>",
                                               cases[i].attributes, cases[i].children);
        g_autoptr(LwProject) project = fixture_project(xml);
        add_sweep(fixture_results(project, "sweep", LW_RESULTS_LATEST, "")->parts[0], FALSE);
        g_autoptr(GError) error = NULL;
        const LwNode *culprit = NULL;
        g_assert_null(fixture_figure(project, fixture_node(project, "f"), &culprit, &error));
        g_assert_error(error, LW_ERROR, LW_ERROR_INPUT);
        if (!strstr(error->message, cases[i].words))
            g_error("“%s” lacks “%s”", error->message, cases[i].words);
        g_assert_cmpint(culprit->kind, ==, cases[i].culprit);
    }
}

/* `off` are entries of the legend, divided by ";". */
static void expect_figure(const char *name, const char *off, guint n_elements, const char *curves)
{
    g_autoptr(LwProject) project =
        fixture_project("<sweep id='three' network='net' vary='load' values='0.5'>"
                        "<series label='A'/><series label='B'/><series label='C'/></sweep>");
    LwResults *results = fixture_results(project, "three", LW_RESULTS_LATEST, "A;B;C");
    for (guint i = 0; i < results->n_parts; i++)
        add_sweep(results->parts[i], i == 0);
    const LwNode *study = fixture_node(project, "three");
    LwPlotChoice choice = LW_PLOT_CHOICE(name);
    g_autoptr(LwPlot) shown = lw_plot_new_for_study(project, study, &choice, NULL);
    g_auto(GStrv) entries = g_strsplit(off, ";", -1);
    for (char **entry = entries; *entry; entry++)
        g_hash_table_add(shown->hidden, g_strdup(*entry));

    LwNode *figure = lw_figure_new_for_visible(study, &choice, shown);
    lw_node_insert(project->root, -1, figure);
    g_assert_cmpuint(figure->children->len, ==, n_elements);
    g_autoptr(GError) error = NULL;
    g_autoptr(LwPlot) plot = fixture_figure(project, figure, NULL, &error);
    g_assert_no_error(error);
    g_autofree char *description = fixture_describe(plot);
    g_assert_cmpstr(description, ==, curves);
}

static void test_figure_visible(void)
{
    const char *all = "A/simulation|A/exact|B/simulation|C/simulation";
    expect_figure("delay", "", 1, all);
    expect_figure("delay", "A;B;C", 1, all);
    expect_figure("delay", "B", 2, "A/simulation|A/exact|C/simulation");
    expect_figure("delay", "exact", 1, "A/simulation|B/simulation|C/simulation");
    expect_figure("delay", "exact;C", 2, "A/simulation|B/simulation");
    expect_figure("throughput", "A, hall;B, hall;C, hall", 1, "A/simulation|B/simulation|C/simulation");
}

static void test_many_injection_series_differ_without_colour(void)
{
    g_autoptr(LwProject) project = fixture_project("<injection id='rare' network='net' deadline='1 ms'/>");
    LwResults *results = fixture_results(project, "rare", LW_RESULTS_LATEST, "1;2;3;4;5;6;7;8;9");
    for (guint i = 0; i < results->n_parts; i++)
        fixture_row(results->parts[i], 1e-6, "all", LW_METRIC_MISS, LW_METHOD_INJECTION, 0.01);
    LwPlotChoice choice = LW_PLOT_CHOICE(NULL);
    g_autoptr(LwPlot) plot = lw_plot_new_for_study(project, fixture_node(project, "rare"), &choice, NULL);
    g_assert_cmpuint(plot->curves->len, ==, 9);
    for (guint i = 0; i < plot->curves->len; i++)
        for (guint j = 0; j < i; j++)
            g_assert_true(fixture_curve(plot, i)->dash != fixture_curve(plot, j)->dash ||
                          fixture_curve(plot, i)->marker != fixture_curve(plot, j)->marker);
}

static void test_monte_carlo_stands_in(void)
{
    g_autoptr(LwProject) project =
        fixture_project("<state-model id='m' initial='a'><state id='a'/></state-model>"
                        "<performability id='p' model='m' horizon='3'/>");
    LwPart *part = fixture_results(project, "p", LW_RESULTS_LATEST, "")->parts[0];
    for (int t = 1; t <= 3; t++)
        fixture_row(part, t, "all", LW_METRIC_WORK, SIMULATION, t);
    fixture_row(part, 1, "all", LW_METRIC_WORK, LW_METHOD_PROXEL, 1);
    g_autoptr(LwPlot) alone = build(project, "p", LW_PLOT_CHOICE("work"), "/Monte Carlo");
    g_assert_cmpint(fixture_curve(alone, 0)->interval, ==, LW_INTERVAL_BAND);
    g_autoptr(LwScene) scene = fixture_scene(alone);
    g_assert_true(fixture_has_text(scene, "Monte Carlo"));

    fixture_row(part, 3, "all", LW_METRIC_WORK, LW_METHOD_PROXEL, 3);
    g_autoptr(LwPlot) both = build(project, "p", LW_PLOT_CHOICE("work"), "/proxel|/Monte Carlo");
    g_assert_cmpint(fixture_curve(both, 1)->interval, ==, LW_INTERVAL_BARS);
}

static void test_goal_is_one_curve(void)
{
    g_autoptr(LwProject) project = fixture_project(
        "<sweep id='s' network='net' vary='load' values='0.2; 0.8' goal='loss' tolerated='1e-9'/>");
    LwPart *part = fixture_results(project, "s", LW_RESULTS_LATEST, "")->parts[0];
    fixture_row(part, 0.2, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING, 1e-12);
    fixture_row(part, 0.8, "all", LW_METRIC_LOSS, SIMULATION, 1e-2);
    for (gint8 priority = 0; priority < 2; priority++)
        fixture_row(part, 0.8, "all", LW_METRIC_LOSS, SIMULATION, 1e-2)->priority = priority;
    LwPlotChoice choice = LW_PLOT_CHOICE("loss");
    g_autoptr(LwPlot) plot = build(project, "s", choice, "/simulation|tolerated/");
    g_assert_cmpuint(fixture_curve(plot, 0)->points->len, ==, 2);
    g_assert_cmpfloat(LW_CURVE_POINT(fixture_curve(plot, 0), 0)->y, ==, 1e-12);
    g_assert_cmpint(plot->y.scale, ==, LW_SCALE_LOG);

    /* Neither a bound nor an exact value far below it stretches the axis. */
    LwRow *bound = fixture_row(part, 0.1, "all", LW_METRIC_LOSS, LW_METHOD_SPLITTING, 0);
    bound->high = 1e-15;
    fixture_row(part, 0.1, "all", LW_METRIC_LOSS, LW_METHOD_EXACT, 1e-40);
    g_autoptr(LwPlot) bounded = build(project, "s", choice, "/simulation|/exact|tolerated/");
    g_autoptr(LwScene) scene = fixture_scene(bounded);
    g_assert_cmpfloat(scene->y.range.min, >, 1e-18);
    g_assert_true(fixture_has_text(scene, "upper bound"));

    choice.method = LW_METHOD_SPLITTING;
    g_autoptr(LwPlot) part_of_it = build(project, "s", choice, "/simulation|tolerated/");
    g_assert_cmpuint(fixture_curve(part_of_it, 0)->points->len, ==, 2);
}

int main(int argc, char **argv)
{
    lw_startup();
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/builder/far-out-approximation", test_far_out_approximation);
    g_test_add_func("/builder/sweep-defaults", test_sweep_defaults);
    g_test_add_func("/builder/axis-waits-for-the-points", test_axis_waits_for_the_points);
    g_test_add_func("/builder/classes", test_classes);
    g_test_add_func("/builder/other-axes", test_other_axes);
    g_test_add_func("/builder/reference-and-outdated", test_reference_and_outdated);
    g_test_add_func("/builder/other-methods", test_other_methods);
    g_test_add_func("/builder/approximation-is-labelled", test_approximation_is_labelled);
    g_test_add_func("/builder/single-point", test_single_point);
    g_test_add_func("/builder/run-length", test_run_length);
    g_test_add_func("/builder/injection", test_injection);
    g_test_add_func("/builder/several-injection-series", test_several_injection_series);
    g_test_add_func("/builder/saturated-sweep", test_saturated_sweep);
    g_test_add_func("/builder/varied-deadline", test_varied_deadline);
    g_test_add_func("/builder/monte-carlo-stands-in", test_monte_carlo_stands_in);
    g_test_add_func("/builder/figure", test_figure);
    g_test_add_func("/builder/figure-mistakes", test_figure_mistakes);
    g_test_add_func("/builder/figure-visible", test_figure_visible);
    g_test_add_func("/builder/many-injection-series-differ-without-colour",
                    test_many_injection_series_differ_without_colour);
    g_test_add_func("/builder/goal-is-one-curve", test_goal_is_one_curve);
    return g_test_run();
}
