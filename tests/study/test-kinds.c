/* What holds for every kind of study. */
#include "../support/studies.h"
#include "edit/create.h"
#include "model/problem.h"
#include "study/unit.h"

#include <math.h>

#define QUEUE                                                                                                \
    "<network id='n'><segment id='s' mac='link' rate='1000 b/s'><traffic load='0.8' "                        \
    "size='exponential(1000)'/>"                                                                             \
    "<fault kind='breakdown' probability='1e-5' recovery='20 s'/></segment></network>"
#define MODEL                                                                                                \
    "<state-model id='m' initial='a'><state id='a' reward='1'/><state id='b'/>"                              \
    "<clock id='x' distribution='exponential(2 s)'/><transition from='a' to='b' clock='x'/></state-model>"

/* A kind of study with little work to do. */
static const struct {
    const char *name, *attributes;
} quick[] = {
    {"sweep", "network='n' frames='5000'"},
    {"injection", "network='n' measure='delay' affected='50' max-batches='200'"},
    {"performability", "model='m' horizon='5' step='1'"},
};

static void assert_has_attribute(LwKind kind, const char *name)
{
    if (name && !lw_attribute_find(kind, name))
        g_error("<%s> has no attribute %s", lw_element_get(kind)->name, name);
}

static void test_names(void)
{
    LW_FOREACH_STUDY_KIND (kind) {
        const LwStudyClass *class = lw_kind_get_study_class(kind);
        g_assert_cmpint(studies_kind(class->element.name), ==, kind);
        assert_has_attribute(kind, class->subject);
        assert_has_attribute(kind, class->precision);
        assert_has_attribute(kind, class->varied);
        assert_has_attribute(kind, class->own_variable);
        assert_has_attribute(kind, class->summary->names_confidence ? "confidence" : NULL);
        for (guint i = 0; i < class->editing->n_groups; i++)
            for (const char *const *name = class->editing->groups[i].attributes; name && *name; name++)
                assert_has_attribute(kind, *name);
        g_assert_cmpuint(class->summary->n_columns, <=, LW_MOST_SUMMARY_COLUMNS);
        for (guint i = 0; i < class->summary->n_columns; i++)
            g_assert_true(class->plots->yields(class->summary->columns[i].metric));
    }
}

static void test_new_study(void)
{
    LW_FOREACH_STUDY_KIND (kind) {
        g_autoptr(LwDocument) document = lw_document_new(studies_parse(QUEUE MODEL));
        const LwNode *study = lw_edit_add_study(document, kind, NULL);
        g_autoptr(GPtrArray) problems = lw_study_check(study);
        g_assert_null(lw_problems_get_error(problems));
        g_autoptr(GPtrArray) units = lw_study_list_units(study, NULL);
        g_assert_cmpuint(units->len, >, 0);
        g_auto(GStrv) plots = lw_study_list_plots(study);
        for (char **name = plots; *name; name++) {
            LwRecipe recipe;
            g_assert_nonnull(lw_plot_get_title(*name));
            g_assert_true(lw_recipe_find(study, *name, &recipe, NULL));
            g_assert_true(recipe.count > 0 && recipe.y_label);
        }
    }
}

static LwProject *make_project(const char *name, const char *attributes)
{
    g_autofree char *text = g_strdup_printf(QUEUE MODEL "<%s id='study' %s/>", name, attributes);
    return studies_parse(text);
}

/* A class under a second name is a kind that nothing knows of, and must give the same rows. */
static void test_twins(void)
{
    static LwStudyClass twins[G_N_ELEMENTS(quick)];
    static const char *const names[G_N_ELEMENTS(quick)] = {"first-twin", "second-twin", "third-twin"};
    for (guint i = 0; i < G_N_ELEMENTS(quick); i++) {
        twins[i] = *lw_kind_get_study_class(studies_kind(quick[i].name));
        twins[i].element.name = names[i];
        lw_study_class_register(&twins[i]);

        g_autoptr(LwProject) original = make_project(quick[i].name, quick[i].attributes);
        g_autoptr(LwProject) copy = make_project(names[i], quick[i].attributes);
        g_autoptr(LwPart) expected = studies_run_checked(original, "study", NULL);
        g_autoptr(LwPart) found = studies_run_checked(copy, "study", NULL);
        g_assert_cmpuint(found->rows->len, ==, expected->rows->len);
        g_assert_cmpuint(found->rows->len, >, 0);
        for (guint j = 0; j < found->rows->len; j++) {
            const LwRow *a = &g_array_index(found->rows, LwRow, j),
                        *b = &g_array_index(expected->rows, LwRow, j);
            g_assert_true(a->status == b->status &&
                          (a->value == b->value || (isnan(a->value) && isnan(b->value))));
        }
    }
}

/* Runs until the unit has started afresh, which shows when the value of `sign` moves in `direction`. From its
 * first estimate on, it must have one after every round. */
static void assert_estimate_stays(const char *name, const char *attributes, LwMethod method, LwMetric sign,
                                  int direction)
{
    g_autoptr(LwProject) project = make_project(name, attributes);
    g_autoptr(GPtrArray) units = lw_study_list_units(lw_node_find_child(project->root, "study"), NULL);
    LwWorkUnit *unit = units->pdata[0];
    double before = NAN;
    for (int n_tasks; (n_tasks = unit->class->plan(unit, NULL)) > 0;) {
        g_autoptr(LwPart) part = unit->class->report(unit, TRUE);
        const LwRow *delay = lw_part_find(part, "all", LW_ALL_CLASSES, LW_METRIC_DELAY, method);
        g_assert_true(delay || isnan(before));
        double now = delay ? studies_get(part, "all", sign, method)->value : NAN;
        if (direction * (now - before) > 0)
            return;
        before = now;
        for (int task = 0; task < n_tasks; task++)
            while (!unit->class->work(unit, task))
                continue;
    }
    g_error("the %s never started afresh", name);
}

static void test_restart(void)
{
    assert_estimate_stays("sweep", "network='n' warmup='0.25' precision='0.005' variance-reduction='false'",
                          LW_METHOD_SIMULATION, LW_METRIC_FRAMES, -1);
    assert_estimate_stays("injection", "network='n' measure='delay'", LW_METHOD_INJECTION, LW_METRIC_AFFECTED,
                          1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/kinds/names", test_names);
    g_test_add_func("/kinds/new-study", test_new_study);
    g_test_add_func("/kinds/twins", test_twins);
    g_test_add_func("/kinds/restart", test_restart);
    return g_test_run();
}
