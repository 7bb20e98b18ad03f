/* Chooses the remedies to try by the causes, keeps those that help, and tests them for luck. */
#include "sim/advise/tuning.h"

#include <math.h>

#include "schemes/libraries.h"
#include "sim/advise/variants.h"

#define LEAST_GAIN 0.005     /* in the peak, for a remedy to be worth its move */
#define ALL_QUICK_WORK 1.8e7 /* after which a quick search starts on no further remedy */
#define LUCK_WORK 2e6        /* for the draws of other names */
enum { LUCK_DRAWS = 12 };

/* No system has a row for this, since it applies only where capacities are given. */
static const struct remedy follow_capacity = {"*", 0, REMEDY_OPTIONS, .action = "Set {weights}",
                                              .weight = "weight "};

bool is_deployed(const struct hs_spec *spec)
{
    return hs_library_of(spec) || next_remedy(spec, NULL)->systems;
}

static bool any_meets_target(const struct tuning *t)
{
    return t->remedies.count > 0 && t->remedies.items[0].meets_target;
}

bool can_stay(const struct tuning *tuning)
{
    return !tuning->has_random_names && is_within(tuning->today.peak, tuning->goal.peak);
}

bool meets_goal(const struct tuning *tuning)
{
    return any_meets_target(tuning) || can_stay(tuning);
}

const struct proposal *fewest_virtual_nodes(const struct tuning *tuning)
{
    const struct proposal *first = tuning->remedies.items;
    return any_meets_target(tuning) && counts_virtual_nodes(first->remedy) ? first : NULL;
}

bool is_one_key_too_heavy(const struct tuning *tuning)
{
    return !is_within(tuning->causes[tuning->measure].floor, tuning->goal.peak);
}

static struct remedy_request request_of(const struct tuning *t, const struct variant *start)
{
    return (struct remedy_request){start, t->goal.peak, t->measure, t->is_thorough};
}

/* Where today's placement is itself a draw, a quick search takes the one that is diagnosed. */
static bool predict_today(struct tuning *t, enum measure measure, struct prediction *today,
                          struct hs_error *error)
{
    struct what_if *w = &t->what_if;
    const struct variant unchanged = unchanged_variant(w);
    const struct remedy_request request = request_of(t, &unchanged);
    const struct prediction_request how = {
        measure, .draws = count_draws(w, &unchanged.spec, placement_size(w->today), &request)};
    if (t->is_thorough && is_random_variant(&unchanged))
        return simulate_variant(w, &unchanged, how, today, error);
    *today = (struct prediction){measure, .peak = t->causes[measure].peak};
    return !isnan(today->peak) || measure_variant(w, &unchanged, w->today, how, today, error);
}

/* Leaves `peak` alone if the scheme refuses the variant. */
static bool find_mean_peak(struct what_if *w, const struct variant *variant,
                           struct prediction_request how, double *peak, struct hs_error *error)
{
    struct prediction prediction;
    if (!simulate_variant(w, variant, how, &prediction, error))
        return error->kind == HS_ERROR_INPUT;
    *peak = prediction.mean_peak;
    return true;
}

/* A search that tries many rings on one set of names is apt to stop at a lucky one. */
static bool test_luck(struct tuning *t, struct proposal *p, struct hs_error *error)
{
    struct what_if *w = &t->what_if;
    const struct hs_spec *spec = &p->variant.spec;

    p->usual_peak = p->grown_peak = NAN;
    if (!adds_points(p->remedy) || p->outcome.draws > 0)
        return true;

    /* Where counting the keys is dear, the luck of the hash space stands for that of the load. */
    const double to_count = work_to_count(w, spec);
    const bool counts = p->outcome.measure != MEASURE_SPACE && 4 * to_count <= LUCK_WORK;
    const double work = p->outcome.work_to_place + (counts || !spec->scheme->layout ? to_count : 0);
    if (work > (t->is_thorough ? 10 : 1) * LUCK_WORK)
        return true;
    const struct prediction_request how = {counts ? p->outcome.measure : MEASURE_SPACE,
                                           .draws = (size_t)fmin(LUCK_WORK / 4 / work, LUCK_DRAWS)};
    struct variant renamed = p->variant;
    struct variant grown = p->variant;
    renamed.has_random_names = true;
    if (!find_mean_peak(w, &renamed, how, &p->usual_peak, error) ||
        !add_next_node(&grown, w->today, &w->memory, error) ||
        (grown.node_count > p->variant.node_count &&
         !find_mean_peak(w, &grown, how, &p->grown_peak, error)))
        return false;
    p->is_lucky = fmax(p->usual_peak, p->grown_peak) >
                  (p->meets_target ? t->goal.peak : p->peak_today - LEAST_GAIN);
    return true;
}

static bool is_useful(const struct tuning *t, const struct proposal *p)
{
    /* An even hash space is no promise where most of the imbalance comes after it. */
    const struct causes *causes = &t->causes[t->measure];
    if (p->outcome.measure == MEASURE_SPACE && t->today.measure != MEASURE_SPACE &&
        variance_from(causes, CAUSE_KEY_CLUSTERS) > variance_from(causes, 0) / 2)
        return false;
    return p->outcome.peak < p->peak_today - LEAST_GAIN || (t->is_thorough && p->meets_target);
}

