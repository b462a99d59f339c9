/* CSMA/CD, as in IEEE 802.3: its attributes, its check and its descriptor. */
#include "protocols/csma-cd/csma-cd.h"

#include "model/check/media-check.h"
#include "model/schema/rows.h"

/* IEEE 802.3's slot in bits. At a gigabit the short one would allow only some 25 m, so it is longer there,
 * and the carrier of a short frame is extended to fill it. */
#define SLOT 512
#define GIGABIT_SLOT 4096
#define GIGABIT 1e9

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {"persistence", N_("Persistence"), QUANTITY(NONE, 1e-6, 1), KEYWORDS({"non", N_("Non-persistent")}),
      .fallback = "1", .help = N_("The probability of sending when the medium is quiet")}},
    {LW_KIND_SEGMENT,
     {"slot", N_("Slot time"), QUANTITY(SIZE_OR_TIME, 0, LONGEST), KEYWORDS({"auto", N_("Automatic")}),
      .flags = ABOVE_MIN | ADVANCED, .fallback = "auto",
      .help = N_("The standard has 512 bit, and 4096 bit from 1 Gb/s")}},
    {LW_KIND_SEGMENT,
     {"carrier-extension", N_("Carrier extension"), KEYWORD,
      KEYWORDS({"auto", N_("Automatic")}, {"on", N_("On")}, {"off", N_("Off")}), .flags = ADVANCED,
      .fallback = "auto",
      .help = N_("Short frames hold the medium for a whole slot; the standard has it from 1 Gb/s")}},
    {LW_KIND_SEGMENT,
     {"gap", N_("Interframe gap"), QUANTITY(SIZE_OR_TIME, 0, LONGEST), .flags = ADVANCED,
      .fallback = "96 bit"}},
    {LW_KIND_SEGMENT,
     {"jam", N_("Jam"), QUANTITY(SIZE_OR_TIME, 0, LONGEST), .flags = ADVANCED, .fallback = "32 bit"}},
    {LW_KIND_SEGMENT,
     {"attempts", N_("Attempt limit"), INTEGER(1, 1e6), KEYWORDS({"unlimited", N_("Unlimited")}),
      .flags = ADVANCED, .fallback = "16"}},
    {LW_KIND_SEGMENT,
     {"backoff-limit", N_("Backoff limit"), INTEGER(0, 30), .flags = ADVANCED, .fallback = "10"}},
    {0},
};

static void read_parameters(LwSegment *segment)
{
    const LwNode *node = segment->node;
    LwCsmaParameters *csma = segment->parameters;
    /* The margin is for a rate that a sweep has computed. */
    gboolean gigabit = segment->rate >= GIGABIT * (1 - LW_ROUNDING);
    csma->slot = lw_node_is(node, "slot", "auto") ? (gigabit ? GIGABIT_SLOT : SLOT) / segment->rate
                                                  : lw_segment_read_duration(segment, "slot");
    csma->gap = lw_segment_read_duration(segment, "gap");
    csma->jam = lw_segment_read_duration(segment, "jam");
    csma->attempts = lw_node_read_limit(node, "attempts");
    csma->backoff_limit = (guint)lw_node_get_number(node, "backoff-limit");
    csma->persistence = lw_node_is(node, "persistence", "non") ? 0 : lw_node_get_number(node, "persistence");
    /* Carrier extension counts as padding. */
    if (lw_node_is(node, "carrier-extension", "auto") ? gigabit : lw_node_is(node, "carrier-extension", "on"))
        segment->min_frame = MAX(segment->min_frame, csma->slot * segment->rate);
}

static void check(const LwSegment *bus, const LwFrameSizes *sizes, GPtrArray *problems)
{
    if (bus->n_stations < 2)
        return;
    double span =
        bus->stations[bus->order[bus->n_stations - 1]].distance - bus->stations[bus->order[0]].distance;
    double frame_time = lw_segment_get_frame_time(bus, sizes->shortest);
    if (2 * span * bus->propagation <= frame_time)
        return;
    g_autofree char *most = lw_quantity_format(frame_time / (2 * bus->propagation), LW_UNIT_LENGTH, 3);
    lw_problems_add_about(
        problems, LW_SEVERITY_WARNING, bus->node, "length",
        _("The bus is too long for its shortest frame, so collisions can come late. Shorten "
          "it to %s, or raise min-frame."),
        most);
}

#define HAZARDS (LW_COLLIDES | LW_COLLIDES_LATE | LW_MAY_DROP)

static LwTraits rule_out(const LwSegment *segment, gboolean shared, int priority)
{
    const LwCsmaParameters *csma = segment->parameters;
    if (!shared)
        return HAZARDS;
    return (2 * segment->length * segment->propagation > csma->slot ? 0 : LW_COLLIDES_LATE) |
           (csma->attempts == LW_UNLIMITED ? LW_MAY_DROP : 0);
}

const LwProtocol lw_csma_cd = {
    .name = "csma-cd",
    .label = N_("CSMA/CD"),
    .shape = LW_SHAPE_BUS,
    .traits = LW_HAS_PLACES | LW_DRAWS_LOTS | HAZARDS,
    /* The header is two addresses of 6 B, a check sum of 4 B and the type. The preamble is overhead. */
    .standard = LW_STANDARD("rate", "10 Mb/s", "overhead", "64 bit", "min-frame", "64 B", "max-frame",
                            "1518 B", "header", "18 B"),
    .rows = rows,
    .parameters_size = sizeof(LwCsmaParameters),
    .read = read_parameters,
    .check = check,
    .rule_out = rule_out,
    .mac = &lw_csma_cd_class,
    .formulas = &lw_csma_cd_formulas,
};
