/* What groups the nodes: a zone, a column of a table, a level of a config, or a group of consumers.
 */
#ifndef SIM_MODEL_NODE_COLUMN_H
#define SIM_MODEL_NODE_COLUMN_H

#include <stddef.h>

/* Where a column has a node's group from. Two are the assignors of Kafka. */
enum column_source { COLUMN_OF_VALUES, COLUMN_BY_RANGE, COLUMN_BY_ROUND_ROBIN, COLUMN_OF_ZONES };

struct node_column {
    const char *name;
    enum column_source source;

    /* `width` for each node, which is in all of those groups. Any that it lacks are NULL, and last.
     */
    const char *const *values;
    size_t width;

    /*
     * Without these, a group is made of its nodes, and has the sum of their weights. With them, the
     * nodes are partitions, and the groups are machines of one size, however many each has.
     */
    const char *const *machines;
    size_t machine_count;
    const char *machine_kind, *node_kind; /* "broker" and "partition" */
    const char *verb;                     /* what the one does with the other: "leads" */
};

/* What `by` chose for a cell. All NULL if the nodes are reported one by one. */
struct grouping {
    const struct node_column *column;
    const struct node_column *after; /* the same of a list that replaces the starting one */
};

/* What one of the column's groups is called in a sentence. */
static inline const char *group_kind(const struct node_column *column)
{
    return column->machine_kind ? column->machine_kind : column->name;
}

#endif
