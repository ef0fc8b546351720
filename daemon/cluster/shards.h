/* How observers are divided into shards, and shards among nodes. */
#ifndef HZD_CLUSTER_SHARDS_H
#define HZD_CLUSTER_SHARDS_H

#include <glib.h>

#include "daemon/config.h"
#include "lib/base/bits.h"

typedef struct hzd_shard_set {
    hz_word words[HZD_SHARDS_MAX / HZ_WORD_BITS];
} hzd_shard_set;

static inline bool hzd_shards_have(const hzd_shard_set *set, unsigned shard)
{
    return hz_bits_test(set->words, shard);
}

static inline void hzd_shards_put(hzd_shard_set *set, unsigned shard, bool member)
{
    hz_bits_put(set->words, shard, member);
}

unsigned hzd_shards_count(const hzd_shard_set *set);
bool hzd_shards_any(const hzd_shard_set *set);
bool hzd_shards_include(const hzd_shard_set *set, const hzd_shard_set *part);
bool hzd_shards_equal(const hzd_shard_set *a, const hzd_shard_set *b);

/* Part of the stored format: it must never change. */
unsigned hzd_shard_of(const char *observer_id, unsigned shard_count);

/*
 * The shards that `name`, one of `names`, should hold. Nodes that agree on the names, in any order,
 * cover each shard once, and their shares differ by one at most.
 */
hzd_shard_set hzd_shards_share(const GPtrArray *names, const char *name, unsigned shard_count);

#endif
