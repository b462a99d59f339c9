#include "draw/plot/tracks.h"

#include "draw/plot/lookup.h"
#include "model/scope.h"
#include "model/study.h"

#include <math.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

typedef struct {
    const LwPart *part;
    const LwRow *row;
    guint ingredient, scope_rank;
    LwScopeKind kind;
    double at;
} Pick;

#define PICK(picks, i) (&g_array_index(picks, Pick, i))

static gboolean is_ingredient(const LwRecipe *recipe, const LwIngredient *ingredient, const LwRow *row)
{
    if (ingredient->use == LW_USE_TRACE)
        return row->role == LW_ROLE_TRACE && (row->metric == ingredient->metric || !recipe->of_one_point);
    if (row->metric != ingredient->metric || row->role == LW_ROLE_TRACE)
        return FALSE;
    if (ingredient->use != LW_USE_LEVEL)
        return TRUE;
    /* The level of one point's trace is the exact value that it should approach. */
    return row->role == LW_ROLE_VALUE && row->method != LW_METHOD_DIRECT && isfinite(row->value) &&
           (!recipe->of_one_point || row->method == LW_METHOD_EXACT);
}

/* The rows of the right metric, series and method, of every scope and class. */
static GArray *pick_rows(const LwNode *study, const LwResults *results, const LwRecipe *recipe,
                         const LwPlotChoice *choice)
{
    GArray *picks = g_array_new(FALSE, FALSE, sizeof(Pick));
    g_autoptr(GHashTable) ranks = g_hash_table_new(NULL, NULL);
    const LwNode *subject = lw_study_get_subject(study);
    for (LwRowCursor at = {0}; lw_results_next(results, &at);) {
        for (guint i = 0; i < recipe->count; i++) {
            if (!is_ingredient(recipe, &recipe->ingredients[i], at.row) ||
                at.part->series >= results->series->len ||
                (choice->method >= 0 ? !lw_row_is_by(at.row, choice->method) : lw_row_is_far_out(at.row)) ||
                (choice->series && !g_str_equal(choice->series, results->series->pdata[at.part->series])))
                continue;
            /* The kind is in the top byte, so that ranks sort by it. */
            guint rank = GPOINTER_TO_UINT(g_hash_table_lookup(ranks, at.row->scope));
            if (!rank) {
                rank =
                    (guint)lw_scope_get_kind(subject, at.row->scope) << 24 | (g_hash_table_size(ranks) + 1);
                g_hash_table_insert(ranks, (gpointer)at.row->scope, GUINT_TO_POINTER(rank));
            }
            Pick pick = {at.part, at.row, i, rank, rank >> 24, recipe->of_one_point ? at.row->x : NAN};
            g_array_append_val(picks, pick);
        }
    }
    return picks;
}

static guint count_scopes(const GArray *picks, LwScopeKind kind)
{
    g_autoptr(GHashTable) scopes = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < picks->len; i++)
        if (PICK(picks, i)->kind == kind)
            g_hash_table_add(scopes, (gpointer)PICK(picks, i)->row->scope);
    return g_hash_table_size(scopes);
}

/* A bit for each LwScopeKind that a plot shows unless it is told otherwise. */
static guint choose_usual_kinds(const GArray *picks, const LwResults *results, const LwRecipe *recipe)
{
    guint segments = count_scopes(picks, LW_SCOPE_SEGMENT);
    LwMetric metric = recipe->ingredients[0].metric;
    if (recipe->of_faults)
        return 1U << LW_SCOPE_ALL | 1U << LW_SCOPE_FAULT;
    if (recipe->of_whole)
        return 1U << LW_SCOPE_ALL;
    /* A single point has an axis to spare, for the parts of the network. */
    if (picks->len > 0 && isnan(PICK(picks, 0)->row->x) && !recipe->x_label) {
        if (segments > 1)
            return 1U << LW_SCOPE_ALL | 1U << LW_SCOPE_SEGMENT;
        /* A sum over the stations would dwarf them; a mean does not. */
        if (results->series->len == 1 && count_scopes(picks, LW_SCOPE_STATION) > 1)
            return (recipe->y_unit == LW_UNIT_TIME ? 1U << LW_SCOPE_ALL : 0) | 1U << LW_SCOPE_STATION;
    }
    if (segments > 1 && (lw_metric_is_load(metric)))
        return 1U << LW_SCOPE_SEGMENT;
    for (LwScopeKind kind = 0; kind < LW_N_SCOPE_KINDS; kind++)
        if (count_scopes(picks, kind) > 0)
            return 1U << kind;
    return 0;
}

