#include "import/measure.h"

#include "base/arithmetic.h"
#include "base/i18n.h"
#include "base/text.h"
#include "import/record.h"
#include "import/rhythm.h"

#include <math.h>

/* A declared period stands if the log needs no more jitter than this share of it. */
#define MOST_JITTER 0.5
/* A period that differs from the declared one by this share is worth telling. */
#define NOTABLE_DIFFERENCE 0.02
/* A message may be absent at the ends of a log, or between its frames, for so many periods unremarked. */
#define MOST_ABSENT 3

static void take_form(LwImportPlan *plan, LwMessage *message, const LwLogStream *stream, const char *title)
{
    const LwMessage *seen = &stream->message;
    if (stream->varies)
        lw_import_list(plan->remarks, _("With frames of several lengths, so taken at the longest"), title);
    else if (message->name && !message->remote &&
             (lw_can_pad(MIN(message->bytes, LW_CAN_FD_BYTES)) != seen->bytes || message->fd != seen->fd))
        lw_import_list(plan->remarks, _("With another length or format in the log, which was taken"), title);
    message->bytes = seen->bytes;
    message->fd = seen->fd;
    message->slow = seen->slow;
}

static void take_period(LwImportPlan *plan, LwMessage *message, const LwLogStream *stream, const char *title)
{
    double period = stream->message.period, periods = plan->channel->duration / period;
    if (message->period > 0 && fabs(period / message->period - 1) > NOTABLE_DIFFERENCE)
        lw_import_list(plan->remarks, _("With another period in the log, which was taken"), title);
    if (periods - stream->times->len > fmax(MOST_ABSENT, NOTABLE_DIFFERENCE * periods))
        lw_import_list(plan->remarks, _("Missing for a part of the log, but taken as always sent"), title);
    message->period = period;
    message->jitter = stream->message.jitter;
}

static void take_timing(LwImportPlan *plan, LwMessage *message, const LwLogStream *stream, const char *title)
{
    message->measured = TRUE;
    if (stream->message.period > 0) {
        take_period(plan, message, stream, title);
        return;
    }
    double jitter = message->period > 0 ? lw_rhythm_measure_jitter(stream->times, message->period) : INFINITY;
    if (jitter <= MOST_JITTER * message->period) {
        message->jitter = jitter;
        lw_import_list(plan->remarks, _("Without a period in the log, but never faster than declared"),
                       title);
        return;
    }
    const char *remark =
        message->period > 0 ? _("Faster in the log than declared and irregular, so taken as random")
        : stream->times->len < LW_LEAST_PERIODIC_FRAMES ? _("Too rare in the log to tell, so taken as random")
                                                        : _("Irregular in the log, so taken as random");
    lw_import_list(plan->remarks, remark, title);
    message->period = message->offset = 0;
    message->arrivals = lw_round_to_digits(stream->times->len / plan->channel->duration, 4, round);
}

static void describe_log(LwImportPlan *plan)
{
    const LwLogChannel *channel = plan->channel;
    g_autofree char *frames = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u frame", "%u frames", channel->n_frames), channel->n_frames);
    g_autofree char *identifiers = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u identifier", "%u identifiers", channel->streams->len),
        channel->streams->len);
    double bits = channel->bits.slow + channel->bits.fast;
    if (channel->duration > 0) {
        /* Translators: a file, a channel, "12 frames", "3 identifiers", a time and a count. */
        lw_import_say(plan->taken, _("%s is a log. Channel %s has %s of %s in %.6f s, and %.0f bits."),
                      plan->log->name, LW_EXCERPT(channel->name), frames, identifiers, channel->duration,
                      bits);
    } else {
        /* Translators: a file, a channel, "12 frames", "3 identifiers" and a count. */
        lw_import_say(plan->taken, _("%s is a log. Channel %s has %s of %s, and %.0f bits."), plan->log->name,
                      LW_EXCERPT(channel->name), frames, identifiers, bits);
        lw_import_say(plan->remarks, _("The log has no time stamps, or they are all the same, so it shows no "
                                       "periods and no load. “candump -l” records them."));
    }
    if (channel->n_error_frames)
        lw_import_say(plan->remarks,
                      g_dngettext(GETTEXT_PACKAGE, "%u error frame was left out of load and bounds.",
                                  "%u error frames were left out of load and bounds.",
                                  channel->n_error_frames),
                      channel->n_error_frames);
}

