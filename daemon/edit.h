/* A change that has been planned: all that is needed to store it, or to apply it anywhere. */
#ifndef HZD_EDIT_H
#define HZD_EDIT_H

#include "lib/engine/engine.h"

typedef enum hzd_edit_kind {
    HZD_PUT_OBSERVERS,
    HZD_PUT_OBJECTS,
    HZD_REMOVE_OBSERVERS,
    HZD_REMOVE_OBJECTS, /* from their holders too */
    HZD_HOLD_OBJECTS,
    HZD_RELEASE_OBJECTS,
    HZD_RELY_ON_OBJECTS, /* changes nothing: the plan holds only while they are as they were */
    HZD_PUT_HISTORIES,
    HZD_REPORT_POSITIONS,
    HZD_ADVANCE_CLOCK,
    HZD_EDIT_KIND_COUNT,
} hzd_edit_kind;

typedef struct hzd_edit {
    hzd_edit_kind kind;
    const GPtrArray *items; /* of hz_observer, hz_object, hzd_history, hz_report or ids; or NULL */
    const char *label;      /* who holds or releases; the group that reports join, or NULL */
    const struct hzd_edit *next; /* in the same transaction, or NULL */
    double to_s;                 /* of the clock */
} hzd_edit;

typedef struct hzd_effects {
    size_t removed;
    size_t applied, outdated, expired; /* reports */
} hzd_effects;

/* One item of an edit, or all of its observers. `edit` is NULL past the last. */
typedef struct hzd_step {
    const hzd_edit *edit;
    guint index;
} hzd_step;

hzd_step hzd_step_first(const hzd_edit *edit);
hzd_step hzd_step_next(hzd_step step);

static inline void *hzd_step_item(hzd_step step)
{
    return step.edit->items->pdata[step.index];
}

/* Does the engine's part, which may begin a sweep, and adds to `effects`. */
void hzd_step_apply(hzd_step step, hz_engine *engine, hzd_effects *effects);

bool hzd_edit_is_of_observers(const hzd_edit *edit);

/* Whether it must be stored before it is applied. Reports are saved afterwards. */
bool hzd_edit_is_lasting(const hzd_edit *edit);

#endif
