#include <criterion/criterion.h>

#include "daemon/pairs.h"
#include "tests/unit/support/documents.h"

enum {
    OBSERVERS = 150, /* more than two words */
    OBJECTS = 4,
};

typedef struct model {
    bool has[OBSERVERS][OBJECTS];
} model;

typedef struct name {
    char text[12];
} name;

static name name_of(int number)
{
    name result;
    g_snprintf(result.text, sizeof result.text, "%d", number);
    return result;
}

static gint64 number_of(const char *id)
{
    return g_ascii_strtoll(id, NULL, 10);
}

static void note(void *found, const char *observer_id, const char *object_id)
{
    ((model *)found)->has[number_of(observer_id)][number_of(object_id)] ^= true;
}

static void expect_like(const hzd_pairs *pairs, const model *expected)
{
    model by_object = {0}, by_observer = {0};
    size_t count = 0;
    hzd_pairs_each(pairs, note, &by_object);
    for (int observer = 0; observer < OBSERVERS; observer++) {
        hzd_pairs_of_observer(pairs, name_of(observer).text, note, &by_observer);
        for (int object = 0; object < OBJECTS; object++)
            count += expected->has[observer][object];
    }
    cr_assert_arr_eq(&by_object, expected, sizeof *expected);
    cr_assert_arr_eq(&by_observer, expected, sizeof *expected);
    cr_assert_eq(hzd_pairs_count(pairs), count);
}

static void churn(hzd_pairs *pairs, model *expected, GRand *random, double density)
{
    for (int i = 0; i < 900; i++) {
        int observer = g_rand_int_range(random, 0, OBSERVERS);
        int object = g_rand_int_range(random, 0, OBJECTS);
        bool member = g_rand_double(random) < density;
        if (hzd_pairs_put(pairs, name_of(observer).text, name_of(object).text, member) !=
            (expected->has[observer][object] != member))
            cr_assert_fail("%d and %d", observer, object);
        expected->has[observer][object] = member;
    }
}

static bool is_even(const void *context G_GNUC_UNUSED, const char *id)
{
    return number_of(id) % 2 == 0;
}

static hzd_pairs *halve(const hzd_pairs *pairs, model *expected)
{
    for (int observer = 1; observer < OBSERVERS; observer += 2)
        for (int object = 0; object < OBJECTS; object++)
            expected->has[observer][object] = false;
    return hzd_pairs_copy(pairs, is_even, NULL);
}

static hzd_pairs *read_back(const hzd_pairs *pairs)
{
    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_map(writer, NULL);
    hzd_pairs_write(writer, pairs);
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);
    hzd_pairs *copy = hzd_pairs_new();
    cr_assert_eq(hzd_pairs_read(hz_document_root(document), copy, NULL), HZ_OK);
    return copy;
}

Test(pairs, agree_with_a_table_through_copies_and_storage)
{
    static const double densities[] = {0.9, 0.3, 0, 0, 0, 0.02, 0.5};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(hzd_pairs) pairs = hzd_pairs_new();
    model expected = {0};
    for (size_t round = 0; round < 42; round++) {
        churn(pairs, &expected, random, densities[round % G_N_ELEMENTS(densities)]);
        expect_like(pairs, &expected);
        g_autoptr(hzd_pairs) old = pairs;
        pairs = round % 3 == 0   ? read_back(old)
                : round % 3 == 1 ? hzd_pairs_copy(old, NULL, NULL)
                                 : halve(old, &expected);
        expect_like(pairs, &expected);
    }
}
