/*
 * A ring with the right hash and label shares its first points with the true one, so it agrees far
 * above chance at any count of points. The search first screens every hash, label and side with
 * small rings. It then tries the best of those with every count and all the other options.
 */
#include "sim/advise/identify/ring_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "schemes/hash/catalog.h"
#include "schemes/hash/digest.h"
#include "sim/base/array.h"
#include "sim/base/parallel.h"

enum {
    SCREEN_KEYS = 1000,
    SCREEN_RING = 4000, /* points in all, if that leaves each node LEAST_SCREEN_POINTS */
    LEAST_SCREEN_POINTS = 25,
    REFINE_KEYS = 20000,
    LEAST_REFINED = 6,
    CHANCE_RANK = 80,       /* a screened ring this far down is taken to match by chance */
    MOST_REFINED = 40,      /* of the screened rings */
    LARGEST_RING = 2000000, /* points in all, which large weights can ask for */
    TIED_COUNTS = 4,        /* of points that are kept for one ring, when more fit equally */
    GUESSES = 150,
};

static const char *const labels[] = {
    "{name}#{i}",     "{name}-{i}",     "{name}:{i}",     "{name}_{i}", "{name}{i}",
    "{i}#{name}",     "{i}-{name}",     "{i}:{name}",     "{i}_{name}", "{i}{name}",
    "{name}{i:byte}", "{i:byte}{name}", "{name}{i:le32}",
};

static const enum hs_side sides[] = {HS_AT_OR_AFTER, HS_AT_OR_BEFORE};

struct scored_ring {
    struct hs_ring_recipe recipe;
    uint32_t matched;
    size_t order; /* in which it was found, so that threads cannot change the ranking */
};

/* What one task works with, and what it finds. */
struct recipe_task {
    /* For screening, its label and hash function count; for refining, its hashes and side too. */
    struct hs_ring_recipe recipe;
    struct scored_ring *found;
    size_t count;
    double tried;
    struct hs_arena memory;
};

struct recipe_searcher {
    const struct ring_search *search;
    const struct hs_hash **hashes;
    size_t hash_count;
    struct observed_keys sample;
    struct sorted_sample *sorted; /* for screening: by hash, then by side */
    struct growth *growths;       /* for refining: by growth_index() */
    size_t growth_count, weightings, largest_ring;
    struct recipe_task *tasks;
    size_t task_count;
    struct hs_arena memory;
};

unsigned oddness_of(uint64_t points)
{
    if (points <= 10 || points % 50 == 0 || points % 40 == 0 || (points & (points - 1)) == 0)
        return 0;
    return points % 10 == 0 ? 1 : points % 4 == 0 || points % 5 == 0 ? 2 : 3;
}

/* Notes the counts of points that match the most keys: up to `wanted`, the least odd first. */
static bool note_best_counts(struct recipe_task *task, struct hs_ring_recipe recipe,
                             const uint32_t *matched, size_t steps, size_t wanted,
                             struct hs_error *error)
{
    uint32_t best = 0;
    for (size_t points = 1; points <= steps; points++)
        best = matched[points] > best ? matched[points] : best;
    task->tried += (double)steps;
    for (unsigned oddness = 0; oddness <= 3; oddness++) {
        for (recipe.points = 1; recipe.points <= steps && wanted > 0; recipe.points++) {
            if (matched[recipe.points] < best || oddness_of(recipe.points) != oddness)
                continue;
            struct scored_ring *ring = ARRAY_PUSH(&task->memory, task->found, task->count, error);
            if (!ring)
                return false;
            *ring = (struct scored_ring){recipe, .matched = best};
            wanted--;
        }
    }
    return true;
}

/* Every node's labels under one hash function: whole digests, so that all parts can be cut. */
struct hashed_labels {
    struct hs_hasher hasher;
    size_t *starts; /* by node */
    struct hs_digest_bytes *digests;
    uint64_t *values; /* instead, for a hash that is no digest */
    size_t count;
};

