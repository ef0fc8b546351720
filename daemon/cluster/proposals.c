/*
 * A change is planned against this node's replica and sent to the log. It takes effect when it
 * comes back, like any other node's. If it does not, because another got in first, it is planned
 * again.
 */
#include "daemon/cluster/node.h"

#include "daemon/cluster/tables.h"

/* Long enough for a takeover that has to wait for an election. */
#define ADVANCE_PATIENCE_S 30.0

enum {
    MAX_TRIES = 8,
    /* The ingest socket need not wait for each message of reports, while few are under way. */
    UNAWAITED_MAX = 256,
    UNAWAITED_MAX_BYTES = 128 << 10,
};

typedef enum stage {
    WAITING, /* to be planned again, once the node is in touch */
    ENCODING,
    SENT,
    APPLIED,
} stage;

typedef struct proposal {
    hzd_node *node;
    hzd_call *call; /* NULL if that has been let go */
    stage stage;
    unsigned tries;
    double waits_until_steady_s;
    uint64_t ticket, basis;
    hz_writer *encoded;
    hzd_receipt receipt; /* all zeros until there is one */
    uint64_t number;     /* as a change, once applied */
} proposal;

static void let_go(proposal *self)
{
    hzd_call *call = g_steal_pointer(&self->call);
    call->is_applied = true;
    self->node->host.resume(call);
}

static void end(proposal *self)
{
    if (self->call)
        let_go(self);
    g_queue_remove(&self->node->proposals.all, self);
    g_free(self);
}

static void fail(proposal *self, hz_status status, const char *outcome, const char *cause)
{
    if (self->call)
        hz_error_set(&self->call->error, status, "%s: %s", outcome, cause);
    else
        self->node->host.core->counters.ingest_failures++;
    end(self);
}

static void fail_unconfirmed(proposal *self, const char *cause)
{
    fail(self, HZ_STORAGE, "the change may or may not have been stored, so repeat it", cause);
}

/* Sending. */

/* A plan leaves out objects that are already as wanted, which only the log can confirm. */
static void encode(void *argument)
{
    proposal *self = argument;
    const hzd_call *call = self->call;
    bool relies = call->claim.object_ids && call->edit.kind != HZD_REPORT_POSITIONS;
    g_autoptr(GPtrArray) claimed = relies ? hzd_table_keys(call->claim.object_ids) : NULL;
    self->encoded = hz_writer_new();
    hzd_change_write(self->encoded, self->ticket, self->basis,
                     &(hzd_edit){HZD_RELY_ON_OBJECTS, claimed, .next = &call->edit});
}

static void after_encoding(void *argument)
{
    proposal *self = argument;
    hzd_node *node = self->node;
    bool is_awaited = !self->call->request.ingest ||
                      self->call->edit.kind != HZD_REPORT_POSITIONS ||
                      hz_writer_size(self->encoded) > UNAWAITED_MAX_BYTES ||
                      node->proposals.all.length > UNAWAITED_MAX;
    self->stage = SENT;
    hzd_sender_add(node->sender, self->ticket, g_steal_pointer(&self->encoded));
    if (!is_awaited)
        let_go(self);
}

/* The registry's lane has one thread, so the tickets reach the sender in order. */
static void send_plan(proposal *self)
{
    hzd_node *node = self->node;
    self->stage = ENCODING;
    self->tries++;
    self->ticket = ++node->proposals.last_ticket;
    self->basis = hzd_replica_basis(node->replica);
    self->receipt = (hzd_receipt){0};
    hzd_workers_submit(node->host.workers, HZD_LANE_REGISTRY, encode, after_encoding, self);
}

static void begin_waiting(proposal *self)
{
    self->stage = WAITING;
    self->waits_until_steady_s = hzd_steady_s() + HZD_PATIENCE_S;
}

bool hzd_proposals_commit(hzd_backend *backend, hzd_call *call)
{
    hzd_node *node = hzd_node_of(backend);
    bool may_go = backend->outage.status == HZ_OK && atomic_load(&node->link->connected);
    hzd_call_withdraw(call); /* the replica counts only what has taken effect */
    proposal *added = g_new(proposal, 1);
    *added = (proposal){node, .call = call};
    g_queue_push_tail(&node->proposals.all, added);
    if (may_go) {
        send_plan(added);
    } else {
        begin_waiting(added);
        hzd_mailbox_post(node->host.mailbox, hzd_node_wake, node);
    }
    return true;
}

