/* `hashsim balance`: each node's load, how even the loads are, and why. */
#include <math.h>
#include <stdlib.h>

#include "sim/advise/diagnosis_text.h"
#include "sim/base/text.h"
#include "sim/cli/command.h"
#include "sim/cli/held_nodes.h"
#include "sim/cli/query_output.h"
#include "sim/output/markdown_text.h"

enum { BAR_WIDTH = 32 };

struct balance_output {
    enum format format;
    bool summary;
    bool by_scheme;            /* whether each scheme gets tables and a diagnosis of its own */
    struct table_writer table; /* of all schemes together, unless `by_scheme` */
    FILE *details;             /* what follows the answer, if `by_scheme` */
    measure_set columns;       /* of the loads */
    const struct cell *first;
    const struct cell *held; /* see find_held_cell() */
    enum hs_simd simd;
    struct query_output *folder; /* which gets the diagnosis; NULL without --out */
};

static void write_bar(struct table_writer *writer, double ratio, double peak)
{
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH && i < lround(BAR_WIDTH * ratio / peak); i++)
        bar[i] = '#';
    table_writer_text(writer, bar);
}

/* On the terminal, bars show each node's load in the measure `shown`. */
static bool print_nodes(FILE *out, const struct step_result *step, enum measure shown,
                        enum format format, struct hs_error *error)
{
    const bool has_bars = format == FORMAT_TABLE;
    struct table_writer writer = {.out = out, .format = format};
    table_writer_columns(&writer, (const char *const[]){"node", "weight", NULL});
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (is_measured(step, measure))
            table_writer_column(&writer, measures[measure].name);
    table_writer_columns(&writer,
                         (const char *const[]){"of fair share", has_bars ? "" : NULL, NULL});

    double weight = 0;
    double load = 0;
    for (size_t i = 0; i < step->live; i++) {
        weight += step->loads[i].weight;
        load += step->loads[i].load[shown];
    }
    for (const struct node_load *node = step->loads; node < step->loads + step->live; node++) {
        const double ratio = node->load[shown] / load / (node->weight / weight);
        table_writer_text(&writer, node->name);
        table_writer_number(&writer, node->weight);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            if (is_measured(step, measure))
                table_writer_quantity(&writer, measures[measure].unit, node->load[measure]);
        table_writer_fraction(&writer, ratio);
        if (has_bars)
            write_bar(&writer, ratio, step->figures[shown].value[METRIC_PEAK]);
    }
    return table_writer_finish(&writer, error);
}

/*
 * Where a metric's column comes in the summary, or 0 if it has none. Those of release 0.1.0 are
 * first, then those of nodes that are down, and then any others.
 */
static int summary_place(const struct balance_output *output, enum step_metric index)
{
    const struct metric *metric = &step_metrics[index];
    const struct cell *cell = metric->often_zero ? output->held : output->first;
    if (metric->file != IN_BALANCE || metric->only_with_changes || !cell ||
        !metric_applies(metric, cell))
        return 0;
    return index <= METRIC_NOISE ? 1 : 3 - metric->often_zero;
}

/* Writes a measure's figures, or the headings if `values` is NULL. */
static void write_summary_cells(struct table_writer *writer, const struct balance_output *output,
                                const double *values)
{
    for (int place = 1; place <= 3; place++) {
        for (enum step_metric i = 0; i < STEP_METRIC_COUNT; i++) {
            const struct metric *metric = &step_metrics[i];
            if (summary_place(output, i) == place && values)
                table_writer_quantity(
                    writer, metric->in_demand_unit ? output->first->demand.unit : metric->unit,
                    values[i]);
            else if (summary_place(output, i) == place)
                table_writer_column(writer, metric->name);
        }
    }
}

/* Writes a row for each measure, which starts with the scheme unless that is NULL. */
static void write_summary(struct table_writer *writer, const char *scheme,
                          const struct balance_output *output, const struct step_result *step)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (!is_measured(step, measure))
            continue;
        if (scheme)
            table_writer_text(writer, scheme);
        table_writer_text(writer, measures[measure].name);
        write_summary_cells(writer, output, step->figures[measure].value);
    }
}

static void write_loads(struct balance_output *output, const char *scheme,
                        const struct step_result *step)
{
    struct table_writer *writer = &output->table;
    for (const struct node_load *node = step->loads; node < step->loads + step->live; node++) {
        table_writer_text(writer, scheme);
        table_writer_text(writer, node->name);
        table_writer_number(writer, node->weight);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            if (includes_measure(output->columns, measure))
                table_writer_quantity(writer, measures[measure].unit, node->load[measure]);
    }
}

static void start_table(struct balance_output *output, const struct query *query)
{
    struct table_writer *writer = &output->table;
    output->first = query->experiment.cells;
    output->held = find_held_cell(&query->experiment);
    output->columns = column_measures(&query->experiment);
    *writer = (struct table_writer){.out = stdout, .format = query->format};
    table_writer_columns(writer, output->summary
                                     ? (const char *const[]){"scheme", "measure", NULL}
                                     : (const char *const[]){"scheme", "node", "weight", NULL});
    if (output->summary)
        write_summary_cells(writer, output, NULL);
    for (enum measure measure = 0; !output->summary && measure < MEASURE_COUNT; measure++)
        if (includes_measure(output->columns, measure))
            table_writer_column(writer, measures[measure].name);
}

