/* Time-division multiple access: each station and port has one slot in every cycle, for one frame. */
#include "analytic/queue.h"
#include "analytic/saturation.h"
#include "model/check/media-check.h"
#include "model/schema/rows.h"
#include "sim/channel.h"

#include <math.h>

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {.name = "slot", .help = N_("It carries one frame; an automatic slot fits the longest")}},
    {LW_KIND_SEGMENT,
     {"guard", N_("Guard time"), QUANTITY(TIME_OR_SIZE, 0, LONGEST), .fallback = "0",
      .help = N_("The silence after each slot")}},
    {0},
};

typedef struct {
    double slot, guard; /* seconds */
    gboolean automatic;
    gboolean cramped; /* the slot has no room for any data */
    gboolean cuts;    /* the slot, and not `max-frame`, decides where frames are split */
} Parameters;

static void read_parameters(LwSegment *segment)
{
    Parameters *tdma = segment->parameters;
    segment->owns_slots = TRUE;
    tdma->guard = lw_segment_read_duration(segment, "guard");
    tdma->automatic = lw_node_is(segment->node, "slot", "auto");
    if (tdma->automatic)
        return;
    tdma->slot = lw_segment_read_duration(segment, "slot");
    double room = floor(tdma->slot * segment->rate * (1 + LW_ROUNDING) - segment->overhead);
    tdma->cramped = room < MAX(segment->min_frame, segment->header + 1);
    tdma->cuts = !tdma->cramped && room < segment->max_frame;
    if (tdma->cuts)
        segment->max_frame = room;
}

static void resolve(LwSegment *segment)
{
    Parameters *tdma = segment->parameters;
    double longest = lw_segment_get_longest_frame(segment);
    /* Sizes without a limit are an error, but the segment must still be drawn. */
    if (tdma->automatic)
        tdma->slot = lw_segment_get_frame_time(segment, isfinite(longest) ? MAX(longest, 1) : 1);
    segment->idle_cycle = segment->n_stations * (tdma->slot + tdma->guard);
}

static gboolean is_split(const LwSegment *segment, const LwTraffic *traffic)
{
    return lw_traffic_sends(traffic) && lw_traffic_exceeds(traffic, lw_traffic_get_room(traffic, segment));
}

static void check(const LwSegment *segment, const LwFrameSizes *sizes, GPtrArray *problems)
{
    const Parameters *tdma = segment->parameters;
    gboolean splits = FALSE;
    for (guint i = 0; i < segment->n_traffic; i++)
        splits |= is_split(segment, &segment->traffic[i]);
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        splits |= forwarded->longest == segment->max_frame && is_split(segment, forwarded->traffic);
    }
    double least = lw_segment_get_frame_time(segment, segment->header + 1) * segment->rate;
    if (tdma->automatic && isinf(lw_segment_get_longest_frame(segment)))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "slot",
                              _("The sizes of the frames have no limit, so no slot fits them all. Give it a "
                                "length, and longer frames will be split."));
    else if (tdma->cramped)
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "slot",
                              _("It is too short for any frame. Lengthen it to at least %.0f bit."),
                              ceil(least * (1 - LW_ROUNDING)));
    else if (tdma->cuts && splits)
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, segment->node, "slot",
            _("Frames above %.0f bit do not fit, so they are split and take several cycles. "
              "Lengthen it, or set max-frame to that size if this is meant."),
            segment->max_frame);
}

typedef struct {
    LwTick pitch;  /* from the start of one slot to that of the next */
    LwTick origin; /* the start of slot 0, which is the first station's; never after time 0 */
    LwTick free;   /* no frame starts before this */
    gboolean sending;
    guint position, level; /* of the sender */
    LwTick start;
    LwTick due;      /* of the next start or end of a frame */
    LwTick watch_at; /* the next slot to tell an observer of */
} Schedule;

static void start(LwChannel *channel)
{
    const Parameters *tdma = channel->plan.segment->parameters;
    Schedule *schedule = channel->state = lw_sim_alloc(channel->sim, sizeof *schedule);
    LwTick pitch = lw_plan_ticks(channel->sim->plan, tdma->slot + tdma->guard);
    schedule->pitch = CLAMP(pitch, 1, LW_LONGEST / channel->plan.n_positions);
    schedule->due = LW_NEVER;
    channel->act_at = 0;
}

