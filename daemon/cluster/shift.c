#include "daemon/cluster/shift.h"

#include <math.h>

#include "daemon/cluster/tables.h"

struct hzd_shift {
    hzd_brief *brief;
    hzd_event_fn *emit;
    void *context;
    hz_engine *engine;
    hzd_mark mark;

    GQueue changes; /* to come; the first may be under way */
    hzd_step step;  /* its next, if so */
    bool amid_change;
    bool amid_step; /* what the last step began is still to be seen through */

    hzd_shard_set behind; /* the shards whose marks have not been passed */
    hzd_mark next_mark;   /* the least of those */
};

void hzd_brief_free(hzd_brief *brief)
{
    hz_eop_unref(brief->world.eop);
    g_clear_pointer(&brief->observers, g_ptr_array_unref);
    g_clear_pointer(&brief->objects, g_ptr_array_unref);
    g_clear_pointer(&brief->changes, g_ptr_array_unref);
    g_clear_pointer(&brief->pairs, hzd_pairs_free);
    g_free(brief);
}

bool hzd_brief_covers(const void *brief, const char *observer_id)
{
    const hzd_brief *self = brief;
    return hzd_shards_have(&self->held, hzd_shard_of(observer_id, self->shard_count));
}

/* Taking over. */

/* No pair changes twice at one mark, so there the log's own pairs tell what it has had. */
static bool is_news(hzd_shift *self, const hz_change *change)
{
    if (!self->brief->pairs)
        return true;
    unsigned shard = hzd_shard_of(change->observer->id, self->brief->shard_count);
    if (!hzd_shards_have(&self->behind, shard))
        return true;
    return hzd_mark_compare(self->mark, self->brief->marks[shard]) == 0 &&
           hzd_pairs_put(self->brief->pairs, change->observer->id, change->object->id,
                         change->rise);
}

static void on_change(void *context, const hz_change *change)
{
    hzd_shift *self = context;
    if (is_news(self, change)) {
        hz_event_view event = hz_event_of(change);
        self->emit(self->context, &event);
    }
}

static void correct(hzd_shift *self, const char *observer_id, const char *object_id, bool rise)
{
    const hz_object *object = hz_engine_object(self->engine, object_id);
    hz_verdict verdict = {0};
    if (object && hz_engine_observer(self->engine, observer_id))
        verdict = hz_engine_judge(self->engine, observer_id, object_id);
    hz_event_view event = {
        .time_s = hz_engine_time_s(self->engine),
        .rise = rise,
        .cause = self->brief->correction,
        .observer_id = observer_id,
        .object_id = object_id,
        .name = object ? object->name : NULL,
        .has_look = verdict.has_look,
        .look = verdict.look,
    };
    self->emit(self->context, &event);
}

static bool is_at_next_mark(const hzd_shift *self, unsigned shard)
{
    return hzd_shards_have(&self->behind, shard) &&
           hzd_mark_compare(self->brief->marks[shard], self->next_mark) == 0;
}

static bool is_joining(const hzd_shift *self, const char *observer_id)
{
    return is_at_next_mark(self, hzd_shard_of(observer_id, self->brief->shard_count));
}

static void end_unseen(void *self, const char *observer_id, const char *object_id)
{
    if (is_joining(self, observer_id))
        correct(self, observer_id, object_id, false);
}

/*
 * The engine and the log should agree now. They may not if the last holder had other Earth
 * orientation, or was another version, and each pair's events must alternate even so.
 */
static void reconcile(hzd_shift *self)
{
    hzd_pairs *logged = self->brief->pairs;
    g_autoptr(GPtrArray) watchers = g_ptr_array_new();
    for (const char *id = ""; (id = hz_engine_next_object(self->engine, id));) {
        g_ptr_array_set_size(watchers, 0);
        hz_engine_watchers(self->engine, id, watchers);
        for (guint i = 0; i < watchers->len; i++) {
            const char *observer_id = ((const hz_observer *)watchers->pdata[i])->id;
            if (is_joining(self, observer_id) && !hzd_pairs_put(logged, observer_id, id, false))
                correct(self, observer_id, id, true);
        }
    }
    hzd_pairs_each(logged, end_unseen, self);
}

static void pass_next_mark(hzd_shift *self)
{
    reconcile(self);
    hzd_mark least = {.change = UINT64_MAX};
    for (unsigned shard = 0; shard < self->brief->shard_count; shard++) {
        if (is_at_next_mark(self, shard))
            hzd_shards_put(&self->behind, shard, false);
        else if (hzd_shards_have(&self->behind, shard) &&
                 hzd_mark_compare(self->brief->marks[shard], least) < 0)
            least = self->brief->marks[shard];
    }
    self->next_mark = least;
    if (!hzd_shards_any(&self->behind))
        g_clear_pointer(&self->brief->pairs, hzd_pairs_free);
}

static void move_to(hzd_shift *self, hzd_mark mark)
{
    while (hzd_mark_compare(self->next_mark, mark) < 0)
        pass_next_mark(self);
    self->mark = mark;
}

/* Working. */

static void apply_to_own_observers(hzd_shift *self, const hzd_edit *edit)
{
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    for (guint i = 0; i < edit->items->len; i++)
        if (hzd_brief_covers(self->brief, hzd_edit_id(edit, i)))
            g_ptr_array_add(own, edit->items->pdata[i]);
    if (own->len > 0)
        hzd_step_apply((hzd_step){&(hzd_edit){edit->kind, .items = own}, 0}, self->engine,
                       &(hzd_effects){0});
}

