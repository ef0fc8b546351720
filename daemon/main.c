#include <signal.h>
#include <stdlib.h>
#include <systemd/sd-daemon.h>

#include "daemon/cluster/cluster.h"
#include "daemon/earth.h"
#include "daemon/http/http.h"
#include "daemon/log.h"
#include "daemon/options.h"
#include "daemon/sockets/sockets.h"
#include "daemon/solo/solo.h"
#include "lib/base/error.h"
#include "lib/simd/simd.h"

static bool is_signalled;

static void on_stop_signal(uv_signal_t *watcher, int number G_GNUC_UNUSED)
{
    is_signalled = true;
    uv_stop(watcher->loop);
}

static void notify_ready(void)
{
    sd_notify(false, "READY=1");
}

static void on_reload_signal(uv_signal_t *watcher, int number G_GNUC_UNUSED)
{
    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" G_GINT64_FORMAT, g_get_monotonic_time());
    hzd_service_reload(watcher->data, notify_ready);
}

static const struct {
    int number;
    uv_signal_cb handle;
} signals[] = {{SIGINT, on_stop_signal}, {SIGTERM, on_stop_signal}, {SIGHUP, on_reload_signal}};

static void announce(const hzd_config *config)
{
    const char *web_url = config->http.url;
    hzd_log("ready: request %s, ingest %s, events %s%s%s", config->urls[HZ_ENDPOINT_REQUEST],
            config->urls[HZ_ENDPOINT_INGEST], config->urls[HZ_ENDPOINT_EVENTS],
            web_url ? ", web " : "", web_url ? web_url : "");
    notify_ready();
}

/* Returns false if the daemon is to stop instead. */
static bool await_backend(uv_loop_t *loop, const hzd_backend *backend)
{
    while (!backend->is_ready && !is_signalled && backend->failure.status == HZ_OK)
        uv_run(loop, UV_RUN_ONCE);
    return !is_signalled && backend->failure.status == HZ_OK;
}

/* Closes the sockets, the service and `http`, which may be NULL. */
static void run_until_signalled(uv_loop_t *loop, hzd_sockets *sockets, hzd_http *http,
                                hzd_service *service)
{
    uv_signal_t watchers[G_N_ELEMENTS(signals)];
    for (size_t i = 0; i < G_N_ELEMENTS(watchers); i++) {
        uv_signal_init(loop, &watchers[i]);
        watchers[i].data = service;
        uv_signal_start(&watchers[i], signals[i].handle, signals[i].number);
    }
    if (await_backend(loop, hzd_service_core(service)->backend)) {
        hzd_sockets_serve(sockets, service);
        if (http)
            hzd_http_serve(http, loop, service);
        announce(hzd_service_core(service)->config);
        uv_run(loop, UV_RUN_DEFAULT);
    }

    sd_notify(false, "STOPPING=1");
    hzd_service_stop(service);
    g_clear_pointer(&http, hzd_http_close);
    hzd_sockets_close(sockets);
    hzd_service_close(service);
    for (size_t i = 0; i < G_N_ELEMENTS(watchers); i++)
        uv_close((uv_handle_t *)&watchers[i], NULL);
    signal(SIGHUP, SIG_IGN);
    uv_run(loop, UV_RUN_DEFAULT);
}

static hz_status serve_on_loop(uv_loop_t *loop, hzd_config *config, hzd_backend *backend,
                               hz_error *error)
{
    hzd_sockets *sockets;
    HZ_TRY(hzd_sockets_open(config, &sockets, error));
    hzd_http *http = NULL;
    hzd_service *service;
    hz_status status = config->http.listen ? hzd_http_open(&config->http, &http, error) : HZ_OK;
    if (status == HZ_OK)
        status =
            hzd_service_open(loop, config, backend, hzd_sockets_outlet(sockets), &service, error);
    if (status == HZ_OK) {
        run_until_signalled(loop, sockets, http, service);
    } else {
        g_clear_pointer(&http, hzd_http_close);
        hzd_sockets_close(sockets);
    }
    return status;
}

static hz_status serve_from(hzd_config *config, hzd_backend *backend, hz_error *error)
{
    uv_loop_t loop;
    int failure = uv_loop_init(&loop);
    if (failure)
        return hz_fail(error, HZ_SYSTEM, "cannot start the event loop: %s", uv_strerror(failure));
    hz_status status = serve_on_loop(&loop, config, backend, error);
    failure = uv_loop_close(&loop);
    g_assert(!failure);
    if (backend->failure.status != HZ_OK)
        return hz_fail(error, backend->failure.status, "%s", backend->failure.message);
    return status;
}

static hz_status new_backend(const hzd_config *config, hzd_backend **backend, hz_error *error)
{
    if (!config->cluster.urls)
        return hzd_solo_new(config, backend, error);
#ifdef HZD_WITH_CLUSTER
    return hzd_cluster_new(config, backend, error);
#else
    return hz_fail(error, HZ_BAD_REQUEST, "--nats: this horizond was built without clusters");
#endif
}

static hz_status serve(hzd_config *config, hz_error *error)
{
    HZ_TRY(hz_simd_check(error));
    HZ_TRY(hzd_earth_load(config, error));
    hzd_backend *backend;
    HZ_TRY(new_backend(config, &backend, error));
    hz_status status = serve_from(config, backend, error);
    backend->close(backend);
    return status;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGHUP, SIG_IGN);  /* until there is something to reload */
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then like a full disk */
    hzd_config config;
    hzd_config_init(&config);
    hz_error error;
    int exit_status = EXIT_SUCCESS;
    if (hzd_options_apply(argc, argv, &config, &exit_status) && serve(&config, &error) != HZ_OK) {
        hzd_log("%s", error.message);
        exit_status = EXIT_FAILURE;
    }
    hzd_config_clear(&config);
    return exit_status;
}
