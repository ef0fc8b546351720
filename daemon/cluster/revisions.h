/* The number of the last change to each observer, or to each object. */
#ifndef HZD_CLUSTER_REVISIONS_H
#define HZD_CLUSTER_REVISIONS_H

#include "lib/formats/writer.h"

typedef struct hzd_revisions hzd_revisions;

hzd_revisions *hzd_revisions_new(void);
void hzd_revisions_free(hzd_revisions *revisions);

void hzd_revisions_note(hzd_revisions *revisions, const char *id, uint64_t change);

/* For an id that is not there, the last change to any that has been forgotten. */
uint64_t hzd_revisions_of(const hzd_revisions *revisions, const char *id);

void hzd_revisions_forget(hzd_revisions *revisions,
                          bool (*keeps)(const void *context, const char *id), const void *context);

/* As one field of an open map. */
void hzd_revisions_write(hz_writer *writer, const char *name, const hzd_revisions *revisions);
hz_status hzd_revisions_read(const hz_value *map, const char *name, hzd_revisions *revisions,
                             hz_error *error);

#endif
