#include "daemon/cluster/record.h"

#include <zlib.h>

#include "daemon/batch.h"

#define X(symbol, name) name,
static const char *const kind_names[] = {HZD_RECORD_MAP(X)};
#undef X

const char *hzd_record_kind_name(hzd_record_kind kind)
{
    return kind_names[kind];
}

hzd_record_kind hzd_record_kind_named(const char *name)
{
    hzd_record_kind kind = 0;
    while (kind < HZD_RECORD_UNKNOWN && !g_str_equal(kind_names[kind], name))
        kind++;
    return kind;
}

static void free_bytes(GString *bytes)
{
    g_string_free(bytes, true);
}

void hzd_record_free(hzd_record *record)
{
    g_clear_pointer(&record->changes, g_ptr_array_unref);
    g_clear_pointer(&record->part.data, free_bytes);
    g_clear_pointer(&record->events.events, free_bytes);
    g_free(record);
}

/* Writing. */

static hz_writer *begin(const char *node)
{
    hz_writer *writer = hz_writer_new();
    hz_write_map(writer, NULL);
    hz_write_text(writer, "node", node);
    return writer;
}

static hz_writer *end(hz_writer *writer)
{
    hz_write_end(writer);
    return writer;
}

static hz_writer *begin_audited(const char *node, hzd_audit audit)
{
    hz_writer *writer = begin(node);
    if (audit.position == 0)
        return writer;
    hz_write_count(writer, "audit", audit.position);
    hz_write_count(writer, "digest", audit.digest);
    hz_write_count(writer, "joined", audit.joined);
    return writer;
}

hz_writer *hzd_record_tick(const char *node, hzd_audit audit)
{
    return end(begin_audited(node, audit));
}

hz_writer *hzd_record_changes(const char *node, const GPtrArray *writers)
{
    hz_writer *writer = begin(node);
    hz_write_array(writer, "changes");
    for (guint i = 0; i < writers->len; i++)
        hz_write_bytes(writer, NULL, hz_writer_data(writers->pdata[i]),
                       hz_writer_size(writers->pdata[i]));
    return end(end(writer));
}

hz_writer *hzd_record_part(const char *node, uint64_t ticket, const hz_writer *whole, size_t index)
{
    size_t offset = index * HZD_PART_BYTES, size = hz_writer_size(whole);
    hz_writer *writer = begin(node);
    hz_write_count(writer, "ticket", ticket);
    hz_write_count(writer, "index", index);
    hz_write_count(writer, "count", hzd_parts_for(size));
    hz_write_bytes(writer, "data", hz_writer_data(whole) + offset,
                   MIN(size - offset, HZD_PART_BYTES));
    return end(writer);
}

hz_writer *hzd_record_claim(const char *node, const hzd_claim_body *claim)
{
    hz_writer *writer = begin(node);
    hz_write_count(writer, "basis", claim->basis);
    hz_write_array(writer, "shards");
    for (unsigned shard = 0; shard < HZD_SHARDS_MAX; shard++)
        if (hzd_shards_have(&claim->shards, shard))
            hz_write_count(writer, NULL, shard);
    return end(end(writer));
}

hz_writer *hzd_record_events(const char *node, hzd_audit audit, const hzd_events_body *events)
{
    hz_writer *writer = begin_audited(node, audit);
    hz_write_count(writer, "term", events->term);
    hz_write_count(writer, "number", events->number);
    hzd_mark_write(writer, events->mark);
    hz_write_count(writer, "delivered", events->delivered_seq);
    hz_write_bytes(writer, "events", events->events->str, events->events->len);
    return end(writer);
}

/* Reading. */

static hz_status read_bytes(const hz_value *map, const char *name, GString **bytes, hz_error *error)
{
    const char *data;
    size_t size;
    HZ_TRY(hz_field_bytes(map, name, HZ_REQUIRED, &data, &size, error));
    *bytes = g_string_new_len(size > 0 ? data : "", (gssize)size);
    return HZ_OK;
}

