#include "daemon/cluster/provision.h"

#include <math.h>

#include "daemon/clock.h"
#include "daemon/log.h"

#define NANOSECONDS(seconds) ((int64_t)((seconds)*1e9))
/* Two nodes can send the same message at once only around a change of holder or of leader. */
#define DUPLICATE_WINDOW_S 60.0

#define MEND_AFTER_S 3.0

enum {
    USUAL_REPLICAS = 3,
};

/* Names the settings that the servers may be unable to meet. */
static char *describe_adding(const jsStreamConfig *stream)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "creating the stream %s with [cluster] replicas = %" G_GINT64_FORMAT,
                    stream->Name, stream->Replicas);
    if (stream->MaxBytes > 0)
        g_string_append_printf(text, " and events_max_size_mib = %g",
                               (double)stream->MaxBytes / (1 << 20));
    return g_string_free(text, false);
}

static hz_status add_stream(hzd_link *link, jsStreamConfig *stream, jsStreamInfo **info,
                            hz_error *error)
{
    double wanted = link->config->cluster.replicas;
    jsErrCode code = 0;
    stream->Replicas = wanted > 0 ? (int64_t)wanted : USUAL_REPLICAS;
    natsStatus outcome = js_AddStream(info, link->js, stream, NULL, &code);
    if (code == JSStreamReplicasNotSupportedErr && wanted > 0)
        return hz_fail(error, HZ_BAD_REQUEST, "[cluster] replicas: the server is not in a cluster");
    if (code == JSStreamReplicasNotSupportedErr) {
        stream->Replicas = 1;
        outcome = js_AddStream(info, link->js, stream, NULL, &code);
    }
    g_autofree char *doing = describe_adding(stream);
    HZ_TRY(hzd_link_check(outcome, doing, error));
    if (wanted == 0 && stream->Replicas == 1)
        hzd_log("the NATS server is alone, so the stream %s has one replica", stream->Name);
    return HZ_OK;
}

static hz_status find_or_add(hzd_link *link, jsStreamConfig stream, const char *prefix,
                             jsStreamInfo **info, hz_error *error)
{
    g_autofree char *subjects = g_strconcat(prefix, "*", NULL);
    stream.Subjects = (const char *[]){subjects};
    stream.SubjectsLen = 1;
    natsStatus outcome = js_GetStreamInfo(info, link->js, stream.Name, NULL, NULL);
    if (outcome == NATS_NOT_FOUND)
        return add_stream(link, &stream, info, error);
    return hzd_link_check(outcome, "looking for the streams", error);
}

static hz_status provide_log(hzd_link *link, hz_error *error)
{
    jsStreamConfig stream;
    jsStreamConfig_Init(&stream);
    stream.Name = link->log_stream;
    stream.Description = "horizond's registries and history. Its nodes trim it; nothing else may.";
    stream.Discard = js_DiscardNew;
    stream.DenyDelete = true;
    g_autoptr(jsStreamInfo) info = NULL;
    HZ_TRY(find_or_add(link, stream, link->log_prefix, &info, error));
    const jsStreamConfig *found = info->Config;
    if (found->MaxAge > 0 || found->MaxMsgsPerSubject > 0 || found->Discard != js_DiscardNew ||
        found->Retention != js_LimitsPolicy)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "the stream %s drops old messages by itself, and would lose the registries",
                       stream.Name);
    link->replicas = (int)found->Replicas;
    return HZ_OK;
}

static hz_status provide_events(hzd_link *link, hz_error *error)
{
    const hzd_config *config = link->config;
    jsStreamConfig stream;
    jsStreamConfig_Init(&stream);
    stream.Name = link->events_stream;
    stream.Description = "horizond's rises and sets, with a subject for each observer.";
    stream.MaxAge = NANOSECONDS(fmax(config->journal_max_age_days * HZ_DAY_S, DUPLICATE_WINDOW_S));
    stream.MaxBytes = (int64_t)(config->cluster.events_max_mib * (1 << 20));
    stream.Duplicates = NANOSECONDS(DUPLICATE_WINDOW_S);
    g_autoptr(jsStreamInfo) info = NULL;
    HZ_TRY(find_or_add(link, stream, link->events_prefix, &info, error));
    if (info->Config->Retention != js_LimitsPolicy)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "the stream %s must keep messages by its limits, whoever has read them",
                       stream.Name);
    return HZ_OK;
}

static hz_status provide_leases(hzd_link *link, hz_error *error)
{
    kvConfig bucket;
    kvConfig_Init(&bucket);
    bucket.Bucket = link->leases_bucket;
    bucket.Description = "Which of horizond's nodes are alive, and which shards each holds.";
    bucket.TTL = NANOSECONDS(HZD_LEASE_S);
    bucket.Replicas = link->replicas;
    kvStore *opened = NULL;
    kvStatus *status = NULL;
    natsStatus outcome = js_KeyValue(&opened, link->js, bucket.Bucket);
    if (outcome == NATS_NOT_FOUND)
        outcome = js_CreateKeyValue(&opened, link->js, &bucket);
    if (outcome == NATS_OK)
        outcome = kvStore_Status(&status, opened);
    int64_t ttl_ns = kvStatus_TTL(status);
    kvStatus_Destroy(status);
    kvStore_Destroy(opened);
    HZ_TRY(hzd_link_check(outcome, "opening the bucket of leases", error));
    if (ttl_ns != bucket.TTL)
        return hz_fail(error, HZ_BAD_REQUEST, "the bucket %s must have a TTL of %g s",
                       bucket.Bucket, HZD_LEASE_S);
    return HZ_OK;
}

hz_status hzd_provision(hzd_link *link, hz_error *error)
{
    HZ_TRY(provide_log(link, error));
    HZ_TRY(provide_events(link, error));
    return provide_leases(link, error);
}

void hzd_provision_mend(hzd_link *link, hz_status outcome, double *last_steady_s)
{
    bool is_due = outcome != HZ_OK && hzd_steady_s() > *last_steady_s + MEND_AFTER_S;
    if (is_due && atomic_load(&link->connected) && provide_leases(link, NULL) == HZ_OK)
        provide_events(link, NULL);
    if (is_due || outcome == HZ_OK)
        *last_steady_s = hzd_steady_s();
}
