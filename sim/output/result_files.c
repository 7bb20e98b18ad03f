/* The columns of each CSV file, and the rows that a trial or a cell adds to them. */
#include "sim/output/result_files.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "sim/base/array.h"
#include "sim/output/result_size.h"
#include "sim/output/table_writer.h"
#include "sim/run/estimate.h"
#include "sim/run/summary.h"

enum file {
    BALANCE = IN_BALANCE,
    MOVEMENT = IN_MOVEMENT,
    TRAFFIC = IN_TRAFFIC,
    TIMELINE = IN_TIMELINE,
    LOADS,
    SUMMARY,
    FLOWS,
    ARCS,
    FILE_COUNT
};

/*
 * A released column never moves. `time` and `base_step` were released after this metric, so newer
 * metrics come after them.
 */
#define LAST_METRIC_BEFORE_TIME (&step_metrics[METRIC_SECONDS])

/* Each file starts with the cell's columns, then has these, and then any from the tables. */
static const struct file_layout {
    const char *name;
    const char *columns[16];
} layouts[FILE_COUNT] = {
    [BALANCE] = {"balance.csv", {"trial", "step", "event", "live", "measure"}},
    [MOVEMENT] = {"movement.csv", {"trial", "step", "event", "measure"}},
    [TRAFFIC] = {"traffic.csv", {"trial"}},
    [TIMELINE] = {"timeline.csv", {"trial", "time"}},
    [LOADS] = {"loads.csv", {"step", "node", "weight"}},
    [FLOWS] = {"flows.csv", {"step", "from", "to"}},
    [ARCS] = {"arcs.csv", {"step", "start", "end", "node", "previous"}},
    [SUMMARY] = {"summary.csv",
                 {"step", "event", "measure", "metric", "trials", "mean", "ci_low", "ci_high",
                  "median", "p99", "theory", "p5", "p95"}},
};

struct files {
    const struct experiment *experiment;
    const struct cell *cell; /* whose rows are being written */
    struct table_writer writers[FILE_COUNT];
    struct observer observer;
    bool *outages;
    struct summary summary; /* of that cell */
    const struct folder *folder;
    struct progress *progress;
    double reported_bytes;

    /* Columns and files that are written only if some cell has the settings for them. */
    bool has_metric[METRIC_COUNT]; /* indexed as by metric_at() */
    measure_set measures;          /* in loads.csv and flows.csv */
    bool has_times, has_what_ifs, has_traffic, has_changes, has_layouts, has_capacities, has_units;
};

static struct table_writer *start_row(struct files *files, enum file file)
{
    struct table_writer *writer = &files->writers[file];
    table_writer_text(writer, files->cell->spec.text);
    table_writer_count(writer, files->cell->nodes->count);
    for (size_t i = 0; i < files->experiment->column_count; i++)
        table_writer_text(writer, files->cell->labels[i]);
    return writer;
}

static bool has_column(const struct files *files, enum file file, size_t metric)
{
    return files->has_metric[metric] && (enum file)metric_at(metric)->file == file;
}

static bool time_follows(enum file file, size_t metric)
{
    return (file == BALANCE || file == MOVEMENT) && metric_at(metric) == LAST_METRIC_BEFORE_TIME;
}

static bool unit_follows(enum file file, size_t metric)
{
    return file == BALANCE && metric_at(metric) == &step_metrics[METRIC_HEADROOM];
}

/* A step that leaves no node up moves nothing, but may lose keys. */
static bool has_row(enum file file, const double *values)
{
    return file == BALANCE ? !isnan(values[METRIC_CV])
                           : !isnan(values[METRIC_MOVED]) || !isnan(values[METRIC_LOST]);
}

/*
 * Writes a step's row for each measure that it has. `base` is the latest earlier step that is not a
 * what-if step.
 */
static void write_figures(struct files *files, enum file file, size_t trial, size_t number,
                          size_t base, const struct step_result *step)
{
    const double time = files->cell->scenario.timing.timed ? in_seconds(step->time) : NAN;
    const double base_step = step->what_if ? (double)base : NAN;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const double *values = step->figures[measure].value;
        if (!has_row(file, values))
            continue;
        struct table_writer *writer = start_row(files, file);
        table_writer_count(writer, trial);
        table_writer_count(writer, number);
        table_writer_text(writer, step->happened);
        if (file == BALANCE)
            table_writer_count(writer, step->live);
        table_writer_text(writer, measures[measure].name);
        for (size_t i = 0; i < STEP_METRIC_COUNT; i++) {
            if (has_column(files, file, i))
                table_writer_number(writer, values[i]);
            if (files->has_times && time_follows(file, i))
                table_writer_number(writer, time);
            if (files->has_what_ifs && time_follows(file, i))
                table_writer_number(writer, base_step);
            if (files->has_units && unit_follows(file, i))
                table_writer_text(writer, load_unit_name(files->cell->demand.unit));
        }
    }
}

