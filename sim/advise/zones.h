/* The zones of a cluster, and the shares that replicas would give its nodes without any luck. */
#ifndef SIM_ADVISE_ZONES_H
#define SIM_ADVISE_ZONES_H

#include "schemes/placement.h"

struct zone_weight {
    const char *name;        /* "" for the nodes that have none */
    double weight, lightest; /* of all its live nodes, and of the lightest one */
};

struct zones {
    struct zone_weight *items;
    size_t count;
    uint32_t *of; /* each live node's zone, by its place among the live nodes */
};

bool list_zones(struct zones *zones, const struct hs_placement *p, struct hs_arena *memory,
                struct hs_error *error);

/* Whether the zones differ in weight. */
bool are_unequal(const struct zones *zones);

/*
 * Turns the live nodes' shares of the first copies, by place, into their expected shares of all
 * `copies`. Copies go to distinct nodes, and to distinct `zones` first unless that is NULL. The
 * result is exact for equal nodes in equal zones and for as many zones as copies, and otherwise
 * good to a few percent.
 */
bool expect_replica_shares(double *shares, size_t count, size_t copies, const struct zones *zones,
                           struct hs_error *error);

#endif
