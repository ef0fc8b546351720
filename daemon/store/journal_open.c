/* Opening, restarting and closing journal.db. */
#include "daemon/store/journal_file.h"

#include <math.h>

#include "daemon/log.h"
#include "lib/time/utc.h"

enum {
    PAGE_BYTES = 4096,
};

const hzd_schema hzd_journal_schema = {
    .file_name = "journal.db",
    .application_id = 0x485a4a4e, /* "HZJN" */
    .version = 1,
    .tables = "CREATE TABLE batches (last_seq INTEGER PRIMARY KEY, after_seq INTEGER NOT NULL,"
              " offset_bytes INTEGER NOT NULL, age_s REAL NOT NULL, events BLOB NOT NULL);"
              "CREATE TABLE parts (id INTEGER PRIMARY KEY, data BLOB NOT NULL);"
              "CREATE TABLE head (stream TEXT, boot_id TEXT, syncs INTEGER, after_seq INTEGER,"
              " offset_bytes INTEGER, age_s REAL, first_part INTEGER, last_part INTEGER);"
              "INSERT INTO head VALUES (NULL, NULL, 0, 0, 0, 0, 1, 0);",
};

static char *new_name(void)
{
    return g_strdup_printf("%08x%08x", g_random_int(), g_random_int());
}

/* If it cannot be read, every start counts as a new boot. */
static char *read_boot_id(void)
{
    char *id;
    if (!g_file_get_contents("/proc/sys/kernel/random/boot_id", &id, NULL, NULL))
        return new_name();
    return g_strchomp(id);
}

static hz_status run_with(sqlite3 *db, const char *sql, const char *text, hz_error *error)
{
    g_autoptr(sqlite3_stmt) statement = NULL;
    HZ_TRY(hzd_db_prepare(db, sql, &statement, error));
    sqlite3_bind_text(statement, 1, text, -1, SQLITE_STATIC);
    return hzd_db_finish(statement, error);
}

/* If the machine went down under the last run, numbers may have been published and then lost. */
static hz_status settle_stream(sqlite3 *db, bool is_copy, hz_error *error)
{
    g_autofree char *boot_id = read_boot_id();
    g_autofree char *stream = new_name();
    HZ_TRY(run_with(db, "UPDATE head SET stream = NULL WHERE boot_id != ?", boot_id, error));
    if (sqlite3_changes(db) > 0) {
        hzd_log("the machine went down while horizond ran, so %s",
                is_copy ? "its copy of the events is dropped" : "a new stream begins");
        HZ_TRY(hzd_db_run(db,
                          "DELETE FROM batches; DELETE FROM parts; UPDATE head SET after_seq = 0,"
                          " offset_bytes = 0, age_s = 0, first_part = 1, last_part = 0",
                          error));
    }
    HZ_TRY(run_with(db, "UPDATE head SET stream = ? WHERE stream IS NULL", stream, error));
    HZ_TRY(run_with(db, "UPDATE head SET boot_id = ?", boot_id, error));
    return hzd_db_run(db, "DELETE FROM parts WHERE id > (SELECT last_part FROM head)", error);
}

static hz_status read_head(journal_file *self, hz_error *error)
{
    g_autoptr(sqlite3_stmt) row = NULL;
    HZ_TRY(hzd_db_prepare(self->db,
                          "SELECT after_seq, offset_bytes, age_s, first_part, last_part,"
                          " (SELECT total(length(data)) FROM parts WHERE id >= first_part),"
                          " ifnull((SELECT min(id) FROM parts), first_part), stream FROM head",
                          &row, error));
    hz_status status = HZ_OK;
    if (!hzd_db_next(row, &status, error)) {
        HZ_TRY(status);
        return hz_fail(error, HZ_STORAGE, "%s is damaged: it has no head",
                       sqlite3_db_filename(self->db, "main"));
    }
    self->whole = (checkpoint){column_mark(row), sqlite3_column_int64(row, 3),
                               sqlite3_column_int64(row, 4), sqlite3_column_int64(row, 5)};
    self->oldest_part = sqlite3_column_int64(row, 6);
    if (!self->base.stream)
        self->base.stream = g_strdup((const char *)sqlite3_column_text(row, 7));
    return HZ_OK;
}

/* Leaves `place` as it is if the query finds nothing. */
static hz_status read_mark(sqlite3 *db, const char *sql, mark *place, hz_error *error)
{
    g_autoptr(sqlite3_stmt) row = NULL;
    HZ_TRY(hzd_db_prepare(db, sql, &row, error));
    hz_status status = HZ_OK;
    if (hzd_db_next(row, &status, error))
        *place = column_mark(row);
    return status;
}

