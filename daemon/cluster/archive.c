#include "daemon/cluster/archive.h"

#include <inttypes.h>

typedef struct entry {
    hzd_checkpoint_head head;
    uint64_t own_position, previous; /* of `checkpoint` records; 0 if there is none before */
    GArray *parts;                   /* of uint64_t: their positions */
} entry;

static void free_entry(entry *self)
{
    g_array_unref(self->parts);
    g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(entry, free_entry)

hz_status hzd_archive_extent(hzd_link *link, uint64_t *first, uint64_t *last, hz_error *error)
{
    g_autoptr(jsStreamInfo) info = NULL;
    natsStatus outcome = js_GetStreamInfo(&info, link->js, link->log_stream, NULL, NULL);
    if (outcome == NATS_NOT_FOUND)
        return hz_fail(error, HZ_STORAGE, "the stream %s is gone; has the server lost its store?",
                       link->log_stream);
    HZ_TRY(hzd_link_check(outcome, "reading the log", error));
    *first = info->State.FirstSeq;
    *last = info->State.LastSeq;
    return HZ_OK;
}

/* Reading. */

static hz_status read_part(void *parts, const hz_value *member, hz_error *error)
{
    uint64_t position;
    HZ_TRY(hzd_value_count(member, &position, error));
    g_array_append_val((GArray *)parts, position);
    return HZ_OK;
}

static hz_status read_entry(natsMsg *message, entry *into, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    hzd_checkpoint_head *head = &into->head;
    HZ_TRY(hz_document_from_msgpack(natsMsg_GetData(message),
                                    (size_t)natsMsg_GetDataLength(message), &document, error));
    const hz_value *map = hz_document_root(document);
    HZ_TRY(hzd_charter_read(map, &head->charter, error));
    head->position = into->own_position;
    head->stamp_s = hzd_stamp_s(natsMsg_GetTime(message));
    if (!hz_field(map, "parts"))
        return HZ_OK;
    HZ_TRY(hz_field_count(map, "previous", HZ_OPTIONAL, 1, into->own_position - 1, &into->previous,
                          error));
    HZ_TRY(hzd_read_count(map, "position", &head->position, error));
    HZ_TRY(hzd_read_number(map, "stamp", &head->stamp_s, error));
    HZ_TRY(hzd_read_count(map, "seq", &head->seq, error));
    HZ_TRY(hzd_read_count(map, "log_bytes", &head->log_bytes, error));
    return hz_field_each(map, "parts", read_part, into->parts, error);
}

/* With `position` 0, the latest. Gives NULL if it is not there. */
static hz_status fetch_entry(hzd_link *link, uint64_t position, entry **found, hz_error *error)
{
    g_autofree char *subject =
        g_strconcat(link->log_prefix, hzd_record_kind_name(HZD_RECORD_CHECKPOINT), NULL);
    g_autoptr(natsMsg) message = NULL;
    natsStatus outcome =
        position ? js_GetMsg(&message, link->js, link->log_stream, position, NULL, NULL)
                 : js_GetLastMsg(&message, link->js, link->log_stream, subject, NULL, NULL);
    if (outcome == NATS_NOT_FOUND)
        return HZ_OK;
    HZ_TRY(hzd_link_check(outcome, "reading a checkpoint", error));
    *found = g_new(entry, 1);
    **found = (entry){.own_position = natsMsg_GetSequence(message),
                      .parts = g_array_new(false, false, sizeof(uint64_t))};
    if (read_entry(message, *found, error) == HZ_OK)
        return HZ_OK;
    hz_error_prefix(error, "%s: record %" PRIu64 ": ", link->log_stream, (*found)->own_position);
    return HZ_BAD_REQUEST;
}

hz_status hzd_archive_latest(hzd_link *link, hzd_checkpoint_head *head, hz_error *error)
{
    g_autoptr(entry) latest = NULL;
    HZ_TRY(fetch_entry(link, 0, &latest, error));
    if (latest)
        *head = latest->head;
    return HZ_OK;
}

hz_status hzd_archive_is_purged(hzd_link *link, bool *is_purged, hz_error *error)
{
    uint64_t first, last;
    hzd_checkpoint_head latest = {0};
    HZ_TRY(hzd_archive_extent(link, &first, &last, error));
    HZ_TRY(hzd_archive_latest(link, &latest, error));
    *is_purged = first > 1 && latest.position < first;
    return HZ_OK;
}

/* Of entry, the latest first: the checkpoints that the log still has all it takes to start from. */
static hz_status list_entries(hzd_link *link, GPtrArray *entries, hz_error *error)
{
    uint64_t first, last, position = 0;
    HZ_TRY(hzd_archive_extent(link, &first, &last, error));
    do {
        g_autoptr(entry) next = NULL;
        HZ_TRY(fetch_entry(link, position, &next, error));
        if (!next || next->head.position < first)
            break;
        position = next->previous;
        g_ptr_array_add(entries, g_steal_pointer(&next));
    } while (position >= first && position > 0);
    return HZ_OK;
}

static GPtrArray *new_entries(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)free_entry);
}

static hz_status fetch_image(hzd_link *link, const entry *chosen, GString *image, hz_error *error)
{
    for (guint i = 0; i < chosen->parts->len; i++) {
        g_autoptr(natsMsg) part = NULL;
        uint64_t position = g_array_index(chosen->parts, uint64_t, i);
        HZ_TRY(hzd_link_check(js_GetMsg(&part, link->js, link->log_stream, position, NULL, NULL),
                              "reading a checkpoint", error));
        g_string_append_len(image, natsMsg_GetData(part), natsMsg_GetDataLength(part));
    }
    return HZ_OK;
}

