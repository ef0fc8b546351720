/* The thread that runs this node's shift, and adds its events to the log. */
#ifndef HZD_CLUSTER_COMPUTER_H
#define HZD_CLUSTER_COMPUTER_H

#include "daemon/cluster/courier.h"
#include "daemon/cluster/shift.h"

typedef struct hzd_computer hzd_computer;

/* `speed` is that of the cluster's clock. */
hzd_computer *hzd_computer_new(hzd_link *link, hzd_leases *leases, hzd_courier *courier,
                               double speed);

void hzd_computer_free(hzd_computer *computer);

/* Ends the present shift, and takes over the brief for the next unless that is NULL. */
void hzd_computer_assign(hzd_computer *computer, hzd_brief *brief);

/* Takes its own reference to each change, in order, once the loop has applied it. */
void hzd_computer_add(hzd_computer *computer, hzd_change *change);

/*
 * After any record: its position, the log's time, and how many `events` records of this term it has
 * had. Returns false if one that NATS acknowledged is not among them, for then no later one counts.
 */
bool hzd_computer_advance(hzd_computer *computer, uint64_t position, double time_s,
                          uint64_t batches);

#endif
