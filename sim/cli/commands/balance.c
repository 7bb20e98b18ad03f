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
    size_t schemes_printed;
    const struct cell *held; /* see find_held_cell() */
    struct limit_flags limits;
    enum hs_simd simd;
    FILE *notes; /* for the report's diagnosis; NULL without --out */
};

static void write_load(struct table_writer *writer, enum measure measure, double load)
{
    if (measure == MEASURE_KEYS)
        table_writer_number(writer, load);
    else
        table_writer_fraction(writer, load);
}

static void write_bar(struct table_writer *writer, double ratio, double peak)
{
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH && i < lround(BAR_WIDTH * ratio / peak); i++)
        bar[i] = '#';
    table_writer_text(writer, bar);
}

/* On the terminal, bars show each node's load in the measure `shown`. */
static bool print_nodes(const struct step_result *step, enum measure shown, enum format format,
                        struct hs_error *error)
{
    const bool has_bars = format == FORMAT_TABLE;
    struct table_writer writer = {.out = stdout, .format = format};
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
                write_load(&writer, measure, node->load[measure]);
        table_writer_fraction(&writer, ratio);
        if (has_bars)
            write_bar(&writer, ratio, step->figures[shown].value[METRIC_PEAK]);
    }
    return table_writer_finish(&writer, error);
}

/* Writes a row for each measure, which starts with the scheme unless that is NULL. */
static void write_summary(struct table_writer *writer, const char *scheme, const struct cell *held,
                          const struct step_result *step)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const double *values = step->figures[measure].value;
        if (!is_measured(step, measure))
            continue;
        if (scheme)
            table_writer_text(writer, scheme);
        table_writer_text(writer, measures[measure].name);
        table_writer_fraction(writer, values[METRIC_CV]);
        table_writer_number(writer, values[METRIC_PEAK]);
        table_writer_number(writer, values[METRIC_LOW]);
        table_writer_fraction(writer, values[METRIC_NOISE]);
        write_held_figures(writer, held, values);
    }
}

static void write_loads(struct table_writer *writer, const char *scheme,
                        const struct step_result *step)
{
    for (const struct node_load *node = step->loads; node < step->loads + step->live; node++) {
        table_writer_text(writer, scheme);
        table_writer_text(writer, node->name);
        table_writer_number(writer, node->weight);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            write_load(writer, measure, node->load[measure]);
    }
}

static const char *const summary_columns[] = {"scheme", "measure", "cv", "peak",
                                              "low",    "noise",   NULL};
static const char *const load_columns[] = {"scheme", "node",     "weight", "space",
                                           "keys",   "requests", NULL};

static bool print_heading(const struct cell *cell, const struct step_result *step,
                          enum format format, struct hs_error *error)
{
    struct hs_arena memory = {0};
    const char *held = describe_held_nodes(cell, step, &memory, error);
    if (format == FORMAT_MARKDOWN) {
        fputs("### ", stdout);
        write_markdown_text(stdout, cell->spec.text);
    } else {
        fputs(cell->spec.text, stdout);
    }
    printf(" on %s %snode%s, %s key%s\n\n", grouped(step->live).text,
           count_held_nodes(cell) > 0 ? "" : "live ", plural(step->live),
           grouped(cell->keys->count).text, plural(cell->keys->count));
    if (held && *held)
        printf("%s\n\n", held + 1);
    hs_arena_free(&memory);
    return held != NULL;
}

static bool print_scheme(const struct cell *cell, const struct step_result *step,
                         enum format format, struct hs_error *error)
{
    const enum measure shown = last_measure(step);
    if (!print_heading(cell, step, format, error))
        return false;
    if (!is_measured(step, shown)) {
        puts("This scheme has no exact shares of the space; measure it with keys.");
        return true;
    }
    if (!print_nodes(step, shown, format, error))
        return false;
    struct table_writer writer = {.out = stdout, .format = format};
    table_writer_columns(&writer, summary_columns + 1);
    write_summary(&writer, NULL, NULL, step);
    putchar('\n');
    return table_writer_finish(&writer, error);
}

/* The diagnosis has aligned columns, so in Markdown it is a code block. */
static bool print_diagnosis(const struct diagnosis *diagnosis, const struct cell *cell,
                            const struct step_result *step, enum format format,
                            struct hs_error *error)
{
    if (format != FORMAT_MARKDOWN) {
        putchar('\n');
        return write_diagnosis(stdout, diagnosis, cell, step, error);
    }
    struct markdown_code code;
    return markdown_code_open(&code, error) &&
           markdown_code_close(&code, write_diagnosis(code.stream, diagnosis, cell, step, error),
                               stdout, error);
}

static bool explain(const struct balance_output *output, const struct cell *cell,
                    const struct step_result *step, struct hs_error *error)
{
    if (!is_measured(step, last_measure(step)) || (!output->by_scheme && !output->notes))
        return true;
    struct diagnosis diagnosis;
    bool ok =
        diagnose(&diagnosis, cell, step, output->simd, error) &&
        (!output->by_scheme || print_diagnosis(&diagnosis, cell, step, output->format, error));
    if (ok && output->notes) {
        fprintf(output->notes, "%s%s\n", ftell(output->notes) > 0 ? "\n" : "", cell->spec.text);
        ok = write_diagnosis(output->notes, &diagnosis, cell, step, error);
    }
    diagnosis_free(&diagnosis);
    return ok;
}

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    struct balance_output *output = context;
    const struct cell *cell = result->cell;
    const struct step_result *step = &result->trials[0].steps[0];
    if (!check_limit_flags(&output->limits, cell, step, error))
        return false;
    if (output->by_scheme) {
        if (output->schemes_printed++ > 0)
            putchar('\n');
        return print_scheme(cell, step, output->format, error) &&
               explain(output, cell, step, error);
    }
    if (output->summary)
        write_summary(&output->table, cell->spec.text, output->held, step);
    else
        write_loads(&output->table, cell->spec.text, step);
    return explain(output, cell, step, error);
}

static enum status balance(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = DEFAULT_KEYS};
    struct balance_output output = {.summary = flag_value(arguments, FLAG_SUMMARY) != NULL};
    bool ok =
        read_limit_flags(&output.limits, arguments, error) && read_query(&query, arguments, error);
    output.format = query.format;
    output.by_scheme = is_for_people(query.format) && !output.summary;
    output.table = (struct table_writer){.out = stdout, .format = query.format};
    output.simd = query.machine.simd;
    table_writer_columns(&output.table, output.summary ? summary_columns : load_columns);
    output.held = ok && output.summary ? find_held_cell(&query.experiment) : NULL;
    add_held_columns(&output.table, output.held);
    const struct query_output query_output = {"balance",
                                              "How evenly is the load spread over the nodes?",
                                              {take_result, &output},
                                              &output.notes,
                                              .limits = &output.limits};
    ok = ok && run_query_with_output(&query, arguments, &query_output, error) &&
         (output.by_scheme || table_writer_finish(&output.table, error));
    if (ok && query.format == FORMAT_MARKDOWN)
        write_limit_list(stdout, &output.limits);
    fflush(stdout);
    const enum status status =
        ok ? limit_flags_status(&output.limits, error) : status_of(ok, error);
    hs_arena_free(&output.table.memory);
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
    .flags = {QUERY_FLAGS, FLAG_ZIPF, FLAG_SUMMARY, FLAG_MAX_PEAK, FLAG_FORMAT, FLAG_OUT,
              FLAG_NO_PLOTS, FLAG_THREADS},
    .run = balance,
};
