/* What every protocol is built from: queues, tallies and the event loop. All of it is on the hot path. */
#pragma once

#include "sim/engine.h"

#define LW_INLINE static inline __attribute__((always_inline))

LW_INLINE LwFrame *lw_sim_frame(const LwSim *sim, guint32 index)
{
    return (LwFrame *)((guint64 *)sim->pool.data + index);
}

LW_INLINE LwQueue *lw_channel_queue(const LwChannel *channel, gsize position, guint level)
{
    return &channel->queues[position * channel->plan.n_levels + level];
}

/* Valid until the next frame arrives anywhere. */
LW_INLINE LwFrame *lw_channel_head(const LwChannel *channel, guint position, guint level)
{
    return lw_sim_frame(channel->sim, lw_channel_queue(channel, position, level)->head);
}

/* For a protocol that sends frames in an order of its own. It claims each frame as that arrives, may then use
 * its `next`, and makes it the `head` of its queue just before it delivers or aborts it. */
LW_INLINE guint32 lw_channel_claim(LwChannel *channel, guint position, guint level)
{
    LwQueue *queue = lw_channel_queue(channel, position, level);
    guint32 index = queue->tail;
    queue->tail = 0;
    return index;
}

/* The highest of a set of levels, or -1 if it is empty. */
LW_INLINE int lw_levels_best(guint32 levels)
{
    return 30 - __builtin_clz(2 * levels + 1);
}

/* The first position after `position`, going round and ending with itself, that holds a frame of `level` or
 * above; or -1. */
LW_INLINE int lw_channel_find_waiting(const LwChannel *channel, guint position, guint level)
{
    const guint64 *words = &channel->waiting[level * channel->n_words];
    guint word = position / 64;
    guint64 bits = words[word] & (~(guint64)1 << position % 64);
    /* Which of two words has it is a toss-up, so the first step takes no branch. */
    guint next = word + 1 == channel->n_words ? 0 : word + 1;
    guint64 none = -(guint64)(bits == 0);
    bits |= words[next] & none;
    word ^= (word ^ next) & (guint)none;
    for (guint left = channel->n_words - 1; G_UNLIKELY(!bits); left--) {
        if (left == 0)
            return -1;
        word = word + 1 == channel->n_words ? 0 : word + 1;
        bits = words[word];
    }
    return (int)(word * 64) + __builtin_ctzll(bits);
}

LW_INLINE LwTick lw_channel_duration(const LwChannel *channel, double bits)
{
    double padded = bits > channel->min_frame ? bits : channel->min_frame;
    return lw_round_ticks((padded + channel->overhead) * channel->plan.ticks_per_bit);
}

/* Appends a frame that is queued `now` to a queue that has room, and leaves it to the caller to fill in. */
LW_INLINE LwFrame *lw_channel_add_frame(LwChannel *channel, gsize position, guint level, LwTick now)
{
    LwSim *sim = channel->sim;
    if (G_UNLIKELY(!sim->state.free_frame))
        lw_sim_grow_pool(sim);
    guint32 index = sim->state.free_frame;
    LwFrame *frame = lw_sim_frame(sim, index);
    sim->state.free_frame = frame->next;
    sim->state.n_held++;
    channel->n_held++;

    /* An empty queue's tail is frame 0, which takes the write, so that there is no branch. */
    LwQueue *queue = lw_channel_queue(channel, position, level);
    guint32 head = queue->head;
    lw_sim_frame(sim, queue->tail)->next = index;
    queue->head = queue->length ? head : index;
    queue->tail = index;
    if (G_UNLIKELY(++queue->length > queue->peak))
        queue->peak = queue->length;
    queue->since.high += __builtin_add_overflow(queue->since.low, (guint64)now, &queue->since.low);

    LwHost *host = &channel->hosts[position];
    if (G_UNLIKELY(++host->held > host->peak))
        host->peak = host->held;
    host->levels |= 1U << level;
    channel->waiting[position / 64] |= (guint64)1 << position % 64;
    for (; G_UNLIKELY(level > 0); level--)
        channel->waiting[level * channel->n_words + position / 64] |= (guint64)1 << position % 64;
    return frame;
}

