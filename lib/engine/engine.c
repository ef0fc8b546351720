/* An engine's life, and its time. */
#include "lib/engine/state.h"

static void free_entry(void *data)
{
    hz_entry *entry = data;
    g_clear_pointer(&entry->ahead, g_array_unref);
    hz_path_clear(&entry->path);
    hz_object_unref(entry->object);
    g_free(entry->visible);
    g_free(entry);
}

hz_engine *hz_engine_new(const hz_world *world, double time_s, hz_change_fn *changed, void *context)
{
    hz_engine *engine = g_new(hz_engine, 1);
    *engine = (hz_engine){
        .world = *world,
        .time_s = time_s,
        .changed = changed,
        .context = context,
        .slots = g_tree_new_full(hz_label_compare, NULL, g_free, NULL),
        .entries = g_tree_new_full(hz_label_compare, NULL, NULL, free_entry),
        .by_id = g_hash_table_new(g_str_hash, g_str_equal),
        .agenda = hz_agenda_new(),
        .ridden = g_hash_table_new(g_str_hash, g_str_equal),
        .carriers = hz_carriers_new(),
    };
    hz_eop_ref(world->eop);
    engine->network = hz_network_new(&engine->world);
    return engine;
}

void hz_engine_free(hz_engine *engine)
{
    g_array_unref(engine->agenda);
    g_hash_table_unref(engine->by_id);
    g_tree_unref(engine->entries);
    g_tree_unref(engine->slots);
    hz_network_free(engine->network);
    g_free(engine->active);
    g_free(engine->asked);
    g_free(engine->watchers);
    g_free(engine->seeing);
    g_free(engine->scanned);
    g_queue_clear_full(&engine->sweeps, hz_sweep_free);
    g_hash_table_unref(engine->ridden);
    hz_carriers_free(engine->carriers);
    hz_eop_unref(engine->world.eop);
    g_free(engine);
}

const hz_world *hz_engine_world(const hz_engine *engine)
{
    return &engine->world;
}

static void forget_path(void *id G_GNUC_UNUSED, void *value, void *world)
{
    hz_entry *entry = value;
    hz_path_follow(&entry->path, world, entry->object->ephemeris);
}

void hz_engine_set_eop(hz_engine *engine, hz_eop *eop)
{
    hz_eop_ref(eop);
    hz_eop_unref(engine->world.eop);
    engine->world.eop = eop;
    g_hash_table_foreach(engine->by_id, forget_path, &engine->world);
    hz_carriers_forget(engine->carriers, NULL);
    /* A jump that is under way has by far the greater effect, so its cause stands. */
    hz_engine_jump(engine, engine->time_s,
                   engine->jump.round.under_way ? engine->jump.cause : HZ_CAUSE_UPDATED);
}

double hz_engine_time_s(const hz_engine *engine)
{
    return engine->time_s;
}

double hz_engine_due_s(const hz_engine *engine)
{
    if (engine->jump.round.under_way)
        return engine->time_s;
    const hz_entry *first = hz_agenda_first(engine);
    return first ? first->due_s : INFINITY;
}

void hz_engine_jump(hz_engine *engine, double time_s, hz_cause cause)
{
    engine->time_s = time_s;
    engine->jump = (hz_jump){{.number = engine->jump.round.number + 1, .under_way = true}, cause};
}

bool hz_engine_step(hz_engine *engine, double until_s)
{
    if (engine->jump.round.under_way && hz_round_continue(engine, &engine->jump.round))
        return true;
    hz_entry *first = hz_agenda_first(engine);
    if (!first || first->due_s > until_s) {
        engine->time_s = hz_max(engine->time_s, until_s);
        return false;
    }
    if (!hz_entry_is_current(engine, first)) {
        hz_entry_visit(engine, first); /* which may give it something to do sooner */
    } else {
        engine->time_s = hz_max(engine->time_s, first->due_s);
        hz_entry_attend(engine, first);
    }
    return true;
}
