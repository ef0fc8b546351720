/* object.put, object.load and object.remove. A step is one object. */
#include "daemon/ops/ops.h"

#include "daemon/log.h"
#include "daemon/update.h"
#include "lib/formats/object_file.h"
#include "lib/formats/records.h"

typedef struct change {
    GPtrArray *items; /* of hz_object to put, or of ids to remove */
    hzd_update update;
    bool replace_newer;
    char *group;          /* object.load's, or NULL */
    GPtrArray *warnings;  /* object.put's, as text... */
    GArray *warned;       /* ...and the index, a guint, that each is about */
    hz_object_file *file; /* object.load's */
} change;

static void clear_change(void *state)
{
    change *self = state;
    hzd_update_clear(&self->update);
    g_clear_pointer(&self->items, g_ptr_array_unref);
    g_clear_pointer(&self->warnings, g_ptr_array_unref);
    g_clear_pointer(&self->warned, g_array_unref);
    g_clear_pointer(&self->file, hz_object_file_free);
    g_free(self->group);
}

static hz_status begin_put(hzd_call *call, hz_error *error)
{
    change *self = call->state;
    hzd_update_init(&self->update, call->core, HZD_USER, self->group);
    hzd_update_offer(&self->update, self->items, self->replace_newer);
    return hzd_update_begin(&self->update, call, error);
}

static void write_note(hz_writer *reply, const char *place_name, size_t place, const char *reason)
{
    hz_write_map(reply, NULL);
    hz_write_count(reply, place_name, place);
    hz_write_text(reply, "reason", reason);
    hz_write_end(reply);
}

static hz_status read_object(void *context, const hz_value *member, hz_error *error)
{
    hzd_call *call = context;
    change *self = call->state;
    hz_object *object;
    HZ_TRY(hz_object_read(member, &call->core->config->world, &object, self->warnings, error));
    while (self->warned->len < self->warnings->len)
        g_array_append_val(self->warned, self->items->len);
    g_ptr_array_add(self->items, object);
    if (!hzd_call_claim_object(call, object->id))
        return hz_fail(error, HZ_BAD_REQUEST, "id: \"%s\" is given twice", object->id);
    return HZ_OK;
}

static hz_status read_put(hzd_call *call, const hz_value *message, hz_error *error)
{
    change *self = call->state;
    self->replace_newer = true;
    self->items = hz_object_array_new();
    self->warnings = g_ptr_array_new_with_free_func(g_free);
    self->warned = g_array_new(false, false, sizeof(guint));
    return hz_field_each(message, "objects", read_object, call, error);
}

static void report_put(hzd_call *call)
{
    const change *self = call->state;
    hz_write_array(call->reply, "warnings");
    for (guint i = 0; i < MIN(self->warnings->len, HZ_NOTES_MAX); i++)
        write_note(call->reply, "index", g_array_index(self->warned, guint, i),
                   self->warnings->pdata[i]);
    hz_write_end(call->reply);
    hz_write_count(call->reply, "warning_count", self->warnings->len);
}

const hzd_op hzd_op_object_put = {
    .name = "object.put",
    .fields = HZD_FIELDS("objects"),
    .ingest = true,
    .state_size = sizeof(change),
    .read = read_put,
    .begin = begin_put,
    .step = hzd_call_step_edit,
    .report = report_put,
    .clear = clear_change,
};

static hz_status refuse_skipped(const hz_notes *skipped, hz_error *error)
{
    const hz_note *first = &g_array_index(skipped->first, hz_note, 0);
    return hz_fail(error, HZ_BAD_REQUEST, "line %zu: %s (unusable records in all: %zu)",
                   first->line, first->reason, skipped->count);
}

static hz_status read_load(hzd_call *call, const hz_value *message, hz_error *error)
{
    change *self = call->state;
    const char *data;
    size_t size;
    bool strict = false;
    HZ_TRY(hz_field_bool(message, "strict", HZ_OPTIONAL, &strict, error));
    HZ_TRY(hz_field_bool(message, "replace_newer", HZ_OPTIONAL, &self->replace_newer, error));
    HZ_TRY(hzd_group_read(message, &self->group, error));
    HZ_TRY(hz_field_bytes(message, "data", HZ_REQUIRED, &data, &size, error));
    HZ_TRY(hzd_update_read_file(call, data, size, &self->file, error));
    if (strict && self->file->skipped.count > 0)
        return refuse_skipped(&self->file->skipped, error);
    self->items = g_ptr_array_ref(self->file->objects);
    return HZ_OK;
}

static void write_notes(hz_writer *reply, const char *key, const hz_notes *notes)
{
    hz_write_array(reply, key);
    for (guint i = 0; i < notes->first->len; i++) {
        const hz_note *note = &g_array_index(notes->first, hz_note, i);
        write_note(reply, "line", note->line, note->reason);
    }
    hz_write_end(reply);
}

static void log_skipped(const hz_notes *skipped)
{
    const hz_note *first = &g_array_index(skipped->first, hz_note, 0);
    hzd_log("ingest: object.load skipped %zu, the first on line %zu: %s", skipped->count,
            first->line, first->reason);
}

static void report_load(hzd_call *call)
{
    const change *self = call->state;
    if (call->request.ingest && self->file->skipped.count > 0)
        log_skipped(&self->file->skipped);
    hz_write_text(call->reply, "format", self->file->format);
    hz_write_count(call->reply, "loaded", self->items->len - self->update.kept);
    hz_write_count(call->reply, "kept", self->update.kept);
    write_notes(call->reply, "skipped", &self->file->skipped);
    hz_write_count(call->reply, "skipped_count", self->file->skipped.count);
    write_notes(call->reply, "warnings", &self->file->warnings);
    hz_write_count(call->reply, "warning_count", self->file->warnings.count);
}

const hzd_op hzd_op_object_load = {
    .name = "object.load",
    .fields = HZD_FIELDS("data", "group", "strict", "replace_newer"),
    .ingest = true,
    .state_size = sizeof(change),
    .read = read_load,
    .begin = begin_put,
    .step = hzd_call_step_edit,
    .report = report_load,
    .clear = clear_change,
};

static hz_status read_remove(hzd_call *call, const hz_value *message, hz_error *error)
{
    change *self = call->state;
    HZ_TRY(hz_field_ids(message, "ids", HZ_REQUIRED, &self->items, error));
    for (guint i = 0; i < self->items->len; i++)
        hzd_call_claim_object(call, self->items->pdata[i]);
    return HZ_OK;
}

static hz_status begin_remove(hzd_call *call, hz_error *error G_GNUC_UNUSED)
{
    const change *self = call->state;
    call->edit = (hzd_edit){HZD_REMOVE_OBJECTS, .items = self->items};
    return HZ_OK;
}

const hzd_op hzd_op_object_remove = {
    .name = "object.remove",
    .fields = HZD_FIELDS("ids"),
    .state_size = sizeof(change),
    .read = read_remove,
    .begin = begin_remove,
    .step = hzd_call_step_edit,
    .report = hzd_write_removed,
    .clear = clear_change,
};
