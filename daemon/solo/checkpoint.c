#include "daemon/solo/checkpoint.h"

enum {
    PART_MAX_OBJECTS = 1024,
    PART_FULL_PAIRS = 16384,
};

static void write_row(hz_writer *part, const char *object_id, const GPtrArray *observers)
{
    hz_write_array(part, object_id);
    for (guint i = 0; i < observers->len; i++)
        hz_write_text(part, NULL, ((const hz_observer *)observers->pdata[i])->id);
    hz_write_end(part);
}

static void write_pairs(hz_writer *part, hzd_checkpoint *progress, const hz_engine *engine)
{
    g_autoptr(GPtrArray) objects =
        hz_engine_list_objects(engine, progress->last_id, PART_MAX_OBJECTS);
    g_autoptr(GPtrArray) observers = g_ptr_array_new();
    guint done = 0;
    hz_write_map(part, "pairs");
    for (size_t pairs = 0; done < objects->len && pairs < PART_FULL_PAIRS; done++) {
        const hz_object *object = objects->pdata[done];
        g_ptr_array_set_size(observers, 0);
        hz_engine_watchers(engine, object->id, observers);
        if (observers->len > 0)
            write_row(part, object->id, observers);
        pairs += observers->len;
        g_strlcpy(progress->last_id, object->id, sizeof progress->last_id);
    }
    hz_write_end(part);
    progress->under_way = done < objects->len || done == PART_MAX_OBJECTS;
}

static void write_topics(hz_writer *part, hzd_core *core)
{
    hzd_publisher_prune(core->publisher, core->engine);
    hz_write_map(part, "topics");
    hzd_publisher_write_topics(core->publisher, part);
    hz_write_end(part);
}

bool hzd_checkpoint_step(hzd_checkpoint *checkpoint, hzd_core *core)
{
    hzd_journal *journal = core->journal;
    if (!checkpoint->under_way && !journal->wants_checkpoint)
        return false;
    hzd_checkpoint progress = checkpoint->under_way ? *checkpoint : (hzd_checkpoint){0};
    g_autoptr(hz_writer) part = hz_writer_new();
    hz_write_map(part, NULL);
    if (!checkpoint->under_way)
        write_topics(part, core);
    write_pairs(part, &progress, core->engine);
    hz_write_end(part);
    if (journal->write_part(journal, hz_writer_data(part), hz_writer_size(part),
                            !progress.under_way, NULL) != HZ_OK)
        return false;
    *checkpoint = progress;
    return true;
}
