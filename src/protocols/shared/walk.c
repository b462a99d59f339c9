/* An exponential or Erlang hop is a row of exponential phases, and the mean of a phase is its pace. All the
 * phases of one pace in a leg of the token's way take one gamma draw together. If a frame arrives meanwhile,
 * the leg is cut up by beta draws until the hop that is under way is found, and the rest is drawn anew. So
 * the token moves with the very distribution that it has hop by hop, as it still goes if a hop has another
 * law. */
#include "protocols/shared/token.h"

#include <math.h>

/* Each pace costs a draw in every leg, and room in the trail. A ring with more goes hop by hop. */
#define MOST_PACES 8
/* The hops of a leg, and the phases that one Poisson draw counts. Doubles hold such numbers exactly. */
#define LONGEST_LEG 0x1p50
/* A chance of e^-70 counts as none. The exponential variates themselves have no tail beyond e^-45. */
#define NEVER_EXPONENT 70

typedef struct {
    gint64 hops;
    double ticks;
    double spans[MOST_PACES]; /* the part of that time which the phases of each pace take */
} Leg;

typedef struct {
    Leg leg;
    LwTick end;
} Trace;

struct LwWalk {
    LwRing *ring;
    LwChannel *channel;
    guint n;
    LwSampler *laws; /* by position, in ticks */
    gboolean jumps;
    gint64 alike; /* the phases of a hop if all hops have one law, else 0 */
    guint n_paces;
    double paces[MOST_PACES];
    /* Running sums by position: of the constant hops' ticks, and then of the phases of each pace. */
    double *sums;
    double mean_hop;
    gint64 most_hops; /* of a leg, so that the clock can hold its time */

    /* The last station that the token is known to have passed, and when: `lag` is the part of a tick. */
    guint position;
    gint64 laps; /* since the ring's `at`, as the ring counts them; -1 before the first hop */
    LwTick since;
    double lag;
    gint64 ahead; /* the hops from there to the stop, or LW_ANY_HOPS */
    Leg hop;      /* the first of them, if it has been singled out; else it has 0 hops */
    Leg rest;     /* the others, unless there is no stop */

    /* Circular, with the legs of the last lap; the first may reach back further. */
    Trace *trail;
    guint first, n_traces;
    gint64 traced;      /* their hops */
    LwTick trail_start; /* when the token came to the station before them */
};

static double *get_sums(const LwWalk *walk, guint row)
{
    return &walk->sums[(gsize)row * (walk->n + 1)];
}

static double count_phases(const LwSampler *law)
{
    return law->kind == LW_DISTRIBUTION_ERLANG ? law->b : law->kind == LW_DISTRIBUTION_EXPONENTIAL;
}

/* Returns FALSE if a hop is neither constant nor made of phases, or there are too many paces. */
static gboolean list_paces(LwWalk *walk)
{
    for (const LwSampler *law = walk->laws; law < walk->laws + walk->n; law++) {
        guint i = 0;
        if (law->kind == LW_DISTRIBUTION_CONSTANT)
            continue;
        while (i < walk->n_paces && walk->paces[i] != law->a)
            i++;
        if (count_phases(law) == 0 || i == MOST_PACES)
            return FALSE;
        walk->paces[i] = law->a;
        walk->n_paces = MAX(walk->n_paces, i + 1);
    }
    return TRUE;
}

static void sum_hops(LwWalk *walk)
{
    walk->sums = lw_sim_alloc(walk->channel->sim, (walk->n_paces + 1) * (walk->n + 1) * sizeof *walk->sums);
    walk->alike = walk->n_paces == 1 ? (gint64)count_phases(walk->laws) : 0;
    for (guint position = 0; position < walk->n; position++) {
        const LwSampler *law = &walk->laws[position];
        double phases = count_phases(law), *fixed = &walk->sums[position];
        fixed[1] = fixed[0] + (law->kind == LW_DISTRIBUTION_CONSTANT ? law->a : 0);
        for (guint i = 0; i < walk->n_paces; i++) {
            double *sum = get_sums(walk, i + 1) + position;
            sum[1] = sum[0] + (law->a == walk->paces[i] ? phases : 0);
        }
        if (phases != (double)walk->alike)
            walk->alike = 0;
    }
}

