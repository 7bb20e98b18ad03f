/* One state of a cluster as its groups of nodes, which then take the place of the nodes. */
#ifndef SIM_MODEL_ROLLUP_H
#define SIM_MODEL_ROLLUP_H

#include "sim/base/dictionary.h"
#include "sim/model/experiment.h"

#define NO_GROUP "(none)"

/* Gives a group the same id in every rollup that is made with it. Start it zeroed, and free it. */
struct group_ids {
    struct dictionary numbers;
    const char **names; /* by id; they last as long as the cell */
    struct hs_arena memory;
};

void group_ids_free(struct group_ids *ids);

struct rollup {
    const struct node_column *column;

    /* Its nodes are the groups. It serves for names, weights and fair shares, not for lookups. */
    struct hs_placement groups;
    double *capacities; /* by group; NULL if the nodes have none */

    /* `width` groups for each listed node, with HS_NO_NODE after the last. There is at least one.
     */
    hs_node_id *of;
    size_t width, node_count;
    double spread; /* the mean number of groups that a listed node is in */
};

/* What there is to roll up. */
struct rollup_request {
    const struct cell *cell;
    const struct hs_placement *placement;
    const double *capacities; /* by node, or NULL */
    bool is_replaced;         /* whether the list is the one that has replaced the starting one */
};

/*
 * A group of nodes is live if any of them is. Machines are always live, but for NO_GROUP, which
 * has the partitions that are on none.
 */
bool roll_up(struct rollup *rollup, struct rollup_request request, struct group_ids *ids,
             struct hs_arena *memory, struct hs_error *error);

/* A bound on the ids that the groups of one trial can take. */
size_t count_most_groups(const struct cell *cell, size_t most_nodes);

/* Gives each group the sum over its nodes of `values`, which has one for each node. */
void sum_by_group(const struct rollup *rollup, const double *values, double *sums);

#endif
