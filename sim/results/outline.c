/* Makes the cells and the rows of a summary from an experiment's cells and the metric table. */
#include "sim/results/outline.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/measure/figures.h"
#include "sim/run/estimate.h"

/*
 * Which rows a cell has. Neighbouring cells mostly have the same, and then share one array of them.
 */
struct row_plan {
    size_t last_step;
    measure_set measures;
    bool metrics[METRIC_COUNT];
};

static void plan_rows(struct row_plan *plan, const struct cell *cell)
{
    const bool has_churn = cell->scenario.timing.mtbf > 0;
    plan->last_step = (size_t)fmin(has_churn ? INFINITY : cell_steps(cell) - 1, LAST_OUTLINED_STEP);
    plan->measures = counted_measures(cell) | 1U << MEASURE_SPACE;
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        const enum metric_file file = metric_at(i)->file;
        plan->metrics[i] = metric_applies(metric_at(i), cell) && file != IN_TIMELINE &&
                           (file != IN_TRAFFIC || cell->traffic);
    }
}

static bool same_plan(const struct row_plan *a, const struct row_plan *b)
{
    return a->last_step == b->last_step && a->measures == b->measures &&
           memcmp(a->metrics, b->metrics, sizeof a->metrics) == 0;
}

static bool add_row(struct result_reader *results, struct result_cell *cell, size_t step,
                    const char *measure, const char *metric, struct hs_error *error)
{
    struct summary_row *row = ARRAY_PUSH(&results->memory, cell->rows, cell->row_count, error);
    if (!row)
        return false;
    *row = (struct summary_row){.step = step, .measure = measure, .metric = metric};
    return true;
}

static bool add_rows(struct result_reader *results, struct result_cell *cell,
                     const struct row_plan *plan, struct hs_error *error)
{
    bool ok = true;
    for (size_t step = 0; step <= plan->last_step; step++) {
        for (size_t i = 0; i < METRIC_COUNT; i++) {
            const struct metric *metric = metric_at(i);
            if (!plan->metrics[i] || metric->file == (step == 0 ? IN_MOVEMENT : IN_TRAFFIC))
                continue;
            for (enum measure m = 0; m < MEASURE_COUNT && metric->file != IN_TRAFFIC; m++)
                ok = ok && (!includes_measure(plan->measures, m) ||
                            add_row(results, cell, step, measures[m].name, metric->name, error));
            ok = ok && (metric->file != IN_TRAFFIC ||
                        add_row(results, cell, step, "traffic", metric->name, error));
        }
    }
    if (plan->last_step >= results->step_count)
        results->step_count = plan->last_step + 1;
    return ok;
}

static bool label_cell(struct result_reader *results, struct result_cell *labelled,
                       const struct cell *cell, struct hs_error *error)
{
    char nodes[24];
    snprintf(nodes, sizeof nodes, "%zu", (size_t)cell->nodes->count);
    labelled->values =
        hs_arena_alloc(&results->memory, results->dimension_count, sizeof *labelled->values, error);
    labelled->scheme = result_reader_keep(results, cell->spec.text, error);
    for (size_t i = 0; labelled->values && i < results->dimension_count; i++) {
        labelled->values[i] =
            result_reader_keep(results, i == 0 ? nodes : cell->labels[i - 1], error);
        if (!labelled->values[i])
            return false;
    }
    return labelled->values && labelled->scheme;
}

static void name_dimensions(struct result_reader *results, const struct experiment *experiment)
{
    results->dimension_count = 1 + experiment->column_count;
    for (size_t i = 0; i < results->dimension_count; i++)
        results->dimensions[i] = i == 0 ? "nodes" : experiment->columns[i - 1];
}

bool outline_results(struct result_reader *results, const struct experiment *experiment,
                     struct hs_error *error)
{
    name_dimensions(results, experiment);
    results->cells =
        hs_arena_alloc(&results->memory, experiment->cell_count, sizeof *results->cells, error);
    if (!results->cells)
        return false;
    results->cell_count = experiment->cell_count;

    struct row_plan plans[2];
    for (size_t i = 0; i < experiment->cell_count; i++) {
        struct result_cell *cell = &results->cells[i];
        plan_rows(&plans[i % 2], &experiment->cells[i]);
        if (i > 0 && same_plan(&plans[0], &plans[1]))
            *cell = cell[-1];
        else if (!add_rows(results, cell, &plans[i % 2], error))
            return false;
        if (!label_cell(results, cell, &experiment->cells[i], error))
            return false;
    }
    return true;
}

bool add_cell_result(struct result_reader *results, const struct experiment *experiment,
                     const struct cell_result *result, struct hs_error *error)
{
    const struct trial_result *trial = result->trials;
    struct result_cell cell = {0};
    name_dimensions(results, experiment);
    for (size_t step = 0; step < trial->step_count; step++) {
        for (size_t i = 0; i < (size_t)MEASURE_COUNT * STEP_METRIC_COUNT; i++) {
            const size_t measure = i / STEP_METRIC_COUNT;
            const size_t metric = i % STEP_METRIC_COUNT;
            const double value = trial->steps[step].figures[measure].value[metric];
            if (isnan(value))
                continue;
            if (!add_row(results, &cell, step, measures[measure].name, step_metrics[metric].name,
                         error))
                return false;
            cell.rows[cell.row_count - 1].mean = value;
        }
    }
    if (cell.row_count == 0)
        return true;
    results->step_count = trial->step_count;
    struct result_cell *added =
        ARRAY_PUSH(&results->memory, results->cells, results->cell_count, error);
    if (added)
        *added = cell;
    else
        results->cell_count = 0;
    return added && label_cell(results, added, result->cell, error);
}
