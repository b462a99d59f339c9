/* FDDI's timed token.
 *
 * The rotation timers are not kept one by one, or the token could not skip idle stations. A station's last
 * rotation is the ring's latency plus the time by which the token was held up during the last lap, and those
 * hold-ups are kept in a queue. Only a late token leaves something on a timer, and then it goes hop by hop.
 * Where hops are random, the walk remembers the last lap instead. */
#include "analytic/saturation.h"
#include "model/check/media-check.h"
#include "model/schema/rows.h"
#include "protocols/shared/token.h"

#include <math.h>

typedef struct {
    LwRingParameters ring;
    double ttrt, sync_allocation;
    double thresholds[LW_N_PRIORITIES]; /* none is above the `ttrt` */
} Parameters;

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {"ttrt", N_("Target rotation time"), QUANTITY(TIME, 0, LONGEST), .flags = ABOVE_MIN,
      .fallback = "8 ms"}},
    {LW_KIND_SEGMENT,
     {"sync-allocation", N_("Synchronous allocation"), QUANTITY(TIME, 0, LONGEST), .fallback = "0",
      .help = N_("Each station’s time for synchronous frames at each visit")}},
    {LW_KIND_SEGMENT,
     {"thresholds", N_("Priority thresholds"), QUANTITY(TIME, 0, LONGEST), .flags = LIST | ABOVE_MIN,
      .help = N_("A shorter target for asynchronous frames of priority 0, 1 and so on, such as 2 ms; 4 ms")}},
    {LW_KIND_TRAFFIC, {"synchronous", N_("Synchronous"), BOOLEAN, .fallback = "false"}},
    {0},
};

static void read_parameters(LwSegment *segment)
{
    Parameters *fddi = segment->parameters;
    const LwValue *list = lw_node_get(segment->node, "thresholds");
    lw_ring_read(segment);
    fddi->ttrt = lw_node_get_number(segment->node, "ttrt");
    fddi->sync_allocation = lw_node_get_number(segment->node, "sync-allocation");
    for (guint i = 0; i < LW_N_PRIORITIES; i++)
        fddi->thresholds[i] = list && i < list->n_items ? MIN(list->numbers[i], fddi->ttrt) : fddi->ttrt;
}

/* The timers end every visit, so no station can keep the token. */
static void resolve(LwSegment *segment)
{
    lw_ring_time_hops(segment);
    for (guint i = 0; i < segment->n_traffic; i++)
        segment->traffic[i].synchronous = lw_node_get_boolean(segment->traffic[i].node, "synchronous");
}

/* A synchronous frame that is longer than the allocation would block its queue for ever. */
static void check_fit(const LwSegment *ring, const LwTraffic *traffic, GPtrArray *problems)
{
    const Parameters *fddi = ring->parameters;
    double fitting = fddi->sync_allocation * (1 + LW_ROUNDING) * ring->rate - ring->overhead;
    double header = lw_traffic_get_header(traffic, ring);
    if (fitting >= ring->min_frame &&
        (fitting >= ring->max_frame || !lw_traffic_exceeds(traffic, fitting - header)))
        return;
    double longest = MIN(lw_distribution_quantile(traffic->size, 1) + header, ring->max_frame);
    if (isinf(longest)) {
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, ring->node, "sync-allocation",
                              _("Synchronous frames can be of any length, and one that is longer than the "
                                "allocation could never be sent. Set max-frame so that they are split."));
        return;
    }
    g_autofree char *time = lw_quantity_format(lw_segment_get_frame_time(ring, longest), LW_UNIT_TIME, 9);
    lw_problems_add_about(
        problems, LW_SEVERITY_ERROR, ring->node, "sync-allocation",
        _("A synchronous frame can take %s, more than the allocation, so it could never be "
          "sent. Raise the allocation, shorten the frames, or lower max-frame to split them."),
        time);
}

