/*
 * A model of DynamoDB's partitions. Every node starts with one hash range. A range that passes the
 * limit is halved, and the new half goes to the least loaded node. After that only whole ranges
 * move. The state is a ring of the ranges' ends, and the history is the load of each.
 */
#include <math.h>
#include <stdlib.h>

#include "schemes/models/ranges.h"
#include "schemes/placement.h"
#include "schemes/table/nodes.h"
#include "schemes/table/ring.h"
#include "schemes/table/tournament.h"

/* The nodes' loads while ranges are given to them. Loads are fractions of the whole. */
struct split_allocation {
    const struct hs_placement *p;
    double *held;           /* by node */
    struct hs_points queue; /* its "owners" are ranges, in the order in which to place them */
    uint32_t *live_index;   /* by node that is up: its place in p->live */
    struct hs_tournament emptiest; /* of the places in p->live */
    bool has_mixed_weights;
};

static bool is_emptier(const void *context, uint32_t first, uint32_t second)
{
    const struct split_allocation *allocation = context;
    const struct hs_placement *p = allocation->p;
    const hs_node_id a = p->live[first];
    const hs_node_id b = p->live[second];
    return allocation->held[a] * p->nodes[b].weight < allocation->held[b] * p->nodes[a].weight;
}

/* All nodes start empty. The allocation must stay where it is. */
static bool allocation_init(struct split_allocation *allocation, const struct hs_placement *p,
                            size_t ranges, struct hs_arena *memory, struct hs_error *error)
{
    *allocation = (struct split_allocation){
        .p = p,
        .held = hs_arena_alloc(memory, p->node_count, sizeof(double), error),
        .queue.positions = hs_arena_alloc(memory, ranges, sizeof(uint64_t), error),
        .queue.owners = hs_arena_alloc(memory, ranges, sizeof(uint32_t), error),
        .live_index = hs_arena_alloc(memory, p->node_count, sizeof(uint32_t), error),
    };
    if (!allocation->held || !allocation->queue.positions || !allocation->queue.owners ||
        !allocation->live_index)
        return false;
    for (uint32_t i = 0; i < p->live_count; i++) {
        allocation->live_index[p->live[i]] = i;
        allocation->has_mixed_weights |= p->nodes[p->live[i]].weight != p->nodes[p->live[0]].weight;
    }
    return hs_tournament_init(&allocation->emptiest, p->live_count, is_emptier, allocation, memory,
                              error);
}

static void add_load(struct split_allocation *allocation, hs_node_id node, double load)
{
    allocation->held[node] += load;
    if (allocation->p->nodes[node].state == HS_UP)
        hs_tournament_update(&allocation->emptiest, allocation->live_index[node]);
}

/* Once the queue is sorted, higher loads come first, and equal ones in the order of these calls. */
static void enqueue(struct split_allocation *allocation, size_t range, double load)
{
    allocation->queue.positions[allocation->queue.count] = ~(uint64_t)(load * 0x1p62);
    allocation->queue.owners[allocation->queue.count++] = (uint32_t)range;
}

/* The node's load over its fair share, if it held `more` as well. */
static double fullness(const struct split_allocation *allocation, hs_node_id node, double more)
{
    return (allocation->held[node] + more) * allocation->p->live_weight /
           allocation->p->nodes[node].weight;
}

static bool is_clearly_emptier(const void *context, uint32_t first, uint32_t second)
{
    const struct split_allocation *allocation = context;
    const hs_node_id *live = allocation->p->live;
    const double least = fullness(allocation, live[first], 0);
    return least + 1e-12 * fabs(least) < fullness(allocation, live[second], 0);
}

/*
 * With unequal weights, rounding error can make the comparison of near ties intransitive. The order
 * of the node list then decides.
 */
static hs_node_id least_loaded(const struct split_allocation *allocation)
{
    const struct hs_tournament *emptiest = &allocation->emptiest;
    return allocation->p->live[allocation->has_mixed_weights
                                   ? hs_tournament_best_in_order(emptiest, is_clearly_emptier)
                                   : hs_tournament_best(emptiest)];
}

/* One range a live node, as wide as its weight calls for and never empty. */
static void cut_first_ranges(const struct hs_placement *p, struct hs_range *ranges)
{
    const uint64_t spare = p->hasher.hash->max - (p->live_count - 1);
    double weight = 0;
    for (size_t i = 0; i < p->live_count; i++) {
        weight += p->nodes[p->live[i]].weight;
        const double reach = weight / p->live_weight * (double)spare;
        ranges[i].first = i > 0 ? ranges[i - 1].last + 1 : 0;
        ranges[i].last =
            i + (i + 1 < p->live_count && reach < (double)spare ? (uint64_t)reach : spare);
    }
}

