/* A thread that waits on NATS, so that the loop need not. Its lock guards what it shares. */
#ifndef HZD_CLUSTER_THREAD_H
#define HZD_CLUSTER_THREAD_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct hzd_thread {
    pthread_t id;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool stirred;
    atomic_bool stopping;
} hzd_thread;

void hzd_thread_start(hzd_thread *thread, const char *name, void *(*run)(void *), void *argument);

/* Asks it to end. Asking several before waiting for any lets them give up on NATS together. */
void hzd_thread_interrupt(hzd_thread *thread);

/* Asks, and waits until it has. */
void hzd_thread_join(hzd_thread *thread);

void hzd_thread_lock(hzd_thread *thread);
void hzd_thread_unlock(hzd_thread *thread);

/* Unlocks, and ends the thread's present or next rest. */
void hzd_thread_unlock_and_stir(hzd_thread *thread);

/* For the thread itself, without the lock. These return whether it is to go on. */
bool hzd_thread_goes_on(const hzd_thread *thread);
bool hzd_thread_rest(hzd_thread *thread, double until_steady_s);
bool hzd_thread_pause(hzd_thread *thread, double duration_s); /* be it stirred or not */

#endif
