/* The LAN simulator. docs/models.md states its rules.
 *
 * A plan is a network compiled for simulation; it never changes, and any number of simulations on any threads
 * may share it. A simulation has no global state, advances in slices whose lengths do not affect it, and can
 * be saved and restored. */
#pragma once

#include "model/network.h"
#include "model/timeline.h"
#include "sim/tally.h"

typedef struct LwPlan LwPlan;
typedef struct LwSim LwSim;
typedef struct LwSimState LwSimState;

typedef struct {
    double deadline; /* seconds, or NAN for none */
    gboolean deadline_on_response;
    gboolean lumped;     /* tally all frames, end to end, in cell 0 alone */
    gboolean by_traffic; /* traffic that has a scope gets a cell of its own */
    gboolean steady; /* the network is known to be stable, and will be neither observed nor halted by time */
    gboolean idle_tokens; /* tokens go round even on rings that carry no traffic */
    gboolean scripted;    /* the sources stay silent, but for saturated ones: see lw_sim_submit() */
    gboolean stepwise;    /* see steps.h; it must be `lumped` too */
    /* The frames that may be held at once, or 0 for the default. Past it, long queues shed arrivals and their
     * cells are marked as overflowed. */
    guint backlog_limit;
    /* For shadow queues, or else NULL. By segment: the share of its time that its protocol needs for its
     * traffic, or NAN if that is not known. It is read only while the plan is made. */
    const double *shadow_needs;
} LwPlanOptions;

/* Borrows the network. It fails for a network that cannot be simulated. */
LwPlan *lw_plan_new(const LwNetwork *network, const LwPlanOptions *options, GError **error);
void lw_plan_free(LwPlan *plan);
const LwLayout *lw_plan_get_layout(const LwPlan *plan);

/* An empty network at time 0. Borrows the plan. */
LwSim *lw_sim_new(const LwPlan *plan, guint64 seed, guint64 identity);
void lw_sim_free(LwSim *sim);

typedef enum {
    LW_HALT_FRAMES,        /* the frames asked for have left the network */
    LW_HALT_OPPORTUNITIES, /* see lw_sim_pause_after() */
    LW_HALT_TIME,          /* the next event is at or after `until` */
    LW_HALT_EFFORT,        /* the slice is over */
    LW_HALT_END,           /* nothing more will happen, or the clock has run out */
} LwHalt;

/* Advances by about `effort` events at most, and not to `until` seconds or beyond, which may be INFINITY. */
LwHalt lw_sim_run(LwSim *sim, gint64 effort, double until);

/* Halts once `count` more whole frames have been delivered to their destination or lost. */
void lw_sim_halt_after(LwSim *sim, gint64 count);

/* The time of the last event, in seconds. */
double lw_sim_get_time(const LwSim *sim);
/* Whole frames delivered to their destination or lost, from the start. */
gint64 lw_sim_count_frames(const LwSim *sim);
/* Frames that are in queues or bridges now. */
guint lw_sim_count_held(const LwSim *sim);
gsize lw_sim_get_memory(const LwSim *sim);

/* What has been measured. It is not part of the state: the caller reads and clears it. */
LwTally *lw_sim_get_tally(LwSim *sim);
/* Brings the tally's stock, seconds and LW_SUM_OTHER_TIME up to date. */
void lw_sim_take_stock(LwSim *sim);

/* Whether the source is periodic, or so nearly that one run would not show it at all its phases. */
gboolean lw_traffic_keeps_phase(const LwTraffic *traffic);
/* Whether such a source has a phase against something else: another source that does not share its clock, a
 * token, or a saturated source. So it has against its own clock, if that takes long to repeat. */
gboolean lw_plan_phases_matter(const LwPlan *plan);
/* Whether frames cross between a cycle of slots and another rhythm. The cycle then has a phase too, which
 * matters, and is drawn with those of the sources. */
gboolean lw_network_shifts_slots(const LwNetwork *network);
/* The sources of a segment's own stations, where all that share a clock count as one. */
double lw_segment_count_rhythms(const LwSegment *segment);
/* The seconds that a segment takes to send one batch from each such source, forwarded ones included. */
double lw_segment_get_periodic_burst(const LwSegment *segment);
/* The seconds after which new phases have reached their own steady state, if the segments waste no time and
 * other traffic is light. It is 0 if no source keeps its phase. */
