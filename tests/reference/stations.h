/* The stations' queues, which all the reference simulators share. */
#pragma once

#include "reference.h"

typedef struct {
    const Scenario *scenario;
    const LwSegment *segment;
    GArray *pieces; /* of Frame: the scenario's frames after splitting */
    guint n_arrived;
    guint n_left;       /* neither sent nor lost yet */
    GPtrArray **queues; /* by station, in order of arrival */
    GArray *events;
} Stations;

void stations_init(Stations *stations, const Scenario *scenario);
/* Returns the events. */
GArray *stations_finish(Stations *stations);

/* Lets in the frames that arrive up to and including `time`. */
void stations_admit(Stations *stations, Time time);
/* The time of the next arrival, or G_MAXINT64. */
Time stations_get_next_arrival(const Stations *stations);

typedef enum { ASYNCHRONOUS = 1, SYNCHRONOUS = 2, ANY_KIND = 3 } Kinds;

/* The oldest of the most urgent frames of those kinds that had arrived by `time`, or NULL. */
const Frame *stations_get_best(const Stations *stations, guint station, Time time, Kinds kinds);
/* The priority of that frame among all kinds, or -1. */
int stations_get_best_priority(const Stations *stations, guint station, Time time);

const LwTraffic *stations_get_traffic(const Stations *stations, const Frame *frame);
Time stations_get_duration(const Stations *stations, const Frame *frame);

/* These take the frame out of its queue, and note why. */
void stations_deliver(Stations *stations, const Frame *frame, Time start);
void stations_deliver_between(Stations *stations, const Frame *frame, Time start, Time end);
void stations_drop(Stations *stations, const Frame *frame, Time time);

void stations_note_abort(Stations *stations, guint station, Time start, Time end);