/* Goes through the splits in the order in which a growing table meets them. */
static bool place_halves(struct split_allocation *allocation, const struct hs_ranges *ranges,
                         hs_node_id *owners, struct hs_error *error)
{
    const struct hs_placement *p = allocation->p;
    for (size_t i = 0; i < p->live_count; i++) {
        owners[i] = p->live[i];
        add_load(allocation, owners[i], ranges->items[i].initial_load);
    }
    for (size_t i = p->live_count; i < ranges->count; i++)
        enqueue(allocation, i, ranges->items[i].parent_load);
    if (!hs_sort_points(allocation->queue, error))
        return false;
    for (size_t i = 0; i < allocation->queue.count; i++) {
        const uint32_t index = allocation->queue.owners[i];
        const struct hs_range *half = &ranges->items[index];
        add_load(allocation, owners[half->parent], -half->initial_load);
        owners[index] = least_loaded(allocation);
        add_load(allocation, owners[index], half->initial_load);
    }
    return true;
}

static bool place_ranges(struct hs_placement *p, const struct hs_ranges *ranges,
                         struct hs_arena *scratch, struct hs_error *error)
{
    struct split_allocation allocation;
    struct hs_ring *ring = hs_ring_start(p, ranges->count, error);
    double *loads = hs_arena_alloc(&p->extras, ranges->count, sizeof *loads, error);
    if (!ring || !loads || !allocation_init(&allocation, p, ranges->count, scratch, error) ||
        !place_halves(&allocation, ranges, ring->points.owners, error))
        return false;
    for (size_t i = 0; i < ranges->count; i++)
        ring->points.positions[i] = ranges->items[i].last;
    if (!hs_ring_finish(p, ring, NULL, error))
        return false;
    for (const struct hs_range *r = ranges->items; r < ranges->items + ranges->count; r++)
        loads[hs_bisect(ring->points.positions, 0, ranges->count, r->last)] = r->load;
    p->history = loads;
    return true;
}

static bool grow_table(struct hs_placement *p, struct hs_arena *scratch, struct hs_error *error)
{
    struct hs_ranges ranges = {calloc(p->live_count, sizeof *ranges.items), p->live_count,
                               p->live_count};
    if (!ranges.items)
        return hs_out_of_memory(error);
    cut_first_ranges(p, ranges.items);
    const bool ok = hs_ranges_split(&ranges, p, error) && place_ranges(p, &ranges, scratch, error);
    free(ranges.items);
    return ok;
}

#define NO_RANGE UINT32_MAX

/* The ranges after a membership change. */
struct rebalance {
    struct split_allocation allocation;
    const struct hs_placement *previous;
    const double *loads;
    hs_node_id *owners;
    uint32_t *offer;      /* by node: its largest range that has not been considered, or NO_RANGE */
    uint32_t *next_offer; /* by range: the next smaller one of the same node */
    struct hs_tournament givers, changed_givers; /* of the places in p->live, fullest first */
};

static void move_range(struct rebalance *r, uint32_t range, hs_node_id taker)
{
    add_load(&r->allocation, r->owners[range], -r->loads[range]);
    add_load(&r->allocation, taker, r->loads[range]);
    r->owners[range] = taker;
}

/* Gives the ranges of the nodes that went to the emptiest ones, the largest range first. */
static void reassign_lost_ranges(struct rebalance *r)
{
    for (size_t i = 0; i < r->allocation.queue.count; i++) {
        const uint32_t range = r->allocation.queue.owners[i];
        if (r->allocation.p->nodes[r->owners[range]].state != HS_UP)
            move_range(r, range, least_loaded(&r->allocation));
    }
}

/* Links each node's ranges into a list, from the largest to the smallest. */
static void list_offers(struct rebalance *r)
{
    for (size_t node = 0; node < r->allocation.p->node_count; node++)
        r->offer[node] = NO_RANGE;
    for (size_t i = r->allocation.queue.count; i-- > 0;) {
        const uint32_t range = r->allocation.queue.owners[i];
        r->next_offer[range] = r->offer[r->owners[range]];
        r->offer[r->owners[range]] = range;
    }
}

/* The fullness of the live node at this place, or 0 if it may not give a range. */
static double fullness_as_giver(const struct rebalance *r, uint32_t place, bool only_if_changed)
{
    const hs_node_id node = r->allocation.p->live[place];
    const bool may_give = r->offer[node] != NO_RANGE &&
                          (!only_if_changed || !hs_survives(r->previous, r->allocation.p, node));
    return may_give ? fullness(&r->allocation, node, 0) : 0;
}

static bool is_fuller_giver(const void *context, uint32_t a, uint32_t b)
{
    return fullness_as_giver(context, a, false) > fullness_as_giver(context, b, false);
}

static bool is_fuller_changed_giver(const void *context, uint32_t a, uint32_t b)
{
    return fullness_as_giver(context, a, true) > fullness_as_giver(context, b, true);
}