static void hash_label_block(void *context, const struct hs_key *texts, size_t count)
{
    struct hashed_labels *h = context;
    if (h->digests)
        hs_digest_keys(hs_digest_part_of(h->hasher.hash)->digest, h->hasher.simd, texts, count,
                       h->digests + h->count);
    else
        hs_hash_keys(&h->hasher, texts, count, h->values + h->count);
    h->count += count;
}

/*
 * Hashes the labels that any of the growths needs, and one more for each node, so that they serve
 * for first=1 too.
 */
static bool hash_labels(struct hashed_labels *h, const struct node_set *set, enum hs_simd simd,
                        const struct hs_ring_recipe *recipe, const struct growth *growths,
                        size_t growth_count, struct hs_arena *memory, struct hs_error *error)
{
    *h = (struct hashed_labels){.hasher = {recipe->point_hash, .simd = simd}};
    h->starts = hs_arena_alloc(memory, set->count + 1, sizeof *h->starts, error);
    if (!h->starts)
        return false;
    size_t *counts = h->starts + 1;
    for (const struct growth *g = growths; g < growths + growth_count; g++)
        for (const struct growth_point *p = g->points; p < g->points + g->sizes[g->steps]; p++)
            counts[p->node] = p->index + 2 > counts[p->node] ? p->index + 2 : counts[p->node];
    for (size_t node = 0; node < set->count; node++)
        h->starts[node + 1] += h->starts[node];

    if (hs_digest_part_of(recipe->point_hash))
        h->digests = hs_arena_alloc(memory, h->starts[set->count], sizeof *h->digests, error);
    else
        h->values = hs_arena_alloc(memory, h->starts[set->count], sizeof *h->values, error);
    bool ok = h->digests || h->values;
    for (size_t node = 0; ok && node < set->count; node++) {
        const struct hs_key name = {set->nodes[node].name, strlen(set->nodes[node].name)};
        ok = hs_visit_labels(recipe->labelling.pattern, name, 0,
                             h->starts[node + 1] - h->starts[node], hash_label_block, h, error);
    }
    return ok;
}

/* Gives the position of each point of the growth, by the recipe's part, `first` and per_label. */
static void place_points(const struct hashed_labels *h, const struct hs_ring_recipe *recipe,
                         const struct growth *growth, uint64_t *positions)
{
    const struct hs_digest_part *part = hs_digest_part_of(recipe->point_hash);
    const uint32_t per_label = (uint32_t)recipe->labelling.per_label;
    for (size_t i = 0; i < growth->sizes[growth->steps]; i++) {
        const struct growth_point point = growth->points[i];
        const size_t label =
            h->starts[point.node] + recipe->labelling.first + point.index / per_label;
        if (h->digests)
            hs_read_parts(part, point.index % per_label, &h->digests[label], 1, &positions[i]);
        else
            positions[i] = h->values[label];
    }
}

/* Memory for trying one ring after another. */
struct workspace {
    uint64_t *positions;
    struct nearest_point *nearest;
    uint32_t matched[MOST_POINTS_TRIED + 1];
};

static bool open_workspace(struct workspace *w, size_t points, size_t keys, struct hs_arena *memory,
                           struct hs_error *error)
{
    w->positions = hs_arena_alloc(memory, points, sizeof *w->positions, error);
    w->nearest = hs_arena_alloc(memory, keys, sizeof *w->nearest, error);
    return w->positions && w->nearest;
}

static bool is_same_function(const struct hs_hash *a, const struct hs_hash *b)
{
    const struct hs_digest_part *first = hs_digest_part_of(a);
    const struct hs_digest_part *second = hs_digest_part_of(b);
    return a == b || (first && second && first->digest == second->digest);
}

/* A whole hash, or the start of a digest. Only these are mixed with one another. */
static bool is_usual(const struct hs_hash *hash)
{
    const struct hs_digest_part *part = hs_digest_part_of(hash);
    return !part || part->offset == 0;
}

static size_t most_per_label(const struct hs_hash *hash)
{
    const struct hs_digest_part *part = hs_digest_part_of(hash);
    return part ? hs_digest_parts_left(part) : 1;
}

