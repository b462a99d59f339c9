#include "study/sweep/proof.h"

#include "base/i18n.h"
#include "model/answer.h"
#include "model/ranking.h"
#include "model/scope.h"
#include "study/sweep/axis.h"

#include <math.h>

#define MOST_SERIES 4 /* more would not be a sentence */

typedef struct {
    double x, bound; /* NAN without one */
    gboolean met;
} PointProof;

static double get_bound(const LwPart *part, const char *scope)
{
    const LwRow *row =
        scope ? lw_part_find(part, scope, LW_ALL_CLASSES, LW_METRIC_RESPONSE_MAX, LW_METHOD_BOUND) : NULL;
    return row ? row->value : NAN;
}

/* Where traffic has no ranks, it is listed with nothing but its deadline. */
static GArray *list_traffic(const LwSegment *segment)
{
    GArray *ranks = lw_segment_list_ranks(segment, FALSE);
    if (ranks)
        return ranks;
    ranks = g_array_new(FALSE, FALSE, sizeof(LwRanked));
    for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
         traffic++)
        g_array_append_vals(ranks, &(LwRanked){traffic, .deadline = traffic->deadline}, 1);
    return ranks;
}

/* Each traffic is held against its own deadline. One without a name has only its segment's bound. */
static gboolean meets_deadlines(LwVariant *variant, const LwPart *part, const char *scope, double x)
{
    g_autoptr(LwNetwork) network = lw_sweep_build_network(variant, x, NULL);
    guint count = 0;
    for (guint i = 0; network && i < network->n_segments; i++) {
        const LwSegment *segment = &network->segments[i];
        gboolean whole = g_str_equal(scope, "all") || g_str_equal(scope, segment->id);
        g_autoptr(GArray) ranks = list_traffic(segment);
        for (guint j = 0; j < ranks->len; j++) {
            LwRanked ranked = g_array_index(ranks, LwRanked, j);
            const LwTraffic *traffic = ranked.traffic;
            if (!lw_traffic_sends(traffic) || !(whole || g_strcmp0(traffic->scope, scope) == 0))
                continue;
            ranked.bound = fmin(get_bound(part, traffic->scope), get_bound(part, scope));
            if (!lw_node_get_text(traffic->node, "deadline"))
                ranked.deadline = fmin(ranked.deadline, lw_node_get_number(variant->study, "deadline"));
            if (isnan(ranked.bound + ranked.deadline) || lw_ranked_may_miss(&ranked))
                return FALSE;
            count++;
        }
    }
    return count > 0;
}

static int compare_points(gconstpointer first, gconstpointer second)
{
    const PointProof *a = first, *b = second;
    return (a->x > b->x) - (a->x < b->x);
}

/* By rising x. NULL while a point that is asked for has no rows yet. */
static GArray *list_proofs(const LwNode *study, const LwResults *results, guint series, const char *scope,
                           double x)
{
    g_autoptr(LwVariant) variant = lw_variant_new(study, series, NULL, NULL);
    g_autoptr(GArray) points = variant ? lw_sweep_list_points(variant->study, NULL) : NULL;
    g_autoptr(GArray) proofs = g_array_new(FALSE, FALSE, sizeof(PointProof));
    for (guint i = 0; points && i < results->n_parts; i++) {
        const LwPart *part = results->parts[i];
        const LwRow *row = part && part->rows->len > 0 ? &g_array_index(part->rows, LwRow, 0) : NULL;
        if (!row || part->series != series || row->role != LW_ROLE_VALUE || !(isnan(x) || row->x == x))
            continue;
        PointProof proof = {.x = row->x, .bound = get_bound(part, scope)};
        proof.met = !isnan(proof.bound) && meets_deadlines(variant, part, scope, proof.x);
        g_array_append_val(proofs, proof);
    }
    g_array_sort(proofs, compare_points);
    return points && proofs->len >= (isnan(x) ? points->len : 1) ? g_steal_pointer(&proofs) : NULL;
}

