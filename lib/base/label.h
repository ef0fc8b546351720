/* Ids and names: UTF-8 without control characters, so they are safe in topics and terminals. */
#ifndef HZ_BASE_LABEL_H
#define HZ_BASE_LABEL_H

#include <stddef.h>

#include <horizon/horizon.h>

enum {
    HZ_ID_MAX_BYTES = 64,
    HZ_NAME_MAX_BYTES = 128,
};

/* Accepts 1 to `max_bytes` bytes. The message has no subject: "is empty". */
hz_status hz_label_check(const char *text, size_t size, size_t max_bytes, hz_error *error);

/* strcmp() for a GTree. */
int hz_label_compare(const void *a, const void *b, void *unused);

/* Overwrites control characters and broken UTF-8 with '?'. */
void hz_label_scrub(char *text);

#endif
