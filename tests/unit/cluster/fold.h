/* A replica that is handed its records, with no server and nothing else of a node. */
#ifndef HZ_TESTS_FOLD_H
#define HZ_TESTS_FOLD_H

#include "daemon/cluster/replica.h"
#include "lib/formats/records.h"
#include "tests/unit/support/documents.h"
#include "tests/unit/support/invent.h"

enum {
    FOLD_SHARDS = 4,
};

typedef struct fold {
    hzd_core core;
    hzd_journal journal;
    hzd_replica *replica;
    hzd_ledger *ledger;
} fold;

/* On the real clock, at INVENTED_EPOCH_S. */
fold *fold_new(void);
void fold_free(fold *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(fold, fold_free)

/* Enters the next record. Returns the jump of the clock that it made, applied, or NULL. */
hzd_change *fold_enter(fold *self, const char *node, double stamp_s);

/* A new change, which has been written and read back. */
hzd_change *change_of(const hzd_edit *edits, uint64_t basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hzd_change, hzd_change_unref)

void fold_apply(fold *self, hzd_change *change);

/* A record of a claim to the shards whose bits are set. Returns whether it counted. */
bool fold_claim(fold *self, const char *node, hz_word shards, uint64_t basis);

#endif
