/* TDMA, slot by slot. */
#include "stations.h"

static Time read_time(const LwNode *node, const char *name)
{
    const LwValue *value = lw_node_get(node, name);

    return value->unit == LW_UNIT_TIME ? to_time(value->number) : (Time)value->number;
}

GArray *reference_run_tdma(const Scenario *scenario)
{
    Stations stations;
    Time silent_until = 0;
    gint64 n_sent = 0;

    stations_init(&stations, scenario);
    const LwSegment *segment = stations.segment;
    Time pitch = read_time(segment->node, "slot") + read_time(segment->node, "guard");

    for (Time slot = 0; stations.n_left > 0; slot++) {
        Time start = slot * pitch;

        stations_admit(&stations, start);
        const Frame *frame =
            stations_get_best(&stations, segment->order[slot % segment->n_stations], start, ANY_KIND);

        if (!frame || start < silent_until)
            continue;
        Time end = start + stations_get_duration(&stations, frame);

        g_assert_cmpint(end - start, <=, read_time(segment->node, "slot"));
        stations_admit(&stations, end);
        stations_deliver(&stations, frame, start);
        if (++n_sent == scenario->fault_at)
            silent_until = end + to_time(segment->faults[0].recovery->a);
    }
    return stations_finish(&stations);
}
