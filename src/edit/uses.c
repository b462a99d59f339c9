#include "edit/uses.h"

#include "model/study.h"

typedef struct {
    const LwNode *node;
    const char *old_id;
    const char *id;
    GArray *uses;
} Search;

LwNode *lw_node_get_top(const LwNode *node)
{
    while (node->parent)
        node = node->parent;
    return (LwNode *)node;
}

LwNode *lw_node_get_target_owner(const LwNode *node)
{
    while (node->parent && (node->kind == LW_KIND_SET || node->kind == LW_KIND_SERIES))
        node = node->parent;
    return (LwNode *)node;
}

gboolean lw_node_names_scope(const LwNode *node, const LwNode *study)
{
    guint kinds = LW_KIND_BIT(LW_KIND_SEGMENT) | LW_KIND_BIT(LW_KIND_BRIDGE) | LW_KIND_BIT(LW_KIND_STATE);
    if (node->kind == LW_KIND_TRAFFIC || node->kind == LW_KIND_FAULT)
        return study && lw_study_get_subject(study) == lw_node_get_ancestor(node, LW_KIND_NETWORK);
    return study && (LW_KIND_BIT(node->kind) & kinds) && lw_study_get_subject(study) == node->parent;
}

char *lw_scope_dup_renamed(const char *scope, const char *old_id, const char *id)
{
    /* It means the whole, even where a traffic has that id. */
    if (g_str_equal(scope, "all"))
        return NULL;
    g_autoptr(GString) renamed = g_string_new(NULL);
    gboolean found = FALSE;
    for (const char *at = scope; *at;) {
        gsize length = strcspn(at, ">/");
        gboolean is_number = at > scope && at[-1] == '/';
        gboolean match = !is_number && length == strlen(old_id) && strncmp(at, old_id, length) == 0;
        g_string_append_len(renamed, match ? id : at, match ? -1 : (gssize)length);
        found |= match;
        at += length;
        if (*at)
            g_string_append_c(renamed, *at++);
    }
    return found ? g_strdup(renamed->str) : NULL;
}

static char *rename_reference(const Search *search, const LwNode *holder, const LwAttribute *attribute,
                              const LwValue *value)
{
    if (!(attribute->refers & LW_KIND_BIT(search->node->kind)))
        return NULL;
    gboolean listed = value->items && g_strv_contains((const char *const *)value->items, search->old_id);
    if ((!listed && g_strcmp0(value->word, search->old_id) != 0) ||
        lw_node_resolve(holder, attribute->name, search->old_id) != search->node)
        return NULL;
    if (!listed)
        return g_strdup(search->id);
    GString *text = g_string_new(NULL);
    for (char **item = value->items; *item; item++)
        g_string_append_printf(text, "%s%s", text->len ? "; " : "",
                               g_str_equal(*item, search->old_id) ? search->id : *item);
    return g_string_free(text, FALSE);
}

static char *rename_target(const Search *search, const LwNode *holder, const LwValue *value)
{
    LwNode *target = NULL;
    const LwAttribute *attribute = NULL;
    if (!value->word || value->keyword >= 0 ||
        !lw_study_find_target(lw_node_get_target_owner(holder), value->word, &target, &attribute, NULL) ||
        target != search->node)
        return NULL;
    return g_strconcat(search->id, ".", attribute->name, NULL);
}

/* Past the name or number at `at`. A number is taken whole, so that the "e5" of 1e5 is no name. */
static const char *skip_word(const char *at)
{
    gboolean number = g_ascii_isdigit(*at) || *at == '.';
    for (gunichar c; (c = g_utf8_get_char(at)); at = g_utf8_next_char(at))
        if (!g_unichar_isalpha(c) && !g_unichar_isdigit(c) && !g_unichar_ismark(c) && c != '_' &&
            !(number && c == '.'))
            break;
    return at;
}

/* Whether the id is meant where it stands in an expression: as a plain name for a NULL `function`, else as
 * the argument of that function. */
static gboolean is_meant(const Search *search, const LwNode *holder, const char *function)
{
    const LwNode *node = search->node;
    if (node->kind == LW_KIND_SEGMENT)
        return function && g_ascii_strcasecmp(function, "age") != 0 && holder->kind == LW_KIND_STATE &&
               lw_study_get_subject(holder) == node->parent;
    if (holder->parent != node->parent)
        return FALSE;
    if (function)
        return node->kind == LW_KIND_CLOCK && g_ascii_strcasecmp(function, "age") == 0;
    return node->kind == LW_KIND_COUNTER;
}

