/* What the files of PLCA share. Times are in bits. */
#pragma once

#include "model/network.h"

#define LW_PLCA_BEACON 20
/* Ethernet's gap. A station that has committed waits as long before its frame. */
#define LW_PLCA_GAP 96
/* The length of the delay line, in which a frame is held for its opportunity. */
#define LW_PLCA_HOLD 400
/* The MAC takes a frame that is put back for a collision: it jams for 32 bits, and backs off for up to 512.
 */
#define LW_PLCA_BACKOFF 544

typedef struct {
    guint node_count; /* never below the number of stations and ports */
    double opportunity;
    double cycle; /* if nobody sends */
    guint burst;  /* the extra frames that a visit may have */
    double burst_timer;
} LwPlcaParameters;

extern const LwMacClass lw_plca_class;
extern const LwFormulas lw_plca_formulas;
