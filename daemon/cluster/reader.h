/* The thread that connects, finds a checkpoint, and then reads and decodes the log for the loop. */
#ifndef HZD_CLUSTER_READER_H
#define HZD_CLUSTER_READER_H

#include "daemon/cluster/archive.h"
#include "daemon/mailbox.h"

/* One of a record, a checkpoint to go on from, and a reason to give up. */
typedef struct hzd_reading {
    hzd_record *record;
    bool is_current; /* false while the node catches up, at its start or from far behind */

    hzd_checkpoint_head head;
    GString *image;

    hz_error *failure;
} hzd_reading;

void hzd_reading_free(hzd_reading *reading);

typedef struct hzd_reader hzd_reader;

/* `stream` and `seq` are where the node's journal ends. `notify` is posted when there is news. */
hzd_reader *hzd_reader_new(hzd_link *link, const char *stream, uint64_t seq, hzd_mailbox *mailbox,
                           hzd_task_fn *notify, void *argument);
void hzd_reader_interrupt(hzd_reader *reader);
void hzd_reader_free(hzd_reader *reader);

/* The next in order, or NULL. */
hzd_reading *hzd_reader_take(hzd_reader *reader);

#endif
