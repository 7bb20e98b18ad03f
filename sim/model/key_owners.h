/* The nodes that hold one key, for the event target "owners". */
#ifndef SIM_MODEL_KEY_OWNERS_H
#define SIM_MODEL_KEY_OWNERS_H

#include "sim/model/target.h"
#include "sim/model/trial_setup.h"

/* Where the keys of a trial lie. */
struct placed_keys {
    const struct trial_setup *setup;
    struct hs_replication replication;
    const struct hs_placement *placement;

    /* During a gradual switch, the keys whose turn comes after `switched` still lie by this. */
    const struct hs_placement *outgoing;
    double switched;
};

/*
 * The holders of the event's `key`, or else of one that is drawn from `random`. The draw is the
 * same under every scheme.
 */
bool find_key_owners(const struct placed_keys *keys, const struct event *event, struct pcg *random,
                     struct selection *owners, struct hs_arena *memory, struct hs_error *error);

#endif
