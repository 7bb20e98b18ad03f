/* Reduces the rows of the files of trials to one value for each criterion, cell and trial. */
#include "sim/results/criteria.h"

#include <math.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/model/experiment.h"

static bool has_steps(const struct metric *metric)
{
    return metric->file == IN_BALANCE || metric->file == IN_MOVEMENT;
}

static bool is_row_of(const struct summary_row *row, const char *metric, const char *measure)
{
    return strcmp(row->metric, metric) == 0 && strcmp(row->measure, measure) == 0;
}

/*
 * A scheme may have a figure of the space for some steps and none for others. The total or the
 * worst of those that have one would be too low, so such figures are not used.
 */
static bool is_partial(const struct result_cell *cell, const struct metric *metric)
{
    const size_t last = cell->rows[cell->row_count - 1].step;
    size_t found = 0;
    for (size_t step = 1; step <= last; step++)
        found += find_summary_row(cell, step, measures[MEASURE_SPACE].name, metric->name) != NULL;
    return found < last && includes_measure(measures_with(cell, metric), MEASURE_SPACE);
}

/* A cell that lacks the metric altogether, as a plan without events does, goes by what it has. */
static const char *measure_of(const struct result_cell *cell, const struct criterion *criterion)
{
    if (!has_steps(criterion->metric))
        return "traffic";
    measure_set present = measures_with(cell, criterion->metric);
    if (present & (present - 1) && is_partial(cell, criterion->metric))
        present &= ~(1U << MEASURE_SPACE);
    present = present ? present : measures_with(cell, NULL);
    return measures[judged_measure(criterion->metric, present, criterion->measure)].name;
}

static size_t choose_step(const struct result_cell *cell, const struct criterion *criterion,
                          const char *measure)
{
    if (criterion->span != SPAN_WORST_STEP)
        return criterion->span == SPAN_LAST_STEP ? last_step_of(cell) : 0;
    const struct summary_row *worst = NULL;
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (is_row_of(row, criterion->metric->name, measure) &&
            (!worst || metric_is_worse(criterion->metric, row->mean, worst->mean)))
            worst = row;
    return worst ? worst->step : 0;
}

/* That of a running total is added up likewise. Each trial's own worst step has none. */
static double yardstick_of(const struct result_cell *cell, const struct criterion *criterion,
                           const struct trial_values *own)
{
    const struct metric *metric = criterion->metric;
    const bool of_one_step = criterion->span != SPAN_ALL || !has_steps(metric);
    const bool adds_up = metric->combine == COMBINE_LAST ||
                         (metric->file == IN_MOVEMENT && cell->rows[cell->row_count - 1].step == 1);
    double sum = NAN;
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (metric->compared_with && is_row_of(row, metric->compared_with, own->measure) &&
            (adds_up ? !row->what_if : of_one_step && row->step == own->step))
            sum = (isnan(sum) ? 0 : sum) + row->mean;
    return sum;
}

/* The values are followed by as many sums of the steps so far. */
static void start_cell(struct trial_values *own, const struct result_cell *cell,
                       const struct criterion *criterion, struct text_pool *pool)
{
    *own = (struct trial_values){measure_of(cell, criterion), .trials = trials_of(cell)};
    own->step = choose_step(cell, criterion, own->measure);
    own->yardstick = yardstick_of(cell, criterion, own);
    own->values = pool_alloc(pool, 2 * own->trials, sizeof *own->values);
    for (size_t i = 0; own->values && i < own->trials; i++)
        own->values[i] = NAN;
}

/* A what-if step comes on top of the costs so far, and is then undone. */
static void take_value(const struct criterion *criterion, const struct result_cell *cell,
                       struct trial_values *own, size_t trial, size_t step, double value)
{
    const struct metric *metric = criterion->metric;
    if (isnan(value) || trial >= own->trials || (criterion->span != SPAN_ALL && step != own->step))
        return;
    if (has_steps(metric) && metric->combine == COMBINE_SUM) {
        const struct summary_row *row = find_summary_row(cell, step, NULL, NULL);
        double *so_far = &own->values[own->trials + trial];
        value += *so_far;
        *so_far = row && row->what_if ? *so_far : value;
    }
    if (isnan(own->values[trial]) || metric_is_worse(metric, value, own->values[trial]))
        own->values[trial] = value;
}

/* The reading of one file, for the criteria whose columns follow those of enum trial_column. */
struct trial_scan {
    const struct result_reader *results;
    const struct criterion *criteria[MAX_COLUMNS];
    size_t count;
};

enum trial_column { TRIAL, STEP, MEASURE, FIRST_VALUE };

