/*
 * Where events are kept, as batches (batch.h), with a checkpoint that stands for those trimmed.
 * A journal belongs to the loop, except where noted.
 */
#ifndef HZD_JOURNAL_H
#define HZD_JOURNAL_H

#include <stdint.h>

#include "daemon/batch.h"

/* These return whether to go on. The bytes last only for the call. */
typedef bool hzd_batch_fn(void *context, hzd_batch batch);
typedef bool hzd_part_fn(void *context, const char *data, size_t size);

typedef struct hzd_journal hzd_journal;
struct hzd_journal {
    char *stream;            /* any thread */
    uint64_t seq;            /* the last event appended */
    uint64_t trimmed_seq;    /* the last one that can no longer be read */
    uint64_t checkpoint_seq; /* the last one before the checkpoint was begun */
    uint64_t size_bytes;     /* of the events kept */
    bool wants_checkpoint;
    bool wants_sync;

    /* Takes the `count` events that follow `seq`. On success they survive the process. */
    hz_status (*append)(hzd_journal *self, const GString *events, size_t count, hz_error *error);
    /* Any thread. Gives the batches in order, from the one that holds event `after_seq` + 1. */
    hz_status (*read)(hzd_journal *self, uint64_t after_seq, hzd_batch_fn *take, void *context,
                      hz_error *error);

    /*
     * Makes event `seq` of `stream` the last, and drops the checkpoint. Earlier events stay if a
     * batch ends there. A new stream must not be given while another thread may read its name.
     */
    hz_status (*restart)(hzd_journal *self, const char *stream, uint64_t seq, hz_error *error);

    /* Adds to the next checkpoint. It begins with its first part, and counts after its last. */
    hz_status (*write_part)(hzd_journal *self, const char *data, size_t size, bool is_last,
                            hz_error *error);
    hz_status (*read_parts)(hzd_journal *self, hzd_part_fn *take, void *context, hz_error *error);

    /* Makes the events older by `passed_s`, and drops a few that are due. Says if it dropped any.
     */
    bool (*trim)(hzd_journal *self, double passed_s);
    /* A worker thread. The slow part of writing, for when `wants_sync` is set. */
    void (*sync)(hzd_journal *self);
    void (*close)(hzd_journal *self);
};

#endif
