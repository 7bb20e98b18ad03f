/* `hashsim diff`: what a change of nodes or of scheme moves, and what it does to the peak. */
#include <math.h>

#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/held_nodes.h"
#include "sim/cli/query_output.h"
#include "sim/output/markdown_text.h"
#include "sim/output/rounding.h"

struct diff_output {
    struct table_writer totals, flows; /* one that is not shown has no stream */
    const struct cell *held;           /* see find_held_cell() */
    struct limit_flags limits;
    struct config_changes changes;
    const char *matched_by; /* NULL if names are all that there is to match by */
    const char *summary;    /* a sentence for each scheme, which opens the Markdown comment */
    struct hs_arena *memory;
};

/* Takes the figures of one measure, before and after the change. */
static void write_totals(struct diff_output *output, const char *scheme, enum measure measure,
                         const double *before, const double *after)
{
    struct table_writer *writer = &output->totals;
    table_writer_text(writer, scheme);
    table_writer_text(writer, measures[measure].name);
    table_writer_fraction(writer, after[METRIC_MOVED]);
    table_writer_fraction(writer, after[METRIC_IDEAL]);
    table_writer_fraction(writer, after[METRIC_BETWEEN_SURVIVORS]);
    table_writer_number(writer, before[METRIC_PEAK]);
    table_writer_number(writer, after[METRIC_PEAK]);
    write_held_figures(writer, output->held, after);
}

static void write_flows(struct table_writer *writer, const char *scheme,
                        const struct step_result *step)
{
    for (const struct flow *flow = step->flows;
         step->flows && flow < step->flows + step->flow_count; flow++) {
        table_writer_text(writer, scheme);
        table_writer_text(writer, flow->from);
        table_writer_text(writer, flow->to);
        table_writer_fraction(writer, flow->moved[MEASURE_SPACE]);
        table_writer_number(writer, flow->moved[MEASURE_KEYS]);
        table_writer_fraction(writer, flow->moved[MEASURE_REQUESTS]);
    }
}

static bool add_to_summary(struct diff_output *output, const struct cell *cell,
                           const struct step_result *steps, struct hs_error *error)
{
    const enum measure counted = cell->keys->count ? MEASURE_KEYS : MEASURE_SPACE;
    const enum measure loaded = last_measure(&steps[1]);
    const double *change = steps[1].figures[counted].value;
    if (isnan(change[METRIC_MOVED]))
        return hs_reject(error,
                         "%s: this change cannot be measured on the space alone; give some --keys",
                         cell->spec.text);
    const char *held = describe_held_nodes(cell, &steps[1], output->memory, error);
    if (!held)
        return false;
    output->summary = hs_arena_printf(
        output->memory, error,
        "%s%sWith %s, this change moves %s of the %s (the ideal is %s), and the busiest node goes "
        "from %s to %s times its fair share of the %s.%s",
        output->summary, *output->summary ? " " : "", cell->spec.text,
        percent(change[METRIC_MOVED]).text, measures[counted].name,
        percent(change[METRIC_IDEAL]).text,
        rounded_to(steps[0].figures[loaded].value[METRIC_PEAK], -2).text,
        rounded_to(steps[1].figures[loaded].value[METRIC_PEAK], -2).text, measures[loaded].name,
        held);
    return output->summary != NULL;
}

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    struct diff_output *output = context;
    const struct cell *cell = result->cell;
    const struct step_result *steps = result->trials[0].steps;
    if (!check_limit_flags(&output->limits, cell, &steps[1], error))
        return false;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (output->totals.out && !isnan(steps[1].figures[measure].value[METRIC_MOVED]))
            write_totals(output, cell->spec.text, measure, steps[0].figures[measure].value,
                         steps[1].figures[measure].value);
    if (output->flows.out)
        write_flows(&output->flows, cell->spec.text, &steps[1]);
    return add_to_summary(output, cell, steps, error);
}

/* CSV and JSON hold one table, so there the flows take the place of the totals. */
static void start_tables(struct diff_output *output, enum format format, bool flows)
{
    output->totals = (struct table_writer){.out = flows && !is_for_people(format) ? NULL : stdout,
                                           .format = format};
    output->flows = (struct table_writer){.out = flows ? stdout : NULL, .format = format};
    table_writer_columns(&output->totals, (const char *const[]){"scheme", "measure", "moved",
                                                                "ideal", "between_survivors",
                                                                "peak_before", "peak_after", NULL});
    add_held_columns(&output->totals, output->held);
    table_writer_columns(&output->flows, (const char *const[]){"scheme", "from", "to", "space",
                                                               "keys", "requests", NULL});
}

