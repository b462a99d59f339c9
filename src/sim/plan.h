/* The inside of a plan. Only sim/ and protocols/ see it. A station's `position` is its rank along the medium,
 * from 0. */
#pragma once

#include "sim/sim.h"
#include "stats/sampler.h"

/* Time is a whole number of ticks, so it loses no resolution on long runs and ties are exact. */
typedef gint64 LwTick;

#define LW_NEVER G_MAXINT64
/* No span is longer than LW_LONGEST, and the clock stops at LW_LAST_TICK, so sums cannot overflow. */
#define LW_LONGEST ((LwTick)1 << 58)
#define LW_LAST_TICK ((LwTick)1 << 62)

static inline LwTick lw_round_ticks(double ticks)
{
    ticks += 0.5;
    return (LwTick)(ticks < (double)LW_LONGEST ? ticks : (double)LW_LONGEST);
}

/* A station has a queue for each level: the priority, plus LW_SYNCHRONOUS for synchronous frames. */
#define LW_SYNCHRONOUS LW_N_PRIORITIES
#define LW_N_LEVELS (2 * LW_N_PRIORITIES)
#define LW_NO_CELL G_MAXUINT32

typedef struct LwSourceClass LwSourceClass;
typedef struct LwShadowVisit LwShadowVisit;

/* How a flow crosses one bridge of its route. */
typedef struct {
    guint32 entry;                /* the bridge's position on the segment that the frames leave */
    guint32 channel, port, level; /* where they are queued next */
    guint8 one_way, placed;       /* the segment that they leave is a ring; its stations have places */
    const LwDistribution *delay;  /* NULL for none */
    double longest_plain;         /* a frame of more bits needs lw_channel_admit() */
} LwCrossing;

/* One <traffic>. */
typedef struct {
    LwSampler size;
    guint level;
    guint n_hops;
    LwShadowVisit *visits; /* or NULL if it casts no shadow */
    guint32 cell;          /* end to end, or LW_NO_CELL if the station's cell serves */
    guint32 group;
    guint32 own_cell; /* its traffic's, or LW_NO_CELL */
    gboolean batched, keeps_phase, by_payload, clocked;
    gboolean detailed;     /* its frames are tallied by details.c */
    gboolean ends_plainly; /* it has neither of those cells */
    gboolean plain;        /* it ends plainly, and is neither detailed nor saturated */
    double longest_plain;  /* an arrival of more bits needs lw_channel_offer() */
    LwCrossing *crossings; /* by hop */
    double *marks; /* of a stepwise plan, if the size has no limit: the sizes that it is revealed by */
    const LwTraffic *traffic;
    const LwSourceClass *source;
    LwSampler interval;    /* in ticks */
    gint64 period, offset; /* in beats, if it is clocked */
    LwTick jitter;
    LwTick reach;    /* how long ago a frame that is yet to be queued may have been due */
    LwTick rest;     /* see lw_station_get_rest() */
    LwTick deadline; /* its own, or else the plan's */
} LwFlow;

/* A flow at one station. */
typedef struct {
    guint32 position;
    guint32 flow;
} LwSource;

/* One column of Walker's alias table. */
typedef struct {
    guint64 threshold;
    LwSource sources[2]; /* below it, and from it on */
} LwAlias;

typedef struct {
    const LwSegment *segment;
    guint n_positions, n_levels;
    guint *positions; /* by station */
    guint32 *cells;   /* by position and level */
    LwTick *places;   /* by position, and one more for the end: the delay from the start of the medium */
    double ticks_per_bit;
    /* All its Poisson sources are merged into one stream. */
    double mean_gap; /* ticks */
    guint n_aliases;
    LwAlias *aliases;
    guint n_timers; /* one for each of its other sources, unless that is saturated */
    guint first_flow;
} LwChannelPlan;

/* The station's `index`th source. */
static inline LwSource lw_channel_plan_get_source(const LwChannelPlan *plan, guint station, guint index)
{
    const LwTraffic *traffic = &plan->segment->stations[station].traffic[index];
    return (LwSource){plan->positions[station], plan->first_flow + (guint)(traffic - plan->segment->traffic)};
}

struct LwPlan {
    const LwNetwork *network;
    LwPlanOptions options;
    LwLayout layout;
    LwTick deadline;   /* LW_NEVER if there is none */
    LwTick beat_ticks; /* the length of a beat, with `beat_fraction`: see clocks.h */
    double beat_fraction;
    LwTick longest_step;   /* of a stepwise plan */
    guint frames_an_event; /* likewise: see steps.c */
    gboolean shifts_slots; /* see lw_network_shifts_slots() */
    guint n_flows;
    LwFlow *flows;
    LwChannelPlan *channels;
};

/* In seconds. */
double lw_network_choose_tick(const LwNetwork *network);

static inline LwTick lw_plan_ticks(const LwPlan *plan, double seconds)
{
    return lw_round_ticks(seconds / plan->layout.tick);
}

/* Whether the traffic of a clock repeats so soon that every batch of a run has all of it many times. */
gboolean lw_plan_has_short_cycle(const LwPlan *plan);

/* Periodic sources that fill nearly every slot of their station would hardly work off a frame that new phases
 * add. So they stay silent for this many seconds at the start of an epoch. It is 0 where a station's steady
 * state has a backlog that takes time to build up. */
double lw_station_get_rest(const LwSegment *segment, const LwStation *station);

/* Gives the flows and queues their cells. */
void lw_plan_lay_out(LwPlan *plan);
/* Adds what a stepwise plan needs. */
void lw_plan_prepare_steps(LwPlan *plan);
