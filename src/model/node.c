#include "model/node.h"

#include "base/i18n.h"

#include <math.h>

static guint attribute_index(const LwNode *node, const char *name)
{
    const LwElement *element = lw_element_get(node->kind);
    const LwAttribute *attribute = lw_attribute_find(node->kind, name);
    if (!attribute)
        g_error("<%s> has no attribute %s", element->name, name);
    return (guint)(attribute - element->attributes);
}

LwNode *lw_node_new(LwKind kind)
{
    LwNode *node = g_malloc0(sizeof *node + lw_element_get(kind)->n_attributes * sizeof(LwValue *));
    node->kind = kind;
    node->children = g_ptr_array_new_with_free_func((GDestroyNotify)lw_node_free);
    return node;
}

LwNode *lw_node_copy(const LwNode *node)
{
    LwNode *copy = lw_node_new(node->kind);
    copy->line = node->line;
    copy->comments = node->comments ? g_ptr_array_ref(node->comments) : NULL;
    for (guint i = 0; i < lw_element_get(node->kind)->n_attributes; i++)
        copy->values[i] = node->values[i] ? lw_value_ref(node->values[i]) : NULL;
    for (guint i = 0; i < node->children->len; i++)
        lw_node_insert(copy, -1, lw_node_copy(node->children->pdata[i]));
    return copy;
}

void lw_node_free(LwNode *node)
{
    if (!node)
        return;
    for (guint i = 0; i < lw_element_get(node->kind)->n_attributes; i++)
        g_clear_pointer(&node->values[i], lw_value_unref);
    g_ptr_array_unref(node->children);
    g_clear_pointer(&node->comments, g_ptr_array_unref);
    g_free(node);
}

void lw_node_insert(LwNode *parent, int index, LwNode *child)
{
    g_assert(!child->parent && (lw_element_get(parent->kind)->children & LW_KIND_BIT(child->kind)));
    child->parent = parent;
    g_ptr_array_insert(parent->children, index, child);
}

int lw_node_remove(LwNode *child)
{
    guint index = 0;
    if (!g_ptr_array_find(child->parent->children, child, &index))
        g_assert_not_reached();
    g_ptr_array_steal_index(child->parent->children, index);
    child->parent = NULL;
    return (int)index;
}

LwNode *lw_node_add(LwNode *parent, LwKind kind, ...)
{
    LwNode *child = lw_node_new(kind);
    va_list arguments;
    va_start(arguments, kind);
    for (const char *name; (name = va_arg(arguments, const char *));)
        lw_node_set(child, name, va_arg(arguments, const char *));
    va_end(arguments);
    lw_node_insert(parent, -1, child);
    return child;
}

LwNode *lw_node_next_child(const LwNode *node, guint kinds, guint *index)
{
    while (*index < node->children->len) {
        LwNode *child = node->children->pdata[(*index)++];
        if (kinds & LW_KIND_BIT(child->kind))
            return child;
    }
    return NULL;
}

LwNode *lw_node_first_child(const LwNode *node, guint kinds)
{
    return lw_node_next_child(node, kinds, &(guint){0});
}

guint lw_node_count_before(const LwNode *node)
{
    guint count = 0, index = 0;
    while (lw_node_next_child(node->parent, LW_KIND_BIT(node->kind), &index) != node)
        count++;
    return count;
}

LwNode *lw_node_get_ancestor(const LwNode *node, LwKind kind)
{
    while (node && node->kind != kind)
        node = node->parent;
    return (LwNode *)node;
}

static LwNode *find_among(const LwNode *node, guint kinds, const char *id)
{
    guint index = 0;
    for (LwNode *child; id && (child = lw_node_next_child(node, kinds, &index));)
        if (g_strcmp0(lw_node_get_id(child), id) == 0)
            return child;
    return NULL;
}

LwNode *lw_node_find_child(const LwNode *node, const char *id)
{
    return find_among(node, G_MAXUINT, id);
}

