#include "lib/formats/fields.h"

#include <inttypes.h>
#include <math.h>

#include "lib/base/error.h"
#include "lib/base/label.h"
#include "lib/time/utc.h"

static const char *type_name(const hz_value *value)
{
    static const char *const names[] = {
        [MSGPACK_OBJECT_NIL] = "nil",
        [MSGPACK_OBJECT_BOOLEAN] = "a boolean",
        [MSGPACK_OBJECT_POSITIVE_INTEGER] = "a number",
        [MSGPACK_OBJECT_NEGATIVE_INTEGER] = "a number",
        [MSGPACK_OBJECT_FLOAT32] = "a number",
        [MSGPACK_OBJECT_FLOAT64] = "a number",
        [MSGPACK_OBJECT_STR] = "a string",
        [MSGPACK_OBJECT_ARRAY] = "an array",
        [MSGPACK_OBJECT_MAP] = "a map",
        [MSGPACK_OBJECT_BIN] = "binary data",
        [MSGPACK_OBJECT_EXT] = "an extension type",
    };
    return names[value->type];
}

static hz_status refuse_type(const hz_value *value, const char *name, const char *wanted,
                             hz_error *error)
{
    return hz_fail(error, HZ_BAD_REQUEST, "%s: must be %s, not %s", name, wanted, type_name(value));
}

static hz_status judge_absence(const char *name, hz_need need, hz_error *error)
{
    return need == HZ_REQUIRED ? hz_fail(error, HZ_BAD_REQUEST, "%s: is missing", name) : HZ_OK;
}

static hz_status name_failure(hz_status status, const char *name, hz_error *error)
{
    if (status != HZ_OK)
        hz_error_prefix(error, "%s: ", name);
    return status;
}

/* Most keys differ in their first byte, which this finds sooner than strlen() would return. */
bool hz_value_is_text(const hz_value *value, const char *text)
{
    if (!value || value->type != MSGPACK_OBJECT_STR)
        return false;
    for (uint32_t i = 0; i < value->via.str.size; i++)
        if (text[i] != value->via.str.ptr[i] || text[i] == '\0')
            return false;
    return text[value->via.str.size] == '\0';
}

static hz_status refuse_key(const hz_value *key, const char *const *names, hz_error *error)
{
    if (key->type != MSGPACK_OBJECT_STR)
        return refuse_type(key, "a field's name", "a string", error);
    g_autofree char *shown = g_utf8_make_valid(key->via.str.ptr, MIN(key->via.str.size, 64));
    g_autofree char *known = g_strjoinv(", ", (char **)names);
    return hz_fail(error, HZ_BAD_REQUEST, "%s: unknown field (known: %s)", *shown ? shown : "\"\"",
                   *known ? known : "none");
}

hz_status hz_fields_check(const hz_value *map, const char *const *names, hz_error *error)
{
    if (map->type != MSGPACK_OBJECT_MAP)
        return hz_fail(error, HZ_BAD_REQUEST, "must be a map, not %s", type_name(map));
    uint64_t seen = 0;
    for (uint32_t i = 0; i < map->via.map.size; i++) {
        const hz_value *key = &map->via.map.ptr[i].key;
        unsigned index = 0;
        while (names[index] && !hz_value_is_text(key, names[index]))
            index++;
        if (!names[index])
            return refuse_key(key, names, error);
        g_assert(index < 64);
        if (seen >> index & 1)
            return hz_fail(error, HZ_BAD_REQUEST, "%s: is given twice", names[index]);
        seen |= UINT64_C(1) << index;
    }
    return HZ_OK;
}

const hz_value *hz_field(const hz_value *map, const char *name)
{
    if (!map || map->type != MSGPACK_OBJECT_MAP)
        return NULL;
    for (uint32_t i = 0; i < map->via.map.size; i++) {
        const msgpack_object_kv *field = &map->via.map.ptr[i];
        if (hz_value_is_text(&field->key, name))
            return field->val.type == MSGPACK_OBJECT_NIL ? NULL : &field->val;
    }
    return NULL;
}

static bool as_number(const hz_value *value, double *number)
{
    switch (value->type) {
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
        *number = (double)value->via.u64;
        return true;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
        *number = (double)value->via.i64;
        return true;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        *number = value->via.f64;
        return true;
    default:
        return false;
    }
}

hz_status hz_value_number(const hz_value *value, const char *name, double min, double max,
                          double *number, hz_error *error)
{
    double given;
    if (!as_number(value, &given))
        return refuse_type(value, name, "a number", error);
    if (isnan(given))
        return hz_fail(error, HZ_BAD_REQUEST, "%s: NaN is not a number", name);
    if (given < min || given > max)
        return hz_fail(error, HZ_BAD_REQUEST, "%s: %s is not between %.15g and %.15g", name,
                       hz_number_format(given).text, min, max);
    *number = given;
    return HZ_OK;
}

