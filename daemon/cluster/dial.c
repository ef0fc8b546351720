#include "daemon/cluster/dial.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/error.h"

enum {
    CONNECT_WAIT_MS = 2000,
    RECONNECT_WAIT_MS = 250,
    PING_INTERVAL_MS = 1000,
    PINGS_UNANSWERED = 3,
    WRITE_WAIT_MS = 3000,
};

const char *hzd_nats_cause(natsStatus outcome)
{
    if (outcome == NATS_TIMEOUT)
        return "no answer in time";
    if (outcome == NATS_NO_RESPONDERS)
        return "nothing answers: JetStream is off, or the stream has no leader or is gone";
    natsStatus latest;
    const char *text = nats_GetLastError(&latest);
    const char *past_place = text && latest == outcome ? strstr(text, "): ") : NULL;
    return past_place ? past_place + strlen("): ") : natsStatus_GetText(outcome);
}

char *hzd_dial_address(char *const *urls)
{
    GString *address = g_string_new(NULL);
    for (char *const *url = urls; *url; url++) {
        const char *host = strstr(*url, "://") + strlen("://"), *at = strrchr(host, '@');
        g_string_append_printf(address, "%s%.*s%s", address->len ? "," : "", (int)(host - *url),
                               *url, at ? at + 1 : host);
    }
    return g_string_free(address, false);
}

static hz_status check(natsStatus outcome, const char *key, hz_error *error)
{
    if (outcome == NATS_OK)
        return HZ_OK;
    return hz_fail(error, HZ_BAD_REQUEST, "[cluster] %s: %s", key, hzd_nats_cause(outcome));
}

static hz_status check_readable(const char *key, const char *path, hz_error *error)
{
    if (!path || access(path, R_OK) == 0)
        return HZ_OK;
    return hz_fail(error, HZ_BAD_REQUEST, "[cluster] %s: cannot read %s: %s", key, path,
                   g_strerror(errno));
}

static hz_status set_credentials(natsOptions *options, const hzd_cluster_config *config,
                                 hz_error *error)
{
    if (!config->user != !config->password)
        return hz_fail(error, HZ_BAD_REQUEST, "[cluster] needs both user and password, or neither");
    if (!!config->user + !!config->token + !!config->credentials > 1)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "[cluster] takes only one of user, token and credentials");
    HZ_TRY(check_readable("credentials", config->credentials, error));
    if (config->credentials)
        return check(natsOptions_SetUserCredentialsFromFiles(options, config->credentials, NULL),
                     "credentials", error);
    if (config->token)
        return check(natsOptions_SetToken(options, config->token), "token", error);
    return check(natsOptions_SetUserInfo(options, config->user, config->password), "user", error);
}

/* libnats 3.4 pays no heed to the scheme, and would go on in the clear if the server did. */
static bool wants_tls(const hzd_cluster_config *config)
{
    for (char **url = config->urls; *url; url++)
        if (g_str_has_prefix(*url, "tls://"))
            return true;
    return config->authority || config->certificate;
}

static hz_status set_tls(natsOptions *options, const hzd_cluster_config *config, hz_error *error)
{
    if (!config->certificate != !config->key)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "[cluster] needs both certificate and key, or neither");
    HZ_TRY(check_readable("authority", config->authority, error));
    HZ_TRY(check_readable("certificate", config->certificate, error));
    HZ_TRY(check_readable("key", config->key, error));
    if (wants_tls(config))
        HZ_TRY(check(natsOptions_SetSecure(options, true), "url", error));
    if (config->authority)
        HZ_TRY(check(natsOptions_LoadCATrustedCertificates(options, config->authority), "authority",
                     error));
    if (!config->certificate)
        return HZ_OK;
    return check(natsOptions_LoadCertificatesChain(options, config->certificate, config->key),
                 "certificate", error);
}

static void set_patience(natsOptions *options)
{
    natsOptions_SetTimeout(options, CONNECT_WAIT_MS);
    natsOptions_SetMaxReconnect(options, -1);
    natsOptions_SetReconnectWait(options, RECONNECT_WAIT_MS);
    natsOptions_SetPingInterval(options, PING_INTERVAL_MS);
    natsOptions_SetMaxPingsOut(options, PINGS_UNANSWERED);
    natsOptions_SetWriteDeadline(options, WRITE_WAIT_MS);
    /* What has been given up on must not be sent later. 0 would mean the default. */
    natsOptions_SetReconnectBufSize(options, 1);
    natsOptions_SetFailRequestsOnDisconnect(options, true);
}

hz_status hzd_dial_options(const hzd_cluster_config *config, const char *node,
                           natsOptions **options, hz_error *error)
{
    g_autofree char *name = g_strconcat("horizond ", node, NULL);
    HZ_TRY(check(natsOptions_Create(options), "url", error));
    HZ_TRY(check(natsOptions_SetServers(*options, (const char **)config->urls,
                                        (int)g_strv_length(config->urls)),
                 "url", error));
    HZ_TRY(check(natsOptions_SetName(*options, name), "url", error));
    set_patience(*options);
    HZ_TRY(set_credentials(*options, config, error));
    return set_tls(*options, config, error);
}

hz_status hzd_dial(natsOptions *options, natsConnection **connection, hz_error *error)
{
    natsStatus outcome = natsConnection_Connect(connection, options);
    if (outcome == NATS_OK)
        return HZ_OK;
    if (outcome == NATS_PROTOCOL_ERROR)
        return hz_fail(
            error, HZ_STORAGE,
            "the greeting failed; it may not be a NATS server, or may want a client certificate");
    bool is_refusal = outcome == NATS_CONNECTION_AUTH_FAILED || outcome == NATS_SSL_ERROR ||
                      outcome == NATS_SECURE_CONNECTION_WANTED || outcome == NATS_INVALID_ARG ||
                      outcome == NATS_ERR;
    return hz_fail(error, is_refusal ? HZ_BAD_REQUEST : HZ_STORAGE, "%s", hzd_nats_cause(outcome));
}
