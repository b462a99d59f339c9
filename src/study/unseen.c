#include "study/inputs.h"

#include "base/i18n.h"

#include <math.h>

/* The largest draws of a run that are taken as unseen. What is expected three times is missed by one run in
 * twenty. */
#define UNSEEN_DRAWS 3
/* The allowances are rough, so they may be only a small part of an interval that is called sound. */
#define SHARE_OF_HALF_WIDTH 0.5
#define SHARE_OF_PRECISION 0.5
/* Halvings of the search for the shortest unseen draw: a range of 2^200 shrinks to a part in a thousand. */
#define SEARCH_OCTAVES 100
#define SEARCH_STEPS 18

enum { N_ORDERS = 4 };

/* By order: the sum of that power of the unseen draws' seconds, for each second of the run. */
typedef struct {
    double of[N_ORDERS];
} Tail;

/* What the largest few of so many draws add to their mean power. */
static double get_unseen_moment(const LwDistribution *law, int order, double draws)
{
    if (law->kind == LW_DISTRIBUTION_CONSTANT)
        return 0;
    double chance = MIN(UNSEEN_DRAWS / draws, 1), x = lw_distribution_quantile(law, 1 - chance);
    return lw_distribution_tail_moment(law, order, x) +
           MAX(chance - lw_distribution_tail_moment(law, 0, x), 0) * pow(x, order);
}

static double get_unseen_share(const LwDistribution *law, double draws)
{
    double mean = lw_distribution_moment(law, 1);
    return mean > 0 ? get_unseen_moment(law, 1, draws) / mean : 0;
}

double lw_traffic_get_unseen_throughput(const LwTraffic *traffic, double frames)
{
    gboolean has_gaps = traffic->arrivals == LW_ARRIVALS_RENEWAL;
    return get_unseen_share(traffic->size, frames) +
           (has_gaps ? get_unseen_share(traffic->interval, frames / traffic->batch) : 0);
}

static double get_rate(const LwInput *input, double pass_rate)
{
    return input->rate * (input->per_pass ? pass_rate : 1);
}

/* The sum of a power of an input's draws beyond `least` seconds, for each second. */
static double sum_beyond(const LwInput *input, int order, double least, double pass_rate)
{
    double rate = get_rate(input, pass_rate);
    return rate > 0 ? rate * pow(input->scale, order) *
                          lw_distribution_tail_moment(input->law, order, least / input->scale)
                    : 0;
}

static double count_beyond(const GArray *holds, double least, double pass_rate)
{
    double rate = 0;
    for (guint i = 0; i < holds->len; i++)
        rate += sum_beyond(&g_array_index(holds, LwInput, i), 0, least, pass_rate);
    return rate;
}

/* The unseen draws of all inputs together are those beyond `high`, and a `share` of those between the two
 * close limits, where a constant may put many. */
typedef struct {
    double low, high, share;
} Cut;

static Cut find_cut(const GArray *holds, double seconds, double pass_rate)
{
    Cut cut = {exp2(-SEARCH_OCTAVES), exp2(SEARCH_OCTAVES), 0};
    double rate = UNSEEN_DRAWS / seconds;
    for (int step = 0; step < SEARCH_STEPS; step++) {
        double middle = sqrt(cut.low * cut.high);
        *(count_beyond(holds, middle, pass_rate) > rate ? &cut.low : &cut.high) = middle;
    }
    double above = count_beyond(holds, cut.high, pass_rate);
    double between = count_beyond(holds, cut.low, pass_rate) - above;
    cut.share = between > 0 ? CLAMP((rate - above) / between, 0, 1) : 0;
    return cut;
}

/* The spare share of a segment's time, at which it works a backlog off. Full buffers end a backlog too, and
 * the queues that are steady on an overloaded segment are those that do not feel its backlog. */
static double get_slack(const LwSegmentInputs *self)
{
    double least = isfinite(self->room) ? 2 / self->room : self->load >= 1 ? LW_PLAIN_OVERLOAD : 0;
    return MIN(MAX(fabs(1 - self->load), MAX(least, self->overload)), 1);
}

/* Finds the tail, and sets the cause, the throughput and the relaxation time. */
static Tail weigh_holds(const LwSegmentInputs *self, double seconds, double pass_rate, LwUnseen *unseen)
{
    Cut cut = find_cut(self->holds, seconds, pass_rate);
    Tail tail = {0};
    double most = 0, variance = 0;
    for (guint i = 0; i < self->holds->len; i++) {
        const LwInput *input = &g_array_index(self->holds, LwInput, i);
        double between = sum_beyond(input, 0, cut.low, pass_rate) - sum_beyond(input, 0, cut.high, pass_rate);
        /* The frames of a clock's burst wait for each other, and they come faster than the segment's usually
         * do. */
        double crowding = input->kind == LW_INPUT_BATCH && input->periodic ? 1 / self->busy : 1;
        double own[N_ORDERS];
        for (int order = 1; order < N_ORDERS; order++) {
            own[order] =
                sum_beyond(input, order, cut.high, pass_rate) + cut.share * between * pow(cut.high, order);
            tail.of[order] += own[order] * crowding;
        }
        if (own[2] > most) {
            most = own[2];
            unseen->cause = input->kind;
        }
        gboolean carries = input->kind == LW_INPUT_SIZE || input->kind == LW_INPUT_BATCH;
        unseen->throughput += own[1] / (carries ? self->busy : 1);
        double mean = lw_distribution_partial_moment(input->law, 1, cut.high / input->scale);
        double square = lw_distribution_partial_moment(input->law, 2, cut.high / input->scale);
        variance += get_rate(input, pass_rate) * pow(input->scale, 2) *
                    MAX(square - (input->periodic ? mean * mean : 0), 0);
    }
    /* As in reflected Brownian motion, which every busy queue is close to. */
    unseen->relaxation = variance / pow(get_slack(self), 2);
    return tail;
}

