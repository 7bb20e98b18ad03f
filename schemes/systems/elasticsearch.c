/* The routing of Elasticsearch and OpenSearch. Each node is a shard, in list order. */
#include "schemes/extension.h"
#include "schemes/systems/common.h"
#include "schemes/table/slots.h"
#include "schemes/table/sort.h"

#define SIGN_BIT UINT32_C(0x80000000)

static uint32_t scramble(uint32_t word)
{
    return hs_rotate_32(word * 0xcc9e2d51, 15) * 0x1b873593;
}

/* MurmurHash3 x86 32 of the key as UTF-16LE, which is converted as it is read. */
static uint32_t murmur3_of_utf16(struct hs_key key)
{
    uint32_t hash = 0;
    uint32_t word = 0;
    uint32_t length = 0;
    for (size_t at = 0; at < key.length;) {
        uint32_t units[2];
        const size_t count = hs_take_utf16(key, &at, units);
        for (size_t i = 0; i < count; i++, length += 2) {
            word |= units[i] << (length % 4 * 8);
            if (length % 4 != 0) {
                hash = hs_rotate_32(hash ^ scramble(word), 13) * 5 + 0xe6546b64;
                word = 0;
            }
        }
    }
    hash ^= scramble(word) ^ length;
    hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
    hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
    return hash ^ (hash >> 16);
}

/* The hash is signed. Adding 2^31 makes it unsigned, and only turns the table of slots round. */
static void routing_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                          uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = murmur3_of_utf16(keys[i]) ^ SIGN_BIT;
}

static struct hs_hasher elasticsearch_hasher(const struct hs_spec *spec)
{
    (void)spec;
    static const struct hs_hash hash = {
        .name = "murmur3", .max = UINT32_MAX, .mixes = true, .block = routing_block};
    return (struct hs_hasher){.hash = &hash};
}

/* By default the shards are doubled as often as stays within 1,024, and at least once. */
static size_t routing_shards(const struct hs_placement *p)
{
    const size_t given = (size_t)hs_spec_number(p->spec, "routing_shards");
    const unsigned bits = hs_bit_width(p->live_count - 1);
    return given > 0 ? given : p->live_count << (bits < 10 ? 10 - bits : 1);
}

static bool elasticsearch_check(const struct hs_placement *p, struct hs_error *error)
{
    return routing_shards(p) % p->live_count == 0 ||
           hs_reject(error, "routing_shards must be a multiple of the %zu shards%s", p->live_count,
                     p->live_count < p->listed_count
                         ? " that are up; a shard that is down keeps its keys with on_failure: hold"
                         : "; leave it out for an index that is built anew");
}

static bool elasticsearch_build(struct hs_placement *p, const struct hs_placement *previous,
                                struct hs_error *error)
{
    (void)previous;
    const size_t size = routing_shards(p);
    const struct hs_slots *slots = hs_slots_start(p, (uint32_t)size, error);
    for (size_t i = 0; slots && i < size; i++)
        slots->owners[(i + SIGN_BIT) % size] = p->live[i / (size / p->live_count)];
    return slots != NULL;
}

static const struct hs_option elasticsearch_options[] = {
    {"routing_shards", HS_COUNT, "0", "number_of_routing_shards; 0 for that of a new index",
     .min = 0, .max = 1 << 20},
    {0},
};

const struct hs_scheme hs_elasticsearch_scheme = {
    .name = "elasticsearch",
    .summary = "the routing of Elasticsearch and OpenSearch; each node is a shard",
    .options = elasticsearch_options,
    .key_hasher = elasticsearch_hasher,
    .check = elasticsearch_check,
    .build = elasticsearch_build,
    .lookup = hs_slots_lookup,
    .layout = hs_slots_layout,
};

const struct hs_extension hs_elasticsearch_extension = {
    .note = "A key is a document's id, or its routing value. An index that was split or shrunk "
            "keeps the routing_shards of its source. It was checked against OpenSearch 3.5.0; "
            "Elasticsearch itself was not run.",
};
