/* A probe floods each segment on which frames collide, and follows its backlog down to the usual level. That
 * is a descent. A backlog that does not come down is stuck. One that lingers on the way has a congested
 * state, which is harmless only if the run visits it too, or if the descents show that it is hardly ever
 * reached. */
#include "study/collapse.h"

#include "base/i18n.h"
#include "sim/sim.h"
#include "stats/random.h"

#include <math.h>

/* The events of one call to lw_probe_work(), and of all descents: at least so many, and so many more for each
 * frame of the run, so that a backlog which drains slowly has as long as the run had. */
#define SLICE 20000
#define LEAST_EFFORT 4e6
#define EFFORT_A_FRAME 2
/* The events for each frame of a flood that a segment must have had, among busier ones, to be judged. */
#define FAIR_EVENTS 20
/* One descent can be quick by luck, or slow. The second number is for a segment that seems to linger. */
#define FEW_DESCENTS 4
#define MANY_DESCENTS 32
/* A flood of so many frames averages its own luck out. */
#define LARGE_FLOOD 2000
/* The frames that a flood puts into each station. After a slow descent the next flood is this many times as
 * deep, since stations that run empty relieve the others, and so hide a backlog that would grow. */
#define FIRST_DEPTH 4
#define DEEPER 4
/* A quarter of what a simulation holds before it sheds frames. */
#define LARGEST_FLOOD 16384
/* Without any drift, the frames that leave for each one of a flood grow like its depth, and with one they do
 * not. This is the factor of the square root of the depth, which lies between the two. */
#define SLOW_DESCENT 0.7
/* A station that usually holds so many frames is full already, and its swings would drown the others. */
#define LONG_QUEUE 16
/* A backlog of less than one frame for so many senders is no crowd. */
#define SENDERS_A_FRAME 4
/* A level counts as known to the run if one part in so many of its length reaches it. Whatever the rate of
 * visits, the chance that this part has one and the run has none is then 1 / (30 e) at most. */
#define CALM_PART 30
/* How often the run may pass the peak of that part: twice what is to be expected. Before there is a peak, the
 * visits are worked out from few descents, and may be out by the second figure. */
#define VISITS_ABOVE_PEAK (2 * CALM_PART)
#define SCREENING_MARGIN 100
/* What is expected three times is missed by one run in twenty. */
#define UNSEEN_VISITS 3
/* The mean backlog of n frames has a relative error of several times 1 / sqrt(n), as they wait alike. */
#define NEGLIGIBLE_ERRORS 4
/* In a well a descent falls this many times as often as it would without any drift, and so many times more.
 * On a channel that is in no danger, hundreds of frames can pass during one long backoff. */
#define WELL_FACTOR 4.0
#define WELL_FALLS 200
/* Congestion counts however rare it is only where less than this share of the offered frames leaves. Milder
 * spells come by chance in any long descent. */
#define SEVERE_PACE 0.5
/* For a study that gives no length: that of a short sweep; and the looks that find the usual backlog. */
#define USUAL_FRAMES 400000
#define LOOKS 32
/* Sets the probe's random streams apart from those of the run. */
#define STREAM 0x666c6f6f64

/* What descents have done at one level of the backlog. */
typedef struct {
    double seconds;
    guint32 falls;    /* to the level below */
    guint16 descents; /* that fell from it */
    guint16 latest;   /* of those, counted from 1 */
} Level;

/* A segment on which frames collide. */
typedef struct {
    guint index, n_senders;
    double offered;   /* frames a second */
    double *usual;    /* by station */
    GArray *left_out; /* the stations whose frames do not count */
    double mean;      /* the usual backlog of the others */
    guint floor;      /* the same, rounded up */
    guint crowd;      /* only levels above this can be congested */
    guint peak;       /* the highest backlog of the calm stage */
    GArray *levels;
    guint backlog;
    double since; /* when that last changed */
    gboolean descending, has_returned;

    /* Of the latest descent: */
    guint depth, flood; /* the frames for each station, and the backlog that it began with */
    double falls, events;
} Watched;

/* A probe may look for the usual backlog first. After descents that linger, a calm stage without floods shows
 * how high the backlog gets by itself. */
typedef enum { LOOKING, DESCENDING, CALM, DONE } Stage;

struct LwProbe {
    const LwNetwork *network;
    LwPlan *plan;
    LwSim *sim;
    GPtrArray *watched; /* of Watched */
    Watched **by_segment;
    Stage stage;
    double effort, reserve; /* that is left, and that is kept for the calm stage */
    double frames, seconds; /* of the run */
    double calm_frames;
    gboolean seeks_rare;
    guint n_looks, n_descents, n_descending;
    gint64 frames_due; /* when the stage ends, or its next look is */
    GPtrArray *notes;
};

