/* `hashsim balance`: each node's load, how even the loads are, and why. */
#include <math.h>
#include <stdlib.h>

#include "sim/advise/diagnosis_text.h"
#include "sim/cli/advice_folder.h"
#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/group_verdict.h"
#include "sim/cli/held_nodes.h"
#include "sim/cli/query_output.h"
#include "sim/output/markdown_text.h"

enum { BAR_WIDTH = 24, MOST_NODES_SHOWN = 32, BUSIEST_SHOWN = 15, IDLEST_SHOWN = 5 };

struct balance_output {
    enum format format;
    bool summary;
    bool by_scheme; /* whether each scheme gets an answer and tables of its own */
    bool has_folder;
    struct table_writer table; /* of all schemes together, unless `by_scheme` */
    FILE *details;             /* those answers and tables */
    FILE *diagnoses;           /* the same for the folder, without the nodes */
    measure_set columns;       /* of the loads */
    struct cell *first;
    const struct cell *held; /* see find_held_cell() */
    const struct query *query;
    char *diagnosis_text;
    struct query_output *result;
    struct explanation explanation; /* of the latest scheme */
    bool has_warned;                /* of uneven machines */
};

static void add_load_columns(struct table_writer *writer, measure_set columns)
{
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (includes_measure(columns, measure))
            table_writer_column(writer, measures[measure].name);
}

static void write_load_cells(struct table_writer *writer, measure_set columns,
                             const struct node_set *set, const struct node_load *node)
{
    for (enum measure m = 0; m < MEASURE_COUNT; m++)
        if (includes_measure(columns, m))
            table_writer_quantity(writer,
                                  m == MEASURE_OBSERVED ? set->observed_unit : measures[m].unit,
                                  node->load[m]);
}

struct ranked_node {
    size_t place; /* among the step's */
    double ratio; /* of its load to its fair share */
};

