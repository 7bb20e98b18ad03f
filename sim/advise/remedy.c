/* Applies one remedy, and searches for the count or the weights with which it meets a target. */
#include "sim/advise/remedy.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "schemes/base/number.h"
#include "schemes/table/ring_recipe.h"
#include "sim/advise/key_survey.h"
#include "sim/advise/variants.h"
#include "sim/base/span.h"

/* The work that one remedy may take, and that of all the draws of one try. */
#define QUICK_WORK 8e6
#define THOROUGH_WORK 2e8
#define QUICK_DRAWS_WORK 5e5
#define THOROUGH_DRAWS_WORK 1.2e6

#define LARGEST_RING 2e7
#define CHEAP_TRY 2e4        /* below this much work, no count is passed over */
#define DRAW_RESOLUTION 0.03 /* of a count for random rings, whose sampling error is larger */
enum { MOST_REFUSED_COUNTS = 250, MANY_POINTS = 1000, DEVIATIONS_BEYOND_LUCK = 6 };
enum { FEWEST_DRAWS = 5, USUAL_DRAWS = 20, TUNING_ROUNDS = 40, TUNED_WEIGHT = 100 };

struct remedy_search {
    struct what_if *w;
    struct remedy_request request;
    const struct remedy *remedy;
    enum measure measure;  /* that the tries are judged by */
    struct variant base;   /* where the remedy starts, with its fixed changes */
    struct hs_node *nodes; /* the base's nodes, which the search may change */
    double fixed_count;    /* the value among those changes, if it is a number */
    uint64_t value_today, most;
    double work_limit;
    struct proposal best; /* it has no remedy until a try has been made */
    bool was_cut_short;
    struct hs_error *error;
};

bool counts_virtual_nodes(const struct remedy *remedy)
{
    return remedy->kind == REMEDY_COUNT && !remedy->systems &&
           strcmp(remedy->option, "points") == 0;
}

/* Keeps the try if it is the first, if it meets the target, or if it is closer than the best. */
static void record_try(struct remedy_search *s, uint64_t value, const struct prediction *outcome)
{
    const bool meets = is_within(outcome->peak, s->request.peak);
    if (!s->best.remedy || meets || (!s->best.meets_target && outcome->peak < s->best.outcome.peak))
        s->best = (struct proposal){s->remedy, value, .outcome = *outcome, .meets_target = meets};
}

/* Makes `variant` the base with this count: in an option of its spec, or else in its weights. */
static bool set_count(const struct remedy_search *s, struct variant *variant, uint64_t value)
{
    *variant = s->base;
    if (s->remedy->kind != REMEDY_SCALE_WEIGHTS) {
        char text[HS_DECIMAL_DIGITS + 1];
        snprintf(text, sizeof text, "%" PRIu64, value);
        return change_option(&variant->spec, s->remedy->option, text, s->error);
    }
    for (size_t i = 0; i < variant->node_count; i++)
        s->nodes[i].weight =
            s->request.start->nodes[i].weight / (double)s->value_today * (double)value;
    return true;
}

static bool accepts_count(const struct remedy_search *s, uint64_t value)
{
    struct variant variant;
    const struct hs_cluster cluster = {.nodes = s->nodes, .count = s->base.node_count};
    return value <= s->most && set_count(s, &variant, value) &&
           hs_placement_check(&variant.spec, &cluster, s->error);
}

static double ring_size_at(const struct remedy_search *s, uint64_t value)
{
    const double nodes = (double)s->w->today->live_count;
    const double size = fmax(placement_size(s->w->today), nodes);
    return fmax(nodes, size * (double)value / (double)s->value_today);
}

/* The work of one draw of a try with this many points. */
static double work_of_try(const struct what_if *w, const struct hs_spec *spec, enum measure measure,
                          double size)
{
    const bool is_exact =
        spec->scheme->layout || (spec->scheme->shares && cell_copies(w->cell) == 1);
    return work_to_place(w, spec, size) +
           (measure == MEASURE_SPACE && is_exact ? 0 : work_to_count(w, spec));
}

size_t count_draws(const struct what_if *w, const struct hs_spec *spec, double size,
                   const struct remedy_request *request)
{
    const double work = work_of_try(w, spec, request->measure, size);
    const double wanted = (request->is_thorough ? THOROUGH_DRAWS_WORK : QUICK_DRAWS_WORK) / work;
    const double allowed = (request->is_thorough ? THOROUGH_WORK : QUICK_WORK) / 4 / work;
    return (size_t)fmax(FEWEST_DRAWS, fmin(fmin(fmax(wanted, USUAL_DRAWS), MOST_DRAWS), allowed));
}

