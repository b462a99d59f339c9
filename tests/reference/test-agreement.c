/* The simulator and the reference simulators must agree on every attempt and loss of random scenarios. With
 * "-m slow" there are a hundred times as many. A disagreement is cut down to as few frames as will show it.
 */
#include "chance.h"
#include "scenario.h"

#define N_SCENARIOS 300
#define N_FRAMES 80

static void add_ring_attributes(GString *text, GRand *random, const char *mac)
{
    add_word(text, "service", PICK(random, "exhaustive", "gated", "limited", "timed"));
    add_word(text, "release", PICK(random, "early", "after-header", "after-frame"));
    add_number(text, random, "limit", 1, 3, "");
    add_number(text, random, "holding-time", 10, 150, " us");
    add_number(text, random, "station-latency", 0, 2, " bit");
    add_number(text, random, "ring-latency", 1, 6, " bit");
    if (g_str_equal(mac, "fddi")) {
        add_number(text, random, "ttrt", 130, 400, " us");
        add_number(text, random, "sync-allocation", 84, 130, " us"); /* the longest frame fits */
        if (one_in(random, 2))
            g_string_append_printf(text, " thresholds='%d us; 120 us; %d us; 200 us; 150 us'",
                                   draw(random, 115, 300), draw(random, 115, 300));
    }
}

static void add_bus_attributes(GString *text, GRand *random)
{
    add_word(text, "persistence", PICK(random, "1", "1", "0.4", "non"));
    add_number(text, random, "slot", 5, 40, " bit");
    add_word(text, "carrier-extension", PICK(random, "on", "off"));
    /* Without a gap, one station may start at the very instant at which another ends. */
    add_number(text, random, "gap", 0, one_in(random, 3) ? 0 : 10, " bit");
    add_number(text, random, "jam", 1, 6, " bit");
    add_number(text, random, "attempts", 1, 8, "");
    add_number(text, random, "backoff-limit", 1, 5, "");
}

/* Some slots split the longer frames. */
static void add_tdma_attributes(GString *text, GRand *random)
{
    add_number(text, random, "slot", 28, 90, " bit");
    add_word(text, "guard", PICK(random, "0", "0", "3 us", "10 bit"));
}

/* Some frames are longer than a slot. */
static void add_aloha_attributes(GString *text, GRand *random)
{
    add_word(text, "slotted", PICK(random, "true", "false"));
    add_number(text, random, "slot", 20, 90, " bit");
    add_word(text, "persistence", PICK(random, "0.05", "0.15", "0.3"));
    add_word(text, "attempts", PICK(random, "1", "2", "5", "16", "unlimited"));
}

static void add_fault(GString *text, GRand *random, const char *mac)
{
    gboolean link = g_strv_contains((const char *const[]){"aloha", "csma-cd", "link", "tdma", NULL}, mac);

    g_string_append_printf(text, "<fault probability='0' kind='%s'",
                           link ? "breakdown" : PICK(random, "breakdown", "token-loss"));
    add_word(text, "return", PICK(random, "next", "1"));
    add_number(text, random, "recovery", 0, 300, " us");
    g_string_append(text, "/>");
}

