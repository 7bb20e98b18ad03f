/*
 * What becomes of a down node's keys. Under `remap` they go to other nodes. Under `hold` the node
 * keeps them: schemes place keys as if it were up, and those keys are unserved or a copy short.
 */
#ifndef SIM_MODEL_ON_FAILURE_H
#define SIM_MODEL_ON_FAILURE_H

#include "schemes/placement.h"
#include "sim/model/membership.h"

enum on_failure { ON_FAILURE_REMAP, ON_FAILURE_HOLD };
extern const char *const on_failure_names[];

/* Whether the node is down, and keeps its keys all the same. */
static inline bool is_held(enum on_failure rule, const struct hs_node *node)
{
    return rule == ON_FAILURE_HOLD && node->state == HS_DOWN && node->weight > 0;
}

static inline bool owns_keys(enum on_failure rule, const struct hs_node *node)
{
    return node_is_live(node) || is_held(rule, node);
}

/* Whether any node would own keys. If none would, there can be no placement. */
bool has_owners(enum on_failure rule, const struct hs_cluster *cluster);

/* As hs_placement_prepare() and hs_placement_new(), but the nodes that are held count as live. */
struct hs_placement *prepare_placement(enum on_failure rule, const struct hs_spec *spec,
                                       const struct hs_cluster *cluster,
                                       const struct hs_context *context, struct hs_error *error);
struct hs_placement *place_cluster(enum on_failure rule, const struct hs_spec *spec,
                                   const struct hs_cluster *cluster,
                                   const struct hs_context *context,
                                   const struct hs_placement *previous, struct hs_error *error);

/*
 * As place_cluster(), under the scheme that a gradual switch is leaving. `previous` is the latest
 * placement under that scheme, and the nodes get back the tokens that they have there.
 */
struct hs_placement *place_outgoing(enum on_failure rule, const struct hs_spec *spec,
                                    const struct hs_cluster *cluster,
                                    const struct hs_placement *previous, struct hs_error *error);

#endif
