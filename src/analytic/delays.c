#include "analytic/delays.h"

#include "analytic/formulas.h"

#include <math.h>

static gboolean is_close(double a, double b)
{
    return a == b || fabs(a - b) <= LW_ROUNDING * MIN(a, b);
}

static gboolean is_polled(const LwSurvey *survey, LwService service)
{
    return survey->system == LW_SYSTEM_POLLING && survey->visits->service == service;
}

static LwQueueSums get_queue(const LwSurvey *survey, guint station)
{
    const LwSourceMoments *sources = lw_survey_get_sources(survey, station);
    LwQueueSums queue = {0};

    for (guint i = 0; i < survey->segment->stations[station].n_traffic; i++)
        lw_queue_sums_add(&queue, &sources[i], 1);
    return queue;
}

static gboolean offer_the_same(const LwSurvey *survey, guint one, guint other)
{
    const LwSourceMoments *a = lw_survey_get_sources(survey, one), *b = lw_survey_get_sources(survey, other);
    guint n = survey->segment->stations[one].n_traffic;

    if (n != survey->segment->stations[other].n_traffic)
        return FALSE;
    for (guint i = 0; i < n && a != b; i++)
        if (!is_close(a[i].frames, b[i].frames) || !is_close(a[i].service, b[i].service) ||
            !is_close(a[i].service_squared, b[i].service_squared) ||
            a[i].traffic->batch != b[i].traffic->batch || a[i].traffic->priority != b[i].traffic->priority)
            return FALSE;
    return TRUE;
}

/* Whether the stations that send all offer the same. */
static gboolean is_symmetric(const LwSurvey *survey)
{
    int last = -1;

    for (guint i = 0; i < survey->segment->n_stations; i++) {
        if (survey->demands[i].frames == 0)
            continue;
        if (last >= 0 && !offer_the_same(survey, last, i))
            return FALSE;
        last = (int)i;
    }
    return TRUE;
}

/* Whether some station sends several classes, and whether then their frames differ in size. */
static gboolean mixes_classes(const LwSurvey *survey, gboolean of_other_sizes)
{
    for (guint i = 0; i < survey->segment->n_stations; i++) {
        const LwSourceMoments *sources = lw_survey_get_sources(survey, i), *first = NULL;
        gboolean classes = FALSE, sizes = FALSE;

        for (guint j = 0; j < survey->segment->stations[i].n_traffic; j++) {
            if (sources[j].frames == 0)
                continue;
            first = first ? first : &sources[j];
            classes |= sources[j].traffic->priority != first->traffic->priority;
            sizes |= !lw_sources_have_same_sizes(&sources[j], first);
        }
        if (classes && (sizes || !of_other_sizes))
            return TRUE;
    }
    return FALSE;
}

gboolean lw_delays_apply(const LwSurvey *survey)
{

    if (!lw_survey_is_poisson(survey) || survey->n_active == 0)
        return FALSE;
    if (survey->system == LW_SYSTEM_ONE_QUEUE)
        return TRUE;
    if (survey->system != LW_SYSTEM_POLLING || survey->linger > 0)
        return FALSE;
    switch (survey->visits->service) {
    case LW_SERVICE_EXHAUSTIVE:
    case LW_SERVICE_GATED:
        return TRUE;
    case LW_SERVICE_LIMITED:
        /* Among frames of one size distribution, the order within a station does not change their mean delay.
         */
        return survey->visits->limit == 1 && !survey->batches && is_symmetric(survey) &&
               !mixes_classes(survey, TRUE);
    default:
        return FALSE;
    }
}

/* The stations that send, in the token's order. The hops past silent stations join the hop before them. */
typedef struct {
    guint n;
    guint *stations;
    LwPolled *polled;
    double *hops;
} Cycle;

static void list_cycle(const LwSurvey *survey, Cycle *cycle)
{
    const LwSegment *segment = survey->segment;
    guint start = 0;

    while (survey->demands[segment->order[start]].frames == 0)
        start++;
    for (guint i = 0; i < segment->n_stations; i++) {
        guint station = segment->order[(start + i) % segment->n_stations];

        if (survey->demands[station].frames > 0) {
            cycle->stations[cycle->n] = station;
            cycle->polled[cycle->n++] = get_queue(survey, station).total;
        }
        cycle->polled[cycle->n - 1].hop_variance += lw_survey_get_hop_variance(survey, station);
        cycle->hops[cycle->n - 1] += segment->stations[station].hop;
    }
}

/* Whether equal stations also have equal delays. Under exhaustive and gated service it does not matter how
 * the mean latency is spread over the hops. */
static gboolean has_even_hops(const Cycle *cycle, gboolean limited)
{
    for (guint i = 1; i < cycle->n; i++)
        if (!is_close(cycle->polled[i].hop_variance, cycle->polled[0].hop_variance) ||
            (limited && fabs(cycle->hops[i] - cycle->hops[0]) > 1e-9 * cycle->hops[0]))
            return FALSE;
    return TRUE;
}

