#include "clients/cli/split.h"

#include <inttypes.h>
#include <math.h>

#include "clients/cli/cell.h"
#include "clients/cli/input.h"
#include "clients/cli/remote.h"
#include "lib/formats/fields.h"
#include "lib/orbit/table.h"

enum {
    PART_MAX_BYTES = 16 << 20,
    PIECE_MAX_ROWS = 500000, /* of 64 bytes at most */
};

static size_t show_notes(const char *path, const char *kind, msgpack_object_array first,
                         size_t total)
{
    ctl_notes notes = {.path = path, .kind = kind};
    for (uint32_t i = 0; i < first.size; i++) {
        g_autofree char *reason = hz_reply_text(&first.ptr[i], "reason");
        if (reason)
            ctl_notes_add(&notes, hz_reply_count(&first.ptr[i], "line"), reason);
    }
    ctl_notes_end(&notes, total);
    return total;
}

hz_status ctl_load_whole(ctl_load *load, const GString *data, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("object.load");
    hz_write_bytes(request, "data", data->str, data->len);
    ctl_write_group(request, load->run);
    if (ctl_value(load->run, CTL_OPT_STRICT))
        hz_write_bool(request, "strict", true);
    if (ctl_value(load->run, CTL_OPT_REPLACE_NEWER))
        hz_write_bool(request, "replace_newer", true);
    const hz_value *reply;
    HZ_TRY(ctl_remote_call(load->run, request, &reply, error));
    load->loaded += hz_reply_count(reply, "loaded");
    load->kept += hz_reply_count(reply, "kept");
    load->skipped += show_notes(load->path, "skipped", hz_reply_array(reply, "skipped"),
                                hz_reply_count(reply, "skipped_count"));
    load->warnings += show_notes(load->path, "warning", hz_reply_array(reply, "warnings"),
                                 hz_reply_count(reply, "warning_count"));
    load->seq = hz_reply_count(reply, "seq");
    g_autofree char *format = hz_reply_text(reply, "format");
    load->format = g_intern_string(format);
    return HZ_OK;
}

static void append_text(GString *json, const char *key, const char *text)
{
    g_string_append_printf(json, ",\"%s\":", key);
    ctl_cell_append(json, CTL_JSON, CTL_TEXT, (ctl_cell){.text = text});
}

static void append_omm(GString *json, const hz_object *object, const hz_elements *elements)
{
    double whole_s = floor(elements->epoch_s);
    g_string_append_printf(
        json,
        "{\"MEAN_MOTION\":%.17g,\"ECCENTRICITY\":%.17g,\"INCLINATION\":%.17g,"
        "\"RA_OF_ASC_NODE\":%.17g,\"ARG_OF_PERICENTER\":%.17g,\"MEAN_ANOMALY\":%.17g,"
        "\"BSTAR\":%.17g,\"EPOCH\":\"%.19s\",\"EPOCH_MICROSECONDS\":%.17g",
        elements->mean_motion_rev_day, elements->eccentricity, elements->inclination_deg,
        elements->ascending_node_deg, elements->perigee_argument_deg, elements->mean_anomaly_deg,
        elements->bstar_per_earth_radius, hz_utc_format(whole_s).text,
        (elements->epoch_s - whole_s) * 1e6);
    g_autofree char *number = g_strdup_printf("%" PRIu32, elements->catalog_number);
    append_text(json, g_str_equal(object->id, number) ? "NORAD_CAT_ID" : "OBJECT_ID", object->id);
    if (object->name)
        append_text(json, "OBJECT_NAME", object->name);
    g_string_append_c(json, '}');
}

/* As files of OMM, for which the daemon itself keeps the newest elements and adds the group. */
static hz_status send_elements(ctl_load *load, const GPtrArray *objects, hz_error *error)
{
    g_autoptr(GString) json = g_string_new(NULL);
    for (guint i = 0; i < objects->len; i++) {
        const hz_object *object = objects->pdata[i];
        g_string_append_c(json, json->len ? ',' : '[');
        append_omm(json, object, hz_ephemeris_elements(object->ephemeris));
        if (json->len < PART_MAX_BYTES && i + 1 < objects->len)
            continue;
        hz_status status = ctl_load_whole(load, g_string_append_c(json, ']'), error);
        if (status != HZ_OK && load->loaded > 0)
            hz_error_prefix(error, "after the first %zu objects were loaded: ", load->loaded);
        HZ_TRY(status);
        g_string_truncate(json, 0);
    }
    return HZ_OK;
}

/* Rows of a table that go as one record. The daemon merges an object's pieces. */
typedef struct piece {
    const hz_object *object;
    const hz_segment *segment;
    size_t first, last;
    size_t rank; /* among those of its object */
} piece;

