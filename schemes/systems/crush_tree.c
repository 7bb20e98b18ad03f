/* Applies a state of the cluster to a CRUSH map, as Ceph's own commands would. */
#include "schemes/systems/crush_tree.h"

#include "schemes/table/nodes.h"

enum { UNSEEN, SAME, CHANGED };

/* A bucket of the map or a new one, while the tree is made. */
struct bucket_draft {
    struct hs_crush_bucket bucket;
    size_t capacity; /* 0 while the members are still the map's */
    bool is_reached; /* by the rule's first take */
    int change;      /* to the weights of its members, once they are worked out */
    uint64_t weight;
};

struct tree_draft {
    const struct hs_crush_map *map;
    const struct hs_placement *p;
    struct hs_crush_tree *tree;
    struct bucket_draft *buckets;
    size_t bucket_count;
    int32_t lowest_id;
    struct hs_arena *memory, scratch;
    struct hs_error *error;
};

static bool add_member(struct tree_draft *d, struct bucket_draft *parent, int32_t item)
{
    struct hs_crush_bucket *bucket = &parent->bucket;
    if (bucket->count >= parent->capacity) {
        parent->capacity = 2 * bucket->count + 1;
        struct hs_crush_member *members =
            hs_arena_alloc(&d->scratch, parent->capacity, sizeof *members, d->error);
        if (!members)
            return false;
        for (size_t i = 0; i < bucket->count; i++)
            members[i] = bucket->members[i];
        bucket->members = members;
    }
    bucket->members[bucket->count++] = (struct hs_crush_member){.item = item};
    return true;
}

static void mark_reached(struct tree_draft *d, int32_t item)
{
    if (item >= 0)
        return;
    struct bucket_draft *draft = &d->buckets[~item];
    draft->is_reached = true;
    for (size_t i = 0; i < draft->bucket.count; i++)
        mark_reached(d, draft->bucket.members[i].item);
}

/*
 * A new OSD gets new buckets of each type that the rule chooses and that it would lack. In a map
 * without OSDs it gets a host, so that its first copy is the same under every rule.
 */
static bool add_osd(struct tree_draft *d, int32_t osd, const char *zone)
{
    const struct hs_crush_rule *rule = d->tree->rule;
    struct bucket_draft *parent = &d->buckets[~rule->steps->take];
    for (struct bucket_draft *b = d->buckets; b < d->buckets + d->bucket_count; b++)
        if (b->is_reached && strcmp(b->bucket.name, zone) == 0)
            parent = b;
    for (size_t i = 0; i < rule->step_count && (i == 0 || !rule->steps[i].take); i++) {
        const uint32_t type = d->map->osd_count > 0 ? rule->steps[i].type : 1;
        if (type == 0 || type >= parent->bucket.type)
            continue;
        if (!add_member(d, parent, ~(int32_t)d->bucket_count))
            return false;
        parent = &d->buckets[d->bucket_count++];
        *parent = (struct bucket_draft){{zone, --d->lowest_id, .type = type}, .is_reached = true};
    }
    return add_member(d, parent, osd);
}

/* New OSDs are numbered in the order of their nodes, so they keep their numbers as others leave. */
static bool add_leaves(struct tree_draft *d)
{
    const struct hs_crush_map *map = d->map;
    for (size_t osd = 0; osd < map->osd_count + d->p->node_count; osd++)
        d->tree->leaves[osd].node = HS_NO_NODE;
    size_t next_number = map->osd_count;
    for (hs_node_id id = 0; id < d->p->node_count; id++) {
        const struct hs_node *node = &d->p->nodes[id];
        const bool is_new = node->id == 0 || node->id > map->osd_count ||
                            d->tree->leaves[node->id - 1].node != HS_NO_NODE;
        const size_t osd = is_new ? next_number++ : node->id - 1;
        if (node->state == HS_GONE)
            continue;
        const uint32_t reweight = is_new ? 0 : map->osds[osd].reweight;
        d->tree->leaves[osd] = (struct hs_crush_leaf){
            id, (node->state == HS_UP) * (reweight > 0 ? reweight : HS_CRUSH_ONE)};
        if (is_new && !add_osd(d, (int32_t)osd, hs_zone_of(node)))
            return false;
    }
    return true;
}