hz_status hz_field_number(const hz_value *map, const char *name, hz_need need, double min,
                          double max, double *number, hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    return hz_value_number(value, name, min, max, number, error);
}

hz_status hz_field_count(const hz_value *map, const char *name, hz_need need, uint64_t min,
                         uint64_t max, uint64_t *count, hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    double given;
    if (!as_number(value, &given))
        return refuse_type(value, name, "a whole number", error);
    bool is_integer = value->type == MSGPACK_OBJECT_POSITIVE_INTEGER;
    if (is_integer || (given >= 0 && given < 0x1p64 && given == floor(given))) {
        uint64_t whole = is_integer ? value->via.u64 : (uint64_t)given;
        if (whole >= min && whole <= max) {
            *count = whole;
            return HZ_OK;
        }
    }
    return hz_fail(error, HZ_BAD_REQUEST,
                   "%s: %s is not a whole number between %" PRIu64 " and %" PRIu64, name,
                   hz_number_format(given).text, min, max);
}

hz_status hz_field_bool(const hz_value *map, const char *name, hz_need need, bool *flag,
                        hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    if (value->type != MSGPACK_OBJECT_BOOLEAN)
        return refuse_type(value, name, "true or false", error);
    *flag = value->via.boolean;
    return HZ_OK;
}

hz_status hz_field_time(const hz_value *map, const char *name, hz_need need, double *time_s,
                        hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    if (value->type == MSGPACK_OBJECT_STR)
        return name_failure(hz_utc_parse(value->via.str.ptr, value->via.str.size, time_s, error),
                            name, error);
    double given_s;
    if (!as_number(value, &given_s))
        return refuse_type(value, name, "POSIX seconds or ISO 8601 text", error);
    HZ_TRY(name_failure(hz_utc_check(given_s, error), name, error));
    *time_s = given_s;
    return HZ_OK;
}

static hz_status copy_label(const hz_value *value, const char *name, char *label, size_t capacity,
                            hz_error *error)
{
    if (value->type != MSGPACK_OBJECT_STR)
        return refuse_type(value, name, "a string", error);
    msgpack_object_str text = value->via.str;
    HZ_TRY(name_failure(hz_label_check(text.ptr, text.size, capacity - 1, error), name, error));
    memcpy(label, text.ptr, text.size);
    label[text.size] = '\0';
    return HZ_OK;
}

hz_status hz_field_label(const hz_value *map, const char *name, hz_need need, char *label,
                         size_t capacity, hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    return copy_label(value, name, label, capacity, error);
}

hz_status hz_field_bytes(const hz_value *map, const char *name, hz_need need, const char **bytes,
                         size_t *size, hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    bool is_text = value->type == MSGPACK_OBJECT_STR;
    if (!is_text && value->type != MSGPACK_OBJECT_BIN)
        return refuse_type(value, name, "a string or binary data", error);
    *bytes = is_text ? value->via.str.ptr : value->via.bin.ptr;
    *size = is_text ? value->via.str.size : value->via.bin.size;
    return HZ_OK;
}

hz_status hz_field_array(const hz_value *map, const char *name, hz_need need,
                         msgpack_object_array *array, hz_error *error)
{
    const hz_value *value = hz_field(map, name);
    if (!value)
        return judge_absence(name, need, error);
    if (value->type != MSGPACK_OBJECT_ARRAY)
        return refuse_type(value, name, "an array", error);
    *array = value->via.array;
    return HZ_OK;
}

hz_status hz_field_each(const hz_value *map, const char *name, hz_member_fn *take, void *context,
                        hz_error *error)
{
    msgpack_object_array members;
    HZ_TRY(hz_field_array(map, name, HZ_REQUIRED, &members, error));
    for (size_t i = 0; i < members.size; i++) {
        hz_status status = take(context, &members.ptr[i], error);
        if (status != HZ_OK) {
            hz_error_prefix(error, "%s[%zu]: ", name, i);
            return status;
        }
    }
    return HZ_OK;
}

hz_status hz_field_ids(const hz_value *map, const char *name, hz_need need, GPtrArray **ids,
                       hz_error *error)
{
    if (!hz_field(map, name))
        return judge_absence(name, need, error);
    msgpack_object_array array = {0};
    HZ_TRY(hz_field_array(map, name, need, &array, error));
    g_autoptr(GPtrArray) distinct = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (uint32_t i = 0; i < array.size; i++) {
        char id[HZ_ID_MAX_BYTES + 1];
        if (copy_label(&array.ptr[i], "", id, sizeof id, error) != HZ_OK) {
            hz_error_prefix(error, "%s[%" PRIu32 "]", name, i);
            return HZ_BAD_REQUEST;
        }
        if (g_hash_table_contains(seen, id))
            continue;
        char *copy = g_strdup(id);
        g_hash_table_add(seen, copy);
        g_ptr_array_add(distinct, copy);
    }
    *ids = g_steal_pointer(&distinct);
    return HZ_OK;
}
