#include "study/pool.h"

#include "study/pool-entry.h"

#include <math.h>
#include <unistd.h>

/* In a live run a unit that has shown nothing yet goes first, until it has had this much time. */
#define HEAD_START (40 * G_TIME_SPAN_MILLISECOND)
/* After that, units whose times differ by less than this count as level, which spares the caches. */
#define FAIR_SHARE (16 * G_TIME_SPAN_MILLISECOND)
/* A worker waits awake this long for the next round. One that sleeps is often woken on the processor of the
 * thread that woke it, and the two then share that for most of a round. */
#define WAKEFUL (8 * G_TIME_SPAN_MILLISECOND)
/* The workers of a live run give way by this much, so that the window need not share a core to draw. */
#define LIVE_NICENESS 7

struct LwPool {
    LwPoolOptions options;
    guint n_entries;
    GPtrArray *threads;

    GMutex lock; /* guards all below, while there are workers */
    GCond steps_added;
    gint n_signals; /* of that condition; also read without the lock */
    LwPoolEntry *entries;
    GPtrArray *active; /* the entries under way, oldest first */
    guint next_waiting;
    guint n_workers;
    gsize memory; /* that all units hold */
    gboolean running, stopping, closing;
    gint64 started_at, busy_since_start;
};

LwPool *lw_pool_new(guint n_units, const LwPoolOptions *options)
{
    LwPool *pool = g_new0(LwPool, 1);
    pool->options = *options;
    pool->n_entries = n_units;
    pool->entries = g_new0(LwPoolEntry, n_units);
    pool->threads = g_ptr_array_new();
    pool->active = g_ptr_array_new();
    g_mutex_init(&pool->lock);
    g_cond_init(&pool->steps_added);
    return pool;
}

void lw_pool_abandon(LwPool *pool)
{
    g_mutex_lock(&pool->lock);
    pool->closing = TRUE;
    g_mutex_unlock(&pool->lock);
    lw_pool_stop(pool);
}

void lw_pool_free(LwPool *pool)
{
    lw_pool_abandon(pool);
    lw_pool_wait(pool, NULL);

    for (guint i = 0; i < pool->n_entries; i++)
        lw_pool_entry_clear(&pool->entries[i]);
    g_free(pool->entries);
    g_ptr_array_unref(pool->threads);
    g_ptr_array_unref(pool->active);
    g_mutex_clear(&pool->lock);
    g_cond_clear(&pool->steps_added);
    g_free(pool);
}

void lw_pool_set_unit(LwPool *pool, guint index, LwWorkUnit *unit)
{
    lw_pool_entry_load(&pool->entries[index], unit);
}

void lw_pool_set_part(LwPool *pool, guint index, const LwPart *part)
{
    LwPoolEntry *entry = &pool->entries[index];
    lw_pool_entry_clear(entry);
    entry->state = LW_ENTRY_FINISHED;
    entry->part = lw_part_ref(part);
}

gboolean lw_pool_retarget(LwPool *pool, guint index, const LwNode *study)
{
    LwPoolEntry *entry = &pool->entries[index];
    if (!entry->unit || !entry->n_plans || !entry->unit->class->retarget)
        return FALSE;
    lw_pool_entry_retarget(entry, study);
    return TRUE;
}

/* Choosing the next step. The lock is held. */

/* Finished units are kept only so that they might go on, so they are the first to give way. */
static gboolean make_room(LwPool *pool)
{
    for (guint i = 0; i < pool->next_waiting && pool->memory >= pool->options.memory; i++) {
        LwPoolEntry *entry = &pool->entries[i];
        if (entry->state == LW_ENTRY_FINISHED) {
            pool->memory -= entry->memory;
            lw_pool_entry_drop_unit(entry);
        }
    }
    return pool->memory < pool->options.memory || pool->active->len == 0;
}

static LwPoolEntry *admit_next(LwPool *pool)
{
    while (pool->next_waiting < pool->n_entries &&
           pool->entries[pool->next_waiting].state != LW_ENTRY_WAITING)
        pool->next_waiting++;
    if (pool->next_waiting == pool->n_entries || !make_room(pool))
        return NULL;

    LwPoolEntry *entry = &pool->entries[pool->next_waiting];
    entry->state = LW_ENTRY_ACTIVE;
    g_ptr_array_add(pool->active, entry);
    return entry;
}

