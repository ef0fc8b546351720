/*
 * Where a service's changes are stored and its events come from: this process alone (solo/), or a
 * cluster of daemons (cluster/). A backend belongs to the loop, except where noted.
 */
#ifndef HZD_BACKEND_H
#define HZD_BACKEND_H

#include "daemon/jobs.h"
#include "daemon/sources/policy.h"

/* What the service lends to its backend. */
typedef struct hzd_host {
    hzd_core *core;
    hzd_jobs *jobs;
    hzd_mailbox *mailbox;
    hzd_workers *workers;
    void (*wake)(hzd_core *core); /* has the loop take a turn */
    hzd_task_fn *resume;          /* takes back a committed hzd_call, with any error in it */
} hzd_host;

typedef struct hzd_progress {
    double reached_s; /* events have been worked out up to this time */
    double due_s;     /* when the oldest work still to be done fell, or falls, due */
    size_t visible_pairs;
} hzd_progress;

struct hzd_backend {
    hzd_journal *journal;
    bool is_ready;         /* to be asked anything by a client */
    bool may_refresh;      /* whether the sources are this daemon's to refresh */
    double trailing_s;     /* how long after another daemon this one may publish an event */
    double level_steady_s; /* if it trails: it has published all that any other had by then */
    hz_error outage;       /* while set, no change is stored and the visible pairs may be behind */
    hz_error standstill;   /* while set, changes are stored but no events come */
    hz_error failure;      /* once set, the daemon must stop */

    /* Gives the core its engine. */
    hz_status (*open)(hzd_backend *self, hzd_core *core, hz_error *error);
    void (*start)(hzd_backend *self, const hzd_host *host);
    /* Once the workers have ended, and been heard. Resumes every call that it still has. */
    void (*stop)(hzd_backend *self);
    void (*close)(hzd_backend *self);

    /* Gives the publisher the events that are due, for one slice. Returns whether more are. */
    bool (*catch_up)(hzd_backend *self, double start_steady_s);
    /* Real seconds until catch_up() has work, unless the loop is woken first. */
    double (*wait_s)(hzd_backend *self);
    /* Does a little housekeeping, and returns whether there may be more. */
    bool (*tend)(hzd_backend *self);
    /* Once a second. */
    void (*tick)(hzd_backend *self);

    /* Is offered each change that has begun. Returns whether it has taken it, to be resumed. */
    bool (*commit)(hzd_backend *self, hzd_call *call);
    void (*set_eop)(hzd_backend *self, hz_eop *eop);

    /* Fills in what is stored under the history's key, if anything is. */
    hz_status (*load_history)(hzd_backend *self, hzd_history *history, hz_error *error);
    /* On the registry's lane. */
    hz_status (*store_history)(hzd_backend *self, const hzd_history *history, hz_error *error);

    /* The pairs that the events published so far add up to. */
    void (*seen_by)(hzd_backend *self, const char *observer_id, hz_sighting_fn *found,
                    void *context);
    void (*seeing)(hzd_backend *self, const char *object_id, hz_sighting_fn *found, void *context);
    /* Whether those of one observer, or with NULL of all, are being kept up. May be NULL. */
    bool (*is_attended)(hzd_backend *self, const char *observer_id);
    /* The first id after this one, in strcmp() order, that seeing() may find; or NULL. */
    const char *(*next_object)(hzd_backend *self, const char *after_id);

    hzd_progress (*progress)(hzd_backend *self);
    /* Adds to the reply to `status`. May be NULL. */
    void (*write_status)(hzd_backend *self, hz_writer *reply);
};

/* Why no change can be taken, nor any event published, for now; or NULL. */
static inline const hz_error *hzd_outage(const hzd_core *core)
{
    if (hzd_is_stalled(core))
        return &core->journal_fault;
    return core->backend->outage.status != HZ_OK ? &core->backend->outage : NULL;
}

#endif
