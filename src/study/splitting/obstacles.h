/* What the network alone says against splitting. Private to splitting/. */
#pragma once

#include "study/splitting/splitting.h"

/* Why splitting cannot estimate the event here, translated; or NULL. */
char *lw_network_find_obstacle(const LwNetwork *network, const LwSplittingOptions *options);

/* Splitting does not make a rare kind of frame any more frequent, so the main trial has to see it often. */
typedef struct {
    double share; /* of all frames */
    const LwSegment *segment;
} LwRarestFrame;

LwRarestFrame lw_network_find_rarest_frame(const LwNetwork *network);
