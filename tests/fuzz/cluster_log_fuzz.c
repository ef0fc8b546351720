/*
 * A cluster's log, folded and worked on as a node does. Each record is a byte for its kind, a
 * signed byte whose cube is the seconds since the last, a size of two bytes, low first, and the
 * body. An `image` at the start is restored.
 */
#include "daemon/cluster/assembly.h"
#include "daemon/cluster/image.h"
#include "tests/fuzz/fuzz.h"

#define FOUNDED_S 1893456000.0

enum {
    HEAD_BYTES = 4,
    STEPS_PER_RECORD = 100,
};

typedef struct node {
    hzd_replica *replica;
    hzd_assembly *assembly;
    hzd_shift *shift; /* for whoever claimed last */
} node;

static void pack_event(void *context G_GNUC_UNUSED, const hz_event_view *event)
{
    g_autoptr(GString) packed = g_string_new(NULL);
    hzd_batch_pack(packed, event);
}

static void apply(node *self, hzd_change *change)
{
    hzd_replica_begin(self->replica, change);
    while (!hzd_replica_step(self->replica))
        continue;
    if (self->shift)
        hzd_shift_add(self->shift, change);
}

static void take_changes(node *self, const hzd_record *record)
{
    for (guint i = 0; i < record->changes->len; i++) {
        hzd_change *change = record->changes->pdata[i];
        if (hzd_ledger_take_ticket(self->replica->ledger, record->node, change->ticket) &&
            !hzd_replica_conflicts(self->replica, change)) {
            hzd_ledger_take_change(self->replica->ledger, change);
            apply(self, change);
        }
    }
}

static void begin_shift(node *self, const char *name)
{
    const hzd_ledger *ledger = self->replica->ledger;
    hzd_shard_set held = hzd_ledger_held(ledger, name);
    g_clear_pointer(&self->shift, hzd_shift_free);
    hzd_brief *brief = hzd_shards_any(&held)
                           ? hzd_replica_brief(self->replica, hzd_ledger_member(ledger, name))
                           : NULL;
    if (brief)
        self->shift = hzd_shift_new(brief, pack_event, NULL);
}

static void fold(node *self, const hzd_record *record)
{
    hzd_ledger *ledger = self->replica->ledger;
    hzd_change *jump = hzd_ledger_enter(ledger, record);
    if (jump) {
        apply(self, jump);
        hzd_change_unref(jump);
    }
    if (record->kind == HZD_RECORD_CHECKPOINT)
        hzd_replica_forget_removed(self->replica);
    if (record->kind == HZD_RECORD_CHANGES)
        take_changes(self, record);
    if (record->kind == HZD_RECORD_CLAIM &&
        hzd_ledger_take_claim(ledger, record->node, &record->claim))
        begin_shift(self, record->node);
    if (record->kind == HZD_RECORD_EVENTS &&
        hzd_ledger_take_events(ledger, record->node, &record->events))
        hzd_replica_fold(self->replica, record->events.events);
    for (int i = 0; self->shift && i < STEPS_PER_RECORD; i++)
        if (!hzd_shift_step(self->shift, ledger->time_s))
            break;
}

static bool succeeds(hz_status status, const hz_error *error)
{
    if (status != HZ_OK)
        check_refusal(status, error);
    return status == HZ_OK;
}

/* Returns whether the node can go on. */
static bool take(node *self, const uint8_t *head, const GString *body)
{
    const hzd_ledger *ledger = self->replica->ledger;
    hzd_record_kind kind = head[0] % (HZD_RECORD_UNKNOWN + 1);
    hz_error error;
    if (kind == HZD_RECORD_IMAGE && ledger->position == 1) {
        self->replica->ledger->position = 100;
        return succeeds(hzd_image_restore(body, self->replica, &error), &error);
    }
    double root = (int8_t)head[1];
    hzd_record *record = g_new(hzd_record, 1);
    *record = (hzd_record){kind, ledger->position + 1, ledger->stamp_s + root * root * root,
                           .size = body->len};
    succeeds(hzd_record_read(record, body->str, body->len, &error), &error);
    succeeds(hzd_assembly_take(self->assembly, record, &error), &error);
    fold(self, record);
    hzd_record_free(record);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hzd_journal journal = {0};
    hzd_core core = {
        .engine = hz_engine_new(&(hz_world){.body = hz_wgs84}, FOUNDED_S, NULL, NULL),
        .publisher = hzd_publisher_new(&journal, (hzd_outlet){0}),
        .holdings = hzd_holdings_new(),
    };
    hzd_ledger *ledger = hzd_ledger_new(&(hzd_charter){.shards = 4, .speed = 1}, 1, FOUNDED_S);
    node self = {hzd_replica_new(&core, ledger), hzd_assembly_new(), NULL};
    for (size_t at = 0; at + HEAD_BYTES <= size;) {
        const uint8_t *head = data + at;
        size_t length = MIN(head[2] + 256U * head[3], size - at - HEAD_BYTES);
        g_autoptr(GString) body = g_string_new_len((const char *)head + HEAD_BYTES, (gssize)length);
        if (!take(&self, head, body))
            break;
        at += HEAD_BYTES + length;
    }
    g_clear_pointer(&self.shift, hzd_shift_free);
    hzd_assembly_free(self.assembly);
    hzd_replica_free(self.replica);
    hzd_holdings_free(core.holdings);
    hzd_publisher_free(core.publisher);
    hz_engine_free(core.engine);
    return 0;
}
