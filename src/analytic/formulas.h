/* What a protocol can say of a segment without simulating it, and the tools to say it with. */
#pragma once

#include "analytic/survey.h"

/* Which bound on the share of time that a segment needs. */
typedef enum {
    LW_NEED_LEAST_OWN, /* for its own stations, less those that can shed load */
    LW_NEED_LEAST,     /* the same with the ports, if all that is routed over them gets there */
    LW_NEED_MOST,      /* for all stations and ports */
} LwNeed;

typedef struct {
    const LwAnalyticOptions *options;
    LwPart *part;
    gboolean alone;   /* the network has one segment, whose rows are also those of `all` */
    gboolean classes; /* it sends more than one class */
    LwStatus status;  /* of the rows that have a value */
} LwRowWriter;

/* Each may be NULL, and what it would have said is then unknown. */
struct LwFormulas {
    /* Fills in the protocol's part of the survey. Naming its `system` brings that system's formulas. */
    void (*describe)(LwSurvey *survey);
    /* A proven bound, or NAN. The segment is stable if the most is below 1, and unstable if the least is not.
     */
    double (*get_need)(const LwSurvey *survey, LwNeed need);
    /* Adds its own exact values, approximations and bounds, where their assumptions hold. */
    void (*add_rows)(const LwRowWriter *writer, const LwSurvey *survey);
    /* In place of a `system`, where stations do not affect each other: the exact mean delay of one of a
     * station's sources; NAN if it is not known, and INFINITY if it does not exist. */
    double (*get_delay)(const LwSurvey *survey, guint station, const LwSourceMoments *source);
};

static inline const LwFormulas *lw_survey_get_formulas(const LwSurvey *survey)
{
    static const LwFormulas none = {0};
    return survey->segment->protocol->formulas ? survey->segment->protocol->formulas : &none;
}

/* Whether a station's demand is part of that bound. */
gboolean lw_survey_counts_station(const LwSurvey *survey, guint index, LwNeed need);
/* The share of time that the frames of those stations take, if `pause` seconds follow each. */
double lw_survey_get_busy(const LwSurvey *survey, LwNeed need, double pause);

/* A `get_need` for a protocol that drops nothing and wastes time only if it is not one queue. */
double lw_survey_get_plain_need(const LwSurvey *survey, LwNeed need);

/* NAN gives no row, and INFINITY a row without a value. */
void lw_row_writer_add(const LwRowWriter *writer, const char *scope, int priority, LwMetric metric,
                       LwMethod method, double value);
/* The same for all classes of a segment, and for `all` if it is alone. */
void lw_row_writer_add_segment(const LwRowWriter *writer, const LwSurvey *survey, LwMetric metric,
                               LwMethod method, double value);
/* A writer for the rows of a formula with that relative error. */
LwRowWriter lw_row_writer_expect_error(const LwRowWriter *writer, double error);
