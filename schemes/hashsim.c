/* The router: a placement with its own copy of the spec and the nodes. */
#include "schemes/hashsim.h"

#include <math.h>
#include <stdlib.h>

#include "schemes/base/number.h"
#include "schemes/placement.h"
#include "schemes/replicas.h"

/* What the simulator draws for trial 0 under seed 0. */
#define PLAIN_ENTROPY                                              \
    {                                                              \
        UINT64_C(0x217ae6bb8407f648), UINT64_C(0x80ef3e3f76c47d99) \
    }

/* Stands in for the keys, to find out whether the scheme asks for them. */
struct key_detector {
    struct hs_workload workload;
    bool *was_scanned;
};

struct hs_router {
    struct hs_spec spec;
    struct hs_placement *placement;
    struct hs_replicator replicator;
    struct key_detector keys;
    bool needs_keys;
    struct hs_arena memory;
};

static void note_scan(const struct hs_workload *self, const struct hs_hasher *hasher,
                      hs_key_visitor *visit, void *context)
{
    (void)hasher;
    *((const struct key_detector *)self)->was_scanned = true;
    visit(context, &(uint64_t){0}, &(uint64_t){1}, 1);
}

static bool keep_node(struct hs_node *node, bool takes_zero, struct hs_arena *memory,
                      struct hs_error *error)
{
    if (!node->name || !*node->name)
        return hs_reject(error, "a node has no name");
    if (!isfinite(node->weight) || node->weight < 0 || (node->weight == 0 && !takes_zero))
        return hs_reject(error, "'%s' needs a weight above 0, such as 1", node->name);
    const char *zone = node->zone;
    node->name = hs_arena_printf(memory, error, "%s", node->name);
    node->zone = zone ? hs_arena_printf(memory, error, "%s", zone) : NULL;
    node->tokens = hs_arena_copy(memory, node->tokens, node->token_count, sizeof(uint64_t), error);
    return node->name && (node->zone || !zone) && node->tokens;
}

static bool set_up(struct hs_router *router, const struct hs_router_setup *setup,
                   struct hs_error *error)
{
    const struct hs_placement *previous = setup->previous ? setup->previous->placement : NULL;
    if (!hs_spec_parse(&router->spec, setup->scheme ? setup->scheme : "", NULL, error))
        return false;
    if (previous && previous->node_count > setup->node_count)
        return hs_reject(error,
                         "there are fewer nodes than before; keep those that left, as HS_GONE");
    struct hs_node *nodes =
        hs_arena_copy(&router->memory, setup->nodes, setup->node_count, sizeof *nodes, error);
    if (!nodes)
        return false;
    for (size_t i = 0; i < setup->node_count; i++)
        if (!keep_node(&nodes[i], router->spec.scheme->zero_weight != HS_ZERO_IS_REFUSED,
                       &router->memory, error))
            return false;

    router->keys = (struct key_detector){{{1, 1, 1}, note_scan}, &router->needs_keys};
    const struct hs_context context = {hs_simd_best(), PLAIN_ENTROPY, setup->node_count,
                                       &router->keys.workload};
    const struct hs_cluster cluster = {nodes, .count = setup->node_count};
    router->placement = hs_placement_new(&router->spec, &cluster, &context, previous, error);
    if (!router->placement)
        return false;
    if (router->needs_keys || router->spec.scheme->bound)
        return hs_reject(error,
                         "%s cannot route a key on its own: its node depends on all the other keys",
                         router->spec.text);
    return hs_replicator_init(&router->replicator, router->placement,
                              (struct hs_replication){setup->replicas, setup->spread},
                              &router->memory, error);
}

struct hs_router *hs_router_new(const struct hs_router_setup *setup, struct hs_error *error)
{
    struct hs_router *router = calloc(1, sizeof *router);
    if (router ? set_up(router, setup, error) : hs_out_of_memory(error))
        return router;
    hs_router_free(router);
    return NULL;
}

void hs_router_free(struct hs_router *router)
{
    if (!router)
        return;
    hs_placement_free(router->placement);
    hs_arena_free(&router->memory);
    free(router);
}

static bool can_hash(const struct hs_router *router, struct hs_key key)
{
    uint64_t value = 0;
    return !router->placement->hasher.hash->decimal ||
           hs_parse_decimal(key.bytes, key.length, &value);
}

void hs_route_keys(const struct hs_router *router, const struct hs_key *keys, size_t count,
                   hs_node_id *nodes)
{
    for (size_t done = 0; done < count; done += HS_BLOCK) {
        uint64_t hashes[HS_BLOCK];
        const size_t size = count - done < HS_BLOCK ? count - done : HS_BLOCK;
        hs_hash_keys(&router->placement->hasher, keys + done, size, hashes);
        hs_lookup(router->placement, hashes, size, nodes + done);
        /* A scheme's own rule for copies need not start with the node of its lookup. */
        for (size_t i = 0; router->replicator.own_rule && router->replicator.copies > 1 && i < size;
             i++) {
            hs_node_id copies[HS_MAX_REPLICAS];
            hs_replicate(&router->replicator, hashes[i], copies);
            nodes[done + i] = copies[0];
        }
    }
    for (size_t i = 0; i < count; i++)
        if (!can_hash(router, keys[i]))
            nodes[i] = HS_NO_NODE;
}

hs_node_id hs_route(const struct hs_router *router, const void *key, size_t length)
{
    hs_node_id node = HS_NO_NODE;
    hs_route_keys(router, &(struct hs_key){key ? key : "", length}, 1, &node);
    return node;
}

size_t hs_route_replicas(const struct hs_router *router, const void *key, size_t length,
                         hs_node_id *nodes)
{
    const struct hs_key text = {key ? key : "", length};
    size_t count = can_hash(router, text) ? router->replicator.copies : 0;
    uint64_t hash = 0;
    hs_hash_keys(&router->placement->hasher, &text, 1, &hash);
    if (count == 1)
        hs_lookup(router->placement, &hash, 1, nodes);
    else if (count > 1)
        hs_replicate(&router->replicator, hash, nodes);
    while (count > 0 && nodes[count - 1] == HS_NO_NODE)
        count--;
    return count;
}
