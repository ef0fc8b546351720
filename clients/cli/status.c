/* `status`, as one row. What is nested gets names like "eop.expires" and "sources.NAME.objects". */
#include "clients/cli/commands.h"
#include "clients/cli/record.h"
#include "clients/cli/remote.h"
#include "lib/formats/fields.h"

typedef struct flat_map {
    GArray *fields;   /* of msgpack_object_kv */
    GPtrArray *texts; /* keeps the strings that were made for them */
} flat_map;

/* Takes the text. NULL gives nil. */
static hz_value keep(flat_map *flat, char *text)
{
    if (!text)
        return (hz_value){.type = MSGPACK_OBJECT_NIL};
    g_ptr_array_add(flat->texts, text);
    return (hz_value){.type = MSGPACK_OBJECT_STR, .via.str = {(uint32_t)strlen(text), text}};
}

static bool follows(const hz_value *shard)
{
    return shard[0].via.u64 == shard[-1].via.u64 + 1;
}

/* As in "0-3 7 9-10", or NULL for none. */
static char *format_ranges(msgpack_object_array shards)
{
    GString *text = g_string_new(NULL);
    for (uint32_t i = 0; i < shards.size; i++) {
        bool continues = i > 0 && follows(&shards.ptr[i]);
        if (continues && i + 1 < shards.size && follows(&shards.ptr[i + 1]))
            continue;
        if (i > 0)
            g_string_append_c(text, continues ? '-' : ' ');
        g_string_append_printf(text, "%" G_GUINT64_FORMAT, shards.ptr[i].via.u64);
    }
    return g_string_free(text, shards.size == 0);
}

static void add_members(flat_map *flat, const char *prefix, const hz_value *map,
                        const char *left_out)
{
    for (uint32_t i = 0; map->type == MSGPACK_OBJECT_MAP && i < map->via.map.size; i++) {
        msgpack_object_kv field = map->via.map.ptr[i];
        g_autofree char *key = hz_reply_value_text(&field.key);
        if (strcmp(key, left_out) == 0)
            continue;
        field.key = keep(flat, g_strjoin(".", prefix, key, NULL));
        if (field.val.type == MSGPACK_OBJECT_ARRAY && g_str_has_suffix(key, "shards"))
            field.val = keep(flat, format_ranges(field.val.via.array));
        g_array_append_val(flat->fields, field);
    }
}

static void add_named(flat_map *flat, const char *prefix, msgpack_object_array maps)
{
    for (uint32_t i = 0; i < maps.size; i++) {
        g_autofree char *name = hz_reply_text(&maps.ptr[i], "name");
        g_autofree char *own_prefix = g_strjoin(".", prefix, name, NULL);
        add_members(flat, own_prefix, &maps.ptr[i], "name");
    }
}

static void add_reply(flat_map *flat, const hz_value *reply)
{
    for (uint32_t i = 0; i < reply->via.map.size; i++) {
        const msgpack_object_kv *field = &reply->via.map.ptr[i];
        g_autofree char *key = hz_reply_value_text(&field->key);
        if (strcmp(key, "eop") == 0 || strcmp(key, "leap_seconds") == 0)
            add_members(flat, key, &field->val, "name");
        else if (strcmp(key, "cluster") == 0)
            add_members(flat, key, &field->val, "nodes");
        else if (strcmp(key, "sources") == 0)
            add_named(flat, key, hz_reply_array(reply, key));
        else
            g_array_append_vals(flat->fields, field, 1);
    }
}

static hz_status print_flat(ctl_format format, const hz_value *reply, msgpack_object_array nodes,
                            hz_error *error)
{
    g_autoptr(GArray) fields = g_array_new(FALSE, FALSE, sizeof(msgpack_object_kv));
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    flat_map flat = {fields, texts};
    add_reply(&flat, reply);
    add_named(&flat, "cluster.nodes", nodes);
    hz_value map = {.type = MSGPACK_OBJECT_MAP,
                    .via.map = {fields->len, &g_array_index(fields, msgpack_object_kv, 0)}};
    return ctl_record_print_all(format, &map, error);
}

static hz_status print_nodes(msgpack_object_array nodes, hz_error *error)
{
    static const ctl_column columns[] = {
        {"node", CTL_TEXT, 0},
        {"observers", CTL_COUNT, 0},
        {"lag_s", CTL_MEASURE, 0},
        {"silent_s", CTL_MEASURE, 0},
        {"held", CTL_COUNT, 0},
        {"shards", CTL_TEXT, 0},
        {0},
    };
    putchar('\n');
    g_autoptr(ctl_rows) rows = ctl_rows_new(stdout, CTL_TABLE, columns);
    for (uint32_t i = 0; i < nodes.size; i++) {
        const hz_value *node = &nodes.ptr[i];
        msgpack_object_array shards = hz_reply_array(node, "shards");
        g_autofree char *name = hz_reply_text(node, "name");
        g_autofree char *ranges = format_ranges(shards);
        ctl_cell cells[] = {
            {.text = name},
            {.number = hz_reply_number(node, "observers")},
            {.number = hz_reply_number(node, "lag_s")},
            {.number = hz_reply_number(node, "silent_s")},
            {.number = shards.size},
            {.text = ranges},
        };
        ctl_rows_add(rows, cells);
    }
    return ctl_rows_flush(rows, error);
}

hz_status ctl_status(ctl_run *run, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("status");
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(run, request, &reply, error));
    const hz_value *cluster = hz_field(reply, "cluster");
    msgpack_object_array none = {0};
    msgpack_object_array nodes = cluster ? hz_reply_array(cluster, "nodes") : none;
    if (run->format != CTL_TABLE || nodes.size == 0)
        return print_flat(run->format, reply, nodes, error);
    HZ_TRY(print_flat(CTL_TABLE, reply, none, error));
    return print_nodes(nodes, error);
}
