/* A set of pairs of an observer's id and an object's: what the events so far add up to. */
#ifndef HZD_PAIRS_H
#define HZD_PAIRS_H

#include <stdbool.h>

#include "lib/formats/writer.h"

typedef struct hzd_pairs hzd_pairs;

/* Must not change the set. */
typedef void hzd_pair_fn(void *context, const char *observer_id, const char *object_id);

hzd_pairs *hzd_pairs_new(void);
void hzd_pairs_free(hzd_pairs *pairs);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hzd_pairs, hzd_pairs_free)

/* The pairs of the observers that `keeps` says so of; with that NULL, all. */
hzd_pairs *hzd_pairs_copy(const hzd_pairs *pairs,
                          bool (*keeps)(const void *context, const char *id), const void *context);

/* Returns whether that changed the set. */
bool hzd_pairs_put(hzd_pairs *pairs, const char *observer_id, const char *object_id, bool member);

size_t hzd_pairs_count(const hzd_pairs *pairs);

/* The first object's id that follows `after_id` in strcmp() order, or NULL. */
const char *hzd_pairs_next_object(const hzd_pairs *pairs, const char *after_id);

void hzd_pairs_each(const hzd_pairs *pairs, hzd_pair_fn *found, void *context);
void hzd_pairs_of_object(const hzd_pairs *pairs, const char *id, hzd_pair_fn *found, void *context);
void hzd_pairs_of_observer(const hzd_pairs *pairs, const char *id, hzd_pair_fn *found,
                           void *context);

/* As fields of an open map. Reading adds to an empty set. */
void hzd_pairs_write(hz_writer *writer, const hzd_pairs *pairs);
hz_status hzd_pairs_read(const hz_value *map, hzd_pairs *pairs, hz_error *error);

#endif
