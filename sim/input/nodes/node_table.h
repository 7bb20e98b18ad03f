/* Nodes from rows: a column of names, and perhaps of weights, zones, states, ids and tokens. */
#ifndef SIM_INPUT_NODES_NODE_TABLE_H
#define SIM_INPUT_NODES_NODE_TABLE_H

#include "sim/input/format/rows.h"
#include "sim/input/nodes/node_file.h"

/* What to look for in a file of nodes. */
struct headings node_headings(const struct node_options *options);

/* Opens and closes the rows. Appends to `account` which columns it used, for the user. */
bool read_node_table(struct node_list *list, struct rows *rows, struct hs_error *account,
                     struct hs_error *error);

#endif
