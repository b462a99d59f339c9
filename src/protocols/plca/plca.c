/* 10BASE-T1S with physical layer collision avoidance, as in IEEE 802.3cg: its attributes, its check and its
 * descriptor. */
#include "protocols/plca/plca.h"

#include "model/check/media-check.h"
#include "model/schema/rows.h"

#include <math.h>

/* The standard's counts have eight bits. */
#define MOST_COUNT 255
/* A commit shifts the cycle and a held frame does not, so periodic frames drift into some parts of it and out
 * of others. Most of that is over after the fewer periods here. Where frames can miss their turn in an idle
 * cycle, the place matters far more, and they get a period for each of its bits, up to the longest standard
 * cycle. */
#define LEAST_SETTLING_FRAMES 32
#define MOST_SETTLING_FRAMES 8180

static gboolean has_bursts(const LwNode *node)
{
    return lw_node_get_number(node, "burst") > 0;
}

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {"node-count", N_("Node count"), INTEGER(1, MOST_COUNT), KEYWORDS({"auto", N_("Automatic")}),
      .fallback = "auto", .help = N_("At least the stations and ports; unused numbers cost their turn")}},
    {LW_KIND_SEGMENT,
     {"opportunity", N_("Transmit opportunity"), QUANTITY(SIZE_OR_TIME, 0, LONGEST),
      .flags = ABOVE_MIN | ADVANCED, .fallback = "32 bit", .help = N_("The time that an unused turn takes")}},
    {LW_KIND_SEGMENT,
     {"burst", N_("Burst"), INTEGER(0, MOST_COUNT), .fallback = "0",
      .help = N_("The extra frames that a station may send in its turn")}},
    {LW_KIND_SEGMENT,
     {"burst-timer", N_("Burst timer"), QUANTITY(SIZE_OR_TIME, 0, LONGEST), .fallback = "128 bit",
      .applies = has_bursts, .help = N_("How long it holds the wire for the next of them")}},
    {0},
};

/* A time that is meant to be whole bits must tie with the constants. */
static double read_bits(const LwSegment *segment, const char *name)
{
    double bits = lw_segment_read_duration(segment, name) * segment->rate;
    return fabs(bits - round(bits)) <= LW_ROUNDING * bits ? round(bits) : bits;
}

static void resolve(LwSegment *segment)
{
    LwPlcaParameters *plca = segment->parameters;
    plca->node_count = (guint)fmax(lw_node_get_number(segment->node, "node-count"), segment->n_stations);
    plca->opportunity = read_bits(segment, "opportunity");
    plca->burst = (guint)lw_node_get_number(segment->node, "burst");
    plca->burst_timer = plca->burst > 0 ? read_bits(segment, "burst-timer") : 0;
    plca->cycle = LW_PLCA_BEACON + plca->node_count * plca->opportunity;
    segment->idle_cycle = plca->cycle / segment->rate;
    segment->settling_frames =
        plca->cycle > LW_PLCA_HOLD ? (guint)MIN(plca->cycle, MOST_SETTLING_FRAMES) : LEAST_SETTLING_FRAMES;
}

static void check(const LwSegment *segment, const LwFrameSizes *sizes, GPtrArray *problems)
{
    const LwPlcaParameters *plca = segment->parameters;
    double round_trip = 2 * segment->length * segment->propagation * segment->rate;
    if (lw_node_get_number(segment->node, "node-count") < segment->n_stations)
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, segment->node, "node-count",
                              _("Each station and bridge port needs a number. Raise it to %u, or make it "
                                "automatic."),
                              segment->n_stations);
    else if (segment->n_stations > MOST_COUNT)
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, segment->node, "stations",
            _("Real PLCA has numbers for only %d stations and ports. Spread them over several "
              "segments."),
            MOST_COUNT);
    if (segment->n_stations > 1 && round_trip > plca->opportunity * (1 + LW_ROUNDING))
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, segment->node, "length",
            _("A signal takes longer there and back than an opportunity lasts, so real stations "
              "would collide. Shorten the cable, or raise the opportunity to %.0f bit."),
            ceil(round_trip * (1 - LW_ROUNDING)));
    if (plca->burst > 0 && plca->burst_timer < LW_PLCA_GAP)
        lw_problems_add_about(
            problems, LW_SEVERITY_WARNING, segment->node, "burst-timer",
            _("It ends before the gap of %d bit does, so no burst has a second frame. Raise "
              "it; the standard has 128 bit."),
            LW_PLCA_GAP);
}

const LwProtocol lw_plca = {
    .name = "plca",
    .label = N_("10BASE-T1S (PLCA)"),
    .shape = LW_SHAPE_BUS,
    /* Frames are Ethernet's. The overhead is the preamble of 64 bits and an end delimiter of 8. */
    .standard = LW_STANDARD("rate", "10 Mb/s", "length", "25 m", "stations", "8", "overhead", "72 bit",
                            "min-frame", "64 B", "max-frame", "1518 B", "header", "18 B"),
    .rows = rows,
    .parameters_size = sizeof(LwPlcaParameters),
    .resolve = resolve,
    .check = check,
    .mac = &lw_plca_class,
    .formulas = &lw_plca_formulas,
};
