/*
 * Finds the causes of uneven load. It starts from the fair shares and moves them, stage by stage,
 * to the shares of the points, the hash space, the keys and what the keys weigh. How far the shares
 * move at a stage is the cv of that stage's cause. A fault is named only if chance cannot explain
 * it.
 */
#include "sim/advise/causes.h"

#include <math.h>

#include "schemes/in_flight.h"
#include "schemes/placement.h"
#include "schemes/table/described_rendezvous.h"
#include "schemes/table/ring_recipe.h"
#include "sim/advise/peak_probability.h"
#include "sim/advise/zones.h"
#include "sim/measure/space.h"

#define FALSE_ALARMS 1e-3 /* of each test */
#define HARMLESS_CV 0.05  /* enough keys show up the slightest bias, so a fault must be larger */
#define NO_FAULT INFINITY

static const struct {
    enum problem problem;
    double fault_above; /* the cv from which the cause is a defect */
} cause_rules[CAUSE_COUNT] = {
    [CAUSE_CAPACITY] = {0, NO_FAULT},
    [CAUSE_WEIGHTS] = {PROBLEM_WEIGHTS, NO_FAULT},
    [CAUSE_COLLISIONS] = {PROBLEM_LABELS, 0},
    [CAUSE_SMALL_RING] = {PROBLEM_POINT_HASH, HARMLESS_CV},
    [CAUSE_NARROW_HASH] = {PROBLEM_KEY_HASH, 0},
    [CAUSE_HEAVY_NODES] = {PROBLEM_HEAVY_NODES, NO_FAULT},
    [CAUSE_ZONES] = {PROBLEM_ZONES, NO_FAULT},
    [CAUSE_POINT_HASH] = {PROBLEM_POINT_HASH, 0},
    [CAUSE_LUCK] = {PROBLEM_SHARES, NO_FAULT},
    [CAUSE_DESIGN] = {PROBLEM_SHARES, NO_FAULT},
    [CAUSE_KEY_CLUSTERS] = {PROBLEM_KEY_HASH, HARMLESS_CV},
    [CAUSE_KEY_HASH] = {PROBLEM_KEY_HASH, HARMLESS_CV},
    [CAUSE_FEW_KEYS] = {PROBLEM_FEW_KEYS, NO_FAULT},
    [CAUSE_HASH_TAG] = {PROBLEM_HASH_TAG, HARMLESS_CV},
    [CAUSE_EQUAL_HASHES] = {PROBLEM_EQUAL_HASHES, HARMLESS_CV},
    [CAUSE_POPULARITY] = {PROBLEM_HOT_KEYS, NO_FAULT},
    [CAUSE_BIG_KEYS] = {0, NO_FAULT},
};

bool is_fault(const struct causes *causes, enum cause cause)
{
    return causes->cv[cause] > cause_rules[cause].fault_above;
}

double variance_from(const struct causes *causes, enum cause first)
{
    double variance = 0;
    for (enum cause cause = first; cause < CAUSE_COUNT; cause++)
        variance += pow(causes->cv[cause], 2);
    return variance;
}

bool has_part(const struct causes *causes, enum cause cause, double part)
{
    const double cv = causes->cv[cause];
    return is_fault(causes, cause) || (cv > 1e-6 && cv * cv >= part * variance_from(causes, 0));
}

unsigned problem_of(enum cause cause)
{
    return cause_rules[cause].problem;
}

unsigned problems_of(const struct causes *causes, double part)
{
    unsigned problems = 0;
    for (enum cause cause = 0; cause < CAUSE_COUNT; cause++)
        problems |= has_part(causes, cause, part) ? cause_rules[cause].problem : 0;
    return problems;
}

/* The arrays have one entry for each live node, in list order. */
struct cause_search {
    struct what_if *w;
    const struct hs_placement *p;
    struct causes *d; /* of the measure that is being explained */
    double *shares;   /* after the stages so far */
    double *next;     /* after the stage that is being explained */
    double *space;    /* before the stages of the keys */
    size_t copies;
};

static double fair(const struct cause_search *a, size_t place)
{
    return a->w->fair[a->p->live[place]];
}