static size_t draws_of(const struct remedy_search *s, const struct variant *variant, double size)
{
    struct remedy_request request = s->request;
    request.measure = s->measure;
    return is_random_variant(variant) ? count_draws(s->w, &variant->spec, size, &request) : 1;
}

/* Whether a try of this size is within the limits on size and work. If not, it notes that. */
static bool can_afford(struct remedy_search *s, const struct variant *variant, double size)
{
    const double work =
        (double)draws_of(s, variant, size) * work_of_try(s->w, &variant->spec, s->measure, size);
    s->was_cut_short = size > LARGEST_RING || s->w->work + work > s->work_limit;
    return !s->was_cut_short;
}

static bool can_afford_count(struct remedy_search *s, uint64_t value)
{
    struct variant variant;
    return set_count(s, &variant, value) && can_afford(s, &variant, ring_size_at(s, value));
}

/* Simulates a variant of this size, and records the try. `shares` may be NULL. */
static bool try_variant(struct remedy_search *s, const struct variant *variant, uint64_t value,
                        double size, double *shares)
{
    struct prediction_request how = {s->measure, .draws = draws_of(s, variant, size),
                                     .target = s->request.peak};
    how.shares = shares;
    struct prediction outcome;
    if (!simulate_variant(s->w, variant, how, &outcome, s->error))
        return false;
    record_try(s, value, &outcome);
    return true;
}

/*
 * Whether so many points leave the peak so far over the target that luck is not the cause. Luck
 * moves a node's load by about 1 / sqrt(its points), and more points cannot mend anything else.
 */
static bool has_levelled_off(const struct remedy_search *s, uint64_t value)
{
    const struct hs_placement *today = s->w->today;
    double least_share = 1;
    for (size_t i = 0; i < today->live_count; i++)
        least_share = fmin(least_share, s->w->fair[today->live[i]]);
    const double points = ring_size_at(s, value) * least_share;
    const double excess = s->best.outcome.peak / s->request.peak - 1;
    return points >= MANY_POINTS && excess * sqrt(points) > DEVIATIONS_BEYOND_LUCK;
}

static bool try_count(struct remedy_search *s, uint64_t value)
{
    struct variant variant;
    return set_count(s, &variant, value) &&
           try_variant(s, &variant, value, ring_size_at(s, value), NULL);
}

/* Powers of two from `first` on. A scheme that wants a prime gets the next one. */
static bool double_count(struct remedy_search *s, uint64_t first)
{
    uint64_t power = 1;
    while (power < first)
        power *= 2;
    for (; !s->best.meets_target && power / 2 < s->most; power *= 2) {
        uint64_t value = power < s->most ? power : s->most;
        while (value < power + MOST_REFUSED_COUNTS && !accepts_count(s, value))
            value++;
        if (value == power + MOST_REFUSED_COUNTS || !can_afford_count(s, value))
            break;
        if (!try_count(s, value))
            return false;
        if (has_levelled_off(s, value))
            break;
    }
    return true;
}

/* Bisects the last doubling. That is sound for random rings, whose peak falls with the count. */
static bool bisect_count(struct remedy_search *s)
{
    uint64_t too_few = s->best.value / 2;
    while (s->best.meets_target &&
           (double)(s->best.value - too_few) > fmax(1, DRAW_RESOLUTION * (double)too_few)) {
        const uint64_t middle = (too_few + s->best.value) / 2;
        if (!try_count(s, middle))
            return false;
        too_few = s->best.value == middle ? too_few : middle;
    }
    return true;
}

/* One count's placement, with the variant that it points to. */
struct count_try {
    uint64_t value;
    struct variant variant;
    struct hs_placement *placement;
    struct prediction outcome;
};

static bool place_try(struct remedy_search *s, struct count_try *attempt, uint64_t value,
                      const struct hs_placement *before)
{
    hs_placement_free(attempt->placement);
    attempt->value = value;
    attempt->placement = set_count(s, &attempt->variant, value)
                             ? place_variant(s->w, &attempt->variant, s->error)
                             : NULL;
    return attempt->placement &&
           measure_variant(s->w, &attempt->variant, attempt->placement,
                           (struct prediction_request){s->measure, .before = before},
                           &attempt->outcome, s->error);
}

/* Guesses how many counts can be skipped: the further the peak is over the target, the more. */
static uint64_t stride_from(const struct remedy_search *s, const struct count_try *attempt)
{
    const double keys = s->measure == MEASURE_SPACE ? 0 : (double)s->w->cell->keys->count;
    if (ring_size_at(s, attempt->value) + keys < CHEAP_TRY)
        return 1;
    const double excess = fmin(attempt->outcome.peak / s->request.peak - 1, 0.5);
    return (uint64_t)fmax(1, 0.85 * excess * (double)attempt->value);
}

