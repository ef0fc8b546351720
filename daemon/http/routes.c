/* What each path answers. */
#include "daemon/http/internal.h"

#include <fnmatch.h>
#include <string.h>

#include "daemon/http/assets.h"

#define API_PREFIX "/api/"

static const char *const types[][2] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".json", "application/json"},
    {".svg", "image/svg+xml"},
};

static void on_reply(void *visit, const hzd_reply *reply)
{
    hzd_visit_send(visit, hzd_http_status(reply->error ? reply->error->status : HZ_OK),
                   "application/json", reply->data, reply->size);
}

static void serve_op(hzd_visit *visit)
{
    static const char *const lists[] = {"observers", "objects", NULL};
    g_autoptr(hz_writer) fields = hz_writer_new();
    hz_error error;
    if (hzd_query_write(visit, visit->path + strlen(API_PREFIX), lists, fields, &error) != HZ_OK) {
        hzd_visit_refuse(visit, hzd_http_status(error.status), &error);
        return;
    }
    GString *json = g_string_new(NULL);
    hzd_append_json(json, fields);
    hzd_request request = {json->str, json->len, .read_only = true, .done = on_reply,
                           .context = visit};
    visit->message = g_string_free(json, false);
    hzd_service_submit(visit->http->service, &request);
    if (!visit->response)
        hzd_visit_pause(visit);
}

static void serve_health(hzd_visit *visit)
{
    static const char healthy[] = "{\"ok\":true}\n";
    const hzd_core *core = hzd_service_core(visit->http->service);
    const hzd_backend *backend = core->backend;
    if (hzd_is_stalled(core)) {
        hz_error error;
        hz_error_set(&error, HZ_STORAGE, "no events until the journal can be written: %s",
                     core->journal_fault.message);
        hzd_visit_refuse(visit, MHD_HTTP_SERVICE_UNAVAILABLE, &error);
    } else if (backend->outage.status != HZ_OK) {
        hzd_visit_refuse(visit, MHD_HTTP_SERVICE_UNAVAILABLE, &backend->outage);
    } else if (backend->standstill.status != HZ_OK) {
        hzd_visit_refuse(visit, MHD_HTTP_SERVICE_UNAVAILABLE, &backend->standstill);
    } else {
        hzd_visit_send(visit, MHD_HTTP_OK, "application/json", healthy, strlen(healthy));
    }
}

static const char *type_of(const char *path)
{
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (g_str_has_suffix(path, types[i][0]))
            return types[i][1];
    return "application/octet-stream";
}

static void serve_asset(hzd_visit *visit)
{
    const char *path =
        g_str_equal(visit->path, "/") ? "index.html" : visit->path + (*visit->path == '/');
    for (const hzd_asset *each = hzd_assets; each->path; each++) {
        if (g_str_equal(each->path, path)) {
            hzd_visit_respond(visit, MHD_HTTP_OK, type_of(path),
                              MHD_create_response_from_buffer(each->size, (void *)each->data,
                                                              MHD_RESPMEM_PERSISTENT));
            return;
        }
    }
    hz_error error;
    hz_error_set(&error, HZ_NOT_FOUND,
                 "no such path; try /, /api/status, /events, /metrics or /healthz");
    hzd_visit_refuse(visit, MHD_HTTP_NOT_FOUND, &error);
}

static const struct route {
    const char *pattern;
    void (*serve)(hzd_visit *visit);
} routes[] = {
    {API_PREFIX "*", serve_op}, {"/events", hzd_feeds_serve}, {"/metrics", hzd_survey_serve},
    {"/healthz", serve_health}, {"*", serve_asset},
};

void hzd_route(hzd_visit *visit)
{
    const struct route *route = routes;
    while (fnmatch(route->pattern, visit->path, 0) != 0 &&
           route < &routes[G_N_ELEMENTS(routes) - 1])
        route++;
    route->serve(visit);
}