static char *describe_point(const PointProof *proof, const char *claim)
{
    if (isnan(proof->bound))
        return g_strdup(_("there is no bound"));
    /* It is rounded up, so that it stays a bound. */
    double step = pow(10, floor(log10(proof->bound)) - 3);
    g_autofree char *bound =
        lw_quantity_format_long(ceil(proof->bound / step - 1e-6) * step, LW_UNIT_TIME, 4);
    /* Translators: a time, and a clause such as "every deadline is met". */
    return g_strdup_printf(proof->met ? _("the bound of %s proves that %s")
                                      : _("the bound of %s does not prove that %s"),
                           bound, claim);
}

/* Where the deadlines are proven to be met. Sets `some` if that is anywhere. */
static char *describe_extent(const LwNode *study, const GArray *proofs, gboolean *some)
{
    const PointProof *all = (const PointProof *)proofs->data;
    guint count = 0, first = 0, last = 0;
    for (guint i = 0; i < proofs->len; i++) {
        first = all[i].met && count == 0 ? i : first;
        last = all[i].met ? i : last;
        count += all[i].met;
    }
    *some |= count > 0;
    if (count == 0 || count == proofs->len)
        return g_strdup(count == 0 ? _("at no point") : _("at every point"));
    g_autofree char *from = lw_answer_format_x(study, all[first].x),
                    *to = lw_answer_format_x(study, all[last].x);
    if (last + 1 == count)
        return g_strdup_printf(C_("on an axis", "up to %s"), to);
    if (first + count == proofs->len)
        return g_strdup_printf(C_("on an axis", "from %s on"), from);
    return g_strdup_printf(_("only at some points up to %s"), to);
}

static char *dup_claim(const LwNode *network, const char *scope)
{
    if (g_str_equal(scope, "all"))
        return g_strdup(C_("that is proven", "every deadline is met"));
    g_autofree char *title = lw_scope_dup_title(network, scope);
    return g_strdup_printf(lw_scope_get_kind(network, scope) == LW_SCOPE_FLOW
                               ? C_("that is proven", "“%s” meets its deadline")
                               : C_("that is proven", "every deadline on “%s” is met"),
                           title);
}

char *lw_sweep_describe_proofs(const LwNode *study, const LwResults *results, const char *scope, double x,
                               double span[2], gboolean *whole)
{
    g_autofree char *clauses = NULL, *claim = dup_claim(lw_study_get_subject(study), scope);
    guint n_bounded = 0, n_series = results->series->len;
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    gboolean along = FALSE, some = FALSE;
    span[0] = span[1] = NAN;
    for (guint series = 0; series < n_series && n_series <= MOST_SERIES; series++) {
        g_autoptr(GArray) proofs = list_proofs(study, results, series, scope, x);
        if (!proofs)
            return NULL;
        gboolean bounded = FALSE;
        for (guint i = 0; i < proofs->len; i++) {
            const PointProof *proof = &g_array_index(proofs, PointProof, i);
            bounded |= !isnan(proof->bound);
            span[0] = fmin(span[0], proof->x);
            span[1] = fmax(span[1], proof->x);
        }
        n_bounded += bounded;
        along |= proofs->len > 1;
        g_ptr_array_add(all, g_steal_pointer(&proofs));
    }
    *whole = n_bounded == n_series;
    if (n_bounded == 0)
        return NULL;
    for (guint series = 0; series < n_series; series++) {
        const GArray *proofs = all->pdata[series];
        g_autofree char *text = along ? describe_extent(study, proofs, &some)
                                      : describe_point((const PointProof *)proofs->data, claim);
        const char *title = lw_results_get_series_title(results, series);
        if (n_series == 1)
            lw_answer_add_clause(&clauses, "%s", text);
        else if (along)
            /* Translators: as in "up to 7 with “Classic CAN”". */
            lw_answer_add_clause(&clauses, _("%s with “%s”"), text, title);
        else
            /* Translators: the name of a series, and a clause. */
            lw_answer_add_clause(&clauses, _("with “%s”, %s"), title, text);
    }
    if (!along)
        return g_steal_pointer(&clauses);
    /* Translators: as in "bounds prove that every deadline is met up to 7". */
    return some ? g_strdup_printf(_("bounds prove that %s %s"), claim, clauses)
                : g_strdup_printf(_("no bound proves that %s"), claim);
}
