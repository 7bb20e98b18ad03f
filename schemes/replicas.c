/* Picks a key's replicas from its walk, in distinct zones where that is asked for. */
#include "schemes/replicas.h"

#include <stdlib.h>
#include <string.h>

#include "schemes/extension.h"
#include "schemes/table/nodes.h"

bool hs_replication_check(struct hs_replication replication, const struct hs_spec *spec,
                          struct hs_error *error)
{
    if (replication.replicas <= 1)
        return true;
    if (replication.replicas > HS_MAX_REPLICAS)
        return hs_reject(error, "a key has %d replicas at most", HS_MAX_REPLICAS);
    if (!spec->scheme->walk && !hs_extension_of(spec->scheme)->replicate)
        return hs_reject(error,
                         "%s cannot give replicas: it has one node for a key, and no order "
                         "of further ones, as a ring has",
                         spec->text);
    return !spec->scheme->bound ||
           hs_reject(error,
                     "%s cannot give replicas: distinct nodes for every key and a bound on "
                     "every node cannot both be promised",
                     spec->text);
}

struct zoned_node {
    const char *zone;
    hs_node_id node;
};

static int by_zone(const void *left, const void *right)
{
    return strcmp(((const struct zoned_node *)left)->zone,
                  ((const struct zoned_node *)right)->zone);
}

/* Numbers the zones of the live nodes from 1. Returns how many there are, or 0 without memory. */
static size_t number_zones(const struct hs_placement *p, uint32_t *zone_of)
{
    struct zoned_node *sorted = calloc(p->live_count, sizeof *sorted);
    if (!sorted)
        return 0;
    for (size_t i = 0; i < p->live_count; i++)
        sorted[i] = (struct zoned_node){hs_zone_of(&p->nodes[p->live[i]]), p->live[i]};
    qsort(sorted, p->live_count, sizeof *sorted, by_zone);
    uint32_t zones = 0;
    for (size_t i = 0; i < p->live_count; i++) {
        zones += i == 0 || by_zone(&sorted[i - 1], &sorted[i]) != 0;
        zone_of[sorted[i].node] = zones;
    }
    free(sorted);
    return zones;
}

bool hs_replicator_init(struct hs_replicator *replicator, const struct hs_placement *placement,
                        struct hs_replication replication, struct hs_arena *memory,
                        struct hs_error *error)
{
    if (!hs_replication_check(replication, placement->spec, error))
        return false;
    const size_t wanted = replication.replicas > 1 ? replication.replicas : 1;
    const size_t copies = wanted < placement->live_count ? wanted : placement->live_count;
    const struct hs_extension *extension = hs_extension_of(placement->spec->scheme);
    *replicator = (struct hs_replicator){placement, copies, .asked = replication,
                                         .own_rule = extension->replicate};
    if (extension->prepare_replicas && !extension->prepare_replicas(replicator, memory, error))
        return false;
    const bool spread = replication.spread || hs_spec_has(placement->spec, HS_SPREADS);
    if (!spread || copies <= 1)
        return true;

    replicator->zone_of = hs_arena_alloc(memory, placement->node_count, sizeof(uint32_t), error);
    const size_t zones = replicator->zone_of ? number_zones(placement, replicator->zone_of) : 0;
    replicator->zones = zones < copies ? zones : copies;
    return zones > 0 || hs_out_of_memory(error);
}

static bool has_node(const hs_node_id *nodes, size_t count, hs_node_id node)
{
    for (size_t i = 0; i < count; i++)
        if (nodes[i] == node)
            return true;
    return false;
}

static bool has_zone(const uint32_t *zone_of, const hs_node_id *nodes, size_t count,
                     hs_node_id node)
{
    for (size_t i = 0; i < count; i++)
        if (zone_of[nodes[i]] == zone_of[node])
            return true;
    return false;
}

void hs_replicator_count_zones(struct hs_replicator *replicator, const enum hs_node_state *states)
{
    if (!replicator->zone_of)
        return;
    hs_node_id examples[HS_MAX_REPLICAS];
    size_t zones = 0;
    for (hs_node_id node = 0;
         node < replicator->placement->node_count && zones < replicator->copies; node++)
        if (states[node] == HS_UP && !has_zone(replicator->zone_of, examples, zones, node))
            examples[zones++] = node;
    replicator->zones = zones;
}

/*
 * The first walk takes one node from each zone, and the second fills up with those passed over.
 * It is inlined so that hs_replicate_block() calls the scheme's walk directly.
 */
static inline void choose_copies(const struct hs_replicator *replicator,
                                 struct hs_candidates *candidates,
                                 hs_node_id (*next)(struct hs_candidates *, bool),
                                 hs_node_id *nodes)
{
    size_t count = 0;
    hs_node_id node = HS_NO_NODE;
    for (bool first = true;
         count < replicator->zones && (node = next(candidates, first)) != HS_NO_NODE; first = false)
        if (!has_zone(replicator->zone_of, nodes, count, node))
            nodes[count++] = node;
    for (bool first = true;
         count < replicator->copies && (node = next(candidates, first)) != HS_NO_NODE;
         first = false)
        if (!has_node(nodes, count, node))
            nodes[count++] = node;
    while (count < replicator->copies)
        nodes[count++] = HS_NO_NODE;
}

void hs_replicate_among(const struct hs_replicator *replicator, struct hs_candidates *candidates,
                        hs_node_id *nodes)
{
    choose_copies(replicator, candidates, candidates->next, nodes);
}

struct own_walk {
    struct hs_candidates candidates;
    const struct hs_placement *placement;
    struct hs_walk walk;
};

static inline hs_node_id next_of_own_walk(struct hs_candidates *candidates, bool is_first)
{
    struct own_walk *own = (struct own_walk *)candidates;
    if (is_first)
        own->walk = (struct hs_walk){.hash = own->walk.hash};
    return own->placement->spec->scheme->walk(own->placement, &own->walk);
}

void hs_replicate_block(const struct hs_replicator *replicator, const uint64_t *hashes,
                        size_t count, hs_node_id *nodes)
{
    if (replicator->own_rule) {
        replicator->own_rule(replicator, hashes, count, nodes);
        return;
    }
    for (size_t key = 0; key < count; key++) {
        struct own_walk own = {.placement = replicator->placement, .walk.hash = hashes[key]};
        choose_copies(replicator, &own.candidates, next_of_own_walk,
                      nodes + key * replicator->copies);
    }
}

void hs_replicate(const struct hs_replicator *replicator, uint64_t hash, hs_node_id *nodes)
{
    hs_replicate_block(replicator, &hash, 1, nodes);
}
