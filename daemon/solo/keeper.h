/* Has the registry written on a worker thread: changes at once, position reports now and then. */
#ifndef HZD_SOLO_KEEPER_H
#define HZD_SOLO_KEEPER_H

#include "daemon/backend.h"
#include "daemon/registry.h"

typedef struct hzd_keeper hzd_keeper;

hzd_keeper *hzd_keeper_new(const hzd_host *host, hzd_registry *registry);
void hzd_keeper_free(hzd_keeper *keeper);

/* Commits the call's edit. Then, on the loop, has the host resume it. */
void hzd_keeper_commit(hzd_keeper *keeper, hzd_call *call);

/* Starts to save the reports noted in the core, and to see whether a failure has passed. */
void hzd_keeper_tick(hzd_keeper *keeper);

/* Saves the remaining reports on this thread. The workers must have ended, and been heard. */
void hzd_keeper_finish(hzd_keeper *keeper);

#endif
