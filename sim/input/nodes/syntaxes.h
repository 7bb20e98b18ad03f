/* The syntaxes that only lists of nodes have, and the reader of any rows as nodes. */
#ifndef SIM_INPUT_NODES_SYNTAXES_H
#define SIM_INPUT_NODES_SYNTAXES_H

#include "sim/input/format/rows.h"
#include "sim/input/nodes/node_file.h"

#define AS_A_LIST "--node-format list (in an experiment, format: list)"

extern const struct syntax inventory_syntax, one_line_syntax, name_list_syntax, figure_syntax,
    host_port_weight_syntax, host_weight_syntax, srv_syntax, pod_syntax, resource_syntax;

/* What to look for in a file of nodes. */
struct headings node_headings(const struct node_options *options);

/* Tells the user how it read them. */
bool read_node_table(struct node_list *list, struct source *source, const struct syntax *syntax,
                     const struct node_options *options, struct hs_error *error);

/* Calls `add` for each name that a pattern such as "cache-[01:10]" stands for. */
bool expand_pattern(struct hs_key pattern, bool (*add)(void *context, struct hs_key name),
                    void *context, struct hs_error *error);

#endif
