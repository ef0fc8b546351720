#include "daemon/publisher.h"

#include <math.h>
#include <string.h>

#define HOLD_MAX_S 0.1

enum {
    HOLD_MAX_EVENTS = 16384,
};

/* Outlives its observer for a while: should the id come back, `prev` carries on. */
typedef struct topic {
    char *name;
    uint64_t last_seq;
    GString *held; /* packed events, or NULL */
    size_t held_count;
    bool taken; /* whether those are in the batch being made */
} topic;

/* An event that has come since the last flush or offer. */
typedef struct arrival {
    topic *topic;
    size_t offset, size; /* in `packed` */
} arrival;

struct hzd_publisher {
    hzd_journal *journal;
    hzd_outlet outlet;
    GHashTable *topics; /* observer id -> topic */

    GArray *fresh; /* of arrival */
    GString *packed;
    bool urgent; /* whether any of them must not be held */

    GPtrArray *holding; /* of topic: those with events held, which are older than the fresh */
    size_t held_count;
    double held_since_steady_s;

    GString *batch;
    hz_writer *body;

    const hzd_clock *clock; /* or NULL */
    hzd_tally tally;
};

static void drop_held(topic *self)
{
    if (self->held)
        g_string_free(self->held, true);
    self->held = NULL;
    self->held_count = 0;
}

static void free_topic(void *data)
{
    topic *self = data;
    drop_held(self);
    g_free(self->name);
    g_free(self);
}

hzd_publisher *hzd_publisher_new(hzd_journal *journal, hzd_outlet outlet)
{
    hzd_publisher *publisher = g_new(hzd_publisher, 1);
    *publisher = (hzd_publisher){
        .journal = journal,
        .outlet = outlet,
        .topics = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_topic),
        .fresh = g_array_new(false, false, sizeof(arrival)),
        .packed = g_string_new(NULL),
        .holding = g_ptr_array_new(),
        .batch = g_string_new(NULL),
        .body = hz_writer_new(),
    };
    return publisher;
}

void hzd_publisher_free(hzd_publisher *publisher)
{
    hz_writer_free(publisher->body);
    g_string_free(publisher->batch, true);
    g_ptr_array_unref(publisher->holding);
    g_string_free(publisher->packed, true);
    g_array_unref(publisher->fresh);
    g_hash_table_unref(publisher->topics);
    g_free(publisher);
}

void hzd_publisher_time_by(hzd_publisher *publisher, const hzd_clock *clock)
{
    publisher->clock = clock;
}

const hzd_tally *hzd_publisher_tally(const hzd_publisher *publisher)
{
    return &publisher->tally;
}

/* Topics. */

static topic *topic_of(hzd_publisher *publisher, const char *observer_id)
{
    topic *found = g_hash_table_lookup(publisher->topics, observer_id);
    if (!found) {
        found = g_new0(topic, 1);
        found->name = g_strconcat(HZ_TOPIC_VISIBILITY, observer_id, NULL);
        g_hash_table_insert(publisher->topics, found->name + strlen(HZ_TOPIC_VISIBILITY), found);
    }
    return found;
}

static void write_topic(void *observer_id, void *each, void *writer)
{
    hz_write_count(writer, observer_id, ((const topic *)each)->last_seq);
}

void hzd_publisher_write_topics(const hzd_publisher *publisher, hz_writer *writer)
{
    g_hash_table_foreach(publisher->topics, write_topic, writer);
}

void hzd_publisher_restore_topic(hzd_publisher *publisher, const char *observer_id, uint64_t seq)
{
    topic_of(publisher, observer_id)->last_seq = seq;
}

void hzd_publisher_prune(hzd_publisher *publisher, const hz_engine *engine)
{
    g_assert(hzd_publisher_is_level(publisher));
    GHashTableIter topics;
    g_hash_table_iter_init(&topics, publisher->topics);
    for (void *id, *each; g_hash_table_iter_next(&topics, &id, &each);)
        if (((topic *)each)->last_seq <= publisher->journal->trimmed_seq &&
            !hz_engine_observer(engine, id))
            g_hash_table_iter_remove(&topics);
}