static void update_giver(struct rebalance *r, hs_node_id node)
{
    hs_tournament_update(&r->givers, r->allocation.live_index[node]);
    hs_tournament_update(&r->changed_givers, r->allocation.live_index[node]);
}

/*
 * The fullest node that is above its fair share and has a range to offer, or HS_NO_NODE. If `taker`
 * is a survivor the giver must not be one, since nothing may move between survivors.
 */
static hs_node_id find_giver(const struct rebalance *r, hs_node_id taker)
{
    const bool only_if_changed = hs_survives(r->previous, r->allocation.p, taker);
    const uint32_t place = hs_tournament_best(only_if_changed ? &r->changed_givers : &r->givers);
    return fullness_as_giver(r, place, only_if_changed) > 1 ? r->allocation.p->live[place]
                                                            : HS_NO_NODE;
}

/* Whether the taker gets nearer to its share, and stays below where the giver was. */
static bool evens_out(const struct split_allocation *allocation, hs_node_id giver, hs_node_id taker,
                      double load)
{
    return load > 0 && fullness(allocation, taker, load / 2) < 1 &&
           fullness(allocation, taker, load) < fullness(allocation, giver, 0);
}

/* Moves ranges from the fullest nodes to the emptiest, for as long as that makes them more even. */
static bool even_out(struct rebalance *r, struct hs_arena *scratch, struct hs_error *error)
{
    list_offers(r);
    const size_t count = r->allocation.p->live_count;
    if (!hs_tournament_init(&r->givers, count, is_fuller_giver, r, scratch, error) ||
        !hs_tournament_init(&r->changed_givers, count, is_fuller_changed_giver, r, scratch, error))
        return false;
    hs_node_id taker = least_loaded(&r->allocation);
    for (hs_node_id giver = 0; (giver = find_giver(r, taker)) != HS_NO_NODE;) {
        uint32_t range = r->offer[giver];
        while (range != NO_RANGE && !evens_out(&r->allocation, giver, taker, r->loads[range]))
            range = r->next_offer[range];
        r->offer[giver] = range == NO_RANGE ? NO_RANGE : r->next_offer[range];
        if (range != NO_RANGE) {
            move_range(r, range, taker);
            update_giver(r, taker);
            taker = least_loaded(&r->allocation);
        }
        update_giver(r, giver);
    }
    return true;
}

static bool follow_change(struct hs_placement *p, const struct hs_placement *previous,
                          struct hs_arena *scratch, struct hs_error *error)
{
    const struct hs_points old = ((const struct hs_ring *)previous->state)->points;
    struct hs_ring *ring = hs_ring_start(p, old.count, error);
    struct rebalance r = {
        .previous = previous,
        .loads = hs_arena_copy(&p->extras, previous->history, old.count, sizeof *r.loads, error),
        .offer = hs_arena_alloc(scratch, p->node_count, sizeof *r.offer, error),
        .next_offer = hs_arena_alloc(scratch, old.count, sizeof *r.next_offer, error),
    };
    if (!ring || !r.loads || !r.offer || !r.next_offer ||
        !allocation_init(&r.allocation, p, old.count, scratch, error))
        return false;
    p->history = r.loads;
    r.owners = ring->points.owners;
    for (size_t i = 0; i < old.count; i++) {
        *hs_ring_claim(ring, old.owners[i], 1) = old.positions[i];
        add_load(&r.allocation, old.owners[i], r.loads[i]);
        enqueue(&r.allocation, i, r.loads[i]);
    }
    if (!hs_sort_points(r.allocation.queue, error))
        return false;
    reassign_lost_ranges(&r);
    return even_out(&r, scratch, error) && hs_ring_finish(p, ring, NULL, error);
}

static bool split_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    struct hs_arena scratch = {0};
    const bool ok =
        previous ? follow_change(p, previous, &scratch, error) : grow_table(p, &scratch, error);
    hs_arena_free(&scratch);
    return ok;
}

static const struct hs_option split_options[] = {
    {"limit", HS_REAL, "10000", "what a range may hold; below 1, as a share of all", .min = 1e-9,
     .max = 1e15, HS_DETAILS(.caption = "range limit", .cheaper = HS_HIGHER_IS_CHEAPER)},
    {"by", HS_CHOICE, "keys", "what the limit counts", HS_CHOICES("keys", "requests")},
    HS_HASH_OPTION,
    {0},
};

const struct hs_scheme hs_split_scheme = {
    .name = "split",
    .summary = "a model of DynamoDB: hash ranges that halve when they pass a limit",
    .options = split_options,
    .traits = HS_CUTS | HS_USES_WEIGHTS | HS_MINIMAL,
    .build = split_build,
    .lookup = hs_ring_lookup,
    .walk = hs_ring_walk,
    .layout = hs_ring_layout,
};
