/*
 * Counts how many observed keys a ring gets right, for every number of points at once. The ring
 * grows point by point, and each new point takes the few keys to which it is now the nearest, so
 * trying 1,000 counts costs less than building the largest ring.
 */
#ifndef SIM_ADVISE_IDENTIFY_GROWING_RING_H
#define SIM_ADVISE_IDENTIFY_GROWING_RING_H

#include "schemes/table/ring_recipe.h"
#include "sim/advise/identify/observed_keys.h"

enum { MOST_POINTS_TRIED = 1000 };

/* The order in which points appear as the option `points` rises from 1. */
struct growth {
    struct growth_point {
        hs_node_id node;
        uint32_t index; /* among the node's points */
    } * points;
    size_t steps;                        /* the highest value of the option that is covered */
    size_t sizes[MOST_POINTS_TRIED + 1]; /* the points on the ring at each value */
};

/* Follows the recipe's weights and per_label, as far as `steps` or a ring of `most` points. */
bool plan_growth(struct growth *growth, struct hs_ring_recipe recipe, const struct node_set *nodes,
                 size_t steps, size_t most, struct hs_arena *memory, struct hs_error *error);

/* The sample's keys in order of position under one hash, seen from one side. */
struct sorted_sample {
    const struct hs_hash *hash;
    bool mirrored; /* for at-or-before, which is at-or-after on the mirrored ring */
    size_t count;
    uint64_t *positions; /* scaled to 64 bits */
    hs_node_id *nodes;   /* where each key was seen */
    uint32_t *starts;    /* the first key in each bucket, which is an equal range of positions */
    unsigned shift;      /* from a position to its bucket */
};

bool sort_keys(struct sorted_sample *keys, const struct observed_keys *sample,
               const struct hs_hash *hash, enum hs_side side, enum hs_simd simd,
               struct hs_arena *memory, struct hs_error *error);

/* Room for what grow_ring() notes of each key. */
struct nearest_point {
    uint64_t distance;
    bool is_right;
};

/*
 * Sets matched[p] for each p up to growth->steps. `positions` are those of the growth's points, by
 * a hash as wide as the keys'. A shared position stays with the point that came first, so on a
 * crowded ring the counts are near those of the real rules, and not equal to them.
 */
void grow_ring(const struct growth *growth, const uint64_t *positions,
               const struct sorted_sample *keys, struct nearest_point *nearest, uint32_t *matched);

#endif