static int compare_streams(gconstpointer a, gconstpointer b)
{
    const LwMessage *first = &(*(LwLogStream *const *)a)->message;
    const LwMessage *second = &(*(LwLogStream *const *)b)->message;
    guint32 one = lw_can_get_key(lw_message_get_header(first));
    guint32 other = lw_can_get_key(lw_message_get_header(second));
    return one != other ? (one > other) - (one < other) : first->remote - second->remote;
}

/* A request is called after the message that it asks for. */
static LwMessage *add_unlisted(LwImportPlan *plan, const LwLogStream *stream, GHashTable *listed,
                               GHashTable *traffic)
{
    LwMessage *message = g_new(LwMessage, 1);
    *message = (LwMessage){.identifier = stream->message.identifier, .extended = stream->message.extended};
    const LwMessage *answer = g_hash_table_lookup(listed, lw_message_get_key(message));
    message->remote = stream->message.remote;
    message->name = answer ? g_strdup(answer->name) : NULL;
    message->sender = answer ? g_strdup(answer->sender) : NULL;
    const LwNode *node = traffic ? g_hash_table_lookup(traffic, lw_message_get_key(message)) : NULL;
    const LwDistribution *interval = node ? lw_node_get_distribution(node, "interval") : NULL;
    if (interval && interval->kind == LW_DISTRIBUTION_CONSTANT)
        message->period = lw_node_get_number(node, "interval");
    g_ptr_array_add(plan->messages, message);
    return message;
}

void lw_import_measure(LwImportPlan *plan, const LwNode *bus)
{
    describe_log(plan);
    guint n_listed = plan->messages->len;
    g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < n_listed; i++)
        g_hash_table_insert(listed, lw_message_get_key(plan->messages->pdata[i]), plan->messages->pdata[i]);
    g_autoptr(GHashTable) traffic = bus ? lw_bus_index_traffic(bus) : NULL;
    g_autoptr(GPtrArray) streams = g_ptr_array_new();
    g_ptr_array_extend(streams, plan->channel->streams, NULL, NULL);
    g_ptr_array_sort(streams, compare_streams);

    double most_jitter = 0;
    for (guint i = 0; i < streams->len; i++) {
        const LwLogStream *stream = streams->pdata[i];
        LwMessage *message = g_hash_table_lookup(listed, lw_message_get_key(&stream->message));
        message = message ? message : add_unlisted(plan, stream, listed, traffic);
        g_autofree char *title = lw_message_dup_title(message);
        if (plan->database && !message->name)
            lw_import_list(plan->remarks, _("In the log, but not in the database"), title);
        if (message->remote)
            lw_import_list(plan->remarks, _("Remote frames, taken as messages without data"), title);
        take_form(plan, message, stream, title);
        if (plan->channel->duration > 0)
            take_timing(plan, message, stream, title);
        most_jitter = fmax(most_jitter, message->jitter);
    }
    g_autofree char *jitter = lw_quantity_format(most_jitter, LW_UNIT_TIME, 2);
    if (most_jitter > 0)
        lw_import_say(
            plan->remarks,
            _("Periodic messages got the jitter that the log shows, up to %s. It includes waiting for "
              "the bus and the logger’s own delays, so lower it where you know better."),
            jitter);
    for (guint i = 0; i < n_listed && plan->channel->duration > 0; i++) {
        const LwMessage *message = plan->messages->pdata[i];
        if (!message->measured && message->period > 0)
            lw_import_list(plan->remarks, _("Not in the log, so taken at the declared period"),
                           message->name);
    }
}
