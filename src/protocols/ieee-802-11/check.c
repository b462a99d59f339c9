/* What cannot work in a cell, or will not work as meant. */
#include "protocols/ieee-802-11/dcf.h"

#include "base/i18n.h"

static void check_rate(const LwSegment *cell, const char *name, double rate, GPtrArray *problems)
{
    const LwDcfParameters *dcf = cell->parameters;
    g_autoptr(GString) list = g_string_new(NULL);
    for (const double *known = dcf->phy->rates; *known > 0; known++) {
        if (fabs(rate / (*known * 1e6) - 1) <= LW_ROUNDING)
            return;
        g_autofree char *text = lw_quantity_format(*known, LW_UNIT_NONE, 3);
        g_string_append_printf(list, "%s%s", list->len ? "; " : "", text);
    }
    lw_problems_add_about(
        problems, LW_SEVERITY_WARNING, cell->node, name,
        _("802.11%s is simulated with the frames of these rates, in Mb/s: %s. Choose one of "
          "them, or another physical layer."),
        lw_node_get_word(cell->node, "phy"), list->str);
}

static void check_windows(const LwSegment *cell, GPtrArray *problems)
{
    const LwDcfParameters *dcf = cell->parameters;
    if (dcf->cw_max < dcf->cw_min)
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, cell->node,
                              lw_node_get_text(cell->node, "cw-max") ? "cw-max" : "cw-min",
                              _("The first contention window, %u, is wider than the widest, %u. Lower cw-min "
                                "or raise cw-max."),
                              dcf->cw_min, dcf->cw_max);
    else if (dcf->cw_min == 0 && cell->n_stations > 1)
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, cell->node, "cw-min",
                              _("Without a first backoff, a busy station can keep the medium to itself. Give "
                                "at least 1."));
}

void lw_dcf_check(const LwSegment *cell, const LwFrameSizes *sizes, GPtrArray *problems)
{
    const LwDcfParameters *dcf = cell->parameters;
    check_rate(cell, "rate", cell->rate, problems);
    check_rate(cell, "control-rate", dcf->control_rate, problems);
    check_windows(cell, problems);
    if (!(lw_node_get_number(cell->node, "max-frame") <= cell->max_frame))
        lw_problems_add_about(problems, LW_SEVERITY_WARNING, cell->node, "max-frame",
                              _("A frame holds %d bytes at most, so longer ones are split all the same. Give "
                                "that or less."),
                              LW_DCF_MOST_BYTES);
    if (cell->min_frame > 8 * LW_DCF_MOST_BYTES)
        lw_problems_add_about(problems, LW_SEVERITY_ERROR, cell->node, "min-frame",
                              _("A frame holds %d bytes at most. Give that or less."), LW_DCF_MOST_BYTES);
}
