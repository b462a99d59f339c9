/* Stepping and dragging numbers, studies made from an attribute, and the names of series. */
#include "fixture.h"

#include "../support/studies.h"
#include "edit/create.h"
#include "edit/explore.h"
#include "edit/remove.h"
#include "edit/step.h"
#include "edit/values.h"
#include "io/project-file.h"
#include "model/series-title.h"
#include "model/study.h"

#define VALUES(...) ((const char *const[]){__VA_ARGS__, NULL})

static LwDocument *open_ring(const char *segment, const char *rest)
{
    g_autofree char *text = g_strdup_printf("<lanwright version='1'><network id='net'><segment id='ring' "
                                            "mac='token-ring' %s</segment></network>%s"
                                            "</lanwright>",
                                            segment, rest);
    return lw_document_new(studies_parse_file(text));
}

static const LwAttribute *find_attribute(const char *element, const char *name)
{
    LwKind kind;
    g_assert_true(lw_element_find(element, &kind));
    return lw_attribute_find(kind, name);
}

static void test_steps(void)
{
    static const struct {
        const char *element, *name, *text;
        guint place;
        int steps;
        const char *wanted;
    } cases[] = {
        {"segment", "rate", "4 Mb/s", 0, 1, "4.2 Mb/s"},
        {"segment", "rate", "16Mbps", 0, -1, "15Mbps"},
        {"segment", "rate", "10 Mb/s", 0, -1, "9.5 Mb/s"},
        {"segment", "rate", "4 Mb/s", 0, 35, "40 Mb/s"},
        {"segment", "rate", "4.13 Mb/s", 0, -1, "4 Mb/s"},
        {"segment", "rate", "4 kg", 0, 1, NULL},
        {"segment", "length", "2,5 km", 0, 1, "2.6 km"},
        {"segment", "stations", "20", 0, 1, "21"},
        {"segment", "stations", "2", 0, -9, "0"},
        {"segment", "stations", "10000", 0, 1, NULL},
        {"segment", "buffer", "unlimited", 0, -1, NULL},
        {"segment", "overhead", "0", 0, 2, "2 bit"},
        {"segment", "overhead", "3 B", 0, 1, "4 B"},
        {"segment", "thresholds", "2 ms; 4 ms", 7, 1, "2 ms; 4.2 ms"},
        {"bridge", "delay", "0", 0, 1, "1 us"},
        {"traffic", "load", "30%", 0, 1, "32%"},
        {"traffic", "load", "0.3", 0, -5, "0.2"},
        {"traffic", "priority", "5", 0, 10, "7"},
        {"traffic", "identifier", "0x1FF", 0, 1, "0x200"},
        {"traffic", "size", "exponential(500 B)", 0, 1, "exponential(550 B)"},
        {"traffic", "size", "1.5 kB", 0, 1, "1.6 kB"},
        {"traffic", "size", "pareto(1000 bit, 2.5)", 19, -1, "pareto(1000 bit, 2.4)"},
        {"fault", "probability", "1e-6", 0, 3, "1e-5"},
        {"fault", "probability", "1e-6", 0, -2, "2e-7"},
        {"fault", "probability", "1e-6", 0, -3, "1e-7"},
        {"fault", "recovery", "weibull(500 h, 2)", 10, 1, "weibull(550 h, 2)"},
        {"fault", "recovery", "erlang(5 ms, 2)", 15, 1, "erlang(5 ms, 3)"},
        {"fault", "recovery", "erlang(5,2)", 0, 1, "erlang(5.5,2)"},
        {"fault", "recovery", "uniform(5 ms, 7 ms)", 0, 50, "uniform(7 ms, 7 ms)"},
        {"sweep", "confidence", "0.95", 0, 4, "0.99"},
    };
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = lw_text_step(find_attribute(cases[i].element, cases[i].name), cases[i].text,
                                             cases[i].place, cases[i].steps);
        g_assert_cmpstr(text, ==, cases[i].wanted);
    }
}

static void count_change(guint *n)
{
    ++*n;
}

static void drag_to(LwDocument *document, const char *stations)
{
    lw_document_begin_trial(document, "Drag");
    lw_edit_set(document, named(document, "lab"), "stations", stations);
    lw_document_commit(document);
}

