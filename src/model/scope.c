#include "model/scope.h"

#include "base/i18n.h"

const LwKeyword lw_scope_words[LW_N_SCOPE_KINDS] = {
    [LW_SCOPE_ALL] = {"all", N_("All frames")},
    [LW_SCOPE_SEGMENT] = {"segments", N_("Each segment")},
    [LW_SCOPE_PAIR] = {"pairs", N_("Each pair of segments")},
    [LW_SCOPE_PORT] = {"ports", N_("Each bridge port")},
    [LW_SCOPE_STATION] = {"stations", N_("Each station")},
    [LW_SCOPE_FLOW] = {"flows", N_("Each traffic with a name")},
    [LW_SCOPE_FAULT] = {"faults", N_("Each fault")},
};

#define MOST_CLASS_LABELS 2
#define FAULT_STEM "fault"

static const LwNode *find(const LwNode *subject, const char *id)
{
    const LwNode *node = subject ? lw_node_find_child(subject, id) : NULL;
    if (node || !subject || g_str_equal(id, "all"))
        return node;
    node = lw_node_find(subject, id);
    return node && (node->kind == LW_KIND_TRAFFIC || node->kind == LW_KIND_FAULT) ? node : NULL;
}

static const char *get_title(const LwNode *subject, const char *id)
{
    const LwNode *node = find(subject, id);
    return node ? lw_node_get_title(node) : id;
}

const char *lw_fault_get_scope(const LwNode *fault)
{
    const char *id = lw_node_get_id(fault), *segment = lw_node_get_id(fault->parent);
    g_autofree char *place =
        g_strdup_printf("%s/" FAULT_STEM "%u", segment ? segment : "", lw_node_count_before(fault) + 1);
    return g_intern_string(id && !g_str_equal(id, "all") ? id : place);
}

LwScopeKind lw_scope_get_kind(const LwNode *subject, const char *scope)
{
    const char *divider = strpbrk(scope, "/>");
    const LwNode *own = divider ? NULL : find(subject, scope);
    if (own && own->kind == LW_KIND_TRAFFIC)
        return LW_SCOPE_FLOW;
    if (own ? own->kind == LW_KIND_FAULT : divider && g_str_has_prefix(divider, "/" FAULT_STEM))
        return LW_SCOPE_FAULT;
    if (!divider)
        return g_str_equal(scope, "all") && !own ? LW_SCOPE_ALL : LW_SCOPE_SEGMENT;
    if (*divider == '/')
        return LW_SCOPE_STATION;
    g_autofree char *id = g_strndup(scope, divider - scope);
    const LwNode *node = find(subject, id);
    return node && node->kind == LW_KIND_BRIDGE ? LW_SCOPE_PORT : LW_SCOPE_PAIR;
}

/* Its label, or else its segment and kind, with its number if that is needed to tell it from another. */
static char *dup_fault_title(const LwNode *segment, const char *scope)
{
    const LwNode *own = NULL;
    guint n_alike = 0;
    LW_FOREACH_CHILD (fault, segment, LW_KIND_FAULT)
        own = g_str_equal(lw_fault_get_scope(fault), scope) ? fault : own;
    if (!own || lw_node_get_keyword(own, "kind") < 0)
        return g_strdup(scope);
    if (lw_node_get_text(own, "label"))
        return g_strdup(lw_node_get_text(own, "label"));
    int kind = lw_node_get_keyword(own, "kind");
    LW_FOREACH_CHILD (fault, segment, LW_KIND_FAULT)
        n_alike += lw_node_get_keyword(fault, "kind") == kind;
    const char *name = _(lw_attribute_find(LW_KIND_FAULT, "kind")->keywords[kind].label);
    return n_alike > 1 ? g_strdup_printf("%s %u (%s)", name, lw_node_count_before(own) + 1,
                                         lw_node_get_title(segment))
                       : g_strdup_printf("%s (%s)", name, lw_node_get_title(segment));
}

static char *dup_station_title(const LwNode *subject, const char *id, const char *index)
{
    const LwNode *segment = find(subject, id);
    if (!segment)
        return g_strdup_printf("%s/%s", id, index);
    LW_FOREACH_CHILD (station, segment, LW_KIND_STATION)
        if (lw_node_get_text(station, "label") &&
            lw_node_get_number(station, "index") == g_ascii_strtod(index, NULL))
            return g_strdup(lw_node_get_text(station, "label"));
    return g_strdup_printf("%s/%s", lw_node_get_title(segment), index);
}

char *lw_scope_dup_title(const LwNode *subject, const char *scope)
{
    const char *divider = strpbrk(scope, "/>");
    if (!divider) {
        for (int kind = 0; kind < LW_N_SCOPE_KINDS && !find(subject, scope); kind++)
            if (g_str_equal(scope, lw_scope_words[kind].name))
                return g_strdup(_(lw_scope_words[kind].label));
        return g_strdup(get_title(subject, scope));
    }
    g_autofree char *id = g_strndup(scope, divider - scope);
    if (lw_scope_get_kind(subject, scope) == LW_SCOPE_FAULT && find(subject, id))
        return dup_fault_title(find(subject, id), scope);
    if (*divider == '/')
        return dup_station_title(subject, id, divider + 1);
    return g_strdup_printf("%s → %s", get_title(subject, id), get_title(subject, divider + 1));
}

/* The labels of the traffic of a class, each once; NULL if one has none, or shares it with another class. */
static GPtrArray *list_class_labels(const GPtrArray *traffic, int priority)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new();
    for (int own = TRUE; own >= FALSE; own--) {
        for (guint i = 0; i < traffic->len && labels->len <= MOST_CLASS_LABELS; i++) {
            const char *label = lw_node_get_text(traffic->pdata[i], "label");
            if ((lw_node_get_number(traffic->pdata[i], "priority") == priority) != own)
                continue;
            gboolean known = label && g_ptr_array_find_with_equal_func(labels, label, g_str_equal, NULL);
            if (own ? !label || !*label : known)
                return NULL;
            if (own && !known)
                g_ptr_array_add(labels, (gpointer)label);
        }
    }
    return g_steal_pointer(&labels);
}

/* Such a bridge puts frames of any traffic into its class. */
static gboolean is_class_of_bridge(const LwNode *network, int priority)
{
    LW_FOREACH_CHILD (bridge, network, LW_KIND_BRIDGE)
        if (lw_node_get_number(bridge, "priority") == priority)
            return TRUE;
    return FALSE;
}

char *lw_class_dup_title(const LwNode *network, int priority)
{
    gboolean named = network && !is_class_of_bridge(network, priority);
    g_autoptr(GPtrArray) traffic = named ? lw_node_list_below(network, LW_KIND_TRAFFIC) : NULL;
    g_autoptr(GPtrArray) labels = named ? list_class_labels(traffic, priority) : NULL;
    if (!labels || labels->len == 0 || labels->len > MOST_CLASS_LABELS)
        return g_strdup_printf(_("Class %d"), priority);
    g_ptr_array_add(labels, NULL);
    return g_strjoinv(" + ", (char **)labels->pdata);
}