/* A bucket keeps the weight that the map gives it, unless something below it has changed. */
static bool update_weight(const struct tree_draft *d, struct hs_crush_member *member)
{
    if (member->item < 0) {
        const struct bucket_draft *child = &d->buckets[~member->item];
        member->weight = child->change == CHANGED ? child->weight : member->weight;
        return child->change == CHANGED;
    }
    const size_t osd = (size_t)member->item;
    const hs_node_id node = d->tree->leaves[osd].node;
    const double weight = node == HS_NO_NODE ? 0 : d->p->nodes[node].weight;
    if (osd < d->map->osd_count && weight == d->map->osds[osd].weight)
        return false;
    member->weight = hs_crush_units(weight);
    return true;
}

static bool grow_branch(struct tree_draft *d, int32_t item)
{
    if (item >= 0 || d->buckets[~item].change != UNSEEN)
        return true;
    struct bucket_draft *draft = &d->buckets[~item];
    struct hs_crush_branch *branch = &d->tree->branches[~item];
    draft->change = SAME;
    branch->type = draft->bucket.type;
    branch->members =
        hs_arena_alloc(d->memory, draft->bucket.count, sizeof *branch->members, d->error);
    for (size_t i = 0; branch->members && i < draft->bucket.count; i++) {
        struct hs_crush_member member = draft->bucket.members[i];
        if (!grow_branch(d, member.item))
            return false;
        if (update_weight(d, &member))
            draft->change = CHANGED;
        draft->weight += member.weight;
        branch->members[branch->count] = (struct hs_straw2_member){
            member.item < 0 ? d->buckets[~member.item].bucket.id : member.item, member.item,
            (double)member.weight};
        branch->count += member.weight > 0;
    }
    return branch->members != NULL;
}

static bool grow_tree(struct tree_draft *d)
{
    const struct hs_crush_map *map = d->map;
    const struct hs_crush_rule *rule = d->tree->rule;
    size_t most_buckets = map->bucket_count;
    for (size_t i = 0; i < rule->step_count; i++)
        most_buckets += d->p->node_count;
    d->buckets = hs_arena_alloc(&d->scratch, most_buckets, sizeof *d->buckets, d->error);
    d->tree->leaves = hs_arena_alloc(d->memory, map->osd_count + d->p->node_count,
                                     sizeof *d->tree->leaves, d->error);
    if (!d->buckets || !d->tree->leaves)
        return false;
    for (; d->bucket_count < map->bucket_count; d->bucket_count++) {
        const int32_t id = map->buckets[d->bucket_count].id;
        d->buckets[d->bucket_count].bucket = map->buckets[d->bucket_count];
        d->lowest_id = id < d->lowest_id ? id : d->lowest_id;
    }
    mark_reached(d, rule->steps->take);
    if (!add_leaves(d))
        return false;
    d->tree->branches =
        hs_arena_alloc(d->memory, d->bucket_count, sizeof *d->tree->branches, d->error);
    bool ok = d->tree->branches != NULL;
    for (size_t i = 0; ok && i < rule->step_count; i++)
        ok = grow_branch(d, rule->steps[i].take);
    return ok;
}

const struct hs_crush_tree *hs_crush_tree_new(const struct hs_crush_map *map,
                                              const struct hs_crush_rule *rule,
                                              const struct hs_placement *p, struct hs_arena *memory,
                                              struct hs_error *error)
{
    struct hs_crush_tree *tree = hs_arena_alloc(memory, 1, sizeof *tree, error);
    if (!tree)
        return NULL;
    tree->rule = rule;
    tree->simd = p->context.simd;
    hs_straw2_table_init(&tree->table);
    struct tree_draft draft = {map, p, tree, .memory = memory, .error = error};
    const bool ok = grow_tree(&draft);
    hs_arena_free(&draft.scratch);
    return ok ? tree : NULL;
}
