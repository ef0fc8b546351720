/* Carrying a change of observers, or a jump of the time, through the objects one by one. */
#include <string.h>

#include "lib/engine/state.h"

hz_sweep *hz_sweep_begin(hz_engine *engine, hz_cause cause, double time_s)
{
    size_t words = engine->network->words;
    hz_sweep *sweep = g_new(hz_sweep, 1);
    *sweep = (hz_sweep){
        .round = {.number = ++engine->sweeps_begun, .under_way = true},
        .added = g_new0(hz_word, words),
        .changed = g_new0(hz_word, words),
        .removed = g_new0(hz_word, words),
        .cause = cause,
        .time_s = time_s,
    };
    g_queue_push_tail(&engine->sweeps, sweep);
    return sweep;
}

void hz_sweep_free(void *sweep)
{
    hz_sweep *self = sweep;
    g_free(self->added);
    g_free(self->changed);
    g_free(self->removed);
    g_free(self);
}

bool hz_round_continue(hz_engine *engine, hz_round *round)
{
    GTreeNode *next = engine->changed ? g_tree_upper_bound(engine->entries, round->last_id) : NULL;
    round->under_way = next != NULL;
    if (next) {
        hz_entry *entry = g_tree_node_value(next);
        memcpy(round->last_id, entry->id, sizeof entry->id);
        hz_entry_visit(engine, entry);
    }
    return round->under_way;
}

static void widen(hz_word **row, size_t words, size_t new_words)
{
    if (words == new_words)
        return;
    *row = g_renew(hz_word, *row, new_words);
    memset(*row + words, 0, (new_words - words) * sizeof(hz_word));
}

void hz_rows_widen(hz_engine *engine, size_t words)
{
    size_t new_words = engine->network->words;
    hz_word **rows[] = {&engine->active, &engine->asked, &engine->watchers, &engine->seeing,
                        &engine->scanned};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        widen(rows[i], words, new_words);
    for (GList *link = engine->sweeps.head; link; link = link->next) {
        hz_sweep *sweep = link->data;
        widen(&sweep->added, words, new_words);
        widen(&sweep->changed, words, new_words);
        widen(&sweep->removed, words, new_words);
    }
}

bool hz_entry_is_current(const hz_engine *engine, const hz_entry *entry)
{
    return entry->swept == engine->sweeps_begun && entry->jumped == engine->jump.round.number;
}

/* A later sweep may have removed some of `slots` already. */
static void redo_active(hz_engine *engine, hz_entry *entry, const hz_word *slots, double time_s,
                        hz_cause cause)
{
    for (size_t word = 0; word < entry->words; word++)
        engine->asked[word] = slots[word] & engine->active[word];
    if (hz_bits_any(engine->asked, entry->words))
        hz_entry_redo(engine, entry, engine->asked, time_s, cause);
}

void hz_entry_visit(hz_engine *engine, hz_entry *entry)
{
    if (!engine->changed)
        return;
    bool must_jump = entry->jumped != engine->jump.round.number;
    widen(&entry->visible, entry->words, engine->network->words);
    entry->words = engine->network->words;

    for (const GList *link = engine->sweeps.head; link; link = link->next) {
        const hz_sweep *sweep = link->data;
        if (sweep->round.number <= entry->swept)
            continue;
        if (hz_bits_any(sweep->removed, entry->words))
            hz_entry_hide(engine, entry, sweep->removed, engine->time_s, HZ_CAUSE_REMOVED);
        if (must_jump)
            continue;
        redo_active(engine, entry, sweep->added, engine->time_s, HZ_CAUSE_ADDED);
        redo_active(engine, entry, sweep->changed,
                    isnan(sweep->time_s) ? engine->time_s : sweep->time_s, sweep->cause);
    }
    if (must_jump) {
        hz_entry_begin(engine, entry);
        hz_entry_redo(engine, entry, engine->active, engine->time_s, engine->jump.cause);
    }
    entry->swept = engine->sweeps_begun;
    entry->jumped = engine->jump.round.number;
}

bool hz_engine_sweep(hz_engine *engine)
{
    hz_sweep *oldest = g_queue_peek_head(&engine->sweeps);
    if (!oldest || hz_round_continue(engine, &oldest->round))
        return oldest;

    /* Only now that no row has them can the removed observers' slots be used again. */
    for (size_t word = 0; word < engine->network->words; word++)
        HZ_BITS_FOREACH (slot, oldest->removed[word], word)
            hz_network_vacate(engine->network, slot);
    hz_sweep_free(g_queue_pop_head(&engine->sweeps));
    return engine->sweeps.length > 0;
}

uint64_t hz_engine_sweeps_begun(const hz_engine *engine)
{
    return engine->sweeps_begun;
}

uint64_t hz_engine_sweeps_ended(const hz_engine *engine)
{
    return engine->sweeps_begun - engine->sweeps.length;
}
