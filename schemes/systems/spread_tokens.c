/* Numbers the instances of each zone, and lets them join one after another. */
#include "schemes/systems/spread_tokens.h"

#include "schemes/base/number.h"
#include "schemes/table/tournament.h"

#define RING_SIZE (UINT64_C(1) << 32)

enum { MOST_NAMED_NUMBER = 999 }; /* a higher number in a name is no ordinal of a StatefulSet */

struct dskit_instance {
    uint32_t tokens[HS_SPREAD_TOKENS];
    uint32_t starts[HS_SPREAD_TOKENS]; /* of each token's range: the token before it */
    uint64_t owned;
    bool gives; /* it has joined, and is not passed over in the present join */
    struct hs_tournament largest_range;
};

static uint32_t range_length(const struct dskit_instance *instance, uint32_t range)
{
    return instance->tokens[range] - instance->starts[range];
}

static bool is_larger_range(const void *context, uint32_t a, uint32_t b)
{
    const struct dskit_instance *instance = context;
    return range_length(instance, a) != range_length(instance, b)
               ? range_length(instance, a) > range_length(instance, b)
               : instance->tokens[a] > instance->tokens[b];
}

static bool owns_more(const void *context, uint32_t a, uint32_t b)
{
    const struct dskit_instance *instances = context;
    if (instances[a].gives != instances[b].gives)
        return instances[a].gives;
    return instances[a].owned != instances[b].owned ? instances[a].owned > instances[b].owned
                                                    : a > b;
}

/* Each token takes the start of the largest range of the instance that owns most. */
static bool take_tokens(struct dskit_instance *instances, uint32_t number,
                        struct hs_tournament *fullest)
{
    struct dskit_instance *joiner = &instances[number];
    for (size_t taken = 0; taken < HS_SPREAD_TOKENS;) {
        const uint64_t missing = RING_SIZE / (number + 1) - joiner->owned;
        const uint32_t wanted = (uint32_t)(missing / (HS_SPREAD_TOKENS - taken)) /
                                HS_MOST_SPREAD_ZONES * HS_MOST_SPREAD_ZONES;
        const uint32_t best = hs_tournament_best(fullest);
        struct dskit_instance *giver = &instances[best];
        if (!giver->gives || wanted == 0)
            return false;
        const uint32_t range = hs_tournament_best(&giver->largest_range);
        giver->gives = range_length(giver, range) > wanted;
        if (giver->gives) {
            /* dskit wraps round a little early, at the last position of zone 0. */
            const uint32_t start = giver->starts[range];
            const uint32_t to_end = (uint32_t)(RING_SIZE - HS_MOST_SPREAD_ZONES) - start;
            const uint32_t token = to_end < wanted ? wanted - to_end : start + wanted;
            joiner->starts[taken] = start;
            joiner->tokens[taken++] = giver->starts[range] = token;
            joiner->owned += token - start;
            giver->owned -= token - start;
            hs_tournament_update(&giver->largest_range, range);
        }
        hs_tournament_update(fullest, best);
    }
    return true;
}

static bool join_all(struct dskit_instance *instances, size_t count, uint32_t zone,
                     struct hs_arena *memory, struct hs_error *error)
{
    const uint32_t spacing = RING_SIZE / HS_SPREAD_TOKENS;
    for (uint32_t i = 0; i < HS_SPREAD_TOKENS; i++) {
        instances->tokens[i] = i * spacing + zone;
        instances->starts[i] = instances->tokens[i] - spacing;
    }
    instances->owned = RING_SIZE;
    struct hs_tournament fullest;
    if (!hs_tournament_init(&fullest, count, owns_more, instances, memory, error))
        return false;
    for (uint32_t number = 1; number < count; number++) {
        struct dskit_instance *last = &instances[number - 1];
        if (!hs_tournament_init(&last->largest_range, HS_SPREAD_TOKENS, is_larger_range, last,
                                memory, error))
            return false;
        for (uint32_t i = 0; i < number; i++) {
            if (!instances[i].gives) {
                instances[i].gives = true;
                hs_tournament_update(&fullest, i);
            }
        }
        if (!take_tokens(instances, number, &fullest))
            return hs_reject(error, "dskit finds no spread-minimizing tokens for instance %u",
                             (unsigned)number);
    }
    return true;
}

/* The length of the name up to its last '-', that included. */
static size_t stem_length(const char *name)
{
    const char *dash = strrchr(name, '-');
    return dash ? (size_t)(dash - name) + 1 : 0;
}

static bool have_same_stem(const struct hs_placement *p, hs_node_id a, hs_node_id b)
{
    const size_t length = stem_length(p->nodes[a].name);
    return length > 0 && length == stem_length(p->nodes[b].name) &&
           strncmp(p->nodes[a].name, p->nodes[b].name, length) == 0;
}

/*
 * The number that the node's name ends in, or UINT64_MAX unless the zone is named as a StatefulSet
 * is: with a stem of its own, such as "ingester-zone-a-".
 */
static uint64_t named_number(const struct hs_placement *p, const struct hs_zones *zones,
                             hs_node_id node)
{
    for (size_t i = 0; i < zones->count; i++)
        if (have_same_stem(p, node, zones->items[i].nodes[0]) != (i == zones->of[node]))
            return UINT64_MAX;
    const char *digits = p->nodes[node].name + stem_length(p->nodes[node].name);
    uint64_t number = 0;
    return hs_parse_decimal(digits, strlen(digits), &number) && number <= MOST_NAMED_NUMBER
               ? number
               : UINT64_MAX;
}

/* A node whose name gives it no number has the lowest that is free. */
static bool spread_zone(const struct hs_placement *p, const struct hs_zones *zones, uint32_t index,
                        const uint32_t **tokens, struct hs_arena *memory, struct hs_error *error)
{
    const struct hs_zone *zone = &zones->items[index];
    uint64_t *numbers = hs_arena_alloc(memory, zone->count, sizeof *numbers, error);
    bool *is_taken = hs_arena_alloc(memory, MOST_NAMED_NUMBER + zone->count + 1, 1, error);
    if (!numbers || !is_taken)
        return false;
    for (size_t i = 0; i < zone->count; i++) {
        numbers[i] = named_number(p, zones, zone->nodes[i]);
        if (numbers[i] != UINT64_MAX && !is_taken[numbers[i]])
            is_taken[numbers[i]] = true;
        else
            numbers[i] = UINT64_MAX;
    }
    size_t count = 0;
    for (size_t i = 0, next = 0; i < zone->count; i++) {
        while (is_taken[next])
            next++;
        numbers[i] = numbers[i] == UINT64_MAX ? next++ : numbers[i];
        count = numbers[i] < count ? count : numbers[i] + 1;
    }
    struct dskit_instance *instances = hs_arena_alloc(memory, count, sizeof *instances, error);
    for (size_t i = 0; instances && i < zone->count; i++)
        tokens[zone->nodes[i]] = instances[numbers[i]].tokens;
    return instances && join_all(instances, count, index, memory, error);
}

bool hs_spread_tokens(const struct hs_placement *p, const struct hs_zones *zones,
                      const uint32_t **tokens, struct hs_arena *memory, struct hs_error *error)
{
    for (uint32_t zone = 0; zone < zones->count; zone++)
        if (!spread_zone(p, zones, zone, tokens, memory, error))
            return false;
    return true;
}
