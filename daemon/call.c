#include "daemon/call.h"

#include <math.h>

#include "daemon/ops/ops.h"
#include "lib/formats/records.h"
#include "proto/limits.h"
#include "proto/messages.h"

hzd_call *hzd_call_new(hzd_core *core, const hzd_request *request)
{
    hzd_call *call = g_new(hzd_call, 1);
    *call = (hzd_call){
        .core = core,
        .request = *request,
        .reply = hz_writer_new(),
        .deadline_steady_s = INFINITY,
    };
    hz_write_map(call->reply, NULL);
    hz_write_bool(call->reply, "ok", true);
    return call;
}

static void free_call(hzd_call *call)
{
    g_clear_pointer(&call->claim.object_ids, g_hash_table_unref);
    if (call->state && call->op->clear)
        call->op->clear(call->state);
    g_free(call->state);
    hz_writer_free(call->reply);
    if (call->json)
        g_string_free(call->json, true);
    g_free(call);
}

hz_status hzd_call_defer(hzd_call *call, hzd_lane lane, hzd_stage_fn *rest)
{
    call->lane = lane;
    call->deferred = rest;
    return HZ_OK;
}

static hz_status fail_stopping(hz_error *error)
{
    return hz_fail(error, HZ_CANCELLED, "the daemon is shutting down");
}

hz_status hzd_call_check(const hzd_call *call, hz_error *error)
{
    if (atomic_load(&call->core->stopping))
        return fail_stopping(error);
    if (hzd_steady_s() > call->deadline_steady_s)
        return hz_fail(error, HZ_TOO_LARGE,
                       "no answer within the limit of %g s; ask about fewer objects, a shorter "
                       "window or a time nearer the elements' epochs",
                       call->core->config->query_limit_s);
    return HZ_OK;
}

bool hzd_call_claim_object(hzd_call *call, const char *id)
{
    if (!call->claim.object_ids)
        call->claim.object_ids = g_hash_table_new(g_str_hash, g_str_equal);
    return g_hash_table_add(call->claim.object_ids, (char *)id);
}

static hz_status check_count(const char *name, double count, double limit, hz_error *error)
{
    if (count <= limit)
        return HZ_OK;
    return hz_fail(error, HZ_TOO_LARGE, "that would make %.0f %s, and the limit is %.0f", count,
                   name, limit);
}

hz_status hzd_call_admit(hzd_call *call, hzd_census growth, hz_error *error)
{
    const hzd_config *config = call->core->config;
    hzd_census *admitted = &call->core->admitted;
    hzd_census total = {admitted->observers + growth.observers, admitted->objects + growth.objects};
    double observers = (double)total.observers, objects = (double)total.objects;
    if (growth.observers > 0)
        HZ_TRY(check_count("observers", observers, config->max_observers, error));
    if (growth.objects > 0)
        HZ_TRY(check_count("objects", objects, config->max_objects, error));
    if (growth.observers > 0 || growth.objects > 0)
        HZ_TRY(check_count("pairs", observers * objects, config->max_pairs, error));
    *admitted = total;
    call->growth = growth;
    return HZ_OK;
}

void hzd_call_withdraw(hzd_call *call)
{
    call->core->admitted.observers -= call->growth.observers;
    call->core->admitted.objects -= call->growth.objects;
    call->growth = (hzd_census){0};
}

bool hzd_call_step_edit(hzd_call *call)
{
    hzd_step step = call->next_step;
    if (!step.edit)
        return false;
    size_t outdated = call->effects.outdated;
    hzd_apply(call->core, step, &call->effects);
    if (step.edit->kind == HZD_REPORT_POSITIONS && call->effects.outdated == outdated)
        hzd_note_report(call->core, ((const hz_report *)hzd_step_item(step))->id);
    call->next_step = hzd_step_next(step);
    return call->next_step.edit;
}

static bool is_json(const hzd_request *request)
{
    return request->size > 0 && request->data[0] == '{';
}

