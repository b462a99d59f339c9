/* The rows of one scope of a simulated point. Private to sweep/. */
#pragma once

#include "study/sweep/estimates.h"

typedef struct {
    const LwGrounds *grounds;
    double x;
    LwMetric goal;   /* of this run */
    LwMetric sought; /* the goal of the point that it is a stage of */
    double deadline; /* seconds, or NAN for none */
    gboolean over;
    gboolean sound;   /* it is over, past its warm-up, and its batches are about independent */
    gboolean reached; /* it has the precision, or the fixed length, that was asked */
    LwPart *part;
} LwPointReport;

/* What a scope's rows are made from. The arrays hold cells, and may be the same one. */
typedef struct {
    const char *name;
    int priority;
    const GArray *frames;  /* for delays, losses and collisions */
    const GArray *carried; /* for the offered load and the throughput */
    const GArray *queues;  /* for the queue lengths; or NULL */
    guint n_stations;      /* that those are averaged over */
    double rate;           /* that loads are a fraction of */
    gboolean grouped;      /* `frames` is made of whole groups, whose histograms are finer */
    gboolean of_traffic;
    gboolean accidental; /* its results depend on who happened to get the token first */
} LwReportedScope;

void lw_point_report_add_scope(const LwPointReport *report, const LwReportedScope *scope);
/* That of the segment that has these cells. */
void lw_point_report_add_utilisation(const LwPointReport *report, const char *name, const GArray *cells);
/* The token's rotation time on the ring that has these cells. */
void lw_point_report_add_rotation(const LwPointReport *report, guint index, const GArray *cells);

/* The probability of a miss or of a loss among `frames`, which are those of `cells`. `deadline` is the
 * study's.
 */
LwFinding lw_frames_get_probability(const LwFrames *frames, const GArray *cells, LwMetric metric,
                                    double deadline);

/* All scopes and classes. A brief report leaves out single stations and traffic where there are many. */
void lw_point_report_add_all(const LwPointReport *report, gboolean brief);
