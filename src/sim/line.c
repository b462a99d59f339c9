/* The forecast of how each segment will send the frames that it holds. */
#include "sim/line.h"

#include "base/arithmetic.h"

/* What is left of a station's queues. */
typedef struct {
    guint position;
    guint32 levels; /* that have frames left, the one of `frame` included */
    guint32 frame, left;
} Cursor;

struct LwForecast {
    LwLine *lines;
    Cursor *cursors;
    GArray **coming;  /* by segment: LwPlaces that lack their start and end */
    guint *forwarded; /* by segment: the places that have been passed on */
};

static void open_queue(const LwChannel *channel, Cursor *cursor)
{
    const LwQueue *queue = lw_channel_queue(channel, cursor->position, lw_levels_best(cursor->levels));
    cursor->frame = queue->head;
    cursor->left = queue->length;
}

/* Lists the stations that hold frames, from `first` on, and returns their number. */
static guint list_cursors(const LwChannel *channel, guint first)
{
    Cursor *cursors = channel->sim->forecast->cursors;
    guint position = (first ? first : channel->plan.n_positions) - 1, count = 0;
    for (guint found = 0; found < channel->n_held; count++) {
        position = (guint)lw_channel_find_waiting(channel, position, 0);
        cursors[count] = (Cursor){position, channel->hosts[position].levels, 0, 0};
        open_queue(channel, &cursors[count]);
        found += channel->hosts[position].held;
    }
    return count;
}

LW_INLINE void add_next(LwLine *line, const LwChannel *channel, Cursor *cursor)
{
    const LwFrame *frame = lw_sim_frame(channel->sim, cursor->frame);
    lw_line_add(line, channel->sim, frame, cursor->position);
    cursor->frame = frame->next;
    if (--cursor->left == 0 && (cursor->levels &= ~(1U << lw_levels_best(cursor->levels))))
        open_queue(channel, cursor);
}

void lw_line_add_turns(LwLine *whole, const LwChannel *channel, LwTurns turns)
{
    /* A copy can stay in registers while the places are written. */
    LwLine copy = *whole, *line = &copy;
    Cursor *cursors = channel->sim->forecast->cursors;
    const LwTick *places = channel->plan.places;
    LwTick lap = places[channel->plan.n_positions];
    guint count = list_cursors(channel, turns.first), at = turns.first;
    line->pace = ((double)lap + turns.linger) / turns.limit;
    for (gboolean begun = FALSE; count > 0;) {
        guint kept = 0;
        for (guint i = 0; i < count; i++, begun = TRUE) {
            Cursor cursor = cursors[i];
            gboolean present = !begun && cursor.position == at;
            if (!present)
                line->end +=
                    (double)(places[cursor.position] - places[at] + (cursor.position > at ? 0 : lap));
            at = cursor.position;
            double until = line->end + turns.holding;
            for (guint left = present ? turns.first_limit : turns.limit;
                 left > 0 && cursor.levels && line->end <= until; left--)
                add_next(line, channel, &cursor);
            line->end += turns.linger;
            if (cursor.levels)
                cursors[kept++] = cursor;
        }
        count = kept;
    }
    *whole = copy;
}

/* Without the protocol's word, the stations send a frame each in every round, and any of them may be last. */
static void add_rounds(LwLine *line, const LwChannel *channel)
{
    Cursor *cursors = channel->sim->forecast->cursors;
    line->pace = channel->plan.segment->idle_cycle / channel->sim->plan->layout.tick;
    for (guint count = list_cursors(channel, 0); count > 0;) {
        guint kept = 0;
        line->end += line->pace;
        for (guint i = 0; i < count; i++) {
            add_next(line, channel, &cursors[i]);
            if (cursors[i].levels)
                cursors[kept++] = cursors[i];
        }
        for (LwPlace *place = line->places + line->length - count; place < line->places + line->length;
             place++) {
            place->start += line->end - place->end;
            place->end = line->end;
        }
        count = kept;
    }
}

/* A station's backoff holds up its own frames alone. */
static void add_backoffs(LwLine *line, const LwChannel *channel)
{
    line->attempts = 0;
    for (LwPlace *place = line->places; place < line->places + line->length; place++) {
        LwBackoff backoff = channel->mac->get_backoff(channel, place->position);
        double pause = (double)MAX(backoff.until - channel->sim->state.now, 0);
        line->attempts = MAX(line->attempts, backoff.attempts);
        place->start += pause;
        place->end += pause;
    }
}

static void reserve(LwLine *line, guint count)
{
    if (count > line->capacity) {
        line->capacity = 2 * count;
        line->places = g_renew(LwPlace, line->places, line->capacity);
    }
}

static LwTick get_duration(const LwChannel *channel, guint flow, double bits)
{
    return lw_channel_duration(
        channel, bits + (channel->sim->flows[flow].by_payload ? channel->plan.segment->header : 0));
}

static void line_up(LwLine *line, const LwChannel *channel)
{
    const LwSim *sim = channel->sim;
    const LwArrival *arrival = &sim->state.arrival;
    reserve(line, channel->n_held + 1);
    line->length = 0;
    line->end = line->unplaced = 0;
    if (channel->state && channel->mac->line_up)
        channel->mac->line_up(channel, line);
    else
        add_rounds(line, channel);
    if (channel->mac->get_backoff)
        add_backoffs(line, channel);
    if (arrival->pending && arrival->channel == channel->index) {
        LwFrame frame = {.born = arrival->born, .flow = arrival->flow};
        frame.bits = arrival->mark ? sim->flows[frame.flow].marks[arrival->mark] : 0;
        frame.duration = get_duration(channel, frame.flow, frame.bits);
        LwPlace *place = lw_line_add(line, sim, &frame, arrival->position);
        line->unplaced = (double)frame.duration;
        if (!line->firm) {
            place->start = 0;
            place->end = line->unplaced;
        }
    }
    line->n_here = line->length;
    line->backlog = line->end;
}

