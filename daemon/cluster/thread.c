#include "daemon/cluster/thread.h"

#include <glib.h>
#include <math.h>

#include "daemon/clock.h"

#define REST_MAX_S 60.0

void hzd_thread_start(hzd_thread *thread, const char *name, void *(*run)(void *), void *argument)
{
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&thread->changed, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&thread->lock, NULL);
    int failure = pthread_create(&thread->id, NULL, run, argument);
    if (failure)
        g_error("cannot start a thread: %s", g_strerror(failure));
    pthread_setname_np(thread->id, name);
}

void hzd_thread_interrupt(hzd_thread *thread)
{
    hzd_thread_lock(thread);
    atomic_store(&thread->stopping, true);
    hzd_thread_unlock_and_stir(thread);
}

void hzd_thread_join(hzd_thread *thread)
{
    hzd_thread_interrupt(thread);
    pthread_join(thread->id, NULL);
    pthread_cond_destroy(&thread->changed);
    pthread_mutex_destroy(&thread->lock);
}

void hzd_thread_lock(hzd_thread *thread)
{
    pthread_mutex_lock(&thread->lock);
}

void hzd_thread_unlock(hzd_thread *thread)
{
    pthread_mutex_unlock(&thread->lock);
}

void hzd_thread_unlock_and_stir(hzd_thread *thread)
{
    thread->stirred = true;
    pthread_cond_signal(&thread->changed);
    pthread_mutex_unlock(&thread->lock);
}

bool hzd_thread_goes_on(const hzd_thread *thread)
{
    return !atomic_load(&thread->stopping);
}

static bool wait_until(hzd_thread *self, double until_steady_s, bool heeds_stirring)
{
    double whole_s,
        fraction_s = modf(CLAMP(until_steady_s, 0, hzd_steady_s() + REST_MAX_S), &whole_s);
    struct timespec deadline = {(time_t)whole_s, (long)(fraction_s * 1e9)};
    hzd_thread_lock(self);
    while (hzd_thread_goes_on(self) && !(heeds_stirring && self->stirred) &&
           pthread_cond_timedwait(&self->changed, &self->lock, &deadline) == 0)
        continue;
    self->stirred &= !heeds_stirring;
    hzd_thread_unlock(self);
    return hzd_thread_goes_on(self);
}

bool hzd_thread_rest(hzd_thread *thread, double until_steady_s)
{
    return wait_until(thread, until_steady_s, true);
}

bool hzd_thread_pause(hzd_thread *thread, double duration_s)
{
    return wait_until(thread, hzd_steady_s() + duration_s, false);
}
