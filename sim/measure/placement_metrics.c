/* The metrics of balance.csv and movement.csv: first the formulas, then their rows. */
#include "sim/measure/placement_metrics.h"

#include <math.h>

/* Balance */

static double cv(const struct step_sample *step)
{
    double squares = 0;
    for (size_t i = 0; i < step->now->live_count; i++)
        squares += (step->loads[i] - 1) * (step->loads[i] - 1);
    return sqrt(squares / (double)step->now->live_count);
}

static double cv_in_theory(const struct step_sample *step)
{
    return step->expected_shares ? expected_cv(step->now, step->expected_shares, step->granularity)
                                 : NAN;
}

static double highest(const struct step_sample *step, const double *loads)
{
    double most = 0;
    for (size_t i = 0; i < step->now->live_count; i++)
        most = loads[i] > most ? loads[i] : most;
    return most;
}

/* What a group serves falls on those of its nodes that are up. */
static double highest_served(const struct step_sample *step)
{
    if (!step->part_up)
        return highest(step, step->served);
    double most = 0;
    for (size_t i = 0; i < step->now->live_count; i++)
        most = step->part_up[i] > 0 ? fmax(most, step->served[i] / step->part_up[i]) : most;
    return most;
}

static double peak(const struct step_sample *step)
{
    return highest(step, step->loads);
}

static double low(const struct step_sample *step)
{
    double least = INFINITY;
    for (size_t i = 0; i < step->now->live_count; i++)
        least = step->loads[i] < least ? step->loads[i] : least;
    return least;
}

/* Most nodes have the shares of the one before them, and so its term. */
static double noise(const struct step_sample *step)
{
    if (step->copies_share_groups)
        return NAN;
    double squares = 0;
    double term = 0;
    double fair = NAN;
    double even = NAN;
    for (size_t i = 0; i < step->now->live_count; i++) {
        if (step->fair_shares[i] != fair || step->even->shares[step->now->live[i]] != even) {
            fair = step->fair_shares[i];
            even = step->even->shares[step->now->live[i]];
            term = sampling_variance(even, step->granularity) / (fair * fair);
        }
        squares += term;
    }
    return sqrt(squares / (double)step->now->live_count);
}

/*
 * Two things can force the peak above 1. The rules for replicas may keep some nodes below their
 * fair shares. And the copies of the hottest key need as many nodes, at best the largest ones.
 */
static double peak_floor(const struct step_sample *step)
{
    if (step->copies_share_groups)
        return NAN;
    const size_t last = (size_t)step->even->copies - 1;
    double largest[HS_MAX_REPLICAS] = {0}; /* fair shares, in falling order */
    double floor = 1;
    for (size_t i = 0; i < step->now->live_count; i++) {
        const double fair = step->fair_shares[i];
        const double even = step->even->shares[step->now->live[i]];
        if (even > floor * fair)
            floor = even / fair;
        if (fair <= largest[last])
            continue;
        size_t at = last;
        for (; at > 0 && largest[at - 1] < fair; at--)
            largest[at] = largest[at - 1];
        largest[at] = fair;
    }
    return fmax(floor, step->granularity.largest / step->granularity.copies / largest[last]);
}

/*
 * Bytes stay where they are stored, while the nodes that are up take over any other load. With
 * fewer live nodes than replicas there are fewer copies to hold, but no fewer requests.
 */
static double peak_vs_start(const struct step_sample *step)
{
    const struct measure_row *measure = &measures[step->measure];
    const bool is_size = measure->unit == UNIT_BYTES;
    const double load = (is_size ? peak(step) : highest_served(step)) *
                        (step->start.total / step->now->live_weight);
    if (!measure->is_stored || (step->cell->traffic && !is_size))
        return load;
    return load * (step->granularity.copies / step->start.copies);
}

/*
 * What each node has of one unit of demand, as a multiple of its fair share. NULL if the measure
 * does not fit the demand's unit. A size is stored once for each of the `copies`.
 */
static const double *loads_in_units(const struct step_sample *step, double *copies)
{
    const struct measure_row *measure = &measures[step->measure];
    const bool is_size = step->cell->demand.unit == UNIT_BYTES;
    *copies = is_size ? step->granularity.copies : 1;
    if (is_size)
        return measure->is_stored ? step->loads : NULL;
    return measure->unit == UNIT_BYTES ? NULL : step->served;
}

