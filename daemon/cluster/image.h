/* A replica as a checkpoint holds it. docs/cluster-internals.md has the format. */
#ifndef HZD_CLUSTER_IMAGE_H
#define HZD_CLUSTER_IMAGE_H

#include "daemon/cluster/replica.h"

typedef struct hzd_image hzd_image;

/* On the loop, between two records. Copies little but references and bits. */
hzd_image *hzd_image_take(const hzd_replica *replica);
void hzd_image_free(hzd_image *image);

/* Any thread, once. The result lasts as long as the image. */
const hz_writer *hzd_image_finish(hzd_image *image);

/* Fills a new replica, and its core. */
hz_status hzd_image_restore(const GString *data, hzd_replica *replica, hz_error *error);

#endif
