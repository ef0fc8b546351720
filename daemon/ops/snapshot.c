/* snapshot: the visible pairs of some objects. Written on the loop, so it is exact at its seq. */
#include "daemon/ops/ops.h"

/* A page ends with the object that brings it to one of these, or to the request's limit. */
enum {
    PAGE_FULL_OBJECTS = 4096,
    PAGE_FULL_SIGHTINGS = 16384, /* worked out, whether or not the filter passes them */
};

typedef struct survey {
    hzd_page page;
    hzd_filter filter;
    size_t sightings, taken;
} survey;

static void clear_survey(void *state)
{
    hzd_filter_clear(&((survey *)state)->filter);
}

static hz_status read_survey(hzd_call *call, const hz_value *message, hz_error *error)
{
    survey *self = call->state;
    HZ_TRY(hzd_filter_read(message, &self->filter, error));
    return hzd_page_read(call, message, &self->page, error);
}

static void take_sighting(void *context, const hz_observer *observer, const hz_object *object,
                          const hz_look *look)
{
    hzd_call *call = context;
    survey *self = call->state;
    self->sightings++;
    if (hzd_filter_passes(&self->filter, observer->id)) {
        hz_sighting_write(call->reply, observer, object, look);
        self->taken++;
    }
}

static void write_pairs(hzd_call *call)
{
    survey *self = call->state;
    hzd_backend *backend = call->core->backend;
    hz_cursor last = self->page.after;
    const char *id = backend->next_object(backend, last.object_id);
    hz_write_array(call->reply, "visible");
    for (int done = 0; id && done < PAGE_FULL_OBJECTS && self->taken < self->page.limit &&
                       self->sightings < PAGE_FULL_SIGHTINGS;
         done++) {
        backend->seeing(backend, id, take_sighting, call);
        g_strlcpy(last.object_id, id, sizeof last.object_id);
        id = backend->next_object(backend, id);
    }
    hz_write_end(call->reply);
    if (id)
        hz_cursor_write(call->reply, call->op->name, &last);
}

static hz_status answer(hzd_call *call, hz_error *error)
{
    const hzd_core *core = call->core;
    if (hzd_is_stalled(core))
        return hz_fail(error, HZ_BUSY, "no snapshot until the journal can be written: %s",
                       core->journal_fault.message);
    hzd_write_place(call);
    hz_write_number(call->reply, "time", hz_engine_time_s(core->engine));
    write_pairs(call);
    return HZ_OK;
}

const hzd_op hzd_op_snapshot = {
    .name = "snapshot",
    .read_only = true,
    .fields = HZD_FIELDS("observers", "cursor", "limit"),
    .state_size = sizeof(survey),
    .read = read_survey,
    .begin = answer,
    .clear = clear_survey,
};
