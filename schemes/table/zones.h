/* A placement's nodes, grouped by zone. */
#ifndef HS_TABLE_ZONES_H
#define HS_TABLE_ZONES_H

#include "schemes/scheme.h"

struct hs_zone {
    const char *name;        /* "" for the nodes without a zone */
    const hs_node_id *nodes; /* in any state, by rising id */
    size_t count, live;
};

struct hs_zones {
    struct hs_zone *items; /* by name */
    size_t count;
    uint32_t *of; /* by node: its zone's index */
};

bool hs_group_zones(struct hs_zones *zones, const struct hs_placement *p, struct hs_arena *memory,
                    struct hs_error *error);

#endif
