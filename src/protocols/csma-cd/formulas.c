/* What is known of CSMA/CD without simulating it. Its two classic approximations assume slots and an ideal
 * backoff, so neither is exact. With a value, each gives the relative `error` to be expected of it. */
#include "analytic/saturation.h"
#include "protocols/csma-cd/csma-cd.h"

#include <math.h>

/* The errors are fitted to simulations, and docs/exact-results.md says how well. They were made with backoffs
 * that can spread the stations out, which these do. */
#define LEAST_ATTEMPTS 10
#define LEAST_BACKOFF_LIMIT 8
#define MOST_SATURATED 200
#define BACKOFF_ERROR 2.5
#define SPAN_ERROR 1.7

/* The propagation time between the senders that are farthest apart. */
static double get_span(const LwSurvey *survey)
{
    const LwSegment *segment = survey->segment;
    double first = INFINITY, last = 0;

    for (guint i = 0; i < segment->n_stations; i++) {
        if (survey->demands[i].frames > 0) {
            first = MIN(first, segment->stations[i].distance);
            last = MAX(last, segment->stations[i].distance);
        }
    }
    return (last - first) * segment->propagation;
}

/* Whether collisions are heard within the slot, and resolved much as the standard does it. */
static gboolean is_ordinary(const LwSurvey *survey)
{
    const LwCsmaParameters *csma = survey->segment->parameters;

    return csma->attempts >= LEAST_ATTEMPTS && csma->backoff_limit >= LEAST_BACKOFF_LIMIT &&
           2 * get_span(survey) <= csma->slot;
}

/* The least that a round of backoff costs: a slot, or an aborted attempt and its gap if they are longer. */
static double get_round(const LwSegment *bus)
{
    const LwCsmaParameters *csma = bus->parameters;

    return MAX(csma->slot, bus->overhead / bus->rate + csma->jam + csma->gap);
}

/* The probability that nothing arrives during a frame and its gap. Only a small term needs it, so a gamma
 * distribution with the same two moments stands for the frame's. */
static double get_quiet_probability(double frames, double mean, double square)
{
    double scale = square / mean - mean;

    return scale > 1e-9 * mean ? pow(1 + frames * scale, -mean / scale) : exp(-frames * mean);
}

/* Lam's mean delay for many stations with Poisson arrivals of single frames; NAN beyond his model's capacity.
 * It is an M/G/1 queue in which a frame costs its own time, the span, and e slots of twice the span on
 * average. The last two terms take back the contention that a frame is spared when it finds the bus idle. */
static double get_delay(const LwSurvey *survey, double *error)
{
    double frames = survey->demand.frames, span = get_span(survey), mean = 0, square = 0;

    for (guint i = 0; i < survey->segment->n_traffic; i++) {
        const LwSourceMoments *source = &survey->sources[i];
        double share = source->frames * source->traffic->n_stations / frames;

        if (share > 0) {
            mean += share * source->service;
            square += share * source->service_squared;
        }
    }
    double idle = 1 - frames * (mean + (1 + 2 * G_E) * span);
    double work = square + (4 * G_E + 2) * span * mean + (5 + 4 * G_E * (2 * G_E - 1)) * span * span;
    double contested = -expm1(-2 * frames * span);
    double quiet = get_quiet_probability(frames, mean, square) * exp(-frames * span) / G_E - contested;

    if (idle <= 0 || quiet <= 0 || !isfinite(work))
        return NAN;
    double spared = contested * (1 / frames + span / G_E - 3 * span) / quiet;

    /* Frames that have deferred together collide however short the bus is, and then wait for real slots,
     * which makes the formula too low. Charging a frame for the whole span makes it too high. */
    double backoff = BACKOFF_ERROR * frames * get_round(survey->segment) / (idle * idle);

    *error = is_ordinary(survey) ? MAX(backoff, SPAN_ERROR * span / (mean * idle)) : INFINITY;
    return MAX(0, frames * work / (2 * idle) + 2 * G_E * span - spared);
}

/* Metcalfe and Boggs's mean time from frame to frame, if all senders are saturated.
 * Each station tries a slot with probability 1 / n, until exactly one does. A station that has captured a
 * real bus hardly contends at all, so all of that time may be in error. */
static double get_period(const LwSurvey *survey, double service, double *error)
{
    const LwCsmaParameters *csma = survey->segment->parameters;
    double n = survey->n_active, success = pow(1 - 1 / n, n - 1), slots = (1 - success) / success;

    *error =
        is_ordinary(survey) && n <= MOST_SATURATED ? slots * get_round(survey->segment) / service : INFINITY;
    return service + slots * csma->slot;
}

/* A bus sheds load by dropping frames, but a station can drop only one for each full series of backoffs. This
 * bounds the share of time that dropping can save. */
static double get_droppable(const LwSurvey *survey)
{
    const LwSegment *segment = survey->segment;
    const LwCsmaParameters *csma = segment->parameters;
    double slots = 0, longest = 0;

    if (survey->n_active <= 1)
        return 0;
    guint growing = MIN(csma->attempts - 1, csma->backoff_limit);

    for (guint n = 1; n <= growing; n++)
        slots += (ldexp(1, (int)n) - 1) / 2;
    slots += (csma->attempts - 1 - growing) * (ldexp(1, (int)csma->backoff_limit) - 1) / 2;
    for (guint i = 0; i < segment->n_stations; i++)
        if (survey->demands[i].frames > 0 && isfinite(survey->demands[i].frames))
            longest += survey->demands[i].busy / survey->demands[i].frames + survey->pause;
    return longest / (slots * csma->slot);
}

/* A lone 1-persistent sender never collides or hesitates. */
static void describe(LwSurvey *survey)
{
    const LwCsmaParameters *csma = survey->segment->parameters;

    lw_survey_add_pause(survey, csma->gap, csma->gap * csma->gap);
    if (survey->n_active <= 1 && csma->persistence == 1 && !survey->faulty)
        survey->system = LW_SYSTEM_ONE_QUEUE;
}

static double get_need(const LwSurvey *survey, LwNeed need)
{
    return lw_survey_get_plain_need(survey, need) - get_droppable(survey);
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwCsmaParameters *csma = survey->segment->parameters;
    double error = INFINITY;
    LwMeanFrame frame;

    if (csma->persistence != 1 || survey->n_active < 2 || survey->faulty)
        return;
    if (lw_saturation_get_mean_frame(survey, &frame) && frame.common) {
        double period = get_period(survey, frame.service, &error);

        lw_saturation_add_rows(writer, survey,
                               (LwSaturation){frame.size / period, frame.payload / period, NAN,
                                              .approximation = TRUE, .throughput_error = error});
    } else if (lw_survey_is_poisson(survey) && !survey->batches && !lw_survey_has_classes(survey)) {
        double delay = get_delay(survey, &error);
        LwRowWriter judged = lw_row_writer_expect_error(writer, error);

        lw_row_writer_add_segment(&judged, survey, LW_METRIC_DELAY, LW_METHOD_APPROXIMATION, delay);
        lw_row_writer_add_segment(&judged, survey, LW_METRIC_RESPONSE, LW_METHOD_APPROXIMATION,
                                  delay + survey->demand.busy / survey->demand.frames);
    }
}

const LwFormulas lw_csma_cd_formulas = {.describe = describe, .get_need = get_need, .add_rows = add_rows};
