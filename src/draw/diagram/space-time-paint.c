#include "draw/diagram/space-time-private.h"

#include "base/i18n.h"

/* More aborted attempts in view than this are too small for their overlaps to be seen. */
#define MOST_OVERLAPS 400
/* In ems: the height of a turn's box, and the least width at which turns and control signals are told apart.
 */
#define TURN_HEIGHT 0.56
#define LEAST_WIDTH 0.1

/* The keys of the legend are the LwMarkKinds, collisions, and one for each name of a control signal. */
enum { KEY_COLLISION = LW_N_MARK_KINDS, KEY_SIGNAL };

typedef struct {
    const LwSpaceTime *diagram;
    cairo_t *cr; /* NULL when only measuring */
    const LwInks *inks;
    LwSheet sheet;
    double em;
    LwBox frame;
    GPtrArray *shown[LW_N_MARK_KINDS]; /* the marks in view, by kind */
} SpaceTimePainter;

static const char *key_label(const LwSpaceTime *diagram, int key)
{
    static const char *const labels[] = {
        [LW_MARK_ARRIVAL] = N_("Arrival"),         [LW_MARK_FRAME] = N_("Frame"),
        [LW_MARK_ABORTED] = N_("Aborted attempt"), [LW_MARK_TOKEN] = N_("Token"),
        [LW_MARK_RECOVERY] = N_("Recovery"),       [LW_MARK_LOSS] = N_("Lost frame"),
        [KEY_COLLISION] = N_("Collision"),
    };
    if (key >= KEY_SIGNAL)
        return diagram->signals[key - KEY_SIGNAL];
    if (key == LW_MARK_TURN && diagram->kinds & 1U << key)
        return diagram->owns_slots ? _("Slot") : _("Unused opportunity");
    if (key == KEY_COLLISION)
        return (diagram->traits & LW_COLLIDES) && (diagram->kinds & 1U << LW_MARK_ABORTED) ? _(labels[key])
                                                                                           : NULL;
    return diagram->kinds & 1U << key ? _(labels[key]) : NULL;
}

static LwInk key_ink(const LwInks *inks, int key)
{
    switch (key) {
    case LW_MARK_FRAME:
        return inks->accent;
    case LW_MARK_ABORTED:
        return inks->warning;
    case LW_MARK_LOSS:
    case KEY_COLLISION:
        return inks->error;
    case LW_MARK_RECOVERY:
        return inks->delay;
    default:
        return inks->line;
    }
}

/* Fills and outlines the path as that key; the shades also differ in greyscale. */
static void paint_area(const SpaceTimePainter *painter, int key)
{
    static const double signals[LW_MOST_SIGNALS] = {0.65, 0.16, 0.38};
    LwInk ink = key_ink(painter->inks, key);
    double strength = key >= KEY_SIGNAL        ? signals[key - KEY_SIGNAL]
                      : key == KEY_COLLISION   ? 0.85
                      : key == LW_MARK_ABORTED ? 0.55
                      : key == LW_MARK_FRAME   ? 0.2
                                               : 0.1;
    lw_ink_shape(painter->cr, lw_ink_mix(painter->inks->paper, ink, strength), ink, 0.06 * painter->em);
}

static void paint_hatching(const SpaceTimePainter *painter, LwBox box)
{
    cairo_t *cr = painter->cr;
    double height = box.bottom - box.top, pitch = 0.7 * painter->em;
    cairo_save(cr);
    lw_path_box(cr, box, 0);
    paint_area(painter, LW_MARK_RECOVERY);
    lw_path_box(cr, box, 0);
    cairo_clip(cr);
    for (int i = 0; i * pitch < box.right - box.left + height; i++)
        lw_path_line(cr, (LwPoint){box.left + i * pitch, box.top},
                     (LwPoint){box.left + i * pitch - height, box.bottom});
    lw_ink_use(cr, lw_ink_mix(painter->inks->paper, painter->inks->delay, 0.5));
    cairo_stroke(cr);
    cairo_restore(cr);
}

