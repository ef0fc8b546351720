/*
 * One node's work on its shards, for one term: an engine that is fed the log's changes at the log's
 * times. It begins by going over what the shards' last holders did, and says only what they did
 * not.
 */
#ifndef HZD_CLUSTER_SHIFT_H
#define HZD_CLUSTER_SHIFT_H

#include "daemon/cluster/change.h"
#include "daemon/cluster/mark.h"
#include "daemon/cluster/shards.h"
#include "daemon/pairs.h"
#include "proto/messages.h"

/* How things stood when a term began. It owns what it points to. */
typedef struct hzd_brief {
    uint64_t term;
    unsigned shard_count;
    hzd_shard_set held;
    hzd_mark marks[HZD_SHARDS_MAX];
    hzd_mark least_mark; /* among those held */
    hz_cause correction; /* for a pair that the log has otherwise than this node finds it */
    hz_world world;
    GPtrArray *observers, *objects; /* with all of `changes` applied */
    GPtrArray *changes;             /* those not wholly done at the least mark */
    hzd_pairs *pairs;               /* that the log has as visible */
} hzd_brief;

void hzd_brief_free(hzd_brief *brief);

/* Whether the observer is in a shard of the hzd_brief. */
bool hzd_brief_covers(const void *brief, const char *observer_id);

typedef struct hzd_shift hzd_shift;

/* May ask for the shift's mark, and nothing else of it. */
typedef void hzd_event_fn(void *context, const hz_event_view *event);

/* Takes over the brief. */
hzd_shift *hzd_shift_new(hzd_brief *brief, hzd_event_fn *emit, void *context);
void hzd_shift_free(hzd_shift *shift);

/* Takes its own reference to the next change. */
void hzd_shift_add(hzd_shift *shift, hzd_change *change);

/*
 * Does about one object's work, and returns false if there was none. `until_s` is the log's time
 * after the last change added.
 */
bool hzd_shift_step(hzd_shift *shift, double until_s);

/* Every event before this has been given out, and some or all of those at it. */
hzd_mark hzd_shift_mark(const hzd_shift *shift);

/* When time alone next gives it work, or INFINITY. */
double hzd_shift_due_s(const hzd_shift *shift);

#endif
