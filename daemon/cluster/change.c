#include "daemon/cluster/change.h"

#include "daemon/core.h"
#include "daemon/store/fields.h"

typedef struct replaced {
    const char *id; /* the edit's */
    bool is_observer;
    hz_observer *observer; /* both NULL if there was none */
    hz_object *object;
} replaced;

static void clear_replaced(void *data)
{
    replaced *self = data;
    g_clear_pointer(&self->observer, hz_observer_unref);
    g_clear_pointer(&self->object, hz_object_unref);
}

hzd_change *hzd_change_new(void)
{
    hzd_change *change = g_new0(hzd_change, 1);
    change->references = 1;
    change->undo = g_array_new(false, false, sizeof(replaced));
    g_array_set_clear_func(change->undo, clear_replaced);
    return change;
}

hzd_change *hzd_change_ref(hzd_change *change)
{
    atomic_fetch_add(&change->references, 1);
    return change;
}

void hzd_change_unref(hzd_change *change)
{
    if (atomic_fetch_sub(&change->references, 1) > 1)
        return;
    g_array_unref(change->undo);
    hzd_edits_free(change->edits);
    g_free(change);
}

GPtrArray *hzd_change_array_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)hzd_change_unref);
}

void hzd_change_write(hz_writer *writer, uint64_t ticket, uint64_t basis, const hzd_edit *edits)
{
    hz_write_map(writer, NULL);
    hz_write_count(writer, "ticket", ticket);
    hz_write_count(writer, "basis", basis);
    hzd_edits_write(writer, edits);
    hz_write_end(writer);
}

hz_status hzd_change_read(const hz_value *map, hzd_change *change, hz_error *error)
{
    HZ_TRY(hzd_read_count(map, "ticket", &change->ticket, error));
    HZ_TRY(hzd_read_count(map, "basis", &change->basis, error));
    return hzd_edits_read(map, &change->edits, error);
}

bool hzd_step_is_overtaken(hzd_step step, const hz_engine *engine)
{
    if (step.edit->kind != HZD_REPORT_POSITIONS)
        return false;
    const hz_object *known = hz_engine_object(engine, hzd_edit_id(step.edit, step.index));
    return known && (!hz_ephemeris_is_report(known->ephemeris) ||
                     hzd_check_groups(known, step.edit->label, NULL) != HZ_OK);
}

static void note_observers(hzd_change *self, const hzd_edit *edit, const hz_engine *engine)
{
    for (guint i = 0; i < edit->items->len; i++) {
        const char *id = hzd_edit_id(edit, i);
        hz_observer *was = hz_engine_observer(engine, id);
        replaced noted = {id, true, .observer = was ? hz_observer_ref(was) : NULL};
        g_array_append_val(self->undo, noted);
    }
}

static void note_object(hzd_change *self, const char *id, const hz_engine *engine)
{
    hz_object *was = hz_engine_object(engine, id);
    replaced noted = {id, false, .object = was ? hz_object_ref(was) : NULL};
    g_array_append_val(self->undo, noted);
}

void hzd_change_note(hzd_change *change, hzd_step step, const hz_engine *engine)
{
    hzd_edit_kind kind = step.edit->kind;
    if (hzd_edit_is_of_observers(step.edit))
        note_observers(change, step.edit, engine);
    else if (kind == HZD_PUT_OBJECTS || kind == HZD_REMOVE_OBJECTS || kind == HZD_REPORT_POSITIONS)
        note_object(change, hzd_edit_id(step.edit, step.index), engine);
}

void hzd_change_undo(const hzd_change *change, GHashTable *observers, GHashTable *objects)
{
    for (guint i = change->undo->len; i--;) {
        const replaced *each = &g_array_index(change->undo, replaced, i);
        GHashTable *table = each->is_observer ? observers : objects;
        void *was = each->is_observer ? (void *)each->observer : each->object;
        if (was)
            g_hash_table_replace(table, (char *)each->id, was);
        else
            g_hash_table_remove(table, each->id);
    }
}
