/* The PUB socket. */
#include "daemon/sockets/internal.h"

#include <string.h>

bool hzd_events_are_heard(void *events)
{
    return atomic_load(&((hzd_events *)events)->door->connections) > 0;
}

void hzd_events_send(void *events, const char *topic, const char *body, size_t size)
{
    hzd_events *self = events;
    size_t topic_size = strlen(topic) + 1;
    nng_msg *message;
    hzd_nng_must(nng_msg_alloc(&message, topic_size + size));
    memcpy(mempcpy(nng_msg_body(message), topic, topic_size), body, size);
    nng_aio_set_msg(self->aio, message);
    nng_send_aio(self->socket, self->aio);
    /* PUB never waits: a subscriber whose queue is full loses its oldest message. */
    nng_aio_wait(self->aio);
    hzd_nng_must(nng_aio_result(self->aio));
}
