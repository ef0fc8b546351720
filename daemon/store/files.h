/* The registry and the journal as SQLite files. */
#ifndef HZD_STORE_FILES_H
#define HZD_STORE_FILES_H

#include "daemon/config.h"
#include "daemon/journal.h"
#include "daemon/registry.h"
#include "daemon/store/database.h"

extern const hzd_schema hzd_registry_schema, hzd_journal_schema;

/* These give a result that must be closed, even on failure. */
hz_status hzd_registry_file_open(const hzd_config *config, hzd_registry **registry,
                                 hz_error *error);
hz_status hzd_journal_file_open(const hzd_config *config, const char *directory,
                                hzd_journal **journal, hz_error *error);

#endif
