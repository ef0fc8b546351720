#include "daemon/edit.h"

#include <math.h>

#include "lib/formats/records.h"

hzd_step hzd_step_first(const hzd_edit *edit)
{
    while (edit && (!edit->items || edit->items->len == 0))
        edit = edit->next;
    return (hzd_step){edit, 0};
}

hzd_step hzd_step_next(hzd_step step)
{
    const hzd_edit *edit = step.edit;
    if (hzd_edit_is_of_observers(edit) || step.index + 1 == edit->items->len)
        return hzd_step_first(edit->next);
    return (hzd_step){edit, step.index + 1};
}

static void apply_report(const hz_report *report, const char *group, hz_engine *engine,
                         hzd_effects *effects)
{
    hz_fix fix = report->fix;
    if (isnan(fix.time_s))
        fix.time_s = hz_engine_time_s(engine);
    hz_report_outcome outcome = hz_engine_report(engine, report->id, &fix, group);
    effects->applied += outcome == HZ_REPORT_APPLIED;
    effects->expired += outcome == HZ_REPORT_EXPIRED;
    effects->outdated += outcome == HZ_REPORT_OUTDATED;
}

void hzd_step_apply(hzd_step step, hz_engine *engine, hzd_effects *effects)
{
    switch (step.edit->kind) {
    case HZD_PUT_OBSERVERS:
        hz_engine_put_observers(engine, step.edit->items);
        break;
    case HZD_REMOVE_OBSERVERS:
        effects->removed += hz_engine_remove_observers(engine, step.edit->items);
        break;
    case HZD_PUT_OBJECTS:
        hz_engine_put_object(engine, hzd_step_item(step));
        break;
    case HZD_REMOVE_OBJECTS:
        effects->removed += hz_engine_remove_object(engine, hzd_step_item(step));
        break;
    case HZD_REPORT_POSITIONS:
        apply_report(hzd_step_item(step), step.edit->label, engine, effects);
        break;
    default:
        break;
    }
}

bool hzd_edit_is_of_observers(const hzd_edit *edit)
{
    return edit->kind == HZD_PUT_OBSERVERS || edit->kind == HZD_REMOVE_OBSERVERS;
}

bool hzd_edit_is_lasting(const hzd_edit *edit)
{
    return edit->items && edit->kind != HZD_REPORT_POSITIONS;
}
