#include "analytic/tail.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

/* The matrix exponential takes the cube of it. */
#define MOST_PHASES 20
/* Where the forms of M/D/1 hand over.  They agree there to eight digits. */
#define HEAVY_LOAD 0.8
#define LONG_DEADLINE 10

/* A service time as a walk through exponential phases: a frame of one of the sources, then perhaps a repair.
 */
typedef struct {
    guint n, n_frame; /* the phases of frames come first */
    double rate[MOST_PHASES];
    double arrivals[MOST_PHASES];   /* a second, of services that start in this phase */
    double throughput[MOST_PHASES]; /* a second, of services that pass through it */
    gboolean last[MOST_PHASES];     /* it ends a frame or a repair */
    double repair;                  /* the probability that a repair follows a frame */
} Phases;

static gboolean add_phases(Phases *phases, const LwDistribution *distribution, double mean, double throughput)
{
    if (distribution->kind != LW_DISTRIBUTION_EXPONENTIAL && distribution->kind != LW_DISTRIBUTION_ERLANG)
        return FALSE;
    double count = distribution->kind == LW_DISTRIBUTION_ERLANG ? distribution->b : 1;

    if (phases->n + count > MOST_PHASES || !(mean > 0))
        return FALSE;
    for (guint i = 0; i < count; i++, phases->n++) {
        phases->rate[phases->n] = count / mean;
        phases->throughput[phases->n] = throughput;
    }
    phases->last[phases->n - 1] = TRUE;
    return TRUE;
}

static gboolean list_phases(const LwSurvey *survey, Phases *phases)
{
    const LwSegment *segment = survey->segment;

    if (segment->overhead > 0 || segment->min_frame > 0)
        return FALSE;
    for (guint i = 0; i < segment->n_traffic; i++) {
        const LwSourceMoments *source = &survey->sources[i];
        double frames = source->frames * source->traffic->n_stations;
        guint first = phases->n;

        if (frames == 0)
            continue;
        if (lw_traffic_get_header(source->traffic, segment) > 0 ||
            !add_phases(phases, source->traffic->size, source->time, frames))
            return FALSE;
        phases->arrivals[first] = frames;
    }
    phases->n_frame = phases->n;
    if (!survey->faulty)
        return TRUE;
    const LwFault *fault = &segment->faults[0];

    phases->repair = fault->probability;
    return segment->n_faults == 1 &&
           add_phases(phases, fault->recovery, lw_distribution_moment(fault->recovery, 1),
                      survey->demand.frames * fault->probability);
}

/* The fraction of time that the link spends in a phase. */
static double get_load(const Phases *phases, guint phase)
{
    return phases->throughput[phase] / phases->rate[phase];
}

/* The M/PH/1 delay is itself of phase type (Neuts): it starts in each phase with the probability that the
 * link is in it, and when a service ends it starts again in the same way. For the response time a second copy
 * of the frames' phases follows it. */
static void fill_generator(const Phases *phases, const double *start, gsl_matrix *generator)
{
    for (guint from = 0; from < generator->size1; from++) {
        guint phase = from < phases->n ? from : from - phases->n;
        double rate = phases->rate[phase];
        double *row = gsl_matrix_ptr(generator, from, 0);

        row[from] -= rate;
        if (!phases->last[phase]) {
            row[from + 1] += rate;
        } else if (from < phases->n) {
            double repair = phase < phases->n_frame ? phases->repair : 0;

            if (repair > 0)
                row[phases->n_frame] += rate * repair;
            for (guint to = 0; to < generator->size1; to++)
                row[to] += rate * (1 - repair) * start[to];
        }
    }
}

static double get_phase_type_miss(const Phases *phases, double frames, double deadline, gboolean on_response)
{
    guint n = phases->n + (on_response ? phases->n_frame : 0);
    double start[2 * MOST_PHASES] = {0}, idle = 1, miss = 0;

    for (guint i = 0; i < phases->n; i++) {
        start[i] = get_load(phases, i);
        idle -= start[i];
    }
    for (guint i = phases->n; i < n; i++)
        start[i] = idle * phases->arrivals[i - phases->n] / frames;

    g_autofree double *cells = g_new0(double, 2 * n * n);
    gsl_matrix_view generator = gsl_matrix_view_array(cells, n, n);
    gsl_matrix_view survival = gsl_matrix_view_array(cells + n * n, n, n);

    fill_generator(phases, start, &generator.matrix);
    gsl_matrix_scale(&generator.matrix, deadline);
    if (gsl_linalg_exponential_ss(&generator.matrix, &survival.matrix, GSL_PREC_DOUBLE) != GSL_SUCCESS)
        return NAN;
    for (guint from = 0; from < n; from++)
        for (guint to = 0; to < n; to++)
            miss += start[from] * gsl_matrix_get(&survival.matrix, from, to);
    return CLAMP(miss, 0, 1);
}

