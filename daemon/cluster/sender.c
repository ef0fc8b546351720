/* One record is in flight at a time. That keeps the order, and changes that wait share the next. */
#include "daemon/cluster/sender.h"

#include "daemon/clock.h"
#include "daemon/cluster/thread.h"

#define TICK_S 0.5
#define RETRY_S 0.1

typedef struct waiting {
    uint64_t ticket;
    hz_writer *change;
} waiting;

struct hzd_sender {
    hzd_link *link;
    hzd_mailbox *mailbox;
    hzd_task_fn *done;
    void *context;

    hzd_thread thread; /* all that follows is shared */
    GQueue changes;    /* of waiting */
    uint64_t last_ticket;
    _Atomic uint64_t abandoned_ticket;
    hz_writer *claim;
};

static void free_waiting(void *data)
{
    hz_writer_free(((waiting *)data)->change);
    g_free(data);
}

void hzd_sender_add(hzd_sender *sender, uint64_t ticket, hz_writer *change)
{
    hzd_thread_lock(&sender->thread);
    g_queue_push_tail(&sender->changes, g_memdup2(&(waiting){ticket, change}, sizeof(waiting)));
    sender->last_ticket = ticket;
    hzd_thread_unlock_and_stir(&sender->thread);
}

void hzd_sender_abandon(hzd_sender *sender)
{
    hzd_thread_lock(&sender->thread);
    g_queue_clear_full(&sender->changes, free_waiting);
    atomic_store(&sender->abandoned_ticket, sender->last_ticket);
    hzd_thread_unlock(&sender->thread);
}

void hzd_sender_claim(hzd_sender *sender, const hzd_claim_body *claim)
{
    hzd_thread_lock(&sender->thread);
    hz_writer_free(sender->claim);
    sender->claim = hzd_record_claim(sender->link->node, claim);
    hzd_thread_unlock_and_stir(&sender->thread);
}

/* The thread. */

static void send_claim(hzd_sender *self)
{
    hzd_thread_lock(&self->thread);
    g_autoptr(hz_writer) claim = g_steal_pointer(&self->claim);
    hzd_thread_unlock(&self->thread);
    if (claim)
        hzd_link_send(self->link, HZD_RECORD_CLAIM, claim, NULL, &(hz_error){0});
}

/* Sending twice is harmless, as the log's readers go by the tickets. */
static hz_status insist(hzd_sender *self, hzd_record_kind kind, const hz_writer *record,
                        hzd_receipt *receipt)
{
    double until_steady_s = hzd_steady_s() + HZD_PATIENCE_S;
    do {
        if (receipt->last_ticket <= atomic_load(&self->abandoned_ticket))
            return hz_fail(&receipt->error, HZ_STORAGE, "the change was given up");
        send_claim(self);
        if (hzd_link_send(self->link, kind, record, &receipt->position, &receipt->error) == HZ_OK)
            return HZ_OK;
    } while (hzd_steady_s() < until_steady_s && hzd_thread_pause(&self->thread, RETRY_S));
    return HZ_STORAGE;
}

static hz_status send_changes(hzd_sender *self, const hz_writer *record, hzd_receipt *receipt)
{
    size_t parts = hzd_parts_for(hz_writer_size(record));
    if (parts == 1)
        return insist(self, HZD_RECORD_CHANGES, record, receipt);
    for (size_t index = 0; index < parts; index++) {
        g_autoptr(hz_writer) part =
            hzd_record_part(self->link->node, receipt->first_ticket, record, index);
        HZ_TRY(insist(self, HZD_RECORD_PART, part, receipt));
    }
    return HZ_OK;
}

/* A record of as many as wait and fit, or of one that is large; or NULL. */
static hz_writer *take_changes(hzd_sender *self, hzd_receipt *receipt)
{
    g_autoptr(GPtrArray) taken = g_ptr_array_new_with_free_func((GDestroyNotify)hz_writer_free);
    hzd_thread_lock(&self->thread);
    for (size_t size = 0; size < HZD_PART_BYTES / 2 && self->changes.length > 0;) {
        g_autofree waiting *next = g_queue_pop_head(&self->changes);
        if (taken->len == 0)
            receipt->first_ticket = next->ticket;
        receipt->last_ticket = next->ticket;
        size += hz_writer_size(next->change);
        g_ptr_array_add(taken, next->change);
    }
    hzd_thread_unlock(&self->thread);
    return taken->len > 0 ? hzd_record_changes(self->link->node, taken) : NULL;
}

static bool send_next(hzd_sender *self)
{
    hzd_receipt receipt = {.context = self->context};
    g_autoptr(hz_writer) record = take_changes(self, &receipt);
    if (!record)
        return false;
    receipt.error.status = send_changes(self, record, &receipt);
    hzd_mailbox_post(self->mailbox, self->done, g_memdup2(&receipt, sizeof receipt));
    return true;
}

/* Returns when the next may be due. */
static double tick_if_due(hzd_sender *self)
{
    double due_steady_s = atomic_load(&self->link->appended_steady_s) + TICK_S;
    if (hzd_steady_s() < due_steady_s)
        return due_steady_s;
    g_autoptr(hz_writer) tick = hzd_record_tick(self->link->node, hzd_link_audit(self->link));
    hzd_link_send(self->link, HZD_RECORD_TICK, tick, NULL, &(hz_error){0});
    return hzd_steady_s() + RETRY_S;
}

static void *run(void *argument)
{
    hzd_sender *self = argument;
    do {
        send_claim(self);
        while (hzd_thread_goes_on(&self->thread) && send_next(self))
            continue;
    } while (hzd_thread_goes_on(&self->thread) &&
             hzd_thread_rest(&self->thread, tick_if_due(self)));
    return NULL;
}

/* Beginning and end. */

hzd_sender *hzd_sender_new(hzd_link *link, hzd_mailbox *mailbox, hzd_task_fn *done, void *context)
{
    hzd_sender *sender = g_new(hzd_sender, 1);
    *sender = (hzd_sender){link, mailbox, done, .context = context};
    hzd_thread_start(&sender->thread, "hzd-sender", run, sender);
    return sender;
}

void hzd_sender_interrupt(hzd_sender *sender)
{
    hzd_thread_interrupt(&sender->thread);
}

void hzd_sender_free(hzd_sender *sender)
{
    hzd_thread_join(&sender->thread);
    g_queue_clear_full(&sender->changes, free_waiting);
    hz_writer_free(sender->claim);
    g_free(sender);
}
