/* The backend of a daemon that works alone, and keeps everything in its state directory. */
#ifndef HZD_SOLO_SOLO_H
#define HZD_SOLO_SOLO_H

#include "daemon/backend.h"

hz_status hzd_solo_new(const hzd_config *config, hzd_backend **backend, hz_error *error);

#endif
