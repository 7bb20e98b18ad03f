/* Sorts cells into cases, and ranks those of each case by their verdicts, costs and figures. */
#include "sim/results/ranking.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/measure/statistics.h"
#include "sim/results/tolerance.h"
#include "sim/results/verdicts.h"

/* The least difference that matters, as a part of the larger value. */
#define MATTERS_IN_A_MULTIPLE 0.02
#define MATTERS_OTHERWISE 0.05

#define STARK_RATIO 2.0  /* figures so far apart in every trial need no test */
#define NOTABLE_COST 0.2 /* of the gain, both as logarithms of ratios; less is no trade-off */
#define ROUNDING_ERROR 1e-7
#define SPARSE_NOISE 0.5 /* the sampling noise at four keys a node, where 0 moved may be chance */

/* Two cells on one criterion */

/* A hit rate of 98% against 99% doubles the misses, so it is measured by what is missing. */
static double magnitude(const struct criterion *criterion, double figure)
{
    return criterion->unit == UNIT_FRACTION && criterion->higher_is_better ? 1 - figure : figure;
}

bool difference_matters(const struct criterion *criterion, double a, double b)
{
    const double part =
        criterion->unit == UNIT_MULTIPLE ? MATTERS_IN_A_MULTIPLE : MATTERS_OTHERWISE;
    a = magnitude(criterion, a);
    b = magnitude(criterion, b);
    return isinf(a) != isinf(b) || fabs(a - b) > part * fmax(fabs(a), fabs(b));
}

/* Less is better. Moving less than the ideal is no merit, since it leaves the load uneven. */
static double badness(const struct criterion *criterion, size_t cell)
{
    const struct trial_values *own = &criterion->cells[cell];
    if (isnan(own->figure))
        return INFINITY;
    if (criterion->metric->file == IN_MOVEMENT)
        return criterion->higher_is_better ? -own->figure : fmax(own->figure, own->yardstick);
    return criterion->higher_is_better ? -own->figure : own->figure;
}

/* How many times the one figure is the other, as a logarithm. */
static double log_ratio(const struct criterion *criterion, double a, double b)
{
    a = magnitude(criterion, a);
    b = magnitude(criterion, b);
    return a == b ? 0 : a * b > 0 ? fabs(log(a / b)) : INFINITY;
}

/* A cell that had nothing to vary ran one trial, which stands for all. */
static double value_in(const struct trial_values *own, size_t trial)
{
    if (own->trials == 1)
        return own->values[0];
    return trial < own->trials ? own->values[trial] : NAN;
}

/*
 * Whether the paired trials differ at this level: by Student's t, or by the sign test if each gives
 * 0 or 1. A few trials have little power, so it is also enough if all are far apart the same way.
 */
static bool trials_differ(const struct criterion *criterion, const struct trial_values *a,
                          const struct trial_values *b, double level)
{
    size_t count = 0;
    size_t above = 0;
    size_t below = 0;
    double mean = 0;
    double squares = 0;
    bool is_stark = true;
    for (size_t trial = 0; trial < a->trials || trial < b->trials; trial++) {
        const double difference = value_in(a, trial) - value_in(b, trial);
        if (isnan(difference))
            continue;
        above += difference > 0;
        below += difference < 0;
        is_stark &= log_ratio(criterion, value_in(a, trial), value_in(b, trial)) > log(STARK_RATIO);
        const double deviation = difference - mean;
        mean += deviation / (double)++count;
        squares += deviation * (difference - mean);
    }
    if (is_stark && (above == 0 || below == 0))
        return true;
    if (criterion->metric->interval == INTERVAL_WILSON || !isfinite(mean))
        return sign_test_p_value(above, below) < level;
    return count > 1 && student_p_value(mean / sqrt(squares / (double)(count - 1) / (double)count),
                                        count - 1) < level;
}

bool beats(const struct study *study, const struct criterion *criterion, size_t a, size_t b,
           double level)
{
    const double sign = criterion->higher_is_better ? -1 : 1;
    const double better = badness(criterion, a);
    const double worse = badness(criterion, b);
    return better < worse && difference_matters(criterion, sign * better, sign * worse) &&
           ((is_exact(study, a) && is_exact(study, b)) ||
            trials_differ(criterion, &criterion->cells[a], &criterion->cells[b], level));
}