/* Scales `next` so that it adds up to 1, and returns the sum that it had. */
static double normalise(struct cause_search *a)
{
    double sum = 0;
    for (size_t i = 0; i < a->p->live_count; i++)
        sum += a->next[i];
    for (size_t i = 0; i < a->p->live_count; i++)
        a->next[i] /= sum;
    return sum;
}

/* Puts values that go by node into `next`, as shares. Returns the sum that they had. */
static double take(struct cause_search *a, const double *by_node)
{
    for (size_t i = 0; i < a->p->live_count; i++)
        a->next[i] = by_node[a->p->live[i]];
    return normalise(a);
}

/* The cv of the move from one set of shares to another. */
static double distance(const struct cause_search *a, const double *x, const double *y)
{
    double squares = 0;
    for (size_t i = 0; i < a->p->live_count; i++)
        squares += pow((x[i] - y[i]) / fair(a, i), 2);
    return sqrt(squares / (double)a->p->live_count);
}

/* Moves on to the next shares. `chance` gets the usual part of the move, and `rest` the rest. */
static double advance(struct cause_search *a)
{
    normalise(a);
    const double cv = distance(a, a->next, a->shares);
    memcpy(a->shares, a->next, a->p->live_count * sizeof *a->shares);
    return cv;
}

/* The cv that chance gives these shares, if each has a variance of grain x share x (1 - share). */
static double usual_cv(const struct cause_search *a, const double *shares, double grain)
{
    double usual = 0;
    for (size_t i = 0; i < a->p->live_count; i++)
        usual += grain * shares[i] * (1 - shares[i]) / pow(fair(a, i), 2);
    return sqrt(usual / (double)a->p->live_count);
}

/* Moves on to the next shares. `chance` gets the part of the move that is usual, `rest` the rest.
 */
static void split(struct cause_search *a, double grain, enum cause chance, enum cause rest)
{
    const double usual = usual_cv(a, a->shares, grain);
    const double whole = advance(a);
    double *cv = a->d->cv;
    cv[chance] = fmin(whole, usual);
    /* A fault in one node of many can leave the cv as low as usual, and must still show. */
    cv[rest] = hypot(cv[rest], fmax(1e-9, sqrt(fmax(0, whole * whole - cv[chance] * cv[chance]))));
}

/* Ranks the peak of `next` among random rings whose `points` are divided as `shares` are. */
static bool rank_ring(struct cause_search *a, double points, struct hs_error *error)
{
    struct node_class *classes =
        hs_arena_alloc(&a->w->memory, a->p->live_count, sizeof *classes, error);
    if (!classes)
        return false;
    double peak = 0;
    for (size_t i = 0; i < a->p->live_count; i++)
        peak = a->shares[i] > 0 ? fmax(peak, a->next[i] / a->shares[i]) : peak;
    size_t count = 0;
    for (size_t i = 0; i < a->p->live_count; i++)
        if (a->shares[i] > 0)
            classes[count++] =
                (struct node_class){1, round(a->shares[i] * points), peak * a->shares[i]};
    a->d->rank = count > 1 ? chance_within_caps(classes, merge_node_classes(classes, count)) : 0;
    return true;
}

/* Puts the shares of the first copies in `next`. The theory of random rings covers only those. */
static bool take_first_copies(struct cause_search *a, struct hs_error *error)
{
    if (a->copies == 1) {
        take(a, a->w->shares[MEASURE_SPACE]);
        return true;
    }
    struct hs_arena *memory = &a->w->memory;
    const role_set *roles = hs_arena_alloc(memory, a->p->node_count, sizeof *roles, error);
    struct tally tally;
    if (!roles || !tally_init(&tally, a->p->node_count, roles, memory, error) ||
        !tally_space(&tally, (struct hs_replication){0}, a->p, NULL, NULL, error))
        return false;
    for (size_t i = 0; i < a->p->live_count; i++)
        a->next[i] = (double)tally.held[a->p->live[i]];
    normalise(a);
    return true;
}

