#include "daemon/cluster/link.h"

#include "daemon/clock.h"
#include "daemon/cluster/dial.h"
#include "daemon/log.h"

#define COMPLAIN_EVERY_S 60.0

enum {
    FLUSH_WAIT_MS = 500,
    CLOSE_WAIT_MS = 3000,
};

hz_status hzd_link_check(natsStatus outcome, const char *doing, hz_error *error)
{
    if (outcome == NATS_OK)
        return HZ_OK;
    return hz_fail(error, HZ_STORAGE, "%s: %s", doing, hzd_nats_cause(outcome));
}

void hzd_link_note_trouble(hzd_link *link, const hz_error *trouble)
{
    pthread_mutex_lock(&link->lock);
    link->trouble = *trouble;
    pthread_mutex_unlock(&link->lock);
}

hz_error hzd_link_trouble(hzd_link *link)
{
    pthread_mutex_lock(&link->lock);
    hz_error trouble = link->trouble;
    pthread_mutex_unlock(&link->lock);
    return trouble;
}

hzd_appended hzd_link_last_appended(hzd_link *link)
{
    pthread_mutex_lock(&link->lock);
    hzd_appended last = link->last_appended;
    pthread_mutex_unlock(&link->lock);
    return last;
}

void hzd_link_set_audit(hzd_link *link, hzd_audit audit)
{
    pthread_mutex_lock(&link->lock);
    link->audit = audit;
    pthread_mutex_unlock(&link->lock);
}

hzd_audit hzd_link_audit(hzd_link *link)
{
    pthread_mutex_lock(&link->lock);
    hzd_audit audit = link->audit;
    pthread_mutex_unlock(&link->lock);
    return audit;
}

/* Subscriptions that have ended. */

static void add_retired(hzd_link *link, GSList *subscriptions)
{
    pthread_mutex_lock(&link->lock);
    link->retired = g_slist_concat(subscriptions, link->retired);
    pthread_mutex_unlock(&link->lock);
}

static GSList *take_retired(hzd_link *link)
{
    pthread_mutex_lock(&link->lock);
    GSList *subscriptions = g_steal_pointer(&link->retired);
    pthread_mutex_unlock(&link->lock);
    return subscriptions;
}

static void free_retired(GSList *subscriptions)
{
    g_slist_free_full(subscriptions, (GDestroyNotify)natsSubscription_Destroy);
}

void hzd_link_retire(hzd_link *link, natsSubscription *subscription)
{
    if (!subscription)
        return;
    natsSubscription_Unsubscribe(subscription);
    add_retired(link, g_slist_prepend(NULL, subscription));
}

/* Appending. */

static void note_appended(hzd_link *link, hzd_appended appended)
{
    atomic_store(&link->appended_steady_s, hzd_steady_s());
    atomic_store(&link->is_full, false);
    pthread_mutex_lock(&link->lock);
    link->last_appended = appended;
    pthread_mutex_unlock(&link->lock);
}

/* A full server says so once and then stops leading, and it may say it of another stream. */
void hzd_link_note_refusal(hzd_link *link, jsErrCode code)
{
    if (code == JSInsufficientResourcesErr || code == JSAccountResourcesExceededErr)
        atomic_store(&link->is_full, true);
}

hz_status hzd_link_append(hzd_link *link, hzd_record_kind kind, const char *data, size_t size,
                          jsPubOptions *options, uint64_t *position, hz_error *error)
{
    g_autofree char *subject = g_strconcat(link->log_prefix, hzd_record_kind_name(kind), NULL);
    jsPubAck *receipt = NULL;
    if (!atomic_load(&link->connected))
        return hz_fail(error, HZ_STORAGE, "no server is connected");
    jsErrCode code = 0;
    GSList *retired = take_retired(link);
    double sent_steady_s = hzd_steady_s();
    natsStatus outcome = js_Publish(&receipt, link->js, subject, data, (int)size, options, &code);
    if (outcome == NATS_OK)
        free_retired(retired);
    else
        add_retired(link, retired);
    hzd_link_note_refusal(link, code);
    HZ_TRY(hzd_link_check(outcome, "writing the log", error));
    if (position)
        *position = receipt->Sequence;
    note_appended(link, (hzd_appended){receipt->Sequence, sent_steady_s});
    jsPubAck_Destroy(receipt);
    return HZ_OK;
}

hz_status hzd_link_send(hzd_link *link, hzd_record_kind kind, const hz_writer *record,
                        uint64_t *position, hz_error *error)
{
    hz_status status = hzd_link_append(link, kind, hz_writer_data(record), hz_writer_size(record),
                                       NULL, position, error);
    if (status != HZ_OK)
        hzd_link_note_trouble(link, error);
    return status;
}

