/* Weighs the keys on each arc of a layout, or else lists the keys one by one. */
#include "sim/run/key_groups.h"

#include "schemes/table/ring.h"

struct group_counter {
    struct key_groups *groups;
    const struct key_weights *weights;
    measure_set counted;
    const struct hs_layout *layout;
    struct hs_ring arcs; /* its "owners" are the groups' numbers */
    uint64_t block;
};

static void find_groups(struct group_counter *counter, const uint64_t *hashes, size_t count,
                        uint32_t *numbers)
{
    struct key_groups *groups = counter->groups;
    if (!counter->layout) {
        for (size_t i = 0; i < count; i++) {
            numbers[i] = (uint32_t)groups->count;
            groups->items[groups->count++].hash = hashes[i];
        }
        return;
    }
    const uint64_t max = counter->layout->max;
    uint64_t positions[HS_BLOCK];
    for (size_t i = 0; i < count; i++)
        positions[i] = hashes[i] <= max ? hashes[i] : hashes[i] % (max + 1);
    if (count > 0)
        hs_ring_find(&counter->arcs, positions, count, numbers);
}

static void add_keys(void *context, const uint64_t *hashes, const uint64_t *requests, size_t count)
{
    struct group_counter *counter = context;
    uint32_t numbers[HS_BLOCK];
    uint64_t room[HS_BLOCK];
    find_groups(counter, hashes, count, numbers);
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const struct measure_row *row = &measures[measure];
        if (!includes_measure(counter->counted, measure))
            continue;
        const uint64_t *weights =
            row->weigh ? row->weigh(counter->weights, counter->block, requests, room) : NULL;
        for (size_t i = 0; i < count; i++)
            counter->groups->items[numbers[i]].weights[measure] += weights ? weights[i] : 1;
    }
    counter->block++;
}

/* One group for each interval that is not empty, and one for what lies after the last. */
static void cut_arcs(struct key_groups *groups, const struct hs_layout *layout)
{
    for (size_t i = 0; i <= layout->count; i++) {
        const uint64_t end = i < layout->count ? layout->ends[i] : layout->max;
        const uint64_t length = i > 0 ? end - layout->ends[i - 1] : end + 1;
        if (length > 0)
            groups->items[groups->count++] = (struct key_group){end, {[MEASURE_SPACE] = length}};
    }
}

static bool index_arcs(struct group_counter *counter, struct hs_arena *memory,
                       struct hs_error *error)
{
    const struct key_groups *groups = counter->groups;
    if (!hs_ring_init(&counter->arcs, groups->count, memory, error))
        return false;
    for (uint32_t i = 0; i < groups->count; i++)
        *hs_ring_claim(&counter->arcs, i, 1) = groups->items[i].hash;
    return hs_ring_index(&counter->arcs, memory, error);
}

bool group_keys(struct key_groups *groups, const struct trial_setup *setup, measure_set counted,
                const struct hs_hasher *hasher, const struct hs_layout *layout,
                struct hs_arena *memory, struct hs_error *error)
{
    const size_t most = layout ? layout->count + 1 : setup->keys.set->count;
    *groups = (struct key_groups){hs_arena_alloc(memory, most, sizeof *groups->items, error), 0};
    if (!groups->items)
        return false;
    if (layout)
        cut_arcs(groups, layout);
    if (counted == 0)
        return true;
    struct hs_arena scratch = {0};
    struct group_counter counter = {groups, &setup->weights, counted, .layout = layout};
    const bool ok = !layout || index_arcs(&counter, &scratch, error);
    if (ok)
        setup->workload.scan(&setup->workload, hasher, add_keys, &counter);
    hs_arena_free(&scratch);
    return ok;
}