/* Tries the placed points with each key hash that could go with them, from both sides. */
static bool screen_points(const struct recipe_searcher *s, struct recipe_task *task,
                          struct hs_ring_recipe recipe, const struct growth *growth,
                          struct workspace *w, struct hs_error *error)
{
    const struct hs_hash *hash = recipe.point_hash;
    const bool mixes = is_usual(hash) && recipe.labelling.per_label == 1;
    for (size_t i = 0; i < s->hash_count * COUNT_OF(sides); i++) {
        const struct sorted_sample *keys = &s->sorted[i];
        if (keys->hash != hash && !(mixes && is_usual(keys->hash) && keys->hash->max == hash->max))
            continue;
        recipe.key_hash = keys->hash;
        recipe.side = sides[i % COUNT_OF(sides)];
        grow_ring(growth, w->positions, keys, w->nearest, w->matched);
        if (!note_best_counts(task, recipe, w->matched, growth->steps, 1, error))
            return false;
    }
    return true;
}

static size_t screened_points(size_t nodes)
{
    const size_t points = SCREEN_RING / nodes;
    if (points > MOST_POINTS_TRIED)
        return MOST_POINTS_TRIED;
    return points < LEAST_SCREEN_POINTS ? LEAST_SCREEN_POINTS : points;
}

/*
 * A screened ring has at least a part f of the true one's points, and so matches f x keys x (1 - c)
 * more keys than chance does, where c is 1 / nodes. Chance varies by sqrt(keys x c x (1 - c)).
 */
bool screening_may_miss(size_t nodes, size_t keys)
{
    enum { SAFE_DEVIATIONS = 10 };
    const double part = (double)screened_points(nodes) / MOST_POINTS_TRIED;
    const double screened_keys = fmin((double)keys, SCREEN_KEYS);
    return part < 1 && part * sqrt(screened_keys * (double)(nodes - 1)) < SAFE_DEVIATIONS;
}

/* Screens every part of one hash function under one label. */
static bool screen(void *context, size_t index, size_t worker, struct hs_error *error)
{
    (void)worker;
    const struct recipe_searcher *s = context;
    struct recipe_task *task = &s->tasks[index];
    const size_t nodes = s->search->nodes->count;
    const size_t steps = s->search->thorough ? MOST_POINTS_TRIED : screened_points(nodes);

    struct hs_arena scratch = {0};
    struct hs_ring_recipe recipe = task->recipe;
    struct growth growth;
    struct hashed_labels hashed;
    struct workspace w;
    bool ok =
        plan_growth(&growth, recipe, s->search->nodes, steps, steps * nodes, &scratch, error) &&
        hash_labels(&hashed, s->search->nodes, s->search->simd, &recipe, &growth, 1, &scratch,
                    error) &&
        open_workspace(&w, steps * nodes, s->sample.count, &scratch, error);
    for (size_t i = 0; ok && i < s->hash_count; i++) {
        if (!is_same_function(s->hashes[i], task->recipe.point_hash))
            continue;
        recipe.point_hash = s->hashes[i];
        const size_t cuts[] = {1, is_usual(s->hashes[i]) ? most_per_label(s->hashes[i]) : 1};
        for (size_t k = 0; ok && k < (cuts[1] > 1 ? 2 : 1); k++) {
            recipe.labelling.per_label = cuts[k];
            place_points(&hashed, &recipe, &growth, w.positions);
            ok = screen_points(s, task, recipe, &growth, &w, error);
        }
    }
    hs_arena_free(&scratch);
    return ok;
}

/* If all weights are 1, relative ones give no count of points that absolute ones do not. */
static size_t weightings_to_try(const struct node_set *set, size_t *largest_ring)
{
    double points = 0;
    bool weighted = false;
    for (size_t i = 0; i < set->count; i++) {
        weighted |= set->nodes[i].weight != 1;
        points += MOST_POINTS_TRIED * (set->nodes[i].weight > 1 ? set->nodes[i].weight : 1) + 1;
    }
    *largest_ring = points < LARGEST_RING ? (size_t)points : LARGEST_RING;
    return weighted ? HS_RELATIVE_DOUBLE + 1 : HS_ABSOLUTE + 1;
}