/*
 * On given names the peak goes up and down with the count, so the counts are taken in order. A run
 * of them is passed over only if the load that some node holds at both its ends is over the target
 * already: more points only ever take load from the old ones, so that node is over it in between.
 */
static bool scan_counts(struct remedy_search *s, uint64_t first)
{
    struct count_try tries[2] = {{0}};
    struct count_try *last = &tries[0];
    struct count_try *next = &tries[1];
    bool ok = true;
    /* A ring whose labels each give several points may refuse the very lowest counts. */
    last->value = first - 1;
    while (last->value < first + MOST_REFUSED_COUNTS && !accepts_count(s, last->value + 1))
        last->value++;
    for (uint64_t stride = 1; ok && !s->best.meets_target && !has_levelled_off(s, last->value);) {
        const uint64_t value = last->value + stride;
        if (!accepts_count(s, value) || !can_afford_count(s, value)) {
            if (stride == 1)
                break;
            stride /= 2;
            continue;
        }
        ok = place_try(s, next, value, stride > 1 ? last->placement : NULL);
        if (ok && stride > 1 && !(next->outcome.kept_peak > s->request.peak)) {
            stride /= 2;
        } else if (ok) {
            record_try(s, value, &next->outcome);
            stride = stride_from(s, next);
            struct count_try *const spare = last;
            last = next;
            next = spare;
        }
    }
    s->best.is_fewest = first == 1 && s->best.meets_target;
    hs_placement_free(tries[0].placement);
    hs_placement_free(tries[1].placement);
    return ok;
}

/* A scan that fails is followed by doubling, so that it finds whatever a quick search would. */
static bool search_count(struct remedy_search *s, uint64_t first)
{
    const bool doubles = s->remedy->doubles || !s->request.is_thorough;
    if (doubles || is_random_variant(&s->base))
        return double_count(s, first) && (doubles || bisect_count(s));
    if (!scan_counts(s, first))
        return false;
    s->work_limit += THOROUGH_WORK / 4;
    return double_count(s, s->value_today + 1);
}

/* Takes the given tokens from the base's nodes, and says whether there were any. */
static bool drop_tokens(struct remedy_search *s)
{
    bool had_tokens = false;
    for (size_t i = 0; i < s->base.node_count; i++) {
        had_tokens |= s->nodes[i].token_count > 0;
        s->nodes[i].token_count = 0;
    }
    return had_tokens;
}

static bool search_option(struct remedy_search *s)
{
    const struct hs_option *option = hs_option_find(s->base.spec.scheme, s->remedy->option);
    if (!option || option->type != HS_COUNT || s->base.spec.scheme->bound)
        return true;
    s->most = (uint64_t)(s->remedy->most > 0 ? s->remedy->most : option->max);
    s->value_today = (uint64_t)fmax(1, hs_spec_number(&s->w->cell->spec, option->name));
    const bool starts_afresh = drop_tokens(s) || (s->request.is_thorough && !s->remedy->doubles);
    return search_count(s, starts_afresh ? 1 : s->value_today + 1);
}

static double heaviest_weight(const struct variant *variant)
{
    double heaviest = 0;
    for (size_t i = 0; i < variant->node_count; i++)
        heaviest = fmax(heaviest, variant->nodes[i].weight);
    return heaviest;
}

/* The count is the weights' common factor, so that 100 and 200 can become 128 and 256. */
static bool scale_weights(struct remedy_search *s)
{
    for (size_t i = 0; i < s->base.node_count; i++)
        s->value_today = hs_greatest_common_divisor(s->value_today, (uint64_t)s->nodes[i].weight);
    const double most = s->remedy->most > 0 ? s->remedy->most : INT32_MAX;
    s->most = (uint64_t)(most * (double)s->value_today / heaviest_weight(&s->base));
    return s->most <= s->value_today || search_count(s, s->value_today + 1);
}

static bool try_base(struct remedy_search *s, uint64_t value)
{
    const double size = placement_size(s->w->today);
    return !can_afford(s, &s->base, size) || try_variant(s, &s->base, value, size, NULL);
}

/* The count is the number of replicas, and any tokens are drawn afresh. */
static bool try_replica_count(struct remedy_search *s)
{
    const uint64_t copies = cell_copies(s->w->cell);
    const bool had_tokens = drop_tokens(s);
    if (!set_count(s, &s->base, copies))
        return false;
    if (!had_tokens && hs_same_spec(&s->base.spec, &s->w->cell->spec))
        return true;
    const double size = (double)s->w->today->live_count * s->fixed_count;
    return !can_afford(s, &s->base, size) || try_variant(s, &s->base, copies, size, NULL);
}

