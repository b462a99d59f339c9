/* An ideal channel: the frames of all stations form one line for each priority. */
#include "analytic/formulas.h"
#include "analytic/tail.h"
#include "base/i18n.h"
#include "sim/line.h"

#include <math.h>

typedef struct {
    guint32 first, last; /* frames, chained through `after` */
} Line;

typedef struct {
    Line lines[LW_N_PRIORITIES];
    guint32 levels; /* a bit for each line that has a frame */
    gboolean sending;
    guint position, level;
    LwTick start;
} Link;

static void start(LwChannel *channel)
{
    channel->state = lw_sim_alloc(channel->sim, sizeof(Link));
}

LW_INLINE void arrive(LwChannel *channel, guint position, guint level, LwTick now)
{
    Link *link = channel->state;
    Line *line = &link->lines[level];
    guint32 frame = lw_channel_queue(channel, position, level)->tail;
    lw_sim_frame(channel->sim, frame)->position = (guint16)position;
    *(link->levels >> level & 1 ? &lw_sim_frame(channel->sim, line->last)->after : &line->first) = frame;
    line->last = frame;
    link->levels |= 1U << level;
    /* The choice waits for all that arrive at this instant. */
    if (channel->act_at == LW_NEVER)
        channel->act_at = now;
}

LW_INLINE void act(LwChannel *channel, LwTick now)
{
    Link *link = channel->state;
    if (link->sending) {
        LwRecovery recovery;
        link->sending = FALSE;
        lw_channel_deliver(channel, link->position, link->level, link->start);
        if (lw_channel_fails(channel, LW_FAULT_BREAKDOWN, link->position, now, &recovery)) {
            channel->act_at = recovery.end;
            return;
        }
    }
    if (!link->levels) {
        channel->act_at = LW_NEVER;
        return;
    }
    link->level = lw_levels_best(link->levels);
    Line *line = &link->lines[link->level];
    const LwFrame *frame = lw_sim_frame(channel->sim, line->first);
    link->levels &= ~((guint32)(line->first == line->last) << link->level);
    line->first = frame->after;
    link->sending = TRUE;
    link->position = frame->position;
    link->start = now;
    channel->act_at = now + frame->duration;
}

static void run(LwChannel *channel, LwTick until)
{
    lw_channel_run(channel, until, arrive, act);
}

static void line_up(const LwChannel *channel, LwLine *order)
{
    const Link *link = channel->state;
    const LwSim *sim = channel->sim;
    guint classes = channel->plan.segment->classes;
    order->firm = (classes & (classes - 1)) == 0;
    if (link->sending) {
        order->end = (double)(link->start - sim->state.now);
        lw_line_add(order, sim, lw_channel_head(channel, link->position, link->level), link->position);
    }
    for (guint32 levels = link->levels; levels; levels &= ~(1U << lw_levels_best(levels))) {
        const Line *line = &link->lines[lw_levels_best(levels)];
        for (guint32 index = line->first; index;) {
            const LwFrame *frame = lw_sim_frame(sim, index);
            lw_line_add(order, sim, frame, frame->position);
            index = index == line->last ? 0 : frame->after;
        }
    }
}

/* The M/G/1 queue by Lindley's recursion: a frame starts when it has arrived and the one before has ended. It
 * draws the same numbers as the code above and tallies the same frames, without queues or events. */
typedef struct {
    LwVector *ends; /* of the latest frames, circular; its length is a power of two */
    gsize count;
} Recursion;

static void start_recursion(LwChannel *channel)
{
    Recursion *recursion = channel->state = lw_sim_alloc(channel->sim, sizeof *recursion);
    recursion->ends = lw_sim_new_vector(channel->sim, sizeof(LwTick));
    *(LwTick *)lw_vector_add(recursion->ends) = -1;
}

/* Twice the places, of which the new ones stand for frames that are long gone. */
static void grow(Recursion *recursion)
{
    gsize length = recursion->ends->length;
    lw_vector_reserve(recursion->ends, 2 * length);
    LwTick *ends = recursion->ends->data;
    for (gsize age = 1; age <= length; age++) {
        gsize place = (recursion->count - age) & (2 * length - 1);
        ends[place] = ends[place & (length - 1)];
        ends[place ^ length] = -1;
    }
    recursion->ends->length = 2 * length;
}

/* An arrival sets a record if the frame that came `peak` places before it is still there. */
static void raise_peak(Recursion *recursion, LwChannel *channel, LwQueue *queue, LwTick arrival)
{
    queue->peak = MAX(queue->peak, 1);
    while (
        ((LwTick *)recursion->ends->data)[(recursion->count - queue->peak) & (recursion->ends->length - 1)] >=
        arrival) {
        if (queue->peak >= channel->sim->backlog_limit) {
            channel->sim->tally.stock[queue->cell].overflowed = TRUE;
            break;
        }
        if (++queue->peak > recursion->ends->length)
            grow(recursion);
    }
}

