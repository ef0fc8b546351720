#include "daemon/cluster/volley.h"

#include <inttypes.h>
#include <string.h>

struct hzd_volley {
    hzd_link *link;
    natsInbox *inbox;
    natsSubscription *answers; /* NULL until needed */
    uint64_t first, next;      /* each request has a number, which ends the subject of its answer */
};

hzd_volley *hzd_volley_new(hzd_link *link)
{
    hzd_volley *volley = g_new0(hzd_volley, 1);
    volley->link = link;
    if (natsInbox_Create(&volley->inbox) != NATS_OK)
        g_error("libnats is out of memory");
    return volley;
}

void hzd_volley_free(hzd_volley *volley)
{
    natsSubscription_Destroy(volley->answers);
    natsInbox_Destroy(volley->inbox);
    g_free(volley);
}

static natsStatus listen_for_answers(hzd_volley *self)
{
    if (self->answers)
        return NATS_OK;
    g_autofree char *subjects = g_strconcat(self->inbox, ".*", NULL);
    return natsConnection_SubscribeSync(&self->answers, self->link->connection, subjects);
}

hz_status hzd_volley_ask(hzd_volley *volley, const char *subject, const char *const *headers,
                         const char *body, size_t size, hz_error *error)
{
    if (!atomic_load(&volley->link->connected))
        return hz_fail(error, HZ_STORAGE, "no server is connected");
    g_autofree char *reply = g_strdup_printf("%s.%" PRIu64, volley->inbox, volley->next);
    g_autoptr(natsMsg) request = NULL;
    natsStatus outcome = listen_for_answers(volley);
    if (outcome == NATS_OK)
        outcome = natsMsg_Create(&request, subject, reply, body, (int)size);
    for (; outcome == NATS_OK && *headers; headers += 2)
        outcome = natsMsgHeader_Set(request, headers[0], headers[1]);
    if (outcome == NATS_OK)
        outcome = natsConnection_PublishMsg(volley->link->connection, request);
    volley->next += outcome == NATS_OK;
    return hzd_link_check(outcome, "publishing", error);
}

static void free_answer(void *answer)
{
    natsMsg_Destroy(answer);
}

GPtrArray *hzd_volley_gather(hzd_volley *volley)
{
    GPtrArray *answers = g_ptr_array_new_with_free_func(free_answer);
    g_ptr_array_set_size(answers, (gint)(volley->next - volley->first));
    for (guint missing = answers->len; missing > 0;) {
        g_autoptr(natsMsg) answer = NULL;
        natsStatus outcome = natsSubscription_NextMsg(&answer, volley->answers, HZD_LINK_WAIT_MS);
        if (outcome == NATS_NO_RESPONDERS) { /* libnats does not say to which request */
            missing--;
            continue;
        }
        if (outcome != NATS_OK)
            break;
        const char *number = strrchr(natsMsg_GetSubject(answer), '.') + 1;
        uint64_t index = g_ascii_strtoull(number, NULL, 10) - volley->first;
        if (index < answers->len && !answers->pdata[index]) {
            answers->pdata[index] = g_steal_pointer(&answer);
            missing--;
        }
    }
    volley->first = volley->next;
    return answers;
}
