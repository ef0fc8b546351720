#include "daemon/cluster/image.h"

#include "daemon/cluster/tables.h"

struct hzd_image {
    hz_writer *writer; /* an open map */
    GPtrArray *observers, *objects;
    hzd_pairs *pairs;
};

/* Taking. */

static void write_edit(hz_writer *writer, const hzd_edit *edit)
{
    hz_write_map(writer, NULL);
    hzd_edits_write(writer, edit);
    hz_write_end(writer);
}

static void write_sources(hz_writer *writer, const hzd_replica *replica)
{
    const hzd_holdings *holdings = replica->core->holdings;
    g_autofree const char **holders = hzd_holdings_holders(holdings);
    g_autoptr(GPtrArray) histories = hzd_table_values(replica->histories);
    hz_write_array(writer, "sources");
    write_edit(writer, &(hzd_edit){HZD_PUT_HISTORIES, .items = histories});
    for (const char **holder = holders; *holder; holder++) {
        g_autoptr(GPtrArray) ids = hzd_holdings_list(holdings, *holder);
        write_edit(writer, &(hzd_edit){HZD_HOLD_OBJECTS, ids, .label = *holder});
    }
    hz_write_end(writer);
}

hzd_image *hzd_image_take(const hzd_replica *replica)
{
    const hzd_core *core = replica->core;
    hzd_image *image = g_new(hzd_image, 1);
    *image = (hzd_image){
        .writer = hz_writer_new(),
        .observers = hz_engine_list_observers(core->engine, "", SIZE_MAX),
        .objects = hz_engine_list_objects(core->engine, "", SIZE_MAX),
        .pairs = hzd_pairs_copy(replica->pairs, NULL, NULL),
    };
    hz_writer *writer = image->writer;
    hz_write_map(writer, NULL);
    hzd_ledger_write(writer, replica->ledger);
    hzd_revisions_write(writer, "observer_revisions", replica->observer_revisions);
    hzd_revisions_write(writer, "object_revisions", replica->object_revisions);
    hz_write_map(writer, "topics");
    hzd_publisher_write_topics(core->publisher, writer);
    hz_write_end(writer);
    write_sources(writer, replica);
    return image;
}

const hz_writer *hzd_image_finish(hzd_image *image)
{
    hzd_edit objects = {HZD_PUT_OBJECTS, .items = image->objects};
    hzd_edits_write(image->writer,
                    &(hzd_edit){HZD_PUT_OBSERVERS, image->observers, .next = &objects});
    hzd_pairs_write(image->writer, image->pairs);
    hz_write_end(image->writer);
    return image->writer;
}

void hzd_image_free(hzd_image *image)
{
    hz_writer_free(image->writer);
    g_ptr_array_unref(image->observers);
    g_ptr_array_unref(image->objects);
    hzd_pairs_free(image->pairs);
    g_free(image);
}

/* Restoring. */

static hz_status restore_edits(void *replica, const hz_value *map, hz_error *error)
{
    hzd_edit *edits;
    hz_status status = hzd_edits_read(map, &edits, error);
    if (status == HZ_OK)
        hzd_replica_restore(replica, edits);
    hzd_edits_free(edits);
    return status;
}

static hz_status restore_topic(void *publisher, const char *id, const hz_value *value,
                               hz_error *error)
{
    uint64_t seq;
    HZ_TRY(hzd_value_count(value, &seq, error));
    hzd_publisher_restore_topic(publisher, id, seq);
    return HZ_OK;
}

hz_status hzd_image_restore(const GString *data, hzd_replica *replica, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(hz_document_from_msgpack(data->str, data->len, &document, error));
    const hz_value *map = hz_document_root(document);
    HZ_TRY(hzd_ledger_read(map, replica->ledger, error));
    hz_engine_jump(replica->core->engine, replica->ledger->time_s, HZ_CAUSE_CLOCK);
    HZ_TRY(restore_edits(replica, map, error));
    HZ_TRY(hz_field_each(map, "sources", restore_edits, replica, error));
    HZ_TRY(hzd_revisions_read(map, "observer_revisions", replica->observer_revisions, error));
    HZ_TRY(hzd_revisions_read(map, "object_revisions", replica->object_revisions, error));
    HZ_TRY(hzd_read_map(map, "topics", restore_topic, replica->core->publisher, error));
    return hzd_pairs_read(map, replica->pairs, error);
}
