/* The backend of a daemon that is one node of a cluster. docs/cluster-internals.md explains it. */
#ifndef HZD_CLUSTER_CLUSTER_H
#define HZD_CLUSTER_CLUSTER_H

#include "daemon/backend.h"

/* Dials nothing yet. The backend is ready once it has caught up with the cluster. */
hz_status hzd_cluster_new(const hzd_config *config, hzd_backend **backend, hz_error *error);

#endif
