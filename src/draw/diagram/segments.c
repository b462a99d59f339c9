/* Turns a <network> into items, without placing them. */
#include "base/i18n.h"
#include "draw/diagram/build.h"
#include "draw/diagram/readings.h"

#define STATION_PITCH 18.0
/* With more labels than these, level ones would hide each other. */
#define MOST_LEVEL_LABELS 8
/* A medium grows to hold the labels of this many stations, and no further. */
#define MOST_STATIONS_SPREAD 128
#define LONGEST_TURNED_LABEL 150.0

static char *describe_segment(const LwNode *node, gboolean round, guint n_stations)
{
    g_autofree char *rate = lw_quantity_format(lw_node_get_number(node, "rate"), LW_UNIT_BIT_RATE, 4);
    g_autofree char *stations =
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u station", "%u stations", n_stations), n_stations);
    const char *protocol = _(lw_node_get_protocol(node)->label);
    return g_strconcat(protocol, " · ", rate, round ? "\n" : " · ", stations, NULL);
}

static void add_fault(LwDiagram *diagram, LwItem *segment, const LwNode *node)
{
    LwItem *fault = lw_diagram_add_item(diagram, node);
    const char *name = lw_node_get_text(node, "label");
    if (!name || !*name)
        name = lw_node_is(node, "kind", "breakdown") ? _("Breakdown") : _("Token loss");
    g_autofree char *text = g_strjoin(" ", name, lw_node_get_text(node, "probability"), NULL);
    lw_text_set(&fault->detail, diagram->context, text, LW_DETAIL_STYLE(150));
    fault->ends[0] = segment;
    g_ptr_array_add(segment->medium->faults, fault);
}

static void add_station(const LwDiagram *diagram, LwMedium *medium, const LwNode *node)
{
    double index = lw_node_get_number(node, "index");
    if (!(index >= 1 && index <= medium->n_own))
        return;
    LwTap *tap = &medium->taps[(guint)index - 1];
    tap->element = node;
    tap->chosen = isfinite(lw_node_get_number(node, "position"));
    lw_text_set(&tap->label, diagram->context, lw_node_get_text(node, "label"),
                LW_DETAIL_STYLE(medium->turned ? 0 : 110));
    if (medium->turned)
        lw_text_shorten(&tap->label, LONGEST_TURNED_LABEL * lw_text_get_scale(diagram->context));
}

static guint count_labels(const LwNode *segment)
{
    guint count = 0;
    LW_FOREACH_CHILD (station, segment, LW_KIND_STATION)
        count += lw_node_get_text(station, "label") ? 1 : 0;
    return count;
}

static void compare_with_written(LwItem *item, const LwNode *shown)
{
    LwMedium *medium = item->medium;
    guint written = (guint)lw_node_get_number(item->node, "stations");
    double length = lw_node_get_number(item->node, "length");
    medium->n_written = MIN(written, medium->n_own);
    medium->altered = written != medium->n_own || length < medium->length || length > medium->length ||
                      lw_node_get_protocol(item->node) != lw_node_get_protocol(shown);
}

static void add_segment(LwDiagram *diagram, const LwNode *node)
{
    LwItem *item = lw_diagram_add_item(diagram, node);
    LwMedium *medium = item->medium = g_new0(LwMedium, 1);
    medium->shape = lw_node_get_protocol(node)->shape;
    medium->length = lw_node_get_number(node, "length");
    medium->n_own = medium->n_taps = (guint)lw_node_get_number(node, "stations");
    medium->taps = g_new0(LwTap, medium->n_own);
    medium->faults = g_ptr_array_new();
    medium->turned = count_labels(node) > MOST_LEVEL_LABELS;
    medium->pill_height = lw_diagram_get_pill_height(diagram);
    compare_with_written(item, node);

    g_autofree char *detail = describe_segment(node, lw_item_is_round(item), medium->n_own);
    lw_text_set(&item->title, diagram->context, lw_node_get_title(node),
                LW_TITLE_STYLE(lw_item_is_round(item) ? 130 : 260));
    lw_text_set(&item->detail, diagram->context, detail, LW_DETAIL_STYLE(0));
    LW_FOREACH_CHILD (station, node, LW_KIND_STATION)
        add_station(diagram, medium, station);
    LW_FOREACH_CHILD (fault, node, LW_KIND_FAULT)
        add_fault(diagram, item, fault);
}

