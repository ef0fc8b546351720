/* The records that replies and events are made of. docs/protocol.md has their fields. */
#ifndef HZ_PROTO_MESSAGES_H
#define HZ_PROTO_MESSAGES_H

#include "lib/engine/change.h"
#include "lib/formats/writer.h"
#include "lib/search/passes.h"
#include "lib/search/verdict.h"

#define HZ_TOPIC_VISIBILITY "vis/" /* and the observer's id */
#define HZ_TOPIC_BEAT "beat"

/* A change as it is published. Its observer and its object may be long gone. */
typedef struct hz_event_view {
    uint64_t seq;
    double time_s;
    bool rise; /* else a set */
    hz_cause cause;
    const char *observer_id, *object_id;
    const char *name; /* NULL if the object has none */
    bool has_look;
    hz_look look;
} hz_event_view;

/* Borrows from the change, and has no `seq` yet. */
hz_event_view hz_event_of(const hz_change *change);

/* Adds the look fields to an open map. */
void hz_look_write(hz_writer *writer, const hz_look *look);

/* Adds `visible`, and `reason` and the look fields where there are any, to an open map. */
void hz_verdict_write(hz_writer *writer, const hz_verdict *verdict);

/* These write one map each. What is not known is left out, never nil. */
void hz_sighting_write(hz_writer *writer, const hz_observer *observer, const hz_object *object,
                       const hz_look *look);
void hz_event_write(hz_writer *writer, const hz_event_view *event);
void hz_pass_write(hz_writer *writer, const hz_pass *pass);
void hz_failure_write(hz_writer *writer, const hz_error *error);

#endif
