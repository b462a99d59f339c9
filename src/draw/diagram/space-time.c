#include "draw/diagram/space-time-private.h"

#include "base/i18n.h"

#define FRAMES_RECORDED 100
#define FRAMES_SHOWN 5
#define CYCLES_SHOWN 2
/* The recorder keeps a bounded number of marks, and an idle token or cycle makes one at each station. */
#define MOST_HOPS 120000

/* The mean time of a frame on the wire; 0 if nothing is sent. */
static double frame_time(const LwNetwork *network, guint index)
{
    const LwSegment *segment = &network->segments[index];
    LwDemand demand = lw_network_get_demand(network, index, NULL);
    if (demand.frames > 0 && isfinite(demand.frames) && isfinite(demand.busy))
        return demand.busy / demand.frames;
    double longest = 0;
    for (guint i = 0; i < network->n_segments && demand.frames > 0; i++)
        for (guint k = 0; k < network->segments[i].n_traffic; k++) {
            const LwTraffic *traffic = &network->segments[i].traffic[k];
            LwWireTime wire = lw_traffic_get_wire_time(traffic, segment);
            if (i == index || traffic->route->n_hops > 0)
                longest = fmax(longest, wire.time / wire.pieces);
        }
    return longest;
}

static double crossing_time(const LwSegment *segment)
{
    if (lw_segment_has_trait(segment, LW_HAS_TOKEN))
        return segment->idle_cycle;
    return lw_segment_has_trait(segment, LW_HAS_PLACES) ? segment->length * segment->propagation : 0;
}

/* Long enough for a few frames, a few trips along the medium, and more than a cycle. */
static double natural_span(const LwNetwork *network, guint index)
{
    double span =
        fmax(FRAMES_SHOWN * frame_time(network, index), 3 * crossing_time(&network->segments[index]));
    span = fmax(span, CYCLES_SHOWN * network->segments[index].idle_cycle);
    return span > 0 && isfinite(span) ? span : 1e-3;
}

LwStretch lw_space_time_suggest_stretch(const LwNetwork *network, guint segment, gboolean with_fault)
{
    const LwSegment *watched = &network->segments[segment];
    double frames = lw_network_get_demand(network, segment, NULL).frames,
           span = natural_span(network, segment);
    double duration = FRAMES_RECORDED * fmax(frames > 0 ? 1 / frames : 0, span / FRAMES_SHOWN);
    /* A cycle may begin with a beacon. */
    guint marks = watched->n_stations + !lw_segment_has_trait(watched, LW_HAS_TOKEN);
    if (watched->idle_cycle > 0)
        duration = fmax(fmin(duration, MOST_HOPS * watched->idle_cycle / marks), span);
    if (with_fault && watched->n_faults > 0)
        duration = fmax(duration, 2 * lw_distribution_quantile(watched->faults[0].recovery, 0.95));
    return (LwStretch){duration, duration};
}

static char *name_station(const LwSegment *segment, guint index)
{
    const LwNode *node = segment->stations[index].node;
    const char *label = node ? lw_node_get_text(node, "label") : NULL;
    if (!segment->stations[index].bridge && !(label && *label))
        return g_strdup_printf("%u", index + 1);
    const char *title = lw_node_get_title(node);
    if (g_utf8_strlen(title, -1) <= 14)
        return g_strdup(title);
    g_autofree char *start = g_utf8_substring(title, 0, 13);
    return g_strconcat(start, "…", NULL);
}

/* The last hop holds the latency of the monitor and the repeaters, which would squeeze all lanes together. */
static double time_at_cut(const LwSegment *segment)
{
    guint n = segment->n_stations;
    double longest = 0;
    for (guint i = 0; i + 1 < n; i++)
        longest = fmax(longest, segment->stations[segment->order[i]].hop);
    return longest > 0 ? fmax(segment->stations[segment->order[n - 1]].hop - longest, 0) : 0;
}

