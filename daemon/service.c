/*
 * The loop works in turns: bring the events up to the clock, answer the queries that wait, then
 * apply changes for a slice of time. Events are flushed before anything is answered, so answers
 * agree with what has been published. Between turns the loop takes in new requests.
 *
 * If the journal fails, the engine holds still and only queries are served, until it works again.
 */
#include "daemon/service.h"

#include <math.h>

#include "daemon/earth.h"
#include "daemon/reload.h"
#include "daemon/sources/sources.h"

/* A clock may be too fast to keep up with. After this long, requests are served regardless. */
#define PATIENCE_S 0.05

enum {
    LOOP_DECODE_MAX_BYTES = 16 << 10,
    BEAT_MS = 1000,
    SOURCE_TICK_MS = 250,
    /* Leaves room for queries. The ingest socket hands in one at a time, and is exempt. */
    QUEUE_MAX_CHANGES = 128,
};

struct hzd_service {
    hzd_core core; /* first, for service_of() */
    hzd_mailbox *mailbox;
    hzd_workers *workers;
    GQueue queries; /* of hzd_call */
    GQueue early;   /* of hzd_call: queries about events that this daemon has yet to publish */
    hzd_jobs jobs;
    hzd_reload reload;
    void (*reloaded)(void);
    double checked_to_s; /* how far the Earth's tables have been checked for expiry */
    bool syncing;
    uv_idle_t turns;  /* active while there is work in hand */
    uv_timer_t alarm; /* for when the engine next has some */
    uv_timer_t beat;
    uv_timer_t source_tick;
    bool beat_due;
    double behind_since_steady_s; /* NAN while the engine keeps up with the clock */
    unsigned open_handles;
};

static void take_turn(uv_idle_t *turns);

static hzd_service *service_of(hzd_call *call)
{
    return (hzd_service *)call->core;
}

static void wake(hzd_service *service)
{
    uv_idle_start(&service->turns, take_turn);
}

/* A call's way, from submission to its queue. */

static hz_status check_room_for_change(hzd_service *service, hzd_call *call, hz_error *error)
{
    if (hzd_is_stalled(&service->core))
        return hz_fail(error, HZ_STORAGE, "nothing was changed: %s",
                       service->core.journal_fault.message);
    if (!call->request.ingest && hzd_jobs_count(&service->jobs) >= QUEUE_MAX_CHANGES)
        return hz_fail(error, HZ_BUSY, "too many changes are under way; try again shortly");
    return HZ_OK;
}

static void queue_query(hzd_service *service, hzd_call *call)
{
    const hzd_core *core = &service->core;
    bool is_early = call->known_seq > core->journal->seq && core->backend->trailing_s > 0;
    if (is_early)
        call->asked_steady_s = hzd_steady_s();
    g_queue_push_tail(is_early ? &service->early : &service->queries, call);
}

static void release_early_queries(hzd_service *service)
{
    const hzd_backend *backend = service->core.backend;
    for (guint left = service->early.length; left > 0; left--) {
        hzd_call *call = g_queue_pop_head(&service->early);
        bool waits = call->known_seq > service->core.journal->seq &&
                     backend->level_steady_s < call->asked_steady_s &&
                     hzd_steady_s() < call->asked_steady_s + backend->trailing_s;
        g_queue_push_tail(waits ? &service->early : &service->queries, call);
    }
}

static void admit(void *argument)
{
    hzd_call *call = argument;
    hzd_service *service = service_of(call);
    if (call->error.status == HZ_OK && call->op->step)
        call->error.status = check_room_for_change(service, call, &call->error);
    if (call->error.status != HZ_OK) {
        hzd_call_finish(call);
    } else if (atomic_load(&service->core.stopping)) {
        hzd_call_cancel(call);
    } else {
        if (call->op->step)
            hzd_jobs_add(&service->jobs, call);
        else
            queue_query(service, call);
        wake(service);
    }
}

static void decode(void *call)
{
    hzd_call_decode(call);
}

void hzd_service_submit(hzd_service *service, const hzd_request *request)
{
    hzd_call *call = hzd_call_new(&service->core, request);
    if (request->size > LOOP_DECODE_MAX_BYTES && service->workers &&
        hzd_workers_submit(service->workers, HZD_LANE_DECODE, decode, admit, call))
        return;
    decode(call);
    admit(call);
}

static void resume_change(void *call)
{
    hzd_service *service = service_of(call);
    hzd_jobs_resume(&service->jobs, call);
    wake(service);
}

static bool store_change(hzd_call *call)
{
    return call->core->backend->commit(call->core->backend, call);
}

/* The parts of a turn. */

static void run_deferred(void *call)
{
    hzd_call_run_deferred(call);
}

