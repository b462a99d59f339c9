/* The attributes, the points and the checks of an injection study. */
#include "study/injection/class.h"

#include "model/check/variant-check.h"
#include "model/schema/rows.h"
#include "study/injection/setup.h"
#include "study/spacing.h"

#include <math.h>

static gboolean measures_misses(const LwNode *node)
{
    return lw_node_is(node, "measure", "miss");
}

static gboolean measures_times(const LwNode *node)
{
    return !lw_node_is(node, "measure", "loss");
}

static const LwAttribute rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    NETWORK_ROW,
    {"measure", N_("Measure"), KEYWORD,
     KEYWORDS({"miss", N_("Miss probability")}, {"loss", N_("Loss probability")},
              {"delay", N_("Mean delay")}),
     .fallback = "miss"},
    {DEADLINE, .applies = measures_misses},
    {DEADLINE_ON, .applies = measures_times},
    {"affected", N_("Affected period"), INTEGER(5, 1e8), KEYWORDS({"auto", N_("Automatic")}),
     .fallback = "auto", .help = N_("The token passes or frames within which a fault’s effect fades")},
    CONFIDENCE_ROW("0.90"),
    {"precision", N_("Precision"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN | STOPPING, .fallback = "0.1",
     .help = N_("The relative half-width sought at the fault’s own probability")},
    {"max-batches", N_("Most batches"), INTEGER(200, 1e10), .flags = STOPPING | ADVANCED,
     .fallback = "1000000"},
    {"from", N_("Lowest probability"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN | BELOW_MAX,
     .fallback = "1e-8"},
    {"to", N_("Highest probability"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN | BELOW_MAX,
     .fallback = "1e-3", .help = N_("Of the likeliest fault; any others follow in proportion")},
    {"points", N_("Points"), INTEGER(1, 1000), .fallback = "21"},
    {"direct", N_("Direct checks"), QUANTITY(NONE, 0, 1), .flags = LIST | ABOVE_MIN | BELOW_MAX,
     .help = N_("Fault probabilities to simulate directly, separated by “;”")},
    {"fault-free", N_("Fault-free stratum"), KEYWORD,
     KEYWORDS({"auto", N_("Exact where known")}, {"simulated", N_("Always simulated")},
              {"plain", N_("Without splitting")}),
     .flags = ADVANCED, .fallback = "auto"},
    OPENING_ROWS,
    NOTES_ROW,
};

const LwNode *lw_injection_find_fault(const LwNode *study, guint *count)
{
    const LwNode *network = lw_study_get_subject(study), *likeliest = NULL;
    g_autoptr(GPtrArray) faults = network ? lw_node_list_below(network, LW_KIND_FAULT) : g_ptr_array_new();
    guint n_active = 0;
    for (guint i = 0; i < faults->len; i++) {
        double probability = lw_node_get_number(faults->pdata[i], "probability");
        n_active += probability > 0;
        if (!likeliest || probability > lw_node_get_number(likeliest, "probability"))
            likeliest = faults->pdata[i];
    }
    if (count)
        *count = n_active;
    return likeliest;
}

LwMetric lw_injection_get_measure(const LwNode *study)
{
    return lw_node_is(study, "measure", "delay")  ? LW_METRIC_DELAY
           : lw_node_is(study, "measure", "loss") ? LW_METRIC_LOSS
                                                  : LW_METRIC_MISS;
}

double lw_network_sum_fault_probabilities(const LwNetwork *network)
{
    double sum = 0;
    for (guint i = 0; i < network->n_segments; i++)
        for (guint j = 0; j < network->segments[i].n_faults; j++)
            sum += network->segments[i].faults[j].probability;
    return sum;
}

static char *describe_x(const LwNode *study, LwUnit *unit)
{
    guint count;
    lw_injection_find_fault(study, &count);
    return g_strdup(count > 1 ? _("Probability of the likeliest fault") : _("Fault probability"));
}

static void insert_in_order(GArray *points, double x)
{
    guint i = 0;
    while (i < points->len && g_array_index(points, double, i) < x)
        i++;
    if (i == points->len || g_array_index(points, double, i) != x)
        g_array_insert_val(points, i, x);
}

/* The range, the direct checks and the fault's own probability, in rising order. */
static GArray *list_points(const LwNode *study, GError **error)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(double));
    double from = lw_node_get_number(study, "from"), to = lw_node_get_number(study, "to");
    lw_spacing_add_range(points, MIN(from, to), MAX(from, to), (guint)lw_node_get_number(study, "points"),
                         TRUE, FALSE);
    const LwValue *direct = lw_node_get(study, "direct");
    for (guint i = 0; direct && i < direct->n_items; i++)
        insert_in_order(points, direct->numbers[i]);
    const LwNode *fault = lw_injection_find_fault(study, NULL);
    if (fault && lw_node_get(fault, "probability"))
        insert_in_order(points, lw_node_get_number(fault, "probability"));
    return points;
}

static void check_measure(LwVariantCheck *check, const LwNetwork *network)
{
    const LwNode *study = check->variant->study;
    if (lw_node_is(study, "measure", "miss") && !lw_node_get(study, "deadline") &&
        isnan(lw_network_get_first_deadline(network, NAN)))
        lw_variant_check_refuse(check, "deadline",
                                _("A miss probability needs a deadline. Give one, or measure the delay."));
    if (lw_node_is(study, "measure", "loss") && !lw_network_may_lose(network))
        lw_variant_check_refuse(check, "measure",
                                _("No frame can be lost in this network. Give a station or a bridge a "
                                  "“buffer”, or choose another measure."));
}

static void check_faults(LwVariantCheck *check, const LwNetwork *network)
{
    const LwNode *study = check->variant->study;
    double weight = lw_node_get_number(study, "affected") * lw_network_sum_fault_probabilities(network);
    guint count;
    g_autofree char *message = NULL;
    if (!lw_injection_find_fault(study, &count)) {
        lw_variant_check_refuse(check, "network",
                                _("The network has no fault to inject. Add one to a segment."));
    } else if (count == 0) {
        lw_variant_check_refuse(check, "network",
                                _("The fault has a probability of 0. Give it one above 0."));
    } else if (count > LW_MOST_FAULTS) {
        message = g_strdup_printf(_("An injection study takes at most %d faults. Remove some, or simulate "
                                    "them together in a sweep."),
                                  LW_MOST_FAULTS);
        lw_variant_check_refuse(check, "network", message);
    } else if (weight >= 1) {
        message = g_strdup_printf(
            _("The affected period times the fault’s probability, n p, is %.3g and must be below 1: the "
              "faults are not rare. Shorten the period, lower the probability, or simulate directly in a "
              "sweep."),
            weight);
        lw_variant_check_refuse(check, "affected", message);
    }
}

static void check_variant(LwVariantCheck *check)
{
    g_autoptr(LwNetwork) network = lw_variant_check_build(check);
    if (network) {
        check_measure(check, network);
        check_faults(check, network);
    }
    lw_variant_check_traffic(check);
}

const LwStudyClass lw_injection_class = {
    .element = STUDY_ELEMENT("injection", N_("Injection study"), rows),
    .revision = 3,
    .subject = "network",
    .precision = "precision",
    .describe_x = describe_x,
    .list_points = list_points,
    .check_variant = check_variant,
    .add_units = lw_injection_add_units,
    .plots = &lw_injection_plots,
    .summary = &lw_injection_summary,
    .editing = &lw_injection_editing,
};
