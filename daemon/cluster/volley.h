/*
 * Many requests to NATS at once, and then their answers. libnats can do this for publishing, but
 * asks for a subject's last message only one at a time.
 */
#ifndef HZD_CLUSTER_VOLLEY_H
#define HZD_CLUSTER_VOLLEY_H

#include "daemon/cluster/link.h"

typedef struct hzd_volley hzd_volley;

hzd_volley *hzd_volley_new(hzd_link *link);
void hzd_volley_free(hzd_volley *volley);

/* `headers` has names and values by turns, and then NULL. */
hz_status hzd_volley_ask(hzd_volley *volley, const char *subject, const char *const *headers,
                         const char *body, size_t size, hz_error *error);

/* A new array of natsMsg, in the order asked, with NULL for each that has not come in time. */
GPtrArray *hzd_volley_gather(hzd_volley *volley);

#endif