LwNode *lw_node_find(const LwNode *node, const char *id)
{
    LwNode *found = lw_node_find_child(node, id);
    for (guint i = 0; !found && i < node->children->len; i++)
        found = lw_node_find(node->children->pdata[i], id);
    return found;
}

static void gather_below(const LwNode *node, LwKind kind, GPtrArray *found)
{
    for (guint i = 0; i < node->children->len; i++) {
        LwNode *child = node->children->pdata[i];
        if (child->kind == kind)
            g_ptr_array_add(found, child);
        gather_below(child, kind, found);
    }
}

GPtrArray *lw_node_list_below(const LwNode *node, LwKind kind)
{
    GPtrArray *found = g_ptr_array_new();
    gather_below(node, kind, found);
    return found;
}

gboolean lw_node_contains(const LwNode *node, LwKind kind, const char *name)
{
    gboolean found = node && node->kind == kind && lw_node_get(node, name);
    for (guint i = 0; node && !found && i < node->children->len; i++)
        found = lw_node_contains(node->children->pdata[i], kind, name);
    return found;
}

const LwNode *lw_node_find_twin(const LwNode *node, const LwNode *copy, const LwNode *original)
{
    guint index = 0;
    if (node == copy || lw_node_get_ancestor(node, copy->kind) != copy ||
        !g_ptr_array_find(node->parent->children, node, &index))
        return original;
    return lw_node_find_twin(node->parent, copy, original)->children->pdata[index];
}

LwNode *lw_node_resolve(const LwNode *node, const char *name, const char *id)
{
    guint kinds = lw_element_get(node->kind)->attributes[attribute_index(node, name)].refers;
    if (!id)
        id = lw_node_get_word(node, name);
    for (const LwNode *scope = node; scope; scope = scope->parent)
        if (lw_element_get(scope->kind)->children & kinds)
            return find_among(scope, kinds, id);
    return NULL;
}

void lw_node_set(LwNode *node, const char *name, const char *text)
{
    guint index = attribute_index(node, name);
    /* `text` may belong to the old value. */
    LwValue *value = text ? lw_value_new(&lw_element_get(node->kind)->attributes[index], text) : NULL;
    g_clear_pointer(&node->values[index], lw_value_unref);
    node->values[index] = value;
}

const char *lw_node_get_text(const LwNode *node, const char *name)
{
    const LwValue *value = node->values[attribute_index(node, name)];
    return value ? value->text : NULL;
}

static guint get_protocol_index(const LwNode *node)
{
    const LwNode *segment = lw_node_get_ancestor(node, LW_KIND_SEGMENT);
    int index = segment ? lw_node_get_keyword(segment, "mac") : -1;
    return (guint)MAX(index, 0);
}

static const char *find_standard(const char *const *standard, const char *name, const char *otherwise)
{
    for (const char *const *pair = standard; pair && *pair; pair += 2)
        if (g_str_equal(pair[0], name))
            return pair[1];
    return otherwise;
}

/* The parsed defaults of an element's attributes; for a segment or a traffic, those under one protocol. */
static LwValue **parse_defaults(const LwElement *element, const LwProtocol *protocol, gboolean varied)
{
    LwValue **values = g_new0(LwValue *, element->n_attributes);
    for (guint i = 0; i < element->n_attributes; i++) {
        const char *name = element->attributes[i].name, *text = element->attributes[i].fallback;
        text = protocol ? find_standard(protocol->standard, name, text) : text;
        if (varied)
            text = protocol ? find_standard(protocol->variant.standard, name, text)
                            : element->attributes[i].other_fallback;
        values[i] = text ? lw_value_new(&element->attributes[i], text) : NULL;
    }
    return values;
}

