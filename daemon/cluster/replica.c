#include "daemon/cluster/replica.h"

#include "daemon/sources/policy.h"

hzd_replica *hzd_replica_new(hzd_core *core, hzd_ledger *ledger)
{
    hz_engine *old = core->engine;
    core->engine = hz_engine_new(hz_engine_world(old), ledger->time_s, NULL, NULL);
    hz_engine_free(old);
    hzd_holdings_free(core->holdings);
    core->holdings = hzd_holdings_new();
    core->admitted = (hzd_census){0};

    hzd_replica *replica = g_new(hzd_replica, 1);
    *replica = (hzd_replica){
        .core = core,
        .ledger = ledger,
        .pairs = hzd_pairs_new(),
        .observer_revisions = hzd_revisions_new(),
        .object_revisions = hzd_revisions_new(),
        .histories = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
    };
    return replica;
}

void hzd_replica_free(hzd_replica *replica)
{
    g_queue_clear_full(&replica->tail, (GDestroyNotify)hzd_change_unref);
    g_hash_table_unref(replica->histories);
    hzd_revisions_free(replica->object_revisions);
    hzd_revisions_free(replica->observer_revisions);
    hzd_pairs_free(replica->pairs);
    hzd_ledger_free(replica->ledger);
    g_free(replica);
}

/* Changes. */

/*
 * These depend on what was held when they were planned: newer elements, groups, other holders. And
 * one that was given up on, but reaches the log late, must not undo what has been done since.
 */
static bool is_planned(const hzd_edit *edit)
{
    return hzd_edit_is_of_observers(edit) || edit->kind == HZD_PUT_OBJECTS ||
           edit->kind == HZD_REMOVE_OBJECTS || edit->kind == HZD_HOLD_OBJECTS ||
           edit->kind == HZD_RELEASE_OBJECTS;
}

static hzd_revisions *revisions_for(const hzd_replica *self, const hzd_edit *edit)
{
    return hzd_edit_is_of_observers(edit) ? self->observer_revisions : self->object_revisions;
}

bool hzd_replica_conflicts(const hzd_replica *replica, const hzd_change *change)
{
    if (change->basis == replica->ledger->changes)
        return false;
    for (const hzd_edit *edit = change->edits; edit; edit = edit->next) {
        bool is_checked = is_planned(edit) || edit->kind == HZD_RELY_ON_OBJECTS;
        for (guint i = 0; is_checked && i < edit->items->len; i++)
            if (hzd_revisions_of(revisions_for(replica, edit), hzd_edit_id(edit, i)) >
                change->basis)
                return true;
    }
    return false;
}

static void count_observers(hzd_replica *self, const hzd_edit *edit)
{
    for (guint i = 0; i < edit->items->len; i++) {
        const char *id = hzd_edit_id(edit, i);
        size_t *count = &self->observers[hzd_shard_of(id, self->ledger->charter.shards)];
        *count -= hz_engine_observer(self->core->engine, id) != NULL;
        *count += edit->kind == HZD_PUT_OBSERVERS;
    }
}

static void keep_history(hzd_replica *self, const hzd_history *history)
{
    hzd_history *copy = g_memdup2(history, sizeof *history);
    g_hash_table_replace(self->histories, copy->key, copy);
}

static void apply(hzd_replica *self, hzd_step step)
{
    hzd_core *core = self->core;
    if (hzd_edit_is_of_observers(step.edit))
        count_observers(self, step.edit);
    if (step.edit->kind == HZD_PUT_HISTORIES)
        keep_history(self, hzd_step_item(step));
    if (hzd_step_is_overtaken(step, core->engine))
        self->effects.outdated++;
    else
        hzd_apply(core, step, &self->effects);
    while (hz_engine_sweep(core->engine))
        continue;
    hz_engine_counts counts = hz_engine_count(core->engine);
    core->admitted = (hzd_census){counts.observers, counts.objects};
}

