/* `by`, `consumers` and `assignor`, in flags and in experiments alike. */
#ifndef SIM_INPUT_NODES_GROUPING_H
#define SIM_INPUT_NODES_GROUPING_H

#include "sim/model/experiment.h"

enum { MAX_CONSUMERS = 100000 };

#define NO_GROUPING "none"

extern const char *const assignor_names[];

/* As the user gave them. Zeroed, it asks for nothing. */
struct grouping_request {
    const char *by;
    uint64_t consumers;
    size_t assignor;
    bool has_assignor;
};

/* Whether `by` can only mean a column that a node table must have. */
bool names_a_column(const char *by);

/* Sets `cell->by`, once the cell is otherwise whole. It refuses what cannot be rolled up. */
bool settle_grouping(struct cell *cell, struct grouping_request request, struct hs_arena *memory,
                     struct hs_error *error);

/* NULL if the nodes have no column of that name. */
const struct node_column *find_node_column(const struct node_set *set, const char *name);

#endif
