#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "proto/cursor.h"
#include "tests/unit/support/documents.h"

static hz_status read_back(hz_writer *writer, const char *op, hz_cursor *cursor)
{
    hz_error error;
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);
    return hz_cursor_read(hz_document_root(document), op, cursor, &error);
}

static hz_status round_trip(const hz_cursor *written, const char *reading_op, hz_cursor *read)
{
    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_map(writer, NULL);
    hz_cursor_write(writer, "observer.list", written);
    return read_back(writer, reading_op, read);
}

Test(cursor, keeps_every_bit_of_the_time_and_the_longest_ids)
{
    hz_cursor written = {.time_s = nextafter(-631151999.1, 0)}, read;
    memset(written.object_id, 'a', HZ_ID_MAX_BYTES);
    memset(written.observer_id, ' ', HZ_ID_MAX_BYTES);
    cr_assert_eq(round_trip(&written, "observer.list", &read), HZ_OK);
    cr_expect_eq(read.time_s, written.time_s);
    cr_expect_str_eq(read.object_id, written.object_id);
    cr_expect_str_eq(read.observer_id, written.observer_id);
}

Test(cursor, keeps_an_unknown_time)
{
    hz_cursor read;
    cr_assert_eq(round_trip(&(hz_cursor){.time_s = NAN}, "observer.list", &read), HZ_OK);
    cr_expect(isnan(read.time_s));
}

Test(cursor, belongs_to_one_op)
{
    hz_cursor read;
    cr_expect_eq(round_trip(&(hz_cursor){0}, "passes", &read), HZ_BAD_REQUEST);
}

Test(cursor, refuses_other_text)
{
    static const char *const texts[] = {"", "=", "!!!!", "AAAA", "CgoK", "é"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(hz_writer) writer = hz_writer_new();
        hz_cursor read;
        hz_write_map(writer, NULL);
        hz_write_text(writer, "cursor", texts[i]);
        cr_expect_eq(read_back(writer, "passes", &read), HZ_BAD_REQUEST, "%s", texts[i]);
    }
}