/* The number of the first slot that is free and has not begun before `now`. */
LW_INLINE gint64 find_slot(const Schedule *schedule, LwTick now)
{
    return (MAX(now, schedule->free) - schedule->origin + schedule->pitch - 1) / schedule->pitch;
}

/* Lets the channel act at the station's first slot from `slot` on, unless it does so sooner. */
LW_INLINE void book(Schedule *schedule, LwChannel *channel, gint64 slot, guint position)
{
    gint64 n = channel->plan.n_positions, ahead = position - slot % n;
    LwTick time = schedule->origin + (slot + ahead + (ahead < 0 ? n : 0)) * schedule->pitch;
    if (time < schedule->due) {
        schedule->due = time;
        channel->act_at = MIN(time, schedule->watch_at);
        schedule->position = position;
    }
}

LW_INLINE void book_next(Schedule *schedule, LwChannel *channel, LwTick now)
{
    schedule->due = LW_NEVER;
    if (channel->n_held == 0)
        return;
    gint64 slot = find_slot(schedule, now);
    guint before = (guint)((slot + channel->plan.n_positions - 1) % channel->plan.n_positions);
    book(schedule, channel, slot, lw_channel_find_waiting(channel, before, 0));
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Schedule *schedule = channel->state;
    if (!schedule->sending && channel->hosts[position].held == 1)
        book(schedule, channel, find_slot(schedule, now), position);
}

LW_INLINE void begin(Schedule *schedule, LwChannel *channel, LwTick now)
{
    schedule->level = lw_levels_best(channel->hosts[schedule->position].levels);
    LwFrame *frame = lw_channel_head(channel, schedule->position, schedule->level);
    /* A frame that fills its slot may have been rounded the other way. */
    frame->duration = MIN(frame->duration, schedule->pitch);
    schedule->sending = TRUE;
    schedule->start = now;
    schedule->free = now + schedule->pitch;
    schedule->due = now + frame->duration;
}

LW_INLINE void finish(Schedule *schedule, LwChannel *channel, LwTick now)
{
    LwRecovery recovery;
    lw_channel_deliver(channel, schedule->position, schedule->level, schedule->start);
    if (lw_channel_fails(channel, LW_FAULT_BREAKDOWN, schedule->position, now, &recovery))
        schedule->free = MAX(schedule->free, recovery.end);
    schedule->sending = FALSE;
    book_next(schedule, channel, now);
}

/* Empty slots cost an event only while they are watched, and a run that is watched shifts no cycle. */
static void show_slot(Schedule *schedule, const LwChannel *channel, LwTick now)
{
    const Parameters *tdma = channel->plan.segment->parameters;
    LwTick from = lw_channel_get_idle_watch(channel), pitch = schedule->pitch;
    if (from >= now + pitch) {
        schedule->watch_at = from == LW_NEVER ? LW_NEVER : from - from % pitch;
        return;
    }
    lw_channel_observe(channel, LW_MARK_TURN, (guint)(now / pitch % channel->plan.n_positions), 0, now,
                       now + lw_plan_ticks(channel->sim->plan, tdma->slot), NULL);
    schedule->watch_at = now + pitch;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Schedule *schedule = channel->state;
    if (G_UNLIKELY(now == schedule->watch_at))
        show_slot(schedule, channel, now);
    else if (schedule->sending)
        finish(schedule, channel, now);
    else
        begin(schedule, channel, now);
    channel->act_at = MIN(schedule->due, schedule->watch_at);
}

