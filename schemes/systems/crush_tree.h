/* A CRUSH map as one state of the cluster has changed it, and running a rule on that. */
#ifndef HS_SYSTEMS_CRUSH_TREE_H
#define HS_SYSTEMS_CRUSH_TREE_H

#include "schemes/kernel/straw2.h"
#include "schemes/scheme.h"
#include "schemes/systems/crush_map.h"

struct hs_crush_branch {
    uint32_t type;
    struct hs_straw2_member *members; /* those of the bucket that can win */
    size_t count;
};

struct hs_crush_leaf {
    hs_node_id node;
    uint32_t reweight; /* 0 unless the node is live */
};

struct hs_crush_tree {
    const struct hs_crush_rule *rule;
    struct hs_crush_branch *branches; /* by bucket */
    struct hs_crush_leaf *leaves;     /* by OSD */
    struct hs_straw2_table table;
    enum hs_simd simd;
};

/*
 * A node that is down is out. One that has left, or has a new weight, changes the weights of the
 * buckets above it. One that the map lacks goes into the bucket that its zone names, or a new one.
 */
const struct hs_crush_tree *hs_crush_tree_new(const struct hs_crush_map *map,
                                              const struct hs_crush_rule *rule,
                                              const struct hs_placement *p, struct hs_arena *memory,
                                              struct hs_error *error);

/*
 * Writes `size` nodes for each input, where `size` is at most HS_MAX_REPLICAS. Places for which the
 * rule finds no OSD trail as HS_NO_NODE.
 */
void hs_crush_run(const struct hs_crush_tree *tree, const uint32_t *inputs, size_t count,
                  size_t size, hs_node_id *nodes);

#endif