/* Writing. */

/*
 * NATS refuses it unless `previous` is still the latest, so the checkpoints stay in one line. Two
 * that arrive together may both pass that check; if they have the same `id`, it drops the second.
 */
static hz_status append_entry(hzd_link *link, const hz_writer *record, uint64_t previous,
                              const char *id, hz_error *error)
{
    jsPubOptions options = {
        .MsgId = id, .ExpectLastSubjectSeq = previous, .ExpectNoMessage = previous == 0};
    return hzd_link_append(link, HZD_RECORD_CHECKPOINT, hz_writer_data(record),
                           hz_writer_size(record), &options, NULL, error);
}

static hz_status found_cluster(hzd_link *link, hz_error *error)
{
    bool is_purged;
    HZ_TRY(hzd_archive_is_purged(link, &is_purged, error));
    if (is_purged)
        return hz_fail(error, HZ_STORAGE,
                       "the stream %s has been purged; unless a running node mends it, restore it "
                       "from a backup, or delete it to begin an empty cluster",
                       link->log_stream);
    hzd_charter charter = hzd_charter_draw_up(link->config);
    g_strlcpy(charter.stream, link->proposed_stream, sizeof charter.stream);
    g_autoptr(hz_writer) record = hz_writer_new();
    hz_write_map(record, NULL);
    hzd_charter_write(record, &charter);
    hz_write_end(record);
    return append_entry(link, record, 0, "founding", error);
}

static const entry *choose(const GPtrArray *entries, const char *stream, uint64_t seq)
{
    for (guint i = 0; i < entries->len; i++) {
        const entry *each = entries->pdata[i];
        if (g_str_equal(each->head.charter.stream, stream) && each->head.seq <= seq)
            return each;
    }
    return entries->pdata[0];
}

hz_status hzd_archive_load(hzd_link *link, const char *stream, uint64_t seq,
                           hzd_checkpoint_head *head, GString *image, hz_error *error)
{
    g_autoptr(GPtrArray) entries = new_entries();
    HZ_TRY(list_entries(link, entries, error));
    if (entries->len == 0) {
        hz_status founded = found_cluster(link, error); /* or another node was quicker */
        HZ_TRY(list_entries(link, entries, error));
        if (entries->len == 0)
            HZ_TRY(founded);
    }
    if (entries->len == 0)
        return hz_fail(error, HZ_STORAGE, "the log has no checkpoint to start from");
    const entry *chosen = choose(entries, stream, seq);
    *head = chosen->head;
    return fetch_image(link, chosen, image, error);
}

static hz_status append_parts(hzd_link *link, const hz_writer *image, hz_writer *record,
                              hz_error *error)
{
    hz_write_array(record, "parts");
    for (size_t offset = 0, size = hz_writer_size(image); offset < size; offset += HZD_PART_BYTES) {
        uint64_t position;
        HZ_TRY(hzd_link_append(link, HZD_RECORD_IMAGE, hz_writer_data(image) + offset,
                               MIN(size - offset, HZD_PART_BYTES), NULL, &position, error));
        hz_write_count(record, NULL, position);
    }
    hz_write_end(record);
    return HZ_OK;
}

static bool is_within_limits(const hzd_config *config, const hzd_checkpoint_head *from,
                             const hzd_checkpoint_head *to)
{
    return (double)(to->log_bytes - from->log_bytes) <= config->journal_max_mib * (1 << 20) &&
           to->stamp_s - from->stamp_s <= config->journal_max_age_days * HZ_DAY_S;
}

/* The checkpoint before always stays, so that a node that is a little behind is not cut off. */
static hz_status trim(hzd_link *link, const hzd_checkpoint_head *latest, hz_error *error)
{
    g_autoptr(GPtrArray) entries = new_entries();
    HZ_TRY(list_entries(link, entries, error));
    for (guint i = 2; i < entries->len; i++) {
        const entry *each = entries->pdata[i], *later = entries->pdata[i - 1];
        if (is_within_limits(link->config, &each->head, latest))
            continue;
        jsOptions options;
        jsOptions_Init(&options);
        options.Stream.Purge.Sequence = later->head.position;
        return hzd_link_check(js_PurgeStream(link->js, link->log_stream, &options, NULL),
                              "trimming the log", error);
    }
    return HZ_OK;
}

hz_status hzd_archive_store(hzd_link *link, const hzd_checkpoint_head *head, const hz_writer *image,
                            hz_error *error)
{
    bool is_purged;
    g_autoptr(entry) latest = NULL;
    HZ_TRY(hzd_archive_is_purged(link, &is_purged, error));
    HZ_TRY(fetch_entry(link, 0, &latest, error));
    if (latest ? !g_str_equal(latest->head.charter.stream, head->charter.stream) : !is_purged)
        return hz_fail(error, HZ_STORAGE, "the log is not this node's any more");
    uint64_t previous = latest ? latest->own_position : 0;
    if (previous > head->position)
        return HZ_OK; /* another node has been quicker */

    g_autoptr(hz_writer) record = hz_writer_new();
    hz_write_map(record, NULL);
    hzd_charter_write(record, &head->charter);
    if (previous > 0)
        hz_write_count(record, "previous", previous);
    hz_write_count(record, "position", head->position);
    hz_write_number(record, "stamp", head->stamp_s);
    hz_write_count(record, "seq", head->seq);
    hz_write_count(record, "log_bytes", head->log_bytes);
    HZ_TRY(append_parts(link, image, record, error));
    hz_write_end(record);
    HZ_TRY(append_entry(link, record, previous, NULL, error));
    return trim(link, head, error);
}
