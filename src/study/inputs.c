#include "study/inputs.h"

#include "sim/sim.h"

#include <math.h>

/* A geometric batch of many frames takes about an exponential time. */
static const LwDistribution batch_law = {.kind = LW_DISTRIBUTION_EXPONENTIAL, .a = 1};
static const LwDistribution burst_law = {.kind = LW_DISTRIBUTION_CONSTANT, .a = 1};

static int compare_inputs(gconstpointer a, gconstpointer b)
{
    const LwInput *x = a, *y = b;
    const double keys[][2] = {{x->kind, y->kind},    {x->per_pass, y->per_pass},   {x->periodic, y->periodic},
                              {x->scale, y->scale},  {x->law->kind, y->law->kind}, {x->law->a, y->law->a},
                              {x->law->b, y->law->b}};
    for (guint i = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

/* Many stations mostly share a few laws. */
static void pool(GArray *inputs)
{
    g_array_sort(inputs, compare_inputs);
    LwInput *list = (LwInput *)inputs->data;
    guint n = 0;
    for (guint i = 0; i < inputs->len; i++) {
        if (n > 0 && compare_inputs(&list[n - 1], &list[i]) == 0 &&
            lw_distribution_equal(list[n - 1].law, list[i].law)) {
            list[n - 1].rate += list[i].rate;
            list[n - 1].weight += list[i].weight;
        } else if (list[i].rate > 0) {
            list[n++] = list[i];
        }
    }
    g_array_set_size(inputs, n);
}

static void add_input(GArray *inputs, LwInput input)
{
    g_array_append_val(inputs, input);
}

/* A saturated source is taken to have the segment to itself. Returns the traffic's frames a second. */
static double add_traffic(LwSegmentInputs *self, const LwSegment *segment, const LwTraffic *traffic)
{
    if (!lw_traffic_sends(traffic))
        return 0;
    gboolean saturated = traffic->arrivals == LW_ARRIVALS_SATURATED;
    double time = lw_traffic_get_wire_time(traffic, segment).time;
    double frames = saturated ? 1 / time : traffic->n_stations * traffic->rate * traffic->batch;
    self->load += saturated ? 0 : frames * time;
    self->busy += frames * time;
    self->frames += frames;
    add_input(self->holds, (LwInput){LW_INPUT_SIZE, traffic->size, 1 / segment->rate, frames,
                                     .periodic = saturated || lw_traffic_keeps_phase(traffic)});
    if (traffic->batch > 1 && !saturated)
        add_input(self->holds, (LwInput){LW_INPUT_BATCH, &batch_law, (traffic->batch - 1) * time,
                                         .rate = frames / traffic->batch});
    if (traffic->arrivals == LW_ARRIVALS_RENEWAL && traffic->interval->kind != LW_DISTRIBUTION_CONSTANT)
        add_input(self->gaps, (LwInput){LW_INPUT_GAP, traffic->interval, 1, frames / traffic->batch,
                                        .weight = frames * time});
    return frames;
}

static int compare_rates(gconstpointer a, gconstpointer b)
{
    double x = (*(const LwTraffic *const *)a)->rate, y = (*(const LwTraffic *const *)b)->rate;
    return (x > y) - (x < y);
}

/* The frames that share a clock and a period may all come together, and a run may miss that if it is rare. */
static void add_clock(LwSegmentInputs *self, const LwSegment *segment, const LwTraffic *traffic, guint count)
{
    g_autoptr(GPtrArray) clocked = g_ptr_array_new();
    for (guint i = 0; i < count; i++)
        if (traffic[i].clocked && lw_traffic_sends(&traffic[i]))
            g_ptr_array_add(clocked, (gpointer)&traffic[i]);
    g_ptr_array_sort(clocked, compare_rates);
    double time = 0, frames = 0;
    for (guint i = 0; i < clocked->len; i++) {
        const LwTraffic *one = clocked->pdata[i];
        double senders = segment->synchronised ? one->n_stations : 1;
        frames += senders;
        time += senders * one->batch * lw_traffic_get_wire_time(one, segment).time;
        if (i + 1 < clocked->len && compare_rates(&clocked->pdata[i], &clocked->pdata[i + 1]) == 0)
            continue;
        if (frames > 1)
            add_input(self->holds, (LwInput){LW_INPUT_BATCH, &burst_law, time, one->rate, .periodic = TRUE});
        time = frames = 0;
    }
}

static void add_bursts(LwSegmentInputs *self, const LwSegment *segment)
{
    if (segment->synchronised)
        add_clock(self, segment, segment->traffic, segment->n_traffic);
    for (guint i = 0; i < segment->n_own && !segment->synchronised; i++)
        add_clock(self, segment, segment->stations[i].traffic, segment->stations[i].n_traffic);
}

static void add_senders(LwSegmentInputs *self, const LwSegment *segment)
{
    for (const LwTraffic *traffic = segment->traffic; traffic < segment->traffic + segment->n_traffic;
         traffic++) {
        gboolean regular = traffic->arrivals != LW_ARRIVALS_POISSON && traffic->batch == 1;
        if (add_traffic(self, segment, traffic) > 0 && !regular)
            self->n_streams = INFINITY;
    }
    self->n_streams += lw_segment_count_rhythms(segment);
    add_bursts(self, segment);
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        double before = self->busy;
        self->port_frames[forwarded->port] += add_traffic(self, segment, forwarded->traffic);
        self->port_loads[forwarded->port] += self->busy - before;
    }
    for (guint i = 0; i < segment->n_stations; i++) {
        const LwStation *station = &segment->stations[i];
        self->n_streams += self->port_frames[i] > 0;
        if (station->n_traffic == 0 && !(self->port_frames[i] > 0))
            continue;
        double room = station->buffer == LW_UNLIMITED ? INFINITY : (double)station->buffer;
        self->least_room = self->room > 0 ? MIN(self->least_room, room) : room;
        self->room += room;
    }
    /* No more is drawn than the medium can carry. */
    double carried = 1 / MAX(self->busy, 1);
    for (guint i = 0; i < self->holds->len; i++)
        g_array_index(self->holds, LwInput, i).rate *= carried;
    for (guint i = 0; i < self->gaps->len; i++)
        g_array_index(self->gaps, LwInput, i).weight /= self->busy;
    self->frames *= carried;
    self->busy *= carried;
}

static gboolean is_regular(const LwStation *station)
{
    for (guint i = 0; i < station->n_traffic; i++)
        if (lw_traffic_sends(&station->traffic[i]) &&
            (!lw_traffic_keeps_phase(&station->traffic[i]) || station->traffic[i].batch > 1))
            return FALSE;
    return !station->bridge;
}

/* Where stations have their own slots, a frame holds up its station for a whole cycle. The slowest to forget
 * is the station with irregular traffic that is nearest to needing all of its slots. */
static void add_slots(LwSegmentInputs *self, const LwNetwork *network, guint index)
{
    const LwSegment *segment = &network->segments[index];
    g_autofree LwDemand *demands = g_new(LwDemand, segment->n_stations + 1);
    double cycle = segment->idle_cycle;
    lw_network_get_demand(network, index, demands);
    self->load = 0;
    for (guint i = 0; i < segment->n_stations; i++)
        if (!is_regular(&segment->stations[i]) && fabs(1 - demands[i].frames * cycle) < fabs(1 - self->load))
            self->load = demands[i].frames * cycle;
    if (self->load > 0)
        add_input(self->holds,
                  (LwInput){LW_INPUT_SIZE, &burst_law, cycle, .rate = MIN(self->load, 1) / cycle});
}

static void add_pauses(LwSegmentInputs *self, const LwSegment *segment)
{
    for (const LwFault *fault = segment->faults; fault < segment->faults + segment->n_faults; fault++) {
        gboolean per_pass = fault->kind == LW_FAULT_TOKEN_LOSS;
        double rate = fault->probability * (per_pass ? 1 : self->frames);
        add_input(self->holds, (LwInput){LW_INPUT_RECOVERY, fault->recovery, 1, rate, .per_pass = per_pass});
        self->load += per_pass ? 0 : rate * lw_distribution_moment(fault->recovery, 1);
    }
    for (guint i = 0; i < segment->n_stations; i++) {
        const LwDistribution *law = segment->stations[i].switchover;
        if (law && law->kind != LW_DISTRIBUTION_CONSTANT)
            add_input(self->holds, (LwInput){LW_INPUT_SWITCHOVER, law, 1, 1.0 / segment->n_stations,
                                             .per_pass = TRUE, .periodic = TRUE});
    }
}

LwInputs *lw_inputs_new(const LwNetwork *network)
{
    LwInputs *inputs = g_new(LwInputs, 1);
    *inputs = (LwInputs){network, g_new0(LwSegmentInputs, network->n_segments)};
    for (guint i = 0; i < network->n_segments; i++) {
        const LwSegment *segment = &network->segments[i];
        LwSegmentInputs *self = &inputs->segments[i];
        self->holds = g_array_new(FALSE, FALSE, sizeof(LwInput));
        self->gaps = g_array_new(FALSE, FALSE, sizeof(LwInput));
        self->port_loads = g_new0(double, segment->n_stations + 1);
        self->port_frames = g_new0(double, segment->n_stations + 1);
        add_senders(self, segment);
        if (segment->owns_slots)
            add_slots(self, network, i);
        if (self->frames > 0)
            add_pauses(self, segment);
        pool(self->holds);
        pool(self->gaps);
    }
    return inputs;
}

void lw_inputs_free(LwInputs *inputs)
{
    if (!inputs)
        return;
    for (guint i = 0; i < inputs->network->n_segments; i++) {
        g_array_unref(inputs->segments[i].holds);
        g_array_unref(inputs->segments[i].gaps);
        g_free(inputs->segments[i].port_loads);
        g_free(inputs->segments[i].port_frames);
    }
    g_free(inputs->segments);
    g_free(inputs);
}

void lw_inputs_set_overload(LwInputs *inputs, guint segment, double share)
{
    inputs->segments[segment].overload = share;
}

/* A queue without a limit gathers frames for as long as a draw lasts, so its delay has one moment fewer than
 * the draws. Only Pareto laws lack moments. */
static guint count_moments(const LwDistribution *law, gboolean gathers)
{
    guint count = 2;
    while (law && law->kind == LW_DISTRIBUTION_PARETO && count > 0 && law->b <= count + gathers)
        count--;
    return count;
}

/* A frame that is split surely holds up only those behind it in its `own` queue. */
static guint count_traffic_moments(const LwTraffic *traffic, double longest, gboolean own, gboolean gathers)
{
    gboolean holds = isinf(longest) || (own && gathers);
    return holds && lw_traffic_sends(traffic) ? count_moments(traffic->size, gathers) : 2;
}

guint lw_station_count_delay_moments(const LwSegment *segment, guint station, int priority)
{
    const LwStation *self = &segment->stations[station];
    gboolean gathers = self->buffer == LW_UNLIMITED;
    guint count = 2;
    for (guint i = 0; i < segment->n_traffic; i++) {
        const LwTraffic *traffic = &segment->traffic[i];
        gboolean own = self->n_traffic > 0 && traffic >= self->traffic &&
                       traffic < self->traffic + self->n_traffic && traffic->priority >= priority;
        count = MIN(count, count_traffic_moments(traffic, segment->max_frame, own, gathers));
    }
    for (guint i = 0; i < segment->forwarded->len; i++) {
        const LwForwarded *forwarded = &g_array_index(segment->forwarded, LwForwarded, i);
        count = MIN(count, count_traffic_moments(forwarded->traffic, forwarded->longest, FALSE, gathers));
    }
    for (guint i = 0; i < segment->n_faults; i++)
        if (segment->faults[i].probability > 0)
            count = MIN(count, count_moments(segment->faults[i].recovery, gathers));
    for (guint i = 0; i < segment->n_stations; i++)
        count = MIN(count, count_moments(segment->stations[i].switchover, gathers));
    return count;
}

guint lw_bridge_count_delay_moments(const LwBridge *bridge)
{
    return count_moments(bridge->delay, FALSE);
}

gboolean lw_inputs_lack_moments(const LwInputs *inputs)
{
    const LwNetwork *network = inputs->network;
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < inputs->segments[i].holds->len; j++)
            if (count_moments(g_array_index(inputs->segments[i].holds, LwInput, j).law, TRUE) < 2)
                return TRUE;
    for (guint i = 0; i < network->n_bridges; i++)
        if (lw_bridge_count_delay_moments(&network->bridges[i]) < 2)
            return TRUE;
    return FALSE;
}
