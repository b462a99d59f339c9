/* What the network alone says against splitting. Private to splitting/. */
#pragma once

#include "study/splitting/splitting.h"

/* Why splitting cannot estimate the event here, translated; or NULL. */
char *lw_network_find_obstacle(const LwNetwork *network, const LwSplittingOptions *options);

/* Whether its stations may give up on a frame. */
gboolean lw_segment_may_drop(const LwSegment *segment);

/* Splitting does not make a rare kind of frame, or a rare value from a list, any more frequent. So the main
 * trial has to see it often. */
typedef struct {
    double share;        /* of all frames */
    const LwNode *place; /* its segment or bridge; NULL if nothing is sent */
} LwRarestDraw;

LwRarestDraw lw_network_find_rarest_draw(const LwNetwork *network);
