/* The tallies of frames that need more than an entry in the log: pieces, and the frames of traffic that has a
 * payload, jitter, a deadline or results of its own. */
#include "sim/channel.h"

#include <math.h>

static gboolean is_late(const LwSim *sim, LwEntry entry, LwTick deadline)
{
    return (sim->plan->options.deadline_on_response ? entry.response : entry.wait) > deadline;
}

static void add_payload(LwSums *sums, double payload, double headers)
{
    sums->of[LW_SUM_PAYLOAD] += payload;
    sums->of[LW_SUM_BITS] += headers;
}

/* The log judges every entry by the study's deadline, so the difference to the flow's is tallied here. */
LW_INLINE void log_entry(LwSim *sim, const LwFlow *flow, LwEntry entry, double headers)
{
    LwSums *sums = &sim->tally.sums[entry.cell];
    if (flow->deadline != sim->plan->deadline)
        sums->of[LW_SUM_MISSED] +=
            is_late(sim, entry, flow->deadline) - is_late(sim, entry, sim->plan->deadline);
    if (flow->by_payload)
        add_payload(sums, entry.bits, headers);
    lw_sim_log(sim, entry);
}

void lw_channel_tally_hop(LwChannel *channel, const LwQueue *queue, const LwFrame *frame, LwTick start)
{
    LwSim *sim = channel->sim;
    const LwFlow *flow = &sim->flows[frame->flow];
    LwTick since = frame->queued;
    /* Its jitter is part of its delay, but it was not held for that time. */
    if (flow->jitter > 0 && frame->hop == 0) {
        since = lw_sim_get_birth(sim, frame);
        sim->tally.sums[queue->cell].of[LW_SUM_OTHER_TIME] -= (double)(frame->queued - since);
    }
    LwEntry entry = {queue->cell, queue->group, start - since, start - since + frame->duration, frame->bits};
    log_entry(sim, flow, entry, channel->plan.segment->header);
}

LW_INLINE void tally_traffic(LwSim *sim, const LwFlow *flow, LwEntry entry)
{
    const LwLayout *layout = &sim->plan->layout;
    if (flow->own_cell == LW_NO_CELL || sim->epochs.settling)
        return;
    LwSums *sums = &sim->tally.sums[flow->own_cell];
    lw_sums_count(sums, entry);
    sums->of[LW_SUM_MISSED] += is_late(sim, entry, flow->deadline);
    gsize bin =
        (gsize)(flow->own_cell - layout->n_cells) * LW_HISTOGRAM_BINS + lw_histogram_bin((double)entry.wait);
    sim->tally.traffic_histograms[bin >> layout->traffic_shift]++;
}

void lw_sim_finish(LwSim *sim, const LwFrame *frame, LwTick start)
{
    const LwFlow *flow = &sim->flows[frame->flow];
    LwTick wait = start - (frame->is_piece ? lw_sim_get_birth(sim, frame) : frame->born);
    LwEntry entry = {flow->cell, flow->group, wait, wait + frame->duration, frame->bits};
    if (frame->is_piece && (entry.bits = lw_sim_join_piece(sim, frame)) < 0)
        return;
    lw_sim_count_out(sim, 1);
    /* The headers that it was offered with, so that the throughput can be set beside the offer. */
    const LwSegment *first = flow->traffic->route->path[0];
    double headers = lw_traffic_get_header(flow->traffic, first);
    if (frame->is_piece)
        headers *= MAX(ceil(entry.bits / lw_traffic_get_room(flow->traffic, first)), 1);
    if (flow->cell != LW_NO_CELL)
        log_entry(sim, flow, entry, headers);
    tally_traffic(sim, flow, entry);
    if (flow->by_payload && flow->own_cell != LW_NO_CELL)
        add_payload(&sim->tally.sums[flow->own_cell], entry.bits, headers);
}
