#include "daemon/cluster/edits.h"

#include <float.h>
#include <math.h>

#include "daemon/store/fields.h"
#include "daemon/store/history_record.h"
#include "daemon/store/object_record.h"
#include "lib/formats/records.h"

/* One kind of item. Writing may use `scratch`, and reading adds to a GPtrArray. */
typedef struct item_form {
    void (*write)(hz_writer *writer, const void *item, hz_writer *scratch);
    hz_member_fn *read;
    GDestroyNotify free;
    size_t id_offset;
} item_form;

static void write_id(hz_writer *writer, const void *id, hz_writer *scratch G_GNUC_UNUSED)
{
    hz_write_text(writer, NULL, id);
}

static hz_status read_id(void *items, const hz_value *member, hz_error *error)
{
    hzd_id id;
    HZ_TRY(hzd_value_id(member, id, error));
    g_ptr_array_add(items, g_strdup(id));
    return HZ_OK;
}

static void move_record(hz_writer *writer, const char *key, hz_writer *record)
{
    hz_write_bytes(writer, key, hz_writer_data(record), hz_writer_size(record));
    hz_writer_clear(record);
}

static void write_observer(hz_writer *writer, const void *observer, hz_writer *scratch)
{
    hz_observer_write(scratch, observer);
    move_record(writer, NULL, scratch);
}

static hz_status read_observer(void *items, const hz_value *member, hz_error *error)
{
    g_autoptr(hz_document) record = NULL;
    hz_observer *observer;
    HZ_TRY(hzd_value_document(member, &record, error));
    HZ_TRY(hz_observer_read(hz_document_root(record), &observer, error));
    g_ptr_array_add(items, observer);
    return HZ_OK;
}

static void write_object(hz_writer *writer, const void *object, hz_writer *scratch)
{
    hzd_object_record_write(scratch, object);
    move_record(writer, NULL, scratch);
}

static hz_status read_object(void *items, const hz_value *member, hz_error *error)
{
    g_autoptr(hz_document) record = NULL;
    hz_object *object;
    HZ_TRY(hzd_value_document(member, &record, error));
    HZ_TRY(hzd_object_record_read(hz_document_root(record), &object, error));
    g_ptr_array_add(items, object);
    return HZ_OK;
}

static void write_history(hz_writer *writer, const void *history, hz_writer *scratch)
{
    hz_write_map(writer, NULL);
    hz_write_text(writer, "key", ((const hzd_history *)history)->key);
    hzd_history_record_write(scratch, history);
    move_record(writer, "record", scratch);
    hz_write_end(writer);
}

static hz_status read_history(void *items, const hz_value *member, hz_error *error)
{
    hzd_history *history = g_new0(hzd_history, 1);
    g_ptr_array_add(items, history);
    g_autoptr(hz_document) record = NULL;
    const char *data;
    size_t size;
    HZ_TRY(hzd_read_id(member, "key", history->key, error));
    HZ_TRY(hz_field_bytes(member, "record", HZ_REQUIRED, &data, &size, error));
    HZ_TRY(hz_document_from_msgpack(data, size, &record, error));
    return hzd_history_record_read(hz_document_root(record), history, error);
}

/* [id, x_m, y_m, z_m, ttl_s, time?] */
static void write_report(hz_writer *writer, const void *item, hz_writer *scratch G_GNUC_UNUSED)
{
    const hz_report *report = item;
    const hz_fix *fix = &report->fix;
    double numbers[] = {fix->ecef_m.x, fix->ecef_m.y, fix->ecef_m.z, fix->ttl_s, fix->time_s};
    hz_write_array(writer, NULL);
    hz_write_text(writer, NULL, report->id);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers) && !isnan(numbers[i]); i++)
        hz_write_number(writer, NULL, numbers[i]);
    hz_write_end(writer);
}

static hz_status read_report(void *items, const hz_value *member, hz_error *error)
{
    hz_report *report = g_new(hz_report, 1);
    g_ptr_array_add(items, report);
    hz_fix *fix = &report->fix;
    double *numbers[] = {&fix->ecef_m.x, &fix->ecef_m.y, &fix->ecef_m.z, &fix->ttl_s, &fix->time_s};
    msgpack_object_array row = member->via.array;
    if (member->type != MSGPACK_OBJECT_ARRAY || row.size < G_N_ELEMENTS(numbers) ||
        row.size > G_N_ELEMENTS(numbers) + 1)
        return hz_fail(error, HZ_BAD_REQUEST, "is not a report");
    fix->time_s = NAN;
    for (size_t i = 1; i < row.size; i++)
        HZ_TRY(hz_value_number(&row.ptr[i], "a number", -DBL_MAX, DBL_MAX, numbers[i - 1], error));
    return hzd_value_id(&row.ptr[0], report->id, error);
}

static const item_form ids = {write_id, read_id, g_free, 0};
static const item_form observers = {write_observer, read_observer,
                                    (GDestroyNotify)hz_observer_unref, offsetof(hz_observer, id)};
