#include "cli/batch.h"

#include "cli/progress-line.h"
#include "cli/shard.h"
#include "io/project-file.h"

#include <glib-unix.h>

#define MOST_JOBS 4096
#define PROGRESS_INTERVAL_MS 200
/* Finished parts are saved this often, against a kill or a power cut, unless saving would then take more
 * than one part in CHECKPOINT_SHARE of the time. */
#define CHECKPOINT_INTERVAL (5 * G_TIME_SPAN_SECOND)
#define CHECKPOINT_SHARE 100

typedef struct {
    LwRequest *request;
    LwOutputs *outputs;
    LwRunOptions options;
    GPtrArray *begun; /* the studies that have results of this run; the last is the current one */
    LwRun *run;
    gboolean verbose, interrupted;
    guint n_saved; /* the current run's finished units at the last checkpoint */
    gint64 next_checkpoint;
    GError *failure; /* the first */
} Batch;

void lw_batch_add_options(LwBatchOptions *options, LwParser *parser)
{
    const GOptionEntry entries[] = {
        {"jobs", 'j', 0, G_OPTION_ARG_STRING, &options->jobs, N_("Use N threads; by default one a processor"),
         "N"},
        {"fresh", 0, 0, G_OPTION_ARG_NONE, &options->fresh, N_("Run again what is already finished"), NULL},
        {"verbose", 0, 0, G_OPTION_ARG_NONE, &options->verbose,
         N_("Say how many threads each study could use"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    lw_parser_add(parser, entries);
}

void lw_batch_options_clear(LwBatchOptions *options)
{
    g_free(options->jobs);
}

/* So that repeating an interrupted command goes on from where it was. */
static void take_earlier_work(LwRequest *request, const char *path)
{
    if (!path || !g_file_test(path, G_FILE_TEST_IS_REGULAR) || lw_cli_is_same_file(path, request->path))
        return;
    g_autoptr(LwProject) earlier = lw_project_load(path, NULL, NULL, NULL);
    for (guint i = 0; earlier && i < request->studies->len; i++)
        lw_shard_take_parts(request->project, request->studies->pdata[i], earlier);
}

static const LwNode *get_study(const Batch *batch)
{
    return batch->begun->pdata[batch->begun->len - 1];
}

static guint keep_results(Batch *batch)
{
    g_autoptr(LwResults) results = lw_run_dup_results(batch->run);
    lw_project_set_results(batch->request->project, results->study, LW_RESULTS_LATEST, results);
    return results->n_parts;
}

static void checkpoint(Batch *batch)
{
    gint64 start = g_get_monotonic_time();
    guint n_finished = lw_run_get_progress(batch->run).n_finished;
    if (start < batch->next_checkpoint || n_finished == batch->n_saved)
        return;
    keep_results(batch);
    lw_outputs_checkpoint(batch->outputs, batch->request->project);
    batch->n_saved = n_finished;
    gint64 cost = g_get_monotonic_time() - start;
    batch->next_checkpoint = start + MAX(CHECKPOINT_INTERVAL, CHECKPOINT_SHARE * cost);
}

static void on_results(LwRun *run, gpointer data)
{
    checkpoint(data);
}

static gboolean on_tick(gpointer data)
{
    Batch *batch = data;
    LwProgress progress = lw_run_get_progress(batch->run);
    lw_progress_line_show(get_study(batch), batch->begun->len, batch->request->studies->len, &progress);
    return G_SOURCE_CONTINUE;
}

static gboolean on_signal(gpointer data)
{
    Batch *batch = data;
    batch->interrupted = TRUE;
    lw_run_stop(batch->run);
    return G_SOURCE_CONTINUE;
}

static void await_end(Batch *batch)
{
    gboolean shown = !batch->request->quiet && lw_progress_line_is_possible();
    guint tick = shown ? g_timeout_add(PROGRESS_INTERVAL_MS, on_tick, batch) : 0;
    batch->n_saved = G_MAXUINT;
    lw_run_start(batch->run, on_results, batch);
    while (lw_run_get_progress(batch->run).running)
        g_main_context_iteration(NULL, TRUE);
    if (shown) {
        g_source_remove(tick);
        lw_progress_line_erase();
    }
}

static void tell_of_tasks(Batch *batch)
{
    LwProgress progress = lw_run_get_progress(batch->run);
    g_autofree char *line = g_strdup_printf(_("Most tasks in a round: %u. Time between rounds: %.2f%%."),
                                            progress.most_tasks, 100 * progress.serial_share);
    g_printerr("%s: %s\n", lw_node_get_id(get_study(batch)), line);
}

static gboolean run_study(Batch *batch, LwNode *study, GError **error)
{
    batch->run = lw_run_new(batch->request->project, lw_node_get_id(study), &batch->options, error);
    if (!batch->run)
        return FALSE;
    g_ptr_array_add(batch->begun, study);
    await_end(batch);
    gboolean succeeded = lw_run_wait(batch->run, error);
    if (batch->verbose)
        tell_of_tasks(batch);
    batch->options.units_before += keep_results(batch);
    g_clear_pointer(&batch->run, lw_run_free);
    return succeeded;
}

/* One study's failure does not cost the others their run. */
static void run_studies(Batch *batch)
{
    const LwRequest *request = batch->request;
    for (guint i = 0; i < request->studies->len && !batch->interrupted; i++) {
        g_autoptr(GError) error = NULL;
        if (run_study(batch, request->studies->pdata[i], &error))
            continue;
        lw_cli_blame(request->path, request->studies->pdata[i], &error);
        if (batch->failure)
            g_prefix_error(&error, "%s\n", batch->failure->message);
        g_clear_error(&batch->failure);
        batch->failure = g_steal_pointer(&error);
    }
}

static gboolean conclude(Batch *batch, gboolean summarise, GError **error)
{
    const LwRequest *request = batch->request;
    const char *save = batch->outputs->save;
    gboolean written =
        (batch->failure && !batch->begun->len) ||
        lw_outputs_write(batch->outputs, request->project, batch->begun, request->quiet || !summarise, error);
    if (written && !batch->interrupted) {
        if (batch->failure)
            g_propagate_error(error, g_error_copy(batch->failure));
        return !batch->failure;
    }

    if (written && save)
        g_set_error(error, LW_CLI_INTERRUPTED, 0,
                    _("Interrupted. What is finished is saved in “%s”; repeat the command to go on."), save);
    else if (written)
        g_set_error(error, LW_CLI_INTERRUPTED, 0,
                    _("Interrupted. With --save, a later run could have gone on."));
    if (batch->failure)
        g_prefix_error(error, "%s\n", batch->failure->message);
    return FALSE;
}

gboolean lw_batch_run(const LwBatchOptions *options, LwRequest *request, LwOutputs *outputs,
                      gboolean summarise, GError **error)
{
    g_autoptr(GPtrArray) begun = g_ptr_array_new();
    Batch batch = {
        .request = request,
        .outputs = outputs,
        .options = {.shard = options->shard, .n_shards = options->n_shards, .resume = !options->fresh},
        .begun = begun,
        .verbose = options->verbose,
        .next_checkpoint = g_get_monotonic_time() + CHECKPOINT_INTERVAL};
    if (!lw_cli_read_count("--jobs", options->jobs, MOST_JOBS, &batch.options.jobs, error))
        return FALSE;
    if (!options->fresh)
        take_earlier_work(request, outputs->save);

    /* The handlers stay until the files are written, so that a second signal cannot cut that short. */
    guint interrupt = g_unix_signal_add(SIGINT, on_signal, &batch);
    guint terminate = g_unix_signal_add(SIGTERM, on_signal, &batch);
    run_studies(&batch);
    gboolean succeeded = conclude(&batch, summarise, error);
    g_source_remove(interrupt);
    g_source_remove(terminate);
    g_clear_error(&batch.failure);
    return succeeded;
}