const LwValue *lw_node_get_default(const LwNode *node, const char *name)
{
    static LwValue **parsed[LW_N_KINDS][LW_MOST_PROTOCOLS][2];
    gboolean by_protocol = node->kind == LW_KIND_SEGMENT || node->kind == LW_KIND_TRAFFIC;
    guint index = by_protocol && !g_str_equal(name, "mac") ? get_protocol_index(node) : 0;
    const LwProtocol *protocol = by_protocol ? lw_protocol_get(index) : NULL;
    guint place = attribute_index(node, name);
    gboolean (*takes_other)(const LwNode *) = lw_element_get(node->kind)->attributes[place].takes_other;
    gboolean varied = takes_other
                          ? takes_other(node)
                          : node->kind == LW_KIND_SEGMENT &&
                                find_standard(protocol->variant.standard, name, NULL) &&
                                lw_node_is(node, protocol->variant.attribute, protocol->variant.keyword);
    LwValue ***defaults = &parsed[node->kind][index][varied];
    if (g_once_init_enter(defaults))
        g_once_init_leave(defaults, parse_defaults(lw_element_get(node->kind), protocol, varied));
    return (*defaults)[place];
}

const LwValue *lw_node_get(const LwNode *node, const char *name)
{
    const LwValue *value = node->values[attribute_index(node, name)];
    return value && !value->mistake ? value : lw_node_get_default(node, name);
}

gboolean lw_node_applies(const LwNode *node, const LwAttribute *attribute)
{
    if (attribute->protocols && !(attribute->protocols >> get_protocol_index(node) & 1))
        return FALSE;
    return !attribute->applies || attribute->applies(node);
}

const LwAttribute *lw_node_explain(const LwNode *node, const LwAttribute *attribute)
{
    const LwProtocolRow *row = attribute->protocols ? lw_node_get_protocol(node)->rows : NULL;
    for (; row && row->attribute.name; row++)
        if (row->kind == node->kind && row->attribute.help &&
            g_str_equal(row->attribute.name, attribute->name))
            return &row->attribute;
    return attribute;
}

double lw_node_get_number(const LwNode *node, const char *name)
{
    const LwValue *value = lw_node_get(node, name);
    return value ? value->number : NAN;
}

int lw_node_get_keyword(const LwNode *node, const char *name)
{
    const LwValue *value = lw_node_get(node, name);
    return value ? value->keyword : -1;
}

gboolean lw_node_get_boolean(const LwNode *node, const char *name)
{
    return lw_node_get_number(node, name) > 0;
}

const char *lw_node_get_word(const LwNode *node, const char *name)
{
    const LwValue *value = lw_node_get(node, name);
    return value ? value->word : NULL;
}

const LwDistribution *lw_node_get_distribution(const LwNode *node, const char *name)
{
    const LwValue *value = lw_node_get(node, name);
    return value ? value->distribution : NULL;
}

gboolean lw_node_is(const LwNode *node, const char *name, const char *keyword)
{
    const LwValue *value = lw_node_get(node, name);
    return value && value->keyword >= 0 && g_str_equal(value->word, keyword);
}

const char *lw_node_get_id(const LwNode *node)
{
    /* An element that has an id has it first. */
    gboolean named = lw_element_get(node->kind)->attributes[0].type == LW_TYPE_ID;
    return named && node->values[0] ? node->values[0]->word : NULL;
}

const char *lw_node_get_title(const LwNode *node)
{
    const char *label = lw_attribute_find(node->kind, "label") ? lw_node_get_text(node, "label") : NULL;
    if (label && *label)
        return label;
    return lw_node_get_id(node) ? lw_node_get_id(node) : _(lw_element_get(node->kind)->label);
}

const LwProtocol *lw_node_get_protocol(const LwNode *node)
{
    return lw_protocol_get(get_protocol_index(node));
}

gboolean lw_node_has_trait(const LwNode *node, LwTraits trait)
{
    return (lw_node_get_protocol(node)->traits & trait) != 0;
}
