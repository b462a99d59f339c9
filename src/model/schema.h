/* The attribute table: one description of every element and attribute of a project. It drives the file
 * reader and writer, validation, <set>, what a study can vary, and the dialogs. The rows are in schema/, and
 * those of a study are with its kind. */
#pragma once

#include "base/quantity.h"

typedef struct LwNode LwNode;

/* Every kind must have its bit in a guint. */
#define LW_MOST_STUDY_KINDS 8

typedef enum {
    LW_KIND_PROJECT,
    LW_KIND_NETWORK,
    LW_KIND_SEGMENT,
    LW_KIND_STATION,
    LW_KIND_TRAFFIC,
    LW_KIND_FAULT,
    LW_KIND_BRIDGE,
    LW_KIND_ROUTE,
    LW_KIND_STATE_MODEL,
    LW_KIND_COUNTER,
    LW_KIND_CLOCK,
    LW_KIND_STATE,
    LW_KIND_TRANSITION,
    /* Room for the kinds of study, which fill it from the start: see study-class.h. */
    LW_KIND_FIRST_STUDY,
    LW_KIND_LAST_STUDY = LW_KIND_FIRST_STUDY + LW_MOST_STUDY_KINDS - 1,
    LW_KIND_SERIES,
    LW_KIND_SET,
    LW_KIND_FIGURE,
    LW_KIND_PANEL,
    LW_KIND_CURVE,
    LW_KIND_OVERLAY,
    LW_N_KINDS,
} LwKind;

#define LW_KIND_BIT(kind) (1U << (kind))
#define LW_STUDY_KINDS (LW_KIND_BIT(LW_KIND_LAST_STUDY + 1) - LW_KIND_BIT(LW_KIND_FIRST_STUDY))

typedef enum {
    LW_TYPE_TEXT,      /* anything, kept as typed */
    LW_TYPE_ID,        /* the element's own name */
    LW_TYPE_REFERENCE, /* the id of an element of a kind in `refers` */
    LW_TYPE_TARGET,    /* ID.ATTRIBUTE */
    LW_TYPE_KEYWORD,   /* one of `keywords` and nothing else */
    LW_TYPE_BOOLEAN,
    LW_TYPE_INTEGER,
    LW_TYPE_QUANTITY,
    LW_TYPE_DISTRIBUTION,
    LW_TYPE_EXPRESSION,
} LwType;

typedef enum {
    LW_ATTRIBUTE_REQUIRED = 1 << 0,
    LW_ATTRIBUTE_LIST = 1 << 1,      /* several values, separated by ";" */
    LW_ATTRIBUTE_ABOVE_MIN = 1 << 2, /* `min` itself is out of range */
    LW_ATTRIBUTE_BELOW_MAX = 1 << 3,
    LW_ATTRIBUTE_COSMETIC = 1 << 4, /* no result depends on it */
    LW_ATTRIBUTE_STOPPING = 1 << 5, /* it only says when a run ends, so a run can go on after a change */
    LW_ATTRIBUTE_LAYOUT = 1 << 6,   /* set on the canvas, not in a dialog */
    LW_ATTRIBUTE_ADVANCED = 1 << 7, /* a dialog may fold it away */
} LwAttributeFlags;

typedef struct {
    const char *name;  /* in files */
    const char *label; /* translate before showing */
} LwKeyword;

typedef struct {
    const char *name;
    const char *label; /* translate before showing; likewise `help` */
    LwType type;
    LwUnit unit;
    LwAttributeFlags flags;
    guint refers;              /* LW_KIND_BITs */
    double min, max;           /* of a number, or of a distribution's mean; no limit if both are 0 */
    const char *fallback;      /* the default, unless the protocol has its own; NULL for none */
    const LwKeyword *keywords; /* words allowed besides values of `type`; ends with a NULL name */
    gboolean (*applies)(const LwNode *node); /* NULL for always */
    const char *help;
    /* A second default, for the nodes of which `takes_other` is true; or NULL. Not for segments or traffic.
     */
    const char *other_fallback;
    gboolean (*takes_other)(const LwNode *node);
    guint32 protocols; /* set by lw_protocol_register(): a bit for each that has it, or 0 if all do */
} LwAttribute;

typedef struct {
    const char *name;
    const char *label; /* translate before showing */
    const LwAttribute *attributes;
    guint n_attributes;
    guint children; /* LW_KIND_BITs */
} LwElement;

/* The kind after this one, passing over the room that no kind of study has taken; LW_N_KINDS at the end. */
LwKind lw_kind_next(LwKind kind);

/* Declares `kind` and runs over all that there are. */
#define LW_FOREACH_KIND(kind) for (LwKind kind = 0; kind < LW_N_KINDS; kind = lw_kind_next(kind))

const LwElement *lw_element_get(LwKind kind);
gboolean lw_element_find(const char *name, LwKind *kind);

/* NULL if the element has no such attribute. */
const LwAttribute *lw_attribute_find(LwKind kind, const char *name);

/* The names of the attributes, ending with NULL. Free only the array. */
const char **lw_element_list_attributes(const LwElement *element);

/* Whether a study can vary it: a number or a distribution that results depend on. */
gboolean lw_attribute_is_variable(const LwAttribute *attribute);
