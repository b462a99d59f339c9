#include "model/schema/rows.h"

static gboolean has_token(const LwNode *node)
{
    return lw_node_has_trait(node, LW_HAS_TOKEN);
}

static gboolean has_places(const LwNode *node)
{
    return lw_node_has_trait(node, LW_HAS_PLACES);
}

static gboolean has_plain_frames(const LwNode *node)
{
    return !lw_node_has_trait(node, LW_FRAMES_DATA);
}

static gboolean has_cable(const LwNode *node)
{
    return !lw_node_has_trait(node, LW_IS_WIRELESS);
}

static gboolean has_plain_times(const LwNode *node)
{
    return !lw_node_get_protocol(node)->get_frame_time;
}

static gboolean is_unsaturated(const LwNode *node)
{
    return !lw_node_is(node, "load", "saturated");
}

static gboolean may_have_period(const LwNode *node)
{
    const LwDistribution *interval = lw_node_get_distribution(node, "interval");
    return interval ? interval->kind == LW_DISTRIBUTION_CONSTANT : lw_node_is(node, "interval", "none");
}

static gboolean lacks_payload(const LwNode *node)
{
    return !lw_node_get(node, "payload");
}

#define BUFFER INTEGER(1, 1e9), KEYWORDS({"unlimited", N_("Unlimited")})
#define POSITION QUANTITY(LENGTH, 0, 1e9)

static const LwAttribute network_rows[] = {ID_ROW(REQUIRED), LABEL_ROW, NOTES_ROW};

static const LwAttribute segment_rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    {"mac", N_("Protocol"), KEYWORD, .keywords = lw_protocol_keywords, .flags = REQUIRED},
    {"rate", N_("Bit rate"), QUANTITY(BIT_RATE, 0, 1e15), .flags = ABOVE_MIN, .fallback = "4 Mb/s"},
    {"length", N_("Length"), POSITION, .fallback = "1 km", .applies = has_cable},
    {"propagation", N_("Propagation"), QUANTITY(PROPAGATION, 0, 1), .flags = ADVANCED, .fallback = "5 us/km",
     .applies = has_cable},
    {"stations", N_("Stations"), INTEGER(0, 10000), .fallback = "10", .help = N_("Bridge ports are extra")},
    {"placement", N_("Placement"), KEYWORD, KEYWORDS({"even", N_("Even")}, {"random", N_("Random")}),
     .fallback = "even", .applies = has_places},
    {"overhead", N_("Overhead"), QUANTITY(SIZE, 0, 1e12), .flags = ADVANCED, .fallback = "0",
     .applies = has_plain_times, .help = N_("Bits that the wire adds to each frame")},
    {"header", N_("Header"), QUANTITY(SIZE, 0, 1e12), .flags = ADVANCED, .fallback = "0",
     .applies = has_plain_frames, .help = N_("The MAC header and check sum that are added to a payload")},
    {"min-frame", N_("Shortest frame"), QUANTITY(SIZE, 0, 1e12), NO_LIMIT, .flags = ADVANCED,
     .fallback = "none", .applies = has_plain_frames, .help = N_("Shorter frames are padded")},
    {"max-frame", N_("Longest frame"), QUANTITY(SIZE, 1, 1e12), NO_LIMIT, .flags = ADVANCED,
     .fallback = "none", .applies = has_plain_frames, .help = N_("Longer frames are split")},
    {"buffer", N_("Buffer"), BUFFER, .fallback = "unlimited",
     .help = N_("Frames that a station can hold, counting the one being sent")},
    {"synchronised", N_("Synchronised clocks"), BOOLEAN, .flags = ADVANCED, .fallback = "false",
     .help = N_("All periodic traffic counts its offsets from the same instant")},
    PLACE_ROWS,
};

static const LwAttribute station_rows[] = {
    ID_ROW(ADVANCED),
    {"index", N_("Number"), INTEGER(1, 10000), .flags = REQUIRED},
    LABEL_ROW,
    {"position", N_("Position"), POSITION, .applies = has_places, .help = N_("Distance along the medium")},
    {"buffer", N_("Buffer"), BUFFER, .help = N_("Replaces the segment’s")},
    {"silent", N_("Silent"), BOOLEAN, .fallback = "false", .help = N_("It offers no traffic")},
};

