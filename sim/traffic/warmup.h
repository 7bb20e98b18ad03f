/*
 * How long caches must be warmed until the database's load is level. That follows from the keys and
 * the room alone, so every scheme and every plan gets the same warm-up, and with it the same
 * requests.
 */
#ifndef SIM_TRAFFIC_WARMUP_H
#define SIM_TRAFFIC_WARMUP_H

#include "sim/model/experiment.h"

/* What ends the effect of starting with empty caches. Whichever comes first does. */
enum warmup_end {
    WARM_WHEN_FULL,        /* from then on an LRU cache holds what it would after any longer time */
    WARM_WHEN_EXPIRED,     /* nothing older than one TTL matters */
    WARM_WHEN_KEYS_SEEN,   /* hardly a request is for a key that was not seen before */
    WARM_AT_HALF_OF_TRACE, /* none of those came in time */
};

struct warmup {
    enum warmup_end end;
    double seconds_to_end;
    double seconds; /* twice that, since nodes fill unevenly; but half of a trace at most */
    /* What it would be if only the hit rate had to be level. Stored shards were assigned by it. */
    double least_seconds;
};

/*
 * Works out the warm-up. `traffic` must have its rate or its clock already, and the cell its nodes,
 * keys, popularity and replicas.
 */
bool find_warmup(const struct cell *cell, const struct traffic *traffic, struct warmup *warmup,
                 struct hs_error *error);

#endif
