/* The thread that adds this node's changes and claims to the log, and ticks when it has none. */
#ifndef HZD_CLUSTER_SENDER_H
#define HZD_CLUSTER_SENDER_H

#include "daemon/cluster/link.h"
#include "daemon/mailbox.h"

/* How long a change waits for NATS. nats-server takes up to 9 s to call an election. */
#define HZD_PATIENCE_S 10.0

/* What has come of some changes. */
typedef struct hzd_receipt {
    void *context;
    uint64_t first_ticket, last_ticket;
    uint64_t position; /* of their record, unless there is an error */
    hz_error error;
} hzd_receipt;

typedef struct hzd_sender hzd_sender;

/* `done` is posted with each hzd_receipt, to g_free(). */
hzd_sender *hzd_sender_new(hzd_link *link, hzd_mailbox *mailbox, hzd_task_fn *done, void *context);
void hzd_sender_interrupt(hzd_sender *sender);
void hzd_sender_free(hzd_sender *sender);

/* Takes over what hzd_change_write() has written. Tickets must rise. */
void hzd_sender_add(hzd_sender *sender, uint64_t ticket, hz_writer *change);

/* Sends no more of the changes added so far. */
void hzd_sender_abandon(hzd_sender *sender);

/* Tries once, ahead of any changes. */
void hzd_sender_claim(hzd_sender *sender, const hzd_claim_body *claim);

#endif
