/* Sorts nodes by zone, and cuts the list where the zone changes. */
#include "schemes/table/zones.h"

#include <stdlib.h>

#include "schemes/table/nodes.h"

struct zone_member {
    const char *zone;
    hs_node_id node;
};

static int by_zone_and_id(const void *left, const void *right)
{
    const struct zone_member *a = left;
    const struct zone_member *b = right;
    const int order = strcmp(a->zone, b->zone);
    return order != 0 ? order : a->node < b->node ? -1 : 1;
}

bool hs_group_zones(struct hs_zones *zones, const struct hs_placement *p, struct hs_arena *memory,
                    struct hs_error *error)
{
    struct zone_member *members = hs_arena_alloc(memory, p->node_count, sizeof *members, error);
    hs_node_id *nodes = hs_arena_alloc(memory, p->node_count, sizeof *nodes, error);
    *zones =
        (struct hs_zones){hs_arena_alloc(memory, p->node_count, sizeof *zones->items, error),
                          .of = hs_arena_alloc(memory, p->node_count, sizeof(uint32_t), error)};
    if (!members || !nodes || !zones->items || !zones->of)
        return false;
    for (hs_node_id node = 0; node < p->node_count; node++)
        members[node] = (struct zone_member){hs_zone_of(&p->nodes[node]), node};
    qsort(members, p->node_count, sizeof *members, by_zone_and_id);
    for (size_t i = 0; i < p->node_count; i++) {
        if (i == 0 || strcmp(members[i].zone, members[i - 1].zone) != 0)
            zones->items[zones->count++] = (struct hs_zone){members[i].zone, .nodes = nodes + i};
        nodes[i] = members[i].node;
        zones->of[nodes[i]] = (uint32_t)zones->count - 1;
        zones->items[zones->count - 1].count++;
        zones->items[zones->count - 1].live += hs_is_up(p, nodes[i]);
    }
    return true;
}
