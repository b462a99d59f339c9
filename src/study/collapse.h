/* The guard against channels with two states. Where frames collide, a backlog can lower the throughput so
 * much that it keeps itself up. A run that starts empty may never fall into that state, although the channel
 * spends nearly all its time there. So a probe fills the stations, and watches whether the backlog drains.
 * docs/statistics.md has the rules. */
#pragma once

#include "model/network.h"
#include "model/results.h"

typedef struct LwProbe LwProbe;

/* Probes the network to the end, for a study that has not measured its backlogs. That takes some
 * milliseconds, and a few tenths of a second if there is something to find. Call it in plan(). */
LwProbe *lw_probe_run(const LwNetwork *network, guint64 seed, guint64 identity);

/* Marks the part's estimates as doubtful, and says why, if the probe has found a second state. */
void lw_probe_mark(const LwProbe *probe, LwPart *part);
gboolean lw_probe_has_doubts(const LwProbe *probe);

/* The same in slices, for a run that has measured so many `frames` and `seconds`. It borrows the network
 * until it is done. Like lw_probe_run(), it gives NULL if no frames can collide, and the functions above take
 * that. */
LwProbe *lw_probe_new(const LwNetwork *network, guint64 seed, guint64 identity, double frames,
                      double seconds);
/* Adds to the mean number of frames that the run has seen at a station; INFINITY if that has no limit. */
void lw_probe_add_usual(LwProbe *probe, guint segment, guint station, double held);
/* For a study of rare events, which a congested state may cause however seldom it is reached. lw_probe_run()
 * assumes one. */
void lw_probe_seek_rare(LwProbe *probe);
/* Works for a few milliseconds, and returns TRUE once it is done. */
gboolean lw_probe_work(LwProbe *probe);

void lw_probe_free(LwProbe *probe);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwProbe, lw_probe_free)
