/* Which nodes really have each group of keys, as nodes crash and transfers end. */
#ifndef SIM_RUN_COPIES_H
#define SIM_RUN_COPIES_H

#include "sim/measure/flows.h"
#include "sim/run/key_groups.h"

struct copies {
    const struct trial_setup *setup;
    struct hs_replication replication;
    struct key_groups groups;
    struct key_copy *items; /* `replication.replicas` for each group */
    bool *is_lost;          /* by group */
};

/* The fields before `items` must be set. */
bool copies_init(struct copies *copies, struct hs_arena *memory, struct hs_error *error);

/* Forgets where the copies are, but not which groups are lost. */
void copies_clear(struct copies *copies);

/*
 * Has the nodes of `p` hold the groups from `now` on. One that lacks its copy gets it at `ready`,
 * unless it is `empty`: crashed, and not back yet. Until then a former holder keeps its own.
 */
bool copies_place(struct copies *copies, const struct hs_placement *p, const bool *empty, nanos now,
                  nanos ready, struct hs_error *error);

/*
 * Wipes the nodes that are `empty`, and adds to `lost` the groups whose last copy that destroys. A
 * crash that is only tried changes nothing else.
 */
void copies_crash(struct copies *copies, const bool *empty, nanos now, bool what_if,
                  amount lost[MEASURE_COUNT]);

#endif
