/*
 * What the log adds up to, as every node has it. The registries are in the core's engine, which
 * here works out no pairs, so queries need not know of the cluster.
 */
#ifndef HZD_CLUSTER_REPLICA_H
#define HZD_CLUSTER_REPLICA_H

#include "daemon/cluster/ledger.h"
#include "daemon/cluster/revisions.h"
#include "daemon/cluster/shift.h"
#include "daemon/core.h"

typedef struct hzd_replica {
    hzd_core *core;
    hzd_ledger *ledger;
    hzd_pairs *pairs;
    hzd_revisions *observer_revisions, *object_revisions;
    GHashTable *histories; /* of hzd_history, by key */
    size_t observers[HZD_SHARDS_MAX];
    GQueue tail; /* of hzd_change: those that some shard has not finished */

    hzd_change *applying; /* or NULL */
    hzd_step step;
    hzd_effects effects;
} hzd_replica;

/* Takes over the ledger, and empties the core's registries. */
hzd_replica *hzd_replica_new(hzd_core *core, hzd_ledger *ledger);
void hzd_replica_free(hzd_replica *replica);

/* Whether it was planned without knowing of a change to one of its objects or observers. */
bool hzd_replica_conflicts(const hzd_replica *replica, const hzd_change *change);

/* At each `checkpoint` record, so that every node forgets the same revisions. */
void hzd_replica_forget_removed(hzd_replica *replica);

/* Takes its own reference to a change that the ledger has numbered. */
void hzd_replica_begin(hzd_replica *replica, hzd_change *change);

/* Applies one object's worth. Returns the change, borrowed, once that is all of it; else NULL. */
hzd_change *hzd_replica_step(hzd_replica *replica);

/* Applies what a checkpoint holds, all at once. */
void hzd_replica_restore(hzd_replica *replica, const hzd_edit *edits);

/* How many changes are wholly in the registries. */
uint64_t hzd_replica_basis(const hzd_replica *replica);

/* Takes the events of a record that counts. */
void hzd_replica_fold(hzd_replica *replica, const GString *events);

/* For a term that begins at the latest record. NULL if the tail does not yet reach far enough. */
hzd_brief *hzd_replica_brief(const hzd_replica *replica, const hzd_member *member);

#endif
