/*
 * Server-sent events. A feed is a place in the journal: it replays one page, and asks for the next
 * only when its reader has taken that. The publisher knows nothing of feeds, and they never queue
 * events, so a reader that stalls holds one page and delays nobody.
 */
#include "daemon/http/internal.h"

#include <inttypes.h>
#include <string.h>

enum {
    TICK_MS = 20,
    PAGE_EVENTS = 512,
    /* Over all feeds, so that they leave the workers to queries. */
    REPLAYS_MAX = 2,
    BLOCK_BYTES = 16 << 10,
};

struct hzd_feeds {
    hzd_service *service;
    const hzd_core *core;
    unsigned capacity;
    GQueue all;    /* of hzd_feed */
    GQueue behind; /* of hzd_feed: those that wait for their turn to replay */
    unsigned replays;
    uv_timer_t tick; /* active while there are feeds */
};

struct hzd_feed {
    hzd_feeds *feeds;
    hzd_visit *visit;        /* NULL once the reader has gone */
    GPtrArray *observer_ids; /* NULL for all */
    uint64_t seq;            /* all up to this one has been put in `text`, or filtered out */
    uint64_t beat_number;    /* of the last beat passed on */
    GString *text;
    size_t sent;        /* of `text` */
    bool waiting;       /* in `behind`, or for its replay */
    bool more;          /* whether its last page left events unread */
    hz_writer *request; /* NULL unless a replay is under way */
};

static void free_feed(hzd_feed *feed)
{
    g_clear_pointer(&feed->observer_ids, g_ptr_array_unref);
    g_string_free(feed->text, true);
    g_free(feed);
}

/* The text. JSON has no line breaks, so nothing in it can end a field. */

static void add_id(hzd_feed *feed)
{
    g_string_append_printf(feed->text, "id: %s:%" PRIu64 "\n", feed->feeds->core->journal->stream,
                           feed->seq);
}

static void add_message(hzd_feed *feed, const char *name, const hz_value *data)
{
    add_id(feed);
    g_string_append_printf(feed->text, "event: %s\ndata: ", name);
    hz_value_to_json(data, feed->text);
    g_string_append(feed->text, "\n\n");
}

/* A message without data moves the place that a browser will resume from, and is not shown. */
static void add_place(hzd_feed *feed)
{
    add_id(feed);
    g_string_append_c(feed->text, '\n');
}

static hz_writer *begin_notice(const hzd_feed *feed)
{
    hz_writer *notice = hz_writer_new();
    hz_write_map(notice, NULL);
    hz_write_text(notice, "stream", feed->feeds->core->journal->stream);
    hz_write_count(notice, "seq", feed->seq);
    return notice;
}

static void add_notice(hzd_feed *feed, const char *name, hz_writer *notice)
{
    hz_write_end(notice);
    g_autoptr(hz_document) data = hzd_read_back(hz_writer_data(notice), hz_writer_size(notice));
    add_message(feed, name, hz_document_root(data));
}

static void reset(hzd_feed *feed, const char *reason)
{
    feed->seq = feed->feeds->core->journal->seq;
    g_autoptr(hz_writer) notice = begin_notice(feed);
    hz_write_text(notice, "reason", reason);
    add_notice(feed, "reset", notice);
}

/* A beat vouches for all that came before it, so a feed that is behind skips it. */
static void add_beat_if_due(hzd_feed *feed)
{
    const hzd_beat *beat = &hzd_publisher_tally(feed->feeds->core->publisher)->beat;
    if (beat->number == feed->beat_number || beat->seq > feed->seq)
        return;
    feed->beat_number = beat->number;
    g_autoptr(hz_writer) notice = begin_notice(feed);
    hz_write_number(notice, "time", beat->time_s);
    add_notice(feed, "beat", notice);
}

