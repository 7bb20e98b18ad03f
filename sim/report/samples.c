/* Reduces the rows of balance.csv, movement.csv, traffic.csv and timeline.csv to a value a trial.
 */
#include "sim/report/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "schemes/base/number.h"
#include "sim/measure/statistics.h"
#include "sim/model/experiment.h"

static bool has_steps(const struct metric *metric)
{
    return metric->file == IN_BALANCE || metric->file == IN_MOVEMENT;
}

/* With a NULL `measure`, any of the metric's file will do. */
static bool cell_has(const struct result_cell *cell, const struct metric *metric,
                     const char *measure)
{
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (strcmp(row->metric, metric->name) == 0 &&
            (measure ? strcmp(row->measure, measure) == 0
                     : find_summary_metric(row->measure, row->metric) == metric))
            return true;
    return false;
}

bool has_metric(const struct result_reader *results, const struct metric *metric)
{
    for (size_t i = 0; i < results->cell_count; i++)
        if (cell_has(&results->cells[i], metric, NULL))
            return true;
    return false;
}

size_t trials_of(const struct result_cell *cell)
{
    double trials = 1;
    for (size_t i = 0; i < cell->row_count && cell->rows[i].step == 0; i++)
        trials = fmax(trials, cell->rows[i].trials);
    return (size_t)fmin(trials, MAX_TRIALS);
}

size_t last_step_of(const struct result_cell *cell)
{
    size_t i = cell->row_count - 1;
    while (i > 0 && cell->rows[i].what_if)
        i--;
    return cell->rows[i].step;
}

const struct summary_row *worst_row_of(const struct result_cell *cell, const struct metric *metric,
                                       const char *measure)
{
    const struct summary_row *worst = NULL;
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (row->step > 0 && !row->what_if && strcmp(row->metric, metric->name) == 0 &&
            strcmp(row->measure, measure) == 0 &&
            (!worst || metric_is_worse(metric, row->mean, worst->mean)))
            worst = row;
    return worst;
}

/* Requests, else keys, else the space: the first in which the cell has this metric. */
static const char *measure_of(const struct result_cell *cell, const struct quantity *quantity)
{
    static const char *const names[] = {"requests", "keys", "space"};
    if (!has_steps(quantity->metric))
        return "traffic";
    for (size_t i = quantity->ignores_popularity; i < 3; i++)
        if (cell_has(cell, quantity->metric, names[i]))
            return names[i];
    return find_summary_row(cell, 0, "keys", NULL) ? "keys" : "space";
}

static bool start_sample(struct sample *sample, const struct result_cell *cell,
                         const struct quantity *quantity, struct hs_arena *memory,
                         struct hs_error *error)
{
    *sample = (struct sample){measure_of(cell, quantity), .trials = trials_of(cell)};
    if (quantity->span == SPAN_WORST_STEP) {
        const struct summary_row *worst = worst_row_of(cell, quantity->metric, sample->measure);
        sample->step = worst ? worst->step : 0;
    }
    sample->values = hs_arena_alloc(memory, 2 * sample->trials, sizeof(double), error);
    if (!sample->values)
        return false;
    sample->yardsticks = sample->values + sample->trials;
    for (size_t i = 0; i < 2 * sample->trials; i++)
        sample->values[i] = NAN;
    return true;
}

/* The reading of one file. Each quantity of that file has a column, and perhaps a yardstick's. */
struct scan {
    const struct result_reader *results;
    struct reading_column {
        struct quantity *quantity;
        size_t value, yardstick; /* places among `names`; 0 for no yardstick */
    } columns[MAX_COLUMNS];
    size_t column_count;
    const char *names[MAX_COLUMNS + 1];
    size_t name_count;
};

enum { TRIAL, STEP, MEASURE };

static size_t place_of(struct scan *scan, const char *name)
{
    for (size_t i = 0; i < scan->name_count; i++)
        if (strcmp(scan->names[i], name) == 0)
            return i;
    scan->names[scan->name_count] = name;
    return scan->name_count++;
}

