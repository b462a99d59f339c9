/* The settings that the units of an injection study share. Private to injection/. */
#pragma once

#include "sim/sim.h"
#include "study/injection/recovery.h"
#include "study/unit.h"
#include "study/unseen.h"

/* That a run starts with. A long one has more. */
#define LW_INJECTION_REPLICATIONS 4
/* It gets them only while its limit lets it grow by this factor. */
#define LW_LEAST_ROOM 1.5
/* A run settles for this many affected periods before it is measured. */
#define LW_WARMUP_PERIODS 20
/* Each has simulations of its own, and a bit in an LwFaultSet. */
#define LW_MOST_FAULTS 32

typedef guint32 LwFaultSet;

/* What some frames came to. */
typedef struct {
    double measure; /* misses, losses, or the sum of their delays in seconds */
    double delay;   /* that sum in any case */
    double frames;  /* delivered; where losses are measured, the lost ones too */
} LwFrameYield;

static inline void lw_frame_yield_add(LwFrameYield *sum, LwFrameYield yield)
{
    sum->measure += yield.measure;
    sum->delay += yield.delay;
    sum->frames += yield.frames;
}

static inline LwFrameYield lw_frame_yield_scale(LwFrameYield yield, double factor)
{
    return (LwFrameYield){factor * yield.measure, factor * yield.delay, factor * yield.frames};
}

typedef struct {
    LwFaultId id;
    const LwFault *fault;
    const char *scope;       /* of its share */
    double ratio;            /* of its probability to the likeliest fault's */
    LwRecoveries recoveries; /* from lw_setup_plan() */
} LwInjectedFault;

typedef struct {
    LwVariant *variant;
    LwNetwork *network;
    /* Those that can strike, the likeliest first. A "probability" is that one's, with the others in
     * proportion. */
    guint n_faults;
    LwInjectedFault faults[LW_MOST_FAULTS];
    double probability; /* as the network has it */
    guint series;
    guint64 seed;
    LwMetric measure;
    gboolean counts; /* it is the probability of a miss or a loss, not the mean delay */
    gboolean on_response;
    double deadline;       /* the study's, or NAN */
    double first_deadline; /* the shortest that any frame has; NAN if misses are not measured */
    gint64 affected;       /* 0 for automatic */
    double confidence, precision, max_batches;
    double frame_rate; /* of all sources, a second */

    /* From lw_setup_plan(): */
    LwPlan *plan;
    LwNetwork *fault_free;
    LwInputs *inputs; /* of that network */

    /* From lw_setup_try_clashes(): */
    LwFrameYield clash; /* without a fault, when the periodic sources all send at about the same time */
    gboolean regular;   /* nothing but their phases is left to chance */
} LwSetup;

/* Refuses a study that cannot be run, with the reason. */
gboolean lw_setup_init(LwSetup *setup, const LwNode *study, guint series, GError **error);
void lw_setup_clear(LwSetup *setup);
/* Takes over a study's stopping attributes, and forgets the LwChecks that they outdate. */
void lw_setup_retarget(LwSetup *setup, const LwNode *study, GArray *checks);
gboolean lw_setup_plan(LwSetup *setup, GError **error);
/* The network with another probability of its faults. */
LwNetwork *lw_setup_build_network(const LwSetup *setup, double probability);
/* Whether a formula shows that it then has no steady state. */
gboolean lw_setup_is_overloaded(const LwSetup *setup, double probability);

/* An estimate that the run was not steered for is imprecise from this many times the precision sought. */
#define LW_SLACK 2

typedef enum {
    LW_MEASURE_ALL,
    LW_MEASURE_AFFECTED,
    LW_MEASURE_FAULT_FREE,
    LW_MEASURE_LAST_FIFTH
} LwMeasurePart;

LwMetric lw_measure_get_metric(LwMetric measure, LwMeasurePart part);

/* Gives the faults of a simulation that probability. */
void lw_setup_set_probability(const LwSetup *setup, LwSim *sim, double probability);

/* Empties the simulation's tally. */
LwFrameYield lw_setup_take_yield(const LwSetup *setup, LwSim *sim);
