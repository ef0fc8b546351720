/* Reading the registries and the visible pairs. */
#include "lib/engine/state.h"

hz_engine_counts hz_engine_count(const hz_engine *engine)
{
    return (hz_engine_counts){
        .observers = (size_t)g_tree_nnodes(engine->slots),
        .objects = (size_t)g_tree_nnodes(engine->entries),
        .visible_pairs = engine->visible_pairs,
    };
}

static size_t slot_of(GTreeNode *node)
{
    return GPOINTER_TO_SIZE(g_tree_node_value(node));
}

hz_observer *hz_engine_observer(const hz_engine *engine, const char *id)
{
    GTreeNode *node = g_tree_lookup_node(engine->slots, id);
    return node ? engine->network->sites[slot_of(node)].observer : NULL;
}

hz_object *hz_engine_object(const hz_engine *engine, const char *id)
{
    const hz_entry *entry = g_hash_table_lookup(engine->by_id, id);
    return entry ? entry->object : NULL;
}

GPtrArray *hz_engine_list_observers(const hz_engine *engine, const char *after_id, size_t limit)
{
    GPtrArray *observers = hz_observer_array_new();
    GTreeNode *node = g_tree_upper_bound(engine->slots, after_id);
    for (; node && observers->len < limit; node = g_tree_node_next(node))
        g_ptr_array_add(observers, hz_observer_ref(engine->network->sites[slot_of(node)].observer));
    return observers;
}

GPtrArray *hz_engine_list_objects(const hz_engine *engine, const char *after_id, size_t limit)
{
    GPtrArray *objects = hz_object_array_new();
    GTreeNode *node = g_tree_upper_bound(engine->entries, after_id);
    for (; node && objects->len < limit; node = g_tree_node_next(node))
        g_ptr_array_add(objects, hz_object_ref(((hz_entry *)g_tree_node_value(node))->object));
    return objects;
}

const char *hz_engine_next_object(const hz_engine *engine, const char *after_id)
{
    GTreeNode *node = g_tree_upper_bound(engine->entries, after_id);
    return node ? g_tree_node_key(node) : NULL;
}

hz_presence hz_engine_presence(hz_engine *engine, const char *object_id)
{
    hz_entry *entry = g_hash_table_lookup(engine->by_id, object_id);
    return hz_tracker_presence(&entry->path.tracker, engine->time_s);
}

hz_verdict hz_engine_judge(hz_engine *engine, const char *observer_id, const char *object_id)
{
    size_t slot = slot_of(g_tree_lookup_node(engine->slots, observer_id));
    hz_entry *entry = g_hash_table_lookup(engine->by_id, object_id);
    return hz_judge_tracked(engine->carriers, &engine->network->sites[slot], entry->object,
                            &entry->path.tracker, engine->time_s);
}

static void tell(hz_engine *engine, size_t slot, const hz_entry *entry, const hz_state *state,
                 hz_sighting_fn *found, void *context)
{
    hz_site carried;
    const hz_site *site = hz_carriers_place(engine->carriers, &engine->network->sites[slot],
                                            engine->time_s, &carried);
    hz_look look = hz_site_look(site, state);
    bool placed = site->carrier || !hz_site_rides(site);
    found(context, site->observer, entry->object, placed ? &look : NULL);
}

void hz_engine_seen_by(hz_engine *engine, const char *observer_id, hz_sighting_fn *found,
                       void *context)
{
    size_t slot = slot_of(g_tree_lookup_node(engine->slots, observer_id));
    GTreeNode *node = g_tree_node_first(engine->entries);
    for (; node; node = g_tree_node_next(node)) {
        hz_entry *entry = g_tree_node_value(node);
        if (slot / HZ_WORD_BITS >= entry->words || !hz_bits_test(entry->visible, slot))
            continue;
        hz_state state = hz_tracker_state(&entry->path.tracker, engine->time_s);
        tell(engine, slot, entry, &state, found, context);
    }
}

void hz_engine_seeing(hz_engine *engine, const char *object_id, hz_sighting_fn *found,
                      void *context)
{
    hz_entry *entry = g_hash_table_lookup(engine->by_id, object_id);
    hz_state state = hz_tracker_state(&entry->path.tracker, engine->time_s);
    for (size_t word = 0; word < entry->words; word++)
        HZ_BITS_FOREACH (slot, entry->visible[word], word)
            tell(engine, slot, entry, &state, found, context);
}

void hz_engine_watchers(const hz_engine *engine, const char *object_id, GPtrArray *observers)
{
    const hz_entry *entry = g_hash_table_lookup(engine->by_id, object_id);
    for (size_t word = 0; word < entry->words; word++)
        HZ_BITS_FOREACH (slot, entry->visible[word], word)
            g_ptr_array_add(observers, engine->network->sites[slot].observer);
}
