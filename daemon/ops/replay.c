/* replay: one page of the journal, read on a worker thread. */
#include "daemon/ops/ops.h"

#include <inttypes.h>

#include "proto/limits.h"

enum {
    EXAMINED_MAX_EVENTS = 250000,
    /* As JSON, with every character of every name escaped, this is still within a message. */
    REPLY_FULL_BYTES = 16 << 20,
};

typedef struct reading {
    uint64_t after_seq, limit;
    hzd_filter filter;
    uint64_t last_seq; /* published when the request was taken up */
    uint64_t seq;      /* the last examined */
    uint64_t taken;
    bool damaged;
} reading;

static void clear_reading(void *state)
{
    hzd_filter_clear(&((reading *)state)->filter);
}

static hz_status read_request(hzd_call *call, const hz_value *message, hz_error *error)
{
    reading *self = call->state;
    self->limit = HZ_PAGE_DEFAULT;
    HZ_TRY(hz_field_count(message, "after", HZ_REQUIRED, 0, INT64_MAX, &self->after_seq, error));
    call->known_seq = self->after_seq;
    HZ_TRY(hz_field_count(message, "limit", HZ_OPTIONAL, 1, HZ_PAGE_MAX, &self->limit, error));
    return hzd_filter_read(message, &self->filter, error);
}

static bool has_room(const hzd_call *call)
{
    const reading *self = call->state;
    return self->seq < self->last_seq && self->taken < self->limit &&
           self->seq - self->after_seq < EXAMINED_MAX_EVENTS &&
           hz_writer_size(call->reply) < REPLY_FULL_BYTES;
}

static bool take_batch(void *context, hzd_batch batch)
{
    hzd_call *call = context;
    reading *self = call->state;
    for (hz_event_view event; has_room(call) && hzd_batch_next(&batch, &event);) {
        if (event.seq <= self->seq)
            continue;
        self->seq = event.seq;
        if (hzd_filter_passes(&self->filter, event.observer_id)) {
            hz_event_write(call->reply, &event);
            self->taken++;
        }
    }
    self->damaged = has_room(call) && batch.size > 0;
    return has_room(call) && !self->damaged;
}

static hz_status fail_trimmed(const reading *self, hz_error *error)
{
    return hz_fail(error, HZ_GONE, "after: the journal no longer reaches back to %" PRIu64,
                   self->after_seq);
}

static hz_status write_page(hzd_call *call, hz_error *error)
{
    reading *self = call->state;
    hzd_journal *journal = call->core->journal;
    hz_write_text(call->reply, "stream", journal->stream);
    hz_write_array(call->reply, "events");
    if (has_room(call))
        HZ_TRY(journal->read(journal, self->after_seq, take_batch, call, error));
    if (self->seq == self->after_seq && self->damaged)
        return hz_fail(error, HZ_GONE, "after: the journal is damaged after %" PRIu64, self->seq);
    if (self->seq == self->after_seq && has_room(call))
        return fail_trimmed(self, error);
    hz_write_end(call->reply);
    hz_write_bool(call->reply, "more", self->seq < self->last_seq);
    hz_write_count(call->reply, "seq", self->seq);
    return HZ_OK;
}

static hz_status begin_reading(hzd_call *call, hz_error *error)
{
    reading *self = call->state;
    const hzd_journal *journal = call->core->journal;
    self->seq = self->after_seq;
    self->last_seq = journal->seq;
    const hz_error *outage = hzd_outage(call->core);
    if (self->after_seq > journal->seq &&
        call->core->backend->level_steady_s < call->asked_steady_s)
        return hz_fail(error, HZ_BUSY, "after: this node may not have heard of %" PRIu64 " yet: %s",
                       self->after_seq, outage ? outage->message : "it is behind the others");
    if (self->after_seq > journal->seq)
        return hz_fail(error, HZ_GONE, "after: %" PRIu64 " is beyond the last event, %" PRIu64,
                       self->after_seq, journal->seq);
    if (self->after_seq < journal->trimmed_seq)
        return fail_trimmed(self, error);
    return hzd_call_defer(call, HZD_LANE_SHORT, write_page);
}

const hzd_op hzd_op_replay = {
    .name = "replay",
    .read_only = true,
    .fields = HZD_FIELDS("after", "observers", "limit"),
    .state_size = sizeof(reading),
    .read = read_request,
    .begin = begin_reading,
    .clear = clear_reading,
};
