/* Builds a ring from its recipe, looks keys up in it, and says what theory expects of it. */
#include "schemes/table/named_ring.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "schemes/table/nodes.h"
#include "schemes/table/ring_rules.h"

uint64_t hs_named_ring_bytes(uint64_t points)
{
    const uint64_t slots = UINT64_C(1) << hs_bit_width(points);
    return sizeof(struct hs_ring) + points * (sizeof(uint64_t) + sizeof(hs_node_id)) +
           slots * sizeof(uint32_t);
}

/*
 * Counts the points of a placement's nodes. Most nodes have the same weight as the one before them,
 * so it remembers the latest weight and its points.
 */
struct point_counter {
    const struct hs_placement *p;
    const struct hs_ring_recipe *recipe;
    double weight;
    size_t points;
};

static size_t points_for(struct point_counter *counter, double weight)
{
    const struct hs_pool pool = {counter->p->live_count, counter->p->live_weight};
    if (weight != counter->weight)
        counter->points = hs_recipe_points(counter->recipe, weight, pool);
    counter->weight = weight;
    return counter->points;
}

/* A node's points, or 0 unless it is up. Takes any id. */
static inline size_t count_points(struct point_counter *counter, size_t id)
{
    const struct hs_placement *p = counter->p;
    if (!hs_is_up(p, id))
        return 0;
    return p->nodes[id].token_count > 0 ? p->nodes[id].token_count
                                        : points_for(counter, p->nodes[id].weight);
}

static size_t points_of(const struct hs_placement *p, const struct hs_ring_recipe *recipe,
                        size_t id)
{
    return count_points(&(struct point_counter){p, .recipe = recipe}, id);
}

static size_t total_points(const struct hs_placement *p, const struct hs_ring_recipe *recipe)
{
    struct point_counter counter = {p, .recipe = recipe};
    size_t total = 0;
    for (size_t i = 0; i < p->live_count; i++)
        total += count_points(&counter, p->live[i]);
    return total;
}

static bool check_tokens(const struct hs_ring_recipe *recipe, const struct hs_node *node,
                         struct hs_error *error)
{
    const uint64_t last = recipe->size > 0 ? recipe->size - 1 : recipe->point_hash->max;
    for (size_t i = 0; i < node->token_count; i++)
        if (node->tokens[i] > last)
            return hs_reject(error,
                             "token %" PRIu64 " of '%s' is past %" PRIu64 ", where %s %s ring ends",
                             node->tokens[i], node->name, last, recipe->size > 0 ? "this" : "a",
                             recipe->point_hash->name);
    return true;
}

static bool check_node(const struct hs_placement *p, const struct hs_ring_recipe *recipe,
                       bool numbered, hs_node_id id, struct hs_error *error)
{
    const struct hs_node *node = &p->nodes[id];
    if (node->token_count > 0)
        return check_tokens(recipe, node, error);
    if (recipe->point_hash->decimal)
        return hs_reject(error, "hash=%s cannot hash names, so '%s' needs tokens in a node table",
                         recipe->point_hash->name, node->name);
    if (!numbered && points_of(p, recipe, id) > recipe->labelling.per_label)
        return hs_reject(error, "label needs {i}, since '%s' has more than one %s", node->name,
                         recipe->labelling.per_label > 1 ? "label" : "point");
    return true;
}

bool hs_named_ring_check(const struct hs_placement *p, struct hs_error *error)
{
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(p->spec);
    if (!hs_ring_recipe_check(&recipe, error))
        return false;
    const size_t total = total_points(p, &recipe);
    if (total > HS_MAX_RING_POINTS)
        return hs_reject(error, "a ring holds %d points at most; lower the points or the weights",
                         HS_MAX_RING_POINTS);
    if (total == 0)
        return hs_reject(error, "under relative weights no node gets a whole label; raise points");
    const bool numbered = hs_label_is_numbered(recipe.labelling.pattern);
    for (size_t i = 0; i < p->live_count; i++)
        if (!check_node(p, &recipe, numbered, p->live[i], error))
            return false;
    return true;
}

bool hs_named_ring_check_all_reachable(const struct hs_placement *p, struct hs_error *error)
{
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(p->spec);
    for (size_t i = 0; recipe.weighting != HS_ABSOLUTE && i < p->live_count; i++)
        if (points_of(p, &recipe, p->live[i]) == 0)
            return hs_reject(error,
                             "'%s' gets no point under relative weights, so the others would "
                             "have to go over the bound; raise points",
                             p->nodes[p->live[i]].name);
    return true;
}

bool hs_smaller_name_wins(const struct hs_node *a, const struct hs_node *b)
{
    return strcmp(a->name, b->name) < 0;
}

