/* Turns the formulas that hold for each segment into result rows. */
#include "analytic/analytic.h"

#include "analytic/delays.h"
#include "analytic/saturation.h"
#include "analytic/stability.h"
#include "analytic/turns.h"

#include <math.h>

/* Sums over frames a second, by class; the last entry is for all classes. */
#define ALL LW_N_PRIORITIES
typedef struct {
    double frames[ALL + 1], delay[ALL + 1], response[ALL + 1];
} Tally;

static void count_source(Tally *tally, const LwSourceMoments *source, double delay)
{
    int entries[] = {source->traffic->priority, ALL};

    for (guint i = 0; i < G_N_ELEMENTS(entries) && source->frames > 0; i++) {
        tally->frames[entries[i]] += source->frames;
        tally->delay[entries[i]] += source->frames * (delay + source->lead);
        tally->response[entries[i]] += source->frames * (delay + source->time - source->trail);
    }
}

static void add_tally(Tally *sum, const Tally *tally)
{
    for (int i = 0; i <= ALL; i++) {
        sum->frames[i] += tally->frames[i];
        sum->delay[i] += tally->delay[i];
        sum->response[i] += tally->response[i];
    }
}

static void add_delay_rows(const LwRowWriter *writer, const char *scope, const Tally *tally,
                           gboolean by_class)
{
    for (int i = by_class && writer->classes ? 0 : ALL; i <= ALL; i++) {
        int priority = i == ALL ? LW_ALL_CLASSES : i;

        if (tally->frames[i] == 0)
            continue;
        lw_row_writer_add(writer, scope, priority, LW_METRIC_DELAY, LW_METHOD_EXACT,
                          tally->delay[i] / tally->frames[i]);
        lw_row_writer_add(writer, scope, priority, LW_METRIC_RESPONSE, LW_METHOD_EXACT,
                          tally->response[i] / tally->frames[i]);
    }
}

/* The delays of a traffic are from end to end, so they are known only if it crosses no bridge. */
static void add_traffic_delays(const LwRowWriter *writer, const LwSurvey *survey, const double *delays)
{
    for (guint i = 0; i < survey->segment->n_traffic; i++) {
        const LwSourceMoments *source = &survey->sources[i];
        Tally tally = {0};

        count_source(&tally, source, delays[i]);
        if (source->traffic->scope && source->traffic->route->n_hops == 0)
            add_delay_rows(writer, source->traffic->scope, &tally, FALSE);
    }
}

/* What is known of the delays of the whole network, while its segments are added. */
typedef struct {
    Tally tally;
    gboolean known, by_class;
    double steps; /* left for solving rings, so that no network takes long */
} Whole;

static void add_known_delays(const LwRowWriter *writer, const LwDelays *delays, Whole *whole)
{
    const LwSurvey *survey = delays->survey;
    const LwSegment *segment = survey->segment;
    g_autofree double *by_source = g_new(double, segment->n_traffic);
    g_autofree double *by_traffic = g_new0(double, segment->n_traffic + 1);
    Tally total = {0};

    for (guint i = 0; i < segment->n_own; i++) {
        const LwSourceMoments *sources = lw_survey_get_sources(survey, i);
        Tally tally = {0};

        lw_delays_get(delays, i, by_source);
        for (guint j = 0; j < segment->stations[i].n_traffic; j++) {
            count_source(&tally, &sources[j], by_source[j]);
            by_traffic[sources - survey->sources + j] += by_source[j] / sources[j].traffic->n_stations;
        }
        add_tally(&total, &tally);
        if (writer->options->stations && delays->by_station && tally.frames[ALL] > 0) {
            const char *scope = lw_segment_get_scope(segment, i);

            add_delay_rows(writer, scope, &tally, delays->by_class);
            lw_row_writer_add(writer, scope, LW_ALL_CLASSES, LW_METRIC_QUEUE_MEAN, LW_METHOD_EXACT,
                              tally.response[ALL]);
        }
    }
    add_delay_rows(writer, segment->id, &total, delays->by_class);
    if (writer->options->stations && delays->by_station && delays->by_class)
        add_traffic_delays(writer, survey, by_traffic);
    add_tally(&whole->tally, &total);
    whole->by_class &= delays->by_class;
    whole->known &= !survey->forwards;
}

static void add_delays(const LwRowWriter *writer, const LwSurvey *survey, Whole *whole)
{
    g_autoptr(LwDelays) delays = lw_delays_new(survey, &whole->steps);

    if (delays) {
        add_known_delays(writer, delays, whole);
    } else if (survey->stability == LW_STABILITY_UNSTABLE && lw_delays_apply(survey)) {
        /* Single stations and high classes may still have a steady state, so only the mean of all is marked.
         */
        Tally endless = {.frames[ALL] = 1, .delay[ALL] = INFINITY, .response[ALL] = INFINITY};

        add_delay_rows(writer, survey->segment->id, &endless, FALSE);
        add_tally(&whole->tally, &endless);
        whole->by_class = FALSE;
    } else if (survey->n_active > 0) {
        whole->known = FALSE;
    }
}

/* A stable segment that loses nothing carries what it is offered, and its token moves whenever it is not
 * busy. */
static void add_flow_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwDemand *demand = &survey->demand;

    lw_row_writer_add_segment(writer, survey, LW_METRIC_THROUGHPUT, LW_METHOD_EXACT, demand->offered);
    lw_row_writer_add_segment(writer, survey, LW_METRIC_UTILISATION, LW_METHOD_EXACT, demand->busy);
    if (survey->payloads)
        lw_row_writer_add_segment(writer, survey, LW_METRIC_GOODPUT, LW_METHOD_EXACT, demand->payload);
    if (survey->system == LW_SYSTEM_POLLING && survey->linger == 0 && survey->segment->n_stations > 0)
        lw_row_writer_add(writer, survey->segment->id, LW_ALL_CLASSES, LW_METRIC_ROTATION, LW_METHOD_EXACT,
                          survey->segment->idle_cycle / (1 - demand->busy - demand->frames * survey->pause));
}

static void add_segment_rows(const LwRowWriter *writer, const LwSurvey *survey, Whole *whole)
{
    add_delays(writer, survey, whole);
    if (survey->n_saturated > 0)
        lw_saturation_add_system_rows(writer, survey);
    else if (survey->stability == LW_STABILITY_STABLE && survey->complete && lw_survey_is_lossless(survey))
        add_flow_rows(writer, survey);
    lw_turns_add_bounds(writer, survey);
    if (lw_survey_get_formulas(survey)->add_rows)
        lw_survey_get_formulas(survey)->add_rows(writer, survey);
}

void lw_analytic_add_rows(const LwNetwork *network, const LwAnalyticOptions *options, LwPart *part)
{
    g_autoptr(GPtrArray) surveys = lw_network_survey(network, options->fault_free);
    Whole whole = {.known = TRUE, .by_class = TRUE, .steps = LW_POLLING_STEPS};
    guint classes = 0;

    for (guint i = 0; i < network->n_segments; i++)
        classes |= network->segments[i].classes;
    LwRowWriter writer = {options, part, network->n_segments == 1, (classes & (classes - 1)) != 0,
                          LW_STATUS_OK};

    for (guint i = 0; i < network->n_segments; i++)
        add_segment_rows(&writer, surveys->pdata[i], &whole);
    /* The delay of a port is never known, so if all are, every frame stays on its own segment. */
    if (whole.known)
        add_delay_rows(&writer, "all", &whole.tally, whole.by_class);
}