static void keep_scopes(GArray *picks, const LwResults *results, const LwRecipe *recipe, const char *wanted)
{
    g_auto(GStrv) words = g_strsplit(wanted ? wanted : "", ";", -1);
    guint kinds = words[0] ? 0 : choose_usual_kinds(picks, results, recipe), kept = 0;
    for (char **word = words; *word; word++) {
        g_strstrip(*word);
        for (int kind = 0; kind < LW_N_SCOPE_KINDS; kind++)
            kinds |= (guint)(g_ascii_strcasecmp(*word, lw_scope_words[kind].name) == 0) << kind;
    }
    for (guint i = 0; i < picks->len; i++)
        if (kinds & 1U << PICK(picks, i)->kind ||
            g_strv_contains((const char *const *)words, PICK(picks, i)->row->scope))
            *PICK(picks, kept++) = *PICK(picks, i);
    g_array_set_size(picks, kept);
}

/* "Each class" is decided series by series: one that has a single class shows its total. */
static void keep_classes(GArray *picks, const LwResults *results, const LwRecipe *recipe, int wanted)
{
    g_autofree guint *classes = g_new0(guint, results->series->len);
    for (guint i = 0; i < picks->len; i++)
        if (PICK(picks, i)->row->priority >= 0 && PICK(picks, i)->ingredient == 0)
            classes[PICK(picks, i)->part->series] |= 1U << (PICK(picks, i)->row->priority & 7);
    guint kept = 0;
    for (guint i = 0; i < picks->len; i++) {
        gint8 priority = PICK(picks, i)->row->priority;
        guint sent = classes[PICK(picks, i)->part->series];
        gboolean several = (sent & (sent - 1)) != 0 && !recipe->of_whole;
        if (wanted == LW_EACH_CLASS ? several == (priority >= 0) : priority == wanted)
            *PICK(picks, kept++) = *PICK(picks, i);
    }
    g_array_set_size(picks, kept);
}

static gboolean is_unstable(const LwPart *part)
{
    const LwRow *row = lw_part_find(part, "all", LW_ALL_CLASSES, LW_METRIC_DELAY, LW_METHOD_SIMULATION);
    return row && row->status == LW_STATUS_UNSTABLE;
}

/* The point nearest to `wanted`. For NAN it is the highest at which most series are stable: that one usually
 * settles most slowly, and has the longest tail. */
static double choose_point(const GArray *picks, double wanted)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(g_double_hash, g_double_equal);
    double chosen = NAN, best = -INFINITY;
    const Pick *last = NULL;
    for (guint i = 0; i < picks->len; i++) {
        const Pick *pick = PICK(picks, i);
        if (pick->row->role != LW_ROLE_TRACE || isnan(pick->at) ||
            (last && pick->part == last->part && pick->at == last->at))
            continue;
        last = pick;
        guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, &pick->at)) + !is_unstable(pick->part);
        g_hash_table_insert(counts, (gpointer)&pick->at, GUINT_TO_POINTER(count));
        double merit = isnan(wanted) ? count : -fabs(pick->at - wanted);
        if (merit > best || (merit == best && pick->at > chosen)) {
            best = merit;
            chosen = pick->at;
        }
    }
    return chosen;
}

static void keep_point(GArray *picks, double wanted)
{
    double chosen = choose_point(picks, wanted);
    guint kept = 0;
    for (guint i = 0; i < picks->len; i++)
        if (isnan(PICK(picks, i)->at) || PICK(picks, i)->at == chosen)
            *PICK(picks, kept++) = *PICK(picks, i);
    g_array_set_size(picks, kept);
}

/* Measured values come before the lines that they are compared with. */
static int rank_method(LwMethod method)
{
    return method == LW_METHOD_INJECTION || method == LW_METHOD_PROXEL ? -(int)method : (int)method;
}

static int compare_tracks(const Pick *a, const Pick *b)
{
    const int orders[] = {
        ORDER(a->part->series, b->part->series),

        ORDER(a->scope_rank, b->scope_rank),
        ORDER(a->row->priority, b->row->priority),
        ORDER(a->ingredient, b->ingredient),
        ORDER(rank_method(lw_row_get_family(a->row)), rank_method(lw_row_get_family(b->row))),
    };
    for (guint i = 0; i < G_N_ELEMENTS(orders); i++)
        if (orders[i])
            return orders[i];
    return 0;
}

static double get_x(const LwRow *row)
{
    return row->role == LW_ROLE_TRACE ? row->along : row->x;
}

static int compare_picks(gconstpointer first, gconstpointer second)
{
    const Pick *a = first, *b = second;
    int order = compare_tracks(a, b);
    return order ? order : ORDER(get_x(a->row), get_x(b->row));
}

static void free_track(gpointer track)
{
    g_array_unref(((LwTrack *)track)->points);
    g_free(track);
}

static LwPlotPoint make_point(const Pick *pick, const LwIngredient *ingredient, LwLookup *lookup)
{
    const LwRow *row = pick->row;
    LwPlotPoint point = {get_x(row), row->value,  row->low,
                         row->high,  row->status, row->role == LW_ROLE_CURVE};
    /* Where splitting has declined, a direct run has seen nothing either. Its upper bound gets no band, which
     * would fill the plot from there down. */
    if (row->method == LW_METHOD_SPLITTING && !(row->value > 0)) {
        point.y = 0;
        point.low = NAN;
    }
    if (ingredient->use == LW_USE_REGION) {
        double high = lw_lookup_get(lookup, pick->part->series, row->scope, ingredient->metric + 1,
                                    row->method, row->x);
        point = (LwPlotPoint){row->x, NAN, row->value, high, LW_STATUS_OK, FALSE};
    }
    return point;
}

