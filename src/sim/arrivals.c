/* How frames enter a queue other than by a plain arrival, and how they are lost. */
#include "sim/channel.h"

#include <math.h>

static gboolean is_before(const LwLetter *a, const LwLetter *b)
{
    return a->time < b->time || (a->time == b->time && a->serial < b->serial);
}

/* Makes room for a letter, which the caller fills in. */
LW_INLINE LwLetter *post(LwChannel *channel, guint position, guint level, LwTick time)
{
    lw_vector_add(channel->inbox);
    LwLetter *heap = channel->inbox->data;
    gsize i = channel->inbox->length - 1;
    for (; i > 0 && time < heap[(i - 1) / 2].time; i = (i - 1) / 2)
        heap[i] = heap[(i - 1) / 2];
    heap[i].time = time;
    heap[i].serial = channel->n_posted++;
    heap[i].position = position;
    heap[i].level = (guint16)level;
    heap[i].plain = FALSE;
    channel->letter_at = MIN(channel->letter_at, time);
    channel->inbox_at = MIN(channel->inbox_at, time);
    channel->sim->state.n_held++;
    return &heap[i];
}

LW_INLINE void remove_letter(LwChannel *channel)
{
    gsize length = --channel->inbox->length, i = 0;
    LwLetter *heap = channel->inbox->data;
    for (gsize child; (child = 2 * i + 1) < length; i = child) {
        child += child + 1 < length && is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], &heap[length]))
            break;
        heap[i] = heap[child];
    }
    if (length > 0)
        heap[i] = heap[length];
    channel->letter_at = length > 0 ? heap[0].time : LW_NEVER;
    lw_channel_update_inbox(channel);
}

/* The queue loses `count` pieces, and the route one frame at most. */
static void lose(LwChannel *channel, guint position, guint level, const LwFrame *frame, double count)
{
    LwSim *sim = channel->sim;
    double *sums = sim->tally.sums[lw_channel_queue(channel, position, level)->cell].of;
    sums[LW_SUM_LOST] += count;
    sums[LW_SUM_OTHER_TIME] += (double)(channel->now - frame->queued);
    if (sim->observed)
        lw_channel_observe(channel, LW_MARK_LOSS, position, level, channel->now, channel->now, frame);
    if (!lw_sim_discard(sim, frame))
        return;
    const LwFlow *flow = &sim->flows[frame->flow];
    if (flow->cell != LW_NO_CELL)
        sim->tally.sums[flow->cell].of[LW_SUM_LOST] += 1;
    if (flow->own_cell != LW_NO_CELL)
        sim->tally.sums[flow->own_cell].of[LW_SUM_LOST] += 1;
    lw_sim_count_out(sim, 1);
}

static void mark_overflow(LwSim *sim, guint32 cell, const LwFrame *frame)
{
    sim->tally.stock[cell].overflowed = TRUE;
    if (sim->flows[frame->flow].own_cell != LW_NO_CELL)
        sim->tally.stock[sim->flows[frame->flow].own_cell].overflowed = TRUE;
}

/* A queue that sheds a frame is long and stays busy, so its throughput is what it would have been. */
static gboolean sheds(LwChannel *channel, guint position, guint level, const LwFrame *frame)
{
    LwSim *sim = channel->sim;
    const LwQueue *queue = lw_channel_queue(channel, position, level);
    /* The fuller the network, the shorter the queues that shed; so those that are steady are spared. */
    guint limit = sim->backlog_limit;
    const guint longest[] = {G_MAXUINT, limit / 16, limit / 256, 2};
    guint length = channel->mac->count_queued
                       ? channel->mac->count_queued(channel, (LwSource){position, frame->flow})
                       : queue->length;
    gboolean too_long = length >= longest[MIN(sim->state.n_held / limit, G_N_ELEMENTS(longest) - 1)];
    if (!(frame->is_piece ? lw_sim_sheds_piece(sim, frame, too_long) : too_long))
        return FALSE;
    mark_overflow(sim, queue->cell, frame);
    return TRUE;
}

void lw_channel_admit(LwChannel *channel, guint position, guint level, LwFrame frame)
{
    LwSim *sim = channel->sim;
    const LwHost *host = &channel->hosts[position];
    double header = sim->flows[frame.flow].by_payload ? channel->plan.segment->header : 0;
    double rest = frame.bits,
           room = lw_traffic_get_room(sim->flows[frame.flow].traffic, channel->plan.segment);
    gboolean saturated = frame.refills;
    frame.queued = channel->now;
    do {
        frame.bits = MIN(rest, room);
        if (!saturated && host->held >= host->buffer) {
            if (sim->observed)
                lw_channel_observe(channel, LW_MARK_ARRIVAL, position, level, channel->now, channel->now,
                                   &frame);
            lose(channel, position, level, &frame, MAX(ceil(rest / room), 1));
            return;
        }
        gboolean shed = G_UNLIKELY(frame.is_piece || sim->state.n_held >= sim->backlog_limit) &&
                        sheds(channel, position, level, &frame);
        if (shed && !saturated) {
            lw_sim_discard(sim, &frame);
            return;
        }
        /* A saturated source keeps one piece, whose leaving makes its next frame. */
        gboolean cut_short = shed && frame.is_piece;
        if (G_UNLIKELY(rest > room) && sim->flows[frame.flow].cell != LW_NO_CELL) {
            lw_sim_add_piece(sim, &frame, rest);
            if (cut_short)
                lw_sim_discard(sim, &frame);
        }
        rest = cut_short ? 0 : rest - frame.bits;
        frame.refills = saturated && !(rest > 0);
        frame.duration = lw_channel_duration(channel, frame.bits + header);
        lw_channel_enqueue(channel, position, level, frame);
        if (sim->observed)
            lw_channel_observe(channel, LW_MARK_ARRIVAL, position, level, channel->now, channel->now, &frame);
        channel->mac->arrive(channel, position, level, channel->now);
        sim->effort -= rest > 0;
    } while (rest > 0);
}