/*
 * Looks for weights that even out the load. Each round lowers the weights of the nodes that have
 * too much and raises the others'. The search keeps the weights of the round with the lowest peak.
 */
static bool tune_weights(struct remedy_search *s)
{
    const size_t count = s->base.node_count;
    double *weights = hs_arena_alloc(&s->w->memory, 3 * count, sizeof *weights, s->error);
    if (!weights)
        return false;
    double *shares = weights + count;
    double *best = shares + count;
    const struct hs_placement *today = s->w->today;
    const double most = s->remedy->most > 0 ? s->remedy->most : INT32_MAX;
    double live_weight = 0;
    for (size_t i = 0; i < today->live_count; i++)
        live_weight += s->nodes[today->live[i]].weight;
    const double scale = fmin(TUNED_WEIGHT * (double)today->live_count / live_weight,
                              0.75 * most / heaviest_weight(&s->base));
    for (size_t i = 0; i < count; i++)
        weights[i] = scale * s->nodes[i].weight;

    s->base.keeps_fair_shares = true;
    const double size = placement_size(today);
    for (uint64_t turn = 0;
         turn < TUNING_ROUNDS && !s->best.meets_target && can_afford(s, &s->base, size); turn++) {
        for (size_t i = 0; i < count; i++)
            s->nodes[i].weight = weights[i] > 0 ? fmin(fmax(round(weights[i]), 1), most) : 0;
        memset(shares, 0, count * sizeof *shares);
        if (!try_variant(s, &s->base, turn, size, shares))
            return false;
        for (size_t i = 0; i < count; i++) {
            best[i] = s->best.value == turn ? s->nodes[i].weight : best[i];
            weights[i] /= shares[i] > 0 ? sqrt(fmin(fmax(shares[i] / s->w->fair[i], 0.5), 2)) : 1;
        }
    }
    for (size_t i = 0; i < count; i++)
        s->nodes[i].weight = best[i];
    return true;
}

/*
 * A scheme rebalances only when its fair shares change. So today's cluster is built as a change
 * from a copy in which one node has another weight, and that copy is returned in `history`.
 */
static bool prepare_rebalance(struct remedy_search *s, struct hs_placement **history)
{
    struct variant start = s->base;
    struct hs_node *nodes = copy_nodes(&start, 0, &s->w->memory, s->error);
    struct variant *kept = hs_arena_copy(&s->w->memory, &start, 1, sizeof start, s->error);
    if (!nodes || !kept)
        return false;
    nodes[s->w->today->live[0]].weight *= 2;
    s->base.history = *history = place_variant(s->w, kept, s->error);
    return *history != NULL;
}

/* Without keys, the bound is fitted to the sample on which it is measured. */
static bool try_bound(struct remedy_search *s)
{
    struct cell cell = *s->w->cell;
    cell.keys = cell.keys->count > 0 ? cell.keys : &s->w->sample;
    return fit_bound(&s->base.spec, &cell, s->request.peak, s->error) && try_base(s, 0);
}

static bool untag_keys(struct remedy_search *s)
{
    struct tag_survey *survey = hs_arena_alloc(&s->w->memory, 1, sizeof *survey, s->error);
    if (!survey || !survey_tags(survey, s->w, s->measure, &s->w->memory, s->error))
        return false;
    s->base.keys = &survey->whole;
    return !survey->tag || try_base(s, 0);
}

/* Resets the options of a described ring that only make sense with its old hash. */
static bool reset_hash_options(struct hs_spec *spec, struct hs_error *error)
{
    static const char *const names[] = {"key_hash", "size", "per_label"};
    for (size_t i = 0; hs_is_described_ring(spec) && i < sizeof names / sizeof *names; i++) {
        const struct hs_option *option = hs_option_find(spec->scheme, names[i]);
        if (option && !change_option(spec, option->name, option->initial, error))
            return false;
    }
    return true;
}

static bool set_fixed_options(struct remedy_search *s)
{
    if (!change_scheme(&s->base.spec, s->remedy->becomes, s->error))
        return false;
    if (!s->remedy->sets)
        return true;
    struct hs_key value = span_of(s->remedy->sets);
    const struct hs_key name = span_cut(&value, '=');
    char option[HS_VALUE_SIZE] = "";
    s->fixed_count = fmax(1, strtod(value.bytes, NULL));
    if (span_is(name, "hash") && !reset_hash_options(&s->base.spec, s->error))
        return false;
    return change_option(&s->base.spec, memcpy(option, name.bytes, name.length), value.bytes,
                         s->error);
}