static void list_letters(const LwChannel *channel, GArray *coming)
{
    const LwSim *sim = channel->sim;
    const LwLetter *letters = channel->inbox->data;
    for (const LwLetter *letter = letters; letter < letters + channel->inbox->length; letter++) {
        LwPlace place = {.born = (double)(lw_sim_get_birth(sim, &letter->frame) - sim->state.now),
                         .joins = (double)(letter->time - sim->state.now),
                         .bits = letter->frame.bits,
                         .traffic = letter->frame.flow,
                         .position = (guint16)letter->position,
                         .hop = letter->frame.hop};
        g_array_append_val(coming, place);
    }
}

/* Sends the segment's new places on over their next bridges. */
static void forward(const LwSim *sim, guint segment)
{
    LwForecast *forecast = sim->forecast;
    const LwLine *line = &forecast->lines[segment];
    for (guint i = forecast->forwarded[segment]; i < line->length; i++) {
        LwPlace place = line->places[i];
        const LwRoute *route = sim->flows[place.traffic].traffic->route;
        if (place.hop == route->n_hops)
            continue;
        LwHop hop = route->hops[place.hop++];
        const LwChannelPlan *next = &sim->channels[hop.segment].plan;
        const LwDistribution *delay = next->segment->stations[hop.station].bridge->delay;
        place.joins = place.end + lw_distribution_moment(delay, 1) / sim->plan->layout.tick;
        place.position = (guint16)next->positions[hop.station];
        g_array_append_val(forecast->coming[hop.segment], place);
    }
    forecast->forwarded[segment] = line->length;
}

static int compare_joins(gconstpointer a, gconstpointer b)
{
    return lw_compare_doubles(&((const LwPlace *)a)->joins, &((const LwPlace *)b)->joins);
}

/* They go first come, first served, after all that is in the line. */
static void add_coming(LwLine *line, const LwChannel *channel, GArray *coming)
{
    const LwPlace *places = (const LwPlace *)coming->data;
    for (guint i = 1; i < coming->len; i++) {
        if (places[i].joins < places[i - 1].joins) {
            g_array_sort(coming, compare_joins);
            break;
        }
    }
    reserve(line, line->length + coming->len);
    for (guint i = 0; i < coming->len; i++) {
        LwPlace *place = &line->places[line->length++];
        *place = places[i];
        place->start = MAX(line->end, place->joins) + line->pace;
        place->end = line->end = place->start + (double)get_duration(channel, place->traffic, place->bits);
    }
    g_array_set_size(coming, 0);
}

/* Each pass takes the frames over one more bridge. */
static void cross_bridges(const LwSim *sim)
{
    LwForecast *forecast = sim->forecast;
    for (guint i = 0; i < sim->n_channels; i++) {
        forecast->forwarded[i] = 0;
        list_letters(&sim->channels[i], forecast->coming[i]);
    }
    for (gboolean moving = TRUE; moving;) {
        moving = FALSE;
        for (guint i = 0; i < sim->n_channels; i++)
            forward(sim, i);
        for (guint i = 0; i < sim->n_channels; i++) {
            if (forecast->coming[i]->len > 0) {
                add_coming(&forecast->lines[i], &sim->channels[i], forecast->coming[i]);
                moving = TRUE;
            }
        }
    }
}

static LwForecast *forecast_new(const LwSim *sim)
{
    LwForecast *forecast = g_new(LwForecast, 1);
    guint most_positions = 0;
    forecast->lines = g_new0(LwLine, sim->n_channels);
    forecast->coming = g_new(GArray *, sim->n_channels);
    forecast->forwarded = g_new(guint, sim->n_channels);
    for (guint i = 0; i < sim->n_channels; i++) {
        most_positions = MAX(most_positions, sim->channels[i].plan.n_positions);
        forecast->coming[i] = g_array_new(FALSE, FALSE, sizeof(LwPlace));
    }
    forecast->cursors = g_new(Cursor, most_positions);
    return forecast;
}

const LwLine *lw_sim_forecast(LwSim *sim)
{
    if (!sim->forecast)
        sim->forecast = forecast_new(sim);
    for (guint i = 0; i < sim->n_channels; i++)
        line_up(&sim->forecast->lines[i], &sim->channels[i]);
    if (sim->plan->network->n_bridges > 0)
        cross_bridges(sim);
    return sim->forecast->lines;
}

void lw_sim_free_forecast(LwSim *sim)
{
    LwForecast *forecast = sim->forecast;
    if (!forecast)
        return;
    for (guint i = 0; i < sim->n_channels; i++) {
        g_free(forecast->lines[i].places);
        g_array_unref(forecast->coming[i]);
    }
    g_free(forecast->lines);
    g_free(forecast->coming);
    g_free(forecast->forwarded);
    g_free(forecast->cursors);
    g_free(forecast);
}

gboolean lw_segment_can_be_forecast(const LwSegment *segment)
{
    return segment->protocol->mac->line_up || !segment->protocol->mac->count_queued;
}

gboolean lw_segment_shows_attempts(const LwSegment *segment)
{
    return segment->protocol->mac->get_backoff != NULL;
}
