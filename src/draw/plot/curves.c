#include "draw/plot/curves.h"

#include "base/i18n.h"

#include <math.h>

/* In font sizes. */
#define BAR_WEIGHT 0.08
#define CAP_WIDTH 0.48
#define EDGE_WEIGHT 0.035
#define NESTED_WEIGHT 0.04 /* what a line gains for each that lies on it */
#define RIM_WEIGHT 0.08    /* and more if that has the same dashes, as it shows in no gap */
#define COVERED 0.12       /* a point nearer than this to another is hidden by it */

#define MOST_NESTED 4
#define MOST_COMPARED 12 /* later curves */
#define N_PROBES 9       /* the points at which two curves are compared */

const char *lw_sign_get_label(LwSign sign)
{
    static const char *const labels[LW_N_SIGNS] = {
        [LW_SIGN_IMPRECISE] = N_("imprecise"),   [LW_SIGN_STOPPED] = N_("stopped early"),
        [LW_SIGN_DOUBTFUL] = N_("doubtful"),     [LW_SIGN_UNSTABLE] = N_("unstable"),
        [LW_SIGN_BOUND] = N_("upper bound"),     [LW_SIGN_ABOVE] = N_("above the range"),
        [LW_SIGN_BELOW] = N_("below the range"), [LW_SIGN_NONE_SEEN] = N_("none seen"),
    };
    return _(labels[sign]);
}

/* `direction` is 1 for down and -1 for up. */
static void add_arrow(LwScene *scene, LwPagePoint tail, double direction, LwRgba ink)
{
    double em = scene->style.font_size, tip = tail.y + direction * 0.75 * em,
           neck = tip - direction * 0.4 * em;
    lw_scene_add_rule(scene, tail, (LwPagePoint){tail.x, neck}, ink, 0.1);
    lw_scene_add_area(scene,
                      (LwPagePoint[]){{tail.x, tip}, {tail.x - 0.22 * em, neck}, {tail.x + 0.22 * em, neck}},
                      3, ink);
}

/* Bernoulli's lemniscate, which no marker looks like. */
static void add_infinity(LwScene *scene, LwPagePoint at, LwRgba ink)
{
    enum { SIDES = 32 };
    double reach = 0.48 * scene->style.font_size;
    LwPagePoint corners[SIDES + 1];
    for (int i = 0; i <= SIDES; i++) {
        double angle = 2 * G_PI * (0.25 + (double)i / SIDES),
               across = reach * cos(angle) / (1 + pow(sin(angle), 2));
        corners[i] = (LwPagePoint){at.x + across, at.y + 1.25 * across * sin(angle)};
    }
    lw_scene_add_line(scene, corners, SIDES + 1, ink, 0.08, LW_DASH_SOLID);
}

void lw_scene_add_sign(LwScene *scene, LwPagePoint at, LwSign sign, LwMarker marker, LwRgba ink)
{
    double em = scene->style.font_size;
    gboolean can_be_hollow = marker >= LW_MARKER_CIRCLE && marker <= LW_MARKER_STAR;
    switch (sign) {
    case LW_SIGN_NONE:
        lw_scene_add_marker(scene, at, marker, ink, FALSE);
        break;
    case LW_SIGN_UNSTABLE:
        add_infinity(scene, at, ink);
        break;
    case LW_SIGN_BOUND:
        lw_scene_add_rule(scene, (LwPagePoint){at.x - 0.3 * em, at.y}, (LwPagePoint){at.x + 0.3 * em, at.y},
                          ink, 0.1);
        add_arrow(scene, at, 1, ink);
        break;
    case LW_SIGN_NONE_SEEN:
        add_arrow(scene, (LwPagePoint){at.x, at.y - 0.3 * em}, 1, ink);
        lw_scene_add_marker(scene, (LwPagePoint){at.x, at.y - 0.4 * em}, LW_MARKER_CIRCLE, ink, TRUE);
        break;
    case LW_SIGN_ABOVE:
    case LW_SIGN_BELOW: {
        double direction = sign == LW_SIGN_ABOVE ? -1 : 1;
        add_arrow(scene, (LwPagePoint){at.x, at.y - direction * 0.375 * em}, direction, ink);
        break;
    }
    default:
        lw_scene_add_marker(scene, at, can_be_hollow ? marker : LW_MARKER_CIRCLE, ink, TRUE);
        if (sign == LW_SIGN_DOUBTFUL)
            lw_scene_add_ring(scene, at, ink);
    }
}

double lw_curve_get_weight(const LwCurve *curve)
{
    return curve->marker == LW_MARKER_NONE ? 0.125 : 0.1;
}

static gboolean has_place(const LwAxisRange *range, double value)
{
    return isfinite(value) && !(range->log && value <= 0);
}

