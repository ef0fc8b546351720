#include <criterion/criterion.h>

#include "clients/c/skim.h"
#include "lib/formats/fields.h"
#include "tests/unit/support/documents.h"

static hz_writer *write_body(const char *extra_field, uint64_t first_seq, uint64_t count)
{
    hz_writer *body = hz_writer_new();
    hz_write_map(body, NULL);
    hz_write_text(body, "stream", "abc");
    if (extra_field)
        hz_write_count(body, extra_field, 1);
    hz_write_count(body, "prev", first_seq / 2);
    hz_write_array(body, "events");
    for (uint64_t i = 0; i < count; i++) {
        hz_write_map(body, NULL);
        hz_write_count(body, "seq", first_seq + i);
        hz_write_end(body);
    }
    hz_write_end(body);
    hz_write_end(body);
    return body;
}

Test(skim, finds_seqs_of_every_width)
{
    for (unsigned bits = 0; bits < 63; bits++) {
        uint64_t first_seq = UINT64_C(1) << bits, count = 1 + 2 * bits;
        g_autoptr(hz_writer) body = write_body(NULL, first_seq, count);
        hz_seq_run span;
        cr_assert(hz_skim(hz_writer_data(body), hz_writer_size(body), &span));
        cr_expect(hz_value_is_text(&span.stream, "abc"));
        cr_expect_eq(span.after_seq, first_seq - 1);
        cr_expect_eq(span.last_seq, first_seq - 1 + count);
    }
}

Test(skim, stops_at_the_end_of_a_cut_message)
{
    g_autoptr(hz_writer) body = write_body(NULL, 70000, 1);
    for (size_t size = 1; size < hz_writer_size(body); size++) {
        g_autofree char *cut = g_memdup2(hz_writer_data(body), size);
        hz_seq_run span;
        cr_expect_not(hz_skim(cut, size, &span));
    }
}

Test(skim, leaves_a_later_versions_fields_to_the_full_reader)
{
    g_autoptr(hz_writer) body = write_body("novelty", 11, 3);
    hz_seq_run span;
    cr_expect_not(hz_skim(hz_writer_data(body), hz_writer_size(body), &span));
    g_autoptr(hz_document) document = document_of(body);
    span = hz_seq_run_of(hz_document_root(document));
    cr_expect(span.after_seq == 10 && span.last_seq == 13);
}