LwWalk *lw_walk_new(LwRing *ring, LwChannel *channel)
{
    const LwSegment *segment = channel->plan.segment;
    const LwTick *places = channel->plan.places;
    double tick = channel->sim->plan->layout.tick;
    gboolean random = FALSE;
    for (guint i = 0; i < segment->n_stations; i++)
        random |= segment->stations[i].switchover &&
                  segment->stations[i].switchover->kind != LW_DISTRIBUTION_CONSTANT;
    if (!random)
        return NULL;
    LwWalk *walk = lw_sim_alloc(channel->sim, sizeof *walk);
    *walk = (LwWalk){.ring = ring, .channel = channel, .n = segment->n_stations};
    walk->laws = lw_sim_alloc(channel->sim, walk->n * sizeof *walk->laws);
    for (guint position = 0; position < walk->n; position++) {
        const LwStation *station = &segment->stations[segment->order[position]];
        LwSampler fixed = {LW_DISTRIBUTION_CONSTANT, .a = (double)(places[position + 1] - places[position])};
        walk->laws[position] = station->switchover ? lw_sampler_new(station->switchover, 1 / tick) : fixed;
    }
    walk->jumps = list_paces(walk);
    /* The clock cannot tell such phases from constant hops, whose lap is made a tick long. */
    if (walk->jumps && segment->idle_cycle < tick)
        return NULL;
    if (!walk->jumps)
        walk->n_paces = 0;
    sum_hops(walk);
    walk->mean_hop = segment->idle_cycle / tick / walk->n;
    walk->most_hops = (gint64)CLAMP((double)LW_LONGEST / NEVER_EXPONENT / walk->mean_hop, 1, LONGEST_LEG);
    return walk;
}

/* An observer is shown every hop, and the same ones from whenever it looks. Splitting judges a state with
 * frames by where the token is. */
gboolean lw_walk_may_jump(const LwWalk *walk)
{
    const LwSim *sim = walk->channel->sim;
    return walk->jumps && !(sim->observed && sim->observer.tokens) &&
           !(sim->plan->options.stepwise && walk->channel->n_held > 0);
}

/* A row of at least one hop. */
typedef struct {
    guint from, to;
    gint64 laps; /* whole ones before the last 1 to n hops */
} Stretch;

LW_INLINE Stretch get_stretch(const LwWalk *walk, guint from, gint64 hops)
{
    g_assert(walk->n > 0);
    gint64 laps = hops > walk->n ? (hops - 1) / walk->n : 0;
    guint to = from + (guint)(hops - laps * walk->n);
    return (Stretch){from, to < walk->n ? to : to - walk->n, laps};
}

LW_INLINE double sum_stretch(const LwWalk *walk, guint row, Stretch stretch)
{
    const double *sums = get_sums(walk, row);
    return sums[stretch.to] - sums[stretch.from] +
           (double)(stretch.laps + (stretch.to <= stretch.from)) * sums[walk->n];
}

LW_INLINE double sum_delays(const LwWalk *walk, Stretch stretch)
{
    const LwRing *ring = walk->ring;
    if (G_LIKELY(ring->n_delayed == 0))
        return 0;
    return (double)lw_ring_sum_delays(ring, stretch.from, stretch.to) +
           (double)stretch.laps * (double)(ring->n_delayed * ring->delay);
}

LW_INLINE double sum_constants(const LwWalk *walk, Stretch stretch)
{
    return sum_stretch(walk, 0, stretch) + sum_delays(walk, stretch);
}

/* The time of so many phases of mean 1. */
LW_INLINE double draw_phases(const LwWalk *walk, double phases)
{
    LwRandom *random = &walk->channel->random;
    return phases > 1 ? lw_random_gamma(random, phases) : phases > 0 ? lw_random_exponential(random) : 0;
}

LW_INLINE void draw_leg(const LwWalk *walk, guint from, gint64 hops, Leg *leg)
{
    leg->hops = hops;
    leg->ticks = 0;
    if (hops == 0)
        return;
    Stretch stretch = get_stretch(walk, from, hops);
    leg->ticks = walk->jumps
                     ? sum_constants(walk, stretch)
                     : sum_delays(walk, stretch) + lw_sampler_draw(&walk->laws[from], &walk->channel->random);
    for (guint i = 0; i < walk->n_paces; i++)
        leg->ticks += leg->spans[i] = walk->paces[i] * draw_phases(walk, sum_stretch(walk, i + 1, stretch));
    leg->ticks = MIN(leg->ticks, (double)LW_LONGEST);
}

/* Takes the first `hops` off a longer leg that starts at `from`, and returns them. */
static Leg cut_leg(const LwWalk *walk, guint from, gint64 hops, Leg *leg)
{
    leg->hops -= hops;
    Stretch before = get_stretch(walk, from, hops), after = get_stretch(walk, before.to, leg->hops);
    Leg head = {hops, .ticks = sum_constants(walk, before)};
    leg->ticks = sum_constants(walk, after);
    for (guint i = 0; i < walk->n_paces; i++) {
        if (!(leg->spans[i] > 0))
            continue;
        double early = draw_phases(walk, sum_stretch(walk, i + 1, before));
        double late = draw_phases(walk, sum_stretch(walk, i + 1, after));
        double scale = leg->spans[i] / MAX(early + late, DBL_MIN);
        head.ticks += head.spans[i] = scale * early;
        leg->ticks += leg->spans[i] = scale * late;
    }
    return head;
}