/* Connecting. libnats has a status call, but it waits for a lock that a stuck write may hold. */

static void on_disconnected(natsConnection *connection G_GNUC_UNUSED, void *link)
{
    atomic_store(&((hzd_link *)link)->connected, false);
}

static void on_reconnected(natsConnection *connection G_GNUC_UNUSED, void *link)
{
    atomic_store(&((hzd_link *)link)->connected, true);
}

static void on_closed(natsConnection *connection G_GNUC_UNUSED, void *link)
{
    atomic_store(&((hzd_link *)link)->closed, true);
}

/* Such as a subject that the user may not use, which otherwise shows only as a timeout. */
static void on_error(natsConnection *connection, natsSubscription *subscription G_GNUC_UNUSED,
                     natsStatus status, void *argument)
{
    hzd_link *link = argument;
    const char *text = NULL;
    if (status != NATS_NOT_PERMITTED || hzd_steady_s() < link->complain_steady_s ||
        natsConnection_GetLastError(connection, &text) != status)
        return;
    hzd_log("NATS: %s", text);
    link->complain_steady_s = hzd_steady_s() + COMPLAIN_EVERY_S;
}

hz_status hzd_link_connect(hzd_link *link, hz_error *error)
{
    jsOptions options;
    jsOptions_Init(&options);
    options.Wait = HZD_LINK_WAIT_MS;
    if (!link->connection) {
        atomic_store(&link->connected, true);
        HZ_TRY(hzd_dial(link->options, &link->connection, error));
    }
    /* The server tells of an account's own limit only after the greeting. */
    HZ_TRY(hzd_link_check(natsConnection_FlushTimeout(link->connection, HZD_LINK_WAIT_MS),
                          "greeting the server", error));
    if (natsConnection_GetMaxPayload(link->connection) < HZD_RECORD_MAX_BYTES)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "the server's max_payload, and the account's, must be at least 1 MiB");
    if (link->js)
        return HZ_OK;
    return hzd_link_check(natsConnection_JetStream(&link->js, link->connection, &options),
                          "opening JetStream", error);
}

/* Beginning and end. */

static void name_node(hzd_link *self)
{
    g_autofree char *host = g_strndup(g_get_host_name(), 40);
    g_strcanon(host, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '-');
    g_snprintf(self->node, sizeof self->node, "%s-%08x", host, g_random_int());
}

hz_status hzd_link_new(const hzd_config *config, hzd_link **link, hz_error *error)
{
    const char *name = config->cluster.name;
    hzd_link *self = *link = g_new(hzd_link, 1);
    *self = (hzd_link){
        .config = config,
        .address = hzd_dial_address(config->cluster.urls),
        .log_stream = g_strconcat(name, "_log", NULL),
        .events_stream = g_strconcat(name, "_events", NULL),
        .leases_bucket = g_strconcat(name, "_leases", NULL),
        .log_prefix = g_strconcat(name, ".log.", NULL),
        .events_prefix = g_strconcat(name, ".vis.", NULL),
    };
    name_node(self);
    g_snprintf(self->proposed_stream, sizeof self->proposed_stream, "%08x%08x", g_random_int(),
               g_random_int());
    pthread_mutex_init(&self->lock, NULL);
    HZ_TRY(hzd_dial_options(&config->cluster, self->node, &self->options, error));
    natsOptions_SetDisconnectedCB(self->options, on_disconnected, self);
    natsOptions_SetReconnectedCB(self->options, on_reconnected, self);
    natsOptions_SetClosedCB(self->options, on_closed, self);
    natsOptions_SetErrorHandler(self->options, on_error, self);
    return HZ_OK;
}

void hzd_link_free(hzd_link *link)
{
    jsCtx_Destroy(link->js);
    /* libnats does not lock a TLS connection, so no write may be under way as it closes. */
    if (link->connection && atomic_load(&link->connected))
        natsConnection_FlushTimeout(link->connection, FLUSH_WAIT_MS);
    natsConnection_Close(link->connection); /* which waits for the thread that delivers */
    free_retired(link->retired);
    natsConnection_Destroy(link->connection);
    natsOptions_Destroy(link->options);
    nats_CloseAndWait(CLOSE_WAIT_MS); /* so that no callback finds the link gone */
    pthread_mutex_destroy(&link->lock);
    g_free(link->address);
    g_free(link->log_stream);
    g_free(link->events_stream);
    g_free(link->leases_bucket);
    g_free(link->log_prefix);
    g_free(link->events_prefix);
    g_free(link);
}
