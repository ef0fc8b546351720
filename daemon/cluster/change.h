/* A change as it comes from the log. The loop fills it in, and only then shares it. */
#ifndef HZD_CLUSTER_CHANGE_H
#define HZD_CLUSTER_CHANGE_H

#include "daemon/cluster/edits.h"

typedef struct hzd_change {
    atomic_uint references;
    uint64_t ticket; /* its node's own count of changes; 0 if repeating it does no harm */
    uint64_t basis;  /* how many changes its node had applied when it planned this one */
    hzd_edit *edits; /* may be NULL */

    uint64_t number; /* among the changes that took effect */
    double from_s;   /* time runs until this, and jumps from there if it is not `time_s` */
    double time_s;
    GArray *undo; /* what it has replaced */
} hzd_change;

hzd_change *hzd_change_new(void);
hzd_change *hzd_change_ref(hzd_change *change);
void hzd_change_unref(hzd_change *change);

/* An empty array that owns a reference to each hzd_change put in it. */
GPtrArray *hzd_change_array_new(void);

/* A whole map. `number` and what follows it are not stored. */
void hzd_change_write(hz_writer *writer, uint64_t ticket, uint64_t basis, const hzd_edit *edits);
hz_status hzd_change_read(const hz_value *map, hzd_change *change, hz_error *error);

/* Whether a step must be passed over: a report of what another node has meanwhile made unfit. */
bool hzd_step_is_overtaken(hzd_step step, const hz_engine *engine);

/* Notes what a step is about to replace. */
void hzd_change_note(hzd_change *change, hzd_step step, const hz_engine *engine);

/* Takes the change out of two tables of borrowed hz_observer and hz_object, by id. */
void hzd_change_undo(const hzd_change *change, GHashTable *observers, GHashTable *objects);

#endif