size_t extreme_cell(const struct criterion *criterion, const size_t *cells, size_t count, bool best)
{
    size_t found = cells[0];
    for (const size_t *cell = cells; cell < cells + count; cell++)
        if (isnan(criterion->cells[found].figure) ||
            (best ? badness(criterion, *cell) < badness(criterion, found)
                  : !isnan(criterion->cells[*cell].figure) &&
                        badness(criterion, *cell) > badness(criterion, found)))
            found = *cell;
    return found;
}

/* Limits and costs */

/* How much of its limit a figure takes up. Above 1 it breaks the limit. */
static double usage(const struct criterion *criterion, size_t cell)
{
    const double figure = magnitude(criterion, criterion->cells[cell].figure);
    const double limit = magnitude(criterion, criterion->threshold);
    if (isnan(figure))
        return INFINITY;
    if (criterion->higher_is_better && criterion->unit != UNIT_FRACTION)
        return limit > 0 ? limit / figure : 0;
    return limit > 0 ? figure / limit : figure > 0 ? 1 + figure : 0;
}

const struct criterion *tightest_limit(const struct study *study, size_t cell)
{
    size_t found = 0;
    for (size_t i = 1; i < study->limits.count; i++) {
        const bool passed = verdict_on(study, cell, i)->passed;
        if (passed == verdict_on(study, cell, found)->passed
                ? usage(&study->criteria[i], cell) > usage(&study->criteria[found], cell)
                : !passed)
            found = i;
    }
    return &study->criteria[found];
}

bool undercuts(const struct factors *factors, size_t a, size_t b)
{
    factor_set differing = differing_factors(factors, a, b);
    if (differing & FACTOR_BIT(SCHEME_FACTOR))
        differing &= ~(factors->options | SPEC_FACTORS);
    for (factor_set left = differing; left; left &= left - 1) {
        const struct factor *factor = &factors->items[first_factor(left)];
        const double excess = value_number(factor->values[a]) - value_number(factor->values[b]);
        if (!(factor->wording.cheaper == CHEAPER_LOWER && excess < 0) &&
            !(factor->wording.cheaper == CHEAPER_HIGHER && excess > 0))
            return false;
    }
    return differing != 0;
}

bool ignores_a_change(const struct result_cell *cell)
{
    const char *measure = measures[stored_measure(measures_with(cell, NULL))].name;
    const struct summary_row *noise =
        find_summary_row(cell, 0, measure, step_metrics[METRIC_NOISE].name);
    if (noise && noise->mean > SPARSE_NOISE)
        return false;
    for (size_t step = 1, last = last_step_of(cell); step <= last; step++) {
        const struct summary_row *moved =
            find_summary_row(cell, step, measure, step_metrics[METRIC_MOVED].name);
        const struct summary_row *ideal =
            find_summary_row(cell, step, measure, step_metrics[METRIC_IDEAL].name);
        if (moved && ideal && moved->mean == 0 && ideal->mean > ROUNDING_ERROR)
            return true;
    }
    return false;
}

/* One case */

/* A plan without events, or a scheme that ignores one, pays nothing, and so would always win. */
enum standing { LEADS, CONTENDS, COSTLIER, AVOIDS_CHANGE, FAILS };

struct ranked_cell {
    size_t cell;
    enum standing standing;
    double order[2];
};

