/*
 * A change to objects, planned against what is held.
 * Every id in it must have been claimed, and must last as long as the update.
 */
#ifndef HZD_UPDATE_H
#define HZD_UPDATE_H

#include "daemon/call.h"
#include "lib/formats/object_file.h"

typedef struct hzd_update {
    hzd_core *core;
    const char *holder; /* a source's name, or HZD_USER */
    const char *group;  /* that what is offered joins, and what is released leaves; or NULL */
    GPtrArray *puts;    /* of hz_object */
    GPtrArray *held, *released, *removed; /* of ids */
    hzd_edit edits[3];                    /* that follow the call's own */
    size_t added;
    size_t kept; /* offered, but older than what is held */

} hzd_update;

/* Any thread. Reads a file for the daemon's body, and claims its objects for the call. */
hz_status hzd_update_read_file(hzd_call *call, const char *data, size_t size, hz_object_file **file,
                               hz_error *error);

/* Takes one that is all zeros, or an earlier plan. */
void hzd_update_init(hzd_update *update, hzd_core *core, const char *holder, const char *group);

/* Also takes one that is all zeros. */
void hzd_update_clear(hzd_update *update);

/*
 * Plans to put each hz_object that brings something new. A table is merged into the one held. An
 * object whose `groups` is NULL keeps those it has.
 */
void hzd_update_offer(hzd_update *update, const GPtrArray *objects, bool replace_newer);

/* Plans for an object to leave the source, and the registry too if nobody else holds it. */
void hzd_update_release(hzd_update *update, const char *id);

/* Ends the planning, and the call's `begin`. */
hz_status hzd_update_begin(hzd_update *update, hzd_call *call, hz_error *error);

#endif
