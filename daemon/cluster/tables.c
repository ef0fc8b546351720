#include "daemon/cluster/tables.h"

static void add_key(void *key, void *value G_GNUC_UNUSED, void *array)
{
    g_ptr_array_add(array, key);
}

static void add_value(void *key G_GNUC_UNUSED, void *value, void *array)
{
    g_ptr_array_add(array, value);
}

static GPtrArray *collect(GHashTable *table, GHFunc add)
{
    GPtrArray *array = g_ptr_array_sized_new(g_hash_table_size(table));
    g_hash_table_foreach(table, add, array);
    return array;
}

GPtrArray *hzd_table_keys(GHashTable *table)
{
    return collect(table, add_key);
}

GPtrArray *hzd_table_values(GHashTable *table)
{
    return collect(table, add_value);
}
