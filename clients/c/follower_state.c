/* Giving a subscriber the current state: a reset, the visible pairs, and the marker of its end. */
#include "clients/c/follower.h"

#include "lib/formats/fields.h"

static void mark(hz_subscription *self, hz_event_kind kind, uint64_t seq, const char *cause)
{
    self->held.event = hz_event_blank(kind);
    self->held.event.seq = seq;
    self->held.event.time_s = self->state_time_s;
    self->held.event.cause = cause;
    self->has_marker = true;
}

static bool take_row(hz_subscription *self, const hz_value *map)
{
    if (!hz_event_read_visible(map, &self->held))
        return false;
    self->held.event.time_s = hz_reply_number(self->page.root, "time");
    return hz_rewind_take_row(&self->rewind, &self->held.event);
}

/* A pair that has set since the state's seq is on no page, and where it was is not known. */
static bool take_late_change(hz_subscription *self, const hz_value *map)
{
    hz_event *event = &self->held.event;
    if (!hz_event_read_change(map, &self->held) || !hz_rewind_take_change(&self->rewind, event))
        return false;
    hz_event pair = hz_event_blank(HZ_EVENT_VISIBLE);
    pair.time_s = self->state_time_s;
    pair.observer = event->observer;
    pair.object = event->object;
    pair.name = event->name;
    *event = pair;
    return true;
}

static hz_status ask_snapshot(hz_subscription *self, const char *cursor, double until_s,
                              hz_error *error)
{
    g_autoptr(hz_writer) request = hz_request_new("snapshot");
    if (cursor)
        hz_write_text(request, "cursor", cursor);
    return hz_follower_ask_page(self, request, until_s, &self->page, error);
}

static void take_page(hz_subscription *self)
{
    g_free(self->cursor);
    self->cursor = hz_reply_text(self->page.root, "cursor");
    self->maps = hz_reply_array(self->page.root, "visible");
    self->take = take_row;
    self->phase = HZ_PHASE_NEXT_PAGE;
}

hz_status hz_follower_begin_state(hz_subscription *self, double until_s, hz_error *error)
{
    HZ_TRY(ask_snapshot(self, NULL, until_s, error));
    const hz_value *page = self->page.root;
    g_autofree char *before = g_steal_pointer(&self->stream);
    self->stream = hz_reply_text(page, "stream");
    self->seq = self->rewound_seq = hz_reply_count(page, "seq");
    self->state_time_s = hz_reply_number(page, "time");
    const char *why = g_strcmp0(before, self->stream) == 0 ? "gone" : "new_stream";
    mark(self, HZ_EVENT_RESET, 0, before ? why : "start");
    hz_rewind_begin(&self->rewind);
    take_page(self);
    return HZ_OK;
}

static void end_state(hz_subscription *self)
{
    hz_rewind_clear(&self->rewind);
    hz_parcel_clear(&self->page);
    mark(self, HZ_EVENT_SYNCED, self->seq, NULL);
    self->phase = HZ_PHASE_CATCH_UP;
}

hz_status hz_follower_next_page(hz_subscription *self, double until_s, hz_error *error)
{
    if (!self->cursor) {
        end_state(self);
        return HZ_OK;
    }
    HZ_TRY(ask_snapshot(self, self->cursor, until_s, error));
    /* A page can be older than the first if it comes from another node of a cluster. */
    bool continues = hz_follower_is_own_stream(self, hz_field(self->page.root, "stream")) &&
                     hz_reply_count(self->page.root, "seq") >= self->seq;
    self->phase = continues ? HZ_PHASE_REWIND : HZ_PHASE_BEGIN_STATE;
    return HZ_OK;
}

/* Replaying past the page's seq does no harm: a first event tells the same whenever it is seen. */
hz_status hz_follower_rewind(hz_subscription *self, double until_s, hz_error *error)
{
    if (self->rewound_seq >= hz_reply_count(self->page.root, "seq")) {
        take_page(self);
        return HZ_OK;
    }
    HZ_TRY(hz_follower_replay(self, self->rewound_seq, until_s, error));
    self->rewound_seq = hz_reply_count(self->parcel.root, "seq");
    self->maps = hz_reply_array(self->parcel.root, "events");
    self->take = take_late_change;
    return HZ_OK;
}
