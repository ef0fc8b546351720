#include "daemon/sockets/sockets.h"

#include <nng/nng.h>
#include <nng/protocol/pipeline0/pull.h>
#include <nng/protocol/pubsub0/pub.h>
#include <nng/protocol/reqrep0/rep.h>
#include <sys/resource.h>
#include <unistd.h>

#include "daemon/sockets/address.h"
#include "daemon/sockets/internal.h"
#include "lib/base/error.h"
#include "proto/limits.h"

enum {
    /* Past its limit nng hangs up without a word. The margin lets a near miss hear too_large. */
    RECEIVE_MAX_BYTES = HZ_MESSAGE_MAX_BYTES + (1 << 20),
    /* Subscribers have nothing to say, but 0 would mean no limit. */
    SUBSCRIBER_RECEIVE_MAX_BYTES = 1,
    /* The most that nng allows. Its default is 16. */
    SUBSCRIBER_QUEUE_MESSAGES = 8192,
};

static const struct {
    int (*open)(nng_socket *socket);
    size_t receive_max_bytes;
} kinds[HZ_ENDPOINT_COUNT] = {
    [HZ_ENDPOINT_REQUEST] = {nng_rep0_open, RECEIVE_MAX_BYTES},
    [HZ_ENDPOINT_INGEST] = {nng_pull0_open, RECEIVE_MAX_BYTES},
    [HZ_ENDPOINT_EVENTS] = {nng_pub0_open, SUBSCRIBER_RECEIVE_MAX_BYTES},
};

struct hzd_sockets {
    nng_socket sockets[HZ_ENDPOINT_COUNT];
    int locks[HZ_ENDPOINT_COUNT]; /* -1 for none */
    hzd_door doors[HZ_ENDPOINT_COUNT];
    hzd_access access;
    hzd_requests *requests;
    hzd_ingest *ingest;
    hzd_events events;
};

/* The usual 1,024 would let connections take the descriptors that the store needs. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static hzd_sockets *new_sockets(const hzd_config *config)
{
    hzd_sockets *self = g_new0(hzd_sockets, 1);
    self->access.group = config->group;
    for (hz_endpoint endpoint = 0; endpoint < HZ_ENDPOINT_COUNT; endpoint++) {
        self->locks[endpoint] = -1;
        hzd_nng_must(kinds[endpoint].open(&self->sockets[endpoint]));
        hzd_nng_must(nng_socket_set_size(self->sockets[endpoint], NNG_OPT_RECVMAXSZ,
                                         kinds[endpoint].receive_max_bytes));
        self->doors[endpoint].name = hz_endpoint_name(endpoint);
        self->doors[endpoint].max_connections = (unsigned)config->max_connections;
        hzd_door_watch(&self->doors[endpoint], self->sockets[endpoint]);
    }
    hzd_nng_must(nng_socket_set_int(self->sockets[HZ_ENDPOINT_EVENTS], NNG_OPT_SENDBUF,
                                    SUBSCRIBER_QUEUE_MESSAGES));
    return self;
}

typedef hz_status step_fn(hzd_sockets *self, hzd_config *config, hz_endpoint endpoint,
                          hz_error *error);

static hz_status prepare(hzd_sockets *self, hzd_config *config, hz_endpoint endpoint,
                         hz_error *error)
{
    const char *url = config->urls[endpoint];
    HZ_TRY(hzd_address_check(url, config->allow_remote_plain_tcp, error));
    if (hzd_address_transport(url) != HZD_TRANSPORT_TLS || self->access.tls)
        return HZ_OK;
    hz_tls_files files = {config->tls_certificate, config->tls_key, config->tls_authority};
    return hz_tls_config_new(&files, NULL, &self->access.tls, error);
}

static hz_status listen_at(hzd_sockets *self, hzd_config *config, hz_endpoint endpoint,
                           hz_error *error)
{
    for (hz_endpoint earlier = 0; earlier < endpoint; earlier++)
        if (g_str_equal(config->urls[earlier], config->urls[endpoint]))
            return hz_fail(error, HZ_BAD_REQUEST, "the %s socket has the same address",
                           hz_endpoint_name(earlier));
    return hzd_listen(self->sockets[endpoint], &self->access, &config->urls[endpoint],
                      &self->locks[endpoint], error);
}

static hz_status for_each_socket(step_fn *step, hzd_sockets *self, hzd_config *config,
                                 hz_error *error)
{
    for (hz_endpoint endpoint = 0; endpoint < HZ_ENDPOINT_COUNT; endpoint++) {
        hz_status status = step(self, config, endpoint, error);
        if (status != HZ_OK) {
            hz_error_prefix(error, "cannot listen on %s (--%s): ", config->urls[endpoint],
                            hz_endpoint_name(endpoint));
            return status;
        }
    }
    return HZ_OK;
}

hz_status hzd_sockets_open(hzd_config *config, hzd_sockets **sockets, hz_error *error)
{
    raise_descriptor_limit();
    hzd_sockets *self = new_sockets(config);
    hz_status status = for_each_socket(prepare, self, config, error);
    if (status == HZ_OK)
        status = for_each_socket(listen_at, self, config, error);
    if (status == HZ_OK)
        *sockets = self;
    else
        hzd_sockets_close(self);
    return status;
}

hzd_outlet hzd_sockets_outlet(hzd_sockets *sockets)
{
    sockets->events.socket = sockets->sockets[HZ_ENDPOINT_EVENTS];
    sockets->events.door = &sockets->doors[HZ_ENDPOINT_EVENTS];
    if (!sockets->events.aio)
        hzd_nng_must(nng_aio_alloc(&sockets->events.aio, NULL, NULL));
    return (hzd_outlet){hzd_events_send, &sockets->events, hzd_events_are_heard};
}

void hzd_sockets_serve(hzd_sockets *sockets, hzd_service *service)
{
    sockets->requests = hzd_requests_start(sockets->sockets[HZ_ENDPOINT_REQUEST], service);
    sockets->ingest = hzd_ingest_start(sockets->sockets[HZ_ENDPOINT_INGEST], service);
}

void hzd_sockets_close(hzd_sockets *sockets)
{
    g_clear_pointer(&sockets->requests, hzd_requests_free);
    g_clear_pointer(&sockets->ingest, hzd_ingest_free);
    for (hz_endpoint endpoint = 0; endpoint < HZ_ENDPOINT_COUNT; endpoint++) {
        nng_close(sockets->sockets[endpoint]);
        if (sockets->locks[endpoint] >= 0)
            close(sockets->locks[endpoint]);
    }
    g_clear_pointer(&sockets->access.tls, nng_tls_config_free);
    g_clear_pointer(&sockets->events.aio, nng_aio_free);
    g_free(sockets);
}
