/* Groups nodes by zone, and treats the choice of replicas as sampling without replacement. */
#include "sim/advise/zones.h"

#include <math.h>

#include "sim/base/dictionary.h"

bool list_zones(struct zones *zones, const struct hs_placement *p, struct hs_arena *memory,
                struct hs_error *error)
{
    *zones = (struct zones){
        .items = hs_arena_alloc(memory, p->live_count, sizeof *zones->items, error),
        .of = hs_arena_alloc(memory, p->live_count, sizeof *zones->of, error),
    };
    struct dictionary names = {0};
    bool ok = zones->items && zones->of;
    for (size_t i = 0; ok && i < p->live_count; i++) {
        const struct hs_node *node = &p->nodes[p->live[i]];
        const char *name = node->zone ? node->zone : "";
        ok = dictionary_add_text(&names, name, &zones->of[i], error);
        struct zone_weight *zone = &zones->items[zones->of[i]];
        if (!zone->name)
            *zone = (struct zone_weight){name, .lightest = node->weight};
        zone->weight += node->weight;
        zone->lightest = fmin(zone->lightest, node->weight);
    }
    zones->count = names.count;
    dictionary_free(&names);
    return ok;
}

bool are_unequal(const struct zones *zones)
{
    for (size_t i = 1; i < zones->count; i++)
        if (fabs(zones->items[i].weight / zones->items[0].weight - 1) > 1e-9)
            return true;
    return false;
}

/*
 * Rosén's approximation: a walk of length t misses an item of weight w with the chance exp(-w t).
 * `chances` come in as those of being chosen already, and are raised by the walk whose length
 * makes them add up to `wanted`.
 */
static void choose_by_weight(double *chances, const double *weights, size_t count, size_t wanted)
{
    double too_short = 1e-9;
    double long_enough = 1e30;
    for (int round = 0; round < 60; round++) {
        const double length = sqrt(too_short * long_enough);
        double missed = 0;
        for (size_t i = 0; i < count; i++)
            missed += (1 - chances[i]) * exp(-weights[i] * length);
        *(missed > (double)(count - wanted) ? &too_short : &long_enough) = length;
    }
    for (size_t i = 0; i < count; i++)
        chances[i] = 1 - (1 - chances[i]) * exp(-weights[i] * long_enough);
}

bool expect_replica_shares(double *shares, size_t count, size_t copies, const struct zones *zones,
                           struct hs_error *error)
{
    struct hs_arena memory = {0};
    double *chances = hs_arena_alloc(&memory, 3 * count, sizeof *chances, error);
    if (!chances)
        return false;
    if (zones) {
        double *zone_weights = chances + count;
        double *zone_chances = zone_weights + count;
        for (size_t i = 0; i < count; i++)
            zone_weights[zones->of[i]] += shares[i];
        choose_by_weight(zone_chances, zone_weights, zones->count,
                         copies < zones->count ? copies : zones->count);
        for (size_t i = 0; i < count; i++)
            if (shares[i] > 0)
                chances[i] = zone_chances[zones->of[i]] * shares[i] / zone_weights[zones->of[i]];
    }
    if (!zones || copies > zones->count)
        choose_by_weight(chances, shares, count, copies);
    for (size_t i = 0; i < count; i++)
        shares[i] = chances[i] / (double)copies;
    hs_arena_free(&memory);
    return true;
}