/* A growth depends on the weighting and on per_label, so refining plans each once for all. */
static size_t growth_index(enum hs_weighting weighting, size_t per_label)
{
    return weighting == HS_ABSOLUTE ? 0 : 1 + (per_label - 1) * HS_RELATIVE_DOUBLE + weighting - 1;
}

/* Tries one screened ring with every count of points, first index, per_label and weighting. */
static bool refine(void *context, size_t index, size_t worker, struct hs_error *error)
{
    (void)worker;
    const struct recipe_searcher *s = context;
    struct recipe_task *task = &s->tasks[index];
    struct hs_ring_recipe recipe = task->recipe;
    struct hs_arena scratch = {0};
    struct hashed_labels hashed;
    struct sorted_sample keys;
    struct workspace w;
    bool ok = hash_labels(&hashed, s->search->nodes, s->search->simd, &recipe, s->growths,
                          s->growth_count, &scratch, error) &&
              sort_keys(&keys, &s->sample, recipe.key_hash, recipe.side, s->search->simd, &scratch,
                        error) &&
              open_workspace(&w, s->largest_ring, s->sample.count, &scratch, error);

    const size_t cuts = most_per_label(recipe.point_hash);
    for (size_t variant = 0; ok && variant < s->weightings * cuts * 2; variant++) {
        recipe.labelling.first = variant % 2;
        recipe.labelling.per_label = 1 + variant / 2 % cuts;
        recipe.weighting = (enum hs_weighting)(variant / 2 / cuts);
        const struct growth *growth =
            &s->growths[growth_index(recipe.weighting, recipe.labelling.per_label)];
        place_points(&hashed, &recipe, growth, w.positions);
        grow_ring(growth, w.positions, &keys, w.nearest, w.matched);
        ok = note_best_counts(task, recipe, w.matched, growth->steps, TIED_COUNTS, error);
    }
    hs_arena_free(&scratch);
    return ok;
}

static bool add_task(struct recipe_searcher *s, struct hs_ring_recipe recipe,
                     struct hs_error *error)
{
    struct recipe_task *task = ARRAY_PUSH(&s->memory, s->tasks, s->task_count, error);
    if (task)
        task->recipe = recipe;
    return task != NULL;
}

