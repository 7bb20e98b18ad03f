/* Gathers what the formulas need for each measure of a step, and applies the metric table. */
#include "sim/run/step_metrics.h"

#include <math.h>
#include <string.h>

#include "sim/run/step_groups.h"

struct step_context {
    const struct pending_step *step;
    const struct cell *cell;
    const struct step_result *previous;
    struct step_result *result;
    double *node_loads;
    double *shares;                       /* of the measure at hand, by node */
    const struct hs_placement *sized;     /* see placement_by_capacity() */
    double *fair_shares, *loads, *served; /* as in struct step_sample */
    struct hs_expected_share *expected;   /* NULL if theory does not know */
    double expected_move;
    struct even_shares even;
    double ideal;
    const struct exact_move *exact_move; /* of the measure at hand, or NULL */
    struct group_metrics *groups;        /* NULL unless the results are by group */
};

static void compute_theory(struct step_context *context)
{
    const struct hs_placement *now = context->step->placement;
    const struct hs_placement *before = context->step->before;
    const struct hs_scheme *scheme = now->spec->scheme;
    const bool random = now->hasher.hash->mixes && context->cell->replication.replicas <= 1 &&
                        !context->step->outgoing;
    if (!random || !scheme->expected_shares || !scheme->expected_shares(now, context->expected))
        context->expected = NULL;
    const bool predictable =
        random && scheme->expected_move && before && hs_same_spec(before->spec, now->spec);
    context->expected_move = predictable ? scheme->expected_move(before, now) : NAN;
}

/* The second half of `served` is room for the shares that it is worked out from. */
static void find_served(struct step_context *context, const struct tally *state)
{
    const struct hs_placement *p = context->sized;
    double *shares =
        memcpy(context->served + p->node_count, context->shares, p->node_count * sizeof *shares);
    served_shares(state, shares);
    compare_with_fair_shares(p, shares, context->fair_shares, context->served);
}

/*
 * Computes the metrics of one measure from the context's shares, which must be filled in. `tally`
 * is NULL if the movement cannot be measured.
 */
static void compute_measure(struct step_context *context, enum measure measure,
                            struct granularity granularity, const struct tally *tally,
                            bool knows_start)
{
    const struct pending_step *step = context->step;
    const struct hs_placement *p = context->sized;
    const struct tally *state = &step->tallies[measure];
    granularity.copies = fmin((double)cell_copies(context->cell), (double)p->live_count);
    compare_with_fair_shares(p, context->shares, context->fair_shares, context->loads);
    const bool serves_its_own = !state->has_held_nodes && !state->first_copy_serves;
    if (!serves_its_own)
        find_served(context, state);
    const struct step_sample sample = {
        .cell = context->cell,
        .measure = measure,
        .granularity = granularity,
        .now = p,
        .start = step->sizing,
        .fair_shares = context->fair_shares,
        .loads = context->loads,
        .served = serves_its_own ? context->loads : context->served,
        .even = &context->even,
        .ideal = context->ideal,
        .state = state,
        .tally = tally,
        .movement = tally ? sum_movement(tally, &tally->step) : (struct movement){0},
        .exact_move = context->exact_move,
        .knows_start = knows_start,
        .previous = step->before == step->start ? NULL : &context->previous->figures[measure],
        .expected_shares = context->expected,
        .expected_move = context->expected_move,
    };
    compute_step_metrics(&sample, context->groups ? ROWS_BY_NODE : ALL_ROWS,
                         &context->result->figures[measure]);
    if (context->groups)
        measure_groups(context->groups, sample, context->shares,
                       serves_its_own ? NULL : context->served + p->node_count, context->result);

    struct node_load *loads = context->groups ? NULL : context->result->loads;
    for (size_t i = 0; (context->node_loads || loads) && i < p->live_count; i++) {
        const hs_node_id node = p->live[i];
        if (context->node_loads &&
            measure == cell_measure(context->cell, measures_of(context->result)))
            context->node_loads[node] = context->shares[node] / hs_fair_share(p, node);
        if (loads)
            loads[i].load[measure] = measures[measure].unit == UNIT_FRACTION
                                         ? context->shares[node]
                                         : (double)state->held[node];
    }
}

/* What `shares` give to the nodes of `p` that are not survivors. */
static double share_of_changed(const struct hs_placement *p, const double *shares,
                               const role_set *roles)
{
    double sum = 0;
    for (size_t i = 0; i < p->live_count; i++)
        sum += roles[p->live[i]] & ROLE_SURVIVOR ? 0 : shares[p->live[i]];
    return sum;
}

