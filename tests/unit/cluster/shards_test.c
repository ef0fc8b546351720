#include <criterion/criterion.h>

#include "daemon/cluster/shards.h"

/* Worked out in Python's integers, from the definitions of FNV-1a and SplitMix64. */
Test(shards, an_observer_is_for_ever_in_the_same_one)
{
    cr_expect_eq(hzd_shard_of("a", 32), 24);
    cr_expect_eq(hzd_shard_of("a", 251), 216);
    cr_expect_eq(hzd_shard_of("site-1", 32), 20);
    cr_expect_eq(hzd_shard_of("site-1", 251), 171);
    cr_expect_eq(hzd_shard_of("site-2", 32), 12);
    cr_expect_eq(hzd_shard_of("site-2", 251), 140);
    cr_expect_eq(hzd_shard_of("Tromsø", 32), 5);
    cr_expect_eq(hzd_shard_of("Tromsø", 251), 137);
    cr_expect_eq(hzd_shard_of("north/dish 7", 32), 6);
    cr_expect_eq(hzd_shard_of("north/dish 7", 251), 137);
}

static GPtrArray *names_of(unsigned count, bool reversed)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (unsigned i = 0; i < count; i++)
        g_ptr_array_insert(names, reversed ? 0 : -1, g_strdup_printf("node-%u", i));
    return names;
}

static void expect_fair(unsigned nodes, unsigned shards)
{
    g_autoptr(GPtrArray) names = names_of(nodes, false);
    g_autoptr(GPtrArray) reversed = names_of(nodes, true);
    unsigned holders[HZD_SHARDS_MAX] = {0};
    bool is_fair = true;
    for (unsigned i = 0; i < nodes; i++) {
        hzd_shard_set share = hzd_shards_share(names, names->pdata[i], shards);
        hzd_shard_set again = hzd_shards_share(reversed, names->pdata[i], shards);
        unsigned load = 0;
        for (unsigned shard = 0; shard < HZD_SHARDS_MAX; shard++) {
            load += hzd_shards_have(&share, shard);
            holders[shard] += hzd_shards_have(&share, shard);
        }
        is_fair &= hzd_shards_equal(&share, &again) && load - shards / nodes <= 1;
    }
    for (unsigned shard = 0; shard < HZD_SHARDS_MAX; shard++)
        is_fair &= holders[shard] == (shard < shards);
    cr_expect(is_fair, "%u shards among %u nodes", shards, nodes);
}

Test(shards, are_shared_evenly_whatever_the_order_of_names)
{
    static const unsigned counts[] = {1, 2, 7, 32, 65, HZD_SHARDS_MAX};
    for (unsigned nodes = 1; nodes <= 12; nodes++)
        for (size_t i = 0; i < G_N_ELEMENTS(counts); i++)
            expect_fair(nodes, counts[i]);
}

Test(shards, no_more_than_twice_a_share_moves_when_a_node_joins)
{
    for (unsigned nodes = 2; nodes <= 8; nodes++) {
        g_autoptr(GPtrArray) before = names_of(nodes, false);
        g_autoptr(GPtrArray) after = names_of(nodes + 1, false);
        unsigned moved = 0;
        for (unsigned i = 0; i < nodes; i++) {
            hzd_shard_set was = hzd_shards_share(before, before->pdata[i], HZD_SHARDS_MAX);
            hzd_shard_set is = hzd_shards_share(after, before->pdata[i], HZD_SHARDS_MAX);
            for (unsigned shard = 0; shard < HZD_SHARDS_MAX; shard++)
                moved += hzd_shards_have(&was, shard) && !hzd_shards_have(&is, shard);
        }
        cr_expect_leq(moved, 2 * HZD_SHARDS_MAX / (nodes + 1), "%u from %u nodes", moved, nodes);
    }
}
