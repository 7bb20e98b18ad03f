/*
 * Rendezvous (Thaler and Ravishankar; weighted by Schindelhauer and Schomaker): even load and least
 * movement through any change, for a lookup that asks every node.
 */
#include <math.h>
#include <string.h>

#include "schemes/extension.h"
#include "schemes/hash/key_text.h"
#include "schemes/placement.h"
#include "schemes/table/described_rendezvous.h"
#include "schemes/table/nodes.h"
#include "schemes/table/rendezvous.h"

static unsigned rendezvous_traits(const struct hs_spec *spec)
{
    return (hs_is_described_rendezvous(spec) ? 0 : HS_USES_WEIGHTS) |
           (hs_spec_is(spec, "tie", "first") ? 0 : HS_ORDER_FREE);
}

static bool is_described(const struct hs_placement *p)
{
    return p->hasher.hash == &hs_key_reference;
}

static bool rendezvous_build(struct hs_placement *p, const struct hs_placement *previous,
                             struct hs_error *error)
{
    return is_described(p) ? hs_described_rendezvous_build(p, error)
                           : hs_rendezvous_build(p, previous, error);
}

static void rendezvous_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                              hs_node_id *owners)
{
    if (!is_described(p)) {
        hs_rendezvous_lookup(p, hashes, count, owners);
        return;
    }
    for (size_t i = 0; i < count; i++)
        owners[i] = hs_described_rendezvous_walk(p, &(struct hs_walk){.hash = hashes[i]});
}

static hs_node_id rendezvous_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    return is_described(p) ? hs_described_rendezvous_walk(p, walk) : hs_rendezvous_walk(p, walk);
}

/* A node's chance of the highest score. Described scores ignore weights. */
static double chance(const struct hs_placement *p, size_t node)
{
    return is_described(p) ? hs_is_up(p, node) / (double)p->live_count : hs_fair_share(p, node);
}

/*
 * Whether the nodes' scores for a key are as good as independent. Described ones are so only under
 * a wide hash that mixes well, and FNV does not.
 */
static bool has_exact_shares(const struct hs_placement *p)
{
    const struct hs_hash *hash = hs_hash_find(hs_spec_text(p->spec, "hash"));
    return hs_hash_is_wide(hash) && !(is_described(p) && strncmp(hash->name, "fnv", 3) == 0);
}

static bool rendezvous_shares(const struct hs_placement *p, double *shares)
{
    for (size_t node = 0; node < p->node_count; node++)
        shares[node] = chance(p, node);
    return has_exact_shares(p);
}

static bool rendezvous_expected_shares(const struct hs_placement *p,
                                       struct hs_expected_share *shares)
{
    for (size_t node = 0; node < p->node_count; node++)
        shares[node].mean = chance(p, node);
    return true;
}

/*
 * The weight that a node must beat to have a key both before and after the change, its own
 * included. `ratio` is its share before over its share after.
 */
static double joint_weight(const struct hs_placement *before, const struct hs_placement *after,
                           double ratio)
{
    double sum = 0;
    for (size_t node = 0; node < after->node_count; node++)
        sum += fmax(chance(before, node), ratio * chance(after, node));
    return sum;
}

/* A key stays if one node scores highest both times. NAN if a node has changed its name. */
static double rendezvous_expected_move(const struct hs_placement *before,
                                       const struct hs_placement *after)
{
    double staying = 0;
    double ratio = NAN;
    double joint = NAN;
    for (size_t i = 0; i < before->live_count; i++) {
        const struct hs_node *was = &before->nodes[before->live[i]];
        const struct hs_node *is = &after->nodes[before->live[i]];
        if (is->state != HS_UP)
            continue;
        if (strcmp(was->name, is->name) != 0)
            return NAN;
        if (was->weight / is->weight != ratio) {
            ratio = was->weight / is->weight;
            joint = joint_weight(before, after,
                                 is_described(after)
                                     ? (double)after->live_count / (double)before->live_count
                                     : ratio * after->live_weight / before->live_weight);
        }
        staying += chance(before, before->live[i]) / joint;
    }
    return fmax(0, 1 - staying);
}

/* A node's score for a key does not depend on the other nodes. */
static bool rendezvous_keeps_candidates(const struct hs_placement *superset,
                                        const struct hs_placement *subset,
                                        const enum hs_node_state *states)
{
    (void)superset, (void)subset, (void)states;
    return true;
}

const struct hs_scheme hs_rendezvous_scheme = {
    .name = "rendezvous",
    .summary = "highest random weight: every node scores the key, and the best wins",
    .options = hs_rendezvous_options,
    .traits = HS_USES_NAMES | HS_MINIMAL,
    .option_traits = rendezvous_traits,
    .key_hasher = hs_rendezvous_key_hasher,
    .check = hs_described_rendezvous_check,
    .build = rendezvous_build,
    .lookup = rendezvous_lookup,
    .walk = rendezvous_walk,
    .shares = rendezvous_shares,
    .expected_shares = rendezvous_expected_shares,
    .expected_move = rendezvous_expected_move,
};

const struct hs_extension hs_rendezvous_extension = {
    .keeps_candidates = rendezvous_keeps_candidates,
};