static double max_load(const struct step_sample *step)
{
    double copies = 1;
    const double *loads = loads_in_units(step, &copies);
    double most = NAN;
    for (size_t i = 0; loads && i < step->now->live_count; i++)
        most = !(most > loads[i] * step->fair_shares[i]) ? loads[i] * step->fair_shares[i] : most;
    most *= copies * step->cell->demand.total;
    return step->cell->demand.unit == UNIT_BYTES ? round(most) : most;
}

static double headroom(const struct step_sample *step)
{
    double copies = 1;
    const double *loads = loads_in_units(step, &copies);
    if (!loads)
        return NAN;
    const bool is_size = step->cell->demand.unit == UNIT_BYTES;
    return step->now->live_weight / (copies * (is_size ? peak(step) : highest_served(step)));
}

static double utilisation(const struct step_sample *step)
{
    return step->cell->demand.total / headroom(step);
}

static bool holds_keys(const struct cell *cell)
{
    return cell->on_failure == ON_FAILURE_HOLD;
}

static bool holds_copies(const struct cell *cell)
{
    return holds_keys(cell) && cell->replication.replicas > 1;
}

/* With one copy of each key, what the held nodes own is what goes unserved. */
static double unserved(const struct step_sample *step)
{
    if (step->granularity.copies > 1)
        return (double)step->state->unserved / (double)step->state->items;
    double share = 0;
    for (size_t i = 0; i < step->now->live_count; i++)
        if (step->state->roles[step->now->live[i]] & ROLE_HELD)
            share += step->loads[i] * step->fair_shares[i];
    return fmin(share, 1);
}

static double under_replicated(const struct step_sample *step)
{
    return step->granularity.copies > 1
               ? (double)step->state->under_replicated / (double)step->state->items
               : unserved(step);
}

/* Movement. The first four also work from an exact move; the others need a tally. */

static double moved(const struct step_sample *step)
{
    if (!step->tally)
        return step->exact_move->moved;
    return (double)step->movement.moved / (double)step->movement.whole;
}

static double moved_in_theory(const struct step_sample *step)
{
    return step->expected_move;
}

static double ideal(const struct step_sample *step)
{
    return step->ideal;
}

static double between_survivors(const struct step_sample *step)
{
    const struct tally *tally = step->tally;
    if (!tally)
        return step->exact_move->between_survivors;
    return (double)tally->step.between_survivors / (double)step->movement.whole;
}

static double moved_total(const struct step_sample *step)
{
    return moved(step) + (step->previous ? step->previous->value[METRIC_MOVED_TOTAL] : 0);
}

static double moved_total_in_theory(const struct step_sample *step)
{
    return step->expected_move + (step->previous ? step->previous->theory[METRIC_MOVED_TOTAL] : 0);
}

static double displaced(const struct step_sample *step)
{
    return step->knows_start ? fraction_moved(step->tally, &step->tally->since_start) : NAN;
}

static double donors(const struct step_sample *step)
{
    return (double)count_nonzero(step->tally->step.gave, step->tally->node_count);
}

static double receivers(const struct step_sample *step)
{
    return (double)count_nonzero(step->tally->step.took, step->tally->node_count);
}

static bool has_replicas(const struct cell *cell)
{
    return cell->replication.replicas > 0;
}

static double lost(const struct step_sample *step)
{
    return (double)step->tally->lost / (double)step->tally->items;
}

static double any_lost(const struct step_sample *step)
{
    return step->tally->lost > 0;
}

static bool has_transfer(const struct cell *cell)
{
    return cell->transfer.rate > 0;
}

/* The bytes in one unit of the tally. Requests have no size, and nor has a cell without data. */
static double bytes_per_item(const struct step_sample *step)
{
    const struct transfer *transfer = &step->cell->transfer;
    const struct measure_row *measure = &measures[step->measure];
    const double items = (double)step->tally->items;
    if (!measure->is_stored || (measure->unit == UNIT_BYTES && !transfer->by_key))
        return NAN;
    if (transfer->data > 0)
        return transfer->data / items;
    const double all =
        measure->unit == UNIT_BYTES ? items : (double)step->cell->keys->count * transfer->size;
    return all > 0 ? all / items : NAN;
}

