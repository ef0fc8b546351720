#include <float.h>
#include <math.h>

#include "lib/formats/writer.h"
#include "tests/unit/formats/support.h"
#include "tests/unit/support/documents.h"

#define BYTES(literal) literal, sizeof(literal) - 1

typedef struct refusal {
    const char *data;
    size_t size;
    const char *cause;
} refusal;

static void expect_json(const hz_value *value, const char *expected)
{
    g_autoptr(GString) json = g_string_new(NULL);
    hz_value_to_json(value, json);
    cr_expect_str_eq(json->str, expected);
}

Test(value, refuses_unsound_messagepack)
{
    static const refusal cases[] = {
        {BYTES(""), "empty"},
        {BYTES("\xdd\xff\xff\xff\xff"), "truncated"},
        {BYTES("\xdf\x80\0\0\0"), "truncated"},
        {BYTES("\x80\x80"), "offset 1: trailing"},
        {BYTES("\x81\x01\x01"), "key is not a string"},
        {BYTES("\xc1"), "reserved"},
        {BYTES("\xd4\1\1"), "extension"},
        {BYTES("\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x90"), "nested"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        hz_document *document;
        hz_error error;
        cr_assert_neq(hz_document_from_msgpack(cases[i].data, cases[i].size, &document, &error), 0);
        expect_mention(error.message, cases[i].cause);
    }
}

Test(value, agrees_with_the_unpacker_on_the_length_of_every_type)
{
    for (int tag = 0; tag < 256; tag++) {
        const char data[40] = {(char)tag};
        g_autoptr(hz_document) document = NULL;
        msgpack_unpacked tree;
        msgpack_unpacked_init(&tree);
        size_t size = 0;
        bool is_value = msgpack_unpack_next(&tree, data, sizeof data, &size) > 0 &&
                        tree.data.type != MSGPACK_OBJECT_EXT && !(tag > 0x80 && tag < 0x90);
        msgpack_unpacked_destroy(&tree);
        for (size_t cut = 0; cut < size; cut++)
            cr_assert_neq(hz_document_from_msgpack(data, cut, &document, NULL), HZ_OK);
        cr_expect_eq(hz_document_from_msgpack(data, size, &document, NULL) == HZ_OK, is_value);
    }
}

Test(value, bounds_the_number_of_values)
{
    hz_document *document;
    size_t size = 5 + 0x800000;
    g_autofree char *data = g_malloc0(size);
    data[0] = '\xdd';
    data[2] = '\x80';
    cr_expect_eq(hz_document_from_msgpack(data, size, &document, NULL), HZ_TOO_LARGE);
    for (size_t i = 0; i < size; i++)
        data[i] = i % 2 ? '0' : ',';
    data[0] = '[';
    data[size - 1] = ']';
    cr_expect_eq(hz_document_from_json(data, size, &document, NULL), HZ_TOO_LARGE);
}

Test(value, refuses_unsound_json)
{
    static const refusal cases[] = {
        {BYTES(""), "empty"},
        {BYTES("{\n\"a\": }"), "line 2, column 6"},
        {BYTES("[1e999]"), "overflow"},
        {BYTES("[99999999999999999999]"), "too big"},
        {BYTES("[NaN]"), "NaN"},
        {BYTES("{\"a\":1,\"a\":2}"), "duplicate"},
        {BYTES("[\"\\u0000\"]"), "NUL character"},
        {BYTES("{\"\\u0000\":1}"), "NUL character"},
        {BYTES("[1]\0"), "NUL byte"},
        {BYTES("{} {}"), "end of file expected"},
        {BYTES("[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]"), "column 17: maps and arrays are nested"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        hz_document *document;
        hz_error error;
        cr_assert_neq(hz_document_from_json(cases[i].data, cases[i].size, &document, &error), 0);
        expect_mention(error.message, cases[i].cause);
    }
}

Test(value, json_comes_back_as_it_was)
{
    const char *text = "{\"z\":[0,-7,0.1,1e+300,true,null],\"a\":{\"\":\"é\\\"\\\\\\n\\u009b\"},"
                       "\"[[\":[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]}";
    g_autoptr(hz_document) document = parse_json(text);
    expect_json(hz_document_root(document), text);
}

Test(value, numbers_print_short_and_exact)
{
    cr_expect_str_eq(hz_number_format(0.1 + 0.2).text, "0.30000000000000004");
    cr_expect_str_eq(hz_number_format(1.0 / 3).text, "0.3333333333333333");
    cr_expect_str_eq(hz_number_format(1900000000.123).text, "1900000000.123");
    cr_expect_str_eq(hz_number_format(DBL_TRUE_MIN).text, "5e-324");
}

Test(value, what_json_cannot_hold_is_replaced)
{
    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_array(writer, NULL);
    hz_write_number(writer, NULL, NAN);
    hz_write_text(writer, NULL, "a\xff\xe2\x82");
    hz_write_bytes(writer, NULL, "abc", 3);
    hz_write_count(writer, NULL, UINT64_MAX);
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);
    expect_json(hz_document_root(document),
                "[null,\"a\\ufffd\\ufffd\\ufffd\",\"YWJj\",18446744073709551615]");
}

Test(value, the_writer_fits_each_header_to_its_count)
{
    static const uint32_t counts[] = {0, 15, 16, 65535, 65536};
    g_autoptr(hz_writer) writer = hz_writer_new();
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        hz_writer_clear(writer);
        hz_write_map(writer, NULL);
        hz_write_array(writer, "items");
        for (uint32_t item = 0; item < counts[i]; item++)
            hz_write_count(writer, NULL, item);
        hz_write_end(writer);
        hz_write_text(writer, "after", "end");
        hz_write_end(writer);

        g_autoptr(hz_document) document = document_of(writer);
        const msgpack_object_kv *fields = hz_document_root(document)->via.map.ptr;
        msgpack_object_array items = fields[0].val.via.array;
        cr_assert_eq(items.size, counts[i]);
        uint32_t right = 0;
        while (right < items.size && items.ptr[right].via.u64 == right)
            right++;
        cr_expect_eq(right, counts[i]);
        expect_json(&fields[1].val, "\"end\"");
    }
}
