/*
 * Ceph: an object's name gives its placement group (PG), and a CRUSH rule gives that its OSDs.
 * Nodes that come from no map are OSDs, with a host for each zone.
 *
 * A PG is the low bits of a name's hash. The key hash here has the bits reversed, so that each PG
 * is one interval of the layout, and pools with different numbers of PGs can be compared exactly.
 */
#include "schemes/base/number.h"
#include "schemes/extension.h"
#include "schemes/systems/crush_tree.h"

/* Without a map, the rule is Ceph's usual one, over hosts if replicas are spread or else OSDs. */
static const struct hs_crush_tree *new_tree(const struct hs_crush_selection *s,
                                            const struct hs_placement *p, bool spread,
                                            struct hs_arena *memory, struct hs_error *error)
{
    if (s->map)
        return hs_crush_tree_new(s->map, s->rule, p, memory, error);
    const struct hs_crush_step step = {~0,          .type = spread,  .to_leaf = true, .emits = true,
                                       .tries = 51, .leaf_tries = 1, .vary_r = 1,     .stable = 1};
    const struct hs_crush_rule rule = {.steps = hs_arena_copy(memory, &step, 1, sizeof step, error),
                                       .step_count = 1};
    const struct hs_crush_rule *kept = hs_arena_copy(memory, &rule, 1, sizeof rule, error);
    struct hs_crush_bucket root = {"\n", -1, .type = 2};
    const struct hs_crush_map map = {.buckets = &root, .bucket_count = 1};
    return rule.steps && kept ? hs_crush_tree_new(&map, kept, p, memory, error) : NULL;
}

/* Where a pool of one size keeps its copies. */
struct pool_mapping {
    const struct hs_placement *p;
    const struct hs_crush_tree *tree; /* NULL once `nodes` has it all */
    size_t size;
    uint32_t pg_num;   /* 0 if keys are CRUSH's own inputs */
    hs_node_id *nodes; /* `size` for each PG */
};

/* Ceph's stable modulo: as the count grows, one value at a time is split in two. */
static uint32_t stable_mod(uint32_t value, uint32_t count)
{
    const uint32_t mask = hs_power_of_two_from(count) - 1;
    return (value & mask) < count ? value & mask : value & mask >> 1;
}