/* Collecting. */

void hzd_publisher_add(hzd_publisher *publisher, const hz_event_view *event)
{
    arrival added = {topic_of(publisher, event->observer_id), publisher->packed->len, 0};
    hzd_batch_pack(publisher->packed, event);
    added.size = publisher->packed->len - added.offset;
    g_array_append_val(publisher->fresh, added);
    publisher->urgent |= hzd_cause_is_timed(event->cause);
}

void hzd_publisher_collect(void *publisher, const hz_change *change)
{
    hz_event_view event = hz_event_of(change);
    hzd_publisher_add(publisher, &event);
}

size_t hzd_publisher_fresh(const hzd_publisher *publisher)
{
    return publisher->fresh->len;
}

bool hzd_publisher_is_level(const hzd_publisher *publisher)
{
    return publisher->fresh->len == 0 && publisher->held_count == 0;
}

static void forget_fresh(hzd_publisher *publisher)
{
    g_array_set_size(publisher->fresh, 0);
    g_string_truncate(publisher->packed, 0);
    publisher->urgent = false;
}

/*
 * Groups the fresh events by topic, so each pair's keep their order. Sorting by time would not
 * keep it: a late report's event may be dated before the expiry that it follows.
 */
static void hold_fresh(hzd_publisher *publisher)
{
    if (publisher->held_count == 0)
        publisher->held_since_steady_s = hzd_steady_s();
    for (guint i = 0; i < publisher->fresh->len; i++) {
        const arrival *each = &g_array_index(publisher->fresh, arrival, i);
        if (each->topic->held_count++ == 0) {
            each->topic->held = g_string_new(NULL);
            g_ptr_array_add(publisher->holding, each->topic);
        }
        g_string_append_len(each->topic->held, publisher->packed->str + each->offset,
                            (gssize)each->size);
    }
    publisher->held_count += publisher->fresh->len;
    forget_fresh(publisher);
}

/* Sending. */

static hz_writer *begin_message(hzd_publisher *publisher)
{
    hz_writer_clear(publisher->body);
    hz_write_map(publisher->body, NULL);
    hz_write_text(publisher->body, "stream", publisher->journal->stream);
    return publisher->body;
}

static void send_message(hzd_publisher *publisher, const char *topic_name)
{
    hz_write_end(publisher->body);
    publisher->outlet.send(publisher->outlet.context, topic_name, hz_writer_data(publisher->body),
                           hz_writer_size(publisher->body));
}

/* Sends `event`, and those next that share its topic. Returns whether `event` is now another. */
static bool send_run(hzd_publisher *publisher, hzd_batch *rest, hz_event_view *event, double now_s)
{
    const char *observer_id = event->observer_id;
    topic *shared = topic_of(publisher, observer_id);
    hz_writer *body = begin_message(publisher);
    hz_write_count(body, "prev", shared->last_seq);
    hz_write_array(body, "events");
    bool more;
    int count = 0;
    do {
        hz_event_write(body, event);
        hzd_tally_add(&publisher->tally, event, now_s);
        shared->last_seq = event->seq;
        more = hzd_batch_next(rest, event);
    } while (more && ++count < HZD_MESSAGE_MAX_EVENTS &&
             g_str_equal(event->observer_id, observer_id));
    hz_write_end(body);
    send_message(publisher, shared->name);
    return more;
}

void hzd_publisher_beat(hzd_publisher *publisher, double time_s)
{
    hz_writer *body = begin_message(publisher);
    hz_write_count(body, "seq", publisher->journal->seq);
    hz_write_number(body, "time", time_s);
    send_message(publisher, HZ_TOPIC_BEAT);
    publisher->tally.beat =
        (hzd_beat){publisher->tally.beat.number + 1, publisher->journal->seq, time_s};
}

static double now_s_of(const hzd_publisher *publisher)
{
    return publisher->clock ? hzd_clock_now_s(publisher->clock) : NAN;
}

static void send_batch(hzd_publisher *publisher, hzd_batch batch)
{
    double now_s = now_s_of(publisher);
    hz_event_view event;
    for (bool more = hzd_batch_next(&batch, &event); more;)
        more = send_run(publisher, &batch, &event, now_s);
}