/* One step takes all of an edit's observers. */
static void revise(hzd_replica *self, hzd_step step)
{
    guint end = hzd_edit_is_of_observers(step.edit) ? step.edit->items->len : step.index + 1;
    for (guint i = step.index; is_planned(step.edit) && i < end; i++)
        hzd_revisions_note(revisions_for(self, step.edit), hzd_edit_id(step.edit, i),
                           self->applying->number);
}

static bool has_observer(const void *engine, const char *id)
{
    return hz_engine_observer(engine, id);
}

static bool has_object(const void *engine, const char *id)
{
    return hz_engine_object(engine, id);
}

void hzd_replica_forget_removed(hzd_replica *replica)
{
    hzd_revisions_forget(replica->observer_revisions, has_observer, replica->core->engine);
    hzd_revisions_forget(replica->object_revisions, has_object, replica->core->engine);
}

void hzd_replica_begin(hzd_replica *replica, hzd_change *change)
{
    g_queue_push_tail(&replica->tail, hzd_change_ref(change));
    replica->applying = change;
    replica->step = hzd_step_first(change->edits);
    replica->effects = (hzd_effects){0};
}

hzd_change *hzd_replica_step(hzd_replica *replica)
{
    hzd_step step = replica->step;
    hz_engine *engine = replica->core->engine;
    if (!step.edit)
        return g_steal_pointer(&replica->applying);
    /* Queries, which come between the steps, have the engine at the present. */
    hz_engine_jump(engine, replica->applying->time_s, HZ_CAUSE_CLOCK);
    hzd_change_note(replica->applying, step, engine);
    revise(replica, step);
    apply(replica, step);
    replica->step = hzd_step_next(step);
    return NULL;
}

void hzd_replica_restore(hzd_replica *replica, const hzd_edit *edits)
{
    for (hzd_step step = hzd_step_first(edits); step.edit; step = hzd_step_next(step))
        apply(replica, step);
}

uint64_t hzd_replica_basis(const hzd_replica *replica)
{
    return replica->ledger->changes - (replica->applying != NULL);
}

/* Events. */

void hzd_replica_fold(hzd_replica *replica, const GString *events)
{
    hzd_batch batch = {0, events->str, events->len};
    for (hz_event_view event; hzd_batch_next(&batch, &event);)
        hzd_pairs_put(replica->pairs, event.observer_id, event.object_id, event.rise);
    uint64_t done = hzd_mark_changes_done(hzd_ledger_least_mark(replica->ledger, NULL));
    for (hzd_change *first; (first = g_queue_peek_head(&replica->tail)) && first->number <= done;)
        hzd_change_unref(g_queue_pop_head(&replica->tail));
}

hzd_brief *hzd_replica_brief(const hzd_replica *replica, const hzd_member *member)
{
    const hzd_ledger *ledger = replica->ledger;
    const hz_engine *engine = replica->core->engine;
    hzd_shard_set held = hzd_ledger_held(ledger, member->name);
    hzd_mark least_mark = hzd_ledger_least_mark(ledger, &held);
    uint64_t done = hzd_mark_changes_done(least_mark);
    if (ledger->changes - done > replica->tail.length)
        return NULL;

    hzd_brief *brief = g_new(hzd_brief, 1);
    *brief = (hzd_brief){
        .term = member->term,
        .shard_count = ledger->charter.shards,
        .held = held,
        .least_mark = least_mark,
        .correction = HZ_CAUSE_RESTART,
        .world = *hz_engine_world(engine),
        .observers = hz_engine_list_observers(engine, "", SIZE_MAX),
        .objects = hz_engine_list_objects(engine, "", SIZE_MAX),
        .changes = hzd_change_array_new(),
    };
    hz_eop_ref(brief->world.eop);
    for (unsigned shard = 0; shard < brief->shard_count; shard++)
        brief->marks[shard] = ledger->shards[shard].mark;
    for (const GList *link = replica->tail.head; link; link = link->next)
        if (((hzd_change *)link->data)->number > done)
            g_ptr_array_add(brief->changes, hzd_change_ref(link->data));
    brief->pairs = hzd_pairs_copy(replica->pairs, hzd_brief_covers, brief);
    return brief;
}
