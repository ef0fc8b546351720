#include "daemon/sources/refresh.h"

#include <string.h>

#include "daemon/update.h"
#include "lib/formats/object_file.h"

typedef struct refresh {
    const hzd_source_config *source;
    hz_object_file *file;
    GPtrArray *held_ids;
    GPtrArray *gone_ids; /* borrowed from those */
    hzd_update update;
} refresh;

static void clear_refresh(void *state)
{
    refresh *self = state;
    hzd_update_clear(&self->update);
    hz_object_file_free(self->file);
    g_ptr_array_unref(self->gone_ids);
    g_ptr_array_unref(self->held_ids);
}

static hz_status begin_refresh(hzd_call *call, hz_error *error)
{
    refresh *self = call->state;
    hzd_update_init(&self->update, call->core, self->source->name, self->source->group);
    hzd_update_offer(&self->update, self->file->objects, false);
    for (guint i = 0; i < self->gone_ids->len; i++)
        hzd_update_release(&self->update, self->gone_ids->pdata[i]);
    return hzd_update_begin(&self->update, call, error);
}

static const hzd_op refresh_op = {
    .name = "refresh",
    .begin = begin_refresh,
    .step = hzd_call_step_edit,
    .clear = clear_refresh,
};

/* gzip, JSON and XML do not read cleanly without their ends. */
static bool marks_its_end(const char *body)
{
    char first = body[strspn(body, " \t\r\n")];
    return g_str_has_prefix(body, "\x1f\x8b") || first == '[' || first == '<';
}

static void find_doubt(const hz_notes *skipped, bool may_be_cut, hz_error *doubt)
{
    if (skipped->count > 0) {
        const hz_note *first = &g_array_index(skipped->first, hz_note, 0);
        hz_error_set(doubt, HZ_BAD_REQUEST,
                     "nothing is removed while records are unreadable (%zu); line %zu: %s",
                     skipped->count, first->line, first->reason);
    } else if (may_be_cut) {
        hz_error_set(doubt, HZ_BAD_REQUEST,
                     "nothing is removed, as the server does not mark the end of the download");
    }
}

hz_status hzd_refresh_read(hzd_call *call, const hzd_source_config *source,
                           const hzd_fetch *fetched, GPtrArray *held_ids, hz_error *doubt,
                           hz_error *error)
{
    refresh *self = g_new(refresh, 1);
    *self = (refresh){source, .held_ids = g_ptr_array_ref(held_ids), .gone_ids = g_ptr_array_new()};
    call->op = &refresh_op;
    call->state = self;

    const GString *body = fetched->body;
    bool may_be_cut = fetched->open_ended && !marks_its_end(body->str);
    HZ_TRY(hzd_update_read_file(call, body->str, body->len, &self->file, error));
    if (self->file->is_cut_off || (may_be_cut && body->str[body->len - 1] != '\n'))
        return hz_fail(error, HZ_BAD_REQUEST, "the content breaks off in the middle of a record");
    find_doubt(&self->file->skipped, may_be_cut, doubt);

    for (guint i = 0; doubt->status == HZ_OK && i < held_ids->len; i++)
        if (hzd_call_claim_object(call, held_ids->pdata[i]))
            g_ptr_array_add(self->gone_ids, held_ids->pdata[i]);
    return HZ_OK;
}
