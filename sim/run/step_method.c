/* The costs of both methods, in rough nanoseconds. Only their order of magnitude matters. */
#include "sim/run/step_method.h"

#include <math.h>

#include "schemes/extension.h"

const char *const step_method_names[] = {"cheapest", "scan", "incremental", NULL};

enum { LEAST_STEPS = 4 };

#define NS_PER_ARC 100.0  /* to build a ring and to sweep it */
#define NS_PER_NODE 120.0 /* for the metrics of a step, by either method */
#define NS_PER_KEY 10.0   /* to hash a key and to tally it */
#define NS_PER_GROUP 80.0 /* to place a group again, but for its walk */
#define NS_PER_ARC_WALKED 10.0
#define NS_PER_SCORE 1.5 /* for each node, in one step of a walk without a layout */
#define NS_PER_VECTOR_SCORE 0.4

/* Incremental steps may take this much memory, and more the more steps they serve. */
#define FREE_BYTES 32e6
#define BYTES_PER_STEP 4e6
#define MOST_BYTES 2e9

bool may_step_incrementally(const struct cell *cell, enum step_method method)
{
    return method != STEPS_BY_SCAN && !cell->by.column &&
           hs_extension_of(cell->spec.scheme)->keeps_candidates &&
           (method == STEPS_INCREMENTAL ||
            (double)cell->scenario.step_count + expected_churn(&cell->scenario, cell->nodes) >=
                LEAST_STEPS);
}

struct costs {
    double by_scan, incremental;
    double bytes, allowed_bytes; /* of incremental steps */
};

/* The time of all the steps by either method, and the memory of the incremental one. */
static struct costs estimate_costs(const struct cell *cell, const struct trial_preview *preview,
                                   size_t arcs, size_t threads)
{
    const double keys = (double)cell->keys->count;
    const double nodes = (double)preview->versions.count;
    const double steps = (double)preview->steps;
    const double copies = (double)cell_copies(cell);
    const double groups = arcs > 0 ? (double)arcs : keys;
    const double depth = copies * nodes / (double)preview->least_live + 1; /* of a walk */

    const double walk_step = arcs > 0 ? NS_PER_ARC_WALKED : NS_PER_SCORE * nodes;
    const double lookup = copies > 1 || arcs > 0 ? copies * walk_step : NS_PER_VECTOR_SCORE * nodes;
    const double ring = NS_PER_ARC * (double)arcs;
    const double all_keys = keys * (NS_PER_KEY + lookup);
    const double metrics = (steps + 1) * NS_PER_NODE * nodes;
    const double placings =
        groups * (fmin(preview->changes * depth / nodes, steps) + (depth - 1) / copies - 1);
    return (struct costs){
        .by_scan = metrics + (steps + 1) * (ring + all_keys / (double)threads),
        .incremental = metrics + ring + all_keys + NS_PER_GROUP * groups +
                       placings * (NS_PER_GROUP + depth * walk_step),
        .bytes = groups * (40 + 8 * copies + 6 * depth),
        /* A scan holds several rings itself, which take as much as their groups do. */
        .allowed_bytes = fmin(FREE_BYTES + BYTES_PER_STEP * steps + 64 * (double)arcs, MOST_BYTES),
    };
}

static bool is_worth_it(struct costs costs)
{
    return costs.bytes <= costs.allowed_bytes && costs.incremental < costs.by_scan;
}

bool should_step_incrementally(const struct cell *cell, enum step_method method,
                               const struct trial_preview *preview, size_t arcs, size_t threads)
{
    const struct costs costs = estimate_costs(cell, preview, arcs, threads);
    return costs.bytes > 0 &&
           (method == STEPS_INCREMENTAL ? costs.bytes <= MOST_BYTES : is_worth_it(costs));
}

double expected_step_cost(const struct cell *cell, double steps)
{
    enum { USUAL_ARCS_PER_NODE = 200 };
    if (!may_step_incrementally(cell, STEPS_CHEAPEST))
        return 1;
    const size_t nodes = cell->nodes->count;
    const struct trial_preview guess = {.versions.count = nodes,
                                        .steps = (size_t)steps - 1,
                                        .changes = steps - 1,
                                        .least_live = nodes};
    const struct costs costs = estimate_costs(
        cell, &guess, cell->spec.scheme->layout ? USUAL_ARCS_PER_NODE * nodes : 0, 1);
    return is_worth_it(costs) ? costs.incremental / costs.by_scan : 1;
}
