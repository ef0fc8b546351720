/*
 * A shift may go only as far as the log's time, which is the stamp on its latest record. So when
 * something falls due, the computer sends a record, if only an empty one, and waits for it to
 * return.
 */
#include "daemon/cluster/computer.h"

#include <math.h>

#include "daemon/clock.h"
#include "daemon/cluster/bundle.h"
#include "daemon/cluster/thread.h"

/*
 * Every node reads every record. So unless a client waits, a node leaves this long between its own,
 * and longer if it is one of more than a few.
 */
#define SPACING_S 0.01
#define FEW_NODES 3.0
#define PROGRESS_S 0.25
#define RETRY_S 0.05

enum {
    SLICE_STEPS = 256,
    /* How far it may get ahead of the loop, and of the courier. */
    AHEAD_MAX_BATCHES = 8,
    AHEAD_MAX_EVENTS = 1 << 20,
};

/* What the loop has to tell. */
typedef struct news {
    uint64_t term; /* 0 for none */
    double time_s, heard_steady_s;
    uint64_t batches;
} news;

/* Where NATS has said that a record is. */
typedef struct receipt {
    uint64_t term, number, position;
} receipt;

struct hzd_computer {
    hzd_link *link;
    hzd_leases *leases;
    hzd_courier *courier;
    double speed;

    hzd_thread thread;
    news latest; /* shared, like the next three */
    receipt receipt;
    hzd_brief *brief;
    GQueue changes;

    hzd_shift *shift; /* or NULL */
    hzd_shard_set held;
    double spacing_s;
    hzd_bundle *bundle;
    hzd_events_body sent; /* the latest record */
    double sent_steady_s, events_steady_s;
};

void hzd_computer_assign(hzd_computer *computer, hzd_brief *brief)
{
    hzd_thread_lock(&computer->thread);
    g_clear_pointer(&computer->brief, hzd_brief_free);
    g_queue_clear_full(&computer->changes, (GDestroyNotify)hzd_change_unref);
    computer->brief = brief;
    computer->latest.term = brief ? brief->term : 0;
    computer->latest.batches = 0;
    hzd_thread_unlock(&computer->thread);
}

void hzd_computer_add(hzd_computer *computer, hzd_change *change)
{
    hzd_thread_lock(&computer->thread);
    if (computer->latest.term)
        g_queue_push_tail(&computer->changes, hzd_change_ref(change));
    computer->latest.time_s = change->time_s;
    hzd_thread_unlock(&computer->thread);
}

bool hzd_computer_advance(hzd_computer *computer, uint64_t position, double time_s,
                          uint64_t batches)
{
    hzd_thread_lock(&computer->thread);
    computer->latest = (news){computer->latest.term, time_s, hzd_steady_s(), batches};
    const receipt *last = &computer->receipt;
    bool is_lost =
        last->term == computer->latest.term && last->position <= position && last->number > batches;
    hzd_thread_unlock_and_stir(&computer->thread);
    return !is_lost;
}

/* Sending. */

static news peek(hzd_computer *self)
{
    hzd_thread_lock(&self->thread);
    news latest = self->latest;
    hzd_thread_unlock(&self->thread);
    return latest;
}

static bool term_goes_on(hzd_computer *self)
{
    return peek(self).term == self->sent.term && hzd_thread_goes_on(&self->thread);
}

static bool may_send(hzd_computer *self)
{
    return hzd_leases_cover(self->leases, &self->held) &&
           self->sent.number <= peek(self).batches + AHEAD_MAX_BATCHES &&
           hzd_courier_backlog(self->courier) <= AHEAD_MAX_EVENTS;
}

static bool send_record(hzd_computer *self, const hz_writer *record)
{
    receipt stored = {self->sent.term, self->sent.number, 0};
    if (hzd_link_send(self->link, HZD_RECORD_EVENTS, record, &stored.position, &(hz_error){0}) !=
        HZ_OK)
        return false;
    hzd_thread_lock(&self->thread);
    self->receipt = stored;
    hzd_thread_unlock(&self->thread);
    return true;
}

/* Gives up only when the term is over. Sending twice is harmless, as readers go by the number. */
static void send_bundle(hzd_computer *self)
{
    hzd_events_body *body = &self->sent;
    body->number++;
    body->mark = hzd_shift_mark(self->shift);
    body->count = hzd_bundle_count(self->bundle);
    hzd_bundle_drain(self->bundle, body->events);
    while (term_goes_on(self) && !may_send(self))
        hzd_thread_rest(&self->thread, hzd_steady_s() + RETRY_S);

    body->delivered_seq = hzd_courier_delivered(self->courier, body->term);
    g_autoptr(hz_writer) record =
        hzd_record_events(self->link->node, hzd_link_audit(self->link), body);
    while (term_goes_on(self)) {
        self->sent_steady_s = hzd_steady_s();
        if (may_send(self) && send_record(self, record))
            break;
        hzd_thread_pause(&self->thread, RETRY_S);
    }
    if (body->count > 0)
        self->events_steady_s = self->sent_steady_s;
}