void lw_channel_offer(LwChannel *channel, LwSource source, LwTick born, double bits)
{
    const LwFlow *flow = &channel->sim->flows[source.flow];
    if (channel->sim->plan->options.stepwise) {
        lw_channel_offer_in_steps(channel, source, born, bits);
        return;
    }
    gint64 count = flow->batched ? lw_random_trials(&channel->random, 1 / flow->traffic->batch) : 1;
    channel->sim->effort -= count - 1;
    for (;;) {
        lw_channel_admit(channel, source.position, flow->level,
                         (LwFrame){.born = born, .bits = bits, .flow = source.flow});
        if (--count == 0)
            return;
        bits = lw_sampler_draw(&flow->size, &channel->random);
        lw_channel_cast_shadow(channel, flow, source.position, bits);
    }
}

void lw_channel_drop(LwChannel *channel, guint position, guint level)
{
    const LwFrame *frame = lw_channel_dequeue(channel, position, level);
    lose(channel, position, level, frame, 1);
    if (frame->refills)
        lw_channel_refill(channel, (LwSource){position, frame->flow});
}

void lw_channel_start_inbox(LwChannel *channel)
{
    channel->inbox = lw_sim_new_vector(channel->sim, sizeof(LwLetter));
    channel->alarms = lw_sim_new_contest(channel->sim, channel->plan.n_timers);
    channel->inbox_at = channel->letter_at = LW_NEVER;
}

void lw_channel_open_inbox(LwChannel *channel)
{
    LwSim *sim = channel->sim;
    const LwLetter *letter = channel->inbox->data;
    guint position = letter->position, level = letter->level;
    const LwHost *host = &channel->hosts[position];
    sim->state.n_held--;
    if (G_LIKELY(letter->plain && !sim->observed && host->held < host->buffer &&
                 sim->state.n_held < sim->backlog_limit)) {
        lw_channel_enqueue(channel, position, level, letter->frame);
        remove_letter(channel);
        channel->mac->arrive(channel, position, level, channel->now);
    } else {
        LwFrame frame = letter->frame;
        remove_letter(channel);
        lw_channel_admit(channel, position, level, frame);
    }
}

void lw_channel_post_frame(LwChannel *channel, guint position, guint level, LwTick time, LwFrame frame)
{
    post(channel, position, level, time)->frame = frame;
}

/* How long a bit takes from a position to the bridge. */
static LwTick travel(const LwChannel *channel, guint from, const LwCrossing *crossing)
{
    const LwTick *places = channel->plan.places;
    LwTick ahead = places[crossing->entry] - places[from], whole = places[channel->plan.n_positions];
    if (crossing->one_way)
        return ahead + (whole & -(LwTick)(crossing->entry <= from));
    return crossing->placed ? ABS(ahead) : whole;
}

void lw_channel_forward(LwChannel *channel, guint position, const LwFrame *frame, LwTick end)
{
    LwSim *sim = channel->sim;
    const LwCrossing *crossing = &sim->flows[frame->flow].crossings[frame->hop];
    LwChannel *next = &sim->channels[crossing->channel];
    LwTick time = MAX(end + travel(channel, position, crossing), channel->now);
    if (crossing->delay) {
        LwSampler delay = lw_sampler_new(crossing->delay, 1 / sim->plan->layout.tick);
        time += lw_round_ticks(lw_sampler_draw(&delay, &channel->random));
    }
    /* A very long delay would fill the inbox without bound. */
    if (next->inbox->length >= sim->backlog_limit + next->plan.n_positions * (gsize)sim->plan->n_flows) {
        mark_overflow(sim, lw_channel_queue(next, crossing->port, crossing->level)->cell, frame);
        lw_sim_discard(sim, frame);
        return;
    }
    LwLetter *letter = post(next, crossing->port, crossing->level, time);
    letter->plain = !frame->is_piece && frame->bits <= crossing->longest_plain;
    letter->frame = *frame;
    letter->frame.queued = time;
    letter->frame.duration = lw_channel_duration(next, frame->bits);
    letter->frame.hop++;
    letter->frame.refills = FALSE;
    sim->until = MIN(sim->until, time);
    lw_contest_bring_forward(&sim->state.contest, crossing->channel, time);
}
