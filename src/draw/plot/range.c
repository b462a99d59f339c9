#include "draw/plot/range.h"

#include "base/arithmetic.h"

#include <math.h>
#include <stdlib.h>

#define LARGEST 1e150    /* squares and differences of ends stay finite */
#define NARROWEST 1e-9   /* the least span, relative to the ends */
#define FLATTENED 20     /* the ratio of the highest to the median value that calls for a logarithmic axis */
#define EXPLODED 5       /* a curve's highest value is left out when it is this many times the next */
#define NEARLY_ZERO 0.02 /* a band that starts within this share of the axis gets a tick at zero */
#define NOISE 2          /* values that differ by less than so many intervals show no trend */
#define FAR 1e9          /* in frame heights */

/* The least and the greatest of some values, as logarithms on a logarithmic axis. */
typedef struct {
    double low, high;
} Extent;

#define NO_EXTENT ((Extent){INFINITY, -INFINITY})

static double transform(gboolean log, double value)
{
    if (!isfinite(value) || (log && value <= 0))
        return NAN;
    return log ? log10(CLAMP(value, 1 / LARGEST, LARGEST)) : CLAMP(value, -LARGEST, LARGEST);
}

/* fmin() and fmax() pass over NAN. */
static void extend(Extent *extent, double value)
{
    *extent = (Extent){fmin(extent->low, value), fmax(extent->high, value)};
}

double lw_range_to_share(LwAxisRange range, double value)
{
    if (isnan(value))
        return NAN;
    if (range.log && value <= 0)
        return -FAR;
    double share = range.log ? (log10(value) - log10(range.min)) / (log10(range.max) - log10(range.min))
                             : (value - range.min) / (range.max - range.min);
    return CLAMP(share, -FAR, FAR);
}

double lw_range_from_share(LwAxisRange range, double share)
{
    if (range.log)
        return pow(10, log10(range.min) + share * (log10(range.max) - log10(range.min)));
    return range.min + share * (range.max - range.min);
}

/* Gives room to no data, or to a single value. */
static Extent open_up(Extent extent, gboolean log)
{
    if (extent.low > extent.high)
        return (Extent){0, 1};
    double size = log ? 1 : fmax(fabs(extent.low), fabs(extent.high));
    if (size < 1 / LARGEST)
        return (Extent){0, 1};
    if (extent.high - extent.low < NARROWEST * size)
        return (Extent){extent.low - size / 2, extent.high + size / 2};
    return extent;
}

/* Adds shares of the span, but does not cross zero to do so. */
static Extent pad(Extent extent, gboolean log, double below, double above)
{
    double span = extent.high - extent.low, low = extent.low - below * span;
    return (Extent){!log && extent.low >= 0 ? fmax(low, 0) : low, extent.high + above * span};
}

static Extent keep_steady(Extent wanted, gboolean log, const LwAxisRange *steady, double slack)
{
    if (!steady)
        return wanted;
    Extent old = {transform(log, steady->min), transform(log, steady->max)};
    double give = 0.04 * (wanted.high - wanted.low); /* the padding may be used up */
    gboolean holds = old.low <= wanted.low + give && old.high >= wanted.high - give;
    if (steady->log == log && holds && wanted.high - wanted.low > 0.4 * (old.high - old.low))
        return old;
    return pad(wanted, log, slack, slack);
}

static LwAxisRange apply_fixed_ends(Extent extent, gboolean log, const LwAxis *axis)
{
    double min = transform(log, axis->min), max = transform(log, axis->max), span = extent.high - extent.low;
    if (!isnan(min))
        extent = (Extent){min, extent.high > min ? extent.high : min + span};
    if (!isnan(max))
        extent = (Extent){extent.low < max ? extent.low : max - span, max};
    extent = open_up(extent, log);
    return log ? (LwAxisRange){pow(10, fmax(extent.low, -300)), pow(10, fmin(extent.high, 300)), TRUE}
               : (LwAxisRange){extent.low, extent.high, FALSE};
}

LwAxisRange lw_range_fit_x(const LwPlot *plot, const LwAxisRange *steady)
{
    if (plot->x.categories)
        return apply_fixed_ends((Extent){-0.5, MAX(plot->x.categories->len, 1) - 0.5}, FALSE, &plot->x);
    gboolean log = plot->x.scale == LW_SCALE_LOG;
    Extent all = NO_EXTENT, unmarked = NO_EXTENT;
    for (guint i = 0; i < plot->curves->len; i++) {
        const LwCurve *curve = plot->curves->pdata[i];
        for (guint j = 0; !curve->level && lw_plot_shows(plot, curve) && j < curve->points->len; j++) {
            double x = transform(log, LW_CURVE_POINT(curve, j)->x);
            extend(&all, x);
            if (curve->marker == LW_MARKER_NONE && curve->interval == LW_INTERVAL_BAND)
                extend(&unmarked, x);
        }
    }
    if (!isnan(plot->first_planned)) {
        extend(&all, transform(log, plot->first_planned));
        extend(&all, transform(log, plot->last_planned));
        if (unmarked.low <= unmarked.high)
            unmarked = all;
    }
    if (!log && all.low == unmarked.low && all.low > 0 && all.low < NEARLY_ZERO * all.high)
        all.low = unmarked.low = 0;
    /* A band without markers runs from edge to edge; markers need room. */
    Extent extent =
        pad(open_up(all, log), log, all.low < unmarked.low ? 0.05 : 0, all.high > unmarked.high ? 0.05 : 0);
    return apply_fixed_ends(keep_steady(extent, log, steady, 0), log, &plot->x);
}

typedef struct {
    const LwPlot *plot;
    LwAxisRange x;
    gboolean guides; /* there is nothing else, so they count */
} RangeSearch;