static int busiest_first(const void *left, const void *right)
{
    const struct ranked_node *a = left;
    const struct ranked_node *b = right;
    if (a->ratio != b->ratio)
        return a->ratio > b->ratio ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

/* The nodes or the groups of a step, for people. The arrays are in the order of its loads. */
struct load_table {
    const struct cell *cell;
    const struct step_result *step;
    const double *ratios;  /* in the load that the verdict is about */
    const double *members; /* may be NULL */
};

/* NULL is an error. */
static const double *find_ratios(const struct diagnosis *d, struct text_pool *pool)
{
    const struct what_if *w = &d->tuning.what_if;
    const size_t count = d->start->live;
    double *ratios = pool_alloc(pool, count, sizeof *ratios);
    double observed = 0;
    for (size_t i = 0; d->is_about_observed && i < count; i++)
        observed += d->observed.loads[i];
    for (size_t i = 0; ratios && i < count; i++) {
        const hs_node_id node = w->today->live[i];
        const double share = d->is_about_observed ? d->observed.loads[i] / observed
                                                  : w->shares[d->tuning.measure][node];
        ratios[i] = share / w->fair[node];
    }
    return ratios;
}

/* Machines all have the weight 1. */
static bool shows_weights(const struct cell *cell)
{
    return !cell->by.column || !cell->by.column->machines;
}

static void add_size_columns(struct table_writer *writer, const struct cell *cell,
                             struct text_pool *pool)
{
    const struct node_column *by = cell->by.column;
    table_writer_column(writer, by ? by->name : "node");
    if (by)
        table_writer_column(writer,
                            pool_printf(pool, "%ss", by->machines ? by->node_kind : "node"));
    if (shows_weights(cell))
        table_writer_column(writer, "weight");
    if (cell_has_capacities(cell))
        table_writer_column(writer, "capacity");
}

static void write_size_cells(struct table_writer *writer, const struct load_table *table,
                             size_t place)
{
    const struct node_load *node = &table->step->loads[place];
    table_writer_text(writer, node->name);
    if (table->members)
        table_writer_number(writer, table->members[place]);
    if (shows_weights(table->cell))
        table_writer_number(writer, node->weight);
    if (cell_has_capacities(table->cell))
        table_writer_quantity(writer, table->cell->nodes->capacity_unit, node->capacity);
}

/* Of a large cluster it shows the busiest and the idlest. */
static bool print_nodes(FILE *out, enum format format, struct load_table table,
                        struct text_pool *pool)
{
    const struct step_result *step = table.step;
    const struct node_set *set = table.cell->nodes;
    const struct node_column *by = table.cell->by.column;
    struct ranked_node *ranked = pool_alloc(pool, step->live, sizeof *ranked);
    if (!ranked || !table.ratios)
        return false;
    for (size_t i = 0; i < step->live; i++)
        ranked[i] = (struct ranked_node){i, table.ratios[i]};
    qsort(ranked, step->live, sizeof *ranked, busiest_first);
    const bool has_bars = format == FORMAT_TABLE;
    const size_t hidden =
        step->live > MOST_NODES_SHOWN ? step->live - BUSIEST_SHOWN - IDLEST_SHOWN : 0;
    struct table_writer writer = {.out = out, .format = format};
    add_size_columns(&writer, table.cell, pool);
    add_load_columns(&writer, measures_of(step));
    table_writer_columns(&writer,
                         (const char *const[]){"of fair share", has_bars ? "" : NULL, NULL});

    for (size_t i = 0; i < step->live; i += i + 1 == BUSIEST_SHOWN ? 1 + hidden : 1) {
        const struct node_load *node = &step->loads[ranked[i].place];
        write_size_cells(&writer, &table, ranked[i].place);
        write_load_cells(&writer, measures_of(step), set, node);
        table_writer_quantity(&writer, UNIT_MULTIPLE, ranked[i].ratio);
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '#',
               ranked->ratio > 0 ? (size_t)lround(BAR_WIDTH * ranked[i].ratio / ranked->ratio) : 0);
        if (has_bars)
            table_writer_text(&writer, bar);
    }
    fputc('\n', out);
    const bool ok = table_writer_finish(&writer, pool->error);
    if (hidden > 0)
        fprintf(out, "\nThese are the %d busiest %s and the %d idlest; --format csv lists all.\n",
                BUSIEST_SHOWN, by ? "groups" : "nodes", IDLEST_SHOWN);
    return ok;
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

static void write_summary(struct balance_output *output, const struct cell *cell,
                          const struct step_result *step)
{
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        if (!is_measured(step, m))
            continue;
        table_writer_text(&output->table, cell->spec.text);
        table_writer_text(&output->table, measures[m].name);
        write_summary_cells(&output->table, output, step->figures[m].value);
    }
}

static void write_loads(struct balance_output *output, const struct cell *cell,
                        const struct step_result *step)
{
    struct table_writer *writer = &output->table;
    for (size_t i = 0; i < step->live; i++) {
        table_writer_text(writer, cell->spec.text);
        table_writer_text(writer, step->loads[i].name);
        table_writer_number(writer, step->loads[i].weight);
        write_load_cells(writer, output->columns, cell->nodes, &step->loads[i]);
    }
}

static void start_rows(struct balance_output *output, const struct query *query)
{
    struct table_writer *writer = &output->table;
    output->held = find_held_cell(&query->experiment);
    output->columns = column_measures(&query->experiment);
    *writer = (struct table_writer){.out = stdout, .format = query->format};
    if (output->summary) {
        table_writer_columns(writer, (const char *const[]){"scheme", "measure", NULL});
        write_summary_cells(writer, output, NULL);
        return;
    }
    table_writer_columns(writer, (const char *const[]){"scheme", "node", "weight", NULL});
    add_load_columns(writer, output->columns);
}

/* One of several schemes starts with its name. */
static void write_heading(FILE *out, enum format format, const struct balance_output *output,
                          const struct cell *cell)
{
    if (output->query->experiment.cell_count == 1)
        return;
    fputc('\n', out);
    (format == FORMAT_MARKDOWN ? write_markdown_line : write_prose)(
        out, format == FORMAT_MARKDOWN ? "### " : "== ", cell->spec.text);
    fputc('\n', out);
}

