/* The small experiment that the flags of a command describe: one trial of each scheme given. */
#ifndef SIM_CLI_QUERY_H
#define SIM_CLI_QUERY_H

#include "sim/cli/flags.h"
#include "sim/input/inputs.h"
#include "sim/input/nodes/matching.h"
#include "sim/output/table_writer.h"
#include "sim/run/engine.h"

/* The flags that read_query() needs of every command. */
#define QUERY_FLAGS                                                                                \
    FLAG_SCHEME, FLAG_NODES, FLAG_POOL, FLAG_NODE_FORMAT, FLAG_NODE_COLUMN, FLAG_RESOLVE,          \
        FLAG_KEYS, FLAG_KEY_FORMAT, FLAG_KEY_COLUMN, FLAG_NO_HEADER, FLAG_ENCODING, FLAG_REPLICAS, \
        FLAG_SPREAD, FLAG_ON_FAILURE, FLAG_STRICT

/* Those that it also reads for the commands that judge loads. */
#define LOAD_FLAGS FLAG_MEASURE, FLAG_CAPACITY, FLAG_DEMAND

/* And for those that can report groups in place of nodes. */
#define GROUP_FLAGS FLAG_BY, FLAG_CONSUMERS, FLAG_ASSIGNOR

/* Start it zeroed but for the first four fields, and free it also after a failure. */
struct query {
    const char *default_keys;
    const char *default_scheme; /* for nodes that are no config; NULL makes --scheme required */
    bool keeps_order;           /* of a key file's rows */
    enum format format;         /* the command's default, until --format replaces it */

    struct experiment experiment;
    struct machine machine;
    struct input *nodes, *to; /* `to` is NULL without --to */
    enum match match;         /* how the nodes of the two were paired */
    struct inputs inputs;
};

bool read_query(struct query *query, struct arguments *arguments, struct hs_error *error);
bool run_query(struct query *query, result_fn *take, void *context, struct hs_error *error);
void query_free(struct query *query);

#endif
