#include "daemon/cluster/node.h"

#include <math.h>

#include "daemon/log.h"

/* How long the log may be silent, or refuse this node's ticks, before the node... */
#define OUT_OF_TOUCH_S 2.5 /* ...stops trusting what it has */
#define DISCONNECTED_S 1.0 /* ...does so, and refuses changes, if it has no server at all */
#define UNFIT_S 5.0        /* ...gives its leases back */
#define CLAIM_AGAIN_S 1.0
#define SETTLED_S 0.5

/* In touch. */

static double touched_steady_s(const hzd_node *self)
{
    return fmin(self->follower.read_steady_s, atomic_load(&self->link->appended_steady_s));
}

static void set_outage(hzd_node *self, const hz_error *outage)
{
    hz_error *known = &self->base.outage;
    if (known->status == HZ_OK && outage->status != HZ_OK)
        hzd_log("%s", outage->message);
    if (known->status != HZ_OK && outage->status == HZ_OK) {
        hzd_log("in touch with the cluster again");
        self->host.core->registry_fault = (hz_error){0};
    }
    *known = *outage;
}

static void explain_silence(hzd_link *link, hz_error *outage)
{
    hz_error trouble = hzd_link_trouble(link);
    hz_error_set(outage, HZ_STORAGE, "NATS %s at %s: %s",
                 atomic_load(&link->is_full) ? "is full" : "cannot be reached", link->address,
                 trouble.status != HZ_OK ? trouble.message : "its log has been silent");
}

static void review_touch(hzd_node *self)
{
    double silence_s = hzd_steady_s() - touched_steady_s(self);
    bool is_alone = !atomic_load(&self->link->connected) && silence_s > DISCONNECTED_S;
    hz_error outage = {0};
    if (is_alone)
        hz_error_set(&outage, HZ_STORAGE, "NATS cannot be reached at %s: no server is connected",
                     self->link->address);
    else if (silence_s > OUT_OF_TOUCH_S)
        explain_silence(self->link, &outage);
    else if (!self->follower.is_current)
        hz_error_set(&outage, HZ_STORAGE, "this node is catching up with the cluster");
    self->standing.is_cut_off = is_alone || silence_s > HZD_PATIENCE_S;
    set_outage(self, &outage);
}

static bool has_come_back(hzd_node *self, hzd_appended record)
{
    if (record.position > hzd_follower_finished(self))
        return false;
    self->base.level_steady_s = fmax(self->base.level_steady_s, record.sent_steady_s);
    return true;
}

/* An earlier record is awaited too, since a busy node may never have read its very latest. */
static void review_level(hzd_node *self)
{
    hzd_appended latest = hzd_link_last_appended(self->link);
    if (has_come_back(self, latest) || has_come_back(self, self->standing.awaited))
        self->standing.awaited = latest;
}

/* The reader tries again and again, so only a new kind of trouble is logged. */
static void review_joining(hzd_node *self)
{
    hz_error trouble = hzd_link_trouble(self->link);
    self->base.is_ready = self->follower.is_current && touched_steady_s(self) > 0;
    if (self->base.is_ready) {
        self->standing.joined = self->replica->ledger->position;
        hzd_log("joined the cluster \"%s\" at %s as %s", self->link->config->cluster.name,
                self->link->address, self->link->node);
        hzd_link_note_trouble(self->link, &(hz_error){0});
    } else if (trouble.status != HZ_OK &&
               !g_str_equal(trouble.message, self->standing.noticed.message)) {
        hzd_log("waiting for NATS at %s: %s", self->link->address, trouble.message);
        self->standing.noticed = trouble;
    }
}

/* Shards. */

static void end_shift(hzd_node *self)
{
    hzd_courier_assign(self->courier, &(hzd_route){0});
    hzd_computer_assign(self->computer, NULL);
}

/* Only at a term's very beginning is it certain that none of its records is on its way. */
static bool begin_shift(hzd_node *self, const hzd_member *member)
{
    const hzd_ledger *ledger = self->replica->ledger;
    bool may_begin = member->term == ledger->position && self->follower.is_current;
    hzd_brief *brief = may_begin ? hzd_replica_brief(self->replica, member) : NULL;
    if (!brief)
        return false;
    if (self->standing.has_new_eop)
        brief->correction = HZ_CAUSE_UPDATED;
    hzd_route route = {brief->term, brief->shard_count, brief->held,
                       .delivered_seq = hzd_ledger_least_delivered(ledger, &brief->held)};
    for (unsigned shard = 0; shard < route.shard_count; shard++)
        route.skipped_seqs[shard] = ledger->shards[shard].delivered_seq;
    hzd_courier_assign(self->courier, &route);
    hzd_computer_assign(self->computer, brief);
    return true;
}

