/* The daemon's settings. One table names them for the config file, the flags and the help. */
#ifndef HZD_CONFIG_H
#define HZD_CONFIG_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "lib/orbit/world.h"
#include "proto/endpoints.h"

#define HZD_NO_GROUP ((gid_t)-1)

enum {
    HZD_SHARDS_MAX = 256,
};

typedef struct hzd_source_config {
    char *name;
    char *file, *url; /* one is NULL */
    char *group;      /* that its objects join, or NULL */
    double interval_s, timeout_s;
} hzd_source_config;

typedef struct hzd_http_config {
    char *listen; /* HOST:PORT, or NULL for no HTTP */
    char *url;    /* as bound; NULL until then */
    char **hosts; /* further names that a request may address, or NULL */
    bool allow_remote;
    double max_connections, idle_s;
} hzd_http_config;

typedef struct hzd_cluster_config {
    char **urls; /* of NATS servers, NULL-ended; or NULL for a daemon that works alone */
    char *name;
    double replicas, shards; /* 0 if not set */
    double events_max_mib;
    char *user, *password, *token, *credentials; /* NULL if not set, like the next */
    char *authority, *certificate, *key;
} hzd_cluster_config;

typedef struct hzd_config {
    char *urls[HZ_ENDPOINT_COUNT];
    gid_t group; /* that may use the ipc sockets */
    bool allow_remote_plain_tcp;
    char *tls_certificate, *tls_key, *tls_authority; /* NULL if not set */
    hzd_http_config http;
    hzd_cluster_config cluster;
    char *state_directory;
    double start_s, speed;              /* NAN if not set */
    char *eop_path, *leap_seconds_path; /* NULL if not set */
    hz_world world; /* as at the start: after a reload, the engine has the current one */
    double report_ttl_s;
    double stale_after_days, keep_states_days;
    double query_limit_s;
    double journal_max_age_days, journal_max_mib;
    double max_observers, max_objects, max_pairs, max_connections;
    GPtrArray *sources; /* of hzd_source_config */
} hzd_config;

typedef struct hzd_setting hzd_setting;
struct hzd_setting {
    const char *section, *key;
    hz_status (*parse)(const hzd_setting *setting, const char *text, void *value, hz_error *error);
    size_t offset;                      /* of the value in hzd_config or hzd_source_config */
    double min, max;                    /* for numbers */
    const char *flag, *argument, *help; /* NULL if only the file can set it */
};

extern const hzd_setting hzd_settings[];
extern const size_t hzd_setting_count;

/* The keys of a [source NAME] section. */
extern const hzd_setting hzd_source_settings[];
extern const size_t hzd_source_setting_count;

/* Fills in the defaults. */
void hzd_config_init(hzd_config *config);
void hzd_config_clear(hzd_config *config);

/* Adds a source that has only its name. */
hz_status hzd_config_add_source(hzd_config *config, const char *name, hzd_source_config **source,
                                hz_error *error);

/* Checks the source added last, now that its keys are set, and fills in its defaults. */
hz_status hzd_config_finish_source(hzd_config *config, hz_error *error);

/* Its file or its URL. */
const char *hzd_source_location(const hzd_source_config *source);

/* `target` is the config or a source. The message does not name the setting, which has two names.
 */
hz_status hzd_config_set(void *target, const hzd_setting *setting, const char *text,
                         hz_error *error);

/* Reads an INI file. The message of a mistake begins "FILE:LINE: ". */
hz_status hzd_config_read(hzd_config *config, const char *path, hz_error *error);

#endif
