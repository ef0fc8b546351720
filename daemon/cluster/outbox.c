#include "daemon/cluster/outbox.h"

#include <inttypes.h>
#include <string.h>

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
        .volley = hzd_volley_new(link),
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
    if (hzd_outbox_is_empty(outbox))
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

bool hzd_outbox_is_empty(const hzd_outbox *outbox)
{
    return outbox->waiting.length == 0;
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

static hz_status publish(hzd_outbox *self, subject *to, hz_error *error)
{
    char id[sizeof(hzd_id) + 24], follows[24];
    g_snprintf(id, sizeof id, "%s:%" PRIu64, self->stream,
               g_array_index(to->events, queued, to->next).seq);
    g_snprintf(follows, sizeof follows, "%" PRIu64, to->position);
    const char *headers[] = {"Nats-Msg-Id", id, "Nats-Expected-Last-Subject-Sequence", follows,
                             NULL};
    write_body(self, to);
    return hzd_volley_ask(self->volley, to->name, headers, hz_writer_data(self->body),
                          hz_writer_size(self->body), error);
}

/* Asks the stream's leader. A direct get is quicker, but a replica may hold what was never agreed.
 */
static hz_status look_up(hzd_outbox *self, const subject *of, hz_error *error)
{
    g_autofree char *api = g_strconcat("$JS.API.STREAM.MSG.GET.", self->link->events_stream, NULL);
    g_autofree char *request = g_strdup_printf("{\"last_by_subj\":\"%s\"}", of->name);
    return hzd_volley_ask(self->volley, api, (const char *[]){NULL}, request, strlen(request),
                          error);
}

static hz_status ask_some(hzd_outbox *self, hz_error *error)
{
    for (size_t size = 0; size < VOLLEY_FULL_BYTES && self->in_flight->len < VOLLEY_MAX_MESSAGES &&
                          self->waiting.length > 0;) {
        subject *next = g_queue_pop_head(&self->waiting);
        g_ptr_array_add(self->in_flight, next);
        HZ_TRY(next->is_known ? publish(self, next, error) : look_up(self, next, error));
        size += next->is_known ? hz_writer_size(self->body) : LOOK_UP_BYTES;
    }
    return HZ_OK;
}

/* Answers. */

/* 0 if it is not a message of this numbering. */
static uint64_t last_seq_in(const hzd_outbox *self, const hz_value *message)
{
    const char *text = "";
    size_t size = 0;
    hz_field_bytes(message, "data", HZ_OPTIONAL, &text, &size, NULL);
    g_autofree char *data = g_strndup(text, size);
    g_autoptr(hz_document) document = NULL;
    if (size > 1)
        g_base64_decode_inplace(data, &size);
    if (hz_document_from_msgpack(data, size, &document, NULL) != HZ_OK)
        return 0;
    const hz_value *body = hz_document_root(document), *stream = hz_field(body, "stream");
    msgpack_object_array events = {0};
    uint64_t seq = 0;
    hz_field_array(body, "events", HZ_OPTIONAL, &events, NULL);
    if (stream && hz_value_is_text(stream, self->stream) && events.size > 0)
        hzd_read_count(&events.ptr[events.size - 1], "seq", &seq, NULL);
    return seq;
}

static hz_status fail_refused(const hz_value *refusal, hz_error *error)
{
    const char *cause = "it is refused";
    size_t size = strlen(cause);
    hz_field_bytes(refusal, "description", HZ_OPTIONAL, &cause, &size, NULL);
    return hz_fail(error, HZ_STORAGE, "%.*s", (int)size, cause);
}

/* A subject's messages may all have aged out, so what was known of its `seq` still stands. */
static hz_status take_last_message(const hzd_outbox *self, subject *of, const hz_value *answer,
                                   hz_error *error)
{
    const hz_value *refusal = hz_field(answer, "error"), *message = hz_field(answer, "message");
    uint64_t code = 0;
    of->position = 0;
    if (refusal) {
        hzd_read_count(refusal, "err_code", &code, NULL);
        return code == JSNoMessageFoundErr ? HZ_OK : fail_refused(refusal, error);
    }
    if (!message)
        return hz_fail(error, HZ_STORAGE, "its last message cannot be read");
    uint64_t seq = last_seq_in(self, message);
    of->seq = MAX(of->seq, seq);
    return hzd_read_count(message, "seq", &of->position, error);
}

static hz_status take_acknowledgement(subject *of, const hz_value *answer, hz_error *error)
{
    if (hz_field(answer, "error"))
        return fail_refused(hz_field(answer, "error"), error);
    if (hz_field(answer, "duplicate"))
        return hz_fail(error, HZ_STORAGE, "it has been sent before");
    HZ_TRY(hzd_read_count(answer, "seq", &of->position, error));
    of->seq = of->sent_seq;
    return HZ_OK;
}

static hz_status take_answer(const hzd_outbox *self, subject *of, natsMsg *answer, hz_error *error)
{
    bool was_known = of->is_known;
    of->is_known = false;
    if (!answer)
        return hz_fail(error, HZ_STORAGE, "the stream %s does not answer",
                       self->link->events_stream);
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(hz_document_from_json(natsMsg_GetData(answer), (size_t)natsMsg_GetDataLength(answer),
                                 &document, error));
    const hz_value *map = hz_document_root(document);
    HZ_TRY(was_known ? take_acknowledgement(of, map, error)
                     : take_last_message(self, of, map, error));
    of->is_known = true;
    return HZ_OK;
}

static void requeue(hzd_outbox *self, subject *each)
{
    while (each->next < each->events->len &&
           g_array_index(each->events, queued, each->next).seq <= each->seq)
        each->next++;
    if (each->next < each->events->len)
        g_queue_push_tail(&self->waiting, each);
    else
        g_clear_pointer(&each->events, g_array_unref);
}

hz_status hzd_outbox_send(hzd_outbox *outbox, hz_error *error)
{
    hz_status status = ask_some(outbox, error);
    g_autoptr(GPtrArray) answers = hzd_volley_gather(outbox->volley);
    for (guint i = 0; i < outbox->in_flight->len; i++) {
        subject *each = outbox->in_flight->pdata[i];
        hz_error fault;
        if (take_answer(outbox, each, i < answers->len ? answers->pdata[i] : NULL, &fault) !=
                HZ_OK &&
            status == HZ_OK)
            status = hz_fail(error, HZ_STORAGE, "%s: %s", each->name, fault.message);
        requeue(outbox, each);
    }
    g_ptr_array_set_size(outbox->in_flight, 0);
    return status;
}
