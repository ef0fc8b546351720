/* The registry of objects. */
#include "lib/engine/state.h"

/* The entry with this id, swept; or a new one, whose object is NULL. */
static hz_entry *entry_for(hz_engine *engine, const char *id)
{
    hz_entry *entry = g_hash_table_lookup(engine->by_id, id);
    if (entry) {
        hz_entry_visit(engine, entry);
        return entry;
    }
    size_t words = engine->changed ? engine->network->words : 0;
    entry = g_new(hz_entry, 1);
    *entry = (hz_entry){
        .serial = engine->serials++,
        .visible = g_new0(hz_word, words),
        .words = words,
        .swept = engine->sweeps_begun,
        .jumped = engine->jump.round.number,
        .due_s = INFINITY,
    };
    g_strlcpy(entry->id, id, sizeof entry->id);
    g_tree_insert(engine->entries, entry->id, entry);
    g_hash_table_insert(engine->by_id, entry->id, entry);
    return entry;
}

/* Takes over the caller's reference. */
static void install(hz_engine *engine, hz_entry *entry, hz_object *object)
{
    if (entry->object)
        hz_object_unref(entry->object);
    entry->object = object;
    hz_path_follow(&entry->path, &engine->world, object->ephemeris);
    entry->still = hz_ephemeris_fix(object->ephemeris);
    hz_entry_begin(engine, entry);
}

/* Whoever rides on an object sees from somewhere else when it changes. */
static void move_riders(hz_engine *engine, const char *id, hz_object *carrier, double time_s,
                        hz_cause cause)
{
    if (g_hash_table_size(engine->ridden) && g_hash_table_contains(engine->ridden, id))
        hz_riders_board(engine, id, carrier, hz_sweep_begin(engine, cause, time_s)->changed);
}

void hz_engine_restore_object(hz_engine *engine, hz_object *object)
{
    install(engine, entry_for(engine, object->id), hz_object_ref(object));
    if (g_hash_table_contains(engine->ridden, object->id))
        hz_riders_board(engine, object->id, object, NULL);
}

bool hz_engine_restore_pair(hz_engine *engine, const char *observer_id, const char *object_id)
{
    hz_entry *entry = g_hash_table_lookup(engine->by_id, object_id);
    void *slot;
    if (!entry || !g_tree_lookup_extended(engine->slots, observer_id, NULL, &slot))
        return false;
    engine->visible_pairs += !hz_bits_test(entry->visible, GPOINTER_TO_SIZE(slot));
    hz_bits_put(entry->visible, GPOINTER_TO_SIZE(slot), true);
    return true;
}

void hz_engine_put_object(hz_engine *engine, hz_object *object)
{
    hz_entry *entry = entry_for(engine, object->id);
    hz_cause cause = entry->object ? HZ_CAUSE_UPDATED : HZ_CAUSE_ADDED;
    install(engine, entry, hz_object_ref(object));
    hz_entry_redo(engine, entry, engine->active, engine->time_s, cause);
    move_riders(engine, object->id, object, NAN, cause);
}

hz_report_outcome hz_engine_report(hz_engine *engine, const char *id, const hz_fix *fix,
                                   const char *group)
{
    hz_entry *entry = entry_for(engine, id);
    const hz_fix *latest = entry->object ? hz_ephemeris_fix(entry->object->ephemeris) : NULL;
    /* One that is pending was left in the future by a jump, and must not block those to come. */
    if (latest && fix->time_s < latest->time_s &&
        hz_tracker_presence(&entry->path.tracker, engine->time_s) != HZ_PENDING)
        return HZ_REPORT_OUTDATED;

    hz_cause cause = latest ? HZ_CAUSE_MOTION : entry->object ? HZ_CAUSE_UPDATED : HZ_CAUSE_ADDED;
    hz_object *moved = hz_object_new(id, NULL, hz_ephemeris_from_fix(fix, engine->time_s));
    moved->groups = hz_groups_with(entry->object ? entry->object->groups : NULL, group);
    install(engine, entry, moved);
    if (entry->known_s <= engine->time_s) {
        hz_entry_expire(engine, entry);
        move_riders(engine, id, entry->object, fix->time_s + fix->ttl_s, HZ_CAUSE_EXPIRED);
        return HZ_REPORT_EXPIRED;
    }
    hz_entry_redo(engine, entry, engine->active, fix->time_s, cause);
    move_riders(engine, id, entry->object, fix->time_s, cause);
    return HZ_REPORT_APPLIED;
}

bool hz_engine_remove_object(hz_engine *engine, const char *id)
{
    hz_entry *entry = g_hash_table_lookup(engine->by_id, id);
    if (!entry)
        return false;
    hz_entry_visit(engine, entry);
    hz_entry_hide(engine, entry, engine->active, engine->time_s, HZ_CAUSE_REMOVED);
    hz_agenda_move(engine, entry, INFINITY);
    move_riders(engine, id, NULL, NAN, HZ_CAUSE_REMOVED);
    g_hash_table_remove(engine->by_id, id);
    g_tree_remove(engine->entries, id);
    return true;
}
