#include "draw/diagram/paint.h"

/* Stations smaller than this many pixels are drawn as ticks across the medium. */
#define SMALLEST_MARK 3.5

static LwInk load_ink(const LwDiagramStyle *style, const LwReading *reading)
{
    return reading->unstable ? style->inks->error : lw_inks_for_load(style->inks, reading->load);
}

/* The medium takes the load's colour from a run, or far out, where the load cannot be read. */
static LwInk medium_ink(const LwDiagramStyle *style, const LwReading *reading)
{
    gboolean coloured = reading->measured || (lw_diagram_style_is_far(style) && !isnan(reading->load));
    return coloured ? load_ink(style, reading) : style->inks->line;
}

static LwInk ground_ink(const LwDiagramStyle *style, const LwReading *reading)
{
    return lw_ink_mix(style->inks->paper, style->inks->delay, 0.2 * reading->delay_share);
}

static void paint_wires(cairo_t *cr, const LwDiagramStyle *style, const LwDiagram *diagram)
{
    lw_ink_use(cr, style->inks->muted);
    cairo_set_line_width(cr, lw_diagram_style_line(style, 1.5));
    LW_FOREACH_ITEM (bridge, diagram, LW_KIND_BRIDGE)
        for (int end = 0; end < 2; end++) {
            const GArray *wire = bridge->wires[end];
            for (guint i = 0; wire && i < wire->len; i++)
                cairo_line_to(cr, g_array_index(wire, LwPoint, i).x, g_array_index(wire, LwPoint, i).y);
            cairo_stroke(cr);
        }
}

/* What lies behind a segment: the tint of its delay, and a halo if it is the bottleneck. */
static void paint_ground(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    const LwReading *reading = &segment->medium->reading;
    if (!reading->bottleneck && reading->delay_share == 0)
        return;
    if (lw_item_is_round(segment))
        lw_path_circle(cr, segment->centre, segment->medium->radius);
    else
        lw_path_box(cr, lw_box_grow(segment->bounds, 5), 10);
    if (reading->bottleneck) {
        lw_ink_use(cr, lw_ink_mix(style->inks->paper, style->inks->error, 0.4));
        cairo_set_line_width(cr, lw_item_is_round(segment) ? fmax(22, 10 / style->zoom)
                                                           : fmax(10, 7 / style->zoom));
        cairo_stroke_preserve(cr);
    }
    lw_ink_use(cr, ground_ink(style, reading));
    cairo_fill(cr);
}

/* An arrowhead in the gap before the first station shows the way of the token. */
static void paint_direction(cairo_t *cr, const LwItem *ring)
{
    const LwMedium *medium = ring->medium;
    double spacing = 1.0 / MAX(medium->n_taps, 1), circumference = 2 * G_PI * medium->radius;
    if (medium->to_scale || medium->n_taps == 0 || spacing * circumference < 28)
        return;
    double along = medium->taps[0].along - spacing / 2 + 4 / circumference;
    lw_path_arrowhead(cr, lw_segment_point_at(ring, along), medium->start + 2 * G_PI * along + G_PI_2 - 0.05,
                      10.5);
    cairo_fill(cr);
}

static void paint_medium(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    const LwMedium *medium = segment->medium;
    LwInk ink = medium_ink(style, &medium->reading);
    /* Small stations need a thin medium. */
    double slimming = fmin(fmax(medium->station_size / LW_STATION_SIZE, 0.6 / style->zoom), 1);
    double width = lw_diagram_style_line(style, medium->reading.measured ? 3.5 : 2.5) * slimming;
    LwPoint left = lw_point_shift(segment->centre, -medium->radius, 0);
    LwPoint right = lw_point_shift(segment->centre, medium->radius, 0);
    lw_ink_use(cr, ink);
    cairo_set_line_width(cr, width);
    if (medium->shape == LW_SHAPE_RING) {
        lw_path_circle(cr, segment->centre, medium->radius);
        cairo_stroke(cr);
        paint_direction(cr, segment);
    } else if (medium->shape == LW_SHAPE_CELL) {
        double dashes[] = {0.1, 2 * width};
        lw_path_circle(cr, segment->centre, medium->radius);
        cairo_set_dash(cr, dashes, 2, 0);
        lw_ink_shape(cr, lw_ink_mix(ground_ink(style, &medium->reading), ink, 0.06), ink, 0.8 * width);
        cairo_set_dash(cr, NULL, 0, 0);
    } else if (medium->shape == LW_SHAPE_BUS) {
        lw_path_line(cr, left, right);
        cairo_stroke(cr);
        lw_path_box(cr, lw_box_around(left, 5, 15), 1);
        lw_path_box(cr, lw_box_around(right, 5, 15), 1);
        cairo_fill(cr);
    } else {
        lw_path_box(cr, lw_box_around(segment->centre, 2 * medium->radius, 11), 5.5);
        lw_ink_shape(cr, lw_ink_mix(style->inks->paper, ink, 0.12), ink, 0.6 * width);
        for (int i = -1; i <= 1; i++)
            lw_path_arrowhead(cr, lw_point_shift(segment->centre, 4 + 14 * i, 0), 0, 8);
        cairo_fill(cr);
    }
}

