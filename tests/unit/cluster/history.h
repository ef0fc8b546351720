/* Seeded changes of every kind, to a few observers and objects so that they often meet. */
#ifndef HZ_TESTS_HISTORY_H
#define HZ_TESTS_HISTORY_H

#include "tests/unit/cluster/fold.h"

/* The stamp of the next record: the same, later, or far enough either way to be a jump. */
double invent_stamp(GRand *random, double stamp_s);

/* A new change of one to three edits. */
hzd_change *invent_change(GRand *random, double now_s);

#endif
