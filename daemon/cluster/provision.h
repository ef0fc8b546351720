#ifndef HZD_CLUSTER_PROVISION_H
#define HZD_CLUSTER_PROVISION_H

#include "daemon/cluster/link.h"

/* How long the bucket keeps a lease that is not renewed. */
#define HZD_LEASE_S 5.0

/*
 * Creates the two streams and the bucket, and opens the bucket. One that exists is left as it is,
 * so that an operator may tune it.
 */
hz_status hzd_provision(hzd_link *link, hz_error *error);

#endif
