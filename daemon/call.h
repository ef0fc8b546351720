/* A request on its way to a reply, and the stages by which an op takes it there. */
#ifndef HZD_CALL_H
#define HZD_CALL_H

#include "daemon/core.h"
#include "daemon/request.h"
#include "daemon/workers.h"
#include "lib/base/error.h"
#include "lib/formats/fields.h"
#include "lib/formats/writer.h"

typedef struct hzd_call hzd_call;
typedef hz_status hzd_stage_fn(hzd_call *call, hz_error *error);

/* What a change must have to itself. Changes whose claims overlap are applied in turn. */
typedef struct hzd_claim {
    GHashTable *object_ids; /* a set of borrowed strings, or NULL */
    bool observers;
    bool clock;
} hzd_claim;

/* Every stage is optional. An op that has `step` is a change; the others are queries. */
typedef struct hzd_op {
    const char *name;
    const char *const *fields; /* NULL-ended */
    bool ingest;               /* whether the ingest socket takes it */
    bool read_only;            /* whether it changes nothing, so that HTTP may offer it */
    size_t state_size;

    /* Any thread. Checks the message, copies it into the state and makes any claim. */
    hz_status (*read)(hzd_call *call, const hz_value *message, hz_error *error);
    /* The loop. A query answers, or defers. A change has its last chance to be refused, and sets
     * the call's `edit`. */
    hzd_stage_fn *begin;
    /* The loop. Applies about one object's worth, and returns whether there is more. */
    bool (*step)(hzd_call *call);
    /* The loop, once the change's events are out. Adds to the reply, which has `seq`. */
    void (*report)(hzd_call *call);
    void (*clear)(void *state);
} hzd_op;

struct hzd_call {
    hzd_core *core;
    hzd_request request;
    const hzd_op *op; /* NULL until decoded */
    void *state;      /* the op's own, zeroed at first */
    hzd_claim claim;
    uint64_t known_seq;    /* of an event that a query takes to have been published */
    double asked_steady_s; /* set if another daemon may have published that, and this one not */
    hzd_edit edit;
    hzd_step next_step;
    hzd_effects effects;
    bool is_applied;   /* by the backend, so that it needs no steps */
    hzd_census growth; /* what it was admitted to add */
    hz_writer *reply;  /* an open map */
    hz_error error;
    hzd_stage_fn *deferred;
    hzd_lane lane;
    double deadline_steady_s;
    bool sealed;
    GString *json; /* the sealed reply, if the request was JSON */
};

/* For ops. */

/* From a query's `begin`: leaves the rest to a worker thread, which must not use the engine. */
hz_status hzd_call_defer(hzd_call *call, hzd_lane lane, hzd_stage_fn *rest);

/* For deferred work to poll: HZ_CANCELLED at shutdown, HZ_TOO_LARGE past the time limit. */
hz_status hzd_call_check(const hzd_call *call, hz_error *error);

/* Returns whether the id is new to the claim. It must last as long as the state. */
bool hzd_call_claim_object(hzd_call *call, const char *id);

/* From a change's `begin`, last of all: counts what it adds, or says HZ_TOO_LARGE. */
hz_status hzd_call_admit(hzd_call *call, hzd_census growth, hz_error *error);

/* The `step` of a change that is all in its `edit`. */
bool hzd_call_step_edit(hzd_call *call);

/* For the service. Failures are left in the call's `error`. */

hzd_call *hzd_call_new(hzd_core *core, const hzd_request *request);
void hzd_call_decode(hzd_call *call);
void hzd_call_begin(hzd_call *call);
void hzd_call_run_deferred(hzd_call *call);

/* For a change that was admitted and could not be stored. */
void hzd_call_withdraw(hzd_call *call);

/* Answers with a failure now, if it has not yet. The call goes on, and its own reply is dropped. */
void hzd_call_disown(hzd_call *call, const hz_error *error);

/* These hand the reply to the transport and free the call. */
void hzd_call_finish(hzd_call *call);
void hzd_call_cancel(hzd_call *call);

#endif
