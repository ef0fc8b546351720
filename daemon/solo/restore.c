#include "daemon/solo/restore.h"

#include <inttypes.h>

#include "daemon/pairs.h"
#include "daemon/store/fields.h"

typedef struct fold {
    hzd_core *core;
    hzd_pairs *pairs; /* that subscribers take to be visible */
    uint64_t seq;
} fold;

static hz_status fold_topic(void *context, const char *observer_id, const hz_value *value,
                            hz_error *error)
{
    const fold *self = context;
    uint64_t seq;
    HZ_TRY(hzd_value_count(value, &seq, error));
    hzd_publisher_restore_topic(self->core->publisher, observer_id, seq);
    return HZ_OK;
}

static hz_status fold_row(void *context, const char *object_id, const hz_value *observers,
                          hz_error *error)
{
    const fold *self = context;
    if (observers->type != MSGPACK_OBJECT_ARRAY)
        return hz_fail(error, HZ_BAD_REQUEST, "is not an array");
    for (uint32_t i = 0; i < observers->via.array.size; i++) {
        hzd_id id;
        HZ_TRY(hzd_value_id(&observers->via.array.ptr[i], id, error));
        hzd_pairs_put(self->pairs, id, object_id, true);
    }
    return HZ_OK;
}

static bool fold_part(void *self, const char *data, size_t size)
{
    g_autoptr(hz_document) document = NULL;
    if (hz_document_from_msgpack(data, size, &document, NULL) != HZ_OK)
        return false;
    const hz_value *part = hz_document_root(document);
    return (!hz_field(part, "topics") ||
            hzd_read_map(part, "topics", fold_topic, self, NULL) == HZ_OK) &&
           hzd_read_map(part, "pairs", fold_row, self, NULL) == HZ_OK;
}

static bool fold_batch(void *context, hzd_batch batch)
{
    fold *self = context;
    for (hz_event_view event; hzd_batch_next(&batch, &event);) {
        hzd_pairs_put(self->pairs, event.observer_id, event.object_id, event.rise);
        hzd_publisher_restore_topic(self->core->publisher, event.observer_id, event.seq);
    }
    self->seq = batch.after_seq;
    return batch.size == 0;
}

static hz_status fold_journal(fold *self, hz_error *error)
{
    hzd_journal *journal = self->core->journal;
    HZ_TRY(journal->read_parts(journal, fold_part, self, error));
    HZ_TRY(journal->read(journal, self->seq, fold_batch, self, error));
    if (self->seq != journal->seq)
        return hz_fail(error, HZ_STORAGE, "the journal in %s is damaged after event %" PRIu64,
                       self->core->config->state_directory, self->seq);
    return HZ_OK;
}

/* The engine cannot end a pair of which it lacks one half. */
static void end_orphan(hzd_core *core, const char *observer_id, const char *object_id)
{
    const hz_object *object = hz_engine_object(core->engine, object_id);
    hz_event_view event = {
        .time_s = hz_engine_time_s(core->engine),
        .cause = HZ_CAUSE_RESTART,
        .observer_id = observer_id,
        .object_id = object_id,
        .name = object ? object->name : NULL,
    };
    hzd_publisher_add(core->publisher, &event);
}

static void restore_pair(void *context, const char *observer_id, const char *object_id)
{
    hzd_core *core = context;
    if (!hz_engine_restore_pair(core->engine, observer_id, object_id))
        end_orphan(core, observer_id, object_id);
}

static hz_status restore_pairs(hzd_core *core, hz_error *error)
{
    g_autoptr(hzd_pairs) pairs = hzd_pairs_new();
    HZ_TRY(fold_journal(&(fold){core, pairs, core->journal->checkpoint_seq}, error));
    hzd_pairs_each(pairs, restore_pair, core);
    return HZ_OK;
}

static hz_status restore_registries(hzd_core *core, hzd_registry *registry, hz_error *error)
{
    g_autoptr(GPtrArray) observers = hz_observer_array_new();
    g_autoptr(GPtrArray) objects = hz_object_array_new();
    HZ_TRY(registry->load(registry, observers, objects, error));
    HZ_TRY(registry->load_holdings(registry, core->holdings, error));
    hz_engine_put_observers(core->engine, observers);
    while (hz_engine_sweep(core->engine))
        continue;
    for (guint i = 0; i < objects->len; i++)
        hz_engine_restore_object(core->engine, objects->pdata[i]);
    core->admitted = (hzd_census){observers->len, objects->len};
    return HZ_OK;
}

hz_status hzd_restore(hzd_core *core, hzd_registry *registry, hz_error *error)
{
    HZ_TRY(restore_registries(core, registry, error));
    HZ_TRY(restore_pairs(core, error));
    hz_engine_jump(core->engine, hz_engine_time_s(core->engine), HZ_CAUSE_RESTART);
    return HZ_OK;
}
