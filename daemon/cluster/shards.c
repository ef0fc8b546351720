#include "daemon/cluster/shards.h"

unsigned hzd_shards_count(const hzd_shard_set *set)
{
    int count = 0;
    for (size_t word = 0; word < G_N_ELEMENTS(set->words); word++)
        count += __builtin_popcountll(set->words[word]);
    return (unsigned)count;
}

bool hzd_shards_any(const hzd_shard_set *set)
{
    return hz_bits_any(set->words, G_N_ELEMENTS(set->words));
}

bool hzd_shards_include(const hzd_shard_set *set, const hzd_shard_set *part)
{
    for (size_t word = 0; word < G_N_ELEMENTS(set->words); word++)
        if (part->words[word] & ~set->words[word])
            return false;
    return true;
}

bool hzd_shards_equal(const hzd_shard_set *a, const hzd_shard_set *b)
{
    return hzd_shards_include(a, b) && hzd_shards_include(b, a);
}

/* 64-bit FNV-1a. */
static uint64_t hash_text(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 0x100000001b3;
    return hash;
}

/* SplitMix64's finaliser. FNV alone leaves ids that differ in their last letter too alike. */
static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

unsigned hzd_shard_of(const char *observer_id, unsigned shard_count)
{
    return (unsigned)(mix(hash_text(observer_id)) % shard_count);
}

/* The node that ranks the shard highest, among those with fewer than `limit`. */
static guint choose(const GPtrArray *names, const unsigned *loads, unsigned limit, unsigned shard)
{
    guint best = 0;
    uint64_t best_score = 0;
    for (guint i = 0; i < names->len; i++) {
        uint64_t score = mix(hash_text(names->pdata[i]) + shard);
        if (loads[i] < limit && score >= best_score) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

/* Rendezvous hashing with bounded loads, so that few shards move when a node comes or goes. */
hzd_shard_set hzd_shards_share(const GPtrArray *names, const char *name, unsigned shard_count)
{
    hzd_shard_set share = {0};
    g_autofree unsigned *loads = g_new0(unsigned, names->len);
    unsigned least = shard_count / names->len, spare = shard_count % names->len;
    for (unsigned shard = 0; shard < shard_count; shard++) {
        guint chosen = choose(names, loads, least + (spare > 0), shard);
        spare -= ++loads[chosen] > least;
        hzd_shards_put(&share, shard, g_str_equal(names->pdata[chosen], name));
    }
    return share;
}