/* An arrival points down at its lane; a loss is a cross on it. */
static void paint_sign(const SpaceTimePainter *painter, int key, LwPoint point)
{
    cairo_t *cr = painter->cr;
    double size = 0.3 * painter->em;
    if (key == LW_MARK_ARRIVAL) {
        lw_path_line(cr, point, lw_point_shift(point, -size, -1.9 * size));
        cairo_line_to(cr, point.x + size, point.y - 1.9 * size);
        cairo_close_path(cr);
        lw_ink_shape(cr, painter->inks->text, painter->inks->paper, 0.05 * painter->em);
        return;
    }
    lw_path_line(cr, lw_point_shift(point, -size, -size), lw_point_shift(point, size, size));
    lw_path_line(cr, lw_point_shift(point, -size, size), lw_point_shift(point, size, -size));
    lw_ink_use(cr, key_ink(painter->inks, key));
    cairo_set_line_width(cr, 0.16 * painter->em);
    cairo_stroke(cr);
}

/* How far apart the lines of the idle token are. */
static double rotation_width(const SpaceTimePainter *painter)
{
    const LwSpaceTime *diagram = painter->diagram;
    return (diagram->crossing + diagram->at_cut) / diagram->view.duration *
           (painter->frame.right - painter->frame.left);
}

/* Lines too close to be told apart merge into a grey band. */
static gboolean tokens_merge(const SpaceTimePainter *painter)
{
    return rotation_width(painter) < 0.4 * painter->em;
}

static void paint_token_band(const SpaceTimePainter *painter, LwBox box)
{
    lw_path_box(painter->cr, box, 0);
    lw_ink_use(painter->cr, lw_ink_mix(painter->inks->paper, painter->inks->line, 0.14));
    cairo_fill(painter->cr);
}

static void paint_swatch(const SpaceTimePainter *painter, int key, LwPoint centre)
{
    LwBox box =
        lw_box_around(centre, 1.3 * painter->em, (key == LW_MARK_TURN ? TURN_HEIGHT : 0.8) * painter->em);
    if (key == LW_MARK_ARRIVAL || key == LW_MARK_LOSS) {
        paint_sign(painter, key, lw_point_shift(centre, 0, key == LW_MARK_ARRIVAL ? 0.3 * painter->em : 0));
    } else if (key == LW_MARK_RECOVERY) {
        paint_hatching(painter, box);
    } else if (key == LW_MARK_TOKEN) {
        if (tokens_merge(painter))
            paint_token_band(painter, box);
        lw_path_line(painter->cr, (LwPoint){centre.x - 0.3 * painter->em, box.top},
                     (LwPoint){centre.x + 0.3 * painter->em, box.bottom});
        lw_ink_shape(painter->cr, painter->inks->line, painter->inks->line, 0.09 * painter->em);
    } else {
        lw_path_box(painter->cr, box, 0);
        paint_area(painter, key);
    }
}

static void show(const SpaceTimePainter *painter, const char *text, LwPoint point, double align_x,
                 double align_y)
{
    lw_ink_use(painter->cr, painter->inks->text);
    lw_text_show(painter->cr, painter->diagram->context, text, painter->em, point,
                 (LwPoint){align_x, align_y});
}

static double measure(const SpaceTimePainter *painter, const char *text)
{
    return lw_text_measure(painter->diagram->context, text, painter->em);
}

