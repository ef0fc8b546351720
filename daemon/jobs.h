/* The changes under way. They take turns step by step, unless their claims overlap. */
#ifndef HZD_JOBS_H
#define HZD_JOBS_H

#include "daemon/call.h"

typedef struct hzd_jobs {
    GQueue runnable; /* in the order of their next steps */
    GQueue blocked;  /* in order of arrival */
    GQueue storing;  /* waiting for the backend */
    GQueue ended;    /* of hzd_call: applied or refused, and not yet answered */
    /* Is offered each change that has begun. If it says true, hzd_jobs_resume() comes later. */
    bool (*store)(hzd_call *call);
} hzd_jobs;

/* Takes over a decoded change. */
void hzd_jobs_add(hzd_jobs *jobs, hzd_call *call);

/* Takes one step of one change, or of a sweep that it began. Returns false if there is none to
 * take. */
bool hzd_jobs_step(hzd_jobs *jobs);

/* Goes on with a change that has been stored, or ends it if it has failed or been applied. */
void hzd_jobs_resume(hzd_jobs *jobs, hzd_call *call);

bool hzd_jobs_idle(const hzd_jobs *jobs);
size_t hzd_jobs_count(const hzd_jobs *jobs);

/* Whether the registry may have a change to this object that the engine has not. */
bool hzd_jobs_edits_object(const hzd_jobs *jobs, const char *id);

/*
 * Answers with HZ_STORAGE the changes that cannot be published. Those that have begun will still
 * be carried through, and the others never begin.
 */
void hzd_jobs_disown(hzd_jobs *jobs, const char *cause);

/* Answers the changes that have ended. Their events must have been published. */
void hzd_jobs_answer(hzd_jobs *jobs);

/* Cancels every change. None may be storing. */
void hzd_jobs_cancel(hzd_jobs *jobs);

#endif
