/*
 * How requests are spread over keys. Weights are in fixed point, so that their sums are exact and
 * do not depend on how the work is split over threads.
 */
#ifndef SIM_MODEL_POPULARITY_H
#define SIM_MODEL_POPULARITY_H

#include "sim/model/keys.h"

#define MAX_ZIPF 10.0

enum popularity_kind {
    POPULARITY_UNIFORM, /* or, for keys that come with counts, those counts */
    POPULARITY_ZIPF,
    POPULARITY_HOT,
};

struct popularity {
    enum popularity_kind kind;
    double exponent;   /* Zipf: key i has the weight (i + 1)^-exponent */
    uint64_t hot_keys; /* hot set: how many keys are hot; they come first, and are not all */
    double hot_share;  /* hot set: their share of the requests */
};

/* A popularity worked out for one set of keys. */
struct key_weights {
    struct popularity popularity;
    const struct key_set *keys;
    struct hs_demand demand;
    bool skewed;            /* whether requests are a measure of their own */
    double hottest;         /* the largest share of one key */
    double concentration;   /* the sum of the squared shares: 1 / K for K equal keys */
    double scale;           /* under Zipf: the weight of the first key */
    struct size_sums sizes; /* zero if the keys have none */
};

struct key_weights weigh_keys(const struct key_set *keys, struct popularity popularity);

/* One key's share of the requests. */
double share_of_key(const struct key_weights *weights, uint64_t key);

/* The weight of each key in a block. All of them add up to demand.requests, but for rounding. */
void weigh_block(const struct key_weights *weights, uint64_t block, uint64_t *requests);

#endif
