#include "clients/cli/remote.h"

#include "clients/cli/record.h"
#include "clients/cli/when.h"
#include "lib/base/label.h"
#include "lib/formats/fields.h"

enum {
    PAGE_ITEMS = 20000,
};

/* Once, as a feed makes many changes a second. */
static void tell_of_late_shards(ctl_run *run, const hz_value *reply)
{
    uint64_t count = hz_reply_count(reply, "late_shards");
    if (count == 0 || run->told_of_late_shards)
        return;
    run->told_of_late_shards = true;
    ctl_say("the change is stored, but the events of %" G_GUINT64_FORMAT
            " of the cluster's shards will follow once those have a new holder",
            count);
}

hz_status ctl_remote_call(ctl_run *run, hz_writer *request, const hz_value **reply, hz_error *error)
{
    if (!run->client)
        HZ_TRY(hz_client_open_tls(ctl_value(run, CTL_OPT_REQUEST), ctl_value(run, CTL_OPT_TLS_CERT),
                                  ctl_value(run, CTL_OPT_TLS_KEY), ctl_value(run, CTL_OPT_TLS_CA),
                                  &run->client, error));
    HZ_TRY(hz_client_call(run->client, request, reply, error));
    tell_of_late_shards(run, *reply);
    return HZ_OK;
}

void ctl_write_place(hz_writer *request, hz_geodetic place)
{
    hz_write_number(request, "lat_deg", place.lat_deg);
    hz_write_number(request, "lon_deg", place.lon_deg);
    hz_write_number(request, "height_m", place.height_m);
}

void ctl_write_group(hz_writer *request, const ctl_run *run)
{
    if (ctl_value(run, CTL_OPT_GROUP))
        hz_write_text(request, "group", ctl_value(run, CTL_OPT_GROUP));
}

void ctl_write_ids(hz_writer *request, const char *key, const GPtrArray *ids)
{
    hz_write_array(request, key);
    for (guint i = 0; i < ids->len; i++)
        hz_write_text(request, NULL, ids->pdata[i]);
    hz_write_end(request);
}

hz_status ctl_remote_list(ctl_run *run, const ctl_listing *listing, hz_error *error)
{
    const hz_value *cursor = NULL;
    do {
        g_autoptr(hz_writer) request = hz_request_new(listing->op);
        if (listing->write)
            listing->write(request, listing->fields);
        hz_write_count(request, "limit", listing->page_size ? listing->page_size : PAGE_ITEMS);
        if (cursor)
            hz_write_value(request, "cursor", cursor);
        const hz_value *reply;
        HZ_TRY(ctl_remote_call(run, request, &reply, error));
        msgpack_object_array items = hz_reply_array(reply, listing->items);
        for (uint32_t i = 0; i < items.size; i++)
            if (!listing->take(listing->context, &items.ptr[i]))
                return HZ_OK;
        cursor = hz_field(reply, "cursor");
    } while (cursor);
    return HZ_OK;
}

static bool print_item(void *rows, const hz_value *item)
{
    return ctl_record_add(rows, item);
}

hz_status ctl_remote_print_list(ctl_run *run, ctl_listing listing, const ctl_column *columns,
                                hz_error *error)
{
    g_autoptr(ctl_rows) rows = ctl_rows_new(stdout, run->format, columns);
    listing.take = print_item;
    listing.context = rows;
    HZ_TRY(ctl_remote_list(run, &listing, error));
    return ctl_rows_flush(rows, error);
}

static void write_name(hz_writer *request, const void *name)
{
    if (name)
        hz_write_text(request, "name", name);
}

ctl_listing ctl_object_listing(const char *name)
{
    return (ctl_listing){
        .op = "object.list", .items = "objects", .write = write_name, .fields = name};
}

hz_status ctl_remote_now(ctl_run *run, double *now_s, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("status");
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(run, request, &reply, error));
    *now_s = hz_reply_number(reply, "time");
    return HZ_OK;
}

hz_status ctl_remote_write_time(ctl_run *run, hz_writer *request, const char *key, const char *text,
                                hz_error *error)
{
    if (!text)
        return HZ_OK;
    ctl_when when;
    HZ_TRY(ctl_when_parse(run, "time", text, &when, error));
    double now_s = 0;
    if (when.anchor != CTL_ABSOLUTE)
        HZ_TRY(ctl_remote_now(run, &now_s, error));
    hz_write_number(request, key, ctl_when_resolve(when, now_s, now_s));
    return HZ_OK;
}

hz_status ctl_remote_check_id(ctl_run *run, const char *kind, const char *id, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("visible");
    hz_write_text(request, kind, id);
    const hz_value *reply;
    return ctl_remote_call(run, request, &reply, error);
}

static bool offer_item(void *match, const hz_value *item)
{
    g_autofree char *id = hz_reply_text(item, "id");
    g_autofree char *name = hz_reply_text(item, "name");
    if (id)
        ctl_match_offer(match, id, name);
    return true;
}

hz_status ctl_remote_find_object(ctl_run *run, const char *wanted, ctl_likeness least,
                                 GPtrArray *ids, hz_error *error)
{
    g_autoptr(ctl_match) match = ctl_match_new(wanted, least);
    /* A name may be too long to be an id. */
    hz_status status = strlen(wanted) > HZ_ID_MAX_BYTES
                           ? HZ_NOT_FOUND
                           : ctl_remote_check_id(run, "object", wanted, error);
    if (status == HZ_OK) {
        ctl_match_offer(match, wanted, NULL);
    } else if (status == HZ_NOT_FOUND) {
        ctl_listing listing = ctl_object_listing(wanted);
        listing.take = offer_item;
        listing.context = match;
        status = ctl_remote_list(run, &listing, error);
    }
    return status == HZ_OK ? ctl_match_decide(match, ids, error) : status;
}