static bool write_diagnosis(FILE *out, enum format format, struct explanation *e,
                            const struct diagnosis *d)
{
    struct hs_error *error = e->pool.error;
    struct explanation others = {.pool.error = error};
    explain_alternatives(&others, d);
    bool ok =
        !e->pool.failed && !others.pool.failed && write_answer(out, &e->answer, format, error);
    write_details(out, format, e);
    ok = ok && write_cause_table(out, format, d, error);
    if (ok && others.answer.option_count > 0) {
        fputc('\n', out);
        ok = write_answer(out, &others.answer, format, error);
    }
    hs_arena_free(&others.pool.memory);
    return ok && write_weight_table(out, format, e, &d->tuning, MOST_NODES_SHOWN);
}

/* Machines that are uneven outweigh nodes that are not. */
static void explain_machines(struct explanation *e, const struct diagnosis *d,
                             struct sentences uneven)
{
    for (size_t i = 0; i < uneven.count; i++) {
        if (i > 0 || d->health <= HEALTH_UNEVEN) {
            remark(e, "Also, %s.", uneven.items[i]);
            continue;
        }
        e->answer.headline = pool_printf(&e->pool, "Uneven: %s.", uneven.items[i]);
        e->answer.scenario =
            pool_printf(&e->pool, "%s; the figures below%s are of the nodes, which are even",
                        e->answer.scenario, isnan(d->limit) ? "" : " and the limit");
    }
}

static bool explain_by_group(struct balance_output *output, const struct group_loads *groups,
                             double limit, struct hs_error *error)
{
    const struct inputs *inputs = &output->query->inputs;
    struct explanation *e = &output->explanation;
    explain_groups(e, groups, limit, (struct sentences){inputs->doubts, inputs->doubt_count});
    write_heading(output->diagnoses, FORMAT_TABLE, output, groups->cell);
    if (e->pool.failed || !write_answer(output->diagnoses, &e->answer, FORMAT_TABLE, error) ||
        !write_answer(output->details, &e->answer, output->format, error))
        return false;
    write_details(output->details, output->format, e);
    if (output->query->experiment.cell_count == 1) {
        adopt_explanation(&output->result->facts, e);
        if (isnan(limit))
            output->first->measure = measures[groups->measure].name;
    }
    return print_nodes(
        output->details, output->format,
        (struct load_table){groups->cell, groups->step, groups->ratios, groups->members}, &e->pool);
}

/* The diagnosis of a single scheme is the command's answer, and so that of its folder. */
static bool explain(struct balance_output *output, const struct cell *cell,
                    const struct step_result *step, double limit, struct sentences uneven_machines,
                    struct hs_error *error)
{
    const struct inputs *inputs = &output->query->inputs;
    struct explanation *e = &output->explanation;
    struct diagnosis d = {limit, .doubt_count = inputs->doubt_count};
    bool ok = diagnose(&d, cell, step, output->query->machine.simd, error);
    if (ok) {
        explain_diagnosis(e, &d, (struct sentences){inputs->doubts, inputs->doubt_count});
        explain_machines(e, &d, uneven_machines);
    }
    write_heading(output->diagnoses, FORMAT_TABLE, output, cell);
    ok =
        ok && write_diagnosis(output->diagnoses, FORMAT_TABLE, e, &d) &&
        write_diagnosis(output->details, output->format, e, &d) &&
        print_nodes(output->details, output->format,
                    (struct load_table){cell, step, .ratios = find_ratios(&d, &e->pool)}, &e->pool);
    if (ok && output->query->experiment.cell_count == 1) {
        adopt_explanation(&output->result->facts, e);
        if (isnan(limit))
            output->first->measure =
                measures[d.is_about_observed ? MEASURE_OBSERVED : d.tuning.measure].name;
        else if (d.is_about_observed && d.judged != MEASURE_OBSERVED)
            output->result->facts.scenario = pool_printf(
                &e->pool, "%s; the figures below are the predicted ones", e->answer.scenario);
    }
    diagnosis_free(&d);
    return ok;
}

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    struct balance_output *output = context;
    const struct cell *cell = result->cell;
    struct step_result *step = &result->trials[0].steps[0];
    const bool is_placed = measures_of(step) != 0;
    const struct limits *limits = &output->result->limits;
    const double limit = limits->count ? limits->items->threshold : NAN;
    struct text_pool *pool = &output->explanation.pool;
    hs_arena_free(&pool->memory);
    output->explanation = (struct explanation){.pool.error = error};
    struct group_loads groups = {0};
    struct sentences uneven = {0};
    struct observed_loads observed;
    if (cell->by.column ? !find_group_loads(&groups, cell, step, limit, pool)
                        : !find_uneven_machines(&uneven, cell, step, pool) ||
                              !compare_observed(&observed, cell, step, &pool->memory, error))
        return false;
    if (!cell->by.column)
        keep_observed(&observed, step);
    if (!output->by_scheme) {
        (output->summary ? write_summary : write_loads)(output, cell, step);
        for (size_t i = 0; !output->has_warned && i < uneven.count; i++)
            print_notice(NOTICE_WARNING, "%s", uneven.items[i]);
        output->has_warned |= uneven.count > 0;
    }
    write_heading(output->details, output->format, output, cell);
    if (!is_placed)
        fputs("This scheme has no exact shares of the space; measure it with keys.\n",
              output->details);
    else if ((output->by_scheme || output->has_folder) &&
             !(cell->by.column ? explain_by_group(output, &groups, limit, error)
                               : explain(output, cell, step, limit, uneven, error)))
        return false;
    if (fflush(output->diagnoses) != 0)
        return hs_out_of_memory(error);
    output->result->diagnosis = output->diagnosis_text;
    return true;
}

