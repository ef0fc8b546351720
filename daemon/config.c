#include "daemon/config.h"

#include <grp.h>
#include <math.h>
#include <string.h>

#include "daemon/sockets/address.h"
#include "daemon/sources/fetch.h"
#include "lib/base/error.h"
#include "lib/formats/records.h"
#include "lib/time/utc.h"

static hz_status parse_text(const hzd_setting *setting G_GNUC_UNUSED, const char *text, void *value,
                            hz_error *error G_GNUC_UNUSED)
{
    char **string = value;
    g_free(*string);
    *string = g_strdup(text);
    return HZ_OK;
}

static hz_status parse_url(const hzd_setting *setting, const char *text, void *value,
                           hz_error *error)
{
    if (hzd_address_transport(text) == HZD_TRANSPORT_NONE)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "\"%s\" is not ipc://PATH, tcp://HOST:PORT or tls+tcp://HOST:PORT", text);
    return parse_text(setting, text, value, error);
}

static hz_status parse_web_url(const hzd_setting *setting, const char *text, void *value,
                               hz_error *error)
{
    g_autofree char *host = hzd_url_host(text);
    if (!host)
        return hz_fail(error, HZ_BAD_REQUEST, "is not a valid http:// or https:// URL");
    return parse_text(setting, text, value, error);
}

static hz_status parse_host_port(const hzd_setting *setting, const char *text, void *value,
                                 hz_error *error)
{
    const char *port;
    g_autofree char *host = hzd_address_split(text, &port);
    if (!host || !port)
        return hz_fail(error, HZ_BAD_REQUEST, "\"%s\" is not HOST:PORT, such as 127.0.0.1:8080",
                       text);
    return parse_text(setting, text, value, error);
}