/* Runs along the top, in as many rows as it needs. Returns where it ends. */
static double flow_legend(const SpaceTimePainter *painter)
{
    static const int keys[] = {LW_MARK_FRAME,    KEY_SIGNAL,      KEY_SIGNAL + 1,  KEY_SIGNAL + 2,
                               LW_MARK_TURN,     LW_MARK_TOKEN,   LW_MARK_ABORTED, KEY_COLLISION,
                               LW_MARK_RECOVERY, LW_MARK_ARRIVAL, LW_MARK_LOSS};
    double em = painter->em;
    LwPoint pen = {painter->frame.left, em};
    for (guint i = 0; i < G_N_ELEMENTS(keys); i++) {
        const char *label = key_label(painter->diagram, keys[i]);
        if (!label)
            continue;
        double width = 1.7 * em + measure(painter, label);
        if (pen.x > painter->frame.left && pen.x + width > painter->frame.right)
            pen = (LwPoint){painter->frame.left, pen.y + 1.4 * em};
        if (painter->cr) {
            paint_swatch(painter, keys[i], lw_point_shift(pen, 0.65 * em, 0));
            show(painter, label, lw_point_shift(pen, 1.7 * em, 0), 0, 0.5);
        }
        pen.x += width + em;
    }
    return pen.y + 0.7 * em;
}

LwBox lw_space_time_get_frame(const LwSpaceTime *self, LwSheet sheet)
{
    SpaceTimePainter painter = {.diagram = self, .sheet = sheet, .em = sheet.font_size};
    double widest = 0;
    /* Of the plain numbers, the last is the widest. */
    for (guint i = 0; i < self->n_lanes; i++)
        if (i + 1 == self->n_lanes || !g_ascii_isdigit(*self->lanes[i].name) || i < 20 ||
            !g_ascii_isdigit(*self->lanes[i + 1].name))
            widest = fmax(widest, measure(&painter, self->lanes[i].name));
    painter.frame =
        (LwBox){widest + 2.4 * painter.em, 0, sheet.width - painter.em, sheet.height - 3.6 * painter.em};
    painter.frame.top = flow_legend(&painter) + 0.9 * painter.em;
    return painter.frame;
}

static LwPoint project(const SpaceTimePainter *painter, double time, double depth)
{
    const LwBox *frame = &painter->frame;
    LwStretch view = painter->diagram->view;
    /* cairo's coordinates are bounded, and a frame may be a million views long. */
    double x = fmin(fmax((time - view.start) / view.duration, -500), 500);
    return (LwPoint){frame->left + x * (frame->right - frame->left),
                     frame->top + depth * (frame->bottom - frame->top)};
}

/* The signal of a mark on its way from depth `from`, reached `delay` after it left, to depth `to`. */
static void trace_band(const SpaceTimePainter *painter, const LwMark *mark, double from, double to,
                       double delay)
{
    double arrival = delay + fabs(to - from) * painter->diagram->crossing;
    LwPoint corners[] = {project(painter, mark->start + arrival, to),
                         project(painter, mark->end + arrival, to),
                         project(painter, mark->end + delay, from)};
    lw_path_line(painter->cr, project(painter, mark->start + delay, from), corners[0]);
    for (int i = 1; i < 3; i++)
        cairo_line_to(painter->cr, corners[i].x, corners[i].y);
    cairo_close_path(painter->cr);
}

/* On a bus a signal spreads both ways; on a ring it goes down, and on from the top until it is home. */
static void trace_signal(const SpaceTimePainter *painter, const LwMark *mark)
{
    const LwSpaceTime *diagram = painter->diagram;
    double depth = mark->answer ? 0 : diagram->lanes[mark->station].depth;
    trace_band(painter, mark, depth, 1, 0);
    if ((diagram->traits & LW_HAS_TOKEN) && depth > 0)
        trace_band(painter, mark, 0, depth, (1 - depth) * diagram->crossing + diagram->at_cut);
    else if (depth > 0)
        trace_band(painter, mark, depth, 0, 0);
}

static void paint_collisions(const SpaceTimePainter *painter)
{
    const GPtrArray *aborted = painter->shown[LW_MARK_ABORTED];
    for (guint i = 0; i < aborted->len && aborted->len <= MOST_OVERLAPS; i++) {
        const LwMark *first = aborted->pdata[i];
        for (guint k = i + 1; k < MIN(aborted->len, i + 8); k++) {
            const LwMark *second = aborted->pdata[k];
            if (second->start > first->end + painter->diagram->crossing)
                break;
            cairo_save(painter->cr);
            trace_signal(painter, first);
            cairo_clip(painter->cr);
            trace_signal(painter, second);
            paint_area(painter, KEY_COLLISION);
            cairo_restore(painter->cr);
        }
    }
}

