/* mcrouter's default hash, Ch3 (furc_hash). Like jump, it numbers the servers in list order. */
#include "schemes/extension.h"
#include "schemes/systems/common.h"
#include "schemes/table/buckets.h"
#include "schemes/table/sort.h"

#define SEED UINT32_C(4193360111)

/* Each try starts STRIDE bits after the last bit read, and reads fewer than STRIDE bits. */
enum { TRIES = 32, STRIDE = 23, MOST_WORDS = (TRIES * STRIDE + 1) * STRIDE / 64 + 1 };

static void first_word_block(const struct hs_hasher *hasher, const struct hs_key *keys,
                             size_t count, uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = hs_murmur2_64(keys[i], SEED);
}

static struct hs_hasher mcrouter_hasher(const struct hs_spec *spec)
{
    (void)spec;
    static const struct hs_hash hash = {
        .name = "murmur2", .max = UINT64_MAX, .mixes = true, .block = first_word_block};
    return (struct hs_hasher){.hash = &hash};
}

/* A key's bits. The first word is its hash, and each further one the hash of the one before. */
struct furc_bits {
    size_t known;
    uint64_t words[MOST_WORDS];
};

static uint32_t bit_at(struct furc_bits *bits, size_t at)
{
    for (; bits->known <= at / 64; bits->known++) {
        char bytes[8];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (char)(uint8_t)(bits->words[bits->known - 1] >> (8 * i));
        bits->words[bits->known] = hs_murmur2_64((struct hs_key){bytes, sizeof bytes}, SEED);
    }
    return bits->words[at / 64] >> (at % 64) & 1;
}

/* Draws a bucket's length in bits and then those bits, until the bucket is below `size`. */
static uint32_t furc(uint64_t hash, uint32_t size)
{
    struct furc_bits bits;
    bits.known = 1;
    bits.words[0] = hash;
    size_t length = hs_bit_width(size - 1);
    size_t at = length;
    for (size_t try = 0; try < TRIES; try++) {
        while (length > 0 && !bit_at(&bits, at))
            at = --length;
        if (length == 0)
            break;
        uint32_t bucket = 1;
        at += STRIDE;
        for (size_t i = 1; i < length; i++, at += STRIDE)
            bucket = bucket << 1 | bit_at(&bits, at);
        if (bucket < size)
            return bucket;
    }
    return 0;
}

static void furc_rule(enum hs_simd simd, const uint64_t *hashes, size_t count, uint32_t size,
                      uint32_t *buckets)
{
    (void)simd;
    for (size_t i = 0; i < count; i++)
        buckets[i] = furc(hashes[i], size);
}

static bool mcrouter_check(const struct hs_placement *p, struct hs_error *error)
{
    return p->node_count <= 1 << STRIDE ||
           hs_reject(error, "a pool has %d servers at most", 1 << STRIDE);
}

static void mcrouter_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                            hs_node_id *owners)
{
    hs_buckets_lookup(p, furc_rule, hashes, count, owners);
}

static const struct hs_option mcrouter_options[] = {HS_REMOVAL_OPTION, {0}};

const struct hs_scheme hs_mcrouter_scheme = {
    .name = "mcrouter",
    .summary = "mcrouter's Ch3 (furc) hash over the servers in list order",
    .options = mcrouter_options,
    .option_traits = hs_monotone_traits,
    .zero_weight = HS_ZERO_IS_DOWN,
    .key_hasher = mcrouter_hasher,
    .check = mcrouter_check,
    .build = hs_buckets_build,
    .lookup = mcrouter_lookup,
    .shares = hs_buckets_shares,
    .expected_shares = hs_buckets_expected_shares,
    .expected_move = hs_monotone_expected_move,
};

const struct hs_extension hs_mcrouter_extension = {
    .note = "Keys are hashed whole, so give them without a routing prefix and without what follows "
            "|#|. WeightedCh3 and salts are not modelled.",
};
