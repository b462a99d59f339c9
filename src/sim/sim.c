#include "sim/channel.h"
#include "sim/sources.h"

/* More than any run delivers, with room to add to it. */
#define UNLIMITED_FRAMES ((gint64)1 << 61)
/* The histograms of more cells than this would keep pushing the queues out of the processor's cache. So they
 * are brought up to date only after so many waits, which is about once in a slice. */
#define MANY_CELLS 512
#define MOST_LATE_COUNTS 32768

void lw_sim_reschedule(LwSim *sim, const LwChannel *channel)
{
    lw_contest_set(&sim->state.contest, channel->index, lw_channel_next(channel));
}

static void start_queues(LwChannel *channel)
{
    LwSim *sim = channel->sim;
    const LwChannelPlan *plan = &channel->plan;
    channel->hosts = lw_sim_alloc(sim, plan->n_positions * sizeof *channel->hosts);
    channel->queues = lw_sim_alloc(sim, plan->n_positions * plan->n_levels * sizeof *channel->queues);
    channel->n_words = (plan->n_positions + 63) / 64;
    channel->waiting = lw_sim_alloc(sim, channel->n_words * plan->n_levels * sizeof *channel->waiting);
    for (guint position = 0; position < plan->n_positions; position++)
        channel->hosts[position].buffer = plan->segment->stations[plan->segment->order[position]].buffer;
    for (guint i = 0; i < plan->n_positions * plan->n_levels; i++) {
        channel->queues[i].cell = plan->cells[i];
        if (plan->cells[i] < sim->plan->layout.n_cells)
            channel->queues[i].group = sim->plan->layout.cells[plan->cells[i]].group;
    }
}

static const LwMacClass *choose_class(const LwPlan *plan, const LwSegment *segment)
{
    const LwMacClass *general = segment->protocol->mac;
    gboolean lone = plan->options.steady && plan->network->n_segments == 1;
    const LwMacClass *short_cut =
        lone && general->get_short_cut ? general->get_short_cut(plan->channels) : NULL;
    return short_cut ? short_cut : general;
}

static void start_channel(LwSim *sim, guint index, LwRandom random)
{
    LwChannel *channel = &sim->channels[index];
    const LwSegment *segment = &sim->plan->network->segments[index];
    *channel = (LwChannel){.sim = sim,
                           .index = index,
                           .plan = sim->plan->channels[index],
                           .random = random,
                           .mac = choose_class(sim->plan, segment),
                           .overhead = segment->overhead,
                           .min_frame = segment->min_frame,
                           .act_at = LW_NEVER};
    start_queues(channel);
    lw_channel_start_faults(channel);
    lw_channel_start_inbox(channel);
    lw_channel_start_sources(channel);
    if (segment->classes || (segment->n_stations > 0 && sim->plan->options.idle_tokens))
        channel->mac->start(channel);
    lw_sim_reschedule(sim, channel);
}

LwSim *lw_sim_new(const LwPlan *plan, guint64 seed, guint64 identity)
{
    const LwLayout *layout = &plan->layout;
    LwSim *sim = lw_alloc_lines(sizeof *sim);
    sim->plan = plan;
    sim->flows = plan->flows;
    sim->has_deadline = plan->deadline != LW_NEVER;
    sim->log_end = sim->log;
    sim->backlog_limit = plan->options.backlog_limit;
    sim->cell_shift = layout->cell_shift;
    sim->frames_left = sim->state.frames_due = UNLIMITED_FRAMES;
    sim->n_channels = plan->network->n_segments;
    sim->epochs.turn_at = LW_NEVER;
    sim->tally = sim->measured = (LwTally){
        .sums = lw_alloc_lines(layout->n_all_cells * sizeof(LwSums)),
        .stock = g_new0(LwStock, layout->n_all_cells),
        .cell_histograms = g_new0(guint32, (gsize)layout->n_cells * lw_histogram_bins(layout->cell_shift)),
        .group_histograms = g_new0(guint32, layout->n_groups * LW_HISTOGRAM_BINS),
        .traffic_histograms = g_new0(guint32, lw_layout_count_traffic_bins(layout)),
        .token_passes = lw_alloc_lines(sim->n_channels * sizeof(double)),
    };
    sim->most_late = layout->n_cells > MANY_CELLS ? MOST_LATE_COUNTS : 0;
    sim->late = lw_alloc_lines((sim->most_late + LW_LOG_LENGTH) * sizeof *sim->late);
    lw_sim_init_memory(sim);
    lw_sim_start_wholes(sim);
    sim->channels = lw_sim_alloc(sim, sim->n_channels * sizeof *sim->channels);
    sim->state.contest = lw_sim_new_contest(sim, sim->n_channels);
    for (guint i = 0; i < sim->n_channels; i++)
        start_channel(sim, i, lw_random_new(seed, lw_random_derive(identity, i)));
    return sim;
}

void lw_sim_free(LwSim *sim)
{
    if (!sim)
        return;
    lw_sim_free_forecast(sim);
    lw_sim_free_memory(sim);
    g_aligned_free(sim->measured.sums);
    g_free(sim->measured.stock);
    g_free(sim->measured.cell_histograms);
    g_free(sim->measured.group_histograms);
    g_free(sim->measured.traffic_histograms);
    g_aligned_free(sim->measured.token_passes);
    g_aligned_free(sim->measured.backlogs);
    g_aligned_free(sim->measured.previews);
    g_aligned_free(sim->epochs.backlogs);
    g_aligned_free(sim->epochs.unmeasured_sums);
    g_aligned_free(sim->epochs.unmeasured_passes);
    g_aligned_free(sim->late);
    g_aligned_free(sim);
}

