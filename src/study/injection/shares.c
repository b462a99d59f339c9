#include "study/injection/shares.h"

#include "study/injection/laws.h"

#include <math.h>

/* A part of the estimate, and how far its interval reaches each way. */
typedef struct {
    LwMetric metric;
    const char *scope;
    double value, below, above;
} Piece;

static Piece measure_level(const LwEstimator *self)
{
    double low = self->known.low, high = self->known.high;
    if (isnan(self->known.value))
        lw_estimator_get_interval(self, &self->fault_free, self->fault_free.moments, &low, &high);
    return (Piece){LW_METRIC_SHARE_FAULT_FREE, "all", self->level, self->level - low, high - self->level};
}

/* The relative error of a fault's opportunities for each frame. */
static double get_rate_error(const LwEstimator *self, guint fault)
{
    double factors[LW_MOST_FAULTS] = {0};
    factors[fault] = 1 / lw_evidence_get_rate(self->evidence, fault);
    double variance = lw_evidence_get_variance(self->evidence, 0, -1 / self->frames, factors);
    return isnan(self->known.frames_each) ? sqrt(variance / self->fault_free.moments->count) : 0;
}

/* What the fault adds by itself to the fault-free level. */
static Piece measure_fault(const LwEstimator *self, const LwOutlook *outlook, guint fault)
{
    const LwStratumView *view = &self->faults[fault];
    const LwMoments *moments = view->moments;
    double scale = outlook->weights.faults[fault] / outlook->frames, frames = moments->t / moments->count;
    double mean = lw_moments_get_excess(moments, self->level);
    double variance = lw_moments_get_variance(moments, self->level) * view->inflation / moments->count +
                      pow(self->level_error * frames, 2) + pow(mean * get_rate_error(self, fault), 2);
    double margin = lw_estimator_get_quantile(self) * sqrt(variance), lump = view->lump / moments->count;
    /* With few lumps the upper end lies further out, as that of a Poisson count does. */
    double above = hypot(margin, lump * lw_poisson_upper_bound(0, self->setup->confidence)) +
                   (moments->m > 0 ? lump : 0);
    above += view->tail.allowed - view->overrun + view->cut_off +
             lw_setup_get_allowance(self->setup, &view->unseen) * frames;
    /* The measure of its batches cannot be below 0. */
    margin = MIN(margin,
                 moments->m / moments->count + lw_estimator_get_quantile(self) * self->level_error * frames);
    return (Piece){LW_METRIC_SHARE, self->setup->faults[fault].scope, scale * (mean + view->overrun),
                   scale * (margin + view->overrun), scale * above};
}

static Piece measure_overlaps(const LwEstimator *self, const LwOutlook *outlook)
{
    const LwAddend *pairs = &outlook->overlaps[LW_PAIRS], *triples = &outlook->overlaps[LW_TRIPLES];
    double margin =
        lw_estimator_get_quantile(self) * hypot(pairs->error, triples->error) + outlook->beyond.allowed;
    return (Piece){LW_METRIC_SHARE_OVERLAP, "all", pairs->value + triples->value, margin,
                   margin + MAX(pairs->lump, triples->lump)};
}

/* The share is highest and lowest where both the piece and the rest are at an end of their intervals. */
static void find_share(LwRow *row, const Piece *piece, const Piece *rest)
{
    row->low = row->high = row->value = piece->value / (piece->value + rest->value);
    for (guint corner = 0; corner < 4; corner++) {
        double own = piece->value + (corner & 1 ? piece->above : -piece->below);
        double total = own + rest->value + (corner & 2 ? rest->above : -rest->below);
        if (!(total > 0 && isfinite(total))) {
            row->low = row->high = NAN;
            return;
        }
        row->low = MIN(row->low, own / total);
        row->high = MAX(row->high, own / total);
    }
}

void lw_shares_add_rows(LwPart *part, LwRow row, const LwEstimator *estimator, const LwOutlook *outlook)
{
    const LwSetup *setup = estimator->setup;
    Piece pieces[LW_MOST_FAULTS + 2];
    guint count = 0;
    for (guint i = 0; i < setup->n_faults; i++)
        pieces[count++] = measure_fault(estimator, outlook, i);
    pieces[count++] = measure_level(estimator);
    pieces[count++] = measure_overlaps(estimator, outlook);
    for (const Piece *piece = pieces; piece < pieces + count && outlook->value > 0; piece++) {
        Piece rest = {0};
        for (const Piece *other = pieces; other < pieces + count; other++)
            if (other != piece)
                rest = (Piece){.value = rest.value + other->value,
                               .below = hypot(rest.below, other->below),
                               .above = hypot(rest.above, other->above)};
        LwRow share = lw_row_make(row.x, piece->scope, piece->metric, row.method);
        find_share(&share, piece, &rest);
        gboolean narrow = share.high - share.low <= 2 * LW_SLACK * setup->precision;
        share.status = row.status == LW_STATUS_OK && !narrow ? LW_STATUS_IMPRECISE : row.status;
        if (isfinite(share.value))
            lw_part_add(part, &share);
    }
}