static bool take_row(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    const struct trial_scan *scan = context;
    uint64_t trial = 0;
    uint64_t step = 0;
    if (!hs_read_count("trial", texts[TRIAL], 0, MAX_TRIALS, &trial, error) ||
        (*texts[STEP] && !hs_read_count("step", texts[STEP], 0, MAX_STEPS, &step, error)))
        return false;
    for (size_t i = 0; i < scan->count; i++) {
        struct trial_values *own = &scan->criteria[i]->cells[cell];
        double value = NAN;
        if (*texts[MEASURE] && strcmp(texts[MEASURE], own->measure) != 0)
            continue;
        if (!parse_result_number(texts[FIRST_VALUE + i], &value, error))
            return false;
        take_value(scan->criteria[i], &scan->results->cells[cell], own, trial, step, value);
    }
    return true;
}

static bool read_file(enum metric_file file, const struct criterion *criteria, size_t count,
                      struct result_reader *results, struct text_pool *pool)
{
    struct trial_scan scan = {.results = results};
    const char *columns[MAX_COLUMNS + 1] = {"trial", OPTIONAL_COLUMN("step"),
                                            OPTIONAL_COLUMN("measure")};
    for (const struct criterion *c = criteria; c < criteria + count; c++) {
        if (c->metric->file != file)
            continue;
        columns[FIRST_VALUE + scan.count] =
            pool_printf(pool, OPTIONAL_COLUMN("%s"), c->metric->name);
        scan.criteria[scan.count++] = c;
    }
    return scan.count == 0 ||
           (!pool->failed && result_reader_scan(results, metric_file_names[file], columns, take_row,
                                                &scan, pool->error));
}

/* Results without a folder have a single trial, whose values are the means. */
static void take_means(const struct criterion *criterion, const struct result_cell *cell,
                       struct trial_values *own)
{
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (is_row_of(row, criterion->metric->name, own->measure))
            take_value(criterion, cell, own, 0, row->step, row->mean);
}

/*
 * Gives a value to the trials that have none in the file, where that has a meaning. A trial without
 * a step moved nothing, and one without an event has nothing to recover from. Remapping leaves
 * no key unserved. And traffic.csv leaves an infinite value empty, but the summary counts it.
 */
static void fill_gaps(struct trial_values *own, const struct result_cell *cell,
                      const struct metric *metric)
{
    const struct summary_row *row = find_summary_row(cell, 0, "traffic", metric->name);
    const bool is_uneventful =
        traffic_mean(cell, &traffic_metrics[TRAFFIC_EXTRA_ORIGIN]) == 0 && last_step_of(cell) == 0;
    double gaps = 0;
    double filling = 0;
    if (metric->file == IN_MOVEMENT
            ? cell->rows[cell->row_count - 1].step == 0 || measures_with(cell, metric)
            : metric == &step_metrics[METRIC_UNSERVED] && !measures_with(cell, metric))
        gaps = INFINITY;
    if (metric->file == IN_TRAFFIC && row && isnan(row->mean)) {
        gaps = row->trials;
        for (size_t i = 0; i < own->trials; i++)
            gaps -= isnan(own->values[i]) ? 0 : 1;
        filling = INFINITY;
    }
    if (metric->needs_events && metric->better != NEITHER_IS_BETTER && is_uneventful) {
        gaps = INFINITY;
        filling = metric->reference;
    }
    for (size_t i = 0; i < own->trials; i++)
        if (isnan(own->values[i]) && gaps-- > 0)
            own->values[i] = filling;
}

static void finish_cell(struct trial_values *own, const struct result_cell *cell,
                        const struct metric *metric)
{
    fill_gaps(own, cell, metric);
    const bool partial = find_measure(own->measure) == MEASURE_SPACE && is_partial(cell, metric);
    double sum = 0;
    double known = 0;
    for (size_t i = 0; i < own->trials; i++) {
        own->values[i] = partial ? NAN : own->values[i];
        sum += isnan(own->values[i]) ? 0 : own->values[i];
        known += isnan(own->values[i]) ? 0 : 1;
    }
    own->figure = known > 0 ? sum / known : NAN;
}

bool read_criteria(struct criterion *criteria, size_t count, struct result_reader *results,
                   struct text_pool *pool)
{
    for (struct criterion *c = criteria; c < criteria + count; c++) {
        c->cells = pool_alloc(pool, results->cell_count, sizeof *c->cells);
        for (size_t i = 0; i < results->cell_count && !pool->failed; i++)
            start_cell(&c->cells[i], &results->cells[i], c, pool);
    }
    for (enum metric_file file = 0; results->folder && file < METRIC_FILE_COUNT; file++)
        if (results->cell_count > 0 && !read_file(file, criteria, count, results, pool))
            return false;
    for (struct criterion *c = criteria; c < criteria + count && !pool->failed; c++) {
        for (size_t i = 0; i < results->cell_count; i++) {
            if (!results->folder)
                take_means(c, &results->cells[i], &c->cells[i]);
            finish_cell(&c->cells[i], &results->cells[i], c->metric);
        }
    }
    return !pool->failed;
}
