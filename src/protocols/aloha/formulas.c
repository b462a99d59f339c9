/* What is known of ALOHA without simulating it. The textbook's curves are for infinitely many stations, so
 * they are approximations here, and the exact values have the number of stations in them. */
#include "analytic/saturation.h"
#include "protocols/aloha/aloha.h"

#include <math.h>

/* The chain's work grows with the square of the stations, and a sweep solves it for each piece of a curve. */
#define MOST_CHAIN_STATIONS 1000

/* Without slots a frame gets through if each other station is waiting when it starts, and still when it ends.
 */
LwAlohaContention lw_aloha_get_contention(const LwAlohaParameters *aloha, guint n, double time)
{
    double p = aloha->persistence;
    if (aloha->slotted)
        return (LwAlohaContention){pow(1 - p, n - 1), aloha->slot / p};
    double wait = p < 1 ? -aloha->slot / log1p(-p) : 0;
    return (LwAlohaContention){pow(wait / (wait + time) * pow(1 - p, time / aloha->slot), n - 1),
                               wait + time};
}

/* A source whose sizes all senders share, if every frame is in danger for equally long; or NULL. */
static const LwSourceMoments *find_common(const LwSurvey *survey)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    const LwSourceMoments *common = NULL;
    if (survey->forwards || survey->splits || survey->faulty)
        return NULL;
    for (const LwSourceMoments *source = survey->sources;
         source < survey->sources + survey->segment->n_traffic; source++) {
        if (source->frames > 0 && common && !lw_sources_have_same_sizes(source, common))
            return NULL;
        common = source->frames > 0 ? source : common;
    }
    if (!common)
        return NULL;
    return (aloha->slotted ? aloha->fits : common->traffic->size->kind == LW_DISTRIBUTION_CONSTANT) ? common
                                                                                                    : NULL;
}

static gboolean is_plain_poisson(const LwSurvey *survey)
{
    return !survey->renewal && !survey->batches && survey->n_saturated == 0;
}

/* No station's sending depends on the others. */
static gboolean never_retries(const LwSurvey *survey)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    return aloha->attempts == 1 || survey->n_active <= 1;
}

/* The frames a second that leave each station, sent or given up, if all are backlogged. */
static double get_backlogged_pace(const LwSurvey *survey, const LwSourceMoments *common)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    LwAlohaContention contention = lw_aloha_get_contention(aloha, survey->n_active, common->time);
    double success = contention.success;
    if (aloha->attempts == LW_UNLIMITED)
        return success / contention.period;
    return (success > 0 ? success / -expm1(aloha->attempts * log1p(-success)) : 1.0 / aloha->attempts) /
           contention.period;
}

/* If every station gets more frames than that, they may all stay backlogged for ever, and sooner or later
 * they will (Tsybakov and Mikhailov). Poisson arrivals can bring any backlog. */
static double get_backlogged_need(const LwSurvey *survey)
{
    const LwSourceMoments *common = find_common(survey);
    double least = INFINITY;
    if (!common || never_retries(survey) || survey->renewal || survey->n_bounded > 0 ||
        survey->n_saturated == survey->n_active)
        return 0;
    for (guint i = 0; i < survey->segment->n_stations; i++)
        least = survey->demands[i].frames > 0 ? MIN(least, survey->demands[i].frames) : least;
    return least / get_backlogged_pace(survey, common);
}

/* Bounds on the share of its own time that the busiest station needs. */
static double get_station_need(const LwSurvey *survey, LwNeed need)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    gboolean worst = need == LW_NEED_MOST;
    double slot = aloha->slotted ? aloha->slot : 0, most = 0;
    for (guint i = 0; i < survey->segment->n_stations; i++) {
        const LwDemand *demand = &survey->demands[i];
        if (!(demand->frames > 0) || !lw_survey_counts_station(survey, i, need))
            continue;
        double sending = slot > 0 ? fmax(demand->busy, demand->frames * slot) : demand->busy;
        if (worst && slot > 0 && !aloha->fits)
            sending = demand->busy + demand->frames * slot;
        if (worst && !never_retries(survey))
            sending = aloha->attempts * (sending + demand->frames * aloha->slot / aloha->persistence);
        most = fmax(most, sending);
    }
    return most;
}

static double get_need(const LwSurvey *survey, LwNeed need)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    gboolean persists = aloha->attempts == LW_UNLIMITED && survey->n_active > 1;
    if (need == LW_NEED_MOST)
        return survey->faulty || persists ? NAN : get_station_need(survey, need);
    return fmax(fmax(get_station_need(survey, need), get_backlogged_need(survey)),
                persists ? lw_survey_get_busy(survey, need, 0) : 0);
}

static void describe(LwSurvey *survey)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    if (survey->n_active <= 1 && !aloha->slotted && !survey->faulty)
        survey->system = LW_SYSTEM_ONE_QUEUE;
}

/* What gets through, of frames like those of `common`. What is not known is NAN. */
typedef struct {
    double frames; /* a second */
    double loss, collisions, delay;
} Outcome;

static void add_outcome(const LwRowWriter *writer, const LwSurvey *survey, const LwSourceMoments *common,
                        LwMethod method, Outcome outcome)
{
    const LwTraffic *traffic = common->traffic;
    double share = outcome.frames / survey->segment->rate;
    const struct {
        LwMetric metric;
        double value;
    } values[] = {
        {LW_METRIC_DELAY, outcome.delay},
        {LW_METRIC_RESPONSE, outcome.delay + common->time},
        {LW_METRIC_THROUGHPUT, share * lw_traffic_get_mean_size(traffic, survey->segment)},
        {LW_METRIC_GOODPUT, traffic->by_payload ? share * lw_distribution_moment(traffic->size, 1) : NAN},
        {LW_METRIC_UTILISATION, outcome.frames * common->time},
        {LW_METRIC_LOSS, outcome.loss},
        {LW_METRIC_COLLISIONS, outcome.collisions},
    };
    /* A value beyond a double is no sign of a queue that grows. */
    for (guint i = 0; i < G_N_ELEMENTS(values); i++)
        if (isfinite(values[i].value))
            lw_row_writer_add_segment(writer, survey, values[i].metric, method, values[i].value);
}

