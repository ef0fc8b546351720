#include "daemon/cluster/mark.h"

#include "daemon/store/fields.h"
#include "lib/time/utc.h"

int hzd_mark_compare(hzd_mark a, hzd_mark b)
{
    if (a.change != b.change)
        return a.change < b.change ? -1 : 1;
    if (a.step != b.step)
        return a.step < b.step ? -1 : 1;
    return (a.time_s > b.time_s) - (a.time_s < b.time_s);
}

uint64_t hzd_mark_changes_done(hzd_mark mark)
{
    return mark.change - (mark.step != HZD_AFTER_STEPS);
}

void hzd_mark_write(hz_writer *writer, hzd_mark mark)
{
    hz_write_count(writer, "change", mark.change);
    if (mark.step != HZD_AFTER_STEPS)
        hz_write_count(writer, "step", mark.step);
    hz_write_number(writer, "time", mark.time_s);
}

hz_status hzd_mark_read(const hz_value *map, hzd_mark *mark, hz_error *error)
{
    mark->step = HZD_AFTER_STEPS;
    HZ_TRY(hz_field_count(map, "step", HZ_OPTIONAL, 0, HZD_AFTER_STEPS, &mark->step, error));
    HZ_TRY(hz_field_count(map, "change", HZ_REQUIRED, mark->step != HZD_AFTER_STEPS, INT64_MAX,
                          &mark->change, error));
    /* A shift starts a hair before its mark. */
    return hz_field_number(map, "time", HZ_REQUIRED, HZ_TIME_MIN_S - 1, HZ_TIME_MAX_S,
                           &mark->time_s, error);
}