static void watched_free(gpointer data)
{
    Watched *watched = data;
    g_free(watched->usual);
    g_array_unref(watched->left_out);
    g_array_unref(watched->levels);
    g_free(watched);
}

/* NULL unless frames collide there, and a flood would add to them. */
static Watched *watched_new(const LwNetwork *network, guint index)
{
    const LwSegment *segment = &network->segments[index];
    if (!(lw_segment_get_hazards(segment, TRUE, 0) & LW_COLLIDES))
        return NULL;
    g_autofree LwDemand *demands = g_new(LwDemand, segment->n_stations + 1);
    g_autofree double *usual = g_new0(double, segment->n_stations + 1);
    guint n_senders = 0, n_saturated = 0;
    double offered = 0;
    lw_network_get_demand(network, index, demands);
    for (guint i = 0; i < segment->n_stations; i++) {
        gboolean saturated = isinf(demands[i].frames) && !segment->stations[i].bridge;
        usual[i] = saturated ? INFINITY : 0;
        n_senders += demands[i].frames > 0;
        n_saturated += saturated;
        offered += saturated ? 0 : demands[i].frames;
    }
    if (n_senders < 2 || n_saturated == n_senders)
        return NULL;
    Watched *watched = g_new(Watched, 1);
    *watched = (Watched){index,
                         .usual = g_steal_pointer(&usual),
                         .left_out = g_array_new(FALSE, FALSE, sizeof(guint)),
                         .n_senders = n_senders,
                         .offered = offered,
                         .depth = FIRST_DEPTH,
                         .levels = g_array_new(FALSE, TRUE, sizeof(Level))};
    return watched;
}

LwProbe *lw_probe_new(const LwNetwork *network, guint64 seed, guint64 identity, double frames, double seconds)
{
    g_autoptr(LwProbe) probe = g_new(LwProbe, 1);
    *probe = (LwProbe){network,
                       .watched = g_ptr_array_new_with_free_func(watched_free),
                       .by_segment = g_new0(Watched *, network->n_segments + 1),
                       .stage = DESCENDING,
                       .frames = frames,
                       .seconds = seconds,
                       .calm_frames = ceil(frames / CALM_PART),
                       .notes = g_ptr_array_new_with_free_func(g_free)};
    for (guint i = 0; i < network->n_segments; i++)
        if ((probe->by_segment[i] = watched_new(network, i)))
            g_ptr_array_add(probe->watched, probe->by_segment[i]);
    /* A network that cannot be simulated has no results to doubt. */
    if (probe->watched->len == 0 ||
        !(probe->plan = lw_plan_new(network, &(LwPlanOptions){.deadline = NAN, .lumped = TRUE}, NULL)))
        return NULL;
    probe->sim = lw_sim_new(probe->plan, seed, lw_random_derive(identity, STREAM));
    probe->effort = LEAST_EFFORT + EFFORT_A_FRAME * frames;
    probe->reserve = probe->effort / 2;
    return g_steal_pointer(&probe);
}

void lw_probe_add_usual(LwProbe *probe, guint segment, guint station, double held)
{
    if (probe->by_segment[segment])
        probe->by_segment[segment]->usual[station] += held;
}

void lw_probe_seek_rare(LwProbe *probe)
{
    probe->seeks_rare = TRUE;
}

static guint count_backlog(const LwProbe *probe, const Watched *watched)
{
    guint backlog = lw_sim_count_on_segment(probe->sim, watched->index);
    for (guint i = 0; i < watched->left_out->len; i++)
        backlog -=
            lw_sim_count_at_station(probe->sim, watched->index, g_array_index(watched->left_out, guint, i));
    return backlog;
}

static void flood(LwProbe *probe, Watched *watched)
{
    watched->mean = 0;
    g_array_set_size(watched->left_out, 0);
    for (guint i = 0; i < probe->network->segments[watched->index].n_stations; i++) {
        if (watched->usual[i] < LONG_QUEUE) {
            watched->mean += watched->usual[i];
            lw_sim_flood(probe->sim, watched->index, i, watched->depth);
        } else {
            g_array_append_val(watched->left_out, i);
        }
    }
    watched->floor = (guint)ceil(watched->mean);
    watched->crowd = watched->floor + watched->n_senders / SENDERS_A_FRAME;
    watched->since = lw_sim_get_time(probe->sim);
    watched->flood = watched->backlog = count_backlog(probe, watched);
    watched->falls = watched->events = 0;
    watched->descending = watched->backlog > watched->floor;
    probe->n_descending += watched->descending;
}

