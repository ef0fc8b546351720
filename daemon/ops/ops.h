/* The ops, and what they have in common. */
#ifndef HZD_OPS_OPS_H
#define HZD_OPS_OPS_H

#include "daemon/backend.h"
#include "proto/cursor.h"

/* An hzd_op's `fields`. */
#define HZD_FIELDS(...) ((const char *const[]){"op", __VA_ARGS__, NULL})

extern const hzd_op hzd_op_status, hzd_op_clock_advance;
extern const hzd_op hzd_op_observer_put, hzd_op_observer_remove, hzd_op_observer_list;
extern const hzd_op hzd_op_object_put, hzd_op_object_load, hzd_op_object_remove;
extern const hzd_op hzd_op_object_list, hzd_op_position;
extern const hzd_op hzd_op_look, hzd_op_visible, hzd_op_passes, hzd_op_positions, hzd_op_track;
extern const hzd_op hzd_op_replay, hzd_op_snapshot;

/* The op that a message names, among those that its request allows. */
hz_status hzd_op_find(const hz_value *message, const hzd_request *request, const hzd_op **op,
                      hz_error *error);

/* Reads one id, if it is there, as a new array for hzd_take_scene(). */
hz_status hzd_id_read(const hz_value *message, const char *name, hz_need need, GPtrArray **ids,
                      hz_error *error);

/* Reads `group` as a new string, if it is there. */
hz_status hzd_group_read(const hz_value *message, char **group, hz_error *error);

typedef struct hzd_page {
    uint64_t limit;
    bool resumed;
    hz_cursor after; /* zero unless resumed */
} hzd_page;

/* Reads `limit` and `cursor`. */
hz_status hzd_page_read(const hzd_call *call, const hz_value *message, hzd_page *page,
                        hz_error *error);

/* The observers that a request is about. They need not exist. */
typedef struct hzd_filter {
    GPtrArray *ids; /* NULL for all */
    GHashTable *set;
} hzd_filter;

/* Reads `observers`. */
hz_status hzd_filter_read(const hz_value *message, hzd_filter *filter, hz_error *error);
bool hzd_filter_passes(const hzd_filter *filter, const char *observer_id);
void hzd_filter_clear(hzd_filter *filter);

/* Adds `stream` and `seq` to the reply. */
void hzd_write_place(hzd_call *call);

/* A removal's `report`. */
void hzd_write_removed(hzd_call *call);

/* Adds `visible`, `reason` and the look fields for the scene's one observer and one object. */
void hzd_write_verdict(hz_writer *reply, const hz_scene *scene, double time_s);

/* Returns false if the object has no position at that time. */
bool hzd_locate(const hz_world *world, const hz_object *object, double time_s, hz_geodetic *place);

/* A snapshot of those with the ids in the arrays, and of their carriers. NULL stands for all. */
hz_status hzd_take_scene(hz_engine *engine, const GPtrArray *observer_ids,
                         const GPtrArray *object_ids, hz_scene **scene, hz_error *error);

#endif