static const item_form objects = {write_object, read_object, (GDestroyNotify)hz_object_unref,
                                  offsetof(hz_object, id)};
static const item_form histories = {write_history, read_history, g_free,
                                    offsetof(hzd_history, key)};
static const item_form reports = {write_report, read_report, g_free, offsetof(hz_report, id)};

static const struct {
    const char *name;
    const item_form *form; /* NULL if it has no items */
} kinds[HZD_EDIT_KIND_COUNT] = {
    [HZD_PUT_OBSERVERS] = {"observer.put", &observers},
    [HZD_PUT_OBJECTS] = {"object.put", &objects},
    [HZD_REMOVE_OBSERVERS] = {"observer.remove", &ids},
    [HZD_REMOVE_OBJECTS] = {"object.remove", &ids},
    [HZD_HOLD_OBJECTS] = {"object.hold", &ids},
    [HZD_RELEASE_OBJECTS] = {"object.release", &ids},
    [HZD_RELY_ON_OBJECTS] = {"object.rely", &ids},
    [HZD_PUT_HISTORIES] = {"history.put", &histories},
    [HZD_REPORT_POSITIONS] = {"position", &reports},
    [HZD_ADVANCE_CLOCK] = {"clock.advance", NULL},
};

const char *hzd_edit_id(const hzd_edit *edit, guint index)
{
    return (const char *)edit->items->pdata[index] + kinds[edit->kind].form->id_offset;
}

static void write_edit(hz_writer *writer, const hzd_edit *edit, hz_writer *scratch)
{
    const item_form *form = kinds[edit->kind].form;
    hz_write_map(writer, NULL);
    hz_write_text(writer, "kind", kinds[edit->kind].name);
    if (edit->label && *edit->label)
        hz_write_text(writer, "label", edit->label);
    if (form) {
        hz_write_array(writer, "items");
        for (guint i = 0; i < edit->items->len; i++)
            form->write(writer, edit->items->pdata[i], scratch);
        hz_write_end(writer);
    } else {
        hz_write_number(writer, "to", edit->to_s);
    }
    hz_write_end(writer);
}

void hzd_edits_write(hz_writer *writer, const hzd_edit *first)
{
    g_autoptr(hz_writer) scratch = hz_writer_new();
    hz_write_array(writer, "edits");
    for (const hzd_edit *edit = first; edit; edit = edit->next)
        if (!kinds[edit->kind].form || (edit->items && edit->items->len > 0))
            write_edit(writer, edit, scratch);
    hz_write_end(writer);
}

/* An edit with what it points to. */
typedef struct owned_edit {
    hzd_edit edit;
    GPtrArray *items;
    hzd_id label;
    struct owned_edit *next;
} owned_edit;

typedef struct chain {
    owned_edit *first, *last;
} chain;

static hz_status read_kind(const hz_value *map, hzd_edit_kind *kind, hz_error *error)
{
    hzd_id name;
    HZ_TRY(hzd_read_id(map, "kind", name, error));
    for (*kind = 0; *kind < HZD_EDIT_KIND_COUNT; ++*kind)
        if (g_str_equal(kinds[*kind].name, name))
            return HZ_OK;
    return hz_fail(error, HZ_BAD_REQUEST, "kind: \"%s\" is unknown", name);
}

static owned_edit *extend(chain *self, hzd_edit_kind kind)
{
    owned_edit *added = g_new0(owned_edit, 1);
    added->edit.kind = kind;
    if (self->last) {
        self->last->next = added;
        self->last->edit.next = &added->edit;
    } else {
        self->first = added;
    }
    return self->last = added;
}

static hz_status read_edit(void *context, const hz_value *map, hz_error *error)
{
    hzd_edit_kind kind;
    HZ_TRY(read_kind(map, &kind, error));
    owned_edit *added = extend(context, kind);
    const item_form *form = kinds[kind].form;
    if (!form)
        return hz_field_time(map, "to", HZ_REQUIRED, &added->edit.to_s, error);
    HZ_TRY(hz_field_label(map, "label", HZ_OPTIONAL, added->label, sizeof added->label, error));
    if (*added->label || kind != HZD_REPORT_POSITIONS) /* a user is the holder without a name */
        added->edit.label = added->label;
    added->edit.items = added->items = g_ptr_array_new_with_free_func(form->free);
    return hz_field_each(map, "items", form->read, added->items, error);
}

hz_status hzd_edits_read(const hz_value *map, hzd_edit **first, hz_error *error)
{
    chain read = {0};
    hz_status status = hz_field_each(map, "edits", read_edit, &read, error);
    *first = (hzd_edit *)read.first;
    return status;
}

void hzd_edits_free(hzd_edit *first)
{
    for (owned_edit *each = (owned_edit *)first, *next; each; each = next) {
        next = each->next;
        g_clear_pointer(&each->items, g_ptr_array_unref);
        g_free(each);
    }
}
