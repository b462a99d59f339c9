/* The inside of a simulation. Only sim/ and protocols/ see it. A channel is a segment at work.
 *
 * A channel has three kinds of event: the next Poisson arrival, the head of its inbox (sources with timers,
 * and then frames from bridges), and its protocol's next step. At equal times they come in that order,
 * and channels in the order of the file. */
#pragma once

#include "sim/clocks.h"
#include "sim/contest.h"
#include "sim/shadow.h"
#include "sim/steps.h"

typedef struct LwChannel LwChannel;
typedef struct LwForecast LwForecast;
typedef struct LwSourceTimer LwSourceTimer;

#define LW_CACHE_LINE 64

/* A growing array that is part of the state. */
typedef struct {
    void *data;
    gsize length, capacity, item_size;
} LwVector;

/* Frames live in one pool and are named by their offset in it, in words of 8 bytes, which saves a
 * multiplication; 0 is none. */
typedef struct {
    LwTick queued;
    union {
        LwTick born;
        guint32 whole; /* of a piece: see wholes.c */
    };
    LwTick duration; /* on this segment's wire */
    double bits;     /* without the header, if its traffic is given by payload */
    guint32 next;    /* in its queue, or among the free ones */
    guint32 flow;
    guint32 after; /* for the protocol's use, as is `position` */
    guint16 position;
    guint16 hop : 14; /* the bridges that it has crossed */
    guint16 is_piece : 1;
    guint16 refills : 1; /* its saturated source makes another when it leaves */
} LwFrame;

/* A frame in a channel's inbox. */
typedef struct {
    LwTick time;
    guint64 serial; /* ties go by the order of posting */
    guint32 position;
    guint16 level;
    guint16 plain; /* the frame is ready for lw_channel_enqueue() */
    LwFrame frame;
} LwLetter;

/* An arrival that a stepwise plan spreads over several steps. */
typedef struct {
    gboolean pending;
    guint32 channel, position, flow;
    guint mark; /* the last of the flow's that its size is known to pass */
    LwTick born;
} LwArrival;

/* A sum of many times. The compiler would take a 128-bit integer through the stack. */
typedef struct {
    guint64 low, high;
} LwLongTick;

typedef struct {
    guint32 head, tail;
    guint32 length, peak;
    guint32 cell, group;
    LwLongTick since; /* the sum of the times at which its frames joined, plus the ages tallied for them */
} LwQueue;

typedef struct {
    guint32 held, peak, buffer;
    guint32 levels; /* a bit for each queue that holds a frame */
} LwHost;

/* Of a station's present frame. */
typedef struct {
    guint attempts; /* that have failed */
    LwTick until;   /* when it will try again at the earliest, or 0 */
} LwBackoff;

/* A protocol's access rules at work. A frame stays at the head of its queue until lw_channel_deliver() or
 * lw_channel_drop(). */
struct LwMacClass {
    /* Makes `channel->state` with lw_sim_alloc(), and may set `channel->act_at`. */
    void (*start)(LwChannel *channel);
    /* A frame has joined a queue. A saturated source causes this during lw_channel_deliver() or
     * lw_channel_drop(). */
    void (*arrive)(LwChannel *channel, guint position, guint level, LwTick now);
    /* lw_channel_run() with the protocol's own functions, so that they are inlined in the loop. */
    void (*run)(LwChannel *channel, LwTick until);
    /* Optional: a faster class for a stable network of this one segment, or NULL. Such a class has no
     * `arrive`, as it makes its own arrivals, and it keeps no hosts. */
    const LwMacClass *(*get_short_cut)(const LwChannelPlan *plan);
    /* Optional, with lw_channel_claim(): the frames in the protocol's own queue for a source. */
    guint (*count_queued)(const LwChannel *channel, LwSource source);
    /* Only where the segment `owns_slots`: gives their cycle a new, random phase. */
    void (*shift)(LwChannel *channel, LwTick now);

    /* The rest is optional, and only for splitting. This says in which order the held frames will go: see
     * line.h. */
    void (*line_up)(const LwChannel *channel, LwLine *line);
    /* Draws anew the end of a random time that is under way: see lw_channel_redraw_end(). */
    void (*redraw)(LwChannel *channel, LwTick now);
    /* For a position that holds a frame. */
    LwBackoff (*get_backoff)(const LwChannel *channel, guint position);
};

typedef struct {
    gint64 distance; /* opportunities from the last check until it strikes */
    double probability;
    double recovery; /* the ticks that the next one takes, or NAN to draw them */
    double place;    /* with a given recovery: see lw_sim_set_recovery() */
} LwFaultState;

