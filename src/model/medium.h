/* Resolves what a <segment> says about its medium and its stations' places on it. Private to model/. */
#pragma once

#include "model/network.h"

/* Fills in the segment's own numbers from its node. Its `parameters` must be freed. */
void lw_segment_read_medium(LwSegment *segment);

/* Fills in the size and the framing from the traffic's node. */
void lw_traffic_read_size(LwTraffic *traffic);

/* Gives a distance to each station whose distance is NAN, and works out their order. */
void lw_segment_place_stations(LwSegment *segment, guint64 seed, guint index);
