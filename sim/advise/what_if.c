/* Measures variants of a cluster with the tallies of a real run, but without its events. */
#include "sim/advise/what_if.h"

#include <math.h>

#include "schemes/hash/key_text.h"
#include "schemes/table/described_rendezvous.h"
#include "sim/measure/balance.h"
#include "sim/measure/movement.h"
#include "sim/measure/space.h"
#include "sim/measure/statistics.h"

enum {
    MOST_KEYS = 20000000, /* with more equal keys than this, exact shares or a sample stand in */
    DRAWS_TO_GIVE_UP = 10,
};

struct variant unchanged_variant(const struct what_if *w)
{
    return (struct variant){w->cell->spec, w->cell->nodes->nodes,
                            .node_count = w->cell->nodes->count};
}

double placement_size(const struct hs_placement *p)
{
    return (double)(p->spec->scheme->layout ? p->spec->scheme->layout(p).count : p->live_count);
}

/* Tokens that are chosen to even out the load take a search each. */
double work_to_place(const struct what_if *w, const struct hs_spec *spec, double size)
{
    const double search = hs_spec_has(spec, HS_CUTS | HS_DRAWS) ? 50 + size / 64 : 0;
    return size * ((1 + (double)cell_copies(w->cell)) / 2 + search);
}

/* A scheme that hashes names and has no layout scores every node, or makes many probes. */
double work_to_count(const struct what_if *w, const struct hs_spec *spec)
{
    const double copies = (double)cell_copies(w->cell);
    if (hs_spec_hash(spec) == &hs_key_reference) /* it hashes the key anew for each node or zone */
        return (double)w->counted.keys->count * copies *
               (hs_is_described_rendezvous(spec) ? 1 + (double)w->today->live_count / 2 : 8);
    const double scores = (double)w->today->live_count * (copies > 1 ? 1.0 / 50 : 1.0 / 300);
    const double probes = hs_spec_number(spec, "probes");
    const bool searches =
        !spec->scheme->layout && !spec->scheme->bound && hs_spec_has(spec, HS_USES_NAMES);
    const double lookup = 0.5 + (!searches ? 0 : isnan(probes) ? scores : probes / 8);
    const double hash = hs_spec_hash(spec) == hs_hash_find(HS_DEFAULT_HASH) ? 0.5 : 1.5;
    return (double)w->counted.keys->count * (hash + copies * lookup);
}

static struct hs_placement *place(struct what_if *w, const struct variant *variant,
                                  struct hs_context context, struct hs_error *error)
{
    const struct hs_cluster cluster = {.nodes = variant->nodes, .count = variant->node_count};
    context.most_nodes = variant->node_count;
    struct hs_placement *p = place_cluster(w->cell->on_failure, &variant->spec, &cluster, &context,
                                           variant->history, error);
    w->work += p ? work_to_place(w, p->spec, placement_size(p)) : 0;
    return p;
}

struct hs_placement *place_variant(struct what_if *w, const struct variant *variant,
                                   struct hs_error *error)
{
    return place(w, variant, w->setup.context, error);
}

/* The keys of one placement, either today's or the variant's, and where it puts them. */
struct assigned_keys {
    struct key_range keys;
    struct key_buffer buffer;
    struct hs_assigner assigner;
};

static const struct hs_assignment *assign_block(struct assigned_keys *side, uint64_t block,
                                                const uint64_t *requests)
{
    if (!side->assigner.placement)
        return NULL;
    uint64_t hashes[HS_BLOCK];
    hash_key_block(side->keys, block, &side->assigner.placement->hasher, &side->buffer, hashes);
    hs_assign(&side->assigner, hashes, requests, key_block_size(side->keys.set, block));
    return &side->assigner.block;
}

const uint64_t *weigh_in(enum measure measure, const struct key_weights *weights, uint64_t block,
                         const uint64_t *requests, uint64_t *room)
{
    return measures[measure].weigh ? measures[measure].weigh(weights, block, requests, room) : NULL;
}

/* The tallies of one placement, and of the change to it from another. */
struct variant_tallies {
    struct what_if *w;
    const struct variant *variant;
    const struct hs_placement *now, *before;
    struct tally of[MEASURE_COUNT];
    struct hs_arena memory;
};

