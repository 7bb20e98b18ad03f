/*
 * Cassandra's token ring. Murmur3Partitioner's tokens are signed, and held here as their two's
 * complement, which only turns the ring by half. Of RandomPartitioner's 127 bits, the upper 64 are
 * held.
 */
#include <math.h>

#include "schemes/base/number.h"
#include "schemes/extension.h"
#include "schemes/hash/digest.h"
#include "schemes/replicas.h"
#include "schemes/systems/common.h"
#include "schemes/systems/token_allocator.h"
#include "schemes/table/named_ring.h"

#define C1 UINT64_C(0x87c37b91114253d5)
#define C2 UINT64_C(0x4cf5ad432745937f)

static uint64_t rotate(uint64_t x, unsigned bits)
{
    return x << bits | x >> (64 - bits);
}

static uint64_t finish(uint64_t x)
{
    x = (x ^ (x >> 33)) * UINT64_C(0xff51afd7ed558ccd);
    x = (x ^ (x >> 33)) * UINT64_C(0xc4ceb9fe1a85ec53);
    return x ^ (x >> 33);
}

/* MurmurHash3 x64 128, but with the signed bytes of Java in the tail, so no library's will do. */
static uint64_t token_of(struct hs_key key)
{
    uint64_t a = 0;
    uint64_t b = 0;
    size_t at = 0;
    for (; at + 16 <= key.length; at += 16) {
        a ^= rotate(hs_little_endian_64(key.bytes + at) * C1, 31) * C2;
        a = (rotate(a, 27) + b) * 5 + 0x52dce729;
        b ^= rotate(hs_little_endian_64(key.bytes + at + 8) * C2, 33) * C1;
        b = (rotate(b, 31) + a) * 5 + 0x38495ab5;
    }
    uint64_t tail[2] = {0, 0};
    for (size_t i = 0; at + i < key.length; i++)
        tail[i / 8] ^= hs_sign_extended(key.bytes[at + i]) << (i % 8 * 8);
    a ^= (rotate(tail[0] * C1, 31) * C2) ^ key.length;
    b ^= (rotate(tail[1] * C2, 33) * C1) ^ key.length;
    a += b;
    b += a;
    const uint64_t token = finish(a) + finish(b);
    return token == (uint64_t)INT64_MIN ? INT64_MAX : token; /* the lowest token is reserved */
}

static void token_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                        uint64_t *hashes)
{
    char room[HS_BINARY_KEY_SIZE];
    const enum hs_key_type type = hs_marked_key_type(hasher);
    for (size_t i = 0; i < count; i++)
        hashes[i] = token_of(type == HS_KEY_TEXT ? keys[i] : hs_binary_key(keys[i], type, room));
}

static const struct hs_hash token_hash = {
    .name = "Murmur3Partitioner", .max = UINT64_MAX, .mixes = true, .block = token_block};

/* The absolute value of the key's MD5, taken as a signed number. */
static void md5_token_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                            uint64_t *hashes)
{
    char room[HS_BINARY_KEY_SIZE];
    const enum hs_key_type type = hs_marked_key_type(hasher);
    for (size_t i = 0; i < count; i++) {
        const struct hs_key key =
            type == HS_KEY_TEXT ? keys[i] : hs_binary_key(keys[i], type, room);
        struct hs_digest_bytes digest;
        hs_digest_keys(HS_MD5, hasher->simd, &key, 1, &digest);
        uint128 token = 0;
        for (size_t at = 0; at < sizeof token; at++)
            token = token << 8 | digest.bytes[at];
        hashes[i] = (uint64_t)((token >> 127 ? -token : token) >> 63);
    }
}

static const struct hs_hash md5_token_hash = {
    .name = "RandomPartitioner", .max = UINT64_MAX, .mixes = true, .block = md5_token_block};

static enum hs_key_type cassandra_key_type(const struct hs_spec *spec)
{
    static const enum hs_key_type types[] = {HS_KEY_TEXT, HS_KEY_INT, HS_KEY_BIGINT, HS_KEY_UUID};
    return types[(size_t)hs_spec_number(spec, "key")];
}

static struct hs_hasher cassandra_hasher(const struct hs_spec *spec)
{
    return hs_typed_hasher(hs_spec_is(spec, "partitioner", md5_token_hash.name) ? &md5_token_hash
                                                                                : &token_hash,
                           cassandra_key_type(spec));
}

static size_t allocated_replicas(const struct hs_spec *spec)
{
    return (size_t)hs_spec_number(spec, "allocate");
}

static unsigned cassandra_traits(const struct hs_spec *spec)
{
    return (hs_spec_is(spec, "strategy", "NetworkTopologyStrategy") ? HS_SPREADS : 0) |
           (allocated_replicas(spec) ? HS_CUTS : HS_ORDER_FREE);
}

/*
 * Where a node's tokens come from. The node keeps them when it is renamed, and when a later list
 * gives it no tokens.
 */
struct token_source {
    const uint64_t *given, *allocated;
    size_t given_count, allocated_count;
    uint64_t seed;
};

static double token_count(const struct hs_placement *p, hs_node_id node, size_t given_count)
{
    if (given_count > 0)
        return (double)given_count;
    return fmax(1, round(hs_spec_number(p->spec, "tokens") * p->nodes[node].weight));
}

static bool cassandra_check(const struct hs_placement *p, struct hs_error *error)
{
    double total = 0;
    for (size_t i = 0; i < p->listed_count; i++)
        total += token_count(p, p->listed[i], p->nodes[p->listed[i]].token_count);
    return hs_ring_check_size(total, error);
}

