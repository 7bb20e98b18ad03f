/* `hashsim diff`: what a change of nodes or of scheme moves, and what it does to the peak. */
#include <math.h>

#include "sim/cli/command.h"
#include "sim/cli/console.h"
#include "sim/cli/group_verdict.h"
#include "sim/cli/held_nodes.h"
#include "sim/cli/query_output.h"
#include "sim/input/nodes/grouping.h"
#include "sim/output/markdown_text.h"

struct diff_output {
    struct table_writer totals, flows; /* one that is not shown has no stream */
    const struct cell *held;           /* see find_held_cell() */
    measure_set columns;               /* of the flows */
    struct config_changes changes;
    const char *matched_by; /* NULL if names are all that there is to match by */
    struct text_pool *pool;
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
    table_writer_quantity(writer, UNIT_MULTIPLE, before[METRIC_PEAK]);
    table_writer_quantity(writer, UNIT_MULTIPLE, after[METRIC_PEAK]);
    write_held_figures(writer, output->held, after);
}

static void write_flows(struct diff_output *output, const char *scheme,
                        const struct step_result *step)
{
    struct table_writer *writer = &output->flows;
    for (const struct flow *flow = step->flows;
         step->flows && flow < step->flows + step->flow_count; flow++) {
        table_writer_text(writer, scheme);
        table_writer_text(writer, flow->from);
        table_writer_text(writer, flow->to);
        for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
            if (includes_measure(output->columns, measure))
                table_writer_quantity(writer, measures[measure].unit, flow->moved[measure]);
    }
}

static bool take_result(void *context, const struct cell_result *result, struct hs_error *error)
{
    struct diff_output *output = context;
    const struct cell *cell = result->cell;
    const struct step_result *steps = result->trials[0].steps;
    if (isnan(steps[1].figures[stored_measure(measures_of(&steps[1]))].value[METRIC_MOVED]))
        return hs_reject(error,
                         "%s: this change cannot be measured on the space alone; give some --keys",
                         cell->spec.text);
    const char *scheme = is_for_people(output->totals.format)
                             ? spec_in_words(output->pool, cell->spec.text)
                             : cell->spec.text;
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (output->totals.out && !isnan(steps[1].figures[measure].value[METRIC_MOVED]))
            write_totals(output, scheme, measure, steps[0].figures[measure].value,
                         steps[1].figures[measure].value);
    if (output->flows.out)
        write_flows(output, scheme, &steps[1]);
    return true;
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
    table_writer_columns(&output->flows, (const char *const[]){"scheme", "from", "to", NULL});
    for (enum measure measure = 0; measure < MEASURE_COUNT; measure++)
        if (includes_measure(output->columns, measure))
            table_writer_column(&output->flows, measures[measure].name);
}

/* For people, the answer and what changed stand above the tables. */
static bool print_opening(const struct diff_output *output, const struct answer *answer,
                          struct hs_error *error)
{
    static const char *const outcomes[] = {
        [NOT_JUDGED] = "", [PASSES] = ": within the limits", [BREAKS] = ": a limit failed"};
    const bool is_comment = output->totals.format == FORMAT_MARKDOWN;
    if (is_comment)
        printf("### Key placement%s\n\n", outcomes[answer->status]);
    if (!write_answer(stdout, answer, output->totals.format, error))
        return false;
    puts(is_comment ? "\nWhat changed:\n" : "\nWhat changed:");
    for (size_t i = 0; i < output->changes.count; i++)
        (is_comment ? write_markdown_line : write_prose)(stdout, "- ",
                                                         output->changes.sentences[i]);
    if (output->matched_by)
        printf("\nServers are matched by %s%s.\n", output->matched_by,
               is_comment ? "" : "; --match name or address overrides");
    putchar('\n');
    return true;
}

static bool print_output(struct diff_output *output, const struct answer *answer,
                         struct hs_error *error)
{
    if (is_for_people(output->totals.format) && !print_opening(output, answer, error))
        return false;
    if (!is_for_people(output->totals.format) && output->matched_by)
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
    return describe_config_changes(&output->changes, before, after, &output->pool->memory, error);
}

static bool is_among_groups(const char *name, const struct node_column *column, size_t node)
{
    bool is_among = !name;
    for (size_t i = node * column->width; name && i < (node + 1) * column->width; i++)
        is_among |= column->values[i] && strcmp(column->values[i], name) == 0;
    return is_among;
}

