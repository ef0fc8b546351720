#include "daemon/cluster/ledger.h"

#include <math.h>

/* A real clock is caught up with, or waited for, unless it is further off than these. */
#define CATCH_UP_MAX_S HZ_DAY_S
#define WAIT_MAX_S 60.0
/* A simulated clock does not run through more of a silence than this. */
#define SIMULATED_GAP_MAX_S 60.0
#define HEARD_S 2.0
#define STUCK_S 10.0
/* Every node adds a record twice a second, so a longer gap is an outage. */
#define RUNNING_GAP_MAX_S 1.0
#define FORGOTTEN_AFTER_S 3600.0

enum {
    /* Its subject, its stamp and the rest that NATS stores with it. */
    RECORD_OVERHEAD_BYTES = 64,
    AUDIT_EVERY_RECORDS = 32,
};

hzd_ledger *hzd_ledger_new(const hzd_charter *charter, uint64_t position, double stamp_s)
{
    hzd_ledger *ledger = g_new(hzd_ledger, 1);
    *ledger = (hzd_ledger){
        .charter = *charter,
        .position = position,
        .stamp_s = stamp_s,
        .time_s = charter->simulated ? charter->start_s : stamp_s,
        .members = g_tree_new_full(hz_label_compare, NULL, NULL, g_free),
    };
    for (unsigned shard = 0; shard < charter->shards; shard++)
        ledger->shards[shard] =
            (hzd_shard){.claimed_s = stamp_s, .mark = {0, HZD_AFTER_STEPS, ledger->time_s}};
    return ledger;
}

void hzd_ledger_free(hzd_ledger *ledger)
{
    g_tree_unref(ledger->members);
    g_free(ledger);
}

/* Questions. */

const hzd_member *hzd_ledger_member(const hzd_ledger *ledger, const char *node)
{
    return g_tree_lookup(ledger->members, node);
}

hzd_shard_set hzd_ledger_held(const hzd_ledger *ledger, const char *node)
{
    const hzd_member *member = hzd_ledger_member(ledger, node);
    hzd_shard_set held = {0};
    for (unsigned shard = 0; member && shard < ledger->charter.shards; shard++)
        hzd_shards_put(&held, shard, ledger->shards[shard].holder == member);
    return held;
}

double hzd_ledger_idle_s(const hzd_ledger *ledger, const hzd_shard *shard)
{
    return ledger->running_s - shard->worked_s;
}

bool hzd_ledger_is_stuck(const hzd_ledger *ledger, const hzd_shard *shard)
{
    return hzd_ledger_idle_s(ledger, shard) > STUCK_S;
}

bool hzd_ledger_is_attended(const hzd_ledger *ledger, const hzd_shard *shard)
{
    double heard_s = shard->holder ? shard->holder->heard_s : shard->claimed_s;
    return ledger->stamp_s < heard_s + HEARD_S && !hzd_ledger_is_stuck(ledger, shard);
}

static hzd_mark latest_mark(const hzd_ledger *self)
{
    return (hzd_mark){self->changes, HZD_AFTER_STEPS, self->time_s};
}

hzd_mark hzd_ledger_least_mark(const hzd_ledger *ledger, const hzd_shard_set *shards)
{
    hzd_mark least = latest_mark(ledger);
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        if ((!shards || hzd_shards_have(shards, shard)) &&
            hzd_mark_compare(ledger->shards[shard].mark, least) < 0)
            least = ledger->shards[shard].mark;
    return least;
}

uint64_t hzd_ledger_least_delivered(const hzd_ledger *ledger, const hzd_shard_set *shards)
{
    uint64_t least = UINT64_MAX;
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        if (!shards || hzd_shards_have(shards, shard))
            least = MIN(least, ledger->shards[shard].delivered_seq);
    return least;
}

/* Any record. */

static hzd_member *add_member(hzd_ledger *self, const char *name)
{
    hzd_member *member = g_new0(hzd_member, 1);
    g_strlcpy(member->name, name, sizeof member->name);
    g_tree_insert(self->members, member->name, member);
    return member;
}

static void forget_the_gone(hzd_ledger *self)
{
    g_autoptr(GPtrArray) gone = g_ptr_array_new();
    for (GTreeNode *node = g_tree_node_first(self->members); node; node = g_tree_node_next(node)) {
        hzd_member *member = g_tree_node_value(node);
        hzd_shard_set held = hzd_ledger_held(self, member->name);
        if (self->stamp_s > member->heard_s + FORGOTTEN_AFTER_S && !hzd_shards_any(&held))
            g_ptr_array_add(gone, member->name);
    }
    for (guint i = 0; i < gone->len; i++)
        g_tree_remove(self->members, gone->pdata[i]);
}