static void paint_tokens(const SpaceTimePainter *painter)
{
    const LwSpaceTime *diagram = painter->diagram;
    const GPtrArray *tokens = painter->shown[LW_MARK_TOKEN];
    gboolean merged = tokens_merge(painter);
    for (guint first = 0, last = 0; first < tokens->len; first = ++last) {
        const LwMark *const *run = (const LwMark *const *)tokens->pdata;
        while (last + 1 < tokens->len &&
               run[last + 1]->start - run[last]->end < 1e-4 * diagram->view.duration)
            last++;
        if (merged && last - first >= 2 * diagram->n_lanes) {
            paint_token_band(painter, lw_box_spanning(project(painter, run[first]->start, 0),
                                                      project(painter, run[last]->end, 1)));
            continue;
        }
        for (guint i = first; i <= last; i++) {
            const LwLane *lane = &diagram->lanes[run[i]->station];
            LwPoint to = project(painter, run[i]->end, lane->next_depth);
            if (i == first || lane->depth != diagram->lanes[run[i - 1]->station].next_depth)
                lw_path_line(painter->cr, project(painter, run[i]->start, lane->depth), to);
            else
                cairo_line_to(painter->cr, to.x, to.y);
        }
        lw_ink_use(painter->cr, painter->inks->line);
        cairo_set_line_width(painter->cr,
                             CLAMP(0.12 * rotation_width(painter), 0.06 * painter->em, 0.1 * painter->em));
        cairo_stroke(painter->cr);
    }
}

static gboolean is_too_narrow(const SpaceTimePainter *painter, const LwMark *mark)
{
    return project(painter, mark->end, 0).x - project(painter, mark->start, 0).x < LEAST_WIDTH * painter->em;
}

static void paint_signals(const SpaceTimePainter *painter)
{
    for (guint i = 0; i < painter->shown[LW_MARK_CONTROL]->len; i++) {
        const LwMark *mark = painter->shown[LW_MARK_CONTROL]->pdata[i];
        int shade = 0;
        while (shade + 1 < LW_MOST_SIGNALS && painter->diagram->signals[shade] != mark->name)
            shade++;
        if (!is_too_narrow(painter, mark)) {
            trace_signal(painter, mark);
            paint_area(painter, KEY_SIGNAL + shade);
        }
    }
}

static void paint_turns(const SpaceTimePainter *painter)
{
    double half = TURN_HEIGHT / 2 * painter->em;
    for (guint i = 0; i < painter->shown[LW_MARK_TURN]->len; i++) {
        const LwMark *mark = painter->shown[LW_MARK_TURN]->pdata[i];
        double depth = painter->diagram->lanes[mark->station].depth;
        if (is_too_narrow(painter, mark))
            continue;
        lw_path_box(painter->cr,
                    lw_box_spanning(lw_point_shift(project(painter, mark->start, depth), 0, -half),
                                    lw_point_shift(project(painter, mark->end, depth), 0, half)),
                    0);
        paint_area(painter, LW_MARK_TURN);
    }
}

/* A bar on the sender's lane, with the frame's name, or its priority if there are several, where there is
 * room. */
static void paint_sender(const SpaceTimePainter *painter, const LwMark *mark)
{
    double depth = painter->diagram->lanes[mark->station].depth;
    LwPoint from = project(painter, mark->start, depth), to = project(painter, mark->end, depth);
    lw_path_line(painter->cr, from, to);
    lw_ink_use(painter->cr, mark->kind == LW_MARK_FRAME ? painter->inks->accent : painter->inks->text);
    cairo_set_line_width(painter->cr, 0.32 * painter->em);
    cairo_stroke(painter->cr);
    from.x = fmax(from.x, painter->frame.left);
    to.x = fmin(to.x, painter->frame.right);
    if ((!painter->diagram->ranked && !mark->name) || to.x - from.x < 2 * painter->em)
        return;
    g_autofree char *text =
        mark->name ? g_strdup(mark->name) : g_strdup_printf(C_("priority", "p%d"), mark->priority);
    if (measure(painter, text) <= to.x - from.x)
        show(painter, text, lw_point_between(from, to, 0.5), 0.5, depth < 0.5 ? -0.15 : 1.15);
}

