/* The ring of Grafana's dskit, as Mimir, Loki and Tempo use it, and its shuffle shards. */
#include <inttypes.h>
#include <md5.h>

#include "schemes/extension.h"
#include "schemes/hash/key_text.h"
#include "schemes/replicas.h"
#include "schemes/systems/go_random.h"
#include "schemes/systems/spread_tokens.h"
#include "schemes/table/named_ring.h"
#include "schemes/table/nodes.h"

_Static_assert((int)HS_MAX_REPLICAS <= (int)HS_GO_DRAWS, "each node of a shard takes a draw");

#define TOKEN_OPTIONS                                                                             \
    {"tokens",                                                                                    \
     HS_COUNT,                                                                                    \
     "128",                                                                                       \
     "num_tokens: the random tokens of an instance that has none",                                \
     .min = 1,                                                                                    \
     .max = 1e6,                                                                                  \
     HS_DETAILS(.caption = "tokens per node", .cheaper = HS_LOWER_IS_CHEAPER)},                   \
    {                                                                                             \
        "strategy", HS_CHOICE, "random", "how instances get tokens; spread-minimizing gives 512", \
            HS_CHOICES("random", "spread-minimizing")                                             \
    }

static bool draws_tokens(const struct hs_spec *spec)
{
    return hs_spec_is(spec, "strategy", "random");
}

static unsigned dskit_traits(const struct hs_spec *spec)
{
    return draws_tokens(spec) ? HS_DRAWS | HS_MINIMAL | HS_ORDER_FREE : HS_CUTS;
}

static size_t token_count(const struct hs_placement *p, hs_node_id node)
{
    if (p->nodes[node].token_count > 0)
        return p->nodes[node].token_count;
    return draws_tokens(p->spec) ? (size_t)hs_spec_number(p->spec, "tokens") : HS_SPREAD_TOKENS;
}

static size_t total_tokens(const struct hs_placement *p)
{
    size_t total = 0;
    for (size_t i = 0; i < p->live_count; i++)
        total += token_count(p, p->live[i]);
    return total;
}

static bool check_zone_count(const struct hs_placement *p, struct hs_error *error)
{
    struct hs_arena scratch = {0};
    struct hs_zones zones;
    const bool ok = hs_group_zones(&zones, p, &scratch, error);
    hs_arena_free(&scratch);
    return ok && (zones.count <= HS_MOST_SPREAD_ZONES ||
                  hs_reject(error, "spread-minimizing tokens allow %d zones at most, not %zu",
                            HS_MOST_SPREAD_ZONES, zones.count));
}

static bool dskit_check(const struct hs_placement *p, struct hs_error *error)
{
    for (const struct hs_node *node = p->nodes; node < p->nodes + p->node_count; node++)
        for (size_t i = 0; i < node->token_count; i++)
            if (node->tokens[i] > UINT32_MAX)
                return hs_reject(error, "tokens have 32 bits, but '%s' has %" PRIu64, node->name,
                                 node->tokens[i]);
    if (!draws_tokens(p->spec) && hs_spec_given(p->spec, "tokens") &&
        hs_spec_number(p->spec, "tokens") != HS_SPREAD_TOKENS)
        return hs_reject(error, "spread-minimizing gives each instance %d tokens; leave tokens out",
                         HS_SPREAD_TOKENS);
    return hs_ring_check_size((double)total_tokens(p), error) &&
           (draws_tokens(p->spec) || check_zone_count(p, error));
}

/* A key goes to the first token above it, so a token's arc ends just before the token. */
static void claim_arcs(const struct hs_placement *p, struct hs_ring *ring, hs_node_id id,
                       const uint32_t *spread)
{
    const struct hs_node *node = &p->nodes[id];
    const uint64_t seed = hs_hash_name(node->name) ^ p->context.entropy[0];
    const size_t count = token_count(p, id);
    uint64_t *ends = hs_ring_claim(ring, id, count);
    for (size_t i = 0; i < count; i++) {
        const uint64_t token = node->token_count > 0 ? node->tokens[i]
                               : spread              ? spread[i]
                                                     : hs_redraw(seed, i + 1);
        ends[i] = (uint32_t)(token - 1);
    }
}