static void on_event(void *context, const hz_event_view *event)
{
    hzd_computer *self = context;
    hzd_bundle_add(self->bundle, event);
    if (hzd_bundle_count(self->bundle) == HZD_RECORD_MAX_EVENTS)
        send_bundle(self);
}

/* When the next record should go, on the steady clock. */
static double next_send_steady_s(const hzd_computer *self, const news *latest, bool is_busy)
{
    bool is_awaited =
        hzd_mark_changes_done(hzd_shift_mark(self->shift)) > hzd_mark_changes_done(self->sent.mark);
    if (is_awaited)
        return is_busy ? self->sent_steady_s + self->spacing_s : 0;
    if (hzd_bundle_count(self->bundle) > 0)
        return self->events_steady_s + (is_busy ? PROGRESS_S : self->spacing_s);
    double due_steady_s = INFINITY;
    if (self->speed > 0 && !is_busy)
        due_steady_s =
            latest->heard_steady_s + (hzd_shift_due_s(self->shift) - latest->time_s) / self->speed;
    return CLAMP(due_steady_s, self->sent_steady_s + self->spacing_s,
                 self->sent_steady_s + PROGRESS_S);
}

/* Working. */

static void begin_shift(hzd_computer *self, hzd_brief *brief)
{
    g_clear_pointer(&self->shift, hzd_shift_free);
    hzd_bundle_drain(self->bundle, self->sent.events);
    self->sent = (hzd_events_body){.events = self->sent.events};
    if (!brief)
        return;
    self->sent.term = brief->term;
    self->sent.mark = brief->least_mark;
    self->held = brief->held;
    double nodes = (double)brief->shard_count / hzd_shards_count(&brief->held);
    self->spacing_s = CLAMP(SPACING_S * nodes / FEW_NODES, SPACING_S, PROGRESS_S);
    self->shift = hzd_shift_new(brief, on_event, self);
}

static news take_news(hzd_computer *self)
{
    hzd_thread_lock(&self->thread);
    news latest = self->latest;
    hzd_brief *brief = g_steal_pointer(&self->brief);
    GQueue changes = self->changes;
    g_queue_init(&self->changes);
    hzd_thread_unlock(&self->thread);

    if (latest.term != self->sent.term)
        begin_shift(self, brief);
    for (hzd_change *change; (change = g_queue_pop_head(&changes)); hzd_change_unref(change))
        hzd_shift_add(self->shift, change);
    return latest;
}

/* Returns when there is more to do, on the steady clock, unless there is news before. */
static double work(hzd_computer *self)
{
    news latest = take_news(self);
    if (!self->shift)
        return INFINITY;
    bool is_busy = true;
    for (int steps = 0; is_busy && steps < SLICE_STEPS; steps++)
        is_busy = hzd_shift_step(self->shift, latest.time_s);
    double send_steady_s = next_send_steady_s(self, &latest, is_busy);
    if (send_steady_s > hzd_steady_s())
        return is_busy ? 0 : send_steady_s;
    send_bundle(self);
    return 0;
}

static void *run(void *argument)
{
    hzd_computer *self = argument;
    while (hzd_thread_goes_on(&self->thread)) {
        double next_steady_s = work(self);
        if (next_steady_s > 0 && peek(self).term == self->sent.term)
            hzd_thread_rest(&self->thread, next_steady_s);
    }
    return NULL;
}

/* Beginning and end. */

hzd_computer *hzd_computer_new(hzd_link *link, hzd_leases *leases, hzd_courier *courier,
                               double speed)
{
    hzd_computer *computer = g_new(hzd_computer, 1);
    *computer = (hzd_computer){
        link, leases, courier, speed, .bundle = hzd_bundle_new(), .sent.events = g_string_new(NULL),
    };
    hzd_thread_start(&computer->thread, "hzd-computer", run, computer);
    return computer;
}

void hzd_computer_free(hzd_computer *computer)
{
    hzd_thread_join(&computer->thread);
    g_clear_pointer(&computer->brief, hzd_brief_free);
    g_queue_clear_full(&computer->changes, (GDestroyNotify)hzd_change_unref);
    g_clear_pointer(&computer->shift, hzd_shift_free);
    hzd_bundle_free(computer->bundle);
    g_string_free(computer->sent.events, true);
    g_free(computer);
}
