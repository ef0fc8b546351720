/*
 * The thread that keeps this node's keys alive in the bucket of leases: its own, one for each shard
 * of its share, and the one that lets it refresh the sources.
 *
 * Leases say who should work on a shard, and the log says whose work counts (ledger.h). They could
 * not do both: a node can be stopped just after checking one, and nats-server 2.9 lets two updates
 * from the same revision of a replicated key both succeed.
 */
#ifndef HZD_CLUSTER_LEASES_H
#define HZD_CLUSTER_LEASES_H

#include "daemon/cluster/link.h"
#include "daemon/mailbox.h"

typedef struct hzd_leased {
    hzd_shard_set shards;  /* those that cannot have run out yet */
    hzd_shard_set unheard; /* those and more: all of which NATS has not said that they are lost */
    bool is_whole;         /* whether `shards` is all of its share */
    bool sources;
} hzd_leased;

typedef struct hzd_leases hzd_leases;

/* `notify` is posted whenever some may have been gained or lost. */
hzd_leases *hzd_leases_new(hzd_link *link, unsigned shard_count, hzd_mailbox *mailbox,
                           hzd_task_fn *notify, void *argument);

/* The thread gives every lease back as it ends. */
void hzd_leases_interrupt(hzd_leases *leases);
void hzd_leases_free(hzd_leases *leases);

/* The node is fit to hold leases until then. Afterwards it gives them back. */
void hzd_leases_vouch(hzd_leases *leases, double until_steady_s);

/* Any thread. */
hzd_leased hzd_leases_held(hzd_leases *leases);

/*
 * Any thread. Whether the node may work on these shards. While the bucket does not answer, nobody
 * can be given them, so it goes on; should another be given one even so, the log says.
 */
bool hzd_leases_cover(hzd_leases *leases, const hzd_shard_set *shards);

/* Why the latest round of renewals failed, if it did. */
hz_error hzd_leases_trouble(hzd_leases *leases);

#endif
