#include "model/schema/rows.h"

#include "model/recipe.h"

/* The keywords are in the order of the enumerations of draw/plot/plot.h, after "auto" where that is first. */
#define AUTO                                                                                                 \
    {                                                                                                        \
        "auto", N_("Automatic")                                                                              \
    }
#define CHOICE(...) KEYWORD, KEYWORDS(AUTO, __VA_ARGS__), .fallback = "auto"
#define SCALE CHOICE({"linear", N_("Linear")}, {"log", N_("Logarithmic")})
#define NOTATION N_("\\rho gives ρ, T_{max} a subscript and 10^{-3} a superscript")

#define COLOR_ROW                                                                                            \
    {                                                                                                        \
        "color", N_("Colour"), TEXT,                                                                         \
            KEYWORDS(AUTO, {"blue", N_("Blue")}, {"red", N_("Red")}, {"green", N_("Green")},                 \
                     {"purple", N_("Purple")}, {"orange", N_("Orange")}, {"sky", N_("Sky blue")},            \
                     {"grey", N_("Grey")}, {"black", N_("Black")}),                                          \
            .fallback = "auto", .help = N_("A name, or a code such as #0072b2")                              \
    }
#define MARKER_ROW                                                                                           \
    {                                                                                                        \
        "marker", N_("Marker"),                                                                              \
            CHOICE({"none", N_("None")}, {"circle", N_("Circle")}, {"square", N_("Square")},                 \
                   {"triangle", N_("Triangle")}, {"diamond", N_("Diamond")},                                 \
                   {"down-triangle", N_("Inverted triangle")}, {"star", N_("Star")}, {"plus", N_("Plus")},   \
                   {"cross", N_("Cross")})                                                                   \
    }
#define LINE_ROW                                                                                             \
    {                                                                                                        \
        "line", N_("Line"),                                                                                  \
            CHOICE({"none", N_("None")}, {"solid", N_("Solid")}, {"dashed", N_("Dashed")},                   \
                   {"dotted", N_("Dotted")}, {"dash-dot", N_("Dash and dot")},                               \
                   {"long-dash", N_("Long dashes")}, {"dash-dot-dot", N_("Dash and two dots")})              \
    }
#define INTERVAL_ROW                                                                                         \
    {                                                                                                        \
        "interval", N_("Interval"),                                                                          \
            CHOICE({"none", N_("None")}, {"band", N_("Band")}, {"bars", N_("Error bars")})                   \
    }
#define NUMBERS QUANTITY(NONE, 0, 0)

/* The ends of the axes are text here: they take the unit of whatever is plotted. */
#define AXIS_ROWS                                                                                            \
    {"x-label", N_("Horizontal label"), TEXT, .help = NOTATION}, {"x-scale", N_("Horizontal scale"), SCALE}, \
        {"x-min", N_("Left end"), TEXT}, {"x-max", N_("Right end"), TEXT},                                   \
        {"y-label", N_("Vertical label"), TEXT, .help = NOTATION}, {"y-scale", N_("Vertical scale"), SCALE}, \
        {"y-min", N_("Lower end"), TEXT},                                                                    \
    {                                                                                                        \
        "y-max", N_("Upper end"), TEXT                                                                       \
    }

static gboolean has_panels(const LwNode *figure)
{
    return lw_node_first_child(figure, KIND(PANEL)) != NULL;
}

static const LwAttribute figure_rows[] = {
    ID_ROW(REQUIRED),
    LABEL_ROW,
    {"title", N_("Title"), TEXT, .help = N_("Drawn above the plot")},
    AXIS_ROWS,
    {"time-unit", N_("Delays in"), KEYWORD,
     KEYWORDS({"seconds", N_("Seconds")}, {"frame-times", N_("Frame times")}), .fallback = "seconds"},
    {"against", N_("Sweeps against"), KEYWORD,
     KEYWORDS({"varied", N_("The varied value")}, {"throughput", N_("Throughput")}), .fallback = "varied"},
    {"legend", N_("Legend"),
     CHOICE({"top-left", N_("Top left")}, {"top-right", N_("Top right")}, {"bottom-left", N_("Bottom left")},
            {"bottom-right", N_("Bottom right")}, {"above", N_("Above the plot")},
            {"right", N_("Beside the plot")}, {"none", N_("None")})},
    {"grid", N_("Grid"), BOOLEAN, .fallback = "true"},
    {"columns", N_("Panels in a row"), INTEGER(1, 12), KEYWORDS(AUTO), .fallback = "auto",
     .applies = has_panels},
    {"letters", N_("Letters on the panels"), BOOLEAN, .fallback = "true", .applies = has_panels},
    {"size", N_("Size"), KEYWORD,
     KEYWORDS({"column", N_("One column")}, {"two-columns", N_("Two columns")}, {"slide", N_("Slide")}),
     .fallback = "column"},
    {"width", N_("Width (mm)"), QUANTITY(NONE, 30, 2000),
     .help = N_("Leave it empty for the width of the chosen size")},
    {"height", N_("Height (mm)"), QUANTITY(NONE, 25, 2000),
     .help = N_("Leave it empty for the height of the chosen size")},
    {"font", N_("Font"), TEXT, .help = N_("A family such as “serif” or “DejaVu Sans”")},
    {"font-size", N_("Font size (pt)"), QUANTITY(NONE, 4, 72)},
    {"dpi", N_("PNG resolution (dpi)"), QUANTITY(NONE, 30, 2400)},
    NOTES_ROW,
};

