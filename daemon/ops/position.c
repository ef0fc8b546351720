/* position. A step is one report. */
#include "daemon/ops/ops.h"

#include "lib/formats/records.h"

/* A report from the far future would make every true one look outdated. */
#define AHEAD_MAX_S HZ_DAY_S

typedef struct batch {
    GArray *reports;  /* of hz_report */
    GPtrArray *items; /* a pointer to each */
    char *group;      /* or NULL */
} batch;

static void clear_batch(void *state)
{
    batch *self = state;
    g_clear_pointer(&self->reports, g_array_unref);
    g_clear_pointer(&self->items, g_ptr_array_unref);
    g_free(self->group);
}

static hz_status read_report(void *context, const hz_value *member, hz_error *error)
{
    hzd_call *call = context;
    batch *self = call->state;
    const hzd_config *config = call->core->config;
    hz_report report;
    HZ_TRY(hz_report_read(member, &config->world.body, config->report_ttl_s, &report, error));
    g_array_append_val(self->reports, report);
    return HZ_OK;
}

static hz_status read_batch(hzd_call *call, const hz_value *message, hz_error *error)
{
    batch *self = call->state;
    self->reports = g_array_new(false, false, sizeof(hz_report));
    HZ_TRY(hzd_group_read(message, &self->group, error));
    HZ_TRY(hz_field_each(message, "reports", read_report, call, error));
    self->items = g_ptr_array_sized_new(self->reports->len);
    for (guint i = 0; i < self->reports->len; i++) {
        hz_report *report = &g_array_index(self->reports, hz_report, i);
        hzd_call_claim_object(call, report->id);
        g_ptr_array_add(self->items, report);
    }
    return HZ_OK;
}

static const char *describe(const hz_ephemeris *ephemeris)
{
    if (hz_ephemeris_fix(ephemeris))
        return "a fixed place";
    return hz_ephemeris_elements(ephemeris) ? "elements" : "states";
}

static hz_status check_batch(hzd_call *call, hz_error *error)
{
    const batch *self = call->state;
    double now_s = hz_engine_time_s(call->core->engine);
    g_autoptr(GHashTable) new_ids = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < self->reports->len; i++) {
        hz_report *report = &g_array_index(self->reports, hz_report, i);
        const hz_object *known = hz_engine_object(call->core->engine, report->id);
        if (!known)
            g_hash_table_add(new_ids, report->id);
        else if (!hz_ephemeris_is_report(known->ephemeris))
            return hz_fail(error, HZ_BAD_REQUEST, "reports[%u]: id: \"%s\" has %s; remove it first",
                           i, report->id, describe(known->ephemeris));
        if (known && self->group)
            HZ_TRY(hzd_check_groups(known, self->group, error));
        if (report->fix.time_s > now_s + AHEAD_MAX_S)
            return hz_fail(error, HZ_BAD_REQUEST,
                           "reports[%u]: time: %s is more than a day ahead of the clock, at %s", i,
                           hz_utc_format(report->fix.time_s).text, hz_utc_format(now_s).text);
    }
    call->edit = (hzd_edit){HZD_REPORT_POSITIONS, self->items, .label = self->group};
    return hzd_call_admit(call, (hzd_census){.objects = g_hash_table_size(new_ids)}, error);
}

static void report_batch(hzd_call *call)
{
    hz_write_count(call->reply, "applied", call->effects.applied);
    hz_write_count(call->reply, "outdated", call->effects.outdated);
    hz_write_count(call->reply, "expired", call->effects.expired);
}

const hzd_op hzd_op_position = {
    .name = "position",
    .fields = HZD_FIELDS("reports", "group"),
    .ingest = true,
    .state_size = sizeof(batch),
    .read = read_batch,
    .begin = check_batch,
    .step = hzd_call_step_edit,
    .report = report_batch,
    .clear = clear_batch,
};
