#include "daemon/cluster/outbox.h"

#include <inttypes.h>

#include "daemon/cluster/volley.h"
#include "daemon/publisher.h"

enum {
    VOLLEY_MAX_MESSAGES = 1024,
    VOLLEY_FULL_BYTES = 2 << 20,
    LOOK_UP_BYTES = 8 << 10, /* a guess at its answer, which holds a whole message */
    FORGET_MIN_SUBJECTS = 4096,
};

typedef struct queued {
    uint64_t seq;
    size_t offset, size; /* in `packed` */
} queued;

typedef struct subject {
    hzd_id observer_id;
    char *name;
    bool is_known;     /* whether the next two are taken to be as NATS has them */
    uint64_t position; /* of its last message in the stream, or 0 */
    uint64_t seq;      /* of the last event in that */
    GArray *events;    /* of queued, or NULL */
    guint next;
    uint64_t sent_seq; /* of the last event in flight */
    bool was_used;
} subject;

struct hzd_outbox {
    hzd_link *link;
    hzd_id stream;
    GHashTable *subjects; /* by observer id */
    guint forget_at;
    GString *packed;
    size_t count;
    GQueue waiting;       /* of subject: those with events */
    GPtrArray *in_flight; /* of subject */
    hzd_volley *volley;
    hz_writer *body;
};

char *hzd_subject_token(const char *id)
{
    GString *token = g_string_new(NULL);
    for (; *id; id++)
        if (g_ascii_isalnum(*id) || *id == '-' || *id == '_')
            g_string_append_c(token, *id);
        else
            g_string_append_printf(token, "%%%02X", (unsigned char)*id);
    return g_string_free(token, false);
}

static void free_subject(void *data)
{
    subject *self = data;
    g_clear_pointer(&self->events, g_array_unref);
    g_free(self->name);
    g_free(self);
}

hzd_outbox *hzd_outbox_new(hzd_link *link, const char *stream)
{
    hzd_outbox *outbox = g_new(hzd_outbox, 1);
    *outbox = (hzd_outbox){
        .link = link,
        .subjects = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_subject),
        .forget_at = FORGET_MIN_SUBJECTS,
        .packed = g_string_new(NULL),
        .in_flight = g_ptr_array_new(),
        .volley = hzd_volley_new(link, link->events_stream),
        .body = hz_writer_new(),
    };
    g_strlcpy(outbox->stream, stream, sizeof outbox->stream);
    return outbox;
}

void hzd_outbox_free(hzd_outbox *outbox)
{
    hz_writer_free(outbox->body);
    hzd_volley_free(outbox->volley);
    g_ptr_array_unref(outbox->in_flight);
    g_queue_clear(&outbox->waiting);
    g_string_free(outbox->packed, true);
    g_hash_table_unref(outbox->subjects);
    g_free(outbox);
}

/* Collecting. */

static gboolean is_disused(void *id G_GNUC_UNUSED, void *each, void *unused G_GNUC_UNUSED)
{
    subject *self = each;
    bool disused = !self->was_used && !self->events;
    self->was_used = false;
    return disused;
}

/* Observers come and go. Forgetting one that is merely quiet costs only a look at its subject. */
static subject *add_subject(hzd_outbox *self, const char *observer_id)
{
    if (g_hash_table_size(self->subjects) >= self->forget_at) {
        g_hash_table_foreach_remove(self->subjects, is_disused, NULL);
        self->forget_at = MAX(g_hash_table_size(self->subjects) * 3 / 2, FORGET_MIN_SUBJECTS);
    }
    g_autofree char *token = hzd_subject_token(observer_id);
    subject *added = g_new0(subject, 1);
    g_strlcpy(added->observer_id, observer_id, sizeof added->observer_id);
    added->name = g_strconcat(self->link->events_prefix, token, NULL);
    g_hash_table_insert(self->subjects, added->observer_id, added);
    return added;
}

void hzd_outbox_add(hzd_outbox *outbox, const char *observer_id, hzd_batch event)
{
    if (outbox->count++ == 0)
        g_string_truncate(outbox->packed, 0);
    subject *to = g_hash_table_lookup(outbox->subjects, observer_id);
    to = to ? to : add_subject(outbox, observer_id);
    to->was_used = true;
    if (!to->events) {
        to->events = g_array_new(false, false, sizeof(queued));
        to->next = 0;
        g_queue_push_tail(&outbox->waiting, to);
    }
    queued added = {event.after_seq + 1, outbox->packed->len, event.size};
    g_array_append_val(to->events, added);
    g_string_append_len(outbox->packed, event.data, (gssize)event.size);
}

