/*
 * The registries and who sees what: changes and time go in, rises and sets come out.
 *
 * An engine belongs to one thread. So that its owner can stay responsive, the calls that change it
 * each do about one object's work, and long jobs are loops over them, which may be interleaved.
 * Between any two calls, the changes given out so far add up to exactly the visible pairs.
 */
#ifndef HZ_ENGINE_ENGINE_H
#define HZ_ENGINE_ENGINE_H

#include "lib/engine/change.h"
#include "lib/search/verdict.h"

typedef struct hz_engine hz_engine;

/* With `changed` NULL it keeps the registries alone: nothing is searched, and nothing visible. */
hz_engine *hz_engine_new(const hz_world *world, double time_s, hz_change_fn *changed,
                         void *context);
void hz_engine_free(hz_engine *engine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(hz_engine, hz_engine_free)

const hz_world *hz_engine_world(const hz_engine *engine);

/*
 * Takes a reference to new Earth orientation, or NULL. The next steps work out each object afresh,
 * as after a jump, and pairs that change get HZ_CAUSE_UPDATED. Scenes taken earlier keep the old.
 */
void hz_engine_set_eop(hz_engine *engine, hz_eop *eop);

/* Time. Everything else happens at the engine's time, which only a jump sets back. */

double hz_engine_time_s(const hz_engine *engine);

/* When hz_engine_step() next has work, or INFINITY. */
double hz_engine_due_s(const hz_engine *engine);

/* Does the next thing due by `until_s`. If there is none, moves the time there and says false. */
bool hz_engine_step(hz_engine *engine, double until_s);

/*
 * Sets the time, either way, without going through what lies between. The next steps work out each
 * object afresh, and pairs that have changed get `cause`. May be called at any moment.
 */
void hz_engine_jump(hz_engine *engine, double time_s, hz_cause cause);

/*
 * Picking up where another engine left off: put the observers, restore the objects and then the
 * pairs that were visible, and jump. Restoring gives out no changes and does no searching.
 */
void hz_engine_restore_object(hz_engine *engine, hz_object *object);

/* Returns false if the observer or the object is not in its registry. */
bool hz_engine_restore_pair(hz_engine *engine, const char *observer_id, const char *object_id);

/* Objects. */

/* Adds the object, or replaces the one with its id. Takes its own reference. */
void hz_engine_put_object(hz_engine *engine, hz_object *object);

/* Returns whether there was such an object. */
bool hz_engine_remove_object(hz_engine *engine, const char *id);

typedef enum hz_report_outcome {
    HZ_REPORT_APPLIED,
    HZ_REPORT_EXPIRED,  /* kept as the latest, but too old to give a position now */
    HZ_REPORT_OUTDATED, /* ignored: the object has a later one */
} hz_report_outcome;

/* Moves or creates an object, which keeps its groups and joins `group` unless that is NULL. */
hz_report_outcome hz_engine_report(hz_engine *engine, const char *id, const hz_fix *fix,
                                   const char *group);

/*
 * Observers. A change to them shows in the registry at once, and begins a sweep that visits each
 * object in turn. So does a change to an object that observers ride on.
 */

/* Adds or replaces each hz_observer of the array, whose ids are distinct. */
void hz_engine_put_observers(hz_engine *engine, const GPtrArray *observers);

/* Takes an array of ids, and returns how many of them were observers. */
size_t hz_engine_remove_observers(hz_engine *engine, const GPtrArray *ids);

/* Visits one object for the oldest sweep. Returns false once no sweep is under way. */
bool hz_engine_sweep(hz_engine *engine);

/* A change is complete when as many sweeps have ended as had begun just after it. */
uint64_t hz_engine_sweeps_begun(const hz_engine *engine);
uint64_t hz_engine_sweeps_ended(const hz_engine *engine);

/* Questions. Pointers are borrowed until the next change. */

typedef struct hz_engine_counts {
    size_t observers, objects, visible_pairs;
} hz_engine_counts;

hz_engine_counts hz_engine_count(const hz_engine *engine);

/* NULL if there is none. */
hz_observer *hz_engine_observer(const hz_engine *engine, const char *id);
hz_object *hz_engine_object(const hz_engine *engine, const char *id);

/* New arrays of the first `limit` whose ids follow `after_id` in strcmp() order; "" for all. */
GPtrArray *hz_engine_list_observers(const hz_engine *engine, const char *after_id, size_t limit);
GPtrArray *hz_engine_list_objects(const hz_engine *engine, const char *after_id, size_t limit);

/* The first object's id that follows `after_id` in that order, or NULL. */
const char *hz_engine_next_object(const hz_engine *engine, const char *after_id);

/* The id must be an object's. */
hz_presence hz_engine_presence(hz_engine *engine, const char *object_id);

/* hz_judge() at the engine's time, and always quick. Both ids must be in their registries. */
hz_verdict hz_engine_judge(hz_engine *engine, const char *observer_id, const char *object_id);

/* The pairs that one observer, or one object, is part of now. The id must be in the registry. */
void hz_engine_seen_by(hz_engine *engine, const char *observer_id, hz_sighting_fn *found,
                       void *context);
void hz_engine_seeing(hz_engine *engine, const char *object_id, hz_sighting_fn *found,
                      void *context);

/* Adds to `observers`, without references, those that hz_engine_seeing() would find. Far quicker.
 */
void hz_engine_watchers(const hz_engine *engine, const char *object_id, GPtrArray *observers);

#endif
