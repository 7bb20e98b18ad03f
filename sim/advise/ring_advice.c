/*
 * Finds the fewest points with which a random ring meets a goal. The hash space has a formula. For
 * keys, a forecast draws the shares of many rings, and puts the hot keys and the rest on them.
 */
#include "sim/advise/ring_advice.h"

#include <math.h>

#include "schemes/table/named_ring.h"
#include "sim/advise/peak_probability.h"
#include "sim/measure/statistics.h"
#include "sim/model/pcg.h"

#define HOT_SHARE 0.02  /* of a node's load; keys from there on are placed one by one */
#define RESOLUTION 0.01 /* of the count; the forecast's own error is larger than this */
enum { LOOK_BACK = 100 };

enum {
    DRAWS = 1500000, /* for a forecast, if that makes enough rings */
    MOST_RINGS = 40000,
    EXPECTED_MISSES = 50, /* among the rings, at the confidence asked for */
};

enum { MOST_HOT_KEYS = 1024 };

/* The keys that count one by one, and the rest as one tail. */
struct key_profile {
    double hot[MOST_HOT_KEYS]; /* their shares, the hottest first */
    size_t hot_count;
    double tail[3]; /* the sums of the others' shares, squared shares and cubed shares */
    double grain;   /* the share of each key if all are equal, and else 0 */
};

struct forecast {
    double chance; /* that no node is over its cap */
    double excess; /* the largest ratio of load to cap, at the confidence's quantile */
};

static void add_to_tail(struct key_profile *profile, double share, double keys)
{
    profile->tail[0] += keys * share;
    profile->tail[1] += keys * share * share;
    profile->tail[2] += keys * share * share * share;
}

/* Inserts the key among the hottest, or else adds it, or the one that it displaces, to the tail. */
static void rank_key(struct key_profile *profile, double share, double least)
{
    const bool full = profile->hot_count == MOST_HOT_KEYS;
    if (share < least || (full && share <= profile->hot[MOST_HOT_KEYS - 1])) {
        add_to_tail(profile, share, 1);
        return;
    }
    if (full)
        add_to_tail(profile, profile->hot[--profile->hot_count], 1);
    size_t at = profile->hot_count++;
    for (; at > 0 && profile->hot[at - 1] < share; at--)
        profile->hot[at] = profile->hot[at - 1];
    profile->hot[at] = share;
}

/* Keys below the share `least` go to the tail. There must be some keys. */
static void profile_keys(struct key_profile *profile, const struct key_weights *weights,
                         double least)
{
    const struct key_set *keys = weights->keys;
    *profile = (struct key_profile){.grain = weights->skewed ? 0 : 1 / (double)keys->count};
    if (!weights->skewed) {
        const uint64_t ranked = keys->count < MOST_HOT_KEYS ? keys->count : MOST_HOT_KEYS;
        for (uint64_t i = 0; i < ranked; i++)
            rank_key(profile, profile->grain, least);
        add_to_tail(profile, profile->grain, (double)(keys->count - ranked));
        return;
    }
    for (uint64_t block = 0; block < key_block_count(keys); block++) {
        uint64_t requests[HS_BLOCK];
        weigh_block(weights, block, requests);
        for (size_t i = 0; i < key_block_size(keys, block); i++) {
            const double share = (double)requests[i] / (double)weights->demand.requests;
            rank_key(profile, share, least);
        }
    }
}

struct drawn_node {
    double points, cap;
    double end;   /* of its part, with the parts of all nodes laid end to end */
    double noise; /* a normal deviate, for its part of the tail */
    double load;
};

struct ring_sampler {
    struct drawn_node *nodes;
    size_t count;
    const struct key_profile *keys;
    struct pcg random;
};

static double draw_fraction(struct pcg *random)
{
    return (double)(pcg_next(random) >> 11) * 0x1p-53;
}

