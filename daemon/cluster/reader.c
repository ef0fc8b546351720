/*
 * The log is read through a consumer that lives on one server and keeps nothing. Whenever it skips
 * or falls silent it is simply made again: every node adds a record twice a second.
 */
#include "daemon/cluster/reader.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/cluster/assembly.h"
#include "daemon/cluster/provision.h"
#include "daemon/cluster/thread.h"
#include "daemon/log.h"

#define SILENCE_S 1.5
/* Shorter than any election of a leader. */
#define GAP_S 2.0
#define RETRY_S 0.1
#define REDIAL_S 0.5

enum {
    POLL_MS = 100,
    /* nats-server 2.9 may place a consumer on a server that is down, and then never answers. */
    SUBSCRIBE_WAIT_MS = 750,
    QUEUE_MAX_BYTES = 16 << 20,
    READING_BYTES = 4096,
    FAR_BEHIND_RECORDS = 4096,
};

struct hzd_reader {
    hzd_link *link;
    hzd_mailbox *mailbox;
    hzd_task_fn *notify;
    void *argument;

    hzd_thread thread;
    GQueue readings; /* shared, like the next */
    size_t queued_bytes;

    hzd_id stream;
    uint64_t journal_seq;
    bool is_provisioned, has_joined;
    uint64_t position; /* of the last record passed on; 0 while a checkpoint is needed */
    double stamp_s;
    uint64_t current_position;
    hzd_assembly *assembly;
};

void hzd_reading_free(hzd_reading *reading)
{
    g_clear_pointer(&reading->record, hzd_record_free);
    if (reading->image)
        g_string_free(reading->image, true);
    g_free(reading->failure);
    g_free(reading);
}

/* The queue. */

static size_t weight_of(const hzd_reading *reading)
{
    return READING_BYTES + (reading->record ? reading->record->size : 0);
}

static bool is_full(hzd_reader *self)
{
    hzd_thread_lock(&self->thread);
    bool full = self->queued_bytes > QUEUE_MAX_BYTES;
    hzd_thread_unlock(&self->thread);
    return full;
}

static void pass_on(hzd_reader *self, const hzd_reading *reading)
{
    hzd_thread_lock(&self->thread);
    self->queued_bytes += weight_of(reading);
    g_queue_push_tail(&self->readings, g_memdup2(reading, sizeof *reading));
    if (self->readings.length == 1)
        hzd_mailbox_post(self->mailbox, self->notify, self->argument);
    hzd_thread_unlock(&self->thread);
    while (is_full(self) && hzd_thread_rest(&self->thread, G_MAXDOUBLE))
        continue;
}

hzd_reading *hzd_reader_take(hzd_reader *reader)
{
    hzd_thread_lock(&reader->thread);
    hzd_reading *next = g_queue_pop_head(&reader->readings);
    if (next)
        reader->queued_bytes -= weight_of(next);
    hzd_thread_unlock_and_stir(&reader->thread);
    return next;
}

/* Joining. */

static hz_status fail_rewritten(const hzd_reader *self, hz_error *error)
{
    return hz_fail(error, HZ_BAD_REQUEST,
                   "the stream %s is no longer the log that this node has followed",
                   self->link->log_stream);
}

static hz_status load_checkpoint(hzd_reader *self, hz_error *error)
{
    hzd_checkpoint_head head;
    g_autoptr(GString) image = g_string_new(NULL);
    HZ_TRY(hzd_archive_load(self->link, self->stream, self->journal_seq, &head, image, error));
    if (self->has_joined && !g_str_equal(head.charter.stream, self->stream))
        return fail_rewritten(self, error);
    HZ_TRY(hzd_charter_check(&head.charter, self->link->config, error));
    g_strlcpy(self->stream, head.charter.stream, sizeof self->stream);
    self->journal_seq = UINT64_MAX; /* should it need another, the latest will do */
    self->has_joined = true;
    self->position = head.position;
    self->stamp_s = head.stamp_s;
    self->current_position = 0;
    g_clear_pointer(&self->assembly, hzd_assembly_free);
    self->assembly = hzd_assembly_new();
    pass_on(self, &(hzd_reading){.head = head, .image = g_steal_pointer(&image)});
    return HZ_OK;
}

/* It may only be that a new leader has yet to apply the last few. */
static hz_status fail_short(const hzd_reader *self, hz_error *error)
{
    hzd_checkpoint_head head = {0};
    HZ_TRY(hzd_archive_latest(self->link, &head, error));
    if (*head.charter.stream && !g_str_equal(head.charter.stream, self->stream))
        return fail_rewritten(self, error);
    return hz_fail(error, HZ_STORAGE, "the log ends before this node's place in it");
}

