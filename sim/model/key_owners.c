/* Chooses a key, and assigns it as a scan of all keys would. */
#include "sim/model/key_owners.h"

/* With no keys, a random one is among this many generated ones. */
#define NOTIONAL_KEYS UINT64_C(1000000000)

/* Leaves the key's holders at `*index` of the assigner's block. */
static void assign_key(struct hs_assigner *assigner, const struct trial_setup *setup,
                       const char *name, uint64_t key, size_t *index)
{
    const struct hs_hasher *hasher = &assigner->placement->hasher;
    uint64_t hashes[HS_BLOCK];
    uint64_t requests[HS_BLOCK] = {0};
    *index = 0;
    if (key >= setup->keys.set->count) {
        if (name)
            hs_hash_keys(hasher, &(struct hs_key){name, strlen(name)}, 1, hashes);
        else
            hash_generated_keys(setup->keys.first, &key, 1, hasher, hashes);
        hs_assign(assigner, hashes, requests, 1);
        return;
    }
    /* Under a load bound, a key's node depends on all the keys before it. */
    struct key_buffer buffer = {0};
    const uint64_t last = key / HS_BLOCK;
    for (uint64_t block = hs_assigns_in_order(assigner->placement->spec) ? 0 : last; block <= last;
         block++) {
        hash_key_block(setup->keys, block, hasher, &buffer, hashes);
        weigh_block(&setup->weights, block, requests);
        hs_assign(assigner, hashes, requests, key_block_size(setup->keys.set, block));
    }
    *index = (size_t)(key % HS_BLOCK);
}

bool find_key_owners(const struct placed_keys *keys, const struct event *event, struct pcg *random,
                     struct selection *owners, struct hs_arena *memory, struct hs_error *error)
{
    const struct trial_setup *setup = keys->setup;
    const uint64_t count = setup->keys.set->count;
    const uint64_t key =
        event->key ? event->key_number : pcg_below(random, count > 0 ? count : NOTIONAL_KEYS);
    const bool waits = keys->outgoing && switch_turn(setup->rng.switch_order, key) > keys->switched;
    struct hs_arena scratch = {0};
    struct hs_assigner assigner;
    hs_node_id *nodes = NULL;
    if (hs_assigner_init(&assigner, waits ? keys->outgoing : keys->placement, keys->replication,
                         &setup->weights.demand, &scratch, error)) {
        size_t index = 0;
        assign_key(&assigner, setup, event->key, key, &index);
        const struct hs_assignment *block = &assigner.block;
        nodes = hs_arena_alloc(memory, block->copies + block->spill_count, sizeof *nodes, error);
        *owners = (struct selection){.nodes = nodes};
        for (size_t i = index * block->copies; nodes && i < (index + 1) * block->copies; i++)
            if (block->owners[i] != HS_NO_NODE)
                nodes[owners->count++] = block->owners[i];
        for (size_t i = 0; nodes && i < block->spill_count; i++)
            if (block->spills[i].key == index)
                nodes[owners->count++] = block->spills[i].node;
    }
    hs_arena_free(&scratch);
    return nodes != NULL;
}
