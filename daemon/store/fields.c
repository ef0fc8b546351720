#include "daemon/store/fields.h"

#include <float.h>
#include <string.h>

hz_status hzd_read_count(const hz_value *map, const char *name, uint64_t *count, hz_error *error)
{
    return hz_field_count(map, name, HZ_REQUIRED, 0, INT64_MAX, count, error);
}

hz_status hzd_read_number(const hz_value *map, const char *name, double *number, hz_error *error)
{
    return hz_field_number(map, name, HZ_REQUIRED, -DBL_MAX, DBL_MAX, number, error);
}

hz_status hzd_read_id(const hz_value *map, const char *name, hzd_id id, hz_error *error)
{
    return hz_field_label(map, name, HZ_REQUIRED, id, sizeof(hzd_id), error);
}

hz_status hzd_value_id(const hz_value *value, hzd_id id, hz_error *error)
{
    msgpack_object_str text = value->via.str;
    if (value->type != MSGPACK_OBJECT_STR ||
        hz_label_check(text.ptr, text.size, HZ_ID_MAX_BYTES, NULL) != HZ_OK)
        return hz_fail(error, HZ_BAD_REQUEST, "is not an id");
    *(char *)mempcpy(id, text.ptr, text.size) = '\0';
    return HZ_OK;
}

hz_status hzd_value_count(const hz_value *value, uint64_t *count, hz_error *error)
{
    if (value->type != MSGPACK_OBJECT_POSITIVE_INTEGER)
        return hz_fail(error, HZ_BAD_REQUEST, "is not a count");
    *count = value->via.u64;
    return HZ_OK;
}

hz_status hzd_value_document(const hz_value *value, hz_document **document, hz_error *error)
{
    if (value->type != MSGPACK_OBJECT_BIN)
        return hz_fail(error, HZ_BAD_REQUEST, "is not a bin");
    return hz_document_from_msgpack(value->via.bin.ptr, value->via.bin.size, document, error);
}

hz_status hzd_read_map(const hz_value *map, const char *name, hzd_keyed_fn *take, void *context,
                       hz_error *error)
{
    const hz_value *members = hz_field(map, name);
    if (!members || members->type != MSGPACK_OBJECT_MAP)
        return hz_fail(error, HZ_BAD_REQUEST, "%s: is not a map", name);
    for (size_t i = 0; i < members->via.map.size; i++) {
        const msgpack_object_kv *member = &members->via.map.ptr[i];
        hzd_id id;
        hz_status status = hzd_value_id(&member->key, id, error);
        if (status == HZ_OK)
            status = take(context, id, &member->val, error);
        if (status != HZ_OK) {
            hz_error_prefix(error, "%s[%zu]: ", name, i);
            return status;
        }
    }
    return HZ_OK;
}
