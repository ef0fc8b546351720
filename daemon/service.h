/* The daemon without its transports: requests go in, replies and events come out. */
#ifndef HZD_SERVICE_H
#define HZD_SERVICE_H

#include "daemon/backend.h"

typedef struct hzd_service hzd_service;

/*
 * Picks up from what is stored. The config and the backend must outlast it. If the backend fails
 * for good, the loop is stopped.
 */
hz_status hzd_service_open(uv_loop_t *loop, const hzd_config *config, hzd_backend *backend,
                           hzd_outlet outlet, hzd_service **service, hz_error *error);

/* On the loop. Requests that must apply in order are submitted each after the last is done. */
void hzd_service_submit(hzd_service *service, const hzd_request *request);

/*
 * On the loop. Has every source refreshed as soon as its policy allows, and reads the Earth's
 * orientation again. Calls `done` once that is in use or refused, unless stopped by then.
 */
void hzd_service_reload(hzd_service *service, void (*done)(void));

const hzd_core *hzd_service_core(const hzd_service *service);
hzd_mailbox *hzd_service_mailbox(hzd_service *service);
hzd_counters *hzd_service_counters(hzd_service *service);

/* Cancels every request under way, and any that is submitted later. */
void hzd_service_stop(hzd_service *service);

/* Once stopped, and once nothing posts to the mailbox. The memory goes when the loop next runs. */
void hzd_service_close(hzd_service *service);

#endif
