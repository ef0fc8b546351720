#include "tests/unit/cluster/history.h"

#include <math.h>

#include "lib/geo/vec3.h"
#include "lib/orbit/table.h"

enum {
    OBSERVERS = 10,
    SATELLITES = 7,
    OBJECTS = SATELLITES + 4, /* the rest are mostly reported */
    EDITS_MAX = 3,
};

static unsigned below(GRand *random, unsigned limit)
{
    return (unsigned)g_rand_int_range(random, 0, (gint32)limit);
}

/* Whole tens of seconds, so that expiries fall on each other and on changes. */
double invent_stamp(GRand *random, double stamp_s)
{
    static const double gaps_s[] = {0, 0, 0, 10, 10, 30, 60, 60, 300, 900, 1800, -20, -600, 90000};
    return stamp_s + gaps_s[below(random, G_N_ELEMENTS(gaps_s))];
}

static char *object_id(unsigned number)
{
    return g_strdup_printf("%u", number + 1);
}

static GPtrArray *observers(GRand *random, double now_s G_GNUC_UNUSED)
{
    GPtrArray *items = hz_observer_array_new();
    for (unsigned number = below(random, 3); number < OBSERVERS; number += 1 + below(random, 4)) {
        hz_observer *observer = invent_observer(random, number);
        g_autofree char *carrier = object_id(below(random, OBJECTS));
        if (below(random, 3) == 0)
            g_strlcpy(observer->on, carrier, sizeof observer->on);
        if (below(random, 6) == 0)
            observer->groups = g_strsplit("fleet", ",", 0);
        g_ptr_array_add(items, observer);
    }
    return items;
}

static GPtrArray *observer_ids(GRand *random, double now_s G_GNUC_UNUSED)
{
    GPtrArray *items = g_ptr_array_new_with_free_func(g_free);
    for (unsigned number = below(random, 5); number < OBSERVERS; number += 1 + below(random, 9))
        g_ptr_array_add(items, g_strdup_printf("site-%u", number));
    return items;
}

static hz_object *track(GRand *random, const char *id, double now_s)
{
    double start_s = now_s - 60 + 60 * below(random, 3);
    double times_s[] = {start_s, start_s + 300, start_s + 900};
    hz_vec3 positions_m[G_N_ELEMENTS(times_s)];
    for (size_t i = 0; i < G_N_ELEMENTS(times_s); i++)
        positions_m[i] = hz_scale(invent_direction(random), 2e7);
    hz_segment segment = {
        .interpolation = HZ_INTERPOLATE_TRACK,
        .usable = {start_s, start_s + 900},
        .count = G_N_ELEMENTS(times_s),
        .times_s = times_s,
        .positions_m = positions_m,
    };
    hz_ephemeris *ephemeris;
    g_assert_true(hz_ephemeris_from_segments(&segment, 1, &ephemeris, NULL) == HZ_OK);
    return hz_object_new(id, "a track", ephemeris);
}

static GPtrArray *objects(GRand *random, double now_s)
{
    GPtrArray *items = hz_object_array_new();
    for (unsigned number = below(random, 3); number <= SATELLITES; number += 1 + below(random, 3)) {
        g_autofree char *id = object_id(number);
        g_ptr_array_add(items, below(random, 4) ? invent_satellite(random, number)
                                                : track(random, id, now_s));
    }
    return items;
}

static GPtrArray *object_ids(GRand *random, double now_s G_GNUC_UNUSED)
{
    GPtrArray *items = g_ptr_array_new_with_free_func(g_free);
    for (unsigned number = below(random, 8); number < OBJECTS; number += 1 + below(random, 9))
        g_ptr_array_add(items, object_id(number));
    return items;
}

static GPtrArray *reports(GRand *random, double now_s)
{
    static const double offsets_s[] = {NAN, NAN, 0, -10, -60, -600, 10, 60};
    static const double ttls_s[] = {10, 60, 60, 300, 3600};
    GPtrArray *items = g_ptr_array_new_with_free_func(g_free);
    for (unsigned count = 1 + below(random, 6); count--;) {
        hz_report *report = g_new0(hz_report, 1);
        g_autofree char *id = object_id(SATELLITES + below(random, OBJECTS - SATELLITES));
        g_strlcpy(report->id, id, sizeof report->id);
        report->fix.time_s = now_s + offsets_s[below(random, G_N_ELEMENTS(offsets_s))];
        report->fix.ttl_s = ttls_s[below(random, G_N_ELEMENTS(ttls_s))];
        report->fix.ecef_m = hz_scale(invent_direction(random), 3e7);
        g_ptr_array_add(items, report);
    }
    return items;
}

hzd_change *invent_change(GRand *random, double now_s)
{
    static const struct {
        hzd_edit_kind kind;
        GPtrArray *(*invent)(GRand *random, double now_s);
        const char *label;
    } choices[] = {
        {HZD_PUT_OBSERVERS, observers, NULL},       {HZD_PUT_OBSERVERS, observers, NULL},
        {HZD_PUT_OBJECTS, objects, NULL},           {HZD_PUT_OBJECTS, objects, NULL},
        {HZD_REMOVE_OBSERVERS, observer_ids, NULL}, {HZD_REMOVE_OBJECTS, object_ids, NULL},
        {HZD_REPORT_POSITIONS, reports, NULL},      {HZD_REPORT_POSITIONS, reports, NULL},
        {HZD_REPORT_POSITIONS, reports, "fleet"},
    };
    hzd_edit edits[EDITS_MAX];
    g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (unsigned i = 0, count = 1 + below(random, EDITS_MAX); i < count; i++) {
        unsigned choice = below(random, G_N_ELEMENTS(choices));
        g_ptr_array_add(owned, choices[choice].invent(random, now_s));
        edits[i] = (hzd_edit){choices[choice].kind, owned->pdata[i], choices[choice].label,
                              .next = i + 1 < count ? &edits[i + 1] : NULL};
    }
    return change_of(edits, 0);
}