static double outward_angle(const LwItem *segment, LwPoint station)
{
    return lw_item_is_round(segment) ? lw_point_angle(segment->centre, station) : -G_PI_2;
}

/* Far out: half the height of a line of a segment's enlarged words. */
static double get_half_line(const LwDiagramStyle *style, const LwMedium *medium)
{
    return 7 * medium->pill.height / LW_DIAGRAM_TEXT_SIZE / style->zoom;
}

/* Crowded stations: ticks, thinned out until they can be told apart. */
static void paint_ticks(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    const LwMedium *medium = segment->medium;
    guint stride = (guint)ceil(2 / (medium->station_size * style->zoom));
    for (guint i = 0; i < medium->n_own; i += stride) {
        LwPoint foot = lw_segment_point_at(segment, medium->taps[i].along);
        double outward = outward_angle(segment, foot);
        if (medium->shape == LW_SHAPE_CELL) {
            foot = lw_segment_tap_point(segment, i);
            /* The enlarged words reach from edge to edge. */
            if (lw_diagram_style_is_far(style) &&
                fabs(foot.y - segment->centre.y) < 1.7 * get_half_line(style, medium))
                continue;
        }
        if (lw_box_contains(lw_box_grow(style->visible, LW_TAP_LENGTH), foot))
            lw_path_line(cr, foot,
                         lw_point_polar(foot, outward, lw_item_is_round(segment) ? 6 : LW_TAP_LENGTH));
    }
    lw_ink_use(cr, style->inks->muted);
    cairo_set_line_width(cr, 0.9 / style->zoom);
    cairo_stroke(cr);
}

/* A station that differs from the rest is filled in; a silent one is faint. */
static void paint_station(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment, guint index)
{
    const LwInks *inks = style->inks;
    const LwTap *tap = &segment->medium->taps[index];
    LwPoint point = lw_segment_tap_point(segment, index);
    double size = lw_segment_tap_size(segment, index, style->zoom), width = 0.14 * size;
    gboolean silent = tap->element && lw_node_get_boolean(tap->element, "silent");
    LwInk outline = lw_ink_mix(inks->paper, medium_ink(style, &segment->medium->reading), silent ? 0.4 : 1);
    if (lw_item_is_round(segment)) {
        lw_path_circle(cr, point, size / 2);
    } else {
        lw_ink_use(cr, outline);
        cairo_set_line_width(cr, width);
        lw_path_line(
            cr, lw_point_shift(point, 0, LW_TAP_LENGTH - (segment->medium->shape == LW_SHAPE_LINK ? 6 : 0)),
            point);
        cairo_stroke(cr);
        lw_path_box(cr, lw_box_around(point, size, size), size / 5);
    }
    lw_ink_shape(cr, tap->element && !silent ? inks->accent : inks->paper, outline, width);
}

/* Close up, stations show their numbers: as many as there is room for. */
static void paint_numbers(cairo_t *cr, const LwDiagramStyle *style, const LwDiagram *diagram,
                          const LwItem *segment)
{
    static const guint strides[] = {1, 2, 5, 10, 20, 50, 100, 200, 500, 1000};
    const LwMedium *medium = segment->medium;
    double pitch = medium->station_size / 0.68 * style->zoom, needed = medium->n_own < 100 ? 20 : 34;
    guint step = 0;
    while (step + 1 < G_N_ELEMENTS(strides) && strides[step] * pitch < needed)
        step++;
    lw_ink_use(cr, style->inks->muted);
    for (guint number = strides[step]; number <= medium->n_own; number += strides[step]) {
        LwPoint point = lw_segment_tap_point(segment, number - 1);
        if (medium->taps[number - 1].label.layout || !lw_box_contains(style->visible, point))
            continue;
        char text[16];
        g_snprintf(text, sizeof text, "%u", number);
        double angle = outward_angle(segment, point);
        LwPoint align = lw_box_beside((LwPoint){0.5, 0.5}, angle + G_PI, 1, 1);
        double clearance = medium->station_size * style->zoom < SMALLEST_MARK ? 6 : medium->station_size / 2;
        lw_text_show(cr, diagram->context, text, 11 / style->zoom,
                     lw_point_polar(point, angle, clearance + 4 / style->zoom), align);
    }
}

