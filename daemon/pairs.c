/* Each object has a row of bits, and each observer a column. Either goes with its last pair. */
#include "daemon/pairs.h"

#include <string.h>

#include "daemon/store/fields.h"
#include "lib/base/bits.h"

typedef struct column {
    hzd_id id;
    guint number;
    size_t count;
} column;

typedef struct row {
    hzd_id id;
    hz_word *bits;
    size_t words, count;
} row;

struct hzd_pairs {
    GHashTable *column_by_id, *row_by_id;
    GPtrArray *columns; /* by number; NULL where one has gone */
    GArray *vacant;     /* of guint: the numbers of those */
    GTree *rows;        /* by id */
    size_t count;
};

static void free_row(void *data)
{
    g_free(((row *)data)->bits);
    g_free(data);
}

hzd_pairs *hzd_pairs_new(void)
{
    hzd_pairs *pairs = g_new(hzd_pairs, 1);
    *pairs = (hzd_pairs){
        .column_by_id = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
        .row_by_id = g_hash_table_new(g_str_hash, g_str_equal),
        .columns = g_ptr_array_new(),
        .vacant = g_array_new(false, false, sizeof(guint)),
        .rows = g_tree_new_full(hz_label_compare, NULL, NULL, free_row),
    };
    return pairs;
}

void hzd_pairs_free(hzd_pairs *pairs)
{
    g_hash_table_unref(pairs->row_by_id);
    g_hash_table_unref(pairs->column_by_id);
    g_ptr_array_unref(pairs->columns);
    g_array_unref(pairs->vacant);
    g_tree_unref(pairs->rows);
    g_free(pairs);
}

/* Changing. */

/* With `id` NULL, the number is left vacant. */
static column *append_column(hzd_pairs *self, const char *id)
{
    column *added = id ? g_new(column, 1) : NULL;
    if (added) {
        *added = (column){.number = self->columns->len};
        g_strlcpy(added->id, id, sizeof added->id);
        g_hash_table_insert(self->column_by_id, added->id, added);
    } else {
        g_array_append_val(self->vacant, self->columns->len);
    }
    g_ptr_array_add(self->columns, added);
    return added;
}

static column *add_column(hzd_pairs *self, const char *id)
{
    column *added = append_column(self, id);
    if (self->vacant->len > 0) {
        added->number = g_array_index(self->vacant, guint, self->vacant->len - 1);
        g_array_set_size(self->vacant, self->vacant->len - 1);
        self->columns->pdata[added->number] =
            g_ptr_array_steal_index(self->columns, self->columns->len - 1);
    }
    return added;
}

static void drop_column(hzd_pairs *self, column *empty)
{
    self->columns->pdata[empty->number] = NULL;
    g_array_append_val(self->vacant, empty->number);
    g_hash_table_remove(self->column_by_id, empty->id);
}

static row *add_row(hzd_pairs *self, const char *id)
{
    row *added = g_new0(row, 1);
    g_strlcpy(added->id, id, sizeof added->id);
    g_hash_table_insert(self->row_by_id, added->id, added);
    g_tree_insert(self->rows, added->id, added);
    return added;
}

static void drop_row(hzd_pairs *self, row *empty)
{
    g_hash_table_remove(self->row_by_id, empty->id);
    g_tree_remove(self->rows, empty->id);
}

static void widen(row *self, size_t words)
{
    self->bits = g_renew(hz_word, self->bits, words);
    memset(self->bits + self->words, 0, (words - self->words) * sizeof(hz_word));
    self->words = words;
}

static bool crosses(const row *object, const column *observer)
{
    return object && observer && observer->number / HZ_WORD_BITS < object->words &&
           hz_bits_test(object->bits, observer->number);
}

static void join(hzd_pairs *self, row *object, column *observer)
{
    if (observer->number / HZ_WORD_BITS >= object->words)
        widen(object, hz_words_for(self->columns->len));
    hz_bits_put(object->bits, observer->number, true);
    object->count++;
    observer->count++;
    self->count++;
}

static void part(hzd_pairs *self, row *object, column *observer)
{
    hz_bits_put(object->bits, observer->number, false);
    self->count--;
    if (--object->count == 0)
        drop_row(self, object);
    if (--observer->count == 0)
        drop_column(self, observer);
}

bool hzd_pairs_put(hzd_pairs *pairs, const char *observer_id, const char *object_id, bool member)
{
    row *object = g_hash_table_lookup(pairs->row_by_id, object_id);
    column *observer = g_hash_table_lookup(pairs->column_by_id, observer_id);
    if (crosses(object, observer) == member)
        return false;
    if (member)
        join(pairs, object ? object : add_row(pairs, object_id),
             observer ? observer : add_column(pairs, observer_id));
    else
        part(pairs, object, observer);
    return true;
}

/* Copying goes by words, as a checkpoint or a takeover waits for it on the loop. */

static void copy_row(hzd_pairs *copy, const row *from, const hz_word *kept)
{
    row *to = add_row(copy, from->id);
    widen(to, from->words);
    for (size_t word = 0; word < from->words; word++) {
        to->bits[word] = from->bits[word] & kept[word];
        to->count += (size_t)__builtin_popcountll(to->bits[word]);
    }
    copy->count += to->count;
    if (to->count == 0)
        drop_row(copy, to);
}