static void check_thresholds(const LwSegment *ring, guint classes, GPtrArray *problems)
{
    const Parameters *fddi = ring->parameters;
    const LwValue *list = lw_node_get(ring->node, "thresholds");
    if (list && list->n_items > LW_N_PRIORITIES)
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, ring->node, "thresholds",
                              _("There are more thresholds than priorities. Give at most %d."),
                              LW_N_PRIORITIES);
    for (guint i = 0; i < LW_N_PRIORITIES && fddi->ttrt > ring->idle_cycle * (1 + LW_ROUNDING); i++) {
        if (!(classes >> i & 1) || fddi->thresholds[i] > ring->idle_cycle * (1 + LW_ROUNDING))
            continue;
        g_autofree char *latency = lw_quantity_format(ring->idle_cycle, LW_UNIT_TIME, 4);
        lw_problems_add_about(
            problems, LW_SEVERITY_ERROR, ring->node, "thresholds",
            _("An idle rotation alone takes %s, so frames of priority %u could never be sent. "
              "Raise their threshold."),
            latency, i);
    }
}

static void check(const LwSegment *ring, const LwFrameSizes *sizes, GPtrArray *problems)
{
    const Parameters *fddi = ring->parameters;
    guint n_synchronous = 0;
    /* The sources of one segment or station lie together, and the same stations have them all. */
    const LwNode *counted = NULL;
    for (guint i = 0; i < ring->n_traffic; i++) {
        const LwTraffic *traffic = &ring->traffic[i];
        if (traffic->synchronous && traffic->node->parent != counted) {
            n_synchronous += traffic->n_stations;
            counted = traffic->node->parent;
        }
    }
    double allocated = n_synchronous * fddi->sync_allocation;
    g_autofree char *latency = lw_quantity_format(ring->idle_cycle, LW_UNIT_TIME, 4);
    g_autofree char *total = lw_quantity_format(allocated + ring->idle_cycle, LW_UNIT_TIME, 4);
    if (fddi->ttrt <= ring->idle_cycle * (1 + LW_ROUNDING))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, ring->node, "ttrt",
                              _("An idle rotation alone takes %s, so the token is never early. Give a longer "
                                "target rotation time."),
                              latency);
    else if (n_synchronous > 0 && allocated == 0)
        lw_problems_add_about(
            problems, LW_SEVERITY_ERROR, ring->node, "sync-allocation",
            _("Synchronous frames can never be sent without an allocation. Give one, or make "
              "the traffic asynchronous."));
    else if (allocated + ring->idle_cycle > fddi->ttrt * (1 + LW_ROUNDING))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, ring->node, "sync-allocation",
                              _("The allocations and the ring’s latency come to %s, more than the target "
                                "rotation time. Lower the allocation, or raise ttrt."),
                              total);
    else if (n_synchronous > 0 && sizes->asynchronous &&
             allocated + ring->idle_cycle + lw_segment_get_frame_time(ring, sizes->longest_asynchronous) >
                 fddi->ttrt * (1 + LW_ROUNDING))
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, ring->node, "ttrt",
            _("The allocations and the ring’s latency come to %s, which leaves no room for the "
              "longest asynchronous frame. A rotation may then take more than twice the target. "
              "Raise it, or lower the allocation or max-frame."),
            total);
    guint before = problems->len;
    for (guint i = 0; i < ring->n_traffic && allocated > 0 && problems->len == before; i++)
        if (ring->traffic[i].synchronous && ring->traffic[i].n_stations > 0)
            check_fit(ring, &ring->traffic[i], problems);
    check_thresholds(ring, sizes->asynchronous, problems);
    lw_ring_check(ring, sizes, problems);
}

#define ASYNCHRONOUS_LEVELS ((1U << LW_SYNCHRONOUS) - 1)

typedef struct {
    guint64 place; /* the count of hops at the station where it happened */
    LwTick time;
} HoldUp;

typedef struct {
    LwRing ring;
    LwTick ttrt, allocation;
    /* By priority: the asynchronous time that its frames must leave unused, which is the target less its
     * threshold. */
    LwTick reserves[LW_N_PRIORITIES], greatest_reserve;
    LwTick synchronous_left, asynchronous_left; /* in this visit */

    guint64 place;    /* the token's count of hops; idle laps are left out */
    HoldUp *hold_ups; /* circular, with room for one a station and one more */
    guint first, n_hold_ups;
    LwTick held_up; /* their sum */
    LwTick margin;  /* by which random hops may make a rotation longer than the one before */

    LwTick *carried; /* by position: what its rotation timer read when the token last came, if it was late */
    guint n_carrying;
} Ring;

