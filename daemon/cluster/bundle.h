/* Events on their way into one record of the log. */
#ifndef HZD_CLUSTER_BUNDLE_H
#define HZD_CLUSTER_BUNDLE_H

#include "daemon/batch.h"

typedef struct hzd_bundle hzd_bundle;

hzd_bundle *hzd_bundle_new(void);
void hzd_bundle_free(hzd_bundle *bundle);

void hzd_bundle_add(hzd_bundle *bundle, const hz_event_view *event);
size_t hzd_bundle_count(const hzd_bundle *bundle);

/* Moves the events into `batch`, in the order that the publisher would give them. */
void hzd_bundle_drain(hzd_bundle *bundle, GString *batch);

#endif
