#include "daemon/cluster/leases.h"

#include <string.h>

#include "daemon/clock.h"
#include "daemon/cluster/provision.h"
#include "daemon/cluster/thread.h"

#define RENEW_S 1.0
#define RETRY_S 0.2
/* Short of the bucket's own limit, in case the two clocks run at different rates. */
#define TRUSTED_S (HZD_LEASE_S - 0.5)
/* After an outage every key has expired. The first node back leaves the others time to return. */
#define GRACE_S 2.0
#define NODE_PREFIX "node."

enum {
    SOURCES = HZD_SHARDS_MAX, /* the leases that follow those of the shards */
    PRESENCE,
    LEASE_COUNT,
};

struct hzd_leases {
    hzd_link *link;
    unsigned shard_count;
    hzd_mailbox *mailbox;
    hzd_task_fn *notify;
    void *argument;

    hzd_thread thread;
    double fit_until_steady_s; /* shared, like the next three */
    double shown_until_steady_s[LEASE_COUNT];
    hzd_shard_set shown_share;
    hz_error trouble;

    uint64_t revisions[LEASE_COUNT]; /* 0 for one not held */
    double renewed_steady_s[LEASE_COUNT];
    hzd_shard_set share;
    double grace_until_steady_s;
};

void hzd_leases_vouch(hzd_leases *leases, double until_steady_s)
{
    hzd_thread_lock(&leases->thread);
    bool was_fit = leases->fit_until_steady_s > hzd_steady_s();
    leases->fit_until_steady_s = until_steady_s;
    if (was_fit)
        hzd_thread_unlock(&leases->thread);
    else
        hzd_thread_unlock_and_stir(&leases->thread);
}

hzd_leased hzd_leases_held(hzd_leases *leases)
{
    hzd_leased held = {0};
    hzd_thread_lock(&leases->thread);
    double now_s = hzd_steady_s();
    for (unsigned shard = 0; shard < leases->shard_count; shard++)
        hzd_shards_put(&held.shards, shard, leases->shown_until_steady_s[shard] > now_s);
    held.is_whole = hzd_shards_equal(&held.shards, &leases->shown_share);
    held.sources = leases->shown_until_steady_s[SOURCES] > now_s;
    hzd_thread_unlock(&leases->thread);
    return held;
}

hz_error hzd_leases_trouble(hzd_leases *leases)
{
    hzd_thread_lock(&leases->thread);
    hz_error trouble = leases->trouble;
    hzd_thread_unlock(&leases->thread);
    return trouble;
}

static void show(hzd_leases *self)
{
    hzd_thread_lock(&self->thread);
    for (unsigned lease = 0; lease < LEASE_COUNT; lease++)
        self->shown_until_steady_s[lease] =
            self->revisions[lease] ? self->renewed_steady_s[lease] + TRUSTED_S : 0;
    self->shown_share = self->share;
    hzd_thread_unlock(&self->thread);
}

/* One key. */

static char *key_of(const hzd_leases *self, unsigned lease)
{
    if (lease == PRESENCE)
        return g_strconcat(NODE_PREFIX, self->link->node, NULL);
    return lease == SOURCES ? g_strdup("sources") : g_strdup_printf("shard.%u", lease);
}

/* An update whose answer was lost leaves the key ours, at a revision that we do not know. */
static natsStatus acquire(hzd_leases *self, const char *key, uint64_t *revision)
{
    kvStore *bucket = self->link->leases;
    const char *node = self->link->node;
    kvEntry *entry = NULL;
    natsStatus outcome = kvStore_Get(&entry, bucket, key);
    if (outcome == NATS_NOT_FOUND)
        return kvStore_CreateString(revision, bucket, key, node);
    if (outcome == NATS_OK && g_strcmp0(kvEntry_ValueString(entry), node) == 0)
        outcome = kvStore_UpdateString(revision, bucket, key, node, kvEntry_Revision(entry));
    kvEntry_Destroy(entry);
    return outcome;
}

/* Fails only if NATS does not answer. If it refuses, the lease is not ours. */
static hz_status secure(hzd_leases *self, unsigned lease, hz_error *error)
{
    double now_s = hzd_steady_s();
    if (self->revisions[lease] && now_s < self->renewed_steady_s[lease] + RENEW_S - RETRY_S / 2)
        return HZ_OK;
    g_autofree char *key = key_of(self, lease);
    uint64_t revision = 0;
    natsStatus outcome = NATS_ERR;
    if (self->revisions[lease])
        outcome = kvStore_UpdateString(&revision, self->link->leases, key, self->link->node,
                                       self->revisions[lease]);
    if (outcome == NATS_ERR)
        outcome = acquire(self, key, &revision);
    if (outcome != NATS_ERR)
        HZ_TRY(hzd_link_check(outcome, "renewing the leases", error));
    self->revisions[lease] = revision;
    self->renewed_steady_s[lease] = now_s;
    return HZ_OK;
}

/* Stops using them first. One that may have run out may be another's by now, and is left alone. */
static void give_back(hzd_leases *self, const bool *unwanted)
{
    bool deletes[LEASE_COUNT];
    for (unsigned lease = 0; lease < LEASE_COUNT; lease++) {
        deletes[lease] = unwanted[lease] && self->revisions[lease];
        if (unwanted[lease])
            self->revisions[lease] = 0;
    }
    show(self);
    natsStatus outcome = NATS_OK;
    for (unsigned lease = LEASE_COUNT; lease-- && outcome == NATS_OK;) {
        g_autofree char *key = deletes[lease] ? key_of(self, lease) : NULL;
        if (key && hzd_steady_s() < self->renewed_steady_s[lease] + TRUSTED_S)
            outcome = kvStore_Delete(self->link->leases, key);
    }
}

