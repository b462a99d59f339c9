/* What is known of PLCA without simulating it. Times are in bits. */
#include "protocols/plca/plca.h"

#include "analytic/saturation.h"

#include <math.h>

/* The longest from the end of the last data until a station that has a frame may commit. */
#define LONGEST_DEFERRAL (LW_PLCA_GAP + LW_PLCA_HOLD + LW_PLCA_BACKOFF)

/* The frames of a visit whose station has enough. */
static guint count_full_visit(const LwPlcaParameters *plca)
{
    return plca->burst_timer >= LW_PLCA_GAP ? plca->burst + 1 : 1;
}

/* What such a visit ends with: the wait for a frame that the gap keeps from coming in time. */
static double get_vain_hold(const LwPlcaParameters *plca)
{
    return plca->burst_timer >= LW_PLCA_GAP ? 0 : plca->burst_timer;
}

/* Whether a station has backed off by the end of the frame that put its own back. */
static gboolean outlasts_backoff(const LwSegment *segment)
{
    return segment->min_frame + segment->overhead >= LW_PLCA_BACKOFF;
}

/* Whether a frame always takes the first opportunity after it is handed over. */
static gboolean is_prompt(const LwSegment *segment)
{
    const LwPlcaParameters *plca = segment->parameters;
    return plca->burst == 0 && outlasts_backoff(segment) && plca->cycle <= LW_PLCA_HOLD;
}

/* No station sends more than a full visit in a cycle. The gap after a frame may be spent in the cycle's idle
 * part, so only one of the two is sure to count. */
static double get_least_need(const LwSurvey *survey, LwNeed need, double visits)
{
    const LwSegment *segment = survey->segment;
    const LwPlcaParameters *plca = segment->parameters;
    double idle = survey->faulty ? 0 : plca->cycle - survey->n_active * plca->opportunity;
    return MAX(lw_survey_get_busy(survey, need, LW_PLCA_GAP / segment->rate),
               lw_survey_get_busy(survey, need, 0) + visits * idle / segment->rate);
}

/* As on a polled ring, the busiest station must get enough cycles besides all the frames. If it never misses
 * an opportunity, the bound is met when all stations are saturated. */
static double get_most_need(const LwSurvey *survey, double visits)
{
    const LwSegment *segment = survey->segment;
    const LwPlcaParameters *plca = segment->parameters;
    double cycle = plca->cycle, each = LW_PLCA_GAP + plca->burst_timer;
    if (is_prompt(segment) && cycle - plca->opportunity >= LW_PLCA_GAP)
        each = MAX(each - plca->opportunity, 0);
    else
        cycle += LONGEST_DEFERRAL;
    return lw_survey_get_busy(survey, LW_NEED_MOST, each / segment->rate) + visits * cycle / segment->rate;
}

static double get_need(const LwSurvey *survey, LwNeed need)
{
    double frames = 0;
    for (guint i = 0; i < survey->segment->n_stations; i++)
        if (lw_survey_counts_station(survey, i, need))
            frames = MAX(frames, survey->demands[i].frames);
    double visits = frames / count_full_visit(survey->segment->parameters);
    if (need != LW_NEED_MOST)
        return isinf(visits) ? INFINITY : get_least_need(survey, need, visits);
    return survey->faulty ? NAN : get_most_need(survey, visits);
}

/* From the end of a lone sender's visit to its next frame. */
static double get_lone_pause(const LwPlcaParameters *plca)
{
    double cycle = plca->cycle, first = get_vain_hold(plca) + cycle - plca->opportunity;
    double held = first + cycle * MAX(ceil((LW_PLCA_GAP - first) / cycle), 0);
    if (held < LW_PLCA_GAP + LW_PLCA_HOLD)
        return held;
    return first + cycle * MAX(ceil((LONGEST_DEFERRAL - first) / cycle), 0) + LW_PLCA_GAP;
}

/* Saturated senders put each other's frames back, so each commits in every cycle. */
static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwSegment *segment = survey->segment;
    const LwPlcaParameters *plca = segment->parameters;
    double n = survey->n_active, frames = n * count_full_visit(plca);
    LwMeanFrame frame;
    if (survey->faulty || !lw_saturation_get_mean_frame(survey, &frame) ||
        (n > 1 && !outlasts_backoff(segment)))
        return;
    double rest = n > 1 ? plca->cycle + n * (get_vain_hold(plca) - plca->opportunity)
                        : get_lone_pause(plca) - LW_PLCA_GAP;
    double period = frame.service + (LW_PLCA_GAP + rest / frames) / segment->rate;
    lw_saturation_add_rows(writer, survey,
                           (LwSaturation){frame.size / period, frame.payload / period, NAN, .exact = TRUE});
}

/* A frame may find data that has just begun. It is then deferred, and may just miss its opportunity, after
 * which every other sender makes the longest visit. */
static void describe(LwSurvey *survey)
{
    const LwSegment *segment = survey->segment;
    const LwPlcaParameters *plca = segment->parameters;
    double frame = lw_segment_get_frame_time(segment, lw_segment_get_longest_frame(segment)) * segment->rate;
    double visit = LW_PLCA_GAP + frame + get_vain_hold(plca) +
                   (count_full_visit(plca) - 1) * (plca->burst_timer + frame);
    double lap = plca->cycle + (survey->n_active - 1.0) * MAX(visit - plca->opportunity, 0);
    double access = frame + (is_prompt(segment) ? LW_PLCA_GAP : LONGEST_DEFERRAL) + lap + LW_PLCA_GAP;
    survey->access = survey->faulty ? 0 : access / segment->rate;
}

const LwFormulas lw_plca_formulas = {.describe = describe, .get_need = get_need, .add_rows = add_rows};
