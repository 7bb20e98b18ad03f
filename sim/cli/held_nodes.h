/* What the commands say about nodes that are down and keep their keys (--on-failure hold). */
#ifndef SIM_CLI_HELD_NODES_H
#define SIM_CLI_HELD_NODES_H

#include "sim/measure/results.h"
#include "sim/model/experiment.h"
#include "sim/output/table_writer.h"

/* How many of the cell's nodes are held: after its change if it has one, and else at the start. */
size_t count_held_nodes(const struct cell *cell);

/* The first cell that has any, or NULL. Only then do tables get the columns below. */
const struct cell *find_held_cell(const struct experiment *experiment);

/* Both do nothing if `held` is NULL. `values` are the figures of one measure. */
void add_held_columns(struct table_writer *writer, const struct cell *held);
void write_held_figures(struct table_writer *writer, const struct cell *held, const double *values);

#endif