/* In so short a loop the cache misses of many counts overlap. */
static void count_late(LwSim *sim)
{
    for (const LwLateCount *late = sim->late, *end = late + sim->n_late; late < end; late++)
        lw_sim_tally_bin(sim, late->cell, late->group, late->bin);
    sim->n_late = 0;
}

void lw_sim_flush_log(LwSim *sim)
{
    for (const LwEntry *entry = sim->log; entry < sim->log_end && sim->epochs.previewing; entry++) {
        const LwCell *cell = &sim->plan->layout.cells[entry->cell];
        sim->measured.previews[cell->segment].frames += !cell->route;
        sim->measured.previews[cell->segment].wait += cell->route ? 0 : (double)entry->wait;
    }
    const LwEntry *end = sim->epochs.settling ? sim->log : sim->log_end;
    for (const LwEntry *entry = sim->log; entry < end; entry++) {
        guint bin = lw_sim_tally_sums(sim, &sim->tally.sums[entry->cell], *entry);
        sim->late[sim->n_late++] = (LwLateCount){entry->cell, (guint16)entry->group, (guint16)bin};
    }
    if (sim->n_late >= sim->most_late)
        count_late(sim);
    sim->log_end = sim->log;
}

/* The first channel runs on in its own loop while no other is due. */
LW_INLINE void take_turn(LwSim *sim, LwTick stop)
{
    LwContest *contest = &sim->state.contest;
    LwChannel *channel = &sim->channels[contest->winner];
    channel->mac->run(channel, MIN(stop, lw_contest_get_time(contest, contest->entries[1])));
    sim->state.now = channel->now;
    lw_contest_move_on(contest, lw_channel_next(channel));
}

LwHalt lw_sim_run(LwSim *sim, gint64 effort, double until)
{
    double ticks = until / sim->plan->layout.tick + 0.5;
    LwTick limit = ticks < (double)LW_LAST_TICK ? (LwTick)ticks : LW_LAST_TICK;
    if (sim->frames_left <= 0)
        return LW_HALT_FRAMES;
    sim->effort = effort;
    sim->halt = LW_HALT_EFFORT;
    LwContest *contest = &sim->state.contest;
    LwTick stop = MIN(limit, sim->epochs.turn_at);
    while (sim->effort > 0) {
        if (G_LIKELY(contest->time < stop)) {
            take_turn(sim, stop);
        } else if (stop < limit) {
            lw_sim_turn_epoch(sim);
            sim->effort--;
            stop = MIN(limit, sim->epochs.turn_at);
        } else {
            lw_sim_halt(sim, contest->time >= LW_LAST_TICK ? LW_HALT_END : LW_HALT_TIME);
        }
    }
    lw_sim_flush_log(sim);
    count_late(sim);
    return sim->halt;
}

gint64 lw_sim_count_frames(const LwSim *sim)
{
    return sim->state.frames_due - sim->frames_left;
}

guint lw_sim_count_held(const LwSim *sim)
{
    return sim->state.n_held;
}

void lw_sim_halt_after(LwSim *sim, gint64 count)
{
    sim->state.frames_due = lw_sim_count_frames(sim) + count;
    sim->frames_left = count;
}

double lw_sim_get_time(const LwSim *sim)
{
    return (double)sim->state.now * sim->plan->layout.tick;
}

LwTally *lw_sim_get_tally(LwSim *sim)
{
    return &sim->measured;
}

/* Tallies the time by which the frames of a queue have aged. */
static void tally_ages(LwChannel *channel, LwQueue *queue)
{
    __uint128_t since = (__uint128_t)queue->length * (guint64)channel->sim->state.now;
    __int128 change = (__int128)(since - ((__uint128_t)queue->since.high << 64 | queue->since.low));
    channel->sim->tally.sums[queue->cell].of[LW_SUM_OTHER_TIME] += (double)change;
    queue->since = (LwLongTick){(guint64)since, (guint64)(since >> 64)};
}

static void take_stock(LwChannel *channel, guint position)
{
    LwHost *host = &channel->hosts[position];
    guint n_levels = channel->plan.n_levels;
    for (guint priority = 0; priority < MIN(n_levels, LW_N_PRIORITIES); priority++) {
        guint32 cell = lw_channel_queue(channel, position, priority)->cell, held = 0, peak = 0;
        if (cell == LW_NO_CELL)
            continue;
        /* A class's synchronous and asynchronous queues share a cell. */
        for (guint level = priority; level < n_levels; level += LW_SYNCHRONOUS) {
            LwQueue *queue = lw_channel_queue(channel, position, level);
            /* A short cut keeps no hosts and no ages. Its queue is stable, so that no frame grows old. */
            if (channel->mac->arrive)
                tally_ages(channel, queue);
            host->peak = MAX(host->peak, queue->peak);
            held += queue->length;
            peak += queue->peak;
            queue->peak = queue->length;
        }
        LwStock *stock = &channel->sim->tally.stock[cell];
        stock->held = held;
        if (!channel->sim->epochs.settling) {
            stock->peak = MAX(stock->peak, MIN(peak, host->peak));
            stock->station_peak = MAX(stock->station_peak, host->peak);
        }
    }
    host->peak = host->held;
}

void lw_sim_take_stock(LwSim *sim)
{
    for (guint i = 0; i < sim->n_channels; i++)
        for (guint position = 0; position < sim->channels[i].plan.n_positions; position++)
            take_stock(&sim->channels[i], position);
    if (!sim->epochs.settling)
        sim->measured.seconds += (double)(sim->state.now - sim->state.stock_taken) * sim->plan->layout.tick;
    sim->state.stock_taken = sim->state.now;
}