/* What comes back. */

void hzd_proposals_take_receipt(void *receipt)
{
    g_autofree hzd_receipt *taken = receipt;
    hzd_node *node = taken->context;
    for (const GList *link = node->proposals.all.head; link; link = link->next) {
        proposal *each = link->data;
        if (each->ticket >= taken->first_ticket && each->ticket <= taken->last_ticket)
            each->receipt = *taken;
    }
    hzd_node_wake(node);
}

void hzd_proposals_note_applied(hzd_node *node, const hzd_change *change, hzd_effects effects)
{
    for (const GList *link = node->proposals.all.head; link; link = link->next) {
        proposal *each = link->data;
        if (each->stage != SENT || each->ticket != change->ticket)
            continue;
        each->stage = APPLIED;
        each->number = change->number;
        if (each->call)
            each->call->effects = effects;
        return;
    }
}

/* Reviewing. */

/* Whether this node is not about to learn any more from the log. */
static bool is_deaf(const hzd_node *node)
{
    return node->standing.is_cut_off || hzd_is_stalled(node->host.core);
}

static void review_waiting(proposal *self)
{
    hzd_node *node = self->node;
    const hz_error *outage = hzd_outage(node->host.core);
    if (outage && (is_deaf(node) || hzd_steady_s() > self->waits_until_steady_s))
        fail(self, HZ_STORAGE, "nothing was changed", outage->message);
    else if (!outage && atomic_load(&node->link->connected)) {
        hzd_call_begin(self->call);
        hzd_call_withdraw(self->call);
        if (self->call->error.status != HZ_OK)
            end(self);
        else
            send_plan(self);
    }
}

static bool has_been_passed_over(const proposal *self)
{
    return self->receipt.position > 0 &&
           self->receipt.position <= hzd_follower_finished(self->node);
}

static void review_sent(proposal *self)
{
    hzd_node *node = self->node;
    if (is_deaf(node))
        fail_unconfirmed(self, hzd_outage(node->host.core)->message);
    else if (self->receipt.error.status != HZ_OK)
        fail_unconfirmed(self, self->receipt.error.message);
    else if (has_been_passed_over(self) && (!self->call || self->tries == MAX_TRIES))
        fail(self, HZ_BUSY, "nothing was changed", "other nodes keep changing the same objects");
    else if (has_been_passed_over(self)) {
        begin_waiting(self);
        review_waiting(self);
    }
}

/* Advancing the clock is good for nothing but its events, so that waits for a takeover too. */
static void review_applied(proposal *self)
{
    hzd_node *node = self->node;
    const hzd_ledger *ledger = node->replica->ledger;
    bool is_advance = self->call && self->call->edit.kind == HZD_ADVANCE_CLOCK;
    size_t late = 0;
    for (const hzd_shard *shard = ledger->shards; shard < ledger->shards + ledger->charter.shards;
         shard++) {
        if (hzd_mark_changes_done(shard->mark) >= self->number)
            continue;
        bool may_come = is_advance ? hzd_ledger_idle_s(ledger, shard) < ADVANCE_PATIENCE_S
                                   : hzd_ledger_is_attended(ledger, shard);
        if (may_come && !is_deaf(node))
            return;
        late++;
    }
    if (late > 0 && is_advance)
        hz_error_set(
            &self->call->error, HZ_STORAGE, "the clock has moved, but its events must wait: %s",
            is_deaf(node) ? hzd_outage(node->host.core)->message : "some shards are stuck");
    else if (late > 0 && self->call)
        hz_write_count(self->call->reply, "late_shards", late);
    end(self);
}

void hzd_proposals_review(hzd_node *node)
{
    static void (*const reviews[])(proposal * self) = {
        [WAITING] = review_waiting, [SENT] = review_sent, [APPLIED] = review_applied};
    if (node->standing.is_cut_off)
        hzd_sender_abandon(node->sender);
    for (const GList *link = node->proposals.all.head, *next; link; link = next) {
        proposal *each = link->data;
        next = link->next;
        if (reviews[each->stage])
            reviews[each->stage](each);
    }
}

void hzd_proposals_cancel(hzd_node *node)
{
    for (proposal *each; (each = g_queue_peek_head(&node->proposals.all));)
        end(each);
}
