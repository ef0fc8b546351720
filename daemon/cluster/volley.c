#include "daemon/cluster/volley.h"

#include <inttypes.h>
#include <string.h>

struct hzd_volley {
    hzd_link *link;
    const char *stream;
    natsInbox *inbox;
    natsSubscription *answers; /* NULL until needed */
    uint64_t first, next;      /* each request has a number, which ends the subject of its answer */
    guint sent;                /* of those; after one fails, the rest are not tried */
    hz_error fault;
};

hzd_volley *hzd_volley_new(hzd_link *link, const char *stream)
{
    hzd_volley *volley = g_new(hzd_volley, 1);
    *volley = (hzd_volley){link, .stream = stream};
    if (natsInbox_Create(&volley->inbox) != NATS_OK)
        g_error("libnats is out of memory");
    return volley;
}

void hzd_volley_free(hzd_volley *volley)
{
    hzd_link_retire(volley->link, volley->answers);
    natsInbox_Destroy(volley->inbox);
    g_free(volley);
}

/* Asking. */

static natsStatus listen_for_answers(hzd_volley *self)
{
    if (self->answers)
        return NATS_OK;
    g_autofree char *subjects = g_strconcat(self->inbox, ".*", NULL);
    return natsConnection_SubscribeSync(&self->answers, self->link->connection, subjects);
}

static hz_status send_request(hzd_volley *self, const hzd_letter *letter, const char *follows,
                              hz_error *error)
{
    if (!atomic_load(&self->link->connected))
        return hz_fail(error, HZ_STORAGE, "no server is connected");
    g_autofree char *reply = g_strdup_printf("%s.%" PRIu64, self->inbox, self->next);
    g_autoptr(natsMsg) request = NULL;
    natsStatus outcome = listen_for_answers(self);
    if (outcome == NATS_OK)
        outcome = natsMsg_Create(&request, letter->subject, reply, letter->data, (int)letter->size);
    if (outcome == NATS_OK && follows)
        outcome = natsMsgHeader_Set(request, "Nats-Expected-Last-Subject-Sequence", follows);
    if (outcome == NATS_OK && letter->header)
        outcome = natsMsgHeader_Set(request, letter->header, letter->value);
    if (outcome == NATS_OK)
        outcome = natsConnection_PublishMsg(self->link->connection, request);
    return hzd_link_check(outcome, "publishing", error);
}

static void ask(hzd_volley *self, const hzd_letter *letter, const char *follows)
{
    if (self->fault.status == HZ_OK)
        self->sent += send_request(self, letter, follows, &self->fault) == HZ_OK;
    self->next++;
}

void hzd_volley_publish(hzd_volley *volley, const hzd_letter *letter)
{
    char follows[24];
    g_snprintf(follows, sizeof follows, "%" PRIu64, letter->follows);
    ask(volley, letter, follows);
}

void hzd_volley_look_up(hzd_volley *volley, const char *subject)
{
    g_autofree char *api = g_strconcat("$JS.API.STREAM.MSG.GET.", volley->stream, NULL);
    g_autofree char *request = g_strdup_printf("{\"last_by_subj\":\"%s\"}", subject);
    ask(volley, &(hzd_letter){api, .data = request, .size = strlen(request)}, NULL);
}

/* Answers. */

static hz_status read_refusal(hzd_link *link, const hz_value *refusal, hz_error *error)
{
    const char *cause = "it is refused";
    size_t size = strlen(cause);
    uint64_t code = 0;
    hzd_read_count(refusal, "err_code", &code, NULL);
    hz_field_bytes(refusal, "description", HZ_OPTIONAL, &cause, &size, NULL);
    if (code == JSNoMessageFoundErr)
        return HZ_OK;
    hzd_link_note_refusal(link, (jsErrCode)code);
    hz_status status = code == JSStreamWrongLastSequenceErr ? HZ_BUSY : HZ_STORAGE;
    return hz_fail(error, status, "%.*s", (int)size, cause);
}

static GString *read_data(const hz_value *message)
{
    const char *text = "";
    size_t size = 0;
    hz_field_bytes(message, "data", HZ_OPTIONAL, &text, &size, NULL);
    GString *data = g_string_new_len(text, (gssize)size);
    if (size > 1)
        g_base64_decode_inplace(data->str, &size);
    return g_string_truncate(data, size);
}

static hz_status read_answer(hzd_link *link, natsMsg *reply, hzd_answer *answer, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(hz_document_from_json(natsMsg_GetData(reply), (size_t)natsMsg_GetDataLength(reply),
                                 &document, error));
    const hz_value *map = hz_document_root(document), *found = hz_field(map, "message");
    if (hz_field(map, "error"))
        return read_refusal(link, hz_field(map, "error"), error);
    if (hz_field(map, "duplicate"))
        return hz_fail(error, HZ_BUSY, "it has been sent before");
    if (found)
        answer->data = read_data(found);
    return hzd_read_count(found ? found : map, "seq", &answer->position, error);
}

static void await_answers(hzd_volley *self, GArray *answers, bool *has_come)
{
    for (guint missing = self->sent; missing > 0;) {
        g_autoptr(natsMsg) reply = NULL;
        natsStatus outcome = natsSubscription_NextMsg(&reply, self->answers, HZD_LINK_WAIT_MS);
        if (outcome == NATS_NO_RESPONDERS) { /* libnats does not say to which request */
            missing--;
            continue;
        }
        if (outcome != NATS_OK)
            return;
        const char *number = strrchr(natsMsg_GetSubject(reply), '.') + 1;
        uint64_t index = g_ascii_strtoull(number, NULL, 10) - self->first;
        if (index >= answers->len || has_come[index])
            continue;
        hzd_answer *answer = &g_array_index(answers, hzd_answer, index);
        answer->error.status = read_answer(self->link, reply, answer, &answer->error);
        has_come[index] = true;
        missing--;
    }
}

static void clear_answer(void *answer)
{
    if (((hzd_answer *)answer)->data)
        g_string_free(((hzd_answer *)answer)->data, true);
}

GArray *hzd_volley_gather(hzd_volley *volley)
{
    GArray *answers = g_array_new(false, true, sizeof(hzd_answer));
    g_array_set_clear_func(answers, clear_answer);
    g_array_set_size(answers, (guint)(volley->next - volley->first));
    g_autofree bool *has_come = g_new0(bool, answers->len);
    await_answers(volley, answers, has_come);
    for (guint i = 0; i < answers->len; i++) {
        if (has_come[i])
            continue;
        if (volley->fault.status == HZ_OK)
            hz_error_set(&volley->fault, HZ_STORAGE, "the stream %s does not answer",
                         volley->stream);
        g_array_index(answers, hzd_answer, i).error = volley->fault;
    }
    volley->first = volley->next;
    volley->sent = 0;
    volley->fault.status = HZ_OK;
    return answers;
}
