#include "daemon/cluster/node.h"

#include "daemon/log.h"

static bool is_own(const hzd_node *self, const hzd_record *record)
{
    return g_str_equal(record->node, self->link->node);
}

static void give_up(hzd_node *self, const hz_error *cause)
{
    hz_error_set(&self->base.failure, cause->status, "cannot %s the cluster \"%s\" at %s: %s",
                 self->base.is_ready ? "stay in" : "join", self->link->config->cluster.name,
                 self->link->address, cause->message);
}

/* A checkpoint. */

static void start_threads(hzd_node *self, const hzd_charter *charter)
{
    hzd_mailbox *mailbox = self->host.mailbox;
    self->sender = hzd_sender_new(self->link, mailbox, hzd_proposals_take_receipt, self);
    self->leases = hzd_leases_new(self->link, charter->shards, mailbox, hzd_node_wake, self);
    self->courier = hzd_courier_new(self->link, self->leases, self->base.journal);
    self->computer = hzd_computer_new(self->link, self->leases, self->courier, charter->speed);
}

static hz_status start_from(hzd_node *self, const hzd_checkpoint_head *head, const GString *image,
                            hz_error *error)
{
    hzd_journal *journal = self->base.journal;
    if (self->replica)
        hzd_log("the log has been trimmed past this node's place, so it goes on from a checkpoint");
    else if (g_str_equal(head->charter.stream, self->link->proposed_stream))
        hzd_log("founded a new, empty cluster \"%s\"", self->link->config->cluster.name);
    g_clear_pointer(&self->replica, hzd_replica_free);
    self->replica = hzd_replica_new(self->host.core,
                                    hzd_ledger_new(&head->charter, head->position, head->stamp_s));
    self->follower.is_current = false;
    if (image->len > 0 && hzd_image_restore(image, self->replica, error) != HZ_OK) {
        hz_error_prefix(error, "its checkpoint is damaged: ");
        return error->status;
    }
    if (journal->seq > 0 && !g_str_equal(journal->stream, head->charter.stream))
        hzd_log("this is not the cluster that the node was last in, so its journal starts afresh");
    HZ_TRY(journal->restart(journal, head->charter.stream, head->seq, error));
    self->upkeep.is_pinned = false;
    self->upkeep.aged_to_s = self->replica->ledger->time_s;
    if (!self->sender)
        start_threads(self, &head->charter);
    hzd_standing_follow_term(self);
    hzd_courier_extend(self->courier, journal->seq);
    return HZ_OK;
}

/* A record. */

static void enter(hzd_node *self, const hzd_record *record)
{
    hzd_change *jump = hzd_ledger_enter(self->replica->ledger, record);
    self->follower.is_entered = true;
    self->follower.next_change = 0;
    if (!jump)
        return;
    if (self->base.is_ready)
        hzd_log("the cluster's clock has jumped to %s", hz_utc_format(jump->time_s).text);
    self->upkeep.aged_to_s += jump->time_s - jump->from_s;
    hzd_replica_begin(self->replica, jump);
    hzd_change_unref(jump);
}

static void continue_change(hzd_node *self, const hzd_record *record)
{
    hzd_change *done = hzd_replica_step(self->replica);
    if (!done)
        return;
    hzd_computer_add(self->computer, done);
    if (is_own(self, record))
        hzd_proposals_note_applied(self, done, self->replica->effects);
}

static void begin_change(hzd_node *self, const hzd_record *record, hzd_change *change)
{
    hzd_replica *replica = self->replica;
    if (!hzd_ledger_take_ticket(replica->ledger, record->node, change->ticket) ||
        hzd_replica_conflicts(replica, change))
        return;
    hzd_ledger_take_change(replica->ledger, change);
    hzd_ledger_digest(replica->ledger, record);
    hzd_replica_begin(replica, change);
}