/* A count of zero says only that the truth is below the interval's upper end. Where the axis has a zero, one
 * that is trusted is drawn there. */
static gboolean is_bound(const LwScene *scene, const LwCurve *curve, const LwPlotPoint *point)
{
    gboolean region = curve->dash == LW_DASH_NONE && curve->marker == LW_MARKER_NONE;
    gboolean unknown = point->y == 0 ? point->status != LW_STATUS_OK || scene->y.range.log
                                     : isnan(point->y) && point->status != LW_STATUS_OK;
    return !region && unknown && point->high > 0;
}

gboolean lw_scene_place_point(const LwScene *scene, const LwCurve *curve, const LwPlotPoint *point,
                              LwPagePoint *at, LwSign *sign)
{
    static const LwSign signs[LW_N_STATUSES] = {
        [LW_STATUS_IMPRECISE] = LW_SIGN_IMPRECISE,
        [LW_STATUS_UNSTABLE] = LW_SIGN_UNSTABLE,
        [LW_STATUS_DOUBTFUL] = LW_SIGN_DOUBTFUL,
        [LW_STATUS_CANCELLED] = LW_SIGN_STOPPED,
    };
    double em = scene->style.font_size;
    LwRect frame = scene->frame, reach = lw_rect_grow(frame, 0.02 * em);
    *sign = is_bound(scene, curve, point) ? LW_SIGN_BOUND : signs[point->status];
    *at = lw_scene_place(scene, point->x, *sign == LW_SIGN_BOUND ? point->high : point->y);
    if (point->between || curve->level || !(at->x >= reach.left && at->x <= reach.right))
        return FALSE;
    if (lw_rect_contains(reach, *at))
        return TRUE;
    if (*sign == LW_SIGN_UNSTABLE && !(at->y > frame.bottom)) {
        /* Each colour has its own row, so that curves that are unstable together all show. */
        at->y = fmin(frame.top + (0.75 + 0.7 * (MAX(curve->color, 0) % 4)) * em, frame.bottom);
        return !curve->guide;
    }
    if (isnan(at->y) || curve->marker == LW_MARKER_NONE)
        return FALSE;
    gboolean none_seen = point->y == 0 && point->status != LW_STATUS_OK;
    *sign = at->y < frame.top ? LW_SIGN_ABOVE : none_seen ? LW_SIGN_NONE_SEEN : LW_SIGN_BELOW;
    at->y = at->y < frame.top ? frame.top + 0.5 * em : frame.bottom - 0.5 * em;
    return TRUE;
}

guint lw_scene_foresee_signs(const LwScene *scene, const LwPlot *plot)
{
    guint signs = 0;
    for (guint i = 0; i < plot->curves->len; i++) {
        const LwCurve *curve = plot->curves->pdata[i];
        LwPagePoint at;
        LwSign sign;
        for (guint j = 0, count = lw_plot_shows(plot, curve) ? curve->points->len : 0; j < count; j++)
            if (lw_scene_place_point(scene, curve, LW_CURVE_POINT(curve, j), &at, &sign))
                signs |= 1U << sign;
    }
    return signs;
}

/* A level is drawn as two points at the ends of the axis. */
static GArray *list_points(const LwScene *scene, const LwCurve *curve)
{
    if (!curve->level || curve->points->len == 0)
        return g_array_ref(curve->points);
    LwPlotPoint ends[] = {*LW_CURVE_POINT(curve, 0), *LW_CURVE_POINT(curve, 0)};
    ends[0].x = scene->x.range.min;
    ends[1].x = scene->x.range.max;
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(LwPlotPoint)), ends, 2);
}

static gboolean has_interval(const LwScene *scene, const LwPlotPoint *point)
{
    return has_place(&scene->x.range, point->x) && point->low <= point->high;
}

static void add_bar(LwScene *scene, const LwCurve *curve, const LwPlotPoint *point)
{
    double em = scene->style.font_size;
    LwPagePoint low = lw_scene_place(scene, point->x, point->low),
                high = lw_scene_place(scene, point->x, point->high);
    /* An end beyond the frame stays a little beyond it, and so gets no cap. */
    LwRect reach = lw_rect_grow(scene->frame, 1e-3);
    reach.top -= 0.1 * em;
    reach.bottom += 0.1 * em;
    if (is_bound(scene, curve, point) || !lw_rect_clip_line(reach, &low, &high))
        return;
    /* Caps that the marker would mostly hide only blur its shape. */
    double cap = low.y - high.y > 1.25 * CAP_WIDTH * em ? CAP_WIDTH * (1 - curve->shrink) : 0;
    lw_scene_add_span(scene, LW_PLOT_BAR, low, high, lw_scene_get_curve_ink(scene, curve, 1), BAR_WEIGHT,
                      cap);
}

