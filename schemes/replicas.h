/* A key's copies: the first distinct nodes of its walk. */
#ifndef HS_REPLICAS_H
#define HS_REPLICAS_H

#include "schemes/scheme.h"

enum { HS_MAX_REPLICAS = 64 };

/* Zeroed, it means one copy. */
struct hs_replication {
    size_t replicas;
    bool spread; /* over distinct zones, as far as there are any */
};

/* Refuses a scheme that cannot give these replicas. */
bool hs_replication_check(struct hs_replication replication, const struct hs_spec *spec,
                          struct hs_error *error);

struct hs_replicator {
    const struct hs_placement *placement;
    size_t copies;     /* the replicas, or all live nodes if they are fewer */
    uint32_t *zone_of; /* by node; NULL unless copies are spread. No zone counts as one zone */
    size_t zones;      /* how many distinct ones the copies must be in */

    /* For a scheme whose extension has `replicate`, which is then `own_rule`. */
    struct hs_replication asked;
    void (*own_rule)(const struct hs_replicator *replicator, const uint64_t *hashes, size_t count,
                     hs_node_id *nodes);
    const void *state;
};

bool hs_replicator_init(struct hs_replicator *replicator, const struct hs_placement *placement,
                        struct hs_replication replication, struct hs_arena *memory,
                        struct hs_error *error);

/* Writes `copies` nodes. If the walk ends before it has met enough, the rest are HS_NO_NODE. */
void hs_replicate(const struct hs_replicator *replicator, uint64_t hash, hs_node_id *nodes);
void hs_replicate_block(const struct hs_replicator *replicator, const uint64_t *hashes,
                        size_t count, hs_node_id *nodes);

/* A key's candidates, from some other source than the walk of the replicator's placement. */
struct hs_candidates {
    /* The first candidate, or else the one after that of the last call. HS_NO_NODE ends them. */
    hs_node_id (*next)(struct hs_candidates *self, bool is_first);
};

void hs_replicate_among(const struct hs_replicator *replicator, struct hs_candidates *candidates,
                        hs_node_id *nodes);

/*
 * Sets `zones` anew, for a state in which only some of the placement's nodes are up. `states` goes
 * by node.
 */
void hs_replicator_count_zones(struct hs_replicator *replicator, const enum hs_node_state *states);

#endif
