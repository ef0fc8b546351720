/* registry.db: a row for each observer and each object, and what the sources have brought. */
#include "daemon/store/files.h"

#include "daemon/store/body.h"
#include "daemon/store/history_record.h"
#include "daemon/store/object_record.h"
#include "lib/formats/records.h"

const hzd_schema hzd_registry_schema = {
    .file_name = "registry.db",
    .application_id = 0x485a5247, /* "HZRG" */
    .version = 1,
    .tables =
        "CREATE TABLE observers (id TEXT PRIMARY KEY, record BLOB NOT NULL) WITHOUT ROWID;"
        "CREATE TABLE objects (id TEXT PRIMARY KEY, record BLOB NOT NULL) WITHOUT ROWID;"
        "CREATE TABLE holdings (id TEXT, holder TEXT, PRIMARY KEY (id, holder)) WITHOUT ROWID;"
        "CREATE TRIGGER forget AFTER DELETE ON objects"
        " BEGIN DELETE FROM holdings WHERE id = old.id; END;"
        "CREATE TABLE histories (id TEXT PRIMARY KEY, record BLOB NOT NULL) WITHOUT ROWID;"
        "CREATE TABLE body (x_m REAL NOT NULL, y_m REAL NOT NULL, z_m REAL NOT NULL);"
        "CREATE TABLE probe (id INTEGER PRIMARY KEY, filler BLOB);",
};

static const char *const edit_sql[HZD_EDIT_KIND_COUNT] = {
    [HZD_PUT_OBSERVERS] = "REPLACE INTO observers VALUES (?, ?)",
    [HZD_PUT_OBJECTS] = "REPLACE INTO objects VALUES (?, ?)",
    [HZD_REMOVE_OBSERVERS] = "DELETE FROM observers WHERE id = ?",
    [HZD_REMOVE_OBJECTS] = "DELETE FROM objects WHERE id = ?",
    [HZD_HOLD_OBJECTS] = "REPLACE INTO holdings VALUES (?, ?)",
    [HZD_RELEASE_OBJECTS] = "DELETE FROM holdings WHERE id = ? AND holder = ?",
    [HZD_PUT_HISTORIES] = "REPLACE INTO histories VALUES (?, ?)",
};

typedef struct registry_file {
    hzd_registry base;
    sqlite3 *db;
} registry_file;

typedef hz_status record_fn(const hz_value *record, void *into, hz_error *error);

static sqlite3 *db_of(hzd_registry *registry)
{
    return ((registry_file *)registry)->db;
}

static hz_status add_observer(const hz_value *record, void *observers, hz_error *error)
{
    hz_observer *observer;
    HZ_TRY(hz_observer_read(record, &observer, error));
    g_ptr_array_add(observers, observer);
    return HZ_OK;
}

static hz_status add_object(const hz_value *record, void *objects, hz_error *error)
{
    hz_object *object;
    HZ_TRY(hzd_object_record_read(record, &object, error));
    g_ptr_array_add(objects, object);
    return HZ_OK;
}

static hz_status load_row(sqlite3_stmt *row, record_fn *add, void *into, hz_error *error)
{
    g_autoptr(hz_document) document = NULL;
    const void *data = sqlite3_column_blob(row, 1);
    HZ_TRY(hz_document_from_msgpack(data, (size_t)sqlite3_column_bytes(row, 1), &document, error));
    return add(hz_document_root(document), into, error);
}

/* With `id` NULL, every row. */
static hz_status load_table(sqlite3 *db, const char *table, const char *id, record_fn *add,
                            void *into, hz_error *error)
{
    g_autofree char *sql =
        g_strconcat("SELECT id, record FROM ", table, id ? " WHERE id = ?" : "", NULL);
    g_autoptr(sqlite3_stmt) rows = NULL;
    HZ_TRY(hzd_db_prepare(db, sql, &rows, error));
    if (id)
        sqlite3_bind_text(rows, 1, id, -1, SQLITE_STATIC);
    hz_status status = HZ_OK;
    while (hzd_db_next(rows, &status, error)) {
        if (load_row(rows, add, into, error) != HZ_OK) {
            hz_error_prefix(error, "%s: %s: \"%s\": ", sqlite3_db_filename(db, "main"), table,
                            sqlite3_column_text(rows, 0));
            return HZ_STORAGE;
        }
    }
    return status;
}

