/* The attributes and the checks of a sweep. */
#include "study/sweep/class.h"

#include "base/bounds.h"
#include "model/check/variant-check.h"
#include "model/schema/rows.h"
#include "study/sweep/axis.h"

#include <math.h>

static gboolean varies(const LwNode *node)
{
    return lw_node_get_text(node, "vary") != NULL;
}

static gboolean has_range(const LwNode *node)
{
    return varies(node) && !lw_node_get_text(node, "values");
}

static gboolean is_sequential(const LwNode *node)
{
    return !lw_node_get_text(node, "frames");
}

LwMetric lw_sweep_get_goal(const LwNode *study)
{
    return lw_term_find(lw_metrics, LW_N_METRICS, lw_node_get_word(study, "goal"));
}

static gboolean seeks_probability(const LwNode *node)
{
    return lw_sweep_get_goal(node) != LW_METRIC_DELAY;
}

/* `values`, `from` and `to` are text here: they take the unit of whatever is varied. */
static const LwAttribute rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    NETWORK_ROW,
    {"vary", N_("Vary"), .type = LW_TYPE_TARGET, KEYWORDS({"load", N_("Offered load")})},
    {"values", N_("Values"), TEXT, .flags = LIST, .applies = varies,
     .help = N_("Separated by “;”, in place of a range")},
    {"from", N_("From"), TEXT, .applies = has_range},
    {"to", N_("To"), TEXT, .applies = has_range},
    {"points", N_("Points"), INTEGER(1, 1000), .fallback = "9", .applies = has_range},
    {"spacing", N_("Spacing"), KEYWORD, KEYWORDS({"linear", N_("Linear")}, {"log", N_("Logarithmic")}),
     .fallback = "linear", .applies = has_range},
    {"goal", N_("Goal"), KEYWORD,
     KEYWORDS({"delay", N_("Mean delay")}, {"miss", N_("Miss probability")},
              {"loss", N_("Loss probability")}),
     .fallback = "delay", .help = N_("What to measure precisely, however rare it is")},
    {"tolerated", N_("Tolerated"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN | BELOW_MAX | COSMETIC,
     .applies = seeks_probability, .help = N_("Such as 1e-9; the answer says where it is met")},
    CONFIDENCE_ROW("0.95"),
    /* Of a rare event the first digit is enough, and 2% would take 25 times as long. */
    {"precision", N_("Precision"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN | STOPPING, .fallback = "0.02",
     .other_fallback = "0.1", .takes_other = seeks_probability, .applies = is_sequential,
     .help = N_("The relative half-width sought for the mean delay on every segment, or for the probability "
                "that is the goal")},
    {"max-frames", N_("Most frames per point"), INTEGER(100, 1e10), .flags = STOPPING | ADVANCED,
     .fallback = "200000000", .applies = is_sequential},
    {"frames", N_("Fixed frames per point"), INTEGER(100, 1e10), .flags = ADVANCED,
     .help = N_("Runs this many, whatever the precision")},
    {"warmup", N_("Warm-up"), QUANTITY(NONE, 0, 0.9), KEYWORDS({"auto", N_("Automatic")}), .flags = ADVANCED,
     .fallback = "auto", .help = N_("The fraction of the run that is discarded")},
    {"variance-reduction", N_("Variance reduction"), BOOLEAN, .flags = ADVANCED, .fallback = "true",
     .help = N_("Corrects the mean delays by a queue whose answer is known, which saves frames")},
    {DEADLINE, .help = N_("Gives the probability of missing it")},
    {DEADLINE_ON},
    OPENING_ROWS,
    NOTES_ROW,
};

static gboolean sets_load(const LwNode *study)
{
    return lw_node_is(study, "vary", "load");
}

/* Whether the goal's event has a cause in the network: a deadline, or a way to lose a frame. */
static gboolean has_cause(const LwNode *study, const LwNetwork *network)
{
    if (lw_sweep_get_goal(study) == LW_METRIC_MISS)
        return isfinite(lw_network_get_first_deadline(network, lw_node_get_number(study, "deadline")));
    return lw_sweep_get_goal(study) != LW_METRIC_LOSS || lw_network_may_lose(network);
}

/* Among several series, one that loses nothing may be meant as the yardstick. */
static void refuse_goal(LwVariantCheck *check)
{
    const char *lossless = _("No frame can be lost in this network. Give a station or a bridge a “buffer”, "
                             "or choose another goal.");
    if (lw_sweep_get_goal(check->variant->study) == LW_METRIC_MISS)
        lw_variant_check_refuse(check, "deadline",
                                _("A miss probability needs a deadline. Give one to the sweep or to some "
                                  "traffic, or choose another goal."));
    else if (lw_study_count_series(check->study) > 1)
        lw_variant_check_report(check, LW_SEVERITY_WARNING, NULL, lossless);
    else
        lw_variant_check_refuse(check, "goal", lossless);
}

/* Returns whether the goal's event has a cause at that point. */
static gboolean check_point(LwVariantCheck *check, double x, LwUnit unit)
{
    g_autofree char *point = sets_load(check->variant->study) ? NULL : lw_quantity_format(x, unit, 6);
    g_autoptr(GError) error = NULL;
    g_autoptr(LwNetwork) network = lw_sweep_build_network(check->variant, x, &error);
    /* A sweep may well run into overload on purpose, and its results say where. */
    if (network)
        lw_variant_check_network(check, network, point, FALSE);
    else if (point)
        lw_variant_check_report(check, LW_SEVERITY_ERROR, point, error->message);
    else
        lw_variant_check_refuse(check, "vary", error->message);
    return network && has_cause(check->variant->study, network);
}

/* What can go wrong at a point does so at the least or the greatest. Returns whether the goal's event has a
 * cause at either. */
static gboolean check_points(LwVariantCheck *check)
{
    const LwNode *study = check->variant->study;
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) points = lw_sweep_list_points(study, &error);
    if (!points) {
        lw_variant_check_refuse(check, NULL, error->message);
        return FALSE;
    }
    if (points->len * lw_study_count_series(study) > LW_MAX_UNITS) {
        g_autofree char *message =
            g_strdup_printf(_("Its series have more than %d points in all. Use fewer."), LW_MAX_UNITS);
        lw_variant_check_refuse(check, NULL, message);
        return FALSE;
    }
    double least = NAN, greatest = NAN;
    for (guint i = 0; i < points->len; i++) {
        least = fmin(least, g_array_index(points, double, i));
        greatest = fmax(greatest, g_array_index(points, double, i));
    }
    if (isnan(least)) {
        g_autoptr(LwNetwork) network = lw_variant_check_build(check);
        return network && has_cause(study, network);
    }
    if (sets_load(study))
        return check_point(check, greatest, LW_UNIT_NONE);

    LwUnit unit;
    g_free(lw_study_describe_x(study, &unit));
    gboolean caused = check_point(check, least, unit);
    /* Only now, as a varied size has replaced a payload that kept it idle. */
    if (!check->series)
        lw_variant_check_effect(check, check->study, "vary");
    if (least < greatest && !check->failed)
        caused |= check_point(check, greatest, unit);
    return caused;
}

static void check_variant(LwVariantCheck *check)
{
    gboolean caused = check_points(check);
    lw_variant_check_traffic(check);
    if (!caused && !check->failed)
        refuse_goal(check);
}

const LwStudyClass lw_sweep_class = {
    .element = STUDY_ELEMENT("sweep", N_("Sweep"), rows),
    .revision = 4,
    .subject = "network",
    .precision = "precision",
    .separate_points = TRUE,
    .describe_x = lw_sweep_describe_x,
    .list_points = lw_sweep_list_points,
    .varied = "vary",
    .own_variable = "deadline",
    .build_network = lw_sweep_build_network,
    .check_variant = check_variant,
    .sets_load = sets_load,
    .add_units = lw_sweep_add_units,
    .plots = &lw_sweep_plots,
    .summary = &lw_sweep_summary,
    .editing = &lw_sweep_editing,
};
