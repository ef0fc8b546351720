/* What is fixed when a cluster is founded, and every node must agree with. */
#ifndef HZD_CLUSTER_CHARTER_H
#define HZD_CLUSTER_CHARTER_H

#include "daemon/config.h"
#include "daemon/store/fields.h"
#include "lib/formats/writer.h"

typedef struct hzd_charter {
    hzd_id stream; /* the name of the numbering of events */
    unsigned shards;
    hz_vec3 radii_m;
    bool simulated;
    double start_s; /* of a simulated clock */
    double speed;
} hzd_charter;

/* With no `stream`. */
hzd_charter hzd_charter_draw_up(const hzd_config *config);

/* Refuses settings that the cluster's charter does not allow. */
hz_status hzd_charter_check(const hzd_charter *charter, const hzd_config *config, hz_error *error);

/* Refuses one that is newer than this version's. */
hz_status hzd_charter_check_format(uint64_t format, hz_error *error);

/* As fields of an open map, with the format's number. Reading refuses a newer format. */
void hzd_charter_write(hz_writer *writer, const hzd_charter *charter);
hz_status hzd_charter_read(const hz_value *map, hzd_charter *charter, hz_error *error);

#endif