static void run_recursion(LwChannel *channel, LwTick until)
{
    LwSim *sim = channel->sim;
    Recursion *recursion = channel->state;
    const LwFlow *flow = &sim->flows[channel->plan.aliases[0].sources[0].flow];
    LwQueue *queue = lw_channel_queue(channel, 0, flow->level);
    LwRandom random = channel->random;
    LwSums sums = sim->tally.sums[queue->cell];
    LwShadow shadow = channel->shadow;
    LwTick arrival = channel->poisson_at, end = channel->now;
    gint64 asked = MIN(sim->effort, sim->frames_left), done = 0;
    raise_peak(recursion, channel, queue, arrival);
    LwTick *ends = recursion->ends->data;
    gsize mask = recursion->ends->length - 1, peak = queue->peak, count = recursion->count;
    guint cell = queue->cell, group = queue->group;
    do {
        LwTick gap = lw_round_ticks(channel->plan.mean_gap * lw_random_exponential(&random));
        double bits = lw_sampler_draw(&flow->size, &random);
        if (flow->visits)
            lw_sums_add_error(&sums, lw_shadow_join(&shadow, &flow->visits[LW_VISIT_HOME], arrival, bits));
        LwTick begin = MAX(arrival, end);
        ends[count++ & mask] = end = begin + lw_channel_duration(channel, bits);
        lw_sim_tally(sim, &sums, (LwEntry){cell, group, begin - arrival, end - arrival, bits});
        arrival += gap;
    } while (++done < asked && end < until && ends[(count - peak) & mask] < arrival);
    recursion->count = count;
    channel->random = random;
    channel->shadow = shadow;
    channel->poisson_at = end < until ? arrival : LW_NEVER;
    channel->now = end;
    sim->tally.sums[cell] = sums;
    sim->effort -= done;
    lw_sim_count_out(sim, done);
}

/* An attribute that is added later is left to the general code until it is listed here. */
static gboolean sets_only(const LwNode *node)
{
    static const char *const plain[] = {
        "id",       "mac",       "rate",      "length", "propagation", "stations", "placement", "overhead",
        "header",   "min-frame", "max-frame", "buffer", "index",       "position", "silent",    "load",
        "arrivals", "interval",  "size",      "batch",  "priority",    "to",       NULL};
    const LwElement *element = lw_element_get(node->kind);
    for (guint i = 0; i < element->n_attributes; i++) {
        const LwAttribute *attribute = &element->attributes[i];
        if (node->values[i] && !(attribute->flags & LW_ATTRIBUTE_COSMETIC) &&
            !g_strv_contains(plain, attribute->name) && lw_node_applies(node, attribute))
            return FALSE;
    }
    return TRUE;
}

/* Whether a segment has one class of single Poisson frames, with nothing to lose, split or delay them. */
static gboolean is_plain(const LwSegment *segment)
{
    gboolean plain = segment->classes == 1 && segment->n_faults == 0 && isinf(segment->max_frame) &&
                     sets_only(segment->node);
    for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
         traffic++)
        plain &= traffic->arrivals == LW_ARRIVALS_POISSON && traffic->batch == 1 && sets_only(traffic->node);
    for (const LwStation *station = segment->stations; station < segment->stations + segment->n_stations;
         station++)
        plain &= station->buffer == LW_UNLIMITED && (!station->node || sets_only(station->node));
    return plain;
}

static const LwMacClass *get_short_cut(const LwChannelPlan *plan)
{
    static const LwMacClass recursion = {.start = start_recursion, .run = run_recursion};
    gboolean one_source = plan->n_positions == 1 && plan->n_aliases == 1;
    return one_source && is_plain(plan->segment) ? &recursion : NULL;
}

/* The repair after a breakdown is part of the service of the frame before it. */
static void describe(LwSurvey *survey)
{
    const LwFault *fault = survey->segment->faults;

    if (survey->faulty && survey->segment->n_faults > 1)
        return;
    survey->system = LW_SYSTEM_ONE_QUEUE;
    if (survey->faulty)
        lw_survey_add_pause(survey, fault->probability * lw_distribution_moment(fault->recovery, 1),
                            fault->probability * lw_distribution_moment(fault->recovery, 2));
}

/* The deadline that all its frames have, or NAN. */
static double get_common_deadline(const LwSegment *segment, double otherwise)
{
    double least = INFINITY, most = 0;

    for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
         traffic++) {
        double deadline = lw_traffic_get_deadline(traffic, otherwise);

        if (!lw_traffic_sends(traffic))
            continue;
        if (isnan(deadline))
            return NAN;
        least = MIN(least, deadline);
        most = MAX(most, deadline);
    }
    return least == most ? least : NAN;
}

static void add_rows(const LwRowWriter *writer, const LwSurvey *survey)
{
    const LwAnalyticOptions *options = writer->options;
    double deadline = get_common_deadline(survey->segment, options->deadline);

    if (lw_survey_is_poisson(survey) && survey->stability == LW_STABILITY_STABLE && !isnan(deadline))
        lw_row_writer_add_segment(writer, survey, LW_METRIC_MISS, LW_METHOD_EXACT,
                                  lw_tail_get_miss(survey, deadline, options->deadline_on_response));
    if (options->losses)
        lw_row_writer_add_segment(writer, survey, LW_METRIC_LOSS, LW_METHOD_EXACT, lw_tail_get_loss(survey));
}

const LwProtocol lw_link = {
    .name = "link",
    .label = N_("Link"),
    .shape = LW_SHAPE_LINK,
    .standard = LW_STANDARD("rate", "10 Mb/s", "length", "0", "stations", "1"),
    .mac = &(const LwMacClass){start, arrive, run, .get_short_cut = get_short_cut, .line_up = line_up},
    .formulas =
        &(const LwFormulas){.describe = describe, .get_need = lw_survey_get_plain_need, .add_rows = add_rows},
};