static void note_change(const LwProbe *probe, Watched *watched, guint before)
{
    double now = lw_sim_get_time(probe->sim);
    if (before >= watched->levels->len)
        g_array_set_size(watched->levels, before + 1);
    g_array_index(watched->levels, Level, before).seconds += now - watched->since;
    watched->since = now;
    for (guint from = before; from > watched->backlog; from--) {
        Level *level = &g_array_index(watched->levels, Level, from);
        level->falls++;
        level->descents += level->latest != probe->n_descents;
        level->latest = (guint16)probe->n_descents;
        watched->falls++;
    }
}

/* Takes one event. Returns FALSE if there are no more. */
static gboolean step(LwProbe *probe)
{
    int segment = lw_sim_take_event(probe->sim);
    Watched *watched = segment < 0 ? NULL : probe->by_segment[segment];
    if (!watched)
        return segment >= 0;
    guint before = watched->backlog;
    watched->backlog = count_backlog(probe, watched);
    if (probe->stage == CALM)
        watched->peak = MAX(watched->peak, watched->backlog);
    if (!watched->descending)
        return TRUE;
    watched->events++;
    if (watched->backlog != before)
        note_change(probe, watched, before);
    if (watched->backlog <= watched->floor) {
        watched->descending = FALSE;
        watched->has_returned = TRUE;
        probe->n_descending--;
    }
    return TRUE;
}

/* Whether the backlog is pushed up at some level that the run is not known to reach. A random walk without
 * any drift falls from a level as many times as that is above its goal. */
static gboolean has_well(const Watched *watched)
{
    for (guint i = MAX(watched->crowd, watched->peak) + 1; i < watched->levels->len; i++) {
        const Level *level = &g_array_index(watched->levels, Level, i);
        if (level->falls > level->descents * (WELL_FACTOR * (i - watched->floor) + WELL_FALLS))
            return TRUE;
    }
    return FALSE;
}

/* What spells of congestion above the peak may add to the area under the run's backlog. A level's time counts
 * as far as fewer frames leave in it than are offered. A descent that falls k times from a level has climbed
 * to it k - 1 times, and that gives the chance of getting there from the one below. */
static double get_unseen_area(const LwProbe *probe, const Watched *watched, gboolean however_rare)
{
    double pace = watched->offered * (however_rare ? SEVERE_PACE : 1);
    guint first = MAX(watched->floor, watched->peak) + 1;
    double visits = watched->peak > 0 ? VISITS_ABOVE_PEAK : SCREENING_MARGIN * probe->frames, area = 0,
           most = 0;
    for (guint i = first; i < watched->levels->len; i++) {
        const Level *level = &g_array_index(watched->levels, Level, i);
        if (level->descents == 0)
            break;
        /* The halves keep a climb that was never seen possible. */
        visits *=
            i > first && !however_rare ? (level->falls - level->descents + 0.5) / (level->falls + 0.5) : 1;
        double wasted = (level->seconds - level->falls / pace) / level->descents;
        if (i > watched->crowd)
            area = MAX(area + MIN(visits, UNSEEN_VISITS) * wasted * (i - watched->floor), 0);
        most = MAX(most, area);
    }
    return most;
}

static gboolean lingers(const LwProbe *probe, const Watched *watched)
{
    double negligible = NEGLIGIBLE_ERRORS / sqrt(probe->frames) * watched->mean * probe->seconds;
    return has_well(watched) || get_unseen_area(probe, watched, FALSE) > negligible ||
           (probe->seeks_rare && get_unseen_area(probe, watched, TRUE) > negligible);
}

static gboolean any_lingers(const LwProbe *probe)
{
    for (guint i = 0; i < probe->watched->len; i++)
        if (lingers(probe, probe->watched->pdata[i]))
            return TRUE;
    return FALSE;
}

/* The effort may run out during any descent. A later one counts only if it has made no headway. */
static gboolean is_stuck(const Watched *watched)
{
    return watched->descending && watched->events > FAIR_EVENTS * watched->flood &&
           (!watched->has_returned || watched->backlog > watched->flood);
}

static void conclude(LwProbe *probe)
{
    for (guint i = 0; i < probe->watched->len; i++) {
        const Watched *watched = probe->watched->pdata[i];
        const char *title = lw_node_get_title(probe->network->segments[watched->index].node);
        if (is_stuck(watched))
            g_ptr_array_add(
                probe->notes,
                g_strdup_printf(
                    _("“%s” can collapse: in a trial that began with frames waiting at every "
                      "station, collisions kept the backlog from draining. The estimates describe "
                      "only the time before a collapse. Lower the load, or make the stations retry "
                      "less often or give up sooner."),
                    title));
        else if (lingers(probe, watched))
            g_ptr_array_add(
                probe->notes,
                g_strdup_printf(
                    _("“%s” has a congested state: in trials that began with frames waiting at "
                      "every station, it stayed there for long before it recovered. The run is too "
                      "short to tell how often that happens. Give it more frames, lower the load, "
                      "or make the stations retry less often."),
                    title));
    }
    g_clear_pointer(&probe->sim, lw_sim_free);
    g_clear_pointer(&probe->plan, lw_plan_free);
    probe->stage = DONE;
}