/* Tallies the keys, or only a sample of them, and also what they weigh in `measure`. */
static bool tally_keys(struct variant_tallies *t, enum measure measure, bool is_sample,
                       struct hs_error *error)
{
    const struct hs_replication replication = t->w->cell->replication;
    const struct key_weights *weights = &t->w->counted;
    struct assigned_keys before = {.keys = {weights->keys, t->w->setup.keys.first}};
    struct assigned_keys now = before;
    now.keys.set = t->variant->keys ? t->variant->keys : weights->keys;
    if (!hs_assigner_init(&now.assigner, t->now, replication, &weights->demand, &t->memory,
                          error) ||
        (t->before && !hs_assigner_init(&before.assigner, t->before, replication, &weights->demand,
                                        &t->memory, error)))
        return false;

    const double part = is_sample ? fmin(1, SAMPLE_KEYS / (double)weights->keys->count) : 1;
    for (uint64_t block = 0; (double)block < part * (double)key_block_count(weights->keys);
         block++) {
        uint64_t requests[HS_BLOCK];
        uint64_t room[HS_BLOCK];
        weigh_block(weights, block, requests);
        struct batch batch = {.count = key_block_size(weights->keys, block),
                              .now = assign_block(&now, block, requests),
                              .before = assign_block(&before, block, requests)};
        tally_batch(&t->of[MEASURE_KEYS], &batch);
        batch.weights = weigh_in(measure, weights, block, requests, room);
        batch.is_stored = measures[measure].is_stored;
        if (batch.weights)
            tally_batch(&t->of[measure], &batch);
    }
    t->w->work += part * (work_to_count(t->w, t->now->spec) +
                          (t->before ? work_to_count(t->w, t->before->spec) : 0));
    return true;
}

/* Sets `known` to whether the scheme has exact shares, and fills in `shares` if it does. */
static bool find_exact_shares(struct variant_tallies *t, double *shares, bool *known,
                              struct hs_error *error)
{
    const struct hs_scheme *scheme = t->now->spec->scheme;
    const struct hs_replication replication = t->w->cell->replication;
    if (!scheme->layout) {
        *known = replication.replicas <= 1 && scheme->shares && scheme->shares(t->now, shares);
        return true;
    }
    const struct hs_placement *before = layouts_compare(t->now, t->before) ? t->before : NULL;
    if (!tally_space(&t->of[MEASURE_SPACE], replication, t->now, before, NULL, error))
        return false;
    shares_of(&t->of[MEASURE_SPACE], shares);
    *known = true;
    return true;
}

/* A node that is not live today is as large for its weight as the first one that is. */
static double size_of(const struct what_if *w, const struct hs_placement *p, hs_node_id node)
{
    const hs_node_id first = w->today->live[0];
    if (node < w->today->node_count && w->sizes[node] > 0)
        return w->sizes[node];
    return p->nodes[node].weight * w->sizes[first] / p->nodes[first].weight;
}

/* Sets the peak and, if the placement was `compared` with another, the peak of what stayed. */
static void find_peaks(const struct variant_tallies *t, const double *shares, bool compared,
                       struct prediction *prediction)
{
    const struct tally *tally = &t->of[prediction->measure];
    double size = 0;
    for (size_t i = 0; i < t->now->live_count; i++)
        size += size_of(t->w, t->now, t->now->live[i]);
    for (size_t i = 0; i < t->now->live_count; i++) {
        const hs_node_id node = t->now->live[i];
        const double ratio = shares[node] / (size_of(t->w, t->now, node) / size);
        prediction->peak = prediction->mean_peak = fmax(prediction->peak, ratio);
        if (compared && tally->held[node] > 0) {
            const double arrived = (double)tally->step.took[node] / (double)tally->held[node];
            prediction->kept_peak = fmax(prediction->kept_peak, ratio * (1 - arrived));
        }
    }
}

/* Uses exact shares and movement where the scheme has them, and counts keys for the rest. */
static bool measure(struct variant_tallies *t, struct prediction_request how,
                    struct prediction *prediction, struct hs_error *error)
{
    const size_t count = t->now->node_count;
    const role_set *roles = hs_arena_alloc(&t->memory, count, sizeof *roles, error);
    double *shares =
        how.shares ? how.shares : hs_arena_alloc(&t->memory, count, sizeof *shares, error);
    bool ok = roles && shares;
    for (enum measure m = 0; ok && m < MEASURE_COUNT; m++)
        ok = tally_init(&t->of[m], count, roles, &t->memory, error);