/* Lists the hashes that can hash names, sorts the keys by each, and makes the screening tasks. */
static bool plan_screening(struct recipe_searcher *s, struct hs_error *error)
{
    size_t known = 0;
    while (hs_hash_at(known))
        known++;
    s->hashes = hs_arena_alloc(&s->memory, known, sizeof(const void *), error);
    if (!s->hashes)
        return false;
    for (size_t i = 0; i < known; i++)
        if (!hs_hash_at(i)->decimal)
            s->hashes[s->hash_count++] = hs_hash_at(i);
    const size_t count = s->hash_count * COUNT_OF(sides);
    s->sorted = hs_arena_alloc(&s->memory, count, sizeof *s->sorted, error);
    bool ok =
        s->sorted && thin_sample(&s->sample, s->search->sample, SCREEN_KEYS, &s->memory, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = sort_keys(&s->sorted[i], &s->sample, s->hashes[i / COUNT_OF(sides)],
                       sides[i % COUNT_OF(sides)], s->search->simd, &s->memory, error);

    for (const char *const *name = hs_hash_functions; ok && *name; name++) {
        struct hs_ring_recipe recipe = {hs_hash_find(*name), .weighting = HS_RELATIVE};
        for (size_t i = 0; ok && !recipe.point_hash->decimal && i < COUNT_OF(labels); i++) {
            recipe.labelling = (struct hs_labelling){labels[i], 0, 1};
            ok = add_task(s, recipe, error);
        }
    }
    return ok;
}

/*
 * One true ring makes several screened ones stand out, such as md5.be32 beside md5.be64. Beyond the
 * first few, only those are refined that are nearer to the best than to the many that are chance.
 */
static size_t count_promising(const struct scored_ring *screened, size_t count)
{
    const size_t beyond = count > CHANCE_RANK ? CHANCE_RANK : count - 1;
    const uint32_t halfway = (screened[0].matched + screened[beyond].matched) / 2;
    size_t promising = 0;
    while (promising < count && promising < MOST_REFINED &&
           (promising < LEAST_REFINED || screened[promising].matched >= halfway))
        promising++;
    return promising;
}

static bool plan_refining(struct recipe_searcher *s, const struct scored_ring *screened,
                          size_t count, struct hs_error *error)
{
    size_t cuts = 1;
    for (size_t i = 0; i < count; i++) {
        const size_t most = most_per_label(screened[i].recipe.point_hash);
        cuts = most > cuts ? most : cuts;
        if (!add_task(s, screened[i].recipe, error))
            return false;
    }
    s->weightings = weightings_to_try(s->search->nodes, &s->largest_ring);
    s->growth_count = growth_index((enum hs_weighting)(s->weightings - 1), cuts) + 1;
    s->growths = hs_arena_alloc(&s->memory, s->growth_count, sizeof *s->growths, error);
    bool ok =
        s->growths && thin_sample(&s->sample, s->search->sample, REFINE_KEYS, &s->memory, error);
    for (size_t variant = 0; ok && variant < s->weightings * cuts; variant++) {
        const struct hs_ring_recipe recipe = {.labelling.per_label = 1 + variant % cuts,
                                              .weighting = (enum hs_weighting)(variant / cuts)};
        struct growth *growth =
            &s->growths[growth_index(recipe.weighting, recipe.labelling.per_label)];
        ok = growth->points || plan_growth(growth, recipe, s->search->nodes, MOST_POINTS_TRIED,
                                           s->largest_ring, &s->memory, error);
    }
    return ok;
}

static int by_score(const void *left, const void *right)
{
    const struct scored_ring *a = left;
    const struct scored_ring *b = right;
    if (a->matched != b->matched)
        return a->matched > b->matched ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

/* Runs the tasks and clears them away. Returns all that they found, the best first, or NULL. */
static struct scored_ring *run_tasks(struct recipe_searcher *s, task_fn *run, size_t *count,
                                     double *tried, struct hs_error *error)
{
    const bool ok = parallel_for(s->task_count, s->search->threads, run, s, error);
    size_t total = 0;
    for (size_t i = 0; i < s->task_count; i++)
        total += s->tasks[i].count;
    struct scored_ring *rings = ok ? hs_arena_alloc(&s->memory, total, sizeof *rings, error) : NULL;

    *count = 0;
    for (size_t i = 0; i < s->task_count; i++) {
        for (size_t k = 0; rings && k < s->tasks[i].count; k++, ++*count) {
            rings[*count] = s->tasks[i].found[k];
            rings[*count].order = *count;
        }
        *tried += s->tasks[i].tried;
        hs_arena_free(&s->tasks[i].memory);
    }
    s->tasks = NULL;
    s->task_count = 0;
    if (rings)
        qsort(rings, *count, sizeof *rings, by_score);
    return rings;
}

bool search_rings(struct ring_guesses *guesses, const struct ring_search *search,
                  struct hs_arena *memory, struct hs_error *error)
{
    struct recipe_searcher s = {.search = search};
    *guesses = (struct ring_guesses){
        .recipes = hs_arena_alloc(memory, GUESSES, sizeof *guesses->recipes, error)};
    size_t count = 0;
    const struct scored_ring *rings = NULL;
    const bool ok = guesses->recipes && plan_screening(&s, error) &&
                    (rings = run_tasks(&s, screen, &count, &guesses->tried, error)) &&
                    plan_refining(&s, rings, count_promising(rings, count), error) &&
                    (rings = run_tasks(&s, refine, &count, &guesses->tried, error));
    for (; ok && guesses->count < count && guesses->count < GUESSES; guesses->count++)
        guesses->recipes[guesses->count] = rings[guesses->count].recipe;
    hs_arena_free(&s.memory);
    return ok;
}
