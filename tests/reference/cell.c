/* IEEE 802.11's DCF, microsecond by microsecond: every station has a counter of its own, and counts each
 * slot. */
#include "stations.h"

#define SENSING_TIME 4

typedef struct {
    const Frame *frame; /* from its first attempt until it is sent or lost */
    gboolean sending;   /* until its ACK, or the collision, has ended */
    gboolean eager;     /* its frame has found the counter at 0 */
    Time start;
    Time ready; /* its DIFS or EIFS ends */
    guint counter, window, failures, choices;
} Sender;

typedef struct {
    Stations stations;
    const LwNode *node;
    Sender *senders;
    guint n, n_sending;
    char phy;
    Time now, slot, sifs, difs, eifs, timeout;
    Time first_start; /* of those that are sending */
    Time busy_until;  /* as all can tell; they cannot at first */
    gint64 n_sent;
} Cell;

static guint get_count(const Cell *cell, const char *name)
{
    return (guint)lw_node_get_number(cell->node, name);
}

static Time divide_up(Time a, Time b)
{
    return (a + b - 1) / b;
}

/* Rates are in kb/s. */
static Time get_rate(const Cell *cell, const char *name)
{
    return get_count(cell, name) / 1000;
}

static Time get_air_time(const Cell *cell, Time bytes, Time rate)
{
    if (cell->phy == 'b')
        return 192 + divide_up(8000 * bytes, rate);
    return (cell->phy == 'g' ? 26 : 20) + 4 * divide_up(1000 * (22 + 8 * bytes), 4 * rate);
}

static Time get_answer_time(const Cell *cell, const char *answered)
{
    Time rate = get_rate(cell, answered);

    if (cell->phy == 'b')
        return get_air_time(cell, 14, rate >= 2000 ? 2000 : 1000);
    return get_air_time(cell, 14, rate >= 24000 ? 24000 : rate >= 12000 ? 12000 : 6000);
}

static Time count_bytes(const Cell *cell, const Frame *frame)
{
    return divide_up(MAX(frame->bits, (Time)cell->stations.segment->min_frame), 8);
}

static Time get_data_time(const Cell *cell, const Frame *frame)
{
    return get_air_time(cell, count_bytes(cell, frame), get_rate(cell, "rate"));
}

/* 0 for a frame that needs none. */
static Time get_rts_time(const Cell *cell, const Frame *frame)
{
    gboolean needed =
        (double)(8 * count_bytes(cell, frame)) > lw_node_get_number(cell->node, "rts-threshold");

    return needed ? get_air_time(cell, 20, get_rate(cell, "control-rate")) : 0;
}

static void back_off(Cell *cell, guint station)
{
    Sender *sender = &cell->senders[station];
    double choice = scenario_choose(cell->stations.scenario, station, sender->choices++);

    sender->counter = (guint)(choice * (sender->window + 1));
    sender->eager = FALSE;
}

static void admit(Cell *cell)
{
    guint32 empty = 0;

    for (guint i = 0; i < cell->n; i++)
        empty |= (guint32)(cell->stations.queues[i]->len == 0) << i;
    stations_admit(&cell->stations, cell->now);
    for (guint i = 0; i < cell->n; i++) {
        Sender *sender = &cell->senders[i];

        if (!(empty >> i & 1) || cell->stations.queues[i]->len == 0 || sender->sending || sender->counter > 0)
            continue;
        if (cell->now <= cell->busy_until)
            back_off(cell, i);
        else
            sender->eager = TRUE;
    }
}

static void pass_until(Cell *cell, Time time)
{
    while (cell->now < time) {
        cell->now = MIN(time, stations_get_next_arrival(&cell->stations));
        admit(cell);
    }
}

static void count_down(Cell *cell, guint station)
{
    Sender *sender = &cell->senders[station];

    if (sender->sending || cell->now < sender->ready)
        return;
    if (sender->counter > 0 && cell->now > sender->ready && (cell->now - sender->ready) % cell->slot == 0)
        sender->counter--;
    if (sender->counter > 0 || cell->stations.queues[station]->len == 0)
        return;
    if (!sender->frame)
        sender->frame = stations_get_best(&cell->stations, station, cell->now, ANY_KIND);
    sender->sending = TRUE;
    sender->eager = FALSE;
    sender->start = cell->now;
    if (cell->n_sending++ == 0)
        cell->first_start = cell->now;
}