static void hear(hzd_ledger *self, const char *name)
{
    hzd_member *member = g_tree_lookup(self->members, name);
    if (!member) {
        forget_the_gone(self);
        member = add_member(self, name);
    }
    member->heard_s = self->stamp_s;
}

static hzd_change *follow_clock(hzd_ledger *self, double stamp_s)
{
    double before_s = self->time_s;
    if (self->charter.simulated) {
        double passed_s = CLAMP(stamp_s - self->stamp_s, 0, SIMULATED_GAP_MAX_S);
        self->time_s = fmin(before_s + passed_s * self->charter.speed, HZ_TIME_MAX_S);
        return NULL;
    }
    if (stamp_s >= before_s - WAIT_MAX_S && stamp_s <= before_s + CATCH_UP_MAX_S) {
        self->time_s = fmax(before_s, stamp_s);
        return NULL;
    }
    self->time_s = stamp_s;
    hzd_change *jump = hzd_change_new();
    hzd_ledger_take_change(self, jump);
    jump->from_s = before_s;
    return jump;
}

hzd_change *hzd_ledger_enter(hzd_ledger *ledger, const hzd_record *record)
{
    if (ledger->position % AUDIT_EVERY_RECORDS == 0)
        ledger->audit = (hzd_audit){ledger->position, .digest = ledger->digest};
    hzd_change *jump = follow_clock(ledger, record->stamp_s);
    ledger->running_s += CLAMP(record->stamp_s - ledger->stamp_s, 0, RUNNING_GAP_MAX_S);
    ledger->position = record->position;
    ledger->stamp_s = record->stamp_s;
    ledger->size_bytes += record->size + RECORD_OVERHEAD_BYTES;
    if (record->kind == HZD_RECORD_CHECKPOINT)
        ledger->checkpoint_bytes = ledger->size_bytes;
    if (*record->node)
        hear(ledger, record->node);
    return jump;
}

/* Records by their kind. */

/* Whatever it has sent and the log does not yet have is void from here on. */
static void begin_term(const hzd_ledger *self, hzd_member *member)
{
    member->term = self->position;
    member->batches = 0;
}

static void hand_over(const hzd_ledger *self, hzd_shard *shard, hzd_member *taker)
{
    if (shard->holder)
        begin_term(self, shard->holder);
    shard->holder = taker;
    shard->claimed = self->position;
    shard->claimed_s = self->stamp_s;
    shard->worked_s = self->running_s;
}

/* A claim that was made without knowing of another is late, and must not undo that one. */
bool hzd_ledger_take_claim(hzd_ledger *ledger, const char *node, const hzd_claim_body *claim)
{
    hzd_member *member = g_tree_lookup(ledger->members, node);
    if (claim->basis < member->term || claim->basis >= ledger->position)
        return false;
    begin_term(ledger, member);
    for (unsigned number = 0; number < ledger->charter.shards; number++) {
        hzd_shard *shard = &ledger->shards[number];
        bool is_wanted = hzd_shards_have(&claim->shards, number);
        if (shard->holder == member && !is_wanted)
            hand_over(ledger, shard, NULL);
        else if (shard->holder != member && is_wanted &&
                 (!shard->holder || shard->claimed <= claim->basis))
            hand_over(ledger, shard, member);
    }
    return true;
}

bool hzd_ledger_take_events(hzd_ledger *ledger, const char *node, const hzd_events_body *events)
{
    hzd_member *member = g_tree_lookup(ledger->members, node);
    if (member->term == 0 || events->term != member->term ||
        events->number != member->batches + 1 ||
        hzd_mark_compare(events->mark, latest_mark(ledger)) > 0)
        return false;
    member->batches++;
    for (hzd_shard *shard = ledger->shards; shard < ledger->shards + ledger->charter.shards;
         shard++) {
        if (shard->holder != member)
            continue;
        /* A node works up from its least mark, and is silent on each shard until it is there. */
        if (hzd_mark_compare(events->mark, shard->mark) > 0)
            shard->mark = events->mark;
        shard->delivered_seq = MAX(shard->delivered_seq, events->delivered_seq);
        shard->worked_s = ledger->running_s;
    }
    return true;
}

bool hzd_ledger_take_ticket(hzd_ledger *ledger, const char *node, uint64_t ticket)
{
    hzd_member *member = g_tree_lookup(ledger->members, node);
    bool is_new = ticket == 0 || ticket > member->ticket;
    member->ticket = MAX(member->ticket, ticket);
    return is_new;
}

