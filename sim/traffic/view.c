/* Builds a placement for the clients, with the tables that bounds and hot copies need. */
#include "sim/traffic/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DRAWS_PER_COPY = 64 };

/* A part of one key's requests that a load bound sends to another node than its owner. */
struct key_spill {
    uint64_t key;
    hs_node_id node;
    double share; /* of the key's requests */
};

struct table_builder {
    struct view *view;
    const struct routing *routing;
    struct hs_assigner assigner;
    uint64_t done;
};

static void take_keys(void *context, const uint64_t *hashes, const uint64_t *usual, size_t count)
{
    struct table_builder *builder = context;
    struct view *view = builder->view;
    const struct hs_assignment *block = &builder->assigner.block;
    uint64_t requests[HS_BLOCK];
    memcpy(requests, usual, count * sizeof *requests);
    surges_reweigh(&builder->routing->surges, builder->done, count,
                   builder->routing->setup->workload.demand.requests, requests);
    hs_assign(&builder->assigner, hashes, requests, count);
    memcpy(view->owners + builder->done, block->owners, count * sizeof *view->owners);
    for (size_t i = 0; i < block->spill_count; i++) {
        const struct hs_spill spill = block->spills[i];
        view->spills[view->spill_count++] =
            (struct key_spill){builder->done + spill.key, spill.node,
                               (double)spill.requests / (double)requests[spill.key]};
    }
    builder->done += count;
}

/* Under a bound a key's node depends on all the keys before it, so it has to be remembered. */
static bool tabulate_owners(struct view *view, const struct routing *routing,
                            struct hs_error *error)
{
    const struct hs_placement *p = view->placement;
    const struct hs_workload *workload = &routing->setup->workload;
    struct table_builder builder = {view, .routing = routing};
    struct hs_arena scratch = {0};
    const bool ok = hs_assigner_init(&builder.assigner, p, (struct hs_replication){0},
                                     &workload->demand, &scratch, error);
    view->spill_count = 0;
    if (ok)
        workload->scan(workload, &p->hasher, take_keys, &builder);
    for (size_t i = 0; ok && i < routing->cell->scenario.new_key_count; i++)
        take_keys(&builder, &view->hashes->of_new_keys[i], &(uint64_t){0}, 1);
    hs_arena_free(&scratch);
    return ok;
}

bool view_reweigh(struct view *view, const struct routing *routing, struct hs_error *error)
{
    return (!view->owners || tabulate_owners(view, routing, error)) &&
           (!view->outgoing || view_reweigh(view->outgoing, routing, error));
}

/*
 * Fills in the nodes of a hot key's copies. The first is its owner. The others are found by hashing
 * the key again and again, as if it had other names, which works for every scheme.
 */
static void place_copies(const struct view *view, const struct routing *routing, uint64_t key,
                         hs_node_id *nodes)
{
    const size_t copies = routing->hot.copies;
    const struct hs_placement *p = view->placement;
    const uint64_t max = p->hasher.hash->max;
    size_t count = 1;
    uint64_t hash = 0;
    view_owners(view, routing, &key, 1, &hash, nodes);
    hash = hash > max ? key : hash; /* a key's address differs between runs; see hs_key_reference */
    for (uint64_t draw = 1;
         count < copies && count < p->live_count && draw < DRAWS_PER_COPY * copies; draw++) {
        const uint64_t other =
            max == UINT64_MAX ? hs_redraw(hash, draw) : hs_redraw(hash, draw) % (max + 1);
        hs_lookup(p, &other, 1, &nodes[count]);
        size_t first = 0;
        while (nodes[first] != nodes[count])
            first++;
        count += first == count;
    }
    while (count < copies)
        nodes[count++] = HS_NO_NODE;
}

