/*
 * nginx's `ip_hash`, and `hash` without `consistent`. Every listed server has as many slots as its
 * weight, and a key that meets a server which is down is hashed again. So a failure moves only that
 * server's keys, but any change to the list moves most.
 */
#include <zlib.h>

#include "schemes/extension.h"
#include "schemes/systems/common.h"
#include "schemes/systems/nginx.h"
#include "schemes/table/slots.h"

enum {
    TRIES = 21,
    IP_HASH_START = 89,
    IP_HASH_FACTOR = 113,
    IP_HASH_RANGE = 6271,
    CRC_PART_RANGE = 32768,
};

/* The servers of the slots, up or down. Slots that no hash can reach are left out. */
struct peer_table {
    hs_node_id *servers;
    uint64_t total_weight;
};

static bool table_check(const struct hs_placement *p, struct hs_error *error)
{
    return hs_check_whole_weights(p, INT32_MAX, error);
}

/*
 * Gives each listed server as many slots as its weight, up to the `reach` slots that a hash can
 * arrive at.
 */
static bool fill_table(struct peer_table *table, const struct hs_placement *p, uint64_t reach,
                       struct hs_arena *memory, struct hs_error *error)
{
    for (size_t i = 0; i < p->listed_count; i++)
        table->total_weight += (uint64_t)p->nodes[p->listed[i]].weight;
    const uint64_t size = table->total_weight < reach ? table->total_weight : reach;
    table->servers = hs_arena_alloc(memory, size, sizeof *table->servers, error);
    for (size_t i = 0, slot = 0; table->servers && slot < size; i++)
        for (uint64_t left = (uint64_t)p->nodes[p->listed[i]].weight; left && slot < size; left--)
            table->servers[slot++] = p->listed[i];
    return table->servers != NULL;
}

/* The server that a try arrives at, or HS_NO_NODE if it is down. */
static hs_node_id try_server(const struct hs_placement *p, const struct peer_table *table,
                             uint32_t hash)
{
    const hs_node_id server = table->servers[hash % table->total_weight];
    return p->nodes[server].state == HS_UP ? server : HS_NO_NODE;
}

/* After its last try nginx turns to round robin. Such keys are spread over the live servers. */
static hs_node_id give_up(const struct hs_placement *p, uint64_t hash)
{
    return p->live[hash % p->live_count];
}

/* The first try's number, plus IP_HASH_RANGE for IPv6. Later tries follow from just these two. */
static void ip_hash_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                          uint64_t *hashes)
{
    (void)hasher;
    char room[HS_BINARY_KEY_SIZE];
    for (size_t i = 0; i < count; i++) {
        const struct hs_key address = hs_binary_key(keys[i], HS_KEY_ADDRESS, room);
        const bool is_ipv6 = address.length == 16;
        uint32_t hash = IP_HASH_START;
        for (size_t at = 0; at < (is_ipv6 ? 16 : 3); at++)
            hash = (hash * IP_HASH_FACTOR + (uint8_t)address.bytes[at]) % IP_HASH_RANGE;
        hashes[i] = hash + (is_ipv6 ? IP_HASH_RANGE : 0);
    }
}

static struct hs_hasher ip_hasher(const struct hs_spec *spec)
{
    (void)spec;
    static const struct hs_hash ip_hash = {
        .name = "ip_hash", .max = 2 * IP_HASH_RANGE - 1, .block = ip_hash_block};
    return (struct hs_hasher){.hash = &ip_hash};
}

/*
 * A try runs over the same n bytes again, going on from the number h before it. That gives
 * 113^n x h + c, where c depends on the bytes alone, and the first try tells what c is.
 */
static hs_node_id place_address(const struct hs_placement *p, const struct peer_table *table,
                                uint32_t first_try, size_t bytes)
{
    uint32_t factor = 1;
    for (size_t i = 0; i < bytes; i++)
        factor = factor * IP_HASH_FACTOR % IP_HASH_RANGE;
    const uint32_t constant = first_try + IP_HASH_RANGE - factor * IP_HASH_START % IP_HASH_RANGE;
    uint32_t hash = first_try;
    for (size_t i = 0; i < TRIES; i++, hash = (factor * hash + constant) % IP_HASH_RANGE)
        if (try_server(p, table, hash) != HS_NO_NODE)
            return try_server(p, table, hash);
    return give_up(p, first_try);
}

