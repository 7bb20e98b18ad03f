/* Results as read back from a folder's CSV files, from which answers and charts are made. */
#ifndef SIM_RESULTS_READER_H
#define SIM_RESULTS_READER_H

#include "sim/base/dictionary.h"
#include "sim/input/format/table.h"
#include "sim/measure/metric.h"
#include "sim/model/event.h"
#include "sim/output/table_writer.h"

/* A row of summary.csv. What is empty there is NAN. */
struct summary_row {
    size_t step;
    const char *event, *measure, *metric;
    const struct event_type *type; /* of the event; NULL at step 0, and where trials differ in it */
    double trials, mean, ci_low, ci_high, p5, p95, theory;
    bool what_if; /* whether the step is only tried, as by `fail: each` */
};

struct result_cell {
    const char *scheme;
    const char **values;      /* by dimension */
    struct summary_row *rows; /* in order of step */
    size_t row_count;
    size_t row_room; /* if not 0, the rows are on the heap and belong to the cell */
};

/* Start it zeroed, and free it also after a failure. */
struct result_reader {
    const char *folder;                  /* NULL if the results were not read from one */
    const char *dimensions[MAX_COLUMNS]; /* `nodes`, and then the other swept columns */
    size_t dimension_count;
    struct result_cell *cells;
    size_t cell_count;
    size_t step_count;

    struct dictionary words, cell_keys;
    struct hs_arena memory;
};

/* Reads the folder's summary.csv, which also says what cells and dimensions there are. */
bool result_reader_load(struct result_reader *results, const char *folder, struct hs_error *error);
void result_reader_free(struct result_reader *results);

/* A copy that lasts as long as `results`, in which equal texts have equal addresses; or NULL. */
const char *result_reader_keep(struct result_reader *results, const char *text,
                               struct hs_error *error);

/* NULL if there is none. A NULL `measure` or `metric` matches any. */
const struct summary_row *find_summary_row(const struct result_cell *cell, size_t step,
                                           const char *measure, const char *metric);

/* The measures on which the cell has figures of a step's metric, or of any if that is NULL. */
measure_set measures_with(const struct result_cell *cell, const struct metric *metric);

/* Whether summary.csv has this metric for any cell. Folders of earlier releases lack some. */
bool has_metric(const struct result_reader *results, const struct metric *metric);

/*
 * With `present`, whether some cell has figures of the measure. Without it, whether some cell lacks
 * them.
 */
bool has_measure(const struct result_reader *results, const char *measure, bool present);

/* The cell's mean of a traffic metric, which may be NULL. NAN if it has none. */
double traffic_mean(const struct result_cell *cell, const struct metric *metric);

size_t trials_of(const struct result_cell *cell);

/* The cell's last step, not counting what-if steps; 0 if it has no events. */
size_t last_step_of(const struct result_cell *cell);

/*
 * Takes a row's cell, and the texts in the wanted columns. Those of metrics and of loads last only
 * for the call. The others last as long as `results`, and equal ones have equal addresses.
 */
typedef bool row_fn(void *context, size_t cell, const char *const *texts, struct hs_error *error);

/* Whether the folder has this file. */
bool result_reader_has(const struct result_reader *results, const char *name);

/* A file's text without its last line end, or "" if there is no such file. NULL is an error. */
const char *result_reader_text(struct result_reader *results, const char *name,
                               struct hs_error *error);

/* A wanted column that a file may lack. Its text is then empty. */
#define OPTIONAL_COLUMN(name) ("?" name)

/* Goes through another of the folder's files. `columns` is NULL-terminated. */
bool result_reader_scan(struct result_reader *results, const char *name, const char *const *columns,
                        row_fn *take, void *context, struct hs_error *error);

/* The number in a cell: NAN if it is empty, and an error if it is something else. */
bool parse_result_number(const char *text, double *number, struct hs_error *error);

#endif
