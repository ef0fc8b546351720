/* Puts the parts of large `changes` records together again. */
#ifndef HZD_CLUSTER_ASSEMBLY_H
#define HZD_CLUSTER_ASSEMBLY_H

#include "daemon/cluster/record.h"

typedef struct hzd_assembly hzd_assembly;

hzd_assembly *hzd_assembly_new(void);
void hzd_assembly_free(hzd_assembly *assembly);

/* Takes every record in turn, and sets its `amid_parts`. A last part becomes the whole. */
hz_status hzd_assembly_take(hzd_assembly *assembly, hzd_record *record, hz_error *error);

#endif