static hz_status find_ends(journal_file *self, hz_error *error)
{
    g_autofree char *last_sql =
        g_strdup_printf("SELECT last_seq, offset_bytes + length(events) + %d, age_s FROM batches"
                        " ORDER BY last_seq DESC",
                        ROW_OVERHEAD_BYTES);
    self->start = self->end = self->whole.begun;
    HZ_TRY(read_mark(self->db,
                     "SELECT after_seq, offset_bytes, age_s FROM batches ORDER BY last_seq",
                     &self->start, error));
    HZ_TRY(read_mark(self->db, last_sql, &self->end, error));
    self->end.age_s = fmax(self->end.age_s, self->whole.begun.age_s);
    hzd_journal_file_update(self);
    return HZ_OK;
}

static hz_status cut_back(sqlite3 *db, const char *stream, uint64_t seq, hz_error *error)
{
    static const char *const steps[] = {
        "DELETE FROM batches WHERE last_seq > ?2 OR (SELECT stream FROM head) != ?1"
        " OR NOT EXISTS (SELECT 1 FROM batches WHERE last_seq = ?2)",
        "UPDATE head SET stream = ?1, after_seq = ?2, offset_bytes = 0, age_s = 0,"
        " first_part = 1, last_part = 0",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        g_autoptr(sqlite3_stmt) statement = NULL;
        HZ_TRY(hzd_db_prepare(db, steps[i], &statement, error));
        sqlite3_bind_text(statement, 1, stream, -1, SQLITE_STATIC);
        sqlite3_bind_int64(statement, 2, (int64_t)seq);
        HZ_TRY(hzd_db_finish(statement, error));
    }
    return hzd_db_run(db, "DELETE FROM parts", error);
}

static hz_status restart(hzd_journal *journal, const char *stream, uint64_t seq, hz_error *error)
{
    journal_file *self = (journal_file *)journal;
    pthread_mutex_lock(&self->writing);
    hz_status status = hzd_db_run(self->db, "BEGIN IMMEDIATE", error);
    if (status == HZ_OK)
        status = hzd_db_conclude(self->db, cut_back(self->db, stream, seq, error), error);
    pthread_mutex_unlock(&self->writing);
    HZ_TRY(status);
    if (!g_str_equal(journal->stream, stream))
        g_clear_pointer(&journal->stream, g_free);
    self->next = (checkpoint){0};
    HZ_TRY(read_head(self, error));
    return find_ends(self, error);
}

static double log_max_bytes(const journal_file *self)
{
    return fmin(self->max_bytes / 2, 32 * MIB);
}

static int note_log_size(void *journal, sqlite3 *db G_GNUC_UNUSED, const char *name G_GNUC_UNUSED,
                         int pages)
{
    journal_file *self = journal;
    self->base.wants_sync = (double)pages * PAGE_BYTES > log_max_bytes(self);
    return SQLITE_OK;
}

static hz_status connect_twice(journal_file *self, const char *directory, bool is_copy,
                               hz_error *error)
{
    HZ_TRY(hzd_db_open(directory, &hzd_journal_schema, &self->db, error));
    HZ_TRY(hzd_db_run(self->db, "BEGIN IMMEDIATE", error));
    HZ_TRY(hzd_db_conclude(self->db, settle_stream(self->db, is_copy, error), error));
    self->marked_in_use = true;

    g_autofree char *settings =
        g_strdup_printf("PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = %.0f",
                        1.25 * log_max_bytes(self));
    HZ_TRY(hzd_db_run(self->db, settings, error));
    sqlite3_wal_hook(self->db, note_log_size, self); /* in place of automatic checkpoints */
    HZ_TRY(hzd_db_open(directory, &hzd_journal_schema, &self->side_db, error));
    sqlite3_wal_hook(self->side_db, NULL, NULL);
    return hzd_db_run(self->side_db, settings, error);
}

static void close_file(hzd_journal *journal)
{
    journal_file *self = (journal_file *)journal;
    hzd_db_close(self->side_db);
    if (self->marked_in_use)
        hzd_db_run(self->db, "PRAGMA synchronous = FULL; UPDATE head SET boot_id = NULL", NULL);
    hzd_db_close(self->db);
    pthread_mutex_destroy(&self->aside);
    pthread_mutex_destroy(&self->writing);
    g_free(journal->stream);
    g_free(self);
}

hz_status hzd_journal_file_open(const hzd_config *config, const char *directory,
                                hzd_journal **journal, hz_error *error)
{
    journal_file *self = g_new(journal_file, 1);
    *self = (journal_file){
        .base = hzd_journal_file_methods,
        .max_age_s = config->journal_max_age_days * HZ_DAY_S,
        .max_bytes = config->journal_max_mib * MIB,
    };
    self->base.restart = restart;
    self->base.close = close_file;
    pthread_mutex_init(&self->writing, NULL);
    pthread_mutex_init(&self->aside, NULL);
    *journal = &self->base;
    HZ_TRY(connect_twice(self, directory, config->cluster.urls != NULL, error));
    HZ_TRY(read_head(self, error));
    HZ_TRY(find_ends(self, error));
    return hzd_db_prepare(self->db,
                          "INSERT INTO batches (after_seq, offset_bytes, age_s, last_seq, events)"
                          " VALUES (?, ?, ?, ?, ?)",
                          &self->insert, error);
}
