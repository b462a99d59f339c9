#include "../support/studies.h"

#include "io/project-file.h"
#include "model/problem.h"
#include "study/unit.h"

LwKind studies_kind(const char *name)
{
    LwKind kind = LW_N_KINDS;
    g_assert_true(lw_element_find(name, &kind));
    return kind;
}

LwProject *studies_parse_file(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
    LwProject *project = lw_project_parse(bytes, "test", NULL, &error);
    g_assert_no_error(error);
    return project;
}

LwProject *studies_parse(const char *contents)
{
    g_autofree char *text = g_strconcat("<lanwright version='1'>", contents, "</lanwright>", NULL);
    return studies_parse_file(text);
}

GPtrArray *studies_run_all(const char *network, const char *kind, const char *attributes)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strdup_printf("<network id='n'>%s</network><%s id='study' network='n' %s/>",
                                            network, kind, attributes);
    g_autoptr(LwProject) project = studies_parse(text);
    g_autoptr(GPtrArray) units = lw_study_list_units(lw_node_find_child(project->root, "study"), &error);
    g_assert_no_error(error);
    GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)lw_part_unref);
    for (guint i = 0; i < units->len; i++) {
        g_ptr_array_add(parts, lw_unit_finish(units->pdata[i], &error));
        g_assert_no_error(error);
    }
    return parts;
}

LwPart *studies_run(const char *network, const char *kind, const char *attributes)
{
    g_autoptr(GPtrArray) parts = studies_run_all(network, kind, attributes);
    g_assert_cmpuint(parts->len, ==, 1);
    return lw_part_ref(parts->pdata[0]);
}

LwPart *studies_run_checked(const LwProject *project, const char *study, GError **error)
{
    const LwNode *node = lw_node_find_child(project->root, study);
    g_autoptr(GPtrArray) problems = lw_study_check(node);
    const LwProblem *problem = lw_problems_get_error(problems);
    g_assert_cmpstr(problem ? problem->message : NULL, ==, NULL);
    g_autoptr(GPtrArray) units = lw_study_list_units(node, error);
    return units ? lw_unit_finish(units->pdata[0], error) : NULL;
}

const LwRow *studies_get(const LwPart *part, const char *scope, LwMetric metric, LwMethod method)
{
    const LwRow *row = lw_part_find(part, scope, LW_ALL_CLASSES, metric, method);
    if (!row)
        g_error("no %s of %s by %s", lw_metrics[metric].name, scope, lw_methods[method].name);
    return row;
}

gboolean studies_has_note(const LwPart *part, const char *words)
{
    for (guint i = 0; i < part->notes->len; i++)
        if (strstr(part->notes->pdata[i], words))
            return TRUE;
    return FALSE;
}

void studies_assert_holds(const LwRow *row, double truth, double relative)
{
    double below = row->value - row->low, above = row->high - row->value;
    if (!(truth >= row->value - 1.5 * below && truth <= row->value + 1.5 * above &&
          below + above <= 2 * relative * truth))
        g_error("%s of %s: %g in [%g, %g] against %g within %g", lw_metrics[row->metric].name, row->scope,
                row->value, row->low, row->high, truth, relative);
}

void studies_assert_problem(const char *network, const char *words, LwSeverity severity)
{
    g_autofree char *text = g_strconcat("<network id='n'>", network, "</network>", NULL);
    g_autoptr(LwProject) project = studies_parse(text);
    g_autoptr(GPtrArray) problems = lw_project_check(project);
    g_assert_cmpuint(problems->len, ==, words != NULL);
    const LwProblem *problem = problems->len > 0 ? problems->pdata[0] : NULL;
    g_assert_true(!problem || (words && strstr(problem->message, words) && problem->severity == severity));
}
