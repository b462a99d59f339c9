/* Shorthand for the rows of the attribute table. */
#pragma once

#include "base/i18n.h"
#include "model/node.h"

#define ELEMENT(name, label, children, rows)                                                                 \
    {                                                                                                        \
        name, label, rows, G_N_ELEMENTS(rows), children                                                      \
    }
#define KIND(kind) LW_KIND_BIT(LW_KIND_##kind)
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define KEYWORDS(...) .keywords = ((const LwKeyword[]){__VA_ARGS__, {NULL, NULL}})

#define TEXT .type = LW_TYPE_TEXT
#define KEYWORD .type = LW_TYPE_KEYWORD
#define BOOLEAN .type = LW_TYPE_BOOLEAN
#define EXPRESSION .type = LW_TYPE_EXPRESSION
#define REFERENCE(kinds) .type = LW_TYPE_REFERENCE, .refers = (kinds)
#define INTEGER(low, high) .type = LW_TYPE_INTEGER, .min = (low), .max = (high)
#define QUANTITY(of, low, high) .type = LW_TYPE_QUANTITY, .unit = LW_UNIT_##of, .min = (low), .max = (high)
#define DISTRIBUTION(of, low, high)                                                                          \
    .type = LW_TYPE_DISTRIBUTION, .unit = LW_UNIT_##of, .min = (low), .max = (high)

#define REQUIRED LW_ATTRIBUTE_REQUIRED
#define LIST LW_ATTRIBUTE_LIST
#define ABOVE_MIN LW_ATTRIBUTE_ABOVE_MIN
#define BELOW_MAX LW_ATTRIBUTE_BELOW_MAX
#define COSMETIC LW_ATTRIBUTE_COSMETIC
#define STOPPING LW_ATTRIBUTE_STOPPING
#define ADVANCED LW_ATTRIBUTE_ADVANCED

/* An element that has an id lists it first. */
#define ID_ROW(need)                                                                                         \
    {                                                                                                        \
        "id", N_("Name"), .type = LW_TYPE_ID, .flags = (need)                                                \
    }
#define LABEL_ROW                                                                                            \
    {                                                                                                        \
        "label", N_("Label"), TEXT, .flags = COSMETIC                                                        \
    }
#define NOTES_ROW                                                                                            \
    {                                                                                                        \
        "notes", N_("Notes"), TEXT, .flags = COSMETIC                                                        \
    }
#define PLACE_ROW(name, label)                                                                               \
    {                                                                                                        \
        name, label, QUANTITY(NONE, -1e6, 1e6), .flags = COSMETIC | LW_ATTRIBUTE_LAYOUT                      \
    }
#define PLACE_ROWS PLACE_ROW("x", N_("Horizontal place")), PLACE_ROW("y", N_("Vertical place"))

/* The longest time that a project may name, in seconds: about 30,000 years. */
#define LONGEST 1e12

/* For the kinds of study. */
#define STUDY_ELEMENT(name, label, rows) ELEMENT(name, label, KIND(SET) | KIND(SERIES), rows)
#define NETWORK_ROW                                                                                          \
    {                                                                                                        \
        "network", N_("Network"), REFERENCE(KIND(NETWORK)), .flags = REQUIRED                                \
    }
#define CONFIDENCE_ROW(level)                                                                                \
    {                                                                                                        \
        "confidence", N_("Confidence"), QUANTITY(NONE, 0.5, 1), .flags = BELOW_MAX | STOPPING,               \
                                                                .fallback = (level)                          \
    }
#define DEADLINE "deadline", N_("Deadline"), QUANTITY(TIME, 0, LONGEST)
#define DEADLINE_ON                                                                                          \
    "deadline-on", N_("Measured on"), KEYWORD,                                                               \
        KEYWORDS({"wait", N_("Waiting time")}, {"response", N_("Response time")}), .fallback = "wait"

/* What a study opens on. */
#define OPENING_ROWS                                                                                         \
    {"plot", N_("Opens on"), TEXT, .flags = COSMETIC | ADVANCED,                                             \
     .help = N_("A plot or a metric, such as “delay”; else the overview")},                                  \
        {"plot-scope", N_("Opens with scope"), TEXT, .flags = COSMETIC | ADVANCED,                           \
         .help = N_("Such as “all”, a segment, “lab/3”, “segments” or “stations”")},                         \
    {                                                                                                        \
        "plot-at", N_("Opens at"), TEXT,                                                                     \
            .flags = COSMETIC | ADVANCED,                                                                    \
            .help = N_("The point that the answer, and a plot of one point, are about")                      \
    }

#define NO_LIMIT KEYWORDS({"none", N_("None")})

extern LwKeyword lw_protocol_keywords[LW_MOST_PROTOCOLS + 1];

/* The element's attribute of that name. If it is new, `row` is put in before `successor`, or else last. */
LwAttribute *lw_element_extend(LwKind kind, const LwAttribute *row, const char *successor);

extern const LwElement lw_network_element, lw_segment_element, lw_station_element, lw_traffic_element,
    lw_fault_element, lw_bridge_element, lw_route_element;
extern const LwElement lw_state_model_element, lw_counter_element, lw_clock_element, lw_state_element,
    lw_transition_element;
extern const LwElement lw_series_element, lw_set_element;
extern const LwElement lw_figure_element, lw_panel_element, lw_curve_element, lw_overlay_element;
