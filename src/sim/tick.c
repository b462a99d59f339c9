/* The unit of time. Ties are exact only among times that are whole numbers of it, so a second has a common
 * multiple of the bit rates and of a power of ten: at 1.544 Mb/s, 193 times a power of ten. */
#include "sim/plan.h"

#include "base/arithmetic.h"

#include <math.h>

/* The least ticks in the shortest mean frame. Sparse arrivals get fewer, down to the second figure, so that
 * the clock lasts for many of them. */
#define FRAME_TICKS 1e7
#define SPARSE_FRAME_TICKS 1e4
#define SPARSE_GAP_TICKS 1e9
/* How many times more ticks than the least a second may have. The clock then lasts over 10^9 frame times. */
#define MOST_REFINEMENT 100
/* Decimal times should be whole down to this many ticks. */
#define DECIMAL_TICKS 1000
/* The decimals of a bit rate, in bits a second, that are taken to be meant. */
#define RATE_DECIMALS 3

/* Ticks a second; 0 if nothing is sent. */
static double get_least_ticks(const LwNetwork *network)
{
    double frame = INFINITY, rate = 0;
    for (guint i = 0; i < network->n_segments; i++) {
        for (guint j = 0; j < network->segments[i].n_traffic; j++) {
            const LwTraffic *traffic = &network->segments[i].traffic[j];
            rate += traffic->n_stations ? traffic->n_stations * traffic->rate : 0;
            for (guint hop = 0; hop <= traffic->route->n_hops; hop++) {
                const LwSegment *on = traffic->route->path[hop];
                double size = lw_distribution_moment(traffic->size, 1) + lw_traffic_get_header(traffic, on);
                double bits = MIN(size, on->max_frame);
                double time = lw_segment_get_frame_time(on, bits);
                frame = MIN(frame, time > 0 ? time : lw_traffic_get_wire_time(traffic, on).time);
            }
        }
    }
    double sparse = rate > 0 ? MAX(SPARSE_GAP_TICKS * rate, SPARSE_FRAME_TICKS / frame) : INFINITY;
    return MIN(FRAME_TICKS / frame, sparse);
}

static double get_common_multiple(double a, double b)
{
    return a / lw_common_divisor(a, b) * b;
}

/* The ticks a second that make a bit whole, or 1 if the rate is no short decimal. Where there are not that
 * many to spare, it settles for ten bits, or a hundred. */
static double get_bit_ticks(double rate, double least)
{
    for (int decimals = 0; decimals <= RATE_DECIMALS; decimals++) {
        double scaled = rate * pow(10, decimals), ticks = round(scaled);
        if (fabs(scaled - ticks) > 4 * DBL_EPSILON * ticks)
            continue;
        while (ticks > 10 * least && fmod(ticks, 10) == 0)
            ticks /= 10;
        return ticks;
    }
    return 1;
}

double lw_network_choose_tick(const LwNetwork *network)
{
    /* The margin keeps a power of ten that rounding has raised from counting as more. */
    double least = get_least_ticks(network) * (1 - 1e-9), most = MOST_REFINEMENT * least, ticks = 1;
    if (!(least > 0))
        return 1e-12;
    if (least < 1 || isinf(most))
        return pow(10, -ceil(log10(least)));
    /* The bits of the plain rates are made whole first, and those of the fast phases if there is room. */
    for (int fast = FALSE; fast <= TRUE; fast++) {
        for (guint i = 0; i < network->n_segments; i++) {
            const LwSegment *segment = &network->segments[i];
            double rate = fast && segment->data_rate > 0 ? segment->data_rate : segment->rate;
            double common = get_common_multiple(ticks, get_bit_ticks(rate, least));
            ticks = common <= most ? common : ticks;
        }
    }
    for (int digits = 0; ticks < least || pow(10, digits) * DECIMAL_TICKS < least; digits++) {
        double finer = MIN(get_common_multiple(ticks, pow(10, digits + 1)), 10 * ticks);
        if (finer > most)
            break;
        ticks = finer;
    }
    return 1 / ticks;
}
