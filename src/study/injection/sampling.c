#include "study/injection/sampling.h"

#include "stats/random.h"
#include "study/injection/overlap.h"

#include <math.h>

/* The fault-free run moves on by at least this part of a period between injections. */
#define SPACING 8
/* A backlog is worked off in 1 / (1 - load) recovery times. One that lasts longer than this many is taken to
 * be the network's own, which the fault-free batches show. */
#define LONGEST_OVERRUN 200
/* An overrun is followed in stretches that grow by this part, so that it ends soon after the backlog. */
#define OVERRUN_GROWTH 8
/* The replications double only after so many batches a track, so that a round has work for all of them. */
#define LEAST_TRACK_BATCHES 100

typedef enum { WARM_UP, SPACE, FAULT_FREE, FADE, OVERRUN, OVERLAP } TrackStage;

/* The run of one stratum. */
typedef struct {
    LwWalker walker;
    guint fault; /* by whose opportunities it goes */
    gboolean affected;
    TrackStage stage;
    LwSimState *saved;
    double opportunities;         /* up to there */
    double n_saved, backlogs;     /* the latter is the sum of those in the saved states */
    double usual_backlog;         /* for the excursion under way */
    double start[LW_MOST_FAULTS]; /* the faults' opportunities before the batch under way */
    guint n_asked, n_done;
    LwFrameYield done[LW_REPLICATION_BATCHES];
} Track;

/* An affected batch that is under way. */
typedef struct {
    double weight;
    guint step;
    LwFrameYield sum, fifth, overrun;
    gint64 overrun_length;
    double give_up_at;
    gboolean drained; /* the backlog has been down to the usual one */
} Batch;

typedef struct {
    Track *tracks; /* by fault, and then the fault-free one */
    LwRandom random;
    double last_delay; /* the mean of the last fault-free batch */
    Batch batch;
    LwOverlap overlap;
    guint overlaps_left[LW_N_OVERLAPS];
    LwBatchEvidence found; /* in this round */
} Replication;

struct LwSampling {
    const LwSetup *setup;
    guint64 identity;
    guint n_tracks;
    LwBatchEvidence evidence;
    Replication *replications;
};

static void start_replication(const LwSampling *sampling, Replication *replication, guint64 identity)
{
    const LwSetup *setup = sampling->setup;
    *replication = (Replication){.tracks = g_new0(Track, sampling->n_tracks)};
    for (guint i = 0; i < sampling->n_tracks; i++) {
        Track *track = &replication->tracks[i];
        track->walker = lw_walker_new(setup, lw_random_derive(identity, i), 0);
        track->affected = i < setup->n_faults;
        track->fault = track->affected ? i : 0;
    }
    replication->random = lw_random_new(setup->seed, lw_random_derive(identity, sampling->n_tracks));
    replication->last_delay = NAN;
    replication->found.n_faults = setup->n_faults;
}

static void add_replications(LwSampling *sampling, guint count)
{
    sampling->replications = g_renew(Replication, sampling->replications, count);
    for (guint i = sampling->evidence.n_replications; i < count; i++)
        start_replication(sampling, &sampling->replications[i], lw_random_derive(sampling->identity, i));
    sampling->evidence.n_replications = count;
}

LwSampling *lw_sampling_new(const LwSetup *setup, guint64 identity, const gint64 *periods,
                            double settling_time)
{
    LwSampling *sampling = g_new0(LwSampling, 1);
    sampling->setup = setup;
    sampling->n_tracks = setup->n_faults + 1;
    sampling->evidence.n_faults = setup->n_faults;
    sampling->evidence.settling_time = settling_time;
    for (guint i = 0; i < setup->n_faults; i++) {
        sampling->evidence.faults[i].period = periods[i];
        sampling->evidence.faults[i].n_steps = periods[i] >= LW_FADE_STEPS ? LW_FADE_STEPS : LW_FIFTHS;
        identity = lw_random_derive(identity, (guint64)periods[i]);
    }
    sampling->identity = identity;
    add_replications(sampling, LW_INJECTION_REPLICATIONS);
    return sampling;
}

