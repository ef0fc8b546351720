/* The commands about the clock, and about one instant. */
#include <math.h>

#include "clients/cli/commands.h"
#include "clients/cli/record.h"
#include "clients/cli/remote.h"

hz_status ctl_clock_advance(ctl_run *run, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("clock.advance");
    HZ_TRY(ctl_remote_write_time(run, request, "to", ctl_operand(run, 0), error));
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(run, request, &reply, error));
    return ctl_record_print_all(run->format, reply, error);
}

/* Writes the fields that `look` and `visible` share. Either of the pair may be NULL. */
static hz_status write_subject(ctl_run *run, hz_writer *request, const char *observer,
                               const char *object, hz_error *error)
{
    HZ_TRY(ctl_remote_write_time(run, request, "time", ctl_value(run, CTL_OPT_TIME), error));
    if (observer)
        hz_write_text(request, "observer", observer);
    if (object) {
        g_autoptr(GPtrArray) ids = g_ptr_array_new_with_free_func(g_free);
        HZ_TRY(ctl_remote_find_object(run, object, CTL_PART_OF_NAME, ids, error));
        hz_write_text(request, "object", ids->pdata[0]);
    }
    return HZ_OK;
}

hz_status ctl_look(ctl_run *run, hz_error *error)
{
    static const ctl_column columns[] = {
        {"time", CTL_TIME, 0},
        {"visible", CTL_FLAG, 0},
        {"reason", CTL_TEXT, 0},
        CTL_LOOK_COLUMNS,
        {0},
    };
    g_autoptr(hz_writer) request = hz_request_new("look");
    HZ_TRY(write_subject(run, request, ctl_operand(run, 0), ctl_operand(run, 1), error));
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(run, request, &reply, error));
    return ctl_record_print(run->format, columns, reply, error);
}

/* A pair without a look comes last. */
static int highest_first(const void *left, const void *right)
{
    double left_deg = fmax(hz_reply_number(left, "elevation_deg"), -INFINITY);
    double right_deg = fmax(hz_reply_number(right, "elevation_deg"), -INFINITY);
    return (left_deg < right_deg) - (left_deg > right_deg);
}

hz_status ctl_visible(ctl_run *run, hz_error *error)
{
    static const ctl_column columns[] = {
        {"observer", CTL_TEXT, 0},
        {"object", CTL_TEXT, 0},
        {"name", CTL_TEXT, 0},
        CTL_LOOK_COLUMNS,
        {0},
    };
    const GPtrArray *observers = run->values[CTL_OPT_OBSERVER];
    if (run->operands->len + observers->len + run->values[CTL_OPT_OBJECT]->len != 1)
        return ctl_misuse(run, error, "visible needs one OBSERVER, or else one --object");
    const char *observer = observers->len ? observers->pdata[0] : ctl_operand(run, 0);

    g_autoptr(hz_writer) request = hz_request_new("visible");
    HZ_TRY(write_subject(run, request, observer, ctl_value(run, CTL_OPT_OBJECT), error));
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(run, request, &reply, error));

    msgpack_object_array pairs = hz_reply_array(reply, "visible");
    g_autoptr(GArray) sorted = g_array_new(FALSE, FALSE, sizeof(hz_value));
    g_array_append_vals(sorted, pairs.ptr, pairs.size);
    g_array_sort(sorted, highest_first);
    g_autoptr(ctl_rows) rows = ctl_rows_new(stdout, run->format, columns);
    for (guint i = 0; i < sorted->len; i++)
        ctl_record_add(rows, &g_array_index(sorted, hz_value, i));
    return ctl_rows_flush(rows, error);
}
