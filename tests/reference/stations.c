#include "stations.h"

void stations_init(Stations *stations, const Scenario *scenario)
{
    const LwSegment *segment = &scenario->network->segments[0];

    *stations = (Stations){.scenario = scenario, .segment = segment};
    stations->pieces = g_array_new(FALSE, FALSE, sizeof(Frame));
    stations->events = g_array_new(FALSE, FALSE, sizeof(Event));
    stations->queues = g_new(GPtrArray *, segment->n_stations);
    for (guint i = 0; i < segment->n_stations; i++)
        stations->queues[i] = g_ptr_array_new();
    for (guint i = 0; i < scenario->frames->len; i++) {
        Frame piece = g_array_index(scenario->frames, Frame, i);
        Time header = stations_get_traffic(stations, &piece)->by_payload ? (Time)segment->header : 0;

        for (Time rest = piece.bits; rest > 0; rest -= piece.bits - header) {
            piece.bits = (Time)MIN((double)(rest + header), segment->max_frame);
            g_array_append_val(stations->pieces, piece);
        }
    }
    stations->n_left = stations->pieces->len;
}

GArray *stations_finish(Stations *stations)
{
    for (guint i = 0; i < stations->segment->n_stations; i++)
        g_ptr_array_unref(stations->queues[i]);
    g_free(stations->queues);
    g_array_unref(stations->pieces);
    return stations->events;
}

static void note(Stations *stations, Event event)
{
    g_array_append_val(stations->events, event);
    stations->n_left -= event.kind != LW_MARK_ABORTED;
}

Time stations_get_next_arrival(const Stations *stations)
{
    return stations->n_arrived < stations->pieces->len
               ? g_array_index(stations->pieces, Frame, stations->n_arrived).arrival
               : G_MAXINT64;
}

void stations_admit(Stations *stations, Time time)
{
    while (stations_get_next_arrival(stations) <= time) {
        Frame *frame = &g_array_index(stations->pieces, Frame, stations->n_arrived++);
        GPtrArray *queue = stations->queues[frame->station];

        if (queue->len < stations->segment->stations[frame->station].buffer)
            g_ptr_array_add(queue, frame);
        else
            note(stations, (Event){.kind = LW_MARK_LOSS, .station = frame->station, .start = frame->arrival});
    }
}

const LwTraffic *stations_get_traffic(const Stations *stations, const Frame *frame)
{
    return &stations->segment->stations[frame->station].traffic[frame->traffic];
}

const Frame *stations_get_best(const Stations *stations, guint station, Time time, Kinds kinds)
{
    const GPtrArray *queue = stations->queues[station];
    const Frame *best = NULL;

    for (guint i = 0; i < queue->len; i++) {
        const Frame *frame = queue->pdata[i];
        const LwTraffic *traffic = stations_get_traffic(stations, frame);

        if (frame->arrival <= time && kinds & (traffic->synchronous ? SYNCHRONOUS : ASYNCHRONOUS) &&
            (!best || traffic->priority > stations_get_traffic(stations, best)->priority))
            best = frame;
    }
    return best;
}

int stations_get_best_priority(const Stations *stations, guint station, Time time)
{
    const Frame *best = stations_get_best(stations, station, time, ANY_KIND);

    return best ? stations_get_traffic(stations, best)->priority : -1;
}

Time stations_get_duration(const Stations *stations, const Frame *frame)
{
    const LwSegment *segment = stations->segment;
    double shortest = lw_node_get_number(segment->node, "min-frame");
    Time bits = isnan(shortest) ? frame->bits : MAX(frame->bits, (Time)shortest);

    if (lw_node_is(segment->node, "carrier-extension", "on"))
        bits = MAX(bits, to_time(get_csma(segment)->slot));
    return bits + (Time)segment->overhead;
}

void stations_deliver(Stations *stations, const Frame *frame, Time start)
{
    stations_deliver_between(stations, frame, start, start + stations_get_duration(stations, frame));
}

void stations_deliver_between(Stations *stations, const Frame *frame, Time start, Time end)
{
    note(stations, (Event){LW_MARK_FRAME, frame->station, start, end, frame->arrival});
    g_ptr_array_remove(stations->queues[frame->station], (gpointer)frame);
}

void stations_drop(Stations *stations, const Frame *frame, Time time)
{
    note(stations, (Event){.kind = LW_MARK_LOSS, .station = frame->station, .start = time});
    g_ptr_array_remove(stations->queues[frame->station], (gpointer)frame);
}

void stations_note_abort(Stations *stations, guint station, Time start, Time end)
{
    note(stations, (Event){.kind = LW_MARK_ABORTED, .station = station, .start = start, .end = end});
}
