/* Keeping one object's row of visible pairs true, now and as time goes by. */
#include <string.h>

#include "lib/engine/state.h"

void hz_entry_flip(hz_engine *engine, hz_entry *entry, size_t slot, double time_s, hz_cause cause,
                   const hz_state *state)
{
    const hz_site *site = &engine->network->sites[slot];
    hz_change change = {
        .time_s = time_s,
        .rise = !hz_bits_test(entry->visible, slot),
        .cause = cause,
        .observer = site->observer,
        .object = entry->object,
        .has_look =
            state && hz_carriers_presence(engine->carriers, site, engine->time_s) == HZ_PRESENT,
    };
    hz_site carried;
    if (change.has_look)
        change.look = hz_site_look(
            hz_carriers_place(engine->carriers, site, engine->time_s, &carried), state);
    hz_bits_put(entry->visible, slot, change.rise);
    engine->visible_pairs += change.rise ? 1 : SIZE_MAX;
    engine->changed(engine->context, &change);
}

const hz_state *hz_entry_locate(const hz_engine *engine, hz_entry *entry, hz_state *state)
{
    if (hz_tracker_presence(&entry->path.tracker, engine->time_s) != HZ_PRESENT)
        return NULL;
    *state = hz_tracker_state(&entry->path.tracker, engine->time_s);
    return state;
}

static const hz_crossing *next_crossing(const hz_entry *entry)
{
    const GArray *ahead = entry->ahead;
    return ahead && ahead->len ? &g_array_index(ahead, hz_crossing, ahead->len - 1) : NULL;
}

static hz_crossing take_crossing(hz_entry *entry)
{
    hz_crossing crossing = *next_crossing(entry);
    g_array_set_size(entry->ahead, entry->ahead->len - 1);
    return crossing;
}

static double next_duty_s(const hz_entry *entry)
{
    const hz_crossing *next = next_crossing(entry);
    return next ? next->time_s : entry->known_s;
}

static void forget_crossings(hz_entry *entry, const hz_word *slots)
{
    if (!entry->ahead)
        return;
    hz_crossing *crossings = (hz_crossing *)entry->ahead->data;
    guint kept = 0;
    for (guint i = 0; i < entry->ahead->len; i++)
        if (!hz_bits_test(slots, crossings[i].slot))
            crossings[kept++] = crossings[i];
    g_array_set_size(entry->ahead, kept);
}

static int compare_latest_first(const void *left, const void *right)
{
    const hz_crossing *a = left, *b = right;
    if (a->time_s != b->time_s)
        return a->time_s > b->time_s ? -1 : 1;
    return (a->slot < b->slot) - (a->slot > b->slot);
}

/* Adds the crossings of `slots` from now until `known_s`. */
static void search_ahead(hz_engine *engine, hz_entry *entry, const hz_word *slots)
{
    if (!hz_bits_any(slots, entry->words))
        return;
    if (!entry->ahead)
        entry->ahead = g_array_new(FALSE, FALSE, sizeof(hz_crossing));
    memcpy(engine->scanned, entry->visible, entry->words * sizeof(hz_word));
    hz_scan scan = {
        .network = engine->network,
        .carriers = engine->carriers,
        .path = &entry->path,
        .watched = slots,
        .visible = engine->scanned,
        .crossings = entry->ahead,
    };
    /* At the very end of a cell, that is the present instant alone. */
    double end_s = hz_max(entry->known_s, nextafter(engine->time_s, INFINITY));
    hz_scan_all(&scan, (hz_span){engine->time_s, end_s});
    g_array_sort(entry->ahead, compare_latest_first);
}

void hz_entry_begin(hz_engine *engine, hz_entry *entry)
{
    hz_span holds = {-INFINITY, INFINITY};
    if (!entry->still)
        entry->known_s = hz_path_cell(&entry->path, engine->time_s).end_s;
    else if (hz_tracker_stretch(&entry->path.tracker, &holds))
        entry->known_s = engine->time_s < holds.start_s ? holds.start_s : holds.end_s;
}

void hz_entry_hide(hz_engine *engine, hz_entry *entry, const hz_word *slots, double time_s,
                   hz_cause cause)
{
    forget_crossings(entry, slots);
    hz_state state;
    const hz_state *located = NULL;
    for (size_t word = 0; word < entry->words; word++) {
        HZ_BITS_FOREACH (slot, entry->visible[word] & slots[word], word) {
            located = located ? located : hz_entry_locate(engine, entry, &state);
            hz_entry_flip(engine, entry, slot, time_s, cause, located);
        }
    }
}

