/* Builds a node set, and refuses names that are empty or come twice. Zeroed, it is empty. */
#ifndef SIM_INPUT_NODES_NODE_LIST_H
#define SIM_INPUT_NODES_NODE_LIST_H

#include <string.h>

#include "schemes/spec.h"
#include "sim/base/dictionary.h"
#include "sim/base/figure.h"

#include "sim/input/format/doubts.h"
#include "sim/input/keys/request_key.h"
#include "sim/model/membership.h"

/* One member of a Redis cluster. A master and its replicas are a shard, and hold the same data. */
struct shard_member {
    const char *id;
    const char *master_id; /* its own id if it is a master */
    hs_node_id node;       /* in the node list; HS_NO_NODE for a replica */
};

static inline int compare_member_ids(const void *a, const void *b)
{
    return strcmp(((const struct shard_member *)a)->id, ((const struct shard_member *)b)->id);
}

/* All zero for nodes that came from no config. */
struct deployment {
    const char *system; /* as people write it: "HAProxy" */

    /*
     * Why the config has no scheme, as a whole error message, or NULL if it has one. Its servers
     * can still be placed by a scheme that the user names.
     */
    const char *unmodelled;
    const char *omission;   /* its cause alone, or "" if naming the scheme is all that it takes */
    const char *own_scheme; /* that it suggests */
    const char *guess;      /* why the shares hold, but not the node of a given key; or NULL */
    const struct hs_spec *nearest; /* the scheme as far as the config sets it, or NULL */

    struct request_key request_key;
    const struct shard_member *members; /* sorted by id */
    size_t member_count;
};

enum figure_kind { FIGURE_OBSERVED, FIGURE_CAPACITY, FIGURE_KINDS };

struct node_list {
    struct node_set set;
    const struct hs_spec *spec; /* the scheme of the config that it came from, or NULL */
    const char *weightless_at;  /* the file and line of a node table's first weight of 0, or NULL */
    bool holds_on_failure;      /* whether the config's system leaves a down node its keys */
    bool has_pools;             /* whether its file is of a kind in which --pool can choose */
    struct deployment deployment;
    struct hs_node *nodes;
    const char **addresses; /* one for each node, NULL until the reader sets it */
    struct node_column *columns;
    double *figures[FIGURE_KINDS]; /* what `set` has as capacities and observed */
    struct doubts doubts;
    struct dictionary names;
    struct hs_arena memory; /* also for what the nodes point to */
};

/* Appends a live node of weight 1, and points to it until the next call. NULL is an error. */
struct hs_node *node_list_add(struct node_list *list, struct hs_key name, struct hs_error *error);

/* Gives the latest node its figure, which all before it must have too. Units may not be mixed. */
bool node_list_set_figure(struct node_list *list, enum figure_kind kind, struct figure figure,
                          struct hs_error *error);

/*
 * Once the list has all its nodes: adds a column, of width 1 unless it says otherwise, and returns
 * its values for the caller to fill in. Its machines may come in any order and more than once, and
 * are copied. NULL is an error.
 */
const char **node_list_add_column(struct node_list *list, struct node_column column,
                                  struct hs_error *error);

bool node_list_generate(struct node_list *list, size_t count, struct hs_error *error);

/* From and to names joined by commas. */
bool node_list_split(struct node_list *list, const char *names, struct hs_error *error);
const char *node_list_join(struct node_list *list, struct hs_error *error);

void node_list_free(struct node_list *list);

#endif
