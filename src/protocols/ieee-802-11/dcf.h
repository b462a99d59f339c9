/* What the files of IEEE 802.11's distributed coordination function share. Times are in seconds. */
#pragma once

#include "model/check/media-check.h"

#include <math.h>

/* A signal is sensed this long after it begins, so stations that start within that time collide. */
#define LW_DCF_SENSING_TIME 4e-6
/* The physical header counts a frame's bytes in 12 bits. */
#define LW_DCF_MOST_BYTES 4095

/* A physical layer. Its times are in microseconds, and its rates in Mb/s. */
typedef struct {
    double slot, sifs, eifs;
    double timeout; /* for an ACK or a CTS */
    /* A frame takes `preamble`, and then whole symbols for its bits and `extra_bits`. */
    double preamble, symbol, extra_bits;
    const double *rates, *answer_rates; /* rising; 0 ends each list */
} LwDcfPhy;

typedef struct {
    const LwDcfPhy *phy;
    double slot, sifs, difs, timeout;
    double after_collision; /* what the stations that only heard it wait: EIFS or DIFS */
    double rts, cts, ack;
    double control_rate;
    double rts_threshold; /* bits; INFINITY for none */
    guint attempts, cw_min, cw_max;
} LwDcfParameters;

/* The whole bytes of a DATA frame of `bits`, which include its header. */
static inline double lw_dcf_count_bytes(const LwSegment *cell, double bits)
{
    return ceil(MAX(bits, cell->min_frame) / 8);
}

static inline gboolean lw_dcf_needs_rts(const LwDcfParameters *dcf, double bytes)
{
    return 8 * bytes > dcf->rts_threshold;
}

/* From the start of an RTS to that of its DATA. */
static inline double lw_dcf_get_handshake(const LwDcfParameters *dcf)
{
    return dcf->rts + dcf->sifs + dcf->cts + dcf->sifs;
}

/* The contention window after a failure. */
static inline guint lw_dcf_widen(guint window, guint cw_max)
{
    return MIN(2 * window + 1, cw_max);
}

double lw_dcf_get_air_time(const LwDcfPhy *phy, double bytes, double rate);
/* Of a DATA frame of so many bytes, from the start of its RTS, if it has one, to the end of its ACK. */
double lw_dcf_get_exchange_time(const LwSegment *cell, double bytes);

void lw_dcf_check(const LwSegment *cell, const LwFrameSizes *sizes, GPtrArray *problems);

extern const LwMacClass lw_dcf_class;
extern const LwFormulas lw_dcf_formulas;
