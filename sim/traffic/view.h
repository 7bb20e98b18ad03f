/* Where the clients that know one state of the cluster send each key. */
#ifndef SIM_TRAFFIC_VIEW_H
#define SIM_TRAFFIC_VIEW_H

#include "schemes/in_flight.h"
#include "sim/traffic/routing.h"

/* The schemes in use. While a switch is under way, each key has a time at which it changes over. */
struct schemes_in_use {
    const struct hs_spec *spec;
    const struct hs_spec *outgoing; /* NULL unless some keys may still follow it */
    struct moment switched;         /* when the switch began */
    nanos over;                     /* how long it takes */
};

struct view {
    struct moment since;              /* from which clients start to learn of it */
    struct hs_placement *placement;   /* NULL if no node is up */
    const struct hs_placement *sized; /* see placement_by_capacity(); of any groups */
    const hs_node_id *group_of;       /* by node; NULL unless the results are by group */
    struct view *older;
    uint64_t sent; /* the requests that it has sent to nodes in the present window */

    struct schemes_in_use schemes;
    struct view *outgoing; /* the same nodes under the outgoing scheme, or NULL */

    const struct key_hashes *hashes; /* by the placement's hash function */
    struct hs_admission admission;   /* has a placement if requests in flight are bounded */
    struct hs_replicator replicator;
    hs_node_id *hot_nodes;    /* `copies` for each hot key; HS_NO_NODE where nodes ran out */
    hs_node_id *owners;       /* by key, under a bound on all keys or requests */
    struct key_spill *spills; /* of those keys, in their order */
    size_t spill_count;
    struct hs_arena memory;
};

/* `previous` is the latest view that has a placement, or NULL at the start. NULL is an error. */
struct view *view_new(struct routing *routing, const struct schemes_in_use *schemes,
                      const struct hs_cluster *cluster, const struct view *previous,
                      struct hs_error *error);

/* Call it when a surge has begun or ended, since a bound on all requests then divides keys anew. */
bool view_reweigh(struct view *view, const struct routing *routing, struct hs_error *error);

/* Frees the older ones too. */
void view_free(struct view *view);

/* Gives each key its hash and its owner. With no node up, those are 0 and HS_NO_NODE. */
void view_owners(const struct view *view, const struct routing *routing, const uint64_t *keys,
                 size_t count, uint64_t *hashes, hs_node_id *owners);

/*
 * The view or its outgoing one, whichever the key follows at the time of request `number`, for a
 * client that is late by the part `lateness` of the propagation time.
 */
const struct view *view_for_key(const struct view *view, const struct routing *routing,
                                uint64_t key, int64_t number, double lateness);

/* Drops the outgoing view if at request `number` every client has switched every key. */
void view_finish_switch(struct view *view, const struct traffic *traffic, int64_t number);

/* The node that a request goes to if the bound divides its key; otherwise the owner. */
hs_node_id view_spill_node(const struct view *view, uint64_t key, hs_node_id owner,
                           uint16_t variate);

/* The nodes that keep a key, and how many they are: its hot copies, its replicas, or its owner. */
size_t view_holders(const struct view *view, const struct routing *routing, uint64_t key,
                    uint64_t hash, hs_node_id owner, hs_node_id holders[HS_MAX_REPLICAS]);

#endif
