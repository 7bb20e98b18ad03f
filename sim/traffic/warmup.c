/* Finds the length of an automatic warm-up: by formula for drawn requests, by a scan for traces. */
#include "sim/traffic/warmup.h"

#include <math.h>

#define FEW_NEW_KEYS 0.01   /* as a share of the requests */
#define NEGLIGIBLE_RATE 1.0 /* of misses a second */
#define SEARCH_STEP 1.05

enum { GROUPS_PER_OCTAVE = 8, GROUP_COUNT = 64 * GROUPS_PER_OCTAVE, RANKS_PER_RUN = 32 };

/* Keys of nearly equal popularity. */
struct popularity_group {
    double keys;
    double share; /* of the requests, for all of them */
    double room;  /* that they take in a cache */
};

static double room_for(const struct traffic *traffic, const struct key_set *keys, uint64_t key)
{
    return traffic->sized_by_key ? (double)key_value_size(keys, key) : 1;
}

/* How much room the distinct keys must take before the cache that fills last is full. */
static double room_to_fill(const struct cell *cell, const struct traffic *traffic)
{
    double total = 0;
    double lightest = INFINITY;
    for (size_t i = 0; i < cell->nodes->count; i++) {
        const struct hs_node *node = &cell->nodes->nodes[i];
        if (node_is_live(node)) {
            total += node->weight;
            lightest = fmin(lightest, node->weight);
        }
    }
    const double copies = (double)cell_copies(cell);
    const double key_size = traffic->sized_by_key ? cell->keys->mean_size : 1;
    return fmax((double)traffic->cache * fmax(1, total / lightest / copies),
                (double)traffic->client_cache * key_size);
}

/* How many keys from `first` on are alike enough to be taken together. */
static uint64_t run_length(const struct cell *cell, uint64_t first)
{
    const uint64_t hot = cell->popularity.hot_keys;
    const uint64_t rest = (first < hot ? hot : cell->keys->count) - first;
    const uint64_t length = cell->keys->listed ? 1 : 1 + first / RANKS_PER_RUN;
    return length < rest ? length : rest;
}

static void group_by_popularity(const struct cell *cell, const struct traffic *traffic,
                                struct popularity_group groups[GROUP_COUNT])
{
    const struct key_weights weights = weigh_keys(cell->keys, cell->popularity);
    for (uint64_t first = 0, length = 0; first < cell->keys->count; first += length) {
        length = run_length(cell, first);
        const double share = share_of_key(&weights, first + length / 2);
        const double index = fmin(fmax(-log2(share), 0) * GROUPS_PER_OCTAVE, GROUP_COUNT - 1);
        struct popularity_group *group = &groups[(size_t)index];
        group->keys += (double)length;
        group->share += (double)length * share;
        group->room += (double)length * room_for(traffic, cell->keys, first);
    }
}

/*
 * Finds the end of the warm-up for drawn requests. After n of them, a key with the share p is still
 * unseen with the chance e^-np. However few of the requests are for new keys, they may be all of
 * the database's load. So nearly all keys must have been seen, or the rest must come too seldom to
 * count.
 */
static struct warmup warm_by_formula(const struct cell *cell, const struct traffic *traffic,
                                     double negligible_rate)
{
    struct popularity_group groups[GROUP_COUNT] = {0};
    group_by_popularity(cell, traffic, groups);
    const double room = room_to_fill(cell, traffic);
    double requests = 1;
    for (;;) {
        double filled = 0;
        double new_share = 0;
        double unseen_keys = 0;
        double last_share = 0; /* of new keys when the warm-up ends, after twice as many requests */
        for (const struct popularity_group *group = groups; group < groups + GROUP_COUNT; group++) {
            const double seen =
                group->keys > 0 ? -expm1(-requests * group->share / group->keys) : 0;
            filled += group->room * seen;
            new_share += group->share * (1 - seen);
            unseen_keys += group->keys * (1 - seen);
            last_share += group->share * (1 - seen) * (1 - seen);
        }
        const bool is_level = unseen_keys < FEW_NEW_KEYS * (double)cell->keys->count ||
                              last_share * traffic->rate < negligible_rate;
        if (filled >= room || (new_share < FEW_NEW_KEYS && is_level))
            return (struct warmup){filled >= room ? WARM_WHEN_FULL : WARM_WHEN_KEYS_SEEN,
                                   .seconds_to_end = requests / traffic->rate};
        requests *= SEARCH_STEP;
    }
}