/* Appends a frame, whose `queued` and `duration` are set, to a queue that has room. */
LW_INLINE void lw_channel_enqueue(LwChannel *channel, guint position, guint level, LwFrame frame)
{
    *lw_channel_add_frame(channel, position, level, frame.queued) = frame;
}

/* Frees the frame at the head of a queue. All but its `next` can be read until another frame arrives. */
LW_INLINE const LwFrame *lw_channel_dequeue(LwChannel *channel, gsize position, guint level)
{
    LwSim *sim = channel->sim;
    LwQueue *queue = lw_channel_queue(channel, position, level);
    guint32 index = queue->head;
    LwFrame *frame = lw_sim_frame(sim, index);
    queue->head = frame->next;
    frame->next = sim->state.free_frame;
    sim->state.free_frame = index;
    sim->state.n_held--;
    channel->n_held--;
    queue->since.high -= __builtin_sub_overflow(queue->since.low, (guint64)frame->queued, &queue->since.low);
    guint32 emptied = --queue->length == 0;
    queue->tail &= emptied - 1;

    LwHost *host = &channel->hosts[position];
    host->levels ^= emptied << level;
    channel->waiting[position / 64] ^= (guint64)(--host->held == 0) << position % 64;
    for (; G_UNLIKELY(level > 0); level--)
        channel->waiting[level * channel->n_words + position / 64] ^= (guint64)(host->levels >> level == 0)
                                                                      << position % 64;
    return frame;
}

LW_INLINE void lw_sums_count(LwSums *sums, LwEntry entry)
{
    double wait = (double)entry.wait, response = (double)entry.response;
    if (G_UNLIKELY(!(sums->of[LW_SUM_FRAMES] > 0)))
        sums->origin = wait;
    sums->of[LW_SUM_FRAMES] += 1;
    sums->of[LW_SUM_WAIT] += wait;
    sums->of[LW_SUM_WAIT_SQUARED] += (wait - sums->origin) * (wait - sums->origin);
    sums->of[LW_SUM_RESPONSE] += response;
    sums->of[LW_SUM_BITS] += entry.bits;
    sums->longest = MAX(sums->longest, response);
}

/* `sums` are those of the entry's cell, or stand in for them. Returns the bin of its wait. */
LW_INLINE guint lw_sim_tally_sums(const LwSim *sim, LwSums *sums, LwEntry entry)
{
    lw_sums_count(sums, entry);
    if (sim->has_deadline)
        sums->of[LW_SUM_MISSED] +=
            (sim->plan->options.deadline_on_response ? entry.response : entry.wait) > sim->plan->deadline;
    return lw_histogram_bin((double)entry.wait);
}

LW_INLINE void lw_sim_tally_bin(const LwSim *sim, guint32 cell, guint32 group, guint bin)
{
    sim->tally.cell_histograms[((gsize)cell * LW_HISTOGRAM_BINS + bin) >> sim->cell_shift]++;
    sim->tally.group_histograms[group * LW_HISTOGRAM_BINS + bin]++;
}

LW_INLINE void lw_sim_tally(const LwSim *sim, LwSums *sums, LwEntry entry)
{
    lw_sim_tally_bin(sim, entry.cell, entry.group, lw_sim_tally_sums(sim, sums, entry));
}

/* Frames are tallied in bulk, where the cache misses of many can overlap. */
LW_INLINE void lw_sim_log(LwSim *sim, LwEntry entry)
{
    *sim->log_end++ = entry;
    if (G_UNLIKELY(sim->log_end == sim->log + LW_LOG_LENGTH))
        lw_sim_flush_log(sim);
}

/* Counts frames that have left the network. */
LW_INLINE void lw_sim_count_out(LwSim *sim, gint64 count)
{
    if (G_UNLIKELY((sim->frames_left -= count) <= 0))
        lw_sim_halt(sim, LW_HALT_FRAMES);
}