/* Marsaglia's polar method. */
static void draw_normals(struct pcg *random, double *first, double *second)
{
    double square = 0;
    while (square == 0 || square >= 1) {
        *first = 2 * draw_fraction(random) - 1;
        *second = 2 * draw_fraction(random) - 1;
        square = *first * *first + *second * *second;
    }
    const double scale = sqrt(-2 * log(square) / square);
    *first *= scale;
    *second *= scale;
}

/*
 * Draws each node's part of a ring, and returns their sum. The parts are Gamma variables, made by
 * Wilson and Hilferty's cube, so that every count of points is judged on the same random numbers.
 */
static double draw_ring(struct ring_sampler *sampler)
{
    double length = 0;
    for (struct drawn_node *node = sampler->nodes; node < sampler->nodes + sampler->count; node++) {
        double luck = 0;
        draw_normals(&sampler->random, &luck, &node->noise);
        const double spread = 1 / (3 * sqrt(node->points));
        const double root = fmax(0.01, 1 - spread * spread + luck * spread);
        node->load = node->points * root * root * root;
        node->end = length += node->load;
    }
    return length;
}

/* Each node's part has the right mean, variance and skew (Cornish and Fisher). */
static void spread_tail(struct ring_sampler *sampler, double length)
{
    const double *tail = sampler->keys->tail;
    const double skew = tail[1] > 0 ? tail[2] / tail[1] / 6 : 0;
    double total = 0;
    for (struct drawn_node *node = sampler->nodes; node < sampler->nodes + sampler->count; node++) {
        const double share = node->load / length;
        node->load = fmax(0, share * tail[0] + sqrt(share * tail[1]) * node->noise +
                                 skew * (node->noise * node->noise - 1));
        total += node->load;
    }
    const double grain = sampler->keys->grain;
    for (struct drawn_node *node = sampler->nodes;
         total > 0 && node < sampler->nodes + sampler->count; node++) {
        node->load *= tail[0] / total;
        node->load = grain > 0 ? grain * round(node->load / grain) : node->load;
    }
}

/* Draws one ring with its keys, and returns the largest ratio of a load to its cap. */
static double draw_excess(struct ring_sampler *sampler)
{
    const double length = draw_ring(sampler);
    spread_tail(sampler, length);
    for (size_t i = 0; i < sampler->keys->hot_count; i++) {
        const double position = length * draw_fraction(&sampler->random);
        struct drawn_node *node = sampler->nodes;
        for (size_t rest = sampler->count; rest > 1; rest -= rest / 2)
            node += node[rest / 2 - 1].end <= position ? rest / 2 : 0;
        node->load += sampler->keys->hot[i];
    }
    double excess = 0;
    for (const struct drawn_node *node = sampler->nodes; node < sampler->nodes + sampler->count;
         node++)
        excess = fmax(excess, node->load / node->cap);
    return excess;
}

/* The same input gives the same forecast. */
static bool forecast_loads(struct forecast *forecast, const struct node_class *classes,
                           size_t count, const struct key_profile *keys, double confidence,
                           struct hs_error *error)
{
    struct ring_sampler sampler = {.keys = keys, .random = pcg_seeded(0, 0)};
    for (size_t i = 0; i < count; i++)
        sampler.count += (size_t)classes[i].nodes;
    const size_t rings =
        (size_t)fmax(fmin(DRAWS / (double)(sampler.count + keys->hot_count), MOST_RINGS),
                     EXPECTED_MISSES / (1 - confidence));
    struct hs_arena memory = {0};
    sampler.nodes = hs_arena_alloc(&memory, sampler.count, sizeof *sampler.nodes, error);
    double *excesses =
        sampler.nodes ? hs_arena_alloc(&memory, rings, sizeof *excesses, error) : NULL;
    if (excesses) {
        struct drawn_node *node = sampler.nodes;
        for (const struct node_class *s = classes; s < classes + count; s++)
            for (size_t i = 0; i < (size_t)s->nodes; i++)
                *node++ = (struct drawn_node){s->points, .cap = s->cap};
        size_t within = 0;
        for (size_t i = 0; i < rings; i++) {
            excesses[i] = draw_excess(&sampler);
            within += excesses[i] <= 1 + 1e-12;
        }
        sort_sample(excesses, rings);
        *forecast = (struct forecast){(double)within / (double)rings,
                                      excesses[(size_t)ceil(confidence * (double)rings) - 1]};
    }
    hs_arena_free(&memory);
    return excesses != NULL;
}

