/* The required fields that checkpoints and logs are made of. Failures are as in hz_field_*(). */
#ifndef HZD_STORE_FIELDS_H
#define HZD_STORE_FIELDS_H

#include "lib/base/error.h"
#include "lib/base/label.h"
#include "lib/formats/fields.h"

typedef char hzd_id[HZ_ID_MAX_BYTES + 1];

hz_status hzd_read_count(const hz_value *map, const char *name, uint64_t *count, hz_error *error);
hz_status hzd_read_number(const hz_value *map, const char *name, double *number, hz_error *error);
hz_status hzd_read_id(const hz_value *map, const char *name, hzd_id id, hz_error *error);

/* The same for a value in hand. */
hz_status hzd_value_id(const hz_value *value, hzd_id id, hz_error *error);
hz_status hzd_value_count(const hz_value *value, uint64_t *count, hz_error *error);

/* Opens a bin that holds MessagePack. Records lie so because a document's size is limited. */
hz_status hzd_value_document(const hz_value *value, hz_document **document, hz_error *error);

/* hz_field_each() for a map whose keys are ids. */
typedef hz_status hzd_keyed_fn(void *context, const char *id, const hz_value *member,
                               hz_error *error);
hz_status hzd_read_map(const hz_value *map, const char *name, hzd_keyed_fn *take, void *context,
                       hz_error *error);

#endif