static hz_status parse(const hzd_request *request, hz_document **document, hz_error *error)
{
    if (request->size > HZ_MESSAGE_MAX_BYTES)
        return hz_fail(error, HZ_TOO_LARGE, "the message is larger than %d MiB",
                       HZ_MESSAGE_MAX_BYTES >> 20);
    if (is_json(request))
        return hz_document_from_json(request->data, request->size, document, error);
    return hz_document_from_msgpack(request->data, request->size, document, error);
}

static hz_status decode(hzd_call *call, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(hzd_call_check(call, error));
    HZ_TRY(parse(&call->request, &document, error));
    const hz_value *message = hz_document_root(document);
    HZ_TRY(hzd_op_find(message, &call->request, &call->op, error));
    HZ_TRY(hz_fields_check(message, call->op->fields, error));
    call->state = g_malloc0(call->op->state_size);
    return call->op->read ? call->op->read(call, message, error) : HZ_OK;
}

/* A stage may have written an error that it then got over. */
static void run_stage(hzd_call *call, hzd_stage_fn *stage)
{
    call->error.status = stage(call, &call->error);
}

void hzd_call_decode(hzd_call *call)
{
    run_stage(call, decode);
}

void hzd_call_begin(hzd_call *call)
{
    if (call->op->begin)
        run_stage(call, call->op->begin);
    call->next_step = hzd_step_first(&call->edit);
}

static GString *to_json(const hz_writer *writer)
{
    g_autoptr(hz_document) document = NULL;
    hz_error error;
    if (hz_document_from_msgpack(hz_writer_data(writer), hz_writer_size(writer), &document,
                                 &error) != HZ_OK)
        g_error("wrote a broken reply: %s", error.message);
    GString *json = g_string_new(NULL);
    hz_value_to_json(hz_document_root(document), json);
    return g_string_append_c(json, '\n');
}

static hzd_reply sealed_reply(const hzd_call *call)
{
    return (hzd_reply){
        .error = call->error.status == HZ_OK ? NULL : &call->error,
        .data = call->json ? call->json->str : hz_writer_data(call->reply),
        .size = call->json ? call->json->len : hz_writer_size(call->reply),
    };
}

static void encode(hzd_call *call)
{
    if (call->error.status == HZ_OK) {
        hz_write_end(call->reply);
    } else {
        hz_writer_clear(call->reply);
        hz_failure_write(call->reply, &call->error);
    }
    if (call->json)
        g_string_free(g_steal_pointer(&call->json), true);
    if (is_json(&call->request) && hz_writer_size(call->reply) <= HZ_MESSAGE_MAX_BYTES)
        call->json = to_json(call->reply);
}

static void seal(hzd_call *call)
{
    encode(call);
    if (sealed_reply(call).size > HZ_MESSAGE_MAX_BYTES) {
        hz_error_set(&call->error, HZ_TOO_LARGE, "the reply is larger than %d MiB; ask for less",
                     HZ_MESSAGE_MAX_BYTES >> 20);
        encode(call);
    }
    call->sealed = true;
}

void hzd_call_run_deferred(hzd_call *call)
{
    call->error.status = hzd_call_check(call, &call->error);
    call->deadline_steady_s = hzd_steady_s() + call->core->config->query_limit_s;
    if (call->error.status == HZ_OK)
        run_stage(call, call->deferred);
    seal(call);
}

void hzd_call_finish(hzd_call *call)
{
    if (!call->sealed)
        seal(call);
    hzd_reply reply = sealed_reply(call);
    if (call->request.data)
        call->core->counters.outcomes[call->error.status]++;
    if (call->request.done)
        call->request.done(call->request.context, &reply);
    free_call(call);
}

void hzd_call_disown(hzd_call *call, const hz_error *error)
{
    if (!call->request.done)
        return;
    hzd_call *stand_in = hzd_call_new(call->core, &call->request);
    call->request = (hzd_request){.ingest = call->request.ingest};
    stand_in->error = *error;
    hzd_call_finish(stand_in);
}

void hzd_call_cancel(hzd_call *call)
{
    fail_stopping(&call->error);
    hzd_call_finish(call);
}
