#include "daemon/store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/log.h"
#include "daemon/store/files.h"

static hz_status lock_directory(const char *path, hzd_store *store, hz_error *error)
{
    if (g_mkdir_with_parents(path, 0700) != 0)
        return hz_fail(error, HZ_SYSTEM, "cannot create the state directory %s: %s", path,
                       g_strerror(errno));
    store->directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->directory >= 0 && flock(store->directory, LOCK_EX | LOCK_NB) == 0)
        return HZ_OK;
    if (errno == EWOULDBLOCK)
        return hz_fail(error, HZ_BUSY, "another daemon is using the state directory %s", path);
    return hz_fail(error, HZ_SYSTEM, "cannot lock the state directory %s: %s", path,
                   g_strerror(errno));
}

static char *node_folder(const hzd_config *config)
{
    return g_build_filename(config->state_directory, "cluster", NULL);
}

static hz_status open_files(const hzd_config *config, hzd_store *store, hz_error *error)
{
    g_autofree char *folder = node_folder(config);
    HZ_TRY(lock_directory(config->state_directory, store, error));
    if (g_file_test(folder, G_FILE_TEST_IS_DIR))
        hzd_log("%s is left as it is: without --nats, this daemon is in no cluster", folder);
    HZ_TRY(hzd_db_check(config->state_directory, &hzd_registry_schema, error));
    HZ_TRY(hzd_db_check(config->state_directory, &hzd_journal_schema, error));
    HZ_TRY(hzd_registry_file_open(config, &store->registry, error));
    return hzd_journal_file_open(config, config->state_directory, &store->journal, error);
}

static hz_status open_copy(const hzd_config *config, hzd_store *store, hz_error *error)
{
    g_autofree char *folder = node_folder(config);
    g_autofree char *registry =
        g_build_filename(config->state_directory, hzd_registry_schema.file_name, NULL);
    HZ_TRY(lock_directory(config->state_directory, store, error));
    if (g_file_test(registry, G_FILE_TEST_EXISTS))
        hzd_log("%s is left as it is: a cluster's registries are in NATS", registry);
    if (g_mkdir_with_parents(folder, 0700) != 0)
        return hz_fail(error, HZ_SYSTEM, "cannot create %s: %s", folder, g_strerror(errno));
    HZ_TRY(hzd_db_check(folder, &hzd_journal_schema, error));
    return hzd_journal_file_open(config, folder, &store->journal, error);
}

hz_status hzd_store_open(const hzd_config *config, hzd_store *store, hz_error *error)
{
    *store = (hzd_store){.directory = -1};
    hz_status status = (config->cluster.urls ? open_copy : open_files)(config, store, error);
    if (status != HZ_OK)
        hzd_store_close(store);
    return status;
}

void hzd_store_close(hzd_store *store)
{
    if (store->journal)
        store->journal->close(store->journal);
    if (store->registry)
        store->registry->close(store->registry);
    if (store->directory >= 0)
        close(store->directory);
}