/* What a starting node reads was published before, or while it was down. */
static bool journal_events(hzd_node *self, const hzd_events_body *body)
{
    hzd_core *core = self->host.core;
    hz_error outcome = {0};
    if (body->count > 0)
        outcome.status = hzd_publisher_relay(core->publisher, body->events, body->count,
                                             self->base.is_ready, &outcome);
    hzd_note_fault(&core->journal_fault, &outcome, "journal");
    if (outcome.status != HZ_OK)
        return false;
    hzd_replica_fold(self->replica, body->events);
    if (body->count > 0)
        hzd_courier_extend(self->courier, core->journal->seq);
    return true;
}

static void take_body(hzd_node *self, const hzd_record *record)
{
    hzd_ledger *ledger = self->replica->ledger;
    if (record->kind == HZD_RECORD_CLAIM &&
        hzd_ledger_take_claim(ledger, record->node, &record->claim)) {
        hzd_ledger_digest(ledger, record);
        hzd_standing_follow_term(self);
    }
    if (record->kind == HZD_RECORD_CHECKPOINT)
        hzd_replica_forget_removed(self->replica);
    if (record->kind == HZD_RECORD_EVENTS &&
        hzd_ledger_take_events(ledger, record->node, &record->events)) {
        if (record->events.count > 0)
            hzd_ledger_digest(ledger, record);
        self->follower.unjournalled = &record->events;
    }
}

/*
 * Two nodes that have read different records would number events differently, and nothing else
 * would show it. The one that joined later gives way, as clients have had the other's events.
 */
static void audit(hzd_node *self, const hzd_record *record)
{
    hzd_audit own = self->replica->ledger->audit, other = record->audit;
    own.joined = self->standing.joined;
    hzd_link_set_audit(self->link, own);
    if (other.position != own.position || other.digest == own.digest || other.position == 0 ||
        other.joined > own.joined)
        return;
    hz_error cause;
    hz_error_set(&cause, HZ_STORAGE,
                 "%s has read other records than this node; the replicas of %s may differ",
                 record->node, self->link->log_stream);
    give_up(self, &cause);
}

static void leave(hzd_node *self, const hzd_reading *reading)
{
    const hzd_ledger *ledger = self->replica->ledger;
    const hzd_member *member = hzd_ledger_member(ledger, self->link->node);
    if (!hzd_computer_advance(self->computer, ledger->position, ledger->time_s,
                              member ? member->batches : 0))
        self->standing.wants_term = true;
    if (ledger->charter.simulated)
        hzd_clock_set(&self->host.core->clock, ledger->time_s);
    self->follower.is_entered = false;
    self->follower.is_current = reading->is_current;
    if (self->base.is_ready)
        audit(self, reading->record);
    if (!reading->record->amid_parts)
        hzd_upkeep_consider_image(self);
}

/* Returns whether the record is done with. */
static bool continue_record(hzd_node *self, const hzd_reading *reading)
{
    const hzd_record *record = reading->record;
    if (!self->follower.is_entered)
        enter(self, record);
    if (self->replica->applying) {
        continue_change(self, record);
        return false;
    }
    if (record->kind == HZD_RECORD_CHANGES && self->follower.next_change < record->changes->len) {
        begin_change(self, record, record->changes->pdata[self->follower.next_change++]);
        return false;
    }
    if (!self->follower.unjournalled)
        take_body(self, record);
    if (self->follower.unjournalled && !journal_events(self, self->follower.unjournalled))
        return false;
    self->follower.unjournalled = NULL;
    leave(self, reading);
    return true;
}

uint64_t hzd_follower_finished(const hzd_node *node)
{
    return node->replica->ledger->position - node->follower.is_entered;
}

bool hzd_follower_step(hzd_node *node)
{
    if (!node->follower.reading)
        node->follower.reading = hzd_reader_take(node->reader);
    const hzd_reading *reading = node->follower.reading;
    if (!reading || node->base.failure.status != HZ_OK)
        return false;
    node->follower.read_steady_s = hzd_steady_s();
    hz_error error;
    if (reading->failure)
        give_up(node, reading->failure);
    else if (reading->image && start_from(node, &reading->head, reading->image, &error) != HZ_OK)
        give_up(node, &error);
    else if (reading->record && !continue_record(node, reading))
        return !hzd_is_stalled(node->host.core);
    g_clear_pointer(&node->follower.reading, hzd_reading_free);
    return true;
}