static void stay_silent(enum notice_kind kind, const char *format, ...)
{
    (void)kind, (void)format;
}

/* Without other --nodes, those in the file of loads are the nodes, and have equal weights. */
static bool take_nodes_from_loads(struct arguments *arguments, struct hs_error *error)
{
    const char *path = flag_value(arguments, FLAG_LOADS);
    const char *nodes = flag_value(arguments, FLAG_NODES);
    if (!path || (nodes && strcmp(nodes, path) != 0))
        return true;
    struct inputs inputs = {stay_silent, .plugins = arguments->plugins};
    struct node_figures figures = {0};
    bool ok = inputs_node_figures(&inputs, path, NULL, FIGURE_OBSERVED, &figures, error);
    const struct node_set *set = ok ? &figures.nodes->nodes.set : &(struct node_set){0};
    size_t length = 1;
    for (size_t i = 0; i < set->count; i++)
        length += strlen(set->nodes[i].name) + 1;
    char *list = ok ? hs_arena_alloc(&arguments->memory, length, 1, error) : NULL;
    const char **value =
        list ? hs_arena_copy(&arguments->memory, &list, 1, sizeof list, error) : NULL;
    for (size_t i = 0; value && i < set->count; i++)
        list = stpcpy(stpcpy(list, i ? "," : ""), set->nodes[i].name);
    arguments->of[FLAG_NODES] = (struct values){value, value != NULL};
    inputs_free(&inputs);
    return value != NULL;
}

/* The query knows no such measure, since the loads are read after it. */
static bool take_observed_flag(struct arguments *arguments)
{
    const char *measure = flag_value(arguments, FLAG_MEASURE);
    const bool is_observed = measure && find_measure(measure) == MEASURE_OBSERVED;
    if (is_observed)
        arguments->of[FLAG_MEASURE] = (struct values){0};
    return is_observed;
}

static bool read_loads_flag(struct query *query, struct cell *cells, bool judges_observed,
                            struct arguments *arguments, struct hs_error *error)
{
    const char *path = flag_value(arguments, FLAG_LOADS);
    struct node_figures figures = {.nodes = query->nodes};
    if (path && !inputs_node_figures(&query->inputs, path, NULL, FIGURE_OBSERVED, &figures, error))
        return false;
    for (size_t i = 0; path && i < query->experiment.cell_count; i++) {
        struct node_set *set =
            hs_arena_copy(&arguments->memory, cells[i].nodes, 1, sizeof *set, error);
        if (!set)
            return false;
        set->observed = figures.values;
        set->observed_unit = figures.unit;
        cells[i].nodes = set;
    }
    for (struct cell *cell = cells; cell < cells + query->experiment.cell_count; cell++) {
        cell->reports_observed = cell->nodes->observed != NULL;
        if (judges_observed && !cell->reports_observed)
            return hs_reject(error, "--measure observed needs each node's load; give --loads FILE");
        if (judges_observed)
            cell->measure = measures[MEASURE_OBSERVED].name;
    }
    return check_strict(arguments, query->inputs.doubt_count, error);
}

