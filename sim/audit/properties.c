/* The table of properties, and the check of each on one step of a history. */
#include "sim/audit/properties.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "schemes/table/nodes.h"
#include "sim/model/membership.h"

#define HASH "hash %#" PRIx64

enum { LAYOUT_EDGES = 200, WALKS = 100, WALK_LENGTH = 50 };

void look_up_sample(const struct hs_placement *p, const uint64_t *hashes, hs_node_id *owners)
{
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        owners[i] = HS_NO_NODE;
    for (size_t at = 0; at < SAMPLE_SIZE; at += HS_BLOCK)
        hs_lookup(p, hashes + at, SAMPLE_SIZE - at < HS_BLOCK ? SAMPLE_SIZE - at : HS_BLOCK,
                  owners + at);
}

static hs_node_id look_up_one(const struct hs_placement *p, uint64_t hash)
{
    hs_node_id owner = HS_NO_NODE;
    hs_lookup(p, &hash, 1, &owner);
    return owner;
}

static struct short_text name_of(hs_node_id node)
{
    return node == HS_NO_NODE ? (struct short_text){"no node"} : generated_name(node);
}

static bool agree(uint64_t hash, hs_node_id owner, hs_node_id other, const char *how,
                  struct hs_error *violation)
{
    return owner == other || hs_reject(violation, HASH " goes to %s, but to %s %s", hash,
                                       name_of(owner).text, name_of(other).text, how);
}

static bool all_agree(const struct audit_step *step, const struct hs_placement *other,
                      const char *how, struct hs_error *violation)
{
    hs_node_id owners[SAMPLE_SIZE];
    look_up_sample(other, step->hashes, owners);
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        if (!agree(step->hashes[i], step->now.owners[i], owners[i], how, violation))
            return false;
    return true;
}

static bool owners_are_live(const struct audit_step *step, struct hs_error *violation)
{
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        const hs_node_id owner = step->now.owners[i];
        if (!hs_is_up(step->now.placement, owner))
            return hs_reject(violation, HASH " goes to %s%s", step->hashes[i], name_of(owner).text,
                             owner == HS_NO_NODE ? "" : ", which is not up");
    }
    return true;
}

static bool blocks_do_not_matter(const struct audit_step *step, struct hs_error *violation)
{
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        if (!agree(step->hashes[i], step->now.owners[i],
                   look_up_one(step->now.placement, step->hashes[i]), "when it is looked up alone",
                   violation))
            return false;
    return true;
}

static bool simd_does_not_matter(const struct audit_step *step, struct hs_error *violation)
{
    struct hs_placement forced = *step->now.placement;
    while (forced.context.simd > HS_SIMD_SCALAR) {
        char how[sizeof(struct short_text)];
        snprintf(how, sizeof how, "at the level %s", hs_simd_name(--forced.context.simd));
        if (!all_agree(step, &forced, how, violation))
            return false;
    }
    return true;
}

static bool rebuild_agrees(const struct audit_step *step, const hs_node_id *order,
                           const struct hs_placement *previous, const char *how,
                           struct hs_error *violation)
{
    const struct hs_placement *now = step->now.placement;
    const struct hs_cluster cluster = {step->state.nodes, step->state.count, order};
    struct hs_placement *p =
        hs_placement_new(now->spec, &cluster, &now->context, previous, violation);
    const bool agrees = p && all_agree(step, p, how, violation);
    hs_placement_free(p);
    return agrees;
}

static bool builds_repeat(const struct audit_step *step, struct hs_error *violation)
{
    return rebuild_agrees(step, NULL, step->before.placement, "after a second build", violation);
}

static bool order_does_not_matter(const struct audit_step *step, struct hs_error *violation)
{
    hs_node_id order[MOST_HISTORY_NODES];
    for (size_t i = 0; i < step->state.count; i++)
        order[i] = (hs_node_id)(step->state.count - 1 - i);
    return rebuild_agrees(step, order, NULL, "when built afresh from the reversed list", violation);
}

static bool survivors_keep_keys(const struct audit_step *step, struct hs_error *violation)
{
    for (size_t i = 0; step->before.placement && i < SAMPLE_SIZE; i++) {
        const hs_node_id from = step->before.owners[i];
        const hs_node_id to = step->now.owners[i];
        if (from != to && hs_survives(step->before.placement, step->now.placement, from) &&
            hs_survives(step->before.placement, step->now.placement, to))
            return hs_reject(violation, HASH " moves from %s to %s", step->hashes[i],
                             name_of(from).text, name_of(to).text);
    }
    return true;
}

