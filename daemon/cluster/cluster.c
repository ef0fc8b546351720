#include "daemon/cluster/cluster.h"

#include <math.h>

#include "daemon/cluster/node.h"

void hzd_node_wake(void *node)
{
    const hzd_host *host = &((hzd_node *)node)->host;
    if (!atomic_load(&host->core->stopping))
        host->wake(host->core);
}

/* Turns of the loop. */

static void review(hzd_node *self)
{
    hzd_core *core = self->host.core;
    hz_engine_jump(core->engine, hzd_clock_now_s(&core->clock), HZ_CAUSE_CLOCK);
    if (self->base.failure.status != HZ_OK || atomic_load(&core->stopping))
        return;
    hzd_standing_review(self);
    if (self->base.is_ready)
        hzd_proposals_review(self);
}

static bool catch_up(hzd_backend *backend, double start_steady_s)
{
    hzd_node *self = hzd_node_of(backend);
    bool behind;
    do
        behind = hzd_follower_step(self);
    while (behind && hzd_slice_has_room(self->host.core, start_steady_s));
    review(self);
    return behind;
}

static double wait_s(hzd_backend *backend G_GNUC_UNUSED)
{
    return INFINITY;
}

/* The service takes no turns of its own while the journal fails, so it is tried again here. */
static void tick(hzd_backend *backend)
{
    hzd_node *self = hzd_node_of(backend);
    if (!hzd_is_stalled(self->host.core))
        return;
    hzd_follower_step(self);
    review(self);
}

/* A new term has the computer start afresh, with the engine's world. */
static void set_eop(hzd_backend *backend, hz_eop *eop)
{
    hzd_node *self = hzd_node_of(backend);
    hz_engine_set_eop(self->host.core->engine, eop);
    self->standing.wants_term = self->standing.has_new_eop = true;
}

/* Sources. */

static hz_status load_history(hzd_backend *backend, hzd_history *history,
                              hz_error *error G_GNUC_UNUSED)
{
    const hzd_replica *replica = hzd_node_of(backend)->replica;
    const hzd_history *stored =
        replica ? g_hash_table_lookup(replica->histories, history->key) : NULL;
    if (stored)
        *history = *stored;
    return HZ_OK;
}

static hz_status store_history(hzd_backend *backend, const hzd_history *history, hz_error *error)
{
    hzd_link *link = hzd_node_of(backend)->link;
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    g_autoptr(GPtrArray) changes = g_ptr_array_new();
    g_autoptr(hz_writer) change = hz_writer_new();
    g_ptr_array_add(items, (hzd_history *)history);
    hzd_change_write(change, 0, 0, &(hzd_edit){HZD_PUT_HISTORIES, .items = items});
    g_ptr_array_add(changes, change);
    g_autoptr(hz_writer) record = hzd_record_changes(link->node, changes);
    return hzd_link_send(link, HZD_RECORD_CHANGES, record, NULL, error);
}

/* Beginning and end. */

static hz_status open_node(hzd_backend *backend G_GNUC_UNUSED, hzd_core *core,
                           hz_error *error G_GNUC_UNUSED)
{
    core->engine = hz_engine_new(&core->config->world, hzd_clock_now_s(&core->clock), NULL, NULL);
    return HZ_OK;
}

static void start(hzd_backend *backend, const hzd_host *host)
{
    hzd_node *self = hzd_node_of(backend);
    self->host = *host;
    self->reader = hzd_reader_new(self->link, backend->journal->stream, backend->journal->seq,
                                  host->mailbox, hzd_node_wake, self);
}

/* Each thread is ended before those that it uses. */
static void stop(hzd_backend *backend)
{
    hzd_node *self = hzd_node_of(backend);
    hzd_reader_interrupt(self->reader);
    if (self->sender) {
        hzd_sender_interrupt(self->sender);
        hzd_courier_interrupt(self->courier);
        hzd_leases_interrupt(self->leases);
    }
    g_clear_pointer(&self->computer, hzd_computer_free);
    g_clear_pointer(&self->courier, hzd_courier_free);
    g_clear_pointer(&self->leases, hzd_leases_free);
    g_clear_pointer(&self->sender, hzd_sender_free);
    g_clear_pointer(&self->reader, hzd_reader_free);
    hzd_mailbox_deliver(self->host.mailbox);
    hzd_proposals_cancel(self);
}

static void close_node(hzd_backend *backend)
{
    hzd_node *self = hzd_node_of(backend);
    g_clear_pointer(&self->follower.reading, hzd_reading_free);
    g_clear_pointer(&self->upkeep.image, hzd_image_free);
    g_clear_pointer(&self->replica, hzd_replica_free);
    hzd_link_free(self->link);
    hzd_store_close(&self->store);
    g_free(self);
}

static const hzd_backend methods = {
    .trailing_s = 1,
    .open = open_node,
    .start = start,
    .stop = stop,
    .close = close_node,
    .catch_up = catch_up,
    .wait_s = wait_s,
    .tend = hzd_upkeep_tend,
    .tick = tick,
    .commit = hzd_proposals_commit,
    .set_eop = set_eop,
    .load_history = load_history,
    .store_history = store_history,
    .seen_by = hzd_answers_seen_by,
    .seeing = hzd_answers_seeing,
    .is_attended = hzd_answers_is_attended,
    .next_object = hzd_answers_next_object,
    .progress = hzd_answers_progress,
    .write_status = hzd_answers_write_status,
};

hz_status hzd_cluster_new(const hzd_config *config, hzd_backend **backend, hz_error *error)
{
    hzd_store store;
    HZ_TRY(hzd_store_open(config, &store, error));
    hzd_node *self = g_new(hzd_node, 1);
    *self = (hzd_node){methods, .store = store};
    self->base.journal = store.journal;
    hz_status status = hzd_link_new(config, &self->link, error);
    if (status == HZ_OK)
        *backend = &self->base;
    else
        close_node(&self->base);
    return status;
}