/* Leaves the best try in the search, if the remedy applies. `history` is the caller's to free. */
static bool apply_remedy(struct remedy_search *s, struct hs_placement **history)
{
    const struct cell *cell = s->w->cell;
    s->nodes = copy_nodes(&s->base, 0, &s->w->memory, s->error);
    if (!s->nodes || !set_fixed_options(s))
        return false;
    switch (s->remedy->kind) {
    case REMEDY_OPTIONS:
        if (hs_spec_has(&s->base.spec, HS_CUTS) && !hs_spec_has(&cell->spec, HS_CUTS))
            drop_tokens(s);
        return (hs_same_spec(&s->base.spec, &cell->spec) && !s->base.keeps_fair_shares) ||
               try_base(s, 0);
    case REMEDY_COUNT:
        return search_option(s);
    case REMEDY_REPLICA_COUNT:
        return try_replica_count(s);
    case REMEDY_BOUND:
        return !s->base.spec.scheme->bound || try_bound(s);
    case REMEDY_SCALE_WEIGHTS:
        return scale_weights(s);
    case REMEDY_TUNE_WEIGHTS:
        return tune_weights(s);
    case REMEDY_REBALANCE:
        return prepare_rebalance(s, history) && try_base(s, 0);
    case REMEDY_ADD_NODES:
        return even_out_zones(&s->base, s->w->today, &s->w->memory, s->error) &&
               (cell_copies(cell) == 1 || s->base.node_count == cell->nodes->count ||
                try_base(s, 0));
    case REMEDY_UNTAG_KEYS:
        return untag_keys(s);
    case REMEDY_UNSIMULATED:
        break;
    }
    return true;
}

/* Measures the best try beside today's cluster. The draws of a random one are not made again. */
static bool measure_best_try(struct remedy_search *s)
{
    struct proposal *best = &s->best;
    best->variant = s->base;
    if (adds_points(s->remedy) && !set_count(s, &best->variant, best->value))
        return false;
    const struct prediction_request how = {s->measure, s->w->today,
                                           .is_rough = !s->request.is_thorough};
    struct prediction outcome;
    if (!simulate_variant(s->w, &best->variant, how, &outcome, s->error))
        return false;
    best->outcome.moved = outcome.moved;
    if (best->outcome.draws == 0)
        best->outcome = outcome;
    best->meets_target = is_within(best->outcome.peak, s->request.peak);
    return true;
}

/*
 * A quick search has judged its tries by the hash space. If it can afford to, it now measures the
 * best one on the keys, and goes on doubling a count that turns out to be too low for them.
 */
static bool confirm_best_try(struct remedy_search *s)
{
    const bool is_rough = s->measure != s->request.measure && s->best.outcome.draws == 0 &&
                          work_to_count(s->w, &s->base.spec) <= QUICK_WORK;
    s->measure = is_rough ? s->request.measure : s->measure;
    if (!measure_best_try(s))
        return false;
    if (!is_rough || !adds_points(s->remedy))
        return true;
    const uint64_t value = s->best.value;
    s->work_limit = s->w->work + QUICK_WORK / 2;
    return double_count(s, value + 1) &&
           (s->best.value == value ? set_count(s, &s->best.variant, value) : measure_best_try(s));
}

bool try_remedy(struct proposal *proposal, bool *was_cut_short, struct what_if *w,
                const struct remedy *remedy, struct remedy_request request, struct hs_error *error)
{
    const bool concerns_keys =
        remedy->mends & ~(unsigned)(PROBLEM_SHARES | PROBLEM_WEIGHTS | PROBLEM_POINT_HASH |
                                    PROBLEM_LABELS | PROBLEM_ZONES);
    const bool counts_keys = request.is_thorough || concerns_keys || !w->shares[MEASURE_SPACE];
    struct remedy_search s = {w,
                              request,
                              remedy,
                              counts_keys ? request.measure : MEASURE_SPACE,
                              *request.start,
                              .work_limit =
                                  w->work + (request.is_thorough ? THOROUGH_WORK : QUICK_WORK),
                              .error = error};
    struct hs_placement *history = NULL;
    const bool ok = apply_remedy(&s, &history) && (!s.best.remedy || confirm_best_try(&s));
    hs_placement_free(history);
    s.best.variant.history = NULL;
    *proposal = ok ? s.best : (struct proposal){0};
    *was_cut_short |= s.was_cut_short && !s.best.meets_target;
    return ok || error->kind == HS_ERROR_INPUT;
}
