#include "proto/messages.h"

#include <math.h>

hz_event_view hz_event_of(const hz_change *change)
{
    return (hz_event_view){
        .time_s = change->time_s,
        .rise = change->rise,
        .cause = change->cause,
        .observer_id = change->observer->id,
        .object_id = change->object->id,
        .name = change->object->name,
        .has_look = change->has_look,
        .look = change->look,
    };
}

static void write_if_known(hz_writer *writer, const char *key, double number)
{
    if (!isnan(number))
        hz_write_number(writer, key, number);
}

static void write_labels(hz_writer *writer, const char *observer_id, const char *object_id,
                         const char *name)
{
    hz_write_text(writer, "observer", observer_id);
    hz_write_text(writer, "object", object_id);
    if (name)
        hz_write_text(writer, "name", name);
}

static void write_pair(hz_writer *writer, const hz_observer *observer, const hz_object *object)
{
    write_labels(writer, observer->id, object->id, object->name);
}

void hz_look_write(hz_writer *writer, const hz_look *look)
{
    hz_write_number(writer, "azimuth_deg", look->azimuth_deg);
    hz_write_number(writer, "elevation_deg", look->elevation_deg);
    hz_write_number(writer, "range_m", look->range_m);
    write_if_known(writer, "range_rate_m_s", look->range_rate_m_s);
}

void hz_verdict_write(hz_writer *writer, const hz_verdict *verdict)
{
    hz_write_bool(writer, "visible", !verdict->reason);
    if (verdict->reason)
        hz_write_text(writer, "reason", verdict->reason);
    if (verdict->has_look)
        hz_look_write(writer, &verdict->look);
}

void hz_sighting_write(hz_writer *writer, const hz_observer *observer, const hz_object *object,
                       const hz_look *look)
{
    hz_write_map(writer, NULL);
    write_pair(writer, observer, object);
    if (look)
        hz_look_write(writer, look);
    hz_write_end(writer);
}

void hz_event_write(hz_writer *writer, const hz_event_view *event)
{
    hz_write_map(writer, NULL);
    hz_write_count(writer, "seq", event->seq);
    hz_write_number(writer, "time", event->time_s);
    hz_write_text(writer, "kind", event->rise ? "rise" : "set");
    hz_write_text(writer, "cause", hz_cause_name(event->cause));
    write_labels(writer, event->observer_id, event->object_id, event->name);
    if (event->has_look)
        hz_look_write(writer, &event->look);
    hz_write_end(writer);
}

void hz_pass_write(hz_writer *writer, const hz_pass *pass)
{
    hz_write_map(writer, NULL);
    write_pair(writer, pass->observer, pass->object);
    write_if_known(writer, "rise", pass->rise_s);
    write_if_known(writer, "set", pass->set_s);
    hz_write_number(writer, "max_elevation_time", pass->max_elevation_time_s);
    hz_write_number(writer, "max_elevation_deg", pass->max_elevation_deg);
    write_if_known(writer, "rise_azimuth_deg", pass->rise_azimuth_deg);
    write_if_known(writer, "set_azimuth_deg", pass->set_azimuth_deg);
    hz_write_end(writer);
}

void hz_failure_write(hz_writer *writer, const hz_error *error)
{
    hz_write_map(writer, NULL);
    hz_write_bool(writer, "ok", false);
    hz_write_map(writer, "error");
    hz_write_text(writer, "code", hz_status_name(error->status));
    hz_write_text(writer, "message", error->message);
    hz_write_end(writer);
    hz_write_end(writer);
}
