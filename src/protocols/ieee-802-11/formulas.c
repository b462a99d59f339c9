/* What is known of a cell without simulating it: all about a lone sender, and Bianchi's approximation for
 * saturated ones. */
#include "analytic/saturation.h"
#include "protocols/ieee-802-11/dcf.h"

/* Each step halves the interval, so these leave only rounding. */
#define BISECTIONS 60
/* The weights of the three causes of error in Bianchi's model. They are fitted to simulations, and
 * docs/wifi.md says how well. */
#define HEAD_START_ERROR 0.8
#define CROWDING_ERROR 0.1
#define CAPTURE_ERROR 0.25

/* A frame holds its sender up for its exchange, a DIFS and a backoff, whether another frame waits or not. A
 * lone sender is therefore one queue, in which a frame that finds all that over goes at once. */
static void describe(LwSurvey *survey)
{
    const LwSegment *cell = survey->segment;
    const LwDcfParameters *dcf = cell->parameters;
    if (survey->n_active > 1 || survey->faulty) {
        lw_survey_add_pause(survey, dcf->difs, dcf->difs * dcf->difs);
        return;
    }
    double mean = dcf->difs + dcf->slot * dcf->cw_min / 2;
    double variance = dcf->slot * dcf->slot * dcf->cw_min * (dcf->cw_min + 2) / 12;
    lw_survey_add_pause(survey, mean, mean * mean + variance);
    survey->system = LW_SYSTEM_ONE_QUEUE;
    for (LwSourceMoments *source = survey->sources; source < survey->sources + cell->n_traffic; source++) {
        const LwTraffic *traffic = source->traffic;
        double plain = 8 * floor(dcf->rts_threshold / 8); /* the longest frame without RTS */
        double longest = plain - lw_traffic_get_header(traffic, cell);
        double announced = cell->min_frame > plain || longest < 0 ? 1
                           : isfinite(longest) ? lw_distribution_survival(traffic->size, longest)
                                               : 0;
        source->lead = announced * lw_dcf_get_handshake(dcf);
        source->trail = dcf->sifs + dcf->ack;
    }
}

/* The sums over a frame's attempts, each weighted with the probability of getting to it. */
typedef struct {
    double attempts, slots;
} Series;

static Series sum_attempts(const LwDcfParameters *dcf, double failure)
{
    Series sum = {0};
    double reached = 1;
    guint attempt = 0;
    for (guint window = dcf->cw_min; attempt < dcf->attempts && window < dcf->cw_max; attempt++) {
        sum.attempts += reached;
        sum.slots += reached * window / 2;
        reached *= failure;
        window = lw_dcf_widen(window, dcf->cw_max);
    }
    double left = dcf->attempts - attempt;
    double widest = reached * (failure < 1 ? (1 - pow(failure, left)) / (1 - failure) : left);
    return (Series){sum.attempts + widest, sum.slots + widest * dcf->cw_max / 2};
}

/* A cell sheds load by dropping frames, but a station can drop only one for each full series of backoffs, of
 * which the first may be left out. That bounds the share of time that dropping can save. */
static double get_need(const LwSurvey *survey, LwNeed need)
{
    const LwSegment *cell = survey->segment;
    const LwDcfParameters *dcf = cell->parameters;
    double plain = lw_survey_get_plain_need(survey, need);
    if (survey->n_active <= 1)
        return plain;
    double series = (sum_attempts(dcf, 1).slots - dcf->cw_min / 2.0) * dcf->slot;
    double longest = lw_dcf_get_exchange_time(cell, lw_dcf_count_bytes(cell, cell->max_frame)) + dcf->difs;
    return series > 0 ? plain - survey->n_active * longest / series : NAN;
}

/* Bianchi's fixed point: the probability that one of `n` saturated stations sends in a slot. */
static double solve_sending(const LwDcfParameters *dcf, double n)
{
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        double sending = (low + high) / 2;
        Series series = sum_attempts(dcf, 1 - pow(1 - sending, n - 1));
        *(series.attempts / (series.attempts + series.slots) > sending ? &low : &high) = sending;
    }
    return low;
}

/* The mean time from one success to the next, by Bianchi's model. It is corrected for the winner, who alone
 * can use the first slot after a success, and does so with probability `again`. */
static double get_period(const LwSurvey *survey, double bytes, double *error)
{
    const LwSegment *cell = survey->segment;
    const LwDcfParameters *dcf = cell->parameters;
    double n = survey->n_active, sending = solve_sending(dcf, n), again = 1 / (dcf->cw_min + 1.0);
    double idle = pow(1 - sending, n), success = n * sending * pow(1 - sending, n - 1);
    double success_time = (lw_dcf_get_exchange_time(cell, bytes) + dcf->difs) / (1 - again) + dcf->slot;
    double collision_time =
        (lw_dcf_needs_rts(dcf, bytes) ? dcf->rts : lw_dcf_get_air_time(dcf->phy, bytes, cell->rate)) +
        dcf->after_collision;
    double collision = 1 - idle - success;
    double mean_slot = idle * dcf->slot + success * success_time + collision * collision_time;

    /* The model lets all stations resume together after a collision, whereas its senders wait their timeout.
     * And it takes them to be independent, which fails where nearly all attempts collide, or where a narrow
     * window lets one keep the medium. */
    double head_start = fabs(dcf->after_collision - dcf->timeout - dcf->difs);
    *error = HEAD_START_ERROR * collision * head_start / mean_slot + CROWDING_ERROR * collision / success +
             CAPTURE_ERROR * again;
    return mean_slot * (1 - again) / success;
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwSegment *cell = survey->segment;
    const LwDcfParameters *dcf = cell->parameters;
    LwMeanFrame frame;
    if (survey->n_active < 2 || survey->faulty || dcf->cw_min == 0 ||
        !lw_saturation_get_mean_frame(survey, &frame) || !frame.common ||
        frame.common->traffic->size->kind != LW_DISTRIBUTION_CONSTANT)
        return;
    double error,
        period = get_period(survey, lw_dcf_count_bytes(cell, round(frame.size * cell->rate)), &error);
    lw_saturation_add_rows(writer, survey,
                           (LwSaturation){frame.size / period, frame.payload / period, NAN,
                                          .approximation = TRUE, .throughput_error = error});
}

const LwFormulas lw_dcf_formulas = {.describe = describe, .get_need = get_need, .add_rows = add_rows};