static void test_drag(void)
{
    g_autoptr(LwDocument) document = fixture_new();
    g_autofree char *before = dup_file(document);
    LwNode *lab = named(document, "lab");
    lw_document_set(document, lab, "rate", "1 Mb/s");
    lw_document_undo(document);
    guint n_changes = 0;
    g_signal_connect_swapped(document, "changed", G_CALLBACK(count_change), &n_changes);

    drag_to(document, "1");
    g_assert_cmpuint(count(lab, LW_KIND_STATION), ==, 0);
    g_assert_true(lw_document_is_modified(document) && lw_document_is_dragging(document));
    lw_document_end_drag(document, FALSE);
    g_autofree char *cancelled = dup_file(document);
    g_assert_cmpstr(cancelled, ==, before);
    g_assert_true(lw_document_can_redo(document) && !lw_document_is_modified(document));

    /* The stations that it has passed over are not lost. */
    drag_to(document, "1");
    drag_to(document, "5");
    drag_to(document, "9");
    lw_document_end_drag(document, TRUE);
    g_assert_cmpuint(n_changes, ==, 6);
    assert_text(lab, "stations", "9");
    g_assert_cmpuint(count(lab, LW_KIND_STATION), ==, 2);
    lw_document_undo(document);
    g_autofree char *undone = dup_file(document);
    g_assert_cmpstr(undone, ==, before);
    g_assert_false(lw_document_can_undo(document));
}

static LwNode *compare(LwDocument *document, LwNode *node, const char *name, const char *const *values,
                       gboolean standard_rates, const LwNode *shown)
{
    g_autoptr(GPtrArray) nodes = g_ptr_array_new();
    g_ptr_array_add(nodes, node);
    LwComparison comparison = {nodes, lw_attribute_find(node->kind, name), values, standard_rates};
    return lw_edit_compare(document, &comparison, shown);
}

static void assert_titles(const LwNode *study, const char *wanted)
{
    g_auto(GStrv) titles = lw_study_list_series_titles(study);
    g_autofree char *joined = g_strjoinv(" | ", titles);
    g_assert_cmpstr(joined, ==, wanted);
}

/* Its first problem, or "". */
static const char *get_warning(LwDocument *document)
{
    const GPtrArray *problems = lw_document_get_problems(document);
    assert_no_errors(document);
    return problems->len ? ((LwProblem *)problems->pdata[0])->message : "";
}

static double read_in_series(const LwNode *study, guint series, const char *name)
{
    g_autoptr(LwVariant) variant = lw_variant_new(study, series, NULL, NULL);
    return lw_node_get_number(lw_node_find(variant->subject, "ring"), name);
}

static void test_protocols(void)
{
    g_autoptr(LwDocument) document =
        open_ring("><traffic load='0.3'/><fault kind='token-loss' probability='1e-6' recovery='1 ms'/>", "");
    LwNode *ring = named(document, "ring");
    LwNode *study = compare(document, ring, "mac", VALUES("token-ring", "csma-cd", "link"), FALSE, NULL);
    assert_titles(study, "Token ring | CSMA/CD | Link");
    g_assert_cmpstr(get_warning(document), ==, "");
    for (guint series = 0; series < 3; series++) {
        g_assert_cmpfloat(read_in_series(study, series, "rate"), ==, 4e6);
        g_assert_cmpfloat(read_in_series(study, series, "stations"), ==, 10);
    }
    lw_edit_set(document, ring, "rate", "2 Mb/s");
    g_assert_cmpfloat(read_in_series(study, 1, "rate"), ==, 2e6);

    study = compare(document, ring, "mac", VALUES("token-ring", "csma-cd"), TRUE, study);
    g_assert_nonnull(
        strstr(get_warning(document), "“CSMA/CD” is offered 5 times as many frames as “Token ring”"));
    g_assert_nonnull(strstr(get_warning(document), "10 Mb/s against 2 Mb/s"));
    /* At each of its points, this gives both the same bit rate. */
    lw_edit_set(document, study, "vary", "ring.rate");
    g_assert_cmpstr(get_warning(document), ==, "");
}

