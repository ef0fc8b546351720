#include "daemon/cluster/assembly.h"

/* By the log's own stamps, so that every node gives up at the same record. */
#define ABANDONED_AFTER_S 60.0

typedef struct unfinished {
    uint64_t ticket, parts;
    double stamp_s; /* of the latest part */
    GString *data;
} unfinished;

struct hzd_assembly {
    GHashTable *by_node; /* of unfinished: a node sends one at a time */
};

static void free_unfinished(void *data)
{
    g_string_free(((unfinished *)data)->data, true);
    g_free(data);
}

hzd_assembly *hzd_assembly_new(void)
{
    hzd_assembly *assembly = g_new(hzd_assembly, 1);
    assembly->by_node = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_unfinished);
    return assembly;
}

void hzd_assembly_free(hzd_assembly *assembly)
{
    g_hash_table_unref(assembly->by_node);
    g_free(assembly);
}

static gboolean is_abandoned(void *node G_GNUC_UNUSED, void *each, void *record)
{
    return ((hzd_record *)record)->stamp_s > ((unfinished *)each)->stamp_s + ABANDONED_AFTER_S;
}

/* A part that does not come next is a repeat, sent when an acknowledgement was lost. */
static hz_status add_part(hzd_assembly *self, hzd_record *record, hz_error *error)
{
    const hzd_part_body *part = &record->part;
    unfinished *whole = g_hash_table_lookup(self->by_node, record->node);
    if (part->index == 0 && (!whole || part->ticket > whole->ticket)) {
        whole = g_new(unfinished, 1);
        *whole = (unfinished){part->ticket, .data = g_string_new(NULL)};
        g_hash_table_insert(self->by_node, g_strdup(record->node), whole);
    }
    if (!whole || part->ticket != whole->ticket || part->index != whole->parts)
        return HZ_OK;
    g_string_append_len(whole->data, part->data->str, (gssize)part->data->len);
    whole->stamp_s = record->stamp_s;
    if (++whole->parts < part->count)
        return HZ_OK;
    g_autofree char *node = g_strdup(record->node);
    record->kind = HZD_RECORD_CHANGES;
    hz_status status = hzd_record_read(record, whole->data->str, whole->data->len, error);
    g_hash_table_remove(self->by_node, node);
    return status;
}

hz_status hzd_assembly_take(hzd_assembly *assembly, hzd_record *record, hz_error *error)
{
    g_hash_table_foreach_remove(assembly->by_node, is_abandoned, record);
    hz_status status = record->kind == HZD_RECORD_PART ? add_part(assembly, record, error) : HZ_OK;
    record->amid_parts = g_hash_table_size(assembly->by_node) > 0;
    return status;
}
