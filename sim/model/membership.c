/* Adds, names and finds nodes. A node keeps its id for the whole trial, even after it has left. */
#include "sim/model/membership.h"

#include <string.h>

#include "schemes/base/number.h"
#include "sim/base/dictionary.h"

#define NAME_PREFIX "node-"

struct short_text generated_name(uint64_t number)
{
    struct short_text name = {NAME_PREFIX};
    hs_format_decimal(number, name.text + strlen(NAME_PREFIX));
    return name;
}

static const char *keep_name(struct membership *membership, uint64_t number, struct hs_error *error)
{
    const struct short_text name = generated_name(number);
    return hs_arena_copy(membership->memory, name.text, strlen(name.text) + 1, 1, error);
}

static bool reserve(struct membership *membership, size_t more, struct hs_error *error)
{
    if (membership->count + more <= membership->capacity)
        return true;
    if (membership->count + more > MAX_NODES)
        return hs_reject(error, "a cluster holds %s nodes at most", grouped(MAX_NODES).text);
    const struct membership old = *membership;
    membership->capacity = 2 * old.count + more;
    membership->nodes = hs_arena_alloc(old.memory, membership->capacity, sizeof *old.nodes, error);
    membership->labels =
        hs_arena_alloc(old.memory, membership->capacity, sizeof *old.labels, error);
    membership->order = hs_arena_alloc(old.memory, membership->capacity, sizeof *old.order, error);
    if (old.start->capacities)
        membership->capacities =
            hs_arena_alloc(old.memory, membership->capacity, sizeof(double), error);
    if (!membership->nodes || !membership->labels || !membership->order ||
        (old.start->capacities && !membership->capacities))
        return false;
    for (size_t i = 0; i < old.count; i++) {
        membership->nodes[i] = old.nodes[i];
        membership->labels[i] = old.labels[i];
        membership->order[i] = old.order[i];
        if (membership->capacities)
            membership->capacities[i] = old.capacities[i];
    }
    return true;
}

bool membership_add(struct membership *membership, struct hs_node node, struct hs_error *error)
{
    if (!reserve(membership, 1, error))
        return false;
    membership->nodes[membership->count] = node;
    membership->labels[membership->count] = node.name;
    membership->order[membership->count] = (hs_node_id)membership->count;
    if (membership->capacities)
        membership->capacities[membership->count] =
            membership->usual_capacity +
            membership->capacity_per_weight * (node.weight > 0 ? node.weight : 1);
    membership->count++;
    return true;
}

/* Gives the newest node the identity that generated node `number` has in this trial. */
static bool vary_identity(struct membership *membership, uint64_t number, struct hs_error *error)
{
    struct hs_node *node = &membership->nodes[membership->count - 1];
    if (membership->first_identity > 0)
        node->name = keep_name(membership, membership->first_identity + number, error);
    return node->name != NULL;
}

static void take_capacities(struct membership *membership, const struct node_set *set)
{
    double capacity = 0;
    double weight = 0;
    bool all_alike = true;
    for (size_t i = 0; i < set->count; i++) {
        membership->capacities[i] = set->capacities[i];
        capacity += set->capacities[i];
        weight += set->nodes[i].weight > 0 ? set->nodes[i].weight : 1;
        all_alike &= set->capacities[i] == set->capacities[0];
    }
    membership->usual_capacity = all_alike ? set->capacities[0] : 0;
    membership->capacity_per_weight = all_alike ? 0 : capacity / weight;
}

bool membership_init(struct membership *membership, const struct node_set *set,
                     uint64_t first_identity, struct hs_arena *memory, struct hs_error *error)
{
    *membership = (struct membership){.start = set,
                                      .first_identity = first_identity,
                                      .next_number = set->count,
                                      .memory = memory};
    if (!reserve(membership, set->count, error))
        return false;
    for (size_t i = 0; i < set->count; i++)
        if (!membership_add(membership, set->nodes[i], error) ||
            (set->generated && !vary_identity(membership, i, error)))
            return false;
    for (size_t i = 0; set->labels && i < set->count; i++)
        membership->labels[i] = set->labels[i];
    if (membership->capacities)
        take_capacities(membership, set);
    return true;
}

struct hs_cluster membership_cluster(const struct membership *membership)
{
    return (struct hs_cluster){membership->nodes, membership->count, membership->order};
}

size_t membership_live_count(const struct membership *membership)
{
    size_t live = 0;
    for (size_t i = 0; i < membership->count; i++)
        live += node_is_live(&membership->nodes[i]);
    return live;
}

hs_node_id membership_find(const struct membership *membership, const char *label)
{
    for (size_t i = membership->count; i-- > 0;)
        if (strcmp(membership->labels[i], label) == 0)
            return (hs_node_id)i;
    return HS_NO_NODE;
}

