#include "daemon/cluster/node.h"

#include <math.h>

#include "daemon/log.h"

/* A starting node reads the log from a checkpoint on: at most this, or a few images' worth. */
#define STRIDE_BYTES (16.0 * (1 << 20))
#define STRIDE_IMAGES 4
#define RECORD_BYTES 300.0
#define NEXT_AFTER_S 1.0
#define RETRY_AFTER_S 10.0
#define INSPECT_EVERY_S 5.0

/* The log's checkpoints. */

static bool is_archivist(const hzd_node *self)
{
    const hzd_member *holder = self->replica->ledger->shards[0].holder;
    return holder && g_str_equal(holder->name, self->link->node);
}

static bool is_due(const hzd_node *self)
{
    if (self->upkeep.is_purged)
        return true;
    const hzd_ledger *ledger = self->replica->ledger;
    const hzd_core *core = self->host.core;
    double observers = (double)core->admitted.observers, objects = (double)core->admitted.objects;
    double image_bytes = (observers + objects) * RECORD_BYTES + observers * objects / CHAR_BIT;
    double stride_bytes = fmin(STRIDE_BYTES, core->config->journal_max_mib * (1 << 20) / 4);
    return (double)(ledger->size_bytes - ledger->checkpoint_bytes) >
           fmax(stride_bytes, STRIDE_IMAGES * fmax(image_bytes, self->upkeep.image_bytes));
}

void hzd_upkeep_consider_image(hzd_node *node)
{
    const hzd_ledger *ledger = node->replica->ledger;
    if (node->upkeep.image || !is_archivist(node) || !is_due(node) ||
        hzd_steady_s() < node->upkeep.next_steady_s)
        return;
    node->upkeep.image = hzd_image_take(node->replica);
    node->upkeep.changes = ledger->changes;
    node->upkeep.head = (hzd_checkpoint_head){ledger->charter, ledger->position, ledger->stamp_s,
                                              node->base.journal->seq, ledger->size_bytes};
}

/* The log is trimmed up to it, so it must not be more than a node can read. */
static hz_status store_if_readable(hzd_node *self, const hz_writer *image, hz_error *error)
{
    hz_document *document;
    HZ_TRY(
        hz_document_from_msgpack(hz_writer_data(image), hz_writer_size(image), &document, error));
    hz_document_free(document);
    return hzd_archive_store(self->link, &self->upkeep.head, image, error);
}

static void store_image(void *argument)
{
    hzd_node *self = argument;
    const hz_writer *image = hzd_image_finish(self->upkeep.image);
    self->upkeep.image_bytes = (double)hz_writer_size(image);
    self->upkeep.outcome.status = store_if_readable(self, image, &self->upkeep.outcome);
}

static void after_storing(void *argument)
{
    hzd_node *self = argument;
    bool failed = self->upkeep.outcome.status != HZ_OK;
    if (failed)
        hzd_log("a checkpoint is put off: %s", self->upkeep.outcome.message);
    g_clear_pointer(&self->upkeep.image, hzd_image_free);
    self->upkeep.is_busy = self->upkeep.is_purged = false;
    self->upkeep.next_steady_s = hzd_steady_s() + (failed ? RETRY_AFTER_S : NEXT_AFTER_S);
}

/* A node that starts from it has no earlier changes or events, so no shard may still need any. */
static void store_if_passed(hzd_node *self)
{
    const hzd_ledger *ledger = self->replica->ledger;
    if (self->upkeep.image && !self->upkeep.is_busy &&
        hzd_mark_changes_done(hzd_ledger_least_mark(ledger, NULL)) >= self->upkeep.changes &&
        hzd_ledger_least_delivered(ledger, NULL) >= self->upkeep.head.seq)
        self->upkeep.is_busy = hzd_workers_submit(self->host.workers, HZD_LANE_SOURCE, store_image,
                                                  after_storing, self);
}

/* Nothing tells a node that follows the log that all behind it has gone. */

static void inspect(void *argument)
{
    hzd_node *self = argument;
    if (hzd_archive_is_purged(self->link, &self->upkeep.seems_purged, &(hz_error){0}) != HZ_OK)
        self->upkeep.seems_purged = false;
}

static void after_inspecting(void *argument)
{
    hzd_node *self = argument;
    self->upkeep.is_busy = false;
    self->upkeep.is_purged = self->upkeep.seems_purged;
    if (self->upkeep.is_purged)
        hzd_log("the log has been purged; this node is mending it with a checkpoint");
}

static void inspect_if_due(hzd_node *self)
{
    if (self->upkeep.image || self->upkeep.is_busy || !is_archivist(self) ||
        hzd_outage(self->host.core) || hzd_steady_s() < self->upkeep.inspect_steady_s)
        return;
    self->upkeep.inspect_steady_s = hzd_steady_s() + INSPECT_EVERY_S;
    self->upkeep.is_busy =
        hzd_workers_submit(self->host.workers, HZD_LANE_SOURCE, inspect, after_inspecting, self);
}

/*
 * The journal is trimmed only up to where its last whole checkpoint began. Here one holds nothing,
 * and is ended once no courier could need the events before it.
 */
static void pin_journal(hzd_node *self)
{
    hzd_journal *journal = self->base.journal;
    bool ends = self->upkeep.is_pinned;
    bool is_time =
        ends ? hzd_ledger_least_delivered(self->replica->ledger, NULL) >= self->upkeep.pinned_seq
             : journal->wants_checkpoint;
    if (!is_time || journal->write_part(journal, "", 1, ends, NULL) != HZ_OK)
        return;
    self->upkeep.is_pinned = !ends;
    self->upkeep.pinned_seq = journal->seq;
    hzd_publisher_prune(self->host.core->publisher, self->host.core->engine);
}

bool hzd_upkeep_tend(hzd_backend *backend)
{
    hzd_node *self = hzd_node_of(backend);
    if (!self->replica || backend->failure.status != HZ_OK)
        return false;
    store_if_passed(self);
    inspect_if_due(self);
    pin_journal(self);
    double passed_s = self->replica->ledger->time_s - self->upkeep.aged_to_s;
    self->upkeep.aged_to_s += passed_s;
    return backend->journal->trim(backend->journal, passed_s);
}