/* Arithmetic takes expressions in its brackets; any other function takes an id. */
static gboolean takes_id(const char *function)
{
    static const char *const arithmetic[] = {"min",  "max", "exp", "log", "ln",
                                             "sqrt", "and", "or",  "not", NULL};
    g_autofree char *lower = g_ascii_strdown(function, -1);
    return !g_strv_contains(arithmetic, lower);
}

static char *rename_in_expression(const Search *search, const LwNode *holder, const char *text)
{
    g_autoptr(GString) renamed = g_string_new(NULL);
    gboolean found = FALSE;
    for (const char *at = text; *at;) {
        const char *end = skip_word(at);
        if (end == at) {
            g_string_append_unichar(renamed, g_utf8_get_char(at));
            at = g_utf8_next_char(at);
            continue;
        }
        g_autofree char *name = g_strndup(at, end - at);
        const char *bracket = end + strspn(end, " \t\n");
        gboolean call = *bracket == '(' && takes_id(name);
        if (call)
            end = bracket + strcspn(bracket, ")");
        g_autofree char *word = call ? g_strstrip(g_strndup(bracket + 1, end - bracket - 1)) : g_strdup(name);
        if (g_str_equal(word, search->old_id) && is_meant(search, holder, call ? name : NULL)) {
            g_string_append_printf(renamed, "%s%s%s", call ? name : "", call ? "(" : "", search->id);
            found = TRUE;
        } else {
            g_string_append_len(renamed, at, end - at);
        }
        at = end;
    }
    return found ? g_strdup(renamed->str) : NULL;
}

static char *rename_in_value(const Search *search, const LwNode *holder, const LwAttribute *attribute,
                             const LwValue *value)
{
    switch (attribute->type) {
    case LW_TYPE_REFERENCE:
        return rename_reference(search, holder, attribute, value);
    case LW_TYPE_TARGET:
        return rename_target(search, holder, value);
    case LW_TYPE_EXPRESSION:
        return rename_in_expression(search, holder, value->text);
    default:
        if (holder->kind == LW_KIND_CURVE && g_str_equal(attribute->name, "scope") &&
            lw_node_names_scope(search->node, lw_node_resolve(holder, "study", NULL)))
            return lw_scope_dup_renamed(value->text, search->old_id, search->id);
        return NULL;
    }
}

/* The value of a <set> is read as its target would read it. */
static char *rename_in_set(const Search *search, const LwNode *set, const char *text, LwType *type)
{
    const char *word = lw_node_get_word(set, "target");
    LwNode *target = NULL;
    const LwAttribute *attribute = NULL;
    if (!word || !lw_study_find_target(lw_node_get_target_owner(set), word, &target, &attribute, NULL))
        return NULL;
    g_autoptr(LwValue) value = lw_value_new(attribute, text);
    *type = attribute->type;
    return rename_in_value(search, target, attribute, value);
}

static void search_in(const Search *search, LwNode *holder)
{
    const LwElement *element = lw_element_get(holder->kind);
    for (guint i = 0; i < element->n_attributes; i++) {
        const LwValue *value = holder->values[i];
        if (!value || !strstr(value->text, search->old_id))
            continue;
        LwIdUse use = {holder, &element->attributes[i], element->attributes[i].type, NULL};
        if (holder->kind == LW_KIND_SET && use.type == LW_TYPE_TEXT)
            use.renamed = rename_in_set(search, holder, value->text, &use.type);
        else
            use.renamed = rename_in_value(search, holder, use.attribute, value);
        if (use.renamed)
            g_array_append_val(search->uses, use);
    }
    for (guint i = 0; i < holder->children->len; i++)
        search_in(search, holder->children->pdata[i]);
}

static void use_clear(gpointer data)
{
    g_free(((LwIdUse *)data)->renamed);
}

GArray *lw_uses_find(const LwNode *node, const char *id)
{
    Search search = {node, lw_node_get_id(node), id, g_array_new(FALSE, FALSE, sizeof(LwIdUse))};
    g_array_set_clear_func(search.uses, use_clear);
    if (search.old_id)
        search_in(&search, lw_node_get_top(node));
    return search.uses;
}