static void skip_numbers_in_use(struct membership *membership)
{
    for (size_t i = 0; i < membership->count; i++) {
        if (!starts_with(membership->labels[i], NAME_PREFIX))
            continue;
        const char *digits = membership->labels[i] + strlen(NAME_PREFIX);
        uint64_t number = 0;
        if (hs_parse_decimal(digits, strlen(digits), &number) &&
            number >= membership->next_number && number < INT64_MAX)
            membership->next_number = number + 1;
    }
}

bool membership_generate(struct membership *membership, struct hs_node pattern, size_t count,
                         struct hs_error *error)
{
    if (!reserve(membership, count, error))
        return false;
    skip_numbers_in_use(membership);
    const size_t zone_count = pattern.zone ? 0 : membership->start->zone_count;
    for (size_t i = 0; i < count; i++) {
        const uint64_t number = membership->next_number++;
        pattern.name = keep_name(membership, number, error);
        if (zone_count > 0)
            pattern.zone = membership->start->nodes[number % zone_count].zone;
        if (!pattern.name || !membership_add(membership, pattern, error) ||
            !vary_identity(membership, number, error))
            return false;
    }
    return true;
}

/* Notes in `ids` the machine that each node of the set is, or HS_NO_NODE for a new one. */
static bool find_machines(const struct membership *membership, const struct node_set *set,
                          hs_node_id *ids, struct hs_error *error)
{
    if (set->predecessors) {
        memcpy(ids, set->predecessors, set->count * sizeof *ids);
        return true;
    }
    struct dictionary labels = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < membership->count; i++)
        ok = dictionary_add_text(&labels, membership->labels[i], &(uint32_t){0}, error);
    for (size_t i = 0; ok && i < set->count; i++) {
        ok = dictionary_add_text(&labels, node_label(set, i), &ids[i], error);
        ids[i] = ids[i] < membership->count ? ids[i] : HS_NO_NODE;
    }
    dictionary_free(&labels);
    return ok;
}

/* Adds "(old)" to the label of each machine that has left, if another one has its name now. */
static bool relabel_gone(struct membership *membership, const struct node_set *set,
                         struct hs_error *error)
{
    struct dictionary names = {0};
    uint32_t number = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < set->count; i++)
        ok = dictionary_add_text(&names, node_label(set, i), &number, error);
    for (size_t id = 0; ok && id < membership->count; id++) {
        const char **label = &membership->labels[id];
        if (membership->nodes[id].state != HS_GONE)
            continue;
        ok = dictionary_add_text(&names, *label, &number, error);
        if (ok && number < set->count)
            *label = hs_arena_printf(membership->memory, error, "%s (old)", *label);
        ok = ok && *label;
    }
    dictionary_free(&names);
    return ok;
}

/* Finds or adds each node of the set, and notes its id in `ids`. All others are gone. */
static bool merge_nodes(struct membership *membership, const struct node_set *set, hs_node_id *ids,
                        struct hs_error *error)
{
    if (!find_machines(membership, set, ids, error))
        return false;
    for (size_t id = 0; id < membership->count; id++) {
        membership->nodes[id].state = HS_GONE;
        membership->nodes[id].token_count = 0;
    }
    for (size_t i = 0; i < set->count; i++) {
        if (ids[i] == HS_NO_NODE) {
            ids[i] = (hs_node_id)membership->count;
            if (!membership_add(membership, set->nodes[i], error))
                return false;
        }
        membership->nodes[ids[i]] = set->nodes[i];
        membership->labels[ids[i]] = node_label(set, i);
        if (membership->capacities && set->capacities)
            membership->capacities[ids[i]] = set->capacities[i];
    }
    return relabel_gone(membership, set, error);
}

bool membership_replace(struct membership *membership, const struct node_set *set,
                        struct hs_error *error)
{
    hs_node_id *ids = hs_arena_alloc(membership->memory, set->count, sizeof *ids, error);
    if (!ids || !merge_nodes(membership, set, ids, error))
        return false;
    memcpy(membership->order, ids, set->count * sizeof *ids);
    size_t placed = set->count;
    for (hs_node_id id = 0; id < membership->count; id++)
        if (membership->nodes[id].state == HS_GONE)
            membership->order[placed++] = id;
    return true;
}

const struct hs_placement *placement_by_capacity(const struct hs_placement *p,
                                                 const double *capacities, struct hs_arena *memory,
                                                 struct hs_error *error)
{
    if (!capacities)
        return p;
    struct hs_placement *copy = hs_arena_copy(memory, p, 1, sizeof *p, error);
    struct hs_node *nodes = hs_arena_copy(memory, p->nodes, p->node_count, sizeof *nodes, error);
    if (!copy || !nodes)
        return NULL;
    copy->nodes = nodes;
    copy->live_weight = 0;
    for (size_t node = 0; node < p->node_count; node++)
        nodes[node].weight = capacities[node];
    for (size_t i = 0; i < p->live_count; i++)
        copy->live_weight += capacities[p->live[i]];
    return copy;
}
