/* Places keys on a cluster whose down nodes may keep theirs. */
#include "sim/model/on_failure.h"

#include "schemes/extension.h"

const char *const on_failure_names[] = {"remap", "hold", NULL};

bool has_owners(enum on_failure rule, const struct hs_cluster *cluster)
{
    for (const struct hs_node *node = cluster->nodes; node < cluster->nodes + cluster->count;
         node++)
        if (owns_keys(rule, node))
            return true;
    return false;
}

/* Makes `cluster` what a scheme sees: if need be, a copy in `memory` with the held nodes up. */
static bool mark_held_nodes_up(enum on_failure rule, struct hs_cluster *cluster,
                               struct hs_arena *memory, struct hs_error *error)
{
    if (rule == ON_FAILURE_REMAP)
        return true;
    struct hs_node *nodes =
        hs_arena_copy(memory, cluster->nodes, cluster->count, sizeof *nodes, error);
    if (!nodes)
        return false;
    for (size_t i = 0; i < cluster->count; i++)
        if (is_held(rule, &nodes[i]))
            nodes[i].state = HS_UP;
    cluster->nodes = nodes;
    return true;
}

struct hs_placement *prepare_placement(enum on_failure rule, const struct hs_spec *spec,
                                       const struct hs_cluster *cluster,
                                       const struct hs_context *context, struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct hs_cluster seen = *cluster;
    struct hs_placement *p = mark_held_nodes_up(rule, &seen, &memory, error)
                                 ? hs_placement_prepare(spec, &seen, context, error)
                                 : NULL;
    hs_arena_free(&memory);
    return p;
}

struct hs_placement *place_cluster(enum on_failure rule, const struct hs_spec *spec,
                                   const struct hs_cluster *cluster,
                                   const struct hs_context *context,
                                   const struct hs_placement *previous, struct hs_error *error)
{
    struct hs_placement *p = prepare_placement(rule, spec, cluster, context, error);
    if (p && hs_placement_build(p, previous, error))
        return p;
    hs_placement_free(p);
    return NULL;
}

struct hs_placement *place_outgoing(enum on_failure rule, const struct hs_spec *spec,
                                    const struct hs_cluster *cluster,
                                    const struct hs_placement *previous, struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct hs_node *nodes =
        hs_arena_copy(&memory, cluster->nodes, cluster->count, sizeof *nodes, error);
    for (size_t i = 0; nodes && i < previous->node_count; i++) {
        nodes[i].tokens = previous->nodes[i].tokens;
        nodes[i].token_count = previous->nodes[i].token_count;
    }
    const struct hs_cluster with_tokens = {nodes, cluster->count, cluster->order};
    struct hs_placement *p =
        nodes ? place_cluster(rule, spec, &with_tokens, &previous->context, previous, error) : NULL;
    hs_arena_free(&memory);
    return p;
}
