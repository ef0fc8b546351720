#include "daemon/reload.h"

#include <math.h>

#include "daemon/backend.h"
#include "daemon/earth.h"
#include "daemon/log.h"

static bool agree_at(const hz_eop *a, const hz_eop *b, double time_s)
{
    hz_orientation x = hz_eop_at(a, time_s), y = hz_eop_at(b, time_s);
    return x.ut1_minus_utc_s == y.ut1_minus_utc_s && x.pole_x_rad == y.pole_x_rad &&
           x.pole_y_rad == y.pole_y_rad;
}

static bool are_same(const hz_eop *a, const hz_eop *b)
{
    hz_eop_description x = hz_eop_describe(a), y = hz_eop_describe(b);
    bool same = g_str_equal(x.format, y.format) && x.first_s == y.first_s && x.last_s == y.last_s &&
                fmax(x.last_observed_s, 0) == fmax(y.last_observed_s, 0); /* either may be NAN */
    for (int day = 0; same && x.first_s + day * HZ_DAY_S <= x.last_s; day++)
        same = agree_at(a, b, x.first_s + day * HZ_DAY_S);
    return same;
}

/* Working out every pair afresh is costly, and most reloads are for the sources. */
static void install(hzd_core *core, hz_eop *eop)
{
    if (are_same(eop, hz_engine_world(core->engine)->eop)) {
        hzd_log("reloaded: the Earth's orientation is unchanged");
        return;
    }
    core->backend->set_eop(core->backend, eop);
    hzd_log("reloaded: the Earth's orientation is new, and runs to %s",
            hz_utc_format(hz_eop_describe(eop).last_s).text);
}

static void read_file(void *argument)
{
    hzd_reload *self = argument;
    self->error.status = hzd_earth_read_eop(self->core->config->eop_path, &self->eop, &self->error);
}

static void after_reading(void *argument)
{
    hzd_reload *self = argument;
    g_autoptr(hz_eop) eop = g_steal_pointer(&self->eop);
    self->reading = false;
    if (atomic_load(&self->core->stopping))
        return;
    if (self->error.status == HZ_OK)
        install(self->core, eop);
    else
        hzd_log("keeping the Earth's orientation as it was: %s", self->error.message);
    if (self->again)
        hzd_reload_begin(self);
    else
        self->done(self->core);
}

void hzd_reload_begin(hzd_reload *reload)
{
    reload->again = reload->reading;
    if (!reload->core->config->eop_path) {
        hzd_log("reloaded");
        reload->done(reload->core);
    } else if (!reload->reading) {
        reload->reading =
            hzd_workers_submit(reload->workers, HZD_LANE_DECODE, read_file, after_reading, reload);
    }
}