static hz_status read_change(void *changes, const hz_value *member, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(hzd_value_document(member, &document, error));
    hzd_change *change = hzd_change_new();
    g_ptr_array_add(changes, change);
    return hzd_change_read(hz_document_root(document), change, error);
}

static hz_status read_part(const hz_value *map, hzd_part_body *part, hz_error *error)
{
    HZ_TRY(hzd_read_count(map, "ticket", &part->ticket, error));
    HZ_TRY(hzd_read_count(map, "index", &part->index, error));
    HZ_TRY(hzd_read_count(map, "count", &part->count, error));
    return read_bytes(map, "data", &part->data, error);
}

static hz_status read_shard(void *shards, const hz_value *member, hz_error *error)
{
    uint64_t shard;
    HZ_TRY(hzd_value_count(member, &shard, error));
    if (shard >= HZD_SHARDS_MAX)
        return hz_fail(error, HZ_BAD_REQUEST, "is not a shard");
    hzd_shards_put(shards, (unsigned)shard, true);
    return HZ_OK;
}

static hz_status read_events(const hz_value *map, hzd_events_body *body, hz_error *error)
{
    HZ_TRY(hzd_read_count(map, "term", &body->term, error));
    HZ_TRY(hzd_read_count(map, "number", &body->number, error));
    HZ_TRY(hzd_mark_read(map, &body->mark, error));
    HZ_TRY(hzd_read_count(map, "delivered", &body->delivered_seq, error));
    HZ_TRY(read_bytes(map, "events", &body->events, error));
    hzd_batch batch = {0, body->events->str, body->events->len};
    for (hz_event_view event; hzd_batch_next(&batch, &event);)
        body->count++;
    return batch.size == 0 ? HZ_OK : hz_fail(error, HZ_BAD_REQUEST, "events: are damaged");
}

static hz_status read_audit(const hz_value *map, hzd_audit *audit, hz_error *error)
{
    if (!hz_field(map, "audit"))
        return HZ_OK;
    HZ_TRY(hzd_read_count(map, "digest", &audit->digest, error));
    HZ_TRY(hzd_read_count(map, "joined", &audit->joined, error));
    return hzd_read_count(map, "audit", &audit->position, error);
}

static hz_status read_body(hzd_record *record, const hz_value *map, hz_error *error)
{
    HZ_TRY(hzd_read_id(map, "node", record->node, error));
    HZ_TRY(read_audit(map, &record->audit, error));
    switch (record->kind) {
    case HZD_RECORD_CHANGES:
        record->changes = hzd_change_array_new();
        return hz_field_each(map, "changes", read_change, record->changes, error);
    case HZD_RECORD_PART:
        return read_part(map, &record->part, error);
    case HZD_RECORD_CLAIM:
        HZ_TRY(hzd_read_count(map, "basis", &record->claim.basis, error));
        return hz_field_each(map, "shards", read_shard, &record->claim.shards, error);
    case HZD_RECORD_EVENTS:
        return read_events(map, &record->events, error);
    default:
        return HZ_OK;
    }
}

hz_status hzd_record_read(hzd_record *record, const char *data, size_t size, hz_error *error)
{
    if (record->kind == HZD_RECORD_IMAGE || record->kind == HZD_RECORD_CHECKPOINT)
        return HZ_OK; /* only a node that is starting needs these */
    if (record->kind == HZD_RECORD_UNKNOWN)
        return hz_fail(error, HZ_BAD_REQUEST, "its kind is unknown");
    record->crc = (uint32_t)crc32_z(0, (const Bytef *)data, size);
    g_autoptr(hz_document) document = NULL;
    hz_status status = hz_document_from_msgpack(data, size, &document, error);
    if (status == HZ_OK)
        status = read_body(record, hz_document_root(document), error);
    if (status != HZ_OK) {
        record->kind = HZD_RECORD_UNKNOWN;
        record->node[0] = '\0';
    }
    return status;
}