static uint32_t reversed(uint32_t x)
{
    x = (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    return __builtin_bswap32((x & 0x0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f));
}

/* If nearly all OSDs are out, every try may fail. The simulator needs an owner all the same. */
static void run_rule(const struct pool_mapping *m, const uint32_t *inputs, size_t count,
                     hs_node_id *nodes)
{
    hs_crush_run(m->tree, inputs, count, m->size, nodes);
    for (size_t i = 0; i < count; i++)
        if (nodes[i * m->size] == HS_NO_NODE)
            nodes[i * m->size] = m->p->live[inputs[i] % m->p->live_count];
}

/* A pair has no effect if its target is out, or has the PG already. */
static void apply_upmap(struct pool_mapping *m, struct hs_crush_upmap upmap)
{
    const struct hs_crush_leaf to = m->tree->leaves[upmap.to];
    const hs_node_id from = m->tree->leaves[upmap.from].node;
    if (upmap.pg >= m->pg_num || to.reweight == 0 || from == HS_NO_NODE)
        return;
    hs_node_id *nodes = m->nodes + upmap.pg * m->size;
    hs_node_id *replaced = NULL;
    for (size_t i = m->size; i-- > 0;) {
        if (nodes[i] == to.node)
            return;
        replaced = nodes[i] == from ? &nodes[i] : replaced;
    }
    if (replaced)
        *replaced = to.node;
}

static bool map_groups(struct pool_mapping *m, const struct hs_crush_pool *pool,
                       struct hs_arena *memory, struct hs_error *error)
{
    m->pg_num = pool->pg_num > 0 ? pool->pg_num : HS_CRUSH_USUAL_PGS;
    m->nodes = hs_arena_alloc(memory, m->pg_num * m->size, sizeof *m->nodes, error);
    if (!m->nodes)
        return false;
    const uint32_t pgp_num = pool->pgp_num > 0 ? pool->pgp_num : m->pg_num;
    for (uint32_t first = 0, count = 0; first < m->pg_num; first += count) {
        uint32_t inputs[HS_BLOCK];
        for (count = 0; count < HS_BLOCK && first + count < m->pg_num; count++) {
            const uint32_t seed = stable_mod(first + count, pgp_num);
            inputs[count] =
                pool->lacks_hashpspool ? seed + pool->id : hs_crush_hash2(seed, pool->id);
        }
        run_rule(m, inputs, count, m->nodes + first * m->size);
    }
    for (size_t i = 0; i < pool->upmap_count; i++)
        apply_upmap(m, pool->upmaps[i]);
    return true;
}

/* With 0 replicas, the size is the pool's own. */
static const struct pool_mapping *map_pool(const struct hs_placement *p,
                                           struct hs_replication asked, struct hs_arena *memory,
                                           struct hs_error *error)
{
    struct hs_crush_selection s;
    struct hs_arena scratch = {0};
    struct pool_mapping *m = hs_arena_alloc(memory, 1, sizeof *m, error);
    if (!m || !hs_crush_select(&s, p->spec, error))
        return NULL;
    const bool has_groups = p->spec->scheme->layout != NULL;
    const size_t size = asked.replicas > 0 ? asked.replicas : s.pool.size;
    *m = (struct pool_mapping){p,
                               new_tree(&s, p, asked.spread, has_groups ? &scratch : memory, error),
                               .size = size > 0 ? size : 1};
    const bool ok = m->tree && (!has_groups || map_groups(m, &s.pool, memory, error));
    m->tree = has_groups ? NULL : m->tree;
    hs_arena_free(&scratch);
    return ok ? m : NULL;
}

/* Writes the first `copies` nodes of each key, which are at most the size. */
static void locate(const struct pool_mapping *m, const uint64_t *hashes, size_t count,
                   size_t copies, hs_node_id *nodes)
{
    enum { MOST_NODES_AT_ONCE = 4 * HS_BLOCK };
    uint32_t inputs[HS_BLOCK];
    hs_node_id found[MOST_NODES_AT_ONCE];
    const size_t most = m->size > 4 ? MOST_NODES_AT_ONCE / m->size : HS_BLOCK;
    for (size_t done = 0, block = 0; done < count; done += block) {
        block = count - done < most ? count - done : most;
        for (size_t i = 0; i < block; i++)
            inputs[i] = (uint32_t)hashes[done + i];
        if (m->pg_num == 0)
            run_rule(m, inputs, block, found);
        for (size_t i = 0; i < block; i++) {
            const hs_node_id *row =
                m->pg_num == 0 ? found + i * m->size
                               : m->nodes + stable_mod(reversed(inputs[i]), m->pg_num) * m->size;
            for (size_t copy = 0; copy < copies; copy++)
                *nodes++ = row[copy];
        }
    }
}

static bool crush_check(const struct hs_placement *p, struct hs_error *error)
{
    for (size_t i = 0; i < p->listed_count; i++) {
        const struct hs_node *node = &p->nodes[p->listed[i]];
        if (node->weight > HS_CRUSH_MOST_WEIGHT ||
            (node->weight > 0 && hs_crush_units(node->weight) == 0))
            return hs_reject(error, "the weight of '%s' must be from 1/65,536 to 65,535",
                             node->name);
    }
    return hs_crush_select(&(struct hs_crush_selection){0}, p->spec, error);
}

static bool crush_build(struct hs_placement *p, const struct hs_placement *previous,
                        struct hs_error *error)
{
    (void)previous;
    const struct pool_mapping *m = map_pool(p, (struct hs_replication){0}, &p->memory, error);
    p->state = m;
    if (!m || m->pg_num == 0)
        return m != NULL;

    /* A PG that has yet to be split is two pieces of the space, one after the other. */
    const uint32_t pieces = hs_power_of_two_from(m->pg_num);
    uint64_t *ends = hs_arena_alloc(&p->extras, pieces, sizeof *ends, error);
    hs_node_id *owners = hs_arena_alloc(&p->extras, pieces, sizeof *owners, error);
    if (!ends || !owners)
        return false;
    for (size_t i = 0; i < pieces; i++)
        ends[i] = (i + 1) * ((UINT64_C(1) << 32) / pieces) - 1;
    locate(m, ends, pieces, 1, owners);
    const struct hs_layout layout = {"placement groups", UINT32_MAX, ends, owners, pieces};
    p->history = hs_arena_copy(&p->extras, &layout, 1, sizeof layout, error);
    return p->history != NULL;
}

static struct hs_layout crush_layout(const struct hs_placement *p)
{
    return *(const struct hs_layout *)p->history;
}

static void crush_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                         hs_node_id *owners)
{
    locate(p->state, hashes, count, 1, owners);
}