#define TWO_PROTOCOLS "<series/><series><set target='ring.mac' value='csma-cd'/></series></sweep>"

static void test_offered_traffic(void)
{
    g_autoptr(LwDocument) document =
        open_ring("><traffic arrivals='50 /s'/>", "<sweep id='s' network='net'>" TWO_PROTOCOLS);
    g_assert_cmpstr(get_warning(document), ==, "");
    lw_edit_set(document, named(document, "s"), "vary", "load");
    g_assert_nonnull(strstr(get_warning(document), "offered 2.5 times"));

    /* A fair comparison beside it leaves it as it is. */
    LwNode *fair =
        compare(document, named(document, "ring"), "mac", VALUES("token-ring", "csma-cd"), FALSE, NULL);
    g_assert_cmpfloat(read_in_series(fair, 1, "rate"), ==, 4e6);
    g_assert_cmpfloat(read_in_series(named(document, "s"), 1, "rate"), ==, 1e7);
}

static void test_titles(void)
{
    g_autoptr(LwDocument) document = open_ring(
        "><traffic load='0.3'/>",
        "<sweep id='s' network='net'><series/><series><set target='ring.service' value='gated'/></series>"
        "<series><set target='ring.service' value='limited'/><set target='ring.limit' value='3'/></series>"
        "<series label='Mine'><set target='ring.service' value='gated'/></series><series/></sweep>");
    LwNode *study = named(document, "s");
    assert_titles(study, "Exhaustive | Gated | Limited, Frames per visit 3 | Mine | Exhaustive (2)");
    g_autofree char *label = lw_study_dup_series_label(study, 1);
    g_assert_cmpstr(label, ==, "2");

    /* Stored results have them again when they are read. */
    g_autofree char *fingerprint = lw_study_dup_fingerprint(study, 0);
    g_autoptr(LwResults) results = lw_results_new("s", fingerprint, 1);
    for (guint i = 0; i < 5; i++)
        g_ptr_array_add(results->series, lw_study_dup_series_label(study, i));
    lw_document_set_results(document, study, LW_RESULTS_LATEST, results);
    g_autofree char *file = dup_file(document);
    g_autoptr(LwProject) read = studies_parse_file(file);
    g_assert_cmpstr(lw_results_get_series_title(lw_project_get_results(read, "s", LW_RESULTS_LATEST), 1), ==,
                    "Gated");

    study = compare(document, named(document, "ring"), "rate", VALUES("2 Mb/s", "8 Mb/s"), FALSE, study);
    LwNode *set = nth(nth(study, LW_KIND_SERIES, 1), LW_KIND_SET, 0);
    lw_edit_set(document, set, "value", "9 Mb/s");
    assert_text(set->parent, "label", "Bit rate 9 Mb/s");
    lw_edit_delete(document, set);
    assert_titles(study, "Bit rate 2 Mb/s | Bit rate 4 Mb/s");
    lw_edit_set(document, named(document, "ring"), "rate", "5 Mb/s");
    assert_titles(study, "Bit rate 2 Mb/s | Bit rate 5 Mb/s");
}

static void test_ranges(void)
{
    static const struct {
        const char *id, *name, *range, *alternatives;
    } cases[] = {
        {"ring", "rate", "2 Mb/s to 8 Mb/s", "2 Mb/s; 4 Mb/s; 8 Mb/s"},
        {"ring", "buffer", "2 to 10", "unlimited; 2; 4; 8"},
        {"t", "load", "0.3 to 0.9", "30%; 60%; 120%"},
        {"t", "size", "2000 bit to 8000 bit", "exponential(250 B); exponential(500 B); exponential(1000 B)"},
        {"t", "priority", "0 to 7", "0; 1; 2; 4"},
        {"f", "probability", "1e-8 to 0.0001", "1e-7; 1e-6; 1e-5"},
    };
    g_autoptr(LwDocument) document =
        open_ring("><traffic id='t' load='60%' size='exponential(500 B)'/>"
                  "<fault id='f' kind='breakdown' probability='1e-6' recovery='1 ms'/>",
                  "");
    for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
        LwNode *node = named(document, cases[i].id);
        const LwAttribute *attribute = lw_attribute_find(node->kind, cases[i].name);
        const LwNode *study = lw_edit_sweep(document, node, attribute, NULL);
        g_autofree char *range =
            g_strdup_printf("%s to %s", lw_node_get_text(study, "from"), lw_node_get_text(study, "to"));
        g_assert_cmpstr(range, ==, cases[i].range);
        g_autofree char *alternatives = lw_node_suggest_alternatives(node, attribute);
        g_assert_cmpstr(alternatives, ==, cases[i].alternatives);
    }
    const LwAttribute *recovery = lw_attribute_find(LW_KIND_FAULT, "recovery");
    g_auto(GStrv) values = lw_alternatives_parse(recovery, "uniform(1 ms; 2 ms); 3 ms;", NULL);
    g_assert_cmpstrv(values, VALUES("uniform(1 ms; 2 ms)", "3 ms"));
    g_assert_null(lw_alternatives_parse(recovery, "3 ms; 3 ms", NULL));
    g_assert_null(lw_alternatives_parse(recovery, "3 ms; 4 km", NULL));
}