/* The bursts that end an outage go on over the bridges, scaled by the load that they make there. */
static gboolean pass_tails_on(const LwInputs *inputs, Tail *tails, LwUnseen *list)
{
    const LwNetwork *network = inputs->network;
    gboolean changed = FALSE;
    for (const LwBridge *bridge = network->bridges; bridge < network->bridges + network->n_bridges;
         bridge++) {
        for (int side = 0; side < 2; side++) {
            guint from = bridge->segment[!side], to = bridge->segment[side];
            double load = MIN(inputs->segments[to].port_loads[bridge->port[side]], 1);
            for (int order = 1; order < N_ORDERS && load > 0; order++) {
                double passed = tails[from].of[order] * pow(load, order);
                if (!(passed > tails[to].of[order]))
                    continue;
                tails[to].of[order] = passed;
                changed = TRUE;
                list[to].cause = order == 2 ? list[from].cause : list[to].cause;
                list[to].place = order == 2 ? list[from].place : list[to].place;
            }
        }
    }
    return changed;
}

/* By the formulas of Pollaczek and Khinchine and of Takács; or, where that is less, as if each draw held up
 * all that the buffers take. */
static void weigh_tail(const LwSegmentInputs *self, const Tail *tail, double seconds, LwUnseen *unseen)
{
    double slack = get_slack(self), filling = self->room / self->frames;
    unseen->share = tail->of[1] / slack;
    unseen->spared = UNSEEN_DRAWS / seconds / slack;
    unseen->loss = lw_unseen_get_share_beyond(unseen, self->least_room / self->frames);
    unseen->delay = fmin(tail->of[2] / (2 * slack), tail->of[1] * filling);
    unseen->squares = fmin(tail->of[3] / (3 * slack), tail->of[2] * filling);
}

/* At a very low load a run may hold no frame that had to wait for another. */
static void weigh_meetings(const LwSegmentInputs *self, const LwSegment *segment, double seconds,
                           LwUnseen *unseen)
{
    double share = MIN(self->busy, UNSEEN_DRAWS / (self->frames * seconds)), time = self->busy / self->frames;
    if (share * time > 2 * unseen->delay) {
        unseen->cause = LW_INPUT_MEETING;
        unseen->place = segment->node;
    }
    unseen->share = MAX(unseen->share, share);
    unseen->delay = MAX(unseen->delay, share * time / 2);
    unseen->squares = MAX(unseen->squares, share * time * time / 3);
}

/* Without its longest gaps a source seems busier than it is, to itself and to the others. */
static void weigh_gaps(const LwSegmentInputs *self, const LwSegment *segment, double seconds,
                       LwUnseen *unseen)
{
    double silence = 0;
    for (guint i = 0; i < self->gaps->len; i++) {
        const LwInput *input = &g_array_index(self->gaps, LwInput, i);
        silence += input->weight * get_unseen_share(input->law, input->rate * seconds);
    }
    if (silence > unseen->throughput && silence > unseen->share) {
        unseen->cause = LW_INPUT_GAP;
        unseen->place = segment->node;
    }
    unseen->throughput += silence;
    unseen->relief = MIN(silence * (1 - 1 / self->n_streams) / get_slack(self), 1);
}

static LwUnseen weigh_bridge(const LwInputs *inputs, const LwBridge *bridge, double seconds)
{
    double frames = seconds * (inputs->segments[bridge->segment[0]].port_frames[bridge->port[0]] +
                               inputs->segments[bridge->segment[1]].port_frames[bridge->port[1]]);
    if (bridge->delay->kind == LW_DISTRIBUTION_CONSTANT || !(frames > 0))
        return (LwUnseen){0};
    /* What all its delays have in common is seen with the first. */
    double share = MIN(UNSEEN_DRAWS / frames, 1), least = lw_distribution_quantile(bridge->delay, 0);
    double delay = get_unseen_moment(bridge->delay, 1, frames);
    double squares = get_unseen_moment(bridge->delay, 2, frames) - least * (2 * delay - share * least);
    return (LwUnseen){.share = share,
                      .delay = MAX(delay - share * least, 0),
                      .squares = MAX(squares, 0),
                      .cause = LW_INPUT_BRIDGE_DELAY,
                      .place = bridge->node};
}