/* Several schemes, and a summary, open with the comparison of the schemes. */
static bool print_output(struct balance_output *output, const char *details, struct hs_error *error)
{
    const bool compares = is_for_people(output->format) &&
                          (output->summary || output->query->experiment.cell_count > 1);
    if (compares && !write_answer(stdout, &output->result->review.answer, output->format, error))
        return false;
    fputs(output->by_scheme ? details : compares ? "\n" : "", stdout);
    return output->by_scheme || table_writer_finish(&output->table, error);
}

static enum status balance(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = DEFAULT_KEYS};
    struct balance_output output = {.summary = flag_value(arguments, FLAG_SUMMARY) != NULL,
                                    .has_folder = flag_value(arguments, FLAG_OUT) != NULL,
                                    .query = &query};
    struct query_output result = {"balance", "How evenly is the load spread over the nodes?",
                                  .observer = {take_result, &output},
                                  .review.study.pool.error = error};
    const bool judges_observed = take_observed_flag(arguments);
    char *details = NULL;
    size_t sizes[2];
    output.result = &result;
    output.details = open_memstream(&details, &sizes[0]);
    output.diagnoses = open_memstream(&output.diagnosis_text, &sizes[1]);
    bool ok =
        ((output.details && output.diagnoses) || hs_out_of_memory(error)) &&
        read_limit_flags(&result, arguments, error) && take_nodes_from_loads(arguments, error) &&
        read_query(&query, arguments, error) &&
        (output.first = hs_arena_copy(&arguments->memory, query.experiment.cells,
                                      query.experiment.cell_count, sizeof *output.first, error)) &&
        read_loads_flag(&query, output.first, judges_observed, arguments, error);
    query.experiment.cells = output.first;
    output.format = query.format;
    output.by_scheme = is_for_people(query.format) && !output.summary;
    if (ok)
        start_rows(&output, &query);
    const char *note = ok && output.first->by.column
                           ? grouping_note(output.first, &result.review.study.pool)
                           : NULL;
    result.facts.notes = (struct sentences){&note, note != NULL};
    ok = ok && run_query_with_output(&query, arguments, &result, error) &&
         (fflush(output.details) == 0 || hs_out_of_memory(error)) &&
         print_output(&output, details, error);
    fflush(stdout);
    const enum status status = query_status(&result, ok, error);
    if (output.details)
        fclose(output.details);
    if (output.diagnoses)
        fclose(output.diagnoses);
    free(details);
    free(output.diagnosis_text);
    hs_arena_free(&output.explanation.pool.memory);
    hs_arena_free(&output.table.memory);
    query_output_free(&result);
    query_free(&query);
    return status;
}

const struct command balance_command = {
    .name = "balance",
    .summary = "show how evenly schemes load the nodes",
    .usage = "[--scheme SPEC]... --nodes NODES [OPTION]...",
    .details =
        "Says how uneven the load is, why, and what would help. It gives each live node's exact\n"
        "share of the hash space and its keys (of 1,000,000 by default), and its requests and "
        "bytes\n"
        "if the keys differ in those. --keys 0 measures the space alone. With --loads, a file of\n"
        "nodes and numbers, it says whether the placement, chance or the data made those uneven.\n"
        "\n"
        "A node's fair share follows its capacity, or else its weight. The peak is the busiest\n"
        "node's load over its fair share, and low is the same for the idlest. cv is the standard\n"
        "deviation of that ratio, and noise is the cv that chance alone gives a perfect scheme.\n"
        "\n"
        "--by and --consumers report groups, such as zones or brokers, in place of the nodes.\n"
        "--max-peak bounds the peak of --measure: by default the requests if popularity is "
        "skewed,\n"
        "else the keys, else the space. --out also writes charts and a report.",
    .example = "hashsim balance --scheme ring --scheme vnodes:points=100 --nodes 10",
    .flags = {QUERY_FLAGS, LOAD_FLAGS, GROUP_FLAGS, FLAG_LOADS, FLAG_ZIPF, FLAG_SUMMARY,
              FLAG_MAX_PEAK, FLAG_FORMAT, FLAG_OUT, FLAG_NO_PLOTS, FLAG_THREADS},
    .run = balance,
};
