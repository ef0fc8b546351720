#include "daemon/solo/keeper.h"

#include "daemon/log.h"

enum {
    SAVE_MAX_REPORTS = 4096,
};

struct hzd_keeper {
    hzd_host host;
    hzd_registry *registry;
    GPtrArray *due_ids; /* of the reports still to be saved in this round */
    bool saving;        /* a round, or a probe, is under way */
};

/* One transaction. The lane has a single thread, so they are committed in the order begun. */
typedef struct errand {
    hzd_keeper *keeper;
    hzd_edit edit; /* without items, a probe */
    hz_error error;
    hzd_call *call;

    GPtrArray *reports; /* of hz_object */
} errand;

hzd_keeper *hzd_keeper_new(const hzd_host *host, hzd_registry *registry)
{
    hzd_keeper *keeper = g_new(hzd_keeper, 1);
    *keeper = (hzd_keeper){*host, registry, g_ptr_array_new_with_free_func(g_free), false};
    return keeper;
}

void hzd_keeper_free(hzd_keeper *keeper)
{
    g_ptr_array_unref(keeper->due_ids);
    g_free(keeper);
}

static void run_errand(void *argument)
{
    errand *self = argument;
    hzd_registry *registry = self->keeper->registry;
    self->error.status = self->edit.items ? registry->commit(registry, &self->edit, &self->error)
                                          : registry->probe(registry, &self->error);
}

static void send_errand(const errand *task, hzd_task_fn *after)
{
    hzd_workers_submit(task->keeper->host.workers, HZD_LANE_REGISTRY, run_errand, after,
                       g_memdup2(task, sizeof *task));
}

static void note_outcome(const errand *done)
{
    hzd_note_fault(&done->keeper->host.core->registry_fault, &done->error, "registry");
}

/* Changes. */

static void after_commit(void *argument)
{
    g_autofree errand *done = argument;
    note_outcome(done);
    if (done->error.status != HZ_OK)
        hz_error_set(&done->call->error, HZ_STORAGE, "nothing was changed: %s",
                     done->error.message);
    done->keeper->host.resume(done->call);
}

void hzd_keeper_commit(hzd_keeper *keeper, hzd_call *call)
{
    send_errand(&(errand){keeper, call->edit, .call = call}, after_commit);
}

/* Position reports. */

static void begin_round(hzd_keeper *keeper)
{
    GHashTableIter ids;
    g_hash_table_iter_init(&ids, keeper->host.core->unsaved_ids);
    for (void *id; g_hash_table_iter_next(&ids, &id, NULL);)
        g_ptr_array_add(keeper->due_ids, id);
    g_hash_table_steal_all(keeper->host.core->unsaved_ids);
}

/* Where the registry is ahead of the engine, saving the engine's object would undo a change. */
static GPtrArray *take_reports(hzd_keeper *keeper)
{
    GPtrArray *reports = hz_object_array_new(), *due_ids = keeper->due_ids;
    for (int i = 0; i < SAVE_MAX_REPORTS && due_ids->len > 0; i++) {
        g_autofree char *id = g_ptr_array_steal_index(due_ids, due_ids->len - 1);
        hz_object *object = hz_engine_object(keeper->host.core->engine, id);
        if (!object || !hz_ephemeris_is_report(object->ephemeris))
            continue;
        if (hzd_jobs_edits_object(keeper->host.jobs, id))
            hzd_note_report(keeper->host.core, id);
        else
            g_ptr_array_add(reports, hz_object_ref(object));
    }
    return reports;
}

static void after_save(void *argument);

static void save_some(hzd_keeper *keeper)
{
    GPtrArray *reports = take_reports(keeper);
    keeper->saving = true;
    send_errand(&(errand){keeper, {HZD_PUT_OBJECTS, .items = reports}, .reports = reports},
                after_save);
}

static void after_save(void *argument)
{
    g_autofree errand *done = argument;
    g_autoptr(GPtrArray) reports = done->reports;
    hzd_keeper *keeper = done->keeper;
    bool failed = done->error.status != HZ_OK;
    if (!reports || reports->len > 0)
        note_outcome(done);
    for (guint i = 0; failed && reports && i < reports->len; i++)
        hzd_note_report(keeper->host.core, ((const hz_object *)reports->pdata[i])->id);
    keeper->saving = false;
    if (!failed && keeper->due_ids->len > 0 && !atomic_load(&keeper->host.core->stopping))
        save_some(keeper);
}

void hzd_keeper_tick(hzd_keeper *keeper)
{
    if (keeper->saving)
        return;
    if (keeper->host.core->registry_fault.status != HZ_OK) {
        keeper->saving = true;
        send_errand(&(errand){.keeper = keeper}, after_save);
        return;
    }
    if (keeper->due_ids->len == 0)
        begin_round(keeper);
    if (keeper->due_ids->len > 0)
        save_some(keeper);
}

void hzd_keeper_finish(hzd_keeper *keeper)
{
    for (begin_round(keeper); keeper->due_ids->len > 0;) {
        g_autoptr(GPtrArray) reports = take_reports(keeper);
        errand last = {keeper, {HZD_PUT_OBJECTS, .items = reports}, .reports = reports};
        run_errand(&last);
        if (last.error.status != HZ_OK) {
            hzd_log("the latest position reports are lost: %s", last.error.message);
            return;
        }
    }
}
