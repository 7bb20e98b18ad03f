/* The cluster of one trial, as events change it. */
#ifndef SIM_MODEL_MEMBERSHIP_H
#define SIM_MODEL_MEMBERSHIP_H

#include "schemes/base/arena.h"
#include "schemes/scheme.h"
#include "sim/base/quantity.h"
#include "sim/model/node_column.h"

enum { MAX_NODES = 2000000 };
#define MIN_WEIGHT 1e-9
#define MAX_WEIGHT 1e12

/* Nodes as the user gave them. */
struct node_set {
    const struct hs_node *nodes;
    size_t count;
    bool generated;    /* named by generated_name(), so that trials may vary their identities */
    size_t zone_count; /* if not 0, generated node i is in the zone of node i % zone_count */
    /*
     * Where each node is reached, whatever name is hashed for it. It stands beside the nodes since
     * the layout of hs_node is fixed. The array, or any of its entries, may be NULL for not known.
     */
    const char *const *addresses;
    /*
     * For a list that replaces the starting one: the index there of the same machine, or HS_NO_NODE
     * for a new machine. If the array is NULL, a name in both lists is the same machine.
     */
    const hs_node_id *predecessors;

    /* By node, or NULL if not given: what each machine can take, and what it was seen to have. */
    const double *capacities, *observed;
    enum quantity_unit capacity_unit, observed_unit;

    const char *const *labels; /* what the user calls each node; NULL if that is its name */

    const struct node_column *columns; /* what they can be grouped by, besides their zones */
    size_t column_count;
};

static inline const char *node_label(const struct node_set *set, size_t node)
{
    return set->labels ? set->labels[node] : set->nodes[node].name;
}

/* As in a placement, a node of weight 0 is not live even if it is up. */
static inline bool node_is_live(const struct hs_node *node)
{
    return node->state == HS_UP && node->weight > 0;
}

/* Every node that the trial has had. A node's id is its index in `nodes` and `labels`. */
struct membership {
    const struct node_set *start;
    struct hs_node *nodes;
    const char **labels; /* what the user calls each node; its name is what schemes hash */
    double *capacities;  /* NULL unless the starting nodes have them */
    hs_node_id *order;   /* the ids in list order */
    size_t count, capacity;
    double usual_capacity, capacity_per_weight; /* for a new node; one of them is 0 */
    uint64_t first_identity; /* generated node i has the name of number first_identity + i */
    uint64_t next_number;    /* for the next generated node */
    struct hs_arena *memory;
};

/* The name "node-N". */
struct short_text generated_name(uint64_t number);

bool membership_init(struct membership *membership, const struct node_set *set,
                     uint64_t first_identity, struct hs_arena *memory, struct hs_error *error);
struct hs_cluster membership_cluster(const struct membership *membership);

size_t membership_live_count(const struct membership *membership);

/* The node with this label, also one that has left, or HS_NO_NODE. */
hs_node_id membership_find(const struct membership *membership, const char *label);

/*
 * Both append to the list. Generated nodes get numbers above all those in use. If `pattern` has no
 * zone and the starting nodes were generated in zones, they take those zones in turn. A new node
 * gets the capacity that all starting nodes have, or else theirs for each unit of its weight.
 */
bool membership_add(struct membership *membership, struct hs_node node, struct hs_error *error);
bool membership_generate(struct membership *membership, struct hs_node pattern, size_t count,
                         struct hs_error *error);

/*
 * Makes the list equal to `set`. A machine that is in both keeps its id, and also its capacity
 * unless the set has them.
 */
bool membership_replace(struct membership *membership, const struct node_set *set,
                        struct hs_error *error);

/*
 * What to judge fair shares by: `p` itself if `capacities` is NULL, or else a copy that has them
 * for weights. The copy is not for lookups, and needs no freeing. NULL is an error.
 */
const struct hs_placement *placement_by_capacity(const struct hs_placement *p,
                                                 const double *capacities, struct hs_arena *memory,
                                                 struct hs_error *error);

#endif
