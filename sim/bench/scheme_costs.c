/* Times one scheme's lookups, its build and one membership change. */
#include "sim/bench/scheme_costs.h"

#include "sim/model/membership.h"
#include "sim/model/pcg.h"

enum { HASH_COUNT = 1000 * HS_BLOCK };

bool fixture_init(struct bench_fixture *fixture, size_t most_nodes, enum hs_simd simd,
                  struct hs_arena *memory, struct hs_error *error)
{
    struct short_text *names = hs_arena_alloc(memory, most_nodes, sizeof *names, error);
    *fixture = (struct bench_fixture){
        .simd = simd,
        .nodes = hs_arena_alloc(memory, most_nodes, sizeof *fixture->nodes, error),
        .hashes = hs_arena_alloc(memory, HASH_COUNT, sizeof *fixture->hashes, error),
    };
    if (!names || !fixture->nodes || !fixture->hashes)
        return false;
    for (size_t i = 0; i < most_nodes; i++) {
        names[i] = generated_name(i);
        fixture->nodes[i] = (struct hs_node){.name = names[i].text, .weight = 1};
    }
    return true;
}

static void draw_hashes(struct bench_fixture *fixture, uint64_t max)
{
    if (fixture->hash_max == max)
        return;
    struct pcg random = pcg_seeded(0, 0);
    for (size_t i = 0; i < HASH_COUNT; i++)
        fixture->hashes[i] = pcg_up_to(&random, max);
    fixture->hash_max = max;
}

/* The failed nodes are a random sample, and the same for every scheme. */
static struct hs_cluster set_cluster(struct bench_fixture *fixture, size_t nodes, size_t failed)
{
    struct pcg random = pcg_seeded(0, 1);
    for (size_t i = 0; i < nodes; i++) {
        const bool fails = pcg_below(&random, nodes - i) < failed;
        fixture->nodes[i].state = fails ? HS_DOWN : HS_UP;
        failed -= fails;
    }
    return (struct hs_cluster){.nodes = fixture->nodes, .count = nodes};
}

bool fixture_accepts(struct bench_fixture *fixture, const struct hs_spec *spec, size_t nodes,
                     struct hs_error *error)
{
    const struct hs_cluster cluster = set_cluster(fixture, nodes, 0);
    return hs_placement_check(spec, &cluster, error);
}

struct timed_build {
    const struct hs_spec *spec;
    struct hs_cluster cluster;
    struct hs_context context;
    const struct hs_placement *previous;
    struct hs_placement *built; /* by the latest round */
    struct hs_error *error;
};

static bool build(void *context, size_t rounds)
{
    struct timed_build *b = context;
    do {
        hs_placement_free(b->built);
        b->built = hs_placement_new(b->spec, &b->cluster, &b->context, b->previous, b->error);
    } while (b->built && --rounds > 0);
    return b->built != NULL;
}

struct timed_lookup {
    struct bench_fixture *fixture;
    const struct hs_placement *placement;
    volatile hs_node_id consumed;
};

static bool look_up_singly(void *context, size_t rounds)
{
    struct timed_lookup *s = context;
    const struct hs_placement *p = s->placement;
    const uint64_t *hashes = s->fixture->hashes;
    const unsigned zero = opaque_zero();
    size_t at = s->fixture->next_hash;
    hs_node_id owner = 0;
    while (rounds-- > 0) {
        const uint64_t hash = hashes[at] | (owner & zero);
        hs_lookup(p, &hash, 1, &owner);
        at = at + 1 < HASH_COUNT ? at + 1 : 0;
    }
    s->fixture->next_hash = at;
    s->consumed = owner;
    return true;
}

static bool look_up_blocks(void *context, size_t rounds)
{
    struct timed_lookup *s = context;
    struct bench_fixture *fixture = s->fixture;
    hs_node_id owners[HS_BLOCK];
    while (rounds-- > 0) {
        if (fixture->next_hash > HASH_COUNT - HS_BLOCK)
            fixture->next_hash = 0;
        hs_lookup(s->placement, fixture->hashes + fixture->next_hash, HS_BLOCK, owners);
        fixture->next_hash = (fixture->next_hash + HS_BLOCK) % HASH_COUNT;
        s->consumed = owners[rounds % HS_BLOCK];
    }
    return true;
}

static void time_lookups(struct bench_fixture *fixture, const struct hs_placement *p,
                         struct bench_row *row)
{
    struct timed_lookup searcher = {fixture, p, 0};
    add_repeat(&row->costs[COST_BATCH], time_work(look_up_blocks, &searcher) / HS_BLOCK);
    add_repeat(&row->costs[COST_SINGLE], time_work(look_up_singly, &searcher));
}

static bool time_build(struct timed_build *builder, struct repeats *repeats)
{
    add_repeat(repeats, time_work(build, builder));
    return builder->built != NULL;
}

/* The change is the failure of the middle live node. */
static bool time_change(struct bench_fixture *fixture, const struct timed_build *first,
                        struct repeats *repeats)
{
    const struct hs_placement *p = first->built;
    if (p->live_count == 1)
        return true;
    struct timed_build next = *first;
    next.previous = p;
    next.built = NULL;
    fixture->nodes[p->live[p->live_count / 2]].state = HS_DOWN;
    const bool ok = time_build(&next, repeats);
    hs_placement_free(next.built);
    return ok;
}

bool time_scheme(struct bench_fixture *fixture, const struct hs_spec *spec, size_t lookups,
                 struct bench_row *row, struct hs_error *error)
{
    struct timed_build builder = {
        .spec = spec,
        .cluster = set_cluster(fixture, row->size, row->failed),
        .context = {fixture->simd, {1, 2}, .most_nodes = row->size},
        .error = error,
    };
    draw_hashes(fixture, hs_spec_hash(spec)->max);
    if (!time_build(&builder, &row->costs[COST_BUILD]))
        return false;
    row->bytes = builder.built->memory.bytes;
    for (size_t i = 0; i < lookups; i++)
        time_lookups(fixture, builder.built, row);
    const bool ok = time_change(fixture, &builder, &row->costs[COST_CHANGE]);
    hs_placement_free(builder.built);
    return ok;
}