/* What most events need comes first, so that a channel's turn fetches few cache lines. */
struct LwChannel {
    _Alignas(LW_CACHE_LINE) LwTick poisson_at;
    LwTick inbox_at, act_at;
    LwTick now;
    LwSim *sim;
    void *state; /* the protocol's */
    const LwMacClass *mac;
    guint n_held;
    guint index;
    LwHost *hosts;    /* by position */
    LwQueue *queues;  /* by position and level */
    guint64 *waiting; /* for each level, a bit for each position that holds a frame of that level or above */
    guint n_words;
    guint n_timers;
    /* By LwFaultKind: the opportunities until lw_channel_check_faults() is due. */
    gint64 until_check[LW_N_FAULT_KINDS];
    double overhead, min_frame;
    LwChannelPlan plan; /* a shallow copy, to save a pointer chase */
    LwRandom random;
    LwShadow shadow, own_shadow;
    LwVector *inbox; /* a heap */
    guint64 n_posted;
    LwTick letter_at;      /* of its head */
    LwContest alarms;      /* by timer */
    LwSourceTimer *timers; /* by station and traffic */

    gint64 check_span[LW_N_FAULT_KINDS]; /* what `until_check` was at first */
    LwFaultState *faults;
    gint64 until_pause[LW_N_FAULT_KINDS], opportunities[LW_N_FAULT_KINDS]; /* both as of the last check */
    /* On a ring: stops the free token at the next station that it reaches. Returns the passes that it has
     * made on the way and that are not counted yet. */
    gint64 (*stop_token)(LwChannel *channel, LwTick now);
};

/* A delivered frame that is yet to be tallied. */
typedef struct {
    guint32 cell, group;
    LwTick wait, response;
    double bits;
} LwEntry;

#define LW_LOG_LENGTH 128

/* A wait that is yet to be counted in the histograms. */
typedef struct {
    guint32 cell;
    guint16 group, bin;
} LwLateCount;

struct LwSim {
    gint64 effort;      /* left in this slice */
    LwTick until;       /* when the channel that runs must let another go on */
    gint64 frames_left; /* until the halt */
    const LwFlow *flows;
    LwVector pool;
    LwTally tally; /* where events are counted: in the arrays of `measured`, unless an epoch is settling */
    gboolean has_deadline;
    guint cell_shift, backlog_limit;
    LwEntry *log_end;
    gboolean observed;
    LwHalt halt;
    LwObserver observer;
    const LwPlan *plan;
    LwVector *wholes;

    /* The state is this struct, the pool, and all from lw_sim_alloc() and lw_sim_new_vector(). */
    struct {
        guint32 free_frame, free_whole;
        guint32 n_held;
        gint64 frames_due; /* the count of frames at which `frames_left` is 0 */
        LwTick now;
        LwTick stock_taken;
        LwArrival arrival;
        LwContest contest; /* which channel is next */
    } state;
    LwTally measured;
    struct {
        LwTick half, window;           /* of the settling time; and all that is measured after it */
        LwTick turn_at;                /* LW_NEVER without epochs */
        gboolean settling, previewing; /* the latter in the second half of the former */
        double *backlogs;              /* when the phases were drawn */
        LwSums *unmeasured_sums;
        double *unmeasured_passes;
    } epochs;
    guint n_channels;
    LwChannel *channels;
    LwForecast *forecast;
    LwRandom *streams; /* where the channels' are kept while a state is restored */
    GArray *blocks;
    GPtrArray *vectors;
    LwLateCount *late; /* empty between runs */
    gsize n_late, most_late;
    LwEntry log[LW_LOG_LENGTH]; /* empty between runs */
};

/* Zeroed memory on cache lines of its own, as other threads' simulations are its neighbours. Free it with
 * g_aligned_free(). */
void *lw_alloc_lines(gsize size);
/* Zeroed memory that is saved and restored with the simulation, and freed with it. A whole number of cache
 * lines is aligned with them. */
void *lw_sim_alloc(LwSim *sim, gsize size);
LwVector *lw_sim_new_vector(LwSim *sim, gsize item_size);
void lw_vector_reserve(LwVector *vector, gsize capacity);
/* Adds a free frame, when there is none. */
void lw_sim_grow_pool(LwSim *sim);
void lw_sim_init_memory(LwSim *sim);
void lw_sim_free_memory(LwSim *sim);

static inline void *lw_vector_add(LwVector *vector)
{
    if (G_UNLIKELY(vector->length == vector->capacity))
        lw_vector_reserve(vector, vector->length + 1);
    return (char *)vector->data + vector->item_size * vector->length++;
}

static inline void lw_sim_halt(LwSim *sim, LwHalt halt)
{
    sim->halt = halt;
    sim->effort = 0;
}

static inline LwTick lw_channel_next(const LwChannel *channel)
{
    LwTick arrival = MIN(channel->poisson_at, channel->inbox_at);
    return MIN(arrival, channel->act_at);
}

static inline void lw_channel_update_inbox(LwChannel *channel)
{
    channel->inbox_at = MIN(channel->letter_at, channel->alarms.time);
}

void lw_sim_flush_log(LwSim *sim);

/* Call when another channel's event has brought this one's next forward. */
void lw_sim_reschedule(LwSim *sim, const LwChannel *channel);

