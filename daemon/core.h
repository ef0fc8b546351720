/* What requests read and change. Only the loop's thread may use it, except where noted. */
#ifndef HZD_CORE_H
#define HZD_CORE_H

#include "daemon/clock.h"
#include "daemon/config.h"
#include "daemon/edit.h"
#include "daemon/holdings.h"
#include "daemon/publisher.h"

#define HZD_SLICE_S 0.002

enum {
    HZD_STATUS_COUNT = 0 HZ_STATUS_MAP(HZD_ONE_MORE),
};

typedef struct hzd_counters {
    uint64_t reports; /* the outdated among them */
    uint64_t outdated_reports;
    uint64_t ingest_failures;
    uint64_t outcomes[HZD_STATUS_COUNT]; /* of requests, by any transport */
    _Atomic uint64_t rejected_records;   /* of files; any thread */
} hzd_counters;

typedef struct hzd_census {
    size_t observers, objects;
} hzd_census;

typedef struct hzd_backend hzd_backend;
typedef struct hzd_sources hzd_sources;

typedef struct hzd_core {
    const hzd_config *config; /* any thread */
    atomic_bool stopping;     /* any thread */
    hzd_clock clock;
    hz_engine *engine;
    hzd_publisher *publisher;
    hzd_backend *backend;
    hzd_journal *journal;
    hzd_holdings *holdings;
    hzd_sources *sources;
    hz_error registry_fault, journal_fault; /* why the last write failed, if it did */
    GHashTable *unsaved_ids;                /* of objects whose latest report the registry lacks */
    hzd_census admitted; /* what the engine holds, and what changes under way will add */
    hzd_counters counters;
    double started_steady_s;
} hzd_core;

/* Whether the engine is holding still, with changes given out that the journal could not take. */
bool hzd_is_stalled(const hzd_core *core);

/* What "now" means in a query. */
double hzd_query_time_s(const hzd_core *core);

/* Keeps the outcome of a write in `fault`, and logs when failures begin and end. */
void hzd_note_fault(hz_error *fault, const hz_error *outcome, const char *subject);

/* Whether a slice of work that began then may go on. */
bool hzd_slice_has_room(const hzd_core *core, double start_steady_s);

/* Has the publisher flush or offer. Returns whether the journal took what it was given. */
bool hzd_publish(hzd_core *core, hz_status (*send)(hzd_publisher *publisher, hz_error *error));

/* hzd_step_apply(), with the holdings and the counts kept up. */
void hzd_apply(hzd_core *core, hzd_step step, hzd_effects *effects);

/* Refuses more groups than can be stored, counting one about to be `joined`, which may be NULL. */
hz_status hzd_check_groups(const hz_object *object, const char *joined, hz_error *error);

void hzd_note_report(hzd_core *core, const char *object_id);

#endif