/* Finds the zone with the most copies for its weight, by the loads in `next`. */
static bool find_busiest_zone(struct cause_search *a, const struct zones *zones,
                              struct hs_error *error)
{
    double *copies = hs_arena_alloc(&a->w->memory, zones->count, sizeof *copies, error);
    if (!copies)
        return false;
    for (size_t i = 0; i < a->p->live_count; i++)
        copies[zones->of[i]] += a->next[i];
    size_t busiest = 0;
    for (size_t i = 0; i < zones->count; i++)
        if (copies[i] / zones->items[i].weight > copies[busiest] / zones->items[busiest].weight)
            busiest = i;
    a->d->zone =
        (struct busiest_zone){zones->items[busiest].name,
                              zones->items[busiest].weight / a->p->live_weight, copies[busiest]};
    return true;
}

/*
 * Moves on to the shares that the rules of replicas lead to. The zones are blamed only if the real
 * loads are nearer to what they predict than to what replicas without zones would give.
 */
static bool explain_replicas(struct cause_search *a, struct hs_error *error)
{
    struct causes *d = a->d;
    const size_t count = a->p->live_count;
    if (a->copies == 1)
        return true;
    double *spread = hs_arena_copy(&a->w->memory, a->shares, count, sizeof *spread, error);
    memcpy(a->next, a->shares, count * sizeof *a->next);
    if (!spread || !expect_replica_shares(a->next, count, a->copies, NULL, error))
        return false;
    d->cv[CAUSE_HEAVY_NODES] = advance(a);
    if (!a->w->cell->replication.spread && !hs_spec_has(a->p->spec, HS_SPREADS))
        return true;

    struct zones zones;
    if (!list_zones(&zones, a->p, &a->w->memory, error) ||
        !expect_replica_shares(spread, count, a->copies, &zones, error))
        return false;
    take(a, a->w->shares[a->w->shares[MEASURE_SPACE] ? MEASURE_SPACE : MEASURE_KEYS]);
    if (!are_unequal(&zones) || distance(a, a->next, spread) >= distance(a, a->next, a->shares))
        return true;
    if (!find_busiest_zone(a, &zones, error))
        return false;
    memcpy(a->next, spread, count * sizeof *a->next);
    d->cv[CAUSE_ZONES] = advance(a);
    return true;
}

struct ring_survey {
    double *points, *lost; /* by node; a point is lost if another has won its position */
    size_t count, lost_count;
    size_t unreachable;       /* past the largest hash of a key */
    hs_node_id loser, winner; /* the node that loses most, and one that it loses to */
    double positions;
    bool is_crowded; /* the points are hashed to so few positions that many meet by chance */
};

static bool has_random_points(const struct hs_placement *p)
{
    const struct hs_scheme *scheme = p->spec->scheme;
    if (!scheme->layout || hs_spec_has(p->spec, HS_CUTS))
        return false;
    for (size_t i = 0; hs_spec_has(p->spec, HS_USES_TOKENS) && i < p->live_count; i++)
        if (p->nodes[p->live[i]].token_count > 0)
            return false;
    const struct hs_layout layout = scheme->layout(p);
    return hs_is_ring(&layout);
}

/*
 * Whether the ring has so few positions that many points share one by chance. Only a ring that
 * options describe can be so small. A ring with points that no key can reach is another fault.
 */
static bool is_crowded(const struct hs_spec *spec, size_t points)
{
    enum { POSITIONS_PER_POINT = 20 };
    if (!hs_is_described_ring(spec))
        return false;
    const struct hs_ring_recipe recipe = hs_ring_recipe_of(spec);
    const uint64_t last = hs_last_point_position(&recipe);
    return last <= hs_last_key_position(&recipe) && last / POSITIONS_PER_POINT < points;
}

/* Leaves `count` 0 unless the placement is a ring whose points were hashed or drawn. */
static bool survey_ring(struct ring_survey *survey, const struct hs_placement *p,
                        struct hs_arena *memory, struct hs_error *error)
{
    *survey = (struct ring_survey){0};
    if (!has_random_points(p))
        return true;
    survey->points = hs_arena_alloc(memory, 2 * p->node_count, sizeof(double), error);
    if (!survey->points)
        return false;
    survey->lost = survey->points + p->node_count;

