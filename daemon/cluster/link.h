/*
 * The connection to NATS. Any thread may use it once it is made. A failure is HZ_STORAGE if trying
 * again may help, and HZ_BAD_REQUEST if only other settings can.
 */
#ifndef HZD_CLUSTER_LINK_H
#define HZD_CLUSTER_LINK_H

#include <nats/nats.h>
#include <pthread.h>

#include "daemon/cluster/record.h"

#define HZD_LINK_WAIT_MS 2000

/* Whatever the log had when this record was sent is before it. */
typedef struct hzd_appended {
    uint64_t position;
    double sent_steady_s;
} hzd_appended;

typedef struct hzd_link {
    const hzd_config *config;
    hzd_id node;            /* this process's name, which no other has had */
    hzd_id proposed_stream; /* for a cluster that it founds */
    char *address;          /* the URLs, without any password */
    char *log_stream, *events_stream, *leases_bucket;
    char *log_prefix, *events_prefix; /* of their subjects, with the last dot */

    natsOptions *options;
    natsConnection *connection; /* NULL until made */
    jsCtx *js;
    int replicas; /* of the log, once that is found */

    atomic_bool connected, closed;
    _Atomic double appended_steady_s; /* when the log last took a record of ours */
    atomic_bool is_full;      /* whether a write has since been refused for want of storage */
    double complain_steady_s; /* for libnats's thread of callbacks */
    pthread_mutex_t lock;
    hz_error trouble; /* under the lock, like all that follows */
    hzd_appended last_appended;
    hzd_audit audit;
    GSList *retired; /* of natsSubscription */
} hzd_link;

/* Checks the settings, and dials nothing. The result must be freed, even on failure. */
hz_status hzd_link_new(const hzd_config *config, hzd_link **link, hz_error *error);
void hzd_link_free(hzd_link *link);

/* Once this succeeds, the connection mends itself. */
hz_status hzd_link_connect(hzd_link *link, hz_error *error);

/*
 * In place of natsSubscription_Destroy(), which before libnats 3.10 frees it under the thread that
 * is delivering to it. Ends it now, and frees it once that thread has delivered a later answer.
 */
void hzd_link_retire(hzd_link *link, natsSubscription *subscription);

/* What libnats has just said on this thread, as HZ_OK or as HZ_STORAGE with "`doing`: cause". */
hz_status hzd_link_check(natsStatus outcome, const char *doing, hz_error *error);

/* `options` and `position` may be NULL. After a failure the record may be in the log even so. */
hz_status hzd_link_append(hzd_link *link, hzd_record_kind kind, const char *data, size_t size,
                          jsPubOptions *options, uint64_t *position, hz_error *error);

/* The same for a whole writer, which also keeps a failure as the link's trouble. */
hz_status hzd_link_send(hzd_link *link, hzd_record_kind kind, const hz_writer *record,
                        uint64_t *position, hz_error *error);

hzd_appended hzd_link_last_appended(hzd_link *link);

/* Takes the code with which JetStream has refused any write. */
void hzd_link_note_refusal(hzd_link *link, jsErrCode code);

/* For the loop to set, and the threads to put in their records. */
void hzd_link_set_audit(hzd_link *link, hzd_audit audit);
hzd_audit hzd_link_audit(hzd_link *link);

/* The latest thing to have gone wrong, for telling why a node is out of touch. */
void hzd_link_note_trouble(hzd_link *link, const hz_error *trouble);
hz_error hzd_link_trouble(hzd_link *link);

static inline double hzd_stamp_s(int64_t stamp_ns)
{
    int64_t stamp_us = stamp_ns / 1000;
    return (double)stamp_us / 1e6;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(natsMsg, natsMsg_Destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(jsStreamInfo, jsStreamInfo_Destroy)

#endif
