#include "analytic/stability.h"

#include "analytic/formulas.h"

#include <math.h>

static double get_need(const LwSurvey *survey, LwNeed need)
{
    const LwFormulas *formulas = lw_survey_get_formulas(survey);

    return formulas->get_need ? formulas->get_need(survey, need) : NAN;
}

static gboolean is_overloaded(const LwSurvey *survey)
{
    /* Regular arrivals can keep a steady state at a load of exactly 1. */
    double limit = survey->renewal || survey->forwards ? 1 + LW_ROUNDING : 1 - LW_ROUNDING;

    return get_need(survey, survey->complete ? LW_NEED_LEAST : LW_NEED_LEAST_OWN) >= limit;
}

static gboolean has_room(const LwSurvey *survey)
{
    return get_need(survey, LW_NEED_MOST) < 1 - LW_ROUNDING;
}

/* Whether no station could queue without bound, whatever happened to it. */
static gboolean is_bounded(const LwSurvey *survey)
{
    const LwSegment *segment = survey->segment;

    for (guint i = 0; i < segment->n_stations; i++) {
        const LwStation *station = &segment->stations[i];
        const LwSourceMoments *sources = lw_survey_get_sources(survey, i);

        if (station->buffer != LW_UNLIMITED)
            continue;
        if (station->bridge && survey->demands[i].frames > 0)
            return FALSE;
        for (guint j = 0; j < station->n_traffic; j++)
            if (sources[j].frames > 0 && isfinite(sources[j].frames))
                return FALSE;
    }
    return TRUE;
}

static void find_complete(const LwNetwork *network, const gboolean *passes_all, const GPtrArray *surveys)
{
    for (guint i = 0; i < network->routes->len; i++) {
        const LwRoute *route = network->routes->pdata[i];
        gboolean intact = passes_all[route->from];

        for (guint hop = 0; hop < route->n_hops; hop++) {
            guint segment = route->hops[hop].segment;
            LwSurvey *survey = surveys->pdata[segment];

            survey->complete &= intact || !survey->forwards;
            intact &= passes_all[segment];
        }
    }
}

/* Segments that feed each other can starve each other in turn although each has room (Kumar and Seidman), so
 * room proves stability only where no such loop lies upstream. This marks the segments that one reaches. */
static gboolean *find_feedback(const LwNetwork *network)
{
    guint n = network->n_segments;
    gboolean *suspect = g_new(gboolean, n + 1);
    g_autofree gboolean *fed = g_new(gboolean, n + 1);

    for (guint i = 0; i < n; i++)
        suspect[i] = TRUE;
    for (gboolean changed = TRUE; changed;) {
        memset(fed, 0, n * sizeof *fed);
        for (guint i = 0; i < network->routes->len; i++) {
            const LwRoute *route = network->routes->pdata[i];

            for (guint hop = 0; hop < route->n_hops; hop++)
                fed[route->hops[hop].segment] |=
                    suspect[hop > 0 ? route->hops[hop - 1].segment : route->from];
        }
        changed = memcmp(fed, suspect, n * sizeof *fed) != 0;
        memcpy(suspect, fed, n * sizeof *fed);
    }
    return suspect;
}

GPtrArray *lw_network_survey(const LwNetwork *network, gboolean fault_free)
{
    GPtrArray *surveys = g_ptr_array_new_with_free_func((GDestroyNotify)lw_survey_free);
    g_autofree gboolean *passes_all = g_new(gboolean, network->n_segments + 1);
    g_autofree gboolean *feedback = find_feedback(network);

    for (guint i = 0; i < network->n_segments; i++) {
        LwSurvey *survey = lw_survey_new(network, i, fault_free);

        survey->complete = TRUE;
        passes_all[i] = has_room(survey) && lw_survey_is_lossless(survey);
        g_ptr_array_add(surveys, survey);
    }
    find_complete(network, passes_all, surveys);
    for (guint i = 0; i < network->n_segments; i++) {
        LwSurvey *survey = surveys->pdata[i];
        gboolean steady_input = !survey->forwards || (survey->complete && !feedback[i]);

        if (is_bounded(survey) || (steady_input && has_room(survey)))
            survey->stability = LW_STABILITY_STABLE;
        else if (is_overloaded(survey))
            survey->stability = LW_STABILITY_UNSTABLE;
    }
    return surveys;
}

LwStability *lw_analytic_list_stability(const LwNetwork *network)
{
    g_autoptr(GPtrArray) surveys = lw_network_survey(network, FALSE);
    LwStability *list = g_new0(LwStability, surveys->len + 1);

    for (guint i = 0; i < surveys->len; i++)
        list[i] = ((const LwSurvey *)surveys->pdata[i])->stability;
    return list;
}

double *lw_analytic_list_needs(const LwNetwork *network)
{
    g_autoptr(GPtrArray) surveys = lw_network_survey(network, TRUE);
    double *list = g_new(double, surveys->len + 1);

    for (guint i = 0; i < surveys->len; i++)
        list[i] = get_need(surveys->pdata[i], LW_NEED_LEAST);
    return list;
}
