/* Virtual nodes: many points a node even the ring out, by the square root of their number. */
#include "schemes/extension.h"
#include "schemes/libraries.h"
#include "schemes/table/named_ring.h"

enum { OPTION_SEARCH = 3 };
enum search { SEARCH_INDEXED, SEARCH_BINARY };
static const char *const search_names[] = {"indexed", "binary", NULL};

static const struct hs_option vnodes_options[] = {
    HS_POINTS_OPTION,
    HS_LABEL_OPTION,
    HS_HASH_OPTION,
    [OPTION_SEARCH] = {"search", HS_CHOICE, "indexed",
                       "how a point is found; changes only the speed", .choices = search_names},
    HS_MORE_OPTIONS(hs_many_points_options),
};

/* The textbook search over all points, as most clients do it. */
static hs_node_id binary_search(struct hs_points points, uint64_t hash)
{
    const size_t point = hs_bisect(points.positions, 0, points.count, hash);
    return points.owners[point < points.count ? point : 0];
}

static void vnodes_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                          hs_node_id *owners)
{
    if (p->spec->values[OPTION_SEARCH].number == SEARCH_INDEXED) {
        hs_named_ring_lookup(p, hashes, count, owners);
        return;
    }
    const struct hs_ring *ring = p->state;
    const uint64_t size = ((const struct hs_ring_recipe *)p->history)->size;
    for (size_t i = 0; i < count; i++)
        owners[i] = binary_search(ring->points, size > 0 ? hashes[i] % size : hashes[i]);
}

const struct hs_scheme hs_vnodes_scheme = {
    .name = "vnodes",
    .summary = "a ring with many points a node, in proportion to its weight",
    .options = vnodes_options,
    .traits = HS_USES_NAMES | HS_USES_WEIGHTS | HS_USES_TOKENS,
    .option_traits = hs_ring_traits,
    .key_hasher = hs_ring_key_hasher,
    .check = hs_named_ring_check,
    .build = hs_named_ring_build,
    .lookup = vnodes_lookup,
    .walk = hs_named_ring_walk,
    .layout = hs_named_ring_layout,
    .expected_shares = hs_named_ring_expected_shares,
    .expected_move = hs_named_ring_expected_move,
};

static bool vnodes_warns(const struct hs_spec *spec, struct hs_error *warning)
{
    const struct hs_library *library = hs_library_of(spec);
    if (!library || !library->outdated || hs_spec_given(spec, "hash"))
        return hs_ring_warns(spec, warning);
    hs_error_set(warning, HS_ERROR_INPUT, "models an old version. %s", library->outdated);
    return true;
}

const struct hs_extension hs_vnodes_extension = {
    .warns = vnodes_warns,
    .keeps_candidates = hs_named_ring_keeps_candidates,
};
