#include "daemon/jobs.h"

typedef struct job {
    hzd_call *call;
    GSList *followers; /* of job: the later ones that wait for this, latest first */
    unsigned blockers; /* how many earlier ones this waits for */
    bool begun;
    bool stepped_out; /* its op has no more steps */
    uint64_t sweep;   /* the last that it has begun, or 0 */
} job;

static bool share_id(GHashTable *a, GHashTable *b)
{
    if (!a || !b)
        return false;
    bool a_is_smaller = g_hash_table_size(a) < g_hash_table_size(b);
    GHashTableIter ids;
    g_hash_table_iter_init(&ids, a_is_smaller ? a : b);
    for (void *id; g_hash_table_iter_next(&ids, &id, NULL);)
        if (g_hash_table_contains(a_is_smaller ? b : a, id))
            return true;
    return false;
}

static bool overlap(const hzd_claim *a, const hzd_claim *b)
{
    return (a->observers && b->observers) || (a->clock && b->clock) ||
           share_id(a->object_ids, b->object_ids);
}

static void follow_overlapping(job *later, const GQueue *queue)
{
    for (const GList *link = queue->head; link; link = link->next) {
        job *earlier = link->data;
        if (overlap(&earlier->call->claim, &later->call->claim)) {
            earlier->followers = g_slist_prepend(earlier->followers, later);
            later->blockers++;
        }
    }
}

void hzd_jobs_add(hzd_jobs *jobs, hzd_call *call)
{
    job *added = g_new0(job, 1);
    added->call = call;
    follow_overlapping(added, &jobs->runnable);
    follow_overlapping(added, &jobs->storing);
    follow_overlapping(added, &jobs->blocked);
    g_queue_push_tail(added->blockers ? &jobs->blocked : &jobs->runnable, added);
}

static hzd_call *free_job(job *self)
{
    hzd_call *call = self->call;
    g_slist_free(self->followers);
    g_free(self);
    return call;
}

static void end_job(hzd_jobs *jobs, job *ended)
{
    for (const GSList *link = ended->followers; link; link = link->next) {
        job *follower = link->data;
        if (--follower->blockers == 0) {
            g_queue_remove(&jobs->blocked, follower);
            g_queue_push_tail(&jobs->runnable, follower);
        }
    }
    g_queue_push_tail(&jobs->ended, free_job(ended));
}

/* Returns whether the change is being stored. */
static bool begin_job(hzd_jobs *jobs, job *self)
{
    self->begun = true;
    if (self->call->error.status == HZ_OK)
        hzd_call_begin(self->call);
    return self->call->error.status == HZ_OK && jobs->store(self->call);
}

/*
 * Returns whether there is more. A sweep is seen through before the op's next step, which might
 * move the same carrier again before every pair had been judged from where it is now.
 */
static bool step_job(job *self)
{
    hz_engine *engine = self->call->core->engine;
    uint64_t begun = hz_engine_sweeps_begun(engine);
    if (hz_engine_sweeps_ended(engine) < self->sweep)
        hz_engine_sweep(engine);
    else if (!self->stepped_out)
        self->stepped_out = !self->call->op->step(self->call);
    if (hz_engine_sweeps_begun(engine) > begun)
        self->sweep = hz_engine_sweeps_begun(engine);
    return !self->stepped_out || hz_engine_sweeps_ended(engine) < self->sweep;
}

/* Once begun and stored a change can no longer be refused, and none of it is applied before. */
bool hzd_jobs_step(hzd_jobs *jobs)
{
    job *next = g_queue_pop_head(&jobs->runnable);
    if (!next)
        return false;
    hzd_call *call = next->call;
    if (!next->begun && begin_job(jobs, next)) {
        g_queue_push_tail(&jobs->storing, next);
    } else if (call->error.status == HZ_OK && step_job(next)) {
        g_queue_push_tail(&jobs->runnable, next);
    } else {
        end_job(jobs, next);
    }
    return true;
}

static int differs_in_call(const void *each, const void *call)
{
    return ((const job *)each)->call != call;
}

void hzd_jobs_resume(hzd_jobs *jobs, hzd_call *call)
{
    job *stored = g_queue_find_custom(&jobs->storing, call, differs_in_call)->data;
    g_queue_remove(&jobs->storing, stored);
    if (call->error.status != HZ_OK)
        hzd_call_withdraw(call);
    if (call->error.status != HZ_OK || call->is_applied)
        end_job(jobs, stored);
    else
        g_queue_push_tail(&jobs->runnable, stored);
}

bool hzd_jobs_idle(const hzd_jobs *jobs)
{
    return jobs->runnable.length == 0;
}

size_t hzd_jobs_count(const hzd_jobs *jobs)
{
    return jobs->runnable.length + jobs->blocked.length + jobs->storing.length;
}

static bool any_edits_object(const GQueue *queue, const char *id)
{
    for (const GList *link = queue->head; link; link = link->next) {
        const hzd_call *call = ((const job *)link->data)->call;
        if (hzd_edit_is_lasting(&call->edit) && call->claim.object_ids &&
            g_hash_table_contains(call->claim.object_ids, id))
            return true;
    }
    return false;
}

bool hzd_jobs_edits_object(const hzd_jobs *jobs, const char *id)
{
    return any_edits_object(&jobs->storing, id) || any_edits_object(&jobs->runnable, id);
}

static void disown_call(void *data, void *cause)
{
    hzd_call *call = data;
    hz_error error = call->error;
    if (error.status == HZ_OK)
        hz_error_set(&error, HZ_STORAGE, "the change was taken, but its events must wait: %s",
                     (const char *)cause);
    hzd_call_disown(call, &error);
}

static void disown_job(void *data, void *cause)
{
    job *self = data;
    if (!self->begun)
        hz_error_set(&self->call->error, HZ_STORAGE, "nothing was changed: %s",
                     (const char *)cause);
    disown_call(self->call, cause);
}

void hzd_jobs_disown(hzd_jobs *jobs, const char *cause)
{
    g_queue_foreach(&jobs->runnable, disown_job, (char *)cause);
    g_queue_foreach(&jobs->blocked, disown_job, (char *)cause);
    g_queue_foreach(&jobs->ended, disown_call, (char *)cause);
}

void hzd_jobs_answer(hzd_jobs *jobs)
{
    for (hzd_call *call; (call = g_queue_pop_head(&jobs->ended));) {
        if (call->error.status == HZ_OK) {
            hz_write_count(call->reply, "seq", call->core->journal->seq);
            if (call->op->report)
                call->op->report(call);
        }
        hzd_call_finish(call);
    }
}

void hzd_jobs_cancel(hzd_jobs *jobs)
{
    for (hzd_call *call; (call = g_queue_pop_head(&jobs->ended));)
        hzd_call_cancel(call);
    for (job *next; (next = g_queue_pop_head(&jobs->runnable));)
        hzd_call_cancel(free_job(next));
    for (job *next; (next = g_queue_pop_head(&jobs->blocked));)
        hzd_call_cancel(free_job(next));
}