static gboolean counts(const RangeSearch *survey, const LwCurve *curve, const LwPlotPoint *point)
{
    double share = curve->level ? 0 : lw_range_to_share(survey->x, point->x);
    return share >= -1e-9 && share <= 1 + 1e-9 && (survey->guides || !(curve->guide || point->between));
}

/* The finite values of some curves that count, in rising order. */
static GArray *list_values(const RangeSearch *survey, const LwCurve *const *curves, guint n_curves)
{
    GArray *values = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < n_curves; i++) {
        for (guint j = 0; lw_plot_shows(survey->plot, curves[i]) && j < curves[i]->points->len; j++) {
            const LwPlotPoint *point = LW_CURVE_POINT(curves[i], j);
            if (isfinite(point->y) && counts(survey, curves[i], point))
                g_array_append_val(values, point->y);
        }
    }
    g_array_sort(values, lw_compare_doubles);
    return values;
}

static gboolean wants_log(const LwPlot *plot, const GArray *sorted)
{
    const double *values = (const double *)sorted->data;
    guint n = sorted->len;
    if (n < 3 || values[0] < 0)
        return FALSE;
    /* The median must stay legible, and so must a level that a curve is compared with. */
    double legible = values[(n - 1) / 2];
    for (guint i = 0; i < plot->curves->len; i++) {
        const LwCurve *curve = plot->curves->pdata[i];
        if (curve->level && curve->points->len > 0 && LW_CURVE_POINT(curve, 0)->y > 0)
            legible = fmin(legible, LW_CURVE_POINT(curve, 0)->y);
    }
    return legible > 0 && values[n - 1] > FLATTENED * legible;
}

/* The highest value of a curve that a linear axis should hold. */
static double find_ceiling(const RangeSearch *survey, const LwCurve *curve)
{
    g_autoptr(GArray) sorted = list_values(survey, &curve, 1);
    const double *values = (const double *)sorted->data;
    guint n = sorted->len;
    if (n < 4 || survey->plot->x.categories)
        return INFINITY;
    for (guint kept = n - MAX(1, n / 10); kept < n; kept++)
        if (values[kept - 1] > 0 && values[kept] > EXPLODED * values[kept - 1])
            return values[kept - 1];
    return INFINITY;
}

typedef struct {
    Extent values, intervals;
    double narrowest; /* of the intervals */
    guint n_intervals;
    gboolean unstable; /* marks along the top need room */
} Heights;

static void measure_curve(const RangeSearch *survey, const LwCurve *curve, gboolean log, Heights *heights)
{
    double ceiling = log ? INFINITY : find_ceiling(survey, curve);
    for (guint i = 0; i < curve->points->len; i++) {
        const LwPlotPoint *point = LW_CURVE_POINT(curve, i);
        if (!counts(survey, curve, point))
            continue;
        heights->unstable |= point->y > ceiling || (point->status == LW_STATUS_UNSTABLE && isnan(point->y));
        if (point->y > ceiling)
            continue;
        double y = transform(log, point->y);
        extend(&heights->values, y);
        if (curve->interval == LW_INTERVAL_NONE)
            continue;
        /* A bound or a region is all that such a point has to show. */
        Extent *ends = isnan(y) || point->y == 0 ? &heights->values : &heights->intervals;
        extend(ends, transform(log, point->low));
        extend(ends, transform(log, point->high));
        heights->narrowest = fmin(heights->narrowest, point->high - point->low);
        heights->n_intervals += isfinite(point->high - point->low);
    }
}

/* Wide intervals, as early in a run, stretch the axis only so far. */
static Extent admit_intervals(const Heights *heights, gboolean log)
{
    Extent extent = heights->values;
    if (extent.low > extent.high)
        return heights->intervals;
    double room = fmax(0.3 * (extent.high - extent.low), log ? 0.5 : 0.3 * fabs(extent.high));
    double floor = !log && extent.low >= 0 ? fmax(0, extent.low - room) : extent.low - room;
    return (Extent){fmin(extent.low, fmax(heights->intervals.low, floor)),
                    fmax(extent.high, fmin(heights->intervals.high, extent.high + room))};
}

/* An axis that spread such values over its height would make their noise look like a result. */
static gboolean is_flat(const Heights *heights)
{
    return heights->n_intervals > 2 &&
           heights->values.high - heights->values.low < NOISE * heights->narrowest;
}

LwAxisRange lw_range_fit_y(const LwPlot *plot, LwAxisRange x, const LwAxisRange *steady)
{
    RangeSearch survey = {plot, x, FALSE};
    g_autoptr(GArray) values =
        list_values(&survey, (const LwCurve *const *)plot->curves->pdata, plot->curves->len);
    survey.guides = values->len == 0;
    gboolean log = plot->y.scale == LW_SCALE_LOG;
    if (plot->y.scale == LW_SCALE_AUTO && !(plot->y.min <= 0))
        log = wants_log(plot, values) || (steady && steady->log);

    Heights heights = {NO_EXTENT, NO_EXTENT, .narrowest = INFINITY};
    for (guint i = 0; i < plot->curves->len; i++)
        if (lw_plot_shows(plot, plot->curves->pdata[i]))
            measure_curve(&survey, plot->curves->pdata[i], log, &heights);
    Extent extent = open_up(admit_intervals(&heights, log), log);
    if (!log && extent.low > 0 && (extent.low < 0.5 * extent.high || is_flat(&heights)))
        extent.low = 0;
    extent = pad(extent, log, 0.06, heights.unstable ? 0.2 : 0.06);
    return apply_fixed_ends(keep_steady(extent, log, steady, 0.15), log, &plot->y);
}
