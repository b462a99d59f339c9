/* The guard against channels with two states. Where frames collide, a backlog can lower the throughput so
 * much that it keeps itself up. A run that starts empty may never fall into that state, although the channel
 * spends nearly all its time there. So a probe fills the stations, and watches whether the backlog drains.
 * docs/statistics.md has the rules. */
#pragma once

#include "model/network.h"
#include "model/results.h"

typedef struct LwProbe LwProbe;

/* For a run that has measured so many `frames` and `seconds`. It borrows the network until it is done. It
 * gives NULL if no frames can collide. */
LwProbe *lw_probe_new(const LwNetwork *network, guint64 seed, guint64 identity, double frames,
                      double seconds);
/* Adds to the mean number of frames that the run has seen at a station; INFINITY if that has no limit. */
void lw_probe_add_usual(LwProbe *probe, guint segment, guint station, double held);
/* For a study of rare events, which a congested state may cause however seldom it is reached. */
void lw_probe_seek_rare(LwProbe *probe);
/* All three in one, for a study of rare events that has not begun. The probe finds the usual backlogs itself.
 */
LwProbe *lw_probe_new_ahead(const LwNetwork *network, guint64 seed, guint64 identity);

/* Works for a few milliseconds, and returns TRUE once it is done. */
gboolean lw_probe_work(LwProbe *probe);

/* The rest take NULL too. */
gboolean lw_probe_is_pending(const LwProbe *probe);
gboolean lw_probe_has_doubts(const LwProbe *probe);
/* Marks the part's estimates as doubtful, and says why, if the probe has found a second state. */
void lw_probe_mark(const LwProbe *probe, LwPart *part);
void lw_probe_free(LwProbe *probe);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwProbe, lw_probe_free)
