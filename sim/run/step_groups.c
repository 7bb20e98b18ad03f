/* Rolls up the states that a step compares, and applies the metric table to the groups. */
#include "sim/run/step_groups.h"

#include <math.h>

#include "schemes/table/nodes.h"

/* A group's weight is a sum, whose last digits depend on the order of its nodes. */
static bool survives(const struct hs_placement *before, const struct hs_placement *after, size_t id)
{
    return hs_is_up(before, id) && hs_is_up(after, id) &&
           fabs(before->nodes[id].weight / after->nodes[id].weight - 1) < 1e-12;
}

const struct step_groups *find_step_groups(const struct cell *cell, const struct pending_step *step,
                                           bool is_replaced, struct hs_arena *memory,
                                           struct hs_error *error)
{
    struct group_ids ids = {0};
    struct step_groups *groups = hs_arena_alloc(memory, 1, sizeof *groups, error);
    const struct rollup_request start = {cell, .placement = step->start};
    const struct rollup_request before = {cell, .placement = step->before};
    const struct rollup_request now = {cell, step->placement, step->capacities, is_replaced};
    /* The present state comes last, so that it knows the groups of all three. */
    const bool ok = groups &&
                    (!step->before || (roll_up(&groups->start, start, &ids, memory, error) &&
                                       roll_up(&groups->before, before, &ids, memory, error))) &&
                    roll_up(&groups->now, now, &ids, memory, error);
    group_ids_free(&ids);
    if (!ok)
        return NULL;
    const struct hs_placement *after = &groups->now.groups;
    groups->roles = hs_arena_alloc(memory, after->node_count, sizeof *groups->roles, error);
    for (size_t id = 0; groups->roles && id < after->node_count; id++)
        groups->roles[id] = survives(&groups->before.groups, after, id) ? ROLE_SURVIVOR : 0;
    return groups->roles ? groups : NULL;
}

struct group_metrics {
    const struct pending_step *step;
    const struct hs_placement *sized;
    struct even_shares even;
    double ideal;
    double *shares;                                 /* by group */
    double *fair_shares, *loads, *served, *part_up; /* as in struct step_sample */
};

/* A partition that is held takes nothing from the size of its machine. */
static void find_parts_up(struct group_metrics *metrics, const struct hs_placement *nodes)
{
    const struct rollup *rollup = &metrics->step->groups->now;
    const struct hs_placement *groups = metrics->sized;
    for (size_t i = 0; !rollup->column->machines && i < nodes->live_count; i++)
        if (!(metrics->step->tallies->roles[nodes->live[i]] & ROLE_HELD))
            metrics->shares[rollup->of[nodes->live[i]]] += nodes->nodes[nodes->live[i]].weight;
    for (size_t i = 0; i < groups->live_count; i++)
        metrics->part_up[i] = rollup->column->machines ? 1
                                                       : metrics->shares[groups->live[i]] /
                                                             groups->nodes[groups->live[i]].weight;
}

struct group_metrics *group_metrics_new(const struct pending_step *step,
                                        const struct hs_placement *sized, struct yardsticks even,
                                        struct hs_arena *memory, struct hs_error *error)
{
    const struct rollup *now = &step->groups->now;
    const size_t count = now->groups.node_count;
    struct group_metrics *metrics = hs_arena_alloc(memory, 1, sizeof *metrics, error);
    double *room = hs_arena_alloc(memory, 5 * count, sizeof *room, error);
    if (!metrics || !room || !roll_up_even_shares(&even.sized, now, memory, error) ||
        !roll_up_even_shares(&even.after, now, memory, error) ||
        (step->before && !roll_up_even_shares(&even.before, &step->groups->before, memory, error)))
        return NULL;
    *metrics = (struct group_metrics){
        .step = step,
        .sized = placement_by_capacity(&now->groups, now->capacities, memory, error),
        .even = even.sized,
        .ideal = step->before ? ideal_move(&even.before, &even.after) : NAN,
        .shares = room,
        .fair_shares = room + count,
        .loads = room + 2 * count,
        .served = room + 3 * count,
        .part_up = room + 4 * count,
    };
    if (!metrics->sized)
        return NULL;
    find_parts_up(metrics, sized);
    return metrics;
}

/* How many groups an item is in, on average over the items of one measure. */
static double spread_of(const struct rollup *rollup, const double *shares)
{
    double spread = 1;
    for (size_t i = 0; rollup->width > 1 && i < rollup->node_count * rollup->width; i++)
        if (i % rollup->width > 0 && rollup->of[i] != HS_NO_NODE)
            spread += shares[i / rollup->width];
    return spread;
}

static void roll_up_loads(struct group_metrics *metrics, const double *by_node, double spread,
                          double *loads)
{
    sum_by_group(&metrics->step->groups->now, by_node, metrics->shares);
    for (size_t id = 0; id < metrics->sized->node_count; id++)
        metrics->shares[id] /= spread;
    compare_with_fair_shares(metrics->sized, metrics->shares, metrics->fair_shares, loads);
}

void measure_groups(struct group_metrics *metrics, struct step_sample sample, const double *shares,
                    const double *served, struct step_result *result)
{
    const struct rollup *rollup = &metrics->step->groups->now;
    const struct hs_placement *groups = metrics->sized;
    const struct tally *tally = LISTED_TALLY(sample.state);
    const double spread = spread_of(rollup, shares);
    if (served)
        roll_up_loads(metrics, served, spread, metrics->served);
    roll_up_loads(metrics, shares, spread, metrics->loads);

    sample.copies_share_groups =
        sample.granularity.copies > 1 &&
        !(metrics->even.one_copy_a_zone && rollup->column->source == COLUMN_OF_ZONES);
    sample.granularity.copies *= spread;
    sample.now = groups;
    sample.start = metrics->step->group_sizing;
    sample.start.copies *= spread / rollup->spread;
    sample.fair_shares = metrics->fair_shares;
    sample.loads = metrics->loads;
    sample.served = served ? metrics->served : metrics->loads;
    sample.part_up = metrics->part_up;
    sample.even = &metrics->even;
    sample.ideal = metrics->ideal;
    sample.state = tally;
    sample.tally = sample.tally ? tally : NULL;
    sample.movement = sum_movement(tally, &tally->step);
    sample.exact_move = NULL;
    sample.expected_shares = NULL;
    sample.expected_move = NAN;
    compute_step_metrics(&sample, ROWS_BY_GROUP, &result->figures[sample.measure]);

    for (size_t i = 0; result->loads && i < groups->live_count; i++)
        result->loads[i].load[sample.measure] = measures[sample.measure].unit == UNIT_FRACTION
                                                    ? metrics->shares[groups->live[i]]
                                                    : (double)tally->held[groups->live[i]];
}
