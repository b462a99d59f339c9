/* The facts about one segment that decide which formulas hold for it. */
#pragma once

#include "analytic/analytic.h"

/* One <traffic> as one station offers it. */
typedef struct {
    const LwTraffic *traffic;
    double frames;             /* a second, before splitting */
    double time, time_squared; /* the moments of a frame's time on the wire */
    /* The mean parts of that time before and after the frame itself, such as a handshake and an
     * acknowledgement. The first counts as delay, and the second is no part of the response. */
    double lead, trail;
    /* The moments of the time for which a frame keeps the next from starting: its time on the wire, plus
     * whatever follows every frame (a gap, a repair, the wait of a 1-limited station for its frame). */
    double service, service_squared;
} LwSourceMoments;

/* In the order of the keywords of a ring's `service`. */
typedef enum { LW_SERVICE_EXHAUSTIVE, LW_SERVICE_GATED, LW_SERVICE_LIMITED, LW_SERVICE_TIMED } LwService;

/* When a visit to a polled station ends. */
typedef struct {
    LwService service;
    guint limit;         /* frames, for limited service */
    double holding_time; /* for timed service */
} LwVisitRule;

/* The queueing system that a segment is exactly. */
typedef enum {
    LW_SYSTEM_UNKNOWN,
    LW_SYSTEM_ONE_QUEUE, /* all frames wait in one line for each priority */
    LW_SYSTEM_POLLING,   /* a token visits the stations in turn, and priorities act only within a station */
} LwSystem;

typedef struct {
    const LwSegment *segment;
    LwSourceMoments *sources; /* by the segment's traffic */
    LwDemand *demands;        /* by station */
    LwDemand demand;
    guint n_active;          /* stations with something to send, ports included */
    guint n_saturated;       /* those of them with a saturated source */
    guint n_bounded;         /* those of them with a finite buffer */
    guint classes;           /* a bit for each priority that is sent */
    gboolean forwards;       /* a port has frames to send */
    gboolean splits;         /* some frames are split */
    gboolean renewal;        /* some arrivals are not Poisson, or have jitter */
    gboolean batches;        /* some arrivals bring several frames */
    gboolean payloads;       /* some traffic, forwarded or not, is given by its payload */
    gboolean faulty;         /* a fault may strike */
    double latency_variance; /* of an idle rotation */

    /* These are for the protocol's formulas to fill in. */
    LwSystem system;
    const LwVisitRule *visits; /* of a polling system */
    /* The longest that a station keeps the token after its last frame, leaving out what `service`
     * counts. */
    double linger;
    /* The time that follows each frame and that `service` counts, as a mean over all frames. */
    double pause;
    /* If no fault may strike: a station that has a frame starts one within this time of its last, or of its
     * first arrival since. It is 0 if there is no such limit. */
    double access;

    /* These follow from the whole network: see lw_network_survey(). */
    LwStability stability;
    gboolean complete; /* every frame that is routed over it gets there */
} LwSurvey;

LwSurvey *lw_survey_new(const LwNetwork *network, guint index, gboolean fault_free);
void lw_survey_free(LwSurvey *survey);

/* Lets a time with these moments follow every frame, independently of it. */
void lw_survey_add_pause(LwSurvey *survey, double mean, double square);

gboolean lw_sources_have_same_sizes(const LwSourceMoments *a, const LwSourceMoments *b);

/* The station's `n_traffic` sources. */
const LwSourceMoments *lw_survey_get_sources(const LwSurvey *survey, guint index);

/* The variance of the hop that leaves a station. */
double lw_survey_get_hop_variance(const LwSurvey *survey, guint station);

gboolean lw_survey_has_classes(const LwSurvey *survey);

/* Every queue is unlimited and fed by Poisson arrivals of whole frames, singly or in batches. */
gboolean lw_survey_is_poisson(const LwSurvey *survey);

/* No frame is refused or dropped here. */
gboolean lw_survey_is_lossless(const LwSurvey *survey);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwSurvey, lw_survey_free)
