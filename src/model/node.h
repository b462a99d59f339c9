/* One element of a project. Attributes are named as in the file; naming one that the element lacks is a bug.
 * `get` borrows until the attribute next changes. A tree belongs to one thread: workers get a copy. */
#pragma once

#include "model/protocol.h"
#include "model/value.h"

typedef enum {
    LW_COMMENT_BEFORE, /* on the lines above the element */
    LW_COMMENT_INSIDE, /* after its last child */
    LW_COMMENT_BESIDE, /* on the line where it ends */
    LW_COMMENT_AFTER,  /* below the root */
} LwCommentPlace;

/* An XML comment or processing instruction, kept with its element so that saving does not lose it. */
typedef struct {
    LwCommentPlace place;
    char markup[];
} LwComment;

struct LwNode {
    LwKind kind;
    int line; /* in the file it came from, or 0 */
    LwNode *parent;
    GPtrArray *children; /* of LwNode, owned */
    GPtrArray *comments; /* of LwComment, or NULL; fixed once read, and shared with copies */
    LwValue *values[];   /* in the order of the element's attributes; NULL where unset */
};

LwNode *lw_node_new(LwKind kind);
LwNode *lw_node_copy(const LwNode *node);
void lw_node_free(LwNode *node); /* with its children; take it out of its parent first */

/* Takes ownership. An index of -1 appends. */
void lw_node_insert(LwNode *parent, int index, LwNode *child);
/* Gives ownership back to the caller, and returns the index that the child had. */
int lw_node_remove(LwNode *child);
/* Appends a new child with attributes given as name, text, ..., NULL. */
LwNode *lw_node_add(LwNode *parent, LwKind kind, ...) G_GNUC_NULL_TERMINATED;

/* The first child of a kind in `kinds` (LW_KIND_BITs) at or after *index, which is moved past it. */
LwNode *lw_node_next_child(const LwNode *node, guint kinds, guint *index);

/* The first of them all, or NULL. */
LwNode *lw_node_first_child(const LwNode *node, guint kinds);
/* How many children of its own kind its parent has before it. */
guint lw_node_count_before(const LwNode *node);

/* These declare `child` and run over the children of one kind, or of any in `kinds`. */
#define LW_FOREACH_CHILD(child, node, child_kind) LW_FOREACH_CHILD_IN (child, node, LW_KIND_BIT(child_kind))
#define LW_FOREACH_CHILD_IN(child, node, kinds)                                                              \
    for (LwNodeCursor child##_cursor = {0, TRUE}; child##_cursor.open; child##_cursor.open = FALSE)          \
        for (LwNode * child; (child = lw_node_next_child(node, kinds, &child##_cursor.index));)
typedef struct {
    guint index;
    gboolean open;
} LwNodeCursor;

/* The node itself or its nearest ancestor of that kind, or NULL. */
LwNode *lw_node_get_ancestor(const LwNode *node, LwKind kind);
/* The child, or the descendant, with that id, or NULL. */
LwNode *lw_node_find_child(const LwNode *node, const char *id);
LwNode *lw_node_find(const LwNode *node, const char *id);
/* The descendants of a kind, in the order of the file. The array borrows them. */
GPtrArray *lw_node_list_below(const LwNode *node, LwKind kind);
/* Whether it, or an element within it, is of that kind and has a value for the attribute. */
gboolean lw_node_contains(const LwNode *node, LwKind kind, const char *name);
/* The node under `original` that stands where `node` does under `copy`; `original` if it is elsewhere. */
const LwNode *lw_node_find_twin(const LwNode *node, const LwNode *copy, const LwNode *original);
/* The element that `id` means in the reference attribute `name` of this node, or NULL. With a NULL `id` it
 * is the attribute's own value. */
LwNode *lw_node_resolve(const LwNode *node, const char *name, const char *id);

/* NULL text unsets. Wrong text is stored too: see LwValue. */
void lw_node_set(LwNode *node, const char *name, const char *text);
/* The text that was set, or NULL. */
const char *lw_node_get_text(const LwNode *node, const char *name);
/* The value that holds when none is set, which may depend on the protocol; or NULL. */
const LwValue *lw_node_get_default(const LwNode *node, const char *name);
/* The value in force: the one set, unless it is mistaken; else the default; else NULL. */
const LwValue *lw_node_get(const LwNode *node, const char *name);
gboolean lw_node_applies(const LwNode *node, const LwAttribute *attribute);
/* What to take the `help` and LW_ATTRIBUTE_ADVANCED from, as protocols that share an attribute may differ. */
const LwAttribute *lw_node_explain(const LwNode *node, const LwAttribute *attribute);

/* Parts of the value in force; NAN, -1, FALSE or NULL where there is no such part. */
double lw_node_get_number(const LwNode *node, const char *name);
int lw_node_get_keyword(const LwNode *node, const char *name);
gboolean lw_node_get_boolean(const LwNode *node, const char *name);
const char *lw_node_get_word(const LwNode *node, const char *name);
const LwDistribution *lw_node_get_distribution(const LwNode *node, const char *name);
/* Whether the value in force is this keyword. */
gboolean lw_node_is(const LwNode *node, const char *name, const char *keyword);

/* NULL if it has none. Any kind may be asked. */
const char *lw_node_get_id(const LwNode *node);
/* What to call it: its label, else its id, else its kind. */
const char *lw_node_get_title(const LwNode *node);
/* The protocol of the segment that the node is, or is in; the first in the list if it has none. */
const LwProtocol *lw_node_get_protocol(const LwNode *node);
gboolean lw_node_has_trait(const LwNode *node, LwTraits trait);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(LwNode, lw_node_free)