static void add_page(hzd_feed *feed, const hzd_reply *reply)
{
    g_autoptr(hz_document) document = hzd_read_back(reply->data, reply->size);
    const hz_value *page = hz_document_root(document);
    msgpack_object_array events = hz_field(page, "events")->via.array;
    for (const hz_value *event = events.ptr; event != events.ptr + events.size; event++) {
        feed->seq = hz_field(event, "seq")->via.u64;
        add_message(feed, hz_value_is_text(hz_field(event, "kind"), "rise") ? "rise" : "set",
                    event);
    }
    feed->seq = hz_field(page, "seq")->via.u64;
    feed->more = hz_field(page, "more")->via.boolean;
    if (feed->more)
        add_place(feed);
    add_beat_if_due(feed);
}

/* Replaying. */

static void replay_next(hzd_feeds *feeds);

/* After any other failure, such as `busy`, the next tick asks again. */
static void on_page(void *context, const hzd_reply *reply)
{
    hzd_feed *feed = context;
    hzd_feeds *feeds = feed->feeds;
    g_clear_pointer(&feed->request, hz_writer_free);
    feed->waiting = feed->more = false;
    feeds->replays--;
    if (!reply->error)
        add_page(feed, reply);
    else if (reply->error->status == HZ_GONE)
        reset(feed, reply->error->message);
    if (!feed->visit)
        free_feed(feed);
    else if (feed->text->len > 0)
        hzd_visit_resume(feed->visit);
    if (!reply->error)
        replay_next(feeds);
}

static void replay(hzd_feed *feed)
{
    hz_writer *message = feed->request = hz_writer_new();
    hz_write_map(message, NULL);
    hz_write_text(message, "op", "replay");
    hz_write_count(message, "after", feed->seq);
    hz_write_count(message, "limit", PAGE_EVENTS);
    if (feed->observer_ids) {
        hz_write_array(message, "observers");
        for (guint i = 0; i < feed->observer_ids->len; i++)
            hz_write_text(message, NULL, feed->observer_ids->pdata[i]);
        hz_write_end(message);
    }
    hz_write_end(message);
    feed->feeds->replays++;
    hzd_service_submit(feed->feeds->service,
                       &(hzd_request){hz_writer_data(message), hz_writer_size(message),
                                      .read_only = true, .done = on_page, .context = feed});
}

static void replay_next(hzd_feeds *feeds)
{
    while (feeds->replays < REPLAYS_MAX && !g_queue_is_empty(&feeds->behind))
        replay(g_queue_pop_head(&feeds->behind));
}

static void join_queue(hzd_feed *feed)
{
    feed->waiting = true;
    g_queue_push_tail(&feed->feeds->behind, feed);
}

static void tend(void *data, void *unused G_GNUC_UNUSED)
{
    hzd_feed *feed = data;
    if (feed->waiting || feed->text->len > 0)
        return;
    add_beat_if_due(feed);
    if (feed->text->len > 0)
        hzd_visit_resume(feed->visit);
    else if (feed->seq != feed->feeds->core->journal->seq)
        join_queue(feed);
}

static void on_tick(uv_timer_t *tick)
{
    hzd_feeds *feeds = tick->data;
    g_queue_foreach(&feeds->all, tend, NULL);
    replay_next(feeds);
}

/* The server calls this whenever the reader has room. */
static ssize_t give_text(void *context, uint64_t position G_GNUC_UNUSED, char *buffer,
                         size_t capacity)
{
    hzd_feed *feed = context;
    size_t size = MIN(capacity, feed->text->len - feed->sent);
    if (size == 0) {
        hzd_visit_pause(feed->visit);
        return 0;
    }
    memcpy(buffer, feed->text->str + feed->sent, size);
    feed->sent += size;
    if (feed->sent == feed->text->len) {
        g_string_truncate(feed->text, feed->sent = 0);
        if (feed->more) {
            join_queue(feed);
            replay_next(feed->feeds);
        }
    }
    return (ssize_t)size;
}

/* Beginning and end. */