double lw_plan_get_settling_time(const LwPlan *plan);
/* Gives every source that keeps its phase a new, independent one from `time` on. Frames that are held stay.
 * With a `spread` other than INFINITY, the sources all start within so many seconds; of those that share a
 * clock, one does. */
void lw_sim_redraw_phases(LwSim *sim, double time, double spread);
/* From now on the run is cut into epochs. Each draws new phases, runs for `settling_time` without tallying,
 * and tallies for `window`. Such a run cannot be saved and restored. */
void lw_sim_set_epochs(LwSim *sim, double settling_time, double window);

/* Copies the whole state, into `reuse` if that is given. A state fits only the simulation that it came from.
 */
LwSimState *lw_sim_save(const LwSim *sim, LwSimState *reuse);
/* Goes back to a saved state. With `same_future` the random streams go back too. */
void lw_sim_restore(LwSim *sim, const LwSimState *state, gboolean same_future);
void lw_sim_state_free(LwSimState *state);

/* The `index`th fault of a segment. */
typedef struct {
    guint segment, index;
} LwFaultId;

/* These count from the fault's next opportunity. */
void lw_sim_set_fault_probability(LwSim *sim, LwFaultId fault, double probability);
/* The fault strikes at the `count`th opportunity, and with its probability after that. */
void lw_sim_inject_fault(LwSim *sim, LwFaultId fault, gint64 count);
/* The next recovery takes that long, and a token that returns at random does so at `place`, from 0 to 1. As
 * nothing is drawn, the arrivals after the fault are those that would have come without it. */
void lw_sim_set_recovery(LwSim *sim, LwFaultId fault, double seconds, double place);
/* Halts after the `count`th opportunity. */
void lw_sim_pause_after(LwSim *sim, LwFaultId fault, gint64 count);
/* The opportunities until the fault strikes, counting that one, and those that it has had from the start.
 * Neither knows of the passes of a token that is under way, but after the fault's own pause there are none.
 */
gint64 lw_sim_get_fault_distance(const LwSim *sim, LwFaultId fault);
gint64 lw_sim_count_opportunities(const LwSim *sim, LwFaultId fault);

typedef struct {
    LwMark mark;
    guint segment;
    /* Of the frame, where there is one: */
    double queued; /* when it joined this queue */
    double born;   /* when it entered the network */
    double bits;   /* of its payload, if its traffic is given by that */
    gboolean last_hop;
} LwObservation;

typedef struct {
    /* Told of each mark once its end is known. The pieces of a split frame that are lost together make one.
     */
    void (*observe)(const LwObservation *observation, gpointer data);
    /* Free tokens and idle turns on this segment are reported too, one by one, from this time on. */
    gboolean tokens;
    guint token_segment;
    double tokens_from;
    /* If set, it gives the uniform numbers in [0, 1) for a station's random choices. */
    double (*choose)(guint segment, guint station, gpointer data);
    gpointer data;
} LwObserver;

/* Call before the first run. */
void lw_sim_set_observer(LwSim *sim, const LwObserver *observer);

/* Fills a station or port until it holds `depth` frames, or is full. They go no further than its segment.
 * This and the next three are for a plan that is not `steady`. */
void lw_sim_flood(LwSim *sim, guint segment, guint station, guint depth);
/* Takes one event, and returns its segment; or -1 if there is none. */
int lw_sim_take_event(LwSim *sim);
/* The frames that are held there now. */
guint lw_sim_count_on_segment(const LwSim *sim, guint segment);
guint lw_sim_count_at_station(const LwSim *sim, guint segment, guint station);

/* A frame arrives at a station at `time`, with the class and route of the station's `traffic`th source. */
void lw_sim_submit(LwSim *sim, guint segment, guint station, guint traffic, double time, double bits);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwPlan, lw_plan_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwSim, lw_sim_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwSimState, lw_sim_state_free)