/*
 * A scheme without a layout may still know its shares, and the fraction that a change moves. That
 * fraction stands in for a count when there are no keys to count.
 */
static void compute_space_by_formula(struct step_context *context)
{
    const struct hs_placement *now = context->step->placement;
    const struct hs_placement *before = context->step->before;
    const struct hs_scheme *scheme = now->spec->scheme;
    const role_set *roles = context->step->tallies[MEASURE_SPACE].roles;
    if (context->cell->replication.replicas > 1 || !scheme->shares)
        return;
    const bool knows_move = context->cell->keys->count == 0 && !isnan(context->expected_move) &&
                            scheme->shares(before, context->shares);
    const double left = knows_move ? share_of_changed(before, context->shares, roles) : 0;
    memset(context->shares, 0, now->node_count * sizeof *context->shares);
    if (!scheme->shares(now, context->shares))
        return;

    /* If some nodes join and others leave, it is not known how much passes between those two. */
    const double joined = share_of_changed(now, context->shares, roles);
    const double rest = left > 0 && joined > 0 ? NAN : context->expected_move - left - joined;
    const struct exact_move move = {context->expected_move, rest < 1e-12 ? 0 : rest};
    context->exact_move = knows_move ? &move : NULL;
    compute_measure(context, MEASURE_SPACE, (struct granularity){0}, NULL, false);
    context->exact_move = NULL;
}

static void compute_space_metrics(struct step_context *context)
{
    const struct pending_step *step = context->step;
    if (!step->placement->spec->scheme->layout) {
        compute_space_by_formula(context);
        return;
    }
    const struct tally *tally = &step->tallies[MEASURE_SPACE];
    shares_of(tally, context->shares);
    compute_measure(context, MEASURE_SPACE, (struct granularity){0},
                    step->space_knows_before ? tally : NULL, step->space_knows_start);
}

static void compute_all_measures(struct step_context *context, const struct key_weights *weights)
{
    compute_theory(context);
    if (!context->step->outgoing)
        compute_space_metrics(context);
    const measure_set counted = counted_measures(context->cell);
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (!includes_measure(counted, measure))
            continue;
        const struct tally *tally = &context->step->tallies[measure];
        shares_of(tally, context->shares);
        compute_measure(context, measure, measures[measure].granularity(weights),
                        context->step->before ? tally : NULL, true);
    }
}

/* Balance goes by the capacities, where there are any. What must move goes by the weights. */
static bool find_yardsticks(struct step_context *context, struct hs_arena *memory,
                            struct hs_error *error)
{
    const struct pending_step *step = context->step;
    const struct hs_replication replication = context->cell->replication;
    struct even_shares before = {0};
    context->sized = placement_by_capacity(step->placement, step->capacities, memory, error);
    if (!context->sized ||
        !find_even_shares(&context->even, step->placement, replication, memory, error) ||
        (step->before && !find_even_shares(&before, step->before, replication, memory, error)))
        return false;
    context->ideal = step->before ? ideal_move(&before, &context->even) : NAN;
    const struct even_shares by_weight = context->even;
    if (step->capacities &&
        !find_even_shares(&context->even, context->sized, replication, memory, error))
        return false;
    if (step->groups)
        context->groups =
            group_metrics_new(step, context->sized,
                              (struct yardsticks){before, by_weight, context->even}, memory, error);
    return !step->groups || context->groups;
}

bool compute_metrics(const struct pending_step *step, const struct cell *cell,
                     const struct key_weights *weights, const struct step_result *previous,
                     struct step_result *result, double *node_loads, struct hs_error *error)
{
    const size_t node_count = step->placement->node_count;
    struct hs_arena memory = {0};
    struct step_context context = {
        .step = step, .cell = cell, .previous = previous, .result = result};
    context.node_loads = node_loads;
    context.shares = hs_arena_alloc(&memory, node_count, sizeof *context.shares, error);
    context.expected = hs_arena_alloc(&memory, node_count, sizeof *context.expected, error);
    context.fair_shares = hs_arena_alloc(&memory, node_count, sizeof *context.fair_shares, error);
    context.loads = hs_arena_alloc(&memory, node_count, sizeof *context.loads, error);
    context.served = hs_arena_alloc(
        &memory, cell->traffic || cell->on_failure == ON_FAILURE_HOLD ? 2 * node_count : 0,
        sizeof(double), error);
    const bool ok = context.shares && context.fair_shares && context.loads && context.served &&
                    context.expected && find_yardsticks(&context, &memory, error);
    if (ok)
        compute_all_measures(&context, weights);
    hs_arena_free(&memory);
    return ok;
}