/* The lowest rank goes next, and the oldest among equals. Rank 0 goes before units that have not begun. */
static gint64 rank(const LwPool *pool, const LwPoolEntry *entry)
{
    if (!pool->options.live || (!entry->sketched && entry->busy < HEAD_START))
        return 0;
    return 1 + entry->busy / FAIR_SHARE;
}

static LwPoolEntry *choose_entry(LwPool *pool)
{
    LwPoolEntry *best = NULL;
    for (guint i = 0; i < pool->active->len; i++) {
        LwPoolEntry *entry = pool->active->pdata[i];
        if (lw_pool_entry_has_step(entry) && (!best || rank(pool, entry) < rank(pool, best)))
            best = entry;
    }
    if (best && rank(pool, best) == 0)
        return best;

    LwPoolEntry *newcomer = admit_next(pool);
    return newcomer ? newcomer : best;
}

/* The workers. */

static void announce(const LwPool *pool)
{
    if (pool->options.changed)
        pool->options.changed(pool->options.data);
}

static void wake_workers(LwPool *pool)
{
    g_atomic_int_inc(&pool->n_signals);
    g_cond_broadcast(&pool->steps_added);
}

static void wait_for_steps(LwPool *pool)
{
    gint seen = g_atomic_int_get(&pool->n_signals);
    g_mutex_unlock(&pool->lock);
    for (gint64 end = g_get_monotonic_time() + WAKEFUL;
         g_atomic_int_get(&pool->n_signals) == seen && g_get_monotonic_time() < end;)
        g_thread_yield();
    g_mutex_lock(&pool->lock);
    if (g_atomic_int_get(&pool->n_signals) == seen)
        g_cond_wait(&pool->steps_added, &pool->lock);
}

static void take_step(LwPool *pool, LwPoolEntry *entry)
{
    LwPoolStep step = lw_pool_entry_claim(entry, pool->options.live);
    g_mutex_unlock(&pool->lock);
    lw_pool_step_perform(&step);
    g_mutex_lock(&pool->lock);

    pool->busy_since_start += step.duration;
    pool->memory -= entry->memory;
    lw_pool_step_commit(&step);
    if (entry->state != LW_ENTRY_ACTIVE) {
        g_ptr_array_remove(pool->active, entry);
        if (!pool->options.live)
            lw_pool_entry_drop_unit(entry);
    }
    pool->memory += entry->memory;

    if (step.task == LW_STEP_PLAN) {
        wake_workers(pool);
        announce(pool);
    }
}

/* For the last worker to leave. Reports may be slow, so the lock is free meanwhile. */
static void come_to_rest(LwPool *pool)
{
    for (guint i = 0; i < pool->n_entries && !pool->closing; i++) {
        LwPoolEntry *entry = &pool->entries[i];
        if (entry->state != LW_ENTRY_WAITING && entry->state != LW_ENTRY_ACTIVE)
            continue;
        g_mutex_unlock(&pool->lock);
        LwPart *part = lw_pool_entry_report_cancelled(entry);
        g_mutex_lock(&pool->lock);
        entry->cancelled = part;
    }
    pool->running = FALSE;
    announce(pool);
}

/* Only on Linux does each thread have a niceness of its own. */
static void give_way(void)
{
#ifdef __linux__
    if (nice(LIVE_NICENESS) == -1)
        g_debug("A worker may have kept its priority.");
#endif
}

static gpointer work(gpointer data)
{
    LwPool *pool = data;
    if (pool->options.live)
        give_way();
    g_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        LwPoolEntry *entry = choose_entry(pool);
        if (entry)
            take_step(pool, entry);
        else if (pool->active->len)
            wait_for_steps(pool);
        else
            break;
    }
    if (--pool->n_workers == 0)
        come_to_rest(pool);
    g_mutex_unlock(&pool->lock);
    return NULL;
}

/* Starting and stopping. */

static void take_stock(LwPool *pool)
{
    g_ptr_array_set_size(pool->active, 0);
    pool->next_waiting = 0;
    pool->memory = 0;
    for (guint i = 0; i < pool->n_entries; i++) {
        LwPoolEntry *entry = &pool->entries[i];
        pool->memory += entry->memory;
        if (entry->state == LW_ENTRY_ACTIVE)
            g_ptr_array_add(pool->active, entry);
        if (entry->state != LW_ENTRY_FAILED)
            g_clear_pointer(&entry->cancelled, lw_part_unref);
    }
}

