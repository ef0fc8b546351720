#include "clients/cli/record.h"

#include "clients/c/call.h"
#include "lib/base/label.h"
#include "lib/formats/fields.h"
#include "lib/formats/observer_cell.h"

char *ctl_record_list_text(const hz_value *list, ctl_format format)
{
    if (!list || list->type != MSGPACK_OBJECT_ARRAY || list->via.array.size == 0)
        return NULL;
    char *text = format == CTL_JSON ? hz_reply_value_text(list) : hz_observer_cell_format(list);
    hz_label_scrub(text);
    return text;
}

/* `texts` keeps the cell's text. */
static ctl_cell read_cell(const hz_value *map, const ctl_column *column, ctl_format format,
                          GPtrArray *texts)
{
    const hz_value *value = hz_field(map, column->name);
    if (column->kind == CTL_TEXT) {
        char *text = value ? hz_reply_value_text(value) : NULL;
        g_ptr_array_add(texts, text);
        return (ctl_cell){.text = text};
    }
    if (column->kind == CTL_LIST) {
        char *text = ctl_record_list_text(value, format);
        g_ptr_array_add(texts, text);
        return (ctl_cell){.text = text};
    }
    if (value && value->type == MSGPACK_OBJECT_BOOLEAN)
        return (ctl_cell){.number = value->via.boolean};
    return (ctl_cell){.number = hz_reply_number(map, column->name)};
}

static ctl_cell *read_cells(const hz_value *map, const ctl_column *columns, ctl_format format,
                            GPtrArray *texts)
{
    size_t count = 0;
    while (columns[count].name)
        count++;
    ctl_cell *cells = g_new(ctl_cell, count);
    for (size_t i = 0; i < count; i++)
        cells[i] = read_cell(map, &columns[i], format, texts);
    return cells;
}

bool ctl_record_add(ctl_rows *rows, const hz_value *map)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autofree ctl_cell *cells =
        read_cells(map, ctl_rows_columns(rows), ctl_rows_format(rows), texts);
    return ctl_rows_add(rows, cells);
}

hz_status ctl_record_print(ctl_format format, const ctl_column *columns, const hz_value *map,
                           hz_error *error)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autofree ctl_cell *cells = read_cells(map, columns, format, texts);
    return ctl_rows_print_one(stdout, format, columns, cells, error);
}

static ctl_kind guess_kind(const char *name, const hz_value *value)
{
    static const char *const times[] = {
        "time", "start", "last_observed", "expires", "last_success", "next_attempt", NULL};
    switch (value->type) {
    case MSGPACK_OBJECT_BOOLEAN:
        return CTL_FLAG;
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        if (g_strv_contains(times, strrchr(name, '.') ? strrchr(name, '.') + 1 : name))
            return CTL_TIME;
        return g_str_has_suffix(name, "_s") ? CTL_MEASURE : CTL_EXACT;
    default:
        return CTL_TEXT;
    }
}

hz_status ctl_record_print_all(ctl_format format, const hz_value *reply, hz_error *error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autofree ctl_column *columns = g_new0(ctl_column, (size_t)reply->via.map.size + 1);
    ctl_column *column = columns;
    for (uint32_t i = 0; i < reply->via.map.size; i++) {
        const msgpack_object_kv *field = &reply->via.map.ptr[i];
        char *name = hz_reply_value_text(&field->key);
        g_ptr_array_add(names, name);
        if (strcmp(name, "ok") != 0 && strcmp(name, "late_shards") != 0)
            *column++ = (ctl_column){.name = name, .kind = guess_kind(name, &field->val)};
    }
    return ctl_record_print(format, columns, reply, error);
}
