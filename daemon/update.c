#include "daemon/update.h"

#include <string.h>

#include "daemon/store/object_record.h"
#include "lib/orbit/table.h"

hz_status hzd_update_read_file(hzd_call *call, const char *data, size_t size, hz_object_file **file,
                               hz_error *error)
{
    HZ_TRY(hz_object_file_read_for(&call->core->config->world, data, size, file, error));
    call->core->counters.rejected_records += (*file)->skipped.count;
    const GPtrArray *objects = (*file)->objects;
    for (guint i = 0; i < objects->len; i++)
        hzd_call_claim_object(call, ((const hz_object *)objects->pdata[i])->id);
    return HZ_OK;
}

void hzd_update_init(hzd_update *update, hzd_core *core, const char *holder, const char *group)
{
    hzd_update_clear(update);
    *update = (hzd_update){
        .core = core,
        .holder = holder,
        .group = group,
        .puts = hz_object_array_new(),
        .held = g_ptr_array_new(),
        .released = g_ptr_array_new(),
        .removed = g_ptr_array_new(),
    };
}

void hzd_update_clear(hzd_update *update)
{
    g_clear_pointer(&update->puts, g_ptr_array_unref);
    g_clear_pointer(&update->held, g_ptr_array_unref);
    g_clear_pointer(&update->released, g_ptr_array_unref);
    g_clear_pointer(&update->removed, g_ptr_array_unref);
}

static bool is_outdated(const hz_object *offered, const hz_object *held)
{
    const hz_elements *theirs = hz_ephemeris_elements(offered->ephemeris);
    const hz_elements *ours = hz_ephemeris_elements(held->ephemeris);
    return theirs && ours && theirs->epoch_s < ours->epoch_s;
}

/* What `held` becomes. */
static hz_object *combine(const hzd_core *core, const hz_object *held, hz_object *offered)
{
    size_t count;
    if (!hz_ephemeris_segments(offered->ephemeris, &count) ||
        !hz_ephemeris_segments(held->ephemeris, &count))
        return hz_object_ref(offered);
    double keep_from_s = hz_engine_time_s(core->engine) - core->config->keep_states_days * HZ_DAY_S;
    hz_ephemeris *merged = hz_ephemeris_merge(held->ephemeris, offered->ephemeris, keep_from_s);
    return hz_object_new(offered->id, offered->name ? offered->name : held->name, merged);
}

/* A record holds all there is to an object. */
static bool have_same_record(const hz_object *a, const hz_object *b, hz_writer *scratch)
{
    hz_writer_clear(scratch);
    hz_write_array(scratch, NULL);
    size_t start = hz_writer_size(scratch);
    hzd_object_record_write(scratch, a);
    size_t size = hz_writer_size(scratch) - start;
    hzd_object_record_write(scratch, b);
    const char *records = hz_writer_data(scratch) + start;
    return hz_writer_size(scratch) == start + 2 * size &&
           memcmp(records, records + size, size) == 0;
}

/* Elements come by the hundred thousand, so they are spared the writing of records. */
static bool are_same(const hz_object *a, const hz_object *b, hz_writer *scratch)
{
    const hz_elements *x = hz_ephemeris_elements(a->ephemeris);
    const hz_elements *y = hz_ephemeris_elements(b->ephemeris);
    if (!x || !y)
        return !x && !y && have_same_record(a, b, scratch);
    return g_strcmp0(a->name, b->name) == 0 && hz_groups_equal(a->groups, b->groups) &&
           hzd_elements_record_equal(x, y);
}

static void plan_put(hzd_update *self, hz_object *offered, bool replace_newer, hz_writer *scratch)
{
    hz_object *held = hz_engine_object(self->core->engine, offered->id);
    bool is_kept = held && !replace_newer && is_outdated(offered, held);
    self->added += !held;
    self->kept += is_kept;
    g_autoptr(hz_object) chosen = held && !is_kept ? combine(self->core, held, offered)
                                                   : hz_object_ref(is_kept ? held : offered);
    char **groups = held && !offered->groups ? held->groups : offered->groups;
    g_autoptr(hz_object) result = hz_object_regroup(chosen, hz_groups_with(groups, self->group));
    if (!held || !are_same(result, held, scratch))
        g_ptr_array_add(self->puts, g_steal_pointer(&result));
}

static void plan_hold(hzd_update *self, char *id)
{
    const hzd_holdings *holdings = self->core->holdings;
    bool matters = !g_str_equal(self->holder, HZD_USER) || hzd_holdings_any_has(holdings, id);
    if (matters && !hzd_holdings_has(holdings, self->holder, id))
        g_ptr_array_add(self->held, id);
}

void hzd_update_offer(hzd_update *update, const GPtrArray *objects, bool replace_newer)
{
    g_autoptr(hz_writer) scratch = hz_writer_new();
    for (guint i = 0; i < objects->len; i++) {
        hz_object *object = objects->pdata[i];
        plan_put(update, object, replace_newer, scratch);
        plan_hold(update, object->id);
    }
}

/* With `group` NULL, any other will do. A source that is no longer configured has no say. */
static bool is_in_another_source(const hzd_update *self, const char *id, const char *group)
{
    const GPtrArray *sources = self->core->config->sources;
    for (guint i = 0; i < sources->len; i++) {
        const hzd_source_config *other = sources->pdata[i];
        if (!g_str_equal(other->name, self->holder) &&
            (!group || g_strcmp0(other->group, group) == 0) &&
            hzd_holdings_has(self->core->holdings, other->name, id))
            return true;
    }
    return false;
}

static void plan_leaving_group(hzd_update *self, const char *id)
{
    hz_object *held = hz_engine_object(self->core->engine, id);
    if (held && self->group && hz_groups_have(held->groups, self->group) &&
        !is_in_another_source(self, id, self->group))
        g_ptr_array_add(self->puts,
                        hz_object_regroup(held, hz_groups_without(held->groups, self->group)));
}

void hzd_update_release(hzd_update *update, const char *id)
{
    const hzd_holdings *holdings = update->core->holdings;
    if (!hzd_holdings_has(holdings, update->holder, id))
        return;
    bool stays = hzd_holdings_has(holdings, HZD_USER, id) || is_in_another_source(update, id, NULL);
    g_ptr_array_add(stays ? update->released : update->removed, (char *)id);
    if (stays)
        plan_leaving_group(update, id);
}

hz_status hzd_update_begin(hzd_update *update, hzd_call *call, hz_error *error)
{
    for (guint i = 0; update->group && i < update->puts->len; i++)
        HZ_TRY(hzd_check_groups(update->puts->pdata[i], NULL, error));
    hzd_edit *edits = update->edits;
    edits[0] = (hzd_edit){HZD_HOLD_OBJECTS, update->held, update->holder, .next = &edits[1]};
    edits[1] = (hzd_edit){HZD_RELEASE_OBJECTS, update->released, update->holder, .next = &edits[2]};
    edits[2] = (hzd_edit){HZD_REMOVE_OBJECTS, .items = update->removed};
    hzd_edit all = {HZD_PUT_OBJECTS, update->puts, .next = edits};
    call->edit = hzd_step_first(&all).edit ? all : (hzd_edit){0};
    return hzd_call_admit(call, (hzd_census){.objects = update->added}, error);
}
