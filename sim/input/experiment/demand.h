/* Capacities, the demand and the measure, as an experiment or the command line gives them. */
#ifndef SIM_INPUT_EXPERIMENT_DEMAND_H
#define SIM_INPUT_EXPERIMENT_DEMAND_H

#include "sim/input/format/table_number.h"
#include "sim/input/inputs.h"
#include "sim/model/experiment.h"

/* A size such as "4TB", a rate such as "40000/s", or a bare number. It is above 0. */
bool parse_load(const char *what, const char *text, struct figure *load, struct hs_error *error);

struct capacity_request {
    const char *const *texts; /* one for each node, or one for all: a quantity, "equal" or a file */
    size_t count;
    const char *beside;  /* as for inputs_nodes() */
    struct input *nodes; /* that a file's names are matched with */
    const char *path;    /* is set to the file, if one was named */
};

/* Replaces `*set`, which has the request's nodes, with a copy that has the capacities. */
bool give_capacities(struct inputs *inputs, struct capacity_request *request,
                     const struct node_set **set, struct hs_error *error);

/*
 * Sets the cell's demand to `text`, or else to what its traffic or its keys' sizes say. It must be
 * in the unit of the capacities. The cell must have its nodes, keys, traffic and measure.
 */
bool settle_demand(struct cell *cell, const char *text, struct hs_error *error);

/* Refuses a chosen measure that there is none of, or that the cell does not have. */
bool check_measure(const struct cell *cell, struct hs_error *error);

#endif