static void finish(void *call)
{
    hzd_call_finish(call);
}

static void answer(hzd_service *service, hzd_call *call)
{
    hzd_call_begin(call);
    if (call->deferred) {
        if (hzd_workers_submit(service->workers, call->lane, run_deferred, finish, call))
            return;
        hz_error_set(&call->error, HZ_BUSY, "too many queries are under way; try again shortly");
    }
    finish(call);
}

/* Returns whether requests may be served now. */
static bool catch_up(hzd_service *service)
{
    hzd_core *core = &service->core;
    double start_s = hzd_steady_s();
    bool behind = core->backend->catch_up(core->backend, start_s);
    service->behind_since_steady_s = behind ? fmin(service->behind_since_steady_s, start_s) : NAN;
    return !hzd_is_stalled(core) && hzd_publish(core, hzd_publisher_offer) &&
           (!behind || start_s > service->behind_since_steady_s + PATIENCE_S);
}

static void answer_queries(hzd_service *service)
{
    hzd_backend *backend = service->core.backend;
    if (service->beat_due && backend->is_ready)
        hzd_publisher_beat(service->core.publisher, backend->progress(backend).reached_s);
    service->beat_due = false;
    double start_s = hzd_steady_s();
    while (!g_queue_is_empty(&service->queries)) {
        answer(service, g_queue_pop_head(&service->queries));
        if (!hzd_slice_has_room(&service->core, start_s))
            break;
    }
}

static void apply_changes(hzd_service *service)
{
    double start_s = hzd_steady_s();
    /* With an even share, a long load would leave the events ever further behind. */
    if (!isnan(service->behind_since_steady_s))
        start_s -= 0.75 * HZD_SLICE_S;
    while (hzd_jobs_step(&service->jobs) && hzd_slice_has_room(&service->core, start_s))
        continue;
}

static bool has_more_to_do(hzd_service *service)
{
    return !hzd_jobs_idle(&service->jobs) || !isnan(service->behind_since_steady_s);
}

static void serve(hzd_service *service)
{
    hzd_core *core = &service->core;
    release_early_queries(service);
    if (service->beat_due || !g_queue_is_empty(&service->queries)) {
        if (!hzd_publish(core, hzd_publisher_flush))
            return;
        answer_queries(service);
    }
    apply_changes(service);
    if (has_more_to_do(service) && g_queue_is_empty(&service->jobs.ended))
        hzd_publish(core, hzd_publisher_offer);
    else if (hzd_publish(core, hzd_publisher_flush))
        hzd_jobs_answer(&service->jobs);
}

static void sync_journal(void *service)
{
    hzd_journal *journal = ((hzd_service *)service)->core.journal;
    journal->sync(journal);
}

static void after_sync(void *argument)
{
    hzd_service *service = argument;
    service->syncing = service->core.journal->wants_sync = false;
}

static void sync_if_wanted(hzd_service *service)
{
    if (service->core.journal->wants_sync && !service->syncing)
        service->syncing = hzd_workers_submit(service->workers, HZD_LANE_JOURNAL, sync_journal,
                                              after_sync, service);
}

static void on_alarm(uv_timer_t *alarm)
{
    wake(alarm->data);
}

/* libuv's timers count whole milliseconds and may ring early. That costs only an empty turn. */
static void rest_if_idle(hzd_service *service)
{
    double wait_s = service->core.backend->wait_s(service->core.backend);
    if (wait_s == 0 || !g_queue_is_empty(&service->queries) || !hzd_jobs_idle(&service->jobs))
        return;
    uv_idle_stop(&service->turns);
    uv_update_time(service->alarm.loop);
    uv_timer_start(&service->alarm, on_alarm, (uint64_t)fmin(ceil(wait_s * 1e3), BEAT_MS), 0);
}

static void take_stalled_turn(hzd_service *service)
{
    hzd_jobs_disown(&service->jobs, service->core.journal_fault.message);
    release_early_queries(service);
    answer_queries(service);
    if (g_queue_is_empty(&service->queries))
        uv_idle_stop(&service->turns);
}

static void take_turn(uv_idle_t *turns)
{
    hzd_service *service = turns->data;
    hzd_core *core = &service->core;
    if (!hzd_is_stalled(core) && catch_up(service))
        serve(service);
    if (hzd_is_stalled(core))
        take_stalled_turn(service);
    else if (!core->backend->tend(core->backend) && !has_more_to_do(service))
        rest_if_idle(service);
    sync_if_wanted(service);
    if (core->backend->failure.status != HZ_OK)
        uv_stop(turns->loop);
}

