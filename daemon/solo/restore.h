#ifndef HZD_SOLO_RESTORE_H
#define HZD_SOLO_RESTORE_H

#include "daemon/core.h"
#include "daemon/registry.h"

/*
 * Fills a new engine and publisher from the registry and the journal. The engine's next steps give
 * out whatever differs from the last that was published.
 */
hz_status hzd_restore(hzd_core *core, hzd_registry *registry, hz_error *error);

#endif
