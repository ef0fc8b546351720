#include <criterion/criterion.h>
#include <math.h>

#include "daemon/cluster/image.h"
#include "daemon/sources/policy.h"
#include "tests/unit/cluster/history.h"

static hzd_change *change_to(hzd_edit_kind kind, void *item, uint64_t basis)
{
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    g_ptr_array_add(items, item);
    return change_of(&(hzd_edit){kind, .items = items}, basis);
}

static void apply(fold *log, hzd_edit_kind kind, void *item)
{
    g_autoptr(hzd_change) change = change_to(kind, item, log->ledger->changes);
    fold_apply(log, change);
}

static bool conflicts(const fold *log, hzd_edit_kind kind, void *item, uint64_t basis)
{
    g_autoptr(hzd_change) change = change_to(kind, item, basis);
    return hzd_replica_conflicts(log->replica, change);
}

static hz_object *mast(void)
{
    hz_fix fix = {HZ_TIME_MIN_S, INFINITY, {7e6, 0, 0}};
    return hz_object_new("mast", NULL, hz_ephemeris_from_fix(&fix, fix.time_s));
}

Test(replica, a_plan_conflicts_only_with_unseen_changes_to_its_objects)
{
    g_autoptr(fold) log = fold_new();
    g_autoptr(hz_object) object = mast();
    apply(log, HZD_PUT_OBJECTS, object);
    apply(log, HZD_HOLD_OBJECTS, (char[]){"other"});
    cr_expect(conflicts(log, HZD_PUT_OBJECTS, object, 0));
    cr_expect(conflicts(log, HZD_REMOVE_OBJECTS, object->id, 0));
    cr_expect(conflicts(log, HZD_RELEASE_OBJECTS, (char[]){"other"}, 1));
    cr_expect_not(conflicts(log, HZD_PUT_OBJECTS, object, 1));
    cr_expect_not(conflicts(log, HZD_REMOVE_OBSERVERS, object->id, 0));
    cr_expect_not(conflicts(log, HZD_REPORT_POSITIONS,
                            &(hz_report){.id = "mast", .fix = {INVENTED_EPOCH_S, 60, {0, 7e6, 0}}},
                            0));
}

Test(replica, a_plan_conflicts_with_an_unseen_removal)
{
    g_autoptr(fold) log = fold_new();
    g_autoptr(hz_object) object = mast();
    apply(log, HZD_PUT_OBJECTS, object);
    apply(log, HZD_REMOVE_OBJECTS, object->id);
    apply(log, HZD_REMOVE_OBSERVERS, object->id);
    cr_expect(conflicts(log, HZD_HOLD_OBJECTS, object->id, 1));
    cr_expect_not(conflicts(log, HZD_PUT_OBJECTS, object, 2));
}

Test(replica, a_change_to_observers_conflicts_with_an_unseen_one_to_any_of_them)
{
    g_autoptr(fold) log = fold_new();
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    g_ptr_array_add(ids, (char[]){"first"});
    g_ptr_array_add(ids, (char[]){"second"});
    g_autoptr(hzd_change) change = change_of(&(hzd_edit){HZD_REMOVE_OBSERVERS, .items = ids}, 0);
    fold_apply(log, change);
    apply(log, HZD_REMOVE_OBJECTS, (char[]){"third"});
    cr_expect(conflicts(log, HZD_REMOVE_OBSERVERS, (char[]){"second"}, 0));
    cr_expect_not(conflicts(log, HZD_REMOVE_OBSERVERS, (char[]){"second"}, 1));
    cr_expect_not(conflicts(log, HZD_REMOVE_OBSERVERS, (char[]){"third"}, 0));
    hzd_replica_forget_removed(log->replica);
    cr_expect(conflicts(log, HZD_REMOVE_OBSERVERS, (char[]){"second"}, 0));
    cr_expect_not(conflicts(log, HZD_REMOVE_OBSERVERS, (char[]){"second"}, 1));
}

Test(replica, passes_over_a_report_of_what_is_no_longer_reported)
{
    g_autoptr(fold) log = fold_new();
    g_autoptr(hz_object) object = mast();
    hz_report report = {"mast", {NAN, 60, {0, 7e6, 0}}};
    apply(log, HZD_REPORT_POSITIONS, &report);
    cr_expect_eq(log->replica->effects.applied, 1);
    apply(log, HZD_PUT_OBJECTS, object);
    apply(log, HZD_REPORT_POSITIONS, &report);
    cr_expect_eq(log->replica->effects.outdated, 1);
    cr_expect_not(hz_ephemeris_is_report(hz_engine_object(log->core.engine, "mast")->ephemeris));
}

static void add_history(fold *log, guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    for (int i = 0; i < 12; i++) {
        g_autoptr(hzd_change) change = invent_change(random, log->ledger->time_s);
        fold_apply(log, change);
    }
}

