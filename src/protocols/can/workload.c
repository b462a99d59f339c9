#include "protocols/can/workload.h"

#include "base/arithmetic.h"

#include <math.h>

/* Units in a bit. At 1 Mb/s that leaves several minutes below LAST_EXACT. */
#define MOST_UNITS 1e7
/* Below this, the ceiling of a quotient of whole doubles is exact. */
#define LAST_EXACT 0x1p52
/* The relative error that reading, inverting and scaling may leave in a time that is meant to be whole. */
#define NEARLY_WHOLE 1e-14
/* A pass over the rhythms costs about as much as this many more of them. */
#define PASS_STEPS 16

/* The units in a bit, so that a second has a multiple of `whole`, if there is room for that. */
static double refine(double bit, double rate, double whole)
{
    double finer = bit * (whole / lw_common_divisor(bit * rate, whole));
    return rate == floor(rate) && whole == floor(whole) && finer <= MOST_UNITS ? finer : bit;
}

static double choose_bit(double rate, double data_rate)
{
    double bit = refine(1, rate, data_rate);
    for (int digits = 1; digits <= DBL_DIG; digits++)
        bit = refine(bit, rate, pow(10, digits));
    while (10 * bit <= MOST_UNITS)
        bit *= 10;
    return bit;
}

/* What is not whole is rounded to the safe side. */
static double to_units(const LwCanWorkload *self, double seconds, double (*safely)(double))
{
    double units = seconds * self->units;
    return fabs(units - round(units)) <= NEARLY_WHOLE * units ? round(units) : safely(units);
}

static double time_frame(const LwCanWorkload *self, const LwSegment *bus, LwCanHeader header, double data)
{
    const LwCanParameters *can = bus->parameters;
    LwCanStuffing stuffing = can->stuffing == LW_CAN_STUFFING_NONE ? can->stuffing : LW_CAN_STUFFING_WORST;
    LwCanBits bits = lw_can_get_bits(header, (guint)ceil(data / 8), stuffing);
    return to_units(self, lw_can_get_seconds(bits, bus->rate, bus->data_rate), ceil);
}

static double get_least_interval(const LwTraffic *traffic)
{
    if (traffic->arrivals != LW_ARRIVALS_RENEWAL || !(traffic->rate > 0))
        return 0;
    return lw_distribution_quantile(traffic->interval, 0) / lw_distribution_moment(traffic->interval, 1) /
           traffic->rate;
}

static LwCanTask make_task(const LwCanWorkload *self, const LwSegment *bus, const LwCanMessage *message)
{
    const LwTraffic *traffic = message->traffic;
    double size = lw_distribution_quantile(traffic->size, 1), room = lw_can_get_room(bus, traffic);
    for (const LwSegment *const *before = traffic->route->path; *before != bus; before++)
        room = MIN(room, lw_traffic_get_room(traffic, *before));
    LwCanTask task = {.longest = time_frame(self, bus, message->header, MIN(size, room)),
                      .period = to_units(self, get_least_interval(traffic), floor),
                      .jitter = to_units(self, traffic->jitter, ceil)};
    task.deadline = !isnan(traffic->deadline) ? to_units(self, traffic->deadline, floor)
                    : task.period > 0         ? task.period
                                              : INFINITY;
    task.irregularity = message->forwarded   ? LW_CAN_FORWARDED
                        : !(task.period > 0) ? LW_CAN_NO_LEAST_INTERVAL
                        : traffic->batch > 1 ? LW_CAN_BATCHES
                        : isinf(size)        ? LW_CAN_NO_GREATEST_SIZE
                                             : LW_CAN_REGULAR;
    if (task.irregularity == LW_CAN_REGULAR) {
        task.frames = MAX(ceil(size / room), 1);
        task.last = time_frame(self, bus, message->header, size - (task.frames - 1) * room);
        task.cost = (task.frames - 1) * task.longest + task.last;
    }
    return task;
}

static guint hash_rhythm(gconstpointer data)
{
    const LwCanRhythm *rhythm = data;
    return 31 * g_double_hash(&rhythm->period) + g_double_hash(&rhythm->jitter);
}

static gboolean equal_rhythms(gconstpointer a, gconstpointer b)
{
    const LwCanRhythm *x = a, *y = b;
    return x->period == y->period && x->jitter == y->jitter;
}

LwCanWorkload *lw_can_workload_new(const LwSegment *bus, const GArray *messages)
{
    LwCanWorkload *self = g_new0(LwCanWorkload, 1);
    self->bit = choose_bit(bus->rate, bus->data_rate);
    self->units = self->bit * bus->rate;
    self->tasks = g_new(LwCanTask, messages->len + 1);
    self->rhythms = g_new0(LwCanRhythm, messages->len + 1);
    g_autoptr(GHashTable) known = g_hash_table_new(hash_rhythm, equal_rhythms);
    for (guint i = 0; i < messages->len; i++) {
        LwCanTask *task = &self->tasks[i];
        *task = make_task(self, bus, &g_array_index(messages, LwCanMessage, i));
        if (task->irregularity != LW_CAN_REGULAR)
            continue;
        LwCanRhythm *fresh = &self->rhythms[g_hash_table_size(known)];
        *fresh = (LwCanRhythm){.period = task->period, .jitter = task->jitter};
        const LwCanRhythm *found = g_hash_table_lookup(known, fresh);
        if (!found)
            g_hash_table_add(known, fresh);
        task->rhythm = (guint)((found ? found : fresh) - self->rhythms);
    }
    return self;
}

