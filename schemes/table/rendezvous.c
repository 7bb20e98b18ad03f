/* Rendezvous lookups and walks, with the nodes grouped by weight to save logarithms. */
#include "schemes/table/rendezvous.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "schemes/kernel/rendezvous.h"

/* The nodes of one weight. Their scores rank them, so only the best needs a logarithm. */
struct weight_group {
    uint32_t first, count;
    double weight;
};

struct rendezvous {
    uint64_t *seeds;   /* by candidate: heaviest first, and then in order of name */
    hs_node_id *nodes; /* by candidate */
    struct weight_group *groups;
    size_t group_count;
};

struct scored_node {
    const char *name;
    double weight;
    hs_node_id node;
};

static int by_weight_and_name(const void *left, const void *right)
{
    const struct scored_node *a = left;
    const struct scored_node *b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return strcmp(a->name, b->name);
}

static bool starts_group(const struct scored_node *candidates, size_t i)
{
    return i == 0 || candidates[i].weight != candidates[i - 1].weight;
}

static bool fill_table(struct hs_placement *p, const struct scored_node *candidates,
                       struct hs_error *error)
{
    size_t group_count = 0;
    for (size_t i = 0; i < p->live_count; i++)
        group_count += starts_group(candidates, i);
    struct rendezvous *table = hs_arena_alloc(&p->memory, 1, sizeof *table, error);
    uint64_t *seeds = hs_arena_alloc(&p->memory, p->live_count, sizeof *seeds, error);
    hs_node_id *nodes = hs_arena_alloc(&p->memory, p->live_count, sizeof *nodes, error);
    struct weight_group *groups = hs_arena_alloc(&p->memory, group_count, sizeof *groups, error);
    if (!table || !seeds || !nodes || !groups)
        return false;

    *table = (struct rendezvous){seeds, nodes, groups, 0};
    for (uint32_t i = 0; i < p->live_count; i++) {
        seeds[i] = hs_hash_name(candidates[i].name);
        nodes[i] = candidates[i].node;
        if (starts_group(candidates, i))
            groups[table->group_count++] = (struct weight_group){i, 0, candidates[i].weight};
        groups[table->group_count - 1].count++;
    }
    p->state = table;
    return true;
}

bool hs_rendezvous_build(struct hs_placement *p, const struct hs_placement *previous,
                         struct hs_error *error)
{
    (void)previous;
    struct scored_node *candidates = calloc(p->live_count, sizeof *candidates);
    if (!candidates)
        return hs_out_of_memory(error);
    for (size_t i = 0; i < p->live_count; i++) {
        const struct hs_node *node = &p->nodes[p->live[i]];
        candidates[i] = (struct scored_node){node->name, node->weight, p->live[i]};
    }
    qsort(candidates, p->live_count, sizeof *candidates, by_weight_and_name);
    const bool ok = fill_table(p, candidates, error);
    free(candidates);
    return ok;
}

static double unit_of(uint64_t score)
{
    return ((double)(score >> 12) + 0.5) * 0x1p-52;
}

static double time_of(uint64_t score, double weight)
{
    return -log(unit_of(score)) / weight;
}

/* Since -ln(u) >= 1 - u, most nodes are seen to lose without a logarithm. */
static bool may_beat(uint64_t score, double weight, double time)
{
    return 1 - unit_of(score) <= time * weight;
}

static struct hs_seeds seeds_of(const struct rendezvous *table, const struct weight_group *group)
{
    return (struct hs_seeds){table->seeds + group->first, group->count};
}

static void compare_groups(const struct hs_placement *p, const uint64_t *keys, size_t count,
                           uint32_t *winners)
{
    const struct rendezvous *table = p->state;
    double times[HS_BLOCK];
    uint32_t group_winners[HS_BLOCK];
    for (size_t i = 0; i < count; i++)
        times[i] = INFINITY;
    for (size_t h = 0; h < table->group_count; h++) {
        const struct weight_group group = table->groups[h];
        hs_rendezvous_block(p->context.simd, keys, count, seeds_of(table, &group), group_winners);
        for (size_t i = 0; i < count; i++) {
            const uint64_t score = hs_score(keys[i], table->seeds[group.first + group_winners[i]]);
            if (!may_beat(score, group.weight, times[i]))
                continue;
            const double time = time_of(score, group.weight);
            winners[i] = time < times[i] ? group.first + group_winners[i] : winners[i];
            times[i] = time < times[i] ? time : times[i];
        }
    }
}

void hs_rendezvous_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                          hs_node_id *owners)
{
    const struct rendezvous *table = p->state;
    uint64_t keys[HS_BLOCK];
    uint32_t *winners = owners;
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++)
        keys[i] = hs_redraw(hashes[i], 1);
    if (table->group_count == 1)
        hs_rendezvous_block(p->context.simd, keys, count, seeds_of(table, table->groups), winners);
    else
        compare_groups(p, keys, count, winners);
    for (size_t i = 0; i < count; i++)
        owners[i] = table->nodes[winners[i]];
}

/* Where a node stands in the order of one key's candidates. */
struct rank {
    double time;
    uint64_t score;
    uint32_t candidate;
};

/* Within a group the score alone decides, and of equal scores the earlier node comes first. */
static struct rank next_in_same_group(const struct rendezvous *table, struct weight_group group,
                                      uint64_t key, struct rank last)
{
    struct rank next = {.time = INFINITY, .candidate = UINT32_MAX};
    for (uint32_t i = group.first + group.count; i-- > group.first;) {
        const uint64_t score = hs_score(key, table->seeds[i]);
        if (score >= next.score &&
            (score < last.score || (score == last.score && i > last.candidate)))
            next = (struct rank){.score = score, .candidate = i};
    }
    if (next.candidate != UINT32_MAX)
        next.time = time_of(next.score, group.weight);
    return next;
}

/* Between groups the time decides, and equal times go to the heavier node, as in a lookup. */
static struct rank next_in_other_group(const struct rendezvous *table, struct weight_group group,
                                       uint64_t key, struct rank last)
{
    struct rank next = {.time = INFINITY};
    for (uint32_t i = group.first; i < group.first + group.count; i++) {
        const uint64_t score = hs_score(key, table->seeds[i]);
        if (score <= next.score && next.time != INFINITY)
            continue;
        const double time = time_of(score, group.weight);
        if (time != last.time ? time > last.time : i > last.candidate)
            next = (struct rank){time, score, i};
    }
    return next;
}

/* The group's first node after `last`. Its time is infinite if there is none. */
static struct rank next_in_group(const struct rendezvous *table, struct weight_group group,
                                 uint64_t key, struct rank last)
{
    const bool is_own_group = last.candidate - group.first < group.count;
    return (is_own_group ? next_in_same_group : next_in_other_group)(table, group, key, last);
}

hs_node_id hs_rendezvous_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    const struct rendezvous *table = p->state;
    const uint64_t key = hs_redraw(walk->hash, 1);
    struct rank last = {.candidate = UINT32_MAX};
    if (walk->steps++ > 0) {
        last.candidate = (uint32_t)walk->cursor;
        last.score = hs_score(key, table->seeds[last.candidate]);
        last.time = time_of(last.score, p->nodes[table->nodes[last.candidate]].weight);
    }
    struct rank next = {.time = INFINITY};
    for (size_t h = 0; h < table->group_count; h++) {
        const struct rank rank = next_in_group(table, table->groups[h], key, last);
        next = rank.time < next.time ? rank : next;
    }
    if (next.time == INFINITY)
        return HS_NO_NODE;
    walk->cursor = next.candidate;
    return table->nodes[next.candidate];
}