void lw_sampling_free(LwSampling *sampling)
{
    if (!sampling)
        return;
    for (guint i = 0; i < sampling->evidence.n_replications; i++) {
        Track *tracks = sampling->replications[i].tracks;
        for (Track *track = tracks; track < tracks + sampling->n_tracks; track++) {
            lw_sim_state_free(track->saved);
            lw_sim_free(track->walker.sim);
        }
        g_free(tracks);
    }
    g_free(sampling->replications);
    g_free(sampling);
}

const LwBatchEvidence *lw_sampling_get_evidence(const LwSampling *sampling)
{
    return &sampling->evidence;
}

static gsize get_replication_memory(const LwSampling *sampling)
{
    /* A track has a simulation and a saved state. */
    gsize track = sizeof(Track) + 2 * lw_sim_get_memory(sampling->replications[0].tracks[0].walker.sim);
    return sizeof(Replication) + track * sampling->n_tracks;
}

gsize lw_sampling_get_memory(const LwSampling *sampling)
{
    return sizeof *sampling + sampling->evidence.n_replications * get_replication_memory(sampling);
}

void lw_sampling_widen(LwSampling *sampling)
{
    const LwBatchEvidence *evidence = &sampling->evidence;
    double lengths = 1; /* of a period of each track, in fault-free batches */
    for (guint i = 0; i < evidence->n_faults; i++)
        lengths += lw_evidence_get_length(evidence, i);
    const LwMoments *batches = &evidence->fault_free.stratum.moments;
    double warmup = LW_WARMUP_PERIODS * lengths * batches->t / batches->count;
    if (lw_evidence_count_batches(evidence) >=
            LEAST_TRACK_BATCHES * sampling->n_tracks * evidence->n_replications &&
        lw_tasks_may_double(evidence->n_replications, evidence->frames, warmup,
                            get_replication_memory(sampling)))
        add_replications(sampling, 2 * evidence->n_replications);
}

void lw_sampling_begin_round(LwSampling *sampling, const LwRoundOrder *order)
{
    for (guint i = 0; i < sampling->evidence.n_replications; i++) {
        Replication *replication = &sampling->replications[i];
        for (Track *track = replication->tracks; track < replication->tracks + sampling->n_tracks; track++) {
            track->n_asked = track->affected ? order->faults[track->fault] : order->fault_free;
            track->n_done = 0;
            g_assert(track->n_asked <= LW_REPLICATION_BATCHES);
        }
        memcpy(replication->overlaps_left, order->overlaps, sizeof order->overlaps);
    }
}

/* The opportunities up to the next excursion. They do not depend on the state, so that each opportunity is as
 * likely to start one as any other. */
static gint64 draw_spacing(const LwSampling *sampling, Replication *replication, const Track *track)
{
    const LwSetup *setup = sampling->setup;
    guint64 least = 1, range = setup->network->segments[setup->faults[track->fault].id.segment].n_stations;
    if (track->affected)
        least += (guint64)sampling->evidence.faults[track->fault].period / SPACING;
    /* Seldom more than one to a window, as excursions from the same phases are much alike. */
    double in_window = track->walker.window * track->opportunities / lw_sim_get_time(track->walker.sim);
    if (in_window > 0) {
        least = MAX(least, (guint64)MIN(ceil(in_window), (double)G_MAXINT32));
        range = MAX(range, least + 1);
    }
    return (gint64)(least + lw_random_below(&replication->random, range));
}

static void begin_stretch(const LwSampling *sampling, Replication *replication, Track *track)
{
    const LwFaultEvidence *fault = &sampling->evidence.faults[track->fault];
    Batch *batch = &replication->batch;
    gint64 length = fault->period;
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
        lw_walker_count_opportunities(&track->walker, track->start);
        break;
    case FADE:
        length = lw_evidence_get_step_end(fault, batch->step) -
                 (batch->step ? lw_evidence_get_step_end(fault, batch->step - 1) : 0);
        break;
    case OVERRUN:
        length = length / fault->n_steps + batch->overrun_length / OVERRUN_GROWTH;
        batch->overrun_length += length;
        break;
    case OVERLAP:
        lw_overlap_begin_stretch(&replication->overlap, &track->walker);
        return;
    }
    lw_walker_begin(&track->walker, track->fault, length);
}

