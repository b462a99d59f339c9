/* A sweep's work units: at each point, the formulas and a simulation. */
#include "analytic/analytic.h"
#include "base/i18n.h"
#include "stats/random.h"
#include "study/contradictions.h"
#include "study/sweep/axis.h"
#include "study/sweep/class.h"
#include "study/sweep/goal.h"

#include <math.h>

/* The pieces that the exact curve is drawn in, over the whole sweep. */
#define CURVE_PIECES 64

/* The points of one series share a variant. Building a network changes it, hence the lock. */
typedef struct {
    GMutex lock;
    LwVariant *variant;
    gboolean names_measure; /* the study says what its deadlines are measured on */
} Shared;

typedef struct {
    LwWorkUnit unit;
    Shared *shared;
    double x, next_x; /* the next is NAN after the last point */
    guint n_pieces;   /* of the exact curve between the two */
    guint64 identity;
    LwPart *formulas;
    LwWorkUnit *simulation;
    double confidence;
    LwNode *stopping; /* a copy of the study with newer stopping attributes, or NULL */
} SweepUnit;

static void shared_clear(gpointer data)
{
    Shared *shared = data;
    g_mutex_clear(&shared->lock);
    lw_variant_free(shared->variant);
}

static LwNetwork *build(Shared *shared, double x, LwPointOptions *options, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&shared->lock);
    LwNetwork *network = lw_sweep_build_network(shared->variant, x, error);
    *options = lw_point_read_options(shared->variant->study);
    return network;
}

static void add_formulas(SweepUnit *self, double x, LwRole role)
{
    LwPointOptions options;
    /* There is no network between the whole numbers of a count. */
    g_autoptr(LwNetwork) network = build(self->shared, x, &options, NULL);
    if (!network)
        return;
    if (role == LW_ROLE_VALUE && !self->shared->names_measure &&
        isfinite(lw_network_get_first_deadline(network, NAN)))
        lw_part_add_remark(
            self->formulas,
            _("A frame misses its traffic’s deadline here if its sending starts too late. If it "
              "must have ended by then, set the study’s “deadline-on” to “response”."));
    GArray *rows = self->formulas->rows;
    guint first = rows->len;
    LwAnalyticOptions analytic = {x, options.deadline, options.deadline_on_response,
                                  .stations = role == LW_ROLE_VALUE,
                                  .losses = options.goal == LW_METRIC_LOSS};
    lw_analytic_add_rows(network, &analytic, self->formulas);
    for (guint i = first; i < rows->len; i++)
        g_array_index(rows, LwRow, i).role = role;
}

static void work_out_formulas(SweepUnit *self)
{
    self->formulas = lw_part_new(self->unit.series);
    add_formulas(self, self->x, LW_ROLE_VALUE);
    for (guint i = 1; i < self->n_pieces && self->formulas->rows->len > 0 && !isnan(self->next_x); i++) {
        double part = (double)i / self->n_pieces, ratio = self->next_x / self->x;
        gboolean far_apart = self->x > 0 && (ratio > 2 || ratio < 0.5) && ratio > 0;
        add_formulas(self, far_apart ? self->x * pow(ratio, part) : self->x + (self->next_x - self->x) * part,
                     LW_ROLE_CURVE);
    }
}

static int sweep_plan(LwWorkUnit *unit, GError **error)
{
    SweepUnit *self = (SweepUnit *)unit;
    if (!self->simulation) {
        LwPointOptions options;
        LwNetwork *network = build(self->shared, self->x, &options, error);
        if (!network)
            return -1;
        self->confidence = options.confidence;
        self->simulation = (options.goal == LW_METRIC_DELAY ? lw_point_run_new : lw_goal_run_new)(
            network, &options, self->x, lw_variant_get_seed(self->shared->variant), self->identity);
        self->simulation->series = unit->series;
    }
    if (self->stopping) {
        self->simulation->class->retarget(self->simulation, self->stopping);
        self->confidence = lw_node_get_number(self->stopping, "confidence");
    }
    g_clear_pointer(&self->stopping, lw_node_free);
    int n_tasks = self->simulation->class->plan(self->simulation, error);
    unit->progress = self->simulation->progress;
    unit->count = self->simulation->count;
    unit->memory = self->simulation->memory;
    return n_tasks;
}

static gboolean sweep_work(LwWorkUnit *unit, guint task)
{
    LwWorkUnit *simulation = ((SweepUnit *)unit)->simulation;
    return simulation->class->work(simulation, task);
}

static LwPart *sweep_report(LwWorkUnit *unit, gboolean brief)
{
    SweepUnit *self = (SweepUnit *)unit;
    if (!self->formulas)
        work_out_formulas(self);
    LwPart *part = self->simulation ? self->simulation->class->report(self->simulation, brief)
                                    : lw_part_new(unit->series);
    g_array_append_vals(part->rows, self->formulas->rows->data, self->formulas->rows->len);
    lw_part_copy_notes(part, self->formulas);
    if (self->simulation)
        lw_part_mark_contradictions(part, self->confidence);
    return part;
}

static void sweep_retarget(LwWorkUnit *unit, const LwNode *study)
{
    SweepUnit *self = (SweepUnit *)unit;
    lw_node_free(self->stopping);
    self->stopping = lw_node_copy(study);
}

static void sweep_free(LwWorkUnit *unit)
{
    SweepUnit *self = (SweepUnit *)unit;
    lw_unit_free(self->simulation);
    g_clear_pointer(&self->formulas, lw_part_unref);
    lw_node_free(self->stopping);
    g_atomic_rc_box_release_full(self->shared, shared_clear);
    g_free(self);
}

gboolean lw_sweep_add_units(const LwNode *study, guint series, GPtrArray *units, GError **error)
{
    static const LwWorkUnitClass class = {sweep_plan, sweep_work, sweep_report, sweep_retarget, sweep_free};
    g_autoptr(LwVariant) variant = lw_variant_new(study, series, NULL, error);
    g_autoptr(GArray) points = variant ? lw_sweep_list_points(variant->study, error) : NULL;
    if (!points)
        return FALSE;
    Shared *shared = g_atomic_rc_box_new0(Shared);
    g_mutex_init(&shared->lock);
    shared->names_measure = lw_node_get_text(variant->study, "deadline-on") != NULL;
    shared->variant = g_steal_pointer(&variant);
    for (guint i = 0; i < points->len; i++) {
        SweepUnit *self = g_new0(SweepUnit, 1);
        self->unit = (LwWorkUnit){.class = &class, .series = series};
        self->shared = g_atomic_rc_box_acquire(shared);
        self->x = g_array_index(points, double, i);
        self->next_x = i + 1 < points->len ? g_array_index(points, double, i + 1) : NAN;
        self->n_pieces = CURVE_PIECES / MAX(points->len - 1, 1);
        self->identity = lw_random_derive(series, i);
        g_ptr_array_add(units, self);
    }
    g_atomic_rc_box_release_full(shared, shared_clear);
    return TRUE;
}