/* Adds to the row `seeing` those of `slots` that see the object now, and queues what comes later.
 */
static void search_from_now(hz_engine *engine, hz_entry *entry, const hz_word *slots)
{
    if (!hz_bits_any(slots, entry->words))
        return;
    entry->known_s = hz_min(entry->known_s, hz_path_cell(&entry->path, engine->time_s).end_s);
    search_ahead(engine, entry, slots);

    for (size_t word = 0; word < entry->words; word++)
        engine->seeing[word] |= entry->visible[word] & slots[word];
    for (guint i = entry->ahead->len; i--;) {
        hz_crossing crossing = g_array_index(entry->ahead, hz_crossing, i);
        if (crossing.time_s > engine->time_s)
            break;
        if (hz_bits_test(slots, crossing.slot)) {
            hz_bits_put(engine->seeing, crossing.slot, crossing.rise);
            g_array_remove_index(entry->ahead, i);
        }
    }
}

/* Fills the row `seeing`. For a still object, one test settles every site that is not timed. */
static void find_seeing(hz_engine *engine, hz_entry *entry, const hz_word *slots,
                        const hz_state *located)
{
    const hz_network *network = engine->network;
    hz_network_watchers(network, slots, entry->object, engine->watchers);
    if (entry->still && located)
        hz_network_test(network, engine->watchers, located->position_m, engine->seeing);
    else
        for (size_t word = 0; word < entry->words; word++)
            engine->seeing[word] = 0;

    for (size_t word = 0; entry->still && word < entry->words; word++)
        engine->watchers[word] &= located ? network->timed[word] : 0;
    search_from_now(engine, entry, engine->watchers);
}

void hz_entry_redo(hz_engine *engine, hz_entry *entry, const hz_word *slots, double time_s,
                   hz_cause cause)
{
    if (!engine->changed)
        return;
    hz_state state;
    const hz_state *located = hz_entry_locate(engine, entry, &state);
    forget_crossings(entry, slots);
    find_seeing(engine, entry, slots, located);
    for (size_t word = 0; word < entry->words; word++)
        HZ_BITS_FOREACH (slot, (entry->visible[word] ^ engine->seeing[word]) & slots[word], word)
            hz_entry_flip(engine, entry, slot, time_s, cause, located);

    /* Being called too soon is harmless, which spares the agenda a move for every report. */
    hz_agenda_move(engine, entry, hz_min(entry->due_s, next_duty_s(entry)));
}

void hz_entry_expire(hz_engine *engine, hz_entry *entry)
{
    hz_entry_hide(engine, entry, engine->active, entry->known_s, HZ_CAUSE_EXPIRED);
    entry->known_s = INFINITY;
}

static void release(hz_engine *engine, hz_entry *entry, hz_crossing crossing)
{
    hz_tracker *tracker = &entry->path.tracker;
    if (crossing.lost) {
        const hz_site *site = &engine->network->sites[crossing.slot];
        bool decayed = hz_tracker_presence(tracker, crossing.time_s) == HZ_DECAYED ||
                       hz_carriers_presence(engine->carriers, site, crossing.time_s) == HZ_DECAYED;
        hz_entry_flip(engine, entry, crossing.slot, crossing.time_s,
                      decayed ? HZ_CAUSE_DECAYED : HZ_CAUSE_EXPIRED, NULL);
    } else {
        hz_state state = hz_tracker_state(tracker, crossing.time_s);
        hz_entry_flip(engine, entry, crossing.slot, crossing.time_s, HZ_CAUSE_MOTION, &state);
    }
}

static void do_next_duty(hz_engine *engine, hz_entry *entry)
{
    if (next_crossing(entry)) {
        release(engine, entry, take_crossing(entry));
    } else if (entry->still &&
               hz_tracker_presence(&entry->path.tracker, engine->time_s) == HZ_EXPIRED) {
        hz_entry_expire(engine, entry);
    } else if (entry->still) {
        hz_entry_begin(engine, entry);
        hz_entry_redo(engine, entry, engine->active, engine->time_s, HZ_CAUSE_MOTION);
    } else {
        hz_entry_begin(engine, entry);
        hz_network_watchers(engine->network, engine->active, entry->object, engine->watchers);
        search_ahead(engine, entry, engine->watchers);
    }
}

void hz_entry_attend(hz_engine *engine, hz_entry *entry)
{
    if (next_duty_s(entry) <= engine->time_s)
        do_next_duty(engine, entry);
    hz_agenda_move(engine, entry, next_duty_s(entry));
}