/* The logarithm of the chance that a station which sends for a `share` of the time spares a frame. */
static double log_spare(const LwAlohaParameters *aloha, double share)
{
    return log1p(-share) - (aloha->slotted ? 0 : share);
}

/* Without retries the stations are independent M/D/1 queues. */
static Outcome solve_single_attempts(const LwSurvey *survey, double time)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    double all_spare = 0, frames = 0, lost = 0, delays = 0;
    for (guint i = 0; i < survey->segment->n_stations; i++)
        all_spare += log_spare(aloha, survey->demands[i].frames * time);
    for (guint i = 0; i < survey->segment->n_stations; i++) {
        double rate = survey->demands[i].frames, share = rate * time;
        double others_spare = all_spare - log_spare(aloha, share);
        frames += rate * exp(others_spare);
        lost -= rate * expm1(others_spare);
        delays += rate * exp(others_spare) * time * (aloha->slotted ? 1 : share) / (2 * (1 - share));
    }
    return (Outcome){frames, lost / survey->demand.frames, lost / frames, delays / frames};
}

static void add_single_attempts(const LwRowWriter *writer, const LwSurvey *survey,
                                const LwSourceMoments *common)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    double time = aloha->slotted ? aloha->slot : common->time, attempts = survey->demand.frames * time;
    Outcome exact = solve_single_attempts(survey, time);
    if (survey->n_active == 1)
        exact = (Outcome){NAN, NAN, NAN, aloha->slotted ? exact.delay : NAN};
    if (survey->n_bounded == 0 && survey->stability == LW_STABILITY_STABLE)
        add_outcome(writer, survey, common, LW_METHOD_EXACT, exact);
    if (survey->n_active == 1)
        return;
    double textbook = survey->demand.frames * exp(aloha->slotted ? -attempts : -2 * attempts);
    /* A full buffer turns away about as large a share of the frames as its station's share of the time. */
    double refused = survey->n_bounded > 0 ? attempts / survey->n_active * (1 + 2 * attempts) : 0;
    LwRowWriter judged = lw_row_writer_expect_error(writer, fabs(textbook / exact.frames - 1) + refused);
    add_outcome(&judged, survey, common, LW_METHOD_APPROXIMATION, (Outcome){textbook, NAN, NAN, NAN});
}

static void add_backlogged(const LwRowWriter *writer, const LwSurvey *survey, const LwSourceMoments *common)
{
    LwAlohaContention contention =
        lw_aloha_get_contention(survey->segment->parameters, survey->n_active, common->time);
    add_outcome(writer, survey, common, LW_METHOD_EXACT,
                (Outcome){survey->n_active * contention.success / contention.period, NAN,
                          1 / contention.success - 1, NAN});
}

static gboolean has_chain(const LwSurvey *survey, const LwSourceMoments *common)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    double rate = survey->demand.frames / survey->n_active;
    for (guint i = 0; i < survey->segment->n_stations; i++) {
        double own = survey->demands[i].frames;
        if (own > 0 && (survey->segment->stations[i].buffer != 1 || fabs(own / rate - 1) > 1e3 * LW_ROUNDING))
            return FALSE;
    }
    return aloha->slotted && aloha->attempts == LW_UNLIMITED && survey->n_active <= MOST_CHAIN_STATIONS &&
           common->traffic->size->kind == LW_DISTRIBUTION_CONSTANT;
}

/* A frame waits for the next slot from its arrival, and then a whole slot for each that it ends backlogged.
 * The first is the time from a station's last frame to its next attempt, less the time that it is empty.
 * Poisson arrivals are lost as often as their station is full. */
static void add_chain(const LwRowWriter *writer, const LwSurvey *survey, const LwSourceMoments *common)
{
    const LwAlohaParameters *aloha = survey->segment->parameters;
    double slot = aloha->slot, rest = MAX(slot - common->time, 0);
    double rate = survey->demand.frames / survey->n_active;
    LwAlohaChain chain = {survey->n_active, aloha->persistence, -expm1(-rate * slot), -expm1(-rate * rest)};
    LwAlohaMeans means = lw_aloha_chain_solve(&chain);
    double first_wait = rest + (1 - chain.late_arrival) * slot / chain.arrival - 1 / rate;
    double delay = first_wait + slot * means.backlog / means.successes, frames = means.successes / slot;
    double loss = frames * (first_wait + common->time) / survey->n_active + means.backlog / survey->n_active;
    add_outcome(writer, survey, common, LW_METHOD_EXACT,
                (Outcome){frames, loss, means.collisions / means.successes, delay});
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwSourceMoments *common = find_common(survey);
    if (!common)
        return;
    if (never_retries(survey)) {
        if (is_plain_poisson(survey))
            add_single_attempts(writer, survey, common);
    } else if (survey->n_saturated == survey->n_active || get_backlogged_need(survey) > 1) {
        add_backlogged(writer, survey, common);
    } else if (is_plain_poisson(survey) && has_chain(survey, common)) {
        add_chain(writer, survey, common);
    }
}

const LwFormulas lw_aloha_formulas = {.describe = describe, .get_need = get_need, .add_rows = add_rows};