/* The frame at the head of a queue, whose sending began at `start`, has been sent whole. */
LW_INLINE void lw_channel_deliver(LwChannel *channel, guint position, guint level, LwTick start)
{
    LwSim *sim = channel->sim;
    const LwQueue *queue = lw_channel_queue(channel, position, level);
    const LwFrame *frame = lw_channel_dequeue(channel, position, level);
    const LwFlow *flow = &sim->flows[frame->flow];
    LwTick wait = start - frame->queued;
    LwEntry entry = {queue->cell, queue->group, wait, wait + frame->duration, frame->bits};
    if (G_LIKELY(flow->plain && !sim->observed)) {
        lw_sim_log(sim, entry);
        lw_sim_count_out(sim, 1);
        return;
    }
    LwTick end = start + frame->duration;
    if (G_UNLIKELY(flow->detailed))
        lw_channel_tally_hop(channel, queue, frame, start);
    else
        lw_sim_log(sim, entry);
    if (G_UNLIKELY(sim->observed))
        lw_channel_observe(channel, LW_MARK_FRAME, position, level, start, end, frame);
    if (frame->hop < flow->n_hops) {
        lw_channel_forward(channel, position, frame, end);
    } else if (flow->ends_plainly) {
        lw_sim_count_out(sim, 1);
    } else if (G_UNLIKELY(frame->is_piece || flow->detailed)) {
        lw_sim_finish(sim, frame, start);
    } else {
        lw_sim_log(sim,
                   (LwEntry){flow->cell, flow->group, start - frame->born, end - frame->born, frame->bits});
        lw_sim_count_out(sim, 1);
    }
    if (frame->refills)
        lw_channel_refill(channel, (LwSource){position, frame->flow});
}

LW_INLINE void lw_sim_tally_abort(LwSim *sim, guint32 cell, gboolean late)
{
    sim->tally.sums[cell].of[LW_SUM_COLLISIONS] += 1;
    sim->tally.sums[cell].of[LW_SUM_LATE_COLLISIONS] += late;
}

/* An attempt to send the frame at the head of a queue came to nothing. */
LW_INLINE void lw_channel_abort(LwChannel *channel, guint position, guint level, LwTick start, LwTick end,
                                gboolean late)
{
    LwSim *sim = channel->sim;
    const LwFrame *frame = lw_channel_head(channel, position, level);
    const LwFlow *flow = &sim->flows[frame->flow];
    lw_sim_tally_abort(sim, lw_channel_queue(channel, position, level)->cell, late);
    if (!flow->ends_plainly && flow->cell != LW_NO_CELL)
        lw_sim_tally_abort(sim, flow->cell, late);
    if (!flow->ends_plainly && flow->own_cell != LW_NO_CELL)
        lw_sim_tally_abort(sim, flow->own_cell, late);
    if (G_UNLIKELY(sim->observed))
        lw_channel_observe(channel, LW_MARK_ABORTED, position, level, start, end, frame);
}

/* Adds to the utilisation a time for which a queue had the medium to itself, and delivered nothing. */
LW_INLINE void lw_channel_waste(LwChannel *channel, guint position, guint level, LwTick time)
{
    channel->sim->tally.sums[lw_channel_queue(channel, position, level)->cell].of[LW_SUM_WASTED] +=
        (double)time;
}

/* A uniform number in [0, 1) for a station's random choice. */
static inline double lw_channel_choose(LwChannel *channel, guint position)
{
    const LwObserver *observer = &channel->sim->observer;
    if (G_UNLIKELY(observer->choose))
        return observer->choose(channel->index, channel->plan.segment->order[position], observer->data);
    return lw_random_uniform(&channel->random);
}

LW_INLINE LwSource lw_channel_pick_source(const LwChannel *channel, LwRandom *random)
{
    if (channel->plan.n_aliases == 1)
        return channel->plan.aliases[0].sources[0];
    /* The high half of the product picks the column, and the low half is uniform within it. */
    __uint128_t product = (__uint128_t)lw_random_bits(random) * channel->plan.n_aliases;
    const LwAlias *alias = &channel->plan.aliases[(guint64)(product >> 64)];
    return alias->sources[(guint64)product >= alias->threshold];
}