static void add_value(const struct quantity *quantity, struct sample *sample, size_t trial,
                      double value, double yardstick)
{
    const struct metric *metric = quantity->metric;
    const double so_far = sample->values[trial];
    if (isnan(value) || (quantity->span == SPAN_WORST_OF_TRIAL && !isnan(so_far) &&
                         !metric_is_worse(metric, value, so_far)))
        return;
    const bool adds_up = quantity->span == SPAN_TOTAL;
    sample->values[trial] = adds_up ? metric_combine(metric, so_far, value) : value;
    sample->yardsticks[trial] =
        adds_up ? metric_combine(metric, sample->yardsticks[trial], yardstick) : yardstick;
}

static bool is_in_span(enum span span, const struct sample *sample, const struct result_cell *cell,
                       size_t step)
{
    if (span == SPAN_START || span == SPAN_WORST_STEP)
        return step == sample->step;
    const struct summary_row *row = find_summary_row(cell, step, NULL, NULL);
    return span == SPAN_WORST_OF_TRIAL || !row || !row->what_if;
}

static bool take_row(void *context, size_t cell, const char *const *texts, struct hs_error *error)
{
    const struct scan *scan = context;
    const bool by_step = has_steps(scan->columns[0].quantity->metric);
    uint64_t trial = 0;
    uint64_t step = 0;
    if (!hs_read_count("trial", texts[TRIAL], 0, MAX_TRIALS, &trial, error) ||
        (by_step && !hs_read_count("step", texts[STEP], 0, MAX_STEPS, &step, error)))
        return false;
    for (const struct reading_column *c = scan->columns; c < scan->columns + scan->column_count;
         c++) {
        struct sample *sample = &c->quantity->samples[cell];
        if (trial >= sample->trials ||
            (by_step &&
             (strcmp(texts[MEASURE], sample->measure) != 0 ||
              !is_in_span(c->quantity->span, sample, &scan->results->cells[cell], step))))
            continue;
        double value = NAN;
        double yardstick = NAN;
        if (!parse_result_number(texts[c->value], &value, error) ||
            (c->yardstick && !parse_result_number(texts[c->yardstick], &yardstick, error)))
            return false;
        add_value(c->quantity, sample, trial, value, yardstick);
    }
    return true;
}

/* The summary shows which columns a file has, except for the timeline, which is not in it. */
static bool has_column(const struct result_reader *results, const struct metric *metric)
{
    return metric && (metric->file == IN_TIMELINE || has_metric(results, metric));
}

static bool read_file(enum metric_file file, struct quantity *quantities, size_t count,
                      struct result_reader *results, struct hs_error *error)
{
    struct scan scan = {results, .names = {"trial"}, .name_count = 1};
    if (file == IN_BALANCE || file == IN_MOVEMENT) {
        place_of(&scan, "step");
        place_of(&scan, "measure");
    }
    for (struct quantity *q = quantities; q < quantities + count; q++) {
        if (q->metric->file != file || !has_column(results, q->metric))
            continue;
        const char *other = q->metric->compared_with;
        struct reading_column *column = &scan.columns[scan.column_count++];
        *column = (struct reading_column){q, .value = place_of(&scan, q->metric->name)};
        if (other && has_column(results, find_metric(file, other)))
            column->yardstick = place_of(&scan, other);
    }
    return scan.column_count == 0 ||
           result_reader_scan(results, metric_file_names[file], scan.names, take_row, &scan, error);
}

/* Whether the cell is a plan of doing nothing under traffic, or as good as one. */
static bool is_uneventful(const struct result_cell *cell)
{
    const struct summary_row *extra =
        find_summary_row(cell, 0, "traffic", traffic_metrics[TRAFFIC_EXTRA_ORIGIN].name);
    return extra && extra->mean == 0 && last_step_of(cell) == 0;
}

/*
 * Gives a value to the trials that have none in the file, where that has a meaning. A trial without
 * a step moved nothing, and one without an event has nothing to recover from. Remapping leaves
 * no key unserved. And traffic.csv leaves an infinite value empty, but the summary counts it.
 */
