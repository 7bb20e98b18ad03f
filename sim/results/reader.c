/* Scanning a result folder's CSV files, and keeping its cells and its summary in memory. */
#include "sim/results/reader.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "schemes/base/number.h"
#include "sim/base/array.h"
#include "sim/model/experiment.h"

struct file_scan {
    struct result_reader *results;
    struct table table;
    size_t cell_columns[MAX_COLUMNS]; /* the scheme's, then each dimension's */
    size_t wanted[MAX_COLUMNS];
    bool is_figure[MAX_COLUMNS]; /* for each of the wanted */
    size_t wanted_count;
    bool discovers; /* whether this file says which dimensions and cells there are */
};

const char *result_reader_keep(struct result_reader *results, const char *text,
                               struct hs_error *error)
{
    uint32_t number = 0;
    return dictionary_add_text(&results->words, text, &number, error)
               ? results->words.entries[number].bytes
               : NULL;
}

static bool require_column(const struct table *table, const char *name, size_t *column,
                           struct hs_error *error)
{
    *column = table_find(table, name);
    return *column != NO_COLUMN || hs_reject(error, "the column '%s' is missing", name);
}

/* Takes the columns between `scheme` and `step` as the dimensions. */
static bool discover_dimensions(struct file_scan *scan, struct hs_error *error)
{
    struct result_reader *results = scan->results;
    size_t step = 0;
    if (!require_column(&scan->table, "step", &step, error))
        return false;
    for (size_t i = scan->cell_columns[0] + 1; i < step && i < MAX_COLUMNS; i++) {
        const char *name =
            result_reader_keep(results, unguarded(table_cell(&scan->table, i)), error);
        if (!name)
            return false;
        results->dimensions[results->dimension_count++] = name;
    }
    return true;
}

/* Figures differ from row to row, so keeping their texts would take as much memory as the file. */
static bool holds_figures(const char *column)
{
    static const char *const others[] = {"mean", "ci_low", "ci_high", "median",
                                         "p99",  "theory", "p5",      "p95"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strcmp(column, others[i]) == 0)
            return true;
    for (enum metric_file file = 0; file < METRIC_FILE_COUNT; file++)
        if (find_metric(file, column))
            return true;
    return find_measure(column) != MEASURE_COUNT;
}

static bool read_header(struct file_scan *scan, const char *const *columns, struct hs_error *error)
{
    const struct result_reader *results = scan->results;
    if (!require_column(&scan->table, "scheme", &scan->cell_columns[0], error) ||
        (scan->discovers && !discover_dimensions(scan, error)))
        return false;
    for (size_t i = 0; i < results->dimension_count; i++)
        if (!require_column(&scan->table, results->dimensions[i], &scan->cell_columns[i + 1],
                            error))
            return false;
    for (size_t i = 0; columns[i]; scan->wanted_count = ++i) {
        const bool optional = starts_with(columns[i], OPTIONAL_COLUMN(""));
        const char *name = columns[i] + optional;
        scan->is_figure[i] = holds_figures(name);
        scan->wanted[i] = table_find(&scan->table, name);
        if (!optional && !require_column(&scan->table, name, &scan->wanted[i], error))
            return false;
    }
    return true;
}

static bool keep_texts(struct file_scan *scan, const size_t *columns, size_t count,
                       const char **texts, struct hs_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (columns[i] >= scan->table.cell_count)
            return hs_reject(error, "the row is cut short");
        texts[i] = result_reader_keep(scan->results,
                                      unguarded(table_cell(&scan->table, columns[i])), error);
        if (!texts[i])
            return false;
    }
    return true;
}

/*
 * Finds the number of the row's cell, and adds the cell if this scan discovers them. Equal texts
 * have equal addresses, so the addresses of a cell's texts serve as its key.
 */