static bool place_hot_keys(struct view *view, const struct routing *routing, struct hs_error *error)
{
    const struct hot_keys *hot = &routing->hot;
    const size_t count = hot->count > 0 ? hot->count + routing->surges.count : 0;
    view->hot_nodes = hs_arena_alloc(&view->memory, count * hot->copies, sizeof(hs_node_id), error);
    for (size_t i = 0; view->hot_nodes && i < count; i++)
        place_copies(view, routing, hot->keys[i], view->hot_nodes + i * hot->copies);
    return view->hot_nodes != NULL;
}

static bool prepare_bound(struct view *view, const struct routing *routing, struct hs_error *error)
{
    const struct cell *cell = routing->cell;
    const struct hs_placement *p = view->placement;
    if (cell->traffic->concurrency > 0 && hs_bounds_requests(p->spec))
        return hs_admission_init(&view->admission, p, &view->memory, error);
    if (!hs_assigns_in_order(p->spec))
        return true;
    view->owners = hs_arena_alloc(&view->memory, cell->keys->count + cell->scenario.new_key_count,
                                  sizeof *view->owners, error);
    view->spills = hs_arena_alloc(&view->memory, p->live_count, sizeof *view->spills, error);
    return view->owners && view->spills && tabulate_owners(view, routing, error);
}

static bool find_sizes(struct view *view, struct routing *routing, struct hs_error *error)
{
    const struct rollup_request nodes = {routing->cell, view->placement,
                                         .capacities = routing->capacities};
    if (!routing->cell->by.column) {
        view->sized =
            placement_by_capacity(nodes.placement, nodes.capacities, &view->memory, error);
        return view->sized != NULL;
    }
    struct rollup *rollup = hs_arena_alloc(&view->memory, 1, sizeof *rollup, error);
    if (!rollup || !roll_up(rollup, nodes, &routing->group_ids, &view->memory, error))
        return false;
    view->group_of = rollup->of;
    view->sized = placement_by_capacity(&rollup->groups, rollup->capacities, &view->memory, error);
    return view->sized != NULL;
}

/* Takes over the placement, which is NULL after an error. */
static bool use_placement(struct view *view, struct routing *routing,
                          struct hs_placement *placement, struct hs_error *error)
{
    view->placement = placement;
    if (!placement)
        return false;
    view->hashes = routing_hashes_by(routing, &placement->hasher, error);
    return view->hashes && find_sizes(view, routing, error) &&
           hs_replicator_init(&view->replicator, placement, routing->cell->replication,
                              &view->memory, error) &&
           prepare_bound(view, routing, error) && place_hot_keys(view, routing, error);
}

/* Adds the view under the scheme that a gradual switch is leaving. */
static bool add_outgoing(struct view *view, struct routing *routing,
                         const struct hs_cluster *cluster, const struct view *previous,
                         struct hs_error *error)
{
    if (previous->outgoing && previous->schemes.outgoing == view->schemes.outgoing)
        previous = previous->outgoing;
    view->outgoing = calloc(1, sizeof *view);
    if (!view->outgoing)
        return hs_out_of_memory(error);
    view->outgoing->schemes.spec = view->schemes.outgoing;
    return use_placement(view->outgoing, routing,
                         place_outgoing(routing->cell->on_failure, view->schemes.outgoing, cluster,
                                        previous->placement, error),
                         error);
}

struct view *view_new(struct routing *routing, const struct schemes_in_use *schemes,
                      const struct hs_cluster *cluster, const struct view *previous,
                      struct hs_error *error)
{
    struct view *view = calloc(1, sizeof *view);
    if (!view) {
        (void)hs_out_of_memory(error);
        return NULL;
    }
    view->schemes = *schemes;
    const enum on_failure rule = routing->cell->on_failure;
    if (!has_owners(rule, cluster))
        return view;
    struct hs_placement *p = place_cluster(rule, schemes->spec, cluster, &routing->setup->context,
                                           previous ? previous->placement : NULL, error);
    if (use_placement(view, routing, p, error) &&
        (!schemes->outgoing || !previous || add_outgoing(view, routing, cluster, previous, error)))
        return view;
    view_free(view);
    return NULL;
}