static void fill_gaps(struct sample *sample, const struct result_cell *cell,
                      const struct metric *metric)
{
    size_t gaps = 0;
    double filling = 0;
    if (metric->file == IN_MOVEMENT &&
        (cell->rows[cell->row_count - 1].step == 0 || cell_has(cell, metric, sample->measure)))
        gaps = sample->trials;
    const struct summary_row *row = find_summary_row(cell, 0, "traffic", metric->name);
    if (metric->file == IN_TRAFFIC && row && isnan(row->mean)) {
        double infinite = row->trials;
        for (size_t i = 0; i < sample->trials; i++)
            infinite -= isnan(sample->values[i]) ? 0 : 1;
        gaps = (size_t)fmin(fmax(0, infinite), MAX_TRIALS);
        filling = INFINITY;
    }
    if (metric == &step_metrics[METRIC_UNSERVED] && !cell_has(cell, metric, NULL))
        gaps = sample->trials;
    if (metric->needs_events && metric->better != NEITHER_IS_BETTER && is_uneventful(cell)) {
        gaps = sample->trials;
        filling = metric->reference;
    }
    for (size_t i = 0; i < sample->trials && gaps > 0; i++) {
        if (isnan(sample->values[i])) {
            sample->values[i] = filling;
            sample->yardsticks[i] = filling == 0 && metric->compared_with ? 0 : NAN;
            gaps--;
        }
    }
}

/*
 * Without keys, a scheme may have a figure for some steps and none for others. The total or the
 * worst of those that have one would be too low, so then the cell has no value at all.
 */
static void drop_if_partial(struct sample *sample, const struct result_cell *cell,
                            const struct quantity *quantity)
{
    if (quantity->span == SPAN_START || strcmp(sample->measure, "space") != 0 ||
        !cell_has(cell, quantity->metric, sample->measure))
        return;
    bool partial = false;
    for (size_t step = 1; !partial && step <= cell->rows[cell->row_count - 1].step; step++)
        partial = !find_summary_row(cell, step, sample->measure, quantity->metric->name);
    for (size_t i = 0; partial && i < sample->trials; i++)
        sample->values[i] = sample->yardsticks[i] = NAN;
}

/* `scratch` has room for all the values. */
static struct statistics describe_known(const double *values, size_t count, double *scratch)
{
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        if (isinf(values[i]))
            return (struct statistics){.mean = INFINITY, .ci_high = NAN};
        if (!isnan(values[i]))
            scratch[known++] = values[i];
    }
    return known ? describe_sample(scratch, known) : (struct statistics){.mean = NAN};
}

static bool finish_sample(struct sample *sample, struct hs_error *error)
{
    double *scratch = calloc(sample->trials, sizeof *scratch);
    if (!scratch)
        return hs_out_of_memory(error);
    const struct statistics statistics = describe_known(sample->values, sample->trials, scratch);
    sample->mean = statistics.mean;
    sample->margin = statistics.ci_high - statistics.mean;
    sample->yardstick = describe_known(sample->yardsticks, sample->trials, scratch).mean;
    free(scratch);
    return true;
}

bool read_samples(struct quantity *quantities, size_t count, struct result_reader *results,
                  struct hs_arena *memory, struct hs_error *error)
{
    for (struct quantity *q = quantities; q < quantities + count; q++) {
        q->samples = hs_arena_alloc(memory, results->cell_count, sizeof *q->samples, error);
        if (!q->samples)
            return false;
        for (size_t i = 0; i < results->cell_count; i++)
            if (!start_sample(&q->samples[i], &results->cells[i], q, memory, error))
                return false;
    }
    for (enum metric_file file = 0; file < METRIC_FILE_COUNT; file++)
        if (!read_file(file, quantities, count, results, error))
            return false;
    for (struct quantity *q = quantities; q < quantities + count; q++) {
        for (size_t i = 0; i < results->cell_count; i++) {
            fill_gaps(&q->samples[i], &results->cells[i], q->metric);
            drop_if_partial(&q->samples[i], &results->cells[i], q);
            if (!finish_sample(&q->samples[i], error))
                return false;
        }
    }
    return true;
}