/* Depth is travel time, so that signals are straight; where there is none the lanes are spaced evenly. */
static void lay_lanes(LwSpaceTime *self, const LwSegment *segment)
{
    double travelled = 0;
    for (guint i = 0; i < self->n_lanes; i++) {
        const LwStation *station = &segment->stations[self->order[i]];
        LwLane *lane = &self->lanes[self->order[i]];
        lane->name = name_station(segment, self->order[i]);
        if (self->traits & LW_HAS_TOKEN) {
            lane->depth = travelled;
            travelled += self->crossing > 0 ? station->hop / self->crossing : 1.0 / self->n_lanes;
            lane->next_depth = i + 1 < self->n_lanes ? travelled : 1;
        } else {
            lane->depth =
                self->crossing > 0 ? fmin(station->distance / segment->length, 1) : (i + 0.5) / self->n_lanes;
        }
    }
}

static const LwMark *mark_at(const LwSpaceTime *self, guint index)
{
    return &g_array_index(self->marks, LwMark, index);
}

static int interest_of(const LwMark *mark)
{
    return mark->kind == LW_MARK_FRAME ? 3 : mark->kind == LW_MARK_ABORTED ? 2 : 0;
}

/* From a little before the fault until the traffic has resumed, unless that takes very long. */
static LwStretch view_recovery(const LwSpaceTime *self, guint index, double span)
{
    const LwMark *fault = mark_at(self, index);
    double margin = fmax(0.4 * span, 0.25 * (fault->end - fault->start)), end = fault->end + 2 * margin;
    for (guint frames = 0; index < self->marks->len && frames < 2; index++) {
        const LwMark *mark = mark_at(self, index);
        if (mark->kind == LW_MARK_FRAME && mark->end < fault->end + 12 * margin) {
            end = fmax(end, mark->end + margin / 4);
            frames++;
        }
    }
    return (LwStretch){fault->start - margin, end - fault->start + margin};
}

static LwStretch find_telling_view(const LwSpaceTime *self, double span)
{
    LwStretch view = {self->recorded.start, span};
    int best = 0, interest = 0;
    for (guint first = 0, next = 0; first < self->marks->len; first++) {
        const LwMark *mark = mark_at(self, first);
        if (mark->kind == LW_MARK_RECOVERY && mark->start >= self->recorded.start)
            return view_recovery(self, first, span);
        for (; next < self->marks->len && mark_at(self, next)->start <= mark->start + 0.8 * span; next++)
            interest += interest_of(mark_at(self, next));
        if (interest > best && interest_of(mark) > 0) {
            best = interest;
            view.start = mark->start - 0.1 * span;
        }
        interest -= interest_of(mark);
    }
    return view;
}

static void add_signal(LwSpaceTime *self, const char *name)
{
    for (guint i = 0; i < LW_MOST_SIGNALS && name && name != self->signals[i]; i++) {
        const char *other = self->signals[i];
        if (!other || strcmp(name, other) < 0) {
            self->signals[i] = name;
            name = other;
        }
    }
}

LwSpaceTime *lw_space_time_new(const LwNetwork *network, guint segment, GArray *marks, LwStretch recorded,
                               const char *font)
{
    const LwSegment *watched = &network->segments[segment];
    LwSpaceTime *self = g_new(LwSpaceTime, 1);
    *self = (LwSpaceTime){
        .traits = watched->protocol->traits,
        .owns_slots = watched->owns_slots,
        .crossing = crossing_time(watched) - time_at_cut(watched),
        .at_cut = time_at_cut(watched),
        .n_lanes = watched->n_stations,
        .lanes = g_new0(LwLane, watched->n_stations),
        .order = g_memdup2(watched->order, watched->n_stations * sizeof(guint)),
        .marks = g_array_ref(marks),
        .recorded = recorded,
        .context = lw_text_context_new(font),
    };
    lay_lanes(self, watched);
    self->ranked = (watched->classes & (watched->classes - 1)) != 0;
    for (guint i = 0; i < marks->len; i++) {
        self->kinds |= 1U << mark_at(self, i)->kind;
        if (mark_at(self, i)->kind == LW_MARK_CONTROL)
            add_signal(self, mark_at(self, i)->name);
    }
    lw_space_time_set_view(self, find_telling_view(self, natural_span(network, segment)));
    return self;
}

