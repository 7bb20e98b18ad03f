/*
 * All that is random about one trial. None of it depends on the scheme, so every scheme meets the
 * same keys, nodes and events in a trial, and can be compared trial by trial.
 */
#ifndef SIM_MODEL_TRIAL_RNG_H
#define SIM_MODEL_TRIAL_RNG_H

#include "schemes/hash/hash.h"
#include "sim/model/pcg.h"

struct trial_rng {
    uint64_t first_key;  /* generated key i is key:<first_key + i>; a multiple of HS_BLOCK */
    uint64_t first_node; /* generated node i is hashed as node-<first_node + i> */
    uint64_t entropy[2]; /* for the hash and the scheme */
    struct pcg targets;  /* for events that pick nodes */
    struct pcg churn;
    struct pcg requests;   /* for their keys */
    struct pcg variates;   /* for all else about a request */
    struct pcg times;      /* for how long flaps and restarts last */
    uint64_t surges;       /* for which requests go to a surging key */
    uint64_t switch_order; /* for when a gradual switch reaches each key */
};

/* Random bits as a uniform number from 0 up to, but not including, 1. */
static inline double fraction_of(uint64_t bits)
{
    return (double)(bits >> 11) * 0x1p-53;
}

/* The part of a gradual switch, from 0 to 1, after which it has reached the key. */
static inline double switch_turn(uint64_t switch_order, uint64_t key)
{
    return fraction_of(hs_redraw(switch_order, key));
}

/* Under seed 0, trial 0 has the plain names: its keys start at key:0 and its nodes at node-0. */
struct trial_rng trial_rng_new(uint64_t seed, uint64_t trial, uint64_t key_count);

#endif