static void write_measures(const struct files *files, struct table_writer *writer,
                           const double amounts[MEASURE_COUNT])
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (includes_measure(files->measures, measure))
            table_writer_number(writer, amounts[measure]);
}

static bool write_loads(struct files *files, struct trial_result *result, size_t number,
                        struct hs_error *error)
{
    const struct step_result *step = &result->steps[number];
    const struct node_load *loads = NULL;
    struct hs_arena memory = {0};
    const bool ok = read_loads(result, step, &loads, &memory, error);
    for (size_t i = 0; ok && loads && i < step->live; i++) {
        struct table_writer *writer = start_row(files, LOADS);
        table_writer_count(writer, number);
        table_writer_text(writer, loads[i].name);
        table_writer_number(writer, loads[i].weight);
        write_measures(files, writer, loads[i].load);
        if (files->has_capacities)
            table_writer_number(writer, loads[i].capacity);
    }
    hs_arena_free(&memory);
    return ok;
}

static void write_flows(struct files *files, size_t number, const struct step_result *step)
{
    for (size_t i = 0; i < step->flow_count; i++) {
        struct table_writer *writer = start_row(files, FLOWS);
        table_writer_count(writer, number);
        table_writer_text(writer, step->flows[i].from);
        table_writer_text(writer, step->flows[i].to);
        write_measures(files, writer, step->flows[i].moved);
    }
}

static void write_arcs(struct files *files, size_t number, const struct step_result *step)
{
    for (size_t i = 0; files->has_layouts && i < step->arc_count; i++) {
        struct table_writer *writer = start_row(files, ARCS);
        table_writer_count(writer, number);
        table_writer_number(writer, step->arcs[i].start);
        table_writer_number(writer, step->arcs[i].end);
        table_writer_text(writer, step->arcs[i].node);
        table_writer_text(writer, step->arcs[i].previous);
    }
}

static void write_traffic_metrics(struct files *files, size_t trial,
                                  const struct trial_result *result)
{
    struct table_writer *writer = start_row(files, TRAFFIC);
    table_writer_count(writer, trial);
    for (size_t i = 0; i < METRIC_COUNT; i++)
        if (has_column(files, TRAFFIC, i))
            table_writer_number(writer, result->traffic_metrics[metric_at(i) - traffic_metrics]);
}

static void write_windows(struct files *files, size_t trial, const struct trial_result *result)
{
    for (size_t i = 0; i < result->window_count; i++) {
        const struct window *window = &result->windows[i];
        struct table_writer *writer = start_row(files, TIMELINE);
        table_writer_count(writer, trial);
        table_writer_number(writer, in_seconds((nanos)i * files->cell->traffic->window));
        for (size_t metric = 0; metric < METRIC_COUNT; metric++)
            if (has_column(files, TIMELINE, metric))
                table_writer_number(writer, metric_at(metric)->of_window(window));
    }
}

static void write_summary_row(void *context, const struct metric_summary *row)
{
    struct files *files = context;
    struct table_writer *writer = start_row(files, SUMMARY);
    const struct statistics *s = &row->statistics;
    const double numbers[] = {s->mean, s->ci_low,   s->ci_high, s->median,
                              s->p99,  row->theory, s->p5,      s->p95};
    table_writer_count(writer, row->step);
    table_writer_text(writer, row->event);
    table_writer_text(writer, row->measure);
    table_writer_text(writer, row->metric);
    table_writer_count(writer, s->count);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        table_writer_number(writer, numbers[i]);
    if (files->has_what_ifs)
        table_writer_number(writer, row->base_step);
}

/* Writing can take longer than simulating, so it counts as progress, in estimated seconds. */
static void report_progress(struct files *files)
{
    double bytes = 0;
    for (enum file file = 0; file < FILE_COUNT; file++)
        bytes += (double)files->writers[file].csv_bytes;
    if (bytes - files->reported_bytes < 1e6)
        return;
    files->progress->advance(files->progress, (bytes - files->reported_bytes) * SECONDS_PER_BYTE);
    files->reported_bytes = bytes;
}

static bool write_steps(struct files *files, size_t trial, struct trial_result *result,
                        struct hs_error *error)
{
    size_t base = 0;
    for (size_t number = 0; number < result->step_count; number++) {
        const struct step_result *step = &result->steps[number];
        write_figures(files, BALANCE, trial, number, base, step);
        write_figures(files, MOVEMENT, trial, number, base, step);
        write_flows(files, number, step);
        write_arcs(files, number, step);
        if (!write_loads(files, result, number, error))
            return false;
        base = step->what_if ? base : number;
        report_progress(files);
    }
    return true;
}

