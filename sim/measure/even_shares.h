/* The most even shares that replicas allow. */
#ifndef SIM_MEASURE_EVEN_SHARES_H
#define SIM_MEASURE_EVEN_SHARES_H

#include "sim/model/rollup.h"

/*
 * Each node's share of all copies under a perfect scheme. That is its fair share, unless the rules
 * for replicas forbid it: a node holds at most one copy of a key, and with spread, a zone holds at
 * most one if there are enough zones, and at least one if there are not.
 */
struct even_shares {
    double *shares; /* by node; 0 unless it is live */
    size_t node_count;
    double copies;        /* of each key, on average */
    bool one_copy_a_zone; /* whether the rules keep a key's copies in distinct zones */
};

bool find_even_shares(struct even_shares *even, const struct hs_placement *p,
                      struct hs_replication replication, struct hs_arena *memory,
                      struct hs_error *error);

/*
 * The same for groups, from that of their nodes. Machines get equal shares, whatever partitions
 * they have.
 */
bool roll_up_even_shares(struct even_shares *even, const struct rollup *rollup,
                         struct hs_arena *memory, struct hs_error *error);

/* The fraction of the copies that must move from one such state to a later one. */
double ideal_move(const struct even_shares *before, const struct even_shares *after);

#endif
