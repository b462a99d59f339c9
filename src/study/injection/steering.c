#include "study/injection/steering.h"

#include <math.h>

/* Of the batches, for the fault-free stratum and for the faults together; and of the faults' work, for an
 * even spread among them. */
#define LEAST_SHARE 0.1
/* The part of the half-width sought that each kind of overlap may take. Errors add as squares, so the two
 * leave half of the variance to the batches. */
#define OVERLAP_WIDTH 0.5
/* The frames that each kind may take for each frame of the batches: at the probability that the run is
 * steered for, and for the sake of another. */
#define OWN_OVERLAP_EFFORT 8
#define OTHER_OVERLAP_EFFORT 1
/* For each replication and round. The most are about the work of a round of batches. */
#define LEAST_OVERLAPS 4
#define MOST_OVERLAPS 32

/* Neyman's allocation, with the lengths as costs. `shares` is by fault, and then has the fault-free one. */
static void find_shares(double *shares, const LwBatchEvidence *evidence, const LwOutlook *outlook)
{
    guint count = evidence->n_faults;
    double work = 0, best = 0, total = 0;
    for (guint i = 0; i < count; i++)
        work += outlook->pulls[i] * sqrt(lw_evidence_get_length(evidence, i));
    for (guint i = 0; i < count; i++) {
        double length = lw_evidence_get_length(evidence, i), own = outlook->pulls[i] / sqrt(length);
        best += own;
        total += shares[i] = (LEAST_SHARE / count / length) + (work > 0 ? (1 - LEAST_SHARE) * own / work : 0);
    }
    best /= best + outlook->fault_free_pull;
    double affected = isnan(best) ? 0.5 : CLAMP(best, LEAST_SHARE, 1 - LEAST_SHARE);
    for (guint i = 0; i < count; i++)
        shares[i] *= affected / total;
    shares[count] = 1 - affected;
}

void lw_order_batches(LwRoundOrder *order, const LwBatchEvidence *evidence, const LwOutlook *outlook,
                      double size)
{
    guint count = evidence->n_faults + 1, each = (guint)(size / evidence->n_replications);
    double shares[LW_MOST_FAULTS + 1] = {0}, lacking[LW_MOST_FAULTS + 1] = {0};
    double total = lw_evidence_count_batches(evidence) / evidence->n_replications + each;
    if (outlook)
        find_shares(shares, evidence, outlook);
    for (guint i = 0; i < count; i++) {
        const LwStratum *stratum =
            i + 1 < count ? &evidence->faults[i].stratum : &evidence->fault_free.stratum;
        lacking[i] =
            total * (outlook ? shares[i] : 1.0 / count) - stratum->moments.count / evidence->n_replications;
    }
    while (each-- > 0) {
        guint neediest = 0;
        for (guint i = 1; i < count; i++)
            neediest = lacking[i] > lacking[neediest] ? i : neediest;
        lacking[neediest]--;
        ++*(neediest + 1 < count ? &order->faults[neediest] : &order->fault_free);
    }
}

/* They need not be surer than the batches are yet. */
static gboolean lacks_overlaps(const LwEstimator *estimator, const LwOutlook *outlook, guint kind,
                               double precision)
{
    const LwAddend *addend = &outlook->overlaps[kind];
    return outlook->exists && lw_estimator_get_quantile(estimator) * addend->error + addend->lump >
                                  OVERLAP_WIDTH * fmax(precision * outlook->value, outlook->single_width);
}

gboolean lw_order_overlaps(LwRoundOrder *order, const LwEstimator *estimator, const LwOutlook *own,
                           const LwOutlook *highest)
{
    const LwOverlapEvidence *overlaps = estimator->evidence->overlaps;
    double precision = estimator->setup->precision;
    double frames = estimator->evidence->frames - overlaps[LW_PAIRS].frames - overlaps[LW_TRIPLES].frames;
    gboolean any = FALSE;
    for (guint kind = 0; kind < LW_N_OVERLAPS; kind++) {
        double effort = lacks_overlaps(estimator, own, kind, precision) ? OWN_OVERLAP_EFFORT
                        : lacks_overlaps(estimator, highest, kind, LW_SLACK * precision)
                            ? OTHER_OVERLAP_EFFORT
                            : 0;
        double count = overlaps[kind].moments.count;
        if (MAX(overlaps[kind].frames, count) >= effort * frames)
            continue;
        /* They grow by a quarter, as the batches do. */
        order->overlaps[kind] =
            (guint)CLAMP(count / 4 / estimator->evidence->n_replications, LEAST_OVERLAPS, MOST_OVERLAPS);
        any = TRUE;
    }
    return any;
}
