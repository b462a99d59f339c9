/* PLCA, bit by bit. In each bit time the wire does one thing, and every MAC listens to it. */
#include "stations.h"

typedef enum { BEACON, SILENCE, COMMIT, DATA, BURST, RECOVERY } Wire;

typedef struct {
    const Frame *frame; /* that it has handed over, or NULL */
    gboolean put_back;
    Time timer; /* bits since it was handed over, or since it was put back */
} Mac;

typedef struct {
    Stations stations;
    Mac *macs; /* by number */
    Time node_count, opportunity, burst, burst_timer;
    Wire wire;
    Time left;    /* of what the wire does */
    Time number;  /* whose turn it is */
    Time extra;   /* frames so far in this burst */
    Time start;   /* of the frame on the wire */
    Time silence; /* bits since the last data */
    gint64 n_sent;
} Cable;

static void put(Cable *cable, Wire wire, Time bits)
{
    cable->wire = wire;
    cable->left = bits;
}

static void send_frame(Cable *cable, Time now)
{
    cable->start = now;
    put(cable, DATA, stations_get_duration(&cable->stations, cable->macs[cable->number].frame));
}

static void give_turn(Cable *cable, Time number, Time now)
{
    const Mac *mac = &cable->macs[number];

    cable->number = number;
    cable->extra = 0;
    if (number == cable->node_count)
        put(cable, BEACON, 20);
    else if (mac->frame && !mac->put_back)
        send_frame(cable, now);
    else if (mac->frame && mac->timer >= 544)
        put(cable, COMMIT, 96);
    else
        put(cable, SILENCE, cable->opportunity);
}

static void end_frame(Cable *cable, Time now)
{
    stations_deliver(&cable->stations, cable->macs[cable->number].frame, cable->start);
    cable->macs[cable->number] = (Mac){0};
    if (++cable->n_sent == cable->stations.scenario->fault_at)
        put(cable, RECOVERY, to_time(cable->stations.segment->faults[0].recovery->a));
    else if (cable->extra++ < cable->burst)
        put(cable, BURST, cable->burst_timer);
    else
        give_turn(cable, cable->number + 1, now);
}

static void step_wire(Cable *cable, Time now)
{
    if (cable->wire == BURST && cable->macs[cable->number].frame)
        send_frame(cable, now);
    while (cable->left == 0) {
        if (cable->wire == COMMIT)
            send_frame(cable, now);
        else if (cable->wire == DATA)
            end_frame(cable, now);
        else if (cable->wire == RECOVERY)
            give_turn(cable, cable->node_count, now);
        else
            give_turn(cable, cable->wire == BEACON ? 0 : cable->number + 1, now);
    }
}

static void step(Cable *cable, Time now)
{
    const LwSegment *segment = cable->stations.segment;

    stations_admit(&cable->stations, now);
    for (guint i = 0; i < segment->n_stations; i++) {
        Mac *mac = &cable->macs[i];

        if (!mac->frame && cable->silence >= 96)
            *mac = (Mac){.frame = stations_get_best(&cable->stations, segment->order[i], now, ANY_KIND)};
        else if (!mac->put_back && mac->timer == 400)
            *mac = (Mac){mac->frame, .put_back = TRUE};
    }
    step_wire(cable, now);
    gboolean taken = cable->wire == COMMIT || cable->wire == DATA || cable->wire == BURST;

    for (guint i = 0; i < segment->n_stations; i++) {
        Mac *mac = &cable->macs[i];

        if (mac->frame && !mac->put_back && taken && i != cable->number)
            *mac = (Mac){mac->frame, .put_back = TRUE};
        mac->timer += mac->frame != NULL;
    }
    cable->silence = cable->wire == DATA || cable->wire == RECOVERY ? 0 : cable->silence + 1;
    cable->left--;
}

GArray *reference_run_plca(const Scenario *scenario)
{
    const LwSegment *segment = scenario->network->segments;
    const LwNode *node = segment->node;
    Cable cable = {
        .node_count = lw_node_is(node, "node-count", "auto") ? segment->n_stations
                                                             : (Time)lw_node_get_number(node, "node-count"),
        .opportunity = (Time)lw_node_get_number(node, "opportunity"),
        .burst = (Time)lw_node_get_number(node, "burst"),
        .burst_timer = (Time)lw_node_get_number(node, "burst-timer"),
        .wire = BEACON,
        .left = 20,
        .silence = 96,
    };
    g_autofree Mac *macs = cable.macs = g_new0(Mac, cable.node_count + 1);

    stations_init(&cable.stations, scenario);
    for (Time now = 0; cable.stations.n_left > 0; now++)
        step(&cable, now);
    return stations_finish(&cable.stations);
}