static hz_status parse_hosts(const hzd_setting *setting G_GNUC_UNUSED, const char *text,
                             void *value, hz_error *error)
{
    g_auto(GStrv) names = g_strsplit(text, ",", -1);
    for (char **name = names; *name; name++) {
        g_strstrip(*name);
        if (!**name || (*name)[strspn(*name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-._")])
            return hz_fail(
                error, HZ_BAD_REQUEST,
                "\"%s\" is not a host name; give names without ports, with commas between", *name);
    }
    *(char ***)value = g_steal_pointer(&names);
    return HZ_OK;
}

/* The message leaves the text out, as it may hold a password. */
static hz_status parse_nats_urls(const hzd_setting *setting G_GNUC_UNUSED, const char *text,
                                 void *value, hz_error *error)
{
    g_auto(GStrv) urls = g_strsplit(text, ",", -1);
    for (char **url = urls; *url; url++) {
        g_strstrip(*url);
        const char *at = strrchr(*url, '@'), *port;
        bool has_scheme = g_str_has_prefix(*url, "nats://") || g_str_has_prefix(*url, "tls://");
        g_autofree char *host =
            has_scheme ? hzd_address_split(at ? at + 1 : strstr(*url, "//") + 2, &port) : NULL;
        if (!host)
            return hz_fail(error, HZ_BAD_REQUEST,
                           "URL %td is not nats://HOST:PORT or tls://HOST:PORT", url - urls + 1);
    }
    g_strfreev(*(char ***)value);
    *(char ***)value = g_steal_pointer(&urls);
    return HZ_OK;
}

static hz_status parse_cluster_name(const hzd_setting *setting, const char *text, void *value,
                                    hz_error *error)
{
    if (!g_regex_match_simple("^[A-Za-z0-9_-]{1,32}$", text, G_REGEX_RAW, 0))
        return hz_fail(error, HZ_BAD_REQUEST, "\"%s\" is not 1 to 32 letters, digits, '_' or '-'",
                       text);
    return parse_text(setting, text, value, error);
}

static hz_status parse_switch(const hzd_setting *setting G_GNUC_UNUSED, const char *text,
                              void *value, hz_error *error)
{
    bool on = g_ascii_strcasecmp(text, "true") == 0;
    if (!on && g_ascii_strcasecmp(text, "false") != 0)
        return hz_fail(error, HZ_BAD_REQUEST, "\"%s\" is neither true nor false", text);
    *(bool *)value = on;
    return HZ_OK;
}

static hz_status parse_group(const hzd_setting *setting G_GNUC_UNUSED, const char *text,
                             void *value, hz_error *error)
{
    const struct group *named = getgrnam(text);
    guint64 number = named ? named->gr_gid : 0;
    if (!named && !g_ascii_string_to_unsigned(text, 10, 0, HZD_NO_GROUP - 1, &number, NULL))
        return hz_fail(error, HZ_BAD_REQUEST, "there is no group \"%s\"", text);
    *(gid_t *)value = (gid_t)number;
    return HZ_OK;
}

static hz_status parse_number(const hzd_setting *setting, const char *text, void *value,
                              hz_error *error)
{
    char *end;
    double number = g_ascii_strtod(text, &end);
    if (end == text || *end || isnan(number))
        return hz_fail(error, HZ_BAD_REQUEST, "\"%s\" is not a number", text);
    if (number < setting->min || number > setting->max)
        return hz_fail(error, HZ_BAD_REQUEST, "%s is not between %.10g and %.10g", text,
                       setting->min, setting->max);
    *(double *)value = number;
    return HZ_OK;
}

static hz_status parse_count(const hzd_setting *setting, const char *text, void *value,
                             hz_error *error)
{
    double number;
    HZ_TRY(parse_number(setting, text, &number, error));
    if (number != floor(number))
        return hz_fail(error, HZ_BAD_REQUEST, "%s is not a whole number", text);
    *(double *)value = number;
    return HZ_OK;
}

static hz_status parse_time(const hzd_setting *setting G_GNUC_UNUSED, const char *text, void *value,
                            hz_error *error)
{
    char *end;
    double time_s = g_ascii_strtod(text, &end);
    /* Eight digits or fewer are more likely a year or a date than a moment before 1974. */
    if (*end || strcspn(text, ".") <= strlen("20000101"))
        return hz_utc_parse(text, strlen(text), value, error);
    HZ_TRY(hz_utc_check(time_s, error));
    *(double *)value = time_s;
    return HZ_OK;
}

static hz_status parse_label(const hzd_setting *setting, const char *text, void *value,
                             hz_error *error)
{
    HZ_TRY(hz_label_check(text, strlen(text), HZ_ID_MAX_BYTES, error));
    return parse_text(setting, text, value, error);
}

static hz_status parse_radii(const hzd_setting *setting, const char *text, void *value,
                             hz_error *error)
{
    g_auto(GStrv) parts = g_strsplit(text, ",", -1);
    double radii_m[3];
    if (g_strv_length(parts) != G_N_ELEMENTS(radii_m))
        return hz_fail(error, HZ_BAD_REQUEST, "needs three numbers with commas between them");
    for (size_t i = 0; i < G_N_ELEMENTS(radii_m); i++)
        HZ_TRY(parse_number(setting, g_strstrip(parts[i]), &radii_m[i], error));
    *(hz_vec3 *)value = (hz_vec3){radii_m[0], radii_m[1], radii_m[2]};
    return HZ_OK;
}

#define AT(member) .offset = offsetof(hzd_config, member)

const hzd_setting hzd_settings[] = {
    {"sockets", "request", parse_url, AT(urls[HZ_ENDPOINT_REQUEST]), .flag = "request",
     .argument = "URL", .help = "answer requests here"},
    {"sockets", "ingest", parse_url, AT(urls[HZ_ENDPOINT_INGEST]), .flag = "ingest",
     .argument = "URL", .help = "take positions and elements here, without replying"},
    {"sockets", "events", parse_url, AT(urls[HZ_ENDPOINT_EVENTS]), .flag = "events",
     .argument = "URL", .help = "publish events here"},
    {"sockets", "group", parse_group, AT(group)},
    {"sockets", "allow_remote_plain_tcp", parse_switch, AT(allow_remote_plain_tcp)},
    {"tls", "certificate", parse_text, AT(tls_certificate), .flag = "tls-cert", .argument = "FILE",
     .help = "the daemon's certificate, for tls+tcp://"},
    {"tls", "key", parse_text, AT(tls_key), .flag = "tls-key", .argument = "FILE",
     .help = "its private key"},
    {"tls", "authority", parse_text, AT(tls_authority), .flag = "tls-ca", .argument = "FILE",
     .help = "the authority that must have signed each client's certificate"},
    {"http", "listen", parse_host_port, AT(http.listen), .flag = "http", .argument = "HOST:PORT",
     .help = "serve the sky page, queries, events and metrics here"},
    {"http", "hosts", parse_hosts, AT(http.hosts)},
    {"http", "allow_remote", parse_switch, AT(http.allow_remote)},
    {"http", "connections", parse_count, AT(http.max_connections), .min = 2, .max = 1e5},
    {"http", "idle_s", parse_count, AT(http.idle_s), .min = 1, .max = 86400},
    {"cluster", "url", parse_nats_urls, AT(cluster.urls), .flag = "nats", .argument = "URL",
     .help = "join a cluster on this NATS server; give several with commas between"},
    {"cluster", "name", parse_cluster_name, AT(cluster.name)},
    {"cluster", "replicas", parse_count, AT(cluster.replicas), .min = 1, .max = 5},
    {"cluster", "shards", parse_count, AT(cluster.shards), .min = 1, .max = HZD_SHARDS_MAX},
    {"cluster", "events_max_size_mib", parse_number, AT(cluster.events_max_mib), .min = 1,
     .max = 1e9},
    {"cluster", "user", parse_text, AT(cluster.user)},
    {"cluster", "password", parse_text, AT(cluster.password)},
    {"cluster", "token", parse_text, AT(cluster.token)},
    {"cluster", "credentials", parse_text, AT(cluster.credentials)},
    {"cluster", "authority", parse_text, AT(cluster.authority)},
    {"cluster", "certificate", parse_text, AT(cluster.certificate)},
    {"cluster", "key", parse_text, AT(cluster.key)},
    {"state", "directory", parse_text, AT(state_directory), .flag = "state-dir", .argument = "DIR",
     .help = "the state directory, created if missing"},
    {"clock", "start", parse_time, AT(start_s), .flag = "start", .argument = "TIME",
     .help = "simulate a clock that starts at this ISO 8601 time"},
    {"clock", "speed", parse_number, AT(speed), .min = 0, .max = 1e6, .flag = "speed",
     .argument = "X", .help = "simulate a clock X times as fast; 0 holds it until clock.advance"},
    {"body", "radii_m", parse_radii, AT(world.body.radii_m), .min = 1, .max = 1e9},
    {"earth", "eop", parse_text, AT(eop_path), .flag = "eop", .argument = "FILE",
     .help = "Earth orientation: IERS finals2000A, or CelesTrak's EOP file"},
    {"earth", "leap_seconds", parse_text, AT(leap_seconds_path), .flag = "leap-seconds",
     .argument = "FILE", .help = "a leap-seconds.list, in place of ERFA's table"},
    {"objects", "report_ttl_s", parse_number, AT(report_ttl_s), .min = 0.001, .max = 1e9},
    {"objects", "stale_after_days", parse_number, AT(stale_after_days), .min = 0, .max = 1e5},
    {"objects", "keep_states_days", parse_number, AT(keep_states_days), .min = 0, .max = 1e5},
    {"queries", "time_limit_s", parse_number, AT(query_limit_s), .min = 0.001, .max = 3600},
    {"journal", "max_age_days", parse_number, AT(journal_max_age_days), .min = 1e-6, .max = 1e5},
    {"journal", "max_size_mib", parse_number, AT(journal_max_mib), .min = 0.001, .max = 1e9},
    {"limits", "observers", parse_count, AT(max_observers), .min = 1, .max = 1e9},
    {"limits", "objects", parse_count, AT(max_objects), .min = 1, .max = 1e9},
    {"limits", "pairs", parse_count, AT(max_pairs), .min = 1, .max = 1e15},
    {"limits", "connections", parse_count, AT(max_connections), .min = 1, .max = 1e6},
};

const size_t hzd_setting_count = G_N_ELEMENTS(hzd_settings);

#define IN_SOURCE(member) .offset = offsetof(hzd_source_config, member)

const hzd_setting hzd_source_settings[] = {
    {"source", "file", parse_text, IN_SOURCE(file)},
    {"source", "url", parse_web_url, IN_SOURCE(url)},
    {"source", "group", parse_label, IN_SOURCE(group)},
    {"source", "interval_s", parse_number, IN_SOURCE(interval_s), .min = 0.1, .max = 1e9},
    {"source", "timeout_s", parse_number, IN_SOURCE(timeout_s), .min = 0.1, .max = 86400},
};

const size_t hzd_source_setting_count = G_N_ELEMENTS(hzd_source_settings);

static void free_source(void *data)
{
    hzd_source_config *source = data;
    g_free(source->name);
    g_free(source->file);
    g_free(source->url);
    g_free(source->group);
    g_free(source);
}

void hzd_config_init(hzd_config *config)
{
    *config = (hzd_config){
        .group = HZD_NO_GROUP,
        .state_directory = g_build_filename(g_get_user_state_dir(), "horizond", NULL),
        .http = {.max_connections = 256, .idle_s = 30},
        .cluster = {.name = g_strdup("horizon"), .events_max_mib = 1024},
        .start_s = NAN,
        .speed = NAN,
        .world = {.body = hz_wgs84},
        .report_ttl_s = HZ_DEFAULT_TTL_S,
        .stale_after_days = 14,
        .keep_states_days = 7,
        .query_limit_s = 20,
        .journal_max_age_days = 7,
        .journal_max_mib = 1024,
        .max_observers = 1e5,
        .max_objects = 1e6,
        .max_pairs = 4e9,
        .max_connections = 4096,
        .sources = g_ptr_array_new_with_free_func(free_source),
    };
    for (hz_endpoint endpoint = 0; endpoint < HZ_ENDPOINT_COUNT; endpoint++)
        config->urls[endpoint] = hz_endpoint_default_url(endpoint);
}

static void clear_cluster(hzd_cluster_config *cluster)
{
    g_strfreev(cluster->urls);
    g_free(cluster->name);
    g_free(cluster->user);
    g_free(cluster->password);
    g_free(cluster->token);
    g_free(cluster->credentials);
    g_free(cluster->authority);
    g_free(cluster->certificate);
    g_free(cluster->key);
}

void hzd_config_clear(hzd_config *config)
{
    for (hz_endpoint endpoint = 0; endpoint < HZ_ENDPOINT_COUNT; endpoint++)
        g_free(config->urls[endpoint]);
    g_free(config->tls_certificate);
    g_free(config->tls_key);
    g_free(config->tls_authority);
    g_free(config->http.listen);
    g_free(config->http.url);
    g_strfreev(config->http.hosts);
    clear_cluster(&config->cluster);
    g_free(config->state_directory);
    g_free(config->eop_path);
    g_free(config->leap_seconds_path);
    hz_eop_unref(config->world.eop);
    g_ptr_array_unref(config->sources);
}

hz_status hzd_config_set(void *target, const hzd_setting *setting, const char *text,
                         hz_error *error)
{
    if (!*text)
        return hz_fail(error, HZ_BAD_REQUEST, "has no value");
    return setting->parse(setting, text, (char *)target + setting->offset, error);
}