static int by_rank(const void *left, const void *right)
{
    const struct ranked_cell *a = left;
    const struct ranked_cell *b = right;
    if (a->standing != b->standing)
        return a->standing < b->standing ? -1 : 1;
    for (size_t i = 0; i < COUNT_OF(a->order); i++)
        if (a->order[i] != b->order[i])
            return a->order[i] < b->order[i] ? -1 : 1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

static struct ranked_cell first_rank(const struct study *study, const struct criterion *lead,
                                     size_t cell)
{
    const struct result_cell *rows = &study->results.cells[cell];
    struct ranked_cell rank = {cell, CONTENDS, {badness(lead, cell)}};
    rank.order[1] = isnan(lead->cells[cell].figure) ? 0 : lead->cells[cell].figure;
    if (study->limits.count > 0)
        rank.order[0] = usage(tightest_limit(study, cell), cell);
    if ((study->steps > 0 && rows->rows[rows->row_count - 1].step == 0) || ignores_a_change(rows))
        rank.standing = AVOIDS_CHANGE;
    rank.standing = meets_limits(study, cell) ? rank.standing : FAILS;
    return rank;
}

/* Costlier cells come in order of their cost, the reverse of their room under the limit. */
static void set_costlier_aside(const struct factors *factors, struct ranked_cell *ranks,
                               size_t count)
{
    size_t kept = 0; /* the first cells, none of which undercuts another */
    for (size_t i = 0; i < count; i++) {
        const struct ranked_cell next = ranks[i];
        size_t k = 0;
        while (k < kept && !undercuts(factors, ranks[k].cell, next.cell))
            k++;
        if (k < kept)
            continue;
        for (k = kept; k-- > 0;) {
            const struct ranked_cell other = ranks[k];
            if (undercuts(factors, next.cell, other.cell)) {
                ranks[k] = ranks[--kept];
                ranks[kept] = other;
            }
        }
        ranks[i] = ranks[kept];
        ranks[kept++] = next;
    }
    for (size_t i = kept; i < count; i++)
        ranks[i] = (struct ranked_cell){ranks[i].cell, COSTLIER, {-ranks[i].order[0]}};
    qsort(ranks, count, sizeof *ranks, by_rank);
}

/*
 * Of the first `count` cells, those that `best` does not beat stay in the lead, and so do those
 * whose figure reads the same as one of theirs.
 */
static size_t drop_beaten(const struct study *study, const struct criterion *criterion,
                          double level, size_t best, struct ranked_cell *ranks, size_t count)
{
    size_t last = best;
    for (size_t i = 0; i < count; i++) {
        ranks[i].standing = beats(study, criterion, best, ranks[i].cell, level) ? CONTENDS : LEADS;
        if (ranks[i].standing == LEADS &&
            badness(criterion, ranks[i].cell) > badness(criterion, last))
            last = ranks[i].cell;
    }
    const struct short_text shown = format_quantity(criterion->unit, criterion->cells[last].figure);
    size_t leaders = 0;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(format_quantity(criterion->unit, criterion->cells[ranks[i].cell].figure).text,
                   shown.text) == 0)
            ranks[i].standing = LEADS;
        leaders += ranks[i].standing == LEADS;
    }
    qsort(ranks, count, sizeof *ranks, by_rank);
    return leaders;
}

/* Of the first `count` cells, those whose pass is settled stay in the lead, if there are any. */
static size_t drop_unsettled(const struct study *study, struct ranked_cell *ranks, size_t count)
{
    size_t settled = 0;
    for (size_t i = 0; i < count; i++) {
        ranks[i].standing = unsettled_verdict(study, ranks[i].cell) ? CONTENDS : LEADS;
        settled += ranks[i].standing == LEADS;
    }
    qsort(ranks, count, sizeof *ranks, by_rank);
    return settled > 0 ? settled : count;
}

/*
 * With limits, the leaders are the cheapest that pass, of those the settled ones with the most
 * room, and then the best on each further criterion. Without limits they are the best on the lead.
 */
static void find_leaders(const struct comparison *comparison, const struct study *study,
                         struct ranking *ranking, struct ranked_cell *ranks)
{
    const size_t limits = study->limits.count;
    size_t leaders = 0;
    while (leaders < ranking->passing && ranks[leaders].standing == ranks[0].standing)
        leaders++;
    if (limits > 0 && comparison->is_choice) {
        set_costlier_aside(&study->factors, ranks, leaders);
        while (leaders > 0 && ranks[leaders - 1].standing == COSTLIER)
            leaders--;
        leaders = drop_unsettled(study, ranks, leaders);
    }
    for (size_t i = 0; leaders > 1 && i < (limits > 0 ? study->criterion_count : 1); i++) {
        const struct criterion *criterion = limits > 0 ? &study->criteria[i] : comparison->lead;
        for (size_t k = 0; k < leaders; k++)
            ranking->cells[k] = ranks[k].cell;
        const size_t best =
            i < limits ? ranks[0].cell : extreme_cell(criterion, ranking->cells, leaders, true);
        leaders = drop_beaten(study, criterion, comparison->level, best, ranks, leaders);
    }
    ranking->leaders = leaders;
}

