#include "study/splitting/trials.h"

#include <math.h>

/* A slice has about the work of this many steps in a small network. */
#define SLICE 20000
/* As much work as such a step: copying so many bytes, or looking at so many frames, stations or routes. */
#define BYTES_A_STEP 4096
#define ITEMS_A_STEP 16

void lw_trial_sums_add(LwTrialSums *sum, const LwTrialSums *more)
{
    sum->hits += more->hits;
    sum->pairs += more->pairs;
    sum->hit_events += more->hit_events;
    sum->hit_steps += more->hit_steps;
    sum->events += more->events;
    sum->roots += more->roots;
    sum->squares += more->squares;
    sum->frames += more->frames;
    sum->steps += more->steps;
    sum->all_frames += more->all_frames;
    sum->all_steps += more->all_steps;
}

LwTrials *lw_trials_new(const LwPlan *plan, const LwNetwork *network, const LwSplittingOptions *options,
                        guint64 identity, const LwLevels *levels)
{
    LwTrials *trials = g_new0(LwTrials, 1);
    trials->sim = lw_sim_new(plan, options->seed, identity);
    trials->importance = lw_importance_new(network, options, lw_plan_get_layout(plan)->tick);
    trials->event = options->event;
    trials->levels = levels;
    trials->n_items = network->routes->len;
    for (guint i = 0; i < network->n_segments; i++)
        trials->n_items += network->segments[i].n_stations;
    return trials;
}

void lw_trials_free(LwTrials *trials)
{
    if (!trials)
        return;
    for (int i = 0; i < LW_MOST_LEVELS; i++)
        lw_sim_state_free(trials->splits[i].state);
    lw_importance_free(trials->importance);
    lw_sim_free(trials->sim);
    g_free(trials);
}

gsize lw_trials_get_memory(const LwTrials *trials)
{
    return sizeof *trials + (1 + trials->levels->top) * lw_sim_get_memory(trials->sim);
}

static LwSimStep take_step(LwTrials *trials)
{
    LwSimStep step = lw_sim_step(trials->sim);
    trials->ended |= step.ended;
    trials->yield.all_steps++;
    /* A copy may see only the birth of a frame, or only its end. */
    trials->yield.all_frames += (step.born + step.left) / 2.0;
    if (trials->n_splits == 0) {
        trials->yield.steps++;
        trials->yield.events += step.events;
        trials->yield.frames += step.left - (trials->event == LW_RARE_MISS ? step.hits[LW_RARE_LOSS] : 0);
    }
    return step;
}

static gint64 get_step_cost(const LwTrials *trials)
{
    return 1 + (lw_sim_count_held(trials->sim) + trials->n_items) / ITEMS_A_STEP;
}

gboolean lw_trials_warm_up(LwTrials *trials, double frames)
{
    for (gint64 budget = SLICE; budget > 0; budget -= get_step_cost(trials)) {
        if (trials->yield.all_frames >= frames || trials->ended)
            return TRUE;
        const LwLine *lines = lw_sim_forecast(trials->sim);
        double before = lw_sim_get_time(trials->sim);
        take_step(trials);
        lw_importance_watch(trials->importance, lines, lw_sim_get_time(trials->sim) - before);
    }
    return FALSE;
}

static guint find_level(LwTrials *trials, double weight)
{
    double gauges[LW_N_GAUGES];
    guint level = 0;
    lw_importance_read(trials->importance, lw_sim_forecast(trials->sim), gauges);
    for (int gauge = 0; gauge < LW_N_GAUGES; gauge++) {
        if (gauges[gauge] == 0 && !trials->readings)
            continue;
        guint bin = lw_reading_get_bin(gauges[gauge]);
        level = MAX(level, trials->levels->of[gauge][bin]);
        if (trials->readings) {
            trials->readings->of[gauge][bin].count++;
            trials->readings->of[gauge][bin].weight += weight;
        }
    }
    return level;
}

static void book(LwTrials *trials, double hits, double weight, guint events)
{
    trials->yield.hits += weight * hits;
    trials->yield.pairs += weight * hits * (hits + 2 * trials->earlier);
    trials->yield.hit_events += weight * events;
    trials->yield.hit_steps++;
    trials->root_hits += weight * hits;
    trials->earlier += hits;
}

static void close_root(LwTrials *trials)
{
    trials->yield.roots += trials->root_hits > 0;
    trials->yield.squares += trials->root_hits * trials->root_hits;
    trials->root_hits = trials->earlier = 0;
}

/* The present trial goes on as the newest copy, and those that it was split from wait. */
static void rise(LwTrials *trials, guint target)
{
    while (trials->level < target) {
        LwSplit *split = &trials->splits[trials->n_splits++];
        *split = (LwSplit){lw_sim_save(trials->sim, split->state), ++trials->level, target, trials->earlier};
    }
}

/* Ends the present trial, and returns the level that the next was rising to. */
static guint resume(LwTrials *trials)
{
    const LwSplit *split = &trials->splits[--trials->n_splits];
    lw_sim_restore(trials->sim, split->state, FALSE);
    lw_sim_redraw_pending(trials->sim);
    trials->level = split->level;
    trials->earlier = split->earlier;
    return split->target;
}

gboolean lw_trials_advance(LwTrials *trials, double steps, double all_steps)
{
    gint64 copy_cost = (gint64)(lw_sim_get_memory(trials->sim) / BYTES_A_STEP);
    for (gint64 budget = SLICE; budget > 0; budget -= get_step_cost(trials)) {
        if (trials->ended ||
            (trials->n_splits == 0 && (trials->yield.steps >= steps || trials->yield.all_steps >= all_steps)))
            return TRUE;
        LwSimStep step = take_step(trials);
        double weight = ldexp(1, -(int)trials->level);
        guint hits =
            trials->bounding && trials->level == trials->levels->top ? step.left : step.hits[trials->event];
        if (hits > 0)
            book(trials, hits, weight, step.events);
        guint level = find_level(trials, weight * step.events);
        if (trials->n_splits > 0 && level < trials->splits[trials->n_splits - 1].level) {
            level = resume(trials);
            budget -= copy_cost;
        }
        trials->level = MIN(trials->level, level);
        rise(trials, level);
        if (level == 0)
            close_root(trials);
    }
    return FALSE;
}

void lw_trials_reset(LwTrials *trials)
{
    if (trials->n_splits > 0) {
        trials->n_splits = 1;
        resume(trials);
    }
    trials->level = 0;
    close_root(trials);
}
