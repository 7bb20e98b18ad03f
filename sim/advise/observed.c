/*
 * The imbalance is the variance of the nodes' loads over their fair shares. What is left of it
 * around the predicted shares is chance and the data, and the rest is the placement's.
 */
#include "sim/advise/observed.h"

#include <math.h>

#include "sim/advise/key_survey.h"
#include "sim/advise/peak_probability.h"
#include "sim/measure/statistics.h"

#define FALSE_ALARMS 1e-3
#define LEAST_OUTLIER 1.1 /* a factor; enough keys show up the slightest difference */
#define OUTLIER_SPREADS 6 /* in median distances from the median; that is four deviations */

/* The arrays have one entry for each of the step's nodes. */
struct load_comparison {
    size_t count;
    double *fair, *predicted;
    double total, copies;
    double grain; /* by chance, a share s has the variance grain x s x (1 - copies x s) */
};

static void split_variance(struct observed_loads *o, const struct load_comparison *c)
{
    const double n = (double)c->count;
    double whole = 0;
    double residual = 0;
    double chance = 0;
    double noise = 0;
    double chi_square = 0;
    double *figures = o->figures.value;
    for (size_t i = 0; i < c->count; i++) {
        const double share = o->loads[i] / c->total;
        const double ratio = share / c->fair[i];
        const double p = c->predicted[i];
        const double variance = c->grain * p * fmax(0, 1 - c->copies * p);
        o->busiest = ratio <= figures[METRIC_PEAK] ? o->busiest : i;
        figures[METRIC_PEAK] = fmax(figures[METRIC_PEAK], ratio);
        figures[METRIC_LOW] = fmin(figures[METRIC_LOW], ratio);
        whole += pow(ratio - 1, 2) / n;
        residual += pow((share - p) / c->fair[i], 2) / n;
        chance += variance / pow(c->fair[i], 2) / n;
        noise += fmax(0, 1 / c->fair[i] - c->copies) / c->total / n;
        chi_square += pow(share - p, 2) / fmax(variance, 1e-18) * (n - 1) / n;
    }
    figures[METRIC_CV] = sqrt(whole);
    figures[METRIC_NOISE] = o->are_counts ? sqrt(noise) : NAN;
    const bool is_chance = o->are_counts && !is_beyond_chance(chi_square, n);
    o->defy_placement = !is_chance && residual > 2 * whole && residual > 0.05 * 0.05;
    const double scale = fmax(fmax(whole, residual), 1e-18);
    o->parts[FROM_PLACEMENT] = fmax(0, whole - residual) / scale;
    o->parts[FROM_CHANCE] = (is_chance       ? residual
                             : o->are_counts ? fmin(chance, residual)
                                             : 0) /
                            scale;
    o->parts[FROM_DATA] = residual / scale - o->parts[FROM_CHANCE];
    for (enum imbalance_source source = 0; source < SOURCE_COUNT; source++)
        o->main = o->parts[source] > o->parts[o->main] ? source : o->main;
}

static double distance_from_one(double ratio)
{
    return fabs(log(fmax(ratio, 1e-9)));
}

/* The yardstick is the median node, since one full node lowers the shares of all the others. */
static void find_outliers(struct observed_loads *o, const struct load_comparison *c, double *sorted)
{
    for (size_t i = 0; i < c->count; i++)
        sorted[i] = o->loads[i] / fmax(c->predicted[i], 1e-18);
    sort_sample(sorted, c->count);
    const double usual_total =
        sorted[(c->count - 1) / 2] > 0 ? sorted[(c->count - 1) / 2] : c->total;
    for (size_t i = 0; i < c->count; i++)
        sorted[i] = distance_from_one(sorted[i] / usual_total);
    sort_sample(sorted, c->count);
    const double least = fmax(log(LEAST_OUTLIER), OUTLIER_SPREADS * sorted[(c->count - 1) / 2]);

    const double keys = round(c->total / c->copies);
    for (size_t i = 0; i < c->count; i++) {
        const double ratio = o->loads[i] / (usual_total * c->predicted[i]);
        const double chance = c->copies * c->predicted[i];
        const double rarity = !o->are_counts ? 0
                              : ratio > 1    ? 1 - binomial_at_most(o->loads[i] - 1, keys, chance)
                                             : binomial_at_most(o->loads[i], keys, chance);
        if (!(c->predicted[i] > 0) || distance_from_one(ratio) <= least ||
            2 * (double)c->count * rarity > FALSE_ALARMS)
            continue;
        size_t at = o->outlier_count < NAMED_NODES ? o->outlier_count : NAMED_NODES;
        for (; at > 0 && fabs(o->outliers[at - 1].ratio - 1) < fabs(ratio - 1); at--)
            if (at < NAMED_NODES)
                o->outliers[at] = o->outliers[at - 1];
        if (at < NAMED_NODES) {
            o->outliers[at].node = i;
            o->outliers[at].ratio = ratio;
        }
        o->outlier_count++;
    }
}

bool compare_observed(struct observed_loads *observed, const struct cell *cell,
                      const struct step_result *step, struct hs_arena *memory,
                      struct hs_error *error)
{
    const struct node_set *set = cell->nodes;
    const size_t count = step->live;
    struct observed_loads *o = observed;
    *o = (struct observed_loads){.figures = unknown_figures(),
                                 .are_counts = set->observed_unit == UNIT_COUNT};
    if (!set->observed || count == 0)
        return true;
    double *loads = hs_arena_alloc(memory, 4 * count, sizeof *loads, error);
    if (!loads)
        return false;
    struct load_comparison c = {count, loads + count, loads + 2 * count,
                                .copies = fmin((double)cell_copies(cell), (double)count)};
    const enum measure by = o->predictor =
        is_measured(step, MEASURE_SPACE) ? MEASURE_SPACE : MEASURE_KEYS;
    double size = 0;
    double predicted = 0;
    for (size_t node = 0, i = 0; node < set->count; node++) {
        if (i == count || strcmp(set->nodes[node].name, step->loads[i].name) != 0) {
            o->left_out += set->observed[node] > 0;
            continue;
        }
        c.total += loads[i] = set->observed[node];
        size += c.fair[i] = set->capacities ? set->capacities[node] : step->loads[i].weight;
        predicted += c.predicted[i] = step->loads[i].load[by];
        o->are_counts &= loads[i] == floor(loads[i]);
        i++;
    }
    if (!(c.total > 0))
        return true;
    const bool fill_capacities = set->capacities && is_unit_of_load(set->capacity_unit) &&
                                 set->capacity_unit == set->observed_unit;
    double *utilisation = &o->figures.value[METRIC_UTILISATION];
    for (size_t i = 0; i < count; i++) {
        if (fill_capacities)
            *utilisation = fmax(*utilisation, loads[i] / c.fair[i]);
        c.fair[i] /= size;
        c.predicted[i] = predicted > 0 ? c.predicted[i] / predicted : c.fair[i];
    }
    /* A prediction from counted keys has a sampling error of its own. */
    c.grain = 1 / c.total + (by == MEASURE_KEYS && predicted > 0 ? 1 / predicted : 0);
    o->loads = loads;
    split_variance(o, &c);
    if (o->parts[FROM_DATA] > 0)
        find_outliers(o, &c, loads + 3 * count);
    return true;
}

void keep_observed(const struct observed_loads *observed, struct step_result *step)
{
    step->figures[MEASURE_OBSERVED] = observed->figures;
    for (size_t i = 0; i < step->live; i++)
        step->loads[i].load[MEASURE_OBSERVED] = observed->loads ? observed->loads[i] : 0;
}