/* All that a comment on a pull request has above its tables. */
static void print_comment(const struct diff_output *output)
{
    struct hs_error ignored;
    const char *outcome = "";
    if (output->limits.check_count > 0)
        outcome = limit_flags_status(&output->limits, &ignored) == STATUS_DONE
                      ? ": within the limits"
                      : ": a limit failed";
    printf("### Key placement%s\n", outcome);
    if (*output->summary)
        write_markdown_line(stdout, "\n", output->summary);
    write_limit_list(stdout, &output->limits);
    puts("\nWhat changed:\n");
    for (size_t i = 0; i < output->changes.count; i++)
        write_markdown_line(stdout, "- ", output->changes.sentences[i]);
    if (output->matched_by)
        printf("\nServers are matched by %s.\n", output->matched_by);
    putchar('\n');
}

static bool print_output(struct diff_output *output, struct hs_error *error)
{
    if (output->totals.format == FORMAT_MARKDOWN)
        print_comment(output);
    else if (output->matched_by && output->totals.format == FORMAT_TABLE)
        printf("Servers are matched by %s; --match name or address overrides.\n\n",
               output->matched_by);
    else if (output->matched_by)
        print_notice(NOTICE_INFO, "servers are matched by %s", output->matched_by);
    if (output->totals.out && !table_writer_finish(&output->totals, error))
        return false;
    if (output->totals.out && output->flows.out)
        putchar('\n');
    return !output->flows.out || table_writer_finish(&output->flows, error);
}

/* Several schemes share their change of nodes, and a new scheme only if --to-scheme names it. */
static bool list_changes(struct diff_output *output, const struct query *query, bool to_scheme,
                         struct hs_error *error)
{
    const struct cell *cell = query->experiment.cells;
    const struct event *change = cell->scenario.events;
    const bool one_scheme = query->experiment.cell_count == 1;
    const struct config_side before = {cell->nodes, one_scheme ? &cell->spec : NULL};
    const struct config_side after = {change->nodes, one_scheme || to_scheme ? change->spec : NULL};
    if (query->nodes->nodes.deployment.system || query->match != MATCH_NAME)
        output->matched_by = query->to ? match_names[query->match] : NULL;
    return describe_config_changes(&output->changes, before, after, output->memory, error);
}

static enum status diff(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = DEFAULT_KEYS};
    struct diff_output output = {.summary = "", .memory = &arguments->memory};
    const struct query_output query_output = {"diff",
                                              "How much does this change move?",
                                              {take_result, &output},
                                              .limits = &output.limits,
                                              .changes = &output.changes};
    const bool to_scheme = flag_value(arguments, FLAG_TO_SCHEME) != NULL;
    bool ok = (flag_value(arguments, FLAG_TO) || to_scheme ||
               hs_reject(error, "say what changes, with --to NODES, --to-scheme SPEC or both")) &&
              read_limit_flags(&output.limits, arguments, error) &&
              read_query(&query, arguments, error) &&
              list_changes(&output, &query, to_scheme, error);
    query.machine.all_flows = flag_value(arguments, FLAG_FLOWS) != NULL;
    output.held = ok ? find_held_cell(&query.experiment) : NULL;
    start_tables(&output, query.format, query.machine.all_flows);
    ok = ok && run_query_with_output(&query, arguments, &query_output, error) &&
         print_output(&output, error);
    fflush(stdout);
    const enum status status =
        ok ? limit_flags_status(&output.limits, error) : status_of(ok, error);
    hs_arena_free(&output.totals.memory);
    hs_arena_free(&output.flows.memory);
    query_free(&query);
    return status;
}

const struct command diff_command = {
    .name = "diff",
    .summary = "show how much a change of nodes or of scheme moves",
    .usage = "[--scheme SPEC]... --nodes NODES [--to NODES] [--to-scheme SPEC] [OPTION]...",
    .details =
        "Gives the fraction that moves to another node, the ideal fraction that any balanced\n"
        "scheme must move, and the fraction that moves between nodes which did not change. It "
        "also\n"
        "gives the peak, the busiest node's load over its fair share, before and after.\n"
        "\n"
        "Two nodes count as one machine if they have the same address in two configs, the same\n"
        "shard in Redis, or else the same name. There are 1,000,000 keys by default. --keys 0\n"
        "measures the hash space alone, and --max-moved then applies to that.\n"
        "\n"
        "--max-peak bounds the peak after the change. --format markdown prints a comment for a\n"
        "pull request. In CSV and JSON, --flows takes the place of the totals. --out also writes\n"
        "charts and a report.",
    .example = "hashsim diff --scheme modulo --scheme vnodes --nodes 10 --to 11",
    .flags = {QUERY_FLAGS, FLAG_TO, FLAG_TO_SCHEME, FLAG_MATCH, FLAG_ZIPF, FLAG_MAX_MOVED,
              FLAG_MAX_PEAK, FLAG_FLOWS, FLAG_FORMAT, FLAG_OUT, FLAG_NO_PLOTS, FLAG_THREADS},
    .run = diff,
};