static void start_afresh(Cell *cell, guint station)
{
    Sender *sender = &cell->senders[station];

    *sender =
        (Sender){.window = get_count(cell, "cw-min"), .ready = sender->ready, .choices = sender->choices};
    back_off(cell, station);
}

static void exchange(Cell *cell, guint station)
{
    const Frame *frame = cell->senders[station].frame;
    Time start = cell->senders[station].start, rts = get_rts_time(cell, frame);

    if (rts > 0)
        start += rts + cell->sifs + get_answer_time(cell, "control-rate") + cell->sifs;
    pass_until(cell, start + get_data_time(cell, frame));
    stations_deliver_between(&cell->stations, frame, start, cell->now);
    pass_until(cell, cell->now + cell->sifs + get_answer_time(cell, "rate"));
    start_afresh(cell, station);
    if (++cell->n_sent == cell->stations.scenario->fault_at)
        pass_until(cell, cell->now + to_time(cell->stations.segment->faults[0].recovery->a));
    for (guint i = 0; i < cell->n; i++)
        cell->senders[i].ready = cell->now + cell->difs;
}

static Time get_signal_end(const Cell *cell, const Sender *sender)
{
    Time rts = get_rts_time(cell, sender->frame);

    return sender->start + (rts > 0 ? rts : get_data_time(cell, sender->frame));
}

static void collide(Cell *cell)
{
    for (guint i = 0; i < cell->n; i++)
        if (cell->senders[i].sending)
            pass_until(cell, get_signal_end(cell, &cell->senders[i]));
    for (guint i = 0; i < cell->n; i++) {
        Sender *sender = &cell->senders[i];

        sender->ready = cell->now + (lw_node_get_boolean(cell->node, "eifs") ? cell->eifs : cell->difs);
        if (!sender->sending)
            continue;
        Time end = get_signal_end(cell, sender);

        stations_note_abort(&cell->stations, i, sender->start, end);
        sender->sending = FALSE;
        sender->ready = MAX(cell->now, end + cell->timeout) + cell->difs;
        if (++sender->failures == get_count(cell, "attempts")) {
            stations_drop(&cell->stations, sender->frame, cell->now);
            start_afresh(cell, i);
        } else {
            sender->window = MIN(2 * sender->window + 1, get_count(cell, "cw-max"));
            back_off(cell, i);
        }
    }
}

/* All have sensed a signal. This goes on to the end of the busy time. */
static void pass_busy_time(Cell *cell)
{
    guint sender = 0;

    cell->busy_until = G_MAXINT64;
    for (guint i = 0; i < cell->n; i++) {
        if (cell->senders[i].eager)
            back_off(cell, i);
        sender = cell->senders[i].sending ? i : sender;
    }
    if (cell->n_sending == 1)
        exchange(cell, sender);
    else
        collide(cell);
    cell->n_sending = 0;
    cell->busy_until = cell->now;
}

GArray *reference_run_cell(const Scenario *scenario)
{
    const LwSegment *segment = &scenario->network->segments[0];
    g_autofree Sender *senders = g_new0(Sender, segment->n_stations);
    char phy = *lw_node_get_word(segment->node, "phy");
    Cell cell = phy == 'a'   ? (Cell){.slot = 9, .sifs = 16, .difs = 34, .eifs = 94, .timeout = 45}
                : phy == 'b' ? (Cell){.slot = 20, .sifs = 10, .difs = 50, .eifs = 364, .timeout = 222}
                             : (Cell){.slot = 9, .sifs = 10, .difs = 28, .eifs = 342, .timeout = 39};

    cell.phy = phy;
    cell.node = segment->node;
    cell.senders = senders;
    cell.n = segment->n_stations;
    cell.busy_until = -1;
    for (guint i = 0; i < cell.n; i++)
        senders[i].window = get_count(&cell, "cw-min");
    for (stations_init(&cell.stations, scenario); cell.stations.n_left > 0; cell.now++) {
        admit(&cell);
        for (guint i = 0; i < cell.n; i++)
            count_down(&cell, i);
        if (cell.n_sending > 0 && cell.now == cell.first_start + SENSING_TIME)
            pass_busy_time(&cell);
    }
    return stations_finish(&cell.stations);
}
