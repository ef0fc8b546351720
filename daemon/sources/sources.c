/* A refresh: store the attempt, fetch and read on a worker, apply as a change, store the outcome.
 */
#include "daemon/sources/sources.h"

#include <curl/curl.h>
#include <math.h>

#include "daemon/backend.h"
#include "daemon/log.h"
#include "daemon/sources/policy.h"
#include "daemon/sources/refresh.h"

typedef struct source {
    hzd_sources *all;
    const hzd_source_config *config;
    hzd_history history;
    hzd_version version; /* of the content last applied */
    hz_error doubt;      /* about that content */
    bool hurry;
    bool busy;
} source;

struct hzd_sources {
    hzd_core *core;
    hzd_workers *workers;
    hzd_task_fn *admit;
    bool on_duty; /* whether the backend let us refresh, at the last tick */
    size_t count;
    source each[];
};

typedef struct attempt {
    source *source;
    hzd_fetch fetch;
    GPtrArray *held_ids;
    hzd_call *call; /* NULL if there is nothing to apply */
    hz_error doubt, error;
} attempt;

/* A history on its way to the registry. */
typedef struct entry {
    source *source;
    hzd_history history;
    hz_error error;
} entry;

static double real_time_s(void)
{
    return (double)g_get_real_time() / G_USEC_PER_SEC;
}

static bool is_stopping(const source *self)
{
    return atomic_load(&self->all->core->stopping);
}

static bool is_halted(const source *self)
{
    return hzd_policy_is_halted(&self->history, self->config->interval_s);
}

static void log_halt(const source *self)
{
    hzd_log("source %s: CelesTrak's usage policy forbids asking again until a person has looked "
            "into this: %s; to go on, change the source's url or interval_s",
            self->config->name, self->history.error.message);
}

/* Storing. */

static void commit_entry(void *argument)
{
    entry *self = argument;
    hzd_backend *backend = self->source->all->core->backend;
    self->error.status = backend->store_history(backend, &self->history, &self->error);
}

/* `after` gets the entry, to free. At shutdown the workers have gone, so the loop does the work. */
static void store_history(source *self, const hzd_history *history, hzd_task_fn *after)
{
    entry *stored = g_new(entry, 1);
    *stored = (entry){self, .history = *history};
    if (!is_stopping(self)) {
        hzd_workers_submit(self->all->workers, HZD_LANE_REGISTRY, commit_entry, after, stored);
        return;
    }
    commit_entry(stored);
    after(stored);
}

static void after_outcome_stored(void *argument)
{
    g_autofree entry *stored = argument;
    hzd_note_fault(&stored->source->all->core->registry_fault, &stored->error, "registry");
}

/* The stages of a refresh, from the last to the first. */

static void note_trouble(const source *self, hz_error *noted, const hz_error *trouble)
{
    if (trouble->status != HZ_OK &&
        (noted->status == HZ_OK || !g_str_equal(noted->message, trouble->message)))
        hzd_log("source %s: %s", self->config->name, trouble->message);
    *noted = *trouble;
}

static void note_success(source *self, const attempt *done)
{
    if (self->history.error.status != HZ_OK)
        hzd_log("source %s works again", self->config->name);
    self->history.error = (hz_error){0};
    self->history.success_s = real_time_s();
    self->history.failures = 0;
    if (done->fetch.unchanged)
        return;
    note_trouble(self, &self->doubt, &done->doubt);
    /* The rest of a download that was cut would otherwise never be asked for. */
    self->version = done->fetch.open_ended ? (hzd_version){.tag = ""} : done->fetch.version;
}

static void conclude(attempt *done, const hz_error *error)
{
    source *self = done->source;
    bool cut_short = is_stopping(self) && error && !self->history.refused;
    if (!error)
        note_success(self, done);
    else if (!cut_short)
        note_trouble(self, &self->history.error, error);
    if (is_halted(self))
        log_halt(self);
    if (self->config->url && !cut_short)
        store_history(self, &self->history, after_outcome_stored);
    self->hurry |= !self->config->url && error && error->status == HZ_BUSY;
    self->busy = false;
    g_free(done->fetch.final_url);
    g_free(done);
}

static void after_change(void *done, const hzd_reply *reply)
{
    conclude(done, reply->error);
}

static void after_fetch(void *argument)
{
    attempt *self = argument;
    const hzd_fetch *fetch = &self->fetch;
    hzd_policy_note_reply(&self->source->history, fetch->http_status,
                          fetch->plain ||
                              (fetch->final_url && hzd_policy_is_celestrak(fetch->final_url)));
    if (self->call)
        self->source->all->admit(self->call);
    else
        conclude(self, self->error.status == HZ_OK ? NULL : &self->error);
}

static void fetch_and_read(void *argument)
{
    attempt *self = argument;
    const hzd_source_config *config = self->source->config;
    g_autoptr(GPtrArray) held_ids = self->held_ids;
    g_autoptr(GString) body = g_string_new(NULL);
    self->fetch.body = body;
    self->error.status = (config->url ? hzd_fetch_url : hzd_fetch_file)(&self->fetch, &self->error);
    if (self->error.status != HZ_OK || self->fetch.unchanged)
        return;
    hzd_call *call = self->call = hzd_call_new(
        self->source->all->core, &(hzd_request){.done = after_change, .context = self});
    call->error.status = hzd_call_check(call, &call->error);
    if (call->error.status == HZ_OK)
        call->error.status =
            hzd_refresh_read(call, config, &self->fetch, held_ids, &self->doubt, &call->error);
}

