#include <math.h>

#include "clients/c/address.h"
#include "clients/c/call.h"
#include "clients/c/link.h"

#define DEFAULT_TIMEOUT_S 600.0
#define PROBE_INTERVAL_S 1.0

struct hz_client {
    hz_address address;
    double timeout_s;
    hz_link *link;
    hz_parcel reply;
    GString *json;
};

static hz_status open_link(const hz_client *client, hz_link **link, hz_error *error)
{
    return hz_link_open(HZ_LINK_REQUESTS, client->address.url, hz_address_tls(&client->address),
                        link, error);
}

hz_status hz_client_open_tls(const char *url, const char *certificate, const char *key,
                             const char *authority, hz_client **client, hz_error *error)
{
    g_autoptr(hz_client) made = g_new0(hz_client, 1);
    made->address.url = g_strdup(url);
    hz_address_set_tls(&made->address, (hz_tls_files){certificate, key, authority});
    made->timeout_s = DEFAULT_TIMEOUT_S;
    made->json = g_string_new(NULL);
    HZ_TRY(hz_address_complete(&made->address, error));
    HZ_TRY(open_link(made, &made->link, error));
    *client = g_steal_pointer(&made);
    return HZ_OK;
}

hz_status hz_client_open(const char *url, hz_client **client, hz_error *error)
{
    return hz_client_open_tls(url, NULL, NULL, NULL, client, error);
}

void hz_client_close(hz_client *client)
{
    if (!client)
        return;
    hz_parcel_clear(&client->reply);
    hz_link_close(client->link);
    g_string_free(client->json, TRUE);
    hz_address_clear(&client->address);
    g_free(client);
}

void hz_client_set_timeout(hz_client *client, double timeout_s)
{
    client->timeout_s = fmax(timeout_s, 0);
}

/* Asks over a connection of its own, since a large message may be filling the other. */
static bool is_alive(const hz_client *client, double deadline_s)
{
    static const char request[] = "{\"op\":\"status\"}";
    g_autoptr(hz_link) probe = NULL;
    g_autoptr(nng_msg) reply = NULL;
    return open_link(client, &probe, NULL) == HZ_OK &&
           hz_link_send(probe, request, strlen(request), NULL) == HZ_OK &&
           hz_link_receive(probe, deadline_s, &reply) == HZ_OK;
}

/* Tells a slow request from a daemon that has stopped by asking for its status meanwhile. */
static hz_status await_reply(hz_client *client, hz_error *error)
{
    double heard_s = hz_link_clock_s();
    double deadline_s = heard_s + client->timeout_s;
    for (;;) {
        double until_s = fmin(deadline_s, hz_link_clock_s() + PROBE_INTERVAL_S);
        hz_status status = hz_link_receive(client->link, until_s, &client->reply.message);
        if (status == HZ_OK)
            return HZ_OK;
        if (status != HZ_TIMED_OUT)
            return hz_fail(error, status, "the daemon at %s went away before it replied",
                           client->address.url);
        if (until_s >= deadline_s)
            return hz_fail(error, HZ_TIMED_OUT, "no reply from %s in %g s", client->address.url,
                           client->timeout_s);
        if (hz_link_clock_s() > heard_s + HZ_SILENCE_S)
            return hz_fail(error, HZ_UNREACHABLE,
                           "the daemon at %s has stopped answering, or is still starting",
                           client->address.url);
        if (is_alive(client, fmin(deadline_s, heard_s + HZ_SILENCE_S)))
            heard_s = hz_link_clock_s();
    }
}

static hz_status exchange(hz_client *client, const char *request, size_t size, hz_error *error)
{
    HZ_TRY(hz_link_send(client->link, request, size, error));
    hz_parcel_clear(&client->reply);
    HZ_TRY(await_reply(client, error));
    return hz_parcel_open_reply(&client->reply, error);
}

hz_status hz_client_request(hz_client *client, const char *request_json, const char **reply_json,
                            hz_error *error)
{
    /* The daemon knows JSON by its first byte. */
    request_json += strspn(request_json, " \t\r\n");
    if (*request_json != '{')
        return hz_fail(error, HZ_BAD_REQUEST, "a request is a JSON object");
    HZ_TRY(exchange(client, request_json, strlen(request_json), error));
    if (reply_json) {
        g_string_truncate(client->json, 0);
        g_string_append_len(client->json, nng_msg_body(client->reply.message),
                            (gssize)nng_msg_len(client->reply.message));
        *reply_json = client->json->str;
    }
    return HZ_OK;
}

hz_writer *hz_request_new(const char *op)
{
    hz_writer *request = hz_writer_new();
    hz_write_map(request, NULL);
    hz_write_text(request, "op", op);
    return request;
}

hz_status hz_client_call(hz_client *client, hz_writer *request, const hz_value **reply,
                         hz_error *error)
{
    hz_write_end(request);
    HZ_TRY(exchange(client, hz_writer_data(request), hz_writer_size(request), error));
    *reply = client->reply.root;
    return HZ_OK;
}

hz_status hz_client_report(hz_client *client, const char *id, hz_geodetic place, double time_s,
                           double ttl_s, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("position");
    hz_write_array(request, "reports");
    hz_write_map(request, NULL);
    hz_write_text(request, "id", id);
    hz_write_number(request, "lat_deg", place.lat_deg);
    hz_write_number(request, "lon_deg", place.lon_deg);
    hz_write_number(request, "height_m", place.height_m);
    if (!isnan(time_s))
        hz_write_number(request, "time", time_s);
    if (!isnan(ttl_s))
        hz_write_number(request, "ttl_s", ttl_s);
    hz_write_end(request);
    hz_write_end(request);
    const hz_value *reply;
    return hz_client_call(client, request, &reply, error);
}