static void on_beat(uv_timer_t *beat)
{
    hzd_service *service = beat->data;
    if (hzd_is_stalled(&service->core))
        hzd_publish(&service->core, hzd_publisher_flush);
    service->core.backend->tick(service->core.backend);
    double now_s = hzd_query_time_s(&service->core);
    hzd_earth_log_expiry(hz_engine_world(service->core.engine), service->checked_to_s, now_s);
    service->checked_to_s = now_s;
    service->beat_due = true;
    wake(service);
}

static void on_source_tick(uv_timer_t *tick)
{
    hzd_service *service = tick->data;
    hzd_sources_tick(service->core.sources);
}

static void after_reload(hzd_core *core)
{
    hzd_service *service = (hzd_service *)core;
    wake(service);
    service->reloaded();
}

void hzd_service_reload(hzd_service *service, void (*done)(void))
{
    hzd_sources_refresh_now(service->core.sources);
    service->reloaded = done;
    hzd_reload_begin(&service->reload);
}

/* Beginning and end. */

static void free_service(hzd_service *service)
{
    g_clear_pointer(&service->core.sources, hzd_sources_free);
    hzd_holdings_free(service->core.holdings);
    hz_engine_free(service->core.engine);
    hzd_publisher_free(service->core.publisher);
    g_hash_table_unref(service->core.unsaved_ids);
    g_free(service);
}

static void wake_core(hzd_core *core)
{
    wake((hzd_service *)core);
}

static void start(hzd_service *service, uv_loop_t *loop)
{
    service->mailbox = hzd_mailbox_new(loop);
    service->workers = hzd_workers_new(service->mailbox);
    service->reload = (hzd_reload){&service->core, service->workers, .done = after_reload};
    service->jobs.store = store_change;
    service->checked_to_s = -INFINITY;
    service->behind_since_steady_s = NAN;

    uv_idle_init(loop, &service->turns);
    uv_timer_init(loop, &service->alarm);
    uv_timer_init(loop, &service->beat);
    service->turns.data = service->alarm.data = service->beat.data = service;
    uv_timer_start(&service->beat, on_beat, BEAT_MS, BEAT_MS);

    service->core.backend->start(service->core.backend,
                                 &(hzd_host){&service->core, &service->jobs, service->mailbox,
                                             service->workers, wake_core, resume_change});
    hzd_sources_start(service->core.sources, service->workers, admit);
    uv_timer_init(loop, &service->source_tick);
    service->source_tick.data = service;
    if (service->core.config->sources->len > 0)
        uv_timer_start(&service->source_tick, on_source_tick, 0, SOURCE_TICK_MS);
    wake(service);
}

hz_status hzd_service_open(uv_loop_t *loop, const hzd_config *config, hzd_backend *backend,
                           hzd_outlet outlet, hzd_service **service, hz_error *error)
{
    *service = g_new0(hzd_service, 1);
    hzd_core *core = &(*service)->core;
    core->config = config;
    core->backend = backend;
    core->journal = backend->journal;
    core->holdings = hzd_holdings_new();
    core->unsaved_ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    core->clock = hzd_clock_start(config->start_s, config->speed);
    core->publisher = hzd_publisher_new(core->journal, outlet);
    hzd_publisher_time_by(core->publisher, &core->clock);
    core->started_steady_s = hzd_steady_s();
    hz_status status = backend->open(backend, core, error);
    if (status == HZ_OK)
        status = hzd_sources_open(core, &core->sources, error);
    if (status == HZ_OK)
        start(*service, loop);
    else
        g_clear_pointer(service, free_service);
    return status;
}

const hzd_core *hzd_service_core(const hzd_service *service)
{
    return &service->core;
}

hzd_mailbox *hzd_service_mailbox(hzd_service *service)
{
    return service->mailbox;
}

hzd_counters *hzd_service_counters(hzd_service *service)
{
    return &service->core.counters;
}

void hzd_service_stop(hzd_service *service)
{
    atomic_store(&service->core.stopping, true);
    g_queue_clear_full(&service->queries, (GDestroyNotify)hzd_call_cancel);
    g_queue_clear_full(&service->early, (GDestroyNotify)hzd_call_cancel);
    g_clear_pointer(&service->workers, hzd_workers_free);
    hzd_mailbox_deliver(service->mailbox);
    service->core.backend->stop(service->core.backend);
    hzd_jobs_cancel(&service->jobs);
}

static void on_closed(uv_handle_t *handle)
{
    hzd_service *service = handle->data;
    if (--service->open_handles == 0)
        free_service(service);
}

void hzd_service_close(hzd_service *service)
{
    void *handles[] = {&service->turns, &service->alarm, &service->beat, &service->source_tick};
    service->open_handles = G_N_ELEMENTS(handles);
    for (size_t i = 0; i < G_N_ELEMENTS(handles); i++)
        uv_close(handles[i], on_closed);
    hzd_mailbox_close(service->mailbox);
}
