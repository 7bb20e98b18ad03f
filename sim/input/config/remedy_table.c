/* The remedies of each deployed system, and those for schemes that users build themselves. */
#include "sim/input/config/remedy_table.h"

#include <string.h>

#include "schemes/scheme.h"
#include "sim/base/array.h"
#include "sim/base/span.h"

#define HAPROXY "haproxy haproxy-map"
#define TWEMPROXY "twemproxy twemproxy-modula"
#define UNEVEN_RING (PROBLEM_SHARES | PROBLEM_WEIGHTS | PROBLEM_POINT_HASH)
#define TUNED_WEIGHTS_NOTE                                                                         \
    "That peak is against today's weights, which stand for the servers' sizes; 'hashsim balance' " \
    "would judge by the new ones. These weights suit this very list of servers, so ask again "     \
    "when the list changes."
#define NEW_DATACENTER_NOTE                                                                    \
    "A node that holds data cannot change its tokens, so this takes a new datacenter that is " \
    "rebuilt from the old one."

static const struct remedy remedies[] = {
    {"nginx", UNEVEN_RING, REMEDY_SCALE_WEIGHTS, .action = "Set {weights}", .weight = "weight="},
    {"nginx-ip-hash", PROBLEM_EQUAL_HASHES | PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Replace ip_hash, which hashes three octets, with 'hash $remote_addr consistent'",
     .becomes = "nginx"},
    {"nginx-hash", PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Add 'consistent' to the hash directive", .becomes = "nginx"},

    {"haproxy", UNEVEN_RING, REMEDY_SCALE_WEIGHTS, .action = "Set {weights}", .weight = "weight ",
     .most = 256},
    {"haproxy", UNEVEN_RING, REMEDY_TUNE_WEIGHTS, .action = "Set {weights}",
     .note = TUNED_WEIGHTS_NOTE, .weight = "weight ", .most = 256},
    {HAPROXY, PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Add 'avalanche' at the end of the hash-type line, after the hash function",
     .sets = "avalanche=yes"},
    {HAPROXY, PROBLEM_EQUAL_HASHES, REMEDY_OPTIONS, .action = "Write 'balance uri whole'",
     .sets = "key=whole", .only_if = "key=uri"},
    {HAPROXY, PROBLEM_EQUAL_HASHES, REMEDY_OPTIONS, .action = "Remove 'len' from the balance line",
     .sets = "len=0"},
    {HAPROXY, PROBLEM_EQUAL_HASHES, REMEDY_OPTIONS,
     .action = "Remove 'depth' from the balance line", .sets = "depth=0"},
    {HAPROXY, PROBLEM_HOT_KEYS, REMEDY_UNSIMULATED,
     .action =
         "With 'hash-type consistent', 'hash-balance-factor 150' bounds each server's requests"},

    {"envoy-ring", UNEVEN_RING, REMEDY_COUNT,
     .action = "Set minimum_ring_size: {value} under ring_hash_lb_config", .option = "min_size",
     .doubles = true},
    {"envoy-ring", UNEVEN_RING, REMEDY_OPTIONS, .action = "Set lb_policy: MAGLEV",
     .becomes = "envoy-maglev"},
    {"envoy-maglev", UNEVEN_RING, REMEDY_COUNT,
     .action = "Set table_size: {value} under maglev_lb_config", .option = "size", .doubles = true},
    {"envoy-ring envoy-maglev", PROBLEM_HOT_KEYS, REMEDY_UNSIMULATED,
     .action = "Under common_lb_config.consistent_hashing_lb_config, hash_balance_factor: 150 "
               "bounds each "
               "host's requests"},

    {"cassandra", UNEVEN_RING, REMEDY_REPLICA_COUNT,
     .action = "Set num_tokens: 16 and allocate_tokens_for_local_replication_factor: {value} in "
               "cassandra.yaml",
     .note = NEW_DATACENTER_NOTE " The allocation is a model of Cassandra's.", .sets = "tokens=16",
     .option = "allocate"},
    {"cassandra", UNEVEN_RING, REMEDY_COUNT,
     .action = "Set num_tokens: {value} in cassandra.yaml, with random tokens",
     .note = NEW_DATACENTER_NOTE, .sets = "allocate=0", .option = "tokens", .most = 1536,
     .doubles = true},

    {"ketama twemproxy dalli uhashring-ketama node-hashring predis-ketama", UNEVEN_RING,
     REMEDY_TUNE_WEIGHTS, .action = "Set {weights}",
     .note = "Larger weights add no points to this ring, so the weights make up for its "
             "luck. " TUNED_WEIGHTS_NOTE,
     .weight = "weight "},
    {TWEMPROXY, PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Choose another key hash: set hash: md5", .sets = "hash=md5"},
    {TWEMPROXY, PROBLEM_HASH_TAG, REMEDY_OPTIONS, .action = "Remove hash_tag from the pool",
     .note = "Keys that share a tag are then no longer on one server.", .sets = "hash_tag="},

    {"redis-cluster", PROBLEM_SHARES, REMEDY_REBALANCE,
     .action = "Run 'redis-cli --cluster rebalance HOST:PORT --cluster-use-empty-masters'"},

    {"kafka sarama librdkafka", PROBLEM_HOT_KEYS, REMEDY_UNSIMULATED,
     .action = "A suffix on a hot key spreads its records over several partitions, and gives up "
               "their order"},

    {"crush", PROBLEM_SHARES | PROBLEM_WEIGHTS, REMEDY_UNSIMULATED,
     .action = "Ceph's balancer in upmap mode evens out placement groups, as does a higher pg_num; "
               "try one with --scheme crush:pg_num=N"},

    {"groupcache", PROBLEM_SHARES, REMEDY_COUNT,
     .action = "Set Replicas: {value} in HTTPPoolOptions", .option = "points"},
    {"groupcache", PROBLEM_POINT_HASH | PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Set HashFn in HTTPPoolOptions to 32-bit MurmurHash3 with the seed 0",
     .sets = "hash=murmur3_32"},
    {"uhashring", PROBLEM_SHARES, REMEDY_COUNT, .action = "Pass vnodes={value} to HashRing",
     .option = "points"},
    {"redis-rb redis-rb-5", UNEVEN_RING, REMEDY_COUNT,
     .action = "Pass ring: Redis::HashRing.new([], {value}) to Redis::Distributed",
     .option = "points"},
    {"predis", UNEVEN_RING, REMEDY_COUNT,
     .action = "Give PredisStrategy the distributor new HashRing({value})", .option = "points"},
    {"go-redis", UNEVEN_RING, REMEDY_UNSIMULATED,
     .action =
         "Version 5 has no setting for its 100 points, but other shard names give other points"},
    {"spymemcached", UNEVEN_RING, REMEDY_COUNT,
     .action = "Give KetamaNodeLocator a configuration whose getNodeRepetitions() returns {value}",
     .option = "points", .doubles = true},
    {"carbon", PROBLEM_SHARES, REMEDY_UNSIMULATED,
     .action =
         "The relay has no setting for its 100 points, but other instance names give other points"},
    {"caddy-2.6", PROBLEM_KEY_HASH, REMEDY_OPTIONS,
     .action = "Upgrade Caddy, whose version 2.11 scores with XXH64", .becomes = "caddy"},
    {"varnish", UNEVEN_RING, REMEDY_COUNT, .action = "Call reconfigure(replicas={value})",
     .option = "points"},
    {"dskit dskit-shard", UNEVEN_RING, REMEDY_OPTIONS,
     .action = "Set token_generation_strategy: spread-minimizing",
     .note = "Instances that have tokens must leave the ring to get new ones.",
     .sets = "strategy=spread-minimizing", .only_if = "strategy=random"},
    {"dskit dskit-shard", UNEVEN_RING, REMEDY_COUNT, .action = "Set num_tokens: {value}",
     .option = "tokens", .only_if = "strategy=random", .doubles = true},
    {"thanos", UNEVEN_RING, REMEDY_UNSIMULATED,
     .action = "An endpoint's 1,000 points are fixed, but other addresses give other points"},
    {"elasticsearch opensearch", PROBLEM_HOT_KEYS, REMEDY_UNSIMULATED,
     .action = "index.routing_partition_size spreads a routing value over several shards"},
    {"mcrouter", PROBLEM_HOT_KEYS, REMEDY_UNSIMULATED,
     .action = "KeySplitRoute keeps copies of a hot key on several servers"},

    {NULL, PROBLEM_SHARES | PROBLEM_FEW_KEYS, REMEDY_BOUND,
     .action = "Tighten the bound: use {spec}"},
    {NULL, PROBLEM_SHARES | PROBLEM_WEIGHTS, REMEDY_COUNT, .action = "Use {spec}",
     .option = "points"},
    {NULL, PROBLEM_SHARES, REMEDY_COUNT, .action = "Use {spec}", .option = "probes",
     .doubles = true},
    {NULL, PROBLEM_SHARES, REMEDY_COUNT, .action = "Use {spec}", .option = "count",
     .doubles = true},
    {NULL, PROBLEM_SHARES | PROBLEM_WEIGHTS, REMEDY_COUNT, .action = "Use {spec}", .option = "size",
     .only_for = "maglev", .doubles = true},
    {NULL, PROBLEM_SHARES | PROBLEM_WEIGHTS, REMEDY_COUNT, .action = "Use {spec}",
     .becomes = "vnodes", .option = "points", .only_for = "ring"},
    {NULL, PROBLEM_LABELS, REMEDY_OPTIONS,
     .action = "Put a separator between name and number: use {spec}", .sets = "label={name}#{i}"},
    {NULL, PROBLEM_POINT_HASH | PROBLEM_KEY_HASH | PROBLEM_EQUAL_HASHES, REMEDY_OPTIONS,
     .action = "Choose a stronger hash: use {spec}", .sets = "hash=xxh3"},
    {NULL, PROBLEM_WEIGHTS, REMEDY_OPTIONS,
     .action = "Take a scheme that follows weights, such as {spec}", .becomes = "rendezvous"},
    {NULL, PROBLEM_HOT_KEYS | PROBLEM_FEW_KEYS, REMEDY_BOUND,
     .action = "Bound the load with {spec}", .note = "A key's node then depends on the other keys.",
     .becomes = "bounded"},

    {"*", PROBLEM_ZONES, REMEDY_ADD_NODES, .action = "Make the zones equal: add {nodes}"},
    {"*", PROBLEM_HASH_TAG, REMEDY_UNTAG_KEYS, .action = "Drop the hash tags from the keys",
     .note = "If some keys must stay together, give each such group a tag of its own."},
};

static bool is_named(const struct remedy *row, struct hs_key name)
{
    return row->systems && span_is_among(name, row->systems);
}

static bool holds(const struct hs_spec *spec, const char *condition)
{
    struct hs_key value = span_of(condition);
    const struct hs_key name = span_cut(&value, '=');
    char option[HS_VALUE_SIZE] = "";
    return hs_spec_is(spec, memcpy(option, name.bytes, name.length), value.bytes);
}

const struct remedy *next_remedy(const struct hs_spec *spec, const struct remedy *after)
{
    const struct remedy *const end = remedies + COUNT_OF(remedies);
    const struct hs_key name = {spec->text, strcspn(spec->text, ":")};
    bool is_system = false;
    for (const struct remedy *row = remedies; row < end; row++)
        is_system |= is_named(row, name);

    for (const struct remedy *row = after ? after + 1 : remedies; row < end; row++) {
        const bool fits = row->systems
                              ? is_named(row, name) || is_named(row, span_of("*"))
                              : !is_system && (!row->only_for || span_is(name, row->only_for));
        if (fits && (!row->only_if || holds(spec, row->only_if)))
            return row;
    }
    return NULL;
}
