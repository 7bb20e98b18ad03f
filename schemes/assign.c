/* Assigns blocks of keys: by lookup, with replicas, or within each node's capacity. */
#include "schemes/assign.h"

#include <math.h>

#include "schemes/base/number.h"

bool hs_assigns_in_order(const struct hs_spec *spec)
{
    return spec->scheme->bound != NULL;
}

/* Keys are whole, so their limit rounds up. Requests can be divided, so theirs is exact. */
static uint64_t capacity(struct hs_bound bound, const struct hs_demand *demand, double fair_share)
{
    const double allowed = fmin(1, (1 + bound.epsilon) * fair_share);
    if (bound.by == HS_BY_KEYS)
        return (uint64_t)ceil(hs_snap_to_whole(allowed * (double)demand->keys));
    const double unit = (double)demand->one_request;
    return (uint64_t)ceil(hs_snap_to_whole(allowed * (double)demand->requests / unit) * unit);
}

static bool set_capacities(struct hs_assigner *assigner, const struct hs_demand *demand,
                           struct hs_arena *memory, struct hs_error *error)
{
    const struct hs_placement *p = assigner->placement;
    assigner->bound = p->spec->scheme->bound(p->spec);
    assigner->tolerance = assigner->bound.by == HS_BY_REQUESTS ? demand->requests >> 48 : 0;
    assigner->room = hs_arena_alloc(memory, p->node_count, sizeof *assigner->room, error);
    /* Every spill follows a node's filling up, which happens once. */
    assigner->block.spills = hs_arena_alloc(memory, p->live_count, sizeof(struct hs_spill), error);
    if (!assigner->room || !assigner->block.spills)
        return false;

    for (size_t node = 0; node < p->node_count; node++) {
        assigner->room[node] = capacity(assigner->bound, demand, hs_fair_share(p, node));
        assigner->open_nodes += assigner->room[node] > 0;
    }
    return true;
}

bool hs_assigner_init(struct hs_assigner *assigner, const struct hs_placement *placement,
                      struct hs_replication replication, const struct hs_demand *demand,
                      struct hs_arena *memory, struct hs_error *error)
{
    *assigner = (struct hs_assigner){.placement = placement};
    if (!hs_replicator_init(&assigner->replicator, placement, replication, memory, error))
        return false;
    assigner->block.copies = assigner->replicator.copies;
    assigner->block.owners =
        hs_arena_alloc(memory, HS_BLOCK * assigner->block.copies, sizeof(hs_node_id), error);
    return assigner->block.owners &&
           (!placement->spec->scheme->bound || set_capacities(assigner, demand, memory, error));
}

static hs_node_id next_with_room(const struct hs_assigner *assigner, struct hs_walk *walk)
{
    const struct hs_placement *p = assigner->placement;
    if (assigner->open_nodes == 0)
        return HS_NO_NODE;
    hs_node_id node = HS_NO_NODE;
    do
        node = p->spec->scheme->walk(p, walk);
    while (node != HS_NO_NODE && assigner->room[node] == 0);
    return node;
}

/* Gives the node as much of `amount` as fits, and returns how much that was. */
static uint64_t fill(struct hs_assigner *assigner, hs_node_id node, uint64_t amount)
{
    uint64_t *room = &assigner->room[node];
    const uint64_t taken = amount <= *room + assigner->tolerance ? amount : *room;
    if (taken + assigner->tolerance >= *room) {
        *room = 0;
        assigner->open_nodes--;
    } else {
        *room -= taken;
    }
    return taken;
}

/* Walks on past full nodes. If rounding leaves none with room, the rest stays with the owner. */
static void overflow(struct hs_assigner *assigner, uint32_t key, uint64_t hash, uint64_t amount)
{
    struct hs_assignment *block = &assigner->block;
    struct hs_walk walk = {.hash = hash};
    hs_node_id node = next_with_room(assigner, &walk);
    if (node == HS_NO_NODE)
        return;
    block->owners[key] = node;
    amount -= fill(assigner, node, amount);

    while (amount > 0 && (node = next_with_room(assigner, &walk)) != HS_NO_NODE) {
        const uint64_t taken = fill(assigner, node, amount);
        block->spills[block->spill_count++] = (struct hs_spill){key, node, taken};
        amount -= taken;
    }
}

void hs_assign(struct hs_assigner *assigner, const uint64_t *hashes, const uint64_t *requests,
               size_t count)
{
    hs_node_id *owners = assigner->block.owners;
    uint64_t *room = assigner->room;
    if (assigner->block.copies > 1) {
        hs_replicate_block(&assigner->replicator, hashes, count, owners);
        return;
    }
    hs_lookup(assigner->placement, hashes, count, owners);
    if (!room)
        return;

    assigner->block.spill_count = 0;
    for (uint32_t key = 0; key < count; key++) {
        const uint64_t amount = assigner->bound.by == HS_BY_KEYS ? 1 : requests[key];
        if (room[owners[key]] > amount + assigner->tolerance)
            room[owners[key]] -= amount;
        else
            overflow(assigner, key, hashes[key], amount);
    }
}
