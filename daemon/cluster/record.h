/* The records of the cluster's log. docs/cluster-internals.md has their fields. */
#ifndef HZD_CLUSTER_RECORD_H
#define HZD_CLUSTER_RECORD_H

#include "daemon/cluster/change.h"
#include "daemon/cluster/mark.h"
#include "daemon/cluster/shards.h"
#include "daemon/store/fields.h"

/* The name is the last token of a record's subject. */
#define HZD_RECORD_MAP(X)                                                                          \
    X(TICK, "tick")                                                                                \
    X(CHANGES, "changes")                                                                          \
    X(PART, "part")                                                                                \
    X(CLAIM, "claim")                                                                              \
    X(EVENTS, "events")                                                                            \
    X(IMAGE, "image")                                                                              \
    X(CHECKPOINT, "checkpoint")

typedef enum hzd_record_kind {
#define X(symbol, name) HZD_RECORD_##symbol,
    HZD_RECORD_MAP(X)
#undef X
    HZD_RECORD_UNKNOWN,
} hzd_record_kind;

enum {
    /* NATS's default limit on a message, which the servers must not have lowered. */
    HZD_RECORD_MAX_BYTES = 1 << 20,
    HZD_PART_BYTES = 256 << 10,
    /* With the longest ids and names, these are within the limit. */
    HZD_RECORD_MAX_EVENTS = 3072,
};

/* What a node has made of the log, for others to compare with their own. */
typedef struct hzd_audit {
    uint64_t position; /* 0 for none */
    uint64_t digest;   /* of the records up to there that took effect */
    uint64_t joined;   /* the position at which the node became ready */
} hzd_audit;

typedef struct hzd_claim_body {
    uint64_t basis; /* the position that its node had read up to */
    hzd_shard_set shards;
} hzd_claim_body;

typedef struct hzd_events_body {
    uint64_t term, number;
    hzd_mark mark; /* all before this is in the log, and some or all of what is at it */
    uint64_t delivered_seq;
    GString *events; /* as in batch.h */
    size_t count;
} hzd_events_body;

/* A piece of a `changes` record that is too large for one message. */
typedef struct hzd_part_body {
    uint64_t ticket, index, count;
    GString *data;
} hzd_part_body;

typedef struct hzd_record {
    hzd_record_kind kind;
    uint64_t position; /* the stream's sequence number */
    double stamp_s;    /* by the NATS server's clock */
    size_t size;
    uint32_t crc;
    bool amid_parts; /* whether some node's parts have begun, and not yet ended */
    hzd_id node;     /* "" if it names none */

    GPtrArray *changes; /* of hzd_change */
    hzd_audit audit;
    hzd_part_body part;
    hzd_claim_body claim;
    hzd_events_body events;
} hzd_record;

const char *hzd_record_kind_name(hzd_record_kind kind);
hzd_record_kind hzd_record_kind_named(const char *name);

/* Fills in what the record's `kind` has. If it fails, the kind becomes HZD_RECORD_UNKNOWN. */
hz_status hzd_record_read(hzd_record *record, const char *data, size_t size, hz_error *error);
void hzd_record_free(hzd_record *record);

/* These give a new writer with a whole record in it. */
hz_writer *hzd_record_tick(const char *node, hzd_audit audit);
hz_writer *hzd_record_changes(const char *node, const GPtrArray *writers /* of a change each */);
hz_writer *hzd_record_part(const char *node, uint64_t ticket, const hz_writer *whole, size_t index);
hz_writer *hzd_record_claim(const char *node, const hzd_claim_body *claim);
hz_writer *hzd_record_events(const char *node, hzd_audit audit, const hzd_events_body *events);

static inline size_t hzd_parts_for(size_t size)
{
    return (size + HZD_PART_BYTES - 1) / HZD_PART_BYTES;
}

#endif