/* An axis follows the figure's attributes where the panel has none. */
static const LwAttribute panel_rows[] = {
    {"title", N_("Title"), TEXT, .help = N_("Drawn above the plot")},
    AXIS_ROWS,
};

static gboolean shows_one_point(const LwNode *curve)
{
    return lw_plot_is_of_one_point(lw_node_get_text(curve, "plot"));
}

static const LwAttribute curve_rows[] = {
    {"study", N_("Study"), REFERENCE(LW_STUDY_KINDS), .flags = REQUIRED},
    {"plot", N_("Plot"), TEXT, .help = N_("A plot or a metric, such as “delay”; else the study’s first")},
    {"series", N_("Series"), TEXT, .help = N_("The label of one series; else each of them")},
    {"scope", N_("Scope"), TEXT, .help = N_("Such as “all”, a segment, “lab/3”, “segments” or “stations”")},
    {"class", N_("Class"), INTEGER(0, 7), KEYWORDS({"each", N_("Each")}, {"all", N_("All together")}),
     .fallback = "each"},
    {"method", N_("Method"), KEYWORD,
     KEYWORDS({"each", N_("Each")}, {"simulation", N_("Simulation")}, {"exact", N_("Exact")},
              {"approximation", N_("Approximation")}, {"injection", N_("Injection")},
              {"direct", N_("Direct simulation")}, {"proxel", N_("Proxels")}, {"bound", N_("Bound")},
              {"splitting", N_("Splitting")}),
     .fallback = "each"},
    {"at", N_("At"), TEXT, .applies = shows_one_point,
     .help = N_("The varied value; else the highest that is stable")},
    {"run", N_("Run"), KEYWORD, KEYWORDS({"latest", N_("Latest")}, {"reference", N_("Reference")}),
     .fallback = "latest"},
    LABEL_ROW,
    COLOR_ROW,
    MARKER_ROW,
    LINE_ROW,
    INTERVAL_ROW,
};

static const LwAttribute overlay_rows[] = {
    LABEL_ROW,
    {"x-values", N_("Horizontal values"), NUMBERS, .flags = LIST | REQUIRED},
    {"y-values", N_("Vertical values"), NUMBERS, .flags = LIST | REQUIRED},
    {"low-values", N_("Lower ends of the intervals"), NUMBERS, .flags = LIST | ADVANCED},
    {"high-values", N_("Upper ends of the intervals"), NUMBERS, .flags = LIST | ADVANCED},
    {"x-unit", N_("Horizontal unit"), TEXT, .help = N_("Such as “Mb/s” or “%”; else the base unit")},
    {"y-unit", N_("Vertical unit"), TEXT, .help = N_("Such as “ms” or “%”; else the base unit")},
    COLOR_ROW,
    MARKER_ROW,
    LINE_ROW,
    INTERVAL_ROW,
};

const LwElement lw_figure_element =
    ELEMENT("figure", N_("Figure"), KIND(PANEL) | KIND(CURVE) | KIND(OVERLAY), figure_rows);
const LwElement lw_panel_element = ELEMENT("panel", N_("Panel"), KIND(CURVE) | KIND(OVERLAY), panel_rows);
const LwElement lw_curve_element = ELEMENT("curve", N_("Curve"), 0, curve_rows);
const LwElement lw_overlay_element = ELEMENT("overlay", N_("Overlay"), 0, overlay_rows);
