/* What all the views of a trial have in common: the keys' hashes, and which keys are hot. */
#ifndef SIM_TRAFFIC_ROUTING_H
#define SIM_TRAFFIC_ROUTING_H

#include "sim/model/rollup.h"
#include "sim/traffic/surges.h"

#define NOT_HOT SIZE_MAX

/* The keys under one hash function. */
struct key_hashes {
    struct hs_hasher hasher;
    uint64_t *of_keys;     /* by key; NULL if there are too many to be worth remembering */
    uint64_t *of_new_keys; /* those that surges add, which are numbered on from the others */
    struct key_hashes *next;
};

/* The most popular keys, which get copies. A key also counts as hot for as long as it surges. */
struct hot_keys {
    size_t count, copies; /* the count is 0 if no key gets copies */
    uint32_t *ranks;      /* by key; NULL if key i has the rank i */
    uint64_t *keys;       /* by rank, and then the key of each surge */
};

struct routing {
    const struct cell *cell;
    const struct trial_setup *setup;
    struct key_hashes *hashes; /* one for each hash function that a scheme has used so far */
    struct hot_keys hot;
    struct surges surges;
    const double *capacities;   /* by node, or NULL */
    struct group_ids group_ids; /* for the owner to free */
    struct hs_arena *memory;
};

bool routing_init(struct routing *routing, const struct cell *cell, const struct trial_setup *setup,
                  const double *capacities, struct hs_arena *memory, struct hs_error *error);

/* Finds the keys' hashes under `hasher`, or works them out the first time. NULL is an error. */
const struct key_hashes *routing_hashes_by(struct routing *routing, const struct hs_hasher *hasher,
                                           struct hs_error *error);

/* Looks up or computes the hashes of up to HS_BLOCK keys. */
void routing_hash_keys(const struct routing *routing, const struct key_hashes *table,
                       const uint64_t *keys, size_t count, uint64_t *hashes);

static inline uint64_t key_rank(const struct hot_keys *hot, uint64_t key)
{
    return hot->ranks ? hot->ranks[key] : key;
}

/* The key's index in `hot.keys`, or NOT_HOT. */
static inline size_t routing_hot_index(const struct routing *routing, uint64_t key)
{
    const struct hot_keys *hot = &routing->hot;
    if (hot->count == 0)
        return NOT_HOT;
    if (key < routing->cell->keys->count && key_rank(hot, key) < hot->count)
        return (size_t)key_rank(hot, key);
    const size_t surge = surges_find(&routing->surges, key);
    return surge < routing->surges.count ? hot->count + surge : NOT_HOT;
}

#endif