/* Pure ALOHA carries less than a fifth of the bit rate, but without retries it is not overloaded. */
static void test_first_loads(void)
{
    g_autoptr(LwDocument) document = open_ring("><traffic load='0.1'/>", "");
    LwNode *segment = named(document, "ring");
    LwKind kind = studies_kind("sweep");
    assert_text(lw_edit_add_study(document, kind, NULL), "to", "0.9");
    lw_edit_set(document, segment, "mac", "aloha");
    double highest = g_ascii_strtod(lw_node_get_text(lw_edit_add_study(document, kind, NULL), "to"), NULL);
    g_assert_cmpfloat_with_epsilon(highest, 0.13, 0.05);
    lw_edit_set(document, segment, "attempts", "1");
    assert_text(lw_edit_add_study(document, kind, NULL), "to", "0.9");
}

static void undo_study(LwDocument *document, const LwNode *study, const char *before)
{
    g_autoptr(GPtrArray) problems = lw_study_check(study);
    const LwProblem *problem = lw_problems_get_error(problems);
    g_assert_cmpstr(problem ? problem->message : NULL, ==, NULL);
    lw_document_undo(document);
    g_autofree char *after = dup_file(document);
    g_assert_cmpstr(after, ==, before);
}

static void explore_below(LwDocument *document, LwNode *node, const LwNode *shown, const char *before)
{
    const LwElement *element = lw_element_get(node->kind);
    for (const LwAttribute *attribute = element->attributes;
         attribute < element->attributes + element->n_attributes; attribute++) {
        if (!lw_node_applies(node, attribute) || !lw_attribute_is_variable(attribute))
            continue;
        if (lw_attribute_can_sweep(node, attribute))
            undo_study(document, lw_edit_sweep(document, node, attribute, shown), before);
        if (!lw_attribute_can_compare(node, attribute))
            continue;
        g_autofree char *text = lw_node_suggest_alternatives(node, attribute);
        g_auto(GStrv) values = lw_alternatives_parse(attribute, text, NULL);
        /* A transition's probability cannot change alone. */
        g_assert_true(values || node->kind == LW_KIND_TRANSITION);
        if (values)
            undo_study(document,
                       compare(document, node, attribute->name, (const char *const *)values, FALSE, shown),
                       before);
    }
    for (guint i = 0; i < node->children->len; i++)
        explore_below(document, node->children->pdata[i], shown, before);
}

/* Whatever is offered gives a study that can run, in one undo step. */
static void test_every_number(void)
{
    g_autoptr(LwDocument) document = fixture_new();
    g_autofree char *before = dup_file(document);
    explore_below(document, lw_document_get_root(document), named(document, "delay"), before);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/explore/steps", test_steps);
    g_test_add_func("/explore/drag", test_drag);
    g_test_add_func("/explore/protocols", test_protocols);
    g_test_add_func("/explore/offered-traffic", test_offered_traffic);
    g_test_add_func("/explore/titles", test_titles);
    g_test_add_func("/explore/ranges", test_ranges);
    g_test_add_func("/explore/first-loads", test_first_loads);
    g_test_add_func("/explore/every-number", test_every_number);
    return g_test_run();
}