void lw_space_time_free(LwSpaceTime *self)
{
    if (!self)
        return;
    for (guint i = 0; i < self->n_lanes; i++)
        g_free(self->lanes[i].name);
    g_free(self->lanes);
    g_free(self->order);
    g_array_unref(self->marks);
    g_object_unref(self->context);
    g_free(self);
}

LwStretch lw_space_time_get_recorded(const LwSpaceTime *self)
{
    return self->recorded;
}

LwStretch lw_space_time_get_view(const LwSpaceTime *self)
{
    return self->view;
}

void lw_space_time_set_view(LwSpaceTime *self, LwStretch view)
{
    LwStretch all = self->recorded;
    self->view.duration = fmin(fmax(view.duration, 1e-6 * all.duration), all.duration);
    self->view.start = fmax(fmin(view.start, all.start + all.duration - self->view.duration), all.start);
}

gboolean lw_space_time_shows(const LwSpaceTime *self, const LwMark *mark)
{
    gboolean travels =
        mark->kind == LW_MARK_FRAME || mark->kind == LW_MARK_ABORTED || mark->kind == LW_MARK_CONTROL;
    return mark->start <= self->view.start + self->view.duration &&
           fmax(mark->start, mark->end) + (travels ? self->crossing + self->at_cut : 0) >= self->view.start;
}

/* How long a signal takes from a lane to a depth. */
static double travel_time(const LwSpaceTime *self, const LwLane *lane, double depth)
{
    double distance = depth - lane->depth;
    if ((self->traits & LW_HAS_TOKEN) && distance < 0)
        return self->crossing * (1 + distance) + self->at_cut;
    return self->crossing * fabs(distance);
}

static char *describe_mark(const LwSpaceTime *self, const LwMark *mark)
{
    const char *station = self->lanes[mark->station].name;
    g_autofree char *at = lw_quantity_format(mark->start - self->recorded.start, LW_UNIT_TIME, 6);
    g_autofree char *length = lw_quantity_format(mark->end - mark->start, LW_UNIT_TIME, 4);
    if (mark->name && mark->kind == LW_MARK_ARRIVAL)
        return g_strdup_printf(_("A frame of “%s” arrives at station %s at %s."), mark->name, station, at);
    if (mark->answer)
        return g_strdup_printf(_("Station %s is answered with “%s” at %s, for %s."), station, mark->name, at,
                               length);
    if (mark->name && (mark->kind == LW_MARK_FRAME || mark->kind == LW_MARK_CONTROL))
        return g_strdup_printf(_("Station %s sends “%s” at %s, for %s."), station, mark->name, at, length);
    switch (mark->kind) {
    case LW_MARK_ARRIVAL:
        return g_strdup_printf(_("A frame of priority %d arrives at station %s at %s."), mark->priority,
                               station, at);
    case LW_MARK_FRAME:
        return g_strdup_printf(_("Station %s sends a frame of priority %d at %s, for %s."), station,
                               mark->priority, at, length);
    case LW_MARK_ABORTED:
        return g_strdup_printf(_("Station %s starts to send at %s, and gives up after %s."), station, at,
                               length);
    case LW_MARK_TOKEN:
        return g_strdup_printf(_("The token leaves station %s at %s with priority %d."), station, at,
                               mark->priority);
    case LW_MARK_TURN:
        return g_strdup_printf(self->owns_slots ? _("The slot of station %s starts at %s, and lasts %s.")
                                                : _("Station %s lets its opportunity pass at %s, for %s."),
                               station, at, length);
    case LW_MARK_RECOVERY:
        return g_strdup_printf(_("A fault strikes at station %s at %s. Recovery takes %s."), station, at,
                               length);
    default:
        return g_strdup_printf(_("Station %s loses a frame at %s."), station, at);
    }
}