static void start(LwChannel *channel)
{
    const Parameters *fddi = channel->plan.segment->parameters;
    Ring *self = lw_ring_start(channel, sizeof *self);
    self->ttrt = MAX(lw_plan_ticks(channel->sim->plan, fddi->ttrt), 1);
    self->allocation = lw_plan_ticks(channel->sim->plan, fddi->sync_allocation);
    for (guint i = 0; i < LW_N_PRIORITIES; i++) {
        self->reserves[i] = self->ttrt - MAX(lw_plan_ticks(channel->sim->plan, fddi->thresholds[i]), 1);
        self->greatest_reserve = MAX(self->greatest_reserve, self->reserves[i]);
    }
    self->hold_ups = lw_sim_alloc(channel->sim, (channel->plan.n_positions + 1) * sizeof *self->hold_ups);
    self->carried = lw_sim_alloc(channel->sim, channel->plan.n_positions * sizeof *self->carried);
    if (self->ring.walk) {
        lw_walk_keep_trail(self->ring.walk);
        self->margin = lw_walk_get_longest_lap(self->ring.walk);
    }
}

static void restart_timers(Ring *self, const LwChannel *channel, LwTick now)
{
    if (self->ring.walk)
        lw_walk_restart_trail(self->ring.walk, now);
    self->n_hold_ups = self->n_carrying = 0;
    self->held_up = 0;
    memset(self->carried, 0, channel->plan.n_positions * sizeof *self->carried);
}

LW_INLINE void reach(Ring *self, LwChannel *channel, LwTick now)
{
    LwRing *ring = &self->ring;
    guint n = channel->plan.n_positions;
    if (G_UNLIKELY(ring->walk)) {
        self->held_up = lw_walk_end_rotation(ring->walk, now) - ring->latency;
        lw_ring_reach(ring, channel);
        return;
    }
    LwTick late = now - ring->seized - ring->laps * ring->latency -
                  lw_ring_distance(ring, channel, ring->at, ring->stop);
    double hops = lw_ring_reach(ring, channel);
    if (late != 0) {
        guint last = self->first + self->n_hold_ups++;
        self->hold_ups[last > n ? last - n - 1 : last] = (HoldUp){self->place, late};
        self->held_up += late;
    }
    self->place += hops > n ? n + 1 : (guint)hops;
    while (self->n_hold_ups > 0 && self->hold_ups[self->first].place + n < self->place) {
        self->held_up -= self->hold_ups[self->first].time;
        self->first = self->first == n ? 0 : self->first + 1;
        self->n_hold_ups--;
    }
}

/* An early token restarts the timer and lends the rest of the target. A late one leaves the timer running. */
LW_INLINE void read_timer(Ring *self)
{
    LwTick *carried = &self->carried[self->ring.at];
    LwTick timer = *carried + self->ring.latency + self->held_up;
    self->synchronous_left = self->allocation;
    self->asynchronous_left = self->ttrt - timer;
    self->n_carrying -= *carried != 0;
    *carried = timer < self->ttrt ? 0 : timer % self->ttrt;
    self->n_carrying += *carried != 0;
}

/* The levels that the holder has time for. An asynchronous frame may overrun its time, but a synchronous one
 * must fit, or the allocations would not bound the rotation. */
LW_INLINE guint32 get_allowed(const Ring *self, const LwChannel *channel)
{
    guint32 allowed = self->asynchronous_left > self->greatest_reserve ? ASYNCHRONOUS_LEVELS : 0;
    if (G_UNLIKELY(self->greatest_reserve > 0))
        for (guint i = 0; i < LW_N_PRIORITIES; i++)
            allowed |= (guint32)(self->asynchronous_left > self->reserves[i]) << i;
    guint32 ready = lw_ring_get_ready(&self->ring, channel, ~ASYNCHRONOUS_LEVELS);
    if (ready &&
        lw_channel_head(channel, self->ring.at, lw_levels_best(ready))->duration <= self->synchronous_left)
        allowed |= ready;
    return allowed;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Ring *self = channel->state;
    LwRing *ring = &self->ring;
    if (ring->state == LW_TOKEN_SENDING) {
        *(ring->level >= LW_SYNCHRONOUS ? &self->synchronous_left : &self->asynchronous_left) -=
            now - ring->frame_start;
        if (!lw_ring_end_frame(ring, channel, now))
            return;
    } else {
        if (G_LIKELY(ring->state == LW_TOKEN_MOVING)) {
            reach(self, channel, now);
        } else {
            lw_ring_reach(ring, channel);
            restart_timers(self, channel, now);
        }
        read_timer(self);
        lw_ring_begin_visit(ring, channel, now);
    }
    if (lw_ring_send_next(ring, channel, get_allowed(self, channel), now))
        return;
    LwTick release = lw_ring_get_release(ring, now);
    gboolean early_everywhere =
        self->n_carrying == 0 &&
        ring->latency + self->held_up + (release - ring->seized) + self->margin < self->ttrt;
    lw_ring_pass(ring, channel, release, 0, early_everywhere ? LW_ANY_HOPS : 1);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, lw_ring_arrive, act);
}

