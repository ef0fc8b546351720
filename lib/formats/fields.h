/*
 * Reading the fields of a map. Every failure is HZ_BAD_REQUEST with a message that begins with
 * the field's name, as in "lat_deg: 209 is not between -90 and 90", for the caller to prefix.
 * A field that holds nil counts as absent. An absent optional field leaves its result untouched.
 */
#ifndef HZ_FORMATS_FIELDS_H
#define HZ_FORMATS_FIELDS_H

#include "lib/formats/value.h"

typedef enum hz_need {
    HZ_OPTIONAL,
    HZ_REQUIRED,
} hz_need;

/* Checks that `map` is one, and has no key twice and none but those of the NULL-ended `names`. */
hz_status hz_fields_check(const hz_value *map, const char *const *names, hz_error *error);

/* NULL if the field is absent, or `map` is not one. */
const hz_value *hz_field(const hz_value *map, const char *name);

bool hz_value_is_text(const hz_value *value, const char *text);

/* hz_field_number() for a value in hand, such as a member of an array. `name` is for messages. */
hz_status hz_value_number(const hz_value *value, const char *name, double min, double max,
                          double *number, hz_error *error);

/* An integer or a float within [min, max]. */
hz_status hz_field_number(const hz_value *map, const char *name, hz_need need, double min,
                          double max, double *number, hz_error *error);

/* A whole number within [min, max], be it written as an integer or as a float. */
hz_status hz_field_count(const hz_value *map, const char *name, hz_need need, uint64_t min,
                         uint64_t max, uint64_t *count, hz_error *error);

hz_status hz_field_bool(const hz_value *map, const char *name, hz_need need, bool *flag,
                        hz_error *error);

/* POSIX seconds or ISO 8601 text. */
hz_status hz_field_time(const hz_value *map, const char *name, hz_need need, double *time_s,
                        hz_error *error);

/* Copies an id or a name, checked by hz_label_check(), into a buffer of `capacity` bytes. */
hz_status hz_field_label(const hz_value *map, const char *name, hz_need need, char *label,
                         size_t capacity, hz_error *error);

/* A str or a bin, unchecked and not terminated. */
hz_status hz_field_bytes(const hz_value *map, const char *name, hz_need need, const char **bytes,
                         size_t *size, hz_error *error);

hz_status hz_field_array(const hz_value *map, const char *name, hz_need need,
                         msgpack_object_array *array, hz_error *error);

/* Calls `take` for each member of a required array. A failure gets its place: "objects[2]: ". */
typedef hz_status hz_member_fn(void *context, const hz_value *member, hz_error *error);
hz_status hz_field_each(const hz_value *map, const char *name, hz_member_fn *take, void *context,
                        hz_error *error);

/* An array of ids, as a new array of strings that it owns. Repeats are dropped. */
hz_status hz_field_ids(const hz_value *map, const char *name, hz_need need, GPtrArray **ids,
                       hz_error *error);

#endif