static gboolean has_equal_switchovers(const LwSegment *segment)
{
    const LwDistribution *first = segment->stations[0].switchover;

    for (guint i = 1; i < segment->n_stations; i++) {
        const LwDistribution *other = segment->stations[i].switchover;

        if (first != other && (!first || !other || !lw_distribution_equal(first, other)))
            return FALSE;
    }
    return TRUE;
}

static gboolean has_finite_moments(const LwSurvey *survey, const Cycle *cycle)
{
    double sum = survey->latency_variance;

    for (guint i = 0; i < cycle->n; i++)
        sum += cycle->polled[i].load_squared;
    return isfinite(sum);
}

/* Fills in the residuals in the order of the cycle. */
static gboolean solve_cycle(LwDelays *delays, const Cycle *cycle, double *steps, double *residuals)
{
    const LwSurvey *survey = delays->survey;
    gboolean gated = is_polled(delays->survey, LW_SERVICE_GATED), symmetric = is_symmetric(survey);
    double latency = survey->segment->idle_cycle, variance = survey->latency_variance, common;

    if (!has_finite_moments(survey, cycle)) {
        common = INFINITY;
    } else if (is_polled(delays->survey, LW_SERVICE_LIMITED)) {
        delays->by_station =
            has_even_hops(cycle, TRUE) &&
            (variance == 0 || cycle->n == 1 ||
             (cycle->n == survey->segment->n_stations && has_equal_switchovers(survey->segment)));
        common = lw_polling_get_limited_delay(cycle->polled, cycle->n, latency, variance);
    } else {
        gboolean even = symmetric && has_even_hops(cycle, FALSE);

        if (!even && lw_polling_solve(cycle->polled, cycle->n, latency, gated, steps, residuals))
            return TRUE;
        if (!symmetric)
            return FALSE;
        delays->by_station = even;
        common = lw_polling_get_symmetric_residual(cycle->polled, cycle->n, latency, variance, gated);
    }
    for (guint i = 0; i < cycle->n; i++)
        residuals[i] = common;
    return TRUE;
}

static gboolean solve_ring(LwDelays *delays, double *steps)
{
    const LwSurvey *survey = delays->survey;
    g_autofree guint *stations = g_new(guint, survey->n_active);
    g_autofree LwPolled *polled = g_new0(LwPolled, survey->n_active);
    g_autofree double *hops = g_new0(double, survey->n_active);
    g_autofree double *residuals = g_new0(double, survey->n_active);
    Cycle cycle = {0, stations, polled, hops};

    list_cycle(survey, &cycle);
    if (!solve_cycle(delays, &cycle, steps, residuals))
        return FALSE;
    for (guint i = 0; i < cycle.n; i++)
        delays->residuals[stations[i]] = residuals[i];
    return TRUE;
}

LwDelays *lw_delays_new(const LwSurvey *survey, double *steps)
{
    const LwSegment *segment = survey->segment;

    if (lw_survey_get_formulas(survey)->get_delay)
        return g_memdup2(&(LwDelays){survey, .by_station = TRUE, .by_class = TRUE}, sizeof(LwDelays));
    if (survey->stability != LW_STABILITY_STABLE || !lw_delays_apply(survey))
        return NULL;
    g_autoptr(LwDelays) delays = g_new0(LwDelays, 1);

    delays->survey = survey;
    delays->by_station = TRUE;
    delays->residuals = g_new0(double, segment->n_stations);
    if (survey->system == LW_SYSTEM_ONE_QUEUE) {
        delays->by_class = TRUE;
        for (guint i = 0; i < segment->n_traffic; i++)
            lw_queue_sums_add(&delays->shared, &survey->sources[i], segment->traffic[i].n_stations);
        return g_steal_pointer(&delays);
    }
    delays->by_class = !is_polled(survey, LW_SERVICE_LIMITED) || !mixes_classes(survey, FALSE);
    return solve_ring(delays, steps) ? g_steal_pointer(&delays) : NULL;
}

void lw_delays_free(LwDelays *delays)
{
    if (delays)
        g_free(delays->residuals);
    g_free(delays);
}

void lw_delays_get(const LwDelays *delays, guint station, double *by_source)
{
    const LwSourceMoments *sources = lw_survey_get_sources(delays->survey, station);
    const LwFormulas *formulas = lw_survey_get_formulas(delays->survey);

    if (formulas->get_delay) {
        for (guint i = 0; i < delays->survey->segment->stations[station].n_traffic; i++)
            by_source[i] = formulas->get_delay(delays->survey, station, &sources[i]);
        return;
    }
    LwQueueSums queue =
        delays->survey->system == LW_SYSTEM_ONE_QUEUE ? delays->shared : get_queue(delays->survey, station);
    double residual = delays->residuals[station];

    for (guint i = 0; i < delays->survey->segment->stations[station].n_traffic; i++) {
        if (isinf(residual) || isinf(queue.frames_squared))
            by_source[i] = INFINITY;
        else if (is_polled(delays->survey, LW_SERVICE_LIMITED))
            by_source[i] = residual;
        else if (is_polled(delays->survey, LW_SERVICE_GATED))
            by_source[i] = lw_queue_sums_get_gated_delay(&queue, &sources[i], residual);
        else
            by_source[i] = lw_queue_sums_get_exhaustive_delay(&queue, &sources[i], residual);
    }
}