static void insert_proposal(struct proposals *found, const struct proposal *p)
{
    size_t at = 0;
    while (at < found->count &&
           (found->items[at].meets_target ||
            (!p->meets_target && found->items[at].outcome.peak <= p->outcome.peak)))
        at++;
    if (at == MOST_PROPOSALS)
        return;
    found->count += found->count < MOST_PROPOSALS;
    memmove(&found->items[at + 1], &found->items[at], (found->count - 1 - at) * sizeof *p);
    found->items[at] = *p;
}

static bool consider(struct tuning *t, const struct remedy *remedy, const struct variant *start,
                     struct hs_error *error)
{
    struct proposal p = {0};
    struct prediction today = t->today;
    if (!t->is_thorough && t->what_if.work > ALL_QUICK_WORK)
        t->remedies.was_cut_short = true;
    else if (!try_remedy(&p, &t->remedies.was_cut_short, &t->what_if, remedy, request_of(t, start),
                         error))
        return false;
    if (!p.remedy)
        return true;
    if (p.outcome.measure != today.measure && !predict_today(t, p.outcome.measure, &today, error))
        return false;
    p.peak_today = today.peak;
    p.follows_capacity = start->keeps_fair_shares;
    if (is_useful(t, &p))
        insert_proposal(&t->remedies, &p);
    else
        t->remedies.was_cut_short |= p.outcome.measure != t->today.measure;
    return true;
}

/* Whether the user's system offers the remedy, in the state that it is in. */
static bool can_run(const struct tuning *t, const struct remedy *remedy)
{
    const struct cell *cell = t->what_if.cell;
    for (size_t i = 0; remedy->kind == REMEDY_REBALANCE && i < cell->nodes->count; i++)
        if (is_held(cell->on_failure, &cell->nodes->nodes[i]))
            return false;
    /* Tokens are allocated for one rack, or for at least one for each copy. */
    if (remedy->kind == REMEDY_REPLICA_COUNT)
        return t->zones.count == 1 || t->zones.count >= cell_copies(cell);
    return remedy->systems || !is_deployed(&cell->spec);
}

/* Tries the remedies for `problems` that are not also for the `tried` ones. */
static bool try_remedies(struct tuning *t, const struct variant *start, unsigned problems,
                         unsigned tried, struct hs_error *error)
{
    const bool wants_count = t->has_random_names || (t->is_thorough && can_stay(t));
    for (const struct remedy *r = NULL; (r = next_remedy(&t->what_if.cell->spec, r));)
        if ((r->mends & problems) && !(r->mends & tried) && can_run(t, r) &&
            (!wants_count || counts_virtual_nodes(r)) &&
            !(r->kind == REMEDY_TUNE_WEIGHTS && any_meets_target(t)) &&
            !consider(t, r, start, error))
            return false;
    return true;
}

/*
 * Evening out the shares comes first, since it is the least change for the system's users. Then
 * come the remedies for faults and, while the goal is not met, those for every other cause.
 */
bool find_remedies(struct tuning *tuning, struct hs_error *error)
{
    struct tuning *t = tuning;
    struct what_if *w = &t->what_if;
    if (!predict_today(t, t->measure, &t->today, error))
        return false;
    t->measure = isnan(t->causes[t->measure].peak) ? t->today.measure : t->measure;
    const struct causes *causes = &t->causes[t->measure];
    if (cell_copies(w->cell) >= w->today->live_count && !is_within(t->today.peak, t->goal.peak))
        return true; /* every node holds every key, whatever the scheme */
    struct variant start = unchanged_variant(w);
    start.has_random_names = t->has_random_names;

    const bool tries_shares = !is_one_key_too_heavy(t) && (t->is_thorough || !meets_goal(t));
    if (!meets_goal(t) && has_part(causes, CAUSE_CAPACITY, 0.01) &&
        (!weigh_by_size(&start, w, error) || !consider(t, &follow_capacity, &start, error)))
        return false;
    if (tries_shares && !any_meets_target(t) && !try_remedies(t, &start, PROBLEM_SHARES, 0, error))
        return false;
    unsigned problems = meets_goal(t)
                            ? problems_of(causes, INFINITY)
                            : problems_of(causes, 0) | PROBLEM_HOT_KEYS | PROBLEM_FEW_KEYS;
    for (const hs_node_id *node = w->today->live; node < w->today->live + w->today->live_count;
         node++)
        problems |=
            !meets_goal(t) && w->sizes[*node] != w->sizes[w->today->live[0]] ? PROBLEM_WEIGHTS : 0;
    const unsigned tried = tries_shares ? PROBLEM_SHARES : 0;
    if (!try_remedies(t, &start, problems & ~(unsigned)PROBLEM_SHARES, tried, error))
        return false;
    for (size_t i = 0; i < t->remedies.count; i++)
        if (!test_luck(t, &t->remedies.items[i], error))
            return false;
    return true;
}

bool tuning_open(struct tuning *tuning, const struct cell *cell, const struct step_result *start,
                 enum hs_simd simd, struct hs_error *error)
{
    if (!what_if_open(&tuning->what_if, cell, start, simd, error))
        return false;
    tuning->what_if.confidence = tuning->goal.confidence;
    return list_zones(&tuning->zones, tuning->what_if.today, &tuning->what_if.memory, error) &&
           find_causes(tuning->causes, &tuning->what_if, error);
}

void tuning_close(struct tuning *tuning)
{
    what_if_close(&tuning->what_if);
}
