/* What the two halves of the journal's code share. */
#ifndef HZD_STORE_JOURNAL_FILE_H
#define HZD_STORE_JOURNAL_FILE_H

#include <pthread.h>

#include "daemon/store/files.h"

#define MIB (1024.0 * 1024.0)

enum {
    ROW_OVERHEAD_BYTES = 32,
};

/* A place between two batches, by three measures that only grow. */
typedef struct mark {
    int64_t seq;
    int64_t offset_bytes;
    double age_s; /* of the stream, when it was there */
} mark;

typedef struct checkpoint {
    mark begun;
    int64_t first_part, last_part;
    int64_t size_bytes;
} checkpoint;

typedef struct journal_file {
    hzd_journal base;
    double max_age_s, max_bytes;
    mark start, end;
    checkpoint whole, next;
    int64_t oldest_part;
    bool marked_in_use;

    pthread_mutex_t writing; /* held through any write, on either connection */
    sqlite3 *db;
    sqlite3_stmt *insert;
    pthread_mutex_t aside; /* guards `side_db`; taken before `writing` */
    sqlite3 *side_db;
} journal_file;

/* All but `restart` and `close`. */
extern const hzd_journal hzd_journal_file_methods;

/* Brings the public members up to date. */
void hzd_journal_file_update(journal_file *self);

static inline mark column_mark(sqlite3_stmt *row)
{
    return (mark){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                  sqlite3_column_double(row, 2)};
}

#endif