static bool find_cell(struct file_scan *scan, uint32_t *number, struct hs_error *error)
{
    struct result_reader *results = scan->results;
    const char *texts[MAX_COLUMNS] = {NULL};
    const size_t count = 1 + results->dimension_count;
    const struct hs_key key = {(const char *)texts, count * sizeof *texts};
    if (!keep_texts(scan, scan->cell_columns, count, texts, error) ||
        !dictionary_add(&results->cell_keys, key, number, error))
        return false;
    if (*number < results->cell_count || !scan->discovers)
        return true;

    /* The cells must outlast a failure here, so that their rows can be freed. */
    struct result_cell *cells =
        array_extend(&results->memory, results->cells, results->cell_count, sizeof *cells, error);
    if (!cells)
        return false;
    results->cells = cells;
    struct result_cell *cell = &cells[results->cell_count++];
    cell->scheme = texts[0];
    cell->values = hs_arena_copy(&results->memory, texts + 1, count - 1, sizeof *texts, error);
    return cell->values != NULL;
}

static bool find_wanted(struct file_scan *scan, const char **texts, struct hs_error *error)
{
    for (size_t i = 0; i < scan->wanted_count; i++) {
        const size_t column = scan->wanted[i];
        if (scan->is_figure[i] && column < scan->table.cell_count)
            texts[i] = table_cell(&scan->table, column);
        else if (column != NO_COLUMN && !keep_texts(scan, &column, 1, &texts[i], error))
            return false;
    }
    return true;
}

/* A cell on which nothing could be measured has loads, but is not in the summary. */
static bool read_row(struct file_scan *scan, row_fn *take, void *context, struct hs_error *error)
{
    const char *texts[MAX_COLUMNS];
    for (size_t i = 0; i < MAX_COLUMNS; i++)
        texts[i] = "";
    uint32_t cell = 0;
    return find_cell(scan, &cell, error) &&
           (cell >= scan->results->cell_count ||
            (find_wanted(scan, texts, error) && take(context, cell, texts, error)));
}

static bool read_rows(struct file_scan *scan, const char *const *columns, row_fn *take,
                      void *context, struct hs_error *error)
{
    enum reading reading = READ_ITEM;
    for (size_t row = 0; (reading = table_row(&scan->table, error)) == READ_ITEM; row++)
        if (!(row == 0 ? read_header(scan, columns, error) : read_row(scan, take, context, error)))
            return source_blame(scan->table.source, error);
    return reading == READ_END;
}

bool result_reader_scan(struct result_reader *results, const char *name, const char *const *columns,
                        row_fn *take, void *context, struct hs_error *error)
{
    const char *path = hs_arena_printf(&results->memory, error, "%s/%s", results->folder, name);
    if (!path)
        return false;
    struct source source;
    struct file_scan scan = {.results = results, .discovers = results->cell_count == 0};
    table_open(&scan.table, &source, ',');
    const bool ok =
        source_open(&source, path, error) && read_rows(&scan, columns, take, context, error);
    table_close(&scan.table);
    source_close(&source);
    return ok;
}

bool result_reader_has(const struct result_reader *results, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", results->folder, name);
    return results->folder && access(path, F_OK) == 0;
}

const char *result_reader_text(struct result_reader *results, const char *name,
                               struct hs_error *error)
{
    if (!result_reader_has(results, name))
        return "";
    const char *path = hs_arena_printf(&results->memory, error, "%s/%s", results->folder, name);
    FILE *file = path ? fopen(path, "r") : NULL;
    char *bytes = NULL;
    size_t size = 0;
    const ssize_t length = file ? getdelim(&bytes, &size, '\0', file) : -1;
    const char *text = file && feof(file) ? "" : NULL;
    if (length > 0)
        text = hs_arena_printf(&results->memory, error, "%.*s",
                               (int)length - (bytes[length - 1] == '\n'), bytes);
    else if (path && !text)
        hs_error_set(error, HS_ERROR_SYSTEM, "cannot read %s: %s", path, strerror(errno));
    free(bytes);
    if (file)
        fclose(file);
    return text;
}

bool parse_result_number(const char *text, double *number, struct hs_error *error)
{
    *number = NAN;
    return !*text || hs_parse_number(text, number) ||
           hs_reject(error, "'%.100s' is not a number", text);
}

static const char *const summary_columns[] = {
    "step",   "event",   "measure", "metric", "trials", "mean",
    "ci_low", "ci_high", "p5",      "p95",    "theory", OPTIONAL_COLUMN("base_step"),
    NULL};