/* Whether the points need no more than sorting, with the smaller name first on a shared one. */
static bool has_default_rules(const struct hs_ring_recipe *recipe)
{
    return recipe->size == 0 && recipe->side == HS_AT_OR_AFTER &&
           recipe->collision == HS_NAME_WINS && !recipe->stops_at_last;
}

static bool find_positions(const struct hs_placement *p, const struct hs_node *node, size_t count,
                           uint64_t *positions, struct hs_error *error)
{
    const struct hs_ring_recipe *recipe = p->history;
    if (node->token_count > 0) {
        memcpy(positions, node->tokens, count * sizeof *positions);
        return true;
    }
    struct hs_hasher hasher = p->hasher;
    hasher.hash = recipe->point_hash;
    const struct hs_key name = {node->name, strlen(node->name)};
    if (!hs_label_points(&hasher, recipe->labelling, name, count, positions, error))
        return false;
    for (size_t i = 0; recipe->size > 0 && i < count; i++)
        positions[i] %= recipe->size;
    return true;
}

static bool add_points(const struct hs_placement *p, struct hs_ring *ring, hs_node_id id,
                       struct hs_error *error)
{
    const size_t count = points_of(p, p->history, id);
    return find_positions(p, &p->nodes[id], count, hs_ring_claim(ring, id, count), error);
}

/*
 * Carries out wrap=no on sorted points, by moving the last one to the end of the ring. If the last
 * point of all is that of a node that is down, its keys go on to the first point as they are.
 */
static bool stretch_last_point(const struct hs_placement *p, struct hs_points points,
                               struct hs_error *error)
{
    const uint64_t last = points.positions[points.count - 1];
    struct point_counter counter = {p, .recipe = p->history};
    bool ok = true;
    bool is_last = true;
    for (size_t i = 0; ok && is_last && i < p->listed_count; i++) {
        const struct hs_node *node = &p->nodes[p->listed[i]];
        if (node->state == HS_UP)
            continue;
        const size_t count =
            node->token_count > 0 ? node->token_count : points_for(&counter, node->weight);
        struct hs_arena scratch = {0};
        uint64_t *positions = hs_arena_alloc(&scratch, count, sizeof *positions, error);
        ok = positions && find_positions(p, node, count, positions, error);
        for (size_t k = 0; ok && k < count; k++)
            is_last &= positions[k] <= last;
        hs_arena_free(&scratch);
    }
    for (size_t i = points.count; is_last && i-- > 0 && points.positions[i] == last;)
        points.positions[i] = hs_last_key_position(p->history);
    return ok;
}

struct named_node {
    const char *name;
    hs_node_id id;
};

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct named_node *)a)->name, ((const struct named_node *)b)->name);
}

/* Adds the nodes in the order in which they win a shared position, which the sort then keeps. */
static bool build_by_rules(struct hs_placement *p, struct hs_ring *ring, struct hs_error *error)
{
    const struct hs_ring_recipe *recipe = p->history;
    struct named_node *nodes = calloc(p->live_count, sizeof *nodes);
    if (!nodes)
        return hs_out_of_memory(error);
    for (size_t i = 0; i < p->live_count; i++) {
        const hs_node_id id =
            p->live[recipe->collision == HS_LAST_WINS ? p->live_count - 1 - i : i];
        nodes[i] = (struct named_node){p->nodes[id].name, id};
    }
    if (recipe->collision == HS_NAME_WINS)
        qsort(nodes, p->live_count, sizeof *nodes, by_name);

    bool ok = true;
    for (size_t i = 0; ok && i < p->live_count; i++)
        ok = add_points(p, ring, nodes[i].id, error);
    free(nodes);
    return ok && hs_apply_ring_rules(recipe, ring, &p->memory, error) &&
           (!recipe->stops_at_last || stretch_last_point(p, ring->points, error)) &&
           hs_ring_finish(p, ring, NULL, error);
}

bool hs_named_ring_build(struct hs_placement *p, const struct hs_placement *previous,
                         struct hs_error *error)
{
    (void)previous;
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(p->spec);
    p->history = hs_arena_copy(&p->extras, &recipe, 1, sizeof recipe, error);
    struct hs_ring *ring = p->history ? hs_ring_start(p, total_points(p, &recipe), error) : NULL;
    if (!ring)
        return false;
    if (!has_default_rules(&recipe))
        return build_by_rules(p, ring, error);
    for (size_t i = 0; i < p->live_count; i++)
        if (!add_points(p, ring, p->live[i], error))
            return false;
    return hs_ring_finish(p, ring, hs_smaller_name_wins, error);
}

void hs_named_ring_lookup(const struct hs_placement *p, const uint64_t *hashes, size_t count,
                          hs_node_id *owners)
{
    const uint64_t size = ((const struct hs_ring_recipe *)p->history)->size;
    uint64_t positions[HS_BLOCK];
    for (size_t i = 0; size > 0 && i < count; i++)
        positions[i] = hashes[i] % size;
    hs_ring_lookup(p, size > 0 && count > 0 ? positions : hashes, count, owners);
}