Test(replica, undoing_changes_gives_back_what_was_there)
{
    g_autoptr(fold) log = fold_new();
    add_history(log, 1);
    g_autoptr(GPtrArray) observers = hz_engine_list_observers(log->core.engine, "", SIZE_MAX);
    g_autoptr(GPtrArray) objects = hz_engine_list_objects(log->core.engine, "", SIZE_MAX);
    cr_assert(observers->len > 0 && objects->len > 0);
    uint64_t before = log->ledger->changes;
    add_history(log, 2);

    g_autoptr(GHashTable) were_observers = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) were_objects = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) now_observers = hz_engine_list_observers(log->core.engine, "", SIZE_MAX);
    g_autoptr(GPtrArray) now_objects = hz_engine_list_objects(log->core.engine, "", SIZE_MAX);
    for (guint i = 0; i < now_observers->len; i++)
        g_hash_table_insert(were_observers, ((hz_observer *)now_observers->pdata[i])->id,
                            now_observers->pdata[i]);
    for (guint i = 0; i < now_objects->len; i++)
        g_hash_table_insert(were_objects, ((hz_object *)now_objects->pdata[i])->id,
                            now_objects->pdata[i]);
    for (GList *link = log->replica->tail.tail; ((hzd_change *)link->data)->number > before;
         link = link->prev)
        hzd_change_undo(link->data, were_observers, were_objects);

    cr_expect_eq(g_hash_table_size(were_observers), observers->len);
    cr_expect_eq(g_hash_table_size(were_objects), objects->len);
    for (guint i = 0; i < observers->len; i++)
        cr_expect_eq(g_hash_table_lookup(were_observers, ((hz_observer *)observers->pdata[i])->id),
                     observers->pdata[i]);
    for (guint i = 0; i < objects->len; i++)
        cr_expect_eq(g_hash_table_lookup(were_objects, ((hz_object *)objects->pdata[i])->id),
                     objects->pdata[i]);
}

Test(replica, its_engine_keeps_the_registries_and_works_out_nothing)
{
    g_autoptr(fold) log = fold_new();
    add_history(log, 1);
    hz_engine *engine = log->core.engine;
    while (hz_engine_step(engine, INVENTED_EPOCH_S + HZ_DAY_S))
        continue;
    hz_engine_counts counts = hz_engine_count(engine);
    cr_expect(counts.observers > 0 && counts.objects > 0);
    cr_expect_eq(counts.visible_pairs, 0);
    cr_expect_eq(hz_engine_due_s(engine), INFINITY);
    for (unsigned shard = 0; shard < FOLD_SHARDS; shard++)
        counts.observers -= log->replica->observers[shard];
    cr_expect_eq(counts.observers, 0);
}

static GString *image_of(const fold *log)
{
    hzd_image *image = hzd_image_take(log->replica);
    const hz_writer *writer = hzd_image_finish(image);
    GString *bytes = g_string_new_len(hz_writer_data(writer), (gssize)hz_writer_size(writer));
    hzd_image_free(image);
    return bytes;
}

static hz_writer *registries_of(const fold *log)
{
    g_autoptr(GPtrArray) observers = hz_engine_list_observers(log->core.engine, "", SIZE_MAX);
    g_autoptr(GPtrArray) objects = hz_engine_list_objects(log->core.engine, "", SIZE_MAX);
    hz_writer *writer = hz_writer_new();
    hzd_change_write(writer, 0, 0,
                     &(hzd_edit){HZD_PUT_OBSERVERS, observers,
                                 .next = &(hzd_edit){HZD_PUT_OBJECTS, .items = objects}});
    return writer;
}

Test(replica, comes_back_from_its_image)
{
    g_autoptr(fold) log = fold_new();
    add_history(log, 1);
    apply(log, HZD_HOLD_OBJECTS, (char[]){"held"});
    apply(log, HZD_PUT_HISTORIES, &(hzd_history){.key = "key", .failures = 3});
    hzd_pairs_put(log->replica->pairs, "site-1", "2", true);
    g_autoptr(GString) image = image_of(log);

    g_autoptr(fold) copy = fold_new();
    hz_error error = {0};
    cr_assert_eq(hzd_image_restore(image, copy->replica, &error), HZ_OK, "%s", error.message);
    g_autoptr(hz_writer) was = registries_of(log);
    g_autoptr(hz_writer) is = registries_of(copy);
    cr_assert_eq(hz_writer_size(is), hz_writer_size(was));
    cr_expect_arr_eq(hz_writer_data(is), hz_writer_data(was), hz_writer_size(was));
    cr_expect_arr_eq(copy->replica->observers, log->replica->observers,
                     sizeof log->replica->observers);
    cr_expect(hzd_holdings_has(copy->core.holdings, HZD_USER, "held"));
    cr_expect(conflicts(copy, HZD_REMOVE_OBJECTS, (char[]){"held"}, 12));
    const hzd_history *history = g_hash_table_lookup(copy->replica->histories, "key");
    cr_expect(history && history->failures == 3);
    cr_expect(hzd_pairs_put(copy->replica->pairs, "site-1", "2", false));

    fold_claim(copy, "a", 0x1, copy->ledger->position);
    cr_expect_null(hzd_replica_brief(copy->replica, hzd_ledger_member(copy->ledger, "a")),
                   "the shard is behind the image, whose changes cannot be undone");
    g_autoptr(fold) cut = fold_new();
    cr_expect_neq(hzd_image_restore(g_string_truncate(image, image->len - 1), cut->replica, NULL),
                  HZ_OK);
}