size_t hzd_outbox_count(const hzd_outbox *outbox)
{
    return outbox->count;
}

/* Asking. */

static void write_body(hzd_outbox *self, subject *to)
{
    hz_writer_clear(self->body);
    hz_write_map(self->body, NULL);
    hz_write_text(self->body, "stream", self->stream);
    hz_write_count(self->body, "prev", to->seq);
    hz_write_array(self->body, "events");
    for (guint i = to->next; i < MIN(to->events->len, to->next + HZD_MESSAGE_MAX_EVENTS); i++) {
        const queued *each = &g_array_index(to->events, queued, i);
        hz_event_view event;
        hzd_batch_next(&(hzd_batch){each->seq - 1, self->packed->str + each->offset, each->size},
                       &event);
        hz_event_write(self->body, &event);
        to->sent_seq = each->seq;
    }
    hz_write_end(self->body);
    hz_write_end(self->body);
}

static void publish(hzd_outbox *self, subject *to)
{
    char id[sizeof(hzd_id) + 24];
    g_snprintf(id, sizeof id, "%s:%" PRIu64, self->stream,
               g_array_index(to->events, queued, to->next).seq);
    write_body(self, to);
    hzd_volley_publish(self->volley,
                       &(hzd_letter){to->name, to->position, "Nats-Msg-Id", id,
                                     hz_writer_data(self->body), hz_writer_size(self->body)});
}

static void ask_some(hzd_outbox *self)
{
    for (size_t size = 0; size < VOLLEY_FULL_BYTES && self->in_flight->len < VOLLEY_MAX_MESSAGES &&
                          self->waiting.length > 0;) {
        subject *next = g_queue_pop_head(&self->waiting);
        g_ptr_array_add(self->in_flight, next);
        if (next->is_known)
            publish(self, next);
        else
            hzd_volley_look_up(self->volley, next->name);
        size += next->is_known ? hz_writer_size(self->body) : LOOK_UP_BYTES;
    }
}

/* Answers. */

/* 0 if it is not a message of this numbering. */
static uint64_t last_seq_in(const hzd_outbox *self, const GString *message)
{
    g_autoptr(hz_document) document = NULL;
    if (!message || hz_document_from_msgpack(message->str, message->len, &document, NULL) != HZ_OK)
        return 0;
    const hz_value *body = hz_document_root(document), *stream = hz_field(body, "stream");
    msgpack_object_array events = {0};
    uint64_t seq = 0;
    hz_field_array(body, "events", HZ_OPTIONAL, &events, NULL);
    if (stream && hz_value_is_text(stream, self->stream) && events.size > 0)
        hzd_read_count(&events.ptr[events.size - 1], "seq", &seq, NULL);
    return seq;
}

/* A subject's messages may all have aged out, so what was known of its `seq` still stands. */
static void take_answer(const hzd_outbox *self, subject *of, const hzd_answer *answer)
{
    if (answer->error.status == HZ_OK) {
        uint64_t seq = of->is_known ? of->sent_seq : last_seq_in(self, answer->data);
        of->seq = MAX(of->seq, seq);
        of->position = answer->position;
    }
    of->is_known = answer->error.status == HZ_OK;
}

static void requeue(hzd_outbox *self, subject *each)
{
    while (each->next < each->events->len &&
           g_array_index(each->events, queued, each->next).seq <= each->seq) {
        each->next++;
        self->count--;
    }
    if (each->next < each->events->len)
        g_queue_push_tail(&self->waiting, each);
    else
        g_clear_pointer(&each->events, g_array_unref);
}

hz_status hzd_outbox_send(hzd_outbox *outbox, hz_error *error)
{
    hz_status status = HZ_OK;
    ask_some(outbox);
    g_autoptr(GArray) answers = hzd_volley_gather(outbox->volley);
    for (guint i = 0; i < outbox->in_flight->len; i++) {
        subject *each = outbox->in_flight->pdata[i];
        const hzd_answer *answer = &g_array_index(answers, hzd_answer, i);
        if (answer->error.status != HZ_OK && status == HZ_OK)
            status = hz_fail(error, HZ_STORAGE, "%s: %s", each->name, answer->error.message);
        take_answer(outbox, each, answer);
        requeue(outbox, each);
    }
    g_ptr_array_set_size(outbox->in_flight, 0);
    return status;
}
