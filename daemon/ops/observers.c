/* observer.put and observer.remove. One step changes the registry and begins a sweep. */
#include "daemon/ops/ops.h"

#include "lib/formats/records.h"

typedef struct change {
    GPtrArray *items; /* of hz_observer to put, or of ids to remove */
    GHashTable *seen; /* the ids of the former */
} change;

static void clear_change(void *state)
{
    change *self = state;
    g_clear_pointer(&self->seen, g_hash_table_unref);
    g_clear_pointer(&self->items, g_ptr_array_unref);
}

static hz_status read_observer(void *context, const hz_value *member, hz_error *error)
{
    hzd_call *call = context;
    change *self = call->state;
    hz_observer *observer;
    HZ_TRY(hz_observer_read(member, &observer, error));
    g_ptr_array_add(self->items, observer);
    HZ_TRY(hz_observer_check(observer, &call->core->config->world, error));
    if (!g_hash_table_add(self->seen, observer->id))
        return hz_fail(error, HZ_BAD_REQUEST, "id: \"%s\" is given twice", observer->id);
    if (observer->on[0])
        hzd_call_claim_object(call, observer->on); /* so that it neither comes nor goes meanwhile */
    return HZ_OK;
}

static hz_status read_put(hzd_call *call, const hz_value *message, hz_error *error)
{
    change *self = call->state;
    self->items = hz_observer_array_new();
    self->seen = g_hash_table_new(g_str_hash, g_str_equal);
    call->claim.observers = true;
    return hz_field_each(message, "observers", read_observer, call, error);
}

static hz_status begin_put(hzd_call *call, hz_error *error)
{
    const change *self = call->state;
    hzd_census growth = {0};
    for (guint i = 0; i < self->items->len; i++) {
        const hz_observer *observer = self->items->pdata[i];
        if (observer->on[0] && !hz_engine_object(call->core->engine, observer->on))
            return hz_fail(error, HZ_BAD_REQUEST,
                           "observers[%u]: on: there is no object \"%s\"; put it first", i,
                           observer->on);
        growth.observers += !hz_engine_observer(call->core->engine, observer->id);
    }
    call->edit = (hzd_edit){HZD_PUT_OBSERVERS, .items = self->items};
    return hzd_call_admit(call, growth, error);
}

const hzd_op hzd_op_observer_put = {
    .name = "observer.put",
    .fields = HZD_FIELDS("observers"),
    .state_size = sizeof(change),
    .read = read_put,
    .begin = begin_put,
    .step = hzd_call_step_edit,
    .clear = clear_change,
};

static hz_status read_remove(hzd_call *call, const hz_value *message, hz_error *error)
{
    change *self = call->state;
    call->claim.observers = true;
    return hz_field_ids(message, "ids", HZ_REQUIRED, &self->items, error);
}

static hz_status begin_remove(hzd_call *call, hz_error *error G_GNUC_UNUSED)
{
    const change *self = call->state;
    call->edit = (hzd_edit){HZD_REMOVE_OBSERVERS, .items = self->items};
    return HZ_OK;
}

const hzd_op hzd_op_observer_remove = {
    .name = "observer.remove",
    .fields = HZD_FIELDS("ids"),
    .state_size = sizeof(change),
    .read = read_remove,
    .begin = begin_remove,
    .step = hzd_call_step_edit,
    .report = hzd_write_removed,
    .clear = clear_change,
};
