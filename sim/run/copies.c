/* Keeps for each copy of each group its node, and the time from which that node has it. */
#include "sim/run/copies.h"

#include <string.h>

struct key_copy {
    hs_node_id node;
    hs_node_id source; /* a former holder that has it until `ready`, or HS_NO_NODE */
    nanos ready;       /* NEVER while no transfer is under way */
};

static const struct key_copy no_copy = {HS_NO_NODE, HS_NO_NODE, NEVER};

/* The node that has the copy at `now`, or HS_NO_NODE. */
static hs_node_id keeper(struct key_copy copy, nanos now)
{
    return copy.ready <= now ? copy.node : copy.source;
}

bool copies_init(struct copies *copies, struct hs_arena *memory, struct hs_error *error)
{
    const size_t groups = copies->groups.count;
    copies->items =
        hs_arena_alloc(memory, groups, copies->replication.replicas * sizeof *copies->items, error);
    copies->is_lost = hs_arena_alloc(memory, groups, sizeof *copies->is_lost, error);
    return copies->items && copies->is_lost;
}

void copies_clear(struct copies *copies)
{
    for (size_t i = 0; i < copies->groups.count * copies->replication.replicas; i++)
        copies->items[i] = no_copy;
}

struct transfer_start {
    const bool *empty;
    nanos now, ready;
};

/* The copy that `node` is to hold. If it has the data already, it is taken out of `old`. */
static struct key_copy copy_on(hs_node_id node, struct key_copy *old, size_t replicas,
                               struct transfer_start start)
{
    struct key_copy copy = {node, HS_NO_NODE, start.empty[node] ? NEVER : start.ready};
    for (size_t i = 0; i < replicas; i++) {
        if (keeper(old[i], start.now) == node) {
            old[i].source = HS_NO_NODE;
            old[i].ready = old[i].node == node ? NEVER : old[i].ready;
            return (struct key_copy){node, HS_NO_NODE, 0};
        }
        if (old[i].node == node && old[i].ready != NEVER)
            copy.ready = old[i].ready;
    }
    return copy;
}

static void place_group(struct key_copy *group, size_t replicas, const hs_node_id *owners,
                        size_t count, struct transfer_start start)
{
    bool is_unchanged = count == replicas;
    for (size_t i = 0; is_unchanged && i < count; i++)
        is_unchanged = group[i].node == owners[i] && group[i].ready != NEVER;
    if (is_unchanged)
        return;

    struct key_copy old[HS_MAX_REPLICAS];
    memcpy(old, group, replicas * sizeof *old);
    for (size_t i = 0; i < replicas; i++)
        group[i] = i < count && owners[i] != HS_NO_NODE ? copy_on(owners[i], old, replicas, start)
                                                        : no_copy;
    for (size_t i = 0, next = 0; i < replicas && group[i].node != HS_NO_NODE; i++)
        while (group[i].ready > start.now && group[i].source == HS_NO_NODE && next < replicas)
            group[i].source = keeper(old[next++], start.now);
}

bool copies_place(struct copies *copies, const struct hs_placement *p, const bool *empty, nanos now,
                  nanos ready, struct hs_error *error)
{
    const size_t replicas = copies->replication.replicas;
    const struct key_weights *weights = &copies->setup->weights;
    struct hs_arena memory = {0};
    struct hs_assigner assigner;
    const bool ok =
        hs_assigner_init(&assigner, p, copies->replication, &weights->demand, &memory, error);
    for (size_t first = 0; ok && first < copies->groups.count; first += HS_BLOCK) {
        const size_t rest = copies->groups.count - first;
        const size_t count = rest < HS_BLOCK ? rest : HS_BLOCK;
        uint64_t hashes[HS_BLOCK];
        uint64_t requests[HS_BLOCK];
        for (size_t i = 0; i < count; i++)
            hashes[i] = copies->groups.items[first + i].hash;
        if (hs_assigns_in_order(p->spec)) /* then each key is a group */
            weigh_block(weights, first / HS_BLOCK, requests);
        hs_assign(&assigner, hashes, requests, count);
        for (size_t i = 0; i < count; i++)
            place_group(copies->items + (first + i) * replicas, replicas,
                        assigner.block.owners + i * assigner.block.copies, assigner.block.copies,
                        (struct transfer_start){empty, now, ready});
    }
    hs_arena_free(&memory);
    return ok;
}

/* Returns whether the copy outlasts the crash. */
static bool crash_copy(struct key_copy *copy, const bool *empty, nanos now)
{
    if (copy->ready <= now || (copy->source != HS_NO_NODE && empty[copy->source]))
        copy->source = HS_NO_NODE;
    if (copy->node != HS_NO_NODE && empty[copy->node])
        copy->ready = NEVER;
    return keeper(*copy, now) != HS_NO_NODE;
}

void copies_crash(struct copies *copies, const bool *empty, nanos now, bool what_if,
                  amount lost[MEASURE_COUNT])
{
    const size_t replicas = copies->replication.replicas;
    for (size_t group = 0; group < copies->groups.count; group++) {
        bool outlasts = false;
        for (size_t i = group * replicas; i < (group + 1) * replicas; i++) {
            struct key_copy tried = copies->items[i];
            outlasts |= crash_copy(what_if ? &tried : &copies->items[i], empty, now);
        }
        if (outlasts || copies->is_lost[group])
            continue;
        copies->is_lost[group] = !what_if;
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            lost[measure] += copies->groups.items[group].weights[measure];
    }
}