/* What a rule gives depends on how many OSDs it is asked for. */
static bool prepare_replicas(struct hs_replicator *replicator, struct hs_arena *memory,
                             struct hs_error *error)
{
    const struct pool_mapping *own = replicator->placement->state;
    const size_t replicas = replicator->asked.replicas;
    replicator->state = !own || replicas <= 1 || replicas == own->size
                            ? own
                            : map_pool(replicator->placement, replicator->asked, memory, error);
    return !own || replicator->state;
}

static void replicate(const struct hs_replicator *replicator, const uint64_t *hashes, size_t count,
                      hs_node_id *nodes)
{
    locate(replicator->state, hashes, count, replicator->copies, nodes);
}

static void name_block(const struct hs_hasher *hasher, const struct hs_key *keys, size_t count,
                       uint64_t *hashes)
{
    (void)hasher;
    for (size_t i = 0; i < count; i++)
        hashes[i] = reversed(hs_crush_hash_name(keys[i]));
}

static struct hs_hasher crush_hasher(const struct hs_spec *spec)
{
    static const struct hs_hash rjenkins = {
        .name = "rjenkins", .max = UINT32_MAX, .mixes = true, .block = name_block};
    return (struct hs_hasher){.hash = spec->scheme->layout ? &rjenkins : hs_hash_find("none")};
}

static unsigned crush_traits(const struct hs_spec *spec)
{
    struct hs_crush_selection s;
    if (!hs_crush_select(&s, spec, NULL) || !s.rule)
        return 0;
    for (size_t i = 1; i < s.rule->step_count; i++)
        if (s.rule->steps[i].take)
            return 0;
    const struct hs_crush_step *last = &s.rule->steps[s.rule->step_count - 1];
    return last->to_leaf && last->type > 0 ? HS_SPREADS : 0;
}

static size_t pool_size(const struct hs_spec *spec)
{
    struct hs_crush_selection s;
    return hs_crush_select(&s, spec, NULL) ? s.pool.size : 0;
}

static const struct hs_option crush_options[] = {
    {"rule", HS_TEXT, "",
     .help = "the rule's name or id; unset, the pool's rule or the map's first"},
    {"pool", HS_TEXT, "", .help = "the pool's name or id; unset, the only one, or else 1"},
    {"pg_num", HS_COUNT, "", "the placement groups; unset, the pool's number, or else 4096", 1,
     HS_CRUSH_MOST_PGS, HS_DETAILS(.caption = "placement groups", .cheaper = HS_LOWER_IS_CHEAPER)},
    {"pgp_num", HS_COUNT, "",
     "how many of them are placed apart; unset, the pool's number, or pg_num", .min = 1,
     .max = HS_CRUSH_MOST_PGS},
    {"hash", HS_CHOICE, "rjenkins",
     "the hash of object names; with none, a key is CRUSH's input, and has no placement group",
     HS_CHOICES("rjenkins", "none")},
    {0},
};

static const char crush_name[] = "crush";

#define CRUSH_SCHEME                                                                             \
    .name = crush_name, .summary = "Ceph's CRUSH with straw2 buckets, and its placement groups", \
    .options = crush_options, .traits = HS_USES_WEIGHTS, .option_traits = crush_traits,          \
    .zero_weight = HS_ZERO_IS_DOWN, .key_hasher = crush_hasher, .check = crush_check,            \
    .build = crush_build, .lookup = crush_lookup

const struct hs_scheme hs_crush_scheme = {CRUSH_SCHEME, .layout = crush_layout};

static const struct hs_scheme *variant(const struct hs_spec *spec)
{
    static const struct hs_scheme without_groups = {CRUSH_SCHEME};
    return hs_spec_is(spec, "hash", "none") ? &without_groups : &hs_crush_scheme;
}

const struct hs_extension hs_crush_extension = {
    .note = "Give the output of `crushtool -d` as the nodes, and that of `ceph osd dump` in the "
            "same file. Any other nodes are OSDs, with a host for each zone.",
    .replicate = replicate,
    .prepare_replicas = prepare_replicas,
    .variant = variant,
    .fit_nodes = hs_crush_fit_nodes,
    .usual_replicas = pool_size,
};
