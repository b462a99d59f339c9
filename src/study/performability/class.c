/* The attributes, the axis and the checks of a performability study. */
#include "study/performability/class.h"

#include "model/problem.h"
#include "model/schema/rows.h"

/* Of the results, which are all kept in memory and saved. */
#define MOST_TIMES 100000
#define MOST_ROWS 5000000

static gboolean simulates_networks(const LwNode *node)
{
    const LwNode *model = lw_node_resolve(node, "model", NULL);
    if (!model)
        return FALSE;
    LW_FOREACH_CHILD (state, model, LW_KIND_STATE)
        if (lw_node_get_text(state, "network"))
            return TRUE;
    return FALSE;
}

static const LwAttribute rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    {"model", N_("State model"), REFERENCE(KIND(STATE_MODEL)), .flags = REQUIRED},
    {"horizon", N_("Horizon"), QUANTITY(TIME, 0, LONGEST), .flags = REQUIRED | ABOVE_MIN},
    {"step", N_("Step"), QUANTITY(TIME, 0, LONGEST), .flags = ABOVE_MIN,
     .help = N_("The spacing of the results; a 200th of the horizon if empty")},
    {"tolerance", N_("Tolerance"), QUANTITY(NONE, 0, 1), KEYWORDS({"none", N_("A single pass")}),
     .flags = ABOVE_MIN, .fallback = "1e-3", .help = N_("The relative error sought")},
    {"monte-carlo", N_("Monte Carlo cross-check"), BOOLEAN, .fallback = "false",
     .help = N_("Also simulates the model, and lays the outcome over the curves")},
    {"paths", N_("Monte Carlo paths"), INTEGER(100, 1e9), .fallback = "20000"},
    {"precision", N_("Network precision"), QUANTITY(NONE, 0, 1), .flags = ABOVE_MIN, .fallback = "0.02",
     .applies = simulates_networks,
     .help = N_("The relative half-width sought for the mean delay in each state’s network")},
    {"max-frames", N_("Most frames per network"), INTEGER(100, 1e10), .flags = ADVANCED,
     .fallback = "20000000", .applies = simulates_networks},
    {"confidence", N_("Confidence"), QUANTITY(NONE, 0.5, 1), .flags = BELOW_MAX | ADVANCED,
     .fallback = "0.95"},
    {"memory-limit", N_("Memory limit (MB)"), INTEGER(1, 16384), .flags = ADVANCED, .fallback = "512",
     .help = N_("The solver stops here and keeps the curve so far")},
    {"max-proxels", N_("Most proxels"), INTEGER(1000, 1e13), .flags = ADVANCED, .fallback = "300000000",
     .help = N_("The limit on work, summed over all steps and passes")},
    {"work-label", N_("Name of the work"), TEXT, .flags = COSMETIC | ADVANCED,
     .help = N_("What the rewards add up to, such as “Parts made”")},
    OPENING_ROWS,
    NOTES_ROW,
};

static char *describe_x(const LwNode *study, LwUnit *unit)
{
    *unit = LW_UNIT_TIME;
    return g_strdup(_("Time"));
}

static GArray *list_points(const LwNode *study, GError **error)
{
    const double ends[] = {0, lw_node_get_number(study, "horizon")};
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), ends, G_N_ELEMENTS(ends));
}

static void check(const LwNode *study, GPtrArray *problems)
{
    double horizon = lw_node_get_number(study, "horizon"), step = lw_node_get_number(study, "step");
    const LwNode *model = lw_node_resolve(study, "model", NULL);
    /* Performability, its mean, work and reliability, and then the probability of each state. */
    guint n_curves = 4;
    if (model)
        LW_FOREACH_CHILD (state, model, LW_KIND_STATE)
            n_curves++;
    guint most = MIN(MOST_TIMES, MOST_ROWS / n_curves);

    if (step > horizon * (1 + 1e-9))
        lw_problems_add(problems, LW_SEVERITY_ERROR, study, "step",
                        _("The step is longer than the horizon. Shorten it, or leave it empty."));
    else if (horizon / step > most * (1 + 1e-9))
        lw_problems_add(problems, LW_SEVERITY_ERROR, study, "step",
                        _("This step gives %.3g times to report, and the limit for this model is %u. "
                          "Lengthen it: the solver takes finer steps by itself to meet the tolerance."),
                        horizon / step, most);
}

const LwStudyClass lw_performability_class = {
    .element = STUDY_ELEMENT("performability", N_("Performability study"), rows),
    .revision = 3,
    .subject = "model",
    .precision = "tolerance",
    .describe_x = describe_x,
    .list_points = list_points,
    .check = check,
    .add_units = lw_performability_add_units,
    .plots = &lw_performability_plots,
    .summary = &lw_performability_summary,
    .editing = &lw_performability_editing,
};
