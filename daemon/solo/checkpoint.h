/*
 * Writes down the visible pairs, a part at a time while events go on. Each part is true at its own
 * moment, so folding in every event since the first part gives the pairs exactly.
 */
#ifndef HZD_SOLO_CHECKPOINT_H
#define HZD_SOLO_CHECKPOINT_H

#include "daemon/core.h"

typedef struct hzd_checkpoint {
    bool under_way;
    char last_id[HZ_ID_MAX_BYTES + 1]; /* of the objects written */
} hzd_checkpoint;

/* Writes a part if one is due, and returns whether it did. The publisher must be level. */
bool hzd_checkpoint_step(hzd_checkpoint *checkpoint, hzd_core *core);

#endif