hzd_pairs *hzd_pairs_copy(const hzd_pairs *pairs,
                          bool (*keeps)(const void *context, const char *id), const void *context)
{
    hzd_pairs *copy = hzd_pairs_new();
    g_autofree hz_word *kept = g_new0(hz_word, hz_words_for(pairs->columns->len));
    for (guint number = 0; number < pairs->columns->len; number++) {
        const column *from = pairs->columns->pdata[number];
        bool is_kept = from && (!keeps || keeps(context, from->id));
        column *to = append_column(copy, is_kept ? from->id : NULL);
        if (is_kept)
            to->count = from->count;
        hz_bits_put(kept, number, is_kept);
    }
    for (GTreeNode *node = g_tree_node_first(pairs->rows); node; node = g_tree_node_next(node))
        copy_row(copy, g_tree_node_value(node), kept);
    return copy;
}

/* Questions. */

size_t hzd_pairs_count(const hzd_pairs *pairs)
{
    return pairs->count;
}

const char *hzd_pairs_next_object(const hzd_pairs *pairs, const char *after_id)
{
    GTreeNode *node = g_tree_upper_bound(pairs->rows, after_id);
    return node ? g_tree_node_key(node) : NULL;
}

void hzd_pairs_of_object(const hzd_pairs *pairs, const char *id, hzd_pair_fn *found, void *context)
{
    const row *object = g_hash_table_lookup(pairs->row_by_id, id);
    for (size_t word = 0; object && word < object->words; word++)
        HZ_BITS_FOREACH (number, object->bits[word], word)
            found(context, ((const column *)pairs->columns->pdata[number])->id, object->id);
}

void hzd_pairs_each(const hzd_pairs *pairs, hzd_pair_fn *found, void *context)
{
    for (GTreeNode *node = g_tree_node_first(pairs->rows); node; node = g_tree_node_next(node))
        hzd_pairs_of_object(pairs, g_tree_node_key(node), found, context);
}

void hzd_pairs_of_observer(const hzd_pairs *pairs, const char *id, hzd_pair_fn *found,
                           void *context)
{
    const column *observer = g_hash_table_lookup(pairs->column_by_id, id);
    for (GTreeNode *node = g_tree_node_first(pairs->rows); node; node = g_tree_node_next(node))
        if (crosses(g_tree_node_value(node), observer))
            found(context, id, g_tree_node_key(node));
}

/* Storing. */

static void write_row(hz_writer *writer, const row *object)
{
    g_autofree hz_word *bits = g_new(hz_word, object->words);
    for (size_t word = 0; word < object->words; word++)
        bits[word] = GUINT64_TO_LE(object->bits[word]);
    hz_write_bytes(writer, object->id, bits, object->words * sizeof(hz_word));
}

void hzd_pairs_write(hz_writer *writer, const hzd_pairs *pairs)
{
    hz_write_array(writer, "columns");
    for (guint number = 0; number < pairs->columns->len; number++) {
        const column *observer = pairs->columns->pdata[number];
        if (observer)
            hz_write_text(writer, NULL, observer->id);
        else
            hz_write_nil(writer, NULL);
    }
    hz_write_end(writer);
    hz_write_map(writer, "rows");
    for (GTreeNode *node = g_tree_node_first(pairs->rows); node; node = g_tree_node_next(node))
        write_row(writer, g_tree_node_value(node));
    hz_write_end(writer);
}

static hz_status read_column(void *context, const hz_value *member, hz_error *error)
{
    hzd_pairs *self = context;
    hzd_id id = "";
    if (member->type != MSGPACK_OBJECT_NIL)
        HZ_TRY(hzd_value_id(member, id, error));
    if (g_hash_table_contains(self->column_by_id, id))
        return hz_fail(error, HZ_BAD_REQUEST, "is given twice");
    append_column(self, *id ? id : NULL);
    return HZ_OK;
}

static hz_status read_row(void *context, const char *id, const hz_value *member, hz_error *error)
{
    hzd_pairs *self = context;
    if (member->type != MSGPACK_OBJECT_BIN || g_hash_table_contains(self->row_by_id, id))
        return hz_fail(error, HZ_BAD_REQUEST, "is not a bin, or is given twice");
    row *object = NULL;
    for (size_t byte = 0; byte < member->via.bin.size; byte++) {
        HZ_BITS_FOREACH (bit, (guint8)member->via.bin.ptr[byte], 0) {
            size_t number = byte * CHAR_BIT + bit;
            if (number >= self->columns->len || !self->columns->pdata[number])
                return hz_fail(error, HZ_BAD_REQUEST, "has a bit that is no column's");
            object = object ? object : add_row(self, id);
            join(self, object, self->columns->pdata[number]);
        }
    }
    return HZ_OK;
}

hz_status hzd_pairs_read(const hz_value *map, hzd_pairs *pairs, hz_error *error)
{
    HZ_TRY(hz_field_each(map, "columns", read_column, pairs, error));
    return hzd_read_map(map, "rows", read_row, pairs, error);
}
