/* Jump (Lamping and Veach): even load and least movement, as long as only the last node goes. */
#include "schemes/kernel/jump.h"
#include "schemes/table/buckets.h"

enum { OPTION_VARIANT = 2 };
enum jump_variant { VARIANT_PAPER, VARIANT_GUAVA };
static const char *const variant_names[] = {"paper", "guava", NULL};

static const struct hs_option jump_options[] = {
    HS_HASH_OPTION,
    HS_REMOVAL_OPTION,
    [OPTION_VARIANT] = {"variant", HS_CHOICE, "paper", "whose arithmetic to follow",
                        .choices = variant_names},
    {0},
};

/* Guava divides where the paper multiplies, and stops when the draw overflows Java's int. */
static uint32_t guava_jump(uint64_t state, uint32_t size)
{
    for (uint32_t bucket = 0;;) {
        state = state * HS_JUMP_MULTIPLIER + 1;
        const uint64_t draw = (state >> 33) + 1;
        const double proposal = (bucket + 1) / ((double)draw / 0x1p31);
        if (draw > INT32_MAX || proposal >= size)
            return bucket;
        bucket = (uint32_t)proposal;
    }
}

static void guava_rule(enum hs_simd simd, const uint64_t *hashes, size_t count, uint32_t size,
                       uint32_t *buckets)
{
    (void)simd;
    for (size_t i = 0; i < count; i++)
        buckets[i] = guava_jump(hashes[i], size);
}

static void jump_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                        hs_node_id *owners)
{
    const bool as_guava = p->spec->values[OPTION_VARIANT].number == VARIANT_GUAVA;
    hs_buckets_lookup(p, as_guava ? guava_rule : hs_jump_block, hashes, count, owners);
}

const struct hs_scheme hs_jump_scheme = {
    .name = "jump",
    .summary = "jump consistent hash over the nodes in list order",
    .options = jump_options,
    .option_traits = hs_monotone_traits,
    .build = hs_buckets_build,
    .lookup = jump_lookup,
    .shares = hs_buckets_shares,
    .expected_shares = hs_buckets_expected_shares,
    .expected_move = hs_monotone_expected_move,
};
