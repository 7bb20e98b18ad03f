/* Kafka's default partitioner for keyed records: murmur2 modulo the partitions, in list order. */
#include "schemes/extension.h"
#include "schemes/systems/common.h"
#include "schemes/table/slots.h"

#define SEED UINT32_C(0x9747b28c)

/* Kafka clears the sign bit; it does not take the absolute value. */
static void murmur2_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                          uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = hs_murmur2(keys[i], SEED) & INT32_MAX;
}

static const struct hs_hash murmur2_hash = {
    .name = "murmur2", .max = INT32_MAX, .mixes = true, .block = murmur2_block};

/* Java's String.hashCode, over UTF-16. Kafka takes its absolute value, or 0 for the lowest. */
static uint64_t string_hash(struct hs_key key)
{
    uint32_t hash = 0;
    for (size_t at = 0; at < key.length;) {
        uint32_t units[2];
        const size_t count = hs_take_utf16(key, &at, units);
        for (size_t i = 0; i < count; i++)
            hash = 31 * hash + units[i];
    }
    return (hash >> 31 ? -hash : hash) & INT32_MAX;
}

static void string_hash_block(const struct hs_hasher *hasher, const struct hs_key *keys,
                              size_t count, uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = string_hash(keys[i]);
}

static struct hs_hasher kafka_hasher(const struct hs_spec *spec)
{
    static const struct hs_hash hash_code = {
        .name = "hashCode", .max = INT32_MAX, .block = string_hash_block};
    return (struct hs_hasher){.hash = hs_spec_is(spec, "hash", hash_code.name) ? &hash_code
                                                                               : &murmur2_hash};
}

static bool kafka_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    (void)previous;
    const struct hs_slots *slots = hs_slots_start(p, (uint32_t)p->live_count, error);
    if (slots)
        memcpy(slots->owners, p->live, p->live_count * sizeof *p->live);
    return slots != NULL;
}

/* The first 2^31 mod n partitions have one hash more than the others. */
static bool kafka_shares(const struct hs_placement *p, double *shares)
{
    const uint64_t hashes = murmur2_hash.max + 1;
    for (size_t i = 0; i < p->live_count; i++) {
        const uint64_t held = hashes / p->live_count + (i < hashes % p->live_count);
        shares[p->live[i]] = (double)held / (double)hashes;
    }
    return true;
}

static const struct hs_option kafka_options[] = {
    {"hash", HS_CHOICE, "murmur2", "the key hash; hashCode places groups and transactions",
     HS_CHOICES("murmur2", "hashCode")},
    {0},
};

const struct hs_scheme hs_kafka_scheme = {
    .name = "kafka",
    .summary = "Kafka's Java client (librdkafka and Sarama differ); each node is a partition",
    .options = kafka_options,
    .key_hasher = kafka_hasher,
    .build = kafka_build,
    .lookup = hs_slots_lookup,
    .shares = kafka_shares,
};

const struct hs_extension hs_kafka_extension = {
    .note = "This is the default partitioner of the Java client. By default librdkafka and Sarama "
            "send the same key to other partitions; see the schemes librdkafka and sarama.",
};