    const struct hs_layout layout = p->spec->scheme->layout(p);
    survey->count = layout.count;
    survey->positions = (double)layout.max + 1;
    survey->is_crowded = is_crowded(p->spec, layout.count);
    for (size_t i = 0, first = 0; i < layout.count; i++) {
        const hs_node_id node = layout.owners[i];
        first = layout.ends[i] == layout.ends[first] ? first : i;
        survey->points[node]++;
        survey->unreachable += layout.ends[i] == layout.max;
        if (first == i)
            continue;
        survey->lost_count++;
        if (++survey->lost[node] >= survey->lost[survey->loser]) {
            survey->loser = node;
            survey->winner = layout.owners[first];
        }
    }
    return true;
}

/* Whether more points are lost than chance explains, by Chernoff's bound on a Poisson count. */
static bool points_collide(const struct ring_survey *survey)
{
    const double lost = (double)survey->lost_count;
    const double expected = (double)survey->count * (double)survey->count / 2 / survey->positions;
    return lost > expected && lost - expected - lost * log(lost / expected) < log(FALSE_ALARMS);
}

/* The stages of a hashed ring: points for weights, points that are lost, replicas, then luck. */
static bool explain_ring(struct cause_search *a, const struct ring_survey *ring,
                         struct hs_error *error)
{
    struct causes *d = a->d;
    d->points = ring->count;
    d->positions = ring->positions;
    take(a, ring->points);
    d->cv[CAUSE_WEIGHTS] = advance(a);
    if (2 * ring->unreachable > ring->count && !ring->is_crowded) {
        d->unreachable_points = ring->unreachable;
        take(a, a->w->shares[MEASURE_SPACE]);
        d->cv[CAUSE_NARROW_HASH] = advance(a);
        return true;
    }
    const bool collide = points_collide(ring);
    double points = (double)ring->count;
    if (collide) {
        d->lost_points = ring->lost_count;
        d->loser = a->w->cell->nodes->nodes[ring->loser].name;
        d->winner = a->w->cell->nodes->nodes[ring->winner].name;
    }
    if (collide || ring->is_crowded) {
        for (size_t i = 0; i < a->p->live_count; i++)
            a->next[i] = ring->points[a->p->live[i]] - ring->lost[a->p->live[i]];
        d->cv[collide ? CAUSE_COLLISIONS : CAUSE_SMALL_RING] = fmax(1e-9, advance(a));
        points -= (double)ring->lost_count;
    }
    if (!take_first_copies(a, error) || !rank_ring(a, points, error) || !explain_replicas(a, error))
        return false;
    take(a, a->w->shares[MEASURE_SPACE]);
    if (d->rank > 1 - FALSE_ALARMS)
        split(a, 1 / (points * (double)a->copies + 1), CAUSE_LUCK,
              ring->is_crowded ? CAUSE_SMALL_RING : CAUSE_POINT_HASH);
    else
        d->cv[CAUSE_LUCK] = advance(a);
    return true;
}

/* The stages up to the hash space. Clears `known` if only the keys can tell the scheme's shares. */
static bool explain_shares(struct cause_search *a, const struct causes *of_keys, bool *known,
                           struct hs_error *error)
{
    const struct hs_placement *p = a->p;
    for (size_t i = 0; i < p->live_count; i++) {
        a->shares[i] = fair(a, i);
        a->next[i] = p->nodes[p->live[i]].weight;
    }
    *known = a->w->shares[MEASURE_SPACE] != NULL;
    if (a->copies == p->live_count) {
        for (size_t i = 0; i < p->live_count; i++)
            a->next[i] = 1;
        a->d->cv[CAUSE_HEAVY_NODES] = advance(a);
        return true;
    }
    if (a->w->cell->nodes->capacities && hs_spec_has(p->spec, HS_USES_WEIGHTS))
        a->d->cv[CAUSE_CAPACITY] = advance(a);
    struct ring_survey ring = {0};
    if (*known && !survey_ring(&ring, p, &a->w->memory, error))
        return false;
    if (ring.count > 0)
        return explain_ring(a, &ring, error);

    for (size_t i = 0; i < p->live_count; i++)
        a->next[i] = hs_spec_has(p->spec, HS_USES_WEIGHTS) ? a->shares[i] : 1;
    a->d->cv[CAUSE_WEIGHTS] = advance(a);
    if (!explain_replicas(a, error))
        return false;
    /* A scheme that shapes itself to the keys has an uneven space on purpose. */
    *known &= !(of_keys->whole_cv < a->d->whole_cv / 2);
    if (*known) {
        take(a, a->w->shares[MEASURE_SPACE]);
        a->d->cv[CAUSE_DESIGN] = advance(a);
    }
    return true;
}