static hz_status find_place(hzd_reader *self, hz_error *error)
{
    if (!self->is_provisioned) {
        HZ_TRY(hzd_link_connect(self->link, error));
        HZ_TRY(hzd_provision(self->link, error));
        self->is_provisioned = true;
    }
    if (self->position == 0)
        HZ_TRY(load_checkpoint(self, error));
    uint64_t first, last;
    HZ_TRY(hzd_archive_extent(self->link, &first, &last, error));
    if (last < self->position)
        return fail_short(self, error);
    if (first > self->position + 1) {
        self->position = 0;
        return hz_fail(error, HZ_STORAGE, "the log has been trimmed past this node's place in it");
    }
    if (self->current_position == 0 || last > self->position + FAR_BEHIND_RECORDS)
        self->current_position = last;
    return HZ_OK;
}

/* Following. */

static hzd_record_kind kind_of(natsMsg *message)
{
    const char *dot = strrchr(natsMsg_GetSubject(message), '.');
    return hzd_record_kind_named(dot ? dot + 1 : "");
}

static void decode(hzd_reader *self, natsMsg *message)
{
    hzd_record *record = g_new(hzd_record, 1);
    *record = (hzd_record){
        .kind = kind_of(message),
        .position = self->position,
        .stamp_s = self->stamp_s,
        .size = (size_t)natsMsg_GetDataLength(message),
    };
    hz_error error;
    hz_status read = hzd_record_read(record, natsMsg_GetData(message), record->size, &error);
    if (hzd_assembly_take(self->assembly, record, &error) != HZ_OK || read != HZ_OK)
        hzd_log("passing over record %" PRIu64 " of %s: %s", record->position,
                self->link->log_stream, error.message);
    pass_on(self, &(hzd_reading){record, .is_current = self->position >= self->current_position});
}

/* A newer version adds a checkpoint of its format before anything that this one would misread. */
static hz_status check_charter(const hzd_reader *self, natsMsg *checkpoint, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    uint64_t format;
    if (hz_document_from_msgpack(natsMsg_GetData(checkpoint),
                                 (size_t)natsMsg_GetDataLength(checkpoint), &document,
                                 NULL) != HZ_OK ||
        hzd_read_count(hz_document_root(document), "format", &format, NULL) != HZ_OK)
        return HZ_OK;
    HZ_TRY(hzd_charter_check_format(format, error));
    const hz_value *stream = hz_field(hz_document_root(document), "stream");
    return !stream || hz_value_is_text(stream, self->stream) ? HZ_OK : fail_rewritten(self, error);
}

/* Gives NAN if it has no such record. */
static hz_status ask_leader(const hzd_reader *self, uint64_t position, double *stamp_s,
                            hz_error *error)
{
    g_autoptr(natsMsg) message = NULL;
    natsStatus outcome =
        js_GetMsg(&message, self->link->js, self->link->log_stream, position, NULL, NULL);
    *stamp_s = outcome == NATS_OK ? hzd_stamp_s(natsMsg_GetTime(message)) : NAN;
    return outcome == NATS_NOT_FOUND ? HZ_OK : hzd_link_check(outcome, "reading the log", error);
}

/*
 * Checks the last record read, and one in hand, against the leader's. In nats-server 2.9 a replica
 * can keep records that were never agreed, from either side of a gap in which it ceased to lead.
 */
static hz_status confirm(const hzd_reader *self, uint64_t position, double stamp_s, hz_error *error)
{
    double true_s;
    HZ_TRY(ask_leader(self, self->position, &true_s, error));
    if (!isnan(true_s) && true_s != self->stamp_s)
        return fail_rewritten(self, error);
    HZ_TRY(ask_leader(self, position, &true_s, error));
    if (true_s != stamp_s)
        return hz_fail(error, HZ_STORAGE, "the servers disagree on record %" PRIu64 " of the log",
                       position);
    return HZ_OK;
}

/* A consumer begins with the last record read, which shows whether this is still the same log. */
static hz_status take_message(hzd_reader *self, natsMsg *message, hz_error *error)
{
    jsMsgMetaData *about;
    HZ_TRY(hzd_link_check(natsMsg_GetMetaData(&about, message), "reading the log", error));
    uint64_t position = about->Sequence.Stream;
    double stamp_s = hzd_stamp_s(about->Timestamp);
    jsMsgMetaData_Destroy(about);
    bool is_in_line = position == self->position
                          ? stamp_s == self->stamp_s
                          : stamp_s >= self->stamp_s && stamp_s < self->stamp_s + GAP_S;
    if (position >= self->position && !is_in_line)
        HZ_TRY(confirm(self, position, stamp_s, error));
    if (position <= self->position)
        return HZ_OK;
    if (position > self->position + 1)
        return hz_fail(error, HZ_STORAGE, "record %" PRIu64 " of the log has not come",
                       self->position + 1);
    if (kind_of(message) == HZD_RECORD_CHECKPOINT)
        HZ_TRY(check_charter(self, message, error));
    self->position = position;
    self->stamp_s = stamp_s;
    decode(self, message);
    return HZ_OK;
}

