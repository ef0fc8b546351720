/* To JetStream a bucket is a stream, a key a subject, and a revision the position of a message. */
#include "daemon/cluster/bucket.h"

#include <string.h>

#include "daemon/clock.h"
#include "daemon/cluster/volley.h"

struct hzd_bucket {
    hzd_link *link;
    char *stream, *prefix;
    hzd_volley *volley;
};

hzd_bucket *hzd_bucket_new(hzd_link *link)
{
    hzd_bucket *bucket = g_new(hzd_bucket, 1);
    bucket->link = link;
    bucket->stream = g_strconcat("KV_", link->leases_bucket, NULL);
    bucket->prefix = g_strconcat("$KV.", link->leases_bucket, ".", NULL);
    bucket->volley = hzd_volley_new(link, bucket->stream);
    return bucket;
}

void hzd_bucket_free(hzd_bucket *bucket)
{
    hzd_volley_free(bucket->volley);
    g_free(bucket->stream);
    g_free(bucket->prefix);
    g_free(bucket);
}

static const hzd_answer *answer_at(const GArray *answers, guint index)
{
    return &g_array_index(answers, hzd_answer, index);
}

/* "" for a key that has expired, or been deleted. */
static const char *holder_in(const hzd_answer *answer)
{
    return answer->data ? answer->data->str : "";
}

static bool is_answered(const hzd_answer *answer)
{
    return answer->error.status == HZ_OK || answer->error.status == HZ_BUSY;
}

static hz_status check_answered(const GArray *answers, hz_error *error)
{
    for (guint i = 0; i < answers->len; i++)
        if (!is_answered(answer_at(answers, i)))
            return hz_fail(error, HZ_STORAGE, "keeping the leases: %s",
                           answer_at(answers, i)->error.message);
    return HZ_OK;
}

/* Securing. */

static void write_key(hzd_bucket *self, const hzd_lease *lease, uint64_t revision)
{
    g_autofree char *subject = g_strconcat(self->prefix, lease->key, NULL);
    const char *node = self->link->node;
    hzd_volley_publish(self->volley,
                       &(hzd_letter){subject, revision, .data = node, .size = strlen(node)});
}

static hz_status await_writes(hzd_bucket *self, const GPtrArray *leases, double sent_steady_s,
                              hz_error *error)
{
    g_autoptr(GArray) answers = hzd_volley_gather(self->volley);
    for (guint i = 0; i < leases->len; i++) {
        hzd_lease *lease = leases->pdata[i];
        const hzd_answer *answer = answer_at(answers, i);
        if (answer->error.status == HZ_OK)
            *lease = (hzd_lease){lease->key, answer->position, sent_steady_s};
        else if (answer->error.status == HZ_BUSY)
            lease->revision = 0;
    }
    return check_answered(answers, error);
}

static hz_status renew(hzd_bucket *self, const GPtrArray *leases, hz_error *error)
{
    g_autoptr(GPtrArray) written = g_ptr_array_new();
    double now_s = hzd_steady_s();
    for (guint i = 0; i < leases->len; i++) {
        hzd_lease *lease = leases->pdata[i];
        if (lease->revision) {
            write_key(self, lease, lease->revision);
            g_ptr_array_add(written, lease);
        }
    }
    return await_writes(self, written, now_s, error);
}

/* A renewal whose answer was lost leaves the key ours, at a revision that we do not know. */
static hz_status take_if_free(hzd_bucket *self, const GPtrArray *lacking, hz_error *error)
{
    g_autoptr(GArray) found = hzd_volley_gather(self->volley);
    g_autoptr(GPtrArray) written = g_ptr_array_new();
    HZ_TRY(check_answered(found, error));
    double now_s = hzd_steady_s();
    for (guint i = 0; i < lacking->len; i++) {
        const char *holder = holder_in(answer_at(found, i));
        if (!*holder || g_str_equal(holder, self->link->node)) {
            write_key(self, lacking->pdata[i], answer_at(found, i)->position);
            g_ptr_array_add(written, lacking->pdata[i]);
        }
    }
    return await_writes(self, written, now_s, error);
}

hz_status hzd_bucket_secure(hzd_bucket *bucket, const GPtrArray *leases, hz_error *error)
{
    HZ_TRY(renew(bucket, leases, error));
    g_autoptr(GPtrArray) lacking = g_ptr_array_new();
    for (guint i = 0; i < leases->len; i++) {
        hzd_lease *lease = leases->pdata[i];
        if (!lease->revision) {
            g_autofree char *subject = g_strconcat(bucket->prefix, lease->key, NULL);
            hzd_volley_look_up(bucket->volley, subject);
            g_ptr_array_add(lacking, lease);
        }
    }
    return take_if_free(bucket, lacking, error);
}

void hzd_bucket_release(hzd_bucket *bucket, const GPtrArray *leases)
{
    for (guint i = 0; i < leases->len; i++) {
        hzd_lease *lease = leases->pdata[i];
        g_autofree char *subject = g_strconcat(bucket->prefix, lease->key, NULL);
        hzd_volley_publish(bucket->volley,
                           &(hzd_letter){subject, lease->revision, "KV-Operation", .value = "DEL"});
    }
    g_autoptr(GArray) answers = hzd_volley_gather(bucket->volley);
    for (guint i = 0; i < leases->len; i++)
        if (is_answered(answer_at(answers, i)))
            ((hzd_lease *)leases->pdata[i])->revision = 0;
}

/* Asks for the stream's subjects, as kvStore_Keys() would make a consumer each time. */
hz_status hzd_bucket_list(hzd_bucket *bucket, const char *keys, GPtrArray *holders, hz_error *error)
{
    g_autofree char *filter = g_strconcat(bucket->prefix, keys, NULL);
    jsOptions options;
    jsOptions_Init(&options);
    options.Stream.Info.SubjectsFilter = filter;
    g_autoptr(jsStreamInfo) info = NULL;
    HZ_TRY(hzd_link_check(js_GetStreamInfo(&info, bucket->link->js, bucket->stream, &options, NULL),
                          "listing the leases", error));
    const jsStreamStateSubjects *subjects = info->State.Subjects;
    for (int i = 0; subjects && i < subjects->Count; i++)
        hzd_volley_look_up(bucket->volley, subjects->List[i].Subject);
    g_autoptr(GArray) found = hzd_volley_gather(bucket->volley);
    for (guint i = 0; i < found->len; i++)
        if (*holder_in(answer_at(found, i)))
            g_ptr_array_add(holders, g_strdup(holder_in(answer_at(found, i))));
    return check_answered(found, error);
}
