/*
 * Preloaded into a daemon, gives it a system clock, a disk and a libnats that a test controls,
 * through a file that both map. See faults.py.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define NS_PER_S 1000000000

typedef struct controls {
    int64_t clock_offset_ns;
    int64_t write_errno, sync_errno;
    int64_t delivery_delay_us; /* of each tick in the log */
} controls;

static const controls none;
static const volatile controls *faults = &none;

__attribute__((constructor)) static void map_controls(void)
{
    const char *path = getenv("HZ_FAULTS");
    int file = path ? open(path, O_RDONLY) : -1;
    void *mapped = mmap(NULL, sizeof(controls), PROT_READ, MAP_SHARED, file, 0);
    if (mapped == MAP_FAILED)
        abort();
    close(file);
    faults = mapped;
}

static int fail_with(int64_t cause)
{
    errno = (int)cause;
    return -1;
}

typedef int create_fn(void *message, const char *subject, int subject_size, const char *reply,
                      int reply_size, const char *data, int size, int header_size);
create_fn natsMsg_create;

/* libnats 3.4 calls this between finding a message's subscription and locking it. */
int natsMsg_create(void *message, const char *subject, int subject_size, const char *reply,
                   int reply_size, const char *data, int size, int header_size)
{
    create_fn *create;
    *(void **)&create = dlsym(RTLD_NEXT, "natsMsg_create");
    if (faults->delivery_delay_us > 0 && memmem(subject, (size_t)subject_size, ".log.tick", 9))
        usleep((useconds_t)faults->delivery_delay_us);
    return create(message, subject, subject_size, reply, reply_size, data, size, header_size);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int clock_gettime(clockid_t id, struct timespec *now)
{
    int result = (int)syscall(SYS_clock_gettime, id, now);
    if (result == 0 && id == CLOCK_REALTIME) {
        int64_t ns = (int64_t)now->tv_sec * NS_PER_S + now->tv_nsec + faults->clock_offset_ns;
        *now = (struct timespec){ns / NS_PER_S, ns % NS_PER_S};
    }
    return result;
}

ssize_t pwrite64(int file, const void *data, size_t size, off64_t offset)
{
    int64_t cause = faults->write_errno;
    return cause ? fail_with(cause) : syscall(SYS_pwrite64, file, data, size, offset);
}

int fdatasync(int file)
{
    int64_t cause = faults->sync_errno;
    return cause ? fail_with(cause) : (int)syscall(SYS_fdatasync, file);
}

int fsync(int file)
{
    return fdatasync(file);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
