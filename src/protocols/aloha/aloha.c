/* ALOHA, pure and slotted: its attributes, its checks and its descriptor. */
#include "protocols/aloha/aloha.h"

#include "model/check/media-check.h"
#include "model/schema/rows.h"

#include <math.h>

/* Backlogged stations get the most through with one attempt in the time in which a frame can be hit. With so
 * many, they get less than half of that. */
#define CROWDED_ATTEMPTS 3

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {"slotted", N_("Slotted"), BOOLEAN, .fallback = "false",
      .help = N_("Frames start only at the beginning of a slot")}},
    {LW_KIND_SEGMENT,
     {.name = "persistence", .help = N_("The chance that a station retries within one slot time")}},
    {LW_KIND_SEGMENT, {.name = "slot", .help = N_("An automatic slot fits the longest frame")}},
    {LW_KIND_SEGMENT,
     {.name = "attempts", .help = N_("With 1 there are no retries, and the load is the textbook’s G")}},
    {0},
};

/* Of one frame or piece, over all that are sent on the segment. A saturated source counts as one a second. */
static double get_mean_time(const LwSegment *segment)
{
    double time = 0, pieces = 0;
    for (guint i = 0; i < segment->n_traffic + segment->forwarded->len; i++) {
        const LwTraffic *traffic =
            i < segment->n_traffic
                ? &segment->traffic[i]
                : g_array_index(segment->forwarded, LwForwarded, i - segment->n_traffic).traffic;
        if (!lw_traffic_sends(traffic))
            continue;
        LwWireTime wire = lw_traffic_get_wire_time(traffic, segment);
        double weight = traffic->n_stations * (isinf(traffic->rate) ? 1 : traffic->rate * traffic->batch);
        time += weight * wire.time;
        pieces += weight * wire.pieces;
    }
    return time > 0 ? time / pieces : lw_segment_get_frame_time(segment, 1);
}

static void resolve(LwSegment *segment)
{
    const LwNode *node = segment->node;
    LwAlohaParameters *aloha = segment->parameters;
    aloha->slotted = lw_node_get_boolean(node, "slotted");
    aloha->attempts = lw_node_read_limit(node, "attempts");
    /* The keyword is an error, but the segment must still be drawn. */
    aloha->persistence = lw_node_is(node, "persistence", "non") ? 1 : lw_node_get_number(node, "persistence");
    aloha->longest = lw_segment_get_longest_frame(segment);
    double longest_time = lw_segment_get_frame_time(segment, aloha->longest);
    if (!lw_node_is(node, "slot", "auto"))
        aloha->slot = lw_segment_read_duration(segment, "slot");
    else
        aloha->slot = isfinite(longest_time) && longest_time > 0 ? longest_time : get_mean_time(segment);
    aloha->fits = longest_time <= aloha->slot * (1 + LW_ROUNDING);
    segment->idle_cycle = aloha->slotted ? aloha->slot : 0;
    segment->sends_blindly = aloha->attempts == 1;
}

static void check_slot(const LwSegment *segment, GPtrArray *problems)
{
    const LwAlohaParameters *aloha = segment->parameters;
    if (aloha->fits)
        return;
    if (lw_node_is(segment->node, "slot", "auto"))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "slot",
                              _("The sizes of the frames have no limit, so no slot fits them all. Set "
                                "max-frame, or give the slot a length."));
    else
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, segment->node, "slot",
                              _("Some frames are longer than a slot, so they can collide in several. "
                                "Lengthen it, or set max-frame to split them."));
}

static guint count_senders(const LwSegment *segment)
{
    g_autofree gboolean *sends = g_new0(gboolean, segment->n_stations + 1);
    guint count = 0;
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        sends[forwarded->port] |= lw_traffic_sends(forwarded->traffic);
    }
    for (guint i = 0; i < segment->n_stations; i++) {
        for (guint j = 0; j < segment->stations[i].n_traffic; j++)
            sends[i] |= lw_traffic_sends(&segment->stations[i].traffic[j]);
        count += sends[i];
    }
    return count;
}

static void check_retries(const LwSegment *segment, double busy, GPtrArray *problems)
{
    const LwAlohaParameters *aloha = segment->parameters;
    guint n = count_senders(segment);
    if (n < 2)
        return;
    double time = get_mean_time(segment), exposure = aloha->slotted ? MAX(aloha->slot, time) : 2 * time;
    LwAlohaContention contention = lw_aloha_get_contention(aloha, n, time);
    double carried = n * contention.success * time / contention.period;
    g_autofree char *best = lw_quantity_format(MIN(aloha->slot / exposure, 1) / n, LW_UNIT_NONE, 2);
    if (aloha->persistence == 1)
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, segment->node, "persistence",
                              _("Stations that have collided retry at once, and so collide again. Lower it "
                                "to about %s."),
                              best);
    else if (n * exposure / contention.period > CROWDED_ATTEMPTS && carried < busy)
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, segment->node, "persistence",
                              _("If all %u stations retry this often, less gets through than they offer, so "
                                "the channel can collapse. Lower it to about %s."),
                              n, best);
}

static void check(const LwSegment *segment, const LwFrameSizes *sizes, GPtrArray *problems)
{
    const LwAlohaParameters *aloha = segment->parameters;
    if (aloha->slotted)
        check_slot(segment, problems);
    if (aloha->attempts > 1 && lw_node_is(segment->node, "persistence", "non"))
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "persistence",
                              _("ALOHA does not listen before it sends, so it cannot be non-persistent. Give "
                                "the chance of a retry, such as 0.1."));
    else if (aloha->attempts > 1)
        check_retries(segment, sizes->most_busy, problems);
}

static LwTraits rule_out(const LwSegment *segment, gboolean shared, int priority)
{
    const LwAlohaParameters *aloha = segment->parameters;
    if (!shared)
        return LW_COLLIDES | LW_MAY_DROP;
    return aloha->attempts == LW_UNLIMITED ? LW_MAY_DROP : 0;
}

const LwProtocol lw_aloha = {
    .name = "aloha",
    .label = N_("ALOHA"),
    .shape = LW_SHAPE_CELL,
    .traits = LW_DRAWS_LOTS | LW_COLLIDES | LW_MAY_DROP,
    /* With the usual ten stations, this persistence gets the most through slots. */
    .standard = LW_STANDARD("rate", "1 Mb/s", "length", "0", "persistence", "0.1"),
    .rows = rows,
    .parameters_size = sizeof(LwAlohaParameters),
    .resolve = resolve,
    .check = check,
    .rule_out = rule_out,
    .mac = &lw_aloha_class,
    .formulas = &lw_aloha_formulas,
};
