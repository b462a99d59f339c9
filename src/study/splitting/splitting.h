/* The probability that a frame misses its deadline, or is lost, by RESTART. A pilot finds the levels, which
 * are then frozen. docs/rare-events.md describes the method.
 *
 * It advances in rounds, as a work unit does and under the same rules (study/unit.h), so that a unit can hand
 * its own rounds on to it. */
#pragma once

#include "model/network.h"

typedef struct LwSplitting LwSplitting;

/* Both are of whole frames of all traffic, end to end. Misses are a share of the frames that are delivered,
 * and losses of those that are delivered or lost. */
typedef enum { LW_RARE_MISS, LW_RARE_LOSS } LwRareEvent;

typedef struct {
    LwRareEvent event;
    double deadline; /* seconds, for traffic that has none of its own; or NAN */
    gboolean deadline_on_response;
    guint64 seed, identity;
    double floor; /* an event that is rarer than about this only gets a bound; 0 for 1e-15 */
} LwSplittingOptions;

/* When to stop. It may change from round to round. */
typedef struct {
    double confidence;
    double precision;  /* the relative half-width */
    double max_frames; /* a round that is under way may take it a little further */
} LwSplittingTarget;

typedef enum {
    LW_SPLITTING_EARLY,    /* too little has been seen to judge; any estimate is rough */
    LW_SPLITTING_TRUSTED,  /* the interval holds, however wide it is */
    LW_SPLITTING_DOUBTFUL, /* there is an estimate, but its interval cannot be trusted */
    LW_SPLITTING_DECLINED, /* there is no estimate, and there will be none */
} LwSplittingVerdict;

/* A number that is not known is NAN. */
typedef struct {
    LwSplittingVerdict verdict;
    const char *reason; /* translated sentences if it is doubtful or declined; valid until the next round */
    gboolean precise;   /* it is trusted, and has met the target's precision */
    gboolean bound;     /* the event is below the floor: only `high` is not 0, and any precision is met */
    double value, low, high;
    double variance, degrees; /* of the value, and the degrees of freedom of that variance */
    double frames;            /* simulated so far, by the pilot and all copies too */
    double pilot_frames;      /* the part of those that does not lower the variance */
    double direct_frames;     /* that direct simulation would need for the same variance */
    double cluster;           /* how many times its variance is that of independent frames */
    double progress;          /* the fraction of its work that it believes done */
} LwSplittingResult;

/* Borrows the network. It is cheap, and cannot fail: what splitting cannot do is declined, at once if the
 * network alone shows it. Faults with a probability of 0 do not count. */
LwSplitting *lw_splitting_new(const LwNetwork *network, const LwSplittingOptions *options);
void lw_splitting_free(LwSplitting *self);

/* Gathers the last round, and returns the number of tasks of the next: 0 if the target is met, the frames are
 * used up, or it has declined. After 0 it may be called again with another target. */
guint lw_splitting_plan(LwSplitting *self, const LwSplittingTarget *target);
/* Works on a task for a few milliseconds, and returns TRUE once that is complete. */
gboolean lw_splitting_work(LwSplitting *self, guint task);

/* What the rounds gathered so far show, by the latest target. It may be called in the middle of a round that
 * was stopped. */
LwSplittingResult lw_splitting_get_result(const LwSplitting *self);
/* The bytes that it holds, roughly. Call it between rounds. */
gsize lw_splitting_get_memory(const LwSplitting *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwSplitting, lw_splitting_free)
