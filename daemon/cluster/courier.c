/* It takes whatever has gathered meanwhile, so the slower NATS is, the fuller the messages get. */
#include "daemon/cluster/courier.h"

#include <inttypes.h>

#include "daemon/clock.h"
#include "daemon/cluster/outbox.h"
#include "daemon/cluster/provision.h"
#include "daemon/cluster/thread.h"

#define RETRY_S 0.05
/* A refusal or two are ordinary after a takeover. */
#define TROUBLE_AFTER_S 3.0

enum {
    PAGE_FULL_EVENTS = 1 << 17,
};

struct hzd_courier {
    hzd_link *link;
    hzd_leases *leases;
    hzd_journal *journal;

    hzd_thread thread;
    hzd_route route; /* shared, like the next two */
    uint64_t journal_seq;
    hz_error trouble;

    hzd_outbox *outbox;
    uint64_t outbox_term;
    double worked_steady_s, mended_steady_s;
};

/* One stretch of the journal on its way into the outbox. */
typedef struct page {
    hzd_outbox *outbox;
    hzd_route route; /* whose `delivered_seq` moves on as it is read */
    uint64_t last_seq;
    size_t taken;
} page;

void hzd_courier_assign(hzd_courier *courier, const hzd_route *route)
{
    hzd_thread_lock(&courier->thread);
    courier->route = *route;
    courier->trouble = (hz_error){0};
    hzd_thread_unlock_and_stir(&courier->thread);
}

void hzd_courier_extend(hzd_courier *courier, uint64_t seq)
{
    hzd_thread_lock(&courier->thread);
    courier->journal_seq = seq;
    hzd_thread_unlock_and_stir(&courier->thread);
}

uint64_t hzd_courier_delivered(hzd_courier *courier, uint64_t term)
{
    hzd_thread_lock(&courier->thread);
    uint64_t seq = courier->route.term == term ? courier->route.delivered_seq : 0;
    hzd_thread_unlock(&courier->thread);
    return seq;
}

uint64_t hzd_courier_backlog(hzd_courier *courier)
{
    hzd_thread_lock(&courier->thread);
    uint64_t backlog =
        courier->journal_seq - MIN(courier->route.delivered_seq, courier->journal_seq);
    hzd_thread_unlock(&courier->thread);
    return backlog;
}

hz_error hzd_courier_trouble(hzd_courier *courier)
{
    hzd_thread_lock(&courier->thread);
    hz_error trouble = courier->trouble;
    hzd_thread_unlock(&courier->thread);
    return trouble;
}

/* The thread. */

/* Looking at a subject after a refusal succeeds, and is no progress. */
static void note_outcome(hzd_courier *self, hz_status status, bool has_progressed,
                         const hz_error *error)
{
    if (has_progressed)
        self->worked_steady_s = hzd_steady_s();
    hzd_thread_lock(&self->thread);
    if (has_progressed)
        self->trouble = (hz_error){0};
    else if (status != HZ_OK && hzd_steady_s() > self->worked_steady_s + TROUBLE_AFTER_S)
        self->trouble = *error;
    hzd_thread_unlock(&self->thread);
    if (hzd_thread_goes_on(&self->thread))
        hzd_provision_mend(self->link, status, &self->mended_steady_s);
    if (status != HZ_OK)
        hzd_thread_pause(&self->thread, RETRY_S);
}

static bool take_batch(void *context, hzd_batch batch)
{
    page *self = context;
    hzd_route *route = &self->route;
    hzd_batch rest = batch;
    for (hz_event_view event; batch.after_seq < self->last_seq && hzd_batch_next(&rest, &event);
         batch = rest) {
        if (event.seq <= route->delivered_seq)
            continue;
        route->delivered_seq = event.seq;
        unsigned shard = hzd_shard_of(event.observer_id, route->shard_count);
        if (!hzd_shards_have(&route->shards, shard) || event.seq <= route->skipped_seqs[shard])
            continue;
        batch.size -= rest.size;
        hzd_outbox_add(self->outbox, event.observer_id, batch);
        self->taken++;
    }
    return rest.size == 0 && self->taken < PAGE_FULL_EVENTS;
}

static hz_status read_page(hzd_courier *self, page *next, hz_error *error)
{
    uint64_t after_seq = next->route.delivered_seq;
    if (!self->outbox || self->outbox_term != next->route.term) {
        g_clear_pointer(&self->outbox, hzd_outbox_free);
        self->outbox = hzd_outbox_new(self->link, self->journal->stream);
        self->outbox_term = next->route.term;
    }
    next->outbox = self->outbox;
    hz_status status = self->journal->read(self->journal, after_seq, take_batch, next, error);
    if (next->route.delivered_seq > after_seq)
        return HZ_OK;
    HZ_TRY(status);
    return hz_fail(error, HZ_STORAGE, "this node's journal lacks event %" PRIu64, after_seq + 1);
}

static bool is_current(hzd_courier *self, uint64_t term)
{
    hzd_thread_lock(&self->thread);
    bool current = self->route.term == term;
    hzd_thread_unlock(&self->thread);
    return current && hzd_thread_goes_on(&self->thread);
}

static hz_status send_some(hzd_courier *self, const hzd_route *route, hz_error *error)
{
    if (!hzd_leases_cover(self->leases, &route->shards))
        return hz_fail(error, HZ_STORAGE, "this node's leases have run out");
    return hzd_outbox_send(self->outbox, error);
}

static void deliver(hzd_courier *self, page *next)
{
    hz_error error;
    hz_status status = read_page(self, next, &error);
    note_outcome(self, status, status == HZ_OK, &error);
    size_t left = hzd_outbox_count(self->outbox);
    while (left > 0 && is_current(self, next->route.term)) {
        status = send_some(self, &next->route, &error);
        note_outcome(self, status, hzd_outbox_count(self->outbox) < left, &error);
        left = hzd_outbox_count(self->outbox);
    }
    hzd_thread_lock(&self->thread);
    if (self->route.term == next->route.term && left == 0)
        self->route.delivered_seq = next->route.delivered_seq;
    hzd_thread_unlock(&self->thread);
}

static void *run(void *argument)
{
    hzd_courier *self = argument;
    while (hzd_thread_goes_on(&self->thread)) {
        hzd_thread_lock(&self->thread);
        page next = {.route = self->route, .last_seq = self->journal_seq};
        hzd_thread_unlock(&self->thread);
        if (hzd_shards_any(&next.route.shards) && next.route.delivered_seq < next.last_seq) {
            deliver(self, &next);
        } else {
            hzd_thread_rest(&self->thread, G_MAXDOUBLE);
            self->worked_steady_s = hzd_steady_s();
        }
    }
    return NULL;
}

/* Beginning and end. */

hzd_courier *hzd_courier_new(hzd_link *link, hzd_leases *leases, hzd_journal *journal)
{
    hzd_courier *courier = g_new(hzd_courier, 1);
    *courier = (hzd_courier){link, leases, journal, .journal_seq = journal->seq};
    hzd_thread_start(&courier->thread, "hzd-courier", run, courier);
    return courier;
}

void hzd_courier_interrupt(hzd_courier *courier)
{
    hzd_thread_interrupt(&courier->thread);
}

void hzd_courier_free(hzd_courier *courier)
{
    hzd_thread_join(&courier->thread);
    g_clear_pointer(&courier->outbox, hzd_outbox_free);
    g_free(courier);
}