/* Places are multiples of 200 m, which take 1 us. Some media are longer than their frames. */
static char *make_segment(GRand *random, const char *mac)
{
    GString *text = g_string_new(NULL);
    /* A crowd makes the tournament of a bus's contenders grow several times. */
    int n_stations = draw(random, 1, g_str_equal(mac, "csma-cd") && one_in(random, 10) ? 24 : 7),
        span = one_in(random, 3) ? draw(random, 20, 90) : draw(random, 0, 12);

    g_string_append_printf(text, "<segment id='s' mac='%s' rate='1 Mb/s' stations='%d' length='%d'", mac,
                           n_stations, 200 * span);
    add_word(text, "overhead", PICK(random, "0", "3", "8"));
    add_word(text, "header", PICK(random, "0", "6"));
    add_word(text, "min-frame", PICK(random, "none", "20"));
    add_word(text, "max-frame", PICK(random, "none", "none", "45"));
    add_word(text, "buffer", PICK(random, "unlimited", "unlimited", "1", "3"));
    if (g_str_equal(mac, "csma-cd"))
        add_bus_attributes(text, random);
    else if (g_str_equal(mac, "aloha"))
        add_aloha_attributes(text, random);
    else if (g_str_equal(mac, "tdma"))
        add_tdma_attributes(text, random);
    else if (!g_str_equal(mac, "link"))
        add_ring_attributes(text, random, mac);
    g_string_append_c(text, '>');
    for (int i = draw(random, 1, 5); i > 0; i--) {
        g_string_append_printf(text, "<traffic load='0.1' %s='40' synchronous='%s'",
                               PICK(random, "size", "payload"), PICK(random, "true", "false", "false"));
        add_number(text, random, "priority", 0, 7, "");
        g_string_append(text, "/>");
    }
    for (int i = 1; i <= n_stations; i++)
        g_string_append_printf(text, "<station index='%d' position='%d'/>", i, 200 * draw(random, 0, span));
    if (one_in(random, 3))
        add_fault(text, random, mac);
    g_string_append(text, "</segment>");
    return g_string_free(text, FALSE);
}

/* Ends the attributes, and adds traffic and perhaps a breakdown. */
static char *finish_plain_segment(GString *text, GRand *random)
{
    g_string_append_c(text, '>');
    for (int i = draw(random, 1, 4); i > 0; i--) {
        g_string_append_printf(text, "<traffic load='0.1' %s='40'", PICK(random, "size", "payload"));
        add_number(text, random, "priority", 0, 7, "");
        g_string_append(text, "/>");
    }
    if (one_in(random, 3))
        add_fault(text, random, "link");
    g_string_append(text, "</segment>");
    return g_string_free(text, FALSE);
}

/* Narrow windows make collisions and losses common. A frame has up to 9 bytes besides its header. */
static char *make_cell(GRand *random)
{
    GString *text = g_string_new("<segment id='s' mac='ieee-802.11'");
    const char *phy = PICK(random, "a", "a", "b", "g");

    add_word(text, "phy", phy);
    for (int i = 0; i < 2; i++)
        add_word(text, i ? "control-rate" : "rate",
                 *phy == 'b' ? PICK(random, "1 Mb/s", "2 Mb/s", "5.5 Mb/s", "11 Mb/s")
                             : PICK(random, "6 Mb/s", "9 Mb/s", "18 Mb/s", "24 Mb/s", "54 Mb/s"));
    add_number(text, random, "stations", 1, 9, "");
    add_number(text, random, "attempts", 1, 5, "");
    add_number(text, random, "cw-min", 0, 7, "");
    add_number(text, random, "cw-max", 7, 40, "");
    add_word(text, "eifs", PICK(random, "true", "false"));
    add_word(text, "rts-threshold", PICK(random, "none", "0", "5 B", "40 B"));
    add_word(text, "min-frame", PICK(random, "none", "none", "3 B"));
    add_word(text, "max-frame", PICK(random, "2332 B", "41 B"));
    add_word(text, "buffer", PICK(random, "unlimited", "1", "1", "3"));
    return finish_plain_segment(text, random);
}

/* Some cycles outlast the holding of a frame, and some frames are shorter than the backoff. Most times are
 * multiples of 4 bits, so that they tie. */
static char *make_cable(GRand *random)
{
    GString *text = g_string_new("<segment id='s' mac='plca' rate='1 Mb/s' header='6'");

    add_number(text, random, "stations", 1, 6, "");
    add_word(text, "node-count", PICK(random, "auto", "auto", "7", "13", "40"));
    add_word(text, "opportunity", PICK(random, "32 bit", "32 bit", "4 bit", "20 bit", "75 bit"));
    add_word(text, "burst", PICK(random, "0", "0", "1", "3"));
    add_word(text, "burst-timer", PICK(random, "128 bit", "128 bit", "96 bit", "40 bit", "0", "600 bit"));
    add_word(text, "min-frame", PICK(random, "64 B", "none", "72 bit"));
    add_word(text, "max-frame", PICK(random, "1518 B", "1518 B", "45"));
    add_word(text, "buffer", PICK(random, "unlimited", "unlimited", "1", "3"));
    return finish_plain_segment(text, random);
}