static void clip_to(cairo_t *cr, LwBox box)
{
    cairo_rectangle(cr, box.left, box.top, box.right - box.left, box.bottom - box.top);
    cairo_clip(cr);
}

static void paint_medium(const SpaceTimePainter *painter)
{
    /* On a ring, the frame that takes over replaces the aborted one. */
    static const LwMarkKind signals[] = {LW_MARK_ABORTED, LW_MARK_FRAME};
    cairo_save(painter->cr);
    clip_to(painter->cr, painter->frame);
    for (guint i = 0; i < painter->shown[LW_MARK_RECOVERY]->len; i++) {
        const LwMark *mark = painter->shown[LW_MARK_RECOVERY]->pdata[i];
        LwBox box = lw_box_spanning(project(painter, mark->start, 0), project(painter, mark->end, 1));
        box.left = fmax(box.left, painter->frame.left - 1);
        box.right = fmin(box.right, painter->frame.right + 1);
        paint_hatching(painter, box);
    }
    for (guint k = 0; k < G_N_ELEMENTS(signals); k++)
        for (guint i = 0; i < painter->shown[signals[k]]->len; i++) {
            trace_signal(painter, painter->shown[signals[k]]->pdata[i]);
            paint_area(painter, signals[k]);
        }
    paint_signals(painter);
    if (painter->diagram->traits & LW_COLLIDES)
        paint_collisions(painter);
    paint_tokens(painter);
    cairo_restore(painter->cr);
}

static void paint_stations(const SpaceTimePainter *painter)
{
    static const LwMarkKind kinds[] = {LW_MARK_CONTROL, LW_MARK_FRAME, LW_MARK_ABORTED, LW_MARK_ARRIVAL,
                                       LW_MARK_LOSS};
    const LwBox *frame = &painter->frame;
    cairo_save(painter->cr);
    clip_to(painter->cr,
            (LwBox){frame->left, frame->top - painter->em, frame->right, frame->bottom + painter->em});
    paint_turns(painter);
    for (guint k = 0; k < G_N_ELEMENTS(kinds); k++)
        for (guint i = 0; i < painter->shown[kinds[k]]->len; i++) {
            const LwMark *mark = painter->shown[kinds[k]]->pdata[i];
            if (kinds[k] == LW_MARK_CONTROL && (mark->answer || is_too_narrow(painter, mark)))
                continue;
            if (kinds[k] != LW_MARK_ARRIVAL && kinds[k] != LW_MARK_LOSS)
                paint_sender(painter, mark);
            else
                paint_sign(painter, kinds[k],
                           project(painter, mark->start, painter->diagram->lanes[mark->station].depth));
        }
    cairo_restore(painter->cr);
}

/* As many lanes as can be named. */
static void paint_lanes(const SpaceTimePainter *painter)
{
    const LwSpaceTime *diagram = painter->diagram;
    const LwBox *frame = &painter->frame;
    guint n = diagram->n_lanes + ((diagram->traits & LW_HAS_TOKEN) && diagram->n_lanes > 0 ? 1 : 0);
    double free_from = -INFINITY;
    for (guint i = 0; i < n; i++) {
        const LwLane *lane = &diagram->lanes[diagram->order[i < diagram->n_lanes ? i : 0]];
        double y = project(painter, 0, i < diagram->n_lanes ? lane->depth : 1).y;
        if (y < free_from)
            continue;
        free_from = y + 1.1 * painter->em;
        lw_path_line(painter->cr, (LwPoint){frame->left - 0.25 * painter->em, y}, (LwPoint){frame->right, y});
        lw_ink_use(painter->cr, lw_ink_mix(painter->inks->paper, painter->inks->line, 0.4));
        cairo_set_line_width(painter->cr, 0.03 * painter->em);
        cairo_stroke(painter->cr);
        show(painter, lane->name, (LwPoint){frame->left - 0.5 * painter->em, y}, 1, 0.5);
    }
    cairo_save(painter->cr);
    cairo_translate(painter->cr, 0.9 * painter->em, lw_box_centre(*frame).y);
    cairo_rotate(painter->cr, -G_PI_2);
    show(painter, _("Station"), (LwPoint){0, 0}, 0.5, 0.5);
    cairo_restore(painter->cr);
}

