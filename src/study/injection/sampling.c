#include "study/injection/sampling.h"

#include "stats/random.h"

#include <math.h>

#define REPLICATION_BATCHES (LW_MOST_ROUND_BATCHES / LW_INJECTION_REPLICATIONS)
/* The fault-free run moves on by at least this part of a period between injections. */
#define SPACING 8
/* One affected batch in so many is followed by a double one. */
#define DOUBLE_EVERY 24

/* New phases have settled if the backlog is no more correlated than this with that under the old ones,
 * give or take so many standard errors. */
#define SETTLED_CORRELATION 0.05
#define SETTLED_MARGIN 2.5
/* A backlog is worked off in 1 / (1 - load) recovery times. One that lasts longer than this many is taken to
 * be the network's own, which the fault-free batches show. */
#define LONGEST_OVERRUN 200
/* An overrun is followed in stretches that grow by this part, so that it ends soon after the backlog. */
#define OVERRUN_GROWTH 8

typedef enum { WARM_UP, SPACE, FAULT_FREE, FADE, OVERRUN, FIRST_FAULT, SECOND_FAULT } WalkStage;

/* One of a replication's two runs. */
typedef struct {
    LwWalker walker;
    WalkStage stage;
    LwSimState *saved;
    double opportunities; /* up to there */
} Walk;

typedef struct {
    Walk tracks[LW_N_STRATA];
    LwRandom random;
    double last_delay; /* the mean of the last fault-free batch */
    guint64 n_injected;
    double backlogs; /* the sum of those before the injections */

    /* Of the affected batch under way. */
    double weight;
    guint step;
    LwFrameYield batch, fifth, overrun;
    gint64 overrun_length;
    double usual_backlog, give_up_at;
    gboolean drained; /* the backlog has been down to the usual one */

    guint n_done[LW_N_STRATA];
    LwFrameYield done[LW_N_STRATA][REPLICATION_BATCHES];
    LwBatchEvidence found; /* in this round */
} Replication;

struct LwSampling {
    const LwSetup *setup;
    LwBatchEvidence evidence;
    guint asked[LW_N_STRATA];
    Replication replications[LW_INJECTION_REPLICATIONS];
};

gboolean lw_evidence_is_unsettled(const LwBatchEvidence *evidence)
{
    return lw_pairs_get_correlation(&evidence->backlogs) >
           SETTLED_CORRELATION + SETTLED_MARGIN / sqrt(evidence->backlogs.count);
}

gint64 lw_evidence_get_step_end(const LwBatchEvidence *evidence, guint step)
{
    return evidence->period * (step + 1) / evidence->n_steps;
}

LwSampling *lw_sampling_new(const LwSetup *setup, guint64 identity, gint64 period, double settling_time)
{
    LwSampling *sampling = g_new0(LwSampling, 1);
    sampling->setup = setup;
    sampling->evidence.period = period;
    sampling->evidence.settling_time = settling_time;
    sampling->evidence.n_steps = period >= LW_FADE_STEPS ? LW_FADE_STEPS : LW_FIFTHS;
    for (guint i = 0; i < LW_INJECTION_REPLICATIONS; i++) {
        Replication *replication = &sampling->replications[i];
        guint64 own = lw_random_derive(lw_random_derive(identity, (guint64)period), i);
        for (guint stratum = 0; stratum < LW_N_STRATA; stratum++)
            replication->tracks[stratum].walker = lw_walker_new(setup, lw_random_derive(own, stratum), 0);
        replication->random = lw_random_new(setup->seed, lw_random_derive(own, LW_N_STRATA));
        replication->last_delay = NAN;
        replication->weight = 1;
    }
    return sampling;
}

void lw_sampling_free(LwSampling *sampling)
{
    if (!sampling)
        return;
    for (Replication *replication = sampling->replications;
         replication < sampling->replications + LW_INJECTION_REPLICATIONS; replication++) {
        for (Walk *track = replication->tracks; track < replication->tracks + LW_N_STRATA; track++) {
            lw_sim_state_free(track->saved);
            lw_sim_free(track->walker.sim);
        }
    }
    g_free(sampling);
}

