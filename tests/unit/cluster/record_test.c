#include <criterion/criterion.h>
#include <math.h>

#include "daemon/cluster/assembly.h"
#include "daemon/cluster/outbox.h"
#include "tests/unit/cluster/history.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(hzd_record, hzd_record_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hzd_assembly, hzd_assembly_free)

/* Frees the writer. */
static hzd_record *read_back(hzd_record_kind kind, hz_writer *writer)
{
    hzd_record *record = g_new0(hzd_record, 1);
    record->kind = kind;
    hzd_record_read(record, hz_writer_data(writer), hz_writer_size(writer), &(hz_error){0});
    hz_writer_free(writer);
    return record;
}

Test(record, a_claim_comes_back)
{
    hzd_claim_body claim = {.basis = 9};
    hzd_shards_put(&claim.shards, 0, true);
    hzd_shards_put(&claim.shards, HZD_SHARDS_MAX - 1, true);
    g_autoptr(hzd_record) record = read_back(HZD_RECORD_CLAIM, hzd_record_claim("a", &claim));
    cr_expect_str_eq(record->node, "a");
    cr_expect_eq(record->claim.basis, 9);
    cr_expect(hzd_shards_equal(&record->claim.shards, &claim.shards));
}

Test(record, the_most_and_longest_events_fit_and_come_back)
{
    g_autofree char *id = g_strnfill(HZ_ID_MAX_BYTES, 'i');
    g_autofree char *name = g_strnfill(HZ_NAME_MAX_BYTES, 'n');
    g_autoptr(GString) events = g_string_new(NULL);
    for (int i = 0; i < HZD_RECORD_MAX_EVENTS; i++)
        hzd_batch_pack(
            events,
            &(hz_event_view){.observer_id = id, .object_id = id, .name = name, .has_look = true});
    hzd_events_body body = {INT64_MAX, 2, {INT64_MAX, 0, INVENTED_EPOCH_S + 0.1}, 3, events, 0};
    hz_writer *writer = hzd_record_events(id, (hzd_audit){0}, &body);
    cr_expect_leq(hz_writer_size(writer) + 4096, HZD_RECORD_MAX_BYTES, "with room for headers");
    g_autoptr(hzd_record) record = read_back(HZD_RECORD_EVENTS, writer);
    cr_assert_eq(record->events.count, HZD_RECORD_MAX_EVENTS);
    cr_expect(g_string_equal(record->events.events, events));
    cr_expect_eq(hzd_mark_compare(record->events.mark, body.mark), 0);
    cr_expect(record->events.term == INT64_MAX && record->events.number == 2 &&
              record->events.delivered_seq == 3);

    g_string_truncate(events, events->len - 1);
    g_autoptr(hzd_record) damaged =
        read_back(HZD_RECORD_EVENTS, hzd_record_events(id, (hzd_audit){0}, &body));
    cr_expect_eq(damaged->kind, HZD_RECORD_UNKNOWN);
    cr_expect_str_empty(damaged->node);
}

Test(record, a_body_of_another_kind_is_refused)
{
    for (hzd_record_kind kind = HZD_RECORD_CHANGES; kind <= HZD_RECORD_EVENTS; kind++) {
        cr_expect_eq(hzd_record_kind_named(hzd_record_kind_name(kind)), kind);
        g_autoptr(hzd_record) record = read_back(kind, hzd_record_tick("a", (hzd_audit){0}));
        cr_expect_eq(record->kind, HZD_RECORD_UNKNOWN);
    }
    cr_expect_eq(hzd_record_kind_named("rumour"), HZD_RECORD_UNKNOWN);
}

