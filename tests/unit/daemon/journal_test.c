/* A journal, and its publisher, as a copy of events that were made elsewhere. */
#include <criterion/criterion.h>
#include <glib/gstdio.h>

#include "daemon/publisher.h"
#include "daemon/store/files.h"
#include "lib/formats/fields.h"

static char *directory;
static hzd_config config;
static hzd_journal *journal;

static void open_journal(void)
{
    hz_error error = {0};
    hz_status status = hzd_journal_file_open(&config, directory, &journal, &error);
    cr_assert_eq(status, HZ_OK, "%s", error.message);
}

static void set_up(void)
{
    directory = g_dir_make_tmp("journal-XXXXXX", NULL);
    hzd_config_init(&config);
    open_journal();
    cr_assert_eq(journal->restart(journal, "first", 0, NULL), HZ_OK);
}

static void tear_down(void)
{
    journal->close(journal);
    g_autoptr(GDir) files = g_dir_open(directory, 0, NULL);
    for (const char *name; (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(directory, name, NULL);
        g_remove(path);
    }
    g_rmdir(directory);
    g_free(directory);
    hzd_config_clear(&config);
}

TestSuite(journal, .init = set_up, .fini = tear_down);

/* An event for each letter, which is its observer. */
static GString *events_of(const char *letters)
{
    GString *events = g_string_new(NULL);
    for (; *letters; letters++)
        hzd_batch_pack(events,
                       &(hz_event_view){.observer_id = (char[]){*letters, 0}, .object_id = "x"});
    return events;
}

static void append(const char *letters)
{
    g_autoptr(GString) events = events_of(letters);
    cr_assert_eq(journal->append(journal, events, strlen(letters), NULL), HZ_OK);
}

static bool note_batch(void *notes, hzd_batch batch)
{
    for (hz_event_view event; hzd_batch_next(&batch, &event);)
        g_string_append_printf(notes, "%s%d", event.observer_id, (int)event.seq);
    return true;
}

static void expect_kept(const char *expected)
{
    g_autoptr(GString) notes = g_string_new(NULL);
    cr_assert_eq(journal->read(journal, journal->trimmed_seq, note_batch, notes, NULL), HZ_OK);
    cr_expect_str_eq(notes->str, expected);
}

static void restart_after_four(const char *stream, uint64_t seq, const char *expected)
{
    append("ab");
    append("cd");
    cr_assert_eq(journal->restart(journal, stream, seq, NULL), HZ_OK);
    cr_expect_eq(journal->seq, seq);
    append("e");
    expect_kept(expected);
    journal->close(journal);
    open_journal();
    cr_expect_str_eq(journal->stream, stream);
    expect_kept(expected);
}

Test(journal, a_restart_at_the_end_of_a_batch_keeps_what_came_before)
{
    restart_after_four("first", 2, "a1b2e3");
}

Test(journal, a_restart_within_a_batch_keeps_nothing)
{
    restart_after_four("first", 3, "e4");
}

Test(journal, a_restart_past_the_end_keeps_nothing)
{
    restart_after_four("first", 9, "e10");
}

Test(journal, a_restart_in_another_stream_keeps_nothing)
{
    restart_after_four("second", 2, "e3");
}

static bool count_part(void *count, const char *data G_GNUC_UNUSED, size_t size G_GNUC_UNUSED)
{
    ++*(int *)count;
    return true;
}

Test(journal, a_restart_drops_the_checkpoint)
{
    int before = 0, after = 0;
    append("ab");
    cr_assert_eq(journal->write_part(journal, "part", 4, true, NULL), HZ_OK);
    cr_assert_eq(journal->read_parts(journal, count_part, &before, NULL), HZ_OK);
    cr_assert_eq(journal->restart(journal, "first", 2, NULL), HZ_OK);
    cr_assert_eq(journal->read_parts(journal, count_part, &after, NULL), HZ_OK);
    cr_expect(before == 1 && after == 0);
}

static void note_message(void *notes, const char *topic, const char *body, size_t size)
{
    g_autoptr(hz_document) document = NULL;
    cr_assert_eq(hz_document_from_msgpack(body, size, &document, NULL), HZ_OK);
    g_string_append_printf(notes, "%s after %d;", topic,
                           (int)hz_field(hz_document_root(document), "prev")->via.u64);
}

static bool is_heard(void *context G_GNUC_UNUSED)
{
    return true;
}

Test(journal, a_relay_keeps_every_batch_and_sends_only_news)
{
    g_autoptr(GString) notes = g_string_new(NULL);
    g_autoptr(GString) old = events_of("ba");
    g_autoptr(GString) news = events_of("ac");
    hzd_publisher *publisher =
        hzd_publisher_new(journal, (hzd_outlet){note_message, notes, is_heard});
    cr_assert_eq(hzd_publisher_relay(publisher, old, 2, false, NULL), HZ_OK);
    cr_assert_eq(hzd_publisher_relay(publisher, news, 2, true, NULL), HZ_OK);
    hzd_publisher_free(publisher);
    cr_expect_str_eq(notes->str, "vis/a after 2;vis/c after 0;");
    expect_kept("b1a2a3c4");
}
