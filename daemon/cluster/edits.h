/* A chain of edits as the log keeps it. docs/cluster-internals.md has the format. */
#ifndef HZD_CLUSTER_EDITS_H
#define HZD_CLUSTER_EDITS_H

#include "daemon/edit.h"
#include "lib/formats/writer.h"

/* Adds `edits` to an open map. */
void hzd_edits_write(hz_writer *writer, const hzd_edit *first);

/* Gives a chain that owns its items, or NULL for an empty one. Free it even on failure. */
hz_status hzd_edits_read(const hz_value *map, hzd_edit **first, hz_error *error);
void hzd_edits_free(hzd_edit *first);

/* The id of the observer or the object that an item is about. */
const char *hzd_edit_id(const hzd_edit *edit, guint index);

#endif
