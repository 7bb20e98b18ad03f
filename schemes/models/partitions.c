/*
 * A model of Dynamo's fixed partitions: equal slices of the hash space, assigned by weight. After
 * a change every node is within one partition of its share again, and as few as possible have
 * moved.
 */
#include <math.h>
#include <stdlib.h>

#include "schemes/base/number.h"
#include "schemes/placement.h"
#include "schemes/table/nodes.h"
#include "schemes/table/slots.h"

/* A live node's claim to one of the partitions that rounding down leaves over. */
struct claim {
    hs_node_id node;
    size_t place; /* in the list */
    enum { HAS_WHOLE_SHARE, IS_UNCHANGED, IS_CHANGED, HOLDS_IT_ALREADY } priority;
    double fraction;
};

struct partition_allocation {
    const struct hs_placement *p, *previous;
    struct hs_slots slots;
    uint32_t *held, *room; /* by node */
    struct claim *claims;
    uint32_t *order; /* of the partitions */
};

static int strongest_first(const void *first, const void *second)
{
    const struct claim *a = first;
    const struct claim *b = second;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    if (a->fraction != b->fraction)
        return a->fraction > b->fraction ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

/*
 * Sets how many partitions each node is to have. Shares are rounded down, and each partition that
 * is left over goes first to a node that holds one more already, since that saves a move, and then
 * to a node that the change affects.
 */
static void set_quotas(struct partition_allocation *allocation)
{
    const struct hs_placement *p = allocation->p;
    uint32_t left_over = allocation->slots.size;
    for (size_t i = 0; i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        const double share = hs_snap_to_whole(allocation->slots.size * hs_fair_share(p, node));
        struct claim *claim = &allocation->claims[i];
        *claim = (struct claim){node, i, HAS_WHOLE_SHARE, share - floor(share)};
        allocation->room[node] = (uint32_t)share;
        left_over -= allocation->room[node];
        if (claim->fraction > 0 && allocation->held[node] > allocation->room[node])
            claim->priority = HOLDS_IT_ALREADY;
        else if (claim->fraction > 0)
            claim->priority = allocation->previous && hs_survives(allocation->previous, p, node)
                                  ? IS_UNCHANGED
                                  : IS_CHANGED;
    }
    qsort(allocation->claims, p->live_count, sizeof *allocation->claims, strongest_first);
    for (uint32_t i = 0; i < left_over; i++)
        allocation->room[allocation->claims[i].node]++;
}

/*
 * Orders the partitions by a fixed shuffle. That scatters each node's partitions over the hash
 * space, and so also the nodes that hold their replicas.
 */
static void shuffle_partitions(struct partition_allocation *allocation)
{
    for (uint32_t i = 0; i < allocation->slots.size; i++) {
        const uint64_t other = hs_redraw(0, i + 1) % (i + 1);
        allocation->order[i] = allocation->order[other];
        allocation->order[other] = i;
    }
}

static void allocate_partitions(struct partition_allocation *allocation)
{
    const struct hs_slots *old = allocation->previous ? allocation->previous->state : NULL;
    const uint32_t *end = allocation->order + allocation->slots.size;
    hs_node_id *owners = allocation->slots.owners;
    for (uint32_t i = 0; old && i < old->size; i++)
        allocation->held[old->owners[i]]++;
    set_quotas(allocation);
    shuffle_partitions(allocation);

    for (const uint32_t *partition = allocation->order; old && partition < end; partition++) {
        const hs_node_id holder = old->owners[*partition];
        if (allocation->room[holder] > 0) {
            owners[*partition] = holder;
            allocation->room[holder]--;
        }
    }
    const hs_node_id *taker = allocation->p->live;
    for (const uint32_t *partition = allocation->order; partition < end; partition++) {
        if (owners[*partition] != HS_NO_NODE)
            continue;
        while (allocation->room[*taker] == 0)
            taker++;
        owners[*partition] = *taker;
        allocation->room[*taker]--;
    }
}

static bool partitions_build(struct hs_placement *p, const struct hs_placement *previous,
                             struct hs_error *error)
{
    const uint32_t count = (uint32_t)hs_spec_number(p->spec, "count");
    const struct hs_slots *slots = hs_slots_start(p, count, error);
    if (!slots)
        return false;
    struct hs_arena scratch = {0};
    struct partition_allocation allocation = {
        .p = p,
        .previous = previous,
        .slots = *slots,
        .held = hs_arena_alloc(&scratch, p->node_count, sizeof *allocation.held, error),
        .room = hs_arena_alloc(&scratch, p->node_count, sizeof *allocation.room, error),
        .claims = hs_arena_alloc(&scratch, p->live_count, sizeof *allocation.claims, error),
        .order = hs_arena_alloc(&scratch, count, sizeof *allocation.order, error),
    };
    const bool ok = allocation.held && allocation.room && allocation.claims && allocation.order;
    if (ok)
        allocate_partitions(&allocation);
    hs_arena_free(&scratch);
    return ok;
}

static const struct hs_option partitions_options[] = {
    {"count", HS_COUNT, "1024", "how many partitions there are", .min = 1, .max = 1e8,
     HS_DETAILS(.caption = "partitions", .cheaper = HS_LOWER_IS_CHEAPER)},
    HS_HASH_OPTION,
    {0},
};

const struct hs_scheme hs_partitions_scheme = {
    .name = "partitions",
    .summary = "a model of Dynamo: fixed equal partitions, assigned by weight",
    .options = partitions_options,
    .traits = HS_USES_WEIGHTS,
    .build = partitions_build,
    .lookup = hs_slots_lookup,
    .walk = hs_slots_walk,
    .layout = hs_slots_layout,
};