struct points_search {
    struct goal goal;
    struct node_class *classes; /* one for each weight */
    double *weights;            /* by node class */
    size_t count;
    double nodes, weight; /* in all */
    uint64_t most_points;
    double arcs;                    /* that each point is worth; see arcs_per_point() */
    const struct key_profile *keys; /* NULL while the space alone counts */
    struct forecast forecast;       /* the latest */
    struct hs_error *error;
    bool failed;
};

/* Groups the live nodes by weight, and gives each group the share that it may own at most. */
static bool list_node_classes(struct points_search *s, const struct node_set *set,
                              struct hs_arena *memory)
{
    s->classes = hs_arena_alloc(memory, set->count, sizeof *s->classes, s->error);
    s->weights = hs_arena_alloc(memory, set->count, sizeof *s->weights, s->error);
    if (!s->classes || !s->weights)
        return false;
    for (const struct hs_node *node = set->nodes; node < set->nodes + set->count; node++) {
        if (node->state == HS_UP && node->weight > 0) {
            s->classes[s->count++] = (struct node_class){1, .cap = node->weight};
            s->weight += node->weight;
        }
    }
    s->nodes = (double)s->count;
    s->count = merge_node_classes(s->classes, s->count);
    for (size_t i = 0; i < s->count; i++) {
        s->weights[i] = s->classes[i].cap;
        s->classes[i].cap *= s->goal.peak / s->weight;
    }
    s->most_points =
        (uint64_t)fmin(HS_MAX_POINTS_OPTION, (HS_MAX_RING_POINTS - s->nodes) / s->weight);
    return true;
}

/* Gives each class its points for this count, and returns how many there are in all. */
static uint64_t assign_points(struct points_search *s, uint64_t points)
{
    double total = 0;
    for (size_t i = 0; i < s->count; i++) {
        const double own = (double)hs_points_for_weight((double)points, s->weights[i]);
        s->classes[i].points = floor(own * s->arcs);
        total += s->classes[i].nodes * own;
    }
    return (uint64_t)total;
}

/* Whether a ring with this count meets the goal. With keys, it also leaves their forecast. */
static bool suffices(struct points_search *s, uint64_t points)
{
    assign_points(s, points);
    if (!s->keys)
        return is_likely_within_caps(s->classes, s->count, s->goal.confidence);
    s->failed |=
        !forecast_loads(&s->forecast, s->classes, s->count, s->keys, s->goal.confidence, s->error);
    return s->forecast.chance >= s->goal.confidence;
}

/*
 * The fewest points from `least` on that suffice, to within the fraction `resolution`. It assumes
 * that the largest ring does suffice.
 */
static uint64_t bisect(struct points_search *s, uint64_t least, double resolution)
{
    uint64_t too_few = least - 1;
    uint64_t enough = least;
    while (enough < s->most_points && !suffices(s, enough)) {
        too_few = enough;
        enough = 2 * enough < s->most_points ? 2 * enough : s->most_points;
    }
    while ((double)(enough - too_few) > fmax(1, resolution * (double)enough)) {
        const uint64_t middle = too_few + (enough - too_few) / 2;
        *(suffices(s, middle) ? &enough : &too_few) = middle;
    }
    return enough;
}

/* Points are rounded, so with fractional weights a count may do although the next does not. */
static uint64_t fewest_for_space(struct points_search *s)
{
    uint64_t fewest = bisect(s, 1, 0);
    for (uint64_t points = fewest - 1; points > 0 && points + LOOK_BACK >= fewest; points--)
        fewest = suffices(s, points) ? points : fewest;
    return fewest;
}

/* The next larger number that has only two significant digits. */
static uint64_t next_round_number(uint64_t number)
{
    uint64_t unit = 1;
    while (number / unit >= 100)
        unit *= 10;
    return (number / unit + 1) * unit;
}