static void paint_station_label(cairo_t *cr, const LwDiagramStyle *style, const LwTap *tap)
{
    if (tap->label.angle == 0) {
        lw_path_box(cr, lw_box_grow(lw_text_get_box(&tap->label), -1), 2);
        lw_ink_use(cr, style->inks->paper);
        cairo_fill(cr);
    }
    lw_ink_use(cr, style->inks->text);
    lw_text_paint(&tap->label, cr, 1);
}

static void paint_leaders(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    for (guint i = 0; i < segment->medium->n_own; i++) {
        const LwTap *tap = &segment->medium->taps[i];
        LwPoint station = lw_segment_tap_point(segment, i);
        if (tap->label.layout && !tap->label_hidden &&
            lw_point_distance(station, tap->leader) > LW_STATION_SIZE)
            lw_path_line(cr, station, tap->leader);
    }
    lw_ink_use(cr, style->inks->muted);
    cairo_set_line_width(cr, 0.7);
    cairo_stroke(cr);
}

/* A mast between waves, on a disc. */
static void paint_access_point(cairo_t *cr, const LwDiagramStyle *style, LwPoint point, double size)
{
    LwPoint tip = lw_point_shift(point, 0, -0.08 * size);
    lw_path_circle(cr, point, size / 2);
    lw_ink_use(cr, style->inks->line);
    cairo_fill(cr);
    lw_path_line(cr, tip, lw_point_shift(point, 0, 0.32 * size));
    for (int wave = 0; wave < 4; wave++) {
        double side = wave % 2 ? G_PI : 0;
        cairo_new_sub_path(cr);
        cairo_arc(cr, tip.x, tip.y, (wave < 2 ? 0.19 : 0.34) * size, side - 0.6, side + 0.6);
    }
    lw_ink_use(cr, style->inks->paper);
    cairo_set_line_width(cr, 0.06 * size);
    cairo_stroke(cr);
    lw_path_circle(cr, tip, 0.08 * size);
    cairo_fill(cr);
}

static void paint_port(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment, guint tap)
{
    double size = lw_segment_tap_size(segment, tap, style->zoom);
    LwPoint point = lw_segment_tap_point(segment, tap);
    if (segment->medium->shape == LW_SHAPE_CELL) {
        paint_access_point(cr, style, point, size);
        return;
    }
    lw_ink_use(cr, style->inks->line);
    lw_path_box(cr, lw_box_around(point, size, size), size / 6);
    cairo_fill(cr);
}

static void paint_stations(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    const LwMedium *medium = segment->medium;
    if (!lw_diagram_style_is_far(style))
        paint_leaders(cr, style, segment);
    gboolean crowded = medium->station_size * style->zoom < SMALLEST_MARK;
    if (crowded)
        paint_ticks(cr, style, segment);
    LwBox visible = lw_box_grow(style->visible, LW_TAP_LENGTH + LW_STATION_SIZE);
    for (int differing = crowded; differing <= 1; differing++)
        for (guint i = 0; i < medium->n_own; i++)
            if ((medium->taps[i].element != NULL) == differing &&
                lw_box_contains(visible, lw_segment_tap_point(segment, i)))
                paint_station(cr, style, segment, i);

    for (guint i = medium->n_own; i < medium->n_taps; i++)
        paint_port(cr, style, segment, i);
    for (guint i = 0; i < medium->n_own && !lw_diagram_style_is_far(style); i++)
        if (medium->taps[i].label.layout && !medium->taps[i].label_hidden)
            paint_station_label(cr, style, &medium->taps[i]);
}

static void paint_fault(cairo_t *cr, const LwDiagramStyle *style, const LwItem *fault)
{
    static const LwPoint bolt[] = {{6.5, -7}, {0.5, 1.2}, {4, 1.2}, {2.5, 7}, {9, -1.6}, {5.2, -1.6}};
    for (guint i = 0; i < G_N_ELEMENTS(bolt); i++)
        cairo_line_to(cr, fault->bounds.left + bolt[i].x, fault->centre.y + bolt[i].y);
    lw_ink_use(cr, style->inks->error);
    cairo_fill(cr);
    lw_ink_use(cr, style->inks->text);
    lw_text_paint(&fault->detail, cr, 1);
}