static void shift(LwChannel *channel, LwTick now)
{
    Schedule *schedule = channel->state;
    schedule->origin =
        -(LwTick)lw_random_below(&channel->random, schedule->pitch * channel->plan.n_positions);
    if (!schedule->sending)
        book_next(schedule, channel, now);
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

/* A saturated source whose frames stay here fills only its own slots. */
static gboolean only_saturates(const LwStation *station)
{
    for (const LwTraffic *traffic = station->traffic; traffic < station->traffic + station->n_traffic;
         traffic++)
        if (traffic->rate > 0 && (traffic->arrivals != LW_ARRIVALS_SATURATED || traffic->route->n_hops > 0))
            return FALSE;
    return !station->bridge;
}

/* The share of its slots that the busiest station needs. A recovery costs a station no more than its own
 * length and a cycle. */
static double get_need(const LwSurvey *survey, LwNeed need)
{
    const LwSegment *segment = survey->segment;
    double cycle = segment->idle_cycle, busiest = 0, frames = 0, lost = 0;
    for (guint i = 0; i < segment->n_stations; i++) {
        const LwStation *station = &segment->stations[i];
        double share = survey->demands[i].frames * cycle;
        frames += MIN(survey->demands[i].frames, 1 / cycle);
        if (lw_survey_counts_station(survey, i, need) && station->buffer == LW_UNLIMITED &&
            !only_saturates(station))
            busiest = MAX(busiest, share);
    }
    for (guint i = 0; i < segment->n_faults && survey->faulty && need == LW_NEED_MOST; i++)
        lost += frames * segment->faults[i].probability *
                (lw_distribution_moment(segment->faults[i].recovery, 1) + cycle);
    return busiest + lost;
}

/* A station is a queue of its own, which takes a cycle for each frame and rests for a cycle when it is empty.
 * Lower classes only fill slots that a frame could not have used, so they do not count. */
static double get_delay(const LwSurvey *survey, guint station, const LwSourceMoments *source)
{
    const LwSegment *segment = survey->segment;
    const LwSourceMoments *sources = lw_survey_get_sources(survey, station);
    double cycle = segment->idle_cycle;
    gboolean poisson = TRUE;
    guint count = 0;
    LwQueueSums queue = {0};
    if (survey->faulty || segment->stations[station].buffer != LW_UNLIMITED)
        return NAN;
    for (guint i = 0; i < segment->stations[station].n_traffic; i++) {
        const LwTraffic *traffic = sources[i].traffic;
        if (sources[i].frames == 0 || traffic->priority < source->traffic->priority)
            continue;
        if (is_split(segment, traffic))
            return NAN;
        count++;
        poisson &= traffic->arrivals == LW_ARRIVALS_POISSON && traffic->jitter == 0;
        lw_queue_sums_add(&queue,
                          &(LwSourceMoments){traffic, sources[i].frames, .service = cycle,
                                             .service_squared = cycle * cycle},
                          1);
    }
    if (count == 1 && lw_traffic_is_spaced(source->traffic, cycle))
        return (cycle + source->traffic->jitter) / 2;
    if (!poisson)
        return NAN;
    if (queue.total.load >= 1 - LW_ROUNDING)
        return INFINITY;
    return lw_queue_sums_get_exhaustive_delay(&queue, &(LwSourceMoments){source->traffic, .service = cycle},
                                              cycle / 2);
}

static void describe(LwSurvey *survey)
{
    survey->access = survey->faulty ? 0 : survey->segment->idle_cycle;
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    double frames = survey->n_active / survey->segment->idle_cycle;
    LwMeanFrame frame;
    if (!survey->faulty && lw_saturation_get_mean_frame(survey, &frame))
        lw_saturation_add_rows(
            writer, survey, (LwSaturation){frames * frame.size, frames * frame.payload, NAN, .exact = TRUE});
}

const LwProtocol lw_tdma = {
    .name = "tdma",
    .label = N_("TDMA"),
    .shape = LW_SHAPE_BUS,
    .standard = LW_STANDARD("rate", "10 Mb/s"),
    .rows = rows,
    .parameters_size = sizeof(Parameters),
    .read = read_parameters,
    .resolve = resolve,
    .check = check,
    .mac = &(const LwMacClass){.start = start, .arrive = arrive, .run = run, .shift = shift},
    .formulas =
        &(const LwFormulas){
            .describe = describe, .get_need = get_need, .add_rows = add_rows, .get_delay = get_delay},
};
