/* Remembers the keys' hashes, and ranks the keys that get copies. */
#include "sim/traffic/routing.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_REMEMBERED = 1 << 22 };

struct ranked {
    uint64_t requests;
    uint32_t key;
};

static int by_popularity(const void *left, const void *right)
{
    const struct ranked *a = left;
    const struct ranked *b = right;
    if (a->requests != b->requests)
        return a->requests > b->requests ? -1 : 1;
    return a->key < b->key ? -1 : 1;
}

static bool rank_keys(const struct key_set *keys, uint32_t *ranks, struct hs_error *error)
{
    struct ranked *order = calloc(keys->count, sizeof *order);
    if (!order)
        return hs_out_of_memory(error);
    for (uint32_t key = 0; key < keys->count; key++)
        order[key] = (struct ranked){keys->requests[key], key};
    qsort(order, keys->count, sizeof *order, by_popularity);
    for (uint32_t rank = 0; rank < keys->count; rank++)
        ranks[order[rank].key] = rank;
    free(order);
    return true;
}

static bool find_hot_keys(struct routing *routing, struct hs_error *error)
{
    const struct key_set *keys = routing->cell->keys;
    const struct surges *surges = &routing->surges;
    struct hot_keys *hot = &routing->hot;
    if (keys->requests && routing->cell->popularity.kind == POPULARITY_UNIFORM) {
        hot->ranks = hs_arena_alloc(routing->memory, keys->count, sizeof *hot->ranks, error);
        if (!hot->ranks || !rank_keys(keys, hot->ranks, error))
            return false;
    }
    hot->keys =
        hs_arena_alloc(routing->memory, hot->count + surges->count, sizeof *hot->keys, error);
    if (!hot->keys)
        return false;
    for (uint64_t key = 0; key < (hot->ranks ? keys->count : hot->count); key++)
        if (key_rank(hot, key) < hot->count)
            hot->keys[key_rank(hot, key)] = key;
    for (size_t i = 0; i < surges->count; i++)
        hot->keys[hot->count + i] = surges->items[i].event->key_number;
    return true;
}

bool routing_init(struct routing *routing, const struct cell *cell, const struct trial_setup *setup,
                  const double *capacities, struct hs_arena *memory, struct hs_error *error)
{
    const struct traffic *traffic = cell->traffic;
    *routing =
        (struct routing){.cell = cell, .setup = setup, .capacities = capacities, .memory = memory};
    if (!surges_init(&routing->surges, &cell->scenario, setup, memory, error))
        return false;
    if (traffic->hot_copies < 2 || traffic->hot_keys == 0)
        return true;
    routing->hot.count =
        traffic->hot_keys < cell->keys->count ? traffic->hot_keys : cell->keys->count;
    routing->hot.copies = traffic->hot_copies;
    return find_hot_keys(routing, error);
}

static bool hash_all_keys(const struct routing *routing, struct key_hashes *table,
                          struct hs_error *error)
{
    const struct key_range keys = routing->setup->keys;
    if (!keys.set->listed && keys.set->count > MOST_REMEMBERED)
        return true;
    struct key_buffer buffer = {0};
    table->of_keys = hs_arena_alloc(routing->memory, keys.set->count, sizeof(uint64_t), error);
    for (uint64_t block = 0; table->of_keys && block < key_block_count(keys.set); block++)
        hash_key_block(keys, block, &table->hasher, &buffer, table->of_keys + block * HS_BLOCK);
    return table->of_keys != NULL;
}

/* A new key that was given no name is the next generated one, and so differs between trials. */
static bool hash_new_keys(const struct routing *routing, struct key_hashes *table,
                          struct hs_error *error)
{
    const struct key_range keys = routing->setup->keys;
    table->of_new_keys = hs_arena_alloc(routing->memory, routing->cell->scenario.new_key_count,
                                        sizeof(uint64_t), error);
    for (size_t i = 0; table->of_new_keys && i < routing->surges.count; i++) {
        const struct event *event = routing->surges.items[i].event;
        if (event->key_number < keys.set->count)
            continue;
        uint64_t *hash = &table->of_new_keys[event->key_number - keys.set->count];
        if (event->key)
            hs_hash_keys(&table->hasher, &(struct hs_key){event->key, strlen(event->key)}, 1, hash);
        else
            hash_generated_keys(keys.first, &event->key_number, 1, &table->hasher, hash);
    }
    return table->of_new_keys != NULL;
}

const struct key_hashes *routing_hashes_by(struct routing *routing, const struct hs_hasher *hasher,
                                           struct hs_error *error)
{
    for (const struct key_hashes *known = routing->hashes; known; known = known->next)
        if (hs_hasher_equal(&known->hasher, hasher))
            return known;
    const struct key_hashes empty = {*hasher, .next = routing->hashes};
    struct key_hashes *table = hs_arena_copy(routing->memory, &empty, 1, sizeof empty, error);
    if (!table || !hash_all_keys(routing, table, error) || !hash_new_keys(routing, table, error))
        return NULL;
    routing->hashes = table;
    return table;
}

void routing_hash_keys(const struct routing *routing, const struct key_hashes *table,
                       const uint64_t *keys, size_t count, uint64_t *hashes)
{
    const uint64_t key_count = routing->cell->keys->count;
    if (!table->of_keys)
        hash_generated_keys(routing->setup->keys.first, keys, count, &table->hasher, hashes);
    for (size_t i = 0; i < count; i++) {
        if (keys[i] >= key_count)
            hashes[i] = table->of_new_keys[keys[i] - key_count];
        else if (table->of_keys)
            hashes[i] = table->of_keys[keys[i]];
    }
}