    const bool wants_space = how.measure == MEASURE_SPACE ||
                             (t->w->counted.keys == &t->w->sample && t->w->cell->keys->count > 0);
    bool exact = false;
    if (!ok || (wants_space && !find_exact_shares(t, shares, &exact, error)))
        return false;
    *prediction = (struct prediction){how.measure, .moved = NAN, .kept_peak = NAN};
    prediction->work_to_place = work_to_place(t->w, t->now->spec, placement_size(t->now));
    if (wants_space)
        prediction->measure = exact ? MEASURE_SPACE : MEASURE_KEYS;
    const bool moves_exactly = exact && layouts_compare(t->now, t->before);
    if ((!exact || (t->before && !moves_exactly)) &&
        !tally_keys(t, prediction->measure, exact && how.is_rough, error))
        return false;

    if (!exact)
        shares_of(&t->of[prediction->measure], shares);
    find_peaks(t, shares, exact ? moves_exactly : t->before != NULL, prediction);
    const struct tally *moves = &t->of[moves_exactly ? MEASURE_SPACE : MEASURE_KEYS];
    if (t->before)
        prediction->moved = fraction_moved(moves, &moves->step);
    return true;
}

bool measure_variant(struct what_if *w, const struct variant *variant, const struct hs_placement *p,
                     struct prediction_request how, struct prediction *prediction,
                     struct hs_error *error)
{
    struct variant_tallies tallies = {w, variant, p, .before = how.before};
    const bool ok = measure(&tallies, how, prediction, error);
    hs_arena_free(&tallies.memory);
    return ok;
}

bool is_random_variant(const struct variant *variant)
{
    bool lacks_tokens = false;
    for (size_t i = 0; i < variant->node_count; i++)
        lacks_tokens |= variant->nodes[i].token_count == 0;
    return variant->has_random_names || (lacks_tokens && hs_spec_has(&variant->spec, HS_DRAWS));
}

/* Gives the variant the node names that generated nodes have in the trial of `rng`. */
static bool rename_nodes(struct variant *variant, const struct trial_rng *rng,
                         struct hs_arena *memory, struct hs_error *error)
{
    struct hs_node *nodes =
        hs_arena_copy(memory, variant->nodes, variant->node_count, sizeof *nodes, error);
    struct short_text *names = hs_arena_alloc(memory, variant->node_count, sizeof *names, error);
    for (size_t i = 0; nodes && names && i < variant->node_count; i++) {
        names[i] = generated_name(rng->first_node + i);
        nodes[i].name = names[i].text;
    }
    variant->nodes = nodes;
    return nodes && names;
}

/* Draw 0 is today's trial. The others have the randomness of later trials. */
static bool simulate_draw(struct what_if *w, struct variant variant, size_t draw,
                          struct prediction_request how, struct prediction *prediction,
                          struct hs_error *error)
{
    const struct trial_rng rng = trial_rng_new(w->cell->seed, draw, 0);
    struct hs_context context = w->setup.context;
    if (draw > 0)
        memcpy(context.entropy, rng.entropy, sizeof context.entropy);
    struct hs_arena memory = {0};
    struct hs_placement *p =
        !variant.has_random_names || rename_nodes(&variant, &rng, &memory, error)
            ? place(w, &variant, context, error)
            : NULL;
    const bool ok = p && measure_variant(w, &variant, p, how, prediction, error);
    hs_placement_free(p);
    hs_arena_free(&memory);
    return ok;
}

/*
 * The quantile of Gumbel's distribution, which the largest of many loads tends to, fitted to the
 * peaks by their moments and raised by this many standard errors of that fit.
 */
static double fitted_quantile(const double *peaks, size_t count, double fraction, double errors,
                              double *mean)
{
    const double n = (double)count;
    double squares = 0;
    *mean = 0;
    for (size_t i = 0; i < count; i++)
        *mean += peaks[i] / n;
    for (size_t i = 0; i < count; i++)
        squares += pow(peaks[i] - *mean, 2);
    const double k = -sqrt(6) / M_PI * (0.5772 + log(-log(fraction)));
    return *mean + sqrt(squares / (n - 1)) * (k + errors * sqrt((1 + 1.14 * k + 1.1 * k * k) / n));
}

/*
 * Twenty draws cannot show a 99th percentile, and the highest of them is not one. So the peak of a
 * random variant is an upper bound on the fitted quantile, which is higher the fewer the draws.
 */