static double find_frame_time(LwLookup *lookup, const Pick *pick)
{
    return lw_lookup_get(lookup, pick->part->series, pick->row->scope, LW_METRIC_FRAME_TIME, LW_METHOD_EXACT,
                         pick->row->x);
}

/* A formula for a delay holds only where all that is offered is carried. */
static double find_throughput(LwLookup *lookup, const Pick *pick)
{
    const LwRow *row = pick->row;
    LwMetric metric = lw_row_is_by(row, LW_METHOD_SIMULATION) ? LW_METRIC_THROUGHPUT : LW_METRIC_OFFERED;
    double found = lw_lookup_get(lookup, pick->part->series, row->scope, metric, row->method, row->x);
    return isnan(found) ? lw_lookup_get(lookup, pick->part->series, row->scope, LW_METRIC_THROUGHPUT,
                                        row->method, row->x)
                        : found;
}

static const LwPlotPoint *get_last(const LwTrack *track)
{
    return &g_array_index(track->points, LwPlotPoint, track->points->len - 1);
}

/* Whether the solver's curve ends early, or misses its tolerance and is vaguer than Monte Carlo's. */
static gboolean falls_short(const LwTrack *solved, const LwTrack *simulated)
{
    if (solved->method != LW_METHOD_PROXEL || simulated->method != LW_METHOD_SIMULATION ||
        solved->series != simulated->series)
        return FALSE;
    const LwPlotPoint *a = get_last(solved), *b = get_last(simulated);
    return a->x < b->x || (a->status == LW_STATUS_IMPRECISE && a->high - a->low > b->high - b->low);
}

/* The solver's signs of imprecision would hide the better curves. A plot of its method alone still has them.
 */
static void replace_short_solutions(GPtrArray *tracks)
{
    g_autoptr(GHashTable) series = g_hash_table_new(NULL, NULL);
    for (guint i = 1; i < tracks->len; i++)
        if (falls_short(tracks->pdata[i - 1], tracks->pdata[i]))
            g_hash_table_add(series, GUINT_TO_POINTER(((LwTrack *)tracks->pdata[i])->series));
    for (guint i = tracks->len; i-- > 0;) {
        LwTrack *track = tracks->pdata[i];
        if (track->ingredient > 0 || !g_hash_table_contains(series, GUINT_TO_POINTER(track->series)))
            continue;
        track->stands_in = TRUE;
        if (track->method == LW_METHOD_PROXEL)
            g_ptr_array_remove_index(tracks, i);
    }
}

GPtrArray *lw_tracks_gather(const LwNode *study, const LwResults *results, const LwRecipe *recipe,
                            const LwPlotChoice *choice)
{
    g_autoptr(GArray) picks = pick_rows(study, results, recipe, choice);
    keep_scopes(picks, results, recipe, choice->scope);
    keep_classes(picks, results, recipe, choice->priority);
    keep_point(picks, choice->at);
    g_array_sort(picks, compare_picks);

    g_autoptr(LwLookup) lookup = lw_lookup_new(results);
    GPtrArray *tracks = g_ptr_array_new_with_free_func(free_track);
    LwTrack *track = NULL;
    for (guint i = 0; i < picks->len; i++) {
        const Pick *pick = PICK(picks, i);
        if (!track || compare_tracks(pick - 1, pick) != 0) {
            track = g_new(LwTrack, 1);
            *track = (LwTrack){pick->part->series,
                               pick->ingredient,
                               pick->row->scope,
                               pick->row->priority,
                               lw_row_get_family(pick->row),
                               FALSE,
                               pick->at,
                               g_array_new(FALSE, FALSE, sizeof(LwPlotPoint))};
            g_ptr_array_add(tracks, track);
        }
        LwPlotPoint point = make_point(pick, &recipe->ingredients[pick->ingredient], lookup);
        point.between |=
            lw_method_is_formula(pick->row->method) && recipe->floor > 0 && point.y < recipe->floor;
        if (choice->frame_times && recipe->has_frame_times && recipe->x_unit == LW_UNIT_TIME) {
            point.x /= find_frame_time(lookup, pick);
        } else if (choice->frame_times && recipe->has_frame_times) {
            double frame_time = find_frame_time(lookup, pick);
            point.y /= frame_time;
            point.low /= frame_time;
            point.high /= frame_time;
        }
        if (choice->against_throughput && recipe->has_throughput)
            point.x = find_throughput(lookup, pick);
        g_array_append_val(track->points, point);
    }
    replace_short_solutions(tracks);
    return tracks;
}
