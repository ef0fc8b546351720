/*
 * Checkpoints in the log: an image in parts, and then a record that lists them and names the
 * checkpoint before. The first has no image, and founds the cluster. These calls wait on NATS.
 */
#ifndef HZD_CLUSTER_ARCHIVE_H
#define HZD_CLUSTER_ARCHIVE_H

#include "daemon/cluster/charter.h"
#include "daemon/cluster/link.h"

typedef struct hzd_checkpoint_head {
    hzd_charter charter;
    uint64_t position; /* the image is of the state after this record */
    double stamp_s;    /* of that record */
    uint64_t seq;
    uint64_t log_bytes; /* the ledger's size_bytes */
} hzd_checkpoint_head;

/*
 * Gives the latest checkpoint from which a journal that ends at `seq` of `stream` can go on, or
 * else the very latest. `image` is left empty for the founding one, which this makes if need be.
 */
hz_status hzd_archive_load(hzd_link *link, const char *stream, uint64_t seq,
                           hzd_checkpoint_head *head, GString *image, hz_error *error);

/* Leaves `head` as it is if there is none. */
hz_status hzd_archive_latest(hzd_link *link, hzd_checkpoint_head *head, hz_error *error);

/* Whether someone has cut the log so short that no node can start from it. */
hz_status hzd_archive_is_purged(hzd_link *link, bool *is_purged, hz_error *error);

/* Adds a checkpoint, and then trims the log to the journal's limits. */
hz_status hzd_archive_store(hzd_link *link, const hzd_checkpoint_head *head, const hz_writer *image,
                            hz_error *error);

/* The positions of the log's first record and its last. */
hz_status hzd_archive_extent(hzd_link *link, uint64_t *first, uint64_t *last, hz_error *error);

#endif
