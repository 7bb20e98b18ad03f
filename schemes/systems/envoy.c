/* Envoy's two hashing policies. Both are built afresh from the healthy hosts at every change. */
#include <math.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "schemes/systems/common.h"
#include "schemes/table/label.h"
#include "schemes/table/maglev.h"
#include "schemes/table/ring.h"

enum { LARGEST_RING = 8388608, LARGEST_TABLE = 5000011 };

#define KEY_HASH_OPTION                                                           \
    {                                                                             \
        "hash", HS_CHOICE, "xxh64", "the key hash; the Redis proxy's is murmur2", \
            HS_CHOICES("xxh64", "none", "murmur2")                                \
    }
#define HASH_TAG_OPTION                                                                  \
    {                                                                                    \
        "hashtagging", HS_CHOICE, "no", "whether murmur2 takes only the {tag} of a key", \
            HS_CHOICES("no", "yes")                                                      \
    }

#define PREFIX_OPTION                                                                              \
    {                                                                                              \
        "remove_prefix", HS_TEXT, "", "a prefix that murmur2 leaves out of the keys that have it", \
            .min = 0                                                                               \
    }
#define FALLBACK_OPTION                                                                    \
    {                                                                                      \
        "fallback", HS_CHOICE, "yes", "whether panic mode starts below half of the hosts", \
            HS_CHOICES("yes", "no")                                                        \
    }

/* The seed makes it libstdc++'s std::hash. */
static uint64_t murmur2_64(struct hs_key key)
{
    return hs_murmur2_64(key, 0xc70f6907);
}

static void murmur2_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                          uint64_t *hashes)
{
    for (size_t i = 0; i < count; i++)
        hashes[i] = murmur2_64(hs_tagged_part(keys[i], hasher->marks));
}

/* A hasher has no room for text, so its entropy holds the prefix's length and hash. */
static void unprefixed_block(const struct hs_hasher *hasher, const struct hs_key *keys,
                             size_t count, uint64_t *hashes)
{
    const size_t length = (size_t)hasher->entropy[0];
    for (size_t i = 0; i < count; i++) {
        struct hs_key key = keys[i];
        if (key.length >= length &&
            murmur2_64((struct hs_key){key.bytes, length}) == hasher->entropy[1])
            key = (struct hs_key){key.bytes + length, key.length - length};
        hashes[i] = murmur2_64(hs_tagged_part(key, hasher->marks));
    }
}

static const struct hs_hash *hash_named_by(const struct hs_spec *spec, const char *option)
{
    static const struct hs_hash murmur2 = {
        .name = "murmur2", .max = UINT64_MAX, .mixes = true, .block = murmur2_block};
    return hs_spec_is(spec, option, murmur2.name) ? &murmur2
                                                  : hs_hash_find(hs_spec_text(spec, option));
}

static struct hs_hasher envoy_hasher(const struct hs_spec *spec)
{
    static const struct hs_hash unprefixed = {"murmur2", UINT64_MAX, .drawn = true, .mixes = true,
                                              .block = unprefixed_block};
    const struct hs_key prefix = {hs_spec_text(spec, "remove_prefix"),
                                  strlen(hs_spec_text(spec, "remove_prefix"))};
    struct hs_hasher hasher = {.hash = hash_named_by(spec, "hash")};
    if (hs_spec_is(spec, "hash", "murmur2") && prefix.length > 0)
        hasher = (struct hs_hasher){&unprefixed, .entropy = {prefix.length, murmur2_64(prefix)}};
    if (hs_spec_is(spec, "hash", "murmur2") && hs_spec_is(spec, "hashtagging", "yes"))
        memcpy(hasher.marks, "{}", sizeof hasher.marks);
    return hasher;
}

static bool ring_check(const struct hs_placement *p, struct hs_error *error)
{
    return hs_spec_number(p->spec, "min_size") <= hs_spec_number(p->spec, "max_size") ||
           hs_reject(error, "min_size must not be above max_size");
}

/* Large enough to give the lightest host a whole number of points. So it changes with the pool. */
static double ring_scale(const struct hs_placement *p)
{
    double least = 1;
    for (size_t i = 0; i < p->live_count; i++)
        least = fmin(least, p->nodes[p->live[i]].weight / p->live_weight);
    return fmin(ceil(least * hs_spec_number(p->spec, "min_size")) / least,
                hs_spec_number(p->spec, "max_size"));
}

