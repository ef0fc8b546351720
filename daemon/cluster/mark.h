/*
 * A place in a shard's work. The work is the same on any node: each step of each change, in the
 * log's order, and between two changes each instant at which something crosses or expires.
 */
#ifndef HZD_CLUSTER_MARK_H
#define HZD_CLUSTER_MARK_H

#include "lib/formats/writer.h"

/* The `step` of an instant, which follows every step of its change. */
#define HZD_AFTER_STEPS UINT32_MAX

typedef struct hzd_mark {
    uint64_t change; /* counted from 1 */
    uint64_t step;
    double time_s;
} hzd_mark;

/* Like strcmp(). */
int hzd_mark_compare(hzd_mark a, hzd_mark b);

/* The last change that is wholly done by then. */
uint64_t hzd_mark_changes_done(hzd_mark mark);

/* As fields of an open map. */
void hzd_mark_write(hz_writer *writer, hzd_mark mark);
hz_status hzd_mark_read(const hz_value *map, hzd_mark *mark, hz_error *error);

#endif