const LwBatchEvidence *lw_sampling_get_evidence(const LwSampling *sampling)
{
    return &sampling->evidence;
}

gsize lw_sampling_get_memory(const LwSampling *sampling)
{
    return sizeof *sampling + (gsize)3 * LW_INJECTION_REPLICATIONS *
                                  lw_sim_get_memory(sampling->replications[0].tracks[LW_AFFECTED].walker.sim);
}

void lw_sampling_begin_round(LwSampling *sampling, const guint batches[LW_N_STRATA])
{
    for (guint stratum = 0; stratum < LW_N_STRATA; stratum++) {
        g_assert(batches[stratum] <= REPLICATION_BATCHES);
        sampling->asked[stratum] = batches[stratum];
    }
}

static void finish_batch(Replication *replication, guint stratum, LwFrameYield yield, double weight)
{
    yield = (LwFrameYield){weight * yield.measure, weight * yield.delay, weight * yield.frames};
    replication->done[stratum][replication->n_done[stratum]++] = yield;
    lw_moments_add(&replication->found.strata[stratum].moments, yield.measure, yield.frames);
}

/* The opportunities up to the next excursion. They do not depend on the state, so that each opportunity is as
 * likely to start one as any other. */
static gint64 draw_spacing(const LwSampling *sampling, Replication *replication, const Walk *track)
{
    const LwSetup *setup = sampling->setup;
    guint64 least = 1, range = setup->network->segments[setup->segment].n_stations;
    if (track == &replication->tracks[LW_AFFECTED])
        least += (guint64)sampling->evidence.period / SPACING;
    /* Seldom more than one to a window, as excursions from the same phases are much alike. */
    double in_window = track->walker.window * track->opportunities / lw_sim_get_time(track->walker.sim);
    if (in_window > 0) {
        least = MAX(least, (guint64)MIN(ceil(in_window), (double)G_MAXINT32));
        range = MAX(range, least + 1);
    }
    return (gint64)(least + lw_random_below(&replication->random, range));
}

/* Returns the recovery time. */
static double inject(const LwSampling *sampling, Replication *replication)
{
    const LwSetup *setup = sampling->setup;
    LwSim *sim = replication->tracks[LW_AFFECTED].walker.sim;
    double weight, time = lw_recoveries_draw(&setup->recoveries, &replication->random, &weight);
    replication->weight *= weight;
    lw_sim_inject_fault(sim, (LwFaultId){setup->segment, 0}, 1);
    lw_sim_set_recovery(sim, (LwFaultId){setup->segment, 0}, time, lw_random_uniform(&replication->random));
    return time;
}

static void begin_affected_batch(const LwSampling *sampling, Replication *replication)
{
    const LwSim *sim = replication->tracks[LW_AFFECTED].walker.sim;
    double backlog = lw_sim_count_held(sim);
    replication->backlogs += backlog;
    replication->usual_backlog =
        fmax(backlog, ceil(replication->backlogs / (double)++replication->n_injected));
    replication->give_up_at = LONGEST_OVERRUN * inject(sampling, replication);
}

static void begin_stretch(const LwSampling *sampling, Replication *replication, Walk *track)
{
    const LwBatchEvidence *evidence = &sampling->evidence;
    gint64 length = evidence->period;
    switch (track->stage) {
    case WARM_UP:
        length *= LW_WARMUP_PERIODS;
        track->opportunities += (double)length;
        break;
    case SPACE:
        length = draw_spacing(sampling, replication, track);
        track->opportunities += (double)length;
        break;
    case FAULT_FREE:
        break;
    case FADE:
        if (replication->step == 0)
            begin_affected_batch(sampling, replication);
        length = lw_evidence_get_step_end(evidence, replication->step) -
                 (replication->step ? lw_evidence_get_step_end(evidence, replication->step - 1) : 0);
        break;
    case OVERRUN:
        length = length / evidence->n_steps + replication->overrun_length / OVERRUN_GROWTH;
        replication->overrun_length += length;
        break;
    case FIRST_FAULT:
        length = 1 + (gint64)lw_random_below(&replication->random, (guint64)length);
        G_GNUC_FALLTHROUGH;
    case SECOND_FAULT:
        inject(sampling, replication);
        break;
    }
    lw_walker_begin(&track->walker, length);
}

