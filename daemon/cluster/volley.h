/*
 * Many requests to JetStream at once, and then their answers. libnats reads messages, and updates
 * keys, only one round trip at a time.
 */
#ifndef HZD_CLUSTER_VOLLEY_H
#define HZD_CLUSTER_VOLLEY_H

#include "daemon/cluster/link.h"

typedef struct hzd_letter {
    const char *subject;
    uint64_t follows; /* it is refused unless the subject's last message is here; 0 for none */
    const char *header, *value; /* one more, or NULL */
    const char *data;
    size_t size;
} hzd_letter;

typedef struct hzd_answer {
    hz_error error;    /* HZ_BUSY if the letter does not follow, or has been sent before */
    uint64_t position; /* of the message stored or found; 0 if none was found */
    GString *data;     /* of that found, or NULL */
} hzd_answer;

typedef struct hzd_volley hzd_volley;

hzd_volley *hzd_volley_new(hzd_link *link, const char *stream);
void hzd_volley_free(hzd_volley *volley);

void hzd_volley_publish(hzd_volley *volley, const hzd_letter *letter);

/* Asks the leader for a subject's last message. A replica may hold what was never agreed. */
void hzd_volley_look_up(hzd_volley *volley, const char *subject);

/* Waits, and gives a new array with an hzd_answer for each request, in order. */
GArray *hzd_volley_gather(hzd_volley *volley);

#endif