/* How many of the nodes that stay are in other groups than they were. */
static size_t count_regrouped(const struct node_set *after, const struct node_column *old,
                              const struct node_column *new)
{
    size_t count = 0;
    for (size_t node = 0; node < after->count; node++) {
        const size_t former = after->predecessors[node];
        bool is_same = true;
        for (size_t i = 0; former != HS_NO_NODE && i < new->width; i++)
            is_same &= is_among_groups(new->values[node * new->width + i], old, former);
        for (size_t i = 0; former != HS_NO_NODE && i < old->width; i++)
            is_same &= is_among_groups(old->values[former * old->width + i], new, node);
        count += !is_same;
    }
    return count;
}

static void note_fact(struct text_pool *pool, struct run_facts *facts, const char *note)
{
    if (POOL_PUSH(pool, facts->notes.items, facts->notes.count))
        facts->notes.items[facts->notes.count - 1] = note;
}

/* Partitions that go to other machines move no key from node to node. */
static void add_regroupings(struct diff_output *diff, const struct cell *cell,
                            struct run_facts *facts)
{
    const struct node_set *after = cell->scenario.events->nodes;
    if (cell->by.column)
        note_fact(diff->pool, facts, grouping_note(cell, diff->pool));
    for (size_t i = 0; i < after->column_count; i++) {
        const struct node_column *new = &after->columns[i];
        const struct node_column *old = find_node_column(cell->nodes, new->name);
        const size_t count =
            old && old->values && new->machines ? count_regrouped(after, old, new) : 0;
        if (count == 0)
            continue;
        const char *change = pool_printf(diff->pool, "%s %s%s another %s", grouped(count).text,
                                         new->node_kind, count == 1 ? " has" : "s have", new->name);
        if (diff->changes.count < MOST_CONFIG_CHANGES)
            diff->changes.sentences[diff->changes.count++] = pool_printf(diff->pool, "%s.", change);
        if (!cell->by.column)
            note_fact(diff->pool, facts,
                      pool_printf(diff->pool, "Not counted: %s. --by %s measures that.", change,
                                  new->name));
    }
}

/* A tuned ring looks uneven against its own weights, so the reader must know what fair shares
 * follow. */
static void add_facts(struct diff_output *diff, const struct cell *cell,
                      struct query_output *output)
{
    add_regroupings(diff, cell, &output->facts);
    output->changes = "";
    for (size_t i = 0; i < diff->changes.count; i++)
        output->changes = pool_join(diff->pool, output->changes, "\n", diff->changes.sentences[i]);
    if (diff->changes.only_weights)
        note_fact(
            diff->pool, &output->facts,
            cell->nodes->capacities
                ? "Only weights change. Fair shares follow the capacities that were given, and not "
                  "the weights."
                : "Only weights change, and fair shares are taken to follow them, as if capacity "
                  "changed too. "
                  "If the machines stay as they are, give --capacity equal, or their capacities.");
}

static enum status diff(struct arguments *arguments, struct hs_error *error)
{
    struct query query = {.default_keys = DEFAULT_KEYS};
    struct diff_output output = {0};
    struct query_output query_output = {"diff", "How much does this change move?",
                                        .observer = {take_result, &output}};
    output.pool = &query_output.review.study.pool;
    output.pool->error = error;
    const bool to_scheme = flag_value(arguments, FLAG_TO_SCHEME) != NULL;
    bool ok = (flag_value(arguments, FLAG_TO) || to_scheme ||
               hs_reject(error, "say what changes, with --to NODES, --to-scheme SPEC or both")) &&
              read_limit_flags(&query_output, arguments, error) &&
              read_query(&query, arguments, error) &&
              list_changes(&output, &query, to_scheme, error);
    query.machine.all_flows = flag_value(arguments, FLAG_FLOWS) != NULL;
    if (ok) {
        output.held = find_held_cell(&query.experiment);
        output.columns = column_measures(&query.experiment);
        add_facts(&output, query.experiment.cells, &query_output);
    }
    if (query_output.limits.count > 0)
        query_output.question = "Is this change within its limits?";
    start_tables(&output, query.format, query.machine.all_flows);
    ok = ok && run_query_with_output(&query, arguments, &query_output, error) &&
         print_output(&output, &query_output.review.answer, error);
    fflush(stdout);
    const enum status status = query_status(&query_output, ok, error);
    query_output_free(&query_output);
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
        "charts and a report. With --by or --consumers, only what passes between groups counts.",
    .example = "hashsim diff --scheme modulo --scheme vnodes --nodes 10 --to 11",
    .flags = {QUERY_FLAGS, LOAD_FLAGS, GROUP_FLAGS, FLAG_TO, FLAG_TO_SCHEME, FLAG_MATCH, FLAG_ZIPF,
              FLAG_MAX_MOVED, FLAG_MAX_PEAK, FLAG_FLOWS, FLAG_FORMAT, FLAG_OUT, FLAG_NO_PLOTS,
              FLAG_THREADS},
    .run = diff,
};
