/* Keys in the bucket of leases, many at a time. A key's value is its holder's name. */
#ifndef HZD_CLUSTER_BUCKET_H
#define HZD_CLUSTER_BUCKET_H

#include "daemon/cluster/link.h"

typedef struct hzd_lease {
    char *key;
    uint64_t revision;       /* 0 while it is not ours */
    double renewed_steady_s; /* when its last write was sent */
} hzd_lease;

typedef struct hzd_bucket hzd_bucket;

hzd_bucket *hzd_bucket_new(hzd_link *link);
void hzd_bucket_free(hzd_bucket *bucket);

/* Renews each hzd_lease that is ours, and takes each that is free. Fails if NATS is silent. */
hz_status hzd_bucket_secure(hzd_bucket *bucket, const GPtrArray *leases, hz_error *error);

/* Deletes each hzd_lease, unless it has become another's. If NATS is silent, it stays as it is. */
void hzd_bucket_release(hzd_bucket *bucket, const GPtrArray *leases);

/* Adds, as new strings, the holders of the keys that match a pattern such as "node.*". */
hz_status hzd_bucket_list(hzd_bucket *bucket, const char *keys, GPtrArray *holders,
                          hz_error *error);

#endif
