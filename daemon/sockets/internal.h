/* The parts of hzd_sockets. */
#ifndef HZD_SOCKETS_INTERNAL_H
#define HZD_SOCKETS_INTERNAL_H

#include <nng/nng.h>
#include <stdatomic.h>

#include "daemon/service.h"
#include "proto/tls.h"

/* For nng calls that fail only for want of memory, or through a bug of ours. */
static inline void hzd_nng_must(int failure)
{
    if (failure)
        g_error("nng: %s", nng_strerror(failure));
}

/* Whether an operation failed because we are closing its socket. */
static inline bool hzd_nng_closing(int failure)
{
    return failure == NNG_ECLOSED || failure == NNG_ECANCELED;
}

/* Who is let in. */
typedef struct hzd_access {
    gid_t group;         /* for ipc */
    nng_tls_config *tls; /* for tls+tcp */
} hzd_access;

/* Rewrites `url` as bound. For ipc, sets `lock` to a descriptor to close after the socket. */
hz_status hzd_listen(nng_socket socket, const hzd_access *access, char **url, int *lock,
                     hz_error *error);

typedef struct hzd_door {
    const char *name;
    unsigned max_connections;
    atomic_uint connections;
    atomic_bool has_warned;
} hzd_door;

/* `door` must outlast the socket. */
void hzd_door_watch(hzd_door *door, nng_socket socket);

typedef struct hzd_requests hzd_requests;
hzd_requests *hzd_requests_start(nng_socket socket, hzd_service *service);
void hzd_requests_free(hzd_requests *requests);

typedef struct hzd_ingest hzd_ingest;
hzd_ingest *hzd_ingest_start(nng_socket socket, hzd_service *service);
void hzd_ingest_free(hzd_ingest *ingest);

typedef struct hzd_events {
    nng_socket socket;
    const hzd_door *door;
    nng_aio *aio; /* nng_sendmsg() would make one for each message, with a system call */
} hzd_events;

/* An hzd_outlet's functions, whose context is an hzd_events. */
bool hzd_events_are_heard(void *events);
void hzd_events_send(void *events, const char *topic, const char *body, size_t size);

#endif