static void pass_over_batch(hzd_publisher *publisher, hzd_batch batch, bool is_tallied)
{
    double now_s = now_s_of(publisher);
    for (hz_event_view event; hzd_batch_next(&batch, &event);) {
        topic_of(publisher, event.observer_id)->last_seq = event.seq;
        if (is_tallied)
            hzd_tally_add(&publisher->tally, &event, now_s);
    }
}

/* Publishing. */

/* Returns how many events it has added to the batch. */
static size_t take_held(hzd_publisher *publisher, topic *from)
{
    if (from->taken || !from->held)
        return 0;
    from->taken = true;
    g_string_append_len(publisher->batch, from->held->str, (gssize)from->held->len);
    return from->held_count;
}

/* The fresh events, each after what its topic holds; and before them, if asked, all that is held.
 */
static size_t make_batch(hzd_publisher *publisher, bool with_all_held)
{
    size_t count = publisher->fresh->len;
    g_string_truncate(publisher->batch, 0);
    for (guint i = 0; with_all_held && i < publisher->holding->len; i++)
        count += take_held(publisher, publisher->holding->pdata[i]);
    for (guint i = 0; i < publisher->fresh->len; i++) {
        const arrival *each = &g_array_index(publisher->fresh, arrival, i);
        count += take_held(publisher, each->topic);
        g_string_append_len(publisher->batch, publisher->packed->str + each->offset,
                            (gssize)each->size);
    }
    return count;
}

static void settle_taken(hzd_publisher *publisher, bool journalled)
{
    guint kept = 0;
    for (guint i = 0; i < publisher->holding->len; i++) {
        topic *each = publisher->holding->pdata[i];
        if (each->taken && journalled) {
            publisher->held_count -= each->held_count;
            drop_held(each);
        } else {
            publisher->holding->pdata[kept++] = each;
        }
        each->taken = false;
    }
    g_ptr_array_set_size(publisher->holding, (gint)kept);
}

static hz_status publish(hzd_publisher *publisher, bool with_all_held, hz_error *error)
{
    hzd_journal *journal = publisher->journal;
    size_t count = make_batch(publisher, with_all_held);
    hzd_batch batch = {journal->seq, publisher->batch->str, publisher->batch->len};
    hz_status status = count > 0 ? journal->append(journal, publisher->batch, count, error) : HZ_OK;
    settle_taken(publisher, status == HZ_OK);
    HZ_TRY(status);
    forget_fresh(publisher);
    send_batch(publisher, batch);
    return HZ_OK;
}

hz_status hzd_publisher_relay(hzd_publisher *publisher, const GString *events, size_t count,
                              bool is_news, hz_error *error)
{
    hzd_journal *journal = publisher->journal;
    hzd_batch batch = {journal->seq, events->str, events->len};
    HZ_TRY(journal->append(journal, events, count, error));
    if (is_news && publisher->outlet.is_heard(publisher->outlet.context))
        send_batch(publisher, batch);
    else
        pass_over_batch(publisher, batch, is_news);
    return HZ_OK;
}

hz_status hzd_publisher_flush(hzd_publisher *publisher, hz_error *error)
{
    if (publisher->fresh->len > HZD_ORDERED_FLUSH_MAX)
        hold_fresh(publisher);
    return publish(publisher, true, error);
}

static bool has_held_enough(const hzd_publisher *publisher)
{
    return publisher->held_count >= HOLD_MAX_EVENTS ||
           (publisher->held_count > 0 &&
            hzd_steady_s() > publisher->held_since_steady_s + HOLD_MAX_S);
}

hz_status hzd_publisher_offer(hzd_publisher *publisher, hz_error *error)
{
    if (!publisher->urgent)
        hold_fresh(publisher);
    if (publisher->fresh->len > HZD_ORDERED_FLUSH_MAX || has_held_enough(publisher))
        return hzd_publisher_flush(publisher, error);
    return publisher->urgent ? publish(publisher, false, error) : HZ_OK;
}
