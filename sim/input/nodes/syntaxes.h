/* Syntaxes that only lists of nodes have. */
#ifndef SIM_INPUT_NODES_SYNTAXES_H
#define SIM_INPUT_NODES_SYNTAXES_H

#include "sim/input/format/rows.h"

/* An Ansible inventory in INI form. The headings' `member` chooses the group. */
extern const struct syntax inventory_syntax;

/* Names between blanks or commas, as from kubectl's jsonpath or in a program's source. */
extern const struct syntax one_line_syntax;

/* Lines of a fixed form. */
extern const struct syntax figure_syntax, host_port_weight_syntax, host_weight_syntax, srv_syntax,
    pod_syntax, resource_syntax;

/*
 * For a syntax that finds all its names first. load_for_names() gives the whole file, or NULL after
 * an error. The names that are then added must last as long as the rows, and next_name() gives
 * them.
 */
const char *load_for_names(struct rows *rows, struct hs_error *error);
bool add_name(struct rows *rows, struct hs_key name, struct hs_error *error);
enum reading next_name(struct rows *rows, struct hs_error *error);

#endif