bool simulate_variant(struct what_if *w, const struct variant *variant,
                      struct prediction_request how, struct prediction *prediction,
                      struct hs_error *error)
{
    const bool is_random = is_random_variant(variant);
    if (!simulate_draw(w, *variant, is_random, how, prediction, error))
        return false;
    if (!is_random || how.draws < 2)
        return true;

    double peaks[MOST_DRAWS] = {prediction->peak};
    size_t count = 1;
    for (bool is_missed = false; count < how.draws && !is_missed;) {
        struct prediction drawn;
        if (!simulate_draw(w, *variant, count + 1,
                           (struct prediction_request){.measure = how.measure}, &drawn, error))
            return false;
        peaks[count++] = drawn.peak;
        is_missed = how.target > 0 && count % DRAWS_TO_GIVE_UP == 0 &&
                    fitted_quantile(peaks, count, w->confidence, -1, &drawn.peak) > how.target;
    }
    sort_sample(peaks, count);
    prediction->draws = count;
    prediction->peak = fmax(sample_quantile(peaks, count, w->confidence),
                            fitted_quantile(peaks, count, w->confidence, student_t95(count - 1),
                                            &prediction->mean_peak));
    return true;
}

static bool take_shares(struct what_if *w, const struct step_result *start, enum measure m,
                        struct hs_error *error)
{
    const struct hs_placement *p = w->today;
    double *shares = hs_arena_alloc(&w->memory, p->node_count, sizeof *shares, error);
    const struct variant unchanged = unchanged_variant(w);
    struct prediction taken = {.measure = m};
    if (!shares || (!start && !measure_variant(w, &unchanged, p,
                                               (struct prediction_request){m, .shares = shares},
                                               &taken, error)))
        return false;
    double total = 0;
    for (size_t i = 0; start && i < p->live_count; i++)
        total += start->loads[i].load[m];
    for (size_t i = 0; start && total > 0 && i < p->live_count; i++)
        shares[p->live[i]] = start->loads[i].load[m] / total;
    w->shares[taken.measure] = shares;
    return true;
}

static bool find_fair_shares(struct what_if *w, struct hs_error *error)
{
    const struct hs_placement *p = w->today;
    const double *capacities = w->cell->nodes->capacities;
    w->sizes = hs_arena_alloc(&w->memory, 2 * p->node_count, sizeof *w->sizes, error);
    if (!w->sizes)
        return false;
    w->fair = w->sizes + p->node_count;
    double total = 0;
    for (const hs_node_id *node = p->live; node < p->live + p->live_count; node++)
        total += w->sizes[*node] = capacities ? capacities[*node] : p->nodes[*node].weight;
    for (size_t node = 0; node < p->node_count; node++)
        w->fair[node] = w->sizes[node] / total;
    return true;
}

bool what_if_open(struct what_if *w, const struct cell *cell, const struct step_result *start,
                  enum hs_simd simd, struct hs_error *error)
{
    *w = (struct what_if){.cell = cell, .sample.count = SAMPLE_KEYS};
    set_up_trial(&w->setup, cell, 0, simd);
    const measure_set counted = counted_measures(cell);
    const bool are_too_many =
        counted == 1U << MEASURE_KEYS && !cell->keys->listed && cell->keys->count > MOST_KEYS;
    w->counted = counted && !are_too_many ? w->setup.weights
                                          : weigh_keys(&w->sample, (struct popularity){0});
    w->key_count = (double)(start ? cell->keys : w->counted.keys)->count;

    const struct hs_cluster cluster = {.nodes = cell->nodes->nodes, .count = cell->nodes->count};
    w->today =
        place_cluster(cell->on_failure, &cell->spec, &cluster, &w->setup.context, NULL, error);
    bool ok = w->today && find_fair_shares(w, error);
    const measure_set wanted =
        start ? measures_of(start) & ~(1U << MEASURE_OBSERVED) : counted | 1U << MEASURE_SPACE;
    for (enum measure m = 0; ok && m < MEASURE_COUNT; m++)
        ok = !includes_measure(wanted, m) || w->shares[m] || take_shares(w, start, m, error);
    return ok;
}

void what_if_close(struct what_if *w)
{
    hs_placement_free(w->today);
    w->today = NULL;
    hs_arena_free(&w->memory);
}