void hzd_ledger_digest(hzd_ledger *ledger, const hzd_record *record)
{
    ledger->digest = ledger->digest * 31 + (uint32_t)record->position + record->crc;
}

void hzd_ledger_take_change(hzd_ledger *ledger, hzd_change *change)
{
    if (change->edits && change->edits->kind == HZD_ADVANCE_CLOCK && ledger->charter.speed == 0)
        ledger->time_s = fmax(ledger->time_s, change->edits->to_s);
    change->number = ++ledger->changes;
    change->from_s = change->time_s = ledger->time_s;
}

/* Storing. */

static gboolean write_member(void *name, void *each, void *writer)
{
    const hzd_member *member = each;
    hz_write_map(writer, name);
    hz_write_count(writer, "term", member->term);
    hz_write_count(writer, "batches", member->batches);
    hz_write_count(writer, "ticket", member->ticket);
    hz_write_number(writer, "heard", member->heard_s);
    hz_write_end(writer);
    return false;
}

static void write_shard(hz_writer *writer, const hzd_shard *shard)
{
    hz_write_map(writer, NULL);
    if (shard->holder)
        hz_write_text(writer, "holder", shard->holder->name);
    hz_write_count(writer, "claimed", shard->claimed);
    hz_write_number(writer, "claimed_at", shard->claimed_s);
    hzd_mark_write(writer, shard->mark);
    hz_write_count(writer, "delivered", shard->delivered_seq);
    hz_write_end(writer);
}

void hzd_ledger_write(hz_writer *writer, const hzd_ledger *ledger)
{
    hz_write_count(writer, "size_bytes", ledger->size_bytes);
    hz_write_count(writer, "changes", ledger->changes);
    hz_write_count(writer, "digest", ledger->digest);
    hz_write_number(writer, "time", ledger->time_s);
    hz_write_map(writer, "nodes");
    g_tree_foreach(ledger->members, write_member, writer);
    hz_write_end(writer);
    hz_write_array(writer, "shards");
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        write_shard(writer, &ledger->shards[shard]);
    hz_write_end(writer);
}

static hz_status read_member(void *ledger, const char *name, const hz_value *map, hz_error *error)
{
    if (hzd_ledger_member(ledger, name))
        return hz_fail(error, HZ_BAD_REQUEST, "is given twice");
    hzd_member *member = add_member(ledger, name);
    HZ_TRY(hzd_read_count(map, "term", &member->term, error));
    HZ_TRY(hzd_read_count(map, "batches", &member->batches, error));
    HZ_TRY(hzd_read_count(map, "ticket", &member->ticket, error));
    return hzd_read_number(map, "heard", &member->heard_s, error);
}

static hz_status read_shard(const hzd_ledger *self, const hz_value *map, hzd_shard *shard,
                            hz_error *error)
{
    hzd_id holder = "";
    HZ_TRY(hz_field_label(map, "holder", HZ_OPTIONAL, holder, sizeof holder, error));
    shard->holder = g_tree_lookup(self->members, holder);
    HZ_TRY(hzd_read_count(map, "claimed", &shard->claimed, error));
    HZ_TRY(hzd_read_number(map, "claimed_at", &shard->claimed_s, error));
    HZ_TRY(hzd_mark_read(map, &shard->mark, error));
    return hzd_read_count(map, "delivered", &shard->delivered_seq, error);
}

hz_status hzd_ledger_read(const hz_value *map, hzd_ledger *ledger, hz_error *error)
{
    msgpack_object_array shards;
    uint64_t digest;
    HZ_TRY(hz_field_count(map, "digest", HZ_REQUIRED, 0, UINT32_MAX, &digest, error));
    ledger->digest = (uint32_t)digest;
    HZ_TRY(hzd_read_count(map, "size_bytes", &ledger->size_bytes, error));
    HZ_TRY(hzd_read_count(map, "changes", &ledger->changes, error));
    HZ_TRY(hz_field_time(map, "time", HZ_REQUIRED, &ledger->time_s, error));
    HZ_TRY(hzd_read_map(map, "nodes", read_member, ledger, error));
    HZ_TRY(hz_field_array(map, "shards", HZ_REQUIRED, &shards, error));
    if (shards.size != ledger->charter.shards)
        return hz_fail(error, HZ_BAD_REQUEST, "shards: there must be %u", ledger->charter.shards);
    for (unsigned shard = 0; shard < shards.size; shard++)
        HZ_TRY(read_shard(ledger, &shards.ptr[shard], &ledger->shards[shard], error));
    ledger->checkpoint_bytes = ledger->size_bytes;
    return HZ_OK;
}