/* Exactly one of load, arrivals and interval is set. */
static const LwAttribute traffic_rows[] = {
    ID_ROW(ADVANCED),
    LABEL_ROW,
    {"load", N_("Load"), QUANTITY(NONE, 0, 1000), KEYWORDS({"saturated", N_("Saturated")}),
     .help = N_("The fraction of the bit rate that the frames take")},
    {"arrivals", N_("Arrival rate"), QUANTITY(FREQUENCY, 0, 1e15),
     .help = N_("Poisson arrivals at each station")},
    {"interval", N_("Interval"), DISTRIBUTION(TIME, 0, LONGEST), NO_LIMIT, .flags = ABOVE_MIN,
     .help = N_("The time between arrivals at each station; with “none”, nothing is sent")},
    {"offset", N_("Offset"), QUANTITY(TIME, 0, LONGEST), .flags = ADVANCED, .applies = may_have_period,
     .help = N_("The time of the first frame on its station’s clock")},
    {"jitter", N_("Jitter"), QUANTITY(TIME, 0, LONGEST), .flags = ADVANCED, .fallback = "0",
     .applies = is_unsaturated, .help = N_("Each frame is queued up to this long after its nominal time")},
    {"size", N_("Frame size"), DISTRIBUTION(SIZE, 0, 1e12), .fallback = "1000 bit", .applies = lacks_payload,
     .help = N_("Includes the MAC header and check sum")},
    {"payload", N_("Payload"), DISTRIBUTION(SIZE, 0, 1e12),
     .help = N_("In place of the frame size: the data alone, to which each segment adds its header")},
    {"batch", N_("Batch"), QUANTITY(NONE, 1, 1e4), .fallback = "1", .applies = is_unsaturated,
     .help = N_("Mean frames in each arrival, geometrically distributed")},
    {"priority", N_("Priority"), INTEGER(0, 7), .fallback = "0",
     .help = N_("From 0 to 7; higher goes first")},
    {"to", N_("Destination"), REFERENCE(KIND(SEGMENT)), .help = N_("Its own segment unless one is chosen")},
    {DEADLINE, .help = N_("Replaces the study’s for this traffic")},
};

static const LwAttribute fault_rows[] = {
    ID_ROW(ADVANCED),
    LABEL_ROW,
    {"kind", N_("Kind"), KEYWORD,
     KEYWORDS({"token-loss", N_("Token loss")}, {"breakdown", N_("Breakdown")},
              {"bit-error", N_("Bit error")}),
     .flags = REQUIRED},
    {"probability", N_("Probability"), QUANTITY(NONE, 0, 1), .flags = REQUIRED | BELOW_MAX,
     .help = N_("At each token pass, or after each frame")},
    {"recovery", N_("Recovery time"), DISTRIBUTION(TIME, 0, LONGEST), .flags = REQUIRED},
    {"return", N_("Token returns to"), INTEGER(1, 10000),
     KEYWORDS({"random", N_("A random station")}, {"next", N_("The next station")}), .fallback = "random",
     .applies = has_token},
};

static const LwAttribute bridge_rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    {"a", N_("First segment"), REFERENCE(KIND(SEGMENT)), .flags = REQUIRED},
    {"b", N_("Second segment"), REFERENCE(KIND(SEGMENT)), .flags = REQUIRED},
    {"buffer", N_("Buffer"), BUFFER, .fallback = "unlimited", .help = N_("Frames each way")},
    {"delay", N_("Processing delay"), DISTRIBUTION(TIME, 0, LONGEST), .fallback = "0"},
    {"priority", N_("Priority of forwarded frames"), INTEGER(0, 7), KEYWORDS({"keep", N_("Keep their own")}),
     .fallback = "0"},
    {"a-position", N_("Position on the first segment"), POSITION},
    {"b-position", N_("Position on the second segment"), POSITION},
    PLACE_ROWS,
};

static const LwAttribute route_rows[] = {
    {"from", N_("From"), REFERENCE(KIND(SEGMENT)), .flags = REQUIRED},
    {"to", N_("To"), REFERENCE(KIND(SEGMENT)), .flags = REQUIRED},
    {"via", N_("Via"), REFERENCE(KIND(SEGMENT) | KIND(BRIDGE)), .flags = LIST,
     .help = N_("The segments in between, in order; name a bridge to choose among parallel ones")},
};

const LwElement lw_network_element =
    ELEMENT("network", N_("Network"), KIND(SEGMENT) | KIND(BRIDGE) | KIND(ROUTE), network_rows);
const LwElement lw_segment_element =
    ELEMENT("segment", N_("Segment"), KIND(TRAFFIC) | KIND(STATION) | KIND(FAULT), segment_rows);
const LwElement lw_station_element = ELEMENT("station", N_("Station"), KIND(TRAFFIC), station_rows);
const LwElement lw_traffic_element = ELEMENT("traffic", N_("Traffic"), 0, traffic_rows);
const LwElement lw_fault_element = ELEMENT("fault", N_("Fault"), 0, fault_rows);
const LwElement lw_bridge_element = ELEMENT("bridge", N_("Bridge"), 0, bridge_rows);
const LwElement lw_route_element = ELEMENT("route", N_("Route"), 0, route_rows);
