/* clock.advance */
#include "daemon/ops/ops.h"

#include "lib/search/query.h"

typedef struct advance {
    double to_s;
} advance;

static hz_status read_advance(hzd_call *call, const hz_value *message, hz_error *error)
{
    advance *self = call->state;
    call->claim.clock = true;
    return hz_field_time(message, "to", HZ_REQUIRED, &self->to_s, error);
}

static hz_status check_advance(hzd_call *call, hz_error *error)
{
    const advance *self = call->state;
    double now_s = hz_engine_time_s(call->core->engine);
    if (call->core->clock.speed != 0)
        return hz_fail(error, HZ_BAD_REQUEST, "clock.advance needs a daemon run with --speed 0");
    if (self->to_s < now_s)
        return hz_fail(error, HZ_BAD_REQUEST, "to: the clock is at %s and cannot go back",
                       hz_utc_format(now_s).text);
    if (self->to_s - now_s > HZ_WINDOW_MAX_DAYS * HZ_DAY_S)
        return hz_fail(error, HZ_TOO_LARGE, "to: is more than %d days ahead", HZ_WINDOW_MAX_DAYS);
    call->edit = (hzd_edit){HZD_ADVANCE_CLOCK, .to_s = self->to_s};
    return HZ_OK;
}

/* The engine leads and the clock follows, so that other requests find the two together. */
static bool step_advance(hzd_call *call)
{
    const advance *self = call->state;
    bool more = hz_engine_step(call->core->engine, self->to_s);
    hzd_clock_set(&call->core->clock, hz_engine_time_s(call->core->engine));
    return more;
}

static void report_advance(hzd_call *call)
{
    hz_write_number(call->reply, "time", hz_engine_time_s(call->core->engine));
}

const hzd_op hzd_op_clock_advance = {
    .name = "clock.advance",
    .fields = HZD_FIELDS("to"),
    .state_size = sizeof(advance),
    .read = read_advance,
    .begin = check_advance,
    .step = step_advance,
    .report = report_advance,
};