/* M/D/1 has three forms, each with the deadline t in frame times. This one has only positive terms, but needs
 * too many near saturation: (1 - load) times the sum over k > t of Poisson(k; load (k - t)). */
static double sum_constant_tail(double load, double deadline)
{
    double sum = 0;

    for (guint i = 1;; i++) {
        double k = floor(deadline) + i, mean = load * (k - deadline);
        double term = exp(k * log(mean) - mean - gsl_sf_lngamma(k + 1));

        sum += term;
        if (k > deadline / (1 - load) && term <= DBL_EPSILON * sum) /* the terms fall from there on */
            return (1 - load) * sum;
    }
}

/* Erlang's finite sum alternates, and loses its digits as the deadline grows. */
static double sum_constant_head(double load, double deadline)
{
    double sum = 0;

    for (guint k = 0; k <= deadline; k++)
        sum += pow(load * (k - deadline), k) * exp(load * (deadline - k)) / gsl_sf_fact(k);
    return 1 - (1 - load) * sum;
}

/* The exponential that the tail soon equals, with its rate from Newton's method. */
static double get_constant_asymptote(double load, double deadline)
{
    double rate = 2 * (1 - load) / load;

    for (int step = 0; step < 8; step++)
        rate -= (load * expm1(rate) - rate) / (load * exp(rate) - 1);
    return (1 - load) / (rate + load - 1) * exp(-rate * deadline);
}

static double get_constant_miss(double load, double deadline)
{
    if (deadline < 0)
        return 1;
    if (2 * (1 - load) * deadline > -log(DBL_MIN)) /* Kingman's bound is below what a double can hold */
        return 0;
    if (load <= HEAVY_LOAD)
        return sum_constant_tail(load, deadline);
    return deadline < LONG_DEADLINE ? sum_constant_head(load, deadline)
                                    : get_constant_asymptote(load, deadline);
}

/* The time of every frame, or NAN if they differ. */
static double get_constant_time(const LwSurvey *survey)
{
    double time = NAN;

    for (guint i = 0; i < survey->segment->n_traffic; i++) {
        const LwSourceMoments *source = &survey->sources[i];

        if (source->frames == 0)
            continue;
        if (source->traffic->size->kind != LW_DISTRIBUTION_CONSTANT || (!isnan(time) && time != source->time))
            return NAN;
        time = source->time;
    }
    return time;
}

double lw_tail_get_miss(const LwSurvey *survey, double deadline, gboolean on_response)
{
    Phases phases = {0};

    if (survey->batches || lw_survey_has_classes(survey))
        return NAN;
    if (list_phases(survey, &phases))
        return get_phase_type_miss(&phases, survey->demand.frames, deadline, on_response);
    double time = get_constant_time(survey);

    if (isnan(time) || survey->faulty)
        return NAN;
    double frame_times = deadline / time;

    /* A response of exactly one frame time is common, and rounding must not turn it into a miss. */
    if (on_response)
        frame_times = fabs(frame_times - 1) < 1e-12 ? 0 : frame_times - 1;
    return get_constant_miss(survey->demand.busy, frame_times);
}

static gboolean has_one_exponential_time(const LwSurvey *survey)
{
    Phases phases = {0};

    if (!list_phases(survey, &phases))
        return FALSE;
    for (guint i = 0; i < phases.n; i++)
        if (!phases.last[i] || phases.rate[i] != phases.rate[0])
            return FALSE;
    return TRUE;
}

double lw_tail_get_loss(const LwSurvey *survey)
{
    if (survey->n_active != 1 || survey->n_bounded != 1 || survey->n_saturated > 0 || survey->forwards ||
        survey->splits || survey->renewal || survey->batches || survey->faulty ||
        lw_survey_has_classes(survey) || !has_one_exponential_time(survey))
        return NAN;
    guint station = 0;

    while (!(survey->demands[station].frames > 0))
        station++;
    double places = survey->segment->stations[station].buffer, decay = -log(survey->demand.busy);

    /* (1 - load) load^K / (1 - load^(K + 1)), in a form that holds its digits near a load of 1. */
    return decay == 0 ? 1 / (places + 1) : expm1(decay) / expm1((places + 1) * decay);
}