Test(record, a_subject_token_is_one_token_and_keeps_ids_apart)
{
    static const char *const cases[][2] = {
        {"Site_1-a", "Site_1-a"}, {"a.b c", "a%2Eb%20c"}, {"*>", "%2A%3E"},
        {"%2E", "%252E"},         {"ø", "%C3%B8"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *token = hzd_subject_token(cases[i][0]);
        cr_expect_str_eq(token, cases[i][1]);
    }
}

/* Edits. */

Test(record, reports_come_back_to_the_last_bit)
{
    hz_report sent[] = {{"a", {NAN, 0.1, {7e6 + 0.1, 2, -3}}},
                        {"b", {INVENTED_EPOCH_S + 0.1, 60, {1, 7e6, 3}}}};
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    g_ptr_array_add(items, &sent[0]);
    g_ptr_array_add(items, &sent[1]);
    hzd_edit grouped = {HZD_REPORT_POSITIONS, items, .label = "fleet"};
    hzd_edit empty = {HZD_PUT_OBJECTS, .next = &grouped};
    g_autoptr(hzd_change) change =
        change_of(&(hzd_edit){HZD_REPORT_POSITIONS, items, .next = &empty}, 5);
    cr_expect_eq(change->basis, 5);
    cr_expect_null(change->edits->label);
    cr_expect_str_eq(change->edits->next->label, "fleet");
    for (guint i = 0; i < items->len; i++) {
        const hz_report *report = change->edits->items->pdata[i];
        cr_expect_str_eq(hzd_edit_id(change->edits, i), sent[i].id);
        cr_expect_arr_eq(&report->fix, &sent[i].fix, sizeof(hz_fix));
    }
}

Test(record, damaged_edits_are_refused_by_their_place)
{
    static const char *const cases[][2] = {
        {"{\"kind\":\"rumour\"}", "edits[0]: kind: "},
        {"{\"kind\":\"clock.advance\"}", "edits[0]: to: "},
        {"{\"kind\":\"object.remove\",\"items\":[\"a\",\"\"]}", "edits[0]: items[1]: "},
        {"{\"kind\":\"object.put\",\"items\":[1]}", "edits[0]: items[0]: "},
        {"{\"kind\":\"position\",\"items\":[[\"a\",1,2,3]]}", "edits[0]: items[0]: "},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *json = g_strdup_printf("{\"edits\":[%s]}", cases[i][0]);
        g_autoptr(hz_document) document = NULL;
        cr_assert_eq(hz_document_from_json(json, strlen(json), &document, NULL), HZ_OK);
        hzd_edit *edits;
        hz_error error = {0};
        cr_expect_neq(hzd_edits_read(hz_document_root(document), &edits, &error), HZ_OK);
        cr_expect(g_str_has_prefix(error.message, cases[i][1]), "%s", error.message);
        hzd_edits_free(edits);
    }
}

/* The charter. */

Test(record, a_charter_comes_back_and_holds_nodes_to_it)
{
    hzd_config config;
    hzd_config_init(&config);
    config.start_s = INVENTED_EPOCH_S;
    config.speed = 0;
    config.cluster.shards = 5;
    hzd_charter drawn = hzd_charter_draw_up(&config), read;
    g_strlcpy(drawn.stream, "0123456789abcdef", sizeof drawn.stream);
    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_map(writer, NULL);
    hzd_charter_write(writer, &drawn);
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);
    cr_assert_eq(hzd_charter_read(hz_document_root(document), &read, NULL), HZ_OK);
    cr_expect_str_eq(read.stream, drawn.stream);
    cr_expect_eq(read.start_s, INVENTED_EPOCH_S);
    cr_expect_eq(hzd_charter_check(&read, &config, NULL), HZ_OK);

    for (int differs = 0; differs < 4; differs++) {
        hzd_charter other = read;
        other.shards += differs == 0;
        other.radii_m.z += differs == 1;
        other.speed += differs == 2;
        other.simulated = differs != 3;
        cr_expect_eq(hzd_charter_check(&other, &config, NULL), HZ_BAD_REQUEST, "case %d", differs);
    }
    hzd_config_clear(&config);
}

Test(record, a_newer_charter_is_refused)
{
    static const char json[] = "{\"format\":2}";
    g_autoptr(hz_document) document = NULL;
    cr_assert_eq(hz_document_from_json(json, strlen(json), &document, NULL), HZ_OK);
    hz_error error = {0};
    cr_expect_neq(hzd_charter_read(hz_document_root(document), &(hzd_charter){0}, &error), HZ_OK);
    cr_expect_not_null(strstr(error.message, "newer horizond"));
}

/* Assembly. */

enum {
    IDS = 9000, /* of the longest, which makes three parts */
};

static hz_writer *large_record(const char *node, uint64_t ticket)
{
    g_autofree char *id = g_strnfill(HZ_ID_MAX_BYTES, *node);
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (int i = 0; i < IDS; i++)
        g_ptr_array_add(ids, id);
    g_autoptr(hz_writer) change = hz_writer_new();
    hzd_change_write(change, ticket, 0, &(hzd_edit){HZD_REMOVE_OBJECTS, .items = ids});
    g_autoptr(GPtrArray) changes = g_ptr_array_new();
    g_ptr_array_add(changes, change);
    return hzd_record_changes(node, changes);
}

/*
 * Each word is a part: its node, ticket and index, after '+' for 40 s of silence. The outcome has
 * for each the node whose whole it made, or else '.' amid parts and '-' outside them.
 */
static void expect_assembled(const char *script, const char *expected)
{
    g_autoptr(hzd_assembly) assembly = hzd_assembly_new();
    g_autoptr(GString) outcome = g_string_new(NULL);
    g_auto(GStrv) words = g_strsplit(script, " ", 0);
    double stamp_s = 0;
    for (char **each = words; *each; each++) {
        size_t pauses = strspn(*each, "+");
        const char *word = *each + pauses, node[] = {word[0], 0};
        uint64_t ticket = (uint64_t)(word[1] - '0');
        g_autoptr(hz_writer) whole = large_record(node, ticket);
        g_autoptr(hzd_record) record = read_back(
            HZD_RECORD_PART, hzd_record_part(node, ticket, whole, (size_t)(word[2] - '0')));
        record->stamp_s = stamp_s += 40 * (double)pauses;
        cr_assert_eq(hzd_assembly_take(assembly, record, NULL), HZ_OK);
        if (record->kind != HZD_RECORD_CHANGES) {
            g_string_append(outcome, record->amid_parts ? "." : "-");
            continue;
        }
        const hzd_change *change = record->changes->pdata[0];
        cr_expect_eq(change->ticket, ticket);
        g_string_append_c(outcome, *hzd_edit_id(change->edits, IDS - 1));
    }
    cr_expect_str_eq(outcome->str, expected);
}

Test(assembly, passes_over_repeats_and_strays)
{
    expect_assembled("a11 a10 a10 a12 a11 a10 a11 a12 a12", "-......a-");
}

Test(assembly, keeps_nodes_apart)
{
    expect_assembled("a10 b10 b11 a11 b12 a12", "....ba");
}

Test(assembly, a_later_ticket_replaces_an_unfinished_one)
{
    expect_assembled("a10 a11 a20 a12 a10 a21 a22", "......a");
}

Test(assembly, gives_up_after_a_minute_without_a_part)
{
    expect_assembled("a10 +a11 +a12", "..a");
    expect_assembled("a10 a11 ++a12", "..-");
}
