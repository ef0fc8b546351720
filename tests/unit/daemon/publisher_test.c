#include <criterion/criterion.h>

#include "daemon/publisher.h"
#include "lib/formats/fields.h"

static int number(const hz_value *map, const char *name)
{
    double value;
    cr_assert_eq(hz_field_number(map, name, HZ_REQUIRED, 0, 1e6, &value, NULL), HZ_OK);
    return (int)value;
}

/* Notes each message as "TOPIC PREV SEQ@TIME..SEQ@TIME;". */
static void note_message(void *notes, const char *topic, const char *body, size_t size)
{
    g_autoptr(hz_document) document = NULL;
    cr_assert_eq(hz_document_from_msgpack(body, size, &document, NULL), HZ_OK);
    const hz_value *message = hz_document_root(document);
    msgpack_object_array events = hz_field(message, "events")->via.array;
    const hz_value *first = events.ptr, *last = events.ptr + events.size - 1;
    g_string_append_printf(notes, "%s %d %d@%d..%d@%d;", topic, number(message, "prev"),
                           number(first, "seq"), number(first, "time"), number(last, "seq"),
                           number(last, "time"));
}

static hz_status accept_events(hzd_journal *journal, const GString *events G_GNUC_UNUSED,
                               size_t count, hz_error *error G_GNUC_UNUSED)
{
    journal->seq += count;
    return HZ_OK;
}

static hz_status refuse_events(hzd_journal *journal G_GNUC_UNUSED,
                               const GString *events G_GNUC_UNUSED, size_t count G_GNUC_UNUSED,
                               hz_error *error G_GNUC_UNUSED)
{
    return HZ_STORAGE;
}

/*
 * Each letter is an event of that observer, timed by its place: motion, or for a capital an
 * addition. '|' is a flush, '!' a flush that the journal refuses, and '?' an offer.
 */
static void expect_messages(const char *script, const char *expected)
{
    g_autoptr(GString) notes = g_string_new(NULL);
    hzd_journal journal = {.stream = "s"};
    hzd_publisher *publisher =
        hzd_publisher_new(&journal, (hzd_outlet){note_message, .context = notes});
    for (int i = 0; script[i]; i++) {
        hz_event_view event = {
            .time_s = i,
            .cause = g_ascii_isupper(script[i]) ? HZ_CAUSE_ADDED : HZ_CAUSE_MOTION,
            .observer_id = (char[]){g_ascii_tolower(script[i]), 0},
            .object_id = "x",
        };
        journal.append = script[i] == '!' ? refuse_events : accept_events;
        if (script[i] == '?')
            hzd_publisher_offer(publisher, NULL);
        else if (g_ascii_isalpha(script[i]))
            hzd_publisher_add(publisher, &event);
        else
            cr_expect_eq(hzd_publisher_flush(publisher, NULL) == HZ_OK, script[i] == '|');
    }
    hzd_publisher_free(publisher);
    cr_expect_str_eq(notes->str, expected);
}

Test(publisher, sends_nothing_until_flushed)
{
    expect_messages("|ab", "");
}

Test(publisher, keeps_the_order_of_a_small_flush)
{
    expect_messages("aaba|b|", "vis/a 0 1@0..2@1;vis/b 0 3@2..3@2;vis/a 2 4@3..4@3;"
                               "vis/b 3 5@5..5@5;");
}

Test(publisher, groups_a_large_flush_in_bounded_messages)
{
    g_autoptr(GString) script = g_string_new(NULL);
    for (int i = 0; i < 130; i++)
        g_string_append(script, "ab");
    g_string_append(script, "|a|");
    expect_messages(script->str, "vis/a 0 1@0..128@254;vis/a 128 129@256..130@258;"
                                 "vis/b 0 131@1..258@255;vis/b 258 259@257..260@259;"
                                 "vis/a 130 261@261..261@261;");
}

Test(publisher, sends_only_what_the_journal_has_taken)
{
    expect_messages("A?ab!", "");
    expect_messages("A?ab!!|", "vis/a 0 1@0..2@2;vis/b 0 3@3..3@3;");
}

Test(publisher, holds_back_additions_but_not_motion_or_what_precedes_it)
{
    expect_messages("AB?AB?|", "vis/a 0 1@0..2@3;vis/b 0 3@1..4@4;");
    expect_messages("AB?b?|", "vis/b 0 1@1..2@3;vis/a 0 3@0..3@0;");
}