static void add_band_stretch(LwScene *scene, const LwCurve *curve, const LwPlotPoint *points, guint count,
                             gboolean edge)
{
    g_autofree LwPagePoint *outline = g_new(LwPagePoint, 2 * count);
    for (guint i = 0; i < count; i++) {
        outline[i] = lw_scene_place(scene, points[i].x, points[i].high);
        /* On a logarithmic axis, zero would pull the band down all the way to both neighbours. */
        double low = has_place(&scene->y.range, points[i].low) ? points[i].low
                                                               : fmin(scene->y.range.min, points[i].high);
        outline[2 * count - 1 - i] = lw_scene_place(scene, points[i].x, low);
    }
    g_autoptr(GArray) inside = lw_rect_clip_polygon(scene->frame, outline, 2 * count);
    if (!edge) {
        lw_scene_add_area(scene, (LwPagePoint *)inside->data, inside->len,
                          lw_scene_get_band_ink(scene, curve));
    } else if (inside->len > 0) {
        LwPagePoint first = g_array_index(inside, LwPagePoint, 0);
        g_array_append_val(inside, first);
        lw_scene_add_line(scene, (LwPagePoint *)inside->data, inside->len,
                          lw_scene_get_curve_ink(scene, curve, 0.4), EDGE_WEIGHT, LW_DASH_SOLID);
    }
}

static void add_band_part(LwScene *scene, const LwCurve *curve, gboolean edge)
{
    if (curve->interval != LW_INTERVAL_BAND)
        return;
    g_autoptr(GArray) list = list_points(scene, curve);
    const LwPlotPoint *points = (LwPlotPoint *)list->data;
    for (guint start = 0, end; start < list->len; start = end + 1) {
        for (end = start; end < list->len && has_interval(scene, &points[end]);)
            end++;
        if (end - start == 1 && !edge)
            add_bar(scene, curve, &points[start]);
        else if (end - start > 1)
            add_band_stretch(scene, curve, &points[start], end - start, edge);
    }
}

static void add_band(LwScene *scene, const LwCurve *curve)
{
    add_band_part(scene, curve, FALSE);
}

/* In print one band covers another, so the edges go over them all. */
static void add_band_edge(LwScene *scene, const LwCurve *curve)
{
    if (!scene->style.screen)
        add_band_part(scene, curve, TRUE);
}

static gboolean is_on_line(const LwScene *scene, const LwCurve *curve, const LwPlotPoint *point)
{
    return has_place(&scene->x.range, point->x) && has_place(&scene->y.range, point->y) &&
           !is_bound(scene, curve, point);
}

static void add_line(LwScene *scene, const LwCurve *curve)
{
    g_autoptr(GArray) list = list_points(scene, curve);
    g_autoptr(GArray) stretch = g_array_new(FALSE, FALSE, sizeof(LwPagePoint));
    const LwPlotPoint *points = (LwPlotPoint *)list->data;
    LwRect reach = lw_rect_grow(scene->frame, 1e-3);
    /* Where markers tell the curves apart, bolder lines would only blur them. */
    gboolean bare = curve->marker == LW_MARKER_NONE && !lw_method_is_formula(curve->rows.method);
    double weight =
        lw_curve_get_weight(curve) + (bare ? NESTED_WEIGHT * scene->nesting + RIM_WEIGHT * scene->rims : 0);
    for (guint i = 1; i <= list->len; i++) {
        gboolean goes_on =
            i < list->len && is_on_line(scene, curve, &points[i - 1]) && is_on_line(scene, curve, &points[i]);
        if (goes_on) {
            LwPagePoint from = lw_scene_place(scene, points[i - 1].x, points[i - 1].y);
            LwPagePoint to = lw_scene_place(scene, points[i].x, points[i].y);
            goes_on = lw_rect_contains(reach, to);
            if (lw_rect_clip_line(reach, &from, &to)) {
                if (stretch->len == 0)
                    g_array_append_val(stretch, from);
                g_array_append_val(stretch, to);
            }
        }
        if (!goes_on) {
            lw_scene_add_line(scene, (LwPagePoint *)stretch->data, stretch->len,
                              lw_scene_get_curve_ink(scene, curve, 1), weight, curve->dash);
            g_array_set_size(stretch, 0);
        }
    }
}

/* A value on a line without markers would not show if no neighbour joins it. */
static gboolean stands_alone(const LwScene *scene, const LwCurve *curve, guint i)
{
    return !(i > 0 && is_on_line(scene, curve, LW_CURVE_POINT(curve, i - 1))) &&
           !(i + 1 < curve->points->len && is_on_line(scene, curve, LW_CURVE_POINT(curve, i + 1)));
}

