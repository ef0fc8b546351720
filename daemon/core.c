#include "daemon/core.h"

#include "daemon/log.h"
#include "lib/formats/records.h"

enum {
    SLICE_MAX_EVENTS = 4096,
};

bool hzd_is_stalled(const hzd_core *core)
{
    return core->journal_fault.status != HZ_OK;
}

double hzd_query_time_s(const hzd_core *core)
{
    return hzd_is_stalled(core) ? hzd_clock_now_s(&core->clock) : hz_engine_time_s(core->engine);
}

void hzd_note_fault(hz_error *fault, const hz_error *outcome, const char *subject)
{
    if (fault->status == HZ_OK && outcome->status == HZ_OK)
        return;
    if (fault->status == HZ_OK)
        hzd_log("cannot write the %s: %s", subject, outcome->message);
    else if (outcome->status == HZ_OK)
        hzd_log("the %s can be written again", subject);
    *fault = *outcome;
}

bool hzd_slice_has_room(const hzd_core *core, double start_steady_s)
{
    return hzd_steady_s() < start_steady_s + HZD_SLICE_S &&
           hzd_publisher_fresh(core->publisher) < SLICE_MAX_EVENTS;
}

bool hzd_publish(hzd_core *core, hz_status (*send)(hzd_publisher *publisher, hz_error *error))
{
    if (hzd_publisher_is_level(core->publisher))
        return true;
    hz_error outcome;
    outcome.status = send(core->publisher, &outcome);
    hzd_note_fault(&core->journal_fault, &outcome, "journal");
    return outcome.status == HZ_OK;
}

void hzd_apply(hzd_core *core, hzd_step step, hzd_effects *effects)
{
    hzd_effects before = *effects;
    hzd_step_apply(step, core->engine, effects);
    switch (step.edit->kind) {
    case HZD_REMOVE_OBSERVERS:
        core->admitted.observers -= effects->removed - before.removed;
        break;
    case HZD_REMOVE_OBJECTS:
        core->admitted.objects -= effects->removed - before.removed;
        hzd_holdings_forget(core->holdings, hzd_step_item(step));
        break;
    case HZD_HOLD_OBJECTS:
        hzd_holdings_add(core->holdings, step.edit->label, hzd_step_item(step));
        break;
    case HZD_RELEASE_OBJECTS:
        hzd_holdings_release(core->holdings, step.edit->label, hzd_step_item(step));
        break;
    case HZD_REPORT_POSITIONS:
        core->counters.reports++;
        core->counters.outdated_reports += effects->outdated - before.outdated;
        break;
    default:
        break;
    }
}

hz_status hzd_check_groups(const hz_object *object, const char *joined, hz_error *error)
{
    guint count = object->groups ? g_strv_length(object->groups) : 0;
    if (count + (joined && !hz_groups_have(object->groups, joined)) <= HZ_GROUPS_MAX)
        return HZ_OK;
    return hz_fail(error, HZ_TOO_LARGE, "group: \"%s\" would be in more than %d groups", object->id,
                   HZ_GROUPS_MAX);
}

void hzd_note_report(hzd_core *core, const char *object_id)
{
    if (!g_hash_table_contains(core->unsaved_ids, object_id))
        g_hash_table_add(core->unsaved_ids, g_strdup(object_id));
}