static void cut_table(const hz_object *object, GArray *pieces)
{
    size_t count, rank = 0;
    const hz_segment *segments = hz_ephemeris_segments(object->ephemeris, &count);
    for (const hz_segment *segment = segments; segment < segments + count; segment++) {
        size_t first = 0, last = segment->count - 1;
        while (first + 1 < last && segment->times_s[first + 1] <= segment->usable.start_s)
            first++;
        while (first + 1 < last && segment->times_s[last - 1] >= segment->usable.end_s)
            last--;
        for (; first < last; first += PIECE_MAX_ROWS) {
            piece each = {object, segment, first, MIN(first + PIECE_MAX_ROWS, last), rank++};
            g_array_append_val(pieces, each);
        }
    }
}

static int by_rank(const void *left, const void *right)
{
    const piece *a = left, *b = right;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static void write_vector(hz_writer *record, hz_vec3 vector)
{
    hz_write_number(record, NULL, vector.x);
    hz_write_number(record, NULL, vector.y);
    hz_write_number(record, NULL, vector.z);
}

static void write_states(hz_writer *record, const piece *part)
{
    const hz_segment *segment = part->segment;
    hz_write_map(record, "states");
    hz_write_text(record, "frame", segment->frame == HZ_TABLE_TEME ? "TEME" : "fixed");
    hz_write_text(record, "interpolation",
                  segment->interpolation == HZ_INTERPOLATE_TRACK ? "track" : "orbit");
    hz_write_array(record, "rows");
    for (size_t i = part->first; i <= part->last; i++) {
        hz_write_array(record, NULL);
        hz_write_number(record, NULL, segment->times_s[i]);
        write_vector(record, segment->positions_m[i]);
        if (segment->velocities_m_s)
            write_vector(record, segment->velocities_m_s[i]);
        hz_write_end(record);
    }
    hz_write_end(record);
    hz_write_end(record);
}

static hz_status add_piece(ctl_batch *batch, const piece *part, hz_error *error)
{
    g_autoptr(hz_writer) record = hz_writer_new();
    hz_write_map(record, NULL);
    hz_write_text(record, "id", part->object->id);
    if (part->object->name)
        hz_write_text(record, "name", part->object->name);
    write_states(record, part);
    hz_write_end(record);
    g_autoptr(hz_document) document = NULL;
    HZ_TRY(
        hz_document_from_msgpack(hz_writer_data(record), hz_writer_size(record), &document, error));
    return ctl_batch_add(batch, hz_document_root(document), error);
}

/* A request may name an object only once, so every first piece goes before any second. */
static hz_status send_tables(ctl_load *load, const GPtrArray *objects, double now_s,
                             hz_error *error)
{
    g_autoptr(GArray) pieces = g_array_new(FALSE, FALSE, sizeof(piece));
    bool may_lose_past = false;
    for (guint i = 0; i < objects->len; i++) {
        guint start = pieces->len;
        cut_table(objects->pdata[i], pieces);
        const piece *first = &g_array_index(pieces, piece, start);
        may_lose_past |= pieces->len > start + 1 && first->segment->times_s[first->last] < now_s;
    }
    if (may_lose_past)
        ctl_say("%s: warning: tables go in pieces, and the daemon drops those that ended over "
                "keep_states_days ago",
                ctl_input_name(load->path));
    g_array_sort(pieces, by_rank);
    g_autoptr(ctl_batch) batch = ctl_batch_new(load);
    for (guint i = 0; i < pieces->len; i++) {
        const piece *part = &g_array_index(pieces, piece, i);
        if (i > 0 && part->rank != part[-1].rank)
            HZ_TRY(ctl_batch_flush(batch, error));
        HZ_TRY(add_piece(batch, part, error));
    }
    load->loaded = objects->len;
    return ctl_batch_flush(batch, error);
}

static hz_status ask_world(ctl_run *run, hz_world *world, double *now_s, hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("status");
    const hz_value *status;
    HZ_TRY(ctl_remote_call(run, request, &status, error));
    *now_s = hz_reply_number(status, "time");
    *world = (hz_world){.body = hz_wgs84};
    msgpack_object_array given = hz_reply_array(status, "radii_m");
    double *radii_m[] = {&world->body.radii_m.x, &world->body.radii_m.y, &world->body.radii_m.z};
    for (size_t i = 0; i < MIN(given.size, G_N_ELEMENTS(radii_m)); i++)
        HZ_TRY(hz_value_number(&given.ptr[i], "radii_m", 1, INFINITY, radii_m[i], error));
    return HZ_OK;
}

hz_status ctl_load_in_parts(ctl_load *load, const GString *data, hz_error *error)
{
    hz_world world;
    double now_s = 0;
    HZ_TRY(ask_world(load->run, &world, &now_s, error));
    g_autoptr(hz_object_file) file = NULL;
    HZ_TRY(ctl_input_object_file(load->run, load->path, data, &world, &file, error));
    load->skipped = file->skipped.count;
    load->warnings = file->warnings.count;
    /* No format mixes elements and tables. */
    const hz_object *first = file->objects->pdata[0];
    HZ_TRY(hz_ephemeris_elements(first->ephemeris)
               ? send_elements(load, file->objects, error)
               : send_tables(load, file->objects, now_s, error));
    load->format = file->format;
    return HZ_OK;
}