/* arrivals.c */
void lw_channel_start_inbox(LwChannel *channel);
/* Queues the frame of the letter that is due. */
void lw_channel_open_inbox(LwChannel *channel);
/* The frame will join a queue at `time`. */
void lw_channel_post_frame(LwChannel *channel, guint position, guint level, LwTick time, LwFrame frame);
/* Splits a frame as the segment needs, and queues the pieces that there is room for. */
void lw_channel_admit(LwChannel *channel, guint position, guint level, LwFrame frame);
/* The general case of an arrival: a batch, a payload, a frame to split, a full buffer. The first frame has
 * `bits`. */
void lw_channel_offer(LwChannel *channel, LwSource source, LwTick born, double bits);
/* Takes a frame that has left `position` at `end` on to its next bridge. */
void lw_channel_forward(LwChannel *channel, guint position, const LwFrame *frame, LwTick end);
/* Gives up on the frame at the head of a queue. */
void lw_channel_drop(LwChannel *channel, guint position, guint level);

/* sources.c: replaces a frame that has left its saturated source. */
void lw_channel_refill(LwChannel *channel, LwSource source);

/* timers.c */
/* Gives new phases to the sources that keep theirs, or to `all`. `shared` is the synchronised clock. */
void lw_channel_set_timers(LwChannel *channel, LwStationClock shared, LwTick now, double spread,
                           gboolean all);
typedef struct {
    LwSource source;
    LwTick nominal;
} LwDueFrame;

/* Sets the alarm that is due for its source's next frame, and returns the present one. */
LwDueFrame lw_channel_take_alarm(LwChannel *channel);

/* details.c: the general cases of tallying a frame that was sent from `start` on. The first is for the queue
 * that it has left, and the second for the end of its way. */
void lw_channel_tally_hop(LwChannel *channel, const LwQueue *queue, const LwFrame *frame, LwTick start);
void lw_sim_finish(LwSim *sim, const LwFrame *frame, LwTick start);

/* shadow.c: the rest of lw_channel_cast_shadow() for a flow that does not end plainly. `error` is that on its
 * own segment, and has been added to the `sums` of its station. */
void lw_channel_cast_long_shadow(LwChannel *channel, const LwFlow *flow, LwSums *sums, LwShadowError error,
                                 double bits);

/* wholes.c */
void lw_sim_start_wholes(LwSim *sim);
LwTick lw_sim_get_birth(const LwSim *sim, const LwFrame *frame);
/* A frame or piece of `bits` is cut in two. Both parts are to be copies of `frame` as it is afterwards. */
void lw_sim_add_piece(LwSim *sim, LwFrame *frame, double bits);
/* Whether a queue that is `too_long`, or is not, sheds a piece. It sheds all of a frame's pieces or none. */
gboolean lw_sim_sheds_piece(LwSim *sim, const LwFrame *piece, gboolean too_long);
/* A frame or piece will never arrive. Returns FALSE if another piece has already cost its frame. */
gboolean lw_sim_discard(LwSim *sim, const LwFrame *frame);
/* A piece has come to the end of its way. Returns the bits of its frame if that is now whole, or else -1. */
double lw_sim_join_piece(LwSim *sim, const LwFrame *piece);

/* steps.c: lw_channel_offer() for a stepwise plan. */
void lw_channel_offer_in_steps(LwChannel *channel, LwSource source, LwTick born, double bits);
/* When a random span of ticks ends that began at `start` and goes on beyond `now`. */
LwTick lw_channel_redraw_end(LwChannel *channel, const LwSampler *span, LwTick start, LwTick now);

/* line.c */
void lw_sim_free_forecast(LwSim *sim);

/* phases.c: ends the stage of an epoch that is due. */
void lw_sim_turn_epoch(LwSim *sim);

/* faults.c */
typedef struct {
    LwTick end;
    guint position; /* where a token reappears */
} LwRecovery;

void lw_channel_start_faults(LwChannel *channel);
gboolean lw_channel_check_faults(LwChannel *channel, LwFaultKind kind, guint position, LwTick now,
                                 LwRecovery *recovery);

/* Counts an opportunity for a fault at `position`, and says whether one strikes. */
static inline gboolean lw_channel_fails(LwChannel *channel, LwFaultKind kind, guint position, LwTick now,
                                        LwRecovery *recovery)
{
    return G_UNLIKELY(--channel->until_check[kind] == 0) &&
           lw_channel_check_faults(channel, kind, position, now, recovery);
}

/* observe.c; call only if `sim->observed`. `frame` may be NULL. */
void lw_channel_observe(const LwChannel *channel, LwMarkKind kind, guint position, guint level, LwTick start,
                        LwTick end, const LwFrame *frame);
/* The same for a signal of the protocol's own, whose name is translated. */
void lw_channel_observe_control(const LwChannel *channel, guint position, LwTick start, LwTick end,
                                const char *name);
/* The same for a signal that is sent to the station. */
void lw_channel_observe_answer(const LwChannel *channel, guint position, LwTick start, LwTick end,
                               const char *name);
/* From when on the observer wants to see idle tokens and turns here, or LW_NEVER. It may always be called. */
LwTick lw_channel_get_idle_watch(const LwChannel *channel);
