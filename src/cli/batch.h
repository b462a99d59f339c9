/* Runs studies one after another, with progress on a terminal, until they end or a signal comes. */
#pragma once

#include "cli/outputs.h"
#include "cli/request.h"
#include "study/run.h"

typedef struct {
    char *jobs; /* the options, as given */
    gboolean fresh, verbose;
    guint shard, n_shards; /* as in LwRunOptions */
} LwBatchOptions;

/* Adds --jobs, --fresh and --verbose. */
void lw_batch_add_options(LwBatchOptions *options, LwParser *parser);

/* Runs the request's studies and puts the results in its project. Finished parts are taken from the project,
 * and from the file that `outputs` saves to. Whatever happens to the runs, what they gathered is written to
 * `outputs`, with the summary if `summarise`. After SIGINT or SIGTERM the error is LW_CLI_INTERRUPTED. */
gboolean lw_batch_run(const LwBatchOptions *options, LwRequest *request, LwOutputs *outputs,
                      gboolean summarise, GError **error);

void lw_batch_options_clear(LwBatchOptions *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(LwBatchOptions, lw_batch_options_clear)