void view_free(struct view *view)
{
    while (view) {
        struct view *older = view->older;
        view_free(view->outgoing);
        hs_placement_free(view->placement);
        hs_arena_free(&view->memory);
        free(view);
        view = older;
    }
}

void view_owners(const struct view *view, const struct routing *routing, const uint64_t *keys,
                 size_t count, uint64_t *hashes, hs_node_id *owners)
{
    if (view->placement)
        routing_hash_keys(routing, view->hashes, keys, count, hashes);
    else
        memset(hashes, 0, count * sizeof *hashes);
    if (view->placement && !view->owners)
        hs_lookup(view->placement, hashes, count, owners);
    else
        for (size_t i = 0; i < count; i++)
            owners[i] = view->owners ? view->owners[keys[i]] : HS_NO_NODE;
}

/* The time from a moment to request `number`, which is not before it. */
static double seconds_since(const struct traffic *traffic, struct moment moment, int64_t number)
{
    if (!traffic->clock)
        return (double)number / traffic->rate - in_seconds(moment.time);
    const uint64_t index = (uint64_t)(number + traffic->warmup_requests);
    return index < traffic->clock->length
               ? in_seconds(replay_time(traffic->clock, index) - traffic->warmup - moment.time)
               : INFINITY;
}

/* Whether a key whose turn comes at the part `turn` of the switch has yet to change over. */
static bool awaits_switch(const struct view *view, const struct traffic *traffic, int64_t number,
                          double turn, double lateness)
{
    const struct schemes_in_use *schemes = &view->schemes;
    return seconds_since(traffic, schemes->switched, number) <
           turn * in_seconds(schemes->over) + lateness * in_seconds(traffic->propagation);
}

const struct view *view_for_key(const struct view *view, const struct routing *routing,
                                uint64_t key, int64_t number, double lateness)
{
    if (!view->outgoing)
        return view;
    const double turn = switch_turn(routing->setup->rng.switch_order, key);
    return awaits_switch(view, routing->cell->traffic, number, turn, lateness) ? view->outgoing
                                                                               : view;
}

void view_finish_switch(struct view *view, const struct traffic *traffic, int64_t number)
{
    if (!view->schemes.outgoing || awaits_switch(view, traffic, number, 1, 1))
        return;
    view_free(view->outgoing);
    view->outgoing = NULL;
    view->schemes.outgoing = NULL;
}

hs_node_id view_spill_node(const struct view *view, uint64_t key, hs_node_id owner,
                           uint16_t variate)
{
    size_t at = 0;
    for (size_t high = view->spill_count; at < high;) {
        const size_t middle = at + (high - at) / 2;
        if (view->spills[middle].key < key)
            at = middle + 1;
        else
            high = middle;
    }
    double rest = (variate + 0.5) / (UINT16_MAX + 1);
    for (; at < view->spill_count && view->spills[at].key == key; at++) {
        rest -= view->spills[at].share;
        if (rest < 0)
            return view->spills[at].node;
    }
    return owner;
}

size_t view_holders(const struct view *view, const struct routing *routing, uint64_t key,
                    uint64_t hash, hs_node_id owner, hs_node_id holders[HS_MAX_REPLICAS])
{
    const struct hot_keys *hot = &routing->hot;
    size_t count = 1;
    holders[0] = owner;
    const size_t hot_index = routing_hot_index(routing, key);
    if (view->placement && hot_index != NOT_HOT) {
        count = hot->copies;
        memcpy(holders, view->hot_nodes + hot_index * count, count * sizeof *holders);
    } else if (view->replicator.copies > 1) {
        count = view->replicator.copies;
        hs_replicate(&view->replicator, hash, holders);
    }
    while (count > 0 && holders[count - 1] == HS_NO_NODE)
        count--;
    return count;
}