static bool agrees_with_layout(struct hs_layout layout, uint64_t hash, hs_node_id owner,
                               struct hs_error *violation)
{
    const uint64_t position = layout.max == UINT64_MAX ? hash : hash % (layout.max + 1);
    size_t low = 0;
    for (size_t high = layout.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (layout.ends[middle] < position)
            low = middle + 1;
        else
            high = middle;
    }
    return agree(hash, owner, layout.owners[low < layout.count ? low : 0], "by the layout",
                 violation);
}

static bool layout_is_true(const struct audit_step *step, struct hs_error *violation)
{
    const struct hs_placement *p = step->now.placement;
    const struct hs_layout layout = p->spec->scheme->layout(p);
    if (layout.count == 0 || !layout.space)
        return hs_reject(violation, "the layout has no intervals, or its space no name");
    for (size_t i = 1; i < layout.count; i++)
        if (layout.ends[i - 1] > layout.ends[i])
            return hs_reject(violation, "interval %zu ends before interval %zu", i, i - 1);
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        if (!agrees_with_layout(layout, step->hashes[i], step->now.owners[i], violation))
            return false;
    for (size_t i = 0; i < layout.count; i += 1 + layout.count / LAYOUT_EDGES) {
        const uint64_t end = layout.ends[i];
        const uint64_t after = end + (end < layout.max);
        if (!agrees_with_layout(layout, end, look_up_one(p, end), violation) ||
            !agrees_with_layout(layout, after, look_up_one(p, after), violation))
            return false;
    }
    return true;
}

/* Counts are binomial; six standard deviations and a few keys leave no room for chance. */
static bool shares_are_true(const struct audit_step *step, struct hs_error *violation)
{
    const struct hs_placement *p = step->now.placement;
    double shares[MOST_HISTORY_NODES] = {0};
    if (!p->spec->scheme->shares(p, shares))
        return true;
    double sum = 0;
    for (hs_node_id node = 0; node < p->node_count; node++) {
        double count = 0;
        for (size_t i = 0; i < SAMPLE_SIZE; i++)
            count += step->now.owners[i] == node;
        const double expected = SAMPLE_SIZE * shares[node];
        if (!(fabs(count - expected) <= 3 + 6 * sqrt(expected)))
            return hs_reject(violation, "%s has a share of %s, but gets %.0f of %d hashes",
                             name_of(node).text, format_quantity(UNIT_FRACTION, shares[node]).text,
                             count, SAMPLE_SIZE);
        sum += shares[node];
    }
    return fabs(sum - 1) <= 1e-9 || hs_reject(violation, "the shares add up to %.10g", sum);
}

static bool walks_are_true(const struct audit_step *step, struct hs_error *violation)
{
    const struct hs_placement *p = step->now.placement;
    for (size_t i = 0; i < WALKS; i++) {
        struct hs_walk walk = {.hash = step->hashes[i]};
        hs_node_id node = p->spec->scheme->walk(p, &walk);
        if (!agree(step->hashes[i], step->now.owners[i], node, "by its walk", violation))
            return false;
        for (size_t taken = 0; taken < WALK_LENGTH && node != HS_NO_NODE; taken++) {
            if (!hs_is_up(p, node))
                return hs_reject(violation, "the walk of " HASH " meets %s, which is not up",
                                 step->hashes[i], name_of(node).text);
            node = p->spec->scheme->walk(p, &walk);
        }
    }
    return true;
}

static bool is_minimal(const struct hs_spec *spec)
{
    return hs_spec_has(spec, HS_MINIMAL);
}

static bool is_order_free(const struct hs_spec *spec)
{
    return hs_spec_has(spec, HS_ORDER_FREE);
}

static bool has_layout(const struct hs_spec *spec)
{
    return spec->scheme->layout != NULL;
}

static bool has_shares(const struct hs_spec *spec)
{
    return spec->scheme->shares != NULL;
}

static bool has_walk(const struct hs_spec *spec)
{
    return spec->scheme->walk != NULL;
}

const struct property properties[PROPERTY_COUNT] = {
    {"live", "every key goes to a node that is up", NULL, owners_are_live},
    {"blocks", "a key has one node, alone or in a block", NULL, blocks_do_not_matter},
    {"simd", "all instruction sets agree", NULL, simd_does_not_matter},
    {"repeatable", "the same history gives the same placement", NULL, builds_repeat},
    {"minimal", "nothing moves between survivors", is_minimal, survivors_keep_keys},
    {"order-free", "list order and history do not matter", is_order_free, order_does_not_matter},
    {"layout", "the layout is sorted and agrees with lookups", has_layout, layout_is_true},
    {"shares", "the shares add up and agree with lookups", has_shares, shares_are_true},
    {"walk", "a walk starts at the owner and meets live nodes", has_walk, walks_are_true},
};