/* A full disk should end a long run at once, and not when it has done all its work. */
static bool check_written(const struct files *files, struct hs_error *error)
{
    for (enum file file = 0; file < FILE_COUNT; file++)
        if (files->writers[file].out && ferror(files->writers[file].out))
            return hs_fail(error, "cannot write to %s: %s", files->folder->path, strerror(errno));
    return true;
}

static bool write_trial_rows(void *context, const struct cell *cell, size_t trial,
                             struct trial_result *result, struct hs_error *error)
{
    struct files *files = context;
    const struct observer *observer = &files->observer;
    files->cell = cell;
    if (trial == 0 && observer->take &&
        !observer->take(observer->context, &(struct cell_result){cell, result, 1}, error))
        return false;
    if (trial == 0 && !summary_begin(&files->summary, cell, files->folder->draft_path, error))
        return false;
    if (!summary_add(&files->summary, result, error) || !write_steps(files, trial, result, error))
        return false;
    write_windows(files, trial, result);
    for (size_t i = 0; files->outages && i < result->step_count; i++)
        files->outages[cell - files->experiment->cells] |= result->steps[i].live == 0;
    if (cell->traffic)
        write_traffic_metrics(files, trial, result);
    if (trial + 1 == cell_trials(cell)) {
        if (!summary_finish(&files->summary, write_summary_row, files, error))
            return false;
        summary_free(&files->summary);
    }
    return check_written(files, error);
}

static bool open_writer(struct files *files, enum file file, struct folder *folder,
                        struct hs_error *error)
{
    const struct file_layout *layout = &layouts[file];
    struct table_writer *writer = &files->writers[file];
    *writer = (struct table_writer){.out = folder_create(folder, layout->name, error),
                                    .format = FORMAT_CSV};
    table_writer_column(writer, "scheme");
    table_writer_column(writer, "nodes");
    for (size_t i = 0; i < files->experiment->column_count; i++)
        table_writer_column(writer, files->experiment->columns[i]);
    table_writer_columns(writer, layout->columns);
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if ((file == LOADS || file == FLOWS) && includes_measure(files->measures, measure))
            table_writer_column(writer, measures[measure].name);
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        if (has_column(files, file, i))
            table_writer_column(writer, metric_at(i)->name);
        if (files->has_times && time_follows(file, i))
            table_writer_column(writer, "time");
        if (files->has_what_ifs && time_follows(file, i))
            table_writer_column(writer, "base_step");
        if (files->has_units && unit_follows(file, i))
            table_writer_column(writer, "load_unit");
    }
    if (files->has_capacities && file == LOADS)
        table_writer_column(writer, "capacity");
    if (files->has_what_ifs && file == SUMMARY)
        table_writer_column(writer, "base_step");
    return writer->out != NULL;
}

static void choose_columns(struct files *files)
{
    files->measures = column_measures(files->experiment);
    for (size_t i = 0; i < files->experiment->cell_count; i++) {
        const struct cell *cell = &files->experiment->cells[i];
        for (size_t metric = 0; metric < METRIC_COUNT; metric++)
            files->has_metric[metric] |= metric_applies(metric_at(metric), cell);
        files->has_changes |= cell->scenario.event_count > 0 || cell->scenario.timing.mtbf > 0;
        files->has_layouts |= cell->spec.scheme->layout != NULL;
        files->has_what_ifs |= cell->scenario.has_what_ifs;
        files->has_times |= cell->scenario.timing.timed;
        files->has_capacities |= cell->nodes->capacities != NULL;
        files->has_units |= is_unit_of_load(cell->demand.unit);
        files->has_traffic |= cell->traffic != NULL;
    }
}

static bool is_wanted(const struct files *files, enum file file)
{
    if (file == TIMELINE || file == TRAFFIC)
        return files->has_traffic;
    return (file != FLOWS || files->has_changes) && (file != ARCS || files->has_layouts);
}

bool write_results(const struct experiment *experiment, const struct machine *machine,
                   struct observer observer, bool *outages, struct folder *folder,
                   struct hs_error *error)
{
    struct files files = {.experiment = experiment,
                          .observer = observer,
                          .folder = folder,
                          .progress = machine->progress};
    files.outages = outages;
    struct machine spooling = *machine;
    spooling.scratch = folder->draft_path;
    choose_columns(&files);
    bool ok = true;
    for (enum file file = 0; ok && file < FILE_COUNT; file++)
        ok = !is_wanted(&files, file) || open_writer(&files, file, folder, error);
    ok = ok && run_trials(experiment, NULL, &spooling, write_trial_rows, &files, error);
    summary_free(&files.summary);

    for (struct table_writer *writer = files.writers; writer < files.writers + FILE_COUNT;
         writer++) {
        if (!writer->out)
            continue;
        ok = ok && table_writer_finish(writer, error);
        if (ok)
            ok = folder_finish(folder, writer->out, error);
        else
            fclose(writer->out);
    }
    return ok;
}