/* The history is the hs_zones. */
static bool dskit_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    (void)previous;
    struct hs_arena scratch = {0};
    struct hs_zones *zones = hs_arena_alloc(&p->extras, 1, sizeof *zones, error);
    const uint32_t **spread = hs_arena_alloc(&scratch, p->node_count, sizeof *spread, error);
    struct hs_ring *ring = hs_ring_start(p, total_tokens(p), error);
    const bool ok = zones && spread && ring && hs_group_zones(zones, p, &p->extras, error) &&
                    (draws_tokens(p->spec) || hs_spread_tokens(p, zones, spread, &scratch, error));
    p->history = zones;
    for (size_t i = 0; ok && i < p->live_count; i++)
        claim_arcs(p, ring, p->live[i], spread[p->live[i]]);
    hs_arena_free(&scratch);
    return ok && hs_ring_finish(p, ring, hs_smaller_name_wins, error);
}

static void token_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                        uint64_t *hashes)
{
    (void)hasher;
    hs_hash_keys(&(struct hs_hasher){.hash = hs_hash_find("none")}, keys, count, hashes);
    for (size_t i = 0; i < count; i++)
        hashes[i] &= UINT32_MAX;
}

static struct hs_hasher dskit_hasher(const struct hs_spec *spec)
{
    static const struct hs_hash token = {
        .name = "none", .max = UINT32_MAX, .decimal = true, .block = token_block};
    const char *name = hs_spec_text(spec, "hash");
    return (struct hs_hasher){.hash = strcmp(name, token.name) == 0 ? &token : hs_hash_find(name)};
}

/* Spread-minimizing tokens depend on which other nodes and zones there are. */
static bool dskit_keeps_candidates(const struct hs_placement *superset,
                                   const struct hs_placement *subset,
                                   const enum hs_node_state *states)
{
    (void)subset, (void)states;
    return draws_tokens(superset->spec);
}

static const struct hs_option dskit_options[] = {
    TOKEN_OPTIONS,
    {"hash", HS_CHOICE, "murmur3_32", "what makes a token of a key; under none it is one",
     HS_CHOICES("murmur3_32", "fnv1", "fnv1a", "none")},
    {0},
};

const struct hs_scheme hs_dskit_scheme = {
    .name = "dskit",
    .summary = "the ring of Mimir, Loki and Tempo, with given, random or spread-minimizing tokens",
    .options = dskit_options,
    .traits = HS_USES_NAMES | HS_USES_TOKENS,
    .option_traits = dskit_traits,
    .key_hasher = dskit_hasher,
    .check = dskit_check,
    .build = dskit_build,
    .lookup = hs_ring_lookup,
    .walk = hs_ring_walk,
    .layout = hs_ring_layout,
};

const struct hs_extension hs_dskit_extension = {
    .note = "Zone awareness is --spread zone. How Mimir, Loki or Tempo make a token of a series is "
            "not modelled: the shares hold for any good hash, and hash=none takes tokens as keys.",
    .keeps_candidates = dskit_keeps_candidates,
};

static int64_t shard_seed(uint64_t reference, const char *zone)
{
    char room[HS_NUMBERED_KEY_SIZE];
    const struct hs_key tenant = hs_referenced_key(reference, room);
    MD5_CTX context;
    MD5Init(&context);
    MD5Update(&context, (const uint8_t *)tenant.bytes, tenant.length);
    if (*zone) {
        MD5Update(&context, (const uint8_t *)"", 1);
        MD5Update(&context, (const uint8_t *)zone, strlen(zone));
    }
    uint8_t digest[MD5_DIGEST_LENGTH];
    MD5Final(digest, &context);
    uint64_t seed = 0;
    for (size_t i = 0; i < sizeof seed; i++)
        seed = seed << 8 | digest[i];
    return (int64_t)seed;
}

/*
 * Picks a tenant's first `count` instances in a zone, or for NULL in the whole ring, which must
 * have so many. Each is the first new one after a random token.
 */
static void pick_instances(const struct hs_placement *p, uint64_t tenant,
                           const struct hs_zone *zone, size_t count, hs_node_id *picked)
{
    const struct hs_zones *zones = p->history;
    uint32_t draws[HS_GO_DRAWS];
    hs_go_random(shard_seed(tenant, zone ? zone->name : ""), count, draws);
    for (size_t i = 0; i < count; i++) {
        struct hs_walk walk = {.hash = draws[i]};
        for (bool is_new = false; !is_new;) {
            picked[i] = hs_ring_walk(p, &walk);
            is_new = !zone || zone == &zones->items[zones->of[picked[i]]];
            for (size_t earlier = 0; earlier < i; earlier++)
                is_new &= picked[earlier] != picked[i];
        }
    }
}

static void shard_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                         hs_node_id *owners)
{
    for (size_t i = 0; i < count; i++)
        pick_instances(p, hashes[i], NULL, 1, &owners[i]);
}

