/*
 * Multi-probe (Appleton and O'Reilly): one point a node, and several probes a key. The probe that
 * is closest before a point picks the node. That caps the peak, but does not lift the lowest.
 */
#include <math.h>
#include <stdlib.h>

#include "schemes/table/named_ring.h"
#include "schemes/table/waiting.h"

enum { MOST_PROBES = HS_BLOCK };

struct multiprobe {
    struct hs_ring ring;   /* first, so that hs_ring_lookup() takes this state for a ring */
    uint64_t *position_of; /* by node */
    size_t probes;
};

static const struct hs_option multiprobe_options[] = {
    {"probes", HS_COUNT, "21", "probes a key; the peak load tends to probes / (probes - 1)",
     .min = 1, .max = MOST_PROBES, HS_DETAILS(.caption = "probes", .cheaper = HS_LOWER_IS_CHEAPER)},
    HS_HASH_OPTION,
    {0},
};

static bool multiprobe_build(struct hs_placement *p, const struct hs_placement *previous,
                             struct hs_error *error)
{
    (void)previous;
    struct multiprobe *state = hs_arena_alloc(&p->memory, 1, sizeof *state, error);
    uint64_t *position_of = hs_arena_alloc(&p->memory, p->node_count, sizeof *position_of, error);
    struct hs_ring *ring = hs_ring_start(p, p->live_count, error);
    if (!state || !position_of || !ring)
        return false;
    for (size_t i = 0; i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        ring->points.positions[i] = position_of[node] = hs_hash_name(p->nodes[node].name);
        ring->points.owners[i] = node;
    }
    if (!hs_ring_finish(p, ring, hs_smaller_name_wins, error))
        return false;
    *state = (struct multiprobe){*ring, position_of, (size_t)hs_spec_number(p->spec, "probes")};
    p->state = state;
    return true;
}

struct nearest_node {
    hs_node_id node;
    uint64_t distance;
};

/* The closest point to any of the key's probes, once each has moved on by `offset`. */
static struct nearest_node closest(const struct hs_placement *p, uint64_t hash, uint64_t offset)
{
    const struct multiprobe *state = p->state;
    uint64_t probes[MOST_PROBES];
    hs_node_id nodes[MOST_PROBES];
    size_t count = 0;
    do
        probes[count] = hs_redraw(hash, count + 1) + offset;
    while (++count < state->probes);
    hs_ring_lookup(p, probes, count, nodes);

    struct nearest_node best = {nodes[0], UINT64_MAX};
    for (size_t i = 0; i < count; i++) {
        const uint64_t distance = state->position_of[nodes[i]] - probes[i];
        best.node = hs_select(distance < best.distance, nodes[i], best.node);
        best.distance = distance < best.distance ? distance : best.distance;
    }
    return best;
}

static void multiprobe_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                              hs_node_id *owners)
{
    for (size_t i = 0; i < count; i++)
        owners[i] = closest(p, hashes[i], 0).node;
}

/* Nodes in order of distance, which is the order in which they would inherit the key. */
static hs_node_id multiprobe_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    const struct multiprobe *state = p->state;
    if (walk->steps++ == state->probes * p->live_count)
        return HS_NO_NODE;
    const struct nearest_node next = closest(p, walk->hash, walk->cursor);
    walk->cursor += next.distance + 1;
    return next.node;
}

struct probe_gap {
    double length; /* as a fraction of the ring */
    hs_node_id node;
};

static int longest_first(const void *left, const void *right)
{
    const double a = ((const struct probe_gap *)left)->length;
    const double b = ((const struct probe_gap *)right)->length;
    return (a < b) - (a > b);
}

/*
 * Let S(x) be the chance that one probe is further than x from its point. The best of K probes
 * falls between two neighbouring gap lengths with chance S(shorter)^K - S(longer)^K, and is then
 * equally likely to be in each of the gaps that are long enough.
 */
static void divide_among_gaps(const struct probe_gap *gaps, size_t count, double probes,
                              double *shares)
{
    double further = 0;
    for (size_t i = 0; i < count; i++) {
        const double shorter = i + 1 < count ? gaps[i + 1].length : 0;
        const double next = further + (double)(i + 1) * (gaps[i].length - shorter);
        shares[gaps[i].node] = (pow(next, probes) - pow(further, probes)) / (double)(i + 1);
        further = next;
    }
    for (size_t i = count - 1; i > 0; i--)
        shares[gaps[i - 1].node] += shares[gaps[i].node];
}

static bool multiprobe_shares(const struct hs_placement *p, double *shares)
{
    const struct multiprobe *state = p->state;
    const struct hs_points points = state->ring.points;
    struct probe_gap *gaps = calloc(points.count, sizeof *gaps);
    if (!gaps)
        return false;
    for (size_t i = 0; i < points.count; i++) {
        const uint64_t start = points.positions[(i > 0 ? i : points.count) - 1];
        const double length = 0x1p-64 * (double)(points.positions[i] - start);
        gaps[i] = (struct probe_gap){points.count > 1 ? length : 1, points.owners[i]};
    }
    qsort(gaps, points.count, sizeof *gaps, longest_first);
    divide_among_gaps(gaps, points.count, (double)state->probes, shares);
    free(gaps);
    return hs_hash_is_wide(p->hasher.hash);
}

const struct hs_scheme hs_multiprobe_scheme = {
    .name = "multiprobe",
    .summary = "one ring point a node; the closest of a key's several probes wins",
    .options = multiprobe_options,
    .traits = HS_USES_NAMES | HS_MINIMAL | HS_ORDER_FREE,
    .build = multiprobe_build,
    .lookup = multiprobe_lookup,
    .walk = multiprobe_walk,
    .shares = multiprobe_shares,
};