static struct token_source *
find_sources(struct hs_placement *p, const struct hs_placement *previous, struct hs_error *error)
{
    struct token_source *sources =
        hs_arena_alloc(&p->extras, p->node_count, sizeof *sources, error);
    for (size_t id = 0; sources && id < p->node_count; id++) {
        const struct hs_node *node = &p->nodes[id];
        if (node->token_count == 0 && previous && id < previous->node_count)
            sources[id] = ((const struct token_source *)previous->history)[id];
        else
            sources[id] =
                (struct token_source){.given = node->tokens,
                                      .given_count = node->token_count,
                                      .seed = hs_hash_name(node->name) ^ p->context.entropy[0]};
    }
    p->history = sources;
    return sources;
}

/* Copies the tokens that a node has already, since the previous placement may be freed. */
static bool start_set(struct hs_placement *p, hs_node_id node, struct token_source *source,
                      struct hs_token_set *set, struct hs_error *error)
{
    const bool is_listed = p->nodes[node].state != HS_GONE;
    const size_t wanted = is_listed ? (size_t)token_count(p, node, source->given_count) : 0;
    const size_t had = source->given_count ? source->given_count : source->allocated_count;
    *set = (struct hs_token_set){hs_arena_alloc(&p->extras, wanted, sizeof *set->tokens, error),
                                 had < wanted ? had : wanted, wanted, source->seed};
    for (size_t k = 0; set->tokens && k < set->held; k++)
        set->tokens[k] = source->given_count ? source->given[k] : source->allocated[k];
    source->allocated = set->tokens;
    source->allocated_count = wanted;
    return set->tokens != NULL;
}

static bool allocate_tokens(struct hs_placement *p, struct token_source *sources,
                            struct hs_error *error)
{
    struct hs_token_set *sets = hs_arena_alloc(&p->extras, p->node_count, sizeof *sets, error);
    bool ok = sets != NULL;
    for (hs_node_id id = 0; ok && id < p->node_count; id++)
        ok = start_set(p, id, &sources[id], &sets[id], error);
    return ok && hs_allocate_tokens(p, sets, allocated_replicas(p->spec), error);
}

static bool cassandra_build(struct hs_placement *p, const struct hs_placement *previous,
                            struct hs_error *error)
{
    struct token_source *sources = find_sources(p, previous, error);
    if (!sources || (allocated_replicas(p->spec) && !allocate_tokens(p, sources, error)))
        return false;
    size_t total = 0;
    for (size_t i = 0; i < p->live_count; i++)
        total += (size_t)token_count(p, p->live[i], sources[p->live[i]].given_count);
    struct hs_ring *ring = hs_ring_start(p, total, error);
    if (!ring)
        return false;

    for (size_t i = 0; i < p->live_count; i++) {
        const struct token_source source = sources[p->live[i]];
        const uint64_t *known = source.given_count ? source.given : source.allocated;
        const size_t count = (size_t)token_count(p, p->live[i], source.given_count);
        uint64_t *tokens = hs_ring_claim(ring, p->live[i], count);
        for (size_t k = 0; k < count; k++)
            tokens[k] = known ? known[k] : hs_redraw(source.seed, k + 1);
    }
    return hs_ring_finish(p, ring, hs_smaller_name_wins, error);
}

/* Allocated tokens depend on the nodes that were there before. */
static bool cassandra_keeps_candidates(const struct hs_placement *superset,
                                       const struct hs_placement *subset,
                                       const enum hs_node_state *states)
{
    (void)subset, (void)states;
    return allocated_replicas(superset->spec) == 0;
}

static const struct hs_option cassandra_options[] = {
    {"tokens", HS_COUNT, "256", "num_tokens, for a node of weight 1 that has none", .min = 1,
     .max = 1e6, HS_DETAILS(.caption = "tokens per node", .cheaper = HS_LOWER_IS_CHEAPER)},
    {"strategy", HS_CHOICE, "SimpleStrategy", "where replicas go; a zone is a rack",
     HS_CHOICES("SimpleStrategy", "NetworkTopologyStrategy")},
    {"partitioner", HS_CHOICE, "Murmur3Partitioner", "the key hash",
     HS_CHOICES("Murmur3Partitioner", "RandomPartitioner")},
    {"allocate", HS_COUNT, "0", "allocate tokens for this replication factor; 0 draws them",
     .min = 0, .max = HS_MAX_REPLICAS},
    {"key", HS_CHOICE, "text", "the partition key's CQL type",
     HS_CHOICES("text", "int", "bigint", "uuid")},
    {0},
};

const struct hs_scheme hs_cassandra_scheme = {
    .name = "cassandra",
    .summary = "Cassandra's token ring, with given, random or allocated tokens",
    .options = cassandra_options,
    .traits = HS_USES_WEIGHTS | HS_USES_TOKENS | HS_MINIMAL | HS_DRAWS,
    .option_traits = cassandra_traits,
    .key_hasher = cassandra_hasher,
    .check = cassandra_check,
    .build = cassandra_build,
    .lookup = hs_ring_lookup,
    .walk = hs_ring_walk,
    .layout = hs_ring_layout,
};

const struct hs_extension hs_cassandra_extension = {
    .key_type = cassandra_key_type,
    .keeps_candidates = cassandra_keeps_candidates,
    .note = "Cassandra's own default since 4.0 is tokens=16,allocate=3. The allocator is a model: "
            "it predicts the balance, not your tokens.",
};