static double seconds_at(const struct traffic *traffic, uint64_t request)
{
    return traffic->clock ? in_seconds(replay_time(traffic->clock, request))
                          : (double)request / traffic->rate;
}

/*
 * Finds the end of the warm-up by reading up to half of a trace. Its keys are numbered as they
 * first appear, so a new key is one past the highest so far. The share of new keys is checked each
 * time that the number of requests has doubled.
 */
static bool warm_by_scan(const struct cell *cell, const struct traffic *traffic,
                         struct warmup *warmup, struct hs_error *error)
{
    const struct replay *order = cell->keys->order;
    const double room = room_to_fill(cell, traffic);
    const uint64_t half = order->length / 2;
    uint32_t keys[HS_BLOCK];
    uint64_t seen = 0;
    uint64_t seen_at_check = 0;
    uint64_t next_check = HS_BLOCK;
    double filled = 0;
    uint64_t done = 0;
    for (warmup->end = WARM_AT_HALF_OF_TRACE;
         warmup->end == WARM_AT_HALF_OF_TRACE && done < half;) {
        const size_t count = half - done < HS_BLOCK ? (size_t)(half - done) : HS_BLOCK;
        if (done % HS_BLOCK == 0 && !replay_read(order, done, count, keys, NULL, error))
            return false;
        if (keys[done++ % HS_BLOCK] == seen)
            filled += room_for(traffic, cell->keys, seen++);
        if (done == next_check) {
            if ((double)(seen - seen_at_check) < FEW_NEW_KEYS * (double)done / 2)
                warmup->end = WARM_WHEN_KEYS_SEEN;
            seen_at_check = seen;
            next_check *= 2;
        }
        if (filled >= room)
            warmup->end = WARM_WHEN_FULL;
    }
    warmup->seconds_to_end = seconds_at(traffic, done);
    return true;
}

/*
 * Rounds up to whole seconds, on which a trace's times often fall. Without a trace's clock, a time
 * below ten seconds keeps two digits.
 */
static double rounded_up(double seconds, const struct traffic *traffic)
{
    const double unit =
        traffic->clock || seconds == 0 ? 1 : fmin(1, pow(10, floor(log10(seconds)) - 1));
    return unit * ceil(hs_snap_to_whole(seconds / unit));
}

static struct warmup with_length(struct warmup warmup, const struct cell *cell,
                                 const struct traffic *traffic)
{
    if (traffic->ttl > 0 && in_seconds(traffic->ttl) < warmup.seconds_to_end)
        warmup = (struct warmup){WARM_WHEN_EXPIRED, .seconds_to_end = in_seconds(traffic->ttl)};
    warmup.seconds = rounded_up(2 * warmup.seconds_to_end, traffic);
    if (traffic->replayed)
        warmup.seconds = fmin(warmup.seconds, seconds_at(traffic, cell->keys->order->length / 2));
    warmup.least_seconds = warmup.seconds;
    return warmup;
}

bool find_warmup(const struct cell *cell, const struct traffic *traffic, struct warmup *warmup,
                 struct hs_error *error)
{
    if (!traffic->replayed)
        *warmup = warm_by_formula(cell, traffic, NEGLIGIBLE_RATE);
    else if (!warm_by_scan(cell, traffic, warmup, error))
        return false;
    *warmup = with_length(*warmup, cell, traffic);
    if (!traffic->replayed)
        warmup->least_seconds =
            with_length(warm_by_formula(cell, traffic, INFINITY), cell, traffic).seconds;
    return true;
}