/* Many steps make millions of rows, and an arena would keep every array that they outgrow. */
static struct summary_row *add_summary_row(struct result_cell *cell, struct hs_error *error)
{
    if (cell->row_count == cell->row_room) {
        const size_t room = cell->row_room + cell->row_room / 2 + 16;
        struct summary_row *rows = realloc(cell->rows, room * sizeof *rows);
        if (!rows) {
            (void)hs_out_of_memory(error);
            return NULL;
        }
        cell->rows = rows;
        cell->row_room = room;
    }
    return &cell->rows[cell->row_count++];
}

static bool take_summary_row(void *context, size_t index, const char *const *texts,
                             struct hs_error *error)
{
    struct result_reader *results = context;
    struct result_cell *cell = &results->cells[index];
    struct summary_row *summary = add_summary_row(cell, error);
    uint64_t step = 0;
    if (!summary || !hs_read_count("step", texts[0], 0, MAX_STEPS, &step, error))
        return false;
    *summary = (struct summary_row){(size_t)step, texts[1], texts[2], .metric = texts[3],
                                    .what_if = *texts[11] != '\0'};
    /* The column `event` holds the name of the event, and after a space what it applies to. */
    summary->type = find_event_type(summary->event, strcspn(summary->event, " "));
    if (cell->row_count > 1 && summary[-1].step > summary->step)
        return hs_reject(error, "the rows are not in order of step");
    if (summary->step >= results->step_count)
        results->step_count = summary->step + 1;

    double *numbers[] = {&summary->trials, &summary->mean, &summary->ci_low, &summary->ci_high,
                         &summary->p5,     &summary->p95,  &summary->theory};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (!parse_result_number(texts[4 + i], numbers[i], error))
            return false;
    return true;
}

bool result_reader_load(struct result_reader *results, const char *folder, struct hs_error *error)
{
    results->folder = folder;
    return result_reader_scan(results, "summary.csv", summary_columns, take_summary_row, results,
                              error);
}

void result_reader_free(struct result_reader *results)
{
    for (size_t i = 0; i < results->cell_count; i++)
        if (results->cells[i].row_room > 0)
            free(results->cells[i].rows);
    dictionary_free(&results->words);
    dictionary_free(&results->cell_keys);
    hs_arena_free(&results->memory);
}

bool has_measure(const struct result_reader *results, const char *measure, bool present)
{
    for (size_t i = 0; i < results->cell_count; i++)
        if ((find_summary_row(&results->cells[i], 0, measure, NULL) != NULL) == present)
            return true;
    return false;
}

measure_set measures_with(const struct result_cell *cell, const struct metric *metric)
{
    measure_set found = 0;
    for (const struct summary_row *row = cell->rows; row < cell->rows + cell->row_count; row++)
        if (metric ? strcmp(row->metric, metric->name) == 0 : row->step == 0)
            found |= 1U << find_measure(row->measure);
    return found & ~(1U << MEASURE_COUNT);
}

bool has_metric(const struct result_reader *results, const struct metric *metric)
{
    for (const struct result_cell *c = results->cells; c < results->cells + results->cell_count;
         c++)
        if (metric->file == IN_TRAFFIC ? find_summary_row(c, 0, "traffic", metric->name) != NULL
                                       : measures_with(c, metric) != 0)
            return true;
    return false;
}

double traffic_mean(const struct result_cell *cell, const struct metric *metric)
{
    const struct summary_row *row =
        metric ? find_summary_row(cell, 0, "traffic", metric->name) : NULL;
    return row ? row->mean : NAN;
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

const struct summary_row *find_summary_row(const struct result_cell *cell, size_t step,
                                           const char *measure, const char *metric)
{
    size_t low = 0;
    for (size_t high = cell->row_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (cell->rows[middle].step < step)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < cell->row_count && cell->rows[low].step == step; low++) {
        const struct summary_row *summary = &cell->rows[low];
        if ((!measure || strcmp(summary->measure, measure) == 0) &&
            (!metric || strcmp(summary->metric, metric) == 0))
            return summary;
    }
    return NULL;
}
