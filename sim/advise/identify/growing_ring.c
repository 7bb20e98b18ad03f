/* Grows a ring point by point over sorted keys. */
#include "sim/advise/identify/growing_ring.h"

#include "schemes/hash/catalog.h"
#include "schemes/table/sort.h"

bool plan_growth(struct growth *growth, struct hs_ring_recipe recipe, const struct node_set *nodes,
                 size_t steps, size_t most, struct hs_arena *memory, struct hs_error *error)
{
    struct hs_pool pool = {0};
    for (size_t i = 0; i < nodes->count; i++) {
        pool.nodes += node_is_live(&nodes->nodes[i]);
        pool.weight += node_is_live(&nodes->nodes[i]) ? nodes->nodes[i].weight : 0;
    }
    uint32_t *held = hs_arena_alloc(memory, nodes->count, sizeof *held, error);
    growth->points = hs_arena_alloc(memory, most, sizeof *growth->points, error);
    growth->steps = growth->sizes[0] = 0;
    if (!held || !growth->points)
        return false;

    size_t size = 0;
    for (recipe.points = 1; recipe.points <= steps; recipe.points++) {
        for (hs_node_id node = 0; node < nodes->count; node++) {
            if (!node_is_live(&nodes->nodes[node]))
                continue;
            const size_t wanted = hs_recipe_points(&recipe, nodes->nodes[node].weight, pool);
            if (wanted > held[node] + (most - size))
                return true;
            while (held[node] < wanted)
                growth->points[size++] = (struct growth_point){node, held[node]++};
        }
        growth->sizes[++growth->steps] = size;
    }
    return true;
}

/* With all positions scaled to 64 bits, unsigned subtraction gives distances round the ring. */
static uint64_t scale_to_64_bits(uint64_t position, unsigned unused_bits, bool mirrored)
{
    return (mirrored ? ~position : position) << unused_bits;
}

bool sort_keys(struct sorted_sample *keys, const struct observed_keys *sample,
               const struct hs_hash *hash, enum hs_side side, enum hs_simd simd,
               struct hs_arena *memory, struct hs_error *error)
{
    const size_t count = sample->count;
    const unsigned bits = hs_bit_width(count) + 1;
    const size_t buckets = (size_t)1 << bits;
    *keys = (struct sorted_sample){
        .hash = hash,
        .mirrored = side == HS_AT_OR_BEFORE,
        .count = count,
        .positions = hs_arena_alloc(memory, count, sizeof *keys->positions, error),
        .nodes = hs_arena_copy(memory, sample->nodes, count, sizeof *keys->nodes, error),
        .starts = hs_arena_alloc(memory, buckets + 1, sizeof *keys->starts, error),
        .shift = 64 - bits,
    };
    if (!keys->positions || !keys->nodes || !keys->starts)
        return false;

    hs_hash_keys(&(struct hs_hasher){hash, .simd = simd}, sample->keys, count, keys->positions);
    for (size_t i = 0; i < count; i++) {
        keys->positions[i] =
            scale_to_64_bits(keys->positions[i], 64 - hs_hash_bits(hash), keys->mirrored);
        keys->starts[(keys->positions[i] >> keys->shift) + 1]++;
    }
    for (size_t i = 0; i < buckets; i++)
        keys->starts[i + 1] += keys->starts[i];
    return hs_sort_points((struct hs_points){keys->positions, keys->nodes, count}, error);
}

/* How many keys lie at or before the position. */
static size_t keys_up_to(const struct sorted_sample *keys, uint64_t position)
{
    const uint32_t *start = &keys->starts[position >> keys->shift];
    return position == UINT64_MAX ? keys->count
                                  : hs_bisect(keys->positions, start[0], start[1], position + 1);
}

void grow_ring(const struct growth *growth, const uint64_t *positions,
               const struct sorted_sample *keys, struct nearest_point *nearest, uint32_t *matched)
{
    const unsigned unused_bits = 64 - hs_hash_bits(keys->hash);
    for (size_t key = 0; key < keys->count; key++)
        nearest[key] = (struct nearest_point){UINT64_MAX, false};

    uint32_t right = 0;
    for (size_t step = 1, point = 0; step <= growth->steps; step++) {
        for (; point < growth->sizes[step]; point++) {
            /* The point takes the keys before it, back to the first that has a nearer one. */
            const uint64_t position =
                scale_to_64_bits(positions[point], unused_bits, keys->mirrored);
            for (size_t key = keys_up_to(keys, position);;) {
                key = (key > 0 ? key : keys->count) - 1;
                const uint64_t distance = position - keys->positions[key];
                if (distance >= nearest[key].distance)
                    break;
                const bool is_right = keys->nodes[key] == growth->points[point].node;
                right = right + is_right - nearest[key].is_right;
                nearest[key] = (struct nearest_point){distance, is_right};
            }
        }
        matched[step] = right;
    }
}
