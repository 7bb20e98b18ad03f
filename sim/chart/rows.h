/* The rows of a run's results that a chart draws on, and grouping them by their columns. */
#ifndef SIM_CHART_ROWS_H
#define SIM_CHART_ROWS_H

#include "sim/chart/chart.h"
#include "sim/results/study.h"

/* A set of the results' factors, with further bits for what tells the rows of one cell apart. */
typedef factor_set column_set;
#define SCHEME_COLUMN SPEC_FACTORS            /* the spec, apart from its swept options */
#define EVENT_COLUMN FACTOR_BIT(FACTOR_LIMIT) /* stands in for the step in a ranking of losses */
#define STEP_COLUMN FACTOR_BIT(FACTOR_LIMIT + 1)
#define MEASURE_COLUMN FACTOR_BIT(FACTOR_LIMIT + 2)
#define CELL_COLUMNS ALL_FACTORS

/* What all the charts of a run have in common. */
struct chart_context {
    const struct study *study;
    struct text_pool *pool; /* these three are the study's */
    struct result_reader *results;
    const struct factors *factors;

    column_set options; /* the swept options of schemes */
    size_t *looks;      /* by cell: the number of its look, which holds throughout the run */
    size_t look_count;
    struct cell_events **events; /* where the first timeline leaves each cell's events */
};

struct chart_row {
    size_t cell;
    const struct summary_row *summary; /* which gives the step and the measure */
};

struct chart_rows {
    struct chart_row *items;
    size_t count;
};

/* The study must have its factors. */
bool prepare_chart_context(struct chart_context *context, struct study *study);

struct groups group_rows(const struct chart_context *context, struct chart_rows rows,
                         column_set columns);

size_t count_groups(const struct chart_context *context, struct chart_rows rows,
                    column_set columns);

/* The columns in which two rows differ, or in which any of the rows do. */
column_set differences(const struct chart_context *context, struct chart_row a, struct chart_row b);
column_set varying_columns(const struct chart_context *context, struct chart_rows rows);

/* As best_numeric_factor(), among those that have a column. */
column_set best_numeric_column(const struct chart_context *context, struct chart_rows rows,
                               column_set candidates);

/* A cell's value in the lowest of these columns, which must be a factor. */
const char *value_of(const struct chart_context *context, size_t cell, column_set columns);

#endif