static void add_mark(LwScene *scene, const LwCurve *curve, const LwPlotPoint *point, LwPagePoint at,
                     LwSign sign, LwMarker marker)
{
    LwRgba ink = lw_scene_get_curve_ink(scene, curve, 1);
    double em = scene->style.font_size;
    /* An unstable point can have a true value, such as its throughput. Its sign then stands beside that. */
    if (sign == LW_SIGN_UNSTABLE && lw_scene_place(scene, point->x, point->y).y == at.y) {
        lw_scene_add_marker(scene, at, marker, ink, FALSE);
        at.y += at.y - em > scene->frame.top ? -0.7 * em : 0.7 * em;
    }
    lw_scene_add_sign(scene, at, sign, marker, ink);
}

static void add_marks(LwScene *scene, const LwCurve *curve)
{
    /* Along a dense line, marks are spaced out so that they do not become a smear. */
    double spacing =
        curve->dash == LW_DASH_NONE || curve->points->len <= 30 ? 0 : 1.5 * scene->style.font_size;
    LwPagePoint last = {-INFINITY, -INFINITY}, at;
    LwSign last_sign = LW_SIGN_NONE, sign;
    for (guint i = 0; i < curve->points->len; i++) {
        const LwPlotPoint *point = LW_CURVE_POINT(curve, i);
        if (curve->interval == LW_INTERVAL_BARS && !point->between && has_interval(scene, point))
            add_bar(scene, curve, point);
        if (!lw_scene_place_point(scene, curve, point, &at, &sign) ||
            (sign == last_sign && hypot(at.x - last.x, at.y - last.y) < spacing))
            continue;
        LwMarker marker = curve->marker;
        if (marker == LW_MARKER_NONE && curve->dash != LW_DASH_NONE && stands_alone(scene, curve, i))
            marker = LW_MARKER_LEVEL;
        add_mark(scene, curve, point, at, sign, marker);
        scene->signs |= 1U << sign;
        last = at;
        last_sign = sign;
    }
}

/* Whether one curve would hide the other along most of its length. */
static gboolean covers(const LwScene *scene, const LwCurve *above, const LwCurve *below)
{
    guint count = below->points->len, probes = MIN(count, N_PROBES), near = 0;
    if (above->points->len != count || above->faint || below->faint ||
        g_str_equal(above->name, below->name) || g_strcmp0(above->kind, below->kind) != 0)
        return FALSE;
    for (guint i = 0; i < probes; i++) {
        guint index = (2 * i + 1) * count / (2 * probes);
        const LwPlotPoint *a = LW_CURVE_POINT(above, index), *b = LW_CURVE_POINT(below, index);
        LwPagePoint from = lw_scene_place(scene, a->x, a->y), to = lw_scene_place(scene, b->x, b->y);
        near += hypot(above->level ? 0 : to.x - from.x, to.y - from.y) < COVERED * scene->style.font_size;
    }
    return 2 * near > probes;
}

/* A curve that others lie on is drawn bolder, so that it shows around them. None is moved. */
static guint count_covering(const LwScene *scene, const LwPlot *plot, guint index, gboolean same_dash)
{
    const LwCurve *below = plot->curves->pdata[index];
    guint count = 0;
    for (guint i = index + 1; i < MIN(plot->curves->len, index + 1 + MOST_COMPARED); i++) {
        const LwCurve *above = plot->curves->pdata[i];
        count += lw_plot_shows(plot, above) && (!same_dash || above->dash == below->dash) &&
                 covers(scene, above, below);
    }
    return MIN(count, MOST_NESTED);
}

void lw_scene_add_curves(LwScene *scene, const LwPlot *plot)
{
    static void (*const layers[])(LwScene *, const LwCurve *) = {add_band, add_band_edge, add_line,
                                                                 add_marks};
    scene->first_data_shape = scene->shapes->len;
    g_autofree guint *nestings = g_new(guint, plot->curves->len);
    for (guint i = 0; i < plot->curves->len; i++)
        nestings[i] = plot->x.full_names ? 0 : count_covering(scene, plot, i, FALSE);
    for (guint layer = 0; layer < G_N_ELEMENTS(layers); layer++) {
        for (int faint = TRUE; faint >= FALSE; faint--) {
            for (guint i = 0; i < plot->curves->len; i++) {
                const LwCurve *curve = plot->curves->pdata[i];
                scene->nesting = nestings[i];
                scene->rims =
                    nestings[i] && layers[layer] == add_line ? count_covering(scene, plot, i, TRUE) : 0;
                scene->shrink = curve->shrink;
                if (curve->faint == faint && lw_plot_shows(plot, curve))
                    layers[layer](scene, curve);
            }
        }
    }
    scene->nesting = scene->rims = 0;
    scene->shrink = 0;
    scene->n_data_shapes = scene->shapes->len - scene->first_data_shape;
}