void hzd_standing_follow_term(hzd_node *node)
{
    const hzd_member *member = hzd_ledger_member(node->replica->ledger, node->link->node);
    hzd_shard_set held = hzd_ledger_held(node->replica->ledger, node->link->node);
    uint64_t term = member ? member->term : 0;
    if (term == node->standing.term && node->follower.is_current)
        return;
    node->standing.term = term;
    end_shift(node);
    node->standing.wants_term = member && hzd_shards_any(&held) && !begin_shift(node, member);
    if (node->standing.wants_term)
        return;
    node->standing.has_new_eop = false;
    node->standing.claim_after_steady_s = 0;
}

/* Every claim has the node start its work afresh, and leases come and go one at a time. */
static bool have_settled(hzd_node *self, const hzd_leased *leased)
{
    if (!hzd_shards_equal(&leased->shards, &self->standing.leased))
        self->standing.leased_steady_s = hzd_steady_s();
    self->standing.leased = leased->shards;
    return leased->is_whole || hzd_steady_s() > self->standing.leased_steady_s + SETTLED_S;
}

static void log_if_new(const hzd_node *self, hz_error trouble, bool *is_logged)
{
    if (trouble.status == HZ_OK) {
        *is_logged = false;
    } else if (!*is_logged && !hzd_outage(self->host.core)) {
        hzd_log("NATS: %s", trouble.message);
        *is_logged = true;
    }
}

static void review_shards(hzd_node *self)
{
    const hzd_ledger *ledger = self->replica->ledger;
    hzd_leased leased = hzd_leases_held(self->leases);
    hzd_shard_set held = hzd_ledger_held(ledger, self->link->node);
    bool is_well = !hzd_outage(self->host.core);
    /* A lease that may have run out is enough to keep a shard, but not to take one. */
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        if (hzd_shards_have(&held, shard) && hzd_shards_have(&leased.unheard, shard))
            hzd_shards_put(&leased.shards, shard, true);
    self->base.may_refresh = leased.sources && is_well;
    if (!have_settled(self, &leased) || !is_well ||
        hzd_steady_s() < self->standing.claim_after_steady_s ||
        (hzd_shards_equal(&held, &leased.shards) && !self->standing.wants_term))
        return;
    self->standing.claim_after_steady_s = hzd_steady_s() + CLAIM_AGAIN_S;
    hzd_sender_claim(self->sender, &(hzd_claim_body){ledger->position, leased.shards});
}

static void review_stuck(hzd_node *self)
{
    const hzd_ledger *ledger = self->replica->ledger;
    unsigned count = 0;
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        count += hzd_ledger_is_stuck(ledger, &ledger->shards[shard]);
    if (count > 0 && !self->standing.has_stuck_shards)
        hzd_log("events have stopped for %u of the %u shards", count, ledger->charter.shards);
    if (count == 0 && self->standing.has_stuck_shards)
        hzd_log("events come from every shard again");
    self->standing.has_stuck_shards = count > 0;
    self->base.standstill.status = HZ_OK;
    if (count == ledger->charter.shards)
        hz_error_set(&self->base.standstill, HZ_STORAGE,
                     "events have stopped for every shard; see the nodes' status and logs");
}

void hzd_standing_review(hzd_node *node)
{
    if (atomic_load(&node->link->closed) && node->base.failure.status == HZ_OK)
        hz_error_set(
            &node->base.failure, HZ_STORAGE,
            "NATS at %s has closed the connection for good; are the credentials still valid?",
            node->link->address);
    if (!node->base.is_ready)
        review_joining(node);
    if (!node->base.is_ready)
        return;
    review_touch(node);
    review_level(node);
    review_stuck(node);
    bool is_fit = node->follower.is_current && !hzd_is_stalled(node->host.core);
    hzd_leases_vouch(node->leases, is_fit ? touched_steady_s(node) + UNFIT_S : 0);
    log_if_new(node, hzd_leases_trouble(node->leases), &node->standing.has_lease_trouble);
    log_if_new(node, hzd_courier_trouble(node->courier), &node->standing.has_delivery_trouble);
    review_shards(node);
}