/* Left to make the consumer itself, libnats would wait on NATS to delete it too. */
static hz_status subscribe(hzd_reader *self, natsSubscription **subscription, hz_error *error)
{
    const hzd_link *link = self->link;
    g_autofree char *random = g_uuid_string_random();
    g_autofree char *inbox = g_strconcat("_INBOX.", random, NULL);
    jsOptions patience;
    jsOptions_Init(&patience);
    patience.Wait = SUBSCRIBE_WAIT_MS;
    jsSubOptions options;
    jsSubOptions_Init(&options);
    options.Stream = link->log_stream;
    options.Config.DeliverSubject = inbox;
    options.Config.DeliverPolicy = js_DeliverByStartSequence;
    options.Config.OptStartSeq = self->position;
    options.Config.AckPolicy = js_AckNone;
    options.Config.FlowControl = true;
    options.Config.Heartbeat = 5 * G_GINT64_CONSTANT(1000000000); /* flow control needs one */
    options.Config.Replicas = 1;
    options.Config.MemoryStorage = true;
    jsConsumerInfo *consumer = NULL;
    natsStatus outcome =
        js_AddConsumer(&consumer, link->js, link->log_stream, &options.Config, &patience, NULL);
    if (outcome == NATS_OK) {
        options.Consumer = consumer->Name;
        outcome = js_SubscribeSync(subscription, link->js, NULL, &patience, &options, NULL);
    }
    jsConsumerInfo_Destroy(consumer);
    return hzd_link_check(outcome, "subscribing to the log", error);
}

static hz_status read_on(hzd_reader *self, natsSubscription *subscription, hz_error *error)
{
    for (double heard_steady_s = hzd_steady_s(); hzd_thread_goes_on(&self->thread);) {
        g_autoptr(natsMsg) message = NULL;
        natsStatus outcome = natsSubscription_NextMsg(&message, subscription, POLL_MS);
        if (outcome == NATS_TIMEOUT && hzd_steady_s() < heard_steady_s + SILENCE_S)
            continue;
        HZ_TRY(hzd_link_check(outcome, "reading the log", error));
        HZ_TRY(take_message(self, message, error));
        heard_steady_s = hzd_steady_s();
    }
    return HZ_OK;
}

static hz_status follow(hzd_reader *self, hz_error *error)
{
    natsSubscription *subscription = NULL;
    HZ_TRY(find_place(self, error));
    HZ_TRY(subscribe(self, &subscription, error));
    hz_status status = read_on(self, subscription, error);
    hzd_link_retire(self->link, subscription);
    return status;
}

static void *run(void *argument)
{
    hzd_reader *self = argument;
    hz_error error;
    hz_status status;
    while ((status = follow(self, &error)) == HZ_STORAGE) {
        hzd_link_note_trouble(self->link, &error);
        if (!hzd_thread_pause(&self->thread, self->link->connection ? RETRY_S : REDIAL_S))
            return NULL;
    }
    if (status != HZ_OK)
        pass_on(self, &(hzd_reading){.failure = g_memdup2(&error, sizeof error)});
    return NULL;
}

/* Beginning and end. */

hzd_reader *hzd_reader_new(hzd_link *link, const char *stream, uint64_t seq, hzd_mailbox *mailbox,
                           hzd_task_fn *notify, void *argument)
{
    hzd_reader *reader = g_new(hzd_reader, 1);
    *reader = (hzd_reader){link, mailbox, notify, argument, .journal_seq = seq};
    g_strlcpy(reader->stream, stream, sizeof reader->stream);
    hzd_thread_start(&reader->thread, "hzd-reader", run, reader);
    return reader;
}

void hzd_reader_interrupt(hzd_reader *reader)
{
    hzd_thread_interrupt(&reader->thread);
}

void hzd_reader_free(hzd_reader *reader)
{
    hzd_thread_join(&reader->thread);
    g_queue_clear_full(&reader->readings, (GDestroyNotify)hzd_reading_free);
    g_clear_pointer(&reader->assembly, hzd_assembly_free);
    g_free(reader);
}
