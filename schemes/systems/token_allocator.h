/* A model of Cassandra's token allocator: a joining node picks tokens that even out the load. */
#ifndef HS_TOKEN_ALLOCATOR_H
#define HS_TOKEN_ALLOCATOR_H

#include "schemes/scheme.h"

/* One node's tokens. The first `held` are settled, and there is room for all `wanted`. */
struct hs_token_set {
    uint64_t *tokens;
    size_t held, wanted;
    uint64_t seed; /* for those that are drawn at random */
};

/*
 * Gives every listed node the tokens that it still wants, for a keyspace with this many replicas.
 * `sets` goes by hs_node_id. No settled token changes.
 */
bool hs_allocate_tokens(const struct hs_placement *p, struct hs_token_set *sets, size_t replicas,
                        struct hs_error *error);

#endif