/* Whether some node's share of this many keys, in `next`, or their scatter, is beyond chance. */
static bool keys_deviate(const struct cause_search *a, double keys)
{
    const double nodes = (double)a->p->live_count;
    double rarest = 1;
    double scatter = 0;
    bool plenty = a->copies == 1 && nodes > 1; /* as Pearson's test needs */
    for (size_t i = 0; i < a->p->live_count; i++) {
        const double count = round(a->next[i] * keys * (double)a->copies);
        const double chance = fmin(1, a->shares[i] * (double)a->copies * (1 + 1e-12));
        rarest = fmin(rarest, fmin(binomial_at_most(count, keys, chance),
                                   1 - binomial_at_most(count - 1, keys, chance)));
        plenty &= keys * chance >= 10;
        scatter += plenty ? pow(count - keys * chance, 2) / (keys * chance) : 0;
    }
    return 2 * nodes * rarest < FALSE_ALARMS / 2 || (plenty && is_beyond_chance(scatter, nodes));
}

/*
 * Moves on to `next`, the nodes' shares of `keys`. If those deviate beyond chance, the key hash is
 * blamed only if the same keys do not deviate under a strong hash.
 */
static bool explain_hashing(struct cause_search *a, const struct key_set *keys, bool shares_known,
                            struct hs_error *error)
{
    struct causes *d = a->d;
    if (!keys_deviate(a, a->w->key_count)) {
        const enum cause cause = a->p->spec->scheme->bound ? CAUSE_DESIGN : CAUSE_FEW_KEYS;
        d->cv[cause] = hypot(d->cv[cause], advance(a));
        return true;
    }
    enum cause cause = CAUSE_DESIGN;
    if (shares_known || !a->p->hasher.hash->mixes || hs_is_described_rendezvous(a->p->spec)) {
        struct cause_search strong = *a;
        double *counts = hs_arena_alloc(&a->w->memory, 2 * a->p->node_count, sizeof *counts, error);
        if (!counts || !count_strongly_hashed(a->w, keys, counts, error))
            return false;
        strong.next = counts + a->p->node_count;
        if (!keys_deviate(&strong, round(take(&strong, counts) / (double)a->copies))) {
            if (!survey_equal_hashes(&d->equal_hashes, a->w, keys, error))
                return false;
            d->arcs = survey_arcs(a->w, keys);
            cause = d->arcs.is_clustered ? CAUSE_KEY_CLUSTERS : CAUSE_KEY_HASH;
            cause = d->equal_hashes.is_beyond_chance ? CAUSE_EQUAL_HASHES : cause;
        }
    }
    split(a, 1 / (a->w->key_count * (double)a->copies), CAUSE_FEW_KEYS, cause);
    return true;
}

/*
 * Puts the nodes' shares of a measure in `next`. If those stray from the hash space by more than
 * chance and keys share hash tags, it takes those of the keys hashed whole, and the tags get the
 * blame for the difference.
 */
static bool take_untagged(struct cause_search *a, enum measure measure, struct hs_error *error)
{
    struct what_if *w = a->w;
    const double nodes = (double)a->p->live_count;
    const double grain = measures[measure].granularity(&w->counted).concentration;
    take(a, w->shares[measure]);
    const double tagged = distance(a, a->next, a->space);
    const double scatter = pow(tagged / usual_cv(a, a->space, grain / (double)a->copies), 2);
    const bool strays = measure == MEASURE_KEYS ? keys_deviate(a, w->key_count)
                                                : is_beyond_chance(scatter * (nodes - 1), nodes);
    a->d->tags.tag = NULL;
    a->d->cv[CAUSE_HASH_TAG] = 0;
    if (strays && !survey_tags(&a->d->tags, w, measure, &w->memory, error))
        return false;
    if (!a->d->tags.tag)
        return true;

    struct variant untagged = unchanged_variant(w);
    untagged.keys = &a->d->tags.whole;
    struct prediction unused;
    double *shares = hs_arena_alloc(&w->memory, a->p->node_count, sizeof *shares, error);
    if (!shares ||
        !measure_variant(w, &untagged, a->p, (struct prediction_request){measure, .shares = shares},
                         &unused, error))
        return false;
    take(a, shares);
    a->d->cv[CAUSE_HASH_TAG] =
        sqrt(fmax(0, tagged * tagged - pow(distance(a, a->next, a->space), 2)));
    return true;
}

