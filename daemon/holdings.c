#include "daemon/holdings.h"

struct hzd_holdings {
    GHashTable *sets; /* holder -> set of ids */
};

hzd_holdings *hzd_holdings_new(void)
{
    hzd_holdings *holdings = g_new(hzd_holdings, 1);
    holdings->sets =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);
    return holdings;
}

void hzd_holdings_free(hzd_holdings *holdings)
{
    g_hash_table_unref(holdings->sets);
    g_free(holdings);
}

void hzd_holdings_add(hzd_holdings *holdings, const char *holder, const char *id)
{
    GHashTable *set = g_hash_table_lookup(holdings->sets, holder);
    if (!set) {
        set = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
        g_hash_table_insert(holdings->sets, g_strdup(holder), set);
    }
    g_hash_table_add(set, g_strdup(id));
}

void hzd_holdings_release(hzd_holdings *holdings, const char *holder, const char *id)
{
    GHashTable *set = g_hash_table_lookup(holdings->sets, holder);
    if (set)
        g_hash_table_remove(set, id);
}

static void remove_id(void *holder G_GNUC_UNUSED, void *set, void *id)
{
    g_hash_table_remove(set, id);
}

void hzd_holdings_forget(hzd_holdings *holdings, const char *id)
{
    g_hash_table_foreach(holdings->sets, remove_id, (char *)id);
}

bool hzd_holdings_has(const hzd_holdings *holdings, const char *holder, const char *id)
{
    GHashTable *set = g_hash_table_lookup(holdings->sets, holder);
    return set && g_hash_table_contains(set, id);
}

static gboolean has_id(void *holder G_GNUC_UNUSED, void *set, void *id)
{
    return g_hash_table_contains(set, id);
}

bool hzd_holdings_any_has(const hzd_holdings *holdings, const char *id)
{
    return g_hash_table_find(holdings->sets, has_id, (char *)id) != NULL;
}

size_t hzd_holdings_count(const hzd_holdings *holdings, const char *holder)
{
    GHashTable *set = g_hash_table_lookup(holdings->sets, holder);
    return set ? g_hash_table_size(set) : 0;
}

const char **hzd_holdings_holders(const hzd_holdings *holdings)
{
    return (const char **)g_hash_table_get_keys_as_array(holdings->sets, NULL);
}

static void copy_id(void *id, void *value G_GNUC_UNUSED, void *ids)
{
    g_ptr_array_add(ids, g_strdup(id));
}

GPtrArray *hzd_holdings_list(const hzd_holdings *holdings, const char *holder)
{
    GPtrArray *ids = g_ptr_array_new_with_free_func(g_free);
    GHashTable *set = g_hash_table_lookup(holdings->sets, holder);
    if (set)
        g_hash_table_foreach(set, copy_id, ids);
    return ids;
}
