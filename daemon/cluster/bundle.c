#include "daemon/cluster/bundle.h"

#include "daemon/publisher.h"

typedef struct place {
    guint observer_hash;
    guint offset, size; /* in `packed` */
} place;

struct hzd_bundle {
    GString *packed;
    GArray *places;
};

hzd_bundle *hzd_bundle_new(void)
{
    hzd_bundle *bundle = g_new(hzd_bundle, 1);
    *bundle = (hzd_bundle){g_string_new(NULL), g_array_new(false, false, sizeof(place))};
    return bundle;
}

void hzd_bundle_free(hzd_bundle *bundle)
{
    g_string_free(bundle->packed, true);
    g_array_unref(bundle->places);
    g_free(bundle);
}

void hzd_bundle_add(hzd_bundle *bundle, const hz_event_view *event)
{
    place added = {g_str_hash(event->observer_id), (guint)bundle->packed->len, 0};
    hzd_batch_pack(bundle->packed, event);
    added.size = (guint)bundle->packed->len - added.offset;
    g_array_append_val(bundle->places, added);
}

size_t hzd_bundle_count(const hzd_bundle *bundle)
{
    return bundle->places->len;
}

static int compare_observers(const void *left, const void *right)
{
    const place *a = left, *b = right;
    return (a->observer_hash > b->observer_hash) - (a->observer_hash < b->observer_hash);
}

/* The sort is stable, so each pair's events keep their order. A shared hash only splits a run. */
void hzd_bundle_drain(hzd_bundle *bundle, GString *batch)
{
    if (bundle->places->len > HZD_ORDERED_FLUSH_MAX)
        g_array_sort(bundle->places, compare_observers);
    g_string_truncate(batch, 0);
    for (guint i = 0; i < bundle->places->len; i++) {
        const place *each = &g_array_index(bundle->places, place, i);
        g_string_append_len(batch, bundle->packed->str + each->offset, each->size);
    }
    g_array_set_size(bundle->places, 0);
    g_string_truncate(bundle->packed, 0);
}
