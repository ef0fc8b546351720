/* Where observers and objects are kept between runs. One thread at a time may use a registry. */
#ifndef HZD_REGISTRY_H
#define HZD_REGISTRY_H

#include "daemon/edit.h"
#include "daemon/holdings.h"
#include "daemon/sources/policy.h"

typedef struct hzd_registry hzd_registry;
struct hzd_registry {
    /* Adds all that is stored to an array of hz_observer and one of hz_object. */
    hz_status (*load)(hzd_registry *self, GPtrArray *observers, GPtrArray *objects,
                      hz_error *error);
    hz_status (*load_holdings)(hzd_registry *self, hzd_holdings *holdings, hz_error *error);
    /* Fills in what is stored under the history's key, if anything is. */
    hz_status (*load_history)(hzd_registry *self, hzd_history *history, hz_error *error);
    /* Takes a lasting edit. All or nothing, and proof against a power cut by the time it returns.
     */
    hz_status (*commit)(hzd_registry *self, const hzd_edit *edit, hz_error *error);
    /* Finds out whether commits can succeed again. */
    hz_status (*probe)(hzd_registry *self, hz_error *error);
    void (*close)(hzd_registry *self);
};

#endif