static void begin_excursion(const LwSampling *sampling, Replication *replication, Track *track)
{
    double backlog = lw_sim_count_held(track->walker.sim);
    track->backlogs += backlog;
    track->usual_backlog = fmax(backlog, ceil(track->backlogs / ++track->n_saved));
    track->saved = lw_sim_save(track->walker.sim, track->saved);
    track->walker.keeps_phases = TRUE;
    track->stage = replication->overlap.n_strikes > 0 ? OVERLAP : track->affected ? FADE : FAULT_FREE;
    if (track->stage != FADE)
        return;
    LwRecoveryDraw recovery =
        lw_recoveries_draw(&sampling->setup->faults[track->fault].recoveries, &replication->random);
    replication->batch = (Batch){.weight = recovery.weight, .give_up_at = LONGEST_OVERRUN * recovery.time};
    lw_walker_count_opportunities(&track->walker, track->start);
    lw_walker_inject(&track->walker, track->fault, 1, recovery);
}

static void end_excursion(Track *track)
{
    lw_sim_restore(track->walker.sim, track->saved, FALSE);
    track->walker.keeps_phases = FALSE;
    track->stage = SPACE;
}

/* Of each fault, in the batch under way. */
static void count_opportunities(const Track *track, double *counts)
{
    lw_walker_count_opportunities(&track->walker, counts);
    for (guint i = 0; i < track->walker.setup->n_faults; i++)
        counts[i] -= track->start[i];
}

static void take_fault_free(Replication *replication, Track *track, LwFrameYield yield)
{
    double counts[LW_MOST_FAULTS], before = replication->last_delay;
    count_opportunities(track, counts);
    lw_evidence_add_fault_free(&replication->found, yield, counts);
    track->done[track->n_done++] = yield;
    replication->last_delay = yield.delay / yield.frames;
    if (isfinite(before + replication->last_delay))
        lw_pairs_add(&replication->found.fault_free.delays, before, replication->last_delay);
    if (track->saved)
        end_excursion(track);
}

static void take_step(Batch *batch, LwFaultEvidence *found, guint n_steps, LwFrameYield yield)
{
    guint fifth = batch->step * LW_FIFTHS / n_steps;
    lw_moments_add(&found->steps[batch->step++], batch->weight * yield.measure, batch->weight * yield.frames);
    lw_frame_yield_add(&batch->sum, yield);
    lw_frame_yield_add(&batch->fifth, yield);
    if (batch->step * LW_FIFTHS % n_steps == 0) {
        LwFrameYield weighted = lw_frame_yield_scale(batch->fifth, batch->weight);
        lw_moments_add(&found->fifths[LW_BY_MEASURE][fifth], weighted.measure, weighted.frames);
        lw_moments_add(&found->fifths[LW_BY_DELAY][fifth], weighted.delay, weighted.frames);
        batch->fifth = (LwFrameYield){0};
    }
}

static void end_period(Batch *batch, LwFaultEvidence *found, Track *track)
{
    double counts[LW_MOST_FAULTS];
    count_opportunities(track, counts);
    for (guint i = 0; i < track->walker.setup->n_faults; i++)
        found->opportunities[i] += batch->weight * counts[i];
    found->weights += batch->weight;
    batch->give_up_at += lw_sim_get_time(track->walker.sim);
    track->stage = OVERRUN;
}

/* Once the period is over, ends the batch as soon as the fault's backlog is gone. */
static void watch_backlog(Batch *batch, const LwFaultEvidence *fault, LwFaultEvidence *found, Track *track)
{
    const LwSim *sim = track->walker.sim;
    /* After one opportunity the recovery has only just begun. */
    if (lw_evidence_get_step_end(fault, batch->step - 1) > 1)
        batch->drained |= lw_sim_count_held(sim) <= track->usual_backlog;
    if (batch->step < fault->n_steps)
        return;
    if (track->stage == FADE)
        end_period(batch, found, track);
    if (!batch->drained && lw_sim_get_time(sim) < batch->give_up_at &&
        !lw_walker_has_overflowed(&track->walker))
        return;
    LwFrameYield sum = track->done[track->n_done++] = lw_frame_yield_scale(batch->sum, batch->weight);
    lw_moments_add(&found->stratum.moments, sum.measure, sum.frames);
    lw_moments_add_weighted(&found->plain, batch->sum.measure, batch->sum.frames, batch->weight);
    lw_moments_add(&found->overruns, batch->weight * batch->overrun.measure,
                   batch->weight * batch->overrun.frames);
    end_excursion(track);
}

