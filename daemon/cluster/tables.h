/* New arrays of what a table holds, borrowed. GLib has these only from 2.76. */
#ifndef HZD_CLUSTER_TABLES_H
#define HZD_CLUSTER_TABLES_H

#include <glib.h>

GPtrArray *hzd_table_keys(GHashTable *table);
GPtrArray *hzd_table_values(GHashTable *table);

#endif
