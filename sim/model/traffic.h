/* The settings of a request stream and of what serves it. docs/traffic.md describes the model. */
#ifndef SIM_MODEL_TRAFFIC_H
#define SIM_MODEL_TRAFFIC_H

#include "sim/model/replay.h"

enum { MAX_WINDOWS = 1000000, MAX_HOT_KEYS = 100000 };
#define MAX_TRAFFIC_REQUESTS 1e14

struct traffic {
    double rate;                /* requests a second; not used with a clock */
    const struct replay *clock; /* the trace at whose times requests come, or NULL */
    int64_t warmup_requests;    /* with a clock */
    nanos duration, warmup, window;
    nanos least_warmup; /* see struct warmup; all of a warm-up that was given */
    bool auto_warmup;   /* whether `warmup` was worked out, and not given */
    nanos ttl;          /* how long a cached value lasts; 0 for ever */
    nanos propagation;
    bool propagates;       /* whether `propagation` was given, even as 0 */
    bool replayed;         /* from the key file's order; otherwise drawn from the popularity */
    double writes;         /* their share of the requests */
    bool own_writes;       /* whether the trace says which are writes instead */
    uint64_t cache;        /* the room in each node's cache, in keys or in bytes */
    bool sized_by_key;     /* whether it is in bytes, and each key has its size in the trace */
    uint64_t client_cache; /* in keys */
    uint64_t concurrency;  /* 0 if not given */
    uint64_t hot_keys, hot_copies;
};

/* What it takes to move keys. Zeroed if not given. */
struct transfer {
    double size; /* of a value, in bytes */
    double data; /* the bytes in one copy of all keys, if not their number times that */
    bool by_key; /* whether each key goes by its own size, where it has one */
    double rate; /* at which one node sends or receives, in bytes a second */
    bool handoff;
};

/* The number of the first request at or after `time`. Those of the warm-up are negative. */
int64_t first_request_at(const struct traffic *traffic, nanos time);

/* The requests a second over the time that is counted. */
double mean_rate(const struct traffic *traffic);

/* A point in a run, both as a time and as a position among the requests. */
struct moment {
    nanos time;
    int64_t request; /* the first at or after it */
};

/*
 * Whether a client has yet to learn of the change at the time of `request`. That client is late by
 * `part`, from 0 to 1, of the propagation time.
 */
bool is_still_spreading(const struct traffic *traffic, struct moment change, int64_t request,
                        double part);

#endif
