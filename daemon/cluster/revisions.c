#include "daemon/cluster/revisions.h"

#include "daemon/store/fields.h"

struct hzd_revisions {
    GHashTable *by_id; /* of uint64_t */
    uint64_t forgotten;
};

hzd_revisions *hzd_revisions_new(void)
{
    hzd_revisions *revisions = g_new0(hzd_revisions, 1);
    revisions->by_id = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return revisions;
}

void hzd_revisions_free(hzd_revisions *revisions)
{
    g_hash_table_unref(revisions->by_id);
    g_free(revisions);
}

void hzd_revisions_note(hzd_revisions *revisions, const char *id, uint64_t change)
{
    g_hash_table_insert(revisions->by_id, g_strdup(id), g_memdup2(&change, sizeof change));
}

uint64_t hzd_revisions_of(const hzd_revisions *revisions, const char *id)
{
    const uint64_t *change = g_hash_table_lookup(revisions->by_id, id);
    return change ? *change : revisions->forgotten;
}

void hzd_revisions_forget(hzd_revisions *revisions,
                          bool (*keeps)(const void *context, const char *id), const void *context)
{
    GHashTableIter each;
    g_hash_table_iter_init(&each, revisions->by_id);
    for (void *id, *change; g_hash_table_iter_next(&each, &id, &change);) {
        if (keeps(context, id))
            continue;
        revisions->forgotten = MAX(revisions->forgotten, *(const uint64_t *)change);
        g_hash_table_iter_remove(&each);
    }
}

/* Storing. */

static void write_revision(void *id, void *change, void *writer)
{
    hz_write_count(writer, id, *(const uint64_t *)change);
}

void hzd_revisions_write(hz_writer *writer, const char *name, const hzd_revisions *revisions)
{
    hz_write_map(writer, name);
    hz_write_count(writer, "forgotten", revisions->forgotten);
    hz_write_map(writer, "ids");
    g_hash_table_foreach(revisions->by_id, write_revision, writer);
    hz_write_end(writer);
    hz_write_end(writer);
}

static hz_status read_revision(void *revisions, const char *id, const hz_value *value,
                               hz_error *error)
{
    uint64_t change;
    HZ_TRY(hzd_value_count(value, &change, error));
    hzd_revisions_note(revisions, id, change);
    return HZ_OK;
}

hz_status hzd_revisions_read(const hz_value *map, const char *name, hzd_revisions *revisions,
                             hz_error *error)
{
    const hz_value *own = hz_field(map, name);
    if (!own)
        return hz_fail(error, HZ_BAD_REQUEST, "%s: is missing", name);
    HZ_TRY(hzd_read_count(own, "forgotten", &revisions->forgotten, error));
    return hzd_read_map(own, "ids", read_revision, revisions, error);
}