void lw_can_workload_free(LwCanWorkload *self)
{
    if (!self)
        return;
    g_free(self->tasks);
    g_free(self->rhythms);
    g_free(self);
}

void lw_can_workload_change(LwCanWorkload *self, const LwCanTask *task, int sign)
{
    if (task->irregularity != LW_CAN_REGULAR) {
        self->n_irregular += sign;
        return;
    }
    self->rhythms[task->rhythm].cost += sign * task->cost;
    self->n_rhythms = MAX(self->n_rhythms, task->rhythm + 1);
    while (self->n_rhythms > 0 && self->rhythms[self->n_rhythms - 1].cost == 0)
        self->n_rhythms--;
}

/* The work that the set brings in a window that only ever grows. */
typedef struct {
    double work;
    double load, burst; /* in a window t, the work is at most burst + load t */
} Window;

static Window open_window(LwCanWorkload *self)
{
    Window window = {0};
    for (LwCanRhythm *rhythm = self->rhythms; rhythm < self->rhythms + self->n_rhythms; rhythm++) {
        double load = rhythm->cost / rhythm->period;
        window.load += load;
        window.burst += rhythm->cost + load * rhythm->jitter;
        rhythm->count = 0;
        rhythm->until = -rhythm->jitter;
    }
    self->steps -= 2 * self->n_rhythms + PASS_STEPS;
    return window;
}

/* The least t with t = own + the work in t + margin, or a time above `limit` on the way there; NAN if the
 * steps run out. */
static double settle(LwCanWorkload *self, Window *window, double own, double margin, double limit)
{
    for (;;) {
        double before = window->work, end = MAX(own + before + margin, 1);
        if (own + before > limit)
            return own + before;
        self->steps -= self->n_rhythms + PASS_STEPS;
        if (self->steps < 0 || end > LAST_EXACT)
            return NAN;
        for (LwCanRhythm *rhythm = self->rhythms; rhythm < self->rhythms + self->n_rhythms; rhythm++) {
            if (G_LIKELY(end <= rhythm->until))
                continue;
            double count = ceil((end + rhythm->jitter) / rhythm->period);
            window->work += (count - rhythm->count) * rhythm->cost;
            rhythm->count = count;
            rhythm->until = count * rhythm->period - rhythm->jitter;
        }
        if (window->work == before)
            return own + before;
    }
}

/* Arrival q of the busy period starts its last frame at w = B + (q + 1) C - last + the others' work in w and
 * one more bit. */
static LwCanResponse respond(LwCanWorkload *self, const LwCanTask *task, double blocking, double limit)
{
    Window window = open_window(self);
    double load = window.load + task->cost / task->period, worst = 0;
    gboolean full = load > 1 - LW_ROUNDING;
    /* A busy period at full load ends only if nothing is added to it. */
    if (load > 1 + LW_ROUNDING || (full && blocking + task->jitter > 0))
        return (LwCanResponse){.time = INFINITY};
    for (gint64 q = 0;; q++) {
        double own = blocking + (double)(q + 1) * task->cost - task->last;
        double after = task->jitter + task->last - (double)q * task->period;
        /* Without the ceilings there is a closed form, which is higher, and falls from one q to the next. */
        double above = (own + window.burst + window.load * self->bit) / (1 - window.load) + after;
        above = full ? INFINITY : ceil(above * (1 + LW_ROUNDING));
        if (above <= worst)
            return (LwCanResponse){.time = worst};
        double start = settle(self, &window, own, self->bit, limit - after);
        if (start + after > limit)
            return (LwCanResponse){.time = start + after};
        double end = settle(self, &window, own + task->last, 0, INFINITY);
        if (isnan(start) || isnan(end))
            return (LwCanResponse){above, .rough = TRUE};
        worst = MAX(worst, start + after);
        if (end + task->jitter <= (double)(q + 1) * task->period)
            return (LwCanResponse){.time = worst};
    }
}

LwCanResponse lw_can_workload_respond(LwCanWorkload *self, const LwCanTask *task, double blocking,
                                      double limit)
{
    if (self->n_irregular > 0)
        return (LwCanResponse){.time = INFINITY};
    lw_can_workload_change(self, task, -1);
    LwCanResponse response = respond(self, task, blocking, limit);
    lw_can_workload_change(self, task, 1);
    return response;
}

double lw_can_workload_get_least_wait(LwCanWorkload *self, double blocking, double most, double limit)
{
    Window window = open_window(self);
    return settle(self, &window, blocking - most, self->bit, limit);
}