static bool print_scheme(const struct balance_output *output, const struct cell *cell,
                         const struct step_result *step, struct hs_error *error)
{
    FILE *out = output->details;
    const enum format format = output->format;
    const enum measure shown = cell_measure(cell, measures_of(step));
    fputc('\n', out);
    (format == FORMAT_MARKDOWN ? write_markdown_line : write_prose)(
        out, format == FORMAT_MARKDOWN ? "### " : "", cell->spec.text);
    fputc('\n', out);
    if (!is_measured(step, shown)) {
        fputs("This scheme has no exact shares of the space; measure it with keys.\n", out);
        return true;
    }
    if (!print_nodes(out, step, shown, format, error))
        return false;
    struct table_writer writer = {.out = out, .format = format};
    table_writer_column(&writer, "measure");
    write_summary_cells(&writer, output, NULL);
    write_summary(&writer, NULL, output, step);
    fputc('\n', out);
    return table_writer_finish(&writer, error);
}

/* The diagnosis has aligned columns, so in Markdown it is a code block. */
static bool print_diagnosis(FILE *out, const struct diagnosis *diagnosis, const struct cell *cell,
                            const struct step_result *step, enum format format,
                            struct hs_error *error)
{
    if (format != FORMAT_MARKDOWN) {
        fputc('\n', out);
        return write_diagnosis(out, diagnosis, cell, step, error);
    }
    struct markdown_code code;
    return markdown_code_open(&code, error) &&
           markdown_code_close(&code, write_diagnosis(code.stream, diagnosis, cell, step, error),
                               out, error);
}

static bool explain(const struct balance_output *output, const struct cell *cell,
                    const struct step_result *step, struct hs_error *error)
{
    if (!is_measured(step, last_measure(step)) || (!output->by_scheme && !output->folder))
        return true;
    struct diagnosis diagnosis;
    bool ok = diagnose(&diagnosis, cell, step, output->simd, error) &&
              (!output->by_scheme ||
               print_diagnosis(output->details, &diagnosis, cell, step, output->format, error));
    char *text = NULL;
    size_t size = 0;
    FILE *notes = ok && output->folder ? open_memstream(&text, &size) : NULL;
    if (notes) {
        struct text_pool *pool = &output->folder->review.study.pool;
        fprintf(notes, "%s\n", cell->spec.text);
        ok = write_diagnosis(notes, &diagnosis, cell, step, error);
        ok = (fclose(notes) == 0 || hs_out_of_memory(error)) && ok;
        output->folder->diagnosis =
            pool_join(pool, output->folder->diagnosis ? output->folder->diagnosis : "", "\n",
                      pool_printf(pool, "%s", ok ? text : ""));
    }
    free(text);
    diagnosis_free(&diagnosis);
    return ok;
}

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    struct balance_output *output = context;
    const struct cell *cell = result->cell;
    const struct step_result *step = &result->trials[0].steps[0];
    if (output->by_scheme)
        return print_scheme(output, cell, step, error) && explain(output, cell, step, error);
    if (output->summary)
        write_summary(&output->table, cell->spec.text, output, step);
    else
        write_loads(output, cell->spec.text, step);
    return explain(output, cell, step, error);
}

static enum status balance(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = DEFAULT_KEYS};
    struct balance_output output = {.summary = flag_value(arguments, FLAG_SUMMARY) != NULL};
    struct query_output query_output = {"balance", "How evenly is the load spread over the nodes?",
                                        .observer = {take_result, &output},
                                        .review.study.pool.error = error};
    char *details = NULL;
    size_t size = 0;
    output.details = open_memstream(&details, &size);
    bool ok = (output.details || hs_out_of_memory(error)) &&
              read_limit_flags(&query_output, arguments, error) &&
              read_query(&query, arguments, error);
    output.format = query.format;
    output.by_scheme = is_for_people(query.format) && !output.summary;
    output.simd = query.machine.simd;
    output.folder = flag_value(arguments, FLAG_OUT) ? &query_output : NULL;
    if (ok)
        start_table(&output, &query);
    ok = ok && run_query_with_output(&query, arguments, &query_output, error) &&
         (!is_for_people(query.format) ||
          write_answer(stdout, &query_output.review.answer, query.format, error));
    if (output.details)
        ok = (fclose(output.details) == 0 || hs_out_of_memory(error)) && ok;
    if (ok && is_for_people(query.format))
        fputs(output.by_scheme ? details : "\n", stdout);
    ok = ok && (output.by_scheme || table_writer_finish(&output.table, error));
    fflush(stdout);
    const enum status status = query_status(&query_output, ok, error);
    free(details);
    hs_arena_free(&output.table.memory);
    query_output_free(&query_output);
    query_free(&query);
    return status;
}

const struct command balance_command = {
    .name = "balance",
    .summary = "show how evenly schemes load the nodes",
    .usage = "[--scheme SPEC]... --nodes NODES [OPTION]...",
    .details =
        "Gives each live node's exact share of the hash space, its keys (of 1,000,000 by default)\n"
        "and, if popularity is skewed, its share of the requests. --keys 0 measures the space\n"
        "alone. The output ends with why the load is uneven, and the remedy.\n"
        "\n"
        "A node's fair share follows its weight. The peak is the busiest node's load over its "
        "fair\n"
        "share, and low is the same for the idlest. cv is the standard deviation of that ratio\n"
        "over the nodes, and noise is the cv that chance alone gives a perfect scheme.\n"
        "\n"
        "--max-peak bounds the peak of the requests if popularity is skewed, else of the keys,\n"
        "else of the space. --out also writes charts and a report.",
    .example = "hashsim balance --scheme ring --scheme vnodes:points=100 --nodes 10",
    .flags = {QUERY_FLAGS, LOAD_FLAGS, FLAG_ZIPF, FLAG_SUMMARY, FLAG_MAX_PEAK, FLAG_FORMAT,
              FLAG_OUT, FLAG_NO_PLOTS, FLAG_THREADS},
    .run = balance,
};
