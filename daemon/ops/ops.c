#include "daemon/ops/ops.h"

#include "lib/orbit/tracker.h"
#include "proto/limits.h"

static const hzd_op *const ops[] = {
    &hzd_op_status,     &hzd_op_observer_put, &hzd_op_observer_remove, &hzd_op_observer_list,
    &hzd_op_object_put, &hzd_op_object_load,  &hzd_op_object_remove,   &hzd_op_object_list,
    &hzd_op_position,   &hzd_op_look,         &hzd_op_visible,         &hzd_op_passes,
    &hzd_op_replay,     &hzd_op_snapshot,     &hzd_op_clock_advance,   &hzd_op_positions,
    &hzd_op_track,
};

static bool is_allowed(const hzd_op *op, const hzd_request *request)
{
    return (op->ingest || !request->ingest) && (op->read_only || !request->read_only);
}

static char *list_ops(const hzd_request *request)
{
    GString *names = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(ops); i++)
        if (is_allowed(ops[i], request))
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", ops[i]->name);
    return g_string_free(names, false);
}

hz_status hzd_op_find(const hz_value *message, const hzd_request *request, const hzd_op **op,
                      hz_error *error)
{
    if (message->type != MSGPACK_OBJECT_MAP)
        return hz_fail(error, HZ_BAD_REQUEST, "a request must be a map");
    char name[HZ_ID_MAX_BYTES + 1];
    HZ_TRY(hz_field_label(message, "op", HZ_REQUIRED, name, sizeof name, error));
    for (size_t i = 0; i < G_N_ELEMENTS(ops); i++) {
        if (g_str_equal(ops[i]->name, name) && is_allowed(ops[i], request)) {
            *op = ops[i];
            return HZ_OK;
        }
    }
    g_autofree char *known = list_ops(request);
    return hz_fail(error, HZ_BAD_REQUEST, "op: \"%s\" is unknown here; use one of %s", name, known);
}

hz_status hzd_id_read(const hz_value *message, const char *name, hz_need need, GPtrArray **ids,
                      hz_error *error)
{
    char id[HZ_ID_MAX_BYTES + 1] = "";
    HZ_TRY(hz_field_label(message, name, need, id, sizeof id, error));
    if (*id) {
        *ids = g_ptr_array_new_with_free_func(g_free);
        g_ptr_array_add(*ids, g_strdup(id));
    }
    return HZ_OK;
}

hz_status hzd_group_read(const hz_value *message, char **group, hz_error *error)
{
    char name[HZ_ID_MAX_BYTES + 1] = "";
    HZ_TRY(hz_field_label(message, "group", HZ_OPTIONAL, name, sizeof name, error));
    if (*name)
        *group = g_strdup(name);
    return HZ_OK;
}

hz_status hzd_page_read(const hzd_call *call, const hz_value *message, hzd_page *page,
                        hz_error *error)
{
    *page = (hzd_page){.limit = HZ_PAGE_DEFAULT, .resumed = hz_field(message, "cursor") != NULL};
    HZ_TRY(hz_field_count(message, "limit", HZ_OPTIONAL, 1, HZ_PAGE_MAX, &page->limit, error));
    return hz_cursor_read(message, call->op->name, &page->after, error);
}

hz_status hzd_filter_read(const hz_value *message, hzd_filter *filter, hz_error *error)
{
    HZ_TRY(hz_field_ids(message, "observers", HZ_OPTIONAL, &filter->ids, error));
    filter->set = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; filter->ids && i < filter->ids->len; i++)
        g_hash_table_add(filter->set, filter->ids->pdata[i]);
    return HZ_OK;
}

bool hzd_filter_passes(const hzd_filter *filter, const char *observer_id)
{
    return !filter->ids || g_hash_table_contains(filter->set, observer_id);
}

void hzd_filter_clear(hzd_filter *filter)
{
    g_clear_pointer(&filter->set, g_hash_table_unref);
    g_clear_pointer(&filter->ids, g_ptr_array_unref);
}

void hzd_write_place(hzd_call *call)
{
    hz_write_text(call->reply, "stream", call->core->journal->stream);
    hz_write_count(call->reply, "seq", call->core->journal->seq);
}

void hzd_write_removed(hzd_call *call)
{
    hz_write_count(call->reply, "removed", call->effects.removed);
}

void hzd_write_verdict(hz_writer *reply, const hz_scene *scene, double time_s)
{
    const hz_observer *observer = scene->observers->pdata[0];
    const hz_object *carrier = g_hash_table_lookup(scene->carriers, observer->on);
    hz_verdict verdict =
        hz_judge(&scene->world, observer, carrier, scene->objects->pdata[0], time_s);
    hz_verdict_write(reply, &verdict);
}

bool hzd_locate(const hz_world *world, const hz_object *object, double time_s, hz_geodetic *place)
{
    hz_tracker tracker = hz_tracker_make(world, object->ephemeris);
    if (hz_tracker_presence(&tracker, time_s) != HZ_PRESENT)
        return false;
    *place = hz_ecef_to_geodetic(&world->body, hz_tracker_state(&tracker, time_s).position_m);
    return true;
}

static hz_status take_observers(hz_engine *engine, const GPtrArray *ids, GPtrArray **observers,
                                hz_error *error)
{
    *observers = ids ? hz_observer_array_new() : hz_engine_list_observers(engine, "", SIZE_MAX);
    for (guint i = 0; ids && i < ids->len; i++) {
        const char *id = ids->pdata[i];
        hz_observer *observer = hz_engine_observer(engine, id);
        if (!observer)
            return hz_fail(error, HZ_NOT_FOUND, "there is no observer \"%s\"", id);
        g_ptr_array_add(*observers, hz_observer_ref(observer));
    }
    return HZ_OK;
}

static hz_status take_objects(hz_engine *engine, const GPtrArray *ids, GPtrArray **objects,
                              hz_error *error)
{
    *objects = ids ? hz_object_array_new() : hz_engine_list_objects(engine, "", SIZE_MAX);
    for (guint i = 0; ids && i < ids->len; i++) {
        const char *id = ids->pdata[i];
        hz_object *object = hz_engine_object(engine, id);
        if (!object)
            return hz_fail(error, HZ_NOT_FOUND, "there is no object \"%s\"", id);
        g_ptr_array_add(*objects, hz_object_ref(object));
    }
    return HZ_OK;
}

static void take_carriers(hz_engine *engine, hz_scene *scene)
{
    for (guint i = 0; i < scene->observers->len; i++) {
        const hz_observer *observer = scene->observers->pdata[i];
        hz_object *carrier = observer->on[0] ? hz_engine_object(engine, observer->on) : NULL;
        if (carrier)
            hz_scene_add_carrier(scene, carrier);
    }
}

hz_status hzd_take_scene(hz_engine *engine, const GPtrArray *observer_ids,
                         const GPtrArray *object_ids, hz_scene **scene, hz_error *error)
{
    g_autoptr(GPtrArray) observers = NULL;
    g_autoptr(GPtrArray) objects = NULL;
    HZ_TRY(take_observers(engine, observer_ids, &observers, error));
    HZ_TRY(take_objects(engine, object_ids, &objects, error));
    *scene = hz_scene_new(hz_engine_world(engine), observers, objects);
    take_carriers(engine, *scene);
    return HZ_OK;
}
