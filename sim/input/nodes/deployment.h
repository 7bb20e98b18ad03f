/* What a system's config says about a pool, besides its nodes and its scheme. */
#ifndef SIM_INPUT_NODES_DEPLOYMENT_H
#define SIM_INPUT_NODES_DEPLOYMENT_H

#include <string.h>

#include "schemes/cluster.h"
#include "schemes/spec.h"
#include "sim/input/keys/request_key.h"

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

#endif