static void add_trace(LwWalk *walk, const Leg *leg, LwTick end)
{
    guint last = walk->first + walk->n_traces++;
    walk->trail[last > walk->n ? last - walk->n - 1 : last] = (Trace){*leg, end};
    walk->traced += leg->hops;
    while (walk->traced - walk->trail[walk->first].leg.hops >= walk->n) {
        walk->traced -= walk->trail[walk->first].leg.hops;
        walk->trail_start = walk->trail[walk->first].end;
        walk->first = walk->first == walk->n ? 0 : walk->first + 1;
        walk->n_traces--;
    }
}

/* The ring's `laps` at the end of a stretch that starts at the walk's position. */
LW_INLINE gint64 count_laps(const LwWalk *walk, Stretch stretch)
{
    guint at = walk->ring->at;
    return walk->laps + stretch.laps +
           (lw_ring_count_hops(walk->channel, at, stretch.to) <=
            lw_ring_count_hops(walk->channel, at, stretch.from));
}

/* The token has made the leg that starts at the walk's position. */
LW_INLINE void advance(LwWalk *walk, const Leg *leg)
{
    Stretch stretch = get_stretch(walk, walk->position, leg->hops);
    walk->laps = count_laps(walk, stretch);
    walk->position = stretch.to;
    if (walk->ahead != LW_ANY_HOPS)
        walk->ahead -= leg->hops;
    double ticks = walk->lag + leg->ticks;
    LwTick whole = (LwTick)(ticks + 0.5);
    walk->since += whole;
    walk->lag = ticks - (double)whole;
    if (walk->trail)
        add_trace(walk, leg, walk->since);
}

/* A hop that takes less than this from the walk's position ends at a tick before `now`. */
LW_INLINE double get_elapsed(const LwWalk *walk, LwTick now)
{
    return (double)(now - walk->since) - 0.5 - walk->lag;
}

/* Where all hops are alike, the phases that are over are Poisson. A count that would take the token past its
 * stop contradicts what is known, and FALSE is returned. */
LW_INLINE gboolean count_to_hop(LwWalk *walk, double elapsed)
{
    double pace = walk->paces[0], mean = elapsed / pace;
    if (!walk->alike || walk->ring->n_delayed || !(mean > 0 && mean < LONGEST_LEG))
        return FALSE;
    gint64 phases = lw_random_poisson(&walk->channel->random, mean);
    gint64 hops = walk->alike == 1 ? phases : phases / walk->alike, done = phases - hops * walk->alike;
    if (hops >= walk->ahead)
        return FALSE;
    /* When the hop began matters only to the trail and to a redraw. The phases ended at uniform times. */
    double age = hops > 0 ? 0 : elapsed;
    if (hops > 0 && (walk->trail || walk->channel->sim->plan->options.stepwise)) {
        age = draw_phases(walk, (double)done + 1);
        age *= elapsed / (age + draw_phases(walk, (double)(phases - done)));
    }
    Leg *leg = &walk->hop;
    leg->hops = hops;
    leg->ticks = leg->spans[0] = elapsed - age;
    if (hops > 0)
        advance(walk, leg);
    leg->hops = 1;
    leg->ticks = leg->spans[0] = age + pace * draw_phases(walk, (double)(walk->alike - done));
    return TRUE;
}

/* Each cut is made where the token would be at an even speed, so a handful of them find one hop in millions.
 */
static void search_for_hop(LwWalk *walk, LwTick now)
{
    Leg *leg = &walk->rest;
    while (walk->ahead == LW_ANY_HOPS) {
        double elapsed = get_elapsed(walk, now), hops = elapsed / walk->mean_hop + 1;
        draw_leg(walk, walk->position, (gint64)CLAMP(hops, 1, (double)walk->most_hops), leg);
        if (leg->ticks >= elapsed)
            break;
        advance(walk, leg);
    }
    while (leg->hops > 1) {
        double elapsed = get_elapsed(walk, now);
        double hops = elapsed > 0 ? (double)leg->hops * elapsed / leg->ticks + 0.5 : 1;
        Leg head = cut_leg(walk, walk->position, (gint64)CLAMP(hops, 1, (double)(leg->hops - 1)), leg);
        if (head.ticks >= elapsed)
            *leg = head;
        else
            advance(walk, &head);
    }
    walk->hop = *leg;
}

