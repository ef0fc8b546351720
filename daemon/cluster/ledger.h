/*
 * What the log says of time, nodes and shards. It depends on nothing but the records so far, so all
 * nodes agree on which records count. That is what fences off a node that has lost its shards.
 */
#ifndef HZD_CLUSTER_LEDGER_H
#define HZD_CLUSTER_LEDGER_H

#include "daemon/cluster/charter.h"
#include "daemon/cluster/record.h"

typedef struct hzd_member {
    hzd_id name;
    uint64_t term;    /* the position of the last claim that it made, or lost a shard to */
    uint64_t batches; /* its `events` records in that term */
    uint64_t ticket;  /* of its latest change */
    double heard_s;   /* a stamp */
} hzd_member;

typedef struct hzd_shard {
    hzd_member *holder; /* or NULL */
    uint64_t claimed;   /* the position at which it last changed hands... */
    double claimed_s;   /* ...and that record's stamp */
    hzd_mark mark;
    uint64_t delivered_seq; /* its events up to here are on their subjects */
    double worked_s;        /* the ledger's `running_s` when it was last taken or worked on */
} hzd_shard;

typedef struct hzd_ledger {
    hzd_charter charter;
    uint64_t position; /* of the latest record */
    double stamp_s;    /* of the same */
    double running_s;  /* how long records have come, without outages; no record depends on it */
    uint64_t size_bytes;
    uint64_t checkpoint_bytes; /* that size at the latest checkpoint */
    uint64_t changes;          /* that have taken effect */
    double time_s;             /* the cluster's clock */
    uint32_t digest;           /* of the records that have taken effect */
    hzd_audit audit;           /* that digest a little earlier, at a position that all nodes pick */
    GTree *members;            /* by name */
    hzd_shard shards[HZD_SHARDS_MAX];
} hzd_ledger;

/* As after the founding record. */
hzd_ledger *hzd_ledger_new(const hzd_charter *charter, uint64_t position, double stamp_s);
void hzd_ledger_free(hzd_ledger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hzd_ledger, hzd_ledger_free)

/* Takes any record first. Returns a change that stands for a jump of the clock, or NULL. */
hzd_change *hzd_ledger_enter(hzd_ledger *ledger, const hzd_record *record);

/* Then one of these, by its kind. They return false for what is void. */
bool hzd_ledger_take_claim(hzd_ledger *ledger, const char *node, const hzd_claim_body *claim);
bool hzd_ledger_take_events(hzd_ledger *ledger, const char *node, const hzd_events_body *events);
bool hzd_ledger_take_ticket(hzd_ledger *ledger, const char *node, uint64_t ticket);

/* For each change and claim of the latest record that takes effect, and for any events. */
void hzd_ledger_digest(hzd_ledger *ledger, const hzd_record *record);

/* Numbers and dates a change that takes effect. */
void hzd_ledger_take_change(hzd_ledger *ledger, hzd_change *change);

/* NULL if it has not been heard of. */
const hzd_member *hzd_ledger_member(const hzd_ledger *ledger, const char *node);
hzd_shard_set hzd_ledger_held(const hzd_ledger *ledger, const char *node);

/* How long the log has run with no word of its events, not even that there are none. */
double hzd_ledger_idle_s(const hzd_ledger *ledger, const hzd_shard *shard);
bool hzd_ledger_is_stuck(const hzd_ledger *ledger, const hzd_shard *shard);

/* Whether its holder is heard and not stuck, or has only just let it go for another to take. */
bool hzd_ledger_is_attended(const hzd_ledger *ledger, const hzd_shard *shard);

/* Of the shard that is furthest behind, among `shards`, or among all if that is NULL. */
hzd_mark hzd_ledger_least_mark(const hzd_ledger *ledger, const hzd_shard_set *shards);
uint64_t hzd_ledger_least_delivered(const hzd_ledger *ledger, const hzd_shard_set *shards);

/* As fields of an open map. Reading is into a new ledger. */
void hzd_ledger_write(hz_writer *writer, const hzd_ledger *ledger);
hz_status hzd_ledger_read(const hz_value *map, hzd_ledger *ledger, hz_error *error);

#endif