static void go_back(Walk *track, WalkStage next)
{
    lw_sim_restore(track->walker.sim, track->saved, FALSE);
    track->walker.keeps_phases = next != SPACE;
    track->stage = next;
}

static void clear_batch(Replication *replication)
{
    replication->weight = 1;
    replication->batch = replication->overrun = (LwFrameYield){0};
    replication->step = 0;
    replication->overrun_length = 0;
    replication->drained = FALSE;
}

static void take_fault_free(Replication *replication, LwFrameYield yield)
{
    finish_batch(replication, LW_FAULT_FREE, yield, 1);
    lw_moments_add(&replication->found.fault_free_delay, yield.delay, yield.frames);
    double before = replication->last_delay;
    replication->last_delay = yield.delay / yield.frames;
    if (isfinite(before + replication->last_delay))
        lw_pairs_add(&replication->found.delays, before, replication->last_delay);
    if (replication->tracks[LW_FAULT_FREE].saved)
        go_back(&replication->tracks[LW_FAULT_FREE], SPACE);
}

/* Once the period is over, ends the batch as soon as the fault's backlog is gone. */
static void watch_backlog(const LwSampling *sampling, Replication *replication)
{
    Walk *track = &replication->tracks[LW_AFFECTED];
    const LwSim *sim = track->walker.sim;
    /* After one opportunity the recovery has only just begun. */
    if (lw_evidence_get_step_end(&sampling->evidence, replication->step - 1) > 1)
        replication->drained |= lw_sim_count_held(sim) <= replication->usual_backlog;
    if (replication->step < sampling->evidence.n_steps)
        return;
    if (track->stage == FADE)
        replication->give_up_at += lw_sim_get_time(sim);
    track->stage = OVERRUN;
    if (!replication->drained && lw_sim_get_time(sim) < replication->give_up_at &&
        !lw_walker_has_overflowed(&track->walker))
        return;
    double weight = replication->weight;
    finish_batch(replication, LW_AFFECTED, replication->batch, weight);
    lw_moments_add_weighted(&replication->found.plain_affected, replication->batch.measure,
                            replication->batch.frames, weight);
    lw_moments_add(&replication->found.overruns, weight * replication->overrun.measure,
                   weight * replication->overrun.frames);
    clear_batch(replication);
    go_back(track, replication->n_injected % DOUBLE_EVERY == 0 ? FIRST_FAULT : SPACE);
}

static void take_step(const LwSampling *sampling, Replication *replication, LwFrameYield yield)
{
    guint n_steps = sampling->evidence.n_steps, fifth = replication->step * LW_FIFTHS / n_steps;
    double weight = replication->weight;
    lw_moments_add(&replication->found.steps[replication->step++], weight * yield.measure,
                   weight * yield.frames);
    lw_frame_yield_add(&replication->batch, yield);
    lw_frame_yield_add(&replication->fifth, yield);
    if (replication->step * LW_FIFTHS % n_steps == 0) {
        double frames = weight * replication->fifth.frames;
        lw_moments_add(&replication->found.fifths[LW_BY_MEASURE][fifth], weight * replication->fifth.measure,
                       frames);
        lw_moments_add(&replication->found.fifths[LW_BY_DELAY][fifth], weight * replication->fifth.delay,
                       frames);
        replication->fifth = (LwFrameYield){0};
    }
}