static void give_all_back(hzd_leases *self)
{
    bool all[LEASE_COUNT];
    memset(all, true, sizeof all);
    give_back(self, all);
}

/* A round. */

/* A key that was deleted is listed until its marker expires. */
static hz_status add_if_alive(hzd_leases *self, const char *key, GPtrArray *names, hz_error *error)
{
    const char *name = key + strlen(NODE_PREFIX);
    if (g_str_equal(name, self->link->node))
        return HZ_OK;
    kvEntry *entry = NULL;
    natsStatus outcome = kvStore_Get(&entry, self->link->leases, key);
    kvEntry_Destroy(entry);
    if (outcome == NATS_OK)
        g_ptr_array_add(names, g_strdup(name));
    return outcome == NATS_NOT_FOUND ? HZ_OK : hzd_link_check(outcome, "listing the nodes", error);
}

/* Asks for the bucket's subjects, as kvStore_Keys() would make a consumer each time. */
static hz_status find_share(hzd_leases *self, hz_error *error)
{
    g_autofree char *stream = g_strconcat("KV_", self->link->leases_bucket, NULL);
    g_autofree char *prefix = g_strconcat("$KV.", self->link->leases_bucket, ".", NULL);
    g_autofree char *filter = g_strconcat(prefix, NODE_PREFIX "*", NULL);
    jsOptions options;
    jsOptions_Init(&options);
    options.Stream.Info.SubjectsFilter = filter;
    g_autoptr(jsStreamInfo) info = NULL;
    HZ_TRY(hzd_link_check(js_GetStreamInfo(&info, self->link->js, stream, &options, NULL),
                          "listing the nodes", error));
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(names, g_strdup(self->link->node));
    const jsStreamStateSubjects *subjects = info->State.Subjects;
    for (int i = 0; subjects && i < subjects->Count; i++)
        HZ_TRY(add_if_alive(self, subjects->List[i].Subject + strlen(prefix), names, error));
    self->share = hzd_shards_share(names, self->link->node, self->shard_count);
    return HZ_OK;
}

static hz_status secure_share(hzd_leases *self, hz_error *error)
{
    bool unwanted[LEASE_COUNT] = {0};
    for (unsigned shard = 0; shard < self->shard_count; shard++)
        unwanted[shard] = !hzd_shards_have(&self->share, shard);
    give_back(self, unwanted);
    for (unsigned shard = 0; shard < self->shard_count; shard++)
        if (!unwanted[shard])
            HZ_TRY(secure(self, shard, error));
    return self->link->config->sources->len > 0 ? secure(self, SOURCES, error) : HZ_OK;
}

static hz_status make_round(hzd_leases *self, hz_error *error)
{
    double renewed_s = self->renewed_steady_s[PRESENCE];
    bool is_returning =
        renewed_s > 0 && !(self->revisions[PRESENCE] && hzd_steady_s() < renewed_s + TRUSTED_S);
    HZ_TRY(secure(self, PRESENCE, error));
    if (is_returning)
        self->grace_until_steady_s = hzd_steady_s() + GRACE_S;
    if (hzd_steady_s() > self->grace_until_steady_s)
        HZ_TRY(find_share(self, error));
    return secure_share(self, error);
}

static bool is_fit(hzd_leases *self)
{
    hzd_thread_lock(&self->thread);
    bool fit = self->fit_until_steady_s > hzd_steady_s();
    hzd_thread_unlock(&self->thread);
    return fit;
}

/* Returns how long to rest. */
static double tend(hzd_leases *self)
{
    hz_error outcome = {0};
    if (is_fit(self))
        outcome.status = make_round(self, &outcome);
    else
        give_all_back(self);
    show(self);
    hzd_thread_lock(&self->thread);
    self->trouble = outcome;
    hzd_thread_unlock(&self->thread);
    hzd_mailbox_post(self->mailbox, self->notify, self->argument);
    return outcome.status == HZ_OK && hzd_leases_held(self).is_whole ? RENEW_S / 2 : RETRY_S;
}

static void *run(void *argument)
{
    hzd_leases *self = argument;
    for (double rest_s = 0; hzd_thread_rest(&self->thread, hzd_steady_s() + rest_s);)
        rest_s = tend(self);
    give_all_back(self);
    return NULL;
}

/* Beginning and end. */

hzd_leases *hzd_leases_new(hzd_link *link, unsigned shard_count, hzd_mailbox *mailbox,
                           hzd_task_fn *notify, void *argument)
{
    hzd_leases *leases = g_new(hzd_leases, 1);
    *leases = (hzd_leases){link, shard_count, mailbox, notify, .argument = argument};
    hzd_thread_start(&leases->thread, "hzd-leases", run, leases);
    return leases;
}

void hzd_leases_interrupt(hzd_leases *leases)
{
    hzd_thread_interrupt(&leases->thread);
}

void hzd_leases_free(hzd_leases *leases)
{
    hzd_thread_join(&leases->thread);
    g_free(leases);
}