/* Singles out the hop that is under way. The rest of the journey must be drawn anew afterwards. */
static void find_hop(LwWalk *walk, LwTick now)
{
    if (walk->hop.hops > 0) {
        if (walk->ahead == 1 || walk->hop.ticks >= get_elapsed(walk, now))
            return;
        advance(walk, &walk->hop);
    }
    if (walk->ahead == 1 || !count_to_hop(walk, get_elapsed(walk, now)))
        search_for_hop(walk, now);
}

/* Makes the stop lie `hops` from the walk's position, and draws all of them that are not singled out. */
static void head_for(LwWalk *walk, gint64 hops, LwTick now)
{
    Stretch stretch = get_stretch(walk, walk->position, hops);
    guint from = walk->position + (guint)walk->hop.hops;
    walk->ahead = hops;
    walk->ring->stop = stretch.to;
    walk->ring->laps = count_laps(walk, stretch);
    draw_leg(walk, from == walk->n ? 0 : from, hops - walk->hop.hops, &walk->rest);
    LwTick end = walk->since + lw_round_ticks(walk->lag + walk->hop.ticks + walk->rest.ticks);
    walk->channel->act_at = MAX(end, now);
}

void lw_walk_set_out(LwWalk *walk, gint64 hops)
{
    walk->position = walk->ring->at;
    walk->laps = -1;
    walk->since = walk->ring->left;
    walk->lag = walk->hop.ticks = 0;
    walk->hop.hops = 0;
    walk->ahead = hops;
    if (hops == LW_ANY_HOPS)
        walk->channel->act_at = LW_NEVER;
    else
        head_for(walk, MIN(hops, walk->most_hops), walk->since);
}

void lw_walk_divert(LwWalk *walk, guint position, LwTick now)
{
    gboolean jumps = lw_walk_may_jump(walk);
    if (walk->ahead <= (jumps ? lw_ring_count_hops(walk->channel, walk->position, position) : 1))
        return;
    find_hop(walk, now);
    gint64 hops = jumps ? lw_ring_count_hops(walk->channel, walk->position, position) : 1;
    head_for(walk, MIN(hops, walk->ahead), now);
}

void lw_walk_stop(LwWalk *walk, LwTick now)
{
    find_hop(walk, now);
    head_for(walk, 1, now);
}

void lw_walk_redraw(LwWalk *walk, LwTick now)
{
    if (walk->ahead == LW_ANY_HOPS)
        return;
    find_hop(walk, now);
    /* A hop that takes more than this ends at a later tick. */
    double least = get_elapsed(walk, now) + 1, delay = sum_delays(walk, get_stretch(walk, walk->position, 1));
    if (walk->hop.ticks >= least)
        walk->hop.ticks = delay + lw_sampler_draw_beyond(&walk->laws[walk->position], MAX(least - delay, 0),
                                                         &walk->channel->random);
    head_for(walk, walk->ahead, now);
}

void lw_walk_keep_trail(LwWalk *walk)
{
    walk->trail = lw_sim_alloc(walk->channel->sim, (walk->n + 1) * sizeof *walk->trail);
}

void lw_walk_restart_trail(LwWalk *walk, LwTick now)
{
    walk->n_traces = 0;
    walk->traced = 0;
    walk->trail_start = now;
}

LwTick lw_walk_end_rotation(LwWalk *walk, LwTick now)
{
    if (walk->hop.hops > 0)
        advance(walk, &walk->hop);
    if (walk->rest.hops > 0)
        advance(walk, &walk->rest);
    guint here = walk->position;
    gint64 excess = walk->traced - walk->n;
    if (excess < 0)
        return now - walk->trail_start +
               lw_ring_distance(walk->ring, walk->channel, here, get_stretch(walk, here, -excess).to);
    if (excess > 0) {
        Trace *trace = &walk->trail[walk->first];
        cut_leg(walk, (guint)((here + walk->n - excess % walk->n) % walk->n), excess, &trace->leg);
        walk->traced = walk->n;
        walk->trail_start = trace->end - lw_round_ticks(trace->leg.ticks);
    }
    return now - walk->trail_start;
}

/* Bernstein's inequality for a sum of exponential times. */
LwTick lw_walk_get_longest_lap(const LwWalk *walk)
{
    double variance = 0, slowest = 0;
    for (guint i = 0; i < walk->n_paces; i++) {
        variance += get_sums(walk, i + 1)[walk->n] * walk->paces[i] * walk->paces[i];
        slowest = MAX(slowest, walk->paces[i]);
    }
    double excess = sqrt(2 * variance * NEVER_EXPONENT) + slowest * NEVER_EXPONENT;
    return walk->jumps ? walk->ring->latency + lw_round_ticks(excess) : LW_LONGEST;
}
