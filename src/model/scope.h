/* The scopes of result rows, and the words that stand for several of them. */
#pragma once

#include "model/node.h"

typedef enum {
    LW_SCOPE_ALL,
    LW_SCOPE_SEGMENT, /* or a state */
    LW_SCOPE_PAIR,
    LW_SCOPE_PORT,
    LW_SCOPE_STATION,
    LW_SCOPE_FLOW, /* the frames of one <traffic> */
    LW_SCOPE_FAULT,
    LW_N_SCOPE_KINDS,
} LwScopeKind;

/* The word for all scopes of each kind: "all", "segments", "pairs", "ports", "stations", "flows" and
 * "faults". */
extern const LwKeyword lw_scope_words[LW_N_SCOPE_KINDS];

/* A fault's scope, interned: its id, or else such as "ring/fault2" for the second of that segment. */
const char *lw_fault_get_scope(const LwNode *fault);
/* `subject` is the study's network or state model, or NULL. */
LwScopeKind lw_scope_get_kind(const LwNode *subject, const char *scope);
/* What to call a scope, or one of the words. */
char *lw_scope_dup_title(const LwNode *subject, const char *scope);
/* What to call a priority class of a network, which may be NULL: the labels of its traffic if those tell it
 * from the other classes, else "Class 3". */
char *lw_class_dup_title(const LwNode *network, int priority);
