#ifndef HZD_CLUSTER_PROVISION_H
#define HZD_CLUSTER_PROVISION_H

#include "daemon/cluster/link.h"

/* How long the bucket keeps a lease that is not renewed. */
#define HZD_LEASE_S 5.0

/* Creates the two streams and the bucket. One that exists is left as it is, for operators to tune.
 */
hz_status hzd_provision(hzd_link *link, hz_error *error);

/*
 * Takes each outcome of using the bucket or the events' stream. While they keep failing, now and
 * then makes those again in case they were deleted. A log that was deleted stays so.
 */
void hzd_provision_mend(hzd_link *link, hz_status outcome, double *last_steady_s);

#endif
