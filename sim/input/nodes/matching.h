/* Decides which nodes of two lists are the same machine, and so still hold their data. */
#ifndef SIM_INPUT_NODES_MATCHING_H
#define SIM_INPUT_NODES_MATCHING_H

#include "sim/input/nodes/node_list.h"

enum match { MATCH_NAME, MATCH_ADDRESS, MATCH_SHARD, MATCH_LOOSELY /* as monitoring names them */ };

/* By enum match, and NULL-terminated. */
extern const char *const match_names[];

/* By shard for two Redis listings, by address if both lists have addresses, and else by name. */
enum match usual_match(const struct node_list *before, const struct node_list *after);

/*
 * For each node of `after`, the index in `before` of the same machine, or HS_NO_NODE for a new one.
 * The array lives in `memory`; NULL is an error.
 */
const hs_node_id *match_nodes(const struct node_list *before, const struct node_list *after,
                              enum match match, struct hs_arena *memory, struct hs_error *error);

/*
 * The `values` of the nodes in `file`, for those in `nodes`. It is an error if either has a node
 * that the other  lacks.
 */
const double *match_figures(const struct node_list *file, const double *values,
                            const struct node_list *nodes, struct hs_arena *memory,
                            struct hs_error *error);

#endif