static void take_stretch(const LwSampling *sampling, Replication *replication, Track *track,
                         LwFrameYield yield)
{
    const LwFaultEvidence *fault = &sampling->evidence.faults[track->fault];
    LwFaultEvidence *found = &replication->found.faults[track->fault];
    double settling_time = sampling->evidence.settling_time;
    switch (track->stage) {
    case WARM_UP:
        lw_walker_start_epochs(&track->walker, settling_time, settling_time);
        track->stage = track->affected || settling_time > 0 ? SPACE : FAULT_FREE;
        break;
    case SPACE:
        if (!track->walker.settling)
            begin_excursion(sampling, replication, track);
        break;
    case FAULT_FREE:
        take_fault_free(replication, track, yield);
        break;
    case FADE:
        take_step(&replication->batch, found, fault->n_steps, yield);
        watch_backlog(&replication->batch, fault, found, track);
        break;
    case OVERRUN:
        lw_frame_yield_add(&replication->batch.overrun, yield);
        watch_backlog(&replication->batch, fault, found, track);
        break;
    case OVERLAP:
        if (lw_overlap_take_stretch(&replication->overlap, &track->walker, track->saved, yield,
                                    track->usual_backlog, &replication->found))
            end_excursion(track);
        break;
    }
}

/* NULL when the round's work is done. */
static Track *choose_track(const LwSampling *sampling, Replication *replication)
{
    for (Track *track = replication->tracks; track < replication->tracks + sampling->n_tracks; track++)
        if (track->n_done < track->n_asked)
            return track;
    LwOverlap *overlap = &replication->overlap;
    for (guint kind = 0; kind < LW_N_OVERLAPS && overlap->n_strikes == 0; kind++) {
        if (replication->overlaps_left[kind] > 0) {
            replication->overlaps_left[kind]--;
            *overlap = lw_overlap_draw(kind, sampling->setup, &sampling->evidence, &replication->random);
        }
    }
    return overlap->n_strikes > 0 ? &replication->tracks[overlap->strikes[0].fault] : NULL;
}

gboolean lw_sampling_work(LwSampling *sampling, guint index)
{
    Replication *replication = &sampling->replications[index];
    for (gint64 budget = LW_WALKER_SLICE; budget > 0;) {
        Track *track = choose_track(sampling, replication);
        if (!track || track->walker.stuck)
            return TRUE;
        if (track->walker.stretch == 0)
            begin_stretch(sampling, replication, track);
        LwFrameYield yield;
        if (lw_walker_advance(&track->walker, &budget, &yield))
            take_stretch(sampling, replication, track, yield);
    }
    return FALSE;
}

/* Of a few replications from `first` on. They are always as many, so that the groups stay alike. */
static void group_batches(LwSampling *sampling, guint index, const Replication *first)
{
    LwBatchEvidence *evidence = &sampling->evidence;
    const Track *track = &first->tracks[index];
    for (guint i = 0; i < track->n_asked; i++) {
        LwFrameYield sum = {0};
        for (guint replication = 0; replication < LW_INJECTION_REPLICATIONS; replication++)
            lw_frame_yield_add(&sum, first[replication].tracks[index].done[i]);
        lw_stratum_group(track->affected ? &evidence->faults[index].stratum : &evidence->fault_free.stratum,
                         sum.measure, sum.frames);
    }
}

gboolean lw_sampling_end_round(LwSampling *sampling, GError **error)
{
    LwBatchEvidence *evidence = &sampling->evidence;
    evidence->backlogs = (LwPairs){0};
    evidence->frames = 0;
    for (guint i = 0; i < sampling->evidence.n_replications; i++) {
        Replication *replication = &sampling->replications[i];
        for (Track *track = replication->tracks; track < replication->tracks + sampling->n_tracks; track++) {
            if (!lw_walker_check(&track->walker, error))
                return FALSE;
            evidence->overflowed |= lw_walker_has_overflowed(&track->walker);
            evidence->frames += track->walker.frames;
            lw_pairs_merge(&evidence->backlogs, &track->walker.backlogs);
        }
        lw_evidence_take(evidence, &replication->found);
    }
    for (guint i = 0; i < sampling->n_tracks; i++)
        for (guint first = 0; first < evidence->n_replications; first += LW_INJECTION_REPLICATIONS)
            group_batches(sampling, i, &sampling->replications[first]);
    return TRUE;
}