static gboolean needs_deeper(const Watched *watched)
{
    return watched->falls >= SLOW_DESCENT * sqrt(watched->depth) * watched->flood &&
           watched->depth * DEEPER * watched->n_senders <= LARGEST_FLOOD;
}

static gboolean needs_more(const LwProbe *probe)
{
    for (guint i = 0; i < probe->watched->len && probe->n_descents < FEW_DESCENTS; i++) {
        const Watched *watched = probe->watched->pdata[i];
        if (watched->flood < LARGE_FLOOD || needs_deeper(watched))
            return TRUE;
    }
    return FALSE;
}

static void start_descent(LwProbe *probe)
{
    probe->n_descents++;
    lw_sim_redraw_phases(probe->sim, 0, INFINITY);
    for (guint i = 0; i < probe->watched->len; i++) {
        Watched *watched = probe->watched->pdata[i];
        if (probe->n_descents > 1 && needs_deeper(watched))
            watched->depth *= DEEPER;
        flood(probe, watched);
    }
}

static void look(LwProbe *probe)
{
    for (guint i = 0; i < probe->watched->len; i++) {
        Watched *watched = probe->watched->pdata[i];
        for (guint j = 0; j < probe->network->segments[watched->index].n_stations; j++)
            watched->usual[j] += (double)lw_sim_count_at_station(probe->sim, watched->index, j) / LOOKS;
    }
    probe->frames_due += (gint64)ceil(probe->calm_frames / LOOKS);
    probe->seconds = lw_sim_get_time(probe->sim) * CALM_PART;
    probe->stage = ++probe->n_looks < LOOKS ? LOOKING : DESCENDING;
}

/* Goes on when the stage has come to the end of a descent or of its frames. */
static void advance(LwProbe *probe)
{
    if (probe->stage == LOOKING) {
        look(probe);
    } else if (probe->stage == CALM || (!needs_more(probe) && !any_lingers(probe))) {
        conclude(probe);
    } else if (needs_more(probe) || (probe->n_descents < MANY_DESCENTS && probe->effort > probe->reserve)) {
        start_descent(probe);
    } else {
        probe->stage = CALM;
        probe->frames_due = lw_sim_count_frames(probe->sim) + (gint64)probe->calm_frames;
    }
}

gboolean lw_probe_work(LwProbe *probe)
{
    for (guint i = 0; i < SLICE && probe->stage != DONE; i++) {
        if (probe->stage == DESCENDING ? probe->n_descending == 0
                                       : lw_sim_count_frames(probe->sim) >= probe->frames_due)
            advance(probe);
        else if (--probe->effort < 0 || !step(probe))
            conclude(probe);
    }
    return probe->stage == DONE;
}

LwProbe *lw_probe_new_ahead(const LwNetwork *network, guint64 seed, guint64 identity)
{
    LwProbe *probe = lw_probe_new(network, seed, identity, USUAL_FRAMES, 0);
    if (probe) {
        probe->stage = LOOKING;
        lw_probe_seek_rare(probe);
    }
    return probe;
}

gboolean lw_probe_is_pending(const LwProbe *probe)
{
    return probe && probe->stage != DONE;
}

gboolean lw_probe_has_doubts(const LwProbe *probe)
{
    return probe && probe->notes->len > 0;
}

void lw_probe_mark(const LwProbe *probe, LwPart *part)
{
    if (!lw_probe_has_doubts(probe))
        return;
    for (guint i = 0; i < part->rows->len; i++) {
        LwRow *row = &g_array_index(part->rows, LwRow, i);
        gboolean given = row->metric == LW_METRIC_OFFERED || row->metric == LW_METRIC_FRAME_TIME;
        gboolean absent = row->status == LW_STATUS_UNSTABLE && isnan(row->value);
        if (!lw_method_is_formula(row->method) && !given && !absent)
            row->status = MAX(row->status, LW_STATUS_DOUBTFUL);
    }
    for (guint i = 0; i < probe->notes->len; i++)
        lw_part_add_note(part, "%s", (const char *)probe->notes->pdata[i]);
}

void lw_probe_free(LwProbe *probe)
{
    if (!probe)
        return;
    lw_sim_free(probe->sim);
    lw_plan_free(probe->plan);
    g_ptr_array_unref(probe->watched);
    g_ptr_array_unref(probe->notes);
    g_free(probe->by_segment);
    g_free(probe);
}