static void describe(LwSurvey *survey)
{
    lw_ring_describe(survey, FALSE);
}

/* Jain: any n + 1 successive visits send for the target less the latency. That neglects the overrun of a
 * visit's last frame, so it is exact only if frames fill that time to the bit. */
static LwSaturation get_timed_token(const LwSurvey *survey, const LwMeanFrame *frame)
{
    const LwSegment *segment = survey->segment;
    const Parameters *fddi = segment->parameters;
    double n = survey->n_active, window = fddi->ttrt - segment->idle_cycle;
    double efficiency = n * window / (n * fddi->ttrt + segment->idle_cycle), count = window / frame->service;
    double rotation = (n * fddi->ttrt + segment->idle_cycle) / (n + 1);
    gboolean constant = frame->common->traffic->size->kind == LW_DISTRIBUTION_CONSTANT;
    gboolean exact = constant && survey->latency_variance == 0 && fabs(count - round(count)) < 1e-9 * count;
    /* At most the frame that is under way when the time runs out, which is more likely a long one. Random
     * hops blur the window likewise. */
    double overrun =
        exact ? 0 : frame->common->service_squared / frame->service + sqrt(survey->latency_variance);

    return (LwSaturation){
        .throughput = efficiency * frame->size / frame->service,
        .goodput = efficiency * frame->payload / frame->service,
        .rotation = rotation,
        .exact = exact,
        .approximation = TRUE,
        .throughput_error = (1 - efficiency) * overrun / window,
        .rotation_error = overrun / rotation,
    };
}

/* Whether every sender may use all of the target rotation time, and only that ends its visit. */
static gboolean is_unrestricted(const LwSurvey *survey)
{
    const Parameters *fddi = survey->segment->parameters;
    LwService service = fddi->ring.visits.service;

    for (guint i = 0; i < survey->segment->n_traffic; i++) {
        const LwTraffic *traffic = survey->sources[i].traffic;

        if (survey->sources[i].frames > 0 &&
            (traffic->synchronous || fddi->thresholds[traffic->priority] < fddi->ttrt))
            return FALSE;
    }
    return (service == LW_SERVICE_EXHAUSTIVE || service == LW_SERVICE_GATED) &&
           fddi->ttrt > survey->segment->idle_cycle;
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    LwMeanFrame frame;

    if (lw_saturation_get_mean_frame(survey, &frame) && frame.common && survey->linger == 0 &&
        !survey->faulty && is_unrestricted(survey))
        lw_saturation_add_rows(writer, survey, get_timed_token(survey, &frame));
}

const LwProtocol lw_fddi = {
    .name = "fddi",
    .label = N_("FDDI"),
    .shape = LW_SHAPE_RING,
    .traits = LW_RING_TRAITS,
    /* The header is two addresses of 6 B, a check sum of 4 B and the frame's control. */
    .standard = LW_STANDARD("rate", "100 Mb/s", "overhead", "88 bit", "max-frame", "4500 B",
                            "station-latency", "1 us", "header", "17 B"),
    .family_rows = lw_ring_rows,
    .rows = rows,
    .parameters_size = sizeof(Parameters),
    .read = read_parameters,
    .resolve = resolve,
    .check = check,
    .mac = &(const LwMacClass){.start = start, .run = run, LW_RING_MAC},
    .formulas =
        &(const LwFormulas){.describe = describe, .get_need = lw_survey_get_plain_need, .add_rows = add_rows},
};
