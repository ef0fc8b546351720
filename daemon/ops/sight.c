/* look and visible: questions about one instant. */
#include "daemon/ops/ops.h"

#include <math.h>

#include "proto/messages.h"

enum {
    OBJECTS_BETWEEN_CHECKS = 16,
};

typedef struct question {
    GPtrArray *observer_ids, *object_ids; /* one id, or NULL for all */
    double time_s;                        /* NAN for now */
    hz_scene *scene;
} question;

static void clear_question(void *state)
{
    question *self = state;
    g_clear_pointer(&self->observer_ids, g_ptr_array_unref);
    g_clear_pointer(&self->object_ids, g_ptr_array_unref);
    g_clear_pointer(&self->scene, hz_scene_free);
}

static hz_status read_question(question *self, const hz_value *message, hz_need ids,
                               hz_error *error)
{
    self->time_s = NAN;
    HZ_TRY(hzd_id_read(message, "observer", ids, &self->observer_ids, error));
    HZ_TRY(hzd_id_read(message, "object", ids, &self->object_ids, error));
    return hz_field_time(message, "time", HZ_OPTIONAL, &self->time_s, error);
}

static hz_status defer_question(hzd_call *call, hzd_stage_fn *answer, hz_error *error)
{
    question *self = call->state;
    hz_engine *engine = call->core->engine;
    HZ_TRY(hzd_take_scene(engine, self->observer_ids, self->object_ids, &self->scene, error));
    if (isnan(self->time_s))
        self->time_s = hzd_query_time_s(call->core);
    hz_write_number(call->reply, "time", self->time_s);
    return hzd_call_defer(call, HZD_LANE_SHORT, answer);
}

static hz_status read_look(hzd_call *call, const hz_value *message, hz_error *error)
{
    return read_question(call->state, message, HZ_REQUIRED, error);
}

static hz_status answer_look(hzd_call *call, hz_error *error G_GNUC_UNUSED)
{
    const question *self = call->state;
    hzd_write_verdict(call->reply, self->scene, self->time_s);
    return HZ_OK;
}

/* The engine can answer for the present at once, which spares two trips between threads. */
static hz_status begin_look(hzd_call *call, hz_error *error)
{
    const question *self = call->state;
    hz_engine *engine = call->core->engine;
    const char *observer_id = self->observer_ids->pdata[0], *object_id = self->object_ids->pdata[0];
    if (!isnan(self->time_s) || hzd_is_stalled(call->core) ||
        !hz_engine_observer(engine, observer_id) || !hz_engine_object(engine, object_id))
        return defer_question(call, answer_look, error);
    hz_write_number(call->reply, "time", hz_engine_time_s(engine));
    hz_verdict verdict = hz_engine_judge(engine, observer_id, object_id);
    hz_verdict_write(call->reply, &verdict);
    return HZ_OK;
}

const hzd_op hzd_op_look = {
    .name = "look",
    .read_only = true,
    .fields = HZD_FIELDS("observer", "object", "time"),
    .state_size = sizeof(question),
    .read = read_look,
    .begin = begin_look,
    .clear = clear_question,
};

static hz_status read_visible(hzd_call *call, const hz_value *message, hz_error *error)
{
    question *self = call->state;
    HZ_TRY(read_question(self, message, HZ_OPTIONAL, error));
    if (!self->observer_ids == !self->object_ids)
        return hz_fail(error, HZ_BAD_REQUEST, "observer, object: give exactly one of the two");
    return HZ_OK;
}

static void write_sighting(void *reply, const hz_observer *observer, const hz_object *object,
                           const hz_look *look)
{
    hz_sighting_write(reply, observer, object, look);
}

static void add_carrier(void *id G_GNUC_UNUSED, void *carrier, void *scene)
{
    hz_scene_add_carrier(scene, carrier);
}

static hz_status search_visible(hzd_call *call, hz_error *error)
{
    const question *self = call->state;
    const GPtrArray *objects = self->scene->objects;
    g_autoptr(GPtrArray) few = g_ptr_array_new();
    g_autoptr(hz_scene) part = hz_scene_new(&self->scene->world, self->scene->observers, few);
    g_hash_table_foreach(self->scene->carriers, add_carrier, part);
    hz_write_array(call->reply, "visible");
    for (guint next = 0; next < objects->len; g_ptr_array_set_size(few, 0)) {
        HZ_TRY(hzd_call_check(call, error));
        while (next < objects->len && few->len < OBJECTS_BETWEEN_CHECKS)
            g_ptr_array_add(few, objects->pdata[next++]);
        hz_find_visible(part, self->time_s, write_sighting, call->reply);
    }
    hz_write_end(call->reply);
    return HZ_OK;
}

/* Reads the visible pairs, on the loop, so the answer is exact at its seq. */
static hz_status answer_visible_now(hzd_call *call, hz_error *error)
{
    const question *self = call->state;
    hz_engine *engine = call->core->engine;
    bool by_observer = self->observer_ids != NULL;
    const char *id = (by_observer ? self->observer_ids : self->object_ids)->pdata[0];
    if (by_observer ? !hz_engine_observer(engine, id) : !hz_engine_object(engine, id))
        return hz_fail(error, HZ_NOT_FOUND, "there is no %s \"%s\"",
                       by_observer ? "observer" : "object", id);
    hzd_write_place(call);
    hz_write_number(call->reply, "time", hz_engine_time_s(engine));
    hz_write_array(call->reply, "visible");
    hzd_backend *backend = call->core->backend;
    (by_observer ? backend->seen_by : backend->seeing)(backend, id, write_sighting, call->reply);
    hz_write_end(call->reply);
    return HZ_OK;
}

static bool are_pairs_current(const hzd_core *core, const question *asked)
{
    hzd_backend *backend = core->backend;
    const char *observer_id = asked->observer_ids ? asked->observer_ids->pdata[0] : NULL;
    return !hzd_outage(core) &&
           (!backend->is_attended || backend->is_attended(backend, observer_id));
}

static hz_status begin_visible(hzd_call *call, hz_error *error)
{
    const question *self = call->state;
    if (isnan(self->time_s) && are_pairs_current(call->core, self))
        return answer_visible_now(call, error);
    return defer_question(call, search_visible, error);
}

const hzd_op hzd_op_visible = {
    .name = "visible",
    .read_only = true,
    .fields = HZD_FIELDS("observer", "object", "time"),
    .state_size = sizeof(question),
    .read = read_visible,
    .begin = begin_visible,
    .clear = clear_question,
};
