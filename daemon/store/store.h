/* The state directory. */
#ifndef HZD_STORE_STORE_H
#define HZD_STORE_STORE_H

#include "daemon/config.h"
#include "daemon/journal.h"
#include "daemon/registry.h"

typedef struct hzd_store {
    hzd_registry *registry; /* NULL for a node of a cluster, whose journal is only a copy */
    hzd_journal *journal;
    int directory; /* holds the lock */
} hzd_store;

/* Leaves untouched a directory that is in use, or that holds a file it must not read. */
hz_status hzd_store_open(const hzd_config *config, hzd_store *store, hz_error *error);
void hzd_store_close(hzd_store *store);

#endif