/* Starts on a measure, with the causes of the stages before it. */
static void continue_with(struct cause_search *a, struct causes *next, const struct causes *earlier)
{
    const struct causes figures = *next;
    *next = *earlier;
    next->peak = figures.peak;
    next->whole_cv = figures.whole_cv;
    next->busiest = figures.busiest;
    a->d = next;
}

static bool explain(struct cause_search *a, struct causes *of, struct hs_error *error)
{
    struct what_if *w = a->w;
    bool shares_known = false;
    if (!explain_shares(a, &of[MEASURE_KEYS], &shares_known, error))
        return false;
    if (!w->shares[MEASURE_KEYS])
        return true;
    memcpy(a->space, a->shares, a->p->live_count * sizeof *a->space);
    continue_with(a, &of[MEASURE_KEYS], &of[MEASURE_SPACE]);
    if (!shares_known)
        of[MEASURE_SPACE] = (struct causes){.peak = NAN, .whole_cv = NAN};
    if (!take_untagged(a, MEASURE_KEYS, error) ||
        !explain_hashing(a, a->d->tags.tag ? &a->d->tags.whole : w->counted.keys, shares_known,
                         error))
        return false;
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        if (!w->shares[m] || !measures[m].weigh)
            continue;
        continue_with(a, &of[m], &of[MEASURE_KEYS]);
        if (!take_untagged(a, m, error) ||
            !find_heaviest_keys(of[m].heaviest, w, m, &w->memory, error))
            return false;
        of[m].cv[cause_of_weights(m)] = distance(a, a->next, a->shares);
    }
    return true;
}

/* Sets the figures of a measure, which are NAN if it was not taken. */
static void find_figures(const struct what_if *w, enum measure measure, struct causes *causes)
{
    const struct hs_placement *p = w->today;
    double squares = 0;
    *causes = (struct causes){.peak = NAN, .whole_cv = NAN};
    for (size_t i = 0; w->shares[measure] && i < p->live_count; i++) {
        const double ratio = w->shares[measure][p->live[i]] / w->fair[p->live[i]];
        causes->busiest = ratio <= causes->peak ? causes->busiest : p->live[i];
        causes->peak = fmax(causes->peak, ratio);
        squares += pow(ratio - 1, 2);
        causes->whole_cv = sqrt(squares / (double)p->live_count);
    }
}

bool find_causes(struct causes of[MEASURE_COUNT], struct what_if *w, struct hs_error *error)
{
    const struct hs_placement *p = w->today;
    const size_t count = p->live_count;
    double *room = hs_arena_alloc(&w->memory, 3 * count, sizeof *room, error);
    if (!room)
        return false;
    const size_t copies = cell_copies(w->cell) < count ? cell_copies(w->cell) : count;
    struct cause_search a = {w,     p, &of[MEASURE_SPACE], room, room + count, room + 2 * count,
                             copies};
    const bool splits_keys = hs_bounds_requests(p->spec);
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        find_figures(w, m, &of[m]);
        of[m].cv[CAUSE_DESIGN] = splits_keys && w->shares[m] ? of[m].whole_cv : 0;
    }
    if (!splits_keys && !explain(&a, of, error))
        return false;

    double most_room = 0;
    for (size_t i = 0; i < count; i++)
        most_room = fmax(most_room, fair(&a, i));
    for (struct causes *causes = of; causes < of + MEASURE_COUNT; causes++) {
        const bool is_keys = causes == &of[MEASURE_KEYS] && w->cell->keys->count > 0;
        const double share = is_keys ? 1 / w->key_count : causes->heaviest[0].share;
        causes->floor = share / most_room / (double)copies;
        for (enum cause cause = 0; cause < CAUSE_COUNT; cause++)
            causes->main = causes->cv[cause] > causes->cv[causes->main] ? cause : causes->main;
    }
    return true;
}
