#include "daemon/ops/ops.h"

#include <math.h>

#include "daemon/earth.h"
#include "daemon/sources/sources.h"
#include "lib/simd/simd.h"
#include "proto/limits.h"

static void write_clock(hz_writer *reply, const hzd_core *core)
{
    double time_s = core->backend->progress(core->backend).reached_s;
    hz_write_number(reply, "time", time_s);
    hz_write_number(reply, "lag_s", fmax(0, hzd_clock_now_s(&core->clock) - time_s));
    hz_write_bool(reply, "simulated", core->clock.simulated);
    hz_write_number(reply, "speed", core->clock.speed);
    hz_write_number(reply, "uptime_s", hzd_steady_s() - core->started_steady_s);
}

static void write_counts(hz_writer *reply, const hzd_core *core)
{
    hz_engine_counts counts = hz_engine_count(core->engine);
    hz_write_count(reply, "observers", counts.observers);
    hz_write_count(reply, "objects", counts.objects);
    hz_write_count(reply, "visible_pairs", core->backend->progress(core->backend).visible_pairs);
    hz_write_count(reply, "reports", core->counters.reports);
    hz_write_count(reply, "outdated_reports", core->counters.outdated_reports);
    hz_write_count(reply, "ingest_failures", core->counters.ingest_failures);
}

static void write_storage(hz_writer *reply, const hzd_core *core)
{
    hz_write_count(reply, "trimmed_seq", core->journal->trimmed_seq);
    const hz_error *fault = hzd_outage(core);
    if (!fault)
        fault = &core->registry_fault;
    hz_write_text(reply, "storage", fault->status == HZ_OK ? "ok" : "failing");
    if (fault->status != HZ_OK)
        hz_write_text(reply, "storage_error", fault->message);
}

static void write_body(hz_writer *reply, const hz_ellipsoid *body)
{
    hz_write_array(reply, "radii_m");
    hz_write_number(reply, NULL, body->radii_m.x);
    hz_write_number(reply, NULL, body->radii_m.y);
    hz_write_number(reply, NULL, body->radii_m.z);
    hz_write_end(reply);
}

static hz_status answer(hzd_call *call, hz_error *error G_GNUC_UNUSED)
{
    const hzd_core *core = call->core;
    hz_write_text(call->reply, "version", hz_version());
    hz_write_count(call->reply, "protocol", HZ_PROTOCOL_VERSION);
    hzd_write_place(call);
    write_storage(call->reply, core);
    write_clock(call->reply, core);
    write_counts(call->reply, core);
    hz_write_text(call->reply, "ingest_url", core->config->urls[HZ_ENDPOINT_INGEST]);
    hz_write_text(call->reply, "events_url", core->config->urls[HZ_ENDPOINT_EVENTS]);
    if (core->config->http.url)
        hz_write_text(call->reply, "http_url", core->config->http.url);
    hz_write_text(call->reply, "simd", hz_simd_name());
    write_body(call->reply, &core->config->world.body);
    hzd_earth_write(hz_engine_world(core->engine), hzd_query_time_s(core), call->reply);
    hzd_sources_write(core->sources, call->reply);
    if (core->backend->write_status)
        core->backend->write_status(core->backend, call->reply);
    return HZ_OK;
}

const hzd_op hzd_op_status = {
    .name = "status",
    .read_only = true,
    .fields = HZD_FIELDS(NULL),
    .begin = answer,
};
