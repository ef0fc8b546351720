/*
 * Puts events on their observers' subjects, each once and in order, whatever other nodes do.
 *
 * A message says which message it must follow on its subject, so NATS refuses one from a node that
 * is behind the times. Two that arrive together may both pass that check, but they begin with the
 * same event, so they have the same id, and NATS drops the second. After anything but a plain
 * acknowledgement, the subject's last message is read, and sending goes on from there.
 */
#ifndef HZD_CLUSTER_OUTBOX_H
#define HZD_CLUSTER_OUTBOX_H

#include "daemon/batch.h"
#include "daemon/cluster/link.h"

typedef struct hzd_outbox hzd_outbox;

hzd_outbox *hzd_outbox_new(hzd_link *link, const char *stream);
void hzd_outbox_free(hzd_outbox *outbox);

/* Takes a copy of one packed event. Their `seq` must rise. */
void hzd_outbox_add(hzd_outbox *outbox, const char *observer_id, hzd_batch event);

/* The events that are not yet known to be on their subjects. */
size_t hzd_outbox_count(const hzd_outbox *outbox);

/* Sends a message each for some observers, and waits for the answers. Call again after a failure.
 */
hz_status hzd_outbox_send(hzd_outbox *outbox, hz_error *error);

/* A new string: the id as one token of a subject. */
char *hzd_subject_token(const char *id);

#endif