/* `place` is "STREAM:SEQ" or "SEQ". */
static hz_status resume_from(hzd_feed *feed, const char *name, const char *place, hz_error *error)
{
    const char *colon = strrchr(place, ':');
    guint64 seq;
    if (!g_ascii_string_to_unsigned(colon ? colon + 1 : place, 10, 0, INT64_MAX, &seq, NULL))
        return hz_fail(error, HZ_BAD_REQUEST, "%s: is neither STREAM:SEQ nor SEQ", name);
    g_autofree char *stream = colon ? g_strndup(place, (size_t)(colon - place)) : NULL;
    const hzd_journal *journal = feed->feeds->core->journal;
    bool may_trail = feed->feeds->core->backend->trailing_s > 0; /* then only `replay` can tell */
    if (stream && !g_str_equal(stream, journal->stream))
        reset(feed, "the events are now those of another stream");
    else if (seq > journal->seq && !may_trail)
        reset(feed, "that is beyond the last event");
    else
        feed->seq = seq;
    return HZ_OK;
}

static hz_status read_wishes(hzd_feed *feed, hz_error *error)
{
    static const char *const lists[] = {"observer", NULL}, *const fields[] = {"observer", "after",
                                                                              NULL};
    struct MHD_Connection *connection = feed->visit->connection;
    g_autoptr(hz_writer) query = hz_writer_new();
    HZ_TRY(hzd_query_write(feed->visit, NULL, lists, query, error));
    g_autoptr(hz_document) document = hzd_read_back(hz_writer_data(query), hz_writer_size(query));
    HZ_TRY(hz_fields_check(hz_document_root(document), fields, error));
    HZ_TRY(hz_field_ids(hz_document_root(document), "observer", HZ_OPTIONAL, &feed->observer_ids,
                        error));

    /* A browser reconnects with the same URL, so its header must win. */
    const char *last_id = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Last-Event-ID");
    const char *after = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "after");
    if (last_id && *last_id)
        return resume_from(feed, "Last-Event-ID", last_id, error);
    return after ? resume_from(feed, "after", after, error) : HZ_OK;
}

static hz_status admit(hzd_feed *feed, hz_error *error)
{
    hzd_feeds *feeds = feed->feeds;
    if (feeds->all.length >= feeds->capacity)
        return hz_fail(error, HZ_BUSY,
                       "%u readers of events are the limit; raise connections in [http]",
                       feeds->capacity);
    HZ_TRY(read_wishes(feed, error));
    add_place(feed);
    if (g_queue_is_empty(&feeds->all))
        uv_timer_start(&feeds->tick, on_tick, TICK_MS, TICK_MS);
    g_queue_push_tail(&feeds->all, feed);
    return HZ_OK;
}

void hzd_feeds_serve(hzd_visit *visit)
{
    hzd_feeds *feeds = visit->http->feeds;
    hzd_feed *feed = g_new(hzd_feed, 1);
    *feed = (hzd_feed){
        .feeds = feeds,
        .visit = visit,
        .seq = feeds->core->journal->seq,
        .text = g_string_new("retry: 1000\n"),
    };
    hz_error error;
    if (admit(feed, &error) != HZ_OK) {
        free_feed(feed);
        hzd_visit_refuse(visit, hzd_http_status(error.status), &error);
        return;
    }
    visit->feed = feed;
    hzd_visit_respond(
        visit, MHD_HTTP_OK, "text/event-stream",
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES, give_text, feed, NULL));
}

void hzd_feed_end(hzd_feed *feed)
{
    hzd_feeds *feeds = feed->feeds;
    g_queue_remove(&feeds->all, feed);
    g_queue_remove(&feeds->behind, feed);
    if (g_queue_is_empty(&feeds->all))
        uv_timer_stop(&feeds->tick);
    feed->visit = NULL;
    if (!feed->request)
        free_feed(feed);
}

hzd_feeds *hzd_feeds_new(hzd_http *http, uv_loop_t *loop)
{
    hzd_feeds *feeds = g_new(hzd_feeds, 1);
    *feeds = (hzd_feeds){
        .service = http->service,
        .core = hzd_service_core(http->service),
        .capacity = (unsigned)http->config->max_connections * 3 / 4, /* the rest are for queries */
    };
    uv_timer_init(loop, &feeds->tick);
    feeds->tick.data = feeds;
    return feeds;
}

void hzd_feeds_close(hzd_feeds *feeds)
{
    for (const GList *link = feeds->all.head; link; link = link->next)
        hzd_visit_resume(((hzd_feed *)link->data)->visit);
    uv_close((uv_handle_t *)&feeds->tick, hzd_free_owner);
}
