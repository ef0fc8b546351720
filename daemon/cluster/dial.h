/* From the [cluster] settings to a connection: servers, credentials and TLS. */
#ifndef HZD_CLUSTER_DIAL_H
#define HZD_CLUSTER_DIAL_H

#include <nats/nats.h>

#include "daemon/config.h"

/* `options` must be destroyed, even on failure. */
hz_status hzd_dial_options(const hzd_cluster_config *config, const char *node,
                           natsOptions **options, hz_error *error);

/* HZ_BAD_REQUEST if a server has turned the settings down, and else HZ_STORAGE. */
hz_status hzd_dial(natsOptions *options, natsConnection **connection, hz_error *error);

/* The URLs as one new string that is fit for a log. */
char *hzd_dial_address(char *const *urls);

/* Why libnats has just failed on this thread. Lasts until its next call. */
const char *hzd_nats_cause(natsStatus outcome);

#endif