static hs_node_id shard_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    if (walk->steps == p->live_count || walk->steps == HS_GO_DRAWS)
        return HS_NO_NODE;
    hs_node_id picked[HS_GO_DRAWS];
    pick_instances(p, walk->hash, NULL, ++walk->steps, picked);
    return picked[walk->steps - 1];
}

static size_t divide_up(size_t size, size_t parts)
{
    return parts > 0 ? (size + parts - 1) / parts : 0;
}

/* Each zone gives an equal part of a shard, rounded up, or all the instances that it has. */
struct shard_plan {
    size_t zones, part, instances;
};

static struct shard_plan plan_shard(const struct hs_zones *zones, size_t size)
{
    struct shard_plan plan = {0};
    for (size_t i = 0; i < zones->count; i++)
        plan.zones += zones->items[i].live > 0;
    plan.part = divide_up(size > 1 ? size : 1, plan.zones);
    for (size_t i = 0; i < zones->count; i++)
        plan.instances += zones->items[i].live < plan.part ? zones->items[i].live : plan.part;
    return plan;
}

/* A node that is down counts, since it may keep its keys. */
static size_t shard_count_copies(const struct hs_cluster *cluster, struct hs_replication asked,
                                 struct hs_error *error)
{
    if (!asked.spread)
        return asked.replicas > 1 ? asked.replicas : 1;
    const struct hs_placement p = {.nodes = cluster->nodes, .node_count = cluster->count};
    struct hs_arena scratch = {0};
    struct hs_zones zones;
    const bool ok = hs_group_zones(&zones, &p, &scratch, error);
    for (size_t i = 0; ok && i < zones.count; i++)
        zones.items[i].live = zones.items[i].count;
    const size_t copies = ok ? plan_shard(&zones, asked.replicas).instances : 0;
    hs_arena_free(&scratch);
    return copies;
}

/*
 * A shard has no order, so the zone that comes first is drawn. If the plan has outgrown the copies,
 * as when a zone is lost, the later zones give one instance less.
 */
static void pick_shard(const struct hs_replicator *replicator, struct shard_plan plan,
                       uint64_t hash, hs_node_id *nodes)
{
    const struct hs_placement *p = replicator->placement;
    const struct hs_zones *zones = p->history;
    const size_t first = hs_scale((uint64_t)shard_seed(hash, ""), (uint32_t)zones->count);
    const bool fits = plan.instances <= replicator->copies;
    size_t count = 0;
    for (size_t i = 0; i < zones->count; i++) {
        const struct hs_zone *zone = &zones->items[(first + i) % zones->count];
        if (zone->live == 0)
            continue;
        size_t given = fits ? plan.part : divide_up(replicator->copies - count, plan.zones--);
        given = given < plan.part ? given : plan.part;
        given = given < zone->live ? given : zone->live;
        pick_instances(p, hash, zone, given, nodes + count);
        count += given;
    }
    while (count < replicator->copies)
        nodes[count++] = HS_NO_NODE;
}

static void shard_replicate(const struct hs_replicator *replicator, const uint64_t *hashes,
                            size_t count, hs_node_id *nodes)
{
    const struct hs_placement *p = replicator->placement;
    const struct shard_plan plan = plan_shard(p->history, replicator->asked.replicas);
    for (size_t i = 0; i < count; i++, nodes += replicator->copies) {
        if (replicator->asked.spread)
            pick_shard(replicator, plan, hashes[i], nodes);
        else
            pick_instances(p, hashes[i], NULL, replicator->copies, nodes);
    }
}

static struct hs_hasher shard_hasher(const struct hs_spec *spec)
{
    (void)spec;
    return (struct hs_hasher){.hash = &hs_key_reference};
}

static const struct hs_option shard_options[] = {TOKEN_OPTIONS, {0}};

const struct hs_scheme hs_dskit_shard_scheme = {
    .name = "dskit-shard",
    .summary = "dskit's shuffle sharding; a key is a tenant, and its replicas are its shard",
    .options = shard_options,
    .traits = HS_USES_NAMES | HS_USES_TOKENS,
    .option_traits = dskit_traits,
    .key_hasher = shard_hasher,
    .check = dskit_check,
    .build = dskit_build,
    .lookup = shard_lookup,
    .walk = shard_walk,
};

const struct hs_extension hs_dskit_shard_extension = {
    .note = "The number of replicas is the shard size. With --spread zone each zone gives an equal "
            "part of it, rounded up, or all the instances that it has.",
    .replicate = shard_replicate,
    .count_copies = shard_count_copies,
};
