/* Keys that take a large share of the requests for a while. */
#ifndef SIM_TRAFFIC_SURGES_H
#define SIM_TRAFFIC_SURGES_H

#include "sim/model/trial_setup.h"

struct surge {
    const struct event *event;
    bool active;
    double usual_share; /* of the requests, that its key has without the surge */
    double diverted;    /* the share of all requests that go to it in place of their own key */
};

/* One for each event that makes a surge, in the order of the list. */
struct surges {
    struct surge *items;
    size_t count, active_count;
    double kept; /* the share of the requests that keep their own key */
    uint64_t seed;
};

/* None is active at first. */
bool surges_init(struct surges *surges, const struct scenario *scenario,
                 const struct trial_setup *setup, struct hs_arena *memory, struct hs_error *error);

/* Starts the event's surge, or ends it if it is active. */
void surges_toggle(struct surges *surges, const struct event *event);

void surges_end_all(struct surges *surges);

/* The index of the key's active surge, or the count of all surges if it has none. */
size_t surges_find(const struct surges *surges, uint64_t key);

/*
 * Diverts some of `count` requests, from number `first` on, to the surging keys. Returns how many
 * of them are for those keys now. The other requests are just as they are without a surge.
 */
uint64_t surges_divert(const struct surges *surges, int64_t first, size_t count, uint64_t *keys);

/* Turns the usual weights of `count` keys from `first` on, out of `total`, into those of now. */
void surges_reweigh(const struct surges *surges, uint64_t first, size_t count, uint64_t total,
                    uint64_t *weights);

#endif