/* How many equally popular keys meet the goal on perfectly fair shares. The nodes' risks add up. */
static uint64_t count_enough_keys(const struct points_search *s, uint64_t keys)
{
    for (; keys < MAX_KEYS; keys = next_round_number(keys)) {
        double risk = 0;
        for (const struct node_class *t = s->classes; t < s->classes + s->count; t++)
            risk += t->nodes * (1 - binomial_at_most(floor(t->cap * (double)keys), (double)keys,
                                                     t->cap / s->goal.peak));
        if (risk <= 1 - s->goal.confidence)
            break;
    }
    return keys;
}

static void explain_unmet_goal(struct ring_advice *advice, const struct points_search *s,
                               const struct key_weights *keys)
{
    advice->least_peak = s->forecast.excess * s->goal.peak;
    advice->hottest = keys->hottest;
    advice->floor = keys->hottest * s->weight / s->weights[s->count - 1];
    advice->unmet = advice->floor > s->goal.peak ? UNMET_HOT_KEY : UNMET_SKEW;
    if (keys->concentration * (double)keys->keys->count < 1.001) {
        advice->unmet = UNMET_FEW_KEYS;
        advice->enough_keys = count_enough_keys(s, next_round_number(keys->keys->count));
    }
}

/* Finds the count that the space alone needs, and raises it as far as the keys require. */
static void search_points(struct ring_advice *advice, struct points_search *s,
                          const struct cell *cell)
{
    if (s->most_points == 0 || !suffices(s, s->most_points)) {
        advice->unmet = UNMET_RING_SIZE;
        return;
    }
    uint64_t points = fewest_for_space(s);
    assign_points(s, points);
    advice->chance = chance_within_caps(s->classes, s->count);

    if (cell->keys->count > 0) {
        const struct key_weights weights = weigh_keys(cell->keys, cell->popularity);
        struct key_profile profile;
        profile_keys(&profile, &weights, HOT_SHARE / s->nodes);
        s->keys = &profile;
        if (suffices(s, s->most_points)) {
            points = bisect(s, points, RESOLUTION);
            suffices(s, points);
            advice->chance = s->forecast.chance;
        } else {
            explain_unmet_goal(advice, s, &weights);
        }
        s->keys = NULL;
    }
    advice->points = points;
    advice->all_points = assign_points(s, points);
    advice->bytes = hs_named_ring_bytes(advice->all_points);
}

/*
 * With r copies, a point holds the r arcs before it, so equal nodes are as even as with r times the
 * points. Among n nodes a walk meets some of them twice, which to first order adds
 * (r - 1)(r - 2) / 3n to the variance; the true amount is a little less.
 */
static double arcs_per_point(double copies, double nodes)
{
    return copies / (1 + (copies - 1) * (copies - 2) / (3 * nodes));
}

bool has_theory(const struct cell *cell)
{
    const struct node_set *set = cell->nodes;
    const measure_set counted = counted_measures(cell);
    size_t live = 0;
    bool are_alike = !cell->replication.spread;
    for (size_t i = 0; i < set->count; i++) {
        live += node_is_live(&set->nodes[i]);
        are_alike &= set->nodes[i].weight == set->nodes[0].weight;
        if (set->capacities &&
            set->capacities[i] * set->nodes[0].weight != set->capacities[0] * set->nodes[i].weight)
            return false;
    }
    return cell_copies(cell) == 1 || (are_alike && !counted && live >= 2 * cell_copies(cell));
}

bool advise_points(struct ring_advice *advice, const struct cell *cell, struct goal goal,
                   struct hs_error *error)
{
    struct hs_arena memory = {0};
    struct points_search search = {goal, .error = error};
    *advice = (struct ring_advice){0};
    const bool ok = list_node_classes(&search, cell->nodes, &memory);
    search.arcs = arcs_per_point((double)cell_copies(cell), search.nodes);
    if (ok)
        search_points(advice, &search, cell);
    hs_arena_free(&memory);
    return ok && !search.failed;
}