/* Along a sweep and between plans any cost counts; elsewhere it must be of a size with the gain. */
static void find_trade_off(const struct comparison *comparison, const struct study *study,
                           struct ranking *ranking, size_t contenders)
{
    const struct criterion *lead = comparison->lead;
    const bool any_counts =
        comparison->ordered != NO_FACTOR || comparison->choices & study->factors.plans;
    for (const struct criterion *c = study->criteria; c < study->criteria + study->criterion_count;
         c++) {
        const size_t leader = extreme_cell(c, ranking->cells, ranking->leaders, true);
        const size_t rival = extreme_cell(c, ranking->cells, contenders, true);
        if (c == lead || c->metric->better == NEITHER_IS_BETTER || isnan(c->cells[leader].figure) ||
            !beats(study, c, rival, leader, comparison->level) ||
            !beats(study, lead, ranking->cells[0], rival, comparison->level))
            continue;
        const double gain = log_ratio(lead, lead->cells[leader].figure, lead->cells[rival].figure);
        if (any_counts ||
            log_ratio(c, c->cells[leader].figure, c->cells[rival].figure) >= NOTABLE_COST * gain) {
            ranking->cost = c;
            ranking->rival = rival;
            for (size_t i = 0; i < ranking->leaders; i++)
                ranking->cells[i] =
                    ranking->cells[i] == leader ? ranking->cells[0] : ranking->cells[i];
            ranking->cells[0] = leader;
            ranking->leaders = 1;
            return;
        }
    }
}

static void rank_case(const struct comparison *comparison, struct study *study,
                      struct ranking *ranking, struct ranked_cell *ranks)
{
    size_t contenders = 0;
    for (size_t i = 0; i < ranking->count; i++) {
        ranks[i] = first_rank(study, comparison->lead, ranking->cells[i]);
        ranking->passing += ranks[i].standing != FAILS;
        contenders += ranks[i].standing == CONTENDS;
    }
    qsort(ranks, ranking->count, sizeof *ranks, by_rank);
    find_leaders(comparison, study, ranking, ranks);
    for (size_t i = 0; i < ranking->count; i++) {
        ranking->cells[i] = ranks[i].cell;
        ranking->is_cheapest |= undercuts(&study->factors, ranks[0].cell, ranks[i].cell) ||
                                undercuts(&study->factors, ranks[i].cell, ranks[0].cell);
    }
    if (study->limits.count == 0 && contenders > ranking->leaders)
        find_trade_off(comparison, study, ranking, contenders);
}

/* All cases */

/*
 * Clusters of different sizes are alternatives only under a limit in real units, and settings such
 * as `replicas` beside several schemes only under some limit. Both are if nothing else varies.
 */
static void find_choices(struct comparison *comparison, const struct study *study)
{
    const struct factors *factors = &study->factors;
    const factor_set specs = factors->varying & (factors->options | SPEC_FACTORS);
    const factor_set designed = factors->designed & factors->varying;
    factor_set choices = specs | (factors->varying & factors->plans);
    if (!specs || study->limits.count > 0)
        choices |= designed & ~FACTOR_BIT(0);
    for (size_t i = 0; i < study->limits.count; i++) {
        const struct metric *of_steps =
            find_metric(IN_BALANCE, study->limits.items[i].metric->name);
        choices |= of_steps && of_steps->basis == BASIS_UNITS ? designed : 0;
    }
    if (!choices)
        choices = designed;
    comparison->is_choice = choices != 0;
    if (!choices && study->limits.count == 0)
        choices = best_numeric_factor(factors, ALL_FACTORS, NULL, study->results.cell_count);
    choices = choices ? choices & ~factors->implied : factors->varying;
    comparison->ordered = choices && !(choices & (choices - 1)) && choices & factors->numeric
                              ? first_factor(choices)
                              : NO_FACTOR;
    comparison->choices = choices | factors->implied;
}

