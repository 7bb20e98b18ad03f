/*
 * A trial's keys, in groups that always share their owners. On a ring that has every point there
 * will ever be, each arc is such a group, so memory does not follow the number of keys. For a
 * scheme without a layout, each key is a group of its own.
 */
#ifndef SIM_RUN_KEY_GROUPS_H
#define SIM_RUN_KEY_GROUPS_H

#include "schemes/scheme.h"
#include "sim/measure/measure.h"
#include "sim/model/trial_setup.h"

struct key_group {
    uint64_t hash;                   /* one that stands for them all */
    uint64_t weights[MEASURE_COUNT]; /* the arc's length, and what its keys weigh */
};

struct key_groups {
    struct key_group *items;
    size_t count;
};

/*
 * Goes through the keys once, and weighs them for the measures that are `counted`. `layout` is NULL
 * to keep each key apart. It must have no interval that is the whole space, and there must be fewer
 * than 2^32 groups.
 */
bool group_keys(struct key_groups *groups, const struct trial_setup *setup, measure_set counted,
                const struct hs_hasher *hasher, const struct hs_layout *layout,
                struct hs_arena *memory, struct hs_error *error);

#endif
