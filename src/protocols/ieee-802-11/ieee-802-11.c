/* Wi-Fi, as in IEEE 802.11 a, b and g: its attributes, the times of its frames, and its descriptor. */
#include "protocols/ieee-802-11/dcf.h"

#include "model/schema/rows.h"

#define MICROSECONDS 1e6 /* in a second */
#define RTS_BYTES 20
#define ANSWER_BYTES 14 /* of an ACK or a CTS */
/* The widest window that an access point can announce: 2^15 - 1. */
#define WIDEST_WINDOW 32767

static const double ofdm_rates[] = {6, 9, 12, 18, 24, 36, 48, 54, 0}, ofdm_answer_rates[] = {6, 12, 24, 0};
static const double dsss_rates[] = {1, 2, 5.5, 11, 0}, dsss_answer_rates[] = {1, 2, 0};

/* In the order of the keywords. OFDM adds 16 bits of service and 6 of tail. Under g each frame ends with 6 µs
 * of silence, which are counted with its preamble. */
static const LwDcfPhy phys[] = {
    {9, 16, .eifs = 94, .timeout = 45, .preamble = 20, .symbol = 4, 22, ofdm_rates, ofdm_answer_rates},
    {20, 10, .eifs = 364, .timeout = 222, .preamble = 192, .symbol = 1, 0, dsss_rates, dsss_answer_rates},
    {9, 10, .eifs = 342, .timeout = 39, .preamble = 20 + 6, .symbol = 4, 22, ofdm_rates, ofdm_answer_rates},
};

static const LwProtocolRow rows[] = {
    {LW_KIND_SEGMENT,
     {"phy", N_("Physical layer"), KEYWORD,
      KEYWORDS({"a", N_("802.11a")}, {"b", N_("802.11b")}, {"g", N_("802.11g")}), .fallback = "a",
      .help = N_("It sets the slot, the gaps and the preamble")}},
    {LW_KIND_SEGMENT,
     {"rts-threshold", N_("RTS threshold"), QUANTITY(SIZE, 0, 1e12), NO_LIMIT, .fallback = "none",
      .help = N_("Longer frames are sent after RTS and CTS; 0 means all frames")}},
    {LW_KIND_SEGMENT,
     {"control-rate", N_("Bit rate of RTS"), QUANTITY(BIT_RATE, 0, 1e15), .flags = ABOVE_MIN | ADVANCED,
      .fallback = "6 Mb/s"}},
    {LW_KIND_SEGMENT,
     {.name = "attempts",
      .flags = ADVANCED,
      .help = N_("A frame is lost when so many attempts have collided")}},
    {LW_KIND_SEGMENT,
     {"cw-min", N_("First window"), INTEGER(0, WIDEST_WINDOW), .flags = ADVANCED, .fallback = "15",
      .help = N_("CWmin: a first backoff takes from 0 to this many slots")}},
    {LW_KIND_SEGMENT,
     {"cw-max", N_("Widest window"), INTEGER(0, WIDEST_WINDOW), .flags = ADVANCED, .fallback = "1023",
      .help = N_("CWmax: each failure doubles the window, up to this")}},
    {LW_KIND_SEGMENT,
     {"eifs", N_("EIFS"), BOOLEAN, .flags = ADVANCED, .fallback = "true",
      .help = N_("Stations that hear a collision wait longer than DIFS after it")}},
    {0},
};

double lw_dcf_get_air_time(const LwDcfPhy *phy, double bytes, double rate)
{
    /* The margin is for a rate that a sweep has computed. */
    double symbols = (phy->extra_bits + 8 * bytes) * MICROSECONDS / (phy->symbol * rate) * (1 - LW_ROUNDING);
    return (phy->preamble + phy->symbol * ceil(symbols)) / MICROSECONDS;
}

/* Of the ACK or CTS for a frame that came at `rate`. */
static double get_answer_time(const LwDcfPhy *phy, double rate)
{
    const double *chosen = phy->answer_rates;
    while (chosen[1] > 0 && chosen[1] * 1e6 <= rate * (1 + LW_ROUNDING))
        chosen++;
    return lw_dcf_get_air_time(phy, ANSWER_BYTES, *chosen * 1e6);
}