static bool ip_hash_build(struct hs_placement *p, const struct hs_placement *previous,
                          struct hs_error *error)
{
    (void)previous;
    struct peer_table table = {0};
    const struct hs_slots *slots = hs_slots_start(p, 2 * IP_HASH_RANGE, error);
    if (!slots || !fill_table(&table, p, IP_HASH_RANGE, &p->extras, error))
        return false;
    for (uint32_t hash = 0; hash < IP_HASH_RANGE; hash++) {
        slots->owners[hash] = place_address(p, &table, hash, 3);
        slots->owners[IP_HASH_RANGE + hash] = place_address(p, &table, hash, 16);
    }
    return true;
}

static enum hs_key_type always_address(const struct hs_spec *spec)
{
    (void)spec;
    return HS_KEY_ADDRESS;
}

static const struct hs_option no_options[] = {{0}};

const struct hs_scheme hs_nginx_ip_hash_scheme = {
    .name = "nginx-ip-hash",
    .summary = "nginx's ip_hash; keys are client addresses; not consistent",
    .options = no_options,
    .traits = HS_USES_WEIGHTS,
    .key_hasher = ip_hasher,
    .check = table_check,
    .build = ip_hash_build,
    .lookup = hs_slots_lookup,
    .layout = hs_slots_layout,
};

const struct hs_extension hs_nginx_ip_hash_extension = {
    .key_type = always_address,
    .note = "Only the first three bytes of an IPv4 address count, so a /24 network stays together.",
};

/* The key's CRC-32, with its length above it. The CRC of a later try follows from these two. */
static void crc_and_length_block(const struct hs_hasher *hasher, const struct hs_key *keys,
                                 size_t count, uint64_t *hashes)
{
    char room[HS_BINARY_KEY_SIZE];
    for (size_t i = 0; i < count; i++) {
        const struct hs_key key = hs_binary_key(keys[i], hs_marked_key_type(hasher), room);
        hashes[i] = hs_crc32(key) | (uint64_t)(uint16_t)key.length << 32;
    }
}

static struct hs_hasher plain_hasher(const struct hs_spec *spec)
{
    static const struct hs_hash hash = {.name = "crc32",
                                        .max = (UINT64_C(1) << 48) - 1,
                                        .mixes = true,
                                        .block = crc_and_length_block};
    return hs_typed_hasher(&hash, hs_nginx_key_type(spec));
}

static bool plain_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    (void)previous;
    struct peer_table *table = hs_arena_alloc(&p->memory, 1, sizeof *table, error);
    p->state = table;
    return table && fill_table(table, p, (uint64_t)TRIES * CRC_PART_RANGE, &p->memory, error);
}

/* Try n adds 15 bits of the CRC-32 of n in decimal, followed by the key. Try 0 has no prefix. */
static hs_node_id place_key(const struct hs_placement *p, uint64_t hash)
{
    const uint32_t key_crc = (uint32_t)hash;
    uint32_t sum = (key_crc >> 16) % CRC_PART_RANGE;
    hs_node_id server = try_server(p, p->state, sum);
    for (unsigned attempt = 1; server == HS_NO_NODE && attempt < TRIES; attempt++) {
        const Bytef digits[] = {(Bytef)('0' + attempt / 10), (Bytef)('0' + attempt % 10)};
        const uLong prefix_crc = attempt < 10 ? crc32_z(0, digits + 1, 1) : crc32_z(0, digits, 2);
        const uLong crc = crc32_combine(prefix_crc, key_crc, (uint16_t)(hash >> 32));
        sum += (uint32_t)(crc >> 16) % CRC_PART_RANGE;
        server = try_server(p, p->state, sum);
    }
    return server == HS_NO_NODE ? give_up(p, key_crc) : server;
}

static void plain_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                         hs_node_id *owners)
{
    for (size_t i = 0; i < count; i++)
        owners[i] = place_key(p, hashes[i]);
}

/* While a server is down, the shares depend on the lengths of the keys, and are only counted. */
static bool plain_shares(const struct hs_placement *p, double *shares)
{
    if (p->live_count < p->listed_count)
        return false;
    for (uint32_t hash = 0; hash < CRC_PART_RANGE; hash++)
        shares[try_server(p, p->state, hash)] += 1.0 / CRC_PART_RANGE;
    return true;
}

static const struct hs_option plain_options[] = {HS_NGINX_KEY_OPTION, {0}};

const struct hs_scheme hs_nginx_hash_scheme = {
    .name = "nginx-hash",
    .summary = "nginx's hash without consistent",
    .options = plain_options,
    .traits = HS_USES_WEIGHTS,
    .key_hasher = plain_hasher,
    .check = table_check,
    .build = plain_build,
    .lookup = plain_lookup,
    .shares = plain_shares,
};

const struct hs_extension hs_nginx_hash_extension = {.key_type = hs_nginx_key_type};
