/* An injection study in the window: its dialog, and the deadline that it starts with. */
#include "study/injection/class.h"

#include "model/schema/rows.h"
#include "study/spacing.h"

static const LwDialogGroup groups[] = {
    {.attributes = NAMES("measure", "deadline", "deadline-on")},
    {.page = "probabilities",
     .page_title = N_("Probabilities"),
     .title = N_("Fault Probabilities"),
     .description = N_("One run gives the whole curve over this range"),
     .attributes = NAMES("from", "to", "points", "direct")},
    {.page = "accuracy", .page_title = N_("Accuracy")},
};

/* A deadline within the recovery time is one that the fault makes frames miss. */
static void start(const LwNode *study, GStrvBuilder *values)
{
    const LwNode *fault = lw_injection_find_fault(study, NULL);
    double recovery = fault ? lw_node_get_number(fault, "recovery") : 0;
    g_autofree char *deadline =
        lw_quantity_format(recovery > 0 ? lw_round_up(recovery / 2) : 5e-3, LW_UNIT_TIME, 3);
    g_strv_builder_add_many(values, "deadline", deadline, NULL);
}

const LwStudyEditing lw_injection_editing = {
    .menu_label = N_("_Injection Study"),
    .examples = N_("Examples of Rare Faults"),
    .stem = "injection",
    .groups = groups,
    .n_groups = G_N_ELEMENTS(groups),
    .start = start,
    .needs_fault = TRUE,
};