/* `reach` is the tolerance, as a time and a depth. */
static gboolean covers(const LwSpaceTime *self, const LwMark *mark, double time, double depth, LwPoint reach)
{
    const LwLane *lane = &self->lanes[mark->station];
    gboolean on_lane = fabs(depth - lane->depth) <= reach.y;
    if (mark->kind == LW_MARK_ARRIVAL || mark->kind == LW_MARK_LOSS)
        return on_lane && fabs(time - mark->start) <= reach.x;
    if (mark->kind == LW_MARK_RECOVERY || mark->kind == LW_MARK_TURN)
        return (on_lane || mark->kind == LW_MARK_RECOVERY) && time >= mark->start && time <= mark->end;
    if (mark->kind == LW_MARK_TOKEN)
        return depth >= lane->depth && depth <= lane->next_depth && time >= mark->start - reach.x / 2 &&
               time <= mark->end + reach.x / 2;
    time -= travel_time(self, lane, depth);
    return time >= mark->start && time <= mark->end;
}

char *lw_space_time_describe_point(const LwSpaceTime *self, LwSheet sheet, LwPoint point)
{
    static const int ranks[] = {
        [LW_MARK_ARRIVAL] = 4,  [LW_MARK_FRAME] = 2, [LW_MARK_ABORTED] = 3, [LW_MARK_TOKEN] = 1,
        [LW_MARK_RECOVERY] = 1, [LW_MARK_LOSS] = 5,  [LW_MARK_TURN] = 0,    [LW_MARK_CONTROL] = 2};
    LwBox frame = lw_space_time_get_frame(self, sheet);
    double seconds = self->view.duration / (frame.right - frame.left), height = frame.bottom - frame.top;
    if (!lw_box_contains(lw_box_grow(frame, sheet.font_size / 2), point))
        return NULL;
    double time = self->view.start + (point.x - frame.left) * seconds, depth = (point.y - frame.top) / height;
    LwPoint reach = {sheet.font_size / 2 * seconds, 0.8 * sheet.font_size / height};
    const LwMark *topmost = NULL;
    for (guint i = 0; i < self->marks->len; i++) {
        const LwMark *mark = mark_at(self, i);
        if ((!topmost || ranks[mark->kind] > ranks[topmost->kind]) && covers(self, mark, time, depth, reach))
            topmost = mark;
    }
    return topmost ? describe_mark(self, topmost) : NULL;
}

char *lw_space_time_describe_view(const LwSpaceTime *self)
{
    guint counts[LW_N_MARK_KINDS] = {0};
    for (guint i = 0; i < self->marks->len; i++)
        counts[mark_at(self, i)->kind] += lw_space_time_shows(self, mark_at(self, i)) ? 1 : 0;
    guint frames = counts[LW_MARK_FRAME], aborted = counts[LW_MARK_ABORTED],
          faults = counts[LW_MARK_RECOVERY];
    g_autofree char *span = lw_quantity_format(self->view.duration, LW_UNIT_TIME, 3);
    GString *text = g_string_new(NULL);
    g_string_printf(text, g_dngettext(GETTEXT_PACKAGE, "%u frame in %s", "%u frames in %s", frames), frames,
                    span);
    if (aborted > 0)
        g_string_append_printf(
            g_string_append(text, " · "),
            g_dngettext(GETTEXT_PACKAGE, "%u aborted attempt", "%u aborted attempts", aborted), aborted);
    if (faults > 0)
        g_string_append_printf(g_string_append(text, " · "),
                               g_dngettext(GETTEXT_PACKAGE, "%u fault", "%u faults", faults), faults);
    return g_string_free(text, FALSE);
}