static void begin_fetch(source *self)
{
    hzd_core *core = self->all->core;
    attempt *begun = g_new0(attempt, 1);
    begun->source = self;
    begun->held_ids = hzd_holdings_list(core->holdings, self->config->name);
    begun->fetch = (hzd_fetch){
        .location = hzd_source_location(self->config),
        .timeout_s = self->config->timeout_s,
        .plain = self->config->url && hzd_policy_is_celestrak(self->config->url),
        .cancelled = &core->stopping,
        .version = self->history.celestrak ? (hzd_version){.tag = ""} : self->version,
    };
    hzd_workers_submit(self->all->workers, HZD_LANE_SOURCE, fetch_and_read, after_fetch, begun);
}

static void after_attempt_stored(void *argument)
{
    g_autofree entry *stored = argument;
    source *self = stored->source;
    hzd_note_fault(&self->all->core->registry_fault, &stored->error, "registry");
    if (stored->error.status != HZ_OK) {
        note_trouble(self, &self->history.error, &stored->error);
        self->busy = false;
    } else if (!is_stopping(self)) {
        begin_fetch(self);
    }
}

static void begin_attempt(source *self, double now_s)
{
    self->busy = true;
    self->hurry = false;
    hzd_policy_note_attempt(&self->history, self->config->interval_s, now_s);
    if (!self->config->url) {
        begin_fetch(self);
        return;
    }
    hzd_history unfinished = self->history;
    hz_error_set(&unfinished.error, HZ_CANCELLED, "the daemon stopped during the attempt");
    store_history(self, &unfinished, after_attempt_stored);
}

/* Scheduling. CelesTrak gets one request at a time, and its refusal of one stops them all. */

static bool is_busy(const source *self)
{
    return self->busy;
}

static bool any_at_same_service(const source *self, bool (*is_so)(const source *other))
{
    const hzd_sources *all = self->all;
    for (size_t i = 0; self->history.celestrak && i < all->count; i++)
        if (all->each[i].history.celestrak && is_so(&all->each[i]))
            return true;
    return is_so(self);
}

static double next_attempt_s(const source *self)
{
    if (any_at_same_service(self, is_halted))
        return INFINITY;
    return hzd_policy_next_s(&self->history, self->config->interval_s, self->hurry);
}

/* While another daemon has the duty, keeps up with what that one stores. */
static bool check_duty(hzd_sources *all)
{
    hzd_backend *backend = all->core->backend;
    for (source *each = all->each; !all->on_duty && each < all->each + all->count; each++) {
        each->version = (hzd_version){.tag = ""};
        if (each->config->url && !each->busy)
            backend->load_history(backend, &each->history, NULL);
    }
    all->on_duty = backend->may_refresh;
    return all->on_duty;
}

void hzd_sources_tick(hzd_sources *sources)
{
    if (!check_duty(sources))
        return;
    double now_s = real_time_s();
    for (source *each = sources->each; each < sources->each + sources->count; each++) {
        each->history.attempt_s = fmin(each->history.attempt_s, now_s); /* a clock set back */
        if (next_attempt_s(each) <= now_s && !any_at_same_service(each, is_busy))
            begin_attempt(each, now_s);
    }
}

void hzd_sources_refresh_now(hzd_sources *sources)
{
    for (size_t i = 0; i < sources->count; i++)
        sources->each[i].hurry = true;
    hzd_sources_tick(sources);
}

static void write_source(const source *self, hz_writer *reply)
{
    const hzd_history *history = &self->history;
    const char *name = self->config->name;
    double next_s = next_attempt_s(self);
    hz_write_map(reply, NULL);
    hz_write_text(reply, "name", name);
    hz_write_count(reply, "objects", hzd_holdings_count(self->all->core->holdings, name));
    if (history->success_s > 0)
        hz_write_number(reply, "last_success", history->success_s);
    if (history->error.status != HZ_OK)
        hz_write_text(reply, "last_error", history->error.message);
    if (self->doubt.status != HZ_OK)
        hz_write_text(reply, "warning", self->doubt.message);
    if (isfinite(next_s))
        hz_write_number(reply, "next_attempt", fmax(next_s, real_time_s()));
    hz_write_end(reply);
}

void hzd_sources_write(const hzd_sources *sources, hz_writer *reply)
{
    hz_write_array(reply, "sources");
    for (size_t i = 0; i < sources->count; i++)
        write_source(&sources->each[i], reply);
    hz_write_end(reply);
}

/* Beginning and end. */

static hz_status recall(source *self, hz_error *error)
{
    const char *url = self->config->url;
    if (!url)
        return HZ_OK;
    hzd_backend *backend = self->all->core->backend;
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_SHA256, url, -1);
    g_strlcpy(self->history.key, key, sizeof self->history.key);
    HZ_TRY(backend->load_history(backend, &self->history, error));
    self->history.celestrak |= hzd_policy_is_celestrak(url);
    if (is_halted(self))
        log_halt(self);
    return HZ_OK;
}

hz_status hzd_sources_open(hzd_core *core, hzd_sources **sources, hz_error *error)
{
    const GPtrArray *configs = core->config->sources;
    hzd_sources *all = *sources = g_malloc0(sizeof *all + configs->len * sizeof(source));
    all->core = core;
    all->on_duty = core->backend->may_refresh;
    all->count = configs->len;
    if (all->count > 0 && curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK)
        return hz_fail(error, HZ_SYSTEM, "cannot start libcurl");
    for (size_t i = 0; i < all->count; i++) {
        all->each[i] = (source){all, .config = configs->pdata[i]};
        HZ_TRY(recall(&all->each[i], error));
    }
    return HZ_OK;
}

void hzd_sources_start(hzd_sources *sources, hzd_workers *workers, hzd_task_fn *admit)
{
    sources->workers = workers;
    sources->admit = admit;
}

void hzd_sources_free(hzd_sources *sources)
{
    if (sources->count > 0)
        curl_global_cleanup();
    g_free(sources);
}