/* Takes a frame that is born now through the shadows of its route. */
LW_INLINE void lw_channel_cast_shadow(LwChannel *channel, const LwFlow *flow, guint position, double bits)
{
    if (!flow->visits)
        return;
    LwSums *sums = &channel->sim->tally.sums[lw_channel_queue(channel, position, flow->level)->cell];
    LwShadowError error = lw_shadow_join(&channel->shadow, &flow->visits[LW_VISIT_HOME], channel->now, bits);
    lw_sums_add_error(sums, error);
    if (!flow->ends_plainly)
        lw_channel_cast_long_shadow(channel, flow, sums, error, bits);
}

typedef void (*LwArriveFunc)(LwChannel *channel, guint position, guint level, LwTick now);
typedef void (*LwActFunc)(LwChannel *channel, LwTick now);

/* Queues an arrival of the source, whose nominal time is `born`. */
LW_INLINE void lw_channel_bear(LwChannel *channel, LwSource source, double bits, LwTick born, LwTick now,
                               LwArriveFunc arrive)
{
    LwSim *sim = channel->sim;
    const LwFlow *flow = &sim->flows[source.flow];
    const LwHost *host = &channel->hosts[source.position];
    guint level = flow->level;
    if (G_UNLIKELY(sim->observed) || G_UNLIKELY(bits > flow->longest_plain) ||
        G_UNLIKELY(host->held >= host->buffer) || G_UNLIKELY(sim->state.n_held >= sim->backlog_limit)) {
        lw_channel_cast_shadow(channel, flow, source.position, bits);
        lw_channel_offer(channel, source, born, bits);
        return;
    }
    LwTick duration = lw_channel_duration(channel, bits);
    *lw_channel_add_frame(channel, source.position, level, now) =
        (LwFrame){.queued = now, .born = born, .duration = duration, .bits = bits, .flow = source.flow};
    lw_channel_cast_shadow(channel, flow, source.position, bits);
    arrive(channel, source.position, level, now);
}

/* The same, with a size that it draws. */
LW_INLINE void lw_channel_generate(LwChannel *channel, LwSource source, LwTick born, LwTick now,
                                   LwArriveFunc arrive)
{
    double bits = lw_sampler_draw(&channel->sim->flows[source.flow].size, &channel->random);
    lw_channel_bear(channel, source, bits, born, now, arrive);
}

LW_INLINE void lw_channel_take_arrival(LwChannel *channel, LwTick now, LwArriveFunc arrive)
{
    /* A copy can stay in registers for all three draws. */
    LwRandom random = channel->random;
    channel->poisson_at = now + lw_round_ticks(channel->plan.mean_gap * lw_random_exponential(&random));
    LwSource source = lw_channel_pick_source(channel, &random);
    double bits = lw_sampler_draw(&channel->sim->flows[source.flow].size, &random);
    channel->random = random;
    lw_channel_bear(channel, source, bits, now, now, arrive);
}

/* Takes the channel's next event, and then all before `until` while the slice lasts. A frame that it sends
 * over a bridge may bring that forward. `act` is called at `channel->act_at`, and must set that anew. */
LW_INLINE void lw_channel_run(LwChannel *channel, LwTick until, LwArriveFunc arrive, LwActFunc act)
{
    LwSim *sim = channel->sim;
    LwTick now = lw_channel_next(channel);
    sim->until = until;
    do {
        channel->now = now;
        if (now == channel->poisson_at) {
            lw_channel_take_arrival(channel, now, arrive);
        } else if (now != channel->inbox_at) {
            act(channel, now);
        } else if (now == channel->alarms.time) {
            LwDueFrame due = lw_channel_take_alarm(channel);
            lw_channel_generate(channel, due.source, due.nominal, now, arrive);
        } else {
            lw_channel_open_inbox(channel);
        }
        now = lw_channel_next(channel);
    } while (--sim->effort > 0 && now < sim->until);
}
