/* The ketama hashring of Thanos Receive, with its rule for replicas in zones. */
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "schemes/extension.h"
#include "schemes/replicas.h"
#include "schemes/table/named_ring.h"
#include "schemes/table/zones.h"

enum { POINTS = 1000 };

static void add_field(XXH64_state_t *state, const char *from, const char *to)
{
    XXH64_update(state, from, (size_t)(to - from));
    XXH64_update(state, "\xff", 1);
}

/* Where the next " name=" starts, or `end`. Any other space is part of a value. */
static const char *next_label(const char *from, const char *end)
{
    const char *space = NULL;
    for (; from < end; from++) {
        if (*from == '=' && space)
            return space;
        space = *from == ' ' ? from : space;
    }
    return end;
}

/*
 * A series is written "tenant name=value name=value", and hashed with the byte 0xff after each of
 * those parts. A key without labels, or one that has such bytes already, is hashed as it is.
 */
static uint64_t series_hash(struct hs_key key)
{
    if (!key.bytes)
        return XXH64("", 0, 0);
    const char *end = key.bytes + key.length;
    const char *label = next_label(key.bytes, end);
    if (label == end || memchr(key.bytes, 0xff, key.length))
        return XXH64(key.bytes, key.length, 0);
    XXH64_state_t state;
    XXH64_reset(&state, 0);
    add_field(&state, key.bytes, label);
    while (label < end) {
        const char *equals = memchr(label, '=', (size_t)(end - label));
        add_field(&state, label + 1, equals);
        label = next_label(equals, end);
        add_field(&state, equals + 1, label);
    }
    return XXH64_digest(&state);
}

static void series_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                         uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = series_hash(keys[i]);
}

static struct hs_hasher thanos_hasher(const struct hs_spec *spec)
{
    (void)spec;
    static const struct hs_hash hash = {
        .name = "xxh64", .max = UINT64_MAX, .mixes = true, .block = series_block};
    return (struct hs_hasher){.hash = &hash};
}

static bool thanos_check(const struct hs_placement *p, struct hs_error *error)
{
    return hs_ring_check_size((double)p->live_count * POINTS, error);
}

/* Replicas are taken in rounds, each of which takes one node from every zone that has one left. */
struct zone_rounds {
    struct hs_zones zones;
    size_t sizes[HS_MAX_REPLICAS];
};

static bool thanos_build(struct hs_placement *p, const struct hs_placement *previous,
                         struct hs_error *error)
{
    (void)previous;
    struct zone_rounds *rounds = hs_arena_alloc(&p->extras, 1, sizeof *rounds, error);
    struct hs_ring *ring = hs_ring_start(p, p->live_count * POINTS, error);
    if (!rounds || !ring || !hs_group_zones(&rounds->zones, p, &p->extras, error))
        return false;
    p->history = rounds;
    for (size_t i = 0; i < rounds->zones.count; i++)
        for (size_t round = 0; round < rounds->zones.items[i].live && round < HS_MAX_REPLICAS;)
            rounds->sizes[round++]++;

    const struct hs_hasher hasher = {.hash = hs_hash_find("xxh64")};
    for (size_t i = 0; i < p->live_count; i++) {
        const char *name = p->nodes[p->live[i]].name;
        if (!hs_label_points(&hasher, (struct hs_labelling){"{name}:{i}", 1, 1},
                             (struct hs_key){name, strlen(name)}, POINTS,
                             hs_ring_claim(ring, p->live[i], POINTS), error))
            return false;
    }
    return hs_ring_finish(p, ring, hs_smaller_name_wins, error);
}

/* The walk never turns back for a node that it has passed over, but may go round several times. */
static void pick_replicas(const struct hs_replicator *replicator, uint64_t hash, hs_node_id *nodes)
{
    const struct hs_placement *p = replicator->placement;
    const struct zone_rounds *rounds = p->history;
    const uint32_t *zone_of = rounds->zones.of;
    struct hs_walk walk = {.hash = hash};
    for (size_t count = 0, round = 0, round_start = 0; count < replicator->copies;) {
        const hs_node_id node = hs_ring_walk(p, &walk);
        if (node == HS_NO_NODE) {
            walk.steps = 0;
            continue;
        }
        bool is_free = true;
        for (size_t i = 0; i < count; i++)
            is_free &= i < round_start ? nodes[i] != node : zone_of[nodes[i]] != zone_of[node];
        if (is_free)
            nodes[count++] = node;
        if (count - round_start == rounds->sizes[round]) {
            round++;
            round_start = count;
        }
    }
}

static void thanos_replicate(const struct hs_replicator *replicator, const uint64_t *hashes,
                             size_t count, hs_node_id *nodes)
{
    for (size_t i = 0; i < count; i++)
        pick_replicas(replicator, hashes[i], nodes + i * replicator->copies);
}

const struct hs_scheme hs_thanos_scheme = {
    .name = "thanos",
    .summary = "Thanos Receive's ketama hashring; names are endpoint addresses",
    .traits = HS_USES_NAMES | HS_MINIMAL | HS_ORDER_FREE | HS_SPREADS,
    .key_hasher = thanos_hasher,
    .check = thanos_check,
    .build = thanos_build,
    .lookup = hs_ring_lookup,
    .walk = hs_ring_walk,
    .layout = hs_ring_layout,
};

const struct hs_extension hs_thanos_extension = {
    .note = "A key is a series, written as its tenant and its labels in sorted order, with spaces "
            "between them: team-a __name__=up job=node. Replicas are spread over the nodes' zones. "
            "The algorithm hashmod and Thanos's own shuffle sharding are not modelled.",
    .replicate = thanos_replicate,
};