/* The walk goes the way that keys do, so the next node is the one that would take over. */
hs_node_id hs_named_ring_walk(const struct hs_placement *p, struct hs_walk *walk)
{
    const struct hs_ring_recipe *recipe = p->history;
    if (recipe->size > 0 && walk->steps == 0)
        walk->hash %= recipe->size;
    return recipe->side == HS_AT_OR_BEFORE ? hs_ring_walk_back(p, walk) : hs_ring_walk(p, walk);
}

struct hs_layout hs_named_ring_layout(const struct hs_placement *p)
{
    struct hs_layout layout = hs_ring_layout(p);
    layout.max = hs_last_key_position(p->history);
    return layout;
}

/*
 * Not with a `size`, which makes some positions stand for more hashes than others, nor with
 * probing or without wrapping, where one node can shift another's points. Under relative weights,
 * every node must also keep its number of points.
 */
bool hs_named_ring_keeps_candidates(const struct hs_placement *superset,
                                    const struct hs_placement *subset,
                                    const enum hs_node_state *states)
{
    const struct hs_ring_recipe *recipe = superset->history;
    if (recipe->size > 0 || recipe->collision == HS_PROBE || recipe->stops_at_last)
        return false;
    struct point_counter in_superset = {superset, .recipe = recipe};
    struct point_counter in_subset = {subset, .recipe = recipe};
    for (size_t id = 0; recipe->weighting != HS_ABSOLUTE && id < superset->node_count; id++) {
        const double weight = superset->nodes[id].weight;
        if (states[id] == HS_UP &&
            points_for(&in_superset, weight) != points_for(&in_subset, weight))
            return false;
    }
    return true;
}

/* Whether taking the hash modulo `size` makes all positions about equally likely. */
static bool covers_evenly(const struct hs_hash *hash, uint64_t size)
{
    enum { ENOUGH_TURNS = 100 };
    return size == 0 || hash->max % size == size - 1 || hash->max / size >= ENOUGH_TURNS;
}

/* Theory takes points for independent real numbers: hashed, evenly spread, and seldom shared. */
static bool is_random(const struct hs_placement *p, const struct hs_ring_recipe *recipe)
{
    enum { ENOUGH_POSITIONS_PER_POINT = 50 };
    for (size_t i = 0; i < p->live_count; i++)
        if (p->nodes[p->live[i]].token_count > 0)
            return false;
    return recipe->point_hash->mixes && covers_evenly(recipe->point_hash, recipe->size) &&
           covers_evenly(recipe->key_hash, recipe->size) &&
           (recipe->size == 0 ||
            recipe->size / ENOUGH_POSITIONS_PER_POINT >= total_points(p, recipe));
}

/* The gaps between T random points are Dirichlet, so k of them add up to Beta(k, T - k). */
bool hs_named_ring_expected_shares(const struct hs_placement *p, struct hs_expected_share *shares)
{
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(p->spec);
    struct point_counter counter = {p, .recipe = &recipe};
    const double total = (double)total_points(p, &recipe);
    for (size_t id = 0; id < p->node_count; id++) {
        const double mean = (double)count_points(&counter, id) / total;
        shares[id] = (struct hs_expected_share){mean, mean * (1 - mean) / (total + 1)};
    }
    return is_random(p, &recipe);
}

/*
 * Of all points, old and new, each is equally likely to be the first after a key. If that point
 * was removed or added, the key moves unless its point on the other ring has the same owner.
 */
double hs_named_ring_expected_move(const struct hs_placement *before,
                                   const struct hs_placement *after)
{
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(after->spec);
    if (!is_random(before, &recipe) || !is_random(after, &recipe))
        return NAN;
    struct point_counter old_points = {before, .recipe = &recipe};
    struct point_counter new_points = {after, .recipe = &recipe};
    const double old_total = (double)total_points(before, &recipe);
    const double new_total = (double)total_points(after, &recipe);

    double moving = 0;
    double all = 0;
    for (size_t id = 0; id < after->node_count; id++) {
        const double had = (double)count_points(&old_points, id);
        const double has = (double)count_points(&new_points, id);
        const char *name = after->nodes[id].name;
        const bool same_name = had > 0 && (before->nodes[id].name == name ||
                                           strcmp(before->nodes[id].name, name) == 0);
        if (same_name && had == has) {
            all += has;
            continue;
        }
        const double kept = same_name ? fmin(had, has) : 0;
        moving += (had - kept) * (1 - has / new_total) + (has - kept) * (1 - had / old_total);
        all += had + has - kept;
    }
    return moving / all;
}