/* Busy and quiet spells alternate, so that queues build up and the token also runs idle. */
static void add_frames(Scenario *scenario, GRand *random, int step)
{
    const LwSegment *segment = &scenario->network->segments[0];
    Frame frame = {0};
    int longest_gap = 0;

    for (int i = 0; i < N_FRAMES; i++) {
        if (i % 16 == 0)
            longest_gap = one_in(random, 2) ? draw(random, 5, 80) : draw(random, 80, 500);
        frame.arrival += (Time)step * draw(random, 0, longest_gap);
        frame.station = draw(random, 0, (int)segment->n_stations - 1);
        frame.traffic = draw(random, 0, (int)segment->n_traffic - 1);
        frame.bits = draw(random, 1, 70);
        g_array_append_val(scenario->frames, frame);
    }
    if (segment->n_faults > 0)
        scenario->fault_at = draw(random, 1, segment->faults[0].kind == LW_FAULT_BREAKDOWN ? 40 : 400);
}

static gboolean agrees(const Scenario *scenario)
{
    g_autofree char *expected = scenario_run_reference(scenario), *found = scenario_run_product(scenario);

    return g_str_equal(expected, found);
}

static void shrink(Scenario *scenario)
{
    for (guint before = 0; before != scenario->frames->len;) {
        before = scenario->frames->len;
        for (guint i = before; i-- > 0;) {
            Frame frame = g_array_index(scenario->frames, Frame, i);

            g_array_remove_index(scenario->frames, i);
            if (agrees(scenario))
                g_array_insert_val(scenario->frames, i, frame);
        }
    }
}

static void report(const Scenario *scenario, const char *segment)
{
    g_autofree char *expected = scenario_run_reference(scenario), *found = scenario_run_product(scenario);

    g_printerr("Seed %u, %g b/s, fault at %d: %s\n", scenario->seed, scenario->rate, (int)scenario->fault_at,
               segment);
    for (guint i = 0; i < scenario->frames->len; i++) {
        const Frame *frame = &g_array_index(scenario->frames, Frame, i);

        g_printerr("At %d: station %u, traffic %u, %d bit\n", (int)frame->arrival, frame->station + 1,
                   frame->traffic + 1, (int)frame->bits);
    }
    g_printerr("Reference:\n%sSimulator:\n%s", expected, found);
}

static void test_protocol(gconstpointer mac)
{
    static const double rates[] = {1e6, 3e6, 6e6, 1.544e6, 2.048e6, 44.736e6, 19200, 1234567, 134.5};

    for (guint32 seed = 1; seed <= N_SCENARIOS * (g_test_slow() ? 100U : 1U); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        gboolean cell = g_str_equal(mac, "ieee-802.11"), cable = g_str_equal(mac, "plca");
        g_autofree char *segment = cell    ? make_cell(random)
                                   : cable ? make_cable(random)
                                           : make_segment(random, mac);
        g_autoptr(Scenario) scenario = scenario_new(segment);

        scenario->seed = seed;
        scenario->rate = cell ? scenario->rate : rates[seed % G_N_ELEMENTS(rates)];
        add_frames(scenario, random, cable ? 4 : 1);
        if (!agrees(scenario)) {
            shrink(scenario);
            report(scenario, segment);
            g_test_fail();
            return;
        }
    }
}

int main(int argc, char **argv)
{
    /* Those that have a reference in this folder. */
    static const char *const names[] = {"ieee-802.11", "token-ring", "ieee-802.5", "ring-bus", "fddi",
                                        "csma-cd",     "link",       "tdma",       "plca",     "aloha"};

    g_test_init(&argc, &argv, NULL);
    g_test_set_nonfatal_assertions();
    for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *name = names[i];
        g_autofree char *path = g_strconcat("/agreement/", name, NULL);

        g_test_add_data_func(path, name, test_protocol);
    }
    return g_test_run();
}