static void form_cases(struct comparison *comparison, struct study *study)
{
    const size_t cells = study->results.cell_count;
    const struct groups groups = group_items(&study->factors, ~comparison->choices, NULL, cells);
    size_t *members = pool_alloc(&study->pool, cells, sizeof *members);
    struct ranking *cases = pool_alloc(&study->pool, groups.count, sizeof *cases);
    for (size_t cell = 0; cases && cell < cells; cell++)
        cases[groups.of_item[cell]].count++;
    for (size_t i = 0; cases && i < groups.count; i++) {
        cases[i].cells = members;
        members += cases[i].count;
        cases[i].count = 0;
    }
    for (size_t cell = 0; cases && cell < cells; cell++)
        cases[groups.of_item[cell]].cells[cases[groups.of_item[cell]].count++] = cell;
    comparison->cases = cases;
    comparison->case_count = cases ? groups.count : 0;
}

bool cells_differ(const struct comparison *comparison, const struct study *study,
                  const struct criterion *criterion)
{
    for (const struct ranking *r = comparison->cases;
         r < comparison->cases + comparison->case_count; r++) {
        const size_t best = extreme_cell(criterion, r->cells, r->count, true);
        for (size_t i = 0; i < r->count; i++)
            if (!isnan(criterion->cells[r->cells[i]].figure) &&
                beats(study, criterion, best, r->cells[i], comparison->level))
                return true;
    }
    return false;
}

static const struct criterion *find_lead(const struct comparison *comparison,
                                         const struct study *study)
{
    size_t broken[METRIC_COUNT] = {0};
    size_t most = 0;
    for (size_t i = 0; i < study->results.cell_count * study->limits.count; i++)
        if (!study->verdicts[i].passed && ++broken[i % study->limits.count] > broken[most])
            most = i % study->limits.count;
    for (size_t i = 0; study->limits.count == 0 && i < study->criterion_count; i++)
        if (cells_differ(comparison, study, &study->criteria[i]))
            return &study->criteria[i];
    return &study->criteria[most];
}

/* A case is hard if nothing passes in it, or else if its cells do badly on the lead. */
static void put_hardest_first(struct comparison *comparison, struct study *study,
                              struct ranked_cell *ranks)
{
    struct ranking *sorted = pool_alloc(&study->pool, comparison->case_count, sizeof *sorted);
    for (size_t i = 0; i < comparison->case_count; i++) {
        const struct ranking *ranking = &comparison->cases[i];
        ranks[i] = (struct ranked_cell){i, .order = {ranking->passing > 0}};
        for (size_t k = 0; k < ranking->count; k++)
            ranks[i].order[1] -=
                badness(comparison->lead, ranking->cells[k]) / (double)ranking->count;
    }
    qsort(ranks, comparison->case_count, sizeof *ranks, by_rank);
    for (size_t i = 0; sorted && i < comparison->case_count; i++)
        sorted[i] = comparison->cases[ranks[i].cell];
    comparison->cases = sorted;
}

/* By Bonferroni's correction, equal cells give a winner in at most one answer of twenty. */
bool compare_cells(struct comparison *comparison, struct study *study)
{
    *comparison = (struct comparison){0};
    find_choices(comparison, study);
    form_cases(comparison, study);
    struct ranked_cell *ranks = pool_alloc(&study->pool, study->results.cell_count, sizeof *ranks);
    if (!ranks || !comparison->cases)
        return false;
    comparison->level =
        SIGNIFICANCE / fmax(1, (double)((comparison->cases->count - 1) * study->criterion_count));
    comparison->lead = find_lead(comparison, study);
    for (size_t i = 0; i < comparison->case_count; i++)
        rank_case(comparison, study, &comparison->cases[i], ranks);
    put_hardest_first(comparison, study, ranks);
    return !study->pool.failed;
}