static double get_pass_rate(const LwSegmentInputs *self, const LwSegment *segment)
{
    /* Even a ring that is never idle passes the token on now and then. */
    double idle = MAX(1 - self->busy, 0.01);
    return lw_segment_count_idle_passes(segment, idle);
}

LwUnseen *lw_inputs_list_unseen(const LwInputs *inputs, double seconds, const double *passes)
{
    const LwNetwork *network = inputs->network;
    LwUnseen *list = g_new0(LwUnseen, network->n_segments + network->n_bridges + 1);
    g_autofree Tail *tails = g_new0(Tail, network->n_segments + 1);
    seconds = MAX(seconds, G_MINFLOAT);
    for (guint i = 0; i < network->n_segments; i++) {
        const LwSegmentInputs *self = &inputs->segments[i];
        const LwSegment *segment = &network->segments[i];
        if (!(self->frames > 0))
            continue;
        list[i].place = segment->node;
        tails[i] =
            weigh_holds(self, seconds, passes ? passes[i] / seconds : get_pass_rate(self, segment), &list[i]);
    }
    while (pass_tails_on(inputs, tails, list))
        ;
    for (guint i = 0; i < network->n_segments; i++) {
        const LwSegmentInputs *self = &inputs->segments[i];
        if (!(self->frames > 0))
            continue;
        list[i].lone =
            self->n_streams <= 1 && (list[i].cause == LW_INPUT_SIZE || list[i].cause == LW_INPUT_BATCH);
        weigh_tail(self, &tails[i], seconds, &list[i]);
        weigh_meetings(self, &network->segments[i], seconds, &list[i]);
        weigh_gaps(self, &network->segments[i], seconds, &list[i]);
    }
    for (guint i = 0; i < network->n_bridges; i++)
        list[network->n_segments + i] = weigh_bridge(inputs, &network->bridges[i], seconds);
    return list;
}

/* A draw comes on top of the backlog that it finds, so one of half the patience already counts. */
double lw_unseen_get_share_beyond(const LwUnseen *unseen, double patience)
{
    return CLAMP(unseen->share - unseen->spared * MAX(patience, 0) / 2, 0, 1);
}

void lw_unseen_add(LwUnseen *sum, const LwUnseen *more, double weight)
{
    if (!(weight > 0) || !more->place)
        return;
    sum->lone = more->lone && (sum->lone || !sum->place);
    if (!sum->place || weight * more->delay > sum->delay) {
        sum->cause = more->cause;
        sum->place = more->place;
    }
    sum->share += weight * more->share;
    sum->spared += weight * more->spared;
    sum->loss += weight * more->loss;
    sum->delay += weight * more->delay;
    sum->squares += weight * more->squares;
    sum->relief += weight * more->relief;
    sum->throughput += weight * more->throughput;
}

LwUnseen lw_unseen_on_route(const LwUnseen *list, const LwNetwork *network, const LwRoute *route)
{
    LwUnseen sum = list[route->from];
    for (const LwHop *hop = route->hops; hop < route->hops + route->n_hops; hop++) {
        const LwBridge *bridge = network->segments[hop->segment].stations[hop->station].bridge;
        lw_unseen_add(&sum, &list[network->n_segments + (bridge - network->bridges)], 1);
        lw_unseen_add(&sum, &list[hop->segment], 1);
    }
    return sum;
}

void lw_unseen_add_note(const LwUnseen *unseen, LwPart *part)
{
    if (!unseen->place)
        return;
    const char *title = lw_node_get_title(unseen->place);
    switch (unseen->cause) {
    case LW_INPUT_SIZE:
        lw_part_add_note(
            part, _("The run has seen too few of the longest frames on “%s”, and they decide its results."),
            title);
        break;
    case LW_INPUT_BATCH:
        lw_part_add_note(
            part, _("The run has seen too few of the largest batches on “%s”, and they decide its results."),
            title);
        break;
    case LW_INPUT_RECOVERY:
        lw_part_add_note(part,
                         _("The run has seen too few faults of “%s”, or too few of their longest recoveries, "
                           "and they decide its results."),
                         title);
        break;
    case LW_INPUT_SWITCHOVER:
    case LW_INPUT_BRIDGE_DELAY:
        lw_part_add_note(
            part,
            _("The run has seen too few of the longest latencies of “%s”, and they decide its results."),
            title);
        break;
    case LW_INPUT_GAP:
        lw_part_add_note(part,
                         _("The run has seen too few of the longest intervals between frames on “%s”, so the "
                           "traffic may be lighter than it seems."),
                         title);
        break;
    case LW_INPUT_BACKLOG:
        lw_part_add_note(
            part, _("The run has seen too few of the longest waits on “%s”, and they decide its results."),
            title);
        break;
    case LW_INPUT_MEETING:
        lw_part_add_note(part, _("Frames on “%s” meet so seldom that the run has seen too few of them wait."),
                         title);
        break;
    }
}

gboolean lw_allowance_is_small(double allowance, double value, double half_width, double precision)
{
    return allowance <= fmax(SHARE_OF_HALF_WIDTH * half_width, SHARE_OF_PRECISION * precision * fabs(value));
}