static void take_step(hzd_shift *self)
{
    hzd_step step = self->step;
    if (hzd_edit_is_of_observers(step.edit))
        apply_to_own_observers(self, step.edit);
    else if (!hzd_step_is_overtaken(step, self->engine))
        hzd_step_apply(step, self->engine, &(hzd_effects){0});
    self->step = hzd_step_next(step);
    self->amid_step = true;
}

static void begin_change(hzd_shift *self, const hzd_change *change)
{
    move_to(self, (hzd_mark){change->number, 0, change->time_s});
    self->step = hzd_step_first(change->edits);
    self->amid_change = true;
    if (change->time_s != change->from_s) {
        hz_engine_jump(self->engine, change->time_s, HZ_CAUSE_CLOCK);
        self->amid_step = true;
    }
}

static void continue_change(hzd_shift *self)
{
    hzd_mark mark = self->mark;
    mark.step = self->step.edit ? mark.step + 1 : HZD_AFTER_STEPS;
    move_to(self, mark);
    self->amid_change = self->step.edit;
    if (self->amid_change)
        take_step(self);
    else
        hzd_change_unref(g_queue_pop_head(&self->changes));
}

/* Returns false, with the engine at `until_s`, if nothing is due by then. */
static bool let_time_pass(hzd_shift *self, double until_s)
{
    double due_s = hz_engine_due_s(self->engine);
    double next_s = fmax(fmin(due_s, until_s), hz_engine_time_s(self->engine));
    move_to(self, (hzd_mark){self->mark.change, HZD_AFTER_STEPS, next_s});
    hz_engine_step(self->engine, next_s);
    return due_s <= until_s;
}

bool hzd_shift_step(hzd_shift *shift, double until_s)
{
    hz_engine *engine = shift->engine;
    const hzd_change *change = g_queue_peek_head(&shift->changes);
    if (shift->amid_step) {
        shift->amid_step =
            hz_engine_sweep(engine) || hz_engine_step(engine, hz_engine_time_s(engine));
    } else if (shift->amid_change) {
        continue_change(shift);
    } else if (change) {
        if (!let_time_pass(shift, change->from_s))
            begin_change(shift, change);
    } else if (!let_time_pass(shift, until_s)) {
        /* No holder can have got further than the log has. */
        while (hzd_shards_any(&shift->behind))
            pass_next_mark(shift);
        return false;
    }
    return true;
}

void hzd_shift_add(hzd_shift *shift, hzd_change *change)
{
    g_queue_push_tail(&shift->changes, hzd_change_ref(change));
}

hzd_mark hzd_shift_mark(const hzd_shift *shift)
{
    return shift->mark;
}

double hzd_shift_due_s(const hzd_shift *shift)
{
    return hz_engine_due_s(shift->engine);
}

/* Beginning and end. */

static GHashTable *index_by_id(const GPtrArray *items, size_t id_offset)
{
    GHashTable *table = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < items->len; i++)
        g_hash_table_insert(table, (char *)items->pdata[i] + id_offset, items->pdata[i]);
    return table;
}

static void restore_object(void *id G_GNUC_UNUSED, void *object, void *engine)
{
    hz_engine_restore_object(engine, object);
}

/* With the registries as they were before the brief's changes. */
static void fill_engine(hzd_shift *self)
{
    const hzd_brief *brief = self->brief;
    g_autoptr(GHashTable) observers = index_by_id(brief->observers, offsetof(hz_observer, id));
    g_autoptr(GHashTable) objects = index_by_id(brief->objects, offsetof(hz_object, id));
    for (guint i = brief->changes->len; i--;)
        hzd_change_undo(brief->changes->pdata[i], observers, objects);
    g_autoptr(GPtrArray) all = hzd_table_values(observers);
    apply_to_own_observers(self, &(hzd_edit){HZD_PUT_OBSERVERS, .items = all});
    while (hz_engine_sweep(self->engine))
        continue;
    g_hash_table_foreach(objects, restore_object, self->engine);
}

/* Just before the least mark, so that what is at the mark happens again. */
static double find_start_s(const hzd_brief *brief)
{
    if (brief->least_mark.step == HZD_AFTER_STEPS)
        return nextafter(brief->least_mark.time_s, -INFINITY);
    return ((const hzd_change *)brief->changes->pdata[0])->from_s;
}

hzd_shift *hzd_shift_new(hzd_brief *brief, hzd_event_fn *emit, void *context)
{
    double start_s = find_start_s(brief);
    hzd_shift *shift = g_new(hzd_shift, 1);
    *shift = (hzd_shift){
        .brief = brief,
        .emit = emit,
        .context = context,
        .engine = hz_engine_new(&brief->world, start_s, on_change, shift),
        .mark = {hzd_mark_changes_done(brief->least_mark), HZD_AFTER_STEPS, start_s},
        .amid_step = true,
        .behind = brief->held,
        .next_mark = brief->least_mark,
    };
    fill_engine(shift);
    hz_engine_jump(shift->engine, start_s, HZ_CAUSE_RESTART);
    for (guint i = 0; i < brief->changes->len; i++)
        hzd_shift_add(shift, brief->changes->pdata[i]);
    g_clear_pointer(&brief->observers, g_ptr_array_unref);
    g_clear_pointer(&brief->objects, g_ptr_array_unref);
    g_clear_pointer(&brief->changes, g_ptr_array_unref);
    return shift;
}

void hzd_shift_free(hzd_shift *shift)
{
    g_queue_clear_full(&shift->changes, (GDestroyNotify)hzd_change_unref);
    hz_engine_free(shift->engine);
    hzd_brief_free(shift->brief);
    g_free(shift);
}
