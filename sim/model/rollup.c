/* Finds the groups of each node, and adds up what the groups weigh. */
#include "sim/model/rollup.h"

#include "sim/base/array.h"
#include "sim/base/span.h"

void group_ids_free(struct group_ids *ids)
{
    dictionary_free(&ids->numbers);
    hs_arena_free(&ids->memory);
}

static bool find_group(struct group_ids *ids, const char *name, hs_node_id *id,
                       struct hs_error *error)
{
    size_t count = ids->numbers.count;
    if (!dictionary_add_text(&ids->numbers, name, id, error))
        return false;
    const char **slot = *id == count ? ARRAY_PUSH(&ids->memory, ids->names, count, error) : &name;
    if (slot)
        *slot = name;
    return slot != NULL;
}

/* Each consumer gets a run of partitions, and the first ones get one more until none is left. */
static size_t consumer_by_range(size_t partition, size_t partitions, size_t consumers)
{
    const size_t each = partitions / consumers;
    const size_t longer = partitions % consumers;
    return partition < longer * (each + 1) ? partition / (each + 1) : (partition - longer) / each;
}

/* Group number `nth` of the node at `place` in the list, or NULL. */
static const char *group_name(const struct node_column *column, struct rollup_request request,
                              size_t place, size_t nth)
{
    const struct hs_placement *p = request.placement;
    const hs_node_id node = p->listed[place];
    switch (column->source) {
    case COLUMN_BY_RANGE:
        return column->machines[consumer_by_range(place, p->listed_count, column->machine_count)];
    case COLUMN_BY_ROUND_ROBIN:
        return column->machines[place % column->machine_count];
    case COLUMN_OF_ZONES:
        return p->nodes[node].zone;
    case COLUMN_OF_VALUES:
        break;
    }
    if (request.is_replaced)
        return column->values[place * column->width + nth];
    return node < request.cell->nodes->count ? column->values[node * column->width + nth] : NULL;
}

static bool map_nodes(struct rollup *rollup, struct rollup_request request, struct group_ids *ids,
                      struct hs_error *error)
{
    const struct hs_placement *p = request.placement;
    size_t memberships = 0;
    for (size_t i = 0; i < p->node_count * rollup->width; i++)
        rollup->of[i] = HS_NO_NODE;
    for (size_t place = 0; place < p->listed_count; place++) {
        for (size_t nth = 0; nth < rollup->width; nth++, memberships++) {
            const char *name = group_name(rollup->column, request, place, nth);
            if (!name && nth > 0)
                break;
            if (!find_group(ids, name ? name : NO_GROUP,
                            &rollup->of[p->listed[place] * rollup->width + nth], error))
                return false;
        }
    }
    rollup->spread = (double)memberships / (double)p->listed_count;
    return true;
}

static void weigh_groups(struct rollup *rollup, struct rollup_request request,
                         const struct group_ids *ids, struct hs_node *groups)
{
    const struct node_column *column = rollup->column;
    const struct hs_placement *p = request.placement;
    for (size_t i = 0; i < column->machine_count; i++) {
        hs_node_id id = 0;
        dictionary_find(&ids->numbers, span_of(column->machines[i]), &id);
        groups[id].weight = 1;
        if (request.capacities)
            rollup->capacities[id] = request.capacities[p->live[0]];
    }
    for (size_t i = 0; !column->machines && i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        groups[rollup->of[node]].weight += p->nodes[node].weight;
        if (request.capacities)
            rollup->capacities[rollup->of[node]] += request.capacities[node];
    }
}

bool roll_up(struct rollup *rollup, struct rollup_request request, struct group_ids *ids,
             struct hs_arena *memory, struct hs_error *error)
{
    const struct grouping *by = &request.cell->by;
    const struct node_column *column = request.is_replaced ? by->after : by->column;
    *rollup = (struct rollup){column, .width = column->values ? column->width : 1,
                              .node_count = request.placement->node_count};
    for (size_t i = 0; i < column->machine_count; i++)
        if (!find_group(ids, column->machines[i], &(hs_node_id){0}, error))
            return false;
    rollup->of =
        hs_arena_alloc(memory, rollup->node_count * rollup->width, sizeof *rollup->of, error);
    if (!rollup->of || !map_nodes(rollup, request, ids, error))
        return false;

    const size_t count = ids->numbers.count;
    struct hs_node *groups = hs_arena_alloc(memory, count, sizeof *groups, error);
    hs_node_id *live = hs_arena_alloc(memory, count, sizeof *live, error);
    if (request.capacities)
        rollup->capacities = hs_arena_alloc(memory, count, sizeof(double), error);
    if (!groups || !live || (request.capacities && !rollup->capacities))
        return false;
    weigh_groups(rollup, request, ids, groups);
    rollup->groups = (struct hs_placement){.nodes = groups, .node_count = count, .live = live};
    for (hs_node_id id = 0; id < count; id++) {
        groups[id].name = ids->names[id];
        groups[id].state = groups[id].weight > 0 ? HS_UP : HS_GONE;
        if (groups[id].state == HS_UP)
            live[rollup->groups.live_count++] = id;
        rollup->groups.live_weight += groups[id].weight;
    }
    return true;
}

/* A node that joins again may bring another zone. */
size_t count_most_groups(const struct cell *cell, size_t most_nodes)
{
    return most_nodes + cell->by.column->machine_count + cell->scenario.event_count + 1;
}

void sum_by_group(const struct rollup *rollup, const double *values, double *sums)
{
    memset(sums, 0, rollup->groups.node_count * sizeof *sums);
    for (size_t i = 0; i < rollup->node_count * rollup->width; i++)
        if (rollup->of[i] != HS_NO_NODE)
            sums[rollup->of[i]] += values[i / rollup->width];
}