void lw_pool_start(LwPool *pool)
{
    if (lw_pool_is_busy(pool))
        return;
    lw_pool_wait(pool, NULL);
    take_stock(pool);

    g_mutex_lock(&pool->lock);
    pool->running = TRUE;
    pool->stopping = FALSE;
    pool->started_at = g_get_monotonic_time();
    pool->busy_since_start = 0;
    /* Where the system limits threads, fewer give the same results. */
    GThread *thread = g_thread_new("lw-worker", work, pool);
    do
        g_ptr_array_add(pool->threads, thread);
    while (pool->threads->len < pool->options.jobs &&
           (thread = g_thread_try_new("lw-worker", work, pool, NULL)));
    pool->n_workers = pool->threads->len;
    g_mutex_unlock(&pool->lock);
}

void lw_pool_stop(LwPool *pool)
{
    g_mutex_lock(&pool->lock);
    pool->stopping = TRUE;
    wake_workers(pool);
    g_mutex_unlock(&pool->lock);
}

gboolean lw_pool_wait(LwPool *pool, GError **error)
{
    for (guint i = 0; i < pool->threads->len; i++)
        g_thread_join(pool->threads->pdata[i]);
    g_ptr_array_set_size(pool->threads, 0);

    for (guint i = 0; i < pool->n_entries; i++) {
        if (pool->entries[i].error) {
            g_propagate_error(error, g_error_copy(pool->entries[i].error));
            return FALSE;
        }
    }
    return TRUE;
}

gboolean lw_pool_is_busy(LwPool *pool)
{
    g_mutex_lock(&pool->lock);
    gboolean busy = pool->running && !pool->stopping;
    g_mutex_unlock(&pool->lock);
    return busy;
}

/* Looking on. */

void lw_pool_dup_parts(LwPool *pool, LwPart **parts)
{
    g_mutex_lock(&pool->lock);
    for (guint i = 0; i < pool->n_entries; i++) {
        const LwPart *part = pool->entries[i].cancelled ? pool->entries[i].cancelled : pool->entries[i].part;
        parts[i] = part ? lw_part_ref(part) : NULL;
    }
    g_mutex_unlock(&pool->lock);
}

/* The workers' time that is still needed, or NAN. Each unit is taken to go on at its pace so far, and one
 * that has no pace yet to cost the others' mean. */
static double estimate_work_left(const LwPool *pool)
{
    double left = 0, known_cost = 0;
    guint n_known = 0, n_unknown = 0;
    for (guint i = 0; i < pool->n_entries; i++) {
        const LwPoolEntry *entry = &pool->entries[i];
        gboolean open = entry->state == LW_ENTRY_WAITING || entry->state == LW_ENTRY_ACTIVE;
        double done = open ? entry->progress : 1;
        if (entry->busy > 0 && done > 0) {
            n_known++;
            known_cost += entry->busy / done;
            left += entry->busy / done - entry->busy;
        } else if (open) {
            n_unknown++;
        }
    }
    return n_known ? left + n_unknown * known_cost / n_known : NAN;
}

LwProgress lw_pool_get_progress(LwPool *pool)
{
    g_mutex_lock(&pool->lock);
    LwProgress progress = {.running = pool->running};
    double spent = 0, serial = 0;
    for (guint i = 0; i < pool->n_entries; i++) {
        const LwPoolEntry *entry = &pool->entries[i];
        gboolean finished = entry->state == LW_ENTRY_FINISHED;
        progress.n_units += entry->state != LW_ENTRY_ABSENT;
        progress.n_finished += finished;
        spent += entry->busy;
        serial += entry->serial;
        progress.count += entry->count;
        progress.most_tasks = MAX(progress.most_tasks, entry->most_tasks);
    }
    progress.serial_share = serial / MAX(spent, 1);
    /* Both come from one estimate, as units differ too much in cost for their number to say how far it is. */
    double left = estimate_work_left(pool);
    double elapsed = (double)(g_get_monotonic_time() - pool->started_at) / G_TIME_SPAN_SECOND;
    gboolean complete = progress.n_finished == progress.n_units;
    progress.fraction = complete ? 1 : left > 0 ? spent / (spent + left) : 0;
    progress.seconds_left = complete                 ? 0
                            : pool->busy_since_start ? left * elapsed / pool->busy_since_start
                                                     : NAN;
    g_mutex_unlock(&pool->lock);
    return progress;
}