static hz_status load(hzd_registry *registry, GPtrArray *observers, GPtrArray *objects,
                      hz_error *error)
{
    HZ_TRY(load_table(db_of(registry), "observers", NULL, add_observer, observers, error));
    return load_table(db_of(registry), "objects", NULL, add_object, objects, error);
}

static hz_status load_holdings(hzd_registry *registry, hzd_holdings *holdings, hz_error *error)
{
    g_autoptr(sqlite3_stmt) rows = NULL;
    HZ_TRY(hzd_db_prepare(db_of(registry), "SELECT holder, id FROM holdings", &rows, error));
    hz_status status = HZ_OK;
    while (hzd_db_next(rows, &status, error))
        hzd_holdings_add(holdings, (const char *)sqlite3_column_text(rows, 0),
                         (const char *)sqlite3_column_text(rows, 1));
    return status;
}

static hz_status fill_history(const hz_value *record, void *history, hz_error *error)
{
    return hzd_history_record_read(record, history, error);
}

static hz_status load_history(hzd_registry *registry, hzd_history *history, hz_error *error)
{
    return load_table(db_of(registry), "histories", history->key, fill_history, history, error);
}

/* Returns the item's id. */
static const char *write_record(hz_writer *record, hzd_edit_kind kind, const void *item)
{
    hz_writer_clear(record);
    switch (kind) {
    case HZD_PUT_OBSERVERS:
        hz_observer_write(record, item);
        return ((const hz_observer *)item)->id;
    case HZD_PUT_OBJECTS:
        hzd_object_record_write(record, item);
        return ((const hz_object *)item)->id;
    case HZD_PUT_HISTORIES:
        hzd_history_record_write(record, item);
        return ((const hzd_history *)item)->key;
    default:
        return item;
    }
}

static hz_status apply(sqlite3 *db, const hzd_edit *edit, hz_error *error)
{
    g_autoptr(hz_writer) record = hz_writer_new();
    g_autoptr(sqlite3_stmt) statement = NULL;
    HZ_TRY(hzd_db_prepare(db, edit_sql[edit->kind], &statement, error));
    if (edit->label)
        sqlite3_bind_text(statement, 2, edit->label, -1, SQLITE_STATIC);
    for (guint i = 0; i < edit->items->len; i++) {
        const char *id = write_record(record, edit->kind, edit->items->pdata[i]);
        sqlite3_bind_text(statement, 1, id, -1, SQLITE_STATIC);
        if (hz_writer_size(record) > 0)
            sqlite3_bind_blob64(statement, 2, hz_writer_data(record), hz_writer_size(record),
                                SQLITE_STATIC);
        HZ_TRY(hzd_db_finish(statement, error));
    }
    return HZ_OK;
}

static hz_status commit(hzd_registry *registry, const hzd_edit *edit, hz_error *error)
{
    sqlite3 *db = db_of(registry);
    HZ_TRY(hzd_db_run(db, "BEGIN IMMEDIATE", error));
    hz_status status = HZ_OK;
    for (; edit && status == HZ_OK; edit = edit->next)
        status = apply(db, edit, error);
    return hzd_db_conclude(db, status, error);
}

static hz_status probe(hzd_registry *registry, hz_error *error)
{
    return hzd_db_run(db_of(registry), "REPLACE INTO probe VALUES (1, randomblob(65536))", error);
}

static void close_file(hzd_registry *registry)
{
    hzd_db_close(db_of(registry));
    g_free(registry);
}

hz_status hzd_registry_file_open(const hzd_config *config, hzd_registry **registry, hz_error *error)
{
    registry_file *self = g_new0(registry_file, 1);
    self->base = (hzd_registry){load, load_holdings, load_history, commit, probe, close_file};
    *registry = &self->base;
    HZ_TRY(hzd_db_open(config->state_directory, &hzd_registry_schema, &self->db, error));
    HZ_TRY(hzd_body_claim(self->db, &config->world, error));
    /* Left to itself, the log would creep up to 4 MB however small the registries. */
    return hzd_db_run(self->db,
                      "PRAGMA wal_autocheckpoint = 64; PRAGMA journal_size_limit = 524288", error);
}