/* The least of 1, 2 or 5 times a power of ten that is at least `step`. */
static double round_step(double step)
{
    double power = pow(10, floor(log10(step)));
    return power * (step <= power ? 1 : step <= 2 * power ? 2 : step <= 5 * power ? 5 : 10);
}

/* Time counts from the start of the recording. */
static void paint_time_axis(const SpaceTimePainter *painter)
{
    const LwSpaceTime *diagram = painter->diagram;
    const LwBox *frame = &painter->frame;
    double em = painter->em, from = diagram->view.start - diagram->recorded.start,
           span = diagram->view.duration, unit;
    g_autofree char *title =
        g_strdup_printf(_("Time (%s)"), lw_unit_choose(LW_UNIT_TIME, from + span, &unit));
    double step = round_step(span * 5.5 * em / (frame->right - frame->left)), axis = frame->bottom + 0.4 * em;
    int decimals = (int)fmax(0, -floor(log10(step / unit) + 1e-9));
    lw_path_line(painter->cr, (LwPoint){frame->left, axis}, (LwPoint){frame->right, axis});
    lw_ink_shape(painter->cr, painter->inks->line, painter->inks->line, 0.06 * em);
    for (gint64 i = (gint64)ceil(from / step); i * step <= from + span; i++) {
        LwPoint tick = {project(painter, diagram->recorded.start + i * step, 0).x, axis};
        lw_path_line(painter->cr, tick, lw_point_shift(tick, 0, 0.3 * em));
        lw_ink_shape(painter->cr, painter->inks->line, painter->inks->line, 0.06 * em);
        g_autofree char *label = g_strdup_printf("%.*f", decimals, i * step / unit);
        if (tick.x + measure(painter, label) / 2 < painter->sheet.width)
            show(painter, label, lw_point_shift(tick, 0, 0.4 * em), 0.5, 0);
    }
    show(painter, title, (LwPoint){lw_box_centre(*frame).x, painter->sheet.height - 0.2 * em}, 0.5, 1);
}

void lw_space_time_paint(const LwSpaceTime *self, cairo_t *cr, LwSheet sheet, const LwInks *inks)
{
    SpaceTimePainter painter = {self,  cr, inks, sheet, sheet.font_size, lw_space_time_get_frame(self, sheet),
                                {NULL}};
    if (painter.frame.right - painter.frame.left < painter.em ||
        painter.frame.bottom - painter.frame.top < painter.em)
        return;
    for (guint kind = 0; kind < G_N_ELEMENTS(painter.shown); kind++)
        painter.shown[kind] = g_ptr_array_new();
    for (guint i = 0; i < self->marks->len; i++) {
        LwMark *mark = &g_array_index(self->marks, LwMark, i);
        if (lw_space_time_shows(self, mark))
            g_ptr_array_add(painter.shown[mark->kind], mark);
    }
    cairo_save(cr);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    paint_medium(&painter);
    paint_lanes(&painter);
    paint_stations(&painter);
    paint_time_axis(&painter);
    flow_legend(&painter);
    cairo_restore(cr);
    for (guint kind = 0; kind < G_N_ELEMENTS(painter.shown); kind++)
        g_ptr_array_unref(painter.shown[kind]);
}

void lw_space_time_paint_page(cairo_t *cr, const LwPage *page, gpointer self)
{
    lw_space_time_paint(self, cr, (LwSheet){page->width, page->height, page->font_size}, lw_inks_get(FALSE));
}