static void paint_caption(cairo_t *cr, const LwDiagramStyle *style, const LwItem *segment)
{
    const LwMedium *medium = segment->medium;
    if (lw_diagram_style_is_far(style)) {
        double line = get_half_line(style, medium);
        double room = 2 * medium->radius;
        const LwText *load = 0.8 * medium->pill.width / style->zoom < room ? &medium->pill : &medium->figure;
        gboolean two_lines = load->layout && style->zoom > 0.2;
        LwPoint centre = lw_box_centre(medium->caption);
        if (!lw_item_is_round(
                segment)) { /* The words are larger than their room, and grow away from the cable. */
            double excess =
                fmax((two_lines ? 1.7 : 1) * line - (medium->caption.bottom - medium->caption.top) / 2, 0);
            centre.y += copysign(excess, centre.y - segment->centre.y);
        }
        /* A title that is wrapped pushes the load down. */
        int wraps = segment->title.layout ? pango_layout_get_line_count(segment->title.layout) - 1 : 0;
        lw_ink_use(cr, style->inks->text);
        lw_diagram_style_paint_enlarged(style, cr, &segment->title,
                                        lw_point_shift(centre, 0, two_lines ? -0.8 * line : 0), room);
        if (two_lines)
            lw_diagram_style_paint_enlarged(style, cr, load,
                                            lw_point_shift(centre, 0, 0.8 * (1 + wraps) * line), 0.85 * room);
        return;
    }
    if (!lw_item_is_round(segment)) { /* A wire that cannot be avoided passes behind the words. */
        lw_ink_use(cr, ground_ink(style, &medium->reading));
        lw_path_box(cr, lw_text_get_box(&segment->title), 3);
        lw_path_box(cr, lw_text_get_box(&segment->detail), 3);
        cairo_fill(cr);
    }
    lw_ink_use(cr, style->inks->text);
    lw_text_paint(&segment->title, cr, 1);
    lw_ink_use(cr, style->inks->muted);
    lw_text_paint(&segment->detail, cr, 1);
    for (guint i = 0; i < medium->faults->len; i++)
        paint_fault(cr, style, medium->faults->pdata[i]);
    lw_diagram_paint_gauge(cr, style, &medium->pill, medium->pill_height, medium->reading.load,
                           load_ink(style, &medium->reading));
}

static void paint_bridge(cairo_t *cr, const LwDiagramStyle *style, const LwItem *bridge)
{
    const LwInks *inks = style->inks;
    lw_path_box(cr, lw_item_get_body(bridge), 4);
    lw_ink_shape(cr, lw_ink_mix(inks->paper, inks->line, 0.1), inks->line, lw_diagram_style_line(style, 1.5));
    lw_ink_use(cr, inks->text);
    if (lw_diagram_style_is_far(style))
        return;
    lw_text_paint(&bridge->title, cr, 1);
    lw_ink_use(cr, inks->muted);
    lw_text_paint(&bridge->detail, cr, 1);
}

static void paint_bottleneck_tag(cairo_t *cr, const LwDiagramStyle *style, const LwDiagram *diagram,
                                 const LwItem *segment)
{
    double magnification = fmax(1, 0.85 / style->zoom), height = segment->medium->pill_height * magnification;
    LwText tag = diagram->bottleneck;
    tag.centre = (LwPoint){segment->centre.x, segment->bounds.top - 2 - height / 2};
    lw_path_box(cr, lw_box_around(tag.centre, (tag.width + 16) * magnification, height), height);
    lw_ink_use(cr, style->inks->error);
    cairo_fill(cr);
    lw_ink_use(cr, style->inks->paper);
    lw_text_paint(&tag, cr, magnification);
}

void lw_diagram_paint_network(const LwDiagram *diagram, cairo_t *cr, const LwDiagramStyle *style)
{
    LwBox visible = lw_box_grow(style->visible, 30);
    LW_FOREACH_ITEM (segment, diagram, LW_KIND_SEGMENT)
        if (lw_box_overlaps(segment->bounds, visible))
            paint_ground(cr, style, segment);
    paint_wires(cr, style, diagram);
    lw_diagram_paint_arrows(diagram, cr, style);
    LW_FOREACH_ITEM (segment, diagram, LW_KIND_SEGMENT) {
        if (!lw_box_overlaps(segment->bounds, visible))
            continue;
        paint_medium(cr, style, segment);
        paint_stations(cr, style, segment);
        if (style->zoom >= 1.5)
            paint_numbers(cr, style, diagram, segment);
        paint_caption(cr, style, segment);
    }
    LW_FOREACH_ITEM (bridge, diagram, LW_KIND_BRIDGE)
        if (lw_box_overlaps(bridge->bounds, visible))
            paint_bridge(cr, style, bridge);
    lw_diagram_paint_arrow_labels(diagram, cr, style);
    LW_FOREACH_ITEM (segment, diagram, LW_KIND_SEGMENT)
        if (segment->medium->reading.bottleneck)
            paint_bottleneck_tag(cr, style, diagram, segment);
}