double lw_dcf_get_exchange_time(const LwSegment *cell, double bytes)
{
    const LwDcfParameters *dcf = cell->parameters;
    return (lw_dcf_needs_rts(dcf, bytes) ? lw_dcf_get_handshake(dcf) : 0) +
           lw_dcf_get_air_time(dcf->phy, bytes, cell->rate) + dcf->sifs + dcf->ack;
}

static double get_frame_time(const LwSegment *cell, const LwTraffic *traffic, double bytes)
{
    return lw_dcf_get_exchange_time(
        cell, lw_dcf_count_bytes(cell, 8 * bytes + lw_traffic_get_header(traffic, cell)));
}

static void read_parameters(LwSegment *cell)
{
    const LwNode *node = cell->node;
    const LwDcfPhy *phy = &phys[lw_node_get_keyword(node, "phy")];
    double difs = phy->sifs + 2 * phy->slot, control_rate = lw_node_get_number(node, "control-rate");
    *(LwDcfParameters *)cell->parameters = (LwDcfParameters){
        .phy = phy,
        .slot = phy->slot / MICROSECONDS,
        .sifs = phy->sifs / MICROSECONDS,
        .difs = difs / MICROSECONDS,
        .timeout = phy->timeout / MICROSECONDS,
        .after_collision = (lw_node_get_boolean(node, "eifs") ? phy->eifs : difs) / MICROSECONDS,
        .rts = lw_dcf_get_air_time(phy, RTS_BYTES, control_rate),
        .cts = get_answer_time(phy, control_rate),
        .ack = get_answer_time(phy, cell->rate),
        .control_rate = control_rate,
        .rts_threshold =
            lw_node_is(node, "rts-threshold", "none") ? INFINITY : lw_node_get_number(node, "rts-threshold"),
        .attempts = lw_node_read_limit(node, "attempts"),
        .cw_min = (guint)lw_node_get_number(node, "cw-min"),
        .cw_max = (guint)lw_node_get_number(node, "cw-max"),
    };
    /* The way through the air is part of the slot. The overhead serves only for rough figures, such as the
     * simulator's unit of time. */
    cell->length = 0;
    cell->overhead = phy->preamble / MICROSECONDS * cell->rate;
    cell->header = 8 * ceil(cell->header / 8);
    cell->max_frame = MIN(cell->max_frame, 8 * LW_DCF_MOST_BYTES);
}

#define HAZARDS (LW_COLLIDES | LW_MAY_DROP)

static LwTraits rule_out(const LwSegment *cell, gboolean shared, int priority)
{
    const LwDcfParameters *dcf = cell->parameters;
    if (!shared)
        return HAZARDS;
    return dcf->attempts == LW_UNLIMITED ? LW_MAY_DROP : 0;
}

const LwProtocol lw_ieee_802_11 = {
    .name = "ieee-802.11",
    .label = N_("Wi-Fi"),
    .shape = LW_SHAPE_CELL,
    .traits = LW_IS_WIRELESS | LW_DRAWS_LOTS | HAZARDS,
    /* The header is 24 B of MAC header, 8 B of LLC and SNAP, and a check sum of 4 B. The longest frame has a
     * body of 2304 B, of which LLC and SNAP are part. */
    .standard = LW_STANDARD("rate", "54 Mb/s", "length", "0", "header", "36 B", "max-frame", "2332 B",
                            "attempts", "7", "size", "1536 B"),
    .variant = {"phy", "b", LW_STANDARD("rate", "11 Mb/s", "control-rate", "1 Mb/s", "cw-min", "31")},
    .rows = rows,
    .parameters_size = sizeof(LwDcfParameters),
    .read = read_parameters,
    .get_frame_time = get_frame_time,
    .check = lw_dcf_check,
    .rule_out = rule_out,
    .mac = &lw_dcf_class,
    .formulas = &lw_dcf_formulas,
};