static double bytes(const struct step_sample *step)
{
    const amount received = amount_sum(step->tally->step.took, step->tally->node_count);
    return round((double)received * bytes_per_item(step));
}

static double seconds(const struct step_sample *step)
{
    return (double)largest_transfer(step->tally) * bytes_per_item(step) / step->cell->transfer.rate;
}

static double repair_seconds(const struct step_sample *step)
{
    const double refill = (double)largest_refill(step->tally) * bytes_per_item(step);
    return fmax(seconds(step), refill / step->cell->transfer.rate);
}

/* A field that a row leaves out has the first value of its enum in metric.h. */
/* clang-format off */
const struct metric step_metrics[STEP_METRIC_COUNT] = {
    [METRIC_CV] = {
        "cv", IN_BALANCE, UNIT_FRACTION, .of_step = cv, .theory = cv_in_theory,
        .compared_with = "noise", .range = RANGE_FROM_ZERO,
        .label = "imbalance",
        .axis = "cv of {measure} (% of fair share)",
        .sentence = "The root mean square of how far the nodes' loads are from their fair shares."},
    [METRIC_PEAK] = {
        "peak", IN_BALANCE, UNIT_MULTIPLE, .of_step = peak,
        .compared_with = "floor", .reference = 1, .range = RANGE_FROM_ONE,
        .priority = 2,
        .charts = CHARTS_BOTH,
        .clause = "the busiest node has {value} its share",
        .label = "peak load",
        .axis = "busiest node's {measure} (× fair share)",
        .sentence = "The busiest node's load over its fair share."},
    [METRIC_LOW] = {
        "low", IN_BALANCE, UNIT_MULTIPLE, HIGHER_IS_BETTER, .of_step = low, .reference = 1,
        .range = RANGE_TO_ONE,
        .charts = CHARTS_NONE,
        .clause = "the idlest node has {value} its share",
        .label = "lowest load",
        .axis = "idlest node's {measure} (× fair share)",
        .sentence = "The idlest node's load over its fair share."},
    [METRIC_NOISE] = {
        "noise", IN_BALANCE, UNIT_FRACTION, NEITHER_IS_BETTER, .of_step = noise,
        .range = RANGE_FROM_ZERO,
        .label = "sampling noise",
        .axis = "cv of {measure} by chance alone (% of fair share)",
        .sentence = "The cv that a perfect scheme would show on these keys, by chance alone."},
    [METRIC_FLOOR] = {
        "floor", IN_BALANCE, UNIT_MULTIPLE, NEITHER_IS_BETTER, .of_step = peak_floor,
        .reference = 1, .range = RANGE_FROM_ONE,
        .label = "least possible peak",
        .axis = "least possible peak of {measure} (× fair share)",
        .sentence = "The least peak that any scheme could reach without splitting a key."},
    [METRIC_MOVED] = {
        "moved", IN_MOVEMENT, UNIT_FRACTION, .of_step = moved, .theory = moved_in_theory,
        .compared_with = "ideal",
        .priority = 6,
        .counts_copies = true,
        .clause = "the change moves {value} of the {measure}",
        .at_best = "moves the least",
        .label = "{measure} moved",
        .axis = "{measure} moved (% of all)",
        .sentence = "The fraction whose node changed in this step."},
    [METRIC_IDEAL] = {
        "ideal", IN_MOVEMENT, UNIT_FRACTION, NEITHER_IS_BETTER, .of_step = ideal,
        .counts_copies = true,
        .label = "ideal",
        .axis = "{measure} that must move (% of all)",
        .sentence = "The fraction that must move between two perfectly balanced states."},
    [METRIC_BETWEEN_SURVIVORS] = {
        "between_survivors", IN_MOVEMENT, UNIT_FRACTION, .of_step = between_survivors,
        .often_zero = true,
        .counts_copies = true,
        .label = "{measure} moved between unchanged nodes",
        .axis = "{measure} moved between survivors (% of all)",
        .sentence = "The fraction that moved between two nodes which the step did not change."},
    [METRIC_MOVED_TOTAL] = {
        "moved_total", IN_MOVEMENT, UNIT_FRACTION, .of_step = moved_total,
        .theory = moved_total_in_theory, .combine = COMBINE_LAST, .compared_with = "ideal", .range = RANGE_FROM_ZERO,
        .charts = CHARTS_BY_STEP,
        .counts_copies = true,
        .clause = "the steps move {value} of the {measure} in all",
        .at_best = "moves the least",
        .label = "{measure} moved in all",
        .axis = "{measure} moved so far (% of all)",
        .sentence = "The sum of moved over the steps so far."},
    [METRIC_DISPLACED] = {
        "displaced", IN_MOVEMENT, UNIT_FRACTION, .of_step = displaced,
        .charts = CHARTS_BY_STEP,
        .counts_copies = true,
        .label = "{measure} away from the original node",
        .axis = "{measure} displaced (% of all)",
        .sentence = "The fraction that is not where it was at step 0."},
    [METRIC_DONORS] = {
        "donors", IN_MOVEMENT, UNIT_COUNT, NEITHER_IS_BETTER, .of_step = donors,
        .label = "nodes that give",
        .axis = "nodes that give up {measure}",
        .sentence = "How many nodes gave anything up in this step."},
    [METRIC_RECEIVERS] = {
        "receivers", IN_MOVEMENT, UNIT_COUNT, NEITHER_IS_BETTER, .of_step = receivers,
        .often_zero = true,
        .at_best = "spreads the lost load over the most nodes",
        .label = "receiving nodes",
        .axis = "nodes that take on {measure}",
        .sentence = "How many nodes took anything on in this step."},
    [METRIC_LOST] = {
        "lost", IN_MOVEMENT, UNIT_FRACTION, .of_step = lost, .applies = has_replicas,
        .combine = COMBINE_SUM, .often_zero = true,
        .needs = "replicas", .basis = BASIS_EXACT,
        .priority = 1,
        .clause = "the loss is {value} of the {measure}",
        .at_best = "loses the least data",
        .stays_by_node = true,
        .label = "{measure} lost",
        .axis = "{measure} lost (% of all)",
        .sentence = "The fraction whose last copy was on a node that crashed. A key counts once."},
    [METRIC_ANY_LOST] = {
        "any_lost", IN_MOVEMENT, UNIT_FRACTION, .of_step = any_lost, .applies = has_replicas,
        .interval = INTERVAL_WILSON, .often_zero = true,
        .priority = 9, .needs = "replicas", .basis = BASIS_EXACT,
        .clause = "data is lost in {value} of the trials",
        .stays_by_node = true,
        .label = "chance of data loss",
        .axis = "trials with a loss (%)",
        .sentence = "1 if anything lost every copy, else 0; its mean is the chance of a loss."},
    [METRIC_BYTES] = {
        "bytes", IN_MOVEMENT, UNIT_BYTES, .of_step = bytes, .applies = has_transfer,
        .combine = COMBINE_SUM, .often_zero = true,
        .priority = 3, .needs = "transfer", .basis = BASIS_UNITS,
        .clause = "nodes copy {value}",
        .at_best = "copies the least data",
        .stays_by_node = true,
        .label = "data copied",
        .axis = "data copied",
        .sentence = "The bytes that nodes receive in this step."},
    [METRIC_SECONDS] = {
        "seconds", IN_MOVEMENT, UNIT_SECONDS, .of_step = seconds, .applies = has_transfer,
        .combine = COMBINE_SUM, .often_zero = true,
        .priority = 3, .needs = "transfer", .basis = BASIS_UNITS,
        .clause = "copying takes {value}",
        .at_best = "copies its data soonest",
        .stays_by_node = true,
        .label = "copying time",
        .axis = "copying time",
        .sentence = "The time that the busiest sender or receiver needs for this step's data."},
    [METRIC_PEAK_VS_START] = {
        "peak_vs_start", IN_BALANCE, UNIT_MULTIPLE, .of_step = peak_vs_start, .reference = 1,
        .only_with_changes = true, .charts = CHARTS_BY_STEP,
        .clause = "the busiest node has {value} its original share",
        .label = "peak over original share",
        .axis = "busiest node's {measure} (× fair share at the start)",
        .sentence = "The most that a node serves over its fair share at step 0, which is what it "
                    "was sized for."},
    [METRIC_UNSERVED] = {
        "unserved", IN_BALANCE, UNIT_FRACTION, .of_step = unserved, .applies = holds_keys,
        .needs = "on_failure: hold", .often_zero = true, .priority = 8,
        .clause = "down nodes leave {value} of the {measure} unserved",
        .at_best = "leaves the least unserved",
        .stays_by_node = true,
        .label = "{measure} unserved",
        .axis = "{measure} on down nodes alone (% of all)",
        .sentence = "The fraction whose every copy is on a node that is down and keeps its keys."},
    [METRIC_UNDER_REPLICATED] = {
        "under_replicated", IN_BALANCE, UNIT_FRACTION, .of_step = under_replicated,
        .applies = holds_copies, .needs = "on_failure: hold and replicas", .often_zero = true,
        .priority = 7,
        .clause = "down nodes leave {value} of the {measure} a copy short",
        .at_best = "leaves the least a copy short",
        .stays_by_node = true,
        .label = "{measure} a copy short",
        .axis = "{measure} with a copy on a down node (% of all)",
        .sentence = "The fraction with at least one copy on a node that is down and keeps its "
                    "keys."},
    [METRIC_REPAIR_SECONDS] = {
        "repair_seconds", IN_MOVEMENT, UNIT_SECONDS, .of_step = repair_seconds,
        .applies = repair_takes_time, .needs = "replicas, transfer and events with times",
        .basis = BASIS_UNITS, .often_zero = true, .charts = CHARTS_NONE,
        .clause = "a repair takes {value}",
        .stays_by_node = true,
        .label = "repair time",
        .axis = "time until every copy is in place",
        .sentence = "The time until this step's copies are in place, including those of a node "
                    "that has come back empty."},
    [METRIC_MAX_LOAD] = {
        "max_load", IN_BALANCE, UNIT_PER_SECOND, .of_step = max_load, .in_demand_unit = true,
        .applies = cell_has_demand, .needs = "demand", .basis = BASIS_UNITS,
        .clause = "the busiest node has {value}",
        .label = "highest load",
        .axis = "load on the busiest node",
        .sentence = "The load on the busiest node, in the unit of the demand."},
    [METRIC_UTILISATION] = {
        "utilisation", IN_BALANCE, UNIT_FRACTION, .of_step = utilisation, .alias = "utilization",
        .applies = cell_has_utilisation, .needs = "nodes.capacity and demand",
        .basis = BASIS_UNITS, .range = RANGE_FROM_ZERO, .priority = 8, .charts = CHARTS_BOTH,
        .clause = "the fullest node is at {value} of its capacity",
        .label = "utilisation",
        .axis = "load on the fullest node (% of its capacity)",
        .sentence = "The highest load of any node over its capacity."},
    [METRIC_HEADROOM] = {
        "headroom", IN_BALANCE, UNIT_PER_SECOND, HIGHER_IS_BETTER, .of_step = headroom,
        .in_demand_unit = true, .applies = cell_has_capacities, .needs = "nodes.capacity",
        .basis = BASIS_UNITS, .priority = 1,
        .clause = "the first node is full at a demand of {value}",
        .label = "headroom",
        .axis = "demand at which the first node is full",
        .sentence = "The demand at which the first node is full."},
};
/* clang-format on */

static bool can_compute(const struct step_sample *step, enum step_metric metric)
{
    return step_metrics[metric].file == IN_BALANCE || step->tally ||
           (step->exact_move && metric <= METRIC_MOVED_TOTAL);
}

void compute_step_metrics(const struct step_sample *step, enum metric_rows rows,
                          struct figures *figures)
{
    for (enum step_metric i = 0; i < STEP_METRIC_COUNT; i++) {
        const struct metric *metric = &step_metrics[i];
        if (!(rows & (metric->stays_by_node ? ROWS_BY_NODE : ROWS_BY_GROUP)) ||
            !can_compute(step, i) || !metric_applies(metric, step->cell))
            continue;
        figures->value[i] = metric->of_step(step);
        if (metric->theory)
            figures->theory[i] = metric->theory(step);
    }
}
