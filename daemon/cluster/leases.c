#include "daemon/cluster/leases.h"

#include "daemon/clock.h"
#include "daemon/cluster/bucket.h"
#include "daemon/cluster/provision.h"
#include "daemon/cluster/thread.h"

#define ROUND_S 0.5
#define RETRY_S 0.2
#define RENEW_S 0.9 /* every other round */
/* Short of the bucket's own limit, in case the two clocks run at different rates. */
#define TRUSTED_S (HZD_LEASE_S - 0.5)
/* After an outage every key has expired. The first node back leaves the others time to return. */
#define GRACE_S 2.0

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
    double fit_until_steady_s; /* shared, like the next four */
    double shown_until_steady_s[LEASE_COUNT];
    hzd_shard_set shown_share, shown_unheard;
    hz_error trouble;

    hzd_bucket *bucket;
    hzd_lease all[LEASE_COUNT];
    bool is_fit;
    hzd_shard_set share;
    double grace_until_steady_s;
    double mended_steady_s;
};

void hzd_leases_vouch(hzd_leases *leases, double until_steady_s)
{
    hzd_thread_lock(&leases->thread);
    double now_s = hzd_steady_s();
    bool becomes_fit = leases->fit_until_steady_s <= now_s && until_steady_s > now_s;
    leases->fit_until_steady_s = until_steady_s;
    if (becomes_fit)
        hzd_thread_unlock_and_stir(&leases->thread);
    else
        hzd_thread_unlock(&leases->thread);
}

hzd_leased hzd_leases_held(hzd_leases *leases)
{
    hzd_leased held = {0};
    hzd_thread_lock(&leases->thread);
    double now_s = hzd_steady_s();
    for (unsigned shard = 0; shard < leases->shard_count; shard++)
        hzd_shards_put(&held.shards, shard, leases->shown_until_steady_s[shard] > now_s);
    held.unheard = leases->shown_unheard;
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

bool hzd_leases_cover(hzd_leases *leases, const hzd_shard_set *shards)
{
    hzd_leased held = hzd_leases_held(leases);
    return hzd_shards_include(&held.shards, shards) ||
           (hzd_leases_trouble(leases).status != HZ_OK &&
            hzd_shards_include(&held.unheard, shards));
}

/* The thread. */

static bool is_wanted(const hzd_leases *self, unsigned number)
{
    if (number == SOURCES)
        return self->is_fit && self->link->config->sources->len > 0;
    return self->is_fit && (number == PRESENCE || hzd_shards_have(&self->share, number));
}

static double trusted_until_steady_s(const hzd_lease *lease)
{
    return lease->revision ? lease->renewed_steady_s + TRUSTED_S : 0;
}

static void show(hzd_leases *self)
{
    hzd_thread_lock(&self->thread);
    for (unsigned number = 0; number < LEASE_COUNT; number++)
        self->shown_until_steady_s[number] =
            is_wanted(self, number) ? trusted_until_steady_s(&self->all[number]) : 0;
    for (unsigned shard = 0; shard < self->shard_count; shard++)
        hzd_shards_put(&self->shown_unheard, shard,
                       self->all[shard].revision && hzd_shards_have(&self->share, shard));
    self->shown_share = self->share;
    hzd_thread_unlock(&self->thread);
}

/* The node stops using them before another can have them. */
static void give_back_unwanted(hzd_leases *self)
{
    g_autoptr(GPtrArray) unwanted = g_ptr_array_new();
    for (unsigned number = LEASE_COUNT; number--;)
        if (self->all[number].revision && !is_wanted(self, number))
            g_ptr_array_add(unwanted, &self->all[number]);
    show(self);
    hzd_bucket_release(self->bucket, unwanted);
    show(self);
}

static hz_status secure_wanted(hzd_leases *self, hz_error *error)
{
    g_autoptr(GPtrArray) due = g_ptr_array_new();
    for (unsigned number = LEASE_COUNT; number--;) {
        hzd_lease *lease = &self->all[number];
        if (is_wanted(self, number) &&
            (!lease->revision || hzd_steady_s() > lease->renewed_steady_s + RENEW_S))
            g_ptr_array_add(due, lease);
    }
    hz_status status = hzd_bucket_secure(self->bucket, due, error);
    show(self);
    return status;
}

static hz_status find_share(hzd_leases *self, hz_error *error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    HZ_TRY(hzd_bucket_list(self->bucket, "node.*", names, error));
    if (names->len > 0)
        self->share = hzd_shards_share(names, self->link->node, self->shard_count);
    return HZ_OK;
}

static hz_status make_round(hzd_leases *self, hz_error *error)
{
    const hzd_lease *presence = &self->all[PRESENCE];
    bool is_returning =
        presence->renewed_steady_s > 0 && hzd_steady_s() > trusted_until_steady_s(presence);
    HZ_TRY(secure_wanted(self, error));
    if (is_returning)
        self->grace_until_steady_s = hzd_steady_s() + GRACE_S;
    if (hzd_steady_s() < self->grace_until_steady_s)
        return HZ_OK;
    hzd_shard_set before = self->share;
    HZ_TRY(find_share(self, error));
    if (hzd_shards_equal(&before, &self->share))
        return HZ_OK;
    give_back_unwanted(self);
    return secure_wanted(self, error);
}

/* Returns how long to rest. */
static double tend(hzd_leases *self)
{
    hzd_thread_lock(&self->thread);
    self->is_fit = self->fit_until_steady_s > hzd_steady_s();
    hzd_thread_unlock(&self->thread);
    hz_error outcome = {0};
    if (self->is_fit)
        outcome.status = make_round(self, &outcome);
    else
        give_back_unwanted(self);
    hzd_thread_lock(&self->thread);
    self->trouble = outcome;
    hzd_thread_unlock(&self->thread);
    hzd_mailbox_post(self->mailbox, self->notify, self->argument);
    hzd_provision_mend(self->link, outcome.status, &self->mended_steady_s);
    return outcome.status == HZ_OK && hzd_leases_held(self).is_whole ? ROUND_S : RETRY_S;
}

static void *run(void *argument)
{
    hzd_leases *self = argument;
    for (double rest_s = 0; hzd_thread_rest(&self->thread, hzd_steady_s() + rest_s);)
        rest_s = tend(self);
    self->is_fit = false;
    give_back_unwanted(self);
    return NULL;
}

/* Beginning and end. */

hzd_leases *hzd_leases_new(hzd_link *link, unsigned shard_count, hzd_mailbox *mailbox,
                           hzd_task_fn *notify, void *argument)
{
    hzd_leases *leases = g_new(hzd_leases, 1);
    *leases =
        (hzd_leases){link, shard_count, mailbox, notify, argument, .bucket = hzd_bucket_new(link)};
    for (unsigned shard = 0; shard < shard_count; shard++)
        leases->all[shard].key = g_strdup_printf("shard.%u", shard);
    leases->all[SOURCES].key = g_strdup("sources");
    leases->all[PRESENCE].key = g_strconcat("node.", link->node, NULL);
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
    for (unsigned number = 0; number < LEASE_COUNT; number++)
        g_free(leases->all[number].key);
    hzd_bucket_free(leases->bucket);
    g_free(leases);
}
