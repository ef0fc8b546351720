/* The thread that copies the events of this node's shards from its journal to their subjects. */
#ifndef HZD_CLUSTER_COURIER_H
#define HZD_CLUSTER_COURIER_H

#include "daemon/cluster/leases.h"
#include "daemon/journal.h"

/* The shards of one term, and how far their last holders are known to have got. */
typedef struct hzd_route {
    uint64_t term;
    unsigned shard_count;
    hzd_shard_set shards;
    uint64_t delivered_seq; /* of them all */
    /* Of each. Its subjects cannot be relied on to tell, as the stream drops old messages. */
    uint64_t skipped_seqs[HZD_SHARDS_MAX];
} hzd_route;

typedef struct hzd_courier hzd_courier;

hzd_courier *hzd_courier_new(hzd_link *link, hzd_leases *leases, hzd_journal *journal);
void hzd_courier_interrupt(hzd_courier *courier);
void hzd_courier_free(hzd_courier *courier);

void hzd_courier_assign(hzd_courier *courier, const hzd_route *route);

/* Tells it where the journal now ends. */
void hzd_courier_extend(hzd_courier *courier, uint64_t seq);

/* Any thread. How far the shards of that term are delivered, or 0 if it is not the present one. */
uint64_t hzd_courier_delivered(hzd_courier *courier, uint64_t term);

/* Any thread. How many events of the journal it has yet to look at. */
uint64_t hzd_courier_backlog(hzd_courier *courier);

/* Why it has been getting nowhere, if it has. */
hz_error hzd_courier_trouble(hzd_courier *courier);

#endif
