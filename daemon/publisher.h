/* Collects the engine's changes, has the journal number and keep them, and then sends them out. */
#ifndef HZD_PUBLISHER_H
#define HZD_PUBLISHER_H

#include "daemon/clock.h"
#include "daemon/journal.h"
#include "daemon/tally.h"
#include "lib/engine/engine.h"

/* Where messages go. `send` must not block. */
typedef struct hzd_outlet {
    void (*send)(void *context, const char *topic, const char *body, size_t size);
    void *context;
    bool (*is_heard)(void *context); /* whether anybody is connected */
} hzd_outlet;

enum {
    /* A flush of up to this many events keeps their order. A larger one groups them by topic. */
    HZD_ORDERED_FLUSH_MAX = 64,
    HZD_MESSAGE_MAX_EVENTS = 128,
};

typedef struct hzd_publisher hzd_publisher;

hzd_publisher *hzd_publisher_new(hzd_journal *journal, hzd_outlet outlet);
void hzd_publisher_free(hzd_publisher *publisher);

/* An hz_change_fn, and the same for a change that is not the engine's. */
void hzd_publisher_collect(void *publisher, const hz_change *change);
void hzd_publisher_add(hzd_publisher *publisher, const hz_event_view *event);

/* How many changes have come since the last flush or offer. */
size_t hzd_publisher_fresh(const hzd_publisher *publisher);

/* Whether every change has been published. */
bool hzd_publisher_is_level(const hzd_publisher *publisher);

/* Publishes everything. If the journal fails, sends nothing and keeps it all for another try. */
hz_status hzd_publisher_flush(hzd_publisher *publisher, hz_error *error);

/*
 * A flush for when more is on its way. What time or motion has caused goes out now. The rest may
 * be held back for a moment, to make fuller messages.
 */
hz_status hzd_publisher_offer(hzd_publisher *publisher, hz_error *error);

/*
 * Publishes a batch that was made elsewhere, just as it is. Unless it `is_news`, it is only
 * journalled. Must be level. If the journal fails, nothing is kept.
 */
hz_status hzd_publisher_relay(hzd_publisher *publisher, const GString *events, size_t count,
                              bool is_news, hz_error *error);

void hzd_publisher_beat(hzd_publisher *publisher, double time_s);

/* Has lateness measured by this clock, which must outlast the publisher. */
void hzd_publisher_time_by(hzd_publisher *publisher, const hzd_clock *clock);

const hzd_tally *hzd_publisher_tally(const hzd_publisher *publisher);

/* Each topic's last `seq`: added to an open map under its observer's id, and taken back. */
void hzd_publisher_write_topics(const hzd_publisher *publisher, hz_writer *writer);
void hzd_publisher_restore_topic(hzd_publisher *publisher, const char *observer_id, uint64_t seq);

/* Forgets the topics that have no observer, and no event in the journal. Must be level. */
void hzd_publisher_prune(hzd_publisher *publisher, const hz_engine *engine);

#endif