static void add_bridge(LwDiagram *diagram, const LwNode *node)
{
    LwItem *item = lw_diagram_add_item(diagram, node);
    lw_text_set(&item->title, diagram->context, lw_node_get_title(node),
                (LwTextStyle){LW_DIAGRAM_SMALL_TEXT_SIZE, TRUE, 84});
    item->width = fmax(36, item->title.width + 14);
    item->height = fmax(26, item->title.height + 8);
    lw_diagram_find_ends(diagram, item, node, "a", "b");
    if (item->ends[0] == item->ends[1])
        item->ends[1] = NULL;
    for (guint end = 0; end < 2; end++) {
        item->bundles[end].flows = g_ptr_array_new();
        if (!item->ends[end])
            continue;
        LwMedium *medium = item->ends[end]->medium;
        gboolean chosen = isfinite(lw_node_get_number(node, end == 0 ? "a-position" : "b-position"));
        item->ports[end] = medium->n_taps++;
        item->wires[end] = g_array_new(FALSE, FALSE, sizeof(LwPoint));
        medium->taps = g_renew(LwTap, medium->taps, medium->n_taps);
        medium->taps[item->ports[end]] = (LwTap){.bridge = item, .end = end, .chosen = chosen};
    }
}

static void remove_children(LwNode *node, guint kinds)
{
    for (guint i = node->children->len; i-- > 0;) {
        LwNode *child = node->children->pdata[i];
        if (kinds & LW_KIND_BIT(child->kind))
            g_ptr_array_remove_index(node->children, i);
        else
            remove_children(child, kinds);
    }
}

/* A mistake in the traffic, the routes or the faults must not move the stations. */
static LwNetwork *resolve_places_only(const LwNode *network)
{
    g_autoptr(LwNode) bare = lw_node_copy(network);
    remove_children(bare,
                    LW_KIND_BIT(LW_KIND_TRAFFIC) | LW_KIND_BIT(LW_KIND_ROUTE) | LW_KIND_BIT(LW_KIND_FAULT));
    return lw_network_new(bare, lw_diagram_get_seed(network), NULL, NULL);
}

/* `resolved` is NULL if the simulator could not place the stations; they are then spread evenly. */
static void position_taps(LwItem *item, const LwSegment *resolved)
{
    LwMedium *medium = item->medium;
    gboolean known = resolved && resolved->n_stations == medium->n_taps && medium->length > 0 &&
                     lw_segment_has_trait(resolved, LW_HAS_PLACES) && medium->shape != LW_SHAPE_CELL;
    medium->to_scale = known && lw_node_is(resolved->node, "placement", "random");
    for (guint i = 0; i < medium->n_taps; i++) {
        LwTap *tap = &medium->taps[i];
        tap->position = known ? resolved->stations[i].distance : NAN;
        tap->chosen = tap->chosen && known;
        medium->to_scale = medium->to_scale || tap->chosen;
    }
}

static void size_medium(const LwDiagram *diagram, LwItem *item)
{
    LwMedium *medium = item->medium;
    double needed = STATION_PITCH * medium->n_own, room;
    double spread = medium->turned ? STATION_PITCH * lw_text_get_scale(diagram->context) *
                                         MIN(medium->n_taps, MOST_STATIONS_SPREAD)
                                   : 0;
    if (lw_item_is_round(item)) {
        double width, height;
        lw_segment_measure_caption(item, &width, &height);
        /* The widest line of a caption is near its middle, so its corners need no room. */
        double caption = fmax(hypot(width, 0.7 * height), hypot(90, height)) / 2 + LW_STATION_SIZE;
        if (medium->shape == LW_SHAPE_CELL)
            caption += 2 * LW_CELL_RIM;
        medium->radius = ceil(fmax(CLAMP(needed / (2 * G_PI), 76, 96), fmax(caption, spread / (2 * G_PI))));
        room = 2 * G_PI * medium->radius;
    } else {
        medium->radius = fmax(CLAMP(needed / 2, medium->shape == LW_SHAPE_BUS ? 120 : 110, 140),
                              spread / 2 + LW_STATION_SIZE);
        room = 2 * medium->radius;
    }
    medium->station_size = fmin(LW_STATION_SIZE, 0.68 * room / MAX(medium->n_taps, 1));
}

void lw_diagram_build_network(LwDiagram *diagram)
{
    const LwNode *subject = diagram->shown;
    LW_FOREACH_CHILD (segment, subject, LW_KIND_SEGMENT)
        add_segment(diagram, segment);
    LW_FOREACH_CHILD (bridge, subject, LW_KIND_BRIDGE)
        add_bridge(diagram, bridge);

    g_autoptr(LwNetwork) bare = diagram->network ? NULL : resolve_places_only(subject);
    const LwNetwork *places = bare ? bare : diagram->network;
    guint index = 0;
    LW_FOREACH_ITEM (item, diagram, LW_KIND_SEGMENT) {
        position_taps(item, places ? &places->segments[index] : NULL);
        size_medium(diagram, item);
        item->medium->offered = lw_reading_for_demand(diagram->network, index++);
    }
    lw_diagram_build_flows(diagram);
    lw_text_set(&diagram->bottleneck, diagram->context, _("Bottleneck"),
                (LwTextStyle){LW_DIAGRAM_SMALL_TEXT_SIZE, TRUE, 0});
    lw_diagram_show_results(diagram, NULL);
}