/* Each host fills the ring up to a running target, so rounding error can give it one point more. */
static double next_target(const struct hs_placement *p, double scale, double target, size_t host)
{
    return target + scale * (p->nodes[p->live[host]].weight / p->live_weight);
}

static bool ring_build(struct hs_placement *p, const struct hs_placement *previous,
                       struct hs_error *error)
{
    (void)previous;
    const struct hs_hasher point_hasher = {.hash = hash_named_by(p->spec, "point_hash"),
                                           .simd = p->context.simd};
    const double scale = ring_scale(p);
    double target = 0;
    for (size_t i = 0; i < p->live_count; i++)
        target = next_target(p, scale, target, i);
    struct hs_ring *ring = hs_ring_start(p, (size_t)ceil(target), error);
    if (!ring)
        return false;

    target = 0;
    for (size_t i = 0; i < p->live_count; i++) {
        target = next_target(p, scale, target, i);
        const size_t count = (size_t)ceil(target) - ring->claimed;
        if (!hs_hash_labels(&point_hasher, "{name}_{i}", p->nodes[p->live[i]].name, count,
                            hs_ring_claim(ring, p->live[i], count), error))
            return false;
    }
    return hs_ring_finish(p, ring, NULL, error);
}

static const struct hs_option ring_options[] = {
    {"min_size", HS_COUNT, "1024", "minimum_ring_size", .min = 1, .max = LARGEST_RING,
     HS_DETAILS(.caption = "ring points", .cheaper = HS_LOWER_IS_CHEAPER)},
    {"max_size", HS_COUNT, "8388608", "maximum_ring_size", .min = 1, .max = LARGEST_RING},
    KEY_HASH_OPTION,
    HASH_TAG_OPTION,
    {"point_hash", HS_CHOICE, "xxh64", "hash_function, which makes the points",
     HS_CHOICES("xxh64", "murmur2")},
    PREFIX_OPTION,
    FALLBACK_OPTION,
    {0},
};

const struct hs_scheme hs_envoy_ring_scheme = {
    .name = "envoy-ring",
    .summary = "Envoy's RING_HASH; names are ip:port",
    .options = ring_options,
    .traits = HS_USES_NAMES | HS_USES_WEIGHTS,
    .key_hasher = envoy_hasher,
    .check = ring_check,
    .build = ring_build,
    .lookup = hs_ring_lookup,
    .walk = hs_ring_walk,
    .layout = hs_ring_layout,
};

static bool maglev_check(const struct hs_placement *p, struct hs_error *error)
{
    return hs_maglev_check_size((uint32_t)hs_spec_number(p->spec, "size"), error);
}

static struct hs_maglev_hashes host_hashes(const struct hs_placement *p, const struct hs_node *node)
{
    (void)p;
    const size_t length = strlen(node->name);
    return (struct hs_maglev_hashes){XXH64(node->name, length, 0), XXH64(node->name, length, 1)};
}

static bool maglev_build(struct hs_placement *p, const struct hs_placement *previous,
                         struct hs_error *error)
{
    (void)previous;
    return hs_maglev_fill(p, (uint32_t)hs_spec_number(p->spec, "size"), host_hashes, error);
}

static const struct hs_option maglev_options[] = {
    {"size", HS_COUNT, "65537", "table_size, a prime", .min = 2, .max = LARGEST_TABLE,
     HS_DETAILS(.caption = "table slots", .cheaper = HS_LOWER_IS_CHEAPER)},
    KEY_HASH_OPTION,
    HASH_TAG_OPTION,
    PREFIX_OPTION,
    FALLBACK_OPTION,
    {0},
};

const struct hs_scheme hs_envoy_maglev_scheme = {
    .name = "envoy-maglev",
    .summary = "Envoy's MAGLEV; names are ip:port",
    .options = maglev_options,
    .traits = HS_USES_NAMES | HS_USES_WEIGHTS | HS_ORDER_FREE,
    .key_hasher = envoy_hasher,
    .check = maglev_check,
    .build = maglev_build,
    .lookup = hs_slots_lookup,
    .walk = hs_slots_walk,
    .layout = hs_slots_layout,
};
