/* The forecast of how each segment will send the frames that it holds. */
#include "sim/line.h"

#include <math.h>

/* What is left of a station's queues. */
typedef struct {
    guint position;
    guint32 levels; /* that have frames left, the one of `frame` included */
    guint32 frame, left;
} Cursor;

struct LwForecast {
    LwLine *lines;
    Cursor *cursors;
    GArray *letters; /* of pointers */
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

void lw_line_add_turns(LwLine *line, const LwChannel *channel, LwTurns turns)
{
    Cursor *cursors = channel->sim->forecast->cursors;
    const LwTick *places = channel->plan.places;
    LwTick lap = places[channel->plan.n_positions];
    guint count = list_cursors(channel, turns.first), at = turns.first;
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
}

/* Without the protocol's word, the stations send a frame each in every round, and any of them may be last. */
static void add_rounds(LwLine *line, const LwChannel *channel)
{
    Cursor *cursors = channel->sim->forecast->cursors;
    double pause = channel->plan.segment->idle_cycle / channel->sim->plan->layout.tick;
    for (guint count = list_cursors(channel, 0); count > 0;) {
        guint kept = 0;
        line->end += pause;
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

static int compare_letters(gconstpointer a, gconstpointer b)
{
    return lw_letter_is_before(*(const LwLetter *const *)a, *(const LwLetter *const *)b) ? -1 : 1;
}

/* A frame that is in no queue yet. */
static LwPlace *add_coming(LwLine *line, const LwChannel *channel, LwFrame frame, guint position)
{
    double header = channel->sim->flows[frame.flow].by_payload ? channel->plan.segment->header : 0;
    frame.duration = lw_channel_duration(channel, frame.bits + header);
    return lw_line_add(line, channel->sim, &frame, position);
}

static void add_letters(LwLine *line, const LwChannel *channel)
{
    GArray *sorted = g_array_set_size(channel->sim->forecast->letters, (guint)channel->inbox->length);
    const LwLetter **letters = (const LwLetter **)sorted->data;
    for (guint i = 0; i < sorted->len; i++)
        letters[i] = (const LwLetter *)channel->inbox->data + i;
    if (sorted->len > 2) /* a heap of two is in order */
        g_array_sort(sorted, compare_letters);
    for (guint i = 0; i < sorted->len; i++) {
        double joins = (double)(letters[i]->time - channel->sim->state.now);
        line->end = MAX(line->end, joins);
        add_coming(line, channel, letters[i]->frame, letters[i]->position)->joins = joins;
    }
}

static void line_up(LwLine *line, const LwChannel *channel)
{
    const LwSim *sim = channel->sim;
    const LwArrival *arrival = &sim->state.arrival;
    guint most = channel->n_held + (guint)channel->inbox->length + 1;
    if (most > line->capacity) {
        line->capacity = 2 * most;
        line->places = g_renew(LwPlace, line->places, line->capacity);
    }
    line->length = 0;
    line->end = line->unplaced = 0;
    if (channel->state && channel->mac->line_up)
        channel->mac->line_up(channel, line);
    else
        add_rounds(line, channel);
    if (channel->inbox->length > 0)
        add_letters(line, channel);
    if (arrival->pending && arrival->channel == channel->index) {
        const LwFlow *flow = &sim->flows[arrival->flow];
        LwFrame frame = {.born = arrival->born, .flow = arrival->flow};
        frame.bits = arrival->mark ? flow->marks[arrival->mark] : 0;
        const LwPlace *place = add_coming(line, channel, frame, arrival->position);
        line->unplaced = place->end - place->start;
    }
}

const LwLine *lw_sim_forecast(LwSim *sim)
{
    if (!sim->forecast) {
        guint most = 0;
        for (guint i = 0; i < sim->n_channels; i++)
            most = MAX(most, sim->channels[i].plan.n_positions);
        sim->forecast = g_new(LwForecast, 1);
        *sim->forecast = (LwForecast){g_new0(LwLine, sim->n_channels), g_new(Cursor, most),
                                      g_array_new(FALSE, FALSE, sizeof(const LwLetter *))};
    }
    for (guint i = 0; i < sim->n_channels; i++)
        line_up(&sim->forecast->lines[i], &sim->channels[i]);
    return sim->forecast->lines;
}

void lw_sim_free_forecast(LwSim *sim)
{
    if (!sim->forecast)
        return;
    for (guint i = 0; i < sim->n_channels; i++)
        g_free(sim->forecast->lines[i].places);
    g_free(sim->forecast->lines);
    g_free(sim->forecast->cursors);
    g_array_unref(sim->forecast->letters);
    g_free(sim->forecast);
}

gboolean lw_segment_can_be_forecast(const LwSegment *segment)
{
    return segment->protocol->mac->line_up || !segment->protocol->mac->count_queued;
}