static void take_stretch(const LwSampling *sampling, Replication *replication, Walk *track,
                         LwFrameYield yield)
{
    gboolean affected = track == &replication->tracks[LW_AFFECTED];
    double settling_time = sampling->evidence.settling_time;
    switch (track->stage) {
    case WARM_UP:
        lw_walker_start_epochs(&track->walker, settling_time, settling_time);
        track->stage = affected || settling_time > 0 ? SPACE : FAULT_FREE;
        break;
    case SPACE:
        if (track->walker.settling)
            break;
        track->saved = lw_sim_save(track->walker.sim, track->saved);
        track->walker.keeps_phases = TRUE;
        track->stage = affected ? FADE : FAULT_FREE;
        break;
    case FAULT_FREE:
        take_fault_free(replication, yield);
        break;
    case FADE:
        take_step(sampling, replication, yield);
        watch_backlog(sampling, replication);
        break;
    case OVERRUN:
        lw_frame_yield_add(&replication->overrun, yield);
        watch_backlog(sampling, replication);
        break;
    case FIRST_FAULT:
        replication->batch = yield;
        track->stage = SECOND_FAULT;
        break;
    case SECOND_FAULT:
        lw_frame_yield_add(&yield, replication->batch);
        lw_moments_add(&replication->found.doubles, replication->weight * yield.measure,
                       replication->weight * yield.frames);
        clear_batch(replication);
        go_back(track, SPACE);
        break;
    }
}

gboolean lw_sampling_work(LwSampling *sampling, guint index)
{
    Replication *replication = &sampling->replications[index];
    for (gint64 budget = LW_WALKER_SLICE; budget > 0;) {
        guint stratum =
            replication->n_done[LW_AFFECTED] < sampling->asked[LW_AFFECTED] ? LW_AFFECTED : LW_FAULT_FREE;
        Walk *track = &replication->tracks[stratum];
        if (replication->n_done[stratum] == sampling->asked[stratum] || track->walker.stuck)
            return TRUE;
        if (track->walker.stretch == 0)
            begin_stretch(sampling, replication, track);
        LwFrameYield yield;
        if (lw_walker_advance(&track->walker, &budget, &yield))
            take_stretch(sampling, replication, track, yield);
    }
    return FALSE;
}

static void merge(LwBatchEvidence *sum, const LwBatchEvidence *more)
{
    for (guint i = 0; i < LW_N_STRATA; i++)
        lw_moments_merge(&sum->strata[i].moments, &more->strata[i].moments);
    for (guint view = 0; view < LW_N_VIEWS; view++)
        for (guint i = 0; i < LW_FIFTHS; i++)
            lw_moments_merge(&sum->fifths[view][i], &more->fifths[view][i]);
    for (guint i = 0; i < LW_FADE_STEPS; i++)
        lw_moments_merge(&sum->steps[i], &more->steps[i]);
    lw_pairs_merge(&sum->delays, &more->delays);
    lw_moments_merge(&sum->plain_affected, &more->plain_affected);
    lw_moments_merge(&sum->overruns, &more->overruns);
    lw_moments_merge(&sum->fault_free_delay, &more->fault_free_delay);
    lw_moments_merge(&sum->doubles, &more->doubles);
}

gboolean lw_sampling_end_round(LwSampling *sampling, GError **error)
{
    LwBatchEvidence *evidence = &sampling->evidence;
    evidence->backlogs = (LwPairs){0};
    for (Replication *replication = sampling->replications;
         replication < sampling->replications + LW_INJECTION_REPLICATIONS; replication++) {
        for (guint stratum = 0; stratum < LW_N_STRATA; stratum++) {
            const LwWalker *walker = &replication->tracks[stratum].walker;
            if (!lw_walker_check(walker, error))
                return FALSE;
            evidence->overflowed |= lw_walker_has_overflowed(walker);
            lw_pairs_merge(&evidence->backlogs, &walker->backlogs);
            replication->n_done[stratum] = 0;
        }
        merge(evidence, &replication->found);
        replication->found = (LwBatchEvidence){0};
    }
    for (guint stratum = 0; stratum < LW_N_STRATA; stratum++) {
        for (guint i = 0; i < sampling->asked[stratum]; i++) {
            LwFrameYield sum = {0};
            for (guint replication = 0; replication < LW_INJECTION_REPLICATIONS; replication++)
                lw_frame_yield_add(&sum, sampling->replications[replication].done[stratum][i]);
            lw_stratum_group(&evidence->strata[stratum], sum.measure, sum.frames);
        }
        sampling->asked[stratum] = 0;
    }
    return TRUE;
}
