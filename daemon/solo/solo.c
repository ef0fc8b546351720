#include "daemon/solo/solo.h"

#include "daemon/log.h"
#include "daemon/solo/checkpoint.h"
#include "daemon/solo/keeper.h"
#include "daemon/solo/restore.h"
#include "daemon/store/store.h"

typedef struct solo {
    hzd_backend base;
    hzd_store store;
    hzd_core *core;
    hzd_keeper *keeper;
    hzd_checkpoint checkpoint;
    double aged_to_s; /* the engine's time when the journal last heard of it */
} solo;

static solo *solo_of(hzd_backend *backend)
{
    return (solo *)backend;
}

static hz_engine *engine_of(hzd_backend *backend)
{
    return solo_of(backend)->core->engine;
}

/* Time. */

static double follow_clock(solo *self)
{
    hzd_core *core = self->core;
    double reached_s = hz_engine_time_s(core->engine), now_s;
    if (hzd_clock_follow(&core->clock, reached_s, &now_s)) {
        hzd_log("the clock has jumped to %s", hz_utc_format(now_s).text);
        hz_engine_jump(core->engine, now_s, HZ_CAUSE_CLOCK);
        self->aged_to_s += now_s - reached_s; /* a jump makes no event older */
    }
    return now_s;
}

static bool catch_up(hzd_backend *backend, double start_steady_s)
{
    solo *self = solo_of(backend);
    double now_s = follow_clock(self);
    bool behind;
    do
        behind = hz_engine_step(self->core->engine, now_s);
    while (behind && hzd_slice_has_room(self->core, start_steady_s));
    return behind;
}

static double wait_s(hzd_backend *backend)
{
    return hzd_clock_wait_s(&solo_of(backend)->core->clock, hz_engine_due_s(engine_of(backend)));
}

static hzd_progress progress(hzd_backend *backend)
{
    const hz_engine *engine = engine_of(backend);
    return (hzd_progress){hz_engine_time_s(engine), hz_engine_due_s(engine),
                          hz_engine_count(engine).visible_pairs};
}

/* Storing. */

static bool tend(hzd_backend *backend)
{
    solo *self = solo_of(backend);
    double now_s = hz_engine_time_s(self->core->engine);
    bool trimmed = backend->journal->trim(backend->journal, now_s - self->aged_to_s);
    self->aged_to_s = now_s;
    bool written = hzd_publisher_is_level(self->core->publisher) &&
                   hzd_checkpoint_step(&self->checkpoint, self->core);
    return trimmed || written;
}

static void tick(hzd_backend *backend)
{
    hzd_keeper_tick(solo_of(backend)->keeper);
}

static bool commit(hzd_backend *backend, hzd_call *call)
{
    if (!hzd_edit_is_lasting(&call->edit))
        return false;
    hzd_keeper_commit(solo_of(backend)->keeper, call);
    return true;
}

static hz_status load_history(hzd_backend *backend, hzd_history *history, hz_error *error)
{
    hzd_registry *registry = solo_of(backend)->store.registry;
    return registry->load_history(registry, history, error);
}

static hz_status store_history(hzd_backend *backend, const hzd_history *history, hz_error *error)
{
    hzd_registry *registry = solo_of(backend)->store.registry;
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    g_ptr_array_add(items, (hzd_history *)history);
    return registry->commit(registry, &(hzd_edit){HZD_PUT_HISTORIES, .items = items}, error);
}

/* What the engine does itself. */

static void set_eop(hzd_backend *backend, hz_eop *eop)
{
    hz_engine_set_eop(engine_of(backend), eop);
}

static void seen_by(hzd_backend *backend, const char *id, hz_sighting_fn *found, void *context)
{
    hz_engine_seen_by(engine_of(backend), id, found, context);
}

static void seeing(hzd_backend *backend, const char *id, hz_sighting_fn *found, void *context)
{
    hz_engine_seeing(engine_of(backend), id, found, context);
}

static const char *next_object(hzd_backend *backend, const char *after_id)
{
    return hz_engine_next_object(engine_of(backend), after_id);
}

/* Beginning and end. */

static hz_status open_solo(hzd_backend *backend, hzd_core *core, hz_error *error)
{
    solo *self = solo_of(backend);
    self->core = core;
    self->aged_to_s = hzd_clock_now_s(&core->clock);
    core->engine = hz_engine_new(&core->config->world, self->aged_to_s, hzd_publisher_collect,
                                 core->publisher);
    return hzd_restore(core, self->store.registry, error);
}

static void start(hzd_backend *backend, const hzd_host *host)
{
    solo *self = solo_of(backend);
    self->keeper = hzd_keeper_new(host, self->store.registry);
}

static void stop(hzd_backend *backend)
{
    hzd_keeper_finish(solo_of(backend)->keeper);
}

static void close_solo(hzd_backend *backend)
{
    solo *self = solo_of(backend);
    g_clear_pointer(&self->keeper, hzd_keeper_free);
    hzd_store_close(&self->store);
    g_free(self);
}

static const hzd_backend methods = {
    .is_ready = true,
    .may_refresh = true,
    .open = open_solo,
    .start = start,
    .stop = stop,
    .close = close_solo,
    .catch_up = catch_up,
    .wait_s = wait_s,
    .tend = tend,
    .tick = tick,
    .commit = commit,
    .set_eop = set_eop,
    .load_history = load_history,
    .store_history = store_history,
    .seen_by = seen_by,
    .seeing = seeing,
    .next_object = next_object,
    .progress = progress,
};

hz_status hzd_solo_new(const hzd_config *config, hzd_backend **backend, hz_error *error)
{
    hzd_store store;
    HZ_TRY(hzd_store_open(config, &store, error));
    solo *self = g_new(solo, 1);
    *self = (solo){methods, .store = store};
    self->base.journal = store.journal;
    *backend = &self->base;
    return HZ_OK;
}
